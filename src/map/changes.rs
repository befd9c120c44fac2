//! Which differences between two grids could change a route.
//!
//! From scan to scan, the edges of obstacles flicker by a cell or two, and their inflation with them.
//! So a cell has really changed only if no cell near it had its new value, or has its old one. Flicker
//! matters only where it opens a gap.

use super::grid::{Blocking, Grid, Patch};
use super::space::{FreeSpace, Runs, SLACK};

/// The metres by which an edge may flicker.
const FLICKER: f64 = 0.1;

pub struct Comparison<'a> {
    pub old: &'a Grid,
    pub new: &'a Grid,
    blocking: Blocking,
    /// For each value as a byte, its place in the order of what a cell costs.
    ranks: [u8; 256],
}

/// What holds the cells that have changed in each way.
#[derive(Default)]
pub struct Change {
    pub dearer: Option<Patch>,
    pub cheaper: Option<Patch>,
    /// Those that flicker has left free.
    pub unblocked: Option<Patch>,
}

impl<'a> Comparison<'a> {
    /// `rate` is what a metre counts for over a free cell of some value.
    pub fn new([old, new]: [&'a Grid; 2], blocking: Blocking, rate: impl Fn(i8) -> f64) -> Self {
        let rates: [f64; 102] = std::array::from_fn(|index| rate(index as i8 - 1));
        let rank = |byte: usize| match byte as i8 {
            value if blocking.blocks(value) => u8::MAX,
            value => {
                let own = rates[(value + 1) as usize];
                // From 0 on they rise, and that of an unknown cell goes among them.
                rates[1..].partition_point(|&other| other < own) as u8
            }
        };
        Self { old, new, blocking, ranks: std::array::from_fn(rank) }
    }

    fn rank(&self, value: i8) -> u8 {
        self.ranks[usize::from(value as u8)]
    }

    pub fn within(&self, patch: &Patch) -> Change {
        let reach = ((FLICKER / self.new.resolution()).round() as usize).max(1);
        let mut change = Change::default();
        let rows = patch.rows.clone().zip(self.old.rows_of(patch).zip(self.new.rows_of(patch)));
        for (y, (before, after)) in rows.filter(|(_, (before, after))| before != after) {
            for (x, (&before, &after)) in patch.columns.clone().zip(before.iter().zip(after)) {
                let (before, after) = (self.rank(before), self.rank(after));
                let known = if after > before { &change.dearer } else { &change.cheaper };
                let is_known =
                    before != u8::MAX && known.as_ref().is_some_and(|own| own.holds(x, y));
                if before == after || is_known {
                    continue;
                }
                let (other, most) =
                    if after > before { (self.old, after) } else { (self.new, before) };
                let around = Patch::cell(x, y).grown(reach, other);
                let is_flicker =
                    other.rows_of(&around).any(|row| row.iter().any(|&own| self.rank(own) >= most));
                let kind = match is_flicker {
                    false if after > before => &mut change.dearer,
                    false => &mut change.cheaper,
                    true if before == u8::MAX => &mut change.unblocked,
                    true => continue,
                };
                *kind = Some(Patch::cell(x, y).with(kind.take()));
            }
        }
        change
    }

    /// Whether a cell of `patch` is no longer blocked.
    pub fn frees_a_cell(&self, patch: &Patch) -> bool {
        let mut cells = self.old.rows_of(patch).flatten().zip(self.new.rows_of(patch).flatten());
        cells.any(|(&before, &after)| self.blocking.blocks(before) && !self.blocking.blocks(after))
    }

    /// Whether the cells of `patch` that are no longer blocked open a way for a disc of `radius`.
    pub fn opens_a_gap(&self, patch: &Patch, radius: f64) -> bool {
        // There is room at the rim for the disc to stand on either side of any gap.
        let rim = radius + 2.0 * SLACK;
        let patch = patch.grown((3.0 * rim / self.new.resolution()).ceil() as usize, self.new);
        let shape = |latest: &Grid| {
            let mut cells = Vec::with_capacity(patch.area());
            for (before, after) in self.old.rows_of(&patch).zip(latest.rows_of(&patch)) {
                let freer =
                    |(&before, &after)| if self.blocking.blocks(before) { after } else { before };
                cells.extend(before.iter().zip(after).map(freer));
            }
            let part = self.old.part(&patch, cells);
            let runs = Runs::new(&part, self.blocking).ok()?;
            Some(FreeSpace::new(runs, radius, SLACK, None).ok()?.topology(part.extent(), rim))
        };
        // A gap joins two regions, or makes a hole of what it cuts off.
        shape(self.old).zip(shape(self.new)).is_none_or(|(before, after)| {
            after.regions < before.regions || after.holes > before.holes
        })
    }
}
