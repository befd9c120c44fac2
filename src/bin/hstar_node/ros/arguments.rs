//! The ROS arguments on the command line. rcl has read and checked them, but r2r drops parameters
//! under keys such as `/**/hstar`, and cannot tell what a topic was remapped to.

use super::options;
use super::spin::Handle;

pub enum Setting {
    File(String),
    Value { name: String, text: String },
}

/// The two sides of `[node:]name:=value`, unless it is for another node.
fn rule<'a>(text: &'a str, ros: &Handle) -> Option<(&'a str, &'a str)> {
    let (name, value) = text.split_once(":=")?;
    match name.split_once(':').filter(|(node, _)| *node != "rostopic") {
        Some((node, name)) => {
            (node == ros.name).then_some((name.trim_start_matches("rostopic://"), value))
        }
        None => Some((name.trim_start_matches("rostopic://"), value)),
    }
}

/// Parameter files and values, in the order in which they apply.
pub fn settings(ros: &Handle) -> Vec<Setting> {
    let setting = |(option, text): (String, String)| match option.as_str() {
        "--params-file" => Some(Setting::File(text)),
        "-p" | "--param" => rule(&text, ros)
            .map(|(name, text)| Setting::Value { name: name.into(), text: unquoted(text) }),
        _ => None,
    };
    options::all().into_iter().filter_map(setting).collect()
}

/// A value is YAML, and launch_ros writes it as a whole document: `base_link\n...\n`.
fn unquoted(yaml: &str) -> String {
    match serde_yaml::from_str(yaml) {
        Ok(serde_yaml::Value::String(text)) => text,
        _ => yaml.trim().trim_end_matches("\n...").into(),
    }
}

/// The full name of `topic`, after remapping.
pub fn resolve(topic: &str, ros: &Handle) -> String {
    remapping(topic, ros).unwrap_or_else(|| full_name(topic, ros))
}

/// The full name that `topic` is remapped to, if it is.
pub fn remapping(topic: &str, ros: &Handle) -> Option<String> {
    options::all().iter().filter(|(option, _)| option == "-r" || option == "--remap").find_map(
        |(_, text)| {
            let (from, to) = rule(text, ros)?;
            (full_name(from, ros) == full_name(topic, ros)).then(|| full_name(to, ros))
        },
    )
}

fn full_name(name: &str, ros: &Handle) -> String {
    match name.as_bytes().first() {
        Some(b'/') => name.to_owned(),
        Some(b'~') => format!("{}{}", ros.full_name, &name[1..]),
        _ => format!("{}/{name}", ros.namespace.trim_end_matches('/')),
    }
}
