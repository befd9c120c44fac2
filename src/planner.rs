//! The planner: built once for a map, then asked many times.

use std::sync::Arc;
use std::time::Instant;

use crate::clock::{Deadline, Laps};
use crate::error::{Error, Result};
use crate::geometry::{Point, Vec2};
use crate::grid::{Blocking, Grid};
use crate::limits;
use crate::plan::{Plan, Query, Stats};
use crate::prepared::{PreparedMap, Region};
use crate::route::ends::{self, End};
use crate::route::suite::{Shaper, Suite};
use crate::route::trace::{Previous, Tracer};
use crate::search::{Problem, portfolio};
use crate::settings::Settings;
use crate::space::Runs;

/// Even the best route so far has to be traced and shaped, so those stages may run this many
/// seconds past `time_budget`.
const GRACE: f64 = 1.0;

/// Plans routes on one map. Clones share the prepared map, and may plan on many threads at once.
#[derive(Clone)]
pub struct Planner {
    map: Arc<PreparedMap>,
    /// The latest grid, which blocks the same cells as the one that `map` was prepared from.
    grid: Grid,
    settings: Settings,
}

impl Planner {
    /// Prepares `grid` for a robot. This is the slow step, a few milliseconds on most maps.
    pub fn new(grid: &Grid, settings: &Settings) -> Result<Self> {
        settings.validate()?;
        let (laps, blocking) = (Laps::start(), Blocking::new(settings));
        let map = PreparedMap::new(
            grid,
            blocking,
            Runs::new(grid, blocking)?,
            settings.robot_radius,
            laps,
        )?;
        Ok(Self { map: Arc::new(map), grid: grid.clone(), settings: settings.clone() })
    }

    /// Moves on to another grid or other settings, and returns whether that took a rebuild. It
    /// does only if the radius or the set of blocked cells changed. On failure nothing changes.
    pub fn update(&mut self, grid: &Grid, settings: &Settings) -> Result<bool> {
        settings.validate()?;
        let (laps, blocking, old) = (Laps::start(), Blocking::new(settings), &self.map);
        let is_alike = settings.robot_radius == old.radius && grid.aligns_with(&old.grid);
        let mut is_rebuilt = false;
        if !(is_alike
            && blocking == Blocking::new(&self.settings)
            && grid.shares_cells_with(&self.grid))
        {
            let runs = Runs::new(grid, blocking)?;
            is_rebuilt = !is_alike || runs != old.space.runs;
            if is_rebuilt {
                self.map =
                    Arc::new(PreparedMap::new(grid, blocking, runs, settings.robot_radius, laps)?);
            }
        }
        (self.grid, self.settings) = (grid.clone(), settings.clone());
        Ok(is_rebuilt)
    }

    /// Plans from the first point of `reference` to its last, preferring its side of obstacles.
    pub fn plan(&self, reference: &[Point]) -> Result<Plan> {
        self.answer(Query::new(reference))
    }

