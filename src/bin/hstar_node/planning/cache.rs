//! The planner, kept in step with the map and the settings.

use hstar::{Error, Grid, Planner, Result, Settings};

/// The planner for the map and settings last tried, or why they gave none.
#[derive(Default)]
pub struct PlannerCache {
    planner: Option<Planner>,
    tried: Option<(u64, Settings)>,
    failure: Option<Error>,
}

impl PlannerCache {
    /// Returns whether it took a build.
    pub fn catch_up(&mut self, grid: &Grid, revision: u64, settings: &Settings) -> bool {
        let wanted = Some((revision, settings.clone()));
        if self.tried == wanted {
            return false;
        }
        let is_built = match &mut self.planner {
            Some(planner) => planner.update(grid, settings),
            None => Planner::new(grid, settings).map(|new| self.planner.replace(new).is_none()),
        };
        self.tried = wanted;
        self.failure = is_built.clone().err();
        is_built == Ok(true)
    }

    pub fn planner(&self) -> Result<Planner> {
        self.failure.clone().map_or(Ok(()), Err)?;
        self.planner.clone().ok_or(Error::NoMap)
    }
}
