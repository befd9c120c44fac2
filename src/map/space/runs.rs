//! The grid as runs of free cells, so that later work follows the outlines and not the area.

use crate::map::grid::{Blocking, Grid};
use crate::support::cores::Cores;
use crate::support::error::Result;
use crate::support::geometry::Vec2;
use crate::support::limits;
use crate::support::rows::Rows;
use crate::support::simd;

/// Columns `start..end` of one row are free.
#[derive(Clone, Copy, PartialEq)]
struct Run {
    start: u32,
    end: u32,
}

/// A closed stretch of x, in metres.
pub type Interval = [f64; 2];

#[derive(Clone, PartialEq)]
pub struct Runs {
    rows: Rows<Run>,
    resolution: f64,
}

/// Where two sets of runs differ.
pub struct Changes {
    /// For each row that differs, from the bottom up, its heights and the stretch of x that does.
    rows: Vec<[Interval; 2]>,
    /// The same for all rows together.
    hull: [Interval; 2],
}

fn overlap(a: Interval, b: Interval) -> bool {
    a[0] <= b[1] && b[0] <= a[1]
}

fn hull(intervals: impl Iterator<Item = Interval>) -> Interval {
    intervals.fold([f64::INFINITY, f64::NEG_INFINITY], |a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

impl Changes {
    pub fn touch_heights(&self, heights: Interval) -> bool {
        self.touch(heights, self.hull[1])
    }

    /// Whether any is within `reach` of `point` along both axes.
    pub fn are_near(&self, point: Vec2, reach: f64) -> bool {
        self.touch([point.y - reach, point.y + reach], [point.x - reach, point.x + reach])
    }

    #[inline]
    fn touch(&self, heights: Interval, stretch: Interval) -> bool {
        overlap(self.hull[0], heights) && overlap(self.hull[1], stretch) && {
            let first = self.rows.partition_point(|[[_, top], _]| *top < heights[0]);
            let mut rows = self.rows[first..].iter().take_while(|row| overlap(row[0], heights));
            rows.any(|row| overlap(row[1], stretch))
        }
    }
}

impl Runs {
    pub fn new(grid: &Grid, blocking: Blocking) -> Result<Self> {
        let cores = Cores::for_job(grid.cells().len(), 8_000_000);
        let rows =
            Rows::in_parallel(grid.height(), &limits::STRETCHES, cores, |(): &mut (), y, runs| {
                simd::dispatch(
                    #[inline(always)]
                    || encode(grid.row(y), blocking, runs),
                );
            })?;
        Ok(Self { rows, resolution: grid.resolution() })
    }

    /// `other` must be of a grid with the same layout.
    pub fn changes_from(&self, other: &Self) -> Changes {
        let changed = (0..self.rows.len()).filter(|&row| self.rows.row(row) != other.rows.row(row));
        let place = |row: usize| {
            let columns = differing_columns(self.rows.row(row), other.rows.row(row));
            [[row as u32, row as u32 + 1], columns]
                .map(|cells| cells.map(|cell| f64::from(cell) * self.resolution))
        };
        let rows: Vec<_> = changed.map(place).collect();
        Changes { hull: [0, 1].map(|axis| hull(rows.iter().map(|row| row[axis]))), rows }
    }

    pub fn height(&self) -> f64 {
        self.rows.len() as f64 * self.resolution
    }

    /// Leaves in `clear` the stretches of the line at height `y` where a disc of `radius` fits.
    pub fn clear_along(&self, y: f64, radius: f64, [clear, spare]: &mut [Vec<Interval>; 2]) {
        clear.clear();
        if y < radius || y + radius > self.height() {
            return;
        }
        let own = (y / self.resolution) as usize;
        clear.extend(self.shrunk(own, radius));
        for direction in [1, -1] {
            let mut row = own;
            while let Some(next) = self.next_row(row, direction).filter(|_| !clear.is_empty()) {
                let gap = (self.near_edge(next as isize, direction) - y).abs();
                if gap >= radius {
                    break;
                }
                // A row like the nearer one before it blocks nothing more.
                if self.rows.row(next) != self.rows.row(row) {
                    intersect(
                        clear,
                        self.shrunk(next, (radius * radius - gap * gap).sqrt()),
                        spare,
                    );
                    std::mem::swap(clear, spare);
                }
                row = next;
            }
        }
    }

    /// How far a disc of `radius` at `from` can move up (`direction` 1) or down (-1), at most `limit`.
    pub fn travel(&self, from: Vec2, direction: isize, radius: f64, limit: f64) -> f64 {
        let mut travel = limit;
        let mut row = (from.y / self.resolution) as isize;
        loop {
            row += direction;
            let gap = (self.near_edge(row, direction) - from.y).abs();
            if gap - radius >= travel {
                return travel;
            }
            let side = self.side_clearance(row, from.x);
            if side < radius {
                travel = travel.min(gap - (radius * radius - side * side).sqrt());
            }
        }
    }

    fn next_row(&self, row: usize, direction: isize) -> Option<usize> {
        row.checked_add_signed(direction).filter(|&next| next < self.rows.len())
    }

    /// The height of the edge of `row` that is met first when moving in `direction`.
    fn near_edge(&self, row: isize, direction: isize) -> f64 {
        (row + isize::from(direction < 0)) as f64 * self.resolution
    }

    /// The distance along `row` from `x` to the nearest blocked cell.
    fn side_clearance(&self, row: isize, x: f64) -> f64 {
        if !(0..self.rows.len() as isize).contains(&row) {
            return 0.0;
        }
        let (runs, column) = (self.rows.row(row as usize), (x / self.resolution) as u32);
        runs.get(runs.partition_point(|run| run.end <= column)).map_or(0.0, |run| {
            let [left, right] = self.metres(run);
            (x - left).min(right - x).max(0.0)
        })
    }

    fn metres(&self, run: &Run) -> Interval {
        [run.start, run.end].map(|column| f64::from(column) * self.resolution)
    }

    fn shrunk(&self, row: usize, by: f64) -> impl Iterator<Item = Interval> {
        let runs = self.rows.row(row).iter().map(|run| self.metres(run));
        runs.map(move |[left, right]| [left + by, right - by]).filter(|[left, right]| left <= right)
    }
}

/// The first and the last of the places at which a run begins or ends in only one of two rows.
fn differing_columns(a: &[Run], b: &[Run]) -> [u32; 2] {
    let bounds = |row: &[Run]| row.iter().flat_map(|run| [run.start, run.end]).collect::<Vec<_>>();
    let (a, b) = (bounds(a), bounds(b));
    let same_first = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[same_first..], &b[same_first..]);
    let same_last = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
    let rest = a[..a.len() - same_last].iter().chain(&b[..b.len() - same_last]);
    rest.fold([u32::MAX, 0], |[first, last], &column| [first.min(column), last.max(column)])
}

fn intersect(first: &[Interval], second: impl Iterator<Item = Interval>, both: &mut Vec<Interval>) {
    both.clear();
    let mut rest = first;
    for [left, right] in second {
        while let Some((&[from, to], later)) = rest.split_first().filter(|(a, _)| a[0] <= right) {
            if to >= left {
                both.push([from.max(left), to.min(right)]);
            }
            if to > right {
                break;
            }
            rest = later;
        }
    }
}

/// Packs 64 cells to a word and reads the runs off the bits that differ from their neighbours.
#[inline(always)]
fn encode(cells: &[i8], blocking: Blocking, runs: &mut Vec<Run>) {
    let (whole, rest) = cells.as_chunks::<64>();
    let mut last = [i8::MAX; 64];
    last[..rest.len()].copy_from_slice(rest);

    let mut open: Option<u32> = None;
    for (index, chunk) in whole.iter().chain([&last]).enumerate() {
        let is_change = |&cell: &i8| blocking.blocks(cell) == open.is_some();
        if !chunk.iter().fold(false, |any, cell| any | is_change(cell)) {
            continue;
        }
        let free = free_bits(chunk, blocking);
        let mut changes = free ^ (free << 1 | u64::from(open.is_some()));
        while changes != 0 {
            let column = 64 * index as u32 + changes.trailing_zeros();
            match open.take() {
                Some(start) => runs.push(Run { start, end: column }),
                None => open = Some(column),
            }
            changes &= changes - 1;
        }
    }
}

#[inline(always)]
fn free_bits(cells: &[i8; 64], blocking: Blocking) -> u64 {
    let mut free = [0u8; 64];
    for (free, &cell) in free.iter_mut().zip(cells) {
        *free = u8::from(!blocking.blocks(cell));
    }
    let mut bits = 0;
    for (index, bytes) in free.as_chunks::<8>().0.iter().enumerate() {
        // The product gathers the low bit of each of the eight bytes in the top byte.
        bits |=
            (u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56) << (8 * index);
    }
    bits
}
