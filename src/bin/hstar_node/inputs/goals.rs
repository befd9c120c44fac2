//! Numbers the drives by `bt_navigator`'s goals, of which a request for a path says nothing.

use r2r::action_msgs::msg::{GoalStatus, GoalStatusArray};

/// The actions of `bt_navigator`.
pub const ACTIONS: [&str; 2] = ["navigate_to_pose", "navigate_through_poses"];

/// The goals of each of [`ACTIONS`].
#[derive(Default)]
pub struct GoalWatch(pub [Goals; 2]);

impl GoalWatch {
    /// The number of the drive to one pose that a plan now belongs to, if that is known.
    pub fn drive_of_a_plan(&mut self) -> Option<u64> {
        self.0.each_mut().map(Goals::drive_of_a_plan)[0]
    }

    /// Whether the goal of the last plan has ended.
    pub fn is_over(&self) -> bool {
        self.0.iter().any(|goals| goals.last_planned != goals.drive)
    }
}

/// The number changes when a goal ends or is replaced, and not when the next is heard of: that
/// message may come after the next goal's first plan.
#[derive(Default)]
pub struct Goals {
    active: Option<Vec<u8>>,
    drive: u64,
    last_planned: u64,
}

impl Goals {
    pub fn note(&mut self, statuses: GoalStatusArray) {
        let active = [GoalStatus::STATUS_ACCEPTED as i8, GoalStatus::STATUS_EXECUTING as i8];
        let goals = statuses.status_list.into_iter().filter(|goal| active.contains(&goal.status));
        // A goal that replaces another is active beside it for a moment.
        let newest = goals
            .map(|goal| goal.goal_info)
            .max_by_key(|goal| (goal.stamp.sec, goal.stamp.nanosec));
        let before = std::mem::replace(&mut self.active, newest.map(|goal| goal.goal_id.uuid));
        self.drive += u64::from(before.is_some() && before != self.active);
    }

    fn drive_of_a_plan(&mut self) -> Option<u64> {
        let is_first = std::mem::replace(&mut self.last_planned, self.drive) != self.drive;
        (self.active.is_some() || is_first).then_some(self.drive)
    }
}
