//! Moving freely over the mesh while keeping count of the class.
//!
//! A path is keyed as if it went on to the first corner of the triangle that it ends in. Two paths
//! to one place are then homologous exactly when their keys are equal.

use super::winding::{ClassKey, Winding};
use crate::map::mesh::{FaceId, Location, Mesh, Step, VertexId};
use crate::support::geometry::Vec2;

/// A place, and the class of the path that led to it.
#[derive(Clone, Copy)]
pub struct Tracked {
    pub location: Location,
    pub key: ClassKey,
}

impl Tracked {
    pub fn start(location: Location) -> Self {
        Self { location, key: ClassKey::default() }
    }

    pub fn point(&self) -> Vec2 {
        self.location.point
    }
}

#[derive(Clone, Copy)]
pub struct Tracker<'a> {
    pub mesh: &'a Mesh,
    pub winding: &'a Winding,
}

impl Tracker<'_> {
    /// Moves straight to the quantized point `to`, unless a wall is in the way.
    pub fn advance(&self, from: Tracked, to: Vec2) -> Option<Tracked> {
        let mut key = from.key;
        let location = self.mesh.walk_by(from.location, to, |step| {
            key += match step {
                Step::Across(side) => {
                    self.change(self.mesh.left(side), self.mesh.right(side), self.mesh.head(side))
                }
                Step::Round { vertex, from, to } => self.change(from, to, vertex),
            }
        })?;
        Some(Tracked { location, key })
    }

    /// The key on moving straight to `to`. A point on an edge is in several triangles, and the key
    /// is that for `to`'s own.
    pub fn key_at(&self, from: Tracked, to: Location) -> Option<ClassKey> {
        let Tracked { location, key } = self.advance(from, to.point)?;
        if location.triangle == to.triangle {
            return Some(key);
        }
        let corners = |triangle| self.mesh.sides(triangle).map(|side| self.mesh.head(side));
        let own = corners(to.triangle);
        let shared = corners(location.triangle).into_iter().find(|corner| own.contains(corner))?;
        Some(key + self.change(location.triangle, to.triangle, shared))
    }

    /// Whether the straight line between them is clear, and keeps `to` in its class.
    pub fn joins(&self, from: Tracked, to: Tracked) -> bool {
        match from.location.triangle == to.location.triangle {
            true => from.key == to.key,
            false => self.key_at(from, to.location) == Some(to.key),
        }
    }

    /// What the key gains on passing between two triangles that share `vertex`.
    pub fn change(&self, from: FaceId, to: FaceId, vertex: VertexId) -> ClassKey {
        self.key_to_corner(from, vertex) - self.key_to_corner(to, vertex)
    }

    fn key_to_corner(&self, triangle: FaceId, corner: VertexId) -> ClassKey {
        let [first, second, _] = self.mesh.sides(triangle);
        if corner == self.mesh.head(first) {
            ClassKey::default()
        } else if corner == self.mesh.head(second) {
            self.winding.edge_key(second)
        } else {
            -self.winding.edge_key(first)
        }
    }
}
