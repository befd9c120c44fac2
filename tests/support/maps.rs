//! Generated maps, for the tests and the benchmarks.

use fastrand::Rng;
use hstar::{Grid, Point};

/// A grid at the origin whose cell (column, row) is blocked where `is_blocked` says so.
pub fn drawn(
    width: usize,
    height: usize,
    resolution: f64,
    mut is_blocked: impl FnMut(usize, usize) -> bool,
) -> Grid {
    let cells =
        (0..width * height).map(|cell| 100 * i8::from(is_blocked(cell % width, cell / width)));
    Grid::new(width, height, resolution, [0.0; 3], cells.collect()).unwrap()
}

/// `grid`, which is at the origin, with each free cell given the value that `cost` has at its middle.
pub fn with_costs(grid: &Grid, mut cost: impl FnMut(Point) -> i8) -> Grid {
    let middle = |cell: usize| {
        [cell % grid.width(), cell / grid.width()].map(|i| (i as f64 + 0.5) * grid.resolution())
    };
    let cells = grid.cells().iter().enumerate();
    let cells = cells.map(|(cell, &value)| if value == 0 { cost(middle(cell)) } else { value });
    Grid::new(grid.width(), grid.height(), grid.resolution(), [0.0; 3], cells.collect()).unwrap()
}

/// Square pillars of 0.3 m, at every odd metre of x and y, in cells of 0.05 m.
pub fn hall(columns: usize, rows: usize) -> Grid {
    let is_in_pillar = |cell: usize| (17..23).contains(&(cell % 40));
    drawn(40 * columns, 40 * rows, 0.05, |x, y| is_in_pillar(x) && is_in_pillar(y))
}

/// `count` boxes and discs of up to `size` cells, scattered over a square.
pub fn clutter(rng: &mut Rng, side: usize, resolution: f64, count: usize, size: usize) -> Grid {
    let mut blocked = vec![false; side * side];
    for _ in 0..count {
        let (left, bottom, is_round) = (rng.usize(..side), rng.usize(..side), rng.bool());
        let (width, height) = (rng.usize(1..=size), rng.usize(1..=size));
        let from_centre =
            |at: usize, span: usize| ((2 * at + 1) as f64 / span as f64 - 1.0).powi(2);
        for y in 0..height.min(side - bottom) {
            for x in 0..width.min(side - left) {
                blocked[(bottom + y) * side + left + x] |=
                    !is_round || from_centre(x, width) + from_centre(y, height) <= 1.0;
            }
        }
    }
    drawn(side, side, resolution, |x, y| blocked[y * side + x])
}
