//! References as people save them.

use std::f64::consts::{FRAC_PI_2, PI};
use std::path::Path;

use hstar::input::{Loaded, parse_reference, read_poses, read_reference_with};
use hstar::{NodeSettings, Point, Result};

use crate::{Folder, assert_says, utf16};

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
        "# timestamp tx ty tz qx qy qz qw\n0 1.5 -2.25 0 0 0 0 1\n1 3 4.5 0 0 0 0 1\n",
        "#timestamp [ns],p_RS_R_x [m],p_RS_R_y [m],q_RS_x [],q_RS_y [],v_RS_R_x [m s^-1]\n9,1.5,-2.25,0,0,1\n10,3,4.5,0,0,1\n",
        "t,posX,posY,velX,velY\ns,[m],[m],m/s,m/s\n0,1.5,-2.25,0,0\n1,3,4.5,0,0\n",
        "stamp,position,x,y,orientation,x,y\n9,,1.5,-2.25,,0,0\n10,,3,4.5,,0,0\n",
        "P_1  1.5  -2.25  0\nP_2  3  4.5  0\n",
        "Date: today\nRobot: ours\nx,y\n1.5,-2.25\n3,4.5\n",
        // With no header: TUM, KITTI, and the echoes of a pose, an odometry, a point and a path.
        "0.5 1.5 -2.25 0 0 0 0.6 0.8\n0.6 3 4.5 0 0 0 0 1\n",
        "1 0 0 1.5 0 1 0 -2.25 0 0 1 0\n0.8 -0.6 0 3 0.6 0.8 0 4.5 0 0 1 0\n",
        "7,0,map,1.5,-2.25,0.0,0.0,0.0,0.0,1.0\n8,0,map,3.0,4.5,0.0,0.0,0.0,0.0,1.0\n",
        "7,5,map,base,1.5,-2.25,0,0,0,0,1,0,0\n8,5,map,base,3,4.5,0,0,0,0,1,0,0\n",
        "1700000000,5,map,1.5,-2.25,0.0\n1700000001,5,map,3.0,4.5,0.0\n",
        "7,0,map,7,0,map,1.5,-2.25,0.0,0.0,0.0,0.0,1.0,7,0,,3.0,4.5,0.0,0.0,0.0,0.0,1.0\n",
        "x,y,px,py\n1.5,-2.25,0,0\n3,4.5,0,0\n",
        "/odom/pose/position/x,/odom/pose/position/y,/odom/twist/linear/x\n1.5,-2.25,0\n3,4.5,0\n",
        "1.5,-2.25,0,0,0,0,1,0.1\n3,4.5,0,0,0,0,1,0.1\n",
        "% time x y z\n0 1.5 -2.25 0\n1 3 4.5 0\n",
        "sep=;\nx;y;\n1.5;-2.25;\n3;4.5;\n",
        "%time,field.pose.position.x,field.pose.position.y,field.pose.orientation.x\n9,1.5,-2.25,0\n10,3,4.5,0\n",
    ] {
        assert_reads("route.csv", table);
        assert_reads("route.yaml", table);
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
        "site:\n  frame: map\n  origin: [0, 0, 0]\n  night_round: [[1.5, -2.25], [3, 4.5]]\nspeed: 2\n",
        "Total: 2\nStop_1: {Pos_x: 1.5, Pos_y: -2.25, Ori_x: 0, Ori_y: 0}\nStop_2: {Pos_x: 3, Pos_y: 4.5}\n",
        "{\"wp10\": [3, 4.5], \"wp9\": [1.5, -2.25]}",
        "[{\"pos\": [1.5, -2.25], \"point\": \"A\"}, {\"location\": {\"x\": 3, \"y\": 4.5}}]",
        "points: [\n[1.5,\t-2.25],\n[&x 3, 4.5, *x]\n]",
        "a: {location: [9, 9], lap: [[1.5, -2.25], [3, 4.5]]}\nb: {location: [8, 8]}\n",
        "note: 'a'#b\npoints: [[1.5, -2.25],#c\n [3, 4.5]]#d\n",
        "{\"note\": \"\u{7f}\u{9d}\", \"points\": [[1.5, -2.25], [3, 4.5]]}",
        "route_xs: [1.5, 3]\nroute_ys: [-2.25, 4.5]\n",
        "{\"goal\": [3, 4.5], \"start\": [1.5, -2.25]}",
        "trajectory: [[0.5, 1.5, -2.25, 0, 0, 0, 0, 1], [0.6, 3, 4.5, 0, 0, 0, 0, 1]]\n",
        "x: [1.5, 3]\ny: [-2.25, 4.5]\n",
        "- !!python/tuple [1.5, -2.25]\n- !point {x: 3, y: 4.5}\n",
    ] {
        assert_reads("route.yaml", list);
        assert_reads("route.csv", list);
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
    let headless = "# a note\n".repeat(500) + &"a,1,b\n".repeat(500);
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
        ("# t,lat,lon\n5,1.5,2\n7,3.5,4", "set datum"),
        ("latE7,lonE7\n481000000,115000000\n481000100,115000100", "line 1: the header"),
        (
            "0.0,5,2\n0.1,5.5,3\n0.2,4,1\n",
            "line 1: the first column could be x or a row number, a time",
        ),
        ("1700000000.2 5 2\n1700000009.1 5.5 3\n", "--columns X,Y"),
        ("0,0,0\n5,3,4\n6,3,5\n16,9,13\n", "a distance"),
        ("1 0 0 0 0 1 0 0 0 0 1 0\n1 0 0 1 0 1 0 0.1 0 0 1 9\n", "KITTI"),
        ("oops,2,0\n3,4,0\n", "line 2: this row has a number where the first has a label"),
        ("x,y\nmm,mm\n1,2\n3,4", "line 2: x is 'mm'"),
        ("7,0,map,7,0,map,1,2,0,0,0,0,1,...\n", "--full-length"),
        ("name,Latitude,Longitude\na,48.1,11.5\nb,48.2,11.6", "latitude and longitude"),
        ("-33.856784 151.215297\n-33.856912 151.215101\n", "latitude and longitude"),
        ("x,y\n11.500021,48.100012\n11.500134,48.100091\n11.5,48.1003", "latitude and longitude"),
        ("#ROSBAG V2.0", "a ROS 1 bag"),
        ("odom_x,odom_y,pos_err_x,pos_err_y\n1,2,0,0\n3,4,0,0", "line 1: the header"),
        ("pos_x (feet),pos_y (feet)\n1,2\n3,4", "line 1: the header"),
        ("x [in],y [in]\n1,2\n3,4", "line 1: the header"),
        ("# time east north\n5 1 2\n3 3 4", "line 1: the header"),
        ("0,1,0\n0.5,1.2,0.01\n1,1.4,0\n1.5,1.6,0.01", "a time"),
        ("\u{1b}[32m# t x y z\n0 1 2 0\n1 3 4 0", "colour code"),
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
        ("a.yaml", "- [1, 2]\n- [3, 4\n", "line 2: unclosed bracket"),
        (
            "a.yaml",
            "day: [[1, 2], [3, 4]]\nnight: {a: [1, 2], b: [3, 4]}\n",
            "could be the route: day, night",
        ),
        ("a.yaml", "wp1: [1, 2]\nwp2: oops\nwp3: [3, 4]\n", "line 2: point 2"),
        (
            "a.yaml",
            "- {lat: 48.1, lon: 11.5}\n- {lat: 48.2, lon: 11.6}\n",
            "latitude and longitude",
        ),
        ("a.yaml", "wp1: [1, 1, 5, 2]\nwp2: [3, 3, 5, 2\n", "line"),
        (
            "a.yaml",
            "footprint: [[1, 1], [1, 0], [0, 0]]\nwaypoints: [1, 2, 5, 6]\n",
            "line 2: point 1",
        ),
        ("a.yaml", "a: 1\nb: 2\n", "expected a list of points"),
    ] {
        assert_says(parse(name, list), message);
    }
}

