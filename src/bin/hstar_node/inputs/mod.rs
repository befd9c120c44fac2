//! What arrives: it is checked and stored here, and planned on elsewhere.

pub mod frames;
pub mod network;
pub mod parameters;
pub mod recorder;
mod recording;
pub mod references;
mod sketch;
mod source;
mod standing;
pub mod subscriptions;

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use hstar::{Config, Error, Grid, Result};
use r2r::geometry_msgs::msg::PoseStamped;
use r2r::nav_msgs::msg::Path;

pub use source::{Source, Teaching};
pub use standing::{Follower, Standing};

#[derive(Clone)]
pub struct Map {
    pub grid: Grid,
    pub frame: String,
    /// The stamp of the whole map, which updates are ordered against, and when it came.
    pub stamp: Duration,
    pub received: Instant,
    /// The ROS time that its newest part is from. A file has none.
    pub refreshed: Option<Duration>,
}

/// The standing reference, as it arrived.
pub struct Reference {
    pub path: Path,
    pub source: Source,
    /// The speed limit at each pose, which only a file has.
    pub speeds: Vec<f64>,
    /// It is transformed once, so that it stays put when its frame moves on.
    pub placed: OnceLock<(String, Standing)>,
}

impl Reference {
    /// Whether it is a route, and `path` another one.
    fn is_replaced_by(&self, path: &Path) -> bool {
        let [old, new] =
            [&self.path, path].map(|path| path.poses.iter().map(|own| &own.pose.position));
        self.source != Source::Goal && old.ne(new)
    }
}

pub struct Inputs {
    pub config: Config,
    pub map: Result<Map>,
    /// Counts the changes of `map`.
    pub map_revision: u64,
    pub reference: Option<Arc<Reference>>,
    /// A goal that leaves the reference standing, as each does under a `goal_match` of `anywhere`.
    pub stop: Option<PoseStamped>,
    /// The metres to resume at, on this reference or else the first to come. Each message is an `Arc` of its own.
    pub resume: Option<Arc<f64>>,
    /// Points clicked in RViz since the last goal.
    pub sketch: Vec<PoseStamped>,
    /// A refused input, to be published once in place of a plan.
    pub fault: Option<Error>,
    pub needs_plan: bool,
    /// Why the node may not have the parameters that it was meant to.
    pub untuned: Option<String>,
}

impl Inputs {
    pub fn new() -> Self {
        Self {
            config: Config::default(),
            map: Err(Error::NoMap),
            map_revision: 0,
            reference: None,
            stop: None,
            resume: None,
            sketch: Vec::new(),
            fault: None,
            needs_plan: true,
            untuned: None,
        }
    }

    /// The frame that routes are in.
    pub fn frame(&self) -> &str {
        self.map.as_ref().map_or(&self.config.node.map_frame, |map| &map.frame)
    }

    pub fn set_map(&mut self, map: Result<Map>) {
        self.map = map;
        self.map_revision += 1;
    }

    /// An empty path clears the standing reference, and with it the published path.
    pub fn set_reference(&mut self, path: Path, source: Source) -> Result<()> {
        self.set_reference_with(path, source, Vec::new())
    }

    pub fn set_reference_with(
        &mut self,
        path: Path,
        source: Source,
        speeds: Vec<f64>,
    ) -> Result<()> {
        self.sketch.clear();
        self.stop = None;
        if self.reference.as_ref().is_some_and(|old| old.is_replaced_by(&path)) {
            self.resume = None;
        }
        self.reference = (!path.poses.is_empty())
            .then(|| Arc::new(Reference { path, source, speeds, placed: OnceLock::new() }));
        self.reference.as_ref().map(drop).ok_or(Error::NoReference)
    }
}
