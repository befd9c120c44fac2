//! What a planner is asked, and what it answers.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::Serialize;

use crate::geometry::Point;
use crate::route::Route;

/// A reference, with options for replanning.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Query<'a> {
    /// From the start to the goal: two points, waypoints or a dense path.
    pub reference: &'a [Point],
    /// What is left of the route in use. The answer keeps its class unless another saves
    /// `switch_gain`, and a new obstacle on the reference is passed on its side.
    pub previous: Option<&'a [Point]>,
    /// Setting this flag from another thread ends the query as if its time had run out.
    pub cancel: Option<&'a AtomicBool>,
}

impl<'a> Query<'a> {
    /// A query with no options.
    pub fn new(reference: &'a [Point]) -> Self {
        Self { reference, previous: None, cancel: None }
    }
}

/// The routes for one reference. It serializes as `hstar plan --json` prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// The answer, then the alternatives from the shortest to the longest. Never empty.
    pub routes: Vec<Route>,
    /// How they came about.
    pub stats: Stats,
}

/// The size of a problem, the work done, and what had to be adjusted.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Obstacles that a route can pass on either side.
    pub holes: usize,
    /// Vertices of the mesh.
    pub vertices: usize,
    /// Nodes that the searches visited.
    pub visited: usize,
    /// Milliseconds from the grid to a planner ready for queries.
    pub build_ms: f64,
    /// Milliseconds from the reference's points to the finished routes.
    pub plan_ms: f64,
    /// Whether the search stopped at `time_budget` or its limit of states, with its best so far.
    pub timed_out: bool,
    /// Metres that the start was moved away from an obstacle.
    pub start_moved: f64,
    /// Metres that the goal was moved away from an obstacle.
    pub goal_moved: f64,
    /// Inner points of the reference that were blocked or unreachable.
    pub dropped_points: usize,
    /// The time of each stage of the build and the query. The stages are not a stable interface.
    #[serde(skip)]
    pub stages: Vec<(&'static str, Duration)>,
}

impl Plan {
    /// What a person should know about this plan, a sentence each.
    pub fn warnings(&self) -> Vec<String> {
        let stats = &self.stats;
        let mut warnings = Vec::new();
        for (end, moved) in [("start", stats.start_moved), ("goal", stats.goal_moved)] {
            if moved > 0.0 {
                warnings.push(format!(
                    "the {end} was too near an obstacle, and was moved {moved:.3} m"
                ));
            }
        }
        if stats.dropped_points > 0 {
            warnings.push(format!(
                "blocked or unreachable reference points were skipped: {}",
                stats.dropped_points
            ));
        }
        if stats.timed_out {
            warnings.push(
                "the search stopped at time_budget or its limit of states; this is its best so far"
                    .into(),
            );
        }
        warnings
    }
}
