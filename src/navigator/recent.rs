//! The drive to each recent goal.
//!
//! Nav2 asks for the legs of a path one by one, and does not say which leg it is. So a drive is known
//! by its goal and by passing near the start: one goal may end several legs.

use std::collections::VecDeque;

use super::drive::Drive;
use crate::map::grid::GridId;
use crate::support::geometry::{Point, Vec2, distance};

/// Goals this many metres apart are the same goal. One in another frame shifts a little with TF.
const SAME_GOAL: f64 = 0.1;

/// A robot further than this many metres from a drive's route is not on that drive.
const ON_DRIVE: f64 = 2.0;

/// The drives that are kept, unless one path has more legs.
const KEPT: usize = 128;

/// A drive is spared a search only while its grid is held, and at most this many are.
const GRIDS: usize = 3;

#[derive(Clone)]
pub struct RecentDrives {
    /// The oldest first.
    recent: VecDeque<(Point, Drive)>,
    room: usize,
}

impl Default for RecentDrives {
    fn default() -> Self {
        Self { recent: VecDeque::new(), room: KEPT }
    }
}

impl RecentDrives {
    pub fn make_room_for(&mut self, legs: usize) {
        self.room = KEPT.max(legs);
    }

    /// The drive to `goal` that a robot at `start` is on, which is a new one if there is none.
    pub fn take(&mut self, start: Point, goal: Point) -> Drive {
        let known = self.find(start, goal).and_then(|place| self.recent.remove(place));
        known.map(|(_, drive)| drive).unwrap_or_default()
    }

    pub fn get(&self, start: Point, goal: Point) -> Option<&Drive> {
        self.find(start, goal).map(|place| &self.recent[place].1)
    }

    pub fn put(&mut self, goal: Point, drive: Drive) {
        self.recent.extend(drive.course.route().is_some().then_some((goal, drive)));
        self.recent.drain(..self.recent.len().saturating_sub(self.room));
        let mut held: Vec<GridId> = Vec::new();
        for grid in self.recent.iter_mut().rev().filter_map(|(_, drive)| drive.course.held_grid()) {
            match grid.as_ref().map(|own| own.id()).filter(|own| !held.contains(own)) {
                Some(own) if held.len() < GRIDS => held.push(own),
                Some(_) => *grid = None,
                None => {}
            }
        }
    }

    /// Of the drives to `goal` whose routes pass near `start`, the place of the one that was last nearest.
    fn find(&self, start: Point, goal: Point) -> Option<usize> {
        let fits = |(place, (own, drive)): (usize, &(Point, Drive))| {
            let route = drive.course.route().filter(|_| is_same(*own, goal))?;
            let mut gaps =
                route.iter().map(|waypoint| (waypoint.point() - Vec2::from(start)).norm());
            Some((place, gaps.clone().next()?)).filter(|_| gaps.any(|gap| gap <= ON_DRIVE))
        };
        let fitting = self.recent.iter().enumerate().filter_map(fits);
        fitting.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(place, _)| place)
    }
}

pub fn is_same(goal: Point, other: Point) -> bool {
    distance(goal, other) <= SAME_GOAL
}
