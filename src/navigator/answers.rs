//! The journey to each recent goal.
//!
//! Nav2 asks for the legs of a path one by one, and does not say which leg it is. So an answer is
//! known by its goal and by passing near the start: one goal may end several legs.

use std::collections::VecDeque;

use super::journey::Journey;
use super::request::Request;
use crate::planner::{Kept, Plan, Planner};
use crate::support::error::Result;
use crate::support::geometry::{Point, distance};
use crate::support::polyline::Polyline;

/// Goals this many metres apart are the same goal. One in another frame shifts a little with TF.
const SAME_GOAL: f64 = 0.1;

/// A robot further than this many metres from an answer is not following it.
const ON_ROUTE: f64 = 2.0;

/// The answers that are kept, unless one path has more legs.
const KEPT: usize = 128;

/// An answer is spared a search only while its grid is held, and at most this many are.
const GRIDS: usize = 3;

#[derive(Clone)]
pub struct Answers {
    /// The oldest first.
    recent: VecDeque<(Point, Journey)>,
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

    pub fn plan(&mut self, planner: &Planner, request: Request, goal: Point) -> Result<Plan> {
        let known = self.find(request.start, goal).and_then(|place| self.recent.remove(place));
        let mut journey = known.map(|(_, journey)| journey).unwrap_or_default();
        let plan = journey.plan(planner, request, goal);
        self.recent.extend(journey.route.is_some().then_some((goal, journey)));
        self.recent.drain(..self.recent.len().saturating_sub(self.room));
        self.release_grids();
        plan
    }

    fn release_grids(&mut self) {
        let mut held: Vec<Kept> = Vec::new();
        for kept in self.recent.iter_mut().rev().map(|(_, journey)| journey.kept()) {
            let is_other = |own: &&Kept| !held.iter().any(|kept| kept.shares_grid_with(own));
            match kept.as_ref().filter(is_other) {
                Some(own) if held.len() < GRIDS => held.push(own.clone()),
                Some(_) => *kept = None,
                None => {}
            }
        }
    }

    /// Of the journeys to `goal` whose answers pass near `start`, the place of the one that began nearest.
    fn find(&self, start: Point, goal: Point) -> Option<usize> {
        let fits = |(place, (own, journey)): (usize, &(Point, Journey))| {
            let points =
                &journey.route.as_ref().filter(|_| distance(*own, goal) <= SAME_GOAL)?.points;
            let gap = distance(points[0], start);
            (gap <= ON_ROUTE || Polyline::of(points).gap(start.into()) <= ON_ROUTE)
                .then_some((place, gap))
        };
        let fitting = self.recent.iter().enumerate().filter_map(fits);
        fitting.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(place, _)| place)
    }
}
