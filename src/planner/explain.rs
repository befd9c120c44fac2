//! Putting into words why an end cannot be used.

use super::{Planner, Task, search};
use crate::map::grid::Blocking;
use crate::settings::Settings;
use crate::support::clock::Budget;
use crate::support::error::{Error, Failure, Hindrance};
use crate::support::geometry::{Point, distance};

impl Planner {
    /// Says which of `poses` an error is about, where that is, and what would help. They are the
    /// start, any via poses, and the goal. Other errors keep their own words.
    pub fn explain(&self, error: Error, poses: &[Point]) -> Failure {
        let index = match error {
            _ if poses.len() < 2 => return error.into(),
            Error::StartOutsideMap | Error::StartOccupied => 0,
            Error::GoalOutsideMap | Error::GoalOccupied | Error::Unreachable => {
                self.first_to_fail(&error, poses)
            }
            Error::Undrivable { cause: Hindrance::Turning, place } => {
                let text = format!("{error}; {}", self.to_turn_at(place, poses));
                return Failure { text, ..error.into() };
            }
            Error::Undrivable { .. } => {
                let name = if self.settings.footprint.corners().is_empty() {
                    "robot_radius"
                } else {
                    "footprint"
                };
                return Failure { text: format!("{error}; check {name}"), ..error.into() };
            }
            _ => return error.into(),
        };
        let name = match index {
            0 => "the start".into(),
            _ if index + 1 == poses.len() => "the goal".into(),
            _ => format!("via pose {index} of {}", poses.len() - 2),
        };
        let place @ [x, y] = poses[index];
        let (state, detail) = match error {
            Error::StartOutsideMap => ("outside the map", self.beyond_extent()),
            Error::GoalOutsideMap if self.settings.partial_paths => (
                "outside the map, or what is known of it",
                "cannot be reached over known floor, and no place is left to drive to from which more of the way could be seen".into(),
            ),
            Error::GoalOutsideMap => ("outside the map", self.beyond_extent() + "; partial_paths follows the way as far as the map goes"),
            Error::Unreachable => ("unreachable", self.cut_off()),
            _ if self.lacks_only_knowledge(place) => (
                "in unknown space",
                "is on or beside unknown cells; allow_unknown lets a route cross them".to_owned() + if index > 0 && !self.settings.partial_paths { ", and partial_paths leads towards them" } else { "" },
            ),
            _ => ("occupied", self.without_room(index == 0)),
        };
        Failure {
            error,
            text: format!("{name} is {state}: ({x:.2}, {y:.2}) {detail}"),
            place: Some(place),
        }
    }

    /// The first pose after the start that gives `error` as a goal, or else the last.
    fn first_to_fail(&self, error: &Error, poses: &[Point]) -> usize {
        let fails = |&index: &usize| {
            let budget = Budget::new(self.settings.time_budget, None);
            let task = Task::new(self, &budget, [poses[0], poses[index]], [None; 2]);
            task.and_then(search::shortest).as_ref().err() == Some(error)
        };
        (1..poses.len() - 1).find(fails).unwrap_or(poses.len() - 1)
    }

    /// The parameters that would help a robot that cannot turn at `place`.
    fn to_turn_at(&self, place: Point, poses: &[Point]) -> String {
        let Settings { min_turning_radius, reverse_weight, escape_distance, .. } = self.settings;
        let is_nearer_start =
            poses[1..].iter().all(|&end| distance(poses[0], place) < distance(end, place));
        let remedies = [
            (reverse_weight.is_infinite(), "a finite reverse_weight"),
            (is_nearer_start && escape_distance == 0.0, "escape_distance"),
            (!is_nearer_start, "a higher goal_yaw_tolerance or goal_tolerance"),
            (min_turning_radius > 0.0, "a lower min_turning_radius"),
            (min_turning_radius == 0.0 && reverse_weight.is_finite(), "a smaller footprint"),
        ];
        let names: Vec<&str> = remedies.iter().filter(|own| own.0).map(|own| own.1).collect();
        format!("what may help is {}", names.join(", or "))
    }

    fn beyond_extent(&self) -> String {
        let corners = self.grid().corners();
        if self.grid().origin()[2] != 0.0 {
            let corners = corners.map(|[x, y]| format!("({x:.1}, {y:.1})")).join(", ");
            return format!("is not within its corners {corners}");
        }
        let [[left, bottom], _, [right, top], _] = corners;
        format!("is not within x {left:.1} to {right:.1} and y {bottom:.1} to {top:.1}")
    }

    fn cut_off(&self) -> String {
        let Settings { allow_unknown, partial_paths, .. } = self.settings;
        let has_unknown = !allow_unknown && !partial_paths && self.grid().cells().contains(&-1);
        let unknown =
            if has_unknown { "; a way through unknown cells needs allow_unknown" } else { "" };
        format!("is cut off, with no gap on the way wide enough for the robot{unknown}")
    }

    fn lacks_only_knowledge(&self, place: Point) -> bool {
        let trusting = Blocking::new(&Settings { allow_unknown: true, ..self.settings.clone() });
        let at = self.grid().to_local(place);
        let fits = |rule| self.grid().segment_is_clear(at, at, self.map.radius(), rule);
        !self.settings.allow_unknown
            && (self.grid().value_at(at) == -1 || fits(trusting) && !fits(self.map.blocking()))
    }

    fn without_room(&self, is_start: bool) -> String {
        let Settings { snap_tolerance, escape_distance, goal_tolerance, .. } = self.settings;
        let (name, metres) = if is_start {
            ("escape_distance", escape_distance)
        } else {
            ("goal_tolerance", goal_tolerance)
        };
        format!(
            "has no room for the robot; a higher {name}, now {metres} m, or snap_tolerance, now {snap_tolerance} m, lets it move further"
        )
    }
}
