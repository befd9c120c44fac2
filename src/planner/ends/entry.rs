//! Ways from an end of the reference into the free space.
//!
//! The mesh stops a few centimetres short of the robot's true limit. An end in that strip stays
//! where it is, and is joined to the mesh by a short stub that is checked against the grid. An end
//! nearer than the radius moves along such a stub until it has room.

use std::f64::consts::TAU;

use crate::map::PreparedMap;
use crate::map::grid::{Blocking, Grid};
use crate::map::space::{RegionId, SLACK};
use crate::support::geometry::{QUANTUM, Vec2};

/// The longest stub.
const STUB: f64 = 3.0 * SLACK;

/// On a replan, each metre from where the last route approached a blocked goal counts as this much
/// against a place. A laser sees only an obstacle's near face, so the nearest place of all is in its
/// shadow, and a robot that made for that would circle it.
const LOYALTY: f64 = 0.7;

#[derive(Clone, Copy)]
pub struct Entry {
    pub region: RegionId,
    /// Where the route begins or ends.
    pub point: Vec2,
    /// A lattice node in the region, to which the robot can move straight from `point`.
    pub node: Vec2,
}

impl Entry {
    /// The same by the nearest node. The one that showed the way to `point` may be far from it.
    pub fn with_shortest_stub(self, map: &PreparedMap) -> Self {
        let mut nodes = map.space.nodes_near(self.point, STUB).into_iter();
        let nearest =
            nodes.find(|&(node, region)| region == self.region && map.fits(self.point, node));
        nearest.map_or(self, |(node, _)| Self { node, ..self })
    }
}

/// The nearest entry into each region near `point`, or `None` if it is occupied.
pub fn nearby(map: &PreparedMap, point: Vec2, tolerance: f64) -> Option<Vec<Entry>> {
    if !map.sees(point, point) {
        return None;
    }
    let has_room = map.fits(point, point);
    let reach = STUB + if has_room { 0.0 } else { tolerance };
    let mut entries: Vec<Entry> = Vec::new();
    for (node, region) in map.space.nodes_near(point, reach) {
        if entries.iter().any(|entry| entry.region == region) {
            continue;
        }
        let moved = match has_room {
            true => map.fits(point, node).then_some(point),
            false => first_room(map, point, node, tolerance).filter(|_| map.sees(point, node)),
        };
        entries.extend(moved.map(|point| Entry { region, point, node }));
    }
    (has_room || !entries.is_empty()).then_some(entries)
}

/// The nearest place to `goal`, within `tolerance`, in one of the regions of `reachable`.
pub fn stand_in(
    map: &PreparedMap,
    goal: Vec2,
    tolerance: f64,
    reachable: &[Entry],
    last_route: &[Vec2],
) -> Option<Entry> {
    let approach =
        last_route.iter().rev().take_while(|&point| (point - goal).norm() <= tolerance).last();
    let remoteness = |entry: &Entry| {
        (entry.point - goal).norm()
            + approach.map_or(0.0, |from| LOYALTY * (entry.point - from).norm())
    };
    let mut nodes = map.space.nodes_near(goal, tolerance + STUB);
    nodes.retain(|(_, region)| reachable.iter().any(|entry| entry.region == *region));
    let furthest = (nodes.first()?.0 - goal).norm() + STUB + approach.map_or(0.0, |_| tolerance);
    nodes.retain(|(node, _)| (node - goal).norm() <= furthest);
    let entries = nodes.into_iter().filter_map(|(node, region)| {
        Some(Entry { region, point: first_room(map, goal, node, tolerance)?, node })
    });
    entries.min_by(|a, b| remoteness(a).total_cmp(&remoteness(b)))
}

/// The ways out of the blocked cells at `start`, the shortest first. They lead to the side that
/// the robot `came_from`, or else out by the nearest edge: the other side may be through a wall.
pub fn escapes(
    map: &PreparedMap,
    grid: &Grid,
    start: Vec2,
    distance: f64,
    came_from: Option<Vec2>,
) -> Vec<Entry> {
    let walls = map.blocking.walls();
    let is_open = |a, b| grid.segment_is_clear(a, b, 0.0, walls);
    let escape = |(node, region): (Vec2, RegionId)| {
        let point = first_room(map, start, node, distance)?;
        let edge =
            edge(grid, walls, start, (node - start).try_normalize(0.0)?, distance).unwrap_or(point);
        is_open(edge, point).then_some(Entry { region, point, node })
    };
    let mut escapes: Vec<Entry> =
        map.space.nodes_near(start, distance + STUB).into_iter().filter_map(escape).collect();
    escapes.sort_by(|a, b| (a.point - start).norm().total_cmp(&(b.point - start).norm()));

    let leads_back = |entry: &Entry| came_from.is_some_and(|from| map.sees(entry.point, from));
    if escapes.iter().any(leads_back) {
        escapes.retain(leads_back);
    } else {
        let compass =
            (0..32).map(|i| f64::from(i) * TAU / 32.0).map(|a| Vec2::new(a.cos(), a.sin()));
        let edges = compass.filter_map(|direction| edge(grid, walls, start, direction, distance));
        let nearest = edges.min_by(|a, b| (a - start).norm().total_cmp(&(b - start).norm()));
        escapes.retain(|entry| nearest.is_some_and(|edge| is_open(edge, entry.point)));
    }
    escapes
}

/// The first point out of the `walls` from `start` in a `direction`, within some `metres`.
fn edge(grid: &Grid, walls: Blocking, start: Vec2, direction: Vec2, metres: f64) -> Option<Vec2> {
    let step = grid.resolution().min(metres) / 8.0;
    let mut samples = (0..=(metres / step) as usize).map(|i| start + direction * (i as f64 * step));
    samples
        .find(|&at| !walls.blocks(grid.value_at(at)) && grid.segment_is_clear(at, at, 0.0, walls))
}

/// The first point on the way from `point` to `node` from which the rest of the way has room, if
/// it is within `tolerance`.
fn first_room(map: &PreparedMap, point: Vec2, node: Vec2, tolerance: f64) -> Option<Vec2> {
    let direction = (node - point).try_normalize(0.0).unwrap_or_default();
    let fits = |along: f64| map.fits(point + direction * along, node);
    let (mut tight, mut clear) = (0.0, (node - point).norm().min(tolerance));
    if !fits(clear) {
        return None;
    }
    while clear - tight > QUANTUM {
        let middle = f64::midpoint(tight, clear);
        *(if fits(middle) { &mut clear } else { &mut tight }) = middle;
    }
    Some(point + direction * clear)
}
