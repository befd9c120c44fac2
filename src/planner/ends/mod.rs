//! Placing the start and the goal in one region.
//!
//! On a replan, a blocked goal prefers the side from which the last route approached it. A laser
//! sees only an obstacle's near face, so the very nearest place is often in its shadow, and the
//! robot would circle the obstacle to get there. For the same reason, a replan passes a blocked
//! corner up to 0.5 m further off than it could, if that is more on its way.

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
    let [start, goal] = query.reference.line.ends();
    let mut scene = AskedEnds { start, goal, query }.place(map)?;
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
    let search = |end: usize, tolerance: f64| PoseSearch {
        body,
        scene,
        wanted: query.reference.line.ends()[end],
        yaw: query.yaws[end],
        yaw_tolerance: [0.0, query.settings.goal_yaw_tolerance][end],
        placed: scene.ends[end].point,
        tolerance: tolerance.max(snap_tolerance),
    };
    let unless_late = |error| if scene.last_call.passed() { Error::TimedOut } else { error };

    let (start, mut goal) = (search(0, escape_distance), search(1, goal_tolerance));
    let mut poses = start.poses(None);
    let nearest_start = poses.next().ok_or_else(|| unless_late(Error::StartOccupied))?;
    // In an aisle there is no place to turn nearby, and the route backs out instead.
    let is_way_out = |end: &EndPose| match body.turning_radius {
        0.0 => start.can_turn_round(*end),
        _ => start.has_way(*end, 1.0, goal.placed),
    };
    let is_stuck = escape_distance > 0.0
        && !nearest_start.is_free()
        && !start.has_way(nearest_start, 1.0, goal.placed);
    let is_near = |end: &EndPose| (end.pose.point - start.wanted).norm() <= escape_distance;
    let escape = is_stuck.then(|| poses.by_ref().filter(is_near).find(is_way_out)).flatten();
    let start = escape.unwrap_or(nearest_start);
    drop(poses);

    let is_partial = scene.ends[1].cause == Cause::BeyondTheMap;
    if is_partial {
        goal = PoseSearch { wanted: goal.placed, yaw: None, tolerance: 2.0 * body.size(), ..goal };
    }
    let mut poses = goal.poses(query.last_line.last().copied()).peekable();
    let nearest_goal = *poses.peek().ok_or_else(|| unless_late(Error::GoalOccupied))?;
    let may_move = |end: &EndPose| {
        is_partial || goal_tolerance > 0.0 || end.pose.point == nearest_goal.pose.point
    };
    let has_way_in = |end: &EndPose| match is_partial {
        // The path is to go on from there, so it ends where any yaw will do.
        true => goal.can_turn_round(*end),
        false => goal.has_way(*end, -1.0, start.pose.point),
    };
    let mut end = poses.take_while(may_move).find(has_way_in).unwrap_or(nearest_goal);
    if body.turning_radius > 0.0 {
        end.tolerance = NEAR_MISS.min(goal_tolerance - (end.pose.point - goal.wanted).norm());
    }

    let moves = [(start, nearest_start), (end, nearest_goal)];
    for (end, (EndPose { pose, location, .. }, nearest)) in scene.ends.iter_mut().zip(moves) {
        let has_no_way = end.cause == Cause::TooNear && pose.point != nearest.pose.point;
        let cause = if has_no_way { Cause::NoWayThrough } else { end.cause };
        *end = End { point: pose.point, landing: pose.point, location, cause };
    }
    Ok([start, end])
}

/// The ends that a query asks for.
#[derive(Clone, Copy)]
struct AskedEnds<'a> {
    start: Vec2,
    goal: Vec2,
    query: &'a LocalQuery<'a>,
}

impl<'a> AskedEnds<'a> {
    /// The goal itself by any gap is better than a place near it.
    fn place(&self, map: &Arc<PreparedMap>) -> Result<Scene<'a>> {
        for (point, error) in
            [(self.start, Error::StartOutsideMap), (self.goal, Error::GoalOutsideMap)]
        {
            if !map.grid.contains(point) {
                return Err(error);
            }
        }
        let on_either_map = |tolerance: f64| {
            self.place_on(map, tolerance).or_else(|error| {
                let may_be_a_gap = error == Error::Unreachable || tolerance > 0.0;
                let finer = may_be_a_gap.then(|| map.finer()).flatten();
                finer.and_then(|finer| self.place_on(finer, tolerance).ok()).ok_or(error)
            })
        };
        let tolerance = self.query.settings.goal_tolerance;
        match on_either_map(0.0) {
            Err(Error::GoalOccupied | Error::Unreachable) if tolerance > 0.0 => {
                on_either_map(tolerance)
            }
            outcome => outcome,
        }
    }

    fn place_on(&self, map: &Arc<PreparedMap>, goal_tolerance: f64) -> Result<Scene<'a>> {
        let (starts, start_cause) = self.starts(map)?;
        let (goal, goal_cause) = self.goal_entry(map, &starts, goal_tolerance)?;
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
        let LocalQuery { grid, ref settings, body, deadline, last_call, .. } = *self.query;
        let margin = body.map_or(settings.preferred_margin, Body::disc_margin);
        Ok(Scene { map: map.clone(), region, grid, settings, ends, margin, deadline, last_call })
    }

    fn starts(&self, map: &PreparedMap) -> Result<(Vec<Entry>, Cause)> {
        if let Some(entries) = entry::nearby(map, self.start, self.query.settings.snap_tolerance) {
            return Ok((entries, Cause::TooNear));
        }
        let distance = self.query.settings.escape_distance;
        let escapes = (distance > 0.0).then(|| {
            entry::escapes(map, self.query.grid, self.start, distance, self.came_from(map))
        });
        let escapes = escapes.filter(|escapes| !escapes.is_empty()).ok_or(Error::StartOccupied)?;
        Ok((escapes, Cause::Blocked))
    }

    /// The last free point of the last route before the start, or else the first after it.
    fn came_from(&self, map: &PreparedMap) -> Option<Vec2> {
        let gap = |index: &usize| (self.query.last_line[*index] - self.start).norm();
        let nearest = (0..self.query.last_line.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        let (behind, ahead) = self.query.last_line.split_at(nearest);
        behind.iter().rev().chain(ahead).copied().find(|&point| map.sees(point, point))
    }

    fn goal_entry(
        &self,
        map: &PreparedMap,
        starts: &[Entry],
        tolerance: f64,
    ) -> Result<(Entry, Cause)> {
        // A replan leaves a goal that has no room to `stand_in`, which knows the robot's approach.
        let Settings { snap_tolerance, goal_tolerance, .. } = self.query.settings;
        let snaps = self.query.last_line.is_empty() || goal_tolerance < snap_tolerance;
        let (cause, error) =
            match entry::nearby(map, self.goal, if snaps { snap_tolerance } else { 0.0 }) {
                Some(entries) => {
                    let joined =
                        |start: &Entry| entries.iter().find(|goal| goal.region == start.region);
                    if let Some(&entry) = starts.iter().find_map(joined) {
                        return Ok((entry, Cause::TooNear));
                    }
                    (Cause::Unreachable, Error::Unreachable)
                }
                None => (Cause::Blocked, Error::GoalOccupied),
            };
        let stand_in = (tolerance > 0.0)
            .then(|| entry::stand_in(map, self.goal, tolerance, starts, &self.query.last_line));
        Ok((stand_in.flatten().ok_or(error)?, cause))
    }
}
