//! Finding the best class that a body can drive, where a disc's routes show the likely ones.

use super::Planner;
use super::job::{Classes, Guide, Job};
use super::shaping::Shaped;
use crate::body::moves::wrapped;
use crate::body::{Body, Pose};
use crate::drive::ends::Stop;
use crate::drive::gaps::{self, Stall};
use crate::drive::{Curve, Driver};
use crate::error::{Error, Result};
use crate::geometry::{self, Vec2};
use crate::grid::Grid;
use crate::route::selection::{Selection, Shape};
use crate::search::candidates::Candidate;
use crate::search::cost;

/// Shares of the disc's weighted length and of the body's size. See [`leeway`].
const LEEWAY: (f64, f64) = (0.03, 0.5);

/// The passages that one query may close before it stops seeking a way round.
const MOST_CLOSED: usize = 8;

/// A robot that has turned more than this many radians off its last route is not on it.
const ON_ROUTE: f64 = 0.6;

/// Costs know only where the origin is. So with them, a footprint prefers at least this margin.
const MARGIN_WITH_COSTS: f64 = 0.2;

/// A curve, and its class.
struct Driven {
    poses: Vec<Pose>,
    class: Candidate,
    cost: f64,
    marks: Vec<f64>,
    is_in_use: bool,
}

struct Driving<'j, 'a> {
    job: &'j Job<'a>,
    guide: &'j Guide,
    driver: Driver<'j>,
    /// The best curve so far in each class.
    found: Vec<Driven>,
    /// What stopped the body in the disc's best class, and then on the ways round that.
    stalls: Vec<Stall>,
    /// The map with the gaps closed that are certainly too narrow.
    closed: Grid,
}

impl Job<'_> {
    /// The counterpart of [`shape`](Self::shape) for a body.
    pub fn drive(&self, guide: &Guide, classes: &Classes) -> Result<Shaped> {
        let (selection, answer) = self.select(guide, classes);
        let places = selection.with_alternatives(answer);
        let line = selection.corners(answer);
        let mut driving = Driving {
            job: self,
            guide,
            driver: self.driver(guide)?,
            found: Vec::new(),
            stalls: Vec::new(),
            closed: self.grid.clone(),
        };
        driving.keep_to_the_route_in_use();
        driving.find_answer(line, selection.cost(answer), classes.is_chosen())?;
        for &place in &places[1..] {
            let curve = self.follow(&driving.driver, guide, selection.corners(place));
            curve.map_or(Ok(()), |curve| driving.add(self, guide, &curve, false))?;
        }
        let has_own_class = driving.found.iter().any(|known| known.class.difference == 0.0);
        let wanted = &classes.candidates[answer].winding;
        let is_diverted = driving.found.iter().all(|known| known.class.winding != *wanted);
        let stall = driving.stalls.first().copied().filter(|_| is_diverted);
        let stall = stall.or_else(|| self.narrow_gap_on_reference(driving.driver.body));
        let stall = stall.map(|stall| (stall.cause, stall.place));
        let shaped = driving.finish(classes)?;
        let saving = if has_own_class { shaped.saving } else { selection.saving(answer) };
        Ok(Shaped { saving, stall, corners: line.to_vec(), ..shaped })
    }

    /// Tracing has gone round such a gap already, if not even the disc passes it.
    fn narrow_gap_on_reference(&self, body: &Body) -> Option<Stall> {
        let segments = self.reference.windows(2).map(|pair| [pair[0].point, pair[1].point]);
        let mut seen = segments.filter(|&[a, b]| self.is_taught() && self.map.sees(a, b));
        seen.find_map(|segment| gaps::too_narrow(body, self.grid, &segment))
    }

    fn is_taught(&self) -> bool {
        self.query.is_given && self.query.reference.len() > 2
    }

    /// The margin of a disc's route. For a body it leaves room for the rest of its breadth, and some
    /// for the swing of its corners.
    pub fn disc_margin(&self) -> f64 {
        let Some((body, _)) = self.body else { return self.settings.preferred_margin };
        let swing = (body.reach - body.half_breadth).max(0.0) / 4.0 + body.turning_radius / 10.0;
        self.body_margin() + body.half_breadth - body.mesh_radius() + swing
    }

    fn body_margin(&self) -> f64 {
        let has_corners = !self.settings.footprint.corners().is_empty();
        let least = if has_corners && !self.rates().are_flat() { MARGIN_WITH_COSTS } else { 0.0 };
        self.settings.preferred_margin.max(least)
    }

    fn driver<'d>(&'d self, guide: &'d Guide) -> Result<Driver<'d>> {
        let (body, ends) = self.body.ok_or_else(|| Error::Internal("a disc has no body".into()))?;
        Ok(Driver {
            body,
            grid: self.grid,
            map: self.map,
            region: &self.region,
            rates: self.rates(),
            margin: self.body_margin(),
            corridor: guide.corridor.as_ref(),
            ends,
            deadline: self.deadline,
            last_call: self.last_call,
        })
    }

    /// The best curve in the class of a disc's `line`, or what stops the body there.
    fn follow(&self, driver: &Driver, guide: &Guide, line: &[Vec2]) -> Attempt {
        let linked = driver.along(line);
        if linked
            .as_ref()
            .is_some_and(|curve| curve.cost <= driver.rates.weigh(line) + leeway(driver, line))
        {
            return linked.ok_or(None);
        }
        if linked.is_none()
            && let Some(stall) = gaps::too_narrow(driver.body, driver.grid, line)
        {
            return Err(Some(stall));
        }
        // A reference that was taught by driving shows how the hard parts are done.
        let taught = (self.is_taught()
            && self.classify(guide, line).is_ok_and(|class| class.difference == 0.0))
        .then(|| driver.along(&guide.traced.line).map(|curve| driver.polished(curve)));
        let (searched, stall) = match driver.search_along(line, false) {
            Ok(curve) => (Some(curve), None),
            Err(stall) => (None, stall),
        };
        let curves = [linked, taught.flatten(), searched].into_iter().flatten();
        curves.min_by(|a, b| a.cost.total_cmp(&b.cost)).ok_or(stall)
    }
}

