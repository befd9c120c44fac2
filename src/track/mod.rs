//! Poses that have been held against a grid, and stay checked until the cells near them change.
//!
//! Only an [`Inspector`] makes a [`Track`], so whoever holds one knows which of its steps the robot can
//! drive. A robot is [`locate`]d on it, and led on to it by a [`join`]. All is in the map's frame.

mod inspector;
mod join;
mod locate;

use std::ops::{Deref, RangeInclusive};
use std::sync::Arc;

use crate::map::grid::GridId;
use crate::support::geometry::{Vec2, wrapped};
use crate::vehicle::{Move, Pose};
pub use inspector::{Inspector, Renewal, SLIDE};
pub use join::JOINED;
pub use locate::{Place, SET_DOWN, UNDER_WAY, locate};

/// Metres that a controller strays from its path in any case.
const OFF_THE_LINE: f64 = 0.05;

/// A place, and the yaw there if that is known or wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fix {
    pub point: Vec2,
    pub yaw: Option<f64>,
}

/// What the robot has to spare on a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Room {
    Clear,
    /// It lacks its margin, and would have more a little to one side.
    Cramped,
    /// It touches something, or cannot make that move.
    Blocked,
}

#[derive(Clone, Copy, Debug)]
pub struct Waypoint {
    pub pose: Pose,
    /// The metres of the reference that are done here.
    pub along: f64,
    /// The metres by which it swerves to the left of a held line.
    pub aside: f64,
    /// In a track: the metres from its start, and what is known of the step that leads here.
    pub mark: f64,
    /// What that weighs more than its length.
    surcharge: f64,
    room: Room,
}

/// It has at least one waypoint. Clones share them.
#[derive(Clone)]
pub struct Track {
    waypoints: Arc<Vec<Waypoint>>,
    checked_on: GridId,
    /// No two are further apart.
    spacing: f64,
    /// If not, it is a disc's, which faces its next waypoint.
    has_own_yaws: bool,
}

/// The far part of a long line, where nothing is in the way. A route that goes on by it leaves it uncopied.
#[derive(Clone)]
pub struct Onward {
    pub line: Track,
    /// The number of the waypoint at which the route ends.
    pub from: usize,
}

impl From<Pose> for Fix {
    fn from(Pose { point, yaw }: Pose) -> Self {
        Self { point, yaw: Some(yaw) }
    }
}

impl Waypoint {
    pub fn new(pose: Pose, along: f64) -> Self {
        Self { pose, along, aside: 0.0, mark: 0.0, surcharge: 0.0, room: Room::Blocked }
    }

    /// The same at another `pose`.
    pub fn at(&self, pose: Pose) -> Self {
        Self { aside: self.aside, ..Self::new(pose, self.along) }
    }

    /// Whether it swerves by more than a controller strays.
    pub fn is_off_the_line(&self) -> bool {
        self.aside.abs() > OFF_THE_LINE
    }

    pub fn point(&self) -> Vec2 {
        self.pose.point
    }

    pub fn surcharge(&self) -> f64 {
        self.surcharge
    }

    pub fn room(&self) -> Room {
        self.room
    }
}

impl Deref for Track {
    type Target = [Waypoint];

    fn deref(&self) -> &[Waypoint] {
        &self.waypoints
    }
}

impl Track {
    pub fn end(&self) -> Waypoint {
        self[self.len() - 1]
    }

    pub fn length(&self) -> f64 {
        self.end().mark
    }

    pub fn spacing(&self) -> f64 {
        self.spacing
    }

    pub fn weight(&self) -> f64 {
        self.length() + self[1..].iter().map(|waypoint| waypoint.surcharge).sum::<f64>()
    }

    /// The number of the first waypoint that the robot cannot get to.
    pub fn first_blocked(&self) -> Option<usize> {
        (1.min(self.len() - 1)..self.len()).find(|&at| self[at].room == Room::Blocked)
    }

    pub fn is_passable(&self) -> bool {
        self.first_blocked().is_none()
    }

    /// The number of the first waypoint at `mark` or after it, or else of the last.
    pub fn index_at(&self, mark: f64) -> usize {
        self.partition_point(|own| own.mark < mark).min(self.len() - 1)
    }

