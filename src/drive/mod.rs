//! From a disc's route to a curve that a [`Body`] can drive.
//!
//! A curve is made by [`link`]ing poses with lines and arcs. The poses come from the disc's route,
//! the reference or the route in use, which is enough wherever there is room. Where there is not, a
//! [`search`] over positions and headings finds them, led by a [`rail`] along the disc's route or by
//! a [`field`] over the whole map. Where that fails, [`gaps`] tell whether width is the cause.

pub mod ends;
mod field;
pub mod gaps;
mod link;
mod rail;
mod search;

use crate::body::{Body, Move, Pose};
use crate::clock::Deadline;
use crate::corridor::{Corridor, Pass};
use crate::error::Result;
use crate::geometry::{self, Vec2, quantize};
use crate::grid::{Grid, Rates};
use crate::homology::tracking::Tracked;
use crate::limits;
use crate::prepared::{PreparedMap, Region};
use ends::Stop;
use link::Way;

/// Metres that a curve always keeps from blocked cells. The straight lines between its published
/// poses stray from it by [`SAGITTA`] at most, so they are clear too.
const PAD: f64 = 0.005;
const SAGITTA: f64 = 0.002;

/// The most turn between published poses, in radians.
const POSE_TURN: f64 = 0.1;

/// The longest step in which a move is followed over the mesh and along a corridor.
const STEP: Move = Move { length: 0.25, turn: 0.3 };

/// A radian on the spot counts as this many times the body's size, and one on a wider arc as less.
/// So curves are gentle where that is nearly free, which leaves a controller room to correct.
const BENDING: f64 = 0.2;

/// What a metre counts extra if it keeps less than each share of the margin, and outside the corridor.
const CROWDING: [(f64, f64); 3] = [(1.0, 0.15), (0.5, 0.5), (0.25, 1.2)];
const STRAYING: f64 = 3.0;

/// Metres by which a curve can seem to enter or miss the corridor, by where its steps fall.
const GRAZE: f64 = 0.04;

/// Crowding is judged in pieces of up to this many metres.
const PIECE: f64 = 0.6;

/// One query's ground, as a body sees it.
#[derive(Clone, Copy)]
pub struct Driver<'a> {
    pub body: &'a Body,
    pub grid: &'a Grid,
    pub map: &'a PreparedMap,
    pub region: &'a Region,
    pub rates: Rates<'a>,
    pub margin: f64,
    pub corridor: Option<&'a Corridor>,
    pub ends: [Stop; 2],
    /// When a search has to stop, and when linking has to.
    pub deadline: Deadline<'a>,
    pub last_call: Deadline<'a>,
}

pub struct Curve {
    pub start: Pose,
    pub moves: Vec<Move>,
    /// Its weighted length, and what it counts extra for bending, crowding and straying.
    pub cost: f64,
}

/// What is known of the way that led to a place: its class, and how far along the corridor it is.
#[derive(Clone, Copy)]
struct Trace {
    at: Tracked,
    pass: Pass,
}

impl Curve {
    pub fn length(&self) -> f64 {
        self.moves.iter().map(|step| step.length).sum()
    }

    /// At least two poses, at most `spacing` apart, with one wherever a move ends.
    pub fn poses(&self, spacing: f64) -> Result<Vec<Pose>> {
        limits::POSES.check((self.length() / spacing) as usize)?;
        let mut poses = vec![self.start];
        for step in &self.moves {
            let turn = (8.0 * SAGITTA * step.turn.abs() / step.length).sqrt();
            let most = Move { length: spacing, turn: POSE_TURN.min(turn).max(1e-9) };
            poses.extend(step.poses(poses[poses.len() - 1], most));
        }
        poses.resize(poses.len().max(2), self.start);
        Ok(poses)
    }
}

