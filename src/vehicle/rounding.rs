//! Turns that are tighter than `preferred_turning_radius`, rounded where there is room.
//!
//! Near each, the route may be left by Dubins curves between its own poses. A corner that can be cut
//! is cut. One at a gate or an obstacle is kept, and the curve swings out before and after it.
//! Dynamic programming picks the cheapest chain, in which what stays tight has a price.
//!
//! A curve must keep the route's sides, its checkpoints and its room, and must not loop. Where none
//! does, half the radius is tried, and failing that the corner stays sharp.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use super::connection::Connection;
use super::curves::{Curve, CurvePlanner, Headway};
use super::moves::{Move, Pose};
use crate::support::error::Result;
use crate::support::geometry::{Vec2, bearing, wrapped};

/// A stretch is tight if it turns this many radians more than the radius allows for its length.
pub const TIGHT: f64 = 0.12;

/// Knots are half the radius apart, or this if it is more.
const KNOT_STEP: Move = Move { length: 0.05, turn: 0.4 };

/// A curve may begin and end this many radii from a tight stretch, or less if that turns by less than a
/// right angle. It may skip this many knots.
const RUN_UP: f64 = 4.0;
const MOST_SKIPPED: usize = 24;

/// What each metre counts that a turn lacks of the length that it would have at the radius.
const TIGHTNESS: f64 = 3.0;

/// Crowding and straying count this many times, so that no curve gives up room for a shorter way.
const CAUTION: f64 = 10.0;

/// Metres by which a curve may leave the corridor between two of its steps.
const GRAZE: f64 = 0.015;

/// A pose of the route.
#[derive(Clone, Copy)]
struct Knot {
    pose: Pose,
    /// The move that leads to it, and the radians of that which are too tight.
    step: Move,
    excess: f64,
    /// The radii before and after it that a curve may take.
    run_up: f64,
    /// The metres and radians since the start.
    mark: f64,
    turned: f64,
}

/// A curve in place of the route between two knots.
#[derive(Clone, Copy)]
struct Fillet {
    from: usize,
    to: usize,
    way: Connection,
}

/// The cheapest known way to a knot.
#[derive(Clone, Copy)]
struct WayToKnot {
    cost: f64,
    by: Option<Fillet>,
    /// Whether every tight turn so far is simply cut, which nothing improves on.
    is_cut: bool,
    /// Of the route itself: its headway, unless the knot is off the mesh, and the metres lacking so far.
    headway: Option<Headway>,
    lack: f64,
}

