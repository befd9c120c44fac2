//! An end of a curve, and by how much the curve may miss it.

use std::f64::consts::PI;

use super::moves::Pose;
use crate::map::mesh::Location;
use crate::support::geometry::wrapped;

/// A radian off the wanted yaw counts as this many times the body's size. That is more than turning
/// does where there is room, so the tolerance is used only to save a manoeuvre.
const YAW_MISS: f64 = 0.5;

#[derive(Clone, Copy)]
pub struct EndPose {
    /// One with which the body fits.
    pub pose: Pose,
    pub location: Location,
    /// The yaw that was asked for, and the radians by which it may be missed.
    pub wanted_yaw: f64,
    pub yaw_tolerance: f64,
    /// The metres by which a car may miss it, to spare a loop.
    pub tolerance: f64,
}

impl EndPose {
    pub fn exact(pose: Pose, location: Location) -> Self {
        Self { pose, location, wanted_yaw: pose.yaw, yaw_tolerance: 0.0, tolerance: 0.0 }
    }

    pub fn free(pose: Pose, location: Location) -> Self {
        Self { yaw_tolerance: PI, ..Self::exact(pose, location) }
    }

    pub fn is_free(&self) -> bool {
        self.yaw_tolerance >= PI
    }

    /// The yaw nearest `yaw` that is within the tolerance.
    pub fn allowed(&self, yaw: f64) -> f64 {
        let most = self.yaw_tolerance;
        self.wanted_yaw + wrapped(yaw - self.wanted_yaw).clamp(-most, most)
    }

    /// What `yaw` costs here, in sizes of the body.
    pub(super) fn miss(&self, yaw: f64) -> f64 {
        if self.is_free() { 0.0 } else { YAW_MISS * wrapped(yaw - self.wanted_yaw).abs() }
    }

    pub(super) fn turned_round(self) -> Self {
        Self { pose: self.pose.turned_round(), wanted_yaw: self.wanted_yaw + PI, ..self }
    }
}
