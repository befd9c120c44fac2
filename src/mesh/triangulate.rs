//! The constrained Delaunay triangulation of a polygon with holes.

use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::Mesh;
use crate::space::Ring;

/// Meshes the area left of `rings`. `None` if they touch or cross: a skipped edge would open a wall.
pub fn triangulate(rings: &[Ring]) -> Option<Mesh> {
    let points = rings.concat();
    let mut walls = Vec::with_capacity(points.len());
    for ring in rings {
        let first = walls.len();
        walls.extend((0..ring.len()).map(|i| [first + i, first + (i + 1) % ring.len()]));
    }

    let mut crossed = false;
    let vertices = points.iter().map(|point| Point2::new(point.x, point.y)).collect();
    let cdt = ConstrainedDelaunayTriangulation::<Point2<f64>>::try_bulk_load_cdt(
        vertices,
        walls.clone(),
        |_| crossed = true,
    )
    .ok()?;
    if crossed || cdt.num_vertices() != points.len() || cdt.num_constraints() != walls.len() {
        return None;
    }

    // Flood the free side of the first wall. Neighbouring triangles get near numbers.
    let is_wall = |from: usize, to: usize| walls[from][1] == to;
    let first = cdt.vertices().next()?.out_edges().find(|edge| is_wall(0, edge.to().index()))?;
    let mut seen = vec![false; cdt.num_all_faces()];
    let (mut stack, mut triangles) = (vec![first.face().as_inner()?], Vec::new());
    while let Some(face) = stack.pop() {
        if std::mem::replace(&mut seen[face.index()], true) {
            continue;
        }
        triangles.push(face.vertices().map(|vertex| vertex.index()));
        for edge in face.adjacent_edges() {
            if !is_wall(edge.from().index(), edge.to().index()) {
                stack.push(edge.rev().face().as_inner()?);
            }
        }
    }
    let mesh = Mesh::new(points, &triangles).ok()?;
    let is_whole = mesh.hole_count() + 1 == rings.len()
        && triangles.len() + 2 == walls.len() + 2 * mesh.hole_count();
    is_whole.then_some(mesh)
}
