//! From a disc's routes to the best curves that a body can drive.
//!
//! Every curve passes every gate, so any may be the answer. The work stops at the first that costs
//! little more than the disc's route, since no curve costs less.
//!
//! Classes are chosen for the largest disc round the origin that lies within the footprint. Where
//! the body stalls, the passage is closed on a copy of the map and gone round like any obstacle, so
//! the reference's other sides and checkpoints are kept. With no checkpoints, and where alpha is
//! low enough for it to gain, a hybrid A* searches every class.

use std::f64::consts::TAU;

use super::ends::Placed;
use super::local::LocalQuery;
use super::narrows;
use crate::map::Scene;
use crate::search::candidates::Classes;
use crate::search::cost;
use crate::shaping::{Selection, Shape};
use crate::support::error::Result;
use crate::support::geometry::{self, Vec2};
use crate::tracing::Laid;
use crate::vehicle::gaps::{self, Blockage};
use crate::vehicle::{Chain, Curve, CurvePlanner, Gears, PAD, stretches};

/// What a curve may cost more than a disc's route, and not be worth a search for a better one: these
/// shares of that route's weighted length and of the body's size.
const LEEWAY: (f64, f64) = (0.03, 0.5);

struct Driven {
    shape: Shape,
    /// The curve's.
    cost: f64,
}

pub struct Driving<'a> {
    query: &'a LocalQuery<'a>,
    scene: &'a Scene<'a>,
    laid: &'a Laid,
    classes: &'a Classes,
    selection: &'a Selection<'a>,
    curves: CurvePlanner<'a>,
    /// The best curve so far in each class.
    found: Vec<Driven>,
    /// What the curve along the disc's answer had to pass on another side.
    bypassed: Vec<Blockage>,
}

impl<'a> Driving<'a> {
    /// `None` for a disc that turns on the spot.
    pub fn new(
        query: &'a LocalQuery,
        Placed { scene, reference, body }: &'a Placed,
        laid: &'a Laid,
        classes: &'a Classes,
        selection: &'a Selection,
    ) -> Option<Self> {
        let ((body, ends), corridor) = ((*body)?, laid.corridor.as_ref());
        let may_back_out = query.settings.may_back_out()
            && !ends[0].is_free()
            && !body.can_turn_round(scene.grid, ends[0].pose.point, PAD);
        let gears = Gears { may_back_out, engaged: query.task.hints.gear, taught: reference.gear };
        let curves = CurvePlanner {
            ground: scene.ground(),
            rates: scene.rates(),
            body,
            corridor,
            ends,
            gears,
        };
        Some(Self {
            query,
            scene,
            laid,
            classes,
            selection,
            curves,
            found: Vec::new(),
            bypassed: Vec::new(),
        })
    }

    /// Keeps to the disc's answer. Returns what stops the body there.
    pub fn follow(&mut self) -> Result<Option<Blockage>> {
        let (curves, answer) = (self.curves, self.selection.shape(self.selection.answer));
        // Where sides do not matter, the search through every class is the only one needed.
        let are_sides_free = self.query.settings.alpha == 0.0 && curves.corridor.is_none();
        match self.in_class_of(answer, !are_sides_free || self.classes.chosen.is_some()) {
            Ok((curve, bypassed)) => {
                self.bypassed = bypassed;
                self.add(&curve).map(|()| None)
            }
            Err(blockage) => Ok(blockage),
        }
    }

