//! Numbers the drives by `bt_navigator`'s goals, of which a request for a path says nothing.

use std::time::Duration;

/// The actions of `bt_navigator`.
pub const ACTIONS: [&str; 2] = ["navigate_to_pose", "navigate_through_poses"];

/// `STATUS_ACCEPTED` and `STATUS_EXECUTING` of `action_msgs/GoalStatus`.
const ACTIVE: [i8; 2] = [1, 2];

/// An entry of an action's status list.
pub struct Goal {
    pub id: Vec<u8>,
    pub stamp: Duration,
    pub status: i8,
}

/// The goals of each of [`ACTIONS`].
#[derive(Default)]
pub struct GoalWatch([Goals; 2]);

impl GoalWatch {
    /// Takes a status list of the action with this number.
    pub fn note(&mut self, action: usize, statuses: impl Iterator<Item = Goal>) {
        self.0[action].note(statuses);
    }

    /// The number of the drive to one pose that a plan now belongs to, if that is known.
    pub fn drive_of_a_plan(&mut self) -> Option<u64> {
        self.0.each_mut().map(Goals::drive_of_a_plan)[0]
    }

    /// Whether a goal is active that has been planned for, so that the robot is on its way.
    pub fn is_under_way(&self) -> bool {
        self.0.iter().any(|goals| goals.is_planned_for)
    }

    /// Whether the goal of the last plan has ended.
    pub fn is_over(&self) -> bool {
        self.0.iter().any(|goals| goals.last_planned != goals.drive)
    }
}

/// The number changes when a goal ends or is replaced, and not when the next is heard of: that
/// message may come after the next goal's first plan.
#[derive(Default)]
struct Goals {
    active: Option<Vec<u8>>,
    is_planned_for: bool,
    drive: u64,
    last_planned: u64,
}

impl Goals {
    fn note(&mut self, statuses: impl Iterator<Item = Goal>) {
        // A goal that replaces another is active beside it for a moment.
        let active = statuses.filter(|goal| ACTIVE.contains(&goal.status));
        let newest = active.max_by_key(|goal| goal.stamp).map(|goal| goal.id);
        let before = std::mem::replace(&mut self.active, newest);
        self.is_planned_for &= before == self.active;
        self.drive += u64::from(before.is_some() && before != self.active);
    }

    fn drive_of_a_plan(&mut self) -> Option<u64> {
        self.is_planned_for = self.active.is_some();
        let is_first = std::mem::replace(&mut self.last_planned, self.drive) != self.drive;
        (self.active.is_some() || is_first).then_some(self.drive)
    }
}
