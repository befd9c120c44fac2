//! A* on a roadmap, as a tree of shortest paths that can be grown further and reused.

use super::queue::Queue;
use super::{Effort, Node, Roadmap};
use crate::map::homology::winding::ClassKey;
use crate::support::clock::Deadline;

#[derive(Clone, Copy)]
pub struct Branch {
    /// Infinite until the node is reached.
    pub length: f64,
    pub key: ClassKey,
    parent: Node,
    is_settled: bool,
}

const UNREACHED: Branch =
    Branch { length: f64::INFINITY, key: std::num::Wrapping(0), parent: 0, is_settled: false };

pub struct Tree {
    branches: Vec<Branch>,
    /// The root first.
    reached: Vec<Node>,
    queue: Queue,
}

/// How far to grow a tree.
pub struct Until<'a> {
    /// Stop once this node's path is known.
    pub target: Option<Node>,
    /// Leave out for good the nodes whose length plus estimate is over this.
    pub bound: f64,
    pub deadline: Deadline<'a>,
}

impl Tree {
    pub fn new(nodes: usize) -> Self {
        Self { branches: vec![UNREACHED; nodes], reached: Vec::new(), queue: Queue::default() }
    }

    /// Starts afresh, in time proportional to the old tree's size.
    pub fn plant(&mut self, root: Node) {
        for node in self.reached.drain(..) {
            self.branches[node as usize] = UNREACHED;
        }
        self.branches[root as usize].length = 0.0;
        self.reached.push(root);
        self.queue.clear();
        self.queue.push(0.0, root);
    }

    /// `estimate` must be a consistent lower bound on the length still to go.
    pub fn grow(
        &mut self,
        roadmap: &impl Roadmap,
        estimate: impl Fn(Node) -> f64,
        until: Until,
        effort: &mut Effort,
    ) {
        while let Some(node) = self.queue.pop_within(until.bound) {
            let from = self.branches[node as usize];
            if from.is_settled {
                continue;
            }
            self.branches[node as usize].is_settled = true;
            roadmap.for_each_link(node, |link| {
                let (to, length) =
                    (&mut self.branches[link.to as usize], from.length + link.length);
                if length < to.length && !to.is_settled {
                    let least = length + estimate(link.to);
                    if least <= until.bound && least.is_finite() {
                        if to.length.is_infinite() {
                            self.reached.push(link.to);
                        }
                        *to = Branch {
                            length,
                            key: from.key + link.key,
                            parent: node,
                            is_settled: false,
                        };
                        self.queue.push(least, link.to);
                    }
                }
            });
            effort.visited += 1;
            if Some(node) == until.target {
                return;
            }
            if until.deadline.passed_at(effort.visited) {
                effort.cut_short = true;
                return;
            }
        }
    }

    pub fn branch(&self, node: Node) -> &Branch {
        &self.branches[node as usize]
    }

    /// The nodes from the root to `node`, if it was reached.
    pub fn path_to(&self, node: Node) -> Option<Vec<Node>> {
        self.branch(node).length.is_finite().then(|| {
            let parent = |&node: &Node| (node != self.reached[0]).then(|| self.branch(node).parent);
            let mut nodes: Vec<Node> = std::iter::successors(Some(node), parent).collect();
            nodes.reverse();
            nodes
        })
    }
}