    /// Tries other classes where that may gain, and returns the answer and its alternatives.
    pub fn finish(mut self, blockages: &mut Vec<Blockage>) -> Result<Vec<Shape>> {
        let (curves, selection, settings) = (self.curves, self.selection, &self.query.settings);
        blockages.append(&mut self.bypassed);
        let has_sides_to_keep = self.query.reference.line.points.len() > 2 && settings.alpha > 0.0;
        if self.found.is_empty() && (has_sides_to_keep || !curves.gates().is_empty()) {
            let curve =
                curves.search_along(self.scene, &selection.shape(selection.answer).corners, true);
            curve.map_or(Ok(()), |curve| self.add(&curve))?;
        }
        // Another class may spare a long way to turn round, and may be the only one that can be driven.
        let disc = selection.shape(selection.answer);
        let bar = disc.weight + self.fair_excess(disc).max(settings.alpha);
        let may_gain =
            self.classes.chosen.is_none() && self.found.iter().all(|own| own.shape.weight > bar);
        if (self.found.is_empty() || may_gain) && curves.gates().is_empty() {
            match curves.search_anywhere(self.scene, self.best_cost()) {
                Ok(curve) => self.add(&curve)?,
                Err(blockage) => blockages.extend(blockage.filter(|_| self.found.is_empty())),
            }
        }
        for &place in &selection.places()[1..] {
            let curve = self.in_class_of(selection.shape(place), true);
            curve.map_or(Ok(()), |(curve, _)| self.add(&curve))?;
        }

        // Of those that cost infinitely much, the first is the nearest to the reference.
        let chosen = self.classes.chosen.map(|place| &self.classes.candidates[place].winding);
        let rank = |Driven { shape, .. }: &Driven| {
            let cost = cost(shape.weight, shape.difference, settings.alpha);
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

    /// The best curve in the class of a disc's `shape` and what it has to bypass, or what stopped it if
    /// that was not the time.
    fn in_class_of(
        &self,
        shape: &Shape,
        keeps_sides: bool,
    ) -> std::result::Result<(Curve, Vec<Blockage>), Option<Blockage>> {
        let (curves, line, excess) = (&self.curves, &shape.corners[..], self.fair_excess(shape));
        let (chain, fair) = (curves.along(line), shape.weight + excess);
        let mut linked = chain.as_ref().and_then(Chain::curve);
        if let Some(curve) = linked.take_if(|curve| curve.cost <= fair) {
            return Ok((curve, Vec::new()));
        }
        if linked.is_none()
            && let Some(gap) = gaps::too_narrow(curves.body, curves.ground.grid, line)
        {
            return Err(Some(gap));
        }
        let mut mended =
            chain.and_then(|chain| curves.mended(self.scene, &chain, fair, keeps_sides));
        if let Some(own) =
            mended.take_if(|(curve, _)| curve.length() <= geometry::length(line) + excess)
        {
            return Ok(own);
        }
        let linked =
            mended.filter(|(_, bypassed)| bypassed.is_empty()).map(|(curve, _)| curve).or(linked);
        if !keeps_sides {
            return linked.map(|curve| (curve, Vec::new())).ok_or(None);
        }
        // A reference that was taught by driving shows how the hard parts are done.
        let is_taught = self.query.reference.is_given && shape.difference == 0.0;
        let taught = is_taught.then(|| curves.along(&self.laid.traced.line)?.curve()).flatten();
        let searched = curves.search_along(self.scene, line, false);
        let blockage = searched.as_ref().err().copied().flatten();
        let all = [linked, taught.map(|curve| curves.polished(curve)), searched.ok()];
        let best = all.into_iter().flatten().min_by(|a, b| a.cost.total_cmp(&b.cost));
        best.map(|curve| (curve, Vec::new())).ok_or(blockage)
    }

    fn add(&mut self, curve: &Curve) -> Result<()> {
        let poses = curve.poses(self.query.settings.path_spacing)?;
        let (corners, headings): (Vec<Vec2>, _) =
            poses.iter().map(|pose| (pose.point, pose.yaw)).unzip();
        let (winding, difference) = self.laid.class_of(self.scene, &corners)?;
        let weight = stretches::weigh(&poses, self.curves.rates, self.curves.body.reverse_weight);
        let shape = Shape { corners, headings, weight, winding, difference, alpha_range: None };
        let new = Driven { shape, cost: curve.cost };
        match self.found.iter_mut().find(|known| known.shape.winding == new.shape.winding) {
            Some(known) if known.cost <= new.cost => {}
            Some(known) => *known = new,
            None => self.found.push(new),
        }
        Ok(())
    }

    /// What a new curve in place of a disc's `shape` may cost more. Turning at its ends is no fault,
    /// unless that takes more than a loop.
    fn fair_excess(&self, shape: &Shape) -> f64 {
        let most = TAU * self.curves.body.turning_radius;
        let turning = self.curves.turning_at_ends(&shape.corners).min(most);
        LEEWAY.0 * shape.weight + LEEWAY.1 * self.curves.body.size() + turning
    }

    fn best_cost(&self) -> f64 {
        let total =
            |known: &Driven| cost(known.cost, known.shape.difference, self.query.settings.alpha);
        self.found.iter().map(total).fold(f64::INFINITY, f64::min)
    }
}