#[test]
fn a_route_graph_and_a_no_break_space_are_named() {
    let graph = r#"{"features": [{"properties": {"startid": 1}, "geometry": {"coordinates": [[0, 0], [1, 1]]}}]}"#;
    assert_says(
        parse("a.geojson", graph),
        "a route graph, and not one route; give it as route_network",
    );
    for text in ["poses:\n  - x:\u{a0}1\n    y: 2\n  - {x: 3, y: 4}", "- [1, 2]\n-\u{a0}[3, 4]"] {
        assert_says(parse("a.yaml", text), "line 2 has a no-break space");
    }
}

#[test]
fn a_field_that_is_no_point_may_stand_among_named_points_under_any_key() {
    let with = |field| {
        parse("a.yaml", format!("stops:\n  dock: [1.5, -2.25]\n  {field}\n  shelf: [3, 4.5]"))
    };
    for (field, is_in_doubt) in [
        ("waypoint_frameid: map", false),
        ("note: slow at door 2", false),
        ("speed: 0.5", false),
        ("tags: [night, wet]", false),
        ("header: {frame_id: map, stamp: {sec: 1}}", false),
        ("bench: 6.0, 5.0", true),
        ("bench: [6.0]", true),
        ("bench:", true),
    ] {
        let loaded = with(field).expect(field);
        assert_eq!(
            (loaded.value, loaded.warnings.len()),
            (POINTS.to_vec(), is_in_doubt.into()),
            "{field}"
        );
    }
    assert_says(with("bench: {x: 6}"), "line 3: point 2");
}

