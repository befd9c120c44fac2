//! How far the robot has come along the standing reference.
//!
//! The nearest point is not enough: where a route crosses itself it would skip a loop. Within a
//! corridor, each point of the route in use is paired with a place on the reference, so the robot
//! is found on the route. With none, the route rightly leaves out detours, and progress moves to
//! the furthest place at which the rest of the reference still agrees with the rest of the route.

use std::sync::Arc;
use std::time::Duration;

use super::along::{descend, distances, join, least, nearest_on, rest, rest_of_route};
use super::{Request, track};
use crate::corridor::{Waypoint, waypoints};
use crate::error::{Error, Result};
use crate::geometry::{Point, Vec2, distance};
use crate::notice::Told;
use crate::plan::{Plan, Query};
use crate::planner::Planner;
use crate::reference::check_reference;
use crate::route::Route;

/// Metres by which an earlier pass of the reference may be further than a later one, and be joined.
const JOIN_SLACK: f64 = 1.0;

/// A robot this many metres from the end has arrived, and after this pause it sets out again.
const ARRIVED: f64 = 0.5;
const PAUSE: Duration = Duration::from_millis(1900);

#[derive(Clone, Default)]
pub struct Progress {
    reference: Arc<[Point]>,
    /// The reference with its marks, once they are needed.
    waypoints: Arc<[Waypoint]>,
    /// The metres of the reference that are done with.
    done: f64,
    /// The last answer, and within a corridor what `done` is at each of its points.
    route: Option<Arc<Route>>,
    marks: Arc<[f64]>,
    asked_at: Option<Duration>,
    told: Told,
}

impl Progress {
    /// Starts afresh on a new reference. If only its start is new, the route in use still counts.
    pub fn follow(&mut self, reference: Arc<[Point]>) {
        if !Arc::ptr_eq(&self.reference, &reference) {
            let is_alike = reference.len() > 1 && self.reference.ends_with(&reference[1..]);
            let route = self.route.take().filter(|_| is_alike);
            *self = Self { reference, route, ..Self::default() };
        }
    }

    pub fn reference(&self) -> &[Point] {
        &self.reference
    }

    pub fn forget_route(&mut self) {
        self.route = None;
        self.marks = Arc::default();
        self.told = Told::default();
    }

    pub fn plan_whole(&mut self, planner: &Planner, yaws: [Option<f64>; 2]) -> Result<Plan> {
        let reference = self.reference.clone();
        let start = *reference.first().ok_or(Error::NoReference)?;
        let previous =
            self.route.as_deref().map(|route| rest_of_route(planner, &route.points, start));
        self.marks = Arc::default();
        let [start_yaw, goal_yaw] = yaws;
        self.answer(
            planner,
            Query { previous: previous.as_deref(), start_yaw, goal_yaw, ..Query::new(&reference) },
        )
    }

    /// Plans from the robot to the reference's end, and on to `goal` if there is one.
    pub fn plan_ahead(
        &mut self,
        planner: &Planner,
        request: Request,
        goal: Option<Point>,
    ) -> Result<Plan> {
        self.prepare()?;
        let robot = request.start;
        check_reference(&[robot, goal.unwrap_or(robot)])?;
        let mut previous = self.advance(planner, request);
        if self.is_due_to_set_out_again(request) {
            self.done = 0.0;
            self.forget_route();
            previous = None;
        }
        self.asked_at = request.now;

        let whole = self.reference.clone();
        let query =
            Query { previous: previous.as_deref(), whole: Some(&whole), ..request.query(&whole) };
        let mut ahead = match query.adapt(planner.settings()).max_deviation.is_finite() {
            true => [&[robot, self.place_reached().into()], &whole[self.segment() + 1..]].concat(),
            false => rest(planner, &whole, self.segment(), robot),
        };
        ahead.extend(goal);
        let plan = self.answer(planner, Query { reference: &ahead, ..query })?;
        let lead = distance(robot, ahead[1]);
        self.marks = plan.marks.iter().map(|mark| self.done + (mark - lead).max(0.0)).collect();
        Ok(plan)
    }

