//! What is left of a reference for a robot under way.

use std::sync::Arc;

use super::ON_ROUTE;
use crate::planner::search;
use crate::planner::task::Task;
use crate::reference::Itinerary;
use crate::support::geometry::Vec2;
use crate::track::Waypoint;

/// Metres between the points of a trail.
const CRUMBS: f64 = 0.2;

#[derive(Clone)]
pub struct Guide {
    pub itinerary: Arc<Itinerary>,
    /// Where only sides count: what the route in use was searched along, and the robot's trail since.
    searched: Option<(Arc<Itinerary>, Vec<Vec2>)>,
}

impl Guide {
    pub fn new(itinerary: Arc<Itinerary>) -> Self {
        Self { itinerary, searched: None }
    }

    /// The mark nearest `point` from `passed` on. It stays before the next checkpoint, since only the
    /// route can lead past that, and with no checkpoints it skips no loop that `point` is on.
    pub fn foot(&self, point: Vec2, passed: f64) -> f64 {
        let line = &self.itinerary.line;
        let limit = match self.itinerary.reach.is_finite() {
            true => self.itinerary.between_checkpoints(passed)[1],
            false => passed + 2.0 * (line.at(passed) - point).norm(),
        };
        line.nearest(point, [passed, limit.min(line.length())]).0
    }

    /// The same for a robot with some metres `left` of its route. With no corridor that may have left out a
    /// part of the reference, and the robot is past that once it is beside what remains.
    pub fn place(&self, point: Vec2, passed: f64, left: f64) -> f64 {
        let (line, foot) = (&self.itinerary.line, self.foot(point, passed));
        let remains = [foot.max(line.length() - 2.0 * left - ON_ROUTE), line.length()];
        let later = self.itinerary.reach.is_infinite().then(|| line.nearest(point, remains));
        let is_beside = |&(_, gap): &(f64, f64)| {
            gap + ON_ROUTE / 2.0 < (line.at(foot) - point).norm().min(1.5 * ON_ROUTE)
        };
        later.filter(is_beside).map_or(foot, |(mark, _)| mark)
    }

    /// Whether a robot at `point` has been carried back to the part that is `done`.
    pub fn lies_behind(&self, point: Vec2, done: f64) -> bool {
        let line = &self.itinerary.line;
        line.nearest(point, [0.0, done]).1 + ON_ROUTE < line.nearest(point, [done, line.length()]).1
    }

    pub fn note_driven(&mut self, driven: &[Waypoint]) {
        let Some((_, trail)) = &mut self.searched else { return };
        for point in driven.iter().map(Waypoint::point) {
            trail.extend(
                trail.last().is_none_or(|last| (last - point).norm() >= CRUMBS).then_some(point),
            );
        }
    }

    /// From the robot to its place `done` metres along, and on from there.
    pub fn afresh(&mut self, task: Task, done: f64) -> Itinerary {
        let ahead = self.ahead(task, done);
        self.searched =
            ahead.reach.is_infinite().then(|| (ahead.clone().into(), vec![task.start.point]));
        ahead
    }

    /// The same for a robot with the `rest` of a route before it.
    ///
    /// Where only sides count, the way from the robot to its place may pass obstacles on other sides than
    /// the robot did. The way back along its trail never does, so by that the rest of the best route stays
    /// the best. It is given up only for a way that means the same, or that agrees with the route wholly.
    pub fn again(&mut self, task: Task, done: f64, rest: &[Vec2]) -> Itinerary {
        let Some((searched, trail)) = &self.searched else { return self.afresh(task, done) };
        let back: Vec<Vec2> =
            [task.start.point].into_iter().chain(trail.iter().rev().copied()).collect();
        let by_trail =
            Itinerary::clone(searched).led_by(&back).with_ends(task.ends(), f64::INFINITY);
        let difference =
            |own: Itinerary| search::difference(task, own, rest).unwrap_or(f64::INFINITY);
        let by_place = difference(self.ahead(task, done));
        match !(1e-6..f64::INFINITY).contains(&by_place)
            || (by_place - difference(by_trail.clone())).abs() < 1e-6
        {
            true => self.afresh(task, done),
            false => by_trail,
        }
    }

    fn ahead(&self, task: Task, done: f64) -> Itinerary {
        let mut ahead = self.itinerary.ahead(task.start.point, done, task.goal.point);
        // Where only sides count, a segment that crosses walls is no guide.
        let points = &mut ahead.line.points;
        let is_seen = |pair: &[Vec2]| task.inspector.sees([pair[0], pair[1]]);
        if ahead.reach.is_infinite()
            && ahead.behind.is_some()
            && !points[..3].windows(2).all(is_seen)
        {
            points[1] = points[0];
        }
        ahead
    }
}
