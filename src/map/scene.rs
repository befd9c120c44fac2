//! The map as every stage of one query sees it.

use std::sync::Arc;

use super::grid::{Grid, Rates};
use super::ground::{Ground, Walls};
use super::mesh::Location;
use super::prepared::PreparedMap;
use super::region::Region;
use super::space::SLACK;
use crate::settings::Settings;
use crate::support::clock::Deadline;
use crate::support::geometry::Vec2;

/// A costmap's inscribed cells are taken to be at most this many metres deep.
pub const INSCRIBED_DEPTH: f64 = 1.0;

pub struct Scene<'a> {
    /// It may have passages closed that `grid` has open, if the robot has proved not to fit them.
    pub map: Arc<PreparedMap>,
    /// The part of the free space that holds both ends.
    pub region: Arc<Region>,
    /// The latest cells, with their costs.
    pub grid: &'a Grid,
    pub settings: &'a Settings,
    pub ends: [End; 2],
    /// Metres that a line for the robot's origin should keep from the free space's outlines.
    pub margin: f64,
    /// When improving has to stop, and when everything has to.
    pub deadline: Deadline<'a>,
    pub last_call: Deadline<'a>,
}

#[derive(Clone, Copy)]
pub struct End {
    /// Where the route begins or ends.
    pub point: Vec2,
    /// Why that is not where the reference does, if it is not.
    pub cause: Cause,
    /// Where it meets the mesh: at `point`, or at the end of a clear stub.
    pub landing: Vec2,
    /// The landing as the searches need it.
    pub location: Location,
}

/// Why an end may have had to move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    TooNear,
    Blocked,
    Unreachable,
    BeyondTheMap,
    /// A body fits there, but could not have left or entered.
    NoWayThrough,
    /// A car could have come to it only by a loop.
    NearMiss,
}

impl Scene<'_> {
    pub fn rates(&self) -> Rates<'_> {
        Rates::new(self.grid, self.settings)
    }

    pub fn ground(&self) -> Ground<'_> {
        let Self { grid, settings, deadline, last_call, .. } = *self;
        let (blocking, walls) = (self.map.blocking, Walls::Mesh(self.region.tracker()));
        Ground { grid, settings, blocking, walls, deadline, last_call }
    }

    pub fn locations(&self) -> [Location; 2] {
        self.ends.map(|end| end.location)
    }

    /// Where `point` is on the mesh, or the nearest place on it with no wall in between.
    pub fn locate_near(&self, point: Vec2) -> Option<Location> {
        let beside = || {
            let depth = if self.map.sees(point, point) { self.map.radius } else { INSCRIBED_DEPTH };
            let feet = self.feet_near(point, depth + 2.0 * SLACK).into_iter().take(8);
            feet.filter(|&foot| self.sees(point, foot)).find_map(|foot| self.region.locate(foot))
        };
        self.sees(point, point).then(|| self.region.locate(point).or_else(beside))?
    }

    /// The place nearest `point` beside each outline within `reach`, the nearest first.
    pub fn feet_near(&self, point: Vec2, reach: f64) -> Vec<Vec2> {
        let walls = self.region.index.walls_near(point, reach);
        let mut feet: Vec<Vec2> = walls.iter().map(|wall| wall.just_off(point)).collect();
        feet.sort_by(|a, b| (a - point).norm().total_cmp(&(b - point).norm()));
        feet
    }

    /// Whether no wall lies between `a` and `b`. A costmap's inscribed cells are none.
    pub fn sees(&self, a: Vec2, b: Vec2) -> bool {
        self.grid.segment_is_clear(a, b, 0.0, self.map.blocking.walls())
    }
}
