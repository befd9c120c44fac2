//! How far the robot has come along the standing reference. Only its own movement changes that.
//!
//! The nearest point is not enough: where a route crosses itself it would skip a loop. So progress
//! stays before the next checkpoint until the robot has driven by the place where its route passed
//! it. With no corridor there are no checkpoints, and the route rightly leaves out detours. Progress
//! then moves to the furthest place at which the rest of the reference still agrees with the route.

use std::sync::Arc;

use super::asking::Asking;
use super::request::Request;
use super::track::{self, rest_of_route};
use crate::planner::{Kept, Plan, Planner, Query, ReportedTopics, Route};
use crate::reference::{Reference, check_reference};
use crate::support::error::{Error, Result};
use crate::support::geometry::{Point, QUANTUM, Vec2, distance};
use crate::support::polyline::Polyline;

/// Metres by which an earlier pass of the reference may be further than a later one, and be joined.
const JOIN_SLACK: f64 = 1.0;

/// A robot this many metres from the end has arrived.
const ARRIVED: f64 = 0.5;

#[derive(Clone, Default)]
pub struct Progress {
    given: Arc<[Point]>,
    /// The same cleaned, once it is needed.
    cleaned: Option<Arc<Reference>>,
    /// The metres of that which are done with.
    done: f64,
    /// The last answer, and whether the next should keep to its sides.
    route: Option<Arc<Route>>,
    is_binding: bool,
    pub kept: Option<Kept>,
    /// If that answer began at the robot: where the robot was, and for each checkpoint ahead its
    /// mark on the answer and on the reference.
    pose: Option<(Point, Option<f64>)>,
    passes: Arc<[[f64; 2]]>,
    asking: Asking,
    pub reported: ReportedTopics,
}

impl Progress {
    /// Starts afresh on a new reference. If only its start is new, the route in use still counts.
    pub fn follow(&mut self, given: Arc<[Point]>) {
        if !Arc::ptr_eq(&self.given, &given) {
            let is_alike = given.len() > 1 && self.given.ends_with(&given[1..]);
            let route = self.route.take().filter(|_| is_alike);
            *self = Self { given, route, is_binding: self.is_binding, ..Self::default() };
        }
    }

    pub fn reference(&self) -> &[Point] {
        &self.given
    }

    pub fn passed(&self) -> Vec<Point> {
        let cleaned = self.cleaned.iter().filter(|_| self.done > 0.0);
        cleaned.flat_map(|own| own.line.between([0.0, self.done])).map(Into::into).collect()
    }

    /// The part of the reference that is still to do.
    pub fn ahead(&self) -> Vec<Vec2> {
        self.cleaned
            .iter()
            .flat_map(|own| own.line.between([self.done, own.line.length()]))
            .collect()
    }

    /// For new settings, on which the checkpoints and the best sides depend.
    pub fn reconsider(&mut self) {
        (self.cleaned, self.is_binding, self.kept, self.reported) = Default::default();
    }

    pub fn plan_whole(&mut self, planner: &Planner, yaws: [Option<f64>; 2]) -> Result<Plan> {
        let (reference, [start_yaw, goal_yaw]) = (self.cleaned(planner)?, yaws);
        let previous =
            self.route_in_use().map(|route| rest_of_route(planner, &route.points, self.given[0]));
        let query = Query { previous: previous.as_deref(), start_yaw, goal_yaw, ..Query::new(&[]) };
        // A route from the robot is not the whole.
        if self.pose.take().is_some() {
            self.kept = None;
        }
        self.answer(planner, &reference, query)
    }

    /// Plans from the robot to the reference's end, and on to `goal` if there is one.
    pub fn plan_ahead(
        &mut self,
        planner: &Planner,
        request: Request,
        goal: Option<Point>,
    ) -> Result<Plan> {
        let (reference, robot) = (self.cleaned(planner)?, request.start);
        check_reference(&[robot, goal.unwrap_or(robot)])?;
        let mut previous = self.advance(planner, &reference, request);
        if self.asking.is_anew(request) && self.has_come_round(&reference, robot) {
            (self.done, self.route, self.kept, self.pose, self.reported) = Default::default();
            previous = None;
        }

        let mut ahead = reference.ahead(robot.into(), self.done, goal.map(Into::into));
        // Where only sides count, a segment that crosses walls is no guide.
        if reference.reach.is_infinite() && !planner.sees(&ahead.line.points[..3]) {
            ahead.line.points[1] = robot.into();
        }
        let previous = previous.as_deref().filter(|_| self.is_binding);
        let plan = self.answer(planner, &ahead, Query { previous, ..request.query() })?;
        let left = &reference.checkpoints[reference.checkpoints.len() - ahead.checkpoints.len()..];
        self.passes =
            plan.passes.iter().zip(left).map(|(&pass, own)| [pass, reference.mark(own)]).collect();
        self.pose = Some((robot, request.heading));
        Ok(plan)
    }

