//! The harmonic projections of a finished plan, for a study. No search reads them.

use super::local::{self, LocalQuery};
use super::{Plan, Task, ends, vectors};
use crate::map::Scene;
use crate::map::mesh::EdgePath;
use crate::reference::{Itinerary, Reference};
use crate::support::clock::Budget;
use crate::support::error::Result;
use crate::tracing;

/// `plan` follows its own chain, or else `reference` from where some metres are `done`. A line that cannot be traced
/// on the mesh is left with none.
pub fn add(task: Task, reference: &Reference, done: f64, plan: &mut Plan) {
    let budget = Budget::new(task.settings().time_budget, None);
    let _ = try_add(Task { budget: &budget, ..task }, reference, done, plan);
}

fn try_add(task: Task, reference: &Reference, done: f64, plan: &mut Plan) -> Result<()> {
    let (chain, answer) =
        (Reference::new(plan.chain.clone(), &[], None), vectors(&plan.routes[0].points));
    let (reference, ends) =
        (chain.as_ref().unwrap_or(reference), [answer[0], answer[answer.len() - 1]]);
    let whole = Itinerary::new(reference, task.settings(), false, [None; 2], task.inspector.size());
    let ahead = whole.ahead(task.start.point, done, task.goal.point);
    let reached = if plan.is_partial() {
        ahead.line.nearest(ends[1], [0.0, ahead.line.length()]).0
    } else {
        f64::INFINITY
    };
    let query = LocalQuery { body: None, ..LocalQuery::new(task, ahead.with_ends(ends, reached)) };
    let ends::Placed { scene, reference, .. } = ends::place(&query, task.prepared()?)?;

    plan.reference_projection =
        Some(project(&scene, &tracing::lay(&scene, &reference, None)?.traced.path));
    for route in &mut plan.routes {
        let line = local::line(query.grid, &vectors(&route.points));
        route.projection = Some(project(&scene, &tracing::trace(&scene, &line, false)?.path));
    }
    Ok(())
}

fn project(scene: &Scene, path: &EdgePath) -> Vec<f64> {
    let blocks = scene.region.harmonics.project(1.0, path.edges());
    blocks
        .as_flattened()
        .iter()
        .take(scene.region.mesh.hole_count())
        .map(|&own| own.into())
        .collect()
}
