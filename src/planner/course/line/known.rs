//! How much of a held line a partial path takes in.
//!
//! Far from a lidar the floor is known only in patches, and they are no reason to leave the line. So the path
//! ends where unknown cells first lie across it. They count as a blockage only if they stay so from near by.

use super::HeldLine;
use crate::map::LatestMap;
use crate::planner::ends::{Detour, Frontier, NEAR_BY};
use crate::planner::task::Task;
use crate::settings::Settings;
use crate::support::error::Result;
use crate::track::{Inspector, Room};
use crate::vehicle::Body;

/// The robot looks for the line this many metres behind what blocks it.
const BEHIND: f64 = 2.0;

/// The last waypoint to be driven, and any detour from there.
pub type Edge = (usize, Option<Detour>);

impl HeldLine {
    /// There is none if the route is to be whole. At the first look it is, if known floor leads to the goal.
    pub(super) fn edge(&self, task: Task, is_new: bool) -> Result<Option<Edge>> {
        if !task.settings().partial_paths || self.next_blocked(self.first).is_none() {
            return Ok(None);
        }
        let furthest = self.frontier(task, self.line.len() - 1)?;
        let nearer = (furthest.is_some() || !is_new).then(|| self.first_unknown(task));
        Ok(nearer.flatten().or(furthest).map(|(end, detour)| (self.last_clear(end), detour)))
    }

    fn first_unknown(&self, task: Task) -> Option<Edge> {
        let (line, inspector) = (&self.line, task.inspector);
        let settings = Settings { allow_unknown: true, ..task.settings().clone() };
        let blocking = inspector.map.blocking().allowing_unknown();
        let map = LatestMap::unprepared(inspector.grid(), blocking, inspector.map.radius());
        let body = Body::of(&settings);
        let hopeful = Inspector { map: &map, body: body.as_ref(), ..inspector };
        let may_be_free = |at: usize| hopeful.keeps([line[at - 1].pose, line[at].pose], 0.0);

        let mut passed = self.first;
        loop {
            let blocked = self.next_blocked(passed)?;
            let end = self.last_clear(blocked);
            if may_be_free(blocked) && line[end].mark - line[self.first].mark > NEAR_BY {
                return Some((end, None));
            }
            passed = self.end_of_blockage(blocked);
            let free_from = |first: usize| {
                (first..=passed)
                    .find(|&at| may_be_free(at))
                    .unwrap_or(passed + 1)
                    .min(line.len() - 1)
            };
            let behind = line.index_from(free_from(blocked), BEHIND);
            if behind <= passed && (passed + 1 == line.len() || may_be_free(passed)) {
                return self.look_behind(task, blocked, free_from(behind));
            }
        }
    }

    /// The way to see the waypoint `behind` one that is `blocked`.
    fn look_behind(&self, task: Task, blocked: usize, behind: usize) -> Option<Edge> {
        (behind + 1 < self.line.len()).then_some(())?;
        let task = task.short_of_goal(self.line[behind].point());
        let (end, detour) = self.frontier(task, behind).ok()?.unwrap_or((behind, None));
        if detour.is_some() || end < blocked {
            return Some((end, detour));
        }
        // The line is known again, but for too few metres to come back to.
        let (end, from) = (self.line[end].point(), self.line[blocked].along - BEHIND);
        Some((self.line.index_along(from), Some(Detour { end, from, added: 0.0 })))
    }

    /// The edge of the known floor on the way to the waypoint `last`.
    fn frontier(&self, task: Task, last: usize) -> Result<Option<Edge>> {
        let (line, done) = (&self.line, self.done());
        let goal = task.beyond.unwrap_or(task.goal.point);
        let mut ahead = self.itinerary.ahead(task.start.point, done, goal);
        if last + 1 < line.len() {
            let metres = ahead.offset() + line[last].along - done;
            ahead = ahead.with_ends([task.start.point, line[last].point()], metres);
        }
        let edge = |Frontier { mark, detour }| {
            let along = ahead.along(detour.map_or(mark, |own: Detour| own.from));
            (line.index_along(along).min(line.len().saturating_sub(2)), detour)
        };
        let frontier = Frontier::find(task, &ahead, task.swerve_limits([done; 2]))?;
        Ok(frontier.map(edge).filter(|(end, _)| end + 1 < line.len()))
    }

    fn next_blocked(&self, after: usize) -> Option<usize> {
        (after + 1..self.line.len()).find(|&at| self.line[at].room() == Room::Blocked)
    }

    /// The last blocked waypoint before the line is clear for long enough to come back to.
    fn end_of_blockage(&self, mut last: usize) -> usize {
        let is_near = |[a, b]: [usize; 2]| self.line[b].mark - self.line[a].mark < BEHIND;
        while let Some(next) = self.next_blocked(last).filter(|&next| is_near([last, next])) {
            last = next;
        }
        last
    }

    fn last_clear(&self, last: usize) -> usize {
        (self.first..=last).rfind(|&at| self.line[at].room() == Room::Clear).unwrap_or(self.first)
    }
}
