//! Free space → mesh: a triangulated disc with holes, and the geometry done on it.
//!
//! The mesh of a map has all its vertices on the outlines. A path's homotopy class is then one
//! sleeve of triangles, in which the [`funnel`] finds the shortest path exactly.

mod build;
pub mod funnel;
pub mod index;
mod path;
pub mod pockets;
mod triangulate;
mod walk;

use crate::support::geometry::Vec2;
use crate::support::rows::Rows;
pub use path::EdgePath;
pub use triangulate::Triangulation;
pub use walk::{Location, Step, surround};

macro_rules! handles {
    ($($(#[$meta:meta])* $Name:ident;)+) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct $Name(pub u32);

        impl $Name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )+};
}

handles! {
    VertexId;
    /// A directed edge. It and its reverse share one [`EdgeId::pair`].
    EdgeId;
    /// A triangle. The numbers after the triangles stand for the holes, and then the outside.
    FaceId;
}

impl EdgeId {
    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// The number of the undirected edge.
    pub fn pair(self) -> usize {
        self.index() / 2
    }

    /// 1 for the edge that stands for its pair, and -1 for its reverse.
    pub fn sign(self) -> i32 {
        1 - 2 * (self.0 & 1) as i32
    }
}

#[derive(Clone, Copy, Default)]
struct Edge {
    head: VertexId,
    left: FaceId,
    /// The edge that follows it round its left face.
    next: EdgeId,
    /// Its place in its tail's fan.
    slot: u32,
}

pub struct Mesh {
    points: Vec<Vec2>,
    edges: Vec<Edge>,
    lengths: Vec<f64>,
    /// One edge of every triangle, then of every hole, then of the outside.
    face_edges: Vec<EdgeId>,
    triangle_count: usize,
    fans: Rows<EdgeId>,
}

impl Mesh {
    pub fn vertex_count(&self) -> usize {
        self.points.len()
    }

    pub fn triangle_count(&self) -> usize {
        self.triangle_count
    }

    pub fn hole_count(&self) -> usize {
        self.face_edges.len() - self.triangle_count - 1
    }

    /// One edge of each pair.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = EdgeId> + use<> {
        (0..self.lengths.len() as u32).map(|pair| EdgeId(2 * pair))
    }

    pub fn triangles(&self) -> impl ExactSizeIterator<Item = FaceId> + use<> {
        (0..self.triangle_count as u32).map(FaceId)
    }

    pub fn hole(&self, hole: usize) -> FaceId {
        FaceId((self.triangle_count + hole) as u32)
    }

    pub fn outside(&self) -> FaceId {
        self.hole(self.hole_count())
    }

    pub fn is_triangle(&self, face: FaceId) -> bool {
        face.index() < self.triangle_count
    }

    pub fn point(&self, vertex: VertexId) -> Vec2 {
        self.points[vertex.index()]
    }

    pub fn head(&self, edge: EdgeId) -> VertexId {
        self.edges[edge.index()].head
    }

    pub fn tail(&self, edge: EdgeId) -> VertexId {
        self.head(edge.reversed())
    }

    pub fn ends(&self, edge: EdgeId) -> [Vec2; 2] {
        [self.point(self.tail(edge)), self.point(self.head(edge))]
    }

    pub fn length(&self, edge: EdgeId) -> f64 {
        self.lengths[edge.pair()]
    }

    pub fn left(&self, edge: EdgeId) -> FaceId {
        self.edges[edge.index()].left
    }

    pub fn right(&self, edge: EdgeId) -> FaceId {
        self.left(edge.reversed())
    }

    pub fn next(&self, edge: EdgeId) -> EdgeId {
        self.edges[edge.index()].next
    }

    /// Whether a hole or the outside lies to the right of `edge`.
    pub fn is_wall(&self, edge: EdgeId) -> bool {
        !self.is_triangle(self.right(edge))
    }

    /// The edges that leave `vertex`, anticlockwise. On the boundary the first is a wall.
    pub fn fan(&self, vertex: VertexId) -> &[EdgeId] {
        self.fans.row(vertex.index())
    }

    /// A triangle's edges, anticlockwise.
    pub fn sides(&self, triangle: FaceId) -> [EdgeId; 3] {
        let first = self.face_edges[triangle.index()];
        [first, self.next(first), self.next(self.next(first))]
    }

    pub fn corners(&self, triangle: FaceId) -> [Vec2; 3] {
        let [a, b, c] = self.sides(triangle);
        [self.point(self.head(a)), self.point(self.head(b)), self.point(self.head(c))]
    }

    /// The edges round any face, holes and the outside included.
    pub fn rim(&self, face: FaceId) -> impl Iterator<Item = EdgeId> {
        let first = self.face_edges[face.index()];
        std::iter::successors(Some(first), move |&edge| {
            Some(self.next(edge)).filter(|&e| e != first)
        })
    }

    /// The edges round the outside, and then round each hole.
    pub fn rims(&self) -> impl Iterator<Item = EdgeId> {
        (0..=self.hole_count()).rev().flat_map(|hole| self.rim(self.hole(hole)))
    }

    pub fn edge_between(&self, from: VertexId, to: VertexId) -> Option<EdgeId> {
        self.fan(from).iter().copied().find(|&edge| self.head(edge) == to)
    }
}
