//! The library's errors as Nav2's error codes.

use hstar::{Error, Settings};
use r2r::nav2_msgs::action::{ComputePathThroughPoses, ComputePathToPose, SmoothPath};

pub fn to_pose(error: &Error, settings: &Settings) -> u16 {
    use ComputePathToPose::Result as Codes;
    match error {
        _ if settings.tried_to_avoid(error) => Codes::NO_VALID_PATH as u16,
        Error::InvalidParameter(_) => Codes::INVALID_PLANNER as u16,
        Error::Transform(_) => Codes::TF_ERROR as u16,
        Error::StartOutsideMap => Codes::START_OUTSIDE_MAP as u16,
        Error::GoalOutsideMap => Codes::GOAL_OUTSIDE_MAP as u16,
        Error::StartOccupied => Codes::START_OCCUPIED as u16,
        // No stock tree spins or backs up at this one.
        Error::GoalOccupied | Error::Waiting { .. } => Codes::GOAL_OCCUPIED as u16,
        // Nav2's planner server also reports a costmap that never came, or is stale, as a timeout.
        Error::TimedOut | Error::NoMap | Error::MapTooOld => Codes::TIMEOUT as u16,
        Error::Unreachable
        | Error::Undrivable { .. }
        | Error::Blocked { .. }
        | Error::NoLanes { .. }
        | Error::MapChanged => Codes::NO_VALID_PATH as u16,
        _ => Codes::UNKNOWN as u16,
    }
}

/// The same codes in the same order from another base, and one more.
pub fn through_poses(error: &Error, settings: &Settings) -> u16 {
    use ComputePathThroughPoses::Result as Codes;
    match error {
        Error::NoReference => Codes::NO_VIAPOINTS_GIVEN as u16,
        _ => {
            to_pose(error, settings) - ComputePathToPose::Result::UNKNOWN as u16
                + Codes::UNKNOWN as u16
        }
    }
}

pub fn smoothing(error: &Error) -> u16 {
    use SmoothPath::Result as Codes;
    match error {
        Error::InvalidParameter(_) => Codes::INVALID_SMOOTHER as u16,
        Error::TimedOut | Error::MapTooOld => Codes::TIMEOUT as u16,
        Error::StartOccupied | Error::GoalOccupied | Error::MapChanged => {
            Codes::SMOOTHED_PATH_IN_COLLISION as u16
        }
        Error::Unreachable
        | Error::Undrivable { .. }
        | Error::Blocked { .. }
        | Error::NoLanes { .. } => Codes::FAILED_TO_SMOOTH_PATH as u16,
        Error::InvalidReference(_)
        | Error::Transform(_)
        | Error::StartOutsideMap
        | Error::GoalOutsideMap => Codes::INVALID_PATH as u16,
        _ => Codes::UNKNOWN as u16,
    }
}
