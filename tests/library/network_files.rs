//! Folders of lanes, and the graphs of Nav2 and Open-RMF.

use std::fs;
use std::path::Path;

use hstar::input::read_reference;
use hstar::{Config, Lane, Point, Result, SpeedLimit, Value};
use serde_json::json;

use crate::{Folder, assert_says, utf16};

fn set(config: &mut Config, path: &Path) -> Result<Vec<Vec<Point>>> {
    config.set("route_network", &Value::Text(path.to_str().unwrap().into()))?;
    Ok(config.planner.route_network.lanes().iter().map(|lane| lane.points.clone()).collect())
}

fn read(path: &Path) -> Result<Vec<Vec<Point>>> {
    set(&mut Config::default(), path)
}

fn lanes_and_warnings(path: &Path) -> (Vec<Lane>, Vec<String>) {
    let mut config = Config::default();
    set(&mut config, path).unwrap();
    let network = config.planner.route_network;
    (network.lanes().to_vec(), network.warnings().to_vec())
}

/// On the upper level, a lane of 3 m that is limited to 0.4 m/s, and then one through a door.
const NAV_GRAPH: &str = "building_name: hall
levels:
  cellar:
    lanes:
    - [0, 1, {is_bidirectional: true}]
    vertices: [[0, 0, {}], [1, 0, {}]]
  upper:
    lanes:
    - [1, 0, {speed_limit: 0.4, is_bidirectional: false}]
    - [0, 2, {speed_limit: 0, door_name: gate}]
    vertices:
    - [2.0, 2.0, {name: ''}]
    - [5.0, 2.0, {name: charger}]
    - [2.0, 7.0, {}]
";

/// Nodes 1 and 2, and one edge with `properties`, which is drawn elsewhere and nested too deeply.
fn graph(properties: serde_json::Value) -> String {
    let node = |id, x| {
        let geometry = json!({"type": "Point", "coordinates": [x, 5.0, 0.0]});
        json!({"type": "Feature", "properties": {"id": id, "frame": "map"}, "geometry": geometry})
    };
    let geometry = json!({"type": "LineString", "coordinates": [[[9.0, 9.0], [8.0, 8.0]]]});
    let edge = json!({"type": "Feature", "properties": properties, "geometry": geometry});
    let zone = json!({"type": "Feature", "geometry": {"type": "Polygon", "coordinates": []}});
    json!({"type": "FeatureCollection", "features": [edge, node(1, 0.0), zone, node(2, 4.0)]})
        .to_string()
}

#[test]
fn each_route_file_of_a_folder_is_a_lane() {
    let folder = Folder::new();
    folder.write("a.csv", "x;y\r\n0,5;1\r\n4;1\r\n");
    folder.write("b.yaml", "- {x: 4, y: 1}\n- {x: 4, y: 6}\n");
    for other in ["README.md", ".DS_Store", "a.csv~", "Thumbs.db"] {
        folder.write(other, "no route");
    }
    assert_eq!(
        read(&folder.path("")).unwrap(),
        [[[0.5, 1.0], [4.0, 1.0]], [[4.0, 1.0], [4.0, 6.0]]]
    );
}

#[test]
fn a_bad_file_is_refused_by_name_and_the_last_network_stays() {
    let (folder, mut config) = (Folder::new(), Config::default());
    assert!(set(&mut config, &folder.path("")).unwrap().is_empty());
    assert!(config.planner.route_network.warnings()[0].contains("has no route files"));
    folder.write("a.csv", "0,0\n1,0\n");
    assert_eq!(set(&mut config, &folder.path("")).unwrap().len(), 1, "setting it again rereads it");

    let good = config.clone();
    folder.write("b.csv", "0,0\n");
    assert_says(set(&mut config, &folder.path("")), "b.csv: a reference needs at least 2 points");
    assert_says(set(&mut config, &folder.path("none")), "none: No such file");
    assert_eq!(config, good);
    assert!(set(&mut config, "".as_ref()).unwrap().is_empty());
}

