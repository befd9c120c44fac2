//! The planner: built once for a map, then asked many times.

mod classes;
mod course;
mod draft;
mod driving;
mod ends;
mod exit;
mod explain;
mod footprints;
mod local;
mod narrows;
mod notice;
mod plain;
mod plan;
mod projections;
mod report;
mod search;
mod smoothing;
mod task;
mod turns;
mod verify;

use std::sync::{Arc, OnceLock};

use crate::map::grid::{Blocking, Grid};
use crate::map::{LatestMap, Region};
use crate::reference::{Itinerary, Reference, check_reference};
use crate::settings::Settings;
use crate::support::clock::Budget;
use crate::support::error::{Error, Result};
use crate::support::geometry::{Point, Vec2};
use crate::vehicle::Body;

use classes::Searches;
pub use course::{Course, ON_ROUTE, STOOD};
pub use draft::{Draft, Hold};
pub use ends::LEAST_PARTIAL;
pub use exit::route::Route;
pub use notice::{Notice, ReportedTopics, Topic};
pub use plan::{Plan, Query, Stats};
pub use task::Task;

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
        let has_other_settings = *settings != self.settings;
        if has_other_settings {
            settings.validate()?;
        }
        let map = self.map.next(grid, Blocking::new(settings), disc_radius(settings))?;
        let is_rebuilt = map.is_new && !map.shares_map_with(&self.map);
        if settings.route_network != self.settings.route_network {
            self.walled_lanes = Arc::default();
        }
        if has_other_settings {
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
        let budget = Budget::new(self.settings.time_budget, query.cancel);
        let reference = match query.taught {
            Some(own) if std::ptr::eq(own.points(), query.reference) => own.clone(),
            _ => Reference::new(query.reference, &[], None)?.into(),
        };
        let (mut start, goal) = (query.reference[0], query.reference[query.reference.len() - 1]);
        if let Some(metres) = query.resume_at {
            start = reference.at(reference.check_place(metres)?).into();
        }
        let task = Task::new(self, &budget, [start, goal], [query.start_yaw, query.goal_yaw])?;
        let mut course = Course::along(Some(reference.clone()));
        course.is_single = true;
        course.previous =
            vectors(query.previous.filter(|own| check_reference(own).is_ok()).unwrap_or_default());
        let draft = if query.reference.len() == 2 && !self.settings.route_network.lanes().is_empty()
        {
            course.go(task)
        } else {
            query.resume_at.into_iter().for_each(|done| course.resume(done));
            course.steer(task)
        };
        let mut plan = draft.map_err(Error::without_a_clock)?.arriving()?.release(&task)?;
        if query.wants_projections {
            projections::add(task, &reference, query.resume_at.unwrap_or(0.0), &mut plan);
        }
        Ok(plan)
    }

    /// Δγ between two paths, each taken as a reference is. The second is given the first's ends.
    pub fn projection_difference(&self, first: &[Point], second: &[Point]) -> Result<f64> {
        let (reference, budget) =
            (Reference::new(first, &[], None)?, Budget::new(self.settings.time_budget, None));
        check_reference(second)?;
        let task = Task::new(self, &budget, [first[0], first[first.len() - 1]], [None; 2])?;
        let itinerary =
            Itinerary::new(&reference, &self.settings, false, [None; 2], task.inspector.size());
        search::difference(task, itinerary, &vectors(second))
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
}

fn vectors(points: &[Point]) -> Vec<Vec2> {
    points.iter().map(|&point| point.into()).collect()
}

/// The radius of the disc that a map is prepared for.
fn disc_radius(settings: &Settings) -> f64 {
    Body::of(settings).map_or(settings.robot_radius, |body| body.mesh_radius())
}
