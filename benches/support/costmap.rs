//! A map with the costs that Nav2 would give it, and the ways in which it changes between two plans.

use fastrand::Rng;
use hstar::{Grid, Point};
use nalgebra::{Point2, Similarity2};

use super::support::cells_to_map;

/// Nav2's stock inflation: the inscribed radius and the whole in metres, and the decay per metre.
const INSCRIBED_RADIUS: f64 = 0.22;
const INFLATION: f64 = 0.7;
const DECAY: f64 = 3.0;

pub const INSCRIBED: u8 = 253;
pub const LETHAL: u8 = 254;
const UNKNOWN: u8 = 255;

#[derive(Clone)]
pub struct Costmap {
    pub width: usize,
    pub costs: Vec<u8>,
    pub cells_to_map: Similarity2<f64>,
    /// The cost that an obstacle gives a cell, by the square of their distance in cells.
    inflation: Vec<u8>,
}

impl Costmap {
    pub fn new(map: &Grid, is_inflated: bool) -> Self {
        let gaps = (0..).map(|square| f64::from(square).sqrt() * map.resolution());
        let cost = |gap: f64| match gap {
            0.0 => LETHAL,
            ..=INSCRIBED_RADIUS => INSCRIBED,
            _ => (252.0 * (DECAY * (INSCRIBED_RADIUS - gap)).exp()) as u8,
        };
        let radius = if is_inflated { INFLATION } else { 0.0 };
        let inflation = gaps.take_while(|&gap| gap <= radius).map(cost).collect();
        let cost = |&value: &i8| if value < 0 { UNKNOWN } else { LETHAL * u8::from(value >= 65) };
        let (width, costs) = (map.width(), map.cells().iter().map(cost).collect());
        let mut own = Self { width, costs, cells_to_map: cells_to_map(map), inflation };
        let is_rim = |&cell: &usize| {
            own.costs[cell] == LETHAL && own.around(cell, 1).any(|(at, _)| own.costs[at] != LETHAL)
        };
        let rim: Vec<usize> = (0..own.costs.len()).filter(is_rim).collect();
        rim.into_iter().for_each(|cell| own.mark(cell));
        own
    }

    pub fn grid(&self) -> Grid {
        let (place, height) = (&self.cells_to_map.isometry, self.costs.len() / self.width);
        let origin = [place.translation.x, place.translation.y, place.rotation.angle()];
        Grid::from_costmap(self.width, height, self.cells_to_map.scaling(), origin, &self.costs)
            .unwrap()
    }

    /// With a box of 0.5 m at `centre`.
    pub fn with_box(&self, centre: Point) -> Self {
        self.with(self.within(0.25, centre).map(|(cell, _)| cell))
    }

    /// With one in three of the cells marked that touch a wall within 3 m of `robot`.
    pub fn with_scan(&self, robot: Point, rng: &mut Rng) -> Self {
        let reach = (3.0 / self.cells_to_map.scaling()).powi(2) as usize;
        let is_by_wall = |cell| self.around(cell, 1).any(|(at, _)| self.costs[at] == LETHAL);
        let near =
            self.within(3.0, robot).filter(|&(cell, square)| square <= reach && is_by_wall(cell));
        self.with(near.map(|(cell, _)| cell).filter(|_| rng.u8(..3) == 0))
    }

    /// The square of `side` metres round `centre`, as far as the map reaches.
    pub fn window(&self, centre: Point, side: f64) -> Self {
        let cells: Vec<usize> = self.within(side / 2.0, centre).map(|(cell, _)| cell).collect();
        let [x, y] = [cells[0] % self.width, cells[0] / self.width];
        let mut cells_to_map = self.cells_to_map;
        cells_to_map.isometry.translation = (cells_to_map * Point2::new(x as f64, y as f64)).into();
        Self {
            width: cells[cells.len() - 1] % self.width + 1 - x,
            costs: cells.iter().map(|&cell| self.costs[cell]).collect(),
            cells_to_map,
            inflation: self.inflation.clone(),
        }
    }

    fn with(&self, obstacles: impl Iterator<Item = usize>) -> Self {
        let mut changed = self.clone();
        obstacles.for_each(|cell| changed.mark(cell));
        changed
    }

    fn mark(&mut self, obstacle: usize) {
        for (cell, square) in self.around(obstacle, (self.inflation.len() - 1).isqrt()) {
            let (old, new) = (self.costs[cell], self.inflation.get(square).copied().unwrap_or(0));
            self.costs[cell] = if old == UNKNOWN && new >= INSCRIBED { new } else { old.max(new) };
        }
    }

    fn within(&self, metres: f64, point: Point) -> impl Iterator<Item = (usize, usize)> + use<> {
        let cell = self.cells_to_map.inverse_transform_point(&point.into());
        let reach = (metres / self.cells_to_map.scaling()) as usize;
        self.around(cell.y as usize * self.width + cell.x as usize, reach)
    }

    /// The cells within `reach` of `cell` along both axes, and the squares of their distances.
    fn around(&self, cell: usize, reach: usize) -> impl Iterator<Item = (usize, usize)> + use<> {
        let (width, height) = (self.width, self.costs.len() / self.width);
        let span = move |at: usize, end: usize| at.saturating_sub(reach)..end.min(at + reach + 1);
        let (x, y) = (cell % width, cell / width);
        span(y, height).flat_map(move |row| {
            span(x, width).map(move |column| {
                (row * width + column, column.abs_diff(x).pow(2) + row.abs_diff(y).pow(2))
            })
        })
    }
}
