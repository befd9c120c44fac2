//! A search's answer, kept from replan to replan for as long as no change could alter it.
//!
//! The work then follows the change and the route, and no mesh is made. The robot is led back on to
//! the route as it was found, so that its errors do not add up.

mod joining;

use std::sync::Arc;

use super::local::LocalQuery;
use super::notice::Topic;
use super::plan::{Plan, Query, Stats};
use super::route::Route;
use super::{Planner, verify};
use crate::map::changes::Comparison;
use crate::map::grid::{Grid, GridId, Patch, Rates};
use crate::settings::Algorithm;
use crate::support::clock::Stopwatch;
use crate::support::error::Result;
use crate::support::geometry::{self, Point, Vec2};
use crate::support::polyline::Polyline;
use crate::vehicle::{Pose, stretches};

/// A route is searched again if a change could cost or save this share of `switch_gain`.
const TOLERANCE: f64 = 0.5;

#[derive(Clone)]
pub struct Kept {
    found: Arc<Found>,
    /// The latest grid that it has been held against, and the pose that the robot had come to.
    seen: GridId,
    reached: usize,
}

struct Found {
    /// The grid that it was found on.
    grid: Grid,
    plan: Plan,
    /// Its route in the grid's frame.
    poses: Vec<Pose>,
    line: Polyline,
    /// The goal, its yaw and how a leg before it arrives.
    asked: (Point, Option<f64>, Option<f64>),
}

impl Planner {
    /// As [`answer`](Self::answer), for a query that differs from that of `kept` only in where the robot is.
    pub(crate) fn answer_again(&self, query: Query, kept: &mut Option<Kept>) -> Result<Plan> {
        let mut stopwatch = Stopwatch::start();
        let local = LocalQuery::new(query, self.grid(), &self.settings, self.body.as_deref())?;
        if let Some(mut plan) = kept.as_mut().and_then(|kept| kept.renew(self, &local)) {
            stopwatch.note("keeping");
            plan.stats.set_times(self.map.intake.clone(), stopwatch);
            return Ok(plan);
        }
        *kept = None;
        let plan = self.answer(query)?;
        *kept = Kept::new(&local, &plan);
        Ok(plan)
    }
}

impl Kept {
    /// A plan that had to be adjusted is not kept, since the cause may pass. Nor is one of the paper's
    /// algorithms, which are run as they are.
    fn new(query: &LocalQuery, plan: &Plan) -> Option<Self> {
        let is_plain = query.settings.algorithm == Algorithm::Auto
            && query.settings.alternatives == 0
            && plan.notices.iter().all(|notice| notice.topic == Topic::Jumps);
        is_plain.then(|| {
            let poses = plan.routes[0].poses(query.grid);
            let line = Polyline::new(poses.iter().map(|pose| pose.point).collect());
            let (grid, plan, asked) = (query.grid.clone(), plan.clone(), asked(query));
            Self {
                seen: grid.id(),
                reached: 0,
                found: Arc::new(Found { grid, plan, poses, line, asked }),
            }
        })
    }

    /// Whether both hold the same grid in memory.
    pub fn shares_grid_with(&self, other: &Self) -> bool {
        self.found.grid.is(&other.found.grid.id())
    }

    fn renew(&mut self, planner: &Planner, query: &LocalQuery) -> Option<Plan> {
        let (found, grid, settings) = (&*self.found, query.grid, &query.settings);
        let is_alike = found.asked == asked(query) && grid.aligns_with(&found.grid);
        (is_alike && !query.deadline.passed()).then_some(())?;
        let joined = joining::join(query, &found.poses, &found.line, self.reached)?;

        let weigh = |grid, poses: &[Pose]| {
            stretches::weigh(poses, Rates::new(grid, settings), settings.reverse_weight)
        };
        let weight = weigh(grid, &joined.poses);
        let rise = weight - weigh(&found.grid, &found.poses[joined.reached..]);
        (rise <= TOLERANCE * settings.switch_gain + 1e-9).then_some(())?;
        let points: Vec<Vec2> = joined.poses.iter().map(|pose| pose.point).collect();
        self.outlasts_changes(planner, query, &points, weight).then_some(())?;
        verify::is_safe(query, planner.map.radius(), &joined.poses).then_some(())?;

        // The checkpoints that are left must be those that the robot has yet to pass.
        let length = geometry::length(&points);
        let passes = found.plan.passes.iter().map(|pass| pass - (found.line.length() - length));
        let done = found.plan.passes.len().checked_sub(query.reference.checkpoints.len())?;
        let passes: Vec<f64> = passes.skip(done).map(|pass| pass.max(0.0)).collect();
        let deviation = verify::deviation_if_kept(query, planner.map.radius(), &points)?;

        let route =
            Route::kept(query, &joined.poses, [length, weight], deviation, &found.plan.routes[0]);
        let stats = Stats { visited: 0, ..found.plan.stats.clone() };
        let plan = Plan { routes: vec![route], stats, notices: found.plan.notices.clone(), passes };
        (self.seen, self.reached) = (grid.id(), joined.reached);
        Some(plan)
    }

    /// Whether nothing new stands beside `route`, and nothing has gone that was in a better one's way.
    fn outlasts_changes(
        &self,
        planner: &Planner,
        query: &LocalQuery,
        route: &[Vec2],
        weight: f64,
    ) -> bool {
        let (grid, settings, old) = (query.grid, &query.settings, &self.found.grid);
        let patches =
            planner.map.changes_since(&self.seen).map_or_else(|| grid.differences(old), Vec::from);
        let room = query.body.map_or(settings.robot_radius + settings.preferred_margin, |body| {
            body.reach.max(body.inscribed) + body.margin
        }) + grid.resolution();
        let is_beside = |patch: &Patch| {
            // Points that are too far off to be near it are skipped by their spacing.
            let skip = |at: usize| {
                let gap = patch.gap(grid, route[at]) - room;
                let step = ((gap / settings.path_spacing) as usize).max(1);
                (gap > 0.0).then_some(at + step)
            };
            let is_sparse = settings.path_spacing > room;
            is_sparse
                || std::iter::successors(Some(0), |&at| (at < route.len()).then(|| skip(at))?)
                    .last()
                    < Some(route.len())
        };
        // No route costs less than its length.
        let may_pay = |patch: &Patch| {
            let by_it = patch.gap(grid, route[0]) + patch.gap(grid, route[route.len() - 1]);
            by_it < weight - TOLERANCE * settings.switch_gain
        };

        let rates = Rates::new(grid, settings);
        let comparison =
            Comparison::new([old, grid], planner.map.blocking(), |value| rates.of(value));
        let mut unblocked = None;
        for patch in patches.iter().filter(|patch| may_pay(patch) || is_beside(patch)) {
            let change = comparison.within(patch);
            if change.dearer.as_ref().is_some_and(is_beside)
                || change.cheaper.as_ref().is_some_and(may_pay)
            {
                return false;
            }
            if let Some(own) = change.unblocked.filter(may_pay) {
                unblocked = Some(own.with(unblocked));
            }
        }
        unblocked.is_none_or(|patch| !comparison.opens_a_gap(&patch, planner.map.radius()))
    }
}

fn asked(query: &LocalQuery) -> (Point, Option<f64>, Option<f64>) {
    (query.ends[1], query.yaws[1], query.joins)
}
