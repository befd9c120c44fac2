//! Folders of lanes, and Nav2's route graphs.

use std::fs::{self, File};
use std::path::Path;
use std::time::{Duration, SystemTime};

use hstar::{Config, Point, Result, Value};
use serde_json::json;

use crate::{Folder, assert_says, utf16};

fn set(config: &mut Config, path: &Path) -> Result<Vec<Vec<Point>>> {
    config.set("route_network", &Value::Text(path.to_str().unwrap().into()))?;
    Ok(config.planner.route_network.lanes().iter().map(|lane| lane.points.clone()).collect())
}

fn read(path: &Path) -> Result<Vec<Vec<Point>>> {
    set(&mut Config::default(), path)
}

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
fn a_folder_that_has_changed_is_read_again_and_a_fault_in_it_is_told_once() {
    let (folder, mut config) = (Folder::new(), Config::default());
    let mut time = SystemTime::UNIX_EPOCH;
    // A file system's clock may not tick between two writes.
    let mut add = |name: &str, contents: &str| {
        folder.write(name, contents);
        time += Duration::from_secs(1);
        File::open(folder.path("")).unwrap().set_modified(time).unwrap();
    };
    set(&mut config, &folder.path("")).unwrap();
    assert_eq!(config.refresh_network(), Ok(false));
    add("a.csv", "0,0\n1,0\n");
    assert_eq!(config.refresh_network(), Ok(true));
    add("b.csv", "");
    assert_says(config.refresh_network(), "b.csv");
    assert_eq!(
        (config.refresh_network(), config.planner.route_network.lanes().len()),
        (Ok(false), 1)
    );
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
fn what_a_graph_holds_in_vain_is_named_in_one_warning() {
    let (folder, mut config) = (Folder::new(), Config::default());
    let edge = json!({
        "startid": 1, "endid": 2, "cost": 3.0, "overridable": false,
        "operations": {"open_door": {}}, "metadata": {"speed_limit": 50},
    });
    set(&mut config, &folder.write("g.geojson", graph(edge))).unwrap();
    let [warning] = config.planner.route_network.warnings() else { panic!("not one warning") };
    assert!(
        ["operations", "speed limits", "fixed edge costs"]
            .iter()
            .all(|word| warning.contains(word))
    );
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
        (graph(json!(5)), "not GeoJSON"),
        (good.replace("LineString", "MultiPoint"), "has no edges"),
        (good.replace("[4.0,5.0,0.0]", "[4.0]"), "g.geojson"),
        (good.replace("[4.0,5.0,0.0]", "[4e9,0]"), "metres of lanes"),
        (good[..good.len() / 2].into(), "not JSON"),
        ("[1, 2]".into(), "no list of features"),
        (r#"{"features": [1, null, {"geometry": 3}, {"geometry": {}}]}"#.into(), "has no edges"),
    ] {
        assert_says(read(&folder.write("g.geojson", text)), words);
    }
    fs::File::create(folder.path("g.geojson")).unwrap().set_len(1 << 30).unwrap();
    assert_says(read(&folder.path("g.geojson")), "bytes in a route graph");
}
