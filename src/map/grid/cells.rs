//! A grid's cells, which serve a later grid.
//!
//! A robot makes a grid for each plan, and most of it is as it was. So each row of a costmap has a hash of
//! its costs. A new grid is written over one that has been let go of, only where their hashes differ, and
//! only such rows are compared later. Hashing is the one pass over a costmap. With 128 bits, a change is
//! far less likely to be missed than the memory is to fail.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;
use twox_hash::XxHash3_128;

use crate::support::cores::Cores;

/// A planner lets go of its grids at other times than it is given new ones, so this many are kept.
const SPARES: usize = 2;

/// Fewer cells are not worth keeping.
const LEAST: usize = 1 << 17;

/// More cells than this are hashed sooner by all cores.
const SHARED: usize = 1 << 20;

#[derive(Clone, Debug, Default)]
pub struct Cells {
    values: Vec<i8>,
    /// One for each row of a costmap that is as it was given. Any other grid has none.
    hashes: Vec<u128>,
}

type Spare = (Vec<i8>, Vec<u128>);

impl Cells {
    pub fn new(values: Vec<i8>) -> Self {
        Self { values, hashes: Vec::new() }
    }

    /// Those of `costs`, whose rows have some `width`, and which `convert` turns into values.
    pub fn of_costs(costs: &[u8], width: usize, convert: impl Fn(&mut [i8], &[u8]) + Sync) -> Self {
        let (mut own, height) = (Self::spare(costs.len()), costs.len() / width);
        let has_these_rows = own.hashes.len() == height;
        own.hashes.resize(height, 0);
        let rows =
            costs.par_chunks(width).zip(own.values.par_chunks_mut(width)).zip(&mut own.hashes);
        let share = Cores::for_job(costs.len(), SHARED).least_share();
        rows.with_min_len(share).for_each(|((costs, row), written)| {
            let hash = XxHash3_128::oneshot(costs);
            if std::mem::replace(written, hash) != hash || !has_these_rows {
                convert(row, costs);
            }
        });
        own
    }

    /// Whether its row `y` is known to be that of `other`, with no look at either.
    pub fn shares_row(&self, other: &Self, y: usize) -> bool {
        self.hashes.get(y).is_some_and(|own| other.hashes.get(y) == Some(own))
    }

    /// Some `count` of cells, with any values.
    fn spare(count: usize) -> Self {
        let mut spares = spares();
        let fitting = spares.iter().rposition(|(values, _)| values.len() == count);
        let (values, hashes) =
            fitting.map_or_else(|| (vec![0; count], Vec::new()), |at| spares.remove(at));
        Self { values, hashes }
    }
}

fn spares() -> MutexGuard<'static, Vec<Spare>> {
    static ALL: Mutex<Vec<Spare>> = Mutex::new(Vec::new());
    ALL.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Drop for Cells {
    fn drop(&mut self) {
        if self.len() >= LEAST && !self.hashes.is_empty() {
            let mut spares = spares();
            spares.push((std::mem::take(&mut self.values), std::mem::take(&mut self.hashes)));
            if spares.len() > SPARES {
                spares.remove(0);
            }
        }
    }
}

impl PartialEq for Cells {
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values
    }
}

impl Deref for Cells {
    type Target = [i8];

    fn deref(&self) -> &[i8] {
        &self.values
    }
}

impl DerefMut for Cells {
    fn deref_mut(&mut self) -> &mut [i8] {
        self.hashes.clear();
        &mut self.values
    }
}
