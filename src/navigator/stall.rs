//! A controller that stops before a fold.
//!
//! DWB aims at the last pose before the path leaves a circle round the robot. Once a whole fold is
//! within that circle it aims at the way back, and drives on neither leg. It gets round if it is
//! handed the path only as far as the turn.

use std::f64::consts::FRAC_PI_3;
use std::time::Duration;

use super::asking::PAUSE;
use super::handover::PULL;
use crate::planner::{Notice, Topic};
use crate::support::geometry::{Point, Vec2, distance};

/// A robot has stalled if it comes less than these metres nearer to a turn in this time.
const PROGRESS: f64 = 0.2;
const PATIENCE: Duration = Duration::from_millis(2900);

/// The goal checker ends a drive within about this many metres of the path's end.
const ARRIVED: f64 = 0.35;

#[derive(Clone, Copy)]
struct Approach {
    /// The metres to the turn when the robot last came nearer, and the time of that.
    gap: f64,
    since: Duration,
    has_stalled: bool,
}

#[derive(Clone, Default)]
pub struct StallWatch {
    asked: Option<(Point, Duration)>,
    /// The most metres that the robot has driven between two plans.
    stride: f64,
    approach: Option<Approach>,
}

impl StallWatch {
    /// If the robot has stalled before the next turn of `route`: the number of points as far as
    /// that turn, and a warning. The turn is too far for the robot to arrive before the next plan.
    pub fn check(&mut self, route: &[Point], now: Option<Duration>) -> Option<(usize, Notice)> {
        let (last, now) = (std::mem::take(self), now?);
        self.asked = Some((route[0], now));
        let (place, _) = last.asked.filter(|&(_, then)| now.abs_diff(then) < PAUSE)?;
        self.stride = last.stride.max(distance(place, route[0]));
        (self.stride >= PROGRESS).then_some(())?;

        let (turn, gap) = next_turn(route, self.stride + ARRIVED)?;
        let approach = last.approach.filter(|last| last.has_stalled || gap > last.gap - PROGRESS);
        let own = self.approach.insert(approach.unwrap_or(Approach {
            gap,
            since: now,
            has_stalled: false,
        }));
        own.has_stalled |= now.abs_diff(own.since) >= PATIENCE;
        let text = "the robot has stopped before a sharp turn; if its controller is DWB, which looks past such turns, lower its forward_prune_distance to 0.7";
        own.has_stalled
            .then(|| (turn + 1, Notice::new(Topic::Stall, Some(route[turn]), text.into())))
    }
}

/// The first point within a controller's view at which `route` runs across the robot's line of
/// sight, at least `least` metres off, and its distance.
fn next_turn(route: &[Point], least: f64) -> Option<(usize, f64)> {
    let seen = |index: usize| Vec2::from(route[index]) - Vec2::from(route[0]);
    let mut in_view = (1..route.len()).take_while(|&index| seen(index).norm() <= PULL);
    let turn = in_view.find(|&index| {
        let (sight, step) = (seen(index), seen(index) - seen(index - 1));
        sight.norm() >= least && sight.angle(&step) > FRAC_PI_3
    })?;
    Some((turn, seen(turn).norm()))
}
