//! Placing the start and the goal in one region.

mod entry;
mod frontier;
mod poses;

use std::sync::Arc;

use super::local::LocalQuery;
use crate::map::{Cause, End, PreparedMap, Scene};
use crate::reference::Itinerary;
use crate::settings::Settings;
use crate::support::error::{Error, Result};
use crate::support::geometry::Vec2;
use crate::vehicle::{Body, EndPose};
use entry::Entry;
pub use frontier::{Detour, Frontier, LEAST_PARTIAL, NEAR_BY};
use poses::PoseSearch;

/// A car drives no loop to mend this many metres at the goal, if `goal_tolerance` allows them.
const NEAR_MISS: f64 = 0.1;

pub struct Placed<'a> {
    pub scene: Scene<'a>,
    /// The query's, between the scene's ends.
    pub reference: Itinerary,
    /// The body, if the robot is more than a disc that turns on the spot, and its poses at the ends.
    pub body: Option<(&'a Body, [EndPose; 2])>,
}

pub fn place<'a>(query: &'a LocalQuery, map: &Arc<PreparedMap>) -> Result<Placed<'a>> {
    let mut scene = place_disc(query, map)?;
    if query.task.beyond.is_some() {
        scene.ends[1].cause = Cause::BeyondTheMap;
    }
    let body = query.body.map(|body| Ok((body, fit(body, query, &mut scene)?))).transpose()?;
    let reference =
        query.reference.with_ends(scene.locations().map(|end| end.point), f64::INFINITY);
    Ok(Placed { scene, reference, body })
}

/// Moves the ends until the whole body has room and a way on, by no more than a disc's may be moved.
fn fit(body: &Body, query: &LocalQuery, scene: &mut Scene) -> Result<[EndPose; 2]> {
    let Settings { snap_tolerance, escape_distance, goal_tolerance, .. } = query.settings;
    let [start, goal] = [0, 1].map(|end| PoseSearch {
        body,
        scene,
        wanted: query.reference.line.ends()[end],
        yaw: query.yaws[end],
        yaw_tolerance: [0.0, query.settings.goal_yaw_tolerance][end],
        placed: scene.ends[end].point,
        tolerance: [escape_distance, goal_tolerance][end].max(snap_tolerance),
    });
    let unless_late = |error| if scene.last_call.passed() { Error::TimedOut } else { error };
    let (start, nearest_start) = fit_start(start, goal.placed, escape_distance)
        .ok_or_else(|| unless_late(Error::StartOccupied))?;
    let (end, nearest_goal) =
        fit_goal(goal, start.pose.point, query).ok_or_else(|| unless_late(Error::GoalOccupied))?;

    let moves = [(start, nearest_start), (end, nearest_goal)];
    for (end, (EndPose { pose, location, .. }, nearest)) in scene.ends.iter_mut().zip(moves) {
        let has_no_way = end.cause == Cause::TooNear && pose.point != nearest.pose.point;
        let cause = if has_no_way { Cause::NoWayThrough } else { end.cause };
        *end = End { point: pose.point, landing: pose.point, location, cause };
    }
    Ok([start, end])
}

/// The pose from which the body sets out for `goal`, and the nearest at which it fits.
fn fit_start(start: PoseSearch, goal: Vec2, escape_distance: f64) -> Option<(EndPose, EndPose)> {
    let mut poses = start.poses(None);
    let nearest = poses.next()?;
    if escape_distance == 0.0 || nearest.is_free() || start.has_way(nearest, 1.0, goal) {
        return Some((nearest, nearest));
    }
    // In an aisle there is no place to turn nearby, and the route backs out instead.
    let escape = poses
        .filter(|end| (end.pose.point - start.wanted).norm() <= escape_distance)
        .find(|&end| match start.body.turning_radius {
            0.0 => start.can_turn_round(end),
            _ => start.has_way(end, 1.0, goal),
        });
    Some((escape.unwrap_or(nearest), nearest))
}

/// The pose at which the body arrives from `start`, and the nearest at which it fits.
fn fit_goal(mut goal: PoseSearch, start: Vec2, query: &LocalQuery) -> Option<(EndPose, EndPose)> {
    let (body, tolerance) = (goal.body, query.settings.goal_tolerance);
    let is_partial = goal.scene.ends[1].cause == Cause::BeyondTheMap;
    if is_partial {
        goal = PoseSearch { wanted: goal.placed, yaw: None, tolerance: 2.0 * body.size(), ..goal };
    }
    let mut poses = goal.poses(query.last_line.last().copied()).peekable();
    let nearest = *poses.peek()?;
    let mut end = poses
        .take_while(|end| is_partial || tolerance > 0.0 || end.pose.point == nearest.pose.point)
        .find(|&end| match is_partial {
            // The path is to go on from there, so it ends where any yaw will do.
            true => goal.can_turn_round(end),
            false => goal.has_way(end, -1.0, start),
        })
        .unwrap_or(nearest);
    if body.turning_radius > 0.0 {
        end.tolerance = NEAR_MISS.min(tolerance - (end.pose.point - goal.wanted).norm());
    }
    Some((end, nearest))
}