/// A curve, or what stopped it if that was not the time.
type Attempt = std::result::Result<Curve, Option<Stall>>;

/// What a curve may cost more than a disc's `line`, and not be worth a search for a better one.
fn leeway(driver: &Driver, line: &[Vec2]) -> f64 {
    LEEWAY.0 * driver.rates.weigh(line) + LEEWAY.1 * driver.body.size()
}

impl Driving<'_, '_> {
    fn find_answer(&mut self, line: &[Vec2], least_cost: f64, is_chosen: bool) -> Result<()> {
        let Self { job, guide, driver, .. } = *self;
        let fair_cost = least_cost + leeway(&driver, line);
        // The route in use was the best when it was found, turns at its ends and all.
        if self.best_cost() <= fair_cost + driver.turning_at_ends(line) && fair_cost.is_finite() {
            return Ok(());
        }
        let is_side_free = job.settings.alpha == 0.0 && guide.corridor.is_none() && !is_chosen;
        let attempt = match is_side_free {
            true => {
                driver.along(line).ok_or_else(|| gaps::too_narrow(driver.body, driver.grid, line))
            }
            false => job.follow(&driver, guide, line),
        };
        match attempt {
            Ok(curve) => self.add(job, guide, &curve, false)?,
            Err(Some(stall)) => self.go_round(stall)?,
            Err(None) => {}
        }

        if self.found.is_empty() && job.query.reference.len() > 2 && !is_side_free {
            let curve = driver.search_along(line, true);
            curve.map_or(Ok(()), |curve| self.add(job, guide, &curve, false))?;
        }
        // Another class may spare a long way to turn round, and may be the only one that can be driven.
        let best = self.best_cost();
        let may_gain = !is_chosen && best > fair_cost.max(least_cost + job.settings.alpha);
        let keeps_places = guide.corridor.is_some() && job.query.reference.len() > 2;
        if (self.found.is_empty() || may_gain) && !keeps_places {
            match driver.search_anywhere(&self.closed, best) {
                Ok(curve) => self.add(job, guide, &curve, false)?,
                Err(stall) => self.stalls.extend(stall.filter(|_| self.found.is_empty())),
            }
        }
        Ok(())
    }

    /// Plans anew with the passage closed where the body stalled. The reference is then traced round
    /// it as round any obstacle, so its other sides and places are kept.
    fn go_round(&mut self, first: Stall) -> Result<()> {
        let (mut grid, mut stall) = (self.closed.clone(), first);
        for _ in 0..MOST_CLOSED {
            self.stalls.push(stall);
            let is_at_an_end = self.driver.ends.iter().any(|end| {
                (end.pose.point - stall.place).norm()
                    < self.driver.body.reach + self.driver.body.size()
            });
            let Some(gap) = stall.gap.filter(|_| stall.is_certain || !is_at_an_end) else { break };
            grid.close(gap);
            let is_certain = self.stalls.iter().all(|stall| stall.is_certain);
            if is_certain {
                self.closed = grid.clone();
            }
            match self.try_on(&grid) {
                Ok(Some(next)) => stall = next,
                Err(Error::Unreachable) if is_certain => return Err(self.failure()),
                _ => break,
            }
        }
        Ok(())
    }

    /// Adds the best curve on `grid`, or returns where that stalls.
    fn try_on(&mut self, grid: &Grid) -> Result<Option<Stall>> {
        let mut settings = self.job.settings.clone();
        settings.alternatives = 0;
        let planner = Planner::for_one_query(grid, &settings)?;
        let job = Job::begin(&planner, self.job.query, self.job.began)?;
        let guide = job.guide()?;
        let classes = job.search(&guide);
        let (selection, answer) = job.select(&guide, &classes);
        let driver = job.driver(&guide)?;
        match job.follow(&driver, &guide, selection.corners(answer)) {
            Ok(curve) => self.add(&job, &guide, &curve, false).map(|()| None),
            Err(stall) => Ok(stall),
        }
    }

