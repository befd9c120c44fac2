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
use crate::support::geometry::{Point, Vec2};

/// A robot has stalled if it comes less than these metres nearer to a turn in this time.
const PROGRESS: f64 = 0.2;
const PATIENCE: Duration = Duration::from_millis(2900);

/// Metres to the nearest end that a robot which has stalled does not reach before the next plan.
const NEAREST_END: f64 = 0.6;

#[derive(Clone, Copy)]
struct Approach {
    /// The metres to the turn when the robot last came nearer, and the time of that.
    gap: f64,
    since: Duration,
    asked_at: Duration,
    has_stalled: bool,
}

#[derive(Clone, Default)]
pub struct StallWatch(Option<Approach>);

impl StallWatch {
    /// If the robot has stalled before the next turn of `route`: the number of points as far as
    /// that turn, and a warning. It takes a tree that replans often to see that.
    pub fn check(&mut self, route: &[Point], now: Option<Duration>) -> Option<(usize, Notice)> {
        let (last, now) = (self.0.take(), now?);
        let (turn, gap) = next_turn(route)?;
        let last = last.filter(|last| now.abs_diff(last.asked_at) < PAUSE);
        let mut own = last
            .filter(|last| last.has_stalled || gap > last.gap - PROGRESS)
            .unwrap_or(Approach { gap, since: now, asked_at: now, has_stalled: false });
        own.has_stalled |= now.abs_diff(own.since) >= PATIENCE;
        self.0 = Some(Approach { asked_at: now, ..own });
        let text = "the robot has stopped before a sharp turn; if its controller is DWB, which looks past such turns, lower its forward_prune_distance (on Humble, prune_distance) to 0.7";
        own.has_stalled
            .then(|| (turn + 1, Notice::new(Topic::Stall, Some(route[turn]), text.into())))
    }
}

/// The first point within a controller's view at which `route` runs across the robot's line of
/// sight, and its distance.
fn next_turn(route: &[Point]) -> Option<(usize, f64)> {
    let seen = |index: usize| Vec2::from(route[index]) - Vec2::from(route[0]);
    let mut in_view = (1..route.len()).take_while(|&index| seen(index).norm() <= PULL);
    let turn = in_view.find(|&index| {
        let (sight, step) = (seen(index), seen(index) - seen(index - 1));
        sight.norm() >= NEAREST_END && sight.angle(&step) > FRAC_PI_3
    })?;
    Some((turn, seen(turn).norm()))
}
