//! The library's errors, as the failures of `nav2_core`.

use hstar::{Error, Failure, Settings};

use crate::types::{Answer, Pose, Status};

impl Answer {
    pub fn planned(poses: Vec<Pose>) -> Self {
        Self { status: Status::Planned, cause: String::new(), poses }
    }

    pub fn cancelled() -> Self {
        let cause = "the plan was cancelled".into();
        Self { status: Status::PlannerCancelled, cause, poses: Vec::new() }
    }

    pub fn unready() -> Self {
        let cause = "a file of routes is still being read".into();
        Self { status: Status::PlannerTimedOut, cause, poses: Vec::new() }
    }

    pub fn failed(Failure { error, text, .. }: &Failure, settings: &Settings) -> Self {
        Self { status: status(error, settings), cause: text.clone(), poses: Vec::new() }
    }
}

fn status(error: &Error, settings: &Settings) -> Status {
    match error {
        _ if settings.tried_to_avoid(error) => Status::NoValidPathCouldBeFound,
        Error::StartOutsideMap => Status::StartOutsideMapBounds,
        Error::GoalOutsideMap => Status::GoalOutsideMapBounds,
        Error::StartOccupied => Status::StartOccupied,
        // No stock tree spins or backs up at this one.
        Error::GoalOccupied | Error::Waiting { .. } => Status::GoalOccupied,
        Error::Unreachable
        | Error::Undrivable { .. }
        | Error::Blocked { .. }
        | Error::NoLanes { .. } => Status::NoValidPathCouldBeFound,
        Error::Transform(_) => Status::PlannerTFError,
        Error::TimedOut => Status::PlannerTimedOut,
        _ => Status::PlannerException,
    }
}
