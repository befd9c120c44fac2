//! Nav2's costs, which run from 0 to 255.

use super::{Grid, INSCRIBED};
use crate::support::error::Result;
use crate::support::simd;

impl Grid {
    /// As [`new`](Self::new), from a Nav2 costmap's own costs. Each becomes the value that Nav2
    /// publishes for it: 1 to 98 if graded, 99 if inscribed, 100 if lethal and -1 if unknown.
    pub fn from_costmap(
        width: usize,
        height: usize,
        resolution: f64,
        origin: [f64; 3],
        costs: &[u8],
    ) -> Result<Self> {
        let mut cells = vec![0; costs.len()];
        simd::dispatch(
            #[inline(always)]
            || cells.iter_mut().zip(costs).for_each(|(cell, &cost)| *cell = value(cost)),
        );
        Self::new(width, height, resolution, origin, cells)
    }
}

#[inline(always)]
fn value(cost: u8) -> i8 {
    // Worked out for every cost, which lets the compiler do many cells at once.
    let graded = ((97 * u16::from(cost) + 154) / 251) as i8;
    let known = if cost < 253 { graded } else { INSCRIBED + i8::from(cost == 254) };
    if cost == 255 { -1 } else { known }
}
