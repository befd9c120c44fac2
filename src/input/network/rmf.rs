//! Open-RMF's nav graphs, as its fleet adapters read them. Each lane runs straight from one vertex to another.

use std::collections::BTreeSet;

use crate::input::document::{Document, Element, Entry};
use crate::input::reading::Reading;
use crate::input::text::quoted;
use crate::network::{Lane, SpeedLimit};
use crate::settings::Value;
use crate::support::error::Result;
use crate::support::geometry::{Point, distance};
use crate::support::limits::LANES;

/// The options of a lane that ask for more than driving along it.
const NOT_RUN: [&str; 4] = ["door_name", "dock_name", "mutex", "orientation_constraint"];

/// `wanted` is the level's name, and may be empty if there is only one.
pub fn read(document: &Document, wanted: &str, reading: &mut Reading) -> Result<Vec<Lane>> {
    let levels = document.root()?.get("levels").map_or(&[][..], Element::entries);
    let index = choose_level(levels, wanted).map_err(|cause| reading.error(None, cause))?;
    let (name, level) = &levels[index];
    // Open-RMF numbers the lanes through all levels.
    let first: usize = levels[..index].iter().map(|(_, level)| list(level, "lanes").len()).sum();

    let (mut lanes, mut not_run) = (Vec::new(), BTreeSet::new());
    for (id, entry) in (first..).zip(list(level, "lanes")) {
        let own = lanes_of(entry, list(level, "vertices"), id);
        lanes.extend(own.map_err(|cause| document.error(entry, format!("lane {id}: {cause}")))?);
        LANES.check(lanes.len()).map_err(|error| reading.error(None, error))?;
        not_run.extend(NOT_RUN.into_iter().filter(|key| text(entry, key).is_some()));
    }
    if lanes.is_empty() {
        return Err(reading.error(None, format!("the level {} has no lanes", quoted(name))));
    }
    if !not_run.is_empty() {
        let keys = Vec::from_iter(not_run).join(", ");
        reading.warn(None, format!("hstar ignores the {keys} of this graph's lanes"));
    }
    Ok(lanes)
}

fn choose_level(levels: &[Entry], wanted: &str) -> std::result::Result<usize, String> {
    let names: Vec<&str> = levels.iter().take(20).map(|(name, _)| &**name).collect();
    match levels.iter().position(|(name, _)| &**name == wanted) {
        Some(index) => Ok(index),
        None if !wanted.is_empty() => {
            Err(format!("there is no level {}, only {}", quoted(wanted), names.join(", ")))
        }
        None if levels.len() == 1 => Ok(0),
        None => Err(format!(
            "this graph has several levels: {}; name one after the path, as in #{}",
            names.join(", "),
            names.first().unwrap_or(&"")
        )),
    }
}

/// The lane of an `entry`, and the way back if it has one.
fn lanes_of(
    entry: &Element,
    vertices: &[Element],
    id: usize,
) -> std::result::Result<Vec<Lane>, String> {
    let Some([from, to, ..]) = entry.items() else {
        return Err(format!("expected [from, to, options], but found {}", entry.describe()));
    };
    if option(entry, "graph_idx").is_some_and(|own| own.items().is_some()) {
        return Err("this is the traffic editor's building map; give the nav graph that `building_map_generator nav` makes of it".into());
    }
    let speed = option(entry, "speed_limit").map_or(Ok(0.0), |own| {
        let speed = own.number().filter(|speed| *speed >= 0.0);
        speed.ok_or_else(|| format!("its speed_limit must be 0 or more, not {}", own.describe()))
    })?;
    let ends = [vertex(from, vertices)?, vertex(to, vertices)?];
    let is_two_way =
        option(entry, "is_bidirectional").and_then(Element::scalar) == Some(&Value::Bool(true));
    let lane = |[from, to]: [usize; 2]| {
        let ((from, start), (to, end)) = (&ends[from], &ends[to]);
        let mut lane = Lane::new(format!("from {from:.200} to {to:.200}"), [*start, *end]);
        lane.ids.push(id.to_string());
        let limit = SpeedLimit::absolute([0.0, distance(*start, *end)], speed);
        lane.speed_limits.extend((speed > 0.0).then_some(limit));
        lane
    };
    Ok([[0, 1], [1, 0]].into_iter().take(1 + usize::from(is_two_way)).map(lane).collect())
}

/// Its name and its place.
fn vertex(index: &Element, vertices: &[Element]) -> std::result::Result<(String, Point), String> {
    let number = index.number().filter(|own| *own >= 0.0 && own.fract() == 0.0);
    let found = number.and_then(|number| Some((number, vertices.get(number as usize)?)));
    let (number, vertex) =
        found.ok_or_else(|| format!("there is no vertex {}", index.describe()))?;
    let coordinate = |axis: usize| vertex.items()?.get(axis)?.number();
    let point =
        coordinate(0).zip(coordinate(1)).ok_or(format!("vertex {number} has no x and y"))?;
    Ok((text(vertex, "name").unwrap_or(format!("vertex {number}")), point.into()))
}

fn list<'a>(level: &'a Element, key: &str) -> &'a [Element] {
    level.get(key).and_then(Element::items).unwrap_or_default()
}

/// Both a lane and a vertex have their options in third place.
fn option<'a>(entry: &'a Element, key: &str) -> Option<&'a Element> {
    entry.items()?.get(2)?.get(key)
}

fn text(entry: &Element, key: &str) -> Option<String> {
    Some(option(entry, key)?.scalar()?.to_string()).filter(|text| !text.is_empty())
}
