//! When a robot may drive backwards, and what that costs.

use super::body::Body;
use super::moves::Move;

/// The least metres between two cusps, or a cusp and an end. Nav2's controllers and goal checker
/// count a place as reached from 0.25 m away.
pub const LEAST_RUN: f64 = 0.3;

/// A cusp counts as this many times the body's size, which keeps them few.
const CUSP: f64 = 0.5;

/// Between two cusps, each metre by which a run is shorter than the body's size counts as this many
/// backwards. A long way out is then preferred to a turn in many points.
const SHUNTING: f64 = 2.0;

/// For a robot that may only back out: what it costs to begin, and the weight of a metre.
const BACKING_OUT: (f64, f64) = (10.0, 4.0);

/// A gear is 1 for forward and −1 for backwards.
#[derive(Clone, Copy, Default)]
pub struct Gears {
    /// Whether a robot that may not reverse otherwise may begin by doing so.
    pub may_back_out: bool,
    /// The gear that the robot is in already, or 0 if it stands.
    pub engaged: f64,
    /// The gear in which the reference begins, if its cusps are to be kept.
    pub taught: Option<f64>,
}

/// The stretch since the last cusp.
#[derive(Clone, Copy)]
pub struct GearRun {
    /// Negative backwards.
    pub metres: f64,
    follows_a_cusp: bool,
    /// Whether it began before the curve does. What is left of it may then be short.
    is_under_way: bool,
    /// The gear that costs nothing extra here.
    pub usual: f64,
}

impl Gears {
    pub fn first_run(&self, body: &Body) -> GearRun {
        let engaged = if body.reverses() { self.engaged } else { self.engaged.min(0.0) };
        let usual = self.taught.unwrap_or(1.0);
        GearRun {
            metres: engaged * f64::EPSILON,
            follows_a_cusp: false,
            is_under_way: engaged != 0.0,
            usual,
        }
    }

    pub fn may_reverse(&self, body: &Body, run: GearRun) -> bool {
        body.reverses() || self.may_back_out && run.metres <= 0.0
    }

    /// The run after `step`, and what the gear adds to its cost on ground of some `rate`. `None` if it
    /// is not allowed.
    #[inline]
    pub fn shift(
        &self,
        body: &Body,
        run: GearRun,
        step: Move,
        rate: f64,
    ) -> Option<(GearRun, f64)> {
        let (is_cusp, metres) = (run.metres * step.length < 0.0, run.metres + step.length);
        if step.length < 0.0 && !self.may_reverse(body, run)
            || is_cusp && !run.is_long() && !run.is_under_way
        {
            return None;
        }
        let begins_to_back_out = !body.reverses() && step.length < 0.0 && run.metres == 0.0;
        let mut cost = if begins_to_back_out { BACKING_OUT.0 } else { 0.0 };
        let weight = if body.reverses() { body.reverse_weight } else { BACKING_OUT.1 };
        if step.length * run.usual < 0.0 {
            cost += (weight - 1.0) * step.metres() * rate;
        }
        if !is_cusp {
            return Some((GearRun { metres, ..run }, cost));
        }
        // A controller may have changed gear already, and is sent on to the cusp only for a gain.
        let is_nearly_done = !run.is_long() && run.metres.abs() > f64::EPSILON;
        cost += CUSP * body.size() * if is_nearly_done { 2.0 } else { 1.0 };
        if run.follows_a_cusp {
            cost += SHUNTING * weight * (body.size() - run.metres.abs()).max(0.0);
        }
        Some((
            GearRun { metres: step.length, follows_a_cusp: true, is_under_way: false, ..run },
            cost,
        ))
    }
}

impl GearRun {
    pub fn with_usual(self, usual: f64) -> Self {
        Self { usual, ..self }
    }

    pub fn is_long(self) -> bool {
        self.metres.abs() >= LEAST_RUN - 1e-6
    }

    /// Whether a curve may end here.
    pub fn may_stop(self) -> bool {
        self.is_long() || !self.follows_a_cusp
    }
}