    /// The same by the metres along the reference.
    pub fn index_along(&self, along: f64) -> usize {
        self.partition_point(|own| own.along < along).min(self.len() - 1)
    }

    /// The number of the waypoint some `metres` after the one `at`, or before it.
    pub fn index_from(&self, at: usize, metres: f64) -> usize {
        let index = self.index_at(self[at].mark + metres);
        if metres < 0.0 { index.min(at) } else { index.max(at) }
    }

    pub fn part(&self, range: RangeInclusive<usize>) -> Self {
        let offset = self[*range.start()].mark;
        let moved = self[range].iter().map(|own| Waypoint { mark: own.mark - offset, ..*own });
        Self { waypoints: Arc::new(moved.collect()), ..self.clone() }
    }

    pub fn rest(&self, from: usize) -> Self {
        if from == 0 { self.clone() } else { self.part(from..=self.len() - 1) }
    }

    /// Goes on by a `range` of `other`. Unless that begins where this ends, and was checked on the same
    /// grid, the robot cannot get from one to the other.
    pub fn extend(&mut self, other: &Self, range: RangeInclusive<usize>) {
        if range.start() == range.end() {
            return;
        }
        let (end, first, seam) = (self.end(), other[*range.start()], self.len());
        let waypoints = Arc::make_mut(&mut self.waypoints);
        let offset = end.mark - first.mark;
        let turns = self.has_own_yaws && wrapped(first.pose.yaw - end.pose.yaw).abs() > 1e-9;
        waypoints[seam - 1].pose.yaw = first.pose.yaw;
        waypoints.extend(
            other[range][1..].iter().map(|own| Waypoint { mark: own.mark + offset, ..*own }),
        );
        if turns || end.point() != first.point() || self.checked_on != other.checked_on {
            waypoints[seam..].iter_mut().for_each(|own| own.room = Room::Blocked);
        }
    }

    pub fn append(&mut self, other: &Self) {
        self.extend(other, 0..=other.len() - 1);
    }

    pub fn go_on(&mut self, Onward { line, from }: &Onward) {
        self.extend(line, *from..=line.len() - 1);
    }

    /// Sets each waypoint's `along` and `aside`.
    pub fn label(&mut self, mut labels: impl FnMut(&Waypoint) -> (f64, f64)) {
        for waypoint in Arc::make_mut(&mut self.waypoints) {
            (waypoint.along, waypoint.aside) = labels(waypoint);
        }
    }
}

pub fn points(waypoints: &[Waypoint]) -> Vec<Vec2> {
    waypoints.iter().map(Waypoint::point).collect()
}

pub fn poses(waypoints: &[Waypoint]) -> Vec<Pose> {
    waypoints.iter().map(|waypoint| waypoint.pose).collect()
}

/// The radians that `waypoints` turn, to either side.
pub fn turning(waypoints: &[Waypoint]) -> f64 {
    waypoints.windows(2).map(|pair| wrapped(pair[1].pose.yaw - pair[0].pose.yaw).abs()).sum()
}

/// The gear in which `waypoints` first move, which is 1 if they never do.
pub fn first_gear(waypoints: &[Waypoint]) -> f64 {
    let mut gears = waypoints.windows(2).map(|pair| pair[0].pose.gear_to(pair[1].pose));
    gears.find(|&gear| gear != 0.0).unwrap_or(1.0)
}

/// The waypoints of `moves`, which lead from one of `ends` to the other, at most `spacing` apart.
pub fn driven([from, to]: [Waypoint; 2], moves: &[Move], spacing: f64) -> Vec<Waypoint> {
    let (mut waypoints, total) = (vec![from], moves.iter().map(|step| step.metres()).sum::<f64>());
    let mut metres = 0.0;
    for step in moves.iter().filter(|step| !step.goes_nowhere()) {
        let poses = step.fine_poses(waypoints[waypoints.len() - 1].pose, spacing);
        let stride = step.metres() / poses.len() as f64;
        waypoints.extend(poses.map(|pose| {
            metres += stride;
            let share = if total > 0.0 { metres / total } else { 0.0 };
            Waypoint { pose, along: from.along + share * (to.along - from.along), ..to }
        }));
    }
    waypoints.truncate(waypoints.len().max(2) - 1);
    waypoints.push(to);
    waypoints
}
