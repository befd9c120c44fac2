//! Nav2's costs, which run from 0 to 255.

use std::sync::Arc;

use super::{Cells, Grid, INSCRIBED};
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
        let empty = Self::layout([width, height], resolution, origin, costs.len())?;
        Ok(Self { cells: Arc::new(Cells::of_costs(costs, width, convert)), ..empty })
    }

    /// The metres of a costmap's `inscribed_radius` that its inscribed cells do not stand for, and
    /// that `robot_radius` therefore has to. It is read off the cells, so it makes no difference
    /// which layer or filter inflates them.
    pub fn uninflated_radius(&self, inscribed_radius: f64) -> f64 {
        let mut least_depth = None;
        for row in self.cells.chunks(self.width).filter(|row| row.contains(&INSCRIBED)) {
            let runs: Vec<&[i8]> = row.chunk_by(|a, b| a == b).collect();
            for three in runs.windows(3).filter(|three| three[1][0] == INSCRIBED) {
                let [a, b] = [three[0][0], three[2][0]];
                match [a.min(b), a.max(b)] {
                    // Graded costs begin only where the whole radius is inflated.
                    [1..INSCRIBED, _] => return 0.0,
                    [..=0, 100] => {
                        least_depth = least_depth.into_iter().chain([three[1].len()]).min()
                    }
                    _ => {}
                }
            }
        }
        let lack = inscribed_radius - least_depth.unwrap_or(0) as f64 * self.resolution;
        if least_depth.is_some() && lack < self.resolution { 0.0 } else { lack }
    }
}

fn convert(cells: &mut [i8], costs: &[u8]) {
    simd::dispatch(
        #[inline(always)]
        || cells.iter_mut().zip(costs).for_each(|(cell, &cost)| *cell = value(cost)),
    );
}

#[inline(always)]
fn value(cost: u8) -> i8 {
    // Worked out for every cost, which lets the compiler do many cells at once.
    let graded = ((97 * u16::from(cost) + 154) / 251) as i8;
    let known = if cost < 253 { graded } else { INSCRIBED + i8::from(cost == 254) };
    if cost == 255 { -1 } else { known }
}
