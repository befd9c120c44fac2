//! What a planner is asked, and what it answers.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::Serialize;

use crate::planner::exit::route::Route;
use crate::planner::notice::{Notice, Topic};
use crate::reference::Reference;
use crate::settings::Algorithm;
use crate::support::geometry::Point;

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
    /// The robot's yaw at the start, in radians. With none it is free. A disc that turns on the spot
    /// takes no notice of it.
    pub start_yaw: Option<f64>,
    /// The yaw to arrive with. With none it is free.
    pub goal_yaw: Option<f64>,
    /// The metres of the reference that are done. The route begins at that place on it.
    pub resume_at: Option<f64>,
    /// Whether the plan is to have the harmonic projections of its routes and of the reference.
    pub wants_projections: bool,
    pub(crate) taught: Option<&'a Arc<Reference>>,
}

impl<'a> Query<'a> {
    /// A query with no options.
    pub fn new(reference: &'a [Point]) -> Self {
        Self {
            reference,
            previous: None,
            cancel: None,
            start_yaw: None,
            goal_yaw: None,
            resume_at: None,
            wants_projections: false,
            taught: None,
        }
    }

    /// The same for a reference that knows its kind and its yaws.
    pub fn of(reference: &'a Arc<Reference>) -> Self {
        Self { taught: Some(reference), ..Self::new(reference.points()) }
    }
}

/// The routes for one reference. It serializes as `hstar plan --json` prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// The answer, then the alternatives from the shortest to the longest. Never empty.
    pub routes: Vec<Route>,
    /// The search that was asked for. A [notice](Self::notices) says if the answer is not its own.
    pub algorithm: Algorithm,
    /// The parameter of that name.
    pub alpha: f64,
    /// γ of the reference, like each route's [`projection`](Route::projection).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference_projection: Option<Vec<f64>>,
    /// How they came about.
    pub stats: Stats,
    /// The chain of lanes that was its reference, if one was: the start, points along the lanes, and the goal.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub chain: Vec<Point>,
    /// What had to be adjusted.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

/// The size of a problem, the work done, and what had to be adjusted.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Obstacles that a route can pass on either side.
    pub holes: usize,
    /// Vertices of the mesh.
    pub vertices: usize,
    /// Nodes that the searches visited. A replan that keeps its route visits none, and has the holes and
    /// vertices of the last that searched.
    pub visited: usize,
    /// Milliseconds from the latest grid to a planner ready for queries, by a build or an update.
    pub build_ms: f64,
    /// Milliseconds for all the rest of the request, however many searches it took.
    pub plan_ms: f64,
    /// Whether the search stopped at `time_budget` or its limit of states, with its best so far.
    pub timed_out: bool,
    /// Metres that the start was moved to find room.
    pub start_moved: f64,
    /// Metres that the goal was moved to find room, or to be reachable.
    pub goal_moved: f64,
    /// Inner points of the reference that were blocked or unreachable, or jumped aside and back.
    pub dropped_points: usize,
    /// The time of each stage of the build and the query. The stages are not a stable interface.
    #[serde(skip)]
    pub stages: Vec<(&'static str, Duration)>,
}

impl Plan {
    /// What a person should know about this plan, a sentence each.
    pub fn warnings(&self) -> Vec<String> {
        self.notices.iter().map(|notice| notice.text.clone()).collect()
    }

    /// Whether it ends where the map does, short of the goal. See `partial_paths`.
    pub fn is_partial(&self) -> bool {
        self.notices.iter().any(|notice| notice.topic == Topic::Partial)
    }

    /// Those of the [`warnings`](Self::warnings) that are [news](Notice::is_news).
    pub fn news(&self) -> impl Iterator<Item = &str> {
        self.notices.iter().filter(|notice| notice.is_news).map(|notice| notice.text.as_str())
    }
}
