//! A* over the free space in blocks of 0.2 m or more, which sees costs that the mesh cannot.
//!
//! Each block's node is linked to sixteen neighbours. A link is checked by walking the mesh, which also
//! gives its class. Where no class is wanted, one through wholly free blocks needs no check.

use super::cover::ClassCover;
use super::field::CostField;
use super::tiles::{CostBlock, NONE, Tiles};
use crate::map::homology::tracking::Tracked;
use crate::map::homology::winding::ClassKey;
use crate::map::mesh::Location;
use crate::map::space::{BLOCK, Coverage};
use crate::reference::corridor::Pass;
use crate::search::Effort;
use crate::search::queue::Buckets;
use crate::support::geometry::Vec2;
use crate::support::limits::SEARCH_STATES;

/// The eight that touch come first. Paths along them all are at most 2.8% longer than straight lines.
#[rustfmt::skip]
pub const NEIGHBOURS: [[i32; 2]; 16] = [
    [1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1],
    [2, 1], [1, 2], [-1, 2], [-2, 1], [-2, -1], [-1, -2], [1, -2], [2, -1],
];

/// For each, the two that its link passes between, or else itself.
#[rustfmt::skip]
pub const BETWEEN: [[usize; 2]; 16] = [
    [0, 0], [1, 1], [2, 2], [3, 3], [4, 4], [5, 5], [6, 6], [7, 7],
    [0, 1], [1, 2], [2, 3], [3, 4], [4, 5], [5, 6], [6, 7], [7, 0],
];

/// The way still to go counts this many times its straight line. With less, the search would fan out
/// over open floor, among paths that differ only by those directions.
pub const HASTE: f64 = 1.03;

/// An end is joined to the blocks up to this many away.
const END_REACH: i32 = 2;

/// Where no corridor has to be kept to, blocks are twice as wide, and at least this many cells.
const LEAST_CELLS: f64 = 3.0;

/// The cheapest way so far to a block, in one layer of the cover and one pass of the corridor.
#[derive(Clone, Copy)]
struct BlockState {
    key: ClassKey,
    /// How far along the reference it can have come, in a corridor.
    pass: Pass,
    cost: f32,
    block: u32,
    parent: u32,
    /// Another state of the same block.
    sibling: u32,
    is_settled: bool,
}

pub struct BlockSearch<'a> {
    costs: &'a CostField<'a>,
    cover: Option<&'a ClassCover>,
    goal: Vec2,
    goal_place: [i32; 2],
    /// What a metre of the straight line to it is taken to cost.
    haste: f64,
    pub tiles: Tiles<'a>,
    /// Those of the links between whole blocks.
    lengths: [f32; 16],
    states: Vec<BlockState>,
    queue: Buckets,
}

/// The ends are blocks of their own.
pub const START: usize = 1;
pub const GOAL: usize = 2;

/// The line of least weighted length between `ends`, within the class of `cover` if there is one.
/// `None` if time runs out, or if the only way is by a gap too narrow for the blocks.
pub fn cheapest(
    costs: &CostField,
    ends: [Location; 2],
    cover: Option<&ClassCover>,
    effort: &mut Effort,
) -> Option<Vec<Vec2>> {
    let mut search = BlockSearch::new(costs, ends, cover, HASTE)?;
    loop {
        match search.settle(effort)? {
            (state, GOAL) => {
                let way = search.blocks_to(state).into_iter();
                return Some(way.map(|block| search.tiles.blocks[block].point).collect());
            }
            (state, _) => search.spread(state),
        }
    }
}

impl<'a> BlockSearch<'a> {
    pub fn new(
        costs: &'a CostField<'a>,
        ends: [Location; 2],
        cover: Option<&'a ClassCover>,
        haste: f64,
    ) -> Option<Self> {
        let (pass, width) = match &costs.inner {
            Some(inner) => (inner.first_pass(ends[0].point)?, BLOCK),
            None => {
                (Pass::default(), (2.0 * BLOCK).max(LEAST_CELLS * costs.scene.grid.resolution()))
            }
        };
        let mut tiles = Tiles::new(costs, width);
        tiles.blocks.extend(ends.map(|Location { point, triangle }| {
            let mut block = CostBlock::at(point, costs.rates.at(point));
            block.triangle = Some(triangle);
            block
        }));
        let (key, block) = (ClassKey::default(), START as u32);
        let first = BlockState {
            key,
            pass,
            cost: 0.0,
            block,
            parent: NONE,
            sibling: NONE,
            is_settled: false,
        };
        let mut queue = Buckets::new(haste * width / 16.0);
        queue.push(haste * (ends[1].point - ends[0].point).norm(), 0);
        let lengths =
            NEIGHBOURS.map(|[x, y]| (tiles.width() * f64::from(x * x + y * y).sqrt()) as f32);
        let (goal, states) = (ends[1].point, vec![first]);
        let goal_place = tiles.place_of(goal);
        Some(Self { costs, cover, goal, goal_place, haste, tiles, lengths, states, queue })
    }

