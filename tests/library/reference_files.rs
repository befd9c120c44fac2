//! References as people save them.

use std::path::Path;

use hstar::input::{Loaded, parse_reference};
use hstar::{Point, Result};

use crate::{assert_says, utf16};

const POINTS: [Point; 2] = [[1.5, -2.25], [3.0, 4.5]];

fn parse(name: &str, contents: impl AsRef<[u8]>) -> Result<Loaded<Vec<Point>>> {
    parse_reference(contents.as_ref(), Path::new(name))
}

#[track_caller]
fn assert_reads(name: &str, contents: impl AsRef<[u8]>) {
    let shown = String::from_utf8_lossy(contents.as_ref()).into_owned();
    assert_eq!(
        parse(name, contents).map(|loaded| loaded.value),
        Ok(POINTS.to_vec()),
        "from {shown:?}"
    );
}

#[test]
fn every_form_of_table_gives_the_same_points() {
    for table in [
        "1.5,-2.25\n3,4.5",
        "x,y\r\n1.5, -2.25\r\n\r\n,\r\n3e0,+4.5\r\n",
        "x,y\r1.5,-2.25\r3,4.5\r",
        "Y;X\n-2,25;1,5\n4,5;3\n",
        "1,5\t-2,25\n3\t4,5\n",
        "  1.5   -2.25\n  3.0    4.5  # the dock\n",
        "1,5 -2,25\n3 4,5\n",
        "\"x\",\"y\"\n\"1,5\",\"\u{2212}2,25\"\n\"3\",\"4,5\"\n",
        "name,Y (m),X (m),note\ndoor,-2.25,1.5,\"slow, then stop\"\ndock,4.5,3\n",
        "# 2026-01-01\n# s_m; x_m; y_m; psi_rad\n0.0; 1.5; -2.25; 0\n6.9; 3; 4.5; 0\n",
        "# the x and y of a lap\n1.5,-2.25,0.9,0.9\n3,4.5,0.9,0.9\n",
        "Route 7, night shift\n\nx,y\n1.5,-2.25\n3,4.5\n",
        "sep=;\nx;y;\n1.5;-2.25;\n3;4.5;\n",
        "%time,field.pose.position.x,field.pose.position.y,field.pose.orientation.x\n9,1.5,-2.25,0\n10,3,4.5,0\n",
    ] {
        assert_reads("route.csv", table);
        assert_reads("route.txt", table);
    }
}

#[test]
fn every_encoding_gives_the_same_points() {
    let text = "x;y;café\r\n1,5;-2,25;é\r\n3;4,5;\r\n";
    assert_reads("a.csv", format!("\u{feff}{text}"));
    assert_reads("a.csv", text.chars().map(|c| c as u8).collect::<Vec<_>>());
    for mark in ["", "\u{feff}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_reads("a.csv", utf16(&format!("{mark}{text}"), order));
        }
    }
}

#[test]
fn every_form_of_list_gives_the_same_points() {
    for list in [
        "- [1.5, -2.25]\n- [3, 4.5, 0]\n",
        "{\n\t\"points\": [{\"X\": 1.5, \"Y\": \"-2.25\"}, {\"x\": 3, \"y\": 4.5}]\n}",
        "waypoints:\n- point: {x: 1.5, y: -2.25, stop: no}\nfinish_pose:\n  pose: {position: {x: 3, y: 4.5}}\n",
        "waypoints:\n  b: {pose: [1.5, -2.25, 0], orientation: [1, 0, 0, 0]}\n  a: {pose: [3, 4.5, 0]}\n",
        "header:\n  frame_id: map\nposes:\n- pose:\n    position:\n      x: 1.5\n      y: -2.25\n- pose:\n    position: {x: 3.0, y: 4.5}\n---\n",
        "point:\n  x: 1.5\n  y: -2.25\n---\npoint:\n  x: 3.0\n  y: 4.5\n---\n",
        "- !!python/tuple [1.5, -2.25]\n- !point {x: 3, y: 4.5}\n",
    ] {
        assert_reads("route.yaml", list);
        assert_reads("route", list);
    }
}

