//! Those of the library's parameters that the plugin has.

use hstar::{Config, Error, Result, Value};

use crate::types::{Kind, Parameter, Setting};

/// The costmap decides the first two, and Nav2 takes one path.
const NOT_TUNED: [&str; 3] = ["robot_radius", "occupied_threshold", "alternatives"];

/// Those that say which files are read, and how.
pub const ABOUT_FILES: [&str; 5] =
    ["reference_file", "reference_part", "map_frame", "datum", "route_network"];

const TOPICS: [&str; 2] = ["speed_limit_topic", "click_topic"];
const ABOUT_GOALS: [&str; 2] = ["goal_match_distance", "goal_match"];

fn offered() -> impl Iterator<Item = hstar::Parameter> {
    let Config { planner, node, .. } = Config::for_costmap();
    let planner = planner.parameters().into_iter().filter(|p| !NOT_TUNED.contains(&p.name));
    let shared = [&ABOUT_FILES[..], &TOPICS, &ABOUT_GOALS].concat();
    planner.chain(node.parameters().into_iter().filter(move |p| shared.contains(&p.name)))
}

/// `config` with `settings`. It reads `route_network` if they concern that.
pub fn with(config: &Config, settings: &[Setting]) -> Result<Config> {
    let mut config = config.clone();
    config.change(|config| settings.iter().try_for_each(|setting| set(config, setting)))?;
    Ok(config)
}

fn set(config: &mut Config, Setting { name, value }: &Setting) -> Result<()> {
    if !offered().any(|parameter| parameter.name == name) {
        return Err(Error::InvalidParameter(unknown_parameter(name)));
    }
    config.set(name, &Value::Text(value.clone()))
}

pub fn parameters() -> Vec<Parameter> {
    let describe = |parameter: hstar::Parameter| {
        let (kind, number) = match parameter.value {
            Value::Bool(value) => (Kind::Bool, f64::from(value)),
            Value::Integer(value) => (Kind::Integer, value as f64),
            Value::Number(value) => (Kind::Number, value),
            Value::Text(_) if TOPICS.contains(&parameter.name) => (Kind::Topic, 0.0),
            Value::Text(_) => (Kind::Text, 0.0),
        };
        let range =
            parameter.range.map(|range| format!(" From {} to {}.", range.start(), range.end()));
        Parameter {
            name: parameter.name.into(),
            description: parameter.description + &range.unwrap_or_default(),
            kind,
            number,
            text: parameter.value.to_string(),
        }
    };
    offered().map(describe).collect()
}

pub fn unknown_parameter(name: &str) -> String {
    if name == "robot_radius" {
        return "the plugin takes the robot's size from the costmap".into();
    }
    // The library's error suggests the nearest of all names, the node's among them.
    let refusal =
        Config::default().set(name, &Value::Bool(false)).err().map(|error| error.to_string());
    let suggests_ours =
        |text: &String| offered().any(|known| text.ends_with(&format!("'{}'?", known.name)));
    refusal.filter(suggests_ours).unwrap_or_else(|| format!("the plugin has no parameter '{name}'"))
}
