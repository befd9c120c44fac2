//! Nav2's route graphs, as its own GeoJSON loader reads them. Each edge is a straight lane from one node
//! to another.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use geojson::{Feature, FeatureCollection, Geometry, GeometryValue, JsonValue};
use serde_json::json;

use crate::input::reading::Reading;
use crate::input::{Loaded, text};
use crate::network::Lane;
use crate::settings::NodeSettings;
use crate::support::error::Result;
use crate::support::geometry::Point;
use crate::support::limits;

/// By its name, or else by its first words.
pub fn is_one(path: &Path) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case("geojson"))
        || text::decode(&text::beginning(path, 4096), path)
            .is_ok_and(|text| text.contains("\"features\""))
}

pub fn read(path: &Path, settings: &NodeSettings) -> Result<Loaded<Vec<Lane>>> {
    let mut reading = Reading::new(path, settings);
    let text = text::decode(&text::read_bytes(path, &limits::GRAPH_BYTES)?, path)?;
    let json = serde_json::from_str(&text)
        .map_err(|error| reading.error(None, format!("this is not JSON: {error}")))?;
    let features = features(json).map_err(|cause| reading.error(None, cause))?;
    let lanes = lanes(&features).map_err(|cause| reading.error(None, cause))?;

    let frames = features.iter().filter_map(|feature| feature.property("frame")?.as_str());
    frames.collect::<BTreeSet<_>>().into_iter().for_each(|frame| reading.note_frame(frame));
    let ignored = ignored(&features);
    if !ignored.is_empty() {
        reading.warn(None, format!("hstar ignores this graph's {}", ignored.join(", ")));
    }
    Ok(Loaded { value: lanes, warnings: reading.warnings })
}

/// Nav2 reads neither a `type` but a geometry's nor an edge's coordinates, and graphs get those wrong.
fn features(mut json: JsonValue) -> std::result::Result<Vec<Feature>, String> {
    let features = json.get_mut("features").and_then(JsonValue::as_array_mut);
    let features = features.ok_or("this is no route graph: it has no list of features")?;
    let bare = |feature: &mut JsonValue| {
        let geometry = match feature["geometry"]["type"].as_str()? {
            "Point" => feature["geometry"].take(),
            "LineString" | "MultiLineString" => json!({"type": "LineString", "coordinates": []}),
            _ => return None,
        };
        Some(
            json!({"type": "Feature", "geometry": geometry, "properties": feature["properties"].take()}),
        )
    };
    let is_a_feature = |own: &&mut JsonValue| own.get("geometry").is_some_and(JsonValue::is_object);
    let features: Vec<JsonValue> =
        features.iter_mut().filter(is_a_feature).filter_map(bare).collect();
    serde_json::from_value(json!({"type": "FeatureCollection", "features": features}))
        .map(|collection: FeatureCollection| collection.features)
        .map_err(|error| format!("this is not GeoJSON: {error}"))
}

fn lanes(features: &[Feature]) -> std::result::Result<Vec<Lane>, String> {
    let (mut nodes, mut edges) = (HashMap::<u64, Point>::new(), Vec::new());
    for feature in features {
        match &feature.geometry {
            Some(Geometry { value: GeometryValue::Point { coordinates }, .. }) => {
                let id = number(feature, "id").ok_or("a node has no whole number as its id")?;
                let point = coordinates.as_slice().first_chunk().copied();
                nodes.insert(id, point.ok_or(format!("node {id} has no x and y"))?);
            }
            _ => edges.push(feature),
        }
    }
    if edges.is_empty() {
        return Err("this graph has no edges".into());
    }
    let lane = |edge: &Feature| {
        let name = number(edge, "id").map_or("an edge".into(), |id| format!("edge {id}"));
        let [start, end] = ["startid", "endid"].map(|key| {
            let id = number(edge, key)
                .ok_or_else(|| format!("{name} has no whole number as its {key}"))?;
            let missing = || format!("the {key} of {name} is {id}, but there is no such node");
            nodes.get(&id).map(|&point| (id, point)).ok_or_else(missing)
        });
        let [(from, start), (to, end)] = [start?, end?];
        Ok(Lane::new(format!("from node {from} to node {to}"), [start, end]))
    };
    edges.into_iter().map(lane).collect()
}

/// Editors also write whole numbers as 3.0.
fn number(feature: &Feature, key: &str) -> Option<u64> {
    let number = feature.property(key)?.as_f64()?;
    (number >= 0.0 && number.fract() == 0.0).then_some(number as u64)
}

/// What the graph holds that would count in Nav2's route server.
fn ignored(features: &[Feature]) -> Vec<&'static str> {
    let holds = |key: &str| {
        let mut values = features.iter().filter_map(|feature| feature.property(key)?.as_object());
        values.any(|entries| !entries.is_empty())
    };
    let is_fixed = |feature: &Feature| feature.property("overridable") == Some(&json!(false));
    let all = [
        (holds("operations"), "operations"),
        (holds("metadata"), "metadata (such as speed limits and penalties)"),
        (features.iter().any(is_fixed), "fixed edge costs"),
    ];
    all.into_iter().filter_map(|(is_there, name)| is_there.then_some(name)).collect()
}
