//! Hybrid A*: short moves from pose to pose, keeping one for each cell, heading and gear.
//!
//! The gates that it has passed are part of a state, so no way to the goal leaves one out.
//!
//! A move is checked against the map only when its pose comes first in the queue, which most never do.

use std::f64::consts::{PI, TAU};

use rustc_hash::{FxHashMap, FxHashSet};

use super::curves::{BENDING, CurvePlanner, Headway, PAD};
use super::gears::{GearRun, LEAST_RUN};
use super::heuristic::{Aim, Heuristic};
use super::moves::{Move, Moves, Pose};
use super::path_heuristic;
use crate::map::homology::winding::ClassKey;
use crate::search::costs::ClassCover;
use crate::search::queue::Queue;
use crate::support::geometry::{bearing, wrapped};
use crate::support::limits::SEARCH_STATES;

/// The estimate of what is left counts this many times, which spares most of the search. Linking
/// takes out the bends that it leaves.
const HASTE: f64 = 1.4;

/// A cell is this share of the body's size, within these metres.
const CELL: f64 = 0.2;
const CELLS: [f64; 2] = [0.08, 0.3];

const LEAST_HEADINGS: f64 = 32.0;

/// Within this many times the body's size of the goal, its yaw matters.
pub const APPROACH: f64 = 4.0;

/// A search along a path drops what lags its front by this many times the body's size.
const LAG: f64 = 8.0;

#[derive(Clone, Copy)]
pub struct PoseState {
    pub pose: Pose,
    pub headway: Headway,
    pub place: usize,
    pub cost: f64,
    pub estimate: f64,
    /// The state before, and the move from it, which is checked only when needed.
    pub parent: Option<(u32, Move)>,
    is_checked: bool,
}

/// A cell, a heading, whether it reverses, a stretch of the path, the gates passed and a class.
type Slot = ([i32; 2], u16, bool, u32, u32, ClassKey);

/// A square of the body's size, and the nearest of eight headings.
type Neighbourhood = [i32; 3];

pub struct Hybrid<'a, H> {
    curves: &'a CurvePlanner<'a>,
    pub heuristic: H,
    /// The class to keep to, and what it costs to pass something on another side.
    cover: Option<&'a ClassCover>,
    toll: f64,
    cell: f64,
    headings: f64,
    /// Those forward, and the same backwards.
    moves: Vec<Move>,
    pub states: Vec<PoseState>,
    closed: FxHashSet<Slot>,
    /// The latest settled state in each neighbourhood.
    latest: FxHashMap<Neighbourhood, u32>,
    queue: Queue,
    /// The state that has come furthest.
    pub front: Option<PoseState>,
    /// The poses that have been settled since then.
    pub idle: usize,
}

