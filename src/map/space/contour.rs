//! Marching squares: the exact level curve of clearance round a region, from any place on it.

use super::FreeSpace;
use super::lattice::{LatticeNode, NodeRun};
use crate::support::geometry::{QUANTUM, Vec2, quantize};

/// Crossings and their guards stay this far off the nodes, so that no two contours touch.
const HAIR: f64 = 3.0 * QUANTUM;

/// A free node, and the step from it to a blocked one. A contour passes between the two.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct BoundaryEdge {
    pub node: LatticeNode,
    outwards: [i8; 2],
}

impl BoundaryEdge {
    pub fn right_of(node: LatticeNode) -> Self {
        Self { node, outwards: [1, 0] }
    }
}

/// Where a contour passes a boundary edge.
#[derive(Clone, Copy)]
pub struct Crossing {
    pub edge: BoundaryEdge,
    pub point: Vec2,
    /// A point towards the free node, which simplification must leave in the free space.
    pub guard: Vec2,
}

/// Goes round a contour without end, with the free space on its left.
#[derive(Clone, Copy)]
pub struct Contour<'a> {
    space: &'a FreeSpace,
    /// The furthest that a guard lies from its crossing.
    give: f64,
    edge: BoundaryEdge,
    /// The one that holds the edge's node.
    span: &'a NodeRun,
}

impl<'a> Contour<'a> {
    pub fn from(edge: BoundaryEdge, space: &'a FreeSpace, give: f64) -> Self {
        let span = space.lattice.span_at(edge.node).expect("a boundary edge's node is free");
        Self { space, give, edge, span }
    }

    pub fn crossing(&self) -> Crossing {
        let FreeSpace { lattice, runs, radius, offset, .. } = self.space;
        let BoundaryEdge { node, outwards: [right, up] } = self.edge;
        let (node, direction) = (lattice.point(node), Vec2::new(right.into(), up.into()));
        let distance = match up {
            0 => f64::from(self.span.overhang[usize::from(right > 0)]),
            _ => runs.travel(node, up.into(), radius + offset, lattice.step),
        };
        let distance = distance.clamp(HAIR, lattice.step - HAIR);
        let at = |distance| quantize(node + direction * distance);
        Crossing {
            edge: self.edge,
            point: at(distance),
            guard: at((distance - self.give).max(HAIR)),
        }
    }

    /// Moves on to the next boundary edge. Nodes that touch only diagonally are not connected.
    pub fn advance(&mut self) {
        let BoundaryEdge { node, outwards } = self.edge;
        let ahead = [-outwards[1], outwards[0]];
        let Some((next, span)) = self.neighbour(node, self.span, ahead) else {
            self.edge.outwards = ahead;
            return;
        };
        (self.edge, self.span) = match self.neighbour(next, span, outwards) {
            None => (BoundaryEdge { node: next, outwards }, span),
            Some((node, span)) => (BoundaryEdge { node, outwards: ahead.map(|step| -step) }, span),
        };
    }

    /// The node one step from `node` of `span`, and its own span, if it is free.
    fn neighbour(
        &self,
        node: LatticeNode,
        span: &'a NodeRun,
        step: [i8; 2],
    ) -> Option<(LatticeNode, &'a NodeRun)> {
        let next = [node[0] + i32::from(step[0]), node[1] + i32::from(step[1])];
        match step[1] {
            0 => (span.first..=span.last).contains(&next[0]).then_some((next, span)),
            _ => self.space.lattice.span_at(next).map(|span| (next, span)),
        }
    }
}
