//! What a search over cells has learned of the way to its goal, as in Adaptive A*.
//!
//! From a node that it settled, that way costs at least what the whole does, less the way to the node. This
//! holds from any start, and for as long as things only appear.

use super::nodes::{BLOCKED, Nodes};
use crate::support::geometry::Vec2;

pub struct CostToGo {
    goal: Vec2,
    /// Blocks of one node, each with the least that is left from it.
    settled: Vec<(u32, f32)>,
}

impl CostToGo {
    /// From the `nodes` of a search that found no way to `goal` for less than `whole`.
    pub(super) fn new(nodes: &Nodes, goal: Vec2, whole: f32) -> Self {
        let mut settled = Vec::new();
        let pairs = nodes.all.windows(2).zip(&nodes.bounds[1..]).skip(BLOCKED as usize);
        for (pair, bound) in pairs {
            let is_alone = !pair[0].has_sibling && !pair[1].has_sibling;
            settled.extend(
                (is_alone && bound.is_sign_negative()).then_some((pair[1].block, whole + bound)),
            );
        }
        Self { goal, settled }
    }

    /// The least that is left to `goal` from each block, as far as any is known.
    pub(super) fn by_block(&self, goal: Vec2) -> Vec<f32> {
        let known = if goal == self.goal { &self.settled[..] } else { &[] };
        let mut least = vec![0.0; known.iter().map(|own| own.0 as usize + 1).max().unwrap_or(0)];
        known.iter().for_each(|&(block, left)| least[block as usize] = left);
        least
    }
}
