//! A* over a grid's own cells, taken in square blocks. It needs no mesh, and reads only the cells that it
//! comes to. A block has a node for each connected part of its free cells, so no gap is missed.

mod cost_to_go;
mod nodes;

use std::collections::VecDeque;

use super::Effort;
use super::costs::{BETWEEN, HASTE, NEIGHBOURS};
use super::queue::Buckets;
use crate::map::Ground;
use crate::map::grid::Patch;
use crate::support::geometry::Vec2;
use crate::support::limits::SEARCH_STATES;
pub use cost_to_go::CostToGo;
use nodes::Nodes;

/// The numbers of a neighbour that is not side by side, and of a nearer one that it lies beside.
#[rustfmt::skip]
const BY: [(usize, usize); 16] = [
    (1, 0), (1, 2), (3, 2), (3, 4), (5, 4), (5, 6), (7, 6), (7, 0),
    (8, 1), (9, 1), (10, 3), (11, 3), (12, 5), (13, 5), (14, 7), (15, 7),
];

/// What makes a search end sooner.
#[derive(Clone, Copy)]
pub struct Bound<'a> {
    /// Only a line that weighs less is of interest.
    pub weight: f64,
    /// What an earlier search learned, if nothing has become cheaper since.
    pub known: Option<&'a CostToGo>,
}

impl Bound<'_> {
    pub const NONE: Self = Self { weight: f64::INFINITY, known: None };
}

struct CellSearch<'a> {
    ground: Ground<'a>,
    nodes: Nodes<'a>,
    goal: Vec2,
    bound: f64,
    /// The least that is left from each block, where that is known.
    left: Vec<f32>,
    /// Those of the links between whole blocks.
    lengths: [f32; 16],
    queue: Buckets,
}

/// The line of about the least weighted length between two free points, if there is one within the `bound`,
/// and what the search has learned. There is neither if time runs out.
pub fn cheapest(
    ground: Ground,
    ends: [Vec2; 2],
    Bound { weight: bound, known }: Bound,
    effort: &mut Effort,
) -> Option<(Option<Vec<Vec2>>, CostToGo)> {
    let mut nodes = Nodes::new(ground);
    let [start, goal] = [nodes.holding(ends[0])?, nodes.holding(ends[1])?];
    let lengths = NEIGHBOURS.map(|[x, y]| (nodes.width() * f64::from(x * x + y * y).sqrt()) as f32);
    let queue = Buckets::new(HASTE * nodes.width() / 16.0);
    let left = known.map(|own| own.by_block(ends[1])).unwrap_or_default();
    let mut search = CellSearch { ground, nodes, goal: ends[1], bound, left, lengths, queue };
    search.reach(start, 0, 0.0);
    while let Some(current) = search.queue.pop() {
        let cost = search.nodes.bounds[current as usize];
        if current == goal {
            return Some((
                Some(search.line(ends, goal)?),
                CostToGo::new(&search.nodes, ends[1], cost),
            ));
        }
        if cost.is_sign_positive() {
            search.nodes.bounds[current as usize] = -cost;
            effort.visited += 1;
            (!ground.deadline.passed_at(effort.visited) && effort.visited < SEARCH_STATES)
                .then_some(())?;
            search.expand(current, cost);
        }
    }
    Some((None, CostToGo::new(&search.nodes, ends[1], bound as f32)))
}

