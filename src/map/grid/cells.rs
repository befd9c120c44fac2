//! A grid's cells, whose memory serves a later grid.
//!
//! A robot makes a grid for each plan, and the system takes five times as long to hand out that much fresh
//! memory as it takes to fill it.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A planner lets go of its grids at other times than it is given new ones, so this many are kept.
const SPARES: usize = 2;

/// The allocator itself reuses the memory of fewer cells.
const LEAST: usize = 1 << 17;

#[derive(Debug, PartialEq)]
pub struct Cells(pub Vec<i8>);

impl Cells {
    /// An empty list with room for some `count`.
    pub fn room_for(count: usize) -> Vec<i8> {
        let mut spares = spares();
        let fitting = spares.iter().rposition(|own| own.capacity() == count);
        fitting.map_or_else(|| Vec::with_capacity(count), |at| spares.remove(at))
    }
}

fn spares() -> MutexGuard<'static, Vec<Vec<i8>>> {
    static ALL: Mutex<Vec<Vec<i8>>> = Mutex::new(Vec::new());
    ALL.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Drop for Cells {
    fn drop(&mut self) {
        if self.0.capacity() >= LEAST {
            self.0.clear();
            let mut spares = spares();
            spares.push(std::mem::take(&mut self.0));
            if spares.len() > SPARES {
                spares.remove(0);
            }
        }
    }
}

impl Clone for Cells {
    fn clone(&self) -> Self {
        let mut values = Self::room_for(self.len());
        values.extend_from_slice(self);
        Self(values)
    }
}

impl Deref for Cells {
    type Target = [i8];

    fn deref(&self) -> &[i8] {
        &self.0
    }
}

impl DerefMut for Cells {
    fn deref_mut(&mut self) -> &mut [i8] {
        &mut self.0
    }
}
