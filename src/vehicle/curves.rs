//! What a body's moves cost, and how far they bring it along its reference.

use super::body::Body;
use super::end_pose::EndPose;
use super::gears::{GearRun, Gears};
use super::moves::{Move, Pose};
use crate::map::Ground;
use crate::map::grid::Rates;
use crate::map::homology::tracking::Tracked;
use crate::reference::corridor::{Corridor, Gate, Pass};
use crate::support::error::Result;
use crate::support::geometry::{Vec2, bearing, quantize};
use crate::support::limits;

/// Metres that a curve always keeps from blocked cells. The straight lines between its published
/// poses stray from it by less, so they are clear too.
pub const PAD: f64 = 0.005;

/// The longest step in which a move is followed over the mesh and along a corridor.
pub const STEP: Move = Move { length: 0.25, turn: 0.3 };

/// A radian on the spot counts as this many times the body's size, and one on a wider arc as less.
/// So curves are gentle where that is nearly free, which leaves a controller room to correct.
pub const BENDING: f64 = 0.2;

/// What a metre counts extra if it keeps less than each share of the margin, and outside the corridor.
const CROWDING: [(f64, f64); 3] = [(1.0, 0.15), (0.5, 0.5), (0.25, 1.2)];
const STRAYING: f64 = 3.0;

/// Crowding is judged in pieces of up to this many metres.
const PIECE: f64 = 0.6;

#[derive(Clone, Copy)]
pub struct CurvePlanner<'a> {
    pub ground: Ground<'a>,
    pub rates: Rates<'a>,
    pub body: &'a Body,
    pub corridor: Option<&'a Corridor>,
    pub ends: [EndPose; 2],
    pub gears: Gears,
}

pub struct Curve {
    pub start: Pose,
    pub moves: Vec<Move>,
    /// Its weighted length, and what it counts extra for gears, bending, crowding and straying.
    pub cost: f64,
}

/// What is known of the way that led to a place.
#[derive(Clone, Copy)]
pub struct Headway {
    /// Its class.
    pub at: Tracked,
    /// How many of the corridor's gates it has passed. A curve is whole only if that is all of them.
    pub gates: usize,
    /// Where it is along the corridor. Turns may need more room than that has, so straying from it
    /// between gates has a price and no limit.
    pub(super) pass: Pass,
    pub run: GearRun,
}

impl Curve {
    pub fn length(&self) -> f64 {
        self.moves.iter().map(|step| step.metres()).sum()
    }

    /// At least two poses, at most `spacing` apart, with one wherever a move ends.
    pub fn poses(&self, spacing: f64) -> Result<Vec<Pose>> {
        limits::POSES.check((self.length() / spacing) as usize)?;
        let mut poses = vec![self.start];
        for step in &self.moves {
            poses.extend(step.fine_poses(poses[poses.len() - 1], spacing));
        }
        poses.resize(poses.len().max(2), self.start);
        Ok(poses)
    }
}