    fn cleaned(&mut self, planner: &Planner) -> Result<Arc<Reference>> {
        match &self.cleaned {
            Some(cleaned) => Ok(cleaned.clone()),
            None if self.given.is_empty() => Err(Error::NoReference),
            None => Ok(self
                .cleaned
                .insert(Reference::given(&self.given, planner.settings())?.into())
                .clone()),
        }
    }

    fn route_in_use(&self) -> Option<&Route> {
        self.route.as_deref().filter(|_| self.is_binding)
    }

    fn answer(&mut self, planner: &Planner, reference: &Reference, query: Query) -> Result<Plan> {
        let (cleaned, last_route) =
            (Some(reference), self.route.as_deref().filter(|_| self.is_binding));
        let mut plan =
            planner.answer_again(Query { cleaned, last_route, ..query }, &mut self.kept)?;
        self.reported.mark_news(&mut plan.notices);
        (self.route, self.is_binding) = (Some(Arc::new(plan.routes[0].clone())), true);
        Ok(plan)
    }

    /// Moves the progress on to the robot, and returns what is left of the last route.
    fn advance(
        &mut self,
        planner: &Planner,
        reference: &Reference,
        request: Request,
    ) -> Option<Vec<Point>> {
        let (line, robot, last) = (&reference.line, Vec2::from(request.start), self.route.clone());
        let route = last.as_deref().map(|route| Polyline::of(&route.points));
        let on_route = route.as_ref().filter(|route| route.gap(robot) <= JOIN_SLACK);
        let gap = |stretch| line.nearest(robot, stretch).1;
        // A robot that was carried back rejoins where it is.
        if on_route.is_none()
            && gap([0.0, self.done]) + JOIN_SLACK < gap([self.done, line.length()])
        {
            self.done = line.first_pass(robot, 0.0, JOIN_SLACK);
            return None;
        }
        let mut previous =
            last.as_deref().map(|route| rest_of_route(planner, &route.points, request.start));
        if reference.reach.is_infinite() || self.pose.is_none() {
            self.done = self.furthest_agreeing(planner, line, robot, previous.as_deref());
            return previous;
        }

        if let Some((route, last)) = on_route
            .zip(last.as_deref())
            .filter(|_| self.pose != Some((request.start, request.heading)))
        {
            let (mut reached, motion) = track::locate(route, last, robot, request.heading);
            for &[pass, mark] in self.passes.iter() {
                let is_cut = |yaw| track::is_cutting_by(route, reached, pass, robot, yaw);
                if pass > route.marks[reached] && !motion.is_some_and(is_cut) {
                    break;
                }
                (self.done, reached) = (self.done.max(mark), reached.max(route.segment_at(pass)));
            }
            let rest = route.points[(reached + 1).min(route.points.len() - 1)..].iter();
            previous =
                Some([request.start].into_iter().chain(rest.map(|&point| point.into())).collect());
        }
        let next = reference.checkpoints_in([self.done, f64::INFINITY]).first();
        let limit = next.map_or(line.length(), |checkpoint| reference.mark(checkpoint) - QUANTUM);
        self.done = line.nearest(robot, [self.done, limit]).0;
        previous
    }

    /// The nearest place ahead, unless the rest of the reference from there would pass some obstacle
    /// on another side than `route` does.
    fn furthest_agreeing(
        &self,
        planner: &Planner,
        line: &Polyline,
        robot: Vec2,
        route: Option<&[Point]>,
    ) -> f64 {
        let nearest = line.first_pass(robot, self.done, JOIN_SLACK);
        let is_further = line.segment_at(nearest) > line.segment_at(self.done);
        let Some(route) = route.filter(|_| is_further) else { return nearest };
        let disagreement = |mark| {
            let rest = track::rest(planner, line, mark, robot);
            planner.projection_difference(&rest, route).unwrap_or(f64::INFINITY)
        };
        let now = disagreement(self.done) + 1e-6;
        let nearby = line
            .nearest(robot, [self.done, self.done + 2.0 * (line.at(self.done) - robot).norm()])
            .0;
        [nearest, nearby].into_iter().find(|&mark| disagreement(mark) <= now).unwrap_or(self.done)
    }

    /// Whether the robot has arrived, and is where the reference begins.
    fn has_come_round(&self, reference: &Reference, robot: Point) -> bool {
        let end = self.route.as_deref().and_then(|route| route.points.last());
        reference.line.length() - self.done <= 2.0 * ARRIVED
            && end.is_some_and(|&end| distance(end, robot) <= ARRIVED)
            && distance(self.given[0], robot) <= JOIN_SLACK
    }
}