#[test]
fn a_lane_that_is_added_edited_or_removed_is_read_and_a_fault_is_told_once() {
    let (folder, mut config) = (Folder::new(), Config::default());
    set(&mut config, &folder.path("")).unwrap();
    let mut refresh = || {
        let outcome = config.refresh_network();
        (
            outcome,
            Vec::from_iter(config.planner.route_network.lanes().iter().map(|own| own.points[1][0])),
        )
    };
    assert_eq!(refresh(), (Ok(false), vec![]));
    folder.write("a.csv", "0,0\n1,0\n");
    assert_eq!(refresh(), (Ok(true), vec![1.0]));
    folder.write("a.csv", "0,0\n2.5,0\n");
    assert_eq!(refresh(), (Ok(true), vec![2.5]));
    folder.write("b.csv", "0,0\n");
    assert_says(refresh().0, "b.csv");
    assert_eq!(refresh(), (Ok(false), vec![2.5]));
    folder.write("b.csv", "0,0\n3,0\n");
    assert_eq!(refresh(), (Ok(true), vec![2.5, 3.0]));
    fs::remove_file(folder.path("a.csv")).unwrap();
    assert_eq!(refresh(), (Ok(true), vec![3.0]));
}

#[test]
fn a_graph_that_is_cut_short_anywhere_leaves_the_last_lanes_until_it_is_whole() {
    let one_level = NAV_GRAPH.replace(
        &NAV_GRAPH[NAV_GRAPH.find("  cellar").unwrap()..NAV_GRAPH.find("  upper").unwrap()],
        "",
    );
    for text in [graph(json!({"startid": 1, "endid": 2})), one_level] {
        let (folder, mut config) = (Folder::new(), Config::default());
        let good = set(&mut config, &folder.write("graph", &text)).unwrap();
        for end in 0..text.trim_end().len() {
            folder.write("graph", &text[..end]);
            assert!(config.refresh_network().is_err(), "{}", &text[..end]);
            assert_eq!(config.planner.route_network.lanes().len(), good.len());
        }
        folder.write("graph", &text);
        assert_eq!(config.refresh_network(), Ok(true));
    }
}

#[test]
fn a_lanes_file_gives_it_its_names_and_its_speed_limits() {
    let folder = Folder::new();
    folder.write("ramp.csv", "x,y,speed\n0,0,\n2,0,0.3\n3,0,0.3\n5,0,0\n6,0,0.1\n");
    let (lanes, _) = lanes_and_warnings(&folder.path(""));
    assert_eq!(lanes[0].ids, ["ramp.csv", "ramp"]);
    assert_eq!(lanes[0].speed_limits, [SpeedLimit::absolute([2.0, 5.0], 0.3)]);
}

#[test]
fn a_graphs_edges_run_straight_between_their_nodes() {
    let (folder, text) =
        (Folder::new(), graph(json!({"id": 7, "startid": 2, "endid": 1.0, "cost": 3.0})));
    let bom = format!("\u{feff}{text}");
    for file in
        [folder.write("g.geojson", utf16(&bom, u16::to_le_bytes)), folder.write("g.json", text)]
    {
        let mut config = Config::default();
        assert_eq!(set(&mut config, &file).unwrap(), [[[4.0, 5.0], [0.0, 5.0]]]);
        assert!(config.planner.route_network.warnings().is_empty());
    }
}

#[test]
fn of_a_key_that_a_graph_gives_twice_the_last_counts_as_in_nav2() {
    let text =
        graph(json!({"startid": 1, "endid": 2})).replace("\"endid\"", "\"endid\":9,\"endid\"");
    assert_eq!(read(&Folder::new().write("g.geojson", text)).unwrap(), [[[0.0, 5.0], [4.0, 5.0]]]);
}