    /// The next state and its block, unless there is none or it is too late.
    #[inline(always)]
    pub fn settle(&mut self, effort: &mut Effort) -> Option<(u32, usize)> {
        let (current, number) = loop {
            let current = self.queue.pop()?;
            let state = &mut self.states[current as usize];
            if !std::mem::replace(&mut state.is_settled, true) {
                break (current, state.block as usize);
            }
        };
        effort.visited += 1;
        if self.costs.scene.deadline.passed_at(effort.visited) || self.states.len() > SEARCH_STATES
        {
            effort.cut_short = true;
            return None;
        }
        let block = &mut self.tiles.blocks[number];
        if !block.is_layered && self.costs.inner.is_none() {
            block.bound = 0.0;
        }
        Some((current, number))
    }

    /// Links the start, or a block of the tiles, to its neighbours.
    #[inline(always)]
    pub fn spread(&mut self, current: u32) {
        match self.states[current as usize].block as usize {
            START => self.step_off(current, END_REACH),
            number => {
                let place = self.tiles.place_of(self.tiles.blocks[number].point);
                self.expand(current, place);
                self.finish(current, place);
            }
        }
    }

    /// Links a state whose block is a point of its own to the tiles' blocks up to `reach` away.
    pub fn step_off(&mut self, current: u32, reach: i32) {
        let point = self.tiles.blocks[self.states[current as usize].block as usize].point;
        let ([x, y], near) = (self.tiles.place_of(point), |at: i32| at - reach..=at + reach);
        for place in near(y).flat_map(|y| near(x).map(move |x| [x, y])) {
            let to = self.tiles.number(place);
            self.try_link(current, to, place);
        }
        self.finish(current, [x, y]);
    }

    #[inline(always)]
    fn finish(&mut self, current: u32, [x, y]: [i32; 2]) {
        if (x - self.goal_place[0]).abs().max((y - self.goal_place[1]).abs()) <= END_REACH {
            self.try_link(current, GOAL, self.goal_place);
        }
    }

    /// Links a state to a block that is a point of its own, at some `cost`. It is checked unless it `is_clear`.
    pub fn link_at(&mut self, from: u32, to: usize, cost: f64, is_clear: bool) {
        let cost = self.states[from as usize].cost + cost as f32;
        if cost < self.tiles.blocks[to].bound {
            self.follow_link(from, to, cost, is_clear);
        }
    }

    #[inline(always)]
    fn expand(&mut self, current: u32, [x, y]: [i32; 2]) {
        let numbers = self.tiles.around([x, y], NEIGHBOURS);
        let source = self.states[current as usize];
        let own = self.tiles.blocks[source.block as usize];
        let (mut rates, mut bounds, mut whole) = ([0.0; 16], [0.0; 16], 0_u32);
        for (index, &number) in numbers.iter().enumerate() {
            let block = &self.tiles.blocks[number];
            (rates[index], bounds[index]) = (block.rate, block.bound);
            whole |= u32::from(block.coverage == Coverage::Whole) << index;
        }
        // Between whole blocks, all sixteen links are priced at once. Most lose to a known way.
        let plain = if own.coverage == Coverage::Whole && whole & 0xff == 0xff { whole } else { 0 };
        let (mut costs, mut open) = ([0.0; 16], 0_u32);
        for (index, [a, b]) in BETWEEN.into_iter().enumerate() {
            let middle = if a == b { own.rate + rates[index] } else { rates[a] + rates[b] };
            costs[index] =
                source.cost + self.lengths[index] * (own.rate + middle + rates[index]) / 4.0;
            let least = if plain >> index & 1 == 1 { costs[index] } else { source.cost };
            open |= u32::from(least < bounds[index]) << index;
        }
        while open != 0 {
            let index = open.trailing_zeros() as usize;
            let (to, [dx, dy]) = (numbers[index], NEIGHBOURS[index]);
            open &= open - 1;
            match plain >> index & 1 {
                1 => self.follow_link(current, to, costs[index], self.cover.is_none()),
                _ => self.try_link(current, to, [x + dx, y + dy]),
            };
        }
    }

    fn try_link(&mut self, from: u32, to: usize, place: [i32; 2]) -> Option<()> {
        let CostBlock { point, rate, bound, .. } = *self.tiles.with_node(to, place);
        let source = &self.states[from as usize];
        let own = &self.tiles.blocks[source.block as usize];
        let middle = self.costs.rates.at((own.point + point) / 2.0) as f32;
        let length = (point - own.point).norm() as f32;
        let cost = source.cost + length * (own.rate + 2.0 * middle + rate) / 4.0;
        (cost < bound).then(|| self.follow_link(from, to, cost, false))?
    }

