//! Paths along the mesh's edges: the form in which every stage passes on a homotopy class.

use super::{EdgeId, Mesh, VertexId};

/// A connected walk along edges. A step straight back cancels the step before it.
#[derive(Clone, Debug)]
pub struct EdgePath {
    pub source: VertexId,
    edges: Vec<EdgeId>,
}

impl EdgePath {
    pub fn new(source: VertexId) -> Self {
        Self { source, edges: Vec::new() }
    }

    /// Empties the path, keeping its memory.
    pub fn restart(&mut self, source: VertexId) {
        self.source = source;
        self.edges.clear();
    }

    pub fn edges(&self) -> &[EdgeId] {
        &self.edges
    }

    pub fn push(&mut self, edge: EdgeId) {
        push_reduced(&mut self.edges, edge);
    }

    pub fn extend(&mut self, edges: &[EdgeId]) {
        edges.iter().for_each(|&edge| self.push(edge));
    }

    pub fn end(&self, mesh: &Mesh) -> VertexId {
        self.edges.last().map_or(self.source, |&edge| mesh.head(edge))
    }

    pub fn length(&self, mesh: &Mesh) -> f64 {
        self.edges.iter().fold(0.0, |sum, &edge| sum + mesh.length(edge))
    }

    /// Keeps up with a traveller who leaves the triangle that holds this path's end by `side`.
    pub fn cross(&mut self, mesh: &Mesh, side: EdgeId) {
        let following = mesh.next(side);
        if self.end(mesh) == mesh.head(following) {
            self.push(mesh.next(following));
        }
    }

    /// Steps to `vertex`, which shares a triangle with the path's end.
    pub fn step_to(&mut self, mesh: &Mesh, vertex: VertexId) {
        let end = self.end(mesh);
        if end != vertex {
            self.push(mesh.edge_between(end, vertex).expect("a triangle's corners are joined"));
        }
    }
}

pub fn push_reduced(edges: &mut Vec<EdgeId>, edge: EdgeId) {
    if edges.pop_if(|last| *last == edge.reversed()).is_none() {
        edges.push(edge);
    }
}
