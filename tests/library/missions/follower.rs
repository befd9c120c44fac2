//! A robot that steers for a point ahead on its path, as pure pursuit does.

use fastrand::Rng;
use hstar::{Point, Route};

use crate::body_checks::{Pose, angle_between};
use crate::oracle::distance;

pub const SPEED: f64 = 0.45;
pub const STEPS_A_SECOND: u32 = 10;

/// Metres to the point that it steers for, and to the last pose when the goal checker is content.
const LOOKAHEAD: f64 = 0.45;
const ARRIVED: f64 = 0.25;

pub struct Follower {
    pub pose: Pose,
    /// What localisation adds to its place.
    error: Point,
    /// A car can steer somewhat harder than it tells the planner.
    most_curvature: f64,
    /// What is left of the path, from its end to the robot.
    path: Vec<Point>,
}

impl Follower {
    pub fn new(pose: Pose, turning_radius: f64) -> Self {
        Self { pose, error: [0.0; 2], most_curvature: 1.3 / turning_radius, path: Vec::new() }
    }

    /// Lets the error wander, and returns where the robot thinks it is.
    pub fn localise(&mut self, rng: &mut Rng) -> Point {
        self.error = self.error.map(|error| (error + 0.03 * (rng.f64() - 0.5)).clamp(-0.04, 0.04));
        self.believed()
    }

    fn believed(&self) -> Point {
        [0, 1].map(|axis| self.pose[axis] + self.error[axis])
    }

    pub fn take(&mut self, route: &Route) {
        self.path = route.points.iter().rev().copied().collect();
    }

    /// Moves on, unless it has arrived.
    pub fn step(&mut self) -> bool {
        let (here, [x, y, yaw]) = (self.believed(), self.pose);
        if distance(here, self.path[0]) <= ARRIVED {
            return false;
        }
        while self.path.len() > 1 && distance(here, self.path[self.path.len() - 1]) < LOOKAHEAD {
            self.path.pop();
        }
        let aim = self.path[self.path.len() - 1];
        let off = angle_between(yaw, (aim[1] - here[1]).atan2(aim[0] - here[0]));
        let stride = SPEED / f64::from(STEPS_A_SECOND);
        let (metres, turn) = if self.most_curvature.is_infinite() && off.abs() > 0.7 {
            (0.0, 0.2_f64.copysign(off))
        } else {
            let curvature = 2.0 * off.sin() / distance(here, aim);
            (stride, stride * curvature.clamp(-self.most_curvature, self.most_curvature))
        };
        let (sin, cos) = (yaw + turn / 2.0).sin_cos();
        self.pose = [x + metres * cos, y + metres * sin, yaw + turn];
        true
    }
}
