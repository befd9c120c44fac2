//! What a navigator is asked.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::planner::Query;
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
    /// The time on any clock. With it, a lap that is asked for again two seconds or more after the
    /// last request, once the robot has arrived, begins anew.
    pub now: Option<Duration>,
    /// The goal's stamp. With it, a lap also begins anew at once when its goal is sent again.
    pub sent: Option<Duration>,
    /// Setting this flag from another thread ends the query as if its time had run out.
    pub cancel: Option<&'a AtomicBool>,
    /// For a leg of a longer path, the direction in which the leg before it arrives.
    pub(crate) joins: Option<f64>,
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
            joins: None,
        }
    }

    /// A query with its options, and no reference yet.
    pub(super) fn query(&self) -> Query<'a> {
        let (start_yaw, goal_yaw) = (self.heading, self.goal_yaws.first().copied());
        Query { cancel: self.cancel, joins: self.joins, start_yaw, goal_yaw, ..Query::new(&[]) }
    }
}
