//! Placing the start and the goal in one region.
//!
//! The mesh stops a few centimetres short of the robot's true limit. An end in that strip stays
//! where it is, and is joined to the mesh by a short stub that is checked against the grid. An end
//! nearer than the radius moves along such a stub until it has room.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::geometry::{QUANTUM, Vec2};
use crate::mesh::Location;
use crate::prepared::{PreparedMap, Region};
use crate::space::{RegionId, SLACK};

#[derive(Clone, Copy)]
pub struct End {
    /// Where the route begins or ends.
    pub point: Vec2,
    /// How far that is from where the reference does.
    pub moved: f64,
    /// Where it meets the mesh: at `point`, or at the end of a clear stub.
    pub landing: Vec2,
    /// The landing as the searches need it.
    pub location: Location,
}

/// A way from an end into a region.
#[derive(Clone, Copy)]
struct Entry {
    region: RegionId,
    point: Vec2,
    node: Vec2,
}

pub fn place(
    map: &PreparedMap,
    start: Vec2,
    goal: Vec2,
    tolerance: f64,
) -> Result<(Arc<Region>, [End; 2])> {
    for (point, error) in [(start, Error::StartOutsideMap), (goal, Error::GoalOutsideMap)] {
        if !map.grid.contains(point) {
            return Err(error);
        }
    }
    let from = entries(map, start, tolerance).ok_or(Error::StartOccupied)?;
    let to = entries(map, goal, tolerance).ok_or(Error::GoalOccupied)?;
    let shared = from.iter().find_map(|a| Some((*a, *to.iter().find(|b| b.region == a.region)?)));
    let (from, to) = shared.ok_or(Error::Unreachable)?;

    let region = map.region(from.region)?;
    let end = |entry: Entry, wanted: Vec2| {
        let locate = |point| Some((point, region.index.locate(&region.mesh, point)?));
        let found = locate(entry.point).or_else(|| locate(entry.node));
        let (landing, location) =
            found.ok_or_else(|| Error::Internal("a lattice node is off the mesh".into()))?;
        Ok(End { point: entry.point, moved: (entry.point - wanted).norm(), landing, location })
    };
    let ends = [end(from, start)?, end(to, goal)?];
    Ok((region, ends))
}

/// The nearest entry into each region near `point`, or `None` if it is occupied.
fn entries(map: &PreparedMap, point: Vec2, tolerance: f64) -> Option<Vec<Entry>> {
    // Which way is out of a blocked cell cannot be told, and the wrong one is through a wall.
    if !map.sees(point, point) {
        return None;
    }
    let has_room = map.fits(point, point);
    let reach = 3.0 * SLACK + if has_room { 0.0 } else { tolerance };
    let mut entries: Vec<Entry> = Vec::new();
    for (node, region) in map.space.nodes_near(point, reach) {
        if entries.iter().any(|entry| entry.region == region) {
            continue;
        }
        let moved = if has_room { Some(point) } else { move_clear(map, point, node, tolerance) };
        if let Some(point) = moved.filter(|&point| map.fits(point, node)) {
            entries.push(Entry { region, point, node });
        }
    }
    (has_room || !entries.is_empty()).then_some(entries)
}

/// The first point with room on the way from `point` to `node`, if it is within `tolerance`.
fn move_clear(map: &PreparedMap, point: Vec2, node: Vec2, tolerance: f64) -> Option<Vec2> {
    let (distance, direction) = ((node - point).norm(), (node - point).normalize());
    let fits = |along: f64| map.fits(point + direction * along, node);
    let (mut tight, mut clear) = (0.0, distance.min(tolerance));
    if !fits(clear) || !map.sees(point, node) {
        return None;
    }
    while clear - tight > QUANTUM {
        let middle = f64::midpoint(tight, clear);
        *(if fits(middle) { &mut clear } else { &mut tight }) = middle;
    }
    Some(point + direction * clear)
}
