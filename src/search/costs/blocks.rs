//! A* over the free space in blocks of about 0.2 m, which sees costs that the mesh cannot.
//!
//! Each block has one node, near the middle of its free part, linked to sixteen neighbours. A link
//! is checked by walking the mesh, which also gives its class.

use super::cover::ClassCover;
use super::field::CostField;
use crate::map::homology::tracking::Tracked;
use crate::map::homology::winding::ClassKey;
use crate::map::mesh::Location;
use crate::reference::corridor::Pass;
use crate::search::Effort;
use crate::search::queue::Queue;
use crate::support::geometry::Vec2;
use crate::support::limits::SEARCH_STATES;

/// With their opposites and turned a quarter, the sixteen. Paths along them are at most 2.8% longer
/// than straight lines.
const QUADRANT: [[i32; 2]; 4] = [[1, 0], [2, 1], [1, 1], [1, 2]];

/// The way still to go counts this many times its straight line. With less, the search would fan out
/// over open floor, among paths that differ only by those directions.
const HASTE: f64 = 1.03;

/// An end is joined to the blocks up to this many away.
const END_REACH: i32 = 2;

const NONE: u32 = u32::MAX;

struct Node {
    block: [i32; 2],
    point: Vec2,
    rate: f64,
    /// Known once a link has reached it.
    location: Option<Location>,
    /// Whether the cover lets it be reached with more than one key.
    is_layered: bool,
    first_state: u32,
}

/// The cheapest way so far to a node, in one layer of the cover and one pass of the corridor.
#[derive(Clone, Copy)]
struct State {
    at: Tracked,
    /// How far along the reference it can have come, in a corridor.
    pass: Pass,
    cost: f64,
    node: u32,
    parent: u32,
    /// Another state of the same node.
    sibling: u32,
    is_settled: bool,
}

struct Search<'a> {
    costs: &'a CostField<'a>,
    cover: Option<&'a ClassCover>,
    goal: Location,
    /// For each block: 0 until it is looked at, and then one more than its node. `NONE` if it has no
    /// node, or nothing more can be gained there.
    slots: Vec<u32>,
    size: [i32; 2],
    nodes: Vec<Node>,
    states: Vec<State>,
    queue: Queue,
}

/// The line of least weighted length between `ends`, within the class of `cover` if there is one.
/// `None` if time runs out, or if the only way is by a gap too narrow for the blocks.
pub fn cheapest(
    costs: &CostField,
    ends: [Location; 2],
    cover: Option<&ClassCover>,
    effort: &mut Effort,
) -> Option<Vec<Vec2>> {
    let mut search = Search::new(costs, ends, cover)?;
    let (start_block, goal_block) = (search.nodes[START].block, search.nodes[GOAL].block);
    while let Some(current) = search.queue.pop() {
        let state = &mut search.states[current as usize];
        if std::mem::replace(&mut state.is_settled, true) {
            continue;
        }
        let node = state.node as usize;
        if node == GOAL {
            return Some(search.line_to(current));
        }
        effort.visited += 1;
        if costs.scene.deadline.passed_at(effort.visited) || search.states.len() > SEARCH_STATES {
            effort.cut_short = true;
            return None;
        }

        let [x, y] = search.nodes[node].block;
        if node != START && !search.nodes[node].is_layered && costs.inner.is_none() {
            let slot = search.slot([x, y]);
            search.slots[slot] = NONE;
        }
        if node == START {
            let near = |centre: i32| centre - END_REACH..=centre + END_REACH;
            for y in near(start_block[1]) {
                near(start_block[0]).for_each(|x| search.try_block(current, [x, y]));
            }
        } else {
            for [dx, dy] in QUADRANT {
                for block in
                    [[x + dx, y + dy], [x - dy, y + dx], [x - dx, y - dy], [x + dy, y - dx]]
                {
                    search.try_block(current, block);
                }
            }
        }
        if (x - goal_block[0]).abs().max((y - goal_block[1]).abs()) <= END_REACH {
            search.try_link(current, GOAL);
        }
    }
    None
}

/// The ends are the first two nodes.
const START: usize = 0;
const GOAL: usize = 1;

impl<'a> Search<'a> {
    fn new(
        costs: &'a CostField<'a>,
        ends: [Location; 2],
        cover: Option<&'a ClassCover>,
    ) -> Option<Self> {
        let space = &costs.scene.map.space;
        let size = space.block_at(costs.scene.grid.extent()).map(|last| last + 1);
        let end = |location: Location| Node {
            block: space.block_at(location.point),
            point: location.point,
            rate: costs.rates.at(location.point),
            location: Some(location),
            is_layered: false,
            first_state: NONE,
        };
        let at = Tracked::start(ends[0]);
        let pass = match &costs.inner {
            Some(inner) => inner.first_pass(at.point())?,
            None => Pass::default(),
        };
        let first = State {
            at,
            pass,
            cost: 0.0,
            node: START as u32,
            parent: NONE,
            sibling: NONE,
            is_settled: false,
        };
        let mut queue = Queue::default();
        queue.push(0.0, 0);
        Some(Self {
            costs,
            cover,
            goal: ends[1],
            slots: vec![0; size[0] as usize * size[1] as usize],
            size,
            nodes: ends.map(end).into(),
            states: vec![first],
            queue,
        })
    }

