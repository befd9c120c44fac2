//! The planner: built once for a map, then asked many times.

mod berths;
mod driving;
mod explain;
mod job;
mod report;
mod shaping;
mod smoothing;

use std::sync::Arc;
use std::time::Instant;

use crate::body::Body;
use crate::clock::Stopwatch;
use crate::error::{Error, Result};
use crate::geometry::{self, Point};
use crate::grid::{Blocking, Grid, Rates};
use crate::plan::{Plan, Query, Stats};
use crate::prepared::{PreparedMap, Region};
use crate::reference;
use crate::route::Route;
use crate::settings::Settings;
use crate::space::{FreeSpace, Runs, SLACK};
use job::Job;

/// Plans routes on one map. Clones share the prepared map, and may plan on many threads at once.
#[derive(Clone)]
pub struct Planner {
    map: Arc<PreparedMap>,
    /// The latest grid, which blocks the same cells as the one that `map` was prepared from.
    grid: Grid,
    settings: Settings,
    body: Option<Arc<Body>>,
    /// The time that it took to take in `grid`.
    build: Stopwatch,
}

impl Planner {
    /// Prepares `grid` for a robot. This is the slow step, a few milliseconds on most maps.
    pub fn new(grid: &Grid, settings: &Settings) -> Result<Self> {
        let mut planner = Self::for_one_query(grid, settings)?;
        if let Some(id) = planner.map.space.largest_region() {
            planner.map.region(id)?.warm_up()?;
        }
        planner.build.note("basis and tangents");
        Ok(planner)
    }

    /// The same with nothing made that a query may not need.
    fn for_one_query(grid: &Grid, settings: &Settings) -> Result<Self> {
        settings.validate()?;
        let (mut build, blocking) = (Stopwatch::start(), Blocking::new(settings));
        let runs = Runs::new(grid, blocking)?;
        build.note("runs");
        let space = FreeSpace::new(runs, disc_radius(settings), SLACK, None)?;
        let map = PreparedMap::new(grid, blocking, space, None, &mut build)?;
        let body = Body::of(settings).map(Arc::new);
        Ok(Self { map: Arc::new(map), grid: grid.clone(), settings: settings.clone(), body, build })
    }

    /// Moves on to another grid or other settings, and returns whether that took a rebuild. It
    /// does only if the radius or the set of blocked cells changed. On failure nothing changes.
    ///
    /// The free space is then exactly a new planner's, though equally good triangles may differ. What
    /// is far from all changes is kept, and what only some queries need is left for them to make.
    pub fn update(&mut self, grid: &Grid, settings: &Settings) -> Result<bool> {
        settings.validate()?;
        let (blocking, radius) = (Blocking::new(settings), disc_radius(settings));
        let is_alike = radius == self.map.radius && grid.aligns_with(&self.grid);
        let is_same_rule = blocking == Blocking::new(&self.settings);
        let mut is_rebuilt = false;
        if !(is_alike && is_same_rule && grid.shares_cells_with(&self.grid)) {
            let mut build = Stopwatch::start();
            let runs = Runs::new(grid, blocking)?;
            is_rebuilt = !is_alike || runs != self.map.space.runs;
            build.note("runs");
            if is_rebuilt {
                let before = is_alike.then_some(&*self.map);
                let space = FreeSpace::new(runs, radius, SLACK, before.map(|map| &map.space))?;
                self.map = Arc::new(PreparedMap::new(grid, blocking, space, before, &mut build)?);
                build.note("freeing");
            }
            self.build = build;
        }
        self.grid = grid.clone();
        self.settings = settings.clone();
        self.body = Body::of(settings).map(Arc::new);
        Ok(is_rebuilt)
    }

    /// The grid that it plans on.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The settings that it plans with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Plans from the first point of `reference` to its last, preferring its side of obstacles.
    pub fn plan(&self, reference: &[Point]) -> Result<Plan> {
        self.answer(Query::new(reference))
    }

    /// As [`plan`](Self::plan), with the options of a [`Query`].
    pub fn answer(&self, query: Query) -> Result<Plan> {
        let mut stopwatch = Stopwatch::start();
        query.check_yaws()?;
        let job = Job::begin(self, query, Instant::now()).map_err(|error| {
            match (&error, &self.body) {
                (Error::Unreachable, Some(body)) => {
                    self.narrowest_place(body, query).unwrap_or(error)
                }
                _ => error,
            }
        })?;
        let guide = job.guide()?;
        stopwatch.note("reference");
        let classes = job.search(&guide);
        stopwatch.note("search");
        let shaped = job.shape(&guide, &classes)?;
        let timed_out = classes.effort.cut_short
            || job.last_call.passed()
            || job.body.is_some() && job.deadline.passed();
        let notices = job.notices(&guide, &shaped, timed_out);
        job.region.harmonics.check()?;
        stopwatch.note("shaping");

        let stats = Stats {
            holes: job.region.mesh.hole_count(),
            vertices: job.region.mesh.vertex_count(),
            visited: classes.effort.visited,
            build_ms: self.build.milliseconds(),
            plan_ms: stopwatch.milliseconds(),
            timed_out,
            start_moved: shaped.ends[0].moved,
            goal_moved: shaped.ends[1].moved,
            dropped_points: guide.traced.dropped.len() + job.strays.len(),
            stages: [&self.build.stages[..], &stopwatch.stages].concat(),
        };
        Ok(Plan { routes: shaped.routes, stats, notices, marks: shaped.marks })
    }

    /// Δγ between two paths, each taken as a reference is. The second is given the first's ends.
    pub fn projection_difference(&self, first: &[Point], second: &[Point]) -> Result<f64> {
        let job = Job::begin(self, Query::new(first), Instant::now())?;
        job.difference_from(&reference::to_local(&self.grid, second)?)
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

    /// Keeps only the first `count` of `route`'s points.
    pub(crate) fn truncate(&self, route: &mut Route, count: usize) {
        let cut: Vec<_> =
            route.points[count - 1..].iter().map(|&point| self.grid.to_local(point)).collect();
        let weight = Rates::new(&self.grid, &self.settings).weigh(&cut);
        route.length -= geometry::length(&cut);
        route.weighted_length -= weight;
        route.cost -= weight;
        route.points.truncate(count);
        route.headings.truncate(count);
    }

    /// Whether no blocked cell lies on `line`.
    pub(crate) fn sees(&self, line: &[Point]) -> bool {
        let local = |point| self.grid.to_local(point);
        line.windows(2).all(|pair| self.map.sees(local(pair[0]), local(pair[1])))
    }
}

/// The radius of the disc that a map is prepared for.
fn disc_radius(settings: &Settings) -> f64 {
    Body::of(settings).map_or(settings.robot_radius, |body| body.mesh_radius())
}
