//! The library's progress, as the fields of its message.

use crate::types::{Activity, Pose, Progress, Stretch};

impl From<&hstar::Progress> for Progress {
    fn from(own: &hstar::Progress) -> Self {
        let activity = match own.activity {
            hstar::Activity::Following => Activity::Following,
            hstar::Activity::Swerving => Activity::Swerving,
            hstar::Activity::Waiting => Activity::Waiting,
            hstar::Activity::Detouring => Activity::Detouring,
            hstar::Activity::Arrived => Activity::Arrived,
            _ => Activity::Idle,
        };
        Self {
            activity,
            message: own.to_string(),
            done: own.done,
            total: own.total,
            distance: own.distance,
            lane: own.lane.clone(),
            is_blocked: own.blockage.is_some(),
            blockage: Pose::at(own.blockage.unwrap_or_default()),
            blocked_for: own.blocked_for,
            missed: own.missed.iter().map(|&[start, end]| Stretch { start, end }).collect(),
        }
    }
}