#[test]
fn a_file_of_too_many_values_or_cells_is_refused() {
    assert_says(
        parse("a.json", format!("[{}0]", "0,".repeat(16_000_000))),
        "values in a YAML or JSON file",
    );
    assert_says(parse("a.yaml", "- 0\n".repeat(2_000_001)), "items in one list");
    assert_says(
        parse("a.csv", "0,".repeat(2_000_001)),
        "line 1: too large: more than 2000000 cells",
    );
}

#[test]
fn alias_bombs_and_deep_nesting_are_refused() {
    let level = |n: usize| format!("l{}: &l{} [{}]\n", n + 1, n + 1, format!("*l{n},").repeat(9));
    let nested = format!("l0: &l0 [1, 2]\n{}", (0..12).map(level).collect::<String>());
    let wide = format!("a: &a [{}]\nb: [{}]\n", "1,".repeat(20_000), "*a,".repeat(20_000));
    assert!(parse("a.yaml", nested).is_err());
    let link = |n: usize| format!("l{}: &l{} [*l{n}]\n", n + 1, n + 1);
    let chain = format!("l0: &l0 [1, 2]\n{}", (0..200).map(link).collect::<String>());
    assert_says(parse("a.yaml", chain), "nesting");
    assert_says(parse("a.yaml", "a: &a [*a]"), "an alias is inside its anchor");
    assert_says(parse("a.yaml", wide), "aliases");
    assert_says(parse("a.json", "[".repeat(1_000_000)), "recursion limit");
}

#[test]
fn a_headerless_route_that_happens_to_run_east_is_still_x_and_y() {
    let thirds: [fn(f64) -> String; 4] = [
        |_| "0".into(),
        |x| (0.2 * x).atan().to_string(),
        |_| "0,0,0,0,1".into(),
        |x| format!("{},{}", (x / 9.0).sin(), (x / 9.0).cos()),
    ];
    for third in thirds {
        let points: Vec<Point> =
            (0..60).map(|step| 0.1 * f64::from(step)).map(|x| [x, 0.1 * x * x]).collect();
        let table: String =
            points.iter().map(|[x, y]| format!("{x:?},{y:?},{}\n", third(*x))).collect();
        let loaded = parse("a.csv", table).unwrap();
        assert_eq!((loaded.value, loaded.warnings), (points, Vec::new()));
    }
    assert_eq!(parse("a.csv", "1,2,0\n3,2,1.57\n5,6,3.14\n").unwrap().value[2], [5.0, 6.0]);
    assert!(
        parse("a.json", "[[0, 5, 6], [0.5, 6, 7], [1, 7, 9]]").unwrap().warnings[0]
            .contains("a time")
    );
    let clicked = parse("a.csv", "1,1,0.5\n1.5,4,2\n7,6,-1\n").unwrap();
    assert!(clicked.value[2] == [7.0, 6.0] && clicked.warnings[0].contains("columns 1 and 2"));
}

#[test]
fn names_keep_the_files_order_unless_a_writer_has_sorted_them_as_text() {
    let xs = |names: [&str; 3]| {
        let list: String = names.iter().map(|name| format!("wp{name}: [{name}, 0]\n")).collect();
        parse("a.yaml", list).unwrap().value.iter().map(|[x, _]| *x).collect::<Vec<_>>()
    };
    assert_eq!(xs(["1", "10", "2"]), [1.0, 2.0, 10.0]);
    assert_eq!(xs(["2", "10", "1"]), [2.0, 10.0, 1.0]);
}

