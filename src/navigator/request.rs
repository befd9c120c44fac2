//! What a navigator is asked.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::planner::{Planner, Task};
use crate::support::clock::Budget;
use crate::support::error::Result;
use crate::support::geometry::Point;

/// Where the robot is, with options for one plan.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The robot's position.
    pub start: Point,
    /// The robot's yaw, in radians. A body's route begins with it, and it tells the way out of a
    /// visit from the way in.
    pub heading: Option<f64>,
    /// The yaw to arrive with at each goal. Those that have none are free.
    pub goal_yaws: &'a [f64],
    /// The time on any clock, which `patience` needs. With it, a lap begins anew if it is asked for after
    /// a pause once the robot has arrived: two seconds or more, and well beyond the period of replanning.
    pub now: Option<Duration>,
    /// The goal's stamp. With it, a lap also begins anew at once when its goal is sent again.
    pub sent: Option<Duration>,
    /// Setting this flag from another thread ends the query as if its time had run out.
    pub cancel: Option<&'a AtomicBool>,
    /// A number for the drive, from a caller that knows when a new one begins. A lap then begins anew when
    /// it changes, and never for a pause.
    pub drive: Option<u64>,
}

impl<'a> Request<'a> {
    /// A request with no options.
    pub fn new(start: Point) -> Self {
        Self {
            start,
            heading: None,
            goal_yaws: &[],
            now: None,
            sent: None,
            cancel: None,
            drive: None,
        }
    }

    pub(super) fn task<'t>(
        &self,
        planner: &'t Planner,
        budget: &'t Budget,
        goal: Point,
    ) -> Result<Task<'t>> {
        let yaws = [self.heading, self.goal_yaws.first().copied()];
        Ok(Task { now: self.now, ..Task::new(planner, budget, [self.start, goal], yaws)? })
    }
}
