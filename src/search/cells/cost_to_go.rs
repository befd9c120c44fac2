//! What a search over cells has learned of the way to its goal, as in Adaptive A*.
//!
//! From a node that it settled, that way costs at least what the whole does, less the way to the node. This
//! holds from any start, and for as long as things only appear.

use super::nodes::{BLOCKED, Nodes};
use crate::support::geometry::Vec2;

pub struct CostToGo {
    pub(super) goal: Vec2,
    /// For each block, its place in `least`.
    slots: Vec<u32>,
    least: Vec<f32>,
}

impl CostToGo {
    /// From the `nodes` of a search that found no way to `goal` for less than `whole`.
    pub(super) fn new(nodes: Nodes, goal: Vec2, whole: f32) -> Self {
        let Nodes { slots, all, bounds: mut least, .. } = nodes;
        for (own, node) in least.iter_mut().zip(all) {
            *own = if own.is_sign_negative() && !node.has_sibling { whole + *own } else { 0.0 };
        }
        least[..=BLOCKED as usize].fill(0.0);
        Self { goal, slots, least }
    }

    /// The least that is left from a `block` of a grid with the same layout.
    pub(super) fn at(&self, block: u32) -> f64 {
        self.slots.get(block as usize).map_or(0.0, |&slot| self.least[slot as usize].into())
    }
}
