//! How a query begins and ends for a body.

use super::Planner;
use super::job::Job;
use crate::body::moves::wrapped;
use crate::body::{Body, Pose};
use crate::drive::ends::{Berth, Stop};
use crate::drive::gaps;
use crate::error::{Error, Hindrance, Result};
use crate::geometry::Vec2;
use crate::plan::Query;
use crate::reference::ends::{Cause, End};
use crate::settings::{Footprint, Settings};

/// Metres by which an earlier pass of the last route may fit the robot worse than a later one, and
/// be taken for its own.
const EARLIER_PASS: f64 = 0.3;

impl Job<'_> {
    /// Moves the ends until the whole body has room, by no more than a disc's may be moved.
    pub(super) fn berth(&mut self, body: &Body) -> Result<[Stop; 2]> {
        let Settings { snap_tolerance, escape_distance, goal_tolerance, .. } = self.settings;
        let given = self.query.reference;
        let wanted = [given[0], given[given.len() - 1]].map(|point| self.grid.to_local(point));
        let berth = |end: usize, yaw: Option<f64>, tolerance: f64| Berth {
            body,
            grid: self.grid,
            map: self.map,
            region: &self.region,
            wanted: wanted[end],
            yaw: yaw.map(|yaw| yaw - self.grid.origin()[2]),
            placed: self.ends[end].point,
            tolerance: tolerance.max(snap_tolerance),
            deadline: self.last_call,
        };
        let unless_late = |error| if self.last_call.passed() { Error::TimedOut } else { error };
        let start = berth(0, self.query.start_yaw, escape_distance);
        let start = start.stops(None).next().ok_or_else(|| unless_late(Error::StartOccupied))?;

        let mut goal = berth(1, self.query.goal_yaw, goal_tolerance);
        if self.ends[1].cause == Cause::BeyondTheMap {
            goal = Berth { wanted: goal.placed, yaw: None, tolerance: 2.0 * body.size(), ..goal };
        }
        let former = self.query.last_route.and_then(|route| route.points.last());
        let mut stops = goal.stops(former.map(|&point| self.grid.to_local(point))).peekable();
        let nearest = *stops.peek().ok_or_else(|| unless_late(Error::GoalOccupied))?;
        let is_within_reach = |stop: &Stop| goal.has_way_in(*stop, start.pose.point);
        let goal =
            stops.take_while(|_| goal_tolerance > 0.0).find(is_within_reach).unwrap_or(nearest);

        for ((end, stop), wanted) in self.ends.iter_mut().zip([start, goal]).zip(wanted) {
            let point = stop.pose.point;
            let moved = (point - wanted).norm();
            *end = End { point, moved, landing: point, location: stop.location, ..*end };
        }
        Ok([start, goal])
    }

    /// The poses of the last route, from the one that is most like `robot`.
    pub(super) fn rest_of_last_route(&self, robot: Pose, body: &Body) -> Option<Vec<Pose>> {
        let poses = self.query.last_route?.poses(self.grid);
        let has_yaw = self.query.start_yaw.is_some();
        let misfit = |pose: &Pose| {
            let turn = if has_yaw { wrapped(pose.yaw - robot.yaw).abs() } else { 0.0 };
            (pose.point - robot.point).norm() + turn * body.size() / 4.0
        };
        let misfits: Vec<f64> = poses.iter().map(misfit).collect();
        let near = misfits.iter().copied().fold(f64::INFINITY, f64::min) + EARLIER_PASS;
        let pass = (0..poses.len())
            .skip_while(|&at| misfits[at] > near)
            .take_while(|&at| misfits[at] <= near);
        let nearest = pass.min_by(|&a, &b| misfits[a].total_cmp(&misfits[b]))?;
        Some(poses[nearest.min(poses.len() - 2)..].to_vec())
    }
}

impl Planner {
    /// Where a body is too wide to reach the goal: the narrowest place on the way of a thinner robot.
    pub(super) fn narrowest_place(&self, body: &Body, query: Query) -> Option<Error> {
        let ends = [*query.reference.first()?, *query.reference.last()?];
        let thinner = |share: f64| {
            let settings = Settings {
                footprint: Footprint::default(),
                robot_radius: share * body.mesh_radius(),
                preferred_margin: body.inscribed,
                occupied_threshold: body.blocking.threshold(),
                allow_unknown: self.settings.allow_unknown,
                time_budget: self.settings.time_budget,
                ..Settings::default()
            };
            let planner = Planner::for_one_query(&self.grid, &settings)
                .ok()
                .filter(|_| !query.is_cancelled())?;
            planner.plan(&ends).ok()
        };
        let route = [0.7, 0.35, 0.0].into_iter().find_map(thinner)?.routes.swap_remove(0);
        let line: Vec<Vec2> = route.points.iter().map(|&point| self.grid.to_local(point)).collect();
        let [a, b] =
            gaps::narrowest(body, &self.grid, &line, 2.0 * (body.half_breadth + body.size()))?;
        Some(Error::Undrivable {
            cause: Hindrance::Width,
            place: self.grid.to_map(a.lerp(&b, 0.5)),
        })
    }
}
