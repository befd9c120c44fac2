//! From a disc's routes to the best curves that a body can drive.
//!
//! Every curve passes every gate, so any may be the answer. The work stops at the first that costs
//! little more than the disc's route, since no curve costs less.

use std::f64::consts::TAU;

use super::ends::Placed;
use super::local::LocalQuery;
use super::{gearing, narrows};
use crate::search::candidates::Classes;
use crate::search::cost;
use crate::shaping::{Selection, Shape};
use crate::support::error::Result;
use crate::support::geometry::{self, Vec2, wrapped};
use crate::tracing::Course;
use crate::vehicle::gaps::{self, Blockage};
use crate::vehicle::{Curve, CurvePlanner, EndPose, Pose, stretches};

/// What a curve may cost more than a disc's route, and not be worth a search for a better one: these
/// shares of that route's weighted length and of the body's size.
const LEEWAY: (f64, f64) = (0.03, 0.5);

/// A robot that has turned more than this many radians off its last route is not on it.
const ON_ROUTE: f64 = 0.6;

struct Driven {
    shape: Shape,
    /// The curve's, less the `loyalty` that the route in use gets.
    cost: f64,
    loyalty: f64,
}

pub struct Driving<'a> {
    query: &'a LocalQuery<'a>,
    course: &'a Course,
    classes: &'a Classes,
    selection: &'a Selection<'a>,
    curves: CurvePlanner<'a>,
    /// The poses of the last route, from the one that is most like the robot's.
    rest: Option<Vec<Pose>>,
    /// The best curve so far in each class.
    found: Vec<Driven>,
    is_settled: bool,
}

impl<'a> Driving<'a> {
    /// `None` for a disc that turns on the spot.
    pub fn new(
        query: &'a LocalQuery,
        Placed { scene, reference, body }: &'a Placed,
        course: &'a Course,
        classes: &'a Classes,
        selection: &'a Selection,
    ) -> Option<Self> {
        let ((body, ends), corridor) = ((*body)?, course.corridor.as_ref());
        let rest = query.asked.last_route.map(|route| {
            let (poses, size) =
                (route.poses(query.grid), if ends[0].is_free() { 0.0 } else { body.size() });
            let (reached, gear) = stretches::locate(&poses, ends[0].pose, size);
            (poses[reached.min(poses.len() - 2)..].to_vec(), gear)
        });
        let (rest, engaged) = rest.unzip();
        let gears = gearing::gears(query, scene, reference, (body, ends), engaged.unwrap_or(0.0));
        let curves = CurvePlanner { scene, rates: scene.rates(), body, corridor, ends, gears };
        Some(Self {
            query,
            course,
            classes,
            selection,
            curves,
            rest,
            found: Vec::new(),
            is_settled: false,
        })
    }

    /// Keeps to the route in use, or else to the disc's answer. Returns what stops the body there.
    pub fn follow(&mut self) -> Result<Option<Blockage>> {
        let (curves, answer) = (self.curves, self.selection.shape(self.selection.answer));
        if let Some((curve, loyalty)) = self.route_in_use() {
            self.add(&curve, loyalty)?;
            // It was the best when it was found, turns at its ends and all.
            let turning = curves.turning_at_ends(&answer.corners);
            let fair = self.selection.cost(self.selection.answer) + self.leeway(answer, turning);
            self.is_settled = self.best_cost() <= fair && fair.is_finite();
        }
        if self.is_settled {
            return Ok(None);
        }
        // Where sides do not matter, the search through every class is the only one needed.
        let are_sides_free = self.query.settings.alpha == 0.0 && curves.corridor.is_none();
        match self.in_class_of(answer, !are_sides_free || self.classes.chosen.is_some()) {
            Ok(curve) => self.add(&curve, 0.0).map(|()| None),
            Err(blockage) => Ok(blockage),
        }
    }

    /// Tries other classes where that may gain, and returns the answer and its alternatives.
    pub fn finish(mut self, blockages: &mut Vec<Blockage>) -> Result<Vec<Shape>> {
        let (curves, selection, settings) = (self.curves, self.selection, &self.query.settings);
        let has_sides_to_keep = self.query.reference.line.points.len() > 2 && settings.alpha > 0.0;
        if self.found.is_empty() && (has_sides_to_keep || !curves.gates().is_empty()) {
            let curve = curves.search_along(&selection.shape(selection.answer).corners, true);
            curve.map_or(Ok(()), |curve| self.add(&curve, 0.0))?;
        }
        // Another class may spare a long way to turn round, and may be the only one that can be driven.
        let excess = self.fair_excess(selection.shape(selection.answer));
        let bar = selection.cost(selection.answer) + excess.max(settings.alpha);
        let may_gain = !self.is_settled && self.classes.chosen.is_none() && self.best_cost() > bar;
        if (self.found.is_empty() || may_gain) && curves.gates().is_empty() {
            match curves.search_anywhere(self.best_cost()) {
                Ok(curve) => self.add(&curve, 0.0)?,
                Err(blockage) => blockages.extend(blockage.filter(|_| self.found.is_empty())),
            }
        }
        for &place in &selection.places()[1..] {
            let curve = self.in_class_of(selection.shape(place), true);
            curve.map_or(Ok(()), |curve| self.add(&curve, 0.0))?;
        }

        // Of those that cost infinitely much, the first is the nearest to the reference.
        let chosen = self.classes.chosen.map(|place| &self.classes.candidates[place].winding);
        let rank = |Driven { shape, loyalty, .. }: &Driven| {
            let cost = cost(shape.weight - loyalty, shape.difference, settings.alpha);
            (chosen != Some(&shape.winding), cost, shape.difference)
        };
        self.found
            .sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
        let mut shapes: Vec<Shape> = self.found.into_iter().map(|driven| driven.shape).collect();
        if settings.alternatives > 0 {
            Shape::set_alpha_ranges(&mut shapes);
        }
        shapes.truncate(1 + settings.alternatives as usize);
        let alternatives =
            shapes.get_mut(1..).ok_or_else(|| narrows::failure(self.query, blockages))?;
        alternatives
            .sort_by(|a, b| geometry::length(&a.corners).total_cmp(&geometry::length(&b.corners)));
        Ok(shapes)
    }

