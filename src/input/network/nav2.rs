//! Nav2's route graphs, as its own GeoJSON loader reads them. Each edge is a straight lane from one node
//! to another.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::path::Path;

use geojson::{Feature, FeatureCollection, Geometry, GeometryValue, JsonValue};
use serde_json::json;

use super::Lanes;
use crate::input::reading::Reading;
use crate::input::text;
use crate::network::{FramedEnd, Lane, SpeedLimit};
use crate::support::error::Result;
use crate::support::geometry::{Point, distance};

const ANY: RangeInclusive<f64> = 0.0..=1e12;

/// By its name, or else by its first words.
pub fn is_one(path: &Path) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case("geojson"))
        || text::decode(&text::beginning(path, 4096), path)
            .is_ok_and(|text| text.contains("\"features\""))
}

pub fn read(text: &str, reading: &mut Reading) -> Result<Lanes> {
    let json = serde_json::from_str(text)
        .map_err(|error| reading.error(None, format!("this is not JSON: {error}")))?;
    let features = features(json).map_err(|cause| reading.error(None, cause))?;
    let lanes = lanes(&features).map_err(|cause| reading.error(None, cause))?;

    if features.iter().any(has_operations) {
        reading.warn(None, "hstar does not run this graph's operations");
    }
    // Nav2's own sample graph has 0.85, and its server then tells the controller 0.85%.
    let is_a_fraction = |own: &SpeedLimit| own.percentage && own.limit <= 1.0;
    if let Some(lane) = lanes.lanes.iter().find(|lane| lane.speed_limits.iter().any(is_a_fraction))
    {
        let cause = format!(
            "speed_limit is a percentage, and that of the lane {} is 1% or less",
            lane.name
        );
        reading.warn(None, cause);
    }
    Ok(lanes)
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

fn lanes(features: &[Feature]) -> std::result::Result<Lanes, String> {
    let (mut nodes, mut edges) = (HashMap::<u64, (Point, &str)>::new(), Vec::new());
    for feature in features {
        match &feature.geometry {
            Some(Geometry { value: GeometryValue::Point { coordinates }, .. }) => {
                let id = number(feature, "id").ok_or("a node has no whole number as its id")?;
                let point = coordinates.as_slice().first_chunk().copied();
                let frame = feature.property("frame").and_then(JsonValue::as_str).unwrap_or("");
                nodes.insert(id, (point.ok_or(format!("node {id} has no x and y"))?, frame));
            }
            _ => edges.push(feature),
        }
    }
    if edges.is_empty() {
        return Err("this graph has no edges".into());
    }
    let (mut lanes, mut framed) = (Vec::new(), Vec::new());
    for edge in edges {
        let id = number(edge, "id");
        let name = id.map_or("an edge".into(), |id| format!("edge {id}"));
        let [start, end] = ["startid", "endid"].map(|key| {
            let id = number(edge, key)
                .ok_or_else(|| format!("{name} has no whole number as its {key}"))?;
            let missing = || format!("the {key} of {name} is {id}, but there is no such node");
            nodes.get(&id).map(|&node| (id, node)).ok_or_else(missing)
        });
        let ends @ [(from, (start, _)), (to, (end, _))] = [start?, end?];
        for (end, (_, (point, frame))) in ends.into_iter().enumerate() {
            if !frame.is_empty() {
                framed.push(FramedEnd { lane: lanes.len(), end, frame: frame.into(), point });
            }
        }
        let mut lane = Lane::new(format!("from node {from} to node {to}"), [start, end]);
        lane.ids.extend(id.map(|id| id.to_string()));
        add_rules(&mut lane, edge).map_err(|cause| format!("{name}: {cause}"))?;
        lanes.push(lane);
    }
    Ok(Lanes { lanes, framed })
}

fn add_rules(lane: &mut Lane, edge: &Feature) -> std::result::Result<(), String> {
    let metadata = edge.property("metadata").unwrap_or(&JsonValue::Null);
    let whole = [0.0, distance(lane.points[0], lane.points[1])];
    let percent = amount("speed_limit", &metadata["speed_limit"], 0.0..=100.0)?;
    if percent == Some(0.0) {
        return Err(
            "a speed_limit of 0% would stop the robot; name the edge in closed_lanes".into()
        );
    }
    // To Nav2, 0 m/s is no limit.
    let speed =
        amount("abs_speed_limit", &metadata["abs_speed_limit"], ANY)?.filter(|own| *own > 0.0);
    lane.speed_limits.extend(percent.map(|percent| SpeedLimit::relative(whole, percent)));
    lane.speed_limits.extend(speed.map(|speed| SpeedLimit::absolute(whole, speed)));
    lane.max_swerve_left = amount("max_swerve_left", &metadata["max_swerve_left"], ANY)?;
    lane.max_swerve_right = amount("max_swerve_right", &metadata["max_swerve_right"], ANY)?;
    let penalty = amount("penalty", &metadata["penalty"], ANY)?;
    match edge.property("overridable").unwrap_or(&JsonValue::Null) {
        JsonValue::Null | JsonValue::Bool(true) => lane.penalty = penalty.unwrap_or(0.0),
        // Nav2 asks none of its scorers about such an edge, that of penalties included.
        JsonValue::Bool(false) => {
            let cost = amount("cost", edge.property("cost").unwrap_or(&JsonValue::Null), ANY)?;
            lane.cost = Some(cost.ok_or("it is not overridable, but has no cost")?);
        }
        other => return Err(format!("overridable must be true or false, not {}", shown(other))),
    }
    Ok(())
}

/// Editors write null for a field that is not filled in, and numbers as text.
fn amount(
    key: &str,
    value: &JsonValue,
    range: RangeInclusive<f64>,
) -> std::result::Result<Option<f64>, String> {
    if value.is_null() {
        return Ok(None);
    }
    let number = value.as_f64().or_else(|| text::number(value.as_str()?));
    number.filter(|own| range.contains(own)).map(Some).ok_or_else(|| {
        let most = if range == ANY { "1e12".into() } else { range.end().to_string() };
        format!("{key} must be a number from 0 to {most}, not {}", shown(value))
    })
}

fn shown(value: &JsonValue) -> String {
    text::quoted(&value.as_str().map_or_else(|| value.to_string(), String::from))
}

/// Editors also write whole numbers as 3.0.
fn number(feature: &Feature, key: &str) -> Option<u64> {
    let number = feature.property(key)?.as_f64()?;
    (number >= 0.0 && number.fract() == 0.0).then_some(number as u64)
}

fn has_operations(feature: &Feature) -> bool {
    match feature.property("operations") {
        Some(JsonValue::Object(all)) => !all.is_empty(),
        Some(JsonValue::Array(all)) => !all.is_empty(),
        _ => false,
    }
}
