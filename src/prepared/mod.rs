//! A map prepared for one robot: its free space, and the regions that queries have needed.

mod region;

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::clock::Stopwatch;
use crate::error::Result;
use crate::geometry::Vec2;
use crate::grid::{Blocking, Grid};
use crate::space::{FreeSpace, RegionId, Runs};
pub use region::Region;

pub struct PreparedMap {
    pub grid: Grid,
    pub blocking: Blocking,
    pub radius: f64,
    pub space: FreeSpace,
    pub stopwatch: Stopwatch,
    regions: Mutex<FxHashMap<u32, Result<Arc<Region>>>>,
}

impl PreparedMap {
    /// Prepares the largest region, which is nearly always the robot's.
    pub fn new(
        grid: &Grid,
        blocking: Blocking,
        runs: Runs,
        radius: f64,
        mut stopwatch: Stopwatch,
    ) -> Result<Self> {
        stopwatch.note("runs");
        let space = FreeSpace::new(runs, radius)?;
        stopwatch.note("lattice");
        let mut regions = FxHashMap::default();
        if let Some(id) = space.largest_region() {
            regions.insert(id.0, Ok(Arc::new(Region::new(&space, id, &mut stopwatch)?)));
        }
        Ok(Self {
            grid: grid.clone(),
            blocking,
            radius,
            space,
            stopwatch,
            regions: Mutex::new(regions),
        })
    }

    pub fn region(&self, id: RegionId) -> Result<Arc<Region>> {
        // Built outside the lock, so that other queries go on; two may build it, alike.
        let regions = || self.regions.lock().unwrap_or_else(PoisonError::into_inner);
        let known = regions().get(&id.0).cloned();
        known.unwrap_or_else(|| {
            let region = Region::new(&self.space, id, &mut Stopwatch::start()).map(Arc::new);
            regions().entry(id.0).or_insert(region).clone()
        })
    }

    /// Whether the robot can move straight from `a` to `b`.
    pub fn fits(&self, a: Vec2, b: Vec2) -> bool {
        self.grid.segment_is_clear(a, b, self.radius, self.blocking)
    }

    /// Whether no blocked cell lies between `a` and `b`.
    pub fn sees(&self, a: Vec2, b: Vec2) -> bool {
        self.grid.segment_is_clear(a, b, 0.0, self.blocking)
    }
}