#[test]
fn an_edges_properties_are_its_lanes_rules() {
    let folder = Folder::new();
    let metadata = json!({
        "speed_limit": 50, "abs_speed_limit": "0.3", "penalty": 8, "max_swerve_left": 0, "max_swerve_right": null,
    });
    let read = |is_overridable: bool| {
        let edge = json!({"id": 7, "startid": 1, "endid": 2, "cost": 3, "overridable": is_overridable, "metadata": metadata});
        let (mut lanes, warnings) = lanes_and_warnings(&folder.write("g.geojson", graph(edge)));
        assert!(warnings.is_empty());
        lanes.remove(0)
    };
    let (lane, fixed) = (read(true), read(false));
    assert_eq!(lane.ids[..2], ["7", "g.geojson"]);
    assert_eq!(
        lane.speed_limits,
        [SpeedLimit::relative([0.0, 4.0], 50.0), SpeedLimit::absolute([0.0, 4.0], 0.3)]
    );
    assert_eq!((lane.max_swerve_left, lane.max_swerve_right), (Some(0.0), None));
    assert_eq!(
        [(lane.cost, lane.penalty), (fixed.cost, fixed.penalty)],
        [(None, 8.0), (Some(3.0), 0.0)]
    );
}

#[test]
fn operations_and_a_fraction_for_a_percentage_get_one_warning() {
    let folder = Folder::new();
    for (key, value, words) in [
        ("operations", json!({"open": {}, "shut": {}}), "operations"),
        ("operations", json!([{"type": "open"}, {"type": "shut"}]), "operations"),
        ("metadata", json!({"speed_limit": 0.85}), "is a percentage"),
    ] {
        let file = folder.write("g.geojson", graph(json!({"startid": 1, "endid": 2, key: value})));
        assert!(matches!(&lanes_and_warnings(&file).1[..], [one] if one.contains(words)));
    }
}

#[test]
fn a_bad_rule_is_refused_with_its_edge() {
    let folder = Folder::new();
    for (key, value, words) in [
        ("metadata", json!({"speed_limit": 0}), "a speed_limit of 0%"),
        ("metadata", json!({"speed_limit": 120}), "speed_limit must be a number from 0 to 100"),
        ("metadata", json!({"abs_speed_limit": -1}), "abs_speed_limit must be"),
        ("metadata", json!({"penalty": "NaN"}), "penalty must be"),
        ("metadata", json!({"max_swerve_left": [1]}), "max_swerve_left must be"),
        ("overridable", json!(false), "it is not overridable, but has no cost"),
        ("overridable", json!("no"), "overridable must be true or false"),
    ] {
        let text = graph(json!({"id": 7, "startid": 1, "endid": 2, key: value}));
        assert_says(read(&folder.write("g.geojson", text)), &format!("edge 7: {words}"));
    }
}

#[test]
fn a_graph_in_another_frame_is_refused_until_it_is_placed() {
    let (folder, mut config) = (Folder::new(), Config::default());
    let text = graph(json!({"startid": 1, "endid": 2, "metadata": {"speed_limit": 50}}));
    assert!(
        set(&mut config, &folder.write("g.geojson", text.replace("map", "/site")))
            .unwrap()
            .is_empty()
    );
    assert_says(config.planner.validate(), "in the frame 'site'");

    let mut placed = config.planner.clone();
    assert_eq!(
        placed.route_network.points_to_place("map"),
        [("site", [0.0, 5.0]), ("site", [4.0, 5.0])]
    );
    placed.route_network.place("map", &[[1.0, 1.0], [1.0, 5.0]]).unwrap();
    assert_eq!(placed.route_network.lanes()[0].points, [[1.0, 1.0], [1.0, 5.0]]);
    assert!(placed.validate().is_ok() && placed.route_network.points_to_place("map").is_empty());

    config.set("map_frame", &Value::Text("site".into())).unwrap();
    assert_eq!(config.planner.validate(), Ok(()));
}

#[test]
fn the_named_level_of_a_nav_graph_has_one_way_lanes_with_their_limits() {
    let folder = Folder::new();
    let file = folder.write("0.yaml", NAV_GRAPH);
    let (lanes, warnings) = lanes_and_warnings(&folder.path("0.yaml#upper"));
    let [limited, through_the_door] = &lanes[..] else { panic!("not two lanes") };
    assert_eq!((&*limited.name, &*limited.ids[0]), ("from charger to vertex 0", "1"));
    assert_eq!(limited.points, [[5.0, 2.0], [2.0, 2.0]]);
    assert_eq!(limited.speed_limits, [SpeedLimit::absolute([0.0, 3.0], 0.4)]);
    assert!(through_the_door.speed_limits.is_empty());
    assert!(matches!(&warnings[..], [one] if one.contains("door_name")));
    assert_eq!(
        read(&folder.path("0.yaml#cellar")).unwrap(),
        [[[0.0, 0.0], [1.0, 0.0]], [[1.0, 0.0], [0.0, 0.0]]]
    );
    assert_says(read(&file), "several levels: cellar, upper");
    assert_says(read(&folder.path("0.yaml#roof")), "no level 'roof', only cellar, upper");
}