impl Driver<'_> {
    /// The curve that `line`, which runs between the ends, gives with no search.
    pub fn along(&self, line: &[Vec2]) -> Option<Curve> {
        self.link(&link::poses_along(line, self.body))
    }

    /// The curve that keeps to `poses`, which are those of an earlier curve.
    fn again(&self, poses: &[Pose]) -> Option<Curve> {
        self.link(&link::thinned(poses, self.body))
    }

    /// The same for the rest of the route in use. One that just reached the tip of a visit may now
    /// miss it by a hair, which is no reason to loop back for it.
    pub fn resume(&self, poses: &[Pose]) -> Option<Curve> {
        let strict = self.again(poses);
        let Some(corridor) = self.corridor else { return strict };
        let bound = strict.as_ref().map_or(f64::INFINITY, |own| own.cost - self.body.size());
        let line: Vec<Vec2> = poses.iter().map(|pose| pose.point).collect();
        if self.rates.weigh(&line) >= bound {
            return strict;
        }
        let lenient = Driver { corridor: Some(&corridor.widened(GRAZE)), ..*self }.again(poses);
        lenient.filter(|curve| curve.cost < bound).or(strict)
    }

    /// About what it adds to `line` to turn on to it from the start, and off it to the goal.
    pub fn turning_at_ends(&self, line: &[Vec2]) -> f64 {
        let poses = link::poses_along(line, self.body);
        let near = link::STATIONS_TO_TURN.min(poses.len() - 1);
        let [start, goal] = self.ends;
        let turns = [
            (start, [start.pose, poses[near]]),
            (goal, [poses[poses.len() - 1 - near], goal.pose]),
        ];
        let extra = |(_, [from, to]): (Stop, [Pose; 2])| {
            let moves = from.connect(to, self.body.turning_radius).unwrap_or_default();
            let way = Way { start: from, moves };
            let cost: f64 = way.steps().map(|(pose, step)| self.plain_cost(pose, step)).sum();
            (cost - self.rates.weigh(&[from.point, to.point])).max(0.0)
        };
        turns.into_iter().filter(|(end, _)| !end.is_free).map(extra).sum()
    }

    fn first_trace(&self) -> Trace {
        let at = Tracked::start(self.ends[0].location);
        let pass = self.corridor.and_then(|corridor| corridor.first_pass(at.point()));
        Trace { at, pass: pass.unwrap_or_default() }
    }

    /// Follows a straight line, unless it leaves the mesh. Also returns its metres outside the corridor.
    fn trace_to(&self, from: Trace, to: Vec2) -> Option<(Trace, f64)> {
        let at = self.region.tracker().advance(from.at, quantize(to))?;
        let (pass, strayed) = match self.corridor {
            Some(corridor) => corridor.keep_up(from.pass, from.at.point(), to),
            None => (from.pass, 0.0),
        };
        Some((Trace { at, pass }, strayed))
    }

    /// Follows `step` likewise, and returns what its straying counts for.
    fn trace(&self, trace: Trace, from: Pose, step: Move) -> Option<(Trace, f64)> {
        let most = Move { length: f64::INFINITY, ..STEP };
        step.poses(from, most).try_fold((trace, 0.0), |(trace, cost), pose| {
            let (trace, strayed) = self.trace_to(trace, pose.point)?;
            Some((trace, cost + STRAYING * strayed))
        })
    }

    /// Whether `own` has come to `other`'s place by the same sides, and left out nothing on the way.
    fn agrees(&self, own: Trace, other: Trace) -> bool {
        let lag =
            |corridor: &Corridor| corridor.at(other.pass.to).mark - corridor.at(own.pass.to).mark;
        self.region.tracker().joins(own.at, other.at)
            && self.corridor.is_none_or(|corridor| lag(corridor) <= STEP.length)
    }

    fn bending(&self, step: Move) -> f64 {
        let (size, turn) = (self.body.size(), step.turn.abs());
        if turn == 0.0 { 0.0 } else { BENDING * size * turn * size / (size + step.length / turn) }
    }

    /// The least that `step` can cost, which is known without looking at the map.
    fn least_cost(&self, step: Move) -> f64 {
        step.length + self.bending(step)
    }

    /// What `step` costs if it is not crowded and does not stray.
    fn plain_cost(&self, from: Pose, step: Move) -> f64 {
        if self.rates.are_flat() || step.length == 0.0 {
            return self.least_cost(step);
        }
        let most = Move { length: f64::INFINITY, ..STEP };
        let (mut last, mut chords, mut weight) = (from.point, f64::MIN_POSITIVE, 0.0);
        for Pose { point, .. } in step.poses(from, most) {
            chords += (point - last).norm();
            weight += self.rates.weigh_smoothly(last, point, 0.1);
            last = point;
        }
        step.length * (weight / chords).max(1.0) + self.bending(step)
    }

    /// What `step` counts extra for passing within the margin, or `None` if it collides.
    fn crowding(&self, from: Pose, step: Move) -> Option<f64> {
        let keeps = |pad: f64| self.body.can_make(self.grid, from, step, pad.max(PAD));
        if keeps(self.margin) {
            return Some(0.0);
        }
        (self.margin > PAD && keeps(PAD)).then(|| self.crowded(from, step))
    }

    /// The same for a step that is clear, but does not keep the margin all the way.
    fn crowded(&self, from: Pose, step: Move) -> f64 {
        let keeps =
            |from, step, share| self.body.can_make(self.grid, from, step, share * self.margin);
        let swept = step.length + self.body.reach * step.turn.abs();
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

/// The points of `line` that lie every `spacing` metres along it, and its corners.
fn dense(line: &[Vec2], spacing: f64) -> Vec<Vec2> {
    let mut points = Vec::with_capacity((geometry::length(line) / spacing) as usize + line.len());
    for pair in line.windows(2) {
        let count = ((pair[1] - pair[0]).norm() / spacing).ceil();
        points
            .extend((0..count as u32).map(|done| pair[0].lerp(&pair[1], f64::from(done) / count)));
    }
    points.extend(line.last());
    points
}
