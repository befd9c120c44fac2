//! The shipped parameter files and the manual keep in step with the code.

use hstar::Config;
use hstar::input::read_params;

use crate::project_file;

fn text(path: &str) -> String {
    std::fs::read_to_string(project_file(path)).unwrap()
}

#[test]
fn the_shipped_file_lists_every_parameter_and_follows_a_given_reference() {
    let shipped =
        read_params(project_file("config/hstar.yaml"), Some("/robot/hstar"), Config::default())
            .unwrap();
    let mut expected = Config::default();
    expected.planner.alternatives = 3;
    expected.planner.alpha = 10.0;
    expected.planner.hold_alpha = 2.0;
    expected.planner.max_deviation = 1.0;
    assert_eq!((shipped.value, shipped.warnings), (expected.clone(), Vec::new()));
    let file = text("config/hstar.yaml");
    for parameter in
        expected.parameters().iter().filter(|parameter| parameter.name != "use_sim_time")
    {
        assert!(
            file.contains(&format!("\n    {}: ", parameter.name)),
            "{} is missing",
            parameter.name
        );
    }
}

#[test]
fn the_nav2_file_blocks_lethal_cells_only_and_is_tuned_as_the_plugin_is() {
    let nav2 = read_params(project_file("config/nav2.yaml"), None, Config::default()).unwrap();
    assert_eq!((nav2.value.planner.occupied_threshold, nav2.warnings), (100, Vec::new()));
    let mut plugin = Config::for_costmap().planner;
    (plugin.robot_radius, plugin.occupied_threshold, plugin.time_budget) = (0.22, 100, 0.5);
    assert_eq!(nav2.value.planner, plugin);
}

#[test]
fn the_manual_has_every_parameter_as_the_code_defines_it() {
    let row = |parameter: &hstar::Parameter| {
        let range = parameter
            .range
            .as_ref()
            .map_or(String::new(), |range| format!("{} to {}", range.start(), range.end()));
        let default = Some(parameter.value.to_string())
            .filter(|text| !text.is_empty())
            .unwrap_or("\"\"".into());
        format!("| `{}` | `{default}` | {range} | {} |", parameter.name, parameter.description)
    };
    let expected: Vec<String> = Config::default().parameters().iter().map(row).collect();
    let manual = text("docs/parameters.md");
    let rows: Vec<&str> = manual.lines().filter(|line| line.starts_with("| `")).collect();
    assert!(rows == expected, "the tables should read:\n{}", expected.join("\n"));
}
