//! The cheapest chain of connections through some of a row of poses.
//!
//! Each pose is tried from the few before it, and from some far back, so a chain can leave out poses
//! that collide and bends that are needless. It keeps the row's class, and passes every gate. Where no
//! connection gets through, the chain lacks a link, and goes on beyond that place.

use super::body::Body;
use super::connection::{Anchor, Connection};
use super::curves::{Curve, CurvePlanner, Headway, PAD, STEP};
use super::moves::Pose;
use crate::support::geometry::{Vec2, bearing, dense, quantize};

/// A row has a pose about this share of the body's size apart.
const SPACING: f64 = 0.5;

/// Within this many of them, a robot has turned from any heading on to the row.
const ANCHORS_TO_TURN: usize = 6;

/// A line's direction is taken over this many metres to either side, and its points this far apart.
const TANGENT: f64 = 0.1;

/// A corner that turns by more than the angle of this cosine always has a pose.
const SHARP: f64 = 0.85;

/// A connection skips at most two to the power of this many poses.
const DOUBLINGS: u32 = 6;

/// A chain goes on without a connection once this many poses in a row have not been reached.
const UNREACHED: usize = 16;

/// What it costs to do so, which is more than any connection does.
const MISSING: f64 = 1e6;

/// A pose of the row, and what it is to have come to it along the row.
type RowPose = (Anchor, Headway);

/// The cheapest known way to an anchor.
#[derive(Clone, Copy)]
pub struct Link {
    /// Of the whole chain so far.
    pub cost: f64,
    pub headway: Headway,
    /// The numbers of its anchors.
    from: usize,
    pub to: usize,
    pub way: Option<Connection>,
}

pub struct Chain {
    pub(super) anchors: Vec<RowPose>,
    /// The first only stands at the start.
    pub(super) links: Vec<Link>,
}

impl Chain {
    /// There is none if a link is missing.
    pub fn curve(&self) -> Option<Curve> {
        let ways: Vec<Connection> =
            self.links[1..].iter().map(|link| link.way).collect::<Option<_>>()?;
        let moves = ways.iter().flat_map(|way| way.moves()).collect();
        Some(Curve { start: ways[0].start, moves, cost: self.links[ways.len()].cost })
    }

    /// The row's points from the end of one link to that of another.
    pub(super) fn line(&self, [from, to]: [Link; 2]) -> Vec<Vec2> {
        self.anchors[from.to..=to.to].iter().map(|(_, headway)| headway.at.point()).collect()
    }
}

