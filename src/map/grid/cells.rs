//! A grid's cells, which serve a later grid.
//!
//! A robot makes a grid for each plan, and most of it is as it was. So each row of a costmap has a stamp that
//! changes with its costs. A new grid is written over one that has been let go of, only where their stamps
//! differ, and only such rows are compared later. Finding the stamps is the one pass over a costmap.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use crate::support::cores::Cores;

/// A planner lets go of its grids at other times than it is given new ones, so this many are kept.
const SPARES: usize = 2;

/// Fewer cells are not worth keeping.
const LEAST: usize = 1 << 17;

/// More cells than this are compared sooner by all cores, since memory is slower than one.
const SHARED: usize = 1 << 20;

#[derive(Debug, Default)]
pub struct Cells {
    values: Vec<i8>,
    /// One for each row, or none at all.
    stamps: Vec<u64>,
}

struct Kept {
    spares: Vec<(Vec<i8>, Vec<u64>)>,
    /// The latest costs and their stamps.
    latest: (Vec<u8>, Vec<u64>),
}

impl Cells {
    pub fn new(values: Vec<i8>) -> Self {
        Self { values, stamps: Vec::new() }
    }

    /// Those of `costs`, whose rows have some `width`, and which `convert` turns into values.
    pub fn of_costs(costs: &[u8], width: usize, convert: impl Fn(&mut [i8], &[u8]) + Sync) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        let (stamp, height) = (NEXT.fetch_add(1, Ordering::Relaxed), costs.len() / width);
        let (mut before, mut stamps) = std::mem::take(&mut kept().latest);
        if (before.len(), stamps.len()) != (costs.len(), height) {
            (before, stamps) = (costs.to_vec(), vec![stamp; height]);
        }
        let mut own = Self::spare(costs.len());
        own.stamps.resize(height, 0);
        let sources = costs.par_chunks(width).zip(before.par_chunks_mut(width)).zip(&mut stamps);
        let rows = sources.zip(own.values.par_chunks_mut(width).zip(&mut own.stamps));
        let share = Cores::for_job(costs.len(), SHARED).least_share();
        rows.with_min_len(share).for_each(|(((costs, before), latest), (row, written))| {
            if costs != before {
                before.copy_from_slice(costs);
                *latest = stamp;
            }
            if std::mem::replace(written, *latest) != *latest {
                convert(row, costs);
            }
        });
        kept().latest = (before, stamps);
        own
    }

    /// Whether its row `y` is known to be that of `other`, with no look at either.
    pub fn shares_row(&self, other: &Self, y: usize) -> bool {
        self.stamps.get(y).is_some_and(|own| other.stamps.get(y) == Some(own))
    }

    /// Some `count` of cells, with any values.
    fn spare(count: usize) -> Self {
        let spares = &mut kept().spares;
        let fitting = spares.iter().rposition(|(values, _)| values.len() == count);
        let (values, stamps) =
            fitting.map_or_else(|| (vec![0; count], Vec::new()), |at| spares.remove(at));
        Self { values, stamps }
    }
}

fn kept() -> MutexGuard<'static, Kept> {
    static KEPT: Mutex<Kept> =
        Mutex::new(Kept { spares: Vec::new(), latest: (Vec::new(), Vec::new()) });
    KEPT.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Drop for Cells {
    fn drop(&mut self) {
        if self.len() >= LEAST {
            let spares = &mut kept().spares;
            spares.push((std::mem::take(&mut self.values), std::mem::take(&mut self.stamps)));
            if spares.len() > SPARES {
                spares.remove(0);
            }
        }
    }
}

impl Clone for Cells {
    fn clone(&self) -> Self {
        let mut own = Self::spare(self.len());
        own.copy_from_slice(self);
        own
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
        self.stamps.clear();
        &mut self.values
    }
}
