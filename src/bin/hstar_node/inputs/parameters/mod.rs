//! Parameters: reading them at the start, and putting new values into effect.

mod services;

use std::sync::{Arc, Mutex};

use hstar::input::{self, Loaded};
use hstar::{Config, NodeSettings, Result, Value};
use r2r::Publisher;
use r2r::nav_msgs::msg::{OccupancyGrid, Path};

use super::{Source, subscriptions};
use crate::convert;
use crate::ros::arguments::{self, Setting};
use crate::ros::spin::{Handle, Wiring};
use crate::ros::{latched, lock};
use crate::state::State;

/// Reads the parameters and serves them. A bad value stops the node from starting: to run with
/// the default in its place, a default `robot_radius` say, would not be safe.
pub fn start(
    wiring: &mut Wiring,
    state: &Arc<State>,
) -> std::result::Result<(), Box<dyn std::error::Error>> {
    let tuner = Tuner { state: state.clone(), map_publisher: Arc::default() };
    let (config, untuned) = from_arguments(&state.ros)?;
    untuned.iter().for_each(|warning| state.ros.log.error(warning));
    subscriptions::subscribe_to_map(wiring, state, config.node.map_volatile)?;
    state.inputs().config.node.map_volatile = config.node.map_volatile;
    tuner.apply(config)?;
    state.inputs().untuned = untuned;
    Ok(services::serve(wiring, tuner)?)
}

/// The parameters, and a complaint if there were files but none had anything for this node.
fn from_arguments(ros: &Handle) -> Result<(Config, Option<String>)> {
    let mut config = Config::default();
    let (mut files, mut is_tuned) = (Vec::new(), false);
    for setting in arguments::settings(ros) {
        match setting {
            Setting::File(path) => {
                config = accept(ros, input::read_params(&path, Some(&ros.full_name), config)?);
                // A launch file gives use_sim_time to every node.
                is_tuned |= input::params_named(&path, &ros.full_name)?
                    .iter()
                    .any(|name| name != "use_sim_time");
                files.push(path);
            }
            Setting::Value { name, text } => match config.set(&name, &Value::Text(text)) {
                Err(error) if config.parameters().iter().all(|known| known.name != name) => {
                    ros.log.warn(&error.to_string())
                }
                outcome => outcome?,
            },
        }
    }
    let complaint = (!files.is_empty() && !is_tuned).then(|| {
        let (files, radius) = (files.join(", "), config.planner.robot_radius);
        format!(
            "{files} has no parameters for {}, which runs with robot_radius {radius}",
            ros.full_name
        )
    });
    Ok((config, complaint))
}

fn accept<T>(ros: &Handle, loaded: Loaded<T>) -> T {
    loaded.warnings.iter().for_each(|warning| ros.log.warn(warning));
    loaded.value
}

struct Tuner {
    state: Arc<State>,
    /// Made on first use, so that a node with no `map_file` is not listed as a source of maps.
    map_publisher: Arc<Mutex<Option<Publisher<OccupancyGrid>>>>,
}

impl Tuner {
    /// Puts `config` into effect, whole or not at all. It blocks while files are read.
    fn apply(&self, config: Config) -> Result<()> {
        let (state, old, new) =
            (&self.state, self.state.inputs().config.node.clone(), &config.node);
        let is_new = |file: fn(&NodeSettings) -> &String| {
            !file(new).is_empty() && (file(new), &new.map_frame) != (file(&old), &old.map_frame)
        };
        let map =
            is_new(|node| &node.map_file).then(|| input::read_map(&new.map_file)).transpose()?;
        let is_new_part =
            !new.reference_file.is_empty() && new.reference_part != old.reference_part;
        let reference = (is_new_part || is_new(|node| &node.reference_file))
            .then(|| input::read_reference_with(&new.reference_file, new))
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
        let header = state.header(&new.map_frame);
        state.change(|inputs| {
            let size =
                |config: &Config| (config.planner.robot_radius, config.planner.footprint.clone());
            inputs.untuned.take_if(|_| size(&config) != size(&inputs.config));
            inputs.config = config;
            let Some(reference) = reference else { return Ok(()) };
            let poses = convert::poses(&accept(&state.ros, reference), &header);
            inputs.set_reference(Path { header: header.clone(), poses }, Source::Points)
        });
        if let Some(map) = map {
            // Unstamped, since the clock may be about to change and a file has no time.
            let header = r2r::std_msgs::msg::Header { stamp: Default::default(), ..header };
            self.publish_map(convert::grid_message(&accept(&state.ros, map), header));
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
