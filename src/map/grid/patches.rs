//! Rectangles of cells, and those in which two grids differ.

use std::ops::Range;
use std::sync::{Arc, Weak};

use super::{Cells, Grid};
use crate::support::geometry::Vec2;

/// Differences are found in squares of this many cells.
const SIDE: usize = 32;

#[derive(Clone, Debug)]
pub struct Patch {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

/// Tells one grid's cells from any other's, without keeping them.
#[derive(Clone)]
pub struct GridId(Weak<Cells>);

impl PartialEq for GridId {
    fn eq(&self, other: &Self) -> bool {
        self.0.ptr_eq(&other.0)
    }
}

impl Patch {
    pub fn cell(x: usize, y: usize) -> Self {
        Self { columns: x..x + 1, rows: y..y + 1 }
    }

    /// The cell at `point`, or the nearest.
    pub fn at(grid: &Grid, point: Vec2) -> Self {
        let cell = grid.cell_at(point);
        Self::cell(cell % grid.width, cell / grid.width)
    }

    /// The least that holds both.
    pub fn with(self, other: Option<Self>) -> Self {
        let Some(other) = other else { return self };
        let both = |a: Range<usize>, b: Range<usize>| a.start.min(b.start)..a.end.max(b.end);
        Self { columns: both(self.columns, other.columns), rows: both(self.rows, other.rows) }
    }

    /// With more `cells` on every side, as far as `grid` goes.
    pub fn grown(&self, cells: usize, grid: &Grid) -> Self {
        let grow = |own: &Range<usize>, most: usize| {
            own.start.saturating_sub(cells)..most.min(own.end + cells)
        };
        Self { columns: grow(&self.columns, grid.width), rows: grow(&self.rows, grid.height) }
    }

    /// The metres from it to `point`.
    pub fn gap(&self, grid: &Grid, point: Vec2) -> f64 {
        let [low, high] =
            [[self.columns.start, self.rows.start], [self.columns.end, self.rows.end]]
                .map(|cell| Vec2::from(cell.map(|index| index as f64 * grid.resolution)));
        (point.sup(&low).inf(&high) - point).norm()
    }

    pub fn holds(&self, x: usize, y: usize) -> bool {
        self.columns.contains(&x) && self.rows.contains(&y)
    }

    pub fn area(&self) -> usize {
        self.columns.len() * self.rows.len()
    }
}

impl Grid {
    pub(crate) fn id(&self) -> GridId {
        GridId(Arc::downgrade(&self.cells))
    }

    pub(crate) fn is(&self, id: &GridId) -> bool {
        std::ptr::eq(Arc::as_ptr(&self.cells), id.0.as_ptr())
    }

    /// Squares that hold every cell in which it differs from `other`, which it must align with.
    pub(crate) fn differences(&self, other: &Self) -> Vec<Patch> {
        let (mut patches, mut differs) = (Vec::new(), vec![false; self.width.div_ceil(SIDE)]);
        for bottom in (0..self.height).step_by(SIDE) {
            let rows = bottom..self.height.min(bottom + SIDE);
            let may_differ = |&y: &usize| !self.cells.shares_row(&other.cells, y);
            for y in rows.clone().filter(may_differ).filter(|&y| self.row(y) != other.row(y)) {
                let pairs = self.row(y).chunks(SIDE).zip(other.row(y).chunks(SIDE));
                differs.iter_mut().zip(pairs).for_each(|(own, (a, b))| *own = *own || a != b);
            }
            for (index, own) in differs.iter_mut().enumerate().filter(|(_, own)| **own) {
                let columns = index * SIDE..self.width.min((index + 1) * SIDE);
                patches.push(Patch { columns, rows: rows.clone() });
                *own = false;
            }
        }
        patches
    }

    /// The cells of `patch`, row by row.
    pub(crate) fn rows_of(&self, patch: &Patch) -> impl Iterator<Item = &[i8]> {
        let columns = patch.columns.clone();
        patch.rows.clone().map(move |y| &self.row(y)[columns.clone()])
    }

    /// The cells of a square of up to eight to a `side`. Those beyond it or the grid are occupied.
    #[inline(always)]
    pub(crate) fn square(&self, [left, bottom]: [usize; 2], side: usize) -> [[i8; 8]; 8] {
        const OCCUPIED: u64 = u64::from_le_bytes([100; 8]);
        let mut square = [OCCUPIED; 8];
        if left < self.width && bottom < self.height {
            let within = u64::MAX >> (64 - 8 * side.min(self.width - left));
            for (y, row) in square.iter_mut().enumerate().take(side.min(self.height - bottom)) {
                let rest = &self.cells[(bottom + y) * self.width + left..];
                let cells = rest.first_chunk::<8>().copied().unwrap_or_else(|| {
                    std::array::from_fn(|x| rest.get(x).copied().unwrap_or_default())
                });
                *row =
                    u64::from_le_bytes(cells.map(|cell| cell as u8)) & within | OCCUPIED & !within;
            }
        }
        square.map(|row| row.to_le_bytes().map(|cell| cell as i8))
    }

    /// A grid of other `cells` that covers `patch`.
    pub(crate) fn part(&self, patch: &Patch, cells: Vec<i8>) -> Self {
        let corner = Vec2::new(patch.columns.start as f64, patch.rows.start as f64);
        let [x, y] = self.to_map(corner * self.resolution);
        let (width, height, origin) =
            (patch.columns.len(), patch.rows.len(), [x, y, self.origin[2]]);
        Self { width, height, origin, cells: Arc::new(Cells::new(cells)), ..*self }
    }
}
