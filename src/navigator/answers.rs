//! The last answer for each recent goal, which is the reference of the next.
//!
//! Nav2 asks for the legs of a path one by one, and does not say which leg it is. So an answer is
//! known by its goal and by passing near the start: one goal may end several legs.

use std::collections::VecDeque;
use std::sync::Arc;

use super::request::Request;
use super::track::rest_of_route;
use crate::planner::{Kept, Plan, Planner, Query, ReportedTopics, Route};
use crate::reference::Reference;
use crate::support::error::Result;
use crate::support::geometry::{Point, distance};
use crate::support::polyline::Polyline;

/// Goals this many metres apart are the same goal. One in another frame shifts a little with TF.
const SAME_GOAL: f64 = 0.1;

/// A robot further than this many metres from an answer is not following it.
const ON_ROUTE: f64 = 2.0;

/// An answer that an obstacle makes this many metres longer is given up, and with it its sides of
/// everything else. They were chosen for a way that is gone.
const DIVERSION: f64 = 2.0;

/// The answers that are kept, unless one path has more legs.
const KEPT: usize = 128;

/// An answer is spared a search only while its grid is held, and at most this many are.
const GRIDS: usize = 3;

#[derive(Clone)]
struct Answer {
    goal: Point,
    route: Arc<Route>,
    kept: Option<Kept>,
    reported: ReportedTopics,
}

#[derive(Clone)]
pub struct Answers {
    /// The oldest first.
    recent: VecDeque<Answer>,
    room: usize,
}

impl Default for Answers {
    fn default() -> Self {
        Self { recent: VecDeque::new(), room: KEPT }
    }
}

impl Answers {
    pub fn make_room_for(&mut self, legs: usize) {
        self.room = KEPT.max(legs);
    }

    /// `joins` is the direction in which a leg before this one arrives.
    pub fn plan(
        &mut self,
        planner: &Planner,
        request: Request,
        goal: Point,
        joins: Option<f64>,
    ) -> Result<Plan> {
        let place = self.find(request.start, goal);
        let mut kept = place.and_then(|place| self.recent[place].kept.take());
        let last_route = place.map(|place| &*self.recent[place].route);
        let mut reference = match last_route {
            Some(route) => rest_of_route(planner, &route.points, request.start),
            None => vec![request.start],
        };
        reference.push(goal);
        let reference = Reference::own(&reference)?;
        let along = |own: &Reference, kept: &mut Option<Kept>| {
            planner.answer_again(
                Query { cleaned: Some(own), last_route, joins, ..request.query() },
                kept,
            )
        };
        let mut plan = along(&reference, &mut kept)?;
        if last_route.is_some() && plan.routes[0].length > reference.line.length() + DIVERSION {
            kept = None;
            plan = along(&Reference::own(&[request.start, goal])?, &mut kept)?;
        }

        let old = place.and_then(|place| self.recent.remove(place));
        let mut reported = old.map(|old| old.reported).unwrap_or_default();
        reported.mark_news(&mut plan.notices);
        self.recent.push_back(Answer {
            goal,
            route: Arc::new(plan.routes[0].clone()),
            kept,
            reported,
        });
        self.recent.drain(..self.recent.len().saturating_sub(self.room));
        self.release_grids();
        Ok(plan)
    }

    fn release_grids(&mut self) {
        let mut held: Vec<Kept> = Vec::new();
        for answer in self.recent.iter_mut().rev() {
            let is_other = |own: &&Kept| !held.iter().any(|kept| kept.shares_grid_with(own));
            match answer.kept.as_ref().filter(is_other) {
                Some(own) if held.len() < GRIDS => held.push(own.clone()),
                Some(_) => answer.kept = None,
                None => {}
            }
        }
    }

    /// Of the answers for `goal` that pass near `start`, the place of the one that began nearest.
    fn find(&self, start: Point, goal: Point) -> Option<usize> {
        let fits = |&place: &usize| {
            let answer = &self.recent[place];
            distance(answer.goal, goal) <= SAME_GOAL
                && Polyline::of(&answer.route.points).gap(start.into()) <= ON_ROUTE
        };
        let gap = |&place: &usize| distance(self.recent[place].route.points[0], start);
        (0..self.recent.len()).filter(fits).min_by(|a, b| gap(a).total_cmp(&gap(b)))
    }
}
