//! Hybrid A*: short moves from pose to pose, keeping one for each cell and heading.
//!
//! The gates that it has passed are part of a state, so no way to the goal leaves one out.
//!
//! A move is checked against the map only when its pose comes first in the queue, which most never
//! do. Near the goal, each pose is also tried for a connection to it.

use std::f64::consts::TAU;

use rustc_hash::FxHashSet;

use super::curves::{BENDING, Curve, CurvePlanner, PAD, Progress};
use super::gaps::Blockage;
use super::heuristic::{Aim, Heuristic};
use super::link::{Connection, Station};
use super::moves::{Move, Pose};
use super::obstacle_heuristic::ObstacleHeuristic;
use super::path_heuristic::{self, PathHeuristic};
use crate::map::homology::winding::ClassKey;
use crate::search::costs::ClassCover;
use crate::search::queue::Queue;
use crate::support::geometry::{Vec2, bearing, wrapped};
use crate::support::limits::SEARCH_STATES;

/// The estimate of what is left counts this many times, which spares most of the search. Linking
/// takes out the bends that it leaves.
const HASTE: f64 = 1.4;

/// A cell is this share of the body's size, within these metres.
const CELL: f64 = 0.2;
const CELLS: [f64; 2] = [0.08, 0.3];

const LEAST_HEADINGS: f64 = 32.0;

/// Within this many times the body's size of the goal, connections to it are tried.
const APPROACH: f64 = 4.0;

/// A search along a path drops what lags its front by this many times the body's size, and gives up
/// after this many poses with no headway.
const LAG: f64 = 8.0;
const PATIENCE: usize = 20_000;

/// A search for something better than a known curve gives up sooner.
const PATIENCE_FOR_BETTER: usize = 2_000;

#[derive(Clone, Copy)]
struct State {
    pose: Pose,
    progress: Progress,
    place: usize,
    cost: f64,
    estimate: f64,
    /// The state before, and the move from it, which is checked only when needed.
    parent: Option<(u32, Move)>,
    is_checked: bool,
}

/// A cell, a heading, a stretch of the path, the gates passed and a class.
type Slot = ([i32; 2], u16, u32, u32, ClassKey);

struct Search<'a, H> {
    curves: &'a CurvePlanner<'a>,
    heuristic: H,
    /// The class to keep to, and what it is to have come all the way in it.
    class: Option<(&'a ClassCover, Progress)>,
    cell: f64,
    headings: f64,
    patience: usize,
    states: Vec<State>,
    closed: FxHashSet<Slot>,
    queue: Queue,
    /// Only a curve that costs less is of use.
    bound: f64,
    /// The best state so far to connect to the goal from, and how.
    finish: Option<(u32, Connection)>,
    /// The state that has come furthest.
    front: Option<State>,
    /// The poses that have been settled since then.
    idle: usize,
}

impl CurvePlanner<'_> {
    /// Searches along a disc's `line`, and in its class unless it `may_change_sides`.
    pub fn search_along(
        &self,
        line: &[Vec2],
        may_change_sides: bool,
    ) -> Result<Curve, Option<Blockage>> {
        let path = PathHeuristic::new(self, line);
        let (tracker, ends) = (self.scene.region.tracker(), self.ends.map(|end| end.location));
        let class = tracker.mesh.path_along(ends, line).filter(|_| !may_change_sides);
        let cover = class.map(|class| ClassCover::new(tracker, ends, &class));
        let mut search = Search::new(self, &path, 1.0, f64::INFINITY);
        search.class = cover.as_ref().zip(path.whole);
        search.patience = if may_change_sides { 10 * PATIENCE } else { PATIENCE };
        search.run().ok_or_else(|| {
            let place = search.front.filter(|_| !self.scene.deadline.passed())?.place;
            Some(self.blockage_on(path.stretch(place, self.body.size() + self.body.reach)))
        })
    }

    /// Searches through every class for a curve that costs less than `bound`. With no bound, it
    /// tries finer cells before it gives up. It makes straight for the goal, so it suits no gates.
    pub fn search_anywhere(&self, bound: f64) -> Result<Curve, Option<Blockage>> {
        let mut blockage = None;
        for fineness in [1.0, 0.4].into_iter().take(if bound.is_finite() { 1 } else { 2 }) {
            let mut search = Search::new(self, ObstacleHeuristic::new(self), fineness, bound);
            search.patience = if bound.is_finite() { PATIENCE_FOR_BETTER } else { usize::MAX };
            if let Some(curve) = search.run() {
                return Ok(curve);
            }
            // A search that has long been stuck shows the place, even if it had no time to finish.
            let is_stuck = search.idle > PATIENCE_FOR_BETTER || !self.scene.deadline.passed();
            let ahead = search.front.filter(|_| is_stuck).map(|front| {
                search.heuristic.way_from(front.pose.point, self.body.size() + self.body.reach)
            });
            blockage = ahead.map(|ahead| self.blockage_on(&ahead)).or(blockage);
        }
        Err(blockage)
    }
}