    /// Joins what is left of the last route. Near its end, a robot that is a little off it could
    /// regain it only by a loop. The route then begins on the last one, and the controller closes the gap.
    fn keep_to_the_route_in_use(&mut self) -> Option<()> {
        let Self { job, guide, driver, .. } = *self;
        let rest = job.rest_of_last_route(driver.ends[0].pose, driver.body)?;
        let left = geometry::length(&rest.iter().map(|pose| pose.point).collect::<Vec<_>>());
        if let Some(curve) =
            driver.resume(&rest).filter(|curve| curve.length() <= left + driver.body.size())
        {
            return self.add(job, guide, &curve, true).ok();
        }
        let stop = |end: usize, pose: Pose| {
            let (own, tolerance) = (driver.ends[end], job.settings.snap_tolerance);
            let most_turn = [ON_ROUTE, ON_ROUTE / 6.0][end];
            let is_near = (pose.point - own.pose.point).norm() <= tolerance
                && (own.is_free || wrapped(pose.yaw - own.pose.yaw).abs() <= most_turn);
            let location = driver.region.index.locate(&driver.region.mesh, pose.point)?;
            is_near.then_some(Stop { pose, is_free: false, location })
        };
        let ends = [stop(0, rest[0])?, stop(1, rest[rest.len() - 1])?];
        let mut curve = Driver { ends, ..driver }.resume(&rest)?;
        // A way from where the robot really is wins unless it is a loop.
        curve.cost += 2.0 * driver.body.size();
        self.add(job, guide, &curve, false).ok()
    }

    /// `curve` was found by `job`, which may be on a map with passages closed.
    fn add(&mut self, job: &Job, guide: &Guide, curve: &Curve, is_in_use: bool) -> Result<()> {
        let poses = curve.poses(job.settings.path_spacing)?;
        let line: Vec<Vec2> = poses.iter().map(|pose| pose.point).collect();
        let class = self.job.classify(self.guide, &line)?;
        let cost = curve.cost - if is_in_use { job.settings.switch_gain } else { 0.0 };
        let new = Driven { marks: job.marks(guide, &line), poses, class, cost, is_in_use };
        match self.found.iter_mut().find(|known| known.class.winding == new.class.winding) {
            Some(known) if known.cost <= new.cost => {}
            Some(known) => *known = Driven { is_in_use: known.is_in_use, ..new },
            None => self.found.push(new),
        }
        Ok(())
    }

    fn best_cost(&self) -> f64 {
        let total =
            |known: &Driven| cost(known.cost, known.class.difference, self.job.settings.alpha);
        self.found.iter().map(total).fold(f64::INFINITY, f64::min)
    }

    fn failure(&self) -> Error {
        match self.stalls.first() {
            Some(stall) if !self.job.query.is_cancelled() => {
                Error::Undrivable { cause: stall.cause, place: self.job.grid.to_map(stall.place) }
            }
            _ => Error::TimedOut,
        }
    }

    fn finish(mut self, classes: &Classes) -> Result<Shaped> {
        let job = self.job;
        let shape = |driven: &Driven| {
            let corners: Vec<Vec2> = driven.poses.iter().map(|pose| pose.point).collect();
            let headings = driven.poses.iter().map(|pose| pose.yaw).collect();
            Shape { weight: self.driver.rates.weigh(&corners), corners, headings }
        };
        self.found.sort_by(|a, b| a.class.difference.total_cmp(&b.class.difference));
        let shapes: Vec<Shape> = self.found.iter().map(shape).collect();
        let total = |&place: &usize| {
            let Driven { class, is_in_use, .. } = &self.found[place];
            let loyalty = if *is_in_use { job.settings.switch_gain } else { 0.0 };
            cost(shapes[place].weight - loyalty, class.difference, job.settings.alpha)
        };
        // Of those that cost infinitely much, the first is the nearest to the reference.
        let cheapest = (0..shapes.len()).min_by(|a, b| total(a).total_cmp(&total(b)));
        let chosen = self.found.iter().position(|known| classes.has_chosen(&known.class));
        let answer = chosen.or(cheapest).ok_or_else(|| self.failure())?;

        let marks = std::mem::take(&mut self.found[answer].marks);
        let candidates: Vec<Candidate> =
            self.found.into_iter().map(|driven| driven.class).collect();
        let selection = Selection::new(job.shaper(self.guide), &candidates, &job.settings);
        Ok(Shaped {
            marks,
            ..job.finish(self.guide, classes, &selection.with_shapes(shapes), answer)?
        })
    }
}
