//! The tangent graph with one start and one goal joined to it: the roadmap of any-angle paths.

use rustc_hash::FxHashMap;

use super::shortest::{Tree, Until};
use super::{Effort, Link, Node, Roadmap};
use crate::map::homology::winding::Winding;
use crate::map::mesh::pockets::Open;
use crate::map::mesh::{EdgePath, Location, Mesh, VertexId};
use crate::map::tangents::{Tangents, reversed, vertex};
use crate::support::clock::Deadline;
use crate::support::geometry::Vec2;

/// After the corners' nodes come four more: leaving the start, reaching it, leaving the goal and
/// reaching it. So [`reversed`] turns every path from the start into one from the goal.
pub struct Sightlines<'a> {
    mesh: &'a Mesh,
    winding: &'a Winding,
    tangents: &'a Tangents,
    open: &'a Open,
    pub ends: [Location; 2],
    /// The links from the start, and from the goal.
    departures: [Vec<Link>; 2],
    /// The links from corners to the start, and to the goal.
    arrivals: [FxHashMap<Node, Link>; 2],
}

impl<'a> Sightlines<'a> {
    pub fn new(
        mesh: &'a Mesh,
        winding: &'a Winding,
        tangents: &'a Tangents,
        open: &'a Open,
        ends: [Location; 2],
    ) -> Self {
        let departures = ends.map(|end| tangents.links_from(mesh, winding, end));
        let mut this =
            Self { mesh, winding, tangents, open, ends, departures, arrivals: Default::default() };
        let mut direct = EdgePath::new(mesh.vertex_at(ends[0]));
        let reached = mesh.walk(ends[0], ends[1].point, &mut direct);
        for (end, to) in [reversed(this.start()), this.goal()].into_iter().enumerate() {
            let back = |link: &Link| (reversed(link.to), Link { to, key: -link.key, ..*link });
            this.arrivals[end] = this.departures[end].iter().map(back).collect();
        }
        if reached.is_some() {
            direct.step_to(mesh, mesh.vertex_at(ends[1]));
            let (length, key) =
                ((ends[1].point - ends[0].point).norm(), winding.key(direct.edges()));
            let (start, goal) = (this.start(), this.goal());
            this.departures[0].push(Link { to: goal, length, key });
            this.departures[1].push(Link { to: reversed(start), length, key: -key });
        }
        this
    }

    pub fn empty_tree(&self) -> Tree {
        Tree::new(self.goal() as usize + 1)
    }

    pub fn start(&self) -> Node {
        self.tangents.node_count() as Node
    }

    pub fn goal(&self) -> Node {
        self.start() + 3
    }

    /// Which of the two ends `node` is, if either.
    fn end(&self, node: Node) -> Option<Location> {
        node.checked_sub(self.start()).map(|extra| self.ends[extra as usize / 2])
    }

    pub fn point(&self, node: Node) -> Vec2 {
        self.end(node).map_or_else(|| self.mesh.point(vertex(node)), |end| end.point)
    }

    fn vertex(&self, node: Node) -> VertexId {
        self.end(node).map_or(vertex(node), |end| self.mesh.vertex_at(end))
    }

    /// The edge path homotopic to a chain of nodes, each in sight of the next.
    pub fn edge_path(&self, nodes: &[Node]) -> EdgePath {
        let mut path = EdgePath::new(self.vertex(nodes[0]));
        for pair in nodes.windows(2) {
            let to = self.point(pair[1]);
            let from =
                self.end(pair[0]).or_else(|| self.mesh.location_facing(self.vertex(pair[0]), to));
            from.and_then(|from| self.mesh.walk(from, to, &mut path))
                .expect("a link is a clear line");
            path.step_to(self.mesh, self.vertex(pair[1]));
        }
        path
    }

    /// Grows `tree`, which is rooted at the goal, towards the start.
    pub fn grow_back(&self, tree: &mut Tree, until: Until, effort: &mut Effort) {
        tree.grow(self, |node| (self.point(node) - self.ends[0].point).norm(), until, effort);
    }

    /// The shortest path from the start to the goal, unless time runs out. It is searched
    /// backwards, which leaves in `tree` the nodes' distances to the goal.
    pub fn shortest(
        &self,
        tree: &mut Tree,
        deadline: Deadline,
        effort: &mut Effort,
    ) -> Option<EdgePath> {
        let target = reversed(self.start());
        tree.plant(reversed(self.goal()));
        self.grow_back(
            tree,
            Until { target: Some(target), bound: f64::INFINITY, deadline },
            effort,
        );
        let nodes: Vec<Node> = tree.path_to(target)?.into_iter().rev().map(reversed).collect();
        Some(self.edge_path(&nodes))
    }
}

impl Roadmap for Sightlines<'_> {
    #[inline(always)]
    fn for_each_link(&self, from: Node, mut visit: impl FnMut(Link)) {
        let links = match from.checked_sub(self.start()) {
            None => self.tangents.links(self.mesh, self.winding, from),
            Some(extra @ (0 | 2)) => &self.departures[extra as usize / 2],
            Some(_) => return,
        };
        for &link in links {
            if link.to >= self.start() || self.open.holds(vertex(link.to)) {
                visit(link);
            }
        }
        self.arrivals
            .iter()
            .filter_map(|arrivals| arrivals.get(&from))
            .for_each(|&link| visit(link));
    }
}
