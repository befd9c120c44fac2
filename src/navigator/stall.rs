//! A controller that stops before a fold.
//!
//! DWB aims at the last pose before the path leaves a circle round the robot. Once a whole fold is
//! within that circle it aims at the way back, and drives on neither leg. It gets round if it is
//! handed the path only as far as the turn.

use std::f64::consts::FRAC_PI_3;
use std::time::Duration;

use super::handover::{ARRIVED, PULL};
use crate::planner::{Notice, Topic};
use crate::support::geometry::Vec2;
use crate::track::Track;

/// A robot has stalled if it comes less than these metres nearer to a turn in this time.
const PROGRESS: f64 = 0.2;
const PATIENCE: Duration = Duration::from_millis(2900);

#[derive(Clone, Copy)]
struct Approach {
    /// The metres to the turn when the robot last came nearer or drove on, and the place and time of that.
    gap: f64,
    place: Vec2,
    since: Duration,
    has_stalled: bool,
}

#[derive(Clone, Default)]
pub struct StallWatch {
    approach: Option<Approach>,
}

impl StallWatch {
    /// If the robot has stalled before the next turn of `route`: the number of the waypoint at that turn,
    /// and a warning. The turn is too far for the robot to arrive within the `stride` to the next plan.
    pub fn check(
        &mut self,
        route: &Track,
        stride: f64,
        now: Option<Duration>,
    ) -> Option<(usize, Notice)> {
        let (last, now) = (std::mem::take(self), now.filter(|_| stride >= PROGRESS)?);
        let (turn, gap) = next_turn(route, stride + ARRIVED)?;
        // On a long bend the turn recedes before a robot that drives well.
        let place = route[0].point();
        let is_stuck = |last: &Approach| {
            gap > last.gap - PROGRESS && (place - last.place).norm() < 2.0 * PROGRESS
        };
        let approach = last.approach.filter(|last| last.has_stalled || is_stuck(last));
        let own = self.approach.insert(approach.unwrap_or(Approach {
            gap,
            place,
            since: now,
            has_stalled: false,
        }));
        own.has_stalled |= now.abs_diff(own.since) >= PATIENCE;
        let text = "the robot has stopped before a sharp turn; if its controller is DWB, which looks past such turns, lower its forward_prune_distance to 0.7";
        own.has_stalled.then(|| {
            (turn, Notice::new(Topic::Stall, Some(route[turn].point().into()), text.into()))
        })
    }
}

/// The first point within a controller's view at which `route` runs across the robot's line of
/// sight, at least `least` metres off, and its distance.
fn next_turn(route: &Track, least: f64) -> Option<(usize, f64)> {
    let seen = |index: usize| route[index].point() - route[0].point();
    let mut in_view = (1..route.len()).take_while(|&index| seen(index).norm() <= PULL);
    let turn = in_view.find(|&index| {
        let (sight, step) = (seen(index), seen(index) - seen(index - 1));
        sight.norm() >= least && sight.angle(&step) > FRAC_PI_3
    })?;
    Some((turn, seen(turn).norm()))
}
