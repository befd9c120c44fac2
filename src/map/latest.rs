//! The latest grid, what has changed in it, and its prepared map once a query needs that.
//!
//! The first search that needs the mesh mends it, beside the old one that clones may still be
//! using. Only the lattice's rows and the outlines' chords near a change are worked out, and a copy
//! of the triangulation loses and gains the corners that differ. The mesh and its indexes are made
//! anew, and the basis and the tangents are left to the queries that need them. A new radius,
//! resolution, size or origin, as when a rolling window moves, starts from nothing.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::grid::{Blocking, Grid, GridId, Patch};
use super::prepared::PreparedMap;
use super::space::Runs;
use crate::support::clock::Stopwatch;
use crate::support::error::Result;

#[derive(Clone)]
pub struct LatestMap {
    pub grid: Grid,
    /// The grid before it, if that had the same layout, and where the two differ.
    changes: Option<(GridId, Arc<[Patch]>)>,
    /// Shared with earlier grids that block the same cells, unless this one `is_new`.
    pending: Arc<Pending>,
    pub is_new: bool,
    /// The time that it took to take in `grid`.
    pub intake: Stopwatch,
}

struct Pending {
    grid: Grid,
    blocking: Blocking,
    radius: f64,
    /// The last map that was prepared, until this one is made from it.
    before: Mutex<Option<Arc<PreparedMap>>>,
    prepared: OnceLock<Result<(Arc<PreparedMap>, Stopwatch)>>,
}

impl LatestMap {
    /// Prepares `grid` at once, for a disc of `radius`.
    pub fn new(grid: &Grid, blocking: Blocking, radius: f64) -> Result<Self> {
        let own = Self::unprepared(grid, blocking, radius);
        own.prepared()?;
        Ok(own)
    }

    /// The same, to be prepared by the first query that needs it.
    pub fn unprepared(grid: &Grid, blocking: Blocking, radius: f64) -> Self {
        let pending = Arc::new(Pending::new(grid, blocking, radius, None));
        Self {
            grid: grid.clone(),
            changes: None,
            pending,
            is_new: true,
            intake: Stopwatch::start(),
        }
    }

    /// The same after another grid or rule. Only a change of most of the map is prepared at once.
    pub fn next(&self, grid: &Grid, blocking: Blocking, radius: f64) -> Result<Self> {
        let (old, is_same_rule) = (&self.grid, blocking == self.pending.blocking);
        if radius != self.pending.radius || !grid.aligns_with(old) {
            return Self::new(grid, blocking, radius);
        }
        if is_same_rule && grid.is(&old.id()) {
            return Ok(self.clone());
        }
        let (mut intake, patches) = (Stopwatch::start(), grid.differences(old));
        let whole = [Patch { columns: 0..grid.width(), rows: 0..grid.height() }];
        let is_new = (if is_same_rule { &patches[..] } else { &whole }).iter().any(|patch| {
            let differ =
                |(&a, &b): (&i8, &i8)| self.pending.blocking.blocks(a) != blocking.blocks(b);
            old.rows_of(patch).zip(grid.rows_of(patch)).any(|(a, b)| a.iter().zip(b).any(differ))
        });
        intake.note("changes");
        let pending = match is_new || !is_same_rule {
            true => Arc::new(Pending::new(grid, blocking, radius, self.pending.last_prepared())),
            false => self.pending.clone(),
        };
        if !is_same_rule || 2 * patches.iter().map(Patch::area).sum::<usize>() > whole[0].area() {
            pending.prepare()?;
        }
        let changes = Some((old.id(), patches.into()));
        Ok(Self { grid: grid.clone(), changes, pending, is_new, intake })
    }

    pub fn shares_map_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.pending, &other.pending)
    }

    pub fn blocking(&self) -> Blocking {
        self.pending.blocking
    }

    pub fn radius(&self) -> f64 {
        self.pending.radius
    }

    pub fn prepared(&self) -> Result<&Arc<PreparedMap>> {
        Ok(&self.pending.prepare()?.0)
    }

    /// The time that it has taken so far to get from the grid to a map.
    pub fn build(&self) -> Stopwatch {
        let mut all = self.intake.clone();
        let own = self.pending.prepared.get().filter(|_| self.is_new);
        all.stages.splice(..0, own.into_iter().flatten().flat_map(|(_, own)| own.stages.clone()));
        all
    }

    /// What holds every difference from the grid that was `seen`, if that is known.
    pub fn changes_since(&self, seen: &GridId) -> Option<&[Patch]> {
        let changes = self.changes.as_ref().filter(|(before, _)| before == seen);
        if self.grid.is(seen) { Some(&[]) } else { changes.map(|(_, patches)| &patches[..]) }
    }
}

impl Pending {
    fn new(grid: &Grid, blocking: Blocking, radius: f64, before: Option<Arc<PreparedMap>>) -> Self {
        Self {
            grid: grid.clone(),
            blocking,
            radius,
            before: before.into(),
            prepared: OnceLock::new(),
        }
    }

    fn before(&self) -> std::sync::MutexGuard<'_, Option<Arc<PreparedMap>>> {
        self.before.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn last_prepared(&self) -> Option<Arc<PreparedMap>> {
        let own = self.prepared.get().and_then(|own| own.as_ref().ok());
        own.map(|(map, _)| map.clone()).or_else(|| self.before().clone())
    }

    fn prepare(&self) -> Result<&(Arc<PreparedMap>, Stopwatch)> {
        let prepare = || {
            let (mut build, before) = (Stopwatch::start(), self.before().clone());
            let runs = Runs::new(&self.grid, self.blocking)?;
            build.note("runs");
            let Self { ref grid, blocking, radius, .. } = *self;
            let map =
                PreparedMap::new(grid, blocking, runs, radius, before.as_deref(), &mut build)?;
            drop((before, self.before().take()));
            build.note("freeing");
            Ok((Arc::new(map), build))
        };
        self.prepared.get_or_init(prepare).as_ref().map_err(Clone::clone)
    }
}
