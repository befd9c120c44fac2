//! Dead ends. Most of a real map's mesh lies in them, and a path that enters one has to come back
//! the same way. So the searches skip every dead end that holds neither the start nor the goal.

use super::{FaceId, Location, Mesh, VertexId};

pub struct Pockets {
    /// For a triangle in a dead end, the next one on the way out.
    exits: Vec<Option<FaceId>>,
    core: Open,
}

/// The vertices that a search may use.
#[derive(Clone)]
pub struct Open(Vec<bool>);

impl Open {
    pub fn everything(mesh: &Mesh) -> Self {
        Self(vec![true; mesh.vertex_count()])
    }

    #[inline(always)]
    pub fn holds(&self, vertex: VertexId) -> bool {
        self.0[vertex.index()]
    }
}

impl Pockets {
    /// Peels off, again and again, the triangles that have only one neighbour left.
    pub fn new(mesh: &Mesh) -> Self {
        let (mut exits, mut core) = (vec![None; mesh.triangle_count()], Open::everything(mesh));
        for mut triangle in mesh.triangles() {
            while exits[triangle.index()].is_none() {
                let sides = mesh.sides(triangle).into_iter();
                let mut doors = sides.filter(|&side| {
                    !mesh.is_wall(side) && exits[mesh.right(side).index()].is_none()
                });
                let (Some(door), None) = (doors.next(), doors.next()) else { break };
                core.0[mesh.head(mesh.next(door)).index()] = false;
                exits[triangle.index()] = Some(mesh.right(door));
                triangle = mesh.right(door);
            }
        }
        Self { exits, core }
    }

    /// The vertices outside all dead ends.
    pub fn core(&self) -> &Open {
        &self.core
    }

    /// The core, and the ways to it from both `ends`.
    pub fn open_to(&self, mesh: &Mesh, ends: [Location; 2]) -> Open {
        let mut open = self.core.clone();
        for end in ends {
            for triangle in
                std::iter::successors(Some(end.triangle), |triangle| self.exits[triangle.index()])
            {
                mesh.sides(triangle)
                    .iter()
                    .for_each(|&side| open.0[mesh.head(side).index()] = true);
            }
        }
        open
    }
}
