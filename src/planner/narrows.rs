//! Places that a body cannot get through: closing them, and naming them in an error.

use std::sync::Arc;

use super::ends::{self, Placed};
use super::local::LocalQuery;
use crate::map::space::Runs;
use crate::map::{PreparedMap, Scene};
use crate::support::clock::Stopwatch;
use crate::support::error::{Error, Hindrance, Result};
use crate::tracing;
use crate::vehicle::gaps::{self, Blockage};

/// The query on a map with the last of `blockages` closed too, if that leaves a way to the goal.
pub fn close<'a>(
    query: &'a LocalQuery,
    scene: &Scene,
    blockages: &[Blockage],
) -> Result<Option<Placed<'a>>> {
    let gap = blockages.last().and_then(|blockage| blockage.gap);
    let Some(gap) = gap.filter(|_| !query.last_call.passed()) else { return Ok(None) };
    let is_certain = blockages.iter().all(|blockage| blockage.is_certain);
    match ends::place(query, &Arc::new(scene.map.closed(gap)?)) {
        Err(Error::Unreachable) if is_certain => Err(failure(query, blockages)),
        outcome => Ok(outcome.ok()),
    }
}

/// The first gap on a given reference that the map has closed already, as too narrow for the body.
pub fn on_reference(Placed { scene, reference, body }: &Placed) -> Option<Blockage> {
    let (body, _) = body.filter(|_| reference.is_given && reference.line.points.len() > 2)?;
    let mut seen = reference.line.points.windows(2).filter(|ends| scene.map.sees(ends[0], ends[1]));
    seen.find_map(|ends| gaps::too_narrow(body, scene.grid, ends))
}

/// Why a body has no route. A search that was stopped early has proved nothing.
pub fn failure(query: &LocalQuery, blockages: &[Blockage]) -> Error {
    match blockages.first() {
        Some(&Blockage { cause, place, is_certain, .. })
            if is_certain || !query.deadline.passed() =>
        {
            Error::Undrivable { cause, place: query.grid.to_map(place) }
        }
        _ => Error::TimedOut,
    }
}

/// If a body is too wide to reach the goal, names the narrowest place on the way of a thinner robot.
pub fn name(error: Error, query: &LocalQuery) -> Error {
    let Some(body) = query.body.filter(|_| error == Error::Unreachable) else { return error };
    let (grid, thin) = (query.grid, LocalQuery { body: None, ..query.clone() });
    let way = |share: f64| {
        let runs = Runs::new(grid, body.blocking).ok().filter(|_| !query.last_call.passed())?;
        let radius = share * body.mesh_radius();
        let map =
            PreparedMap::new(grid, body.blocking, runs, radius, None, &mut Stopwatch::start());
        let scene = ends::place(&thin, &Arc::new(map.ok()?)).ok()?.scene;
        Some(tracing::trace(&scene, &query.reference.line.ends(), false).ok()?.line)
    };
    let widest = 2.0 * (body.half_breadth + body.size());
    let gap = [0.7, 0.35, 0.0]
        .into_iter()
        .find_map(way)
        .and_then(|way| gaps::narrowest(body, grid, &way, widest));
    gap.map_or(error, |[a, b]| Error::Undrivable {
        cause: Hindrance::Width,
        place: grid.to_map(a.lerp(&b, 0.5)),
    })
}
