//! Placing the start and the goal in one region.

use std::sync::Arc;

use super::entry::{self, Entry};
use super::mend;
use crate::corridor::Waypoint;
use crate::error::{Error, Result};
use crate::geometry::Vec2;
use crate::grid::Grid;
use crate::mesh::Location;
use crate::prepared::{PreparedMap, Region};
use crate::settings::Settings;

/// Metres by which the end of a partial path is taken back until it can be reached.
const RETREAT: f64 = 0.1;

#[derive(Clone, Copy)]
pub struct End {
    /// Where the route begins or ends.
    pub point: Vec2,
    /// How far that is from where the reference does, and why.
    pub moved: f64,
    pub cause: Cause,
    /// Where it meets the mesh: at `point`, or at the end of a clear stub.
    pub landing: Vec2,
    /// The landing as the searches need it.
    pub location: Location,
}

/// Why an end may have had to move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    TooNear,
    Blocked,
    Unreachable,
    BeyondTheMap,
    /// A body could have regained its last route only by a loop.
    OffRoute,
}

/// Both ends, and where they lie.
pub struct Placed<'a> {
    pub map: &'a PreparedMap,
    pub region: Arc<Region>,
    pub ends: [End; 2],
}

/// The ends that a query asks for.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub start: Vec2,
    pub goal: Vec2,
    /// The robot's last route, or nothing.
    pub last_route: &'a [Vec2],
    pub grid: &'a Grid,
    pub settings: &'a Settings,
}

impl Wanted<'_> {
    /// The goal itself by any gap is better than a place near it.
    pub fn place<'m>(&self, map: &'m PreparedMap) -> Result<Placed<'m>> {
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
        match on_either_map(0.0) {
            Err(Error::GoalOccupied | Error::Unreachable) if self.settings.goal_tolerance > 0.0 => {
                on_either_map(self.settings.goal_tolerance)
            }
            outcome => outcome,
        }
    }

    /// Places the goal on the last point of `reference` that can be reached, and cuts it there.
    pub fn place_short<'m>(
        &self,
        map: &'m PreparedMap,
        reference: &mut Vec<Waypoint>,
    ) -> Result<Placed<'m>> {
        loop {
            let short = Wanted { goal: reference[reference.len() - 1].point, ..*self };
            match short.place_on(map, 0.0) {
                Ok(mut placed) => {
                    let goal = &mut placed.ends[1];
                    (goal.moved, goal.cause) =
                        ((goal.point - self.goal).norm(), Cause::BeyondTheMap);
                    return Ok(placed);
                }
                Err(Error::GoalOccupied | Error::Unreachable)
                    if mend::shorten(reference, RETREAT) => {}
                Err(error) => return Err(error),
            }
        }
    }

    fn place_on<'m>(&self, map: &'m PreparedMap, goal_tolerance: f64) -> Result<Placed<'m>> {
        let (starts, start_cause) = self.starts(map)?;
        let (goal, goal_cause) = self.goal_entry(map, &starts, goal_tolerance)?;
        let start =
            starts.iter().find(|start| start.region == goal.region).ok_or(Error::Unreachable)?;

        let region = map.enter(goal.region)?;
        let end = |entry: &Entry, wanted: Vec2, cause| {
            let locate = |point| Some((point, region.index.locate(&region.mesh, point)?));
            let (landing, location) = locate(entry.point)
                .or_else(|| locate(entry.with_shortest_stub(map).node))
                .ok_or_else(|| Error::Internal("a lattice node is off the mesh".into()))?;
            let moved = (entry.point - wanted).norm();
            Ok(End { point: entry.point, moved, cause, landing, location })
        };
        let ends = [end(start, self.start, start_cause)?, end(&goal, self.goal, goal_cause)?];
        Ok(Placed { map, region, ends })
    }

    fn starts(&self, map: &PreparedMap) -> Result<(Vec<Entry>, Cause)> {
        if let Some(entries) = entry::nearby(map, self.start, self.settings.snap_tolerance) {
            return Ok((entries, Cause::TooNear));
        }
        let distance = self.settings.escape_distance;
        let escapes = (distance > 0.0)
            .then(|| entry::escapes(map, self.grid, self.start, distance, self.came_from(map)));
        let escapes = escapes.filter(|escapes| !escapes.is_empty()).ok_or(Error::StartOccupied)?;
        Ok((escapes, Cause::Blocked))
    }

    /// The last free point of the last route before the start, or else the first after it.
    fn came_from(&self, map: &PreparedMap) -> Option<Vec2> {
        let gap = |index: &usize| (self.last_route[*index] - self.start).norm();
        let nearest = (0..self.last_route.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        let (behind, ahead) = self.last_route.split_at(nearest);
        behind.iter().rev().chain(ahead).copied().find(|&point| map.sees(point, point))
    }

    fn goal_entry(
        &self,
        map: &PreparedMap,
        starts: &[Entry],
        tolerance: f64,
    ) -> Result<(Entry, Cause)> {
        // A replan leaves a goal that has no room to `stand_in`, which knows the robot's approach.
        let Settings { snap_tolerance, goal_tolerance, .. } = *self.settings;
        let snaps = self.last_route.is_empty() || goal_tolerance < snap_tolerance;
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
            .then(|| entry::stand_in(map, self.goal, tolerance, starts, self.last_route));
        Ok((stand_in.flatten().ok_or(error)?, cause))
    }
}