impl<'a, H: Heuristic> Hybrid<'a, H> {
    pub fn new(
        curves: &'a CurvePlanner<'a>,
        heuristic: H,
        (cover, toll): (Option<&'a ClassCover>, f64),
        fineness: f64,
    ) -> Self {
        let cell = fineness * (CELL * curves.body.size()).clamp(CELLS[0], CELLS[1]);
        // The tightest move must lead to another heading.
        let headings = (TAU * curves.body.turning_radius / (1.5 * cell) / 4.0).ceil() * 4.0;
        let mut this = Self {
            curves,
            heuristic,
            cover,
            toll,
            cell,
            headings: headings.max(LEAST_HEADINGS),
            moves: Vec::new(),
            states: Vec::new(),
            closed: FxHashSet::default(),
            latest: FxHashMap::default(),
            queue: Queue::default(),
            front: None,
            idle: 0,
        };
        this.moves = this.primitives();
        this.begin();
        this
    }

    /// Settles one more state and returns it, unless none is left that could cost less than `bound`.
    /// Once it `has_finish`, it is as hasty in giving up as in searching.
    pub fn expand(&mut self, bound: f64, has_finish: bool) -> Option<u32> {
        let lag = (LAG * self.curves.body.size() / path_heuristic::SPACING) as usize;
        let limit = if has_finish { bound } else { HASTE * bound };
        while self.states.len() <= SEARCH_STATES / 2 {
            let current = self.queue.pop_within(limit)?;
            let state = self.states[current as usize];
            let lags = self.front.is_some_and(|front| state.place + lag < front.place);
            if lags || !self.settle(current) {
                continue;
            }
            self.latest.insert(self.neighbourhood(state.pose), current);
            self.idle = if self.advance_front(state) { 0 } else { self.idle + 1 };
            for index in 0..self.moves.len() {
                self.try_move(current, self.moves[index], bound);
            }
            return Some(current);
        }
        None
    }

    /// A settled state with about `pose`, that has passed at least some `gates`.
    pub fn settled_at(&self, pose: Pose, gates: usize) -> Option<u32> {
        let state = self.latest.get(&self.neighbourhood(pose)).copied();
        state.filter(|&state| self.states[state as usize].headway.gates >= gates)
    }

    /// A state, and those before it back to the first.
    pub fn ancestors(&self, state: u32) -> impl Iterator<Item = PoseState> {
        let before =
            |state: &PoseState| state.parent.map(|(parent, _)| self.states[parent as usize]);
        std::iter::successors(Some(self.states[state as usize]), before)
    }

    /// Returns whether `state` is further on than any before it.
    fn advance_front(&mut self, state: PoseState) -> bool {
        let rank = |state: PoseState| (state.place, -state.estimate);
        let is_ahead = self.front.is_none_or(|front| rank(front) < rank(state));
        if is_ahead {
            self.front = Some(state);
        }
        is_ahead
    }

    fn begin(&mut self) {
        let (CurvePlanner { body, ground, ends: [start, _], .. }, count) =
            (self.curves, self.headings);
        let yaw = |index: u32| start.allowed(start.pose.yaw + TAU * f64::from(index) / count);
        let mut yaws: Vec<f64> = (0..count as u32).map(yaw).collect();
        yaws.dedup();
        for pose in yaws.into_iter().map(|yaw| Pose { yaw, ..start.pose }) {
            if body.fits(ground.grid, pose, PAD) {
                let cost = body.size() * start.miss(pose.yaw);
                self.push(pose, self.curves.first_headway(), cost, None, f64::INFINITY);
            }
        }
    }

    fn primitives(&self) -> Vec<Move> {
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
        let backwards = moves.iter().filter(|step| step.length > 0.0).map(|step| step.part(-1.0));
        [moves.clone(), backwards.collect()].concat()
    }

    fn neighbourhood(&self, Pose { point, yaw }: Pose) -> Neighbourhood {
        let [x, y] = [point.x, point.y].map(|metres| (metres / self.curves.body.size()) as i32);
        [x, y, (yaw / TAU * 8.0 + 0.5).floor().rem_euclid(8.0) as i32]
    }

    fn slot(&self, pose: Pose, place: usize, headway: Headway) -> Slot {
        let cell = [pose.point.x, pose.point.y].map(|metres| (metres / self.cell) as i32);
        let turns = (pose.yaw - self.curves.ends[0].pose.yaw) / TAU * self.headings;
        let heading = (turns + 0.5).floor().rem_euclid(self.headings) as u16;
        // Only where a route comes back to a place does its class tell states apart.
        let is_layered = |cover: &&ClassCover| cover.keys(headway.at.location.triangle).len() > 1;
        let key = self.cover.filter(is_layered).map(|_| headway.at.key).unwrap_or_default();
        (cell, heading, headway.run.metres < 0.0, (place / 32) as u32, headway.gates as u32, key)
    }

    /// Checks the move to a state, and closes its slot. If the move turns out dearer than was
    /// thought, the state goes back into the queue instead.
    fn settle(&mut self, current: u32) -> bool {
        let state = self.states[current as usize];
        let slot = self.slot(state.pose, state.place, state.headway);
        if self.closed.contains(&slot) {
            return false;
        }
        if let Some((parent, step)) = state.parent.filter(|_| !state.is_checked) {
            let Some(extra) = self.curves.crowding(self.states[parent as usize].pose, step) else {
                return false;
            };
            if extra > 0.0 {
                self.states[current as usize] =
                    PoseState { cost: state.cost + extra, is_checked: true, ..state };
                self.queue.push(state.cost + extra + HASTE * state.estimate, current);
                return false;
            }
        }
        self.closed.insert(slot)
    }

    fn try_move(&mut self, current: u32, mut step: Move, bound: f64) -> Option<()> {
        let (curves, from) = (self.curves, self.states[current as usize]);
        let (run, may_reverse) =
            (from.headway.run, curves.gears.may_reverse(curves.body, from.headway.run));
        (step.length >= 0.0 || may_reverse).then_some(())?;
        // The first move in a gear is a whole run, so that every state may shift again.
        if may_reverse && step.length != 0.0 && run.metres * step.length <= 0.0 {
            step = step.part((LEAST_RUN / step.metres()).max(1.0));
        }
        let (mut headway, mut cost) = curves.drive(from.headway, from.pose, step)?;
        let keys = self.cover.map(|cover| cover.keys(headway.at.location.triangle));
        if let Some(keys) = keys.filter(|keys| !keys.contains(&headway.at.key)) {
            headway.at.key = *keys.first().filter(|_| self.toll.is_finite())?;
            cost += self.toll;
        }
        self.push(from.pose.after(step), headway, from.cost + cost, Some((current, step)), bound)
    }

    fn push(
        &mut self,
        pose: Pose,
        headway: Headway,
        cost: f64,
        parent: Option<(u32, Move)>,
        bound: f64,
    ) -> Option<()> {
        let before = parent.map_or(0, |(parent, _)| self.states[parent as usize].place);
        let aim = self.heuristic.aim(pose.point, before, headway.gates)?;
        (!self.closed.contains(&self.slot(pose, aim.place, headway))).then_some(())?;
        let estimate = self.estimate(pose, headway.run, &aim);
        (cost + estimate < bound).then_some(())?;
        self.queue.push(cost + HASTE * estimate, self.states.len() as u32);
        self.states.push(PoseState {
            pose,
            headway,
            place: aim.place,
            cost,
            estimate,
            parent,
            is_checked: false,
        });
        Some(())
    }

    /// The way by the aim, and turning towards it. Near the goal, turning to its yaw may take more.
    fn estimate(&self, pose: Pose, run: GearRun, aim: &Aim) -> f64 {
        let (body, goal) = (self.curves.body, self.curves.ends[1]);
        let gap = (aim.point - pose.point).norm();
        let off = wrapped(bearing(pose.point, aim.point) - pose.yaw).abs();
        let angle = if run.usual > 0.0 { off } else { PI - off };
        let turning = |angle: f64| {
            body.turning_radius * (angle - angle.sin()) + BENDING * body.size() * angle / 2.0
        };
        let mut extra = turning(angle);
        if body.reverses() {
            extra =
                extra.min(turning(PI - angle) + (body.reverse_weight - 1.0) * (aim.to_go + gap));
        }
        let by_the_aim = aim.to_go + gap + extra * (gap / self.cell / 2.0).min(1.0);
        if goal.yaw_tolerance > 0.0 || aim.to_go > 2.0 * APPROACH * body.size() {
            return by_the_aim;
        }
        let least = |moves: Option<Moves>| {
            moves.unwrap_or_default().iter().map(|&step| self.curves.least_cost(step)).sum::<f64>()
        };
        let mut direct = least(pose.connect(goal.pose, body.turning_radius));
        if direct > by_the_aim && body.reverses() {
            // With cusps, a car needs no more room than its turn is long.
            let turn = wrapped(goal.pose.yaw - pose.yaw).abs();
            let weight = if self.curves.gears.taught.is_some() { 1.0 } else { body.reverse_weight };
            let backwards = weight * least(pose.connect_in(-1.0, goal.pose, body.turning_radius));
            direct = direct.min(backwards).min(by_the_aim + body.size() * (1.0 + turn / 2.0));
        }
        by_the_aim.max(direct)
    }
}
