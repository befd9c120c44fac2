//! The occupancy grid, and where it lies in the map's frame.

mod cells;
mod clearance;
mod costmap;
mod hull;
mod patches;
mod rates;

use std::sync::Arc;

use crate::settings::Settings;
use crate::support::error::{Error, Result};
use crate::support::geometry::{Point, Vec2};
use crate::support::limits;
use cells::Cells;
pub use hull::Corners;
pub use patches::{GridId, Patch};
pub use rates::Rates;

/// On a costmap, the value of a cell on which the robot's centre would touch an obstacle.
const INSCRIBED: i8 = 99;

/// An occupancy grid as ROS has it: row 0 at the bottom, 0 free, 100 occupied and -1 unknown.
///
/// Clones share their cells.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    width: usize,
    height: usize,
    resolution: f64,
    origin: [f64; 3],
    /// The direction of the rows, in the map's frame.
    x_axis: Vec2,
    cells: Arc<Cells>,
}

impl Grid {
    /// A grid of `cells`, row after row, each `resolution` metres square. `origin` is the x, y
    /// and yaw of the first cell's outer corner.
    pub fn new(
        width: usize,
        height: usize,
        resolution: f64,
        origin: [f64; 3],
        cells: Vec<i8>,
    ) -> Result<Self> {
        let empty = Self::layout([width, height], resolution, origin, cells.len())?;
        Ok(Self { cells: Arc::new(Cells::new(cells)), ..empty })
    }

    /// One with no cells yet, if some `count` of them would make a valid grid.
    fn layout(
        [width, height]: [usize; 2],
        resolution: f64,
        origin: [f64; 3],
        count: usize,
    ) -> Result<Self> {
        let invalid = |cause: String| Err(Error::InvalidMap(cause));
        if width == 0 || height == 0 {
            return invalid(format!("it is empty ({width} x {height} cells)"));
        }
        limits::CELLS.check(width.saturating_mul(height))?;
        if count != width * height {
            return invalid(format!("it has {count} values for {width} x {height} cells"));
        }
        if !(1e-4..f64::INFINITY).contains(&resolution) {
            return invalid(format!("the resolution must be 0.0001 m or more, not {resolution}"));
        }
        if !origin.iter().all(|value| value.abs() <= 1e9) {
            return invalid(format!("the origin {origin:?} must be finite and within 1e9 m"));
        }
        limits::MAP_SIDE.check((width.max(height) as f64 * resolution) as usize)?;
        let x_axis = Vec2::new(origin[2].cos(), origin[2].sin());
        Ok(Self { width, height, resolution, origin, x_axis, cells: Arc::default() })
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.height
    }

    /// The side of a cell, in metres.
    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    /// The x, y and yaw of the first cell's outer corner.
    pub fn origin(&self) -> [f64; 3] {
        self.origin
    }

    /// The four corners, in the map's frame.
    pub fn corners(&self) -> [Point; 4] {
        let extent = self.extent();
        [[0.0, 0.0], [extent.x, 0.0], [extent.x, extent.y], [0.0, extent.y]]
            .map(|corner| self.to_map(corner.into()))
    }

    /// The cells, row after row.
    pub fn cells(&self) -> &[i8] {
        &self.cells
    }

    /// Overwrites the rectangle of `size` (columns, rows) that begins at cell `corner`.
    /// On failure nothing changes.
    pub fn patch(&mut self, corner: [usize; 2], size: [usize; 2], cells: &[i8]) -> Result<()> {
        let ([x, y], [width, height]) = (corner, size);
        let update = format!("an update of {width} x {height} cells at ({x}, {y})");
        if x.saturating_add(width) > self.width || y.saturating_add(height) > self.height {
            return Err(Error::InvalidMap(format!("{update} reaches outside the map")));
        }
        if cells.len() != width * height {
            return Err(Error::InvalidMap(format!("{update} has {} values", cells.len())));
        }
        let rows = Arc::make_mut(&mut self.cells).chunks_mut(self.width).skip(y);
        for (row, values) in rows.zip(cells.chunks(width.max(1))) {
            row[x..x + width].copy_from_slice(values);
        }
        Ok(())
    }