    fn prepare(&mut self) -> Result<()> {
        if self.reference.is_empty() {
            return Err(Error::NoReference);
        }
        if self.waypoints.is_empty() {
            check_reference(&self.reference)?;
            self.waypoints =
                waypoints(&self.reference.iter().map(|&point| point.into()).collect::<Vec<_>>())
                    .into();
        }
        Ok(())
    }

    fn answer(&mut self, planner: &Planner, query: Query) -> Result<Plan> {
        let mut plan = planner.answer(Query { last_route: self.route.as_deref(), ..query })?;
        self.told.mark_news(&mut plan.notices);
        self.route = Some(Arc::new(plan.routes[0].clone()));
        Ok(plan)
    }

    /// The segment of the reference that the robot has reached.
    fn segment(&self) -> usize {
        let passed = self.waypoints.partition_point(|waypoint| waypoint.mark <= self.done);
        passed.clamp(1, self.waypoints.len() - 1) - 1
    }

    fn place_reached(&self) -> Vec2 {
        let [from, to] = [0, 1].map(|step| self.waypoints[self.segment() + step]);
        let share = (self.done - from.mark) / (to.mark - from.mark).max(f64::MIN_POSITIVE);
        from.towards(to, share.min(1.0)).point
    }

    /// Moves the progress on to the robot, and returns what is left of the route in use.
    fn advance(&mut self, planner: &Planner, request: Request) -> Option<Vec<Point>> {
        let robot = request.start;
        let last = self.route.clone();
        let route = last.as_deref().map(|route| &route.points[..]);
        let is_on_route = route.is_some_and(|route| least(&distances(route, robot)) <= JOIN_SLACK);
        if let Some(route) = route.filter(|_| is_on_route && !self.marks.is_empty()) {
            let reached = track::locate(route, robot, request.heading);
            self.done = self.done.max(self.marks[reached]);
            return Some([&[robot], &route[(reached + 1).min(route.len() - 1)..]].concat());
        }

        let previous = route.map(|route| rest_of_route(planner, route, robot));
        // Only the part that is not done with counts as ahead.
        let current = self.segment();
        let mut to_segments = distances(&self.reference, robot);
        let behind = least(&to_segments[..=current]);
        to_segments[current] =
            distances(&[self.place_reached().into(), self.reference[current + 1]], robot)[0];
        let was_carried_back = !is_on_route && behind + JOIN_SLACK < least(&to_segments[current..]);
        let segment = match was_carried_back {
            true => join(&distances(&self.reference, robot), JOIN_SLACK),
            false => {
                self.furthest_agreeing(planner, robot, &to_segments[current..], previous.as_deref())
            }
        };
        let foot = nearest_on(self.reference[segment], self.reference[segment + 1], robot);
        let mark = self.waypoints[segment].mark + distance(self.reference[segment], foot);
        self.done = if was_carried_back { mark } else { self.done.max(mark) };
        previous.filter(|_| !was_carried_back)
    }

    /// `ahead` are the robot's distances to the segments from the present one on.
    fn furthest_agreeing(
        &self,
        planner: &Planner,
        robot: Point,
        ahead: &[f64],
        route: Option<&[Point]>,
    ) -> usize {
        let current = self.segment();
        let nearest = current + join(ahead, JOIN_SLACK);
        let Some(route) = route.filter(|_| nearest > current) else { return nearest };
        let disagreement = |segment| {
            let reference = rest(planner, &self.reference, segment, robot);
            planner.projection_difference(&reference, route).unwrap_or(f64::INFINITY)
        };
        let now = disagreement(current) + 1e-6;
        let crept = current + descend(ahead);
        [nearest, crept].into_iter().find(|&to| disagreement(to) <= now).unwrap_or(current)
    }

    /// Whether the robot has arrived where the reference begins, and is asked again after a pause.
    fn is_due_to_set_out_again(&self, request: Request) -> bool {
        let left = self.waypoints[self.waypoints.len() - 1].mark - self.done;
        let end = self.route.as_deref().and_then(|route| route.points.last());
        let has_arrived = left <= 2.0 * ARRIVED
            && end.is_some_and(|&end| distance(end, request.start) <= ARRIVED);
        let has_paused =
            request.now.zip(self.asked_at).is_some_and(|(now, then)| now.abs_diff(then) >= PAUSE);
        has_arrived && has_paused && distance(self.reference[0], request.start) <= JOIN_SLACK
    }
}