impl CellSearch<'_> {
    #[inline(always)]
    fn expand(&mut self, current: u32, cost: f32) {
        let own = self.nodes.all[current as usize];
        let numbers = self.nodes.around(own.block);
        let all = &self.nodes.all;
        let rates = numbers.map(|number| all[number as usize].rate);
        let is_whole = |index: usize| all[numbers[index] as usize].is_whole;
        let whole = (0..16).fold(0_u32, |bits, index| bits | u32::from(is_whole(index)) << index);
        if !own.is_whole || whole != 0xffff {
            return self.expand_near_walls(current, cost, numbers);
        }
        for (index, [a, b]) in BETWEEN.into_iter().enumerate() {
            let middle = if a == b { own.rate + rates[index] } else { rates[a] + rates[b] };
            let cost = cost + self.lengths[index] * (own.rate + middle + rates[index]) / 4.0;
            if cost < self.nodes.bounds[numbers[index] as usize] {
                self.reach(numbers[index], current, cost);
            }
        }
    }

    /// Nodes side by side are linked if their cells touch, and others if a node between them is linked and touches.
    fn expand_near_walls(&mut self, current: u32, cost: f32, numbers: [u32; 16]) {
        let mut linked = [nodes::BLOCKED; 16];
        for side in [0, 2, 4, 6] {
            for to in self.nodes.of_block(numbers[side]) {
                if self.nodes.touch([current, to], NEIGHBOURS[side]) {
                    linked[side] = to;
                    self.try_link(current, cost, to);
                }
            }
        }
        for (index, by) in BY {
            let offset = [0, 1].map(|axis| NEIGHBOURS[index][axis] - NEIGHBOURS[by][axis]);
            if linked[index] == nodes::BLOCKED
                && self.nodes.touch([linked[by], numbers[index]], offset)
            {
                linked[index] = numbers[index];
                self.try_link(current, cost, numbers[index]);
            }
        }
    }

    #[inline(always)]
    fn try_link(&mut self, from: u32, cost: f32, to: u32) {
        let ([a, b], bound) =
            ([from, to].map(|own| &self.nodes.all[own as usize]), self.nodes.bounds[to as usize]);
        if cost >= bound {
            return;
        }
        let middle = self.nodes.rates.at((a.point + b.point) / 2.0) as f32;
        let cost =
            cost + (b.point - a.point).norm() as f32 * (a.rate + 2.0 * middle + b.rate) / 4.0;
        if cost < bound {
            self.reach(to, from, cost);
        }
    }

    #[inline(always)]
    fn reach(&mut self, to: u32, from: u32, cost: f32) {
        let node = &mut self.nodes.all[to as usize];
        // What only rounding gains is not worth another turn in the queue.
        (node.parent, self.nodes.bounds[to as usize]) = (from, cost * (1.0 - 1e-5));
        let straight = (self.goal - node.point).norm();
        let left =
            self.left.get(node.block as usize).map_or(straight, |&own| straight.max(own.into()));
        if f64::from(cost) + left < self.bound {
            self.queue.push(f64::from(cost) + HASTE * straight, to);
        }
    }

    fn line(&self, [start, goal]: [Vec2; 2], last: u32) -> Option<Vec<Vec2>> {
        let parent = |&own: &u32| Some(self.nodes.all[own as usize].parent).filter(|&own| own > 0);
        let back = std::iter::successors(Some(last), parent);
        let mut points: Vec<Vec2> = back.map(|own| self.nodes.all[own as usize].point).collect();
        points.reverse();
        // The ends take the places of their own blocks' nodes.
        let inner = points.get(1..points.len() - 1).unwrap_or_default();
        let mut line = vec![start];
        for &point in inner.iter().chain([&goal]) {
            let from = line[line.len() - 1];
            match self.ground.grid.segment_is_clear(from, point, 0.0, self.ground.blocking) {
                true => line.push(point),
                false => line.extend(self.cell_by_cell([from, point])?),
            }
        }
        Some(line)
    }

    /// The way between two points of blocks that are near each other, but for the first.
    fn cell_by_cell(&self, ends: [Vec2; 2]) -> Option<Vec<Vec2>> {
        let Ground { grid, blocking, .. } = self.ground;
        let [from, to] = ends.map(|end| Patch::at(grid, end));
        let [first, last] = [&from, &to].map(|own| [own.columns.start, own.rows.start]);
        let Patch { columns, rows } = from.with(Some(to)).grown(2 * nodes::MOST_CELLS, grid);
        let number = |[x, y]: [usize; 2]| (y - rows.start) * columns.len() + x - columns.start;
        let (mut onward, mut open) =
            (vec![None; columns.len() * rows.len()], VecDeque::from([last]));
        while let Some(cell @ [x, y]) = open.pop_front().filter(|&cell| cell != first) {
            for next @ [x, y] in
                [[x + 1, y], [x.wrapping_sub(1), y], [x, y + 1], [x, y.wrapping_sub(1)]]
            {
                let is_free =
                    columns.contains(&x) && rows.contains(&y) && !blocking.blocks(grid.row(y)[x]);
                if is_free && next != last && onward[number(next)].is_none() {
                    onward[number(next)] = Some(cell);
                    open.push_back(next);
                }
            }
        }
        (first == last || onward[number(first)].is_some()).then_some(())?;
        let way = std::iter::successors(Some(first), |&cell| onward[number(cell)]);
        let middle =
            |cell: [usize; 2]| Vec2::from(cell.map(|at| (at as f64 + 0.5) * grid.resolution()));
        Some(way.map(middle).chain([ends[1]]).collect())
    }
}
