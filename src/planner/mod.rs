//! The planner: built once for a map, then asked many times.

mod chain;
mod classes;
mod driving;
mod ends;
mod explain;
mod footprints;
mod gearing;
mod kept;
mod local;
mod narrows;
mod notice;
mod plan;
mod report;
mod route;
mod smoothing;
mod turns;
mod verify;

use std::sync::{Arc, OnceLock};

use crate::map::grid::{Blocking, Grid, Rates};
use crate::map::{LatestMap, Region};
use crate::settings::Settings;
use crate::shaping::{Selection, Shaper};
use crate::support::clock::Stopwatch;
use crate::support::error::Result;
use crate::support::geometry::{self, Point, Vec2};
use crate::tracing;
use crate::vehicle::{Body, stretches};
pub use chain::Chain;
use classes::Searches;
use driving::Driving;
pub use kept::Kept;
use local::LocalQuery;
pub use notice::{Notice, ReportedTopics, Topic};
pub use plan::{Plan, Query, Stats};
use report::Report;
pub use route::Route;

/// Plans routes on one map. Clones share the prepared map, and may plan on many threads at once.
#[derive(Clone)]
pub struct Planner {
    map: LatestMap,
    settings: Settings,
    body: Option<Arc<Body>>,
    searches: Arc<Searches>,
    /// The numbers of the network's lanes that were blocked when it was first used.
    walled_lanes: Arc<OnceLock<Vec<usize>>>,
}

impl Planner {
    /// Prepares `grid` for a robot. This is the slow step, a few milliseconds on most maps.
    pub fn new(grid: &Grid, settings: &Settings) -> Result<Self> {
        settings.validate()?;
        let mut map = LatestMap::new(grid, Blocking::new(settings), disc_radius(settings))?;
        let (searches, prepared) = (Arc::new(Searches::default()), map.prepared()?);
        if let Some(id) = prepared.space.largest_region() {
            let region = prepared.region(id)?;
            region.warm_up()?;
            searches.warm_up(&region);
        }
        map.intake.note("basis and tangents");
        let body = Body::of(settings).map(Arc::new);
        Ok(Self { map, settings: settings.clone(), body, searches, walled_lanes: Arc::default() })
    }

    /// Moves on to another grid or other settings, and returns whether that takes a rebuild. It
    /// does only if the radius or the set of blocked cells changed. On failure nothing changes.
    ///
    /// The free space is then exactly a new planner's, though equally good triangles may differ. Unless
    /// most of the map has changed, the rebuild is left to the first query that needs it, which a
    /// [`Navigator`](crate::Navigator)'s replan seldom does.
    pub fn update(&mut self, grid: &Grid, settings: &Settings) -> Result<bool> {
        settings.validate()?;
        let map = self.map.next(grid, Blocking::new(settings), disc_radius(settings))?;
        let is_rebuilt = map.is_new && !map.shares_map_with(&self.map);
        if settings.route_network != self.settings.route_network {
            self.walled_lanes = Arc::default();
        }
        if *settings != self.settings {
            (self.settings, self.body) = (settings.clone(), Body::of(settings).map(Arc::new));
        }
        self.map = map;
        Ok(is_rebuilt)
    }

    /// The grid that it plans on.
    pub fn grid(&self) -> &Grid {
        &self.map.grid
    }

    /// The settings that it plans with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Plans from the first point of `reference` to its last, preferring its side of obstacles. If those
    /// are all its points, the cheapest chain of any `route_network` takes its place.
    pub fn plan(&self, reference: &[Point]) -> Result<Plan> {
        self.answer(Query::new(reference))
    }

    /// As [`plan`](Self::plan), with the options of a [`Query`].
    pub fn answer(&self, query: Query) -> Result<Plan> {
        let Some(ends) = query.reference.try_into().ok().filter(|_| self.has_lanes()) else {
            return self.follow(query);
        };
        let mut stopwatch = Stopwatch::start();
        let chain = self.chain(ends, query, None)?;
        stopwatch.note("chain");
        let mut plan = chain.sign(self.follow(Query { reference: &chain.points, ..query })?);
        plan.stats.plan_ms += stopwatch.milliseconds();
        plan.stats.stages.extend(stopwatch.stages);
        Ok(plan)
    }

