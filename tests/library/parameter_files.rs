//! ROS 2 parameter files.

use hstar::input::{Loaded, read_params};
use hstar::{Config, Result};

use crate::{Folder, assert_says};

fn read(yaml: &str, node: Option<&str>) -> Result<Loaded<Config>> {
    read_params(Folder::new().write("params.yaml", yaml), node, Config::default())
}

#[test]
fn keys_match_the_node_with_wildcards() {
    for (key, matches) in [
        ("/**", true),
        ("/**/hstar", true),
        ("hstar", true),
        ("/fleet/one/hstar", true),
        ("/fleet/*/hstar", true),
        ("/fleet/**", true),
        ("/*/hstar", false),
        ("/fleet/two/hstar", false),
        ("amcl", false),
    ] {
        let loaded =
            read(&format!("{key}:\n  ros__parameters: {{alpha: 7}}"), Some("/fleet/one/hstar"))
                .unwrap();
        assert_eq!(
            (loaded.value.planner.alpha == 7.0, loaded.warnings.is_empty()),
            (matches, matches),
            "{key}"
        );
    }
}

#[test]
fn the_command_finds_the_one_hstar_in_any_namespace() {
    for yaml in [
        "alpha: inf",
        "one: {hstar: {ros__parameters: {alpha: .inf}}}\namcl: {ros__parameters: {alpha: 1}}",
    ] {
        assert_eq!(read(yaml, None).unwrap().value.planner.alpha, f64::INFINITY);
    }
    assert_says(
        read("/a/hstar: {ros__parameters: {}}\n/b/hstar: {ros__parameters: {}}", None),
        "several nodes",
    );
}

#[test]
fn a_misspelt_name_warns_and_a_bad_value_fails() {
    let warnings =
        read("hstar:\n  ros__parameters:\n    robot_raduis: 1\n", None).unwrap().warnings;
    assert!(warnings[0].contains("did you mean 'robot_radius'"));
    assert_says(
        read("hstar:\n  ros__parameters:\n    robot_radius: -1\n", None),
        "line 3: robot_radius must be a number from 0",
    );
    assert_says(read("alpha: [1]", None), "alpha must be one value");
}

#[test]
fn a_no_break_space_is_named_whether_or_not_the_file_can_be_read() {
    let indented =
        read("hstar:\n  ros__parameters:\n\u{a0}\u{a0}  robot_radius: 0.5", None).unwrap();
    assert!(indented.warnings.concat().contains("line 3 has a no-break space"));
    assert_says(read("alpha: 1\nrobot_radius:\u{a0}0.5", None), "line 2 has a no-break space");
    assert_eq!(read("alpha: 5\u{a0}", None).unwrap().value.planner.alpha, 5.0);
}
