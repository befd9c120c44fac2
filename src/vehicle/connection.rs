//! The ways from one pose straight to another, and what they cost.

use std::f64::consts::PI;

use super::curves::{CurvePlanner, Headway, PAD};
use super::gears::GearRun;
use super::moves::{Move, Moves, Pose};
use super::reeds_shepp;
use crate::support::geometry::bearing;

/// Metres within which two poses give no direction from one to the other.
const SAME_PLACE: f64 = 1e-6;

/// Of the curves that reverse, this many of the cheapest are tried.
const MANOEUVRES: usize = 3;

/// A forward curve is no manoeuvre unless it is this many times as long as the straight line.
const ROUNDABOUT: f64 = 1.2;

/// A pose to connect. If it stands for one of the curve's ends, its yaw is only a suggestion.
#[derive(Clone, Copy)]
pub struct Anchor {
    pub pose: Pose,
    pub end: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Connection {
    pub start: Pose,
    pub moves: Moves,
    /// What it costs to miss the goal as it does.
    pub miss: f64,
}

impl Connection {
    pub fn new(start: Pose, moves: Moves) -> Self {
        Self { start, moves, miss: 0.0 }
    }

    /// Each move that goes somewhere.
    pub fn moves(self) -> impl Iterator<Item = Move> {
        self.moves.into_iter().filter(|step| !step.goes_nowhere())
    }

    /// Each of those, and the pose before it.
    pub fn steps(self) -> impl Iterator<Item = (Pose, Move)> {
        self.moves()
            .scan(self.start, |pose, step| Some((std::mem::replace(pose, pose.after(step)), step)))
    }
}

impl CurvePlanner<'_> {
    /// The connections for a robot that comes to `from` in `run`, each with the least that it can cost.
    pub(super) fn ways(&self, from: Anchor, to: Anchor, run: GearRun) -> Vec<(f64, Connection)> {
        let (mut ways, size) = (Vec::new(), self.body.size());
        for start in self.choices(from, to, run) {
            for end in self.choices(to, Anchor { pose: start, ..from }, run) {
                let miss = to.end.map_or(0.0, |which| size * self.ends[which].miss(end.yaw));
                let mut offer = |moves: Moves, miss: f64| {
                    let least = self.least_in_gear(run, &moves);
                    ways.extend(least.map(|own| (own + miss, Connection { start, moves, miss })));
                };
                self.for_each_between(start, end, run, |moves| offer(moves, miss));
                let tolerance = to.end.map_or(0.0, |which| self.ends[which].tolerance);
                for moves in start.near_misses(end, self.body.turning_radius, tolerance) {
                    // Dearer than any way that arrives with no loop.
                    offer(moves, miss + size);
                }
            }
        }
        ways
    }

    /// The poses that `own` may take: at an end whose yaw has play, those that suit a line or an arc.
    fn choices(&self, own: Anchor, other: Anchor, run: GearRun) -> impl Iterator<Item = Pose> {
        let mut yaws = [Some(own.pose.yaw), None, None, None, None];
        if let Some(which) = own.end.filter(|&which| self.ends[which].yaw_tolerance > 0.0) {
            let (end, mut points) = (self.ends[which], [own.pose.point, other.pose.point]);
            points.rotate_left(which);
            let is_apart = (points[1] - points[0]).norm() > SAME_PLACE;
            let straight = if is_apart { bearing(points[0], points[1]) } else { other.pose.yaw };
            let all = [
                Some(own.pose.yaw),
                Some(straight),
                Some(2.0 * straight - other.pose.yaw),
                self.gears.may_reverse(self.body, run).then_some(straight + PI),
                (!end.is_free()).then_some(end.pose.yaw),
            ];
            let all = all.map(|yaw| yaw.map(|yaw| end.allowed(yaw)));
            yaws = std::array::from_fn(|index| {
                all[index].filter(|_| !all[..index].contains(&all[index]))
            });
        }
        yaws.into_iter().flatten().map(move |yaw| Pose { yaw, ..own.pose })
    }