impl CurvePlanner<'_> {
    /// The chain that `line`, which runs between the ends, gives with no search.
    pub fn along(&self, line: &[Vec2]) -> Option<Chain> {
        self.link(&self.poses_along(line))
    }

    /// The curve that keeps to `poses`, which are those of an earlier curve.
    fn again(&self, poses: &[Pose]) -> Option<Curve> {
        self.link(&thinned(poses, self.body))?.curve()
    }

    /// `curve`, linked anew for as long as that makes it much cheaper.
    pub fn polished(&self, mut curve: Curve) -> Curve {
        const ROUNDS: usize = 3;
        for _ in 0..ROUNDS {
            let poses = curve.poses(STEP.length / 2.0).ok();
            let Some(better) = poses.and_then(|poses| self.again(&poses)) else { break };
            let gain = curve.cost - better.cost;
            if gain > 0.0 {
                curve = better;
            }
            if gain < 0.01 * curve.cost {
                break;
            }
        }
        curve
    }

    /// About what it adds to `line` to turn on to it from the start, and off it to the goal.
    pub fn turning_at_ends(&self, line: &[Vec2]) -> f64 {
        let poses = self.poses_along(line);
        let near = ANCHORS_TO_TURN.min(poses.len() - 1);
        let [start, goal] = self.ends;
        let turns = [
            (start, [start.pose, poses[near]]),
            (goal, [poses[poses.len() - 1 - near], goal.pose]),
        ];
        let extra = |[from, to]: [Pose; 2]| {
            let moves = from.connect(to, self.body.turning_radius).unwrap_or_default();
            let way = Connection::new(from, moves);
            let cost: f64 = way.steps().map(|(pose, step)| self.plain_cost(pose, step)).sum();
            (cost - self.rates.weigh(&[from.point, to.point])).max(0.0)
        };
        turns.into_iter().filter(|(end, _)| !end.is_free()).map(|(_, poses)| extra(poses)).sum()
    }

    /// Poses on `line` that face along it, or against it where that was taught. Among them are the first within
    /// each gate, and enough for the straight lines between them to stay on the mesh.
    fn poses_along(&self, line: &[Vec2]) -> Vec<Pose> {
        let points = dense(line, TANGENT);
        let beside = |index: usize, step: isize| {
            let mut others = std::iter::successors(Some(index), |at| {
                at.checked_add_signed(step).filter(|&next| next < points.len())
            });
            let far = others.find(|&other| (points[other] - points[index]).norm() >= 0.9 * TANGENT);
            points[far.unwrap_or(if step < 0 { 0 } else { points.len() - 1 })]
        };
        let (mut poses, mut gates) = (Vec::<Pose>::new(), self.gates().iter().peekable());
        let (mut gear, mut at) = (self.gears.taught.unwrap_or(1.0), self.first_headway().at);
        for (index, &point) in points.iter().enumerate() {
            let [arriving, leaving] = [point - beside(index, -1), beside(index, 1) - point]
                .map(|way| way.try_normalize(0.0).unwrap_or_default());
            let is_sharp = arriving.dot(&leaving) < SHARP;
            let gap = poses.last().map_or(f64::INFINITY, |last| (last.point - point).norm());
            let least_gap = if is_sharp { TANGENT / 2.0 } else { SPACING * self.body.size() };
            let entered = std::iter::from_fn(|| {
                gates.next_if(|gate| (gate.point - point).norm() <= gate.reach)
            });
            let entered: Vec<bool> = entered.map(|gate| gate.is_cusp).collect();
            let sees_on = points
                .get(index + 1)
                .is_some_and(|&next| self.ground.advance(at, quantize(next)).is_some());
            if !entered.is_empty() || gap >= least_gap || !sees_on {
                at = self.ground.advance(at, quantize(point)).unwrap_or(at);
                let way = if entered.contains(&true) { arriving } else { arriving + leaving };
                poses.push(Pose { point, yaw: bearing(Vec2::zeros(), way * gear) });
            }
            if self.gears.taught.is_some() {
                entered.iter().filter(|&&is_cusp| is_cusp).for_each(|_| gear = -gear);
            }
        }
        poses
    }

    /// The first and last of `poses` stand for the ends.
    fn link(&self, poses: &[Pose]) -> Option<Chain> {
        let anchors = self.anchors(poses)?;
        let mut last = Link { cost: 0.0, headway: anchors[0].1, from: 0, to: 0, way: None };
        let mut known = vec![Some(last)];
        for (to, &(anchor, headway)) in anchors.iter().enumerate().skip(1) {
            if self.ground.last_call.passed() {
                return None;
            }
            let is_goal = to + 1 == anchors.len();
            let fits = is_goal || self.body.fits(self.ground.grid, anchor.pose, PAD);
            let link = fits.then(|| self.arrive(&anchors, &known, to)).flatten();
            let missing = Link { cost: last.cost + MISSING, headway, from: last.to, to, way: None };
            known.push(link.or((is_goal || fits && to > last.to + UNREACHED).then_some(missing)));
            last = known[to].unwrap_or(last);
        }
        let before = |link: &Link| known[link.from].filter(|_| link.to > 0);
        let mut links: Vec<Link> = std::iter::successors(Some(last), before).collect();
        links.reverse();
        Some(Chain { anchors, links })
    }

    /// Poses that cannot be reached over the mesh from the one before are left out.
    fn anchors(&self, poses: &[Pose]) -> Option<Vec<RowPose>> {
        let end = |which: usize, own: Pose| {
            let end = self.ends[which];
            Anchor { pose: Pose { yaw: end.allowed(own.yaw), ..end.pose }, end: Some(which) }
        };
        let mut anchors = vec![(end(0, *poses.first()?), self.first_headway())];
        for &pose in poses.iter().take(poses.len() - 1).skip(1) {
            let (last, before) = anchors[anchors.len() - 1];
            let headway = match last.pose.move_to(pose, self.body.turning_radius) {
                Some(step) => self.advance(before, last.pose, step).map(|(next, _)| next),
                None => self.advance_to(before, pose.point),
            };
            anchors.extend(headway.map(|headway| (Anchor { pose, end: None }, headway)));
        }
        let mut whole =
            self.advance_to(anchors[anchors.len() - 1].1, self.ends[1].location.point)?;
        whole.gates = self.gates().len();
        anchors.push((end(1, *poses.last()?), whole));
        Some(anchors)
    }

    /// Ways are checked against the map from the cheapest on, until none of the rest can win.
    fn arrive(&self, anchors: &[RowPose], known: &[Option<Link>], to: usize) -> Option<Link> {
        let ((target, wanted), is_goal) = (anchors[to], to + 1 == anchors.len());

        let mut offers: Vec<(f64, usize, Connection)> = Vec::new();
        for from in sources(to, is_goal, known) {
            let Some(before) = known[from] else { continue };
            let ways = self.ways(anchors[from].0, target, before.headway.run);
            offers.extend(ways.into_iter().map(|(least, way)| (before.cost + least, from, way)));
        }
        offers.sort_by(|a, b| a.0.total_cmp(&b.0));

        let agrees = |own: Headway| self.agrees(own, wanted) && (!is_goal || own.run.may_stop());
        let mut best: Option<Link> = None;
        for (least, from, way) in offers {
            let bound = best.map_or(f64::INFINITY, |best| best.cost);
            let Some(before) = known[from].filter(|_| least < bound) else { break };
            if let Some((cost, headway)) =
                self.try_way(before.headway, way, bound - before.cost, agrees)
            {
                best = Some(Link { cost: before.cost + cost, headway, from, to, way: Some(way) });
            }
        }
        best
    }
}

