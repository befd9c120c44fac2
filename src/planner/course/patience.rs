//! Waiting or going round. This is the ski-rental problem: wait for as long as the way round would
//! cost, and then go. A clock belongs to a blocked place, and starts when that is first seen.

use std::time::Duration;

use crate::planner::task::Task;
use crate::support::error::{Error, WaitCause};
use crate::support::geometry::Vec2;
use crate::track::Track;

/// Blockages this many metres apart are the same: a person shifts about.
const SAME_PLACE: f64 = 1.5;

/// A clock runs on for this long after its place was last seen blocked, as through a cleared costmap.
const MEMORY: Duration = Duration::from_secs(10);

/// To stop and start again takes longer than a wait of fewer seconds.
const LEAST_WAIT: f64 = 2.0;

/// A robot that waits stands this many metres before it would touch.
const STAND_OFF: f64 = 0.5;

#[derive(Clone, Default)]
pub struct Clocks {
    running: Vec<Clock>,
    now: Option<Duration>,
}

#[derive(Clone, Copy)]
struct Clock {
    place: Vec2,
    since: Duration,
    seen: Duration,
    /// A robot that has waited enough here does not wait again.
    has_run_out: bool,
}

impl Clocks {
    /// Moves on to the time of a new request. Time that runs backwards stops every clock.
    pub fn tick(&mut self, now: Option<Duration>) {
        let last = std::mem::replace(&mut self.now, now).filter(|&last| Some(last) <= now);
        self.running.retain(|clock| last.is_some_and(|last| last - clock.seen <= MEMORY));
    }

    /// The seconds for which `place` has been blocked.
    pub fn blocked_for(&self, place: Vec2, now: Option<Duration>) -> f64 {
        let clock = self.find(place).zip(now.or(self.now));
        clock.map_or(0.0, |(at, now)| now.saturating_sub(self.running[at].since).as_secs_f64())
    }

    /// Notes that `place` is blocked now, and returns the number of its clock.
    pub fn note(&mut self, place: Vec2) -> Option<usize> {
        let now = self.now?;
        let at = self.find(place).unwrap_or_else(|| {
            self.running.push(Clock { place, since: now, seen: now, has_run_out: false });
            self.running.len() - 1
        });
        (self.running[at].place, self.running[at].seen) = (place, now);
        Some(at)
    }

    /// Whether the robot is to wait at `place` yet, before a way round that is `added` metres longer.
    pub fn delays(&mut self, task: &Task, place: Vec2, added: f64) -> bool {
        let wait = task.settings().patience * added;
        let Some(at) = (wait >= LEAST_WAIT).then(|| self.note(place)).flatten() else {
            return false;
        };
        let has_run_out = self.blocked_for(place, None) >= wait;
        self.running[at].has_run_out |= has_run_out;
        !self.running[at].has_run_out
    }

    /// Why the robot waits at `place`, if it does, when the search for a way round has failed with `error`.
    /// One that `is_held` within swerve limits needs no patience to wait.
    pub fn cause_to_wait(
        &mut self,
        task: &Task,
        place: Vec2,
        error: &Error,
        is_held: bool,
    ) -> Option<WaitCause> {
        let is_patient = (task.settings().patience > 0.0 || is_held) && self.now.is_some();
        let cause = match error {
            Error::Blocked { .. } => WaitCause::Limits,
            Error::Unreachable | Error::Undrivable { .. } | Error::GoalOccupied if is_patient => {
                WaitCause::NoWayRound
            }
            _ => return None,
        };
        self.note(place);
        Some(cause)
    }

    fn find(&self, place: Vec2) -> Option<usize> {
        self.running.iter().position(|clock| (clock.place - place).norm() <= SAME_PLACE)
    }
}

/// The part of `route` that the robot may drive while it waits. It is blocked at its end, if not before.
pub fn short_of_blockage(route: &Track) -> Track {
    let blocked = route.first_blocked().unwrap_or(route.len() - 1);
    route.part(0..=route.index_from(blocked, -STAND_OFF))
}
