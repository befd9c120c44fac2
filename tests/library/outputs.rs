//! Nothing is lost to an output of the command, and no input takes over the terminal.

use std::fs::{self, File};
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::command::{command, run};
use crate::{Folder, project_file};

#[track_caller]
fn assert_refused(folder: &Folder, flags: &[&str], kept: &str, words: &str) {
    let before = fs::read(folder.path(kept)).ok();
    let outcome = run(folder, flags);
    assert!(outcome.code == 2 && outcome.stderr.contains(words), "{flags:?}: {}", outcome.stderr);
    assert!(fs::read(folder.path(kept)).ok() == before, "{flags:?}");
}

#[test]
fn no_file_that_was_read_is_replaced_under_any_name() {
    let folder = Folder::new();
    for name in ["map.png", "map.yaml"] {
        fs::copy(project_file("examples/warehouse").join(name), folder.path(name)).unwrap();
    }
    fs::create_dir(folder.path("lanes")).unwrap();
    folder.write("lanes/a.csv", "5,9\n10,9\n");
    folder.write("ends.csv", "5,9\n9,9\n");
    folder.write("p.yaml", "route_network: ~/lanes");
    symlink("map.png", folder.path("soft")).unwrap();
    fs::hard_link(folder.path("map.png"), folder.path("hard")).unwrap();
    let inputs = ["--map", "map.yaml", "--reference", "~/ends.csv", "--params", "~/p.yaml"];
    for name in
        ["map.png", "soft", "hard", "lanes/../map.yaml", "lanes/a.csv", "ends.csv", "p.yaml"]
    {
        let flags = [&inputs[..], &["--svg", name]].concat();
        assert_refused(&folder, &flags, name, "one of the inputs");
    }
}

#[test]
fn two_outputs_share_a_stream_but_no_file() {
    let folder = Folder::new();
    symlink("new", folder.path("link")).unwrap();
    folder.write("old", "kept");
    for [output, svg] in [["new", "./new"], ["link", "new"], ["old", "./old"]] {
        assert_refused(&folder, &["--output", output, "--svg", svg], svg, "the same file");
    }
    assert_eq!(run(&folder, &["--output", "/dev/null", "--svg", "/dev/null"]).code, 0);
    let log = File::options().append(true).open(folder.path("old")).unwrap();
    let outcome = command(&folder, &["--output", "old"]).stdout(log).output().unwrap();
    assert_eq!(outcome.status.code(), Some(2));
    assert_eq!(fs::read_to_string(folder.path("old")).unwrap(), "kept");
}

#[test]
fn standard_output_is_added_to_whether_or_not_it_was_opened_to_append() {
    let folder = Folder::new();
    for (name, appends) in [("/dev/stdout", true), ("/dev/fd/1", false)] {
        let path = folder.write("log", if appends { "earlier\n" } else { "" });
        let log = File::options().write(true).append(appends).open(&path).unwrap();
        assert!(command(&folder, &["--output", name]).stdout(log).status().unwrap().success());
        let text = fs::read_to_string(path).unwrap();
        assert!(text.starts_with(if appends { "earlier\nx,y,yaw\n" } else { "x,y,yaw\n" }));
        assert!(text.contains("\nanswer "), "{name}");
    }
}

#[test]
fn a_read_only_file_is_left_alone() {
    let folder = Folder::new();
    fs::set_permissions(folder.write("kept", "kept"), fs::Permissions::from_mode(0o444)).unwrap();
    assert_refused(&folder, &["--output", "kept"], "kept", "read-only");
}

#[test]
fn control_characters_from_a_file_reach_the_terminal_as_text() {
    let folder = Folder::new();
    fs::create_dir(folder.path("lanes")).unwrap();
    folder.write("lanes/\u{1b}[2J.csv", "-50,9\n10,9\n");
    folder.write("ends", "5,9\n9,9\n");
    let map = fs::read_to_string(project_file("examples/warehouse/map.yaml")).unwrap();
    for (flag, contents) in [
        ("--reference", r#"{"header": {"frame_id": "\u001b[2J"}, "poses": [[5, 9], [9, 9]]}"#),
        ("--reference", r#"{"\u001b[2J": [[5, 9], [9, 9]], "b": [[5, 9], [9, 9]]}"#),
        ("--params", r#"{"\u001b[2J": 1}"#),
        ("--params", r#"{"algorithm": "\u001b[2J"}"#),
        ("--params", "route_network: lanes"),
        ("--map", &map.replace("map.png", r#""\e[2J""#)),
    ] {
        folder.write("file", contents);
        let said = run(&folder, &["--reference", "ends", flag, "file"]).stderr;
        assert!(said.contains("\\u{1b}[2J") && !said.contains('\u{1b}'), "{contents}: {said:?}");
    }
}
