//! A search's answer, kept from replan to replan for as long as no change could alter it.
//!
//! The work then follows the change and the route, and no mesh is made. The robot is led back on to
//! the route as it was found ([`joining`]), so that its errors do not add up. If there is [`damage`], a
//! [`repair`] is tried on that part of the map alone.

mod damage;
mod joining;
mod repair;

use std::sync::Arc;

use super::local::LocalQuery;
use super::notice::Topic;
use super::plan::{Plan, Query, Stats};
use super::route::Route;
use super::{Planner, verify};
use crate::map::grid::{Grid, GridId, Rates};
use crate::reference::Reference;
use crate::settings::Algorithm;
use crate::support::clock::Stopwatch;
use crate::support::error::Result;
use crate::support::geometry::{self, Point, Vec2, wrapped};
use crate::support::polyline::Polyline;
use crate::vehicle::{Pose, stretches};
use damage::{Damage, Survey};

/// A route is searched again if a change could cost or save this share of `switch_gain`.
const TOLERANCE: f64 = 0.5;

/// A route may exceed the cheapest by `switch_gain` and as much of `alpha` as this, which other sides cost at least.
const MOST_ALPHA: f64 = 1.5;

#[derive(Clone)]
pub struct Kept {
    found: Arc<Found>,
    /// The latest grid that it has been held against, and the pose that the robot had come to.
    seen: GridId,
    reached: usize,
    /// How many of its last poses no change has come near.
    untouched: usize,
    /// The metres of cost by which repairs may have left it above the best.
    excess: f64,
}

struct Found {
    /// The grid that it was found on.
    grid: Grid,
    plan: Plan,
    /// Its route in the grid's frame.
    poses: Vec<Pose>,
    line: Polyline,
    /// The weighted length from each pose to the goal.
    to_go: Vec<f64>,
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
            let mut to_go = vec![0.0; poses.len()];
            for at in (1..poses.len()).rev() {
                to_go[at - 1] = to_go[at] + weigh(query, &poses[at - 1..=at]);
            }
            let (grid, plan, asked) = (query.grid.clone(), plan.clone(), asked(query));
            Self {
                seen: grid.id(),
                reached: 0,
                untouched: usize::MAX,
                excess: 0.0,
                found: Arc::new(Found { grid, plan, poses, line, to_go, asked }),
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
        let joining::Joined { poses, reached, unmoved } =
            joining::join(query, &found.poses, &found.line, self.reached)?;

        let (map, tolerance, as_found) =
            (&planner.map, TOLERANCE * settings.switch_gain + 1e-9, found.to_go[reached]);
        let survey =
            Survey { query, map, old: &found.grid, route: &poses, weight: as_found, tolerance };
        let patches =
            map.changes_since(&self.seen).map_or_else(|| grid.differences(&found.grid), Vec::from);
        let untouched = self.untouched.min((poses.len() - survey.last_beside(&patches) - 1).max(1));
        // The rest weighs what it did, and is as safe.
        let rest = untouched.min(unmoved);
        let near = &poses[..=poses.len() - rest];
        let weight = weigh(query, near) + found.to_go[found.poses.len() - rest];
        match survey.damage(&patches, near, weight - as_found) {
            Damage { touched: None, may_be_beaten: false } => {
                let plan = found.rest(query, map.radius(), &poses, weight)?;
                (self.seen, self.reached, self.untouched) = (grid.id(), reached, untouched);
                Some(plan)
            }
            // A given reference has its own ways round obstacles, and its own warnings.
            _ if query.reference.is_given => None,
            damage => self.mend(planner, query, poses, as_found, damage),
        }
    }

    /// `poses` weighed `as_found` before the `damage`.
    fn mend(
        &mut self,
        planner: &Planner,
        query: &LocalQuery,
        mut poses: Vec<Pose>,
        as_found: f64,
        damage: Damage,
    ) -> Option<Plan> {
        if let Some(touched) = damage.touched {
            poses = repair::repair(planner, query, &poses, touched)?;
        }
        let (weight, radius) = (weigh(query, &poses), planner.map.radius());
        // The cheapest route of all takes far less to find than the best with sides weighed.
        let least = match damage.may_be_beaten {
            true => cheapest(planner, query)?,
            false => as_found - self.excess,
        };
        let (excess, settings) = ((weight - least).max(0.0), &query.settings);
        let is_cheap = excess <= settings.switch_gain + settings.alpha.min(MOST_ALPHA);
        (is_cheap && verify::is_safe(query, radius, &poses)).then_some(())?;
        let plan = self.found.rest(query, radius, &poses, weight)?;
        *self = Self { excess, ..Self::new(query, &plan)? };
        Some(Plan { is_kept: false, ..plan })
    }
}

/// The weighted length of a new route between the query's ends.
fn cheapest(planner: &Planner, query: &LocalQuery) -> Option<f64> {
    let ends = Reference::own(&query.ends).ok()?;
    let plan = planner.answer(Query { cleaned: Some(&ends), previous: None, ..query.asked });
    Some(plan.ok()?.routes[0].weighted_length)
}

impl Found {
    /// The plan of `poses`, which end as its own do, unless they are not true to the query's reference.
    fn rest(&self, query: &LocalQuery, radius: f64, poses: &[Pose], weight: f64) -> Option<Plan> {
        let points: Vec<Vec2> = poses.iter().map(|pose| pose.point).collect();
        let (length, deviation) =
            (geometry::length(&points), verify::deviation_if_kept(query, radius, &points)?);
        let done = self.plan.passes.len().checked_sub(query.reference.checkpoints.len())?;
        let driven = self.line.length() - length;
        Some(Plan {
            routes: vec![kept_route(
                query,
                poses,
                [length, weight],
                deviation,
                &self.plan.routes[0],
            )],
            stats: Stats { visited: 0, ..self.plan.stats.clone() },
            chain: Vec::new(),
            is_kept: true,
            notices: self.plan.notices.clone(),
            passes: self.plan.passes[done..].iter().map(|pass| (pass - driven).max(0.0)).collect(),
        })
    }
}

/// What is left of the route that was `found`. It is its own reference, or in the class of the one given.
fn kept_route(
    query: &LocalQuery,
    poses: &[Pose],
    [length, weight]: [f64; 2],
    deviation: Option<f64>,
    found: &Route,
) -> Route {
    let turned = query.grid.origin()[2];
    let (mut points, headings): (Vec<Point>, _) = poses
        .iter()
        .map(|pose| (query.grid.to_map(pose.point), wrapped(pose.yaw + turned)))
        .unzip();
    points[0] = query.ends[0];
    points[poses.len() - 1] = found.points[found.points.len() - 1];
    Route {
        points,
        headings,
        length,
        weighted_length: weight,
        projection_difference: 0.0,
        cost: weight,
        same_class: true,
        alpha_range: None,
        other_side: Vec::new(),
        deviation,
    }
}

fn weigh(LocalQuery { grid, settings, .. }: &LocalQuery, poses: &[Pose]) -> f64 {
    stretches::weigh(poses, Rates::new(grid, settings), settings.reverse_weight)
}

fn asked(query: &LocalQuery) -> (Point, Option<f64>, Option<f64>) {
    (query.ends[1], query.yaws[1], query.joins)
}