/// The goal itself by any gap is better than a place near it.
fn place_disc<'a>(query: &'a LocalQuery, map: &Arc<PreparedMap>) -> Result<Scene<'a>> {
    let [start, goal] = query.reference.line.ends();
    for (point, error) in [(start, Error::StartOutsideMap), (goal, Error::GoalOutsideMap)] {
        if !map.grid.contains(point) {
            return Err(error);
        }
    }
    let on_either_map = |tolerance: f64| {
        place_on(query, map, tolerance).or_else(|error| {
            let may_be_a_gap = error == Error::Unreachable || tolerance > 0.0;
            let finer = may_be_a_gap.then(|| map.finer()).flatten();
            finer.and_then(|finer| place_on(query, finer, tolerance).ok()).ok_or(error)
        })
    };
    let tolerance = query.settings.goal_tolerance;
    match on_either_map(0.0) {
        Err(Error::GoalOccupied | Error::Unreachable) if tolerance > 0.0 => {
            on_either_map(tolerance)
        }
        outcome => outcome,
    }
}

fn place_on<'a>(
    query: &'a LocalQuery,
    map: &Arc<PreparedMap>,
    goal_tolerance: f64,
) -> Result<Scene<'a>> {
    let (starts, start_cause) = starts(query, map)?;
    let (goal, goal_cause) = goal_entry(query, map, &starts, goal_tolerance)?;
    let start =
        starts.iter().find(|start| start.region == goal.region).ok_or(Error::Unreachable)?;

    let region = map.enter(goal.region)?;
    let end = |entry: &Entry, cause| {
        let locate = |point| Some((point, region.locate(point)?));
        let (landing, location) = locate(entry.point)
            .or_else(|| locate(entry.with_shortest_stub(map).node))
            .ok_or_else(|| Error::Internal("a lattice node is off the mesh".into()))?;
        Ok(End { point: entry.point, cause, landing, location })
    };
    let ends = [end(start, start_cause)?, end(&goal, goal_cause)?];
    let LocalQuery { grid, ref settings, body, deadline, last_call, .. } = *query;
    let margin = body.map_or(settings.preferred_margin, Body::disc_margin);
    Ok(Scene { map: map.clone(), region, grid, settings, ends, margin, deadline, last_call })
}

fn starts(query: &LocalQuery, map: &PreparedMap) -> Result<(Vec<Entry>, Cause)> {
    let [start, _] = query.reference.line.ends();
    if let Some(entries) = entry::nearby(map, start, query.settings.snap_tolerance) {
        return Ok((entries, Cause::TooNear));
    }
    let distance = query.settings.escape_distance;
    let escapes = (distance > 0.0)
        .then(|| entry::escapes(map, query.grid, start, distance, came_from(query, map, start)));
    let escapes = escapes.filter(|escapes| !escapes.is_empty()).ok_or(Error::StartOccupied)?;
    Ok((escapes, Cause::Blocked))
}

/// The last free point of the last route before the start, or else the first after it.
fn came_from(query: &LocalQuery, map: &PreparedMap, start: Vec2) -> Option<Vec2> {
    let gap = |index: &usize| (query.last_line[*index] - start).norm();
    let nearest = (0..query.last_line.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
    let (behind, ahead) = query.last_line.split_at(nearest);
    behind.iter().rev().chain(ahead).copied().find(|&point| map.sees(point, point))
}

fn goal_entry(
    query: &LocalQuery,
    map: &PreparedMap,
    starts: &[Entry],
    tolerance: f64,
) -> Result<(Entry, Cause)> {
    let [_, goal] = query.reference.line.ends();
    // A replan leaves a goal that has no room to `stand_in`, which knows the robot's approach.
    let Settings { snap_tolerance, goal_tolerance, .. } = query.settings;
    let snaps = query.last_line.is_empty() || goal_tolerance < snap_tolerance;
    let (cause, error) = match entry::nearby(map, goal, if snaps { snap_tolerance } else { 0.0 }) {
        Some(entries) => {
            let joined = |start: &Entry| entries.iter().find(|goal| goal.region == start.region);
            if let Some(&entry) = starts.iter().find_map(joined) {
                return Ok((entry, Cause::TooNear));
            }
            (Cause::Unreachable, Error::Unreachable)
        }
        None => (Cause::Blocked, Error::GoalOccupied),
    };
    let stand_in =
        (tolerance > 0.0).then(|| entry::stand_in(map, goal, tolerance, starts, &query.last_line));
    Ok((stand_in.flatten().ok_or(error)?, cause))
}