impl<'a, H: Heuristic> Search<'a, H> {
    fn new(curves: &'a CurvePlanner<'a>, heuristic: H, fineness: f64, bound: f64) -> Self {
        let cell = fineness * (CELL * curves.body.size()).clamp(CELLS[0], CELLS[1]);
        // The tightest move must lead to another heading.
        let headings = (TAU * curves.body.turning_radius / (1.5 * cell) / 4.0).ceil() * 4.0;
        Self {
            curves,
            heuristic,
            class: None,
            cell,
            headings: headings.max(LEAST_HEADINGS),
            patience: usize::MAX,
            states: Vec::new(),
            closed: FxHashSet::default(),
            queue: Queue::default(),
            bound,
            finish: None,
            front: None,
            idle: 0,
        }
    }

    fn run(&mut self) -> Option<Curve> {
        self.begin();
        let (moves, lag) =
            (self.moves(), (LAG * self.curves.body.size() / path_heuristic::SPACING) as usize);
        let mut popped = 0;
        let first_bound = self.bound;
        while let Some(current) = self.queue.pop_within(self.limit(first_bound)) {
            popped += 1;
            if self.curves.scene.deadline.passed_at(popped) || self.states.len() > SEARCH_STATES {
                break;
            }
            let state = self.states[current as usize];
            let lags = self.front.is_some_and(|front| state.place + lag < front.place);
            if lags || !self.settle(current) {
                continue;
            }
            self.idle = if self.advance_front(state) { 0 } else { self.idle + 1 };
            if self.idle > self.patience {
                break;
            }
            self.try_to_finish(current);
            for &step in &moves {
                self.try_move(current, step);
            }
        }
        self.curve()
    }

    /// Returns whether `state` is further on than any before it.
    fn advance_front(&mut self, state: State) -> bool {
        let rank = |state: State| (state.place, -state.estimate);
        let is_ahead = self.front.is_none_or(|front| rank(front) < rank(state));
        if is_ahead {
            self.front = Some(state);
        }
        is_ahead
    }

    /// The rank in the queue past which nothing can improve on what is known.
    fn limit(&self, first_bound: f64) -> f64 {
        if self.finish.is_some() { self.bound } else { HASTE * first_bound }
    }

    fn begin(&mut self) {
        let start = self.curves.ends[0];
        let count = if start.is_free { self.headings as u32 } else { 1 };
        for index in 0..count {
            let pose =
                Pose { yaw: start.pose.yaw + TAU * f64::from(index) / self.headings, ..start.pose };
            if self.curves.body.fits(self.curves.scene.grid, pose, PAD) {
                self.push(pose, self.curves.first_progress(), 0.0, None);
            }
        }
    }

    fn moves(&self) -> Vec<Move> {
        let (body, length) = (self.curves.body, 1.5 * self.cell);
        let tightest = length / body.turning_radius.max(0.4 * body.size());
        let mut moves = [0.0, 0.4, -0.4, 1.0, -1.0]
            .map(|share| Move { length, turn: share * tightest })
            .to_vec();
        if body.turning_radius < 0.4 * body.size() {
            let turn = TAU / self.headings;
            let length = body.turning_radius * turn;
            moves.extend([Move { length, turn }, Move { length, turn: -turn }]);
        }
        moves
    }

    fn slot(&self, pose: Pose, place: usize, progress: Progress) -> Slot {
        let cell = [pose.point.x, pose.point.y].map(|metres| (metres / self.cell) as i32);
        let turns = (pose.yaw - self.curves.ends[0].pose.yaw) / TAU * self.headings;
        let heading = (turns + 0.5).floor().rem_euclid(self.headings) as u16;
        // Only where a route comes back to a place does its class tell states apart.
        let is_layered = |(cover, _): &(&ClassCover, Progress)| {
            cover.keys(progress.at.location.triangle).len() > 1
        };
        let key = self.class.filter(is_layered).map(|_| progress.at.key).unwrap_or_default();
        (cell, heading, (place / 32) as u32, progress.gates as u32, key)
    }

