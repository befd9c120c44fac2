//! What a metre counts for over each cell: 1 + `cost_weight` × value / 100.
//!
//! `narrow_weight` is for inflated costmaps. At `cost_weight` 2 alone, a slot barely wider than the
//! robot is often the true optimum, because it is short. The next scan then closes it, and the
//! robot has to turn round. Only cells close to an obstacle are above 50, so a steep rate there
//! prices such slots out and leaves wider ways as they were.

use super::Grid;
use crate::settings::Settings;
use crate::support::geometry::Vec2;

/// The value above which `narrow_weight` counts.
const NARROW: f64 = 50.0;

/// A cell's side in fixed-point numbers, which are quicker to split into a cell and a share than floats.
const WHOLE: f64 = (1_u64 << 32) as f64;

#[derive(Clone, Copy)]
pub struct Rates<'a> {
    grid: &'a Grid,
    /// The extra rate for each unit of a cell's value, and for each above [`NARROW`].
    per_unit: f64,
    per_narrow_unit: f64,
    /// The value whose rate is that of an unknown cell.
    unknown: f64,
    cells_per_metre: f64,
}

impl<'a> Rates<'a> {
    pub fn new(grid: &'a Grid, settings: &Settings) -> Self {
        let (per_unit, per_narrow_unit) =
            (settings.cost_weight / 100.0, settings.narrow_weight / NARROW);
        let extra = if settings.allow_unknown { settings.unknown_weight } else { 0.0 };
        let if_narrow = (extra + per_narrow_unit * NARROW) / (per_unit + per_narrow_unit);
        Self {
            grid,
            per_unit,
            per_narrow_unit,
            unknown: if per_unit == 0.0 { 0.0 } else { (extra / per_unit).min(if_narrow) },
            cells_per_metre: grid.resolution.recip(),
        }
    }

    pub fn flat(grid: &'a Grid) -> Self {
        Self { per_unit: 0.0, ..Self::new(grid, &Settings::default()) }
    }

    /// Whether every metre counts as one, as it does with a `cost_weight` of 0.
    pub fn are_flat(&self) -> bool {
        self.per_unit == 0.0
    }

    #[inline(always)]
    fn value(&self, column: i32, row: i32) -> f64 {
        let Grid { width, height, cells, .. } = self.grid;
        let column = column.clamp(0, *width as i32 - 1) as usize;
        let row = row.clamp(0, *height as i32 - 1) as usize;
        self.value_of(cells[row * width + column])
    }

    #[inline(always)]
    fn value_of(&self, cell: i8) -> f64 {
        if cell < 0 { self.unknown } else { f64::from(cell) }
    }

    #[inline(always)]
    fn rate(&self, value: f64) -> f64 {
        1.0 + self.per_unit * value + self.per_narrow_unit * (value - NARROW).max(0.0)
    }

    /// The rate of a free cell of some value.
    pub fn of(&self, cell: i8) -> f64 {
        if self.are_flat() { 1.0 } else { self.rate(self.value_of(cell)) }
    }

    /// The rate of the cell at `point`.
    #[inline(always)]
    pub fn at(&self, point: Vec2) -> f64 {
        let cell = point * self.cells_per_metre;
        if self.are_flat() { 1.0 } else { self.rate(self.value(cell.x as i32, cell.y as i32)) }
    }

    /// The weighted length of `line`, exactly.
    pub fn weigh(&self, line: &[Vec2]) -> f64 {
        let weigh = |a: Vec2, b: Vec2| {
            (b - a).norm() * if self.are_flat() { 1.0 } else { self.mean_rate(a, b) }
        };
        line.windows(2).map(|pair| weigh(pair[0], pair[1])).sum()
    }

    /// The rates of the cells from `a` to `b`, each by its share of the way.
    fn mean_rate(&self, a: Vec2, b: Vec2) -> f64 {
        let (from, span) = (a * self.cells_per_metre, (b - a) * self.cells_per_metre);
        let mut cell = [from.x as i32, from.y as i32];
        let leaves = |axis: usize, cell: i32| match span[axis] {
            0.0 => f64::INFINITY,
            step => (f64::from(cell + i32::from(step > 0.0)) - from[axis]) / step,
        };
        let mut exits = [leaves(0, cell[0]), leaves(1, cell[1])];
        let (mut done, mut sum) = (0.0, 0.0);
        while done < 1.0 {
            let axis = usize::from(exits[1] < exits[0]);
            let until = exits[axis].min(1.0);
            sum += (until - done) * self.rate(self.value(cell[0], cell[1]));
            done = until;
            cell[axis] += span[axis].signum() as i32;
            exits[axis] = leaves(axis, cell[axis]);
        }
        sum
    }

    /// The weighted length from `a` to `b`, from samples about `spacing` apart that blend the cells
    /// round them. Unlike the exact one it changes smoothly as a line shifts, which shaping needs.
    pub fn weigh_smoothly(&self, a: Vec2, b: Vec2, spacing: f64) -> f64 {
        let length = (b - a).norm();
        if self.are_flat() {
            return length;
        }
        let count = (length / spacing) as u32 + 1;
        let share = f64::from(count).recip();
        let step = (b - a) * (self.cells_per_metre * share);
        // Offset so that whole numbers are the cells' middles, and none is negative.
        let first = (a * self.cells_per_metre + step / 2.0).add_scalar(0.5);
        let [mut at, step] =
            [first, step].map(|own| [own.x, own.y].map(|cells| (cells * WHOLE) as i64));
        let mut sum = 0.0;
        for _ in 0..count {
            sum += self.blend(at);
            at = [0, 1].map(|axis| at[axis].wrapping_add(step[axis]));
        }
        length * sum * share
    }

    /// The rate of the blend of the four cells that meet at the corner before a place, whose low half is
    /// its share of a cell.
    #[inline(always)]
    fn blend(&self, at: [i64; 2]) -> f64 {
        let (Grid { width, height, cells, .. }, [right, top]) =
            (self.grid, at.map(|own| (own >> 32) as i32));
        let is_inner = ((right - 1) as usize) < width - 1 && ((top - 1) as usize) < height - 1;
        let [a, b, c, d] = if is_inner {
            let first = (top - 1) as usize * width + (right - 1) as usize;
            let four =
                [cells[first], cells[first + 1], cells[first + width], cells[first + width + 1]];
            match four.into_iter().fold(0, |bits, cell| bits | cell) {
                0 => return 1.0,
                1.. => four.map(f64::from),
                _ => four.map(|cell| self.value_of(cell)),
            }
        } else {
            [[1, 1], [0, 1], [1, 0], [0, 0]].map(|[x, y]| self.value(right - x, top - y))
        };
        let mix = |from: f64, to: f64, share: f64| from + (to - from) * share;
        let [across, up] = at.map(|own| f64::from(own as u32) / WHOLE);
        self.rate(mix(mix(a, b, across), mix(c, d, across), up))
    }
}
