//! Links a list of triangles into a [`Mesh`], checking that they form a disc with holes.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Edge, EdgeId, FaceId, Mesh, VertexId};
use crate::error::{Error, Result};
use crate::geometry::{Vec2, turn};
use crate::rows::Rows;

const UNSET: FaceId = FaceId(u32::MAX);

fn invalid<T>(cause: impl Into<String>) -> Result<T> {
    Err(Error::InvalidMesh(cause.into()))
}

impl Mesh {
    /// Triangles may have either orientation. Points that none of them uses stay unconnected.
    pub fn new(points: Vec<Vec2>, triangles: &[[usize; 3]]) -> Result<Self> {
        let mut mesh = Self {
            edges: Vec::with_capacity(2 * (points.len() + triangles.len())),
            points,
            lengths: Vec::new(),
            face_edges: Vec::with_capacity(triangles.len()),
            triangle_count: triangles.len(),
            fans: Rows::new(),
        };
        mesh.link_triangles(triangles)?;
        mesh.link_boundaries()?;
        mesh.order_fans()?;
        mesh.lengths = mesh.edges.chunks(2).map(|pair| mesh.span(pair)).collect();
        Ok(mesh)
    }

    fn span(&self, pair: &[Edge]) -> f64 {
        (self.point(pair[0].head) - self.point(pair[1].head)).norm()
    }

    fn link_triangles(&mut self, triangles: &[[usize; 3]]) -> Result<()> {
        let mut known =
            FxHashMap::with_capacity_and_hasher(self.edges.capacity() / 2, FxBuildHasher);
        for (index, &[a, b, c]) in triangles.iter().enumerate() {
            if a.max(b).max(c) >= self.points.len() {
                return invalid(format!("triangle {index} names a point that does not exist"));
            }
            let area = turn(self.points[a], self.points[b], self.points[c]);
            if !area.is_normal() {
                return invalid(format!("triangle {index} has no finite area"));
            }
            let [a, b, c] = if area > 0.0 { [a, b, c] } else { [a, c, b] }.map(|v| v as u32);
            let sides = [(a, b), (b, c), (c, a)].map(|(tail, head)| {
                let (low, high) = (tail.min(head), tail.max(head));
                let rising = *known.entry((low, high)).or_insert_with(|| {
                    let edge = |head| Edge { head: VertexId(head), left: UNSET, ..Edge::default() };
                    self.edges.extend([edge(high), edge(low)]);
                    EdgeId(self.edges.len() as u32 - 2)
                });
                if tail < head { rising } else { rising.reversed() }
            });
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
        let mut firsts = vec![None; self.points.len()];
        for edge in (0..self.edges.len() as u32).map(EdgeId) {
            let first = &mut firsts[self.tail(edge).index()];
            if first.is_none() || self.is_wall(edge) {
                *first = Some(edge);
            }
        }
        let used = firsts.iter().flatten().count();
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
