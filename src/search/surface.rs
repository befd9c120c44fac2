//! Planning along the edges of any triangle mesh, as the paper does.

use std::sync::Arc;
use std::time::Instant;

use crate::map::homology::harmonic::{Harmonics, Weights};
use crate::map::homology::vector;
use crate::map::homology::winding::Winding;
use crate::map::mesh::pockets::Open;
use crate::map::mesh::{EdgePath, Mesh, VertexId};
use crate::search::edges::Edges;
use crate::search::exact::Exact;
use crate::search::hstar::HStar;
use crate::search::{Effort, Problem, cost, rollout};
use crate::settings::{Algorithm, Settings};
use crate::support::clock::Deadline;
use crate::support::error::{Error, Result};
use crate::support::geometry::{Point, Vec2};
use crate::support::limits::EXACT_STATES;

/// A triangulated disc with holes, with the paper's harmonic basis: full, and of unit weights.
/// It runs the same searches as [`Planner`](crate::Planner), with paths as lists of point numbers.
///
/// ```
/// use hstar::{Settings, Surface};
///
/// // A triangular ring: points 0 to 2 outside, and 3 to 5 round the hole.
/// let points = [[0.0, 0.0], [6.0, 0.0], [3.0, 6.0], [2.0, 1.0], [4.0, 1.0], [3.0, 3.0]];
/// let triangles = [[0, 1, 3], [1, 4, 3], [1, 2, 4], [2, 5, 4], [2, 0, 5], [0, 3, 5]];
/// let ring = Surface::new(&points, &triangles)?;
///
/// let mut settings = Settings::default();
/// settings.alpha = f64::INFINITY;
/// assert_eq!(ring.plan(&[0, 2, 1], &settings)?.vertices, [0, 5, 4, 1]);
/// # Ok::<(), hstar::Error>(())
/// ```
pub struct Surface {
    mesh: Arc<Mesh>,
    winding: Winding,
    harmonics: Harmonics,
    open: Open,
}

/// A path along the edges of a [`Surface`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceRoute {
    /// The numbers of its points.
    pub vertices: Vec<usize>,
    /// The sum of its edges' lengths.
    pub length: f64,
    /// Δγ from the reference: zero exactly when they are homologous.
    pub projection_difference: f64,
    /// Nodes that the search visited, the goal included.
    pub visited: usize,
    /// Whether the search stopped at `time_budget` or its limit of states, with its best so far.
    pub timed_out: bool,
}

impl Surface {
    /// The triangles name their points by number, in either orientation. They must form one
    /// piece whose boundary does not touch itself.
    pub fn new(points: &[Point], triangles: &[[usize; 3]]) -> Result<Self> {
        let mesh = Mesh::new(points.iter().map(|&point| Vec2::from(point)).collect(), triangles)?;
        let mesh = Arc::new(mesh);
        let harmonics = Harmonics::new(&mesh, Weights::Unit, usize::MAX).ready()?;
        Ok(Self { winding: Winding::new(&mesh), open: Open::everything(&mesh), harmonics, mesh })
    }

    /// The number of holes, which is the size of the basis.
    pub fn holes(&self) -> usize {
        self.mesh.hole_count()
    }

    /// Joins key points by shortest paths, which is how the paper makes its references.
    pub fn join(&self, key_points: &[usize]) -> Result<Vec<usize>> {
        Ok(self.vertices(&self.path_through(key_points)?))
    }

