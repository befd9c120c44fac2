//! The inputs at one moment.

use hstar::{Config, Error, Failure, Planner, Point, Result, Route};
use r2r::geometry_msgs::msg::PoseStamped;
use r2r::std_msgs::msg::Header;

use crate::inputs::frames::PlacedPath;
use crate::inputs::{Inputs, Map, Standing, network};
use crate::ros::lock;
use crate::state::State;

#[derive(Clone)]
pub struct Snapshot {
    pub planner: Planner,
    pub map: Map,
    pub config: Config,
    map_revision: u64,
}

impl Snapshot {
    /// The newest map and settings. This blocks while their planner is built.
    pub fn take(state: &State) -> Result<Self> {
        let mut cache = lock(&state.planner);
        network::refresh(state).unwrap_or_else(|error| {
            state.ros.log.warn(&format!("{error}; the network stays as it was"))
        });
        network::place(state)?;
        let inputs = state.inputs();
        let map = inputs.map.clone()?;
        let map_revision = inputs.map_revision;
        let config = inputs.config.clone();
        drop(inputs);

        let age = map
            .refreshed
            .map_or(0.0, |time| state.ros.clock.now().saturating_sub(time).as_secs_f64());
        if age > config.node.max_map_age {
            return Err(Error::MapTooOld);
        }
        if cache.catch_up(&map.grid, map_revision, &config.planner) {
            lock(&state.health).builds += 1;
        }
        Ok(Self { planner: cache.planner()?, map, config, map_revision })
    }

    /// The same with a planner that seeks no alternatives, and searches for at most `seconds`.
    #[cfg(feature = "nav2")]
    pub fn answer_only(&self, seconds: f64) -> Result<Self> {
        let mut settings = self.config.planner.clone();
        settings.alternatives = 0;
        settings.time_budget = settings.time_budget.min(seconds);
        let mut snapshot = self.clone();
        snapshot.planner.update(&self.map.grid, &settings)?;
        Ok(snapshot)
    }

    /// Whether a route that was planned on this snapshot is clear of the newest map.
    pub fn still_allows(&self, inputs: &Inputs, route: &Route) -> bool {
        let settings = &inputs.config.planner;
        let is_current =
            inputs.map_revision == self.map_revision && *settings == self.config.planner;
        let is_clear =
            |map: &Map| map.frame == self.map.frame && route.is_clear(&map.grid, settings);
        is_current || inputs.map.as_ref().is_ok_and(is_clear)
    }

    /// Explains an error about the start or the last of `points`.
    pub fn explain(&self, error: Error, start: Option<Point>, points: &[Point]) -> Failure {
        let ends = start.or(points.first().copied()).into_iter().chain(points.last().copied());
        self.config.node.datum.explain(self.planner.explain(error, &ends.collect::<Vec<_>>()))
    }

    /// `poses` in the map's frame.
    pub fn place(
        &self,
        state: &State,
        header: &Header,
        poses: &[PoseStamped],
    ) -> Result<PlacedPath> {
        lock(&state.frames).place(&self.map.frame, header, poses)
    }

    /// The standing reference in the map's frame. Its points are the same `Arc` while it stands.
    pub fn standing(&self, state: &State) -> Result<Standing> {
        let reference = state.inputs().reference.clone().ok_or(Error::NoReference)?;
        if let Some((frame, placed)) = reference.placed.get()
            && *frame == self.map.frame
        {
            return Ok(placed.clone());
        }
        let placed = self.place(state, &reference.path.header, &reference.path.poses)?;
        let placed = Standing::new(placed, reference.source, &reference.speeds);
        reference.placed.get_or_init(|| (self.map.frame.clone(), placed.clone()));
        Ok(placed)
    }
}
