//! Winding numbers of edge paths round the holes.
//!
//! A spanning tree of the faces, rooted at the outside, joins every hole to it by a cut. A loop
//! winds round a hole as often as it crosses that hole's cut. Holes are ranked in the tree's
//! depth-first order, so the cuts through any one edge are those of a range of ranks.

use std::num::Wrapping;

use crate::map::mesh::{EdgeId, FaceId, Mesh};

/// A sum of random numbers, one for each hole, weighted by the winding numbers. Homologous paths
/// have equal keys, so searches use it to tell classes apart in constant time.
pub type ClassKey = Wrapping<u64>;

pub struct Winding {
    /// For each directed edge, crossing it adds 1 to the ranks from its first number up, and
    /// takes 1 from the ranks from its second up.
    cuts: Vec<[u32; 2]>,
    keys: Vec<ClassKey>,
    ranks: Vec<u32>,
}

impl Winding {
    pub fn new(mesh: &Mesh) -> Self {
        let (holes, outside) = (mesh.hole_count(), mesh.outside());
        let is_hole = |face: FaceId| u32::from(!mesh.is_triangle(face));

        // Each tree edge has the child on its left. Parents come before their children.
        let mut tree: Vec<EdgeId> = Vec::with_capacity(outside.index());
        let mut seen = vec![false; outside.index() + 1];
        seen[outside.index()] = true;
        let (mut parent, mut done) = (Some(outside), 0);
        while let Some(face) = parent {
            let is_new =
                |edge: &EdgeId| !std::mem::replace(&mut seen[mesh.left(*edge).index()], true);
            tree.extend(mesh.rim(face).map(EdgeId::reversed).filter(is_new));
            parent = tree.get(done).map(|&edge| mesh.left(edge));
            done += 1;
        }

        let mut below = vec![0; seen.len()];
        for &edge in tree.iter().rev() {
            below[mesh.left(edge).index()] += is_hole(mesh.left(edge));
            below[mesh.right(edge).index()] += below[mesh.left(edge).index()];
        }
        let (mut cuts, mut ranks) = (vec![[0, 0]; 2 * mesh.edges().len()], vec![0; holes]);
        let mut next_rank = vec![0; seen.len()];
        for edge in tree {
            let (child, parent) = (mesh.left(edge), mesh.right(edge).index());
            let (first, end) = (next_rank[parent], next_rank[parent] + below[child.index()]);
            (cuts[edge.index()], cuts[edge.reversed().index()]) = ([first, end], [end, first]);
            (next_rank[parent], next_rank[child.index()]) = (end, first + is_hole(child));
            if !mesh.is_triangle(child) {
                ranks[child.index() - mesh.triangle_count()] = first;
            }
        }

        let mut random = fastrand::Rng::with_seed(1);
        let sums: Vec<ClassKey> = (0..=holes).map(|_| Wrapping(random.u64(..))).collect();
        let keys = cuts.iter().map(|&[from, to]| sums[to as usize] - sums[from as usize]).collect();
        Self { cuts, keys, ranks }
    }

    pub fn edge_key(&self, edge: EdgeId) -> ClassKey {
        self.keys[edge.index()]
    }

    pub fn key(&self, path: &[EdgeId]) -> ClassKey {
        path.iter().map(|&edge| self.edge_key(edge)).sum()
    }

    /// How often `path`, followed by `reference` backwards, winds anticlockwise round each hole.
    pub fn between(&self, path: &[EdgeId], reference: &[EdgeId]) -> Vec<i32> {
        let mut by_rank = vec![0; self.ranks.len() + 1];
        for edge in path.iter().copied().chain(reference.iter().map(|edge| edge.reversed())) {
            let [from, to] = self.cuts[edge.index()];
            by_rank[from as usize] += 1;
            by_rank[to as usize] -= 1;
        }
        for rank in 1..by_rank.len() {
            by_rank[rank] += by_rank[rank - 1];
        }
        self.ranks.iter().map(|&rank| by_rank[rank as usize]).collect()
    }
}