    /// The best curve in the class of a disc's `shape`, or what stopped it if that was not the time.
    fn in_class_of(
        &self,
        shape: &Shape,
        may_search: bool,
    ) -> std::result::Result<Curve, Option<Blockage>> {
        let (curves, line) = (&self.curves, &shape.corners[..]);
        let linked = curves.along(line);
        let too_narrow =
            linked.is_none().then(|| gaps::too_narrow(curves.body, curves.scene.grid, line));
        let is_fair = |curve: &Curve| curve.cost <= shape.weight + self.fair_excess(shape);
        if linked.as_ref().is_some_and(is_fair) || too_narrow.flatten().is_some() || !may_search {
            return linked.ok_or(too_narrow.flatten());
        }
        // A reference that was taught by driving shows how the hard parts are done.
        let is_taught = self.query.reference.is_given && shape.difference == 0.0;
        let taught = is_taught.then(|| curves.along(&self.course.traced.line)).flatten();
        let searched = curves.search_along(line, false);
        let blockage = searched.as_ref().err().copied().flatten();
        let all = [linked, taught.map(|curve| curves.polished(curve)), searched.ok()];
        all.into_iter().flatten().min_by(|a, b| a.cost.total_cmp(&b.cost)).ok_or(blockage)
    }

    /// Joins what is left of the last route, and says what loyalty that earns. Close before a gate or
    /// the goal, a robot that is a little off the route could regain it only by a loop or a shunt. The curve
    /// then begins on the last one, and the controller closes the gap.
    fn route_in_use(&self) -> Option<(Curve, f64)> {
        let (curves, settings, rest) = (self.curves, &self.query.settings, self.rest.as_ref()?);
        let left = geometry::length(&rest.iter().map(|pose| pose.point).collect::<Vec<_>>());
        let is_no_manoeuvre = |curve: &Curve| {
            curve.length() <= left + curves.body.size()
                && curve.cusps() < stretches::split(rest).len()
        };
        if let Some(curve) = curves.again(rest).filter(is_no_manoeuvre) {
            return Some((curve, settings.switch_gain));
        }
        let end_at = |end: usize, pose: Pose| {
            let (own, most_turn) = (curves.ends[end], [ON_ROUTE, ON_ROUTE / 6.0][end]);
            let is_near = (pose.point - own.pose.point).norm() <= settings.snap_tolerance
                && (wrapped(pose.yaw - own.allowed(pose.yaw)).abs() <= most_turn);
            let location = curves.scene.region.locate(pose.point)?;
            is_near.then_some(EndPose::exact(pose, location))
        };
        let ends = [end_at(0, rest[0])?, end_at(1, rest[rest.len() - 1])?];
        let mut curve = CurvePlanner { ends, ..curves }.again(rest)?;
        // A way from where the robot really is wins unless it is a loop.
        curve.cost += 2.0 * curves.body.size();
        Some((curve, 0.0))
    }

    fn add(&mut self, curve: &Curve, loyalty: f64) -> Result<()> {
        let poses = curve.poses(self.query.settings.path_spacing)?;
        let (corners, headings): (Vec<Vec2>, _) =
            poses.iter().map(|pose| (pose.point, pose.yaw)).unzip();
        let (winding, difference) = self.course.class_of(self.curves.scene, &corners)?;
        let weight = stretches::weigh(&poses, self.curves.rates, self.curves.body.reverse_weight);
        let shape = Shape { corners, headings, weight, winding, difference, alpha_range: None };
        let new = Driven { shape, cost: curve.cost - loyalty, loyalty };
        match self.found.iter_mut().find(|known| known.shape.winding == new.shape.winding) {
            Some(known) if known.cost <= new.cost => {}
            Some(known) => *known = Driven { loyalty: known.loyalty, ..new },
            None => self.found.push(new),
        }
        Ok(())
    }

    fn leeway(&self, shape: &Shape, turning: f64) -> f64 {
        LEEWAY.0 * shape.weight + LEEWAY.1 * self.curves.body.size() + turning
    }

    /// What a new curve in place of a disc's `shape` may cost more. Turning at its ends is no fault,
    /// unless that takes more than a loop.
    fn fair_excess(&self, shape: &Shape) -> f64 {
        let most = TAU * self.curves.body.turning_radius;
        self.leeway(shape, self.curves.turning_at_ends(&shape.corners).min(most))
    }

    fn best_cost(&self) -> f64 {
        let total =
            |known: &Driven| cost(known.cost, known.shape.difference, self.query.settings.alpha);
        self.found.iter().map(total).fold(f64::INFINITY, f64::min)
    }
}