#[test]
fn a_title_with_no_header_is_passed_over_with_a_warning() {
    let loaded = parse("a.csv", "Morning round,\n1.5,-2.25\n3,4.5\n").unwrap();
    assert_eq!(loaded.value, POINTS);
    assert!(loaded.warnings[0].contains("line 1"));
}

#[test]
fn the_last_fitting_header_among_many_comments_names_the_columns() {
    let comments = format!("# n,y,x\n# n,x,y\n# y,x\n{}", "# a note\n".repeat(500));
    assert_reads("a.csv", format!("{comments}a,1.5,-2.25\nb,3,4.5\n"));
    let headless = "# a note\n".repeat(500) + &"a,1,2\n".repeat(500);
    assert_says(parse("a.csv", headless), "line 501: expected a header");
}

#[test]
fn a_broken_or_ambiguous_table_names_its_line_and_cause() {
    for (table, message) in [
        ("x,y\n1,2\n\n3,oops\n5,6", "a.csv, line 4: y is 'oops'"),
        ("1,\n3,4\n5,6", "line 1: y is missing"),
        ("oops,2\n3,4\n5,6", "line 1: x is 'oops'"),
        ("1.5;2.5\n3,4\n5,6", "line 2: y is missing"),
        ("1.5.2.5\n3,4\n5,6", "line 1"),
        ("x,y\n1,2\n#DIV/0!,2\n3,4", "line 3: x is '#DIV/0!'"),
        ("name,x,y\na,1,2\nb,3,4\nTotal,4,6", "line 4: this row looks like a total"),
        ("x,y,note\n1,2,\"two\nlines\"\n3,?", "line 4: y is"),
        ("x,y\nnan,2\n3,4", "line 2: x is 'nan'"),
        ("x,y\n1,5,2,5\n3,4", "line 2: the row has 4 cells"),
        ("1,5,2,5\n3,0,4,5", "line 1: these commas could be decimal"),
        ("1,234;2\n3.5;4", "line 1: this comma could mark decimals or thousands"),
        ("0,1.5,2\n1,2.5,2\n2,3.5,2", "x or a row number"),
        ("x_mm,y_mm\n1,2\n3,4", "line 1: the header"),
        ("# t,lat,lon\n5,1.5,2\n7,3.5,4", "line 1: the header"),
        ("x,y,pos_x\n1,2,3\n3,4,5", "more than one column"),
        ("x,y\n1,2", "at least 2 points"),
        ("\u{1}\0\0\0\0\0\0\0", "not a text file"),
    ] {
        assert_says(parse("a.csv", table), message);
    }
}

#[test]
fn a_broken_list_names_its_line_and_cause() {
    for (name, list, message) in [
        ("a.yaml", "points:\n- [1, 2]\n- [3, oops]\n", "a.yaml, line 3: point 2: y is 'oops'"),
        ("a.json", "[\n[1, 2],\n[3],\n[5, 6]]", "a.json, line 3: point 2"),
        ("a.yaml", "- {x: 1, y: 2}\n- {x: 3, x: 4}\n", "given twice"),
        ("a.yaml", "poses:\n- {x: 1, y: 2}\n- {x: 3, y: 4}\n- '...'\n---\n", "--full-length"),
        ("a.yaml", "poses: [[1, 2], [3, 4]]\n---\nposes: [[1, 2]]\n", "line 3: a second document"),
        ("a.yaml", "- [1, 2]\n- [3, 4\n", "line 3"),
        ("a.yaml", "a: 1\nb: 2\n", "expected a list of points"),
    ] {
        assert_says(parse(name, list), message);
    }
}

#[test]
fn alias_bombs_and_deep_nesting_are_refused() {
    let level = |n: usize| format!("l{}: &l{} [{}]\n", n + 1, n + 1, format!("*l{n},").repeat(9));
    let nested = format!("l0: &l0 [1, 2]\n{}", (0..12).map(level).collect::<String>());
    let wide = format!("a: &a [{}]\nb: [{}]\n", "1,".repeat(20_000), "*a,".repeat(20_000));
    assert!(parse("a.yaml", nested).is_err());
    assert_says(parse("a.yaml", wide), "aliases");
    assert_says(parse("a.json", "[".repeat(1_000_000)), "nested too deeply");
}
