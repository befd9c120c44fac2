//! Goals that lie along the standing reference. The drive to each follows the part that leads there.

use std::sync::Arc;

use super::Navigator;
use super::drive::Drive;
use super::handover::ARRIVAL;
use crate::planner::Task;
use crate::settings::GoalMatch;
use crate::track::Fix;

impl Navigator {
    /// The drive to the task's goal. One to a stop or by lanes is new in each round, so it goes on only while the
    /// robot is sent there, or is where it left off.
    pub(super) fn errand_to(&mut self, task: Task, is_first_leg: bool) -> Drive {
        let [start, goal] = task.ends();
        let known = self.recent.take(start.into(), goal.into());
        let standing = self.standing().ok().filter(|_| self.goal_match == GoalMatch::Anywhere);
        let is_sent_there = self.errand.is_some_and(|own| super::recent::is_same(own, goal.into()));
        let is_at_start =
            known.course.route().is_some_and(|own| (own[0].point() - start).norm() <= ARRIVAL);
        let goes_on = is_first_leg && is_sent_there || is_at_start;
        let both = known.stop_on.as_ref().zip(standing.as_ref());
        let is_current = goes_on && both.is_some_and(|(own, standing)| Arc::ptr_eq(own, standing));
        let is_over = match known.stop_on {
            Some(_) => !is_current,
            None => known.course.follows_lanes() && !goes_on,
        };
        let to_stop = standing.filter(|_| !is_current).and_then(|standing| {
            let done = self.among_stops.unwrap_or(self.taught.course.done());
            let from = standing.place_of(task.start.point, task.start.yaw, done);
            let to = standing.stop_at(goal, from, self.goal_match_distance)?;
            Some(Drive::to_stop(standing, [from.min(to), to]))
        });
        to_stop.unwrap_or(if is_over { Drive::default() } else { known })
    }

    /// Notes how far along the standing reference a `drive` has brought the robot.
    pub(super) fn note_stop(&mut self, drive: &Drive, is_first_leg: bool) {
        if let Some(standing) = drive.stop_on.as_ref().filter(|_| is_first_leg) {
            let done = drive.course.standing().done;
            let round = standing.period().filter(|_| done > standing.length());
            self.among_stops = Some(done - round.unwrap_or(0.0));
        }
    }

    /// A `robot` that has been led to stops drives the rest of the standing reference from where it is.
    pub(super) fn go_on_from_stop(&mut self, robot: Fix) {
        if let Some((done, standing)) = self.among_stops.take().zip(self.standing().ok()) {
            let place = standing.place_of(robot.point, robot.yaw, done);
            self.taught = Drive::along(Some(standing));
            self.taught.course.resume(place);
        }
    }
}