impl CurvePlanner<'_> {
    pub fn gates(&self) -> &[Gate] {
        self.corridor.map_or(&[], |corridor| &corridor.gates)
    }

    pub(super) fn first_headway(&self) -> Headway {
        let at = Tracked::start(self.ends[0].location);
        let run = self.gears.first_run(self.body);
        let mut headway = Headway { at, gates: 0, pass: Pass::default(), run };
        self.keep_up(&mut headway, self.ends[0].pose, Move::default());
        headway
    }

    /// Makes `step`, unless it leaves the mesh or is in a gear that it may not be in. Also returns what
    /// it costs if it is not crowded.
    pub(super) fn drive(&self, before: Headway, from: Pose, step: Move) -> Option<(Headway, f64)> {
        let (mut headway, straying) = self.advance(before, from, step)?;
        let rate = self.mean_rate(from, step);
        // A step that comes to a taught cusp may be in the gear of either side of it.
        let usual = if headway.run.usual == before.run.usual { before.run.usual } else { 0.0 };
        let (run, extra) = self.gears.shift(self.body, before.run.with_usual(usual), step, rate)?;
        headway.run = run.with_usual(headway.run.usual);
        Some((headway, rate * step.metres() + self.bending(step) + straying + extra))
    }

    /// Follows `step` in any gear, unless it leaves the mesh. Also returns what its straying counts for.
    pub(super) fn advance(
        &self,
        mut headway: Headway,
        from: Pose,
        step: Move,
    ) -> Option<(Headway, f64)> {
        if step.length == 0.0 {
            return Some((headway, 0.0));
        }
        let most = self.corridor.map_or(Move { length: f64::INFINITY, ..STEP }, |_| STEP);
        let part = step.part(step.parts(most).recip());
        let (mut before, mut cost) = (from, 0.0);
        for pose in step.poses(from, most) {
            headway.at = self.ground.advance(headway.at, quantize(pose.point))?;
            let is_within = self.keep_up(&mut headway, std::mem::replace(&mut before, pose), part);
            cost += if is_within { 0.0 } else { STRAYING * part.metres() };
        }
        Some((headway, cost))
    }

    /// The same along a straight line.
    pub(super) fn advance_to(&self, headway: Headway, to: Vec2) -> Option<Headway> {
        let point = headway.at.point();
        let line = Move { length: (to - point).norm(), turn: 0.0 };
        Some(self.advance(headway, Pose { point, yaw: bearing(point, to) }, line)?.0)
    }

    /// Moves on along the corridor for a short `step`, and returns whether that ends within it.
    fn keep_up(&self, headway: &mut Headway, from: Pose, step: Move) -> bool {
        let Some(corridor) = self.corridor else { return true };
        let Headway { at, gates, pass, run } = headway;
        while let Some(gate) = corridor.gates.get(*gates)
            && (gate.point - from.point).norm() <= gate.reach + step.metres()
            && from.gap_during(step, gate.point) <= gate.reach
        {
            *gates += 1;
            if gate.is_cusp && self.gears.taught.is_some() {
                run.usual = -run.usual;
            }
            *pass = Pass { from: pass.from.max(gate.place), to: pass.to.max(gate.place) };
        }
        let next = corridor.passes(*pass, at.point()).last();
        *pass = next.unwrap_or_else(|| {
            let limit = corridor.gates.get(*gates).map_or(corridor.end(), |gate| gate.place);
            Pass { to: corridor.nearest(at.point(), pass.to, limit.max(pass.to)), ..*pass }
        });
        next.is_some()
    }

    /// Whether `own` has come to `other`'s place by the same sides, and by as many gates.
    pub(super) fn agrees(&self, own: Headway, other: Headway) -> bool {
        own.gates >= other.gates && self.ground.joins(own.at, other.at)
    }

    fn bending(&self, step: Move) -> f64 {
        let (size, turn) = (self.body.size(), step.turn.abs());
        if turn == 0.0 { 0.0 } else { BENDING * size * turn * size / (size + step.metres() / turn) }
    }

    /// The least that `step` can cost, which is known without looking at the map.
    pub(super) fn least_cost(&self, step: Move) -> f64 {
        step.metres() + self.bending(step)
    }

    /// What `step` costs if it is not crowded and does not stray.
    pub(super) fn plain_cost(&self, from: Pose, step: Move) -> f64 {
        step.metres() * self.mean_rate(from, step) + self.bending(step)
    }

    fn mean_rate(&self, from: Pose, step: Move) -> f64 {
        if self.rates.are_flat() || step.length == 0.0 {
            return 1.0;
        }
        let most = Move { length: f64::INFINITY, ..STEP };
        let (mut last, mut chords, mut weight) = (from.point, f64::MIN_POSITIVE, 0.0);
        for Pose { point, .. } in step.poses(from, most) {
            chords += (point - last).norm();
            weight += self.rates.weigh_smoothly(last, point, 0.1);
            last = point;
        }
        (weight / chords).max(1.0)
    }

    /// What `step` counts extra for passing within the margin, or `None` if it collides.
    pub(super) fn crowding(&self, from: Pose, step: Move) -> Option<f64> {
        let keeps = |pad: f64| self.body.can_make(self.ground.grid, from, step, pad.max(PAD));
        if keeps(self.body.margin) {
            return Some(0.0);
        }
        (self.body.margin > PAD && keeps(PAD)).then(|| self.crowded(from, step))
    }

    /// The same for a step that is clear, but does not keep the margin all the way.
    fn crowded(&self, from: Pose, step: Move) -> f64 {
        let keeps = |from, step, share| {
            self.body.can_make(self.ground.grid, from, step, share * self.body.margin)
        };
        let swept = step.metres() + self.body.reach * step.turn.abs();
        if swept > PIECE {
            let half = step.part(0.5);
            let halves =
                [from, from.after(half)].into_iter().filter(|&from| !keeps(from, half, 1.0));
            return halves.map(|from| self.crowded(from, half)).sum();
        }
        let worse = CROWDING[1..].iter().take_while(|(share, _)| !keeps(from, step, *share));
        swept * worse.last().unwrap_or(&CROWDING[0]).1
    }
}
