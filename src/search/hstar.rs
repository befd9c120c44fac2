//! H*: best-first search in which a vertex costs W(τ) + α‖γ(τ) − γ̄‖, for the one path τ that
//! reached it most cheaply (the paper's equations 10 to 13). Each vertex is visited at most once.

use super::queue::Queue;
use super::{Effort, Problem};
use crate::map::homology::vector::{self, Block};
use crate::map::mesh::{EdgeId, EdgePath, VertexId};
use crate::support::simd;

/// Stands in for infinity: large enough for Δγ to rule, small enough for length to break ties.
pub const LARGEST_ALPHA: f64 = 1e4;

#[derive(Clone, Copy)]
struct Label {
    /// [`VISITED`] once the vertex is.
    cost: f64,
    length: f64,
    arrival: EdgeId,
    /// The place of the previous vertex in the order of visits.
    previous: u32,
}

const VISITED: f64 = -1.0;
const UNSEEN: Label = Label { cost: f64::INFINITY, length: 0.0, arrival: EdgeId(0), previous: 0 };

/// A path to the target, and its cost as the basis measures it.
pub struct Found {
    pub edges: Vec<EdgeId>,
    pub cost: f64,
}

/// H*'s memory, kept from one run to the next.
#[derive(Default)]
pub struct HStar {
    labels: Vec<Label>,
    /// The vertices whose labels the next run has to clear.
    seen: Vec<VertexId>,
    /// γ(τ) − γ̄ of each visited vertex, in the order of visits.
    residuals: Vec<Block>,
    queue: Queue,
}

impl HStar {
    /// Touches the memory for a mesh now, so that the first query does not wait for it.
    pub fn sized_for(vertices: usize, width: usize) -> Self {
        let residuals = vec![[1.0; vector::LANES]; vertices * width];
        Self { labels: vec![UNSEEN; vertices], residuals, ..Self::default() }
    }

    pub fn solve(&mut self, problem: &Problem, effort: &mut Effort) -> Option<EdgePath> {
        let mut path = EdgePath::new(problem.reference.source);
        let residual = problem.harmonics.project(-1.0, problem.reference.edges());
        path.extend(&self.complete(problem, path.source, &residual, effort)?.edges);
        Some(path)
    }

    /// Completes a path that has come to `from` with `residual` = γ(τ) − γ̄.
    pub fn complete(
        &mut self,
        problem: &Problem,
        from: VertexId,
        residual: &[Block],
        effort: &mut Effort,
    ) -> Option<Found> {
        simd::dispatch(
            #[inline(always)]
            || self.search(problem, from, residual, effort),
        )
    }

    #[inline(always)]
    fn search(
        &mut self,
        problem: &Problem,
        from: VertexId,
        residual: &[Block],
        effort: &mut Effort,
    ) -> Option<Found> {
        let Problem { mesh, harmonics, open, .. } = *problem;
        let (alpha, target) = (problem.alpha.min(LARGEST_ALPHA), problem.reference.end(mesh));
        let basis = harmonics.basis();
        let width = basis.width();
        self.seen.drain(..).for_each(|vertex| self.labels[vertex.index()] = UNSEEN);
        self.seen.push(from);
        self.labels.resize(mesh.vertex_count(), UNSEEN);
        self.residuals.clear();
        self.residuals.extend_from_slice(residual);
        self.queue.clear();
        self.labels[from.index()].cost = alpha * vector::norm(residual);
        self.queue.push(0.0, from.0);

        let mut visits = 0;
        while let Some(vertex) = self.queue.pop().map(VertexId) {
            let label = self.labels[vertex.index()];
            if label.cost == VISITED {
                continue;
            }
            self.labels[vertex.index()].cost = VISITED;
            effort.visited += 1;
            if vertex == target {
                return Some(Found { edges: self.trace(problem, from, target), cost: label.cost });
            }
            if problem.deadline.passed_at(effort.visited) {
                effort.cut_short = true;
                return None;
            }

            if vertex != from {
                let (previous, (sign, row)) =
                    (label.previous as usize * width, basis.of_edge(label.arrival));
                self.residuals.extend_from_within(previous..previous + width);
                vector::add(&mut self.residuals[visits * width..], sign, row);
            }
            let residual = &self.residuals[visits * width..];
            for &edge in mesh.fan(vertex) {
                let (head, length) = (mesh.head(edge), label.length + mesh.length(edge));
                let neighbour = &mut self.labels[head.index()];
                if open.holds(head) && length < neighbour.cost {
                    let (sign, row) = basis.of_edge(edge);
                    let cost = length + alpha * vector::norm_of_sum(residual, sign, row);
                    if cost < neighbour.cost {
                        if neighbour.cost.is_infinite() {
                            self.seen.push(head);
                        }
                        *neighbour = Label { cost, length, arrival: edge, previous: visits as u32 };
                        self.queue.push(cost, head.0);
                    }
                }
            }
            visits += 1;
        }
        None
    }

    fn trace(&self, problem: &Problem, from: VertexId, mut to: VertexId) -> Vec<EdgeId> {
        let mut edges = Vec::new();
        while to != from {
            let edge = self.labels[to.index()].arrival;
            edges.push(edge);
            to = problem.mesh.tail(edge);
        }
        edges.reverse();
        edges
    }
}
