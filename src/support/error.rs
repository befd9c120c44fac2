//! The one error type.

use std::path::{Path, PathBuf};

use super::printable::printable;

/// A result whose error is [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Why there is no route. Each variant's text names the cause.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read, understood or written.
    #[error("{}{}: {}", printable(&path.to_string_lossy()), line.map_or(String::new(), |n| format!(", line {n}")), printable(cause))]
    File {
        /// The file.
        path: PathBuf,
        /// The line at fault, counted from 1.
        line: Option<usize>,
        /// What is wrong.
        cause: String,
    },
    /// A parameter is unknown, or its value is of the wrong type or out of range.
    #[error("{}", printable(.0))]
    InvalidParameter(String),
    /// The map is malformed.
    #[error("invalid map: {0}")]
    InvalidMap(String),
    /// The reference is malformed.
    #[error("invalid reference: {0}")]
    InvalidReference(String),
    /// The triangles given to [`Surface`](crate::Surface) are not a disc with holes.
    #[error("invalid mesh: {0}")]
    InvalidMesh(String),
    /// The input is past one of the documented limits.
    #[error("too large: {0}")]
    TooLarge(String),
    /// No transform links two frames.
    #[error("no transform: {}", printable(.0))]
    Transform(String),
    /// There is no map yet.
    #[error("waiting for a map")]
    NoMap,
    /// There is no reference yet.
    #[error("waiting for a reference path")]
    NoReference,
    /// A map that arrived during planning blocks the route.
    #[error("a newer map blocks the route; replanning")]
    MapChanged,
    /// The start lies outside the map.
    #[error("the start is outside the map")]
    StartOutsideMap,
    /// The goal lies outside the map.
    #[error("the goal is outside the map")]
    GoalOutsideMap,
    /// The start is on a blocked cell, or too near one to be moved clear.
    #[error("the start is occupied: it has no room within snap_tolerance or escape_distance")]
    StartOccupied,
    /// The goal is on a blocked cell, or too near one to be moved clear.
    #[error("the goal is occupied: it has no room within snap_tolerance or goal_tolerance")]
    GoalOccupied,
    /// No gap wide enough leads from the start to the goal.
    #[error("the goal is unreachable: no gap on the way is wide enough for robot_radius")]
    Unreachable,
    /// Time ran out, or the query was cancelled, before any route was found.
    #[error("no route was found within time_budget")]
    TimedOut,
    /// A fault in hstar itself.
    #[error("internal error, please report it: {0}")]
    Internal(String),
    /// The map has not been refreshed within `max_map_age`.
    #[error(
        "the map is older than max_map_age; is its publisher running, and is use_sim_time right?"
    )]
    MapTooOld,
    /// A disc could reach the goal, but a robot of this footprint and turning radius cannot.
    #[error("the goal is unreachable: {cause} near ({:.1}, {:.1})", place[0], place[1])]
    Undrivable {
        /// What stops it.
        cause: Hindrance,
        /// Where, as x and y in the map's frame.
        place: [f64; 2],
    },
    /// A held line is blocked, and no way round lies within the swerve limits.
    #[error(
        "the line is blocked near ({:.1}, {:.1}), and no way round lies within max_swerve_left and max_swerve_right",
        place[0], place[1]
    )]
    Blocked {
        /// Where, as x and y in the map's frame.
        place: [f64; 2],
    },
    /// The robot must keep to the lanes, and none that it may use lead to the goal.
    #[error(
        "no open lanes lead from ({:.1}, {:.1}) to ({:.1}, {:.1}) in their direction, and an off_route_weight of inf allows no other way",
        ends[0][0], ends[0][1], ends[1][0], ends[1][1]
    )]
    NoLanes {
        /// Where it would join them and leave them, as x and y in the map's frame.
        ends: [[f64; 2]; 2],
    },
    /// The robot stands before a blockage, and is to ask again.
    #[error("waiting: the way is blocked near ({:.1}, {:.1}), and {cause}", place[0], place[1])]
    Waiting {
        /// Why it does not go round.
        cause: WaitCause,
        /// Where the blockage is, as x and y in the map's frame.
        place: [f64; 2],
    },
}

/// Why a robot waits at a blockage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WaitCause {
    /// The swerve limits leave no way round.
    #[error("no way round lies within max_swerve_left and max_swerve_right")]
    Limits,
    /// There is a way round, which it takes once it has waited long enough.
    #[error("patience delays the way round")]
    Patience,
    /// There is none at all.
    #[error("there is no way round")]
    NoWayRound,
}

/// An [`Error`], and what a person should be told about it. See [`Planner::explain`](crate::Planner::explain).
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{text}")]
#[non_exhaustive]
pub struct Failure {
    /// What a program acts on.
    pub error: Error,
    /// What went wrong, where, and what would help.
    pub text: String,
    /// The place concerned, as x and y in the map's frame.
    pub place: Option<[f64; 2]>,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let place = match error {
            Error::Undrivable { place, .. }
            | Error::Blocked { place }
            | Error::Waiting { place, .. } => Some(place),
            _ => None,
        };
        Self { text: error.to_string(), place, error }
    }
}

/// What stops a robot that is more than a disc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Hindrance {
    /// A gap is too narrow.
    #[error("the way is too narrow for the robot's width")]
    Width,
    /// There is no room for a turn that it needs.
    #[error("the robot has no room for turning")]
    Turning,
}

impl Error {
    /// With no one to ask again, a wait is a failure.
    pub(crate) fn without_a_clock(self) -> Self {
        match self {
            Self::Waiting { place, .. } => Self::Blocked { place },
            error => error,
        }
    }

    pub(crate) fn file(path: &Path, line: Option<usize>, cause: impl ToString) -> Self {
        Self::File { path: path.to_owned(), line, cause: cause.to_string() }
    }
}
