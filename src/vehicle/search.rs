//! A hybrid A* from each end, until the two meet.
//!
//! A search soon finds its way out of a tight place, but floods the floor before it finds a way in. So
//! one also runs back from the goal, as the same body turned round. If either runs out of poses, there
//! is no route, however large the map is.
//!
//! The searches use cells of a fifth of the robot's reach or turning radius, and finer ones before
//! they give up.

use super::connection::Anchor;
use super::curves::{Curve, CurvePlanner, Headway};
use super::gaps::Blockage;
use super::gears::Gears;
use super::heuristic::Heuristic;
use super::hybrid::{APPROACH, Hybrid, PoseState};
use super::moves::Move;
use super::obstacle_heuristic::ObstacleHeuristic;
use super::path_heuristic::PathHeuristic;
use crate::map::Scene;
use crate::reference::corridor::Corridor;
use crate::search::costs::ClassCover;
use crate::support::geometry::Vec2;

/// A search gives up after this many poses with no headway.
pub const PATIENCE: usize = 8_000;

/// It does so sooner if it only seeks something better, or the other has run out of poses.
pub const SHORT_PATIENCE: usize = 1_000;

/// Where the two meet, the connection between them is about this many times the body's size long.
const SPLICE: f64 = 1.5;

/// A search in a class may roam over this many triangles beside those of its line.
const ROAMING: usize = 4_000;

/// Where a search may change sides, that costs at most this many times the body's size. It keeps those that
/// it easily can, and does not flood the floor for the rest.
const TOLL: f64 = 2.0;

struct BidirectionalSearch<'a, H> {
    curves: &'a CurvePlanner<'a>,
    forward: Hybrid<'a, H>,
    backward: Hybrid<'a, H>,
    /// What it is to have come all the way in the class to keep to.
    whole: Option<Headway>,
    /// Only a curve that costs less is of use.
    bound: f64,
    /// The best forward state so far to finish from, and the moves that do so.
    finish: Option<(u32, Vec<Move>)>,
    /// The side whose front shows what is in the way: 1 if the backward one ran out of poses first.
    stuck: usize,
}

impl CurvePlanner<'_> {
    /// Searches along a disc's `line`, and in its class unless it `may_change_sides`.
    pub fn search_along(
        &self,
        scene: &Scene,
        line: &[Vec2],
        may_change_sides: bool,
    ) -> Result<Curve, Option<Blockage>> {
        let patience = if may_change_sides { 10 * PATIENCE } else { PATIENCE };
        self.search_patiently(scene, line, may_change_sides, patience)
    }

    pub(super) fn search_patiently(
        &self,
        scene: &Scene,
        line: &[Vec2],
        may_change_sides: bool,
        patience: usize,
    ) -> Result<Curve, Option<Blockage>> {
        let most = (TOLL * self.body.size()).min(self.ground.settings.alpha);
        let toll = if may_change_sides { most } else { f64::INFINITY };
        self.with_reverse(|reverse| {
            let back: Vec<Vec2> = line.iter().rev().copied().collect();
            let guides = [(self, line), (reverse, &back)].map(|(curves, line)| {
                let (tracker, ends) = (scene.region.tracker(), curves.ends.map(|end| end.location));
                let class = tracker.mesh.path_along(ends, line).filter(|_| toll > 0.0);
                let cover = class.map(|class| ClassCover::new(tracker, ends, &class, ROAMING));
                (curves, PathHeuristic::new(curves, line), cover)
            });
            let (_, path, cover) = &guides[0];
            let sides = guides
                .each_ref()
                .map(|(own, path, cover)| Hybrid::new(own, path, (cover.as_ref(), toll), 1.0));
            let mut search = BidirectionalSearch::new(self, sides, f64::INFINITY);
            search.whole = path.whole.filter(|_| cover.is_some() && !may_change_sides);
            search.run(patience).ok_or_else(|| {
                let (side, path) =
                    ([&search.forward, &search.backward][search.stuck], &guides[search.stuck].1);
                let place = side.front.filter(|_| !self.ground.deadline.passed())?.place;
                Some(self.blockage_on(path.stretch(place, self.body.size() + self.body.reach)))
            })
        })
    }

    /// Searches through every class for a curve that costs less than `bound`. With no bound, it
    /// tries finer cells before it gives up. It makes straight for the goal, so it suits no gates.
    pub fn search_anywhere(&self, scene: &Scene, bound: f64) -> Result<Curve, Option<Blockage>> {
        let (tries, patience) = if bound.is_finite() { (1, SHORT_PATIENCE) } else { (2, PATIENCE) };
        self.with_reverse(|reverse| {
            let mut blockage = None;
            for fineness in [1.0, 0.4].into_iter().take(tries) {
                let sides = [self, reverse].map(|own| {
                    Hybrid::new(
                        own,
                        ObstacleHeuristic::new(scene, own.ends.map(|end| end.pose.point)),
                        (None, 0.0),
                        fineness,
                    )
                });
                let mut search = BidirectionalSearch::new(self, sides, bound);
                if let Some(curve) = search.run(patience) {
                    return Ok(curve);
                }
                // A search that has long been stuck shows the place, even if it had no time to finish.
                let mut side = if search.stuck == 0 { search.forward } else { search.backward };
                let is_stuck = side.idle > SHORT_PATIENCE || !self.ground.deadline.passed();
                let ahead = side.front.filter(|_| is_stuck).map(|front| {
                    side.heuristic.way_from(front.pose.point, self.body.size() + self.body.reach)
                });
                blockage = ahead.map(|ahead| self.blockage_on(&ahead)).or(blockage);
            }
            Err(blockage)
        })
    }

    /// Calls `job` with the same task from the goal to the start. Each move keeps its gear.
    fn with_reverse<T>(&self, job: impl FnOnce(&CurvePlanner) -> T) -> T {
        let (body, corridor) = (self.body.turned_round(), self.corridor.map(Corridor::reversed));
        let cusps = self.gates().iter().filter(|gate| gate.is_cusp);
        let taught = self.gears.taught.map(|first| cusps.fold(first, |gear, _| -gear));
        job(&CurvePlanner {
            body: &body,
            corridor: corridor.as_ref(),
            ends: [1, 0].map(|which| self.ends[which].turned_round()),
            gears: Gears { taught, ..Gears::default() },
            ..*self
        })
    }
}

