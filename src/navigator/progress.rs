//! How a job is going.

use std::fmt;

use crate::network::SpeedLimit;
use crate::support::geometry::Point;

/// How far a drive has come, and what the robot is doing. It displays as a sentence.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What the robot is doing.
    pub activity: Activity,
    /// The metres that are done of the reference or the chain of lanes, or else of the way to the goal.
    /// [`Navigator::resume`](crate::Navigator::resume) takes them.
    pub done: f64,
    /// The metres in all.
    pub total: f64,
    /// The metres from the robot to its place on that line.
    pub distance: f64,
    /// The name of the lane at that place, or nothing.
    pub lane: String,
    /// The blockage that the robot waits at, or is being led up to.
    pub blockage: Option<Point>,
    /// The seconds since that was first seen.
    pub blocked_for: f64,
    /// The stretches of a held line that this drive has left behind undriven, in metres along it.
    pub missed: Vec<[f64; 2]>,
    /// The limit to drive by now. It comes into force a little before its stretch, so that the robot can brake.
    pub speed_limit: Option<SpeedLimit>,
}

/// What a robot is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// It has no route.
    #[default]
    Idle,
    /// It drives along its line or its route.
    Following,
    /// It has left a held line, by no more than `max_deviation`.
    Swerving,
    /// It stands before a blockage.
    Waiting,
    /// It is on a longer way round.
    Detouring,
    /// It is at the end of its route.
    Arrived,
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let activity = format!("{:?}", self.activity).to_lowercase();
        write!(f, "{activity}, {:.1} of {:.1} m done", self.done, self.total)?;
        if !self.lane.is_empty() {
            write!(f, ", on lane {}", self.lane)?;
        }
        if let Some([x, y]) = self.blockage {
            write!(f, ", blocked at ({x:.1}, {y:.1}) for {:.0} s", self.blocked_for)?;
        }
        match self.missed.iter().map(|[from, to]| to - from).sum::<f64>() {
            metres if metres > 0.0 => write!(f, ", {metres:.1} m missed"),
            _ => Ok(()),
        }
    }
}