    fn follow(&self, query: Query) -> Result<Plan> {
        let (map, mut stopwatch) = (self.map.prepared()?, Stopwatch::start());
        let query = LocalQuery::new(query, self.grid(), &self.settings, self.body.as_deref())?;
        let previous = query.previous.as_deref();
        let placed = ends::place(&query, map).map_err(|error| narrows::name(error, &query))?;
        let course = tracing::lay(&placed.scene, &placed.reference, previous)?;
        stopwatch.note("reference");

        // A disc is done in one round. Where a body proves not to get through, the place is closed,
        // and the next round goes round it as round any obstacle.
        let (mut rerouted, mut blockages) = (None, Vec::new());
        let (mut shapes, own_class, effort) = loop {
            let (placed, course) = rerouted.as_ref().map_or((&placed, &course), |(a, b)| (a, b));
            let classes = self.searches.classes(placed, course, previous);
            stopwatch.note("search");
            let (scene, corridor) = (&placed.scene, course.corridor.as_ref());
            let selection = Selection::new(
                Shaper { scene, corridor, is_a_guide: placed.body.is_some() },
                &classes,
            );
            let Some(mut driving) = Driving::new(&query, placed, course, &classes, &selection)
            else {
                break (selection.shapes(), selection.own_class(), classes.effort);
            };
            if let Some(blockage) = driving.follow()? {
                blockages.push(blockage);
                if let Some(closed) = narrows::close(&query, &placed.scene, &blockages)? {
                    let course = tracing::lay(&closed.scene, &closed.reference, previous)?;
                    rerouted = Some((closed, course));
                    continue;
                }
            }
            break (driving.finish(&mut blockages)?, selection.own_class(), classes.effort);
        };
        for shape in &mut shapes {
            let (latest, laid) = rerouted.as_ref().map_or((&placed, &course), |(a, b)| (a, b));
            turns::round(&query, latest, laid.corridor.as_ref(), shape)?;
            if rerouted.is_some() {
                (shape.winding, shape.difference) =
                    course.class_of(&placed.scene, &shape.corners)?;
            }
        }
        stopwatch.note("shaping");

        let verdicts = shapes.iter().map(|shape| verify::verify(&query, &placed, shape));
        let verdicts = verdicts.collect::<Result<Vec<_>>>()?;
        let blockage = blockages.first().copied().or_else(|| narrows::on_reference(&placed));
        let report =
            Report { query: &query, placed: &placed, course: &course, own_class, blockage, effort };
        let mut plan = report.plan(&shapes, verdicts)?;
        stopwatch.note("verifying");
        plan.stats.set_times(self.map.build(), stopwatch);
        Ok(plan)
    }

    /// Δγ between two paths, each taken as a reference is. The second is given the first's ends.
    pub fn projection_difference(&self, first: &[Point], second: &[Point]) -> Result<f64> {
        let map = self.map.prepared()?;
        let query =
            LocalQuery::new(Query::new(first), self.grid(), &self.settings, self.body.as_deref())?;
        let ends::Placed { scene, reference, .. } = ends::place(&query, map)?;
        let traced = tracing::trace(&scene, &reference.line.points, false)?;
        let course = tracing::Course { traced, corridor: None };
        Ok(course.class_of(&scene, &local::line(self.grid(), second)?)?.1)
    }

    /// The edges of the largest region's mesh, for display. With `outlines_only`, they are its
    /// outlines, the outer one first, with the free space on their right.
    pub fn mesh_edges(&self, outlines_only: bool) -> Vec<[Point; 2]> {
        let region =
            self.map.prepared().ok().and_then(|map| map.region(map.space.largest_region()?).ok());
        let Some(Region { mesh, .. }) = region.as_deref() else { return Vec::new() };
        let edges: Vec<_> =
            if outlines_only { mesh.rims().collect() } else { mesh.edges().collect() };
        edges.into_iter().map(|edge| mesh.ends(edge).map(|end| self.map.grid.to_map(end))).collect()
    }

    /// Keeps only the first `count` of `route`'s points.
    pub(crate) fn truncate(&self, route: &mut Route, count: usize) {
        let (cut, rates) =
            (&route.poses(self.grid())[count - 1..], Rates::new(self.grid(), &self.settings));
        let weight = stretches::weigh(cut, rates, self.settings.reverse_weight);
        route.length -= geometry::length(&cut.iter().map(|pose| pose.point).collect::<Vec<_>>());
        route.weighted_length -= weight;
        route.cost -= weight;
        route.points.truncate(count);
        route.headings.truncate(count);
    }

    /// Whether no blocked cell lies on `line`.
    pub(crate) fn sees(&self, line: &[Vec2]) -> bool {
        let local = |point: Vec2| self.grid().to_local(point.into());
        line.windows(2).all(|pair| {
            self.grid().segment_is_clear(local(pair[0]), local(pair[1]), 0.0, self.map.blocking())
        })
    }
}

/// The radius of the disc that a map is prepared for.
fn disc_radius(settings: &Settings) -> f64 {
    Body::of(settings).map_or(settings.robot_radius, |body| body.mesh_radius())
}