    /// The tightest curve and gentler ones, in each gear that could pay.
    fn for_each_between(&self, start: Pose, end: Pose, run: GearRun, mut visit: impl FnMut(Moves)) {
        let (tightest, size) = (self.body.turning_radius, self.body.size());
        if let Some(step) = start.move_to(end, tightest) {
            visit(Move::chain([step]));
            if step.length * run.usual >= 0.0 {
                return;
            }
        }
        let radii = [tightest, 2.0 * size, 0.5 * size].into_iter().filter(|&own| own >= tightest);
        let (may_reverse, mut shortest) = (self.gears.may_reverse(self.body, run), f64::INFINITY);
        for moves in radii.clone().filter_map(|radius| start.connect(end, radius)) {
            if moves.iter().all(|step| step.length > 0.0 || step.turn.abs() < PI / 2.0) {
                shortest = shortest.min(moves.iter().map(|step| step.length).sum());
            }
            visit(moves);
        }
        let is_direct = shortest <= ROUNDABOUT * (end.point - start.point).norm();
        if !may_reverse || is_direct && run.usual > 0.0 && run.metres >= 0.0 {
            return;
        }
        radii.filter_map(|radius| start.connect_in(-1.0, end, radius)).for_each(&mut visit);
        if tightest > 0.0 {
            self.manoeuvres(start, end, run).for_each(|(_, moves)| visit(moves));
        }
    }

    /// The cheapest of Reeds and Shepp's curves that have a cusp, with the least that each can cost.
    pub(super) fn manoeuvres(
        &self,
        start: Pose,
        end: Pose,
        run: GearRun,
    ) -> impl Iterator<Item = (f64, Moves)> + use<> {
        let mut best = [(f64::INFINITY, Moves::default()); MANOEUVRES];
        reeds_shepp::for_each(start, end, self.body.turning_radius, |moves| {
            let [length, net] = [Move::metres, |step: Move| step.length]
                .map(|of| moves.map(of).iter().sum::<f64>());
            let worst = &mut best[MANOEUVRES - 1];
            if length < worst.0
                && length > net.abs()
                && let Some(cost) = self.least_in_gear(run, &moves).filter(|&own| own < worst.0)
            {
                *worst = (cost, moves);
                best.sort_by(|a, b| a.0.total_cmp(&b.0));
            }
        });
        best.into_iter().filter(|(cost, _)| cost.is_finite())
    }

    /// The least that `moves` can cost after `run`, unless they shift gear when they may not. Where a
    /// taught cusp may lie among them, either gear may turn out to be the usual one.
    pub(super) fn least_in_gear(&self, mut run: GearRun, moves: &[Move]) -> Option<f64> {
        if self.gears.taught.is_some() {
            run.usual = 0.0;
        }
        let cost = |&step: &Move| {
            let extra;
            (run, extra) = self.gears.shift(self.body, run, step, 1.0)?;
            Some(self.least_cost(step) + extra)
        };
        moves.iter().filter(|step| !step.goes_nowhere()).map(cost).sum()
    }

    /// The cost of `moves` from `pose`, and the headway that they end with.
    pub(super) fn try_moves(
        &self,
        mut headway: Headway,
        mut pose: Pose,
        moves: &[Move],
    ) -> Option<(f64, Headway)> {
        let mut cost = 0.0;
        for &step in moves {
            let own;
            (headway, own) = self.drive(headway, pose, step)?;
            cost += own + self.crowding(pose, step)?;
            pose = pose.after(step);
        }
        Some((cost, headway))
    }

    /// The cost of `way`, if that is below `bound` and the headway that it ends with `is_right`.
    pub(super) fn try_way(
        &self,
        mut headway: Headway,
        way: Connection,
        bound: f64,
        is_right: impl Fn(Headway) -> bool,
    ) -> Option<(f64, Headway)> {
        let mut cost = way.miss;
        for (pose, step) in way.steps() {
            let (reached, own) = self.drive(headway, pose, step)?;
            headway = reached;
            cost += own;
        }
        is_right(headway).then_some(())?;
        for (pose, step) in way.steps() {
            (cost < bound).then_some(())?;
            cost += self.crowding(pose, step)?;
        }
        let stands =
            || way.steps().next().is_some() || self.body.fits(self.ground.grid, way.start, PAD);
        (cost < bound && stands()).then_some((cost, headway))
    }
}
