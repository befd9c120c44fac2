//! The paper's BLK baseline (Bhattacharya, Likhachev and Kumar): A* over (node, class).
//!
//! It meets the classes at the goal in the order of their shortest paths. P1 is solved on meeting
//! the reference's class. P2 is solved once the lengths pass the least cost met so far.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::queue::Queue;
use super::{Effort, Node, Roadmap};
use crate::map::homology::winding::ClassKey;
use crate::support::clock::Deadline;

#[derive(Clone, Copy)]
struct State {
    node: Node,
    parent: u32,
    key: ClassKey,
    length: f64,
    is_settled: bool,
}

/// The shortest path of one class.
pub struct Arrival<'a> {
    pub key: ClassKey,
    pub length: f64,
    states: &'a [State],
    index: u32,
}

impl Arrival<'_> {
    pub fn nodes(&self) -> Vec<Node> {
        let parent = |&index: &u32| (index != 0).then(|| self.states[index as usize].parent);
        let indices = std::iter::successors(Some(self.index), parent);
        let mut nodes: Vec<Node> = indices.map(|index| self.states[index as usize].node).collect();
        nodes.reverse();
        nodes
    }
}

pub struct Exact<'a> {
    pub start: Node,
    pub goal: Node,
    /// Longer paths are of no interest.
    pub bound: f64,
    pub most_states: usize,
    pub deadline: Deadline<'a>,
}

impl Exact<'_> {
    /// Shows each class to `meet`, which answers with a new bound. `to_go` is the length of the
    /// shortest path to the goal in any class. Returns whether every class in bounds was met.
    pub fn run(
        mut self,
        roadmap: &impl Roadmap,
        to_go: impl Fn(Node) -> f64,
        effort: &mut Effort,
        mut meet: impl FnMut(&Arrival) -> f64,
    ) -> bool {
        let first = State {
            node: self.start,
            parent: 0,
            key: ClassKey::default(),
            length: 0.0,
            is_settled: false,
        };
        let (mut states, mut known, mut queue) =
            (vec![first], FxHashMap::default(), Queue::default());
        known.insert((first.node, first.key), 0);
        queue.push(0.0, 0);

        while let Some(index) = queue.pop_within(self.bound) {
            let from = states[index as usize];
            if from.is_settled {
                continue;
            }
            states[index as usize].is_settled = true;
            effort.visited += 1;
            let is_goal = from.node == self.goal;
            if is_goal {
                self.bound =
                    meet(&Arrival { key: from.key, length: from.length, states: &states, index });
            }
            if self.deadline.passed_at(effort.visited) || (is_goal && self.deadline.passed()) {
                effort.cut_short = true;
                return false;
            }
            if states.len() >= self.most_states {
                return false;
            }
            roadmap.for_each_link(from.node, |link| {
                let (length, key) = (from.length + link.length, from.key + link.key);
                let least = length + to_go(link.to);
                if least > self.bound || least.is_infinite() {
                    return;
                }
                let state = State { node: link.to, parent: index, key, length, is_settled: false };
                match known.entry((link.to, key)) {
                    Entry::Vacant(entry) => {
                        queue.push(least, *entry.insert(states.len() as u32));
                        states.push(state);
                    }
                    Entry::Occupied(entry) => {
                        let old = &mut states[*entry.get() as usize];
                        if length < old.length && !old.is_settled {
                            *old = state;
                            queue.push(least, *entry.get());
                        }
                    }
                }
            });
        }
        true
    }
}