#[test]
fn a_bad_nav_graph_is_refused_with_its_line() {
    let folder = Folder::new();
    for (old, new, words) in [
        ("[1, 0,", "[1, 3,", "lane 1: there is no vertex '3'"),
        ("0.4", "-1", "lane 1: its speed_limit must be 0 or more"),
        ("0.4", ".nan", "lane 1: its speed_limit must be 0 or more"),
        ("[5.0, 2.0,", "[5.0,", "vertex 1 has no x and y"),
        ("speed_limit: 0.4", "graph_idx: [2, 0]", "building map"),
    ] {
        folder.write("0.yaml", NAV_GRAPH.replace(old, new));
        assert_says(read(&folder.path("0.yaml#upper")), words);
    }
}

#[test]
fn no_graph_is_read_as_a_reference_and_none_of_another_format_as_a_lane() {
    let (folder, points) = (Folder::new(), json!([{"x": 1, "y": 2}, {"x": 3, "y": 4}]));
    for text in [NAV_GRAPH, &graph(json!({"startid": 1, "endid": 2}))] {
        assert_says(read_reference(folder.write("graph", text)), "give it as route_network");
    }
    let edges = json!([{"startNodeId": "a", "endNodeId": "b"}]);
    for text in [
        json!({"layouts": [{"nodes": points, "edges": edges}]}).to_string(),
        json!({"nodes": points, "links": [{"source": 0, "target": 1}]}).to_string(),
        "- {x: 1, y: 2, neighbours: [1]}\n- {x: 3, y: 4, neighbours: []}\n".into(),
        "<?xml version='1.0'?>\n<graphml>\n</graphml>\n".into(),
    ] {
        let file = folder.write("graph", text);
        assert_says(read(&file), "a graph, in a format that hstar does not read");
        assert_says(read_reference(&file), "a graph, in a format that hstar does not read");
    }
    let order = json!({"orderId": "5", "nodes": points, "edges": edges});
    assert!(read_reference(folder.write("order", order.to_string())).is_ok());
}

#[test]
fn one_closed_edge_may_be_given_as_a_number() {
    let mut config = Config::default();
    config.set("closed_lanes", &Value::Integer(7)).unwrap();
    assert_eq!(config.planner.closed_lanes, "7");
}

#[test]
fn bad_graphs_are_refused_with_their_cause() {
    let folder = Folder::new();
    let good = graph(json!({"id": 7, "startid": 1, "endid": 2}));
    for (text, words) in [
        (
            graph(json!({"id": 7, "startid": 1, "endid": 3})),
            "the endid of edge 7 is 3, but there is no such node",
        ),
        (graph(json!({"id": 7, "endid": 2})), "edge 7 has no whole number as its startid"),
        (graph(json!(5)), "two finite numbers"),
        (good.replace("LineString", "MultiPoint"), "has no edges"),
        (good.replace("[4.0,5.0,0.0]", "[4.0]"), "g.geojson"),
        (good.replace("[4.0,5.0,0.0]", "[4e9,0]"), "metres of lanes"),
        (good[..good.len() / 2].into(), "g.geojson, line 1"),
        (
            r#"{"features": [1, null, {"geometry": 3}, {"geometry": {}}]}"#.into(),
            "point 1: expected",
        ),
        (good.replace("LineString", "Polygon").replace("id\"", "\""), "has no edges or lines"),
    ] {
        assert_says(read(&folder.write("g.geojson", text)), words);
    }
    fs::File::create(folder.path("g.geojson")).unwrap().set_len(1 << 30).unwrap();
    assert_says(read(&folder.path("g.geojson")), "bytes in a text file");
}
