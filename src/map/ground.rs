//! What a curve is shaped on: the cells, and the mesh if its class matters.

use super::grid::{Blocking, Grid, Rates};
use super::homology::tracking::{Tracked, Tracker};
use super::mesh::{FaceId, Location};
use crate::settings::Settings;
use crate::support::clock::Deadline;
use crate::support::geometry::Vec2;

/// With no mesh, a line keeps this many metres from blocked cells, as it would from a mesh's outlines.
const CLEARANCE: f64 = 0.05;

#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub grid: &'a Grid,
    pub settings: &'a Settings,
    pub blocking: Blocking,
    pub walls: Walls<'a>,
    /// When improving has to stop, and when everything has to.
    pub deadline: Deadline<'a>,
    pub last_call: Deadline<'a>,
}

/// What stops a line. Without a mesh, all lines are of one class.
#[derive(Clone, Copy)]
pub enum Walls<'a> {
    Mesh(Tracker<'a>),
    Cells,
    /// Nothing does but the costs, so the line has yet to be checked.
    Ignored,
}

impl<'a> Ground<'a> {
    pub fn rates(&self) -> Rates<'a> {
        Rates::new(self.grid, self.settings)
    }

    /// Moves straight to `to`, unless a wall is in the way.
    pub fn advance(&self, from: Tracked, to: Vec2) -> Option<Tracked> {
        if let Walls::Mesh(tracker) = self.walls {
            return tracker.advance(from, to);
        }
        Some(Tracked::start(Self::anywhere(to))).filter(|&to| self.joins(from, to))
    }

    /// Whether the straight line between them is clear, and keeps `to` in its class.
    #[inline]
    pub fn joins(&self, from: Tracked, to: Tracked) -> bool {
        match self.walls {
            Walls::Mesh(tracker) => tracker.joins(from, to),
            Walls::Cells => self.is_clear([from.point(), to.point()]),
            Walls::Ignored => self.grid.contains(to.point()),
        }
    }

    pub fn is_clear(&self, [from, to]: [Vec2; 2]) -> bool {
        self.grid.segment_is_clear(from, to, CLEARANCE, self.blocking)
    }

    /// The location of `point` where there is no mesh.
    pub fn anywhere(point: Vec2) -> Location {
        Location { point, triangle: FaceId(0) }
    }
}
