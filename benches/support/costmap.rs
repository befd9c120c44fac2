//! The ways in which a robot's map changes between two plans, and the costs that Nav2 would give it.

use fastrand::Rng;
use hstar::{Grid, Point};
use nalgebra::Point2;

use super::support::cells_to_map;

/// Nav2's stock inflation, in metres and per metre.
const INFLATION: f64 = 0.7;
const DECAY: f64 = 3.0;

fn cell_at(grid: &Grid, point: Point) -> [i64; 2] {
    let cell = cells_to_map(grid).inverse_transform_point(&point.into());
    [cell.x as i64, cell.y as i64]
}

/// The numbers of the cells within `reach` cells of `centre` along both axes, and their offsets.
fn around(
    grid: &Grid,
    [x, y]: [i64; 2],
    reach: i64,
) -> impl Iterator<Item = (usize, [i64; 2])> + use<> {
    let (width, height) = (grid.width() as i64, grid.height() as i64);
    let rows = (y - reach).max(0)..height.min(y + reach + 1);
    rows.flat_map(move |row| {
        let columns = (x - reach).max(0)..width.min(x + reach + 1);
        columns.map(move |column| ((row * width + column) as usize, [column - x, row - y]))
    })
}

fn is_wall(value: i8) -> bool {
    !(0..100).contains(&value)
}

fn with_cells(grid: &Grid, cells: Vec<i8>) -> Grid {
    Grid::new(grid.width(), grid.height(), grid.resolution(), grid.origin(), cells).unwrap()
}

/// With a box of 0.5 m at `centre`.
pub fn with_box(grid: &Grid, centre: Point) -> Grid {
    let mut cells = grid.cells().to_vec();
    let reach = (0.25 / grid.resolution()) as i64;
    around(grid, cell_at(grid, centre), reach).for_each(|(cell, _)| cells[cell] = 100);
    with_cells(grid, cells)
}

/// With one in three of the free cells blocked that touch a wall within 3 m of `robot`.
pub fn with_flicker(grid: &Grid, robot: Point, rng: &mut Rng) -> Grid {
    let (mut cells, [x, y]) = (grid.cells().to_vec(), cell_at(grid, robot));
    let reach = (3.0 / grid.resolution()) as i64;
    for (cell, [right, up]) in around(grid, [x, y], reach) {
        let is_by_wall =
            around(grid, [x + right, y + up], 1).any(|(other, _)| is_wall(grid.cells()[other]));
        if !is_wall(cells[cell])
            && right * right + up * up <= reach * reach
            && is_by_wall
            && rng.u8(..3) == 0
        {
            cells[cell] = 100;
        }
    }
    with_cells(grid, cells)
}

/// The square of `side` metres round `centre`, as far as the map reaches.
pub fn window(grid: &Grid, centre: Point, side: f64) -> Grid {
    let (middle, reach) = (cell_at(grid, centre), (side / 2.0 / grid.resolution()) as i64);
    let (cells, offsets): (Vec<i8>, Vec<[i64; 2]>) =
        around(grid, middle, reach).map(|(cell, offset)| (grid.cells()[cell], offset)).unzip();
    let width = offsets.iter().take_while(|[_, up]| *up == offsets[0][1]).count();
    let [x, y] = [0, 1].map(|axis| (middle[axis] + offsets[0][axis]) as f64);
    let corner = cells_to_map(grid) * Point2::new(x, y);
    let origin = [corner.x, corner.y, grid.origin()[2]];
    Grid::new(width, cells.len() / width, grid.resolution(), origin, cells).unwrap()
}

/// With the free cells given the costs of Nav2's inflation for a robot of `radius`.
pub fn inflated(grid: &Grid, radius: f64) -> Grid {
    let (old, width, mut cells) = (grid.cells(), grid.width(), grid.cells().to_vec());
    let reach = (INFLATION / grid.resolution()) as i64;
    let cost = |[right, up]: [i64; 2]| match (right as f64).hypot(up as f64) * grid.resolution() {
        gap if gap <= radius => 99,
        gap if gap <= INFLATION => (98.0 * (DECAY * (radius - gap)).exp()) as i8,
        _ => 0,
    };
    let costs: Vec<i8> =
        (0..=reach).flat_map(|up| (0..=reach).map(move |right| [right, up])).map(cost).collect();
    let is_rim = |&cell: &usize| {
        let beside = [cell.wrapping_sub(1), cell + 1, cell.wrapping_sub(width), cell + width];
        old[cell] != 0 && beside.iter().any(|&other| old.get(other) == Some(&0))
    };
    for rim in (0..old.len()).filter(is_rim) {
        for (cell, [right, up]) in around(grid, [(rim % width) as i64, (rim / width) as i64], reach)
        {
            if old[cell] == 0 {
                cells[cell] =
                    cells[cell].max(costs[(up.abs() * (reach + 1) + right.abs()) as usize]);
            }
        }
    }
    with_cells(grid, cells)
}