    /// Plans along `reference`, whose points are first [`join`](Self::join)ed. Of the settings it
    /// uses `algorithm`, `alpha`, `epsilon` and `time_budget`; `auto` means `exact` here.
    pub fn plan(&self, reference: &[usize], settings: &Settings) -> Result<SurfaceRoute> {
        settings.validate()?;
        let Self { mesh, winding, harmonics, open } = self;
        let deadline = Deadline::new(Instant::now(), settings.time_budget, None);
        let reference = self.path_through(reference)?;
        let problem = Problem {
            mesh,
            winding,
            harmonics,
            open,
            reference: &reference,
            alpha: settings.alpha,
            deadline,
        };

        let (mut hstar, mut effort) = (HStar::default(), Effort::default());
        let found = match settings.algorithm {
            Algorithm::HStar => hstar.solve(&problem, &mut effort),
            Algorithm::RHStar => rollout::solve(&mut hstar, &problem, None, &mut effort),
            Algorithm::PRHStar => {
                rollout::solve(&mut hstar, &problem, Some(settings.epsilon), &mut effort)
            }
            Algorithm::Auto | Algorithm::Exact => self.search_exactly(&problem, &mut effort),
        };
        let scored = found.map(|path| (self.difference(&path, &reference), path));
        let allowed =
            scored.filter(|(difference, _)| cost(0.0, *difference, settings.alpha).is_finite());
        let (projection_difference, path) = allowed.unwrap_or((0.0, reference));
        Ok(SurfaceRoute {
            vertices: self.vertices(&path),
            length: path.length(mesh),
            projection_difference,
            visited: effort.visited,
            timed_out: effort.cut_short,
        })
    }

    fn difference(&self, path: &EdgePath, reference: &EdgePath) -> f64 {
        self.harmonics.difference(&self.winding.between(path.edges(), reference.edges()))
    }

    fn search_exactly(&self, problem: &Problem, effort: &mut Effort) -> Option<EdgePath> {
        let Problem { mesh, reference, alpha, deadline, .. } = *problem;
        let (start, goal) = (reference.source.0, reference.end(mesh).0);
        let edges = self.edges();
        let to_goal = edges.tree(VertexId(goal), None);
        let (own, offset) =
            (self.winding.key(reference.edges()), self.harmonics.project(-1.0, reference.edges()));
        let (mut best, mut least) = (None, reference.length(mesh));

        let exact = Exact { start, goal, bound: least, most_states: EXACT_STATES, deadline };
        let is_proven = exact.run(
            &edges,
            |node| to_goal.branch(node).length,
            effort,
            |arrival| {
                if arrival.key == own || alpha.is_finite() {
                    let (path, mut residual) = (edges.edge_path(&arrival.nodes()), offset.clone());
                    self.harmonics.add_path(&mut residual, 1.0, path.edges());
                    let difference = if arrival.key == own { 0.0 } else { vector::norm(&residual) };
                    let cost = cost(arrival.length, difference, alpha);
                    if cost < least {
                        (best, least) = (Some(path), cost);
                    }
                }
                least
            },
        );
        effort.cut_short |= !is_proven;
        best
    }

    fn edges(&self) -> Edges<'_> {
        Edges { mesh: &self.mesh, winding: &self.winding }
    }

    fn path_through(&self, key_points: &[usize]) -> Result<EdgePath> {
        let is_on_mesh = |point: usize| {
            point < self.mesh.vertex_count() && !self.mesh.fan(VertexId(point as u32)).is_empty()
        };
        if let Some(point) = key_points.iter().find(|&&point| !is_on_mesh(point)) {
            return Err(Error::InvalidReference(format!("point {point} is in no triangle")));
        }
        let first = key_points.first().ok_or(Error::InvalidReference("it has no points".into()))?;
        let mut path = EdgePath::new(VertexId(*first as u32));
        for pair in key_points.windows(2) {
            let [from, to] = [pair[0], pair[1]].map(|point| VertexId(point as u32));
            match self.mesh.edge_between(from, to) {
                Some(edge) => path.push(edge),
                None => {
                    path.extend(self.edges().shortest(from, to).ok_or(Error::Unreachable)?.edges())
                }
            }
        }
        Ok(path)
    }

    fn vertices(&self, path: &EdgePath) -> Vec<usize> {
        let heads = path.edges().iter().map(|&edge| self.mesh.head(edge));
        [path.source].into_iter().chain(heads).map(VertexId::index).collect()
    }
}