impl CurvePlanner<'_> {
    /// The route of `poses` with its turns rounded, or `None` if none is. Turns on the spot count
    /// too, so the caller leaves out those at the ends that are to stay.
    pub fn rounded(&self, poses: &[Pose]) -> Result<Option<Vec<Pose>>> {
        let radius = self.ground.settings.preferred_turning_radius;
        let (mut knots, mut windows) = (knots(poses, radius), Vec::new());
        for Range { start, end } in forward_stretches(&knots) {
            let own = tight_windows(&mut knots[start..end], radius);
            windows.extend(own.into_iter().map(|own| start + own.start..start + own.end));
        }
        if windows.is_empty() {
            return Ok(None);
        }
        // A curve is followed along the corridor only in steps. So it is given a narrower one if the
        // route fits that, and the whole is checked once more.
        let line = points(poses);
        let corridor = self.corridor.filter(|corridor| corridor.admits(&line));
        let narrower = corridor.map(|own| {
            let mut narrower = [GRAZE, GRAZE / 3.0].into_iter().map(|by| own.narrowed(by));
            narrower.find(|narrower| narrower.admits(&line)).unwrap_or_else(|| own.narrowed(0.0))
        });
        let curves = CurvePlanner { corridor: narrower.as_ref().or(self.corridor), ..*self };

        let (mut headway, mut done, mut chains) = (curves.first_headway(), 0, Vec::new());
        for window in windows {
            for knot in &knots[done..=window.start] {
                headway = curves.advance_to(headway, knot.pose.point).unwrap_or(headway);
            }
            done = window.start;
            chains.push(curves.cheapest_chain(&knots, window, headway));
        }
        chains.retain(|chain| !chain.is_empty());

        let with = |fillets: &[Fillet]| {
            let poses = self.splice(&knots, fillets)?;
            Ok(corridor.is_none_or(|corridor| corridor.admits(&points(&poses))).then_some(poses))
        };
        if chains.is_empty() {
            return Ok(None);
        }
        if let Some(poses) = with(&chains.concat())? {
            return Ok(Some(poses));
        }
        let (mut taken, mut best) = (Vec::new(), None);
        for chain in chains.iter().take_while(|_| !self.ground.last_call.passed()) {
            if let Some(poses) = with(&[&taken[..], chain].concat())? {
                taken.extend(chain);
                best = Some(poses);
            }
        }
        Ok(best)
    }

    fn cheapest_chain(
        &self,
        knots: &[Knot],
        window: Range<usize>,
        mut headway: Headway,
    ) -> Vec<Fillet> {
        let radius = self.ground.settings.preferred_turning_radius;
        let mut arrivals = vec![WayToKnot {
            cost: 0.0,
            by: None,
            is_cut: true,
            headway: Some(headway),
            lack: 0.0,
        }];
        let mut anchors = vec![window.start];
        for to in window.clone().skip(1) {
            let (before, knot, last) =
                (knots[to - 1].pose, knots[to], arrivals[arrivals.len() - 1]);
            let followed = self.advance(headway, before, knot.step);
            let straying = followed.map_or(0.0, |(_, straying)| straying);
            headway = followed.map_or(headway, |(headway, _)| headway);
            let own = self.price(before, knot.step, straying).unwrap_or(knot.step.metres());
            let mut best = WayToKnot {
                cost: last.cost + own + TIGHTNESS * radius * knot.excess,
                by: None,
                is_cut: last.is_cut && knot.excess == 0.0,
                headway: followed.map(|(headway, _)| headway),
                lack: last.lack + radius * knot.excess,
            };

            let previous = knots[anchors[anchors.len() - 1]];
            let is_anchor = knot.mark - previous.mark >= radius / 4.0
                || knot.turned - previous.turned >= KNOT_STEP.turn / 2.0
                || to + 1 == window.end;
            if is_anchor && best.headway.is_some() && !self.ground.last_call.passed() {
                let sources = anchors.iter().rev().take(MOST_SKIPPED);
                let sources = sources.map(|&from| (from, arrivals[from - window.start]));
                if !best.is_cut {
                    self.improve(&mut best, knots, sources, to);
                }
                anchors.push(to);
            }
            arrivals.push(best);
        }

        let (mut chain, mut at) = (Vec::new(), window.end - 1);
        while at > window.start {
            let by = arrivals[at - window.start].by;
            chain.extend(by);
            at = by.map_or(at - 1, |by| by.from);
        }
        chain.reverse();
        chain
    }

    /// Tries curves to the knot `to` from the cheapest on, until none of the rest can win.
    fn improve(
        &self,
        best: &mut WayToKnot,
        knots: &[Knot],
        sources: impl Iterator<Item = (usize, WayToKnot)>,
        to: usize,
    ) -> Option<()> {
        let (radius, target) = (self.ground.settings.preferred_turning_radius, best.headway?);
        let mut offers = Vec::new();
        for (from, source) in sources.filter(|(_, source)| source.lack < best.lack) {
            for way in self.curves_between(knots, from, to) {
                let sum = |of: &dyn Fn(Move) -> f64| way.moves.map(of).iter().sum::<f64>();
                let lack = sum(&|step| (radius * step.turn.abs() - step.length).max(0.0));
                // One that turns much more than the route is a loop.
                let swing = sum(&|step| step.turn.abs()) - (knots[to].turned - knots[from].turned);
                if swing <= FRAC_PI_2 {
                    let is_cut = source.is_cut && lack < 1e-9 && swing < TIGHT;
                    let base = source.cost + TIGHTNESS * lack;
                    let least = base + sum(&|step| self.least_cost(step));
                    offers.push((least, base, source.headway?, is_cut, Fillet { from, to, way }));
                }
            }
        }
        offers.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (least, base, headway, is_cut, by) in offers {
            (least < best.cost).then_some(())?;
            if let Some(cost) = self.try_curve(headway, by.way, target, best.cost - base) {
                let cost = base + cost;
                (best.cost, best.by, best.is_cut) = (cost, Some(by), is_cut);
            }
        }
        Some(())
    }

    /// At the radius, and at half of it. At a free end, also the single arc.
    fn curves_between(&self, knots: &[Knot], from: usize, to: usize) -> Vec<Connection> {
        let (start, end) = (knots[from].pose, knots[to].pose);
        let mirrored = |own: Pose, other: Pose| Pose {
            yaw: 2.0 * bearing(start.point, end.point) - other.yaw,
            ..own
        };
        let pairs = [
            Some([start, end]),
            (from == 0 && self.ends[0].is_free()).then(|| [mirrored(start, end), end]),
            (to + 1 == knots.len() && self.ends[1].is_free())
                .then(|| [start, mirrored(end, start)]),
        ];
        let radius = self.ground.settings.preferred_turning_radius;
        let radii = [radius, (radius / 2.0).max(self.body.turning_radius)];
        let curves = |[start, end]: [Pose; 2]| {
            let connect = move |radius| Some(Connection::new(start, start.connect(end, radius)?));
            radii.into_iter().filter_map(connect)
        };
        pairs.into_iter().flatten().flat_map(curves).collect()
    }

    /// What `way` costs, if that is below `bound`, and it is clear and comes to `target` by the same
    /// sides and gates.
    fn try_curve(
        &self,
        mut headway: Headway,
        way: Connection,
        target: Headway,
        bound: f64,
    ) -> Option<f64> {
        let mut cost: f64 = way.steps().map(|(pose, step)| self.plain_cost(pose, step)).sum();
        for (pose, step) in way.steps() {
            let straying;
            (headway, straying) = (cost < bound).then(|| self.advance(headway, pose, step))??;
            cost += CAUTION * straying;
        }
        self.agrees(headway, target).then_some(())?;
        for (pose, step) in way.steps() {
            cost += CAUTION * (cost < bound).then(|| self.crowding(pose, step))??;
        }
        (cost < bound).then_some(cost)
    }

    /// `None` if it collides.
    fn price(&self, from: Pose, step: Move, straying: f64) -> Option<f64> {
        Some(self.plain_cost(from, step) + CAUTION * (self.crowding(from, step)? + straying))
    }

    fn splice(&self, knots: &[Knot], fillets: &[Fillet]) -> Result<Vec<Pose>> {
        let (mut poses, mut done) = (Vec::new(), 0);
        for &Fillet { from, to, way } in fillets {
            poses.extend(knots[done..from].iter().map(|knot| knot.pose));
            let moves = way.moves().collect();
            let curve = Curve { start: way.start, moves, cost: 0.0 };
            poses.extend(curve.poses(self.ground.settings.path_spacing)?);
            poses.pop();
            done = to;
        }
        poses.extend(knots[done..].iter().map(|knot| knot.pose));
        Ok(poses)
    }
}

