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

/// It changes gear this many metres before a cusp.
const AT_CUSP: f64 = 0.06;

pub struct Follower {
    pub pose: Pose,
    /// What localisation adds to its place.
    error: Point,
    /// A car can steer somewhat harder than it tells the planner.
    most_curvature: f64,
    /// What is left of the path, from its end to the robot, with the gear that leads to each point.
    path: Vec<(Point, f64)>,
    gear: f64,
    pub gear_changes: usize,
}

impl Follower {
    pub fn new(pose: Pose, turning_radius: f64) -> Self {
        Self {
            pose,
            error: [0.0; 2],
            most_curvature: 1.3 / turning_radius,
            path: Vec::new(),
            gear: 0.0,
            gear_changes: 0,
        }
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
        let step =
            |(pair, yaw): (&[Point], &f64)| (pair[1], ahead(pair[0], *yaw, pair[1]).signum());
        let steps = route.points.windows(2).zip(&route.headings);
        self.path = steps.filter(|(pair, _)| distance(pair[0], pair[1]) > 1e-5).map(step).collect();
        self.path.reverse();
    }

    /// The point to steer for, which is never past a cusp, and the gear.
    fn aim(&mut self) -> (Point, f64) {
        let (here, yaw) = (self.believed(), self.pose[2]);
        while let [.., (_, next_gear), (point, gear)] = self.path[..]
            && distance(here, point) < LOOKAHEAD
            && (next_gear == gear || gear * ahead(here, yaw, point) < AT_CUSP)
        {
            self.path.pop();
        }
        self.path[self.path.len() - 1]
    }

    /// Moves on, unless it has arrived.
    pub fn step(&mut self) -> bool {
        let (here, [x, y, yaw]) = (self.believed(), self.pose);
        if self.path.first().is_none_or(|&(end, _)| distance(here, end) <= ARRIVED) {
            return false;
        }
        let (aim, gear) = self.aim();
        self.gear_changes += usize::from(gear * std::mem::replace(&mut self.gear, gear) < 0.0);
        let off = angle_between(yaw, (gear * (aim[1] - here[1])).atan2(gear * (aim[0] - here[0])));
        let stride = SPEED / f64::from(STEPS_A_SECOND);
        let most_off = if gear < 0.0 { 0.3 } else { 0.7 };
        let (metres, turn) = if self.most_curvature.is_infinite() && off.abs() > most_off {
            (0.0, 0.2_f64.copysign(off))
        } else {
            let curvature = 2.0 * off.sin() / distance(here, aim);
            (gear * stride, stride * curvature.clamp(-self.most_curvature, self.most_curvature))
        };
        let (sin, cos) = (yaw + turn / 2.0).sin_cos();
        self.pose = [x + metres * cos, y + metres * sin, yaw + turn];
        true
    }
}

/// How far `to` is in front of a robot at `from`.
fn ahead(from: Point, yaw: f64, to: Point) -> f64 {
    (to[0] - from[0]) * yaw.cos() + (to[1] - from[1]) * yaw.sin()
}