    /// The same with at least some `metres` of unknown cells on every side.
    pub(crate) fn bordered(&self, metres: f64) -> Result<Self> {
        let border = (metres / self.resolution).ceil() as usize;
        let [width, height] = [self.width, self.height].map(|own| own + 2 * border);
        limits::CELLS.check(width.saturating_mul(height))?;
        let [x, y] = self.to_map(Vec2::repeat(-(border as f64) * self.resolution));
        let (origin, cells) = ([x, y, self.origin[2]], vec![-1; width * height]);
        let mut grid = Self::new(width, height, self.resolution, origin, cells)?;
        grid.patch([border; 2], [self.width, self.height], &self.cells).map(|()| grid)
    }

    /// Blocks the cells on a line.
    pub(crate) fn close(&mut self, [a, b]: [Vec2; 2]) {
        let count = (2.0 * (b - a).norm() / self.resolution).ceil().max(1.0);
        for done in 0..=count as u32 {
            let cell = self.cell_at(a.lerp(&b, f64::from(done) / count));
            Arc::make_mut(&mut self.cells)[cell] = 100;
        }
    }

    pub(crate) fn row(&self, y: usize) -> &[i8] {
        &self.cells[y * self.width..][..self.width]
    }

    /// The value of the cell at `point`, or of the nearest one if that is outside.
    pub(crate) fn value_at(&self, point: Vec2) -> i8 {
        self.cells[self.cell_at(point)]
    }

    fn cell_at(&self, point: Vec2) -> usize {
        let cell = |metres: f64, count: usize| ((metres / self.resolution) as usize).min(count - 1);
        cell(point.y, self.height) * self.width + cell(point.x, self.width)
    }

    pub(crate) fn extent(&self) -> Vec2 {
        Vec2::new(self.width as f64, self.height as f64) * self.resolution
    }

    pub(crate) fn contains(&self, point: Vec2) -> bool {
        let extent = self.extent();
        (0.0..=extent.x).contains(&point.x) && (0.0..=extent.y).contains(&point.y)
    }

    pub(crate) fn to_local(&self, [x, y]: Point) -> Vec2 {
        let offset = Vec2::new(x - self.origin[0], y - self.origin[1]);
        Vec2::new(self.x_axis.dot(&offset), self.x_axis.perp(&offset))
    }

    pub(crate) fn to_map(&self, point: Vec2) -> Point {
        let (cos, sin) = (self.x_axis.x, self.x_axis.y);
        [
            self.origin[0] + (cos * point.x - sin * point.y),
            self.origin[1] + (sin * point.x + cos * point.y),
        ]
    }

    /// Whether both grids cover the same ground with the same cell boundaries.
    pub(crate) fn aligns_with(&self, other: &Self) -> bool {
        let layout = |grid: &Self| (grid.width, grid.height, grid.resolution, grid.origin);
        layout(self) == layout(other)
    }
}

/// Which cell values block the robot.
#[derive(Clone, Copy, PartialEq)]
pub struct Blocking {
    least_free: i8,
    threshold: i8,
}

impl Blocking {
    pub fn new(settings: &Settings) -> Self {
        // Other negative values are costs above 127 that were cast to a signed byte.
        let least_free = if settings.allow_unknown { -1 } else { 0 };
        let rule = Self { least_free, threshold: settings.occupied_threshold.min(100) as i8 };
        // A footprint takes the place of a costmap's inflation by the robot's radius.
        if settings.footprint.corners().is_empty() { rule } else { rule.walls() }
    }

    pub fn allowing_unknown(self) -> Self {
        Self { least_free: -1, ..self }
    }

    /// The rule for walls. A costmap's inscribed cells are none: they only lie too near one.
    pub fn walls(self) -> Self {
        Self { threshold: self.threshold + i8::from(self.threshold == INSCRIBED), ..self }
    }

    #[inline(always)]
    pub fn blocks(self, cell: i8) -> bool {
        (cell < self.least_free) | (cell >= self.threshold)
    }
}
