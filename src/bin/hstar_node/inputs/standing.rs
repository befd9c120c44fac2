//! The standing reference, and the place on it to resume at.

use std::sync::Arc;

use hstar::{Navigator, NodeSettings, Reference};

use super::Source;
use super::frames::PlacedPath;
use crate::state::State;

/// The reference in the map's frame. A clone tells a navigator that nothing was sent again.
#[derive(Clone)]
pub struct Standing {
    pub path: PlacedPath,
    pub source: Source,
    taught: Option<Arc<Reference>>,
}

impl Standing {
    pub fn new(path: PlacedPath, source: Source, speeds: &[f64]) -> Self {
        let taught = path.reference(source).ok().map(|own| Arc::new(own.with_speeds(speeds)));
        Self { taught, path, source }
    }
}

/// A navigator that is kept up with the inputs.
#[derive(Clone, Default)]
pub struct Follower {
    pub navigator: Navigator,
    /// The last resume that it has taken.
    resumed: Option<Arc<f64>>,
}

impl Follower {
    /// Gives the navigator `standing`, and a resume that it has not had yet. A goal alone is no reference.
    pub fn catch_up(&mut self, state: &State, standing: Option<&Standing>) {
        let NodeSettings { goal_match, goal_match_distance, .. } = state.inputs().config.node;
        self.navigator.goal_match = goal_match;
        self.navigator.goal_match_distance = goal_match_distance;
        let Some(standing) = standing.filter(|standing| standing.source != Source::Goal) else {
            return self.navigator.follow([]);
        };
        match &standing.taught {
            Some(taught) => self.navigator.teach(taught.clone()),
            // The navigator takes one point for a goal, and reports any other fault.
            None => self.navigator.follow(standing.path.points.clone()),
        }
        let is_new =
            |new: &Arc<f64>| self.resumed.as_ref().is_none_or(|old| !Arc::ptr_eq(old, new));
        let Some(metres) = state.inputs().resume.clone().filter(is_new) else { return };
        if let Err(error) = self.navigator.resume(*metres) {
            state.ros.log.warn(&format!("{error}; it is ignored"));
        }
        self.resumed = Some(metres);
    }
}
