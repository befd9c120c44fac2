//! A map prepared for one robot: its free space, and the regions that queries have needed.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::region::Region;
use crate::map::grid::{Blocking, Grid};
use crate::map::space::{FreeSpace, LEAST_SLACK, RegionId, Runs, SLACK};
use crate::support::clock::Stopwatch;
use crate::support::error::Result;
use crate::support::geometry::Vec2;

pub struct PreparedMap {
    pub grid: Grid,
    pub blocking: Blocking,
    pub radius: f64,
    pub space: FreeSpace,
    regions: Mutex<FxHashMap<u32, Result<Arc<Region>>>>,
    /// The region of the latest query, which the robot is likely to be in at the next.
    in_use: Mutex<Option<Arc<Region>>>,
    finer: OnceLock<Option<Arc<PreparedMap>>>,
}

impl PreparedMap {
    /// Prepares one region of the `runs` of `grid`. `before` is a map that differs only in its cells,
    /// and the region is then the heir of the one in use there. Otherwise it is the largest, which
    /// is nearly always the robot's.
    pub fn new(
        grid: &Grid,
        blocking: Blocking,
        runs: Runs,
        radius: f64,
        before: Option<&Self>,
        stopwatch: &mut Stopwatch,
    ) -> Result<Self> {
        let space = FreeSpace::new(runs, radius, SLACK, before.map(|map| &map.space))?;
        stopwatch.note("lattice");
        let before = before.and_then(|before| lock(&before.in_use).clone());
        let heir = before.as_ref().and_then(|before| before.heir(&space));
        let prepare = |id| Region::new(&space, id, before.as_deref(), stopwatch).map(Arc::new);
        let region = heir.or_else(|| space.largest_region()).map(prepare).transpose()?;
        Ok(Self {
            grid: grid.clone(),
            blocking,
            radius,
            space,
            regions: Mutex::new(region.iter().map(|own| (own.id.0, Ok(own.clone()))).collect()),
            in_use: Mutex::new(region),
            finer: OnceLock::new(),
        })
    }

    /// The same map with the cells on a line blocked.
    pub fn closed(&self, line: [Vec2; 2]) -> Result<Self> {
        let mut grid = self.grid.clone();
        grid.close(line);
        let (runs, before) = (Runs::new(&grid, self.blocking)?, Some(self));
        // A finer map has a lattice of its own.
        let before = before.filter(|_| self.space.slack == SLACK);
        Self::new(&grid, self.blocking, runs, self.radius, before, &mut Stopwatch::start())
    }

    /// For a robot of no radius, the map with every gap of one cell open, as a grid planner has it.
    /// It has several times the vertices, so it is made only when a query finds no other way.
    pub fn finer(&self) -> Option<&Arc<Self>> {
        let slack = (self.grid.resolution() / 2.0).max(LEAST_SLACK);
        let prepare = || {
            Some(Arc::new(Self {
                grid: self.grid.clone(),
                space: FreeSpace::new(self.space.runs.clone(), 0.0, slack, None).ok()?,
                regions: Mutex::default(),
                in_use: Mutex::default(),
                finer: OnceLock::from(None),
                ..*self
            }))
        };
        let is_finer = self.radius == 0.0 && slack < SLACK;
        is_finer.then(|| self.finer.get_or_init(prepare).as_ref())?
    }

    pub fn region(&self, id: RegionId) -> Result<Arc<Region>> {
        // Built outside the lock, so that other queries go on; two may build it, alike.
        let known = lock(&self.regions).get(&id.0).cloned();
        known.unwrap_or_else(|| {
            let region = Region::new(&self.space, id, None, &mut Stopwatch::start()).map(Arc::new);
            lock(&self.regions).entry(id.0).or_insert(region).clone()
        })
    }

    /// The same for a query to plan in.
    pub fn enter(&self, id: RegionId) -> Result<Arc<Region>> {
        self.region(id).inspect(|region| *lock(&self.in_use) = Some(region.clone()))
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

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
