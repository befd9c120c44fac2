//! Nav2's route graphs, as its own GeoJSON loader reads them. Each edge is a straight lane from one node
//! to another.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use crate::input::axes::Axes;
use crate::input::document::{Content, Document, Element};
use crate::input::geojson::{self, Shape, property};
use crate::input::reading::Reading;
use crate::network::{FramedEnd, Lane, SpeedLimit};
use crate::settings::Value;
use crate::support::error::Result;
use crate::support::geometry::{Point, distance};
use crate::support::limits::LANES;

const ANY: RangeInclusive<f64> = 0.0..=1e12;

/// Each one's place and frame, by its id.
type Nodes<'a> = HashMap<u64, (Point, &'a str)>;

/// The lanes, and those of their ends that name a frame.
pub fn read(document: &Document, reading: &mut Reading) -> Result<(Vec<Lane>, Vec<FramedEnd>)> {
    let features = geojson::features(document.root()?);
    let nodes = nodes(features, document, reading)?;
    let (mut lanes, mut framed) = (Vec::new(), Vec::new());
    // Nav2 reads no edge's coordinates, and graphs get those wrong.
    for edge in features
        .iter()
        .filter(|own| matches!(geojson::shape(own), Some(Shape::Line | Shape::Lines)))
    {
        let (lane, frames) = lane(edge, &nodes).map_err(|cause| document.error(edge, cause))?;
        for (end, frame) in frames.into_iter().enumerate().filter(|(_, frame)| !frame.is_empty()) {
            framed.push(FramedEnd {
                lane: lanes.len(),
                end,
                frame: format!("{frame:.200}"),
                point: lane.points[end],
            });
        }
        lanes.push(lane);
        LANES.check(lanes.len()).map_err(|error| reading.error(None, error))?;
    }
    if lanes.is_empty() {
        return Err(reading.error(None, "this graph has no edges"));
    }

    if features
        .iter()
        .any(|own| property(own, "operations").is_some_and(|all| all.children().next().is_some()))
    {
        reading.warn(None, "hstar does not run this graph's operations");
    }
    // Nav2's own sample graph has 0.85, and its server then tells the controller 0.85%.
    let is_a_fraction = |own: &SpeedLimit| own.percentage && own.limit <= 1.0;
    if let Some(lane) = lanes.iter().find(|lane| lane.speed_limits.iter().any(is_a_fraction)) {
        let cause = format!(
            "speed_limit is a percentage, and that of the lane {} is 1% or less",
            lane.name
        );
        reading.warn(None, cause);
    }
    Ok((lanes, framed))
}

/// Those in latitude and longitude are placed by the datum, whatever frame they name.
fn nodes<'a>(
    features: &'a [Element],
    document: &Document,
    reading: &mut Reading,
) -> Result<Nodes<'a>> {
    let (mut names, mut poses) = (Vec::new(), Vec::new());
    for node in features.iter().filter(|own| geojson::shape(own) == Some(Shape::Point)) {
        let id = number(node, "id")
            .ok_or_else(|| document.error(node, "a node has no whole number as its id"))?;
        let point = geojson::position(geojson::coordinates(node));
        poses.push((
            point.ok_or_else(|| document.error(node, format!("node {id} has no x and y")))?,
            None,
        ));
        names.push((id, property(node, "frame").and_then(Element::text).unwrap_or("")));
    }
    reading.axes = Axes::of_geojson(poses.iter().map(|&(point, _)| point));
    reading.place(&mut poses)?;
    let frame = |own| if reading.axes == Axes::Metres { own } else { "" };
    Ok(names
        .into_iter()
        .zip(poses)
        .map(|((id, own), (point, _))| (id, (point, frame(own))))
        .collect())
}

/// With the frames of its ends.
fn lane<'a>(
    edge: &Element,
    nodes: &Nodes<'a>,
) -> std::result::Result<(Lane, [&'a str; 2]), String> {
    let id = number(edge, "id");
    let name = id.map_or("an edge".into(), |id| format!("edge {id}"));
    let [start, end] = ["startid", "endid"].map(|key| {
        let id =
            number(edge, key).ok_or_else(|| format!("{name} has no whole number as its {key}"))?;
        let missing = || format!("the {key} of {name} is {id}, but there is no such node");
        nodes.get(&id).map(|&node| (id, node)).ok_or_else(missing)
    });
    let [(from, start), (to, end)] = [start?, end?];
    let mut lane = Lane::new(format!("from node {from} to node {to}"), [start.0, end.0]);
    lane.ids.extend(id.map(|id| id.to_string()));
    add_rules(&mut lane, edge).map_err(|cause| format!("{name}: {cause}"))?;
    Ok((lane, [start.1, end.1]))
}

fn add_rules(lane: &mut Lane, edge: &Element) -> std::result::Result<(), String> {
    let metadata = |key, range| amount(property(edge, "metadata"), key, range);
    let whole = [0.0, distance(lane.points[0], lane.points[1])];
    let percent = metadata("speed_limit", 0.0..=100.0)?;
    if percent == Some(0.0) {
        return Err(
            "a speed_limit of 0% would stop the robot; name the edge in closed_lanes".into()
        );
    }
    // To Nav2, 0 m/s is no limit.
    let speed = metadata("abs_speed_limit", ANY)?.filter(|own| *own > 0.0);
    lane.speed_limits.extend(percent.map(|percent| SpeedLimit::relative(whole, percent)));
    lane.speed_limits.extend(speed.map(|speed| SpeedLimit::absolute(whole, speed)));
    lane.max_swerve_left = metadata("max_swerve_left", ANY)?;
    lane.max_swerve_right = metadata("max_swerve_right", ANY)?;
    let penalty = metadata("penalty", ANY)?;
    match property(edge, "overridable").map(|own| (&own.content, own)) {
        None | Some((Content::Scalar(Value::Bool(true)), _)) => {
            lane.penalty = penalty.unwrap_or(0.0)
        }
        // Nav2 asks none of its scorers about such an edge, that of penalties included.
        Some((Content::Scalar(Value::Bool(false)), _)) => {
            let cost = amount(edge.get("properties"), "cost", ANY)?;
            lane.cost = Some(cost.ok_or("it is not overridable, but has no cost")?);
        }
        Some((_, other)) => {
            return Err(format!("overridable must be true or false, not {}", other.describe()));
        }
    }
    Ok(())
}

/// Editors write null for a field that is not filled in, and numbers as text.
fn amount(
    fields: Option<&Element>,
    key: &str,
    range: RangeInclusive<f64>,
) -> std::result::Result<Option<f64>, String> {
    let Some(value) = fields.and_then(|own| own.get(key)).filter(|own| !own.is_null()) else {
        return Ok(None);
    };
    value.number().filter(|own| range.contains(own)).map(Some).ok_or_else(|| {
        let most = if range == ANY { "1e12".into() } else { range.end().to_string() };
        format!("{key} must be a number from 0 to {most}, not {}", value.describe())
    })
}

/// Editors also write whole numbers as 3.0.
fn number(feature: &Element, key: &str) -> Option<u64> {
    let number = property(feature, key)?.number()?;
    (number >= 0.0 && number.fract() == 0.0).then_some(number as u64)
}
