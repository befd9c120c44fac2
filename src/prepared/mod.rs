//! A map prepared for one robot: its free space, and the regions that queries have needed.

mod region;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::clock::Stopwatch;
use crate::cores::Cores;
use crate::error::Result;
use crate::geometry::Vec2;
use crate::grid::{Blocking, Grid};
use crate::space::{FreeSpace, LEAST_SLACK, RegionId, SLACK};
pub use region::Region;

pub struct PreparedMap {
    pub grid: Grid,
    pub blocking: Blocking,
    pub radius: f64,
    pub space: FreeSpace,
    regions: Mutex<FxHashMap<u32, Result<Arc<Region>>>>,
    finer: OnceLock<Option<Box<PreparedMap>>>,
}

impl PreparedMap {
    /// Prepares the largest region, which is nearly always the robot's.
    pub fn new(
        grid: &Grid,
        blocking: Blocking,
        space: FreeSpace,
        stopwatch: &mut Stopwatch,
    ) -> Result<Self> {
        let radius = space.radius;
        stopwatch.note("lattice");
        let mut regions = FxHashMap::default();
        if let Some(id) = space.largest_region() {
            regions.insert(id.0, Ok(Arc::new(Region::new(&space, id, stopwatch)?)));
        }
        let regions = Mutex::new(regions);
        Ok(Self { grid: grid.clone(), blocking, radius, space, regions, finer: OnceLock::new() })
    }

    /// For a robot of no radius, the map with every gap of one cell open, as a grid planner has it.
    /// It has several times the vertices, so it is made only when a query finds no other way.
    pub fn finer(&self) -> Option<&Self> {
        let slack = (self.grid.resolution() / 2.0).max(LEAST_SLACK);
        let prepare = || {
            Some(Box::new(Self {
                grid: self.grid.clone(),
                space: FreeSpace::new(self.space.runs.clone(), 0.0, slack, None, Cores::All)
                    .ok()?,
                regions: Mutex::default(),
                finer: OnceLock::from(None),
                ..*self
            }))
        };
        let is_finer = self.radius == 0.0 && slack < SLACK;
        is_finer.then(|| self.finer.get_or_init(prepare).as_deref())?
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
