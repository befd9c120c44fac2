//! Slow, plain geometry on a grid that shares nothing with the planner.

use std::f64::consts::TAU;

use hstar::{Grid, Point};
use nalgebra::{Point2, Similarity2, Vector2};

fn cells_to_map(grid: &Grid) -> Similarity2<f64> {
    let [x, y, yaw] = grid.origin();
    Similarity2::new(Vector2::new(x, y), yaw, grid.resolution())
}

/// The map point at a position counted in cells.
pub fn at_cell(grid: &Grid, x: f64, y: f64) -> Point {
    (cells_to_map(grid) * Point2::new(x, y)).into()
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

pub fn length(points: &[Point]) -> f64 {
    points.windows(2).map(|pair| distance(pair[0], pair[1])).sum()
}

/// The largest change of heading at one point, in degrees.
pub fn sharpest_turn(points: &[Point]) -> f64 {
    let steps: Vec<_> =
        points.windows(2).map(|pair| Vector2::from(pair[1]) - Vector2::from(pair[0])).collect();
    steps.windows(2).map(|pair| pair[0].angle(&pair[1]).to_degrees()).fold(0.0, f64::max)
}

/// The least radius of the circles through three of the line's points that are about 0.2 m apart.
pub fn tightest_turn(points: &[Point]) -> f64 {
    let next = |from: usize| (from..points.len()).find(|&to| length(&points[from..=to]) >= 0.2);
    let radius = |first: usize| {
        let second = next(first)?;
        let [a, b, c] = [first, second, next(second)?].map(|at| Vector2::from(points[at]));
        let run = length(&points[first..=next(second)?]) / 2.0;
        Some(run / (b - a).angle(&(c - b)))
    };
    (0..points.len()).filter_map(radius).fold(f64::INFINITY, f64::min)
}

/// The least distance from the line, sampled every centimetre, to a blocked cell or the map's
/// edge; or `most`, if that is less.
pub fn clearance(grid: &Grid, line: &[Point], most: f64) -> f64 {
    let (to_map, reach) = (cells_to_map(grid), (most / grid.resolution()).ceil() as i64 + 1);
    let is_free = |x: i64, y: i64| {
        let is_inside =
            (0..grid.width() as i64).contains(&x) && (0..grid.height() as i64).contains(&y);
        is_inside && (0..99).contains(&grid.cells()[y as usize * grid.width() + x as usize])
    };
    let mut least = most / grid.resolution();
    for pair in line.windows(2) {
        let [a, b] = [pair[0], pair[1]].map(|point| to_map.inverse_transform_point(&point.into()));
        let steps = (distance(pair[0], pair[1]) / 0.01).ceil().max(1.0);
        for at in (0..=steps as usize).map(|step| a.lerp(&b, step as f64 / steps)) {
            for y in at.y as i64 - reach..=at.y as i64 + reach {
                for x in (at.x as i64 - reach..=at.x as i64 + reach).filter(|&x| !is_free(x, y)) {
                    let gap = |at: f64, cell: i64| ((at - cell as f64 - 0.5).abs() - 0.5).max(0.0);
                    least = least.min(gap(at.x, x).hypot(gap(at.y, y)));
                }
            }
        }
    }
    least * grid.resolution()
}

/// How often `first`, followed by `second` backwards, winds round `centre`.
pub fn winding(first: &[Point], second: &[Point], centre: Point) -> i32 {
    let ring = first.iter().chain(second.iter().rev()).chain(&first[..1]);
    let rays: Vec<_> = ring.map(|&point| Vector2::from(point) - Vector2::from(centre)).collect();
    let angle: f64 =
        rays.windows(2).map(|pair| pair[0].perp(&pair[1]).atan2(pair[0].dot(&pair[1]))).sum();
    (angle / TAU).round() as i32
}

/// Whether two lines that touch no blocked cell wind alike round all of them.
pub fn are_homologous(grid: &Grid, first: &[Point], second: &[Point]) -> bool {
    let (width, cells) = (grid.width(), grid.cells());
    // A blocked cell winds like a blocked neighbour, so one for each patch is enough.
    let is_first = |&cell: &usize| {
        cells[cell] != 0
            && cell % width > 0
            && cell >= width
            && cells[cell - 1] == 0
            && cells[cell - width] == 0
    };
    let centre =
        |cell: usize| at_cell(grid, (cell % width) as f64 + 0.5, (cell / width) as f64 + 0.5);
    (0..cells.len()).filter(is_first).all(|cell| winding(first, second, centre(cell)) == 0)
}

/// The length of `line` with each metre counted as 1 + `weight` × value / 100, from samples a
/// millimetre apart. `grid` is at the origin.
pub fn weighted_length(grid: &Grid, line: &[Point], weight: f64) -> f64 {
    let rate = |at: Vector2<f64>| {
        let [x, y] = [at.x, at.y].map(|metres| (metres / grid.resolution()) as usize);
        1.0 + weight * f64::from(grid.cells()[y * grid.width() + x].max(0)) / 100.0
    };
    let weigh = |pair: &[Point]| {
        let [a, b] = [pair[0], pair[1]].map(Vector2::from);
        let steps = (1000.0 * (b - a).norm()).ceil().max(1.0);
        let rates = (0..steps as usize).map(|step| rate(a.lerp(&b, (step as f64 + 0.5) / steps)));
        (b - a).norm() * rates.sum::<f64>() / steps
    };
    line.windows(2).map(weigh).sum()
}

/// The Fréchet distance, from Eiter and Mannila's table over points at most 5 cm apart.
pub fn frechet(first: &[Point], second: &[Point]) -> f64 {
    let sampled = |line: &[Point]| {
        let mut points = vec![Vector2::from(line[0])];
        for [a, b] in line.windows(2).map(|pair| [pair[0], pair[1]].map(Vector2::from)) {
            let steps = ((b - a).norm() / 0.05).ceil();
            points.extend((1..=steps as usize).map(|step| a.lerp(&b, step as f64 / steps)));
        }
        points
    };
    let second = sampled(second);
    let mut row = vec![f64::INFINITY; second.len()];
    for (i, a) in sampled(first).into_iter().enumerate() {
        let (mut diagonal, mut left) = (if i == 0 { 0.0 } else { f64::INFINITY }, f64::INFINITY);
        for (cell, b) in row.iter_mut().zip(&second) {
            left = (a - b).norm_squared().max(cell.min(diagonal).min(left));
            diagonal = std::mem::replace(cell, left);
        }
    }
    row[row.len() - 1].sqrt()
}