    #[inline(always)]
    fn follow_link(&mut self, from: u32, to: usize, cost: f32, is_clear: bool) -> Option<()> {
        let CostBlock { point, first_state, is_layered, .. } = self.tiles.blocks[to];
        let source = &self.states[from as usize];
        let mut state =
            BlockState { cost, block: to as u32, parent: from, is_settled: false, ..*source };
        if let Some(inner) = &self.costs.inner {
            let is_beaten =
                |known: &BlockState| !is_layered && (known.is_settled || known.cost <= cost);
            let known = self.states.get(first_state as usize).filter(|known| is_beaten(known));
            let reached = source.pass.to;
            known
                .is_none_or(|own| !(own.pass.from..=own.pass.to).contains(&reached))
                .then_some(())?;
            state.pass = inner.passes(source.pass, point).last()?;
            (to != GOAL || state.pass.to == inner.end()).then_some(())?;
            known.is_none_or(|own| own.pass.to != state.pass.to).then_some(())?;
        }
        if !is_clear {
            state.key = self.walk(from, to)?;
        }
        self.record(state, to)
    }

    /// The key with which the state `from` comes to the block `to`, if it may.
    fn walk(&mut self, from: u32, to: usize) -> Option<ClassKey> {
        let source =
            Tracked { location: self.location(from)?, key: self.states[from as usize].key };
        let (block, tracker) = (&mut self.tiles.blocks[to], self.costs.tracker);
        let (triangle, key) = match block.triangle {
            Some(triangle) => {
                (triangle, tracker.key_at(source, Location { point: block.point, triangle })?)
            }
            None => {
                tracker.advance(source, block.point).map(|at| (at.location.triangle, at.key))?
            }
        };
        block.triangle = Some(triangle);
        let Some(cover) = self.cover else { return Some(key) };
        let keys: &[ClassKey] = if to == GOAL { &[cover.goal_key] } else { cover.keys(triangle) };
        block.is_layered = keys.len() > 1;
        keys.contains(&key).then_some(key)
    }

    /// Where a state is on the mesh. The links that led to it unchecked are walked now.
    fn location(&mut self, state: u32) -> Option<Location> {
        let (mut unknown, mut state) = (Vec::new(), self.states[state as usize]);
        let mut at = loop {
            let CostBlock { point, triangle, .. } = self.tiles.blocks[state.block as usize];
            if let Some(triangle) = triangle {
                break Location { point, triangle };
            }
            unknown.push(state.block as usize);
            state = self.states[state.parent as usize];
        };
        for number in unknown.into_iter().rev() {
            let block = &mut self.tiles.blocks[number];
            at = self.costs.tracker.mesh.walk_by(at, block.point, |_| ())?;
            block.triangle = Some(at.triangle);
        }
        Some(at)
    }

    /// Keeps `state` of the block `to`, unless one like it is as cheap.
    #[inline(always)]
    fn record(&mut self, mut state: BlockState, to: usize) -> Option<()> {
        let block = &mut self.tiles.blocks[to];
        let listed = |place: u32| (place != NONE).then_some(place as usize);
        let mut places = std::iter::successors(listed(block.first_state), |&place| {
            listed(self.states[place].sibling)
        });
        let is_alike = |known: &BlockState| {
            known.pass.to == state.pass.to && (!block.is_layered || known.key == state.key)
        };
        let place = match places.find(|&place| is_alike(&self.states[place])) {
            Some(place) => {
                let known = &mut self.states[place];
                (!known.is_settled && state.cost < known.cost).then_some(())?;
                *known = BlockState { sibling: known.sibling, ..state };
                place
            }
            None => {
                state.sibling = std::mem::replace(&mut block.first_state, self.states.len() as u32);
                self.states.push(state);
                self.states.len() - 1
            }
        };
        if !block.is_layered && self.costs.inner.is_none() {
            // What only rounding gains is not worth another turn in the queue.
            block.bound = state.cost * (1.0 - 1e-5);
        }
        let estimate = self.haste * (self.goal - block.point).norm();
        self.queue.push(f64::from(state.cost) + estimate, place as u32);
        Some(())
    }

    /// The numbers of the blocks from the start to the state `last`.
    pub fn blocks_to(&self, last: u32) -> Vec<usize> {
        let back = std::iter::successors(self.states.get(last as usize), |state| {
            self.states.get(state.parent as usize)
        });
        let mut way: Vec<usize> = back.map(|state| state.block as usize).collect();
        way.reverse();
        way
    }
}
