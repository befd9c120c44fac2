//! The tangent graph of a map: every straight stretch that a taut path can have.
//!
//! A node is an obstacle's corner with the side on which it is passed. A taut path leaves a corner
//! within the narrow cone between its two walls' directions, so only that cone is searched, by
//! expanding it from triangle to triangle. A node's links are found on first use.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::roadmap::{Link, Node};
use crate::map::homology::winding::{ClassKey, Winding};
use crate::map::mesh::funnel::Side;
use crate::map::mesh::pockets::Open;
use crate::map::mesh::{EdgeId, Location, Mesh, VertexId};
use crate::support::geometry::{Vec2, left_of};

pub fn node(vertex: VertexId, side: Side) -> Node {
    2 * vertex.0 + side as u32
}

pub fn vertex(node: Node) -> VertexId {
    VertexId(node / 2)
}

/// The same corner, for a path that runs the other way.
pub fn reversed(node: Node) -> Node {
    node ^ 1
}

/// The directions between two, anticlockwise and less than half a turn.
#[derive(Clone, Copy, Default)]
struct Cone {
    right: Vec2,
    left: Vec2,
}

impl Cone {
    fn holds(&self, direction: Vec2) -> bool {
        self.right.perp(&direction) > 0.0 && direction.perp(&self.left) > 0.0
    }
}

/// In a hall of aligned pillars a corner sees down whole aisles, and the links outgrow the map.
/// So on meshes with more vertices than this, a view ends once it has grazed [`FAR_SIGHT`] corners.
/// A path can go on by way of those, at almost no cost, and is pulled taut afterwards.
const HUGE_MESH: usize = 25_000;
const FAR_SIGHT: u32 = 8;

pub struct Tangents {
    /// The corners that one line of sight may graze.
    sight: u32,
    /// For each vertex, the directions of a path that has it on the right; empty in a recess.
    cones: Vec<Cone>,
    links: Vec<OnceLock<Box<[Link]>>>,
}

