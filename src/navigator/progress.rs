//! How far the robot has come along the standing reference.
//!
//! The nearest point is not enough: where a route crosses itself it would skip a loop. Nor is
//! creeping forward, since the robot rightly leaves out detours. So progress moves to the furthest
//! place at which the rest of the reference still agrees with the rest of the route in use.

use std::sync::Arc;

use super::Request;
use super::along::{descend, distances, join, least, rest, rest_of_route};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::notice::Told;
use crate::plan::{Plan, Query};
use crate::planner::Planner;

/// Metres by which an earlier pass of the reference may be further than a later one, and be joined.
const JOIN_SLACK: f64 = 1.0;

#[derive(Clone, Default)]
pub struct Progress {
    reference: Arc<[Point]>,
    /// The segment of the reference that the robot has reached.
    segment: usize,
    /// The last answer.
    route: Option<Arc<[Point]>>,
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
        self.told = Told::default();
    }

    pub fn plan_whole(&mut self, planner: &Planner) -> Result<Plan> {
        let reference = self.reference.clone();
        let start = *reference.first().ok_or(Error::NoReference)?;
        let previous = self.rest_of_route(planner, start);
        self.answer(planner, Query { previous: previous.as_deref(), ..Query::new(&reference) })
    }

    /// Plans from the robot to the reference's end, and on to `goal` if there is one.
    pub fn plan_ahead(
        &mut self,
        planner: &Planner,
        request: Request,
        goal: Option<Point>,
    ) -> Result<Plan> {
        if self.reference.is_empty() {
            return Err(Error::NoReference);
        }
        let previous = self.rest_of_route(planner, request.start);
        self.segment = self.reached(planner, request.start, previous.as_deref());
        let mut ahead = rest(planner, &self.reference, self.segment, request.start);
        ahead.extend(goal);
        self.answer(planner, Query { previous: previous.as_deref(), ..request.query(&ahead) })
    }

    fn answer(&mut self, planner: &Planner, query: Query) -> Result<Plan> {
        let mut plan = planner.answer(Query { last_route: self.route.as_deref(), ..query })?;
        self.told.mark_news(&mut plan.notices);
        self.route = Some(plan.routes[0].points.as_slice().into());
        Ok(plan)
    }

    fn rest_of_route(&self, planner: &Planner, from: Point) -> Option<Vec<Point>> {
        self.route.as_deref().map(|route| rest_of_route(planner, route, from))
    }

    /// The segment that the robot has come to. `route` is what is left of the last answer.
    fn reached(&self, planner: &Planner, robot: Point, route: Option<&[Point]>) -> usize {
        let to_segments = distances(&self.reference, robot);
        let (behind, ahead) = to_segments.split_at(self.segment);
        let is_off_route =
            self.route.as_deref().is_none_or(|route| least(&distances(route, robot)) > JOIN_SLACK);
        if is_off_route && least(behind) + JOIN_SLACK < least(ahead) {
            // The robot was carried back, or relocalised.
            return join(&to_segments, JOIN_SLACK);
        }

        let nearest = self.segment + join(ahead, JOIN_SLACK);
        let Some(route) = route.filter(|_| nearest > self.segment) else { return nearest };
        let disagreement = |segment| {
            let reference = rest(planner, &self.reference, segment, robot);
            planner.projection_difference(&reference, route).unwrap_or(f64::INFINITY)
        };
        let now = disagreement(self.segment) + 1e-6;
        let crept = self.segment + descend(ahead);
        [nearest, crept].into_iter().find(|&to| disagreement(to) <= now).unwrap_or(self.segment)
    }
}
