//! Putting new values into effect.

use std::sync::{Arc, Mutex};

use hstar::input::{self, Loaded};
use hstar::{Config, NodeSettings, Overrides, Result};
use r2r::Publisher;
use r2r::nav_msgs::msg::{OccupancyGrid, Path};

use crate::convert;
use crate::inputs::{Source, Teaching, subscriptions};
use crate::ros::{latched, lock};
use crate::state::State;

/// Logs the warnings, notes the files, and gives the value.
pub fn accept<T>(state: &State, loaded: Loaded<T>) -> T {
    lock(&state.files_read).extend(loaded.files);
    loaded.warnings.iter().for_each(|warning| state.ros.log.warn(warning));
    loaded.value
}

pub struct Tuner {
    pub state: Arc<State>,
    /// Made on first use, so that a node with no `map_file` is not listed as a source of maps.
    map_publisher: Arc<Mutex<Option<Publisher<OccupancyGrid>>>>,
    overrides: Mutex<Overrides>,
}

impl Tuner {
    pub fn new(state: Arc<State>) -> Self {
        Self { state, map_publisher: Arc::default(), overrides: Mutex::default() }
    }

    /// Puts `config` into effect, whole or not at all. A file whose parameter is among those `named` is read
    /// again. It blocks while files are read.
    pub fn apply(&self, config: Config, named: &[&str]) -> Result<()> {
        let (state, old, new) =
            (&self.state, self.state.inputs().config.node.clone(), &config.node);
        let is_new = |name, file: fn(&NodeSettings) -> &String| {
            let has_changed = (file(new), &new.map_frame) != (file(&old), &old.map_frame);
            !file(new).is_empty() && (has_changed || named.contains(&name))
        };
        let map = is_new("map_file", |node| &node.map_file)
            .then(|| input::read_map(&new.map_file))
            .transpose()?;
        let is_new_part = !new.reference_file.is_empty()
            && (new.reference_part != old.reference_part || new.places_differently(&old));
        let reference = (is_new_part || is_new("reference_file", |node| &node.reference_file))
            .then(|| input::read_poses(&new.reference_file, new))
            .transpose()?;

        if new.map_volatile != old.map_volatile {
            let (owner, is_volatile) = (state.clone(), new.map_volatile);
            state
                .ros
                .rewire(move |wiring| subscriptions::subscribe_to_map(wiring, &owner, is_volatile));
        }
        if new.use_sim_time != old.use_sim_time {
            let (owner, is_simulated) = (state.clone(), new.use_sim_time);
            state
                .ros
                .rewire(move |wiring| subscriptions::choose_clock(wiring, &owner, is_simulated));
        }
        if new.click_topic != old.click_topic {
            let (owner, topic) = (state.clone(), new.click_topic.clone());
            state
                .ros
                .rewire(move |wiring| subscriptions::subscribe_to_clicks(wiring, &owner, &topic));
        }
        let network = &config.planner.route_network;
        if network.warnings() != state.inputs().config.planner.route_network.warnings() {
            network.warnings().iter().for_each(|warning| state.ros.log.warn(warning));
        }
        lock(&self.overrides).news(&config).iter().for_each(|news| state.ros.log.warn(news));
        let header = state.header(&new.map_frame);
        state.change(|inputs| {
            let size =
                |config: &Config| (config.planner.robot_radius, config.planner.footprint.clone());
            inputs.untuned.take_if(|_| size(&config) != size(&inputs.config));
            inputs.config = config;
            let Some(reference) = reference else { return Ok(()) };
            let input::Poses { points, mut yaws, speeds, .. } = accept(state, reference);
            let teaching = Teaching { kind: None, has_yaws: !yaws.is_empty() };
            yaws.resize(points.len(), 0.0);
            let poses = convert::facing(&points, &yaws, &header);
            let path = Path { header: header.clone(), poses };
            inputs.set_reference_with(path, Source::Points(teaching), speeds)
        });
        if let Some(map) = map {
            // Unstamped, since the clock may be about to change and a file has no time.
            let header = r2r::std_msgs::msg::Header { stamp: Default::default(), ..header };
            self.publish_map(convert::grid_message(&accept(state, map), header));
        }
        Ok(())
    }

    fn publish_map(&self, map: OccupancyGrid) {
        subscriptions::set_map(&self.state, map.clone());
        let publisher = self.map_publisher.clone();
        self.state.ros.rewire(move |wiring| {
            let mut publisher = lock(&publisher);
            if publisher.is_none() {
                *publisher = Some(wiring.node.create_publisher("map", latched(1))?);
            }
            publisher.iter().try_for_each(|publisher| publisher.publish(&map))
        });
    }
}