impl Tangents {
    pub fn new(mesh: &Mesh) -> Self {
        let cone = |vertex: VertexId| {
            let fan = mesh.fan(vertex);
            let along = |edge: EdgeId| mesh.point(mesh.head(edge)) - mesh.point(vertex);
            let (right, left) = (along(fan[0]), -along(fan[fan.len() - 1]));
            if right.perp(&left) < 0.0 {
                return Cone::default();
            }
            // A hair wider, to hold the walls' own directions.
            Cone { right: right - left_of(right) * 1e-9, left: left + left_of(left) * 1e-9 }
        };
        Self {
            sight: if mesh.vertex_count() > HUGE_MESH { FAR_SIGHT } else { u32::MAX },
            cones: (0..mesh.vertex_count() as u32).map(VertexId).map(cone).collect(),
            links: (0..2 * mesh.vertex_count()).map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn node_count(&self) -> usize {
        self.links.len()
    }

    /// Finds the links of the `open` vertices now, so that no query has to.
    pub fn fill(&self, mesh: &Mesh, winding: &Winding, open: &Open) {
        (0..self.links.len() as Node).into_par_iter().with_min_len(128).for_each(|node| {
            if open.holds(vertex(node)) {
                self.links(mesh, winding, node);
            }
        });
    }

    pub fn links(&self, mesh: &Mesh, winding: &Winding, node: Node) -> &[Link] {
        self.links[node as usize].get_or_init(|| {
            let vertex = vertex(node);
            let Cone { right, left } = self.cones[vertex.index()];
            let cone = if node % 2 == Side::Right as u32 {
                Cone { right, left }
            } else {
                Cone { right: -right, left: -left }
            };
            let mut view = Sight::new(self, mesh, winding, mesh.point(vertex));
            for &edge in mesh.fan(vertex) {
                let (head, key) = (mesh.head(edge), winding.edge_key(edge));
                if cone.holds(view.towards(head)) {
                    view.see(head, key);
                }
                // One bound of the cone is a wall, so it is never strictly inside one triangle.
                if mesh.is_triangle(mesh.left(edge)) {
                    let far = mesh.next(edge);
                    let (right, left) = (view.towards(head), view.towards(mesh.head(far)));
                    match (cone.holds(right), cone.holds(left)) {
                        (true, true) => view.look(far, key, Cone { right, left }),
                        (true, false) => view.look(far, key, Cone { right, ..cone }),
                        (false, true) => view.look(far, key, Cone { left, ..cone }),
                        (false, false) => {}
                    }
                }
            }
            view.links.into()
        })
    }

    /// The links from `location`, with keys counted from [`Mesh::vertex_at`].
    pub fn links_from(&self, mesh: &Mesh, winding: &Winding, location: Location) -> Vec<Link> {
        let mut view = Sight::new(self, mesh, winding, location.point);
        for side in mesh.sides(location.triangle) {
            let step = mesh.edge_between(mesh.vertex_at(location), mesh.tail(side));
            let key = winding.key(step.as_slice());
            let [right, left] = mesh.ends(side).map(|end| end - location.point);
            view.see(mesh.tail(side), key);
            view.look(side, key, Cone { right, left });
        }
        view.links
    }
}

/// What is seen from one point.
struct Sight<'a> {
    cones: &'a [Cone],
    mesh: &'a Mesh,
    winding: &'a Winding,
    eye: Vec2,
    links: Vec<Link>,
    sight: u32,
    /// Those still to be looked through.
    windows: Vec<Window>,
}

#[derive(Clone, Copy)]
struct Window {
    side: EdgeId,
    /// The key of the path to the side's tail.
    key: ClassKey,
    cone: Cone,
    /// How many more corners the view may graze.
    sight: u32,
}

impl<'a> Sight<'a> {
    fn new(tangents: &'a Tangents, mesh: &'a Mesh, winding: &'a Winding, eye: Vec2) -> Self {
        Self {
            cones: &tangents.cones,
            mesh,
            winding,
            eye,
            links: Vec::new(),
            sight: tangents.sight,
            windows: Vec::new(),
        }
    }

    fn towards(&self, vertex: VertexId) -> Vec2 {
        self.mesh.point(vertex) - self.eye
    }

    /// Links to a vertex in sight, if the line to it is a tangent.
    fn see(&mut self, vertex: VertexId, key: ClassKey) {
        let (cone, line) = (self.cones[vertex.index()], self.towards(vertex));
        for (side, direction) in [(Side::Right, line), (Side::Left, -line)] {
            if cone.holds(direction) {
                self.links.push(Link { to: node(vertex, side), length: line.norm(), key });
            }
        }
    }

    fn look(&mut self, side: EdgeId, key: ClassKey, cone: Cone) {
        let mut current = Some(Window { side, key, cone, sight: self.sight });
        while let Some(window) = current.take().or_else(|| self.windows.pop()) {
            let Window { side, key, cone, sight } = window;
            if self.mesh.is_wall(side) || sight == 0 {
                continue;
            }
            let right_side = self.mesh.next(side.reversed());
            let (left_side, apex) = (self.mesh.next(right_side), self.mesh.head(right_side));
            let (line, apex_key) = (self.towards(apex), key + self.winding.edge_key(right_side));
            let right = Window { side: right_side, ..window };
            let left = Window { side: left_side, key: apex_key, ..window };
            current = Some(if cone.right.perp(&line) <= 0.0 {
                left
            } else if line.perp(&cone.left) <= 0.0 {
                right
            } else {
                let known = self.links.len();
                self.see(apex, apex_key);
                let sight = sight - u32::from(self.links.len() > known);
                if !self.mesh.is_wall(left_side) {
                    self.windows.push(Window { cone: Cone { right: line, ..cone }, sight, ..left });
                }
                Window { cone: Cone { left: line, ..cone }, sight, ..right }
            });
        }
    }
}