#[test]
fn reference_part_says_which_columns_or_which_list_is_meant() {
    let read = |contents: &str, part: &str| {
        let (folder, mut settings) = (Folder::new(), NodeSettings::default());
        settings.reference_part = part.into();
        read_reference_with(folder.write("route", contents), &settings).map(|loaded| loaded.value)
    };
    let lists = "site:\n  day: [[0, 0], [1, 1]]\n  night: [[1.5, -2.25], [3, 4.5]]\n";
    for (contents, part) in [
        ("1700000000 1.5 -2.25\n1700000001 3 4.5\n", "2,3"),
        ("t;north;east\n0;-2,25;1,5\n1;4,5;3\n", "3, 2"),
        ("t,north,east\n0,-2.25,1.5\n1,4.5,3\n", "East,North"),
        ("# x,y,gx,gy\n0,0,1.5,-2.25\n0,0,3,4.5\n", "gx,gy"),
        (lists, "night"),
        (lists, "site.night"),
    ] {
        assert_eq!(read(contents, part), Ok(POINTS.to_vec()), "{part}");
    }
    assert_says(read("1,2\n3,4\n", "5,6"), "expected the columns 5,6");
    assert_says(read("1,2\n3,4\n", "0,1"), "counted from 1");
    assert_says(read(lists, "noon"), "only under site.day, site.night");
}

/// The points must be [`POINTS`], whatever the yaws are.
#[track_caller]
fn assert_yaws(contents: &str, part: &str, expected: &[f64]) {
    let (folder, mut settings) = (Folder::new(), NodeSettings::default());
    settings.reference_part = part.into();
    let loaded = read_poses(folder.write("route", contents), &settings).expect(contents);
    let (points, yaws) = (loaded.value.points, loaded.value.yaws);
    assert_eq!((points, loaded.warnings), (POINTS.to_vec(), Vec::new()), "from {contents:?}");
    let are_near = yaws.iter().zip(expected).all(|(yaw, own)| (yaw - own).abs() < 1e-3);
    assert!(yaws.len() == expected.len() && are_near, "{yaws:?} from {contents:?}");
}

#[test]
fn a_table_gives_its_named_yaws_or_quaternions_in_radians() {
    for table in [
        "x,y,yaw\n1.5,-2.25,-1.5708\n3,4.5,3.1416\n",
        "Heading (°);X;Y\n-90,0;1,5;-2,25\n180;3;4,5\n",
        "x,y,yaw_rate,goal_yaw,yawDeg\n1.5,-2.25,0,0,-90\n3,4.5,0,0,180\n",
        "x,y,theta\nm,m,deg\n1.5,-2.25,-90\n3,4.5,180\n",
        "x y phi theta psi\n1.5 -2.25 0 0 -1.5708\n3 4.5 0 0 3.1416\n",
        "# s_m; x_m; y_m; psi_rad\n0; 1.5; -2.25; -1.5708\n6.9; 3; 4.5; 3.1416\n",
        "x,y,qw,qx,qy,qz\n1.5,-2.25,0.7,0,0,-0.7\n3,4.5,0,0,0,1\n",
        "position.x,position.y,orientation.z,orientation.w\n1.5,-2.25,-0.7,0.7\n3,4.5,1,0\n",
        // With no header: TUM, and the echoes of a pose and of a path.
        "0.5 1.5 -2.25 0 0 0 -0.707 0.707\n0.6 3 4.5 0 0 0 1 0\n",
        "7,0,map,1.5,-2.25,0,0,0,-0.707,0.707\n8,0,map,3,4.5,0,0,0,1,0\n",
        "7,0,map,7,0,map,1.5,-2.25,0,0,0,-0.707,0.707,7,0,map,3,4.5,0,0,0,1,0\n",
    ] {
        assert_yaws(table, "", &[-FRAC_PI_2, PI]);
    }
}

#[test]
fn a_list_gives_its_named_yaws_or_orientations_in_radians() {
    for list in [
        "- {x: 1.5, y: -2.25, yaw: -1.5708}\n- {x: 3, y: 4.5, Theta: '3.1416'}\n",
        "- {position: [1.5, -2.25], yaw_deg: -90}\n- {pose: {x: 3, y: 4.5, yaw_deg: 180}}\n",
        "- {x: 1.5, y: -2.25, qz: -0.7, qw: 0.7}\n- {x: 3, y: 4.5, orientation: {yaw: 3.1416}}\n",
        "pose: {position: {x: 1.5, y: -2.25}, orientation: {x: 0, y: 0, z: -0.7, w: 0.7}}\n---\n\
         pose: {position: {x: 3, y: 4.5}, orientation: {z: 1, w: 0}}\n",
        "waypoints: [{x: 1.5, y: -2.25, yaw: -1.5708}]\nfinish_pose: {x: 3, y: 4.5, yaw: 3.1416}\n",
        "wp10: {x: 3, y: 4.5, yaw: 3.1416}\nwp9: {x: 1.5, y: -2.25, yaw: -1.5708}\n",
        "x: [1.5, 3]\ny: [-2.25, 4.5]\nyaw: [-1.5708, 3.1416]\n",
        "[[0.5, 1.5, -2.25, 0, 0, 0, -0.707, 0.707], [0.6, 3, 4.5, 0, 0, 0, 1, 0]]",
        r#"{"routes": [{"points": [[1.5, -2.25], [3, 4.5]], "headings": [-1.5708, 3.1416], "same_class": true}]}"#,
    ] {
        assert_yaws(list, "", &[-FRAC_PI_2, PI]);
    }
}

