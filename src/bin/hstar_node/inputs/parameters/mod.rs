//! Parameters: reading them at the start, and serving them afterwards.

mod services;
mod tuner;

use std::sync::Arc;

use hstar::{Config, Result, Value, input};

use super::subscriptions;
use crate::ros::arguments::{self, Setting};
use crate::ros::spin::Wiring;
use crate::state::State;
use tuner::{Tuner, accept};

/// Reads the parameters and serves them. A bad value stops the node from starting: to run with
/// the default in its place, a default `robot_radius` say, would not be safe.
pub fn start(
    wiring: &mut Wiring,
    state: &Arc<State>,
) -> std::result::Result<(), Box<dyn std::error::Error>> {
    let tuner = Tuner::new(state.clone());
    let mut config = Config::default();
    let untuned = config.change(|config| from_arguments(state, config))?;
    untuned.iter().for_each(|warning| state.ros.log.error(warning));
    subscriptions::subscribe_to_map(wiring, state, config.node.map_volatile)?;
    state.inputs().config.node.map_volatile = config.node.map_volatile;
    tuner.apply(config, &[])?;
    state.inputs().untuned = untuned;
    Ok(services::serve(wiring, tuner)?)
}

/// Sets the parameters, and gives a complaint if there were files but none had anything for this node.
fn from_arguments(state: &State, config: &mut Config) -> Result<Option<String>> {
    let ros = &state.ros;
    let (mut files, mut is_tuned) = (Vec::new(), false);
    for setting in arguments::settings(ros) {
        match setting {
            Setting::File(path) => {
                *config =
                    accept(state, input::read_params(&path, Some(&ros.full_name), config.clone())?);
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
    Ok(complaint)
}