    /// As [`plan`](Self::plan), with the options of a [`Query`].
    pub fn answer(&self, query: Query) -> Result<Plan> {
        let (began, mut laps, settings) = (Instant::now(), Laps::start(), &self.settings);
        let deadline = Deadline::new(began, settings.time_budget, query.cancel);
        let last_call = Deadline::new(began, settings.time_budget + GRACE, query.cancel);

        let (reference, previous) =
            (self.to_local(query.reference)?, self.to_local_or_none(query.previous));
        let (region, ends) = self.place_ends(&reference)?;
        let spots = ends.map(|end| end.spot);
        let mut tracer = Tracer::new(&self.map, &region, last_call);
        let steady =
            previous.as_deref().map(|points| Previous { points, gain: settings.switch_gain });
        let traced = tracer.trace(spots, inner(&reference), steady)?;
        laps.lap("reference");

        let Region { mesh, winding, harmonics, tangents, pockets, .. } = &*region;
        let open = &pockets.open_to(mesh, spots);
        let problem = Problem {
            mesh,
            winding,
            harmonics,
            open,
            reference: &traced.path,
            alpha: settings.alpha,
            deadline,
        };
        let mut outcome =
            region.with_hstar(|hstar| portfolio::search(problem, tangents, spots, hstar, settings));
        let kept = previous.and_then(|points| tracer.trace(spots, inner(&points), None).ok());
        let kept = kept.map(|previous| outcome.candidates.add(&previous.path));
        laps.lap("search");

        let shaper = Shaper {
            map: &self.map,
            region: &region,
            ends,
            margin: settings.preferred_margin,
            deadline: last_call,
        };
        let suite = Suite::new(shaper, &outcome.candidates.all, settings);
        let best = outcome.chosen.unwrap_or_else(|| suite.cheapest());
        let answer =
            kept.filter(|&kept| suite.cost(kept) < suite.cost(best) + settings.switch_gain);
        let mut routes = suite.routes(answer.unwrap_or(best))?;
        for route in &mut routes {
            restore_ends(&mut route.points, query.reference, &ends);
        }
        laps.lap("shaping");

        let stats = Stats {
            holes: mesh.hole_count(),
            vertices: mesh.vertex_count(),
            visited: outcome.effort.visited,
            build_ms: self.map.laps.milliseconds(),
            plan_ms: laps.milliseconds(),
            timed_out: outcome.effort.cut_short || last_call.passed(),
            start_moved: ends[0].moved,
            goal_moved: ends[1].moved,
            dropped_points: traced.dropped,
            stages: [&self.map.laps.laps[..], &laps.laps].concat(),
        };
        Ok(Plan { routes, stats })
    }

    /// Δγ between two paths, each taken as a reference is. The second is given the first's ends.
    pub fn projection_difference(&self, first: &[Point], second: &[Point]) -> Result<f64> {
        let (first, second) = (self.to_local(first)?, self.to_local(second)?);
        let (region, ends) = self.place_ends(&first)?;
        let mut tracer =
            Tracer::new(&self.map, &region, Deadline::new(Instant::now(), GRACE, None));
        let mut trace = |points| tracer.trace(ends.map(|end| end.spot), inner(points), None);
        let (first, second) = (trace(&first)?.path, trace(&second)?.path);
        Ok(region.harmonics.difference(&region.winding.between(first.edges(), second.edges())))
    }

    /// The edges of the largest region's mesh, for display. With `outlines_only`, they are its
    /// outlines, the outer one first, with the free space on their right.
    pub fn mesh_edges(&self, outlines_only: bool) -> Vec<[Point; 2]> {
        let region = self.map.space.largest_region().and_then(|id| self.map.region(id).ok());
        let Some(Region { mesh, .. }) = region.as_deref() else { return Vec::new() };
        let edges: Vec<_> =
            if outlines_only { mesh.rims().collect() } else { mesh.edges().collect() };
        edges.into_iter().map(|edge| mesh.ends(edge).map(|end| self.map.grid.to_map(end))).collect()
    }

    fn place_ends(&self, points: &[Vec2]) -> Result<(Arc<Region>, [End; 2])> {
        ends::place(&self.map, points[0], points[points.len() - 1], self.settings.snap_tolerance)
    }

    fn to_local(&self, points: &[Point]) -> Result<Vec<Vec2>> {
        limits::REFERENCE_POINTS.check(points.len())?;
        if points.len() < 2 {
            return Err(Error::InvalidReference(format!(
                "it needs a start and a goal, but has {} of those 2 points",
                points.len()
            )));
        }
        if let Some(index) = points.iter().position(|[x, y]| !(x.abs() <= 1e12 && y.abs() <= 1e12))
        {
            return Err(Error::InvalidReference(format!(
                "point {} is {:?}; coordinates must be finite and within 1e12",
                index + 1,
                points[index]
            )));
        }
        Ok(points.iter().map(|&point| self.map.grid.to_local(point)).collect())
    }

    fn to_local_or_none(&self, points: Option<&[Point]>) -> Option<Vec<Vec2>> {
        self.to_local(points?).ok()
    }
}

fn inner(points: &[Vec2]) -> &[Vec2] {
    &points[1..points.len() - 1]
}

/// An end that was not moved is the reference's own point, without the rounding of two transforms.
fn restore_ends(points: &mut [Point], reference: &[Point], [start, goal]: &[End; 2]) {
    if start.moved == 0.0 {
        points[0] = reference[0];
    }
    if goal.moved == 0.0 {
        points[points.len() - 1] = reference[reference.len() - 1];
    }
}