fn points(poses: &[Pose]) -> Vec<Vec2> {
    poses.iter().map(|pose| pose.point).collect()
}

/// `poses`, and more between those that are far apart.
fn knots(poses: &[Pose], radius: f64) -> Vec<Knot> {
    let most = Move { length: KNOT_STEP.length.max(radius / 2.0), ..KNOT_STEP };
    let mut last = Knot {
        pose: poses[0],
        step: Move::default(),
        excess: 0.0,
        run_up: 0.0,
        mark: 0.0,
        turned: 0.0,
    };
    let mut knots = vec![last];
    for pair in poses.windows(2) {
        let (length, turn) = ((pair[1].point - pair[0].point).norm(), pair[1].yaw - pair[0].yaw);
        let gear = if pair[0].gear_to(pair[1]) < 0.0 { -1.0 } else { 1.0 };
        let whole = Move { length: gear * length, turn: wrapped(turn) };
        let step = whole.part(whole.parts(most).recip());
        let inner = whole.poses(pair[0], most).take(whole.parts(most) as usize - 1);
        for pose in inner.chain([pair[1]]) {
            let (mark, turned) = (last.mark + step.metres(), last.turned + step.turn.abs());
            last = Knot { pose, step, excess: 0.0, run_up: 0.0, mark, turned };
            knots.push(last);
        }
    }
    knots
}

/// The runs of knots that may be rounded. Reversing stays as it is, with the turns on the spot beside it.
fn forward_stretches(knots: &[Knot]) -> Vec<Range<usize>> {
    let mut end = 0;
    let stretch = |part: &[Knot]| {
        let start = end;
        end += part.len() + 1;
        let drives = |knot: &Knot| knot.step.length > 0.0;
        let first = if start == 0 { 0 } else { start + part.iter().position(drives)? - 1 };
        let last =
            if end > knots.len() { part.len() - 1 } else { part.iter().rposition(drives)? };
        Some(first..start + last + 1)
    };
    knots.split(|knot| knot.step.length < 0.0).filter_map(stretch).collect()
}

/// Finds the stretches that turn furthest to one `side` beyond what `radius` allows, and shares that
/// excess among their turns.
fn mark_tight(knots: &mut [Knot], side: f64, radius: f64) {
    let mut first = 0;
    while first < knots.len() {
        let sums = knots[first..].iter().scan(0.0, |sum, knot| {
            *sum += side * knot.step.turn - knot.step.length / radius;
            (*sum > 0.0).then_some(*sum)
        });
        let worst = sums.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        let (last, excess) = worst.unwrap_or_default();
        let stretch = &mut knots[first..=first + last];
        if excess > TIGHT {
            let turn = |knot: &Knot| (side * knot.step.turn).max(0.0);
            let share = excess / stretch.iter().map(turn).sum::<f64>();
            let run_up = RUN_UP * ((excess + TIGHT) / FRAC_PI_2).min(1.0);
            for knot in stretch {
                (knot.excess, knot.run_up) =
                    (knot.excess + share * turn(knot), knot.run_up.max(run_up));
            }
        }
        first += last + 1;
    }
}

/// Marks the tight knots, and returns the runs of those near them.
fn tight_windows(knots: &mut [Knot], radius: f64) -> Vec<Range<usize>> {
    for side in [-1.0, 1.0] {
        mark_tight(&mut knots[1..], side, radius);
    }
    let place = |mark: f64| knots.partition_point(|knot| knot.mark <= mark);
    let mut windows: Vec<Range<usize>> = Vec::new();
    for knot in knots.iter().filter(|knot| knot.excess > 0.0) {
        let [start, end] =
            [-knot.run_up, knot.run_up].map(|radii| place(knot.mark + radii * radius));
        let mut window = start.saturating_sub(1)..knots.len().min(end + 1);
        while let Some(last) = windows.pop_if(|last| window.start < last.end) {
            window = window.start.min(last.start)..window.end.max(last.end);
        }
        windows.push(window);
    }
    windows
}
