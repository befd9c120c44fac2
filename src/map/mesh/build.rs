//! Links a list of triangles into a [`Mesh`], checking that they form a disc with holes.

use rustc_hash::FxHashMap;

use super::{Edge, EdgeId, FaceId, Mesh, VertexId};
use crate::support::error::{Error, Result};
use crate::support::geometry::{Vec2, turn};
use crate::support::rows::Rows;

const UNSET: FaceId = FaceId(u32::MAX);
const NO_EDGE: EdgeId = EdgeId(u32::MAX);

fn invalid<T>(cause: impl Into<String>) -> Result<T> {
    Err(Error::InvalidMesh(cause.into()))
}

/// A triangle's sides, anticlockwise.
#[derive(Default)]
pub struct Sides {
    pub tails: [u32; 3],
    /// For each a number that only its reverse shares.
    pub names: [u32; 3],
}

impl Mesh {
    /// Triangles may have either orientation. Points that none of them uses stay unconnected.
    pub fn new(points: Vec<Vec2>, triangles: &[[usize; 3]]) -> Result<Self> {
        let mut names = FxHashMap::default();
        let mut all = Vec::with_capacity(triangles.len());
        for (index, &[a, b, c]) in triangles.iter().enumerate() {
            if a.max(b).max(c) >= points.len() {
                return invalid(format!("triangle {index} names a point that does not exist"));
            }
            let area = turn(points[a], points[b], points[c]);
            if !area.is_normal() {
                return invalid(format!("triangle {index} has no finite area"));
            }
            let [a, b, c] = if area > 0.0 { [a, b, c] } else { [a, c, b] }.map(|v| v as u32);
            let name = |(tail, head): (u32, u32)| {
                let unused = names.len() as u32;
                *names.entry((tail.min(head), tail.max(head))).or_insert(unused)
            };
            all.push(Sides { tails: [a, b, c], names: [(a, b), (b, c), (c, a)].map(name) });
        }
        Self::from_sides(points, &all, names.len())
    }

    /// The sides' names are less than `names`.
    pub fn from_sides(points: Vec<Vec2>, triangles: &[Sides], names: usize) -> Result<Self> {
        let mut mesh = Self {
            edges: Vec::with_capacity(2 * (points.len() + triangles.len())),
            points,
            lengths: Vec::new(),
            face_edges: Vec::with_capacity(triangles.len()),
            triangle_count: triangles.len(),
            fans: Rows::new(),
        };
        mesh.link_triangles(triangles, names)?;
        mesh.link_boundaries()?;
        mesh.order_fans()?;
        let length = |edge| (mesh.point(mesh.head(edge)) - mesh.point(mesh.tail(edge))).norm();
        mesh.lengths = (0..mesh.edges.len() as u32).step_by(2).map(EdgeId).map(length).collect();
        Ok(mesh)
    }

    fn link_triangles(&mut self, triangles: &[Sides], names: usize) -> Result<()> {
        // Of each pair, the edge that was met first.
        let mut known = vec![NO_EDGE; names];
        for (index, Sides { tails, names }) in triangles.iter().enumerate() {
            let mut sides = [NO_EDGE; 3];
            for (side, next) in [(0, 1), (1, 2), (2, 0)] {
                let first = &mut known[names[side] as usize];
                if *first == NO_EDGE {
                    *first = EdgeId(self.edges.len() as u32);
                    let edge = |head| Edge { head: VertexId(head), left: UNSET, ..Edge::default() };
                    self.edges.extend([edge(tails[next]), edge(tails[side])]);
                }
                let is_same_way = self.head(*first).0 == tails[next];
                sides[side] = if is_same_way { *first } else { first.reversed() };
            }
            for (side, next) in [(0, 1), (1, 2), (2, 0)] {
                let edge = &mut self.edges[sides[side].index()];
                if edge.left != UNSET {
                    return invalid(format!("triangle {index} overlaps triangle {}", edge.left.0));
                }
                (edge.left, edge.next) = (FaceId(index as u32), sides[next]);
            }
            self.face_edges.push(sides[0]);
        }
        Ok(())
    }

    /// Makes a face of every hole, and of the outside.
    fn link_boundaries(&mut self) -> Result<()> {
        let all = (0..self.edges.len() as u32).map(EdgeId);
        let boundary: Vec<EdgeId> = all.filter(|&edge| self.left(edge) == UNSET).collect();
        let mut leaving = vec![None; self.points.len()];
        for &edge in &boundary {
            if leaving[self.tail(edge).index()].replace(edge).is_some() {
                return invalid(format!(
                    "the boundary touches itself at point {}",
                    self.tail(edge).0
                ));
            }
        }
        let (mut holes, mut outsides) = (Vec::new(), Vec::new());
        for first in boundary {
            let (mut ring, mut area, mut at) = (Vec::new(), 0.0, self.tail(first));
            while let Some(edge) = leaving[at.index()].take() {
                let [tail, head] = self.ends(edge);
                area += turn(self.point(self.tail(first)), tail, head);
                ring.push(edge);
                at = self.head(edge);
            }
            if !ring.is_empty() {
                if area > 0.0 { &mut holes } else { &mut outsides }.push(ring);
            }
        }
        if outsides.len() != 1 {
            return invalid(format!("it must be one connected piece, not {}", outsides.len()));
        }
        for ring in holes.into_iter().chain(outsides) {
            let face = FaceId(self.face_edges.len() as u32);
            for (&edge, &next) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let edge = &mut self.edges[edge.index()];
                (edge.left, edge.next) = (face, next);
            }
            self.face_edges.push(ring[0]);
        }
        Ok(())
    }

    fn order_fans(&mut self) -> Result<()> {
        // A fan on the boundary begins with its wall, and any other with its first edge.
        let mut firsts = vec![None; self.points.len()];
        for edge in (0..self.edges.len() as u32).rev().map(EdgeId) {
            firsts[self.tail(edge).index()] = Some(edge);
        }
        for wall in self.rims().map(EdgeId::reversed) {
            firsts[self.tail(wall).index()] = Some(wall);
        }
        let used = firsts.iter().flatten().count();
        self.fans.items.reserve_exact(self.edges.len());
        for first in firsts {
            let mut slot = 0;
            let mut current = first;
            while let Some(edge) = current {
                self.fans.items.push(edge);
                self.edges[edge.index()].slot = slot;
                slot += 1;
                let following = self.next(self.next(edge)).reversed();
                current = Some(following)
                    .filter(|&e| self.is_triangle(self.left(edge)) && Some(e) != first);
            }
            self.fans.end_row();
        }
        let is_planar = used + self.face_edges.len() == self.edges.len() / 2 + 2;
        if self.fans.items.len() != self.edges.len() || !is_planar {
            return invalid("its triangles fold over one another");
        }
        Ok(())
    }
}