    /// Checks the move to a state, and closes its slot. If the move turns out dearer than was
    /// thought, the state goes back into the queue instead.
    fn settle(&mut self, current: u32) -> bool {
        let state = self.states[current as usize];
        let slot = self.slot(state.pose, state.place, state.progress);
        if self.closed.contains(&slot) {
            return false;
        }
        if let Some((parent, step)) = state.parent.filter(|_| !state.is_checked) {
            let Some(extra) = self.curves.crowding(self.states[parent as usize].pose, step) else {
                return false;
            };
            if extra > 0.0 {
                self.states[current as usize] =
                    State { cost: state.cost + extra, is_checked: true, ..state };
                self.queue.push(state.cost + extra + HASTE * state.estimate, current);
                return false;
            }
        }
        self.closed.insert(slot)
    }

    fn try_move(&mut self, current: u32, step: Move) -> Option<()> {
        let from = self.states[current as usize];
        let (progress, straying) = self.curves.advance(from.progress, from.pose, step)?;
        let keys = self.class.map(|(cover, _)| cover.keys(progress.at.location.triangle));
        keys.is_none_or(|keys| keys.contains(&progress.at.key)).then_some(())?;
        let cost = from.cost + straying + self.curves.plain_cost(from.pose, step);
        self.push(from.pose.after(step), progress, cost, Some((current, step)))
    }

    fn push(
        &mut self,
        pose: Pose,
        progress: Progress,
        cost: f64,
        parent: Option<(u32, Move)>,
    ) -> Option<()> {
        let before = parent.map_or(0, |(parent, _)| self.states[parent as usize].place);
        let aim = self.heuristic.aim(pose.point, before, progress.gates)?;
        (!self.closed.contains(&self.slot(pose, aim.place, progress))).then_some(())?;
        let estimate = self.estimate(pose, &aim);
        (cost + estimate < self.bound).then_some(())?;
        self.queue.push(cost + HASTE * estimate, self.states.len() as u32);
        self.states.push(State {
            pose,
            progress,
            place: aim.place,
            cost,
            estimate,
            parent,
            is_checked: false,
        });
        Some(())
    }

    /// The way by the aim, and turning towards it. Near the goal, turning to its yaw may take more.
    fn estimate(&self, pose: Pose, aim: &Aim) -> f64 {
        let (body, goal) = (self.curves.body, self.curves.ends[1]);
        let gap = (aim.point - pose.point).norm();
        let angle = wrapped(bearing(pose.point, aim.point) - pose.yaw).abs();
        let turning =
            body.turning_radius * (angle - angle.sin()) + BENDING * body.size() * angle / 2.0;
        let by_the_aim = aim.to_go + gap + turning * (gap / self.cell / 2.0).min(1.0);
        if goal.is_free || aim.to_go > 2.0 * APPROACH * body.size() {
            return by_the_aim;
        }
        let direct = pose.connect(goal.pose, body.turning_radius).unwrap_or_default();
        by_the_aim.max(direct.iter().map(|&step| self.curves.least_cost(step)).sum())
    }

    fn try_to_finish(&mut self, current: u32) -> Option<()> {
        let (curves, state) = (self.curves, self.states[current as usize]);
        let (goal, reach) = (curves.ends[1], APPROACH * curves.body.size());
        ((goal.pose.point - state.pose.point).norm() <= reach).then_some(())?;
        let here = Station { pose: state.pose, is_free: false, progress: state.progress };
        let there = Station { pose: goal.pose, is_free: goal.is_free, progress: state.progress };
        let is_whole = |own: Progress| {
            own.gates == curves.gates().len()
                && self.class.is_none_or(|(_, whole)| curves.agrees(own, whole))
        };
        for way in curves.ways(here, there) {
            let least: f64 = way.moves.iter().map(|&step| curves.least_cost(step)).sum();
            // A way that is far shorter than the estimate leaves out a part of the path.
            if state.cost + least < self.bound
                && state.estimate < 4.0 * least + reach
                && let Some((cost, _)) =
                    curves.try_way(state.progress, way, self.bound - state.cost, is_whole)
            {
                self.bound = state.cost + cost;
                self.finish = Some((current, way));
            }
        }
        Some(())
    }

    /// The moves that were found, straightened by linking their poses.
    fn curve(&self) -> Option<Curve> {
        let (last, way) = self.finish?;
        let before = |state: &State| state.parent.map(|(parent, _)| self.states[parent as usize]);
        let mut states: Vec<State> =
            std::iter::successors(Some(self.states[last as usize]), before).collect();
        states.reverse();
        let found = states.iter().filter_map(|state| state.parent).map(|(_, step)| step);
        let moves = found.chain(way.steps().map(|(_, step)| step)).collect();
        let rough = Curve { start: states[0].pose, moves, cost: self.bound };
        Some(self.curves.polished(rough))
    }
}
