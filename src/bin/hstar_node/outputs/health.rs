//! What the node has done so far, for the diagnostics.

use hstar::{Failure, Plan, Stats};

#[derive(Clone, Default)]
pub struct Health {
    /// Why the topics hold no path.
    pub topics: Option<Failure>,
    /// From the topics, the service or an action; so are the rest.
    pub last_error: Option<Failure>,
    pub last_stats: Option<Stats>,
    pub plans: u64,
    pub builds: u64,
}

impl Health {
    pub fn note_plan(&mut self, plan: &Plan) {
        self.plans += 1;
        self.last_stats = Some(plan.stats.clone());
    }

    pub fn note_error(&mut self, failure: &Failure) {
        self.last_error = Some(failure.clone());
    }
}
