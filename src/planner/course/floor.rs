//! The part of a map that the search of one interval needs.

use std::sync::Arc;

use crate::map::LatestMap;
use crate::map::grid::Patch;
use crate::planner::Planner;

use crate::support::geometry::Vec2;

impl Planner {
    /// The same on the floor within some `metres` of `points`, with `fences` across it.
    pub(super) fn cut_out(&self, points: &[Vec2], metres: f64, fences: &[[Vec2; 2]]) -> Self {
        let grid = self.grid();
        let cell = |point: &Vec2| Patch::at(grid, grid.to_local((*point).into()));
        let held = points.iter().map(cell).fold(cell(&points[0]), |all, own| own.with(Some(all)));
        let cells = (metres / grid.resolution()).min(grid.width().max(grid.height()) as f64);
        let patch = held.grown(cells.ceil() as usize, grid);
        let mut part = grid.part(&patch, grid.rows_of(&patch).collect::<Vec<_>>().concat());
        for fence in fences {
            let ends = fence.map(|end| part.to_local(end.into()));
            if ends.iter().all(|&end| part.contains(end)) {
                part.close(ends);
            }
        }
        let map = LatestMap::unprepared(&part, self.map.blocking(), self.map.radius());
        Self { map, searches: Arc::default(), ..self.clone() }
    }
}