    fn slot(&self, [x, y]: [i32; 2]) -> usize {
        y as usize * self.size[0] as usize + x as usize
    }

    #[inline(always)]
    fn try_block(&mut self, from: u32, block @ [x, y]: [i32; 2]) {
        if !(0..self.size[0]).contains(&x) || !(0..self.size[1]).contains(&y) {
            return;
        }
        let slot = self.slot(block);
        if self.slots[slot] == 0 {
            self.slots[slot] = self.add_node(block).map_or(NONE, |node| node + 1);
        }
        if self.slots[slot] != NONE {
            self.try_link(from, self.slots[slot] as usize - 1);
        }
    }

    fn add_node(&mut self, block: [i32; 2]) -> Option<u32> {
        let point = self.costs.scene.map.space.node_of_block(block, self.costs.scene.region.id)?;
        let rate = self.costs.rates.at(point);
        self.nodes.push(Node {
            block,
            point,
            rate,
            location: None,
            is_layered: false,
            first_state: NONE,
        });
        Some(self.nodes.len() as u32 - 1)
    }

    #[inline(always)]
    fn try_link(&mut self, from: u32, to: usize) {
        let (source, node) = (&self.states[from as usize], &self.nodes[to]);
        // Most links lose to a known way, and are dropped before the dearer checks.
        let known = self.states.get(node.first_state as usize).filter(|_| !node.is_layered);
        let Some(pass) = self.pass_on(source.pass, to) else { return };
        let middle = self.costs.rates.at(source.at.point().lerp(&node.point, 0.5));
        let rate = (self.nodes[source.node as usize].rate + 2.0 * middle + node.rate) / 4.0;
        let cost = source.cost + rate * (node.point - source.at.point()).norm();
        if known.is_none_or(|known| cost < known.cost || known.pass.to != pass.to) {
            self.walk_link(from, to, pass, cost);
        }
    }

    /// The furthest pass of the corridor that a step to `node` leads to.
    #[inline(always)]
    fn pass_on(&self, before: Pass, node: usize) -> Option<Pass> {
        let Some(inner) = &self.costs.inner else { return Some(before) };
        inner
            .passes(before, self.nodes[node].point)
            .last()
            .filter(|pass| node != GOAL || pass.to == inner.end())
    }

    fn walk_link(&mut self, from: u32, to: usize, pass: Pass, cost: f64) -> Option<()> {
        let (source, node) = (self.states[from as usize].at, &mut self.nodes[to]);
        let tracker = self.costs.tracker;
        let at = match node.location {
            Some(location) => Tracked { location, key: tracker.key_at(source, location)? },
            None => tracker.advance(source, node.point)?,
        };
        node.location = Some(at.location);
        if let Some(cover) = self.cover {
            let keys: &[ClassKey] = match to {
                GOAL => &[cover.goal_key],
                _ => cover.keys(at.location.triangle),
            };
            node.is_layered = keys.len() > 1;
            keys.contains(&at.key).then_some(())?;
        }

        let mut state = State {
            at,
            pass,
            cost,
            node: to as u32,
            parent: from,
            sibling: node.first_state,
            is_settled: false,
        };
        let is_layered = node.is_layered;
        let is_alike =
            |known: &State| known.pass.to == pass.to && (!is_layered || known.at.key == at.key);
        let place = self.states_of(to).find(|&place| is_alike(&self.states[place]));
        match place {
            Some(place) if self.states[place].is_settled || self.states[place].cost <= cost => {
                return None;
            }
            Some(place) => {
                state.sibling = self.states[place].sibling;
                self.states[place] = state;
            }
            None => {
                self.nodes[to].first_state = self.states.len() as u32;
                self.states.push(state);
            }
        }
        let place = place.unwrap_or(self.states.len() - 1);
        self.queue.push(cost + HASTE * (self.goal.point - at.point()).norm(), place as u32);
        Some(())
    }

    fn states_of(&self, node: usize) -> impl Iterator<Item = usize> {
        let listed = |place: u32| (place != NONE).then_some(place as usize);
        std::iter::successors(listed(self.nodes[node].first_state), move |&place| {
            listed(self.states[place].sibling)
        })
    }

    fn line_to(&self, last: u32) -> Vec<Vec2> {
        let back = std::iter::successors(self.states.get(last as usize), |state| {
            self.states.get(state.parent as usize)
        });
        let mut line: Vec<Vec2> = back.map(|state| state.at.point()).collect();
        line.reverse();
        line
    }
}
