//! The weighted distance to the goal from anywhere, as the heuristic of a search through every class.
//!
//! It is an A* over blocks, from the goal towards the start, which goes on whenever it is asked
//! about a block that it has not yet settled.

use super::heuristic::{Aim, Heuristic};
use crate::map::Scene;
use crate::map::space::BLOCK;
use crate::search::queue::Queue;
use crate::support::geometry::Vec2;

/// The robot heads for the block this many steps nearer the goal.
const AHEAD: usize = 3;

/// The most aims in a row that are followed to see what lies ahead.
const MOST_AIMS: usize = 100;

const BESIDE: [[i32; 2]; 8] =
    [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, 1], [-1, -1], [1, -1]];
const NONE: u32 = u32::MAX;

struct BlockNode {
    block: [i32; 2],
    point: Vec2,
    to_go: f64,
    next: u32,
    is_settled: bool,
}

pub struct ObstacleHeuristic<'a> {
    scene: &'a Scene<'a>,
    start: Vec2,
    /// For each block: 0 until it is looked at, and then `NONE` or its node. The goal's is the first.
    slots: Vec<u32>,
    side: i32,
    size: [i32; 2],
    nodes: Vec<BlockNode>,
    queue: Queue,
}

impl<'a> ObstacleHeuristic<'a> {
    /// For the way from `start` to `point`.
    pub fn new(scene: &'a Scene<'a>, [start, point]: [Vec2; 2]) -> Self {
        let space = &scene.map.space;
        let side = space.nodes_in(BLOCK);
        let size = space.block_at(scene.grid.extent(), side).map(|last| last + 1);
        let goal = BlockNode {
            block: space.block_at(point, side),
            point,
            to_go: 0.0,
            next: 0,
            is_settled: false,
        };
        let mut queue = Queue::default();
        queue.push(0.0, 0);
        let slots = vec![0; size[0] as usize * size[1] as usize];
        Self { scene, start, slots, side, size, nodes: vec![goal], queue }
    }

    /// The first `metres` or so of the way from `point` to the goal.
    pub fn way_from(&mut self, point: Vec2, metres: f64) -> Vec<Vec2> {
        let next = |&point: &Vec2| Some(self.aim(point, 0, 0)?.point).filter(|&next| next != point);
        let mut way: Vec<Vec2> = std::iter::successors(Some(point), next).take(MOST_AIMS).collect();
        way.truncate(1 + way.iter().take_while(|other| (*other - point).norm() <= metres).count());
        way
    }

    fn node(&mut self, block @ [x, y]: [i32; 2]) -> Option<usize> {
        ((0..self.size[0]).contains(&x) && (0..self.size[1]).contains(&y)).then_some(())?;
        let slot = &mut self.slots[y as usize * self.size[0] as usize + x as usize];
        if *slot == 0 {
            *slot = NONE;
            let point =
                self.scene.map.space.node_of_block(block, self.side, self.scene.region.id)?;
            *slot = self.nodes.len() as u32;
            self.nodes.push(BlockNode {
                block,
                point,
                to_go: f64::INFINITY,
                next: 0,
                is_settled: false,
            });
        }
        (*slot != NONE).then_some(*slot as usize)
    }

    /// Goes on until `wanted` is settled, if it can be.
    fn settle(&mut self, wanted: usize) -> Option<()> {
        while !self.nodes[wanted].is_settled {
            let current = self.queue.pop()? as usize;
            if std::mem::replace(&mut self.nodes[current].is_settled, true) {
                continue;
            }
            if self.scene.deadline.passed_at(current) {
                return None;
            }
            let BlockNode { block: [x, y], point, to_go, .. } = self.nodes[current];
            for [dx, dy] in BESIDE.into_iter().chain((current == 0).then_some([0, 0])) {
                let Some(other) = self.node([x + dx, y + dy]) else { continue };
                let there = self.nodes[other].point;
                let rate = self.scene.rates().at(point.lerp(&there, 0.5));
                let to_go = to_go + rate * (there - point).norm();
                if to_go < self.nodes[other].to_go && self.scene.map.sees(point, there) {
                    self.nodes[other].to_go = to_go;
                    self.nodes[other].next = current as u32;
                    let to_start = (there - self.start).norm();
                    self.queue.push(to_go + to_start, other as u32);
                }
            }
        }
        Some(())
    }
}

impl Heuristic for ObstacleHeuristic<'_> {
    fn aim(&mut self, point: Vec2, place: usize, _: usize) -> Option<Aim> {
        let [x, y] = self.scene.map.space.block_at(point, self.side);
        let own = [[0, 0]].into_iter().chain(BESIDE).find_map(|[dx, dy]| {
            let node = self.node([x + dx, y + dy])?;
            self.settle(node).map(|()| node)
        })?;
        let target = (0..AHEAD).fold(own, |node, _| self.nodes[node].next as usize);
        let (own, target) = (&self.nodes[own], &self.nodes[target]);
        let to_go = own.to_go - (target.point - own.point).norm();
        Some(Aim { point: target.point, to_go: to_go.max(0.0), place })
    }
}
