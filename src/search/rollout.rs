//! RH* and PRH*: fortified rollout with H* as its heuristic (the paper's equations 14 to 17).
//!
//! The path grows one edge at a time. H* completes it from each neighbour, and the cheapest whole
//! path seen so far decides the step. Either the cost falls or the path gets one step further
//! along that incumbent, so the rollout ends, and never costs more than H*.

use super::hstar::{HStar, LARGEST_ALPHA};
use super::{Effort, Problem};
use crate::map::homology::vector::{self, Block};
use crate::map::mesh::{EdgeId, EdgePath};

/// Relative gains smaller than this are the basis's rounding.
const NOISE: f64 = 1e-6;

/// RH*, or PRH* when `epsilon` is given.
pub fn solve(
    hstar: &mut HStar,
    problem: &Problem,
    epsilon: Option<f64>,
    effort: &mut Effort,
) -> Option<EdgePath> {
    let Problem { mesh, harmonics, open, reference, .. } = *problem;
    let mut residual = harmonics.project(-1.0, reference.edges());
    let first = hstar.complete(problem, reference.source, &residual, effort)?;
    let (mut incumbent, mut least) = (first.edges, first.cost);
    let noise = NOISE
        * (reference.length(mesh) + problem.alpha.min(LARGEST_ALPHA) * vector::norm(&residual));

    let (mut fixed, mut length) = (0, 0.0);
    while fixed < incumbent.len() && !effort.cut_short {
        let back = fixed.checked_sub(1).map(|last| incumbent[last].reversed());
        let fan = mesh.fan(mesh.tail(incumbent[fixed]));
        let mut steps: Vec<EdgeId> = fan
            .iter()
            .copied()
            .filter(|&edge| Some(edge) != back && open.holds(mesh.head(edge)))
            .collect();
        if let Some(epsilon) = epsilon {
            prune(&mut steps, problem, &residual, epsilon);
        }
        for step in steps {
            let mut stepped = residual.clone();
            harmonics.add_path(&mut stepped, 1.0, &[step]);
            let Some(rest) = hstar.complete(problem, mesh.head(step), &stepped, effort) else {
                break;
            };
            let cost = length + mesh.length(step) + rest.cost;
            if cost < least - noise {
                least = cost;
                incumbent.splice(fixed.., std::iter::once(step).chain(rest.edges));
            }
        }
        harmonics.add_path(&mut residual, 1.0, &incumbent[fixed..=fixed]);
        length += mesh.length(incumbent[fixed]);
        fixed += 1;
    }
    let mut path = EdgePath::new(reference.source);
    path.extend(&incumbent);
    Some(path)
}

/// Drops the steps that raise Δγ by `epsilon` or more, unless all do.
fn prune(steps: &mut Vec<EdgeId>, problem: &Problem, residual: &[Block], epsilon: f64) {
    let limit = vector::norm(residual) + epsilon;
    let is_promising = |&step: &EdgeId| {
        let (sign, row) = problem.harmonics.basis().of_edge(step);
        vector::norm_of_sum(residual, sign, row) < limit
    };
    if steps.iter().any(is_promising) {
        steps.retain(is_promising);
    }
}
