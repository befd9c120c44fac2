//! Grid → free space: the polygons within which the robot's centre may move.
//!
//! The grid is cut to [`runs`] of free cells. A [`lattice`] of fixed spacing, whatever the map's
//! resolution, marks the nodes that have room for the robot and groups them into regions. A
//! region's [`contour`] is traced exactly between the nodes, and [`simplify`]d to its [`outlines`].
//!
//! The contour lies a small offset beyond the robot's radius. Simplifying moves it towards the obstacles
//! by less than that, so every point of a polygon keeps the radius; and never past a free node, so
//! no gap closes.

mod contour;
mod lattice;
mod outlines;
mod runs;
mod simplify;

use std::f64::consts::FRAC_1_SQRT_2;

use crate::support::error::Result;
use crate::support::geometry::{QUANTUM, Vec2};
use lattice::Lattice;
pub use lattice::{Coverage, RegionId, TILE};
pub use outlines::Outlines;
use runs::Changes;
pub use runs::Runs;

/// A gap that a disc of the robot's radius plus this can pass is always open.
pub const SLACK: f64 = 0.075;

/// With less slack than this, rounding would leave simplification no room.
pub const LEAST_SLACK: f64 = 0.015;

/// About the side of a block, in metres: the unit of searches that have to cover the area.
pub const BLOCK: f64 = 0.19;

/// How a piece of a map hangs together. Pockets that do not reach its rim are left out.
pub struct Topology {
    pub regions: usize,
    pub holes: usize,
}

pub struct FreeSpace {
    pub runs: Runs,
    lattice: Lattice,
    pub radius: f64,
    pub slack: f64,
    /// How far beyond the radius the contours lie.
    offset: f64,
    /// Where it differs from the free space that it followed, if any.
    changes: Option<Changes>,
}

impl FreeSpace {
    /// A gap that a disc of `radius` plus `slack` can pass is open. The work grows as `slack` shrinks.
    /// `before` must differ from it only in which cells are free.
    pub fn new(runs: Runs, radius: f64, slack: f64, before: Option<&Self>) -> Result<Self> {
        let step = (0.625 * slack / QUANTUM).round() * QUANTUM;
        // A curve with the slack to spare passes within half a lattice diagonal of a chain of
        // nodes, which therefore have this much to spare.
        let offset = slack - step * FRAC_1_SQRT_2 - QUANTUM;
        let changes = before.map(|before| runs.changes_from(&before.runs));
        let before = before.map(|before| &before.lattice).zip(changes.as_ref());
        let lattice = Lattice::new(&runs, radius + offset, step, before)?;
        Ok(Self { runs, lattice, radius, slack, offset, changes })
    }

    pub fn largest_region(&self) -> Option<RegionId> {
        self.lattice.regions().max_by_key(|&region| self.lattice.size_of(region))
    }

    /// Of the regions that come within `rim` of the edge of a map of some `extent`.
    pub fn topology(&self, extent: Vec2, rim: f64) -> Topology {
        let Lattice { rows, step, .. } = &self.lattice;
        let is_at_rim =
            |node: i32, axis: usize| !(rim..extent[axis] - rim).contains(&(f64::from(node) * step));
        let spans =
            (0..rows.len()).flat_map(|row| rows.row(row).iter().map(move |span| (row, span)));
        let mut outer: Vec<u32> = spans
            .filter(|(row, span)| {
                is_at_rim(*row as i32, 1) || is_at_rim(span.first, 0) || is_at_rim(span.last, 0)
            })
            .map(|(_, span)| span.region.0)
            .collect();
        outer.sort_unstable();
        outer.dedup();
        let holes = outer.iter().map(|&id| self.lattice.ring_starts(RegionId(id)).len() - 1).sum();
        Topology { regions: outer.len(), holes }
    }

    /// The lattice nodes within `reach` of `point`, nearest first. Each is inside its region.
    pub fn nodes_near(&self, point: Vec2, reach: f64) -> Vec<(Vec2, RegionId)> {
        let mut nodes = self.lattice.nodes_in_square(point, reach);
        let distance = |node: &(Vec2, RegionId)| (node.0 - point).norm_squared();
        nodes.retain(|node| distance(node) <= reach * reach);
        nodes.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        nodes
    }

    /// The lattice nodes along the side of a block of about `metres`.
    pub fn nodes_in(&self, metres: f64) -> i32 {
        (metres / self.lattice.step) as i32
    }

    /// The column and row of the block at `point`, among those with `side` nodes.
    #[inline(always)]
    pub fn block_at(&self, point: Vec2, side: i32) -> [i32; 2] {
        [point.x, point.y].map(|metres| (metres / (self.lattice.step * f64::from(side))) as i32)
    }

    pub fn middle_of_block(&self, block: [i32; 2], side: i32) -> Vec2 {
        self.lattice.point(block.map(|index| index * side + side / 2))
    }

    /// A point of `region` near the middle of its part of a block, if it has one.
    pub fn node_of_block(&self, block: [i32; 2], side: i32, region: RegionId) -> Option<Vec2> {
        self.lattice.middle_node(block.map(|index| index * side), side, region)
    }

    /// How much of each block of a row, from `first` on, is in `region`.
    pub fn coverage(
        &self,
        first: [i32; 2],
        side: i32,
        region: RegionId,
    ) -> [Coverage; TILE as usize] {
        self.lattice.coverage(first.map(|index| index * side), side, region)
    }
}
