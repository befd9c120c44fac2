//! `hstar plan`, run as a user runs it.

use std::fs;
use std::process::Command;

use hstar::input::read_reference;
use serde_json::Value;

use crate::{Folder, project_file};

pub struct Outcome {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// Plans on the example from within `folder`, which is also the home. Later flags override.
pub fn command(folder: &Folder, flags: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hstar"));
    command
        .current_dir(folder.path(""))
        .env("HOME", folder.path(""))
        .args(["plan", "--time-budget", "600", "--map"])
        .arg(project_file("examples/warehouse/map.yaml"))
        .arg("--reference")
        .arg(project_file("examples/warehouse/reference.csv"))
        .args(flags);
    command
}

pub fn run(folder: &Folder, flags: &[&str]) -> Outcome {
    let output = command(folder, flags).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { code: output.status.code().unwrap(), stdout, stderr }
}

pub fn json(folder: &Folder, flags: &[&str]) -> Value {
    serde_json::from_str(&run(folder, &[flags, &["--json"]].concat()).stdout).unwrap()
}

#[test]
fn two_ends_are_joined_by_the_example_network_which_the_picture_shows() {
    let (folder, lanes) = (Folder::new(), project_file("examples/warehouse/lanes"));
    folder.write("ends.csv", "9.1,13\n9.1,3\n");
    let flags = ["--reference", "ends.csv", "--max-deviation", "1", "--route-network"];
    let plan = json(
        &folder,
        &[&flags[..], &[lanes.to_str().unwrap(), "--off-route-weight", "5", "--svg", "a.svg"]]
            .concat(),
    );
    let is_on_the_ring = |point: &Value| point[0].as_f64().unwrap() == 5.2;
    assert!(plan["chain"].as_array().unwrap().iter().any(is_on_the_ring));
    assert!(plan["routes"][0]["deviation"].as_f64().unwrap() <= 1.0);
    let picture = fs::read_to_string(folder.path("a.svg")).unwrap();
    assert!(picture.contains(r#"class="lanes""#) && picture.contains(r#"class="chain""#));

    fs::create_dir(folder.path("empty")).unwrap();
    let refused = run(&folder, &[&flags[..], &["empty"]].concat());
    assert!(refused.code == 2 && refused.stderr.contains("empty: this folder has no route files"));
}

#[test]
fn the_json_has_its_documented_fields() {
    let plan = json(&Folder::new(), &["--alpha", "inf", "--alternatives", "1"]);
    let keys =
        |object: &Value| object.as_object().unwrap().keys().cloned().collect::<Vec<_>>().join(" ");
    assert_eq!(
        keys(&plan["routes"][0]),
        "alpha_range cost headings length missed other_side points projection projection_difference same_class speed_limits weighted_length"
    );
    assert_eq!(
        keys(&plan["stats"]),
        "build_ms dropped_points goal_moved holes plan_ms start_moved timed_out vertices visited"
    );
    assert_eq!(plan["routes"][0]["cost"], plan["routes"][0]["length"]);
    assert_eq!(plan["routes"][1]["cost"], Value::Null);
}

#[test]
fn a_body_is_planned_from_flags_and_drawn() {
    let folder = Folder::new();
    let car = [
        "--footprint",
        "[[0.5, 0.2], [0.5, -0.2], [-0.1, -0.2], [-0.1, 0.2]]",
        "--min-turning-radius",
        "0.5",
    ];
    let plan = json(
        &folder,
        &[&car[..], &["--start-yaw", "0.5", "--goal-yaw", "-0.25", "--svg", "car.svg"]].concat(),
    );
    let headings = plan["routes"][0]["headings"].as_array().unwrap();
    for (heading, yaw) in [(&headings[0], 0.5), (&headings[headings.len() - 1], -0.25)] {
        assert!((heading.as_f64().unwrap() - yaw).abs() < 1e-4);
    }
    let picture = std::fs::read_to_string(folder.path("car.svg")).unwrap();
    assert!(picture.matches("\"footprint\"").count() >= 2);
    assert_eq!(run(&folder, &["--footprint", "[[1, 1]]"]).code, 2);
}

#[test]
fn flags_override_the_parameter_file() {
    let folder = Folder::new();
    folder.write(
        "p.yaml",
        "/**/hstar: {ros__parameters: {alpha: .inf, alternatives: 2, replan_rate: 5}}",
    );
    let table = run(&folder, &["--params", "~/p.yaml", "--alternatives", "1"]);
    assert!(
        table.stdout.contains("alt 1")
            && !table.stdout.contains("alt 2")
            && table.stderr.is_empty()
    );
    assert!(table.stdout.lines().nth(1).unwrap().ends_with("to inf"));
}

#[test]
fn every_output_reads_back_as_the_answer() {
    let folder = Folder::new();
    for name in ["route.csv", "route.json", "route.yaml", "route"] {
        let plan = json(&folder, &["--output", name]);
        let saved = read_reference(folder.path(name)).unwrap().value;
        assert_eq!(serde_json::to_value(saved).unwrap(), plan["routes"][0]["points"], "{name}");
    }
}

#[test]
fn exit_codes_tell_no_route_from_bad_input() {
    let folder = Folder::new();
    folder.write("blocked.csv", "1.5,1.5\n7,4\n");
    folder.write("broken.csv", "1.5,1.5\n7,?\n");
    for (flags, code, cause) in [
        (["--reference", "blocked.csv"], 1, "goal is occupied"),
        (["--reference", "broken.csv"], 2, "broken.csv, line 2"),
        (["--map", "missing.yaml"], 2, "missing.yaml"),
        (["--robot-radius", "-1"], 2, "robot_radius must be"),
        (["--algorithm", "rrt"], 2, "one of auto"),
    ] {
        let outcome = run(&folder, &flags);
        assert_eq!((outcome.code, outcome.stdout.as_str()), (code, ""));
        assert!(outcome.stderr.contains(cause), "{}", outcome.stderr);
    }
}

#[test]
fn a_failed_run_leaves_files_as_they_were() {
    let folder = Folder::new();
    let old = folder.write("old.csv", "1.5,1.5\n3,1.5\n");
    assert_eq!(run(&folder, &["--output", "old.csv", "--svg", "no/such/folder.svg"]).code, 2);
    assert_eq!(run(&folder, &["--output", "old.csv", "--reference", "old.csv"]).code, 2);
    assert_eq!(fs::read_to_string(old).unwrap(), "1.5,1.5\n3,1.5\n");
    assert_eq!(folder.path("").read_dir().unwrap().count(), 1);
}

#[test]
fn the_picture_has_every_route_and_keeps_names_as_text() {
    let folder = Folder::new();
    fs::copy(project_file("examples/warehouse/map.png"), folder.path("map.png")).unwrap();
    fs::copy(project_file("examples/warehouse/map.yaml"), folder.path("<b>&\u{1}.yaml")).unwrap();
    assert_eq!(
        run(&folder, &["--map", "<b>&\u{1}.yaml", "--alternatives", "3", "--svg", "a.svg"]).code,
        0
    );
    let picture = fs::read_to_string(folder.path("a.svg")).unwrap();
    assert!(picture.contains("&lt;b&gt;&amp; .yaml") && !picture.contains("<b>"));
    let on_top = picture.matches(r#"class="shared""#).count();
    assert_eq!(on_top, 3, "each alternative shows where it runs under another route");
    assert_eq!(
        picture.matches("<polyline").count() - on_top,
        2 * 5,
        "five lines, each also in the legend"
    );
}

#[test]
fn strict_lanes_report_their_limits_and_a_closed_one_leaves_no_route() {
    let folder = Folder::new();
    fs::create_dir(folder.path("lanes")).unwrap();
    folder.write("lanes/west.csv", "x,y,speed\n5,9,\n7,9,0.3\n10,9,\n");
    folder.write("lanes/middle.csv", "10,9\n14,9\n");
    folder.write("lanes/east.csv", "14,9\n20,9\n");
    folder.write("ends.csv", "5,9\n20,9\n");
    let flags = [
        "--reference",
        "ends.csv",
        "--route-network",
        "lanes",
        "--off-route-weight",
        "inf",
        "--follow-mode",
        "line",
    ];
    let limit = &json(&folder, &flags)["routes"][0]["speed_limits"][0];
    assert_eq!((&limit["limit"], &limit["percentage"]), (&0.3.into(), &false.into()));
    for (end, metres) in [("from", 2.0), ("to", 5.0)] {
        assert!((limit[end].as_f64().unwrap() - metres).abs() < 0.2, "{limit}");
    }
    let closed = run(&folder, &[&flags[..], &["--closed-lanes", "middle.csv"]].concat());
    assert!(closed.code == 1 && closed.stderr.contains("no open lanes"), "{}", closed.stderr);
}