/// The anchors that `to` is tried from. Long connections end at fewer anchors than short ones, so
/// that the work grows only as the row does. Those at the ends are tried from more.
fn sources(to: usize, is_goal: bool, known: &[Option<Link>]) -> Vec<usize> {
    let reached: Vec<usize> =
        (0..to).rev().filter(|&from| known[from].is_some()).take(1 << DOUBLINGS).collect();
    let is_tried = |&(back, &from): &(usize, &usize)| {
        let span = back + 1;
        let is_near_an_end = (is_goal || from == 0) && (span <= 16 || span % 4 == 0);
        let is_doubled = span.is_power_of_two() && to.is_multiple_of(span.div_ceil(4));
        span <= 3 || is_near_an_end || is_doubled || (is_goal && from == 0)
    };
    reached.iter().enumerate().filter(is_tried).map(|(_, &from)| from).collect()
}

/// Enough of a curve's `poses` for one move to lead from each to the next.
fn thinned(poses: &[Pose], body: &Body) -> Vec<Pose> {
    let mut kept = vec![poses[0]];
    for three in poses.windows(3) {
        let step = kept[kept.len() - 1].move_to(three[2], body.turning_radius);
        let is_cusp = three[0].gear_to(three[1]) * three[1].gear_to(three[2]) < 0.0;
        if is_cusp
            || step
                .is_none_or(|step| step.metres() > SPACING * body.size() || step.turn.abs() > 1.0)
        {
            kept.push(three[1]);
        }
    }
    kept.extend(poses.last());
    kept
}