#[test]
fn a_yaw_that_is_unnamed_missing_broken_or_in_doubt_leaves_the_points_with_none() {
    for contents in [
        "1.5,-2.25,0.5\n3,4.5,0.5\n",
        "x,y,z,yaw [rad/s]\n1.5,-2.25,0,0\n3,4.5,0,0\n",
        "x,y,yaw\n1.5,-2.25,0.5\n3,4.5\n",
        "x,y,yaw\n1.5,-2.25,oops\n3,4.5,0.5\n",
        "x,y,yaw\n1.5,-2.25,0.5\n3,4.5,inf\n",
        "x,y,yaw\n1.5,-2.25,0\n3,4.5,90\n",
        "x y yaw speed\n1.5 -2.25 0.5 1\n3 4.5 1\n",
        "x,y,qx,qy,qz,qw\n1.5,-2.25,0,0,0,1\n3,4.5,0,0,0,0\n",
        "- [1.5, -2.25, 0.5]\n- [3, 4.5, 0.5]\n",
        "- {x: 1.5, y: -2.25, yaw: 0.5}\n- {x: 3, y: 4.5}\n",
        "- {x: 1.5, y: -2.25, yaw: 0.5}\n- {x: 3, y: 4.5, yaw: .nan}\n",
        "- {pose: [1.5, -2.25], orientation: [1, 0, 0, 0]}\n- {pose: [3, 4.5], orientation: [0, 0, 0, 1]}\n",
        "x: [1.5, 3]\ny: [-2.25, 4.5]\nyaw: [0, 0, 0]\n",
    ] {
        assert_yaws(contents, "", &[]);
    }
}

#[test]
fn chosen_columns_take_the_yaw_unless_it_belongs_to_another_x_and_y() {
    for part in ["east,north", "1,2"] {
        assert_yaws("east,north,yaw\n1.5,-2.25,1\n3,4.5,2\n", part, &[1.0, 2.0]);
        assert_yaws("east,north,x,y,yaw\n1.5,-2.25,0,0,1\n3,4.5,0,0,2\n", part, &[]);
    }
}

#[test]
fn a_speed_beside_the_points_is_a_limit_in_metres_a_second() {
    let folder = Folder::new();
    for (contents, speeds, warning) in [
        ("x,y,speed\n0,0,0.5\n1,0,\n", &[0.5, 0.0][..], ""),
        ("X;Y;Speed [m/s]\n0;0;-0,5\n1;0;0\n", &[0.5, 0.0], ""),
        ("# x_m, y_m, vx_mps\n0,0,0.5\n1,0,1\n", &[0.5, 1.0], ""),
        ("x,y,v,speed_limit\nm,m,m/s,km/h\n0,0,9,1.8\n1,0,9,3.6\n", &[0.5, 1.0], ""),
        ("- {pose: {x: 0, y: 0}, max_speed: 0.5}\n- {pose: {x: 1, y: 0}}\n", &[0.5, 0.0], ""),
        ("x: [0, 1]\ny: [0, 0]\nspeed: [0.5, 1]\n", &[0.5, 1.0], ""),
        ("x,y,angular_velocity,speed_error,speed %\n0,0,1,1,50\n1,0,1,1,50\n", &[], ""),
        ("x,y,speed\n0,0,nan\n1,0,1\n", &[0.0, 1.0], "the speed of point 1 is 'nan'"),
        ("x,y,speed\n0,0,0.001\n1,0,1\n", &[0.001, 1.0], "only 0.001 m/s"),
    ] {
        let loaded = read_poses(folder.write("route", contents), &NodeSettings::default()).unwrap();
        assert_eq!(loaded.value.speeds, speeds, "from {contents:?}");
        assert_eq!(loaded.warnings.len(), usize::from(!warning.is_empty()), "from {contents:?}");
        assert!(loaded.warnings.concat().contains(warning));
    }
}