impl<'a, H: Heuristic> BidirectionalSearch<'a, H> {
    fn new(curves: &'a CurvePlanner, [forward, backward]: [Hybrid<'a, H>; 2], bound: f64) -> Self {
        Self { curves, forward, backward, whole: None, bound, finish: None, stuck: 0 }
    }

    fn run(&mut self, mut patience: usize) -> Option<Curve> {
        let gates = self.curves.gates().len();
        while !self.curves.ground.deadline.passed() {
            let has_finish = self.finish.is_some();
            let [ahead, behind] = [&mut self.forward, &mut self.backward]
                .map(|side| (side.idle <= patience).then(|| side.expand(self.bound, has_finish)));
            if let Some(own) = ahead.flatten() {
                let PoseState { pose, headway, .. } = self.forward.states[own as usize];
                // Once there is a curve, ever fewer of the poses that make no headway are tried.
                if !has_finish || self.forward.idle.is_multiple_of(self.forward.idle.isqrt().max(1))
                {
                    self.try_to_finish(own);
                }
                let other = self.backward.settled_at(pose.turned_round(), gates - headway.gates);
                other.and_then(|other| self.try_to_meet(own, other));
            }
            if let Some(other) = behind.flatten() {
                let PoseState { pose, headway, .. } = self.backward.states[other as usize];
                let own = self.forward.settled_at(pose.turned_round(), gates - headway.gates);
                own.and_then(|own| self.try_to_meet(own, other));
            }
            if ahead.flatten().is_none() && (has_finish || behind.flatten().is_none()) {
                break;
            }
            if behind == Some(None) && ahead.flatten().is_some() {
                self.stuck = 1;
            }
            if has_finish || ahead == Some(None) || behind == Some(None) {
                patience = patience.min(SHORT_PATIENCE);
            }
        }
        self.curve()
    }

    fn is_whole(&self, own: Headway) -> bool {
        own.gates == self.curves.gates().len()
            && own.run.may_stop()
            && self.whole.is_none_or(|whole| self.curves.agrees(own, whole))
    }

    fn try_to_finish(&mut self, current: u32) -> Option<()> {
        let (curves, state) = (self.curves, self.forward.states[current as usize]);
        let (goal, reach) = (curves.ends[1], APPROACH * curves.body.size());
        ((goal.pose.point - state.pose.point).norm() <= reach).then_some(())?;
        let here = Anchor { pose: state.pose, end: None };
        let there = Anchor { pose: goal.pose, end: Some(1) };
        for (least, way) in curves.ways(here, there, state.headway.run) {
            let most = self.bound - state.cost;
            // A way that is far shorter than the estimate leaves out a part of the path.
            if least < most
                && state.estimate < 4.0 * least + reach
                && let Some((cost, _)) =
                    curves.try_way(state.headway, way, most, |own| self.is_whole(own))
            {
                self.bound = state.cost + cost;
                self.finish = Some((current, way.moves().collect()));
            }
        }
        Some(())
    }

    /// Connects a forward state to the way by which a backward one, with about its pose, was found.
    fn try_to_meet(&mut self, own: u32, other: u32) -> Option<()> {
        let (curves, state) = (self.curves, self.forward.states[own as usize]);
        let is_far = |other: &PoseState| {
            (other.pose.point - state.pose.point).norm() >= SPLICE * curves.body.size()
        };
        let rest: Vec<PoseState> =
            self.backward.ancestors(other).skip_while(|own| !is_far(own)).collect();
        let (target, last) = (rest.first()?, rest.last()?);
        let anchors =
            [state.pose, target.pose.turned_round()].map(|pose| Anchor { pose, end: None });
        let mut ways = curves.ways(anchors[0], anchors[1], state.headway.run);
        ways.sort_by(|a, b| a.0.total_cmp(&b.0));
        let most = self.bound - state.cost - target.cost;
        let (way, (joining, headway)) =
            ways.into_iter().filter(|(least, _)| *least < most).find_map(|(_, way)| {
                Some((way, curves.try_way(state.headway, way, most, |_| true)?))
            })?;

        let back = rest.iter().filter_map(|own| own.parent);
        let onward: Vec<Move> = back.map(|(_, step)| Move { turn: -step.turn, ..step }).collect();
        let (more, headway) = curves.try_moves(headway, anchors[1].pose, &onward)?;
        let cost = state.cost + joining + more + last.cost;
        if cost < self.bound && self.is_whole(headway) {
            (self.bound, self.finish) = (cost, Some((own, way.moves().chain(onward).collect())));
        }
        Some(())
    }

    /// The moves that were found, straightened by linking their poses.
    fn curve(&mut self) -> Option<Curve> {
        let (last, rest) = self.finish.take()?;
        let states: Vec<PoseState> = self.forward.ancestors(last).collect();
        let found = states.iter().rev().filter_map(|state| state.parent).map(|(_, step)| step);
        let (start, moves) = (states.last()?.pose, found.chain(rest).collect());
        Some(self.curves.polished(Curve { start, moves, cost: self.bound }))
    }
}
