//! The mesh's own edges as a roadmap, with vertices as nodes.

use super::shortest::{Tree, Until};
use super::{Effort, Link, Node, Roadmap};
use crate::map::homology::winding::Winding;
use crate::map::mesh::{EdgePath, Mesh, VertexId};
use crate::support::clock::Deadline;

pub struct Edges<'a> {
    pub mesh: &'a Mesh,
    pub winding: &'a Winding,
}

impl Edges<'_> {
    /// The shortest paths from `root`, as far as `target` or else to every vertex.
    pub fn tree(&self, root: VertexId, target: Option<VertexId>) -> Tree {
        let mut tree = Tree::new(self.mesh.vertex_count());
        let until = Until {
            target: target.map(|target| target.0),
            bound: f64::INFINITY,
            deadline: Deadline::never(),
        };
        tree.plant(root.0);
        tree.grow(self, |_| 0.0, until, &mut Effort::default());
        tree
    }

    pub fn shortest(&self, from: VertexId, to: VertexId) -> Option<EdgePath> {
        Some(self.edge_path(&self.tree(from, Some(to)).path_to(to.0)?))
    }

    pub fn edge_path(&self, nodes: &[Node]) -> EdgePath {
        let mut path = EdgePath::new(VertexId(nodes[0]));
        nodes.iter().for_each(|&node| path.step_to(self.mesh, VertexId(node)));
        path
    }
}

impl Roadmap for Edges<'_> {
    fn for_each_link(&self, from: Node, mut visit: impl FnMut(Link)) {
        let Self { mesh, winding } = self;
        for &edge in mesh.fan(VertexId(from)) {
            visit(Link {
                to: mesh.head(edge).0,
                length: mesh.length(edge),
                key: winding.edge_key(edge),
            });
        }
    }
}
