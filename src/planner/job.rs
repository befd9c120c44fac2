//! One query on its way through the stages.

use std::sync::Arc;
use std::time::Instant;

use super::Planner;
use crate::body::Body;
use crate::clock::Deadline;
use crate::corridor::{self, Corridor, Waypoint};
use crate::drive::ends::Stop;
use crate::error::Result;
use crate::geometry::Vec2;
use crate::grid::{Grid, Rates};
use crate::mesh::Location;
use crate::mesh::pockets::Open;
use crate::plan::Query;
use crate::prepared::{PreparedMap, Region};
use crate::reference::detours::{self, Detour};
use crate::reference::ends::{End, Placed, Wanted};
use crate::reference::trace::{Previous, Traced, Tracer};
use crate::reference::{self, mend};
use crate::search::candidates::{Candidate, Candidates, Origin};
use crate::search::terrain::{Bounds, Terrain};
use crate::search::{Effort, Problem, portfolio};
use crate::settings::Settings;

/// Even the best route so far has to be traced and shaped, so those stages may run this many
/// seconds past `time_budget`.
const GRACE: f64 = 1.0;

/// Metres that a detour may add for the sake of costs, beyond what an obstacle forces.
const ROOM_FOR_COSTS: f64 = 0.35;

pub struct Job<'a> {
    pub map: &'a PreparedMap,
    pub grid: &'a Grid,
    /// The planner's, as they apply to this query.
    pub settings: Settings,
    pub query: Query<'a>,
    /// The query's reference, mended, and its previous route. Both are in the grid's frame.
    pub reference: Vec<Waypoint>,
    previous: Option<Vec<Vec2>>,
    /// The points that mending took out for jumping.
    pub strays: Vec<Vec2>,
    pub region: Arc<Region>,
    pub ends: [End; 2],
    /// The body, if the robot is more than a disc that turns on the spot, and its poses at the ends.
    pub body: Option<(&'a Body, [Stop; 2])>,
    pub began: Instant,
    /// When the search has to stop, and when everything has to.
    pub deadline: Deadline<'a>,
    pub last_call: Deadline<'a>,
}

/// The reference as the search needs it.
pub struct Guide {
    pub traced: Traced,
    /// The rest is there only if `max_deviation` applies.
    pub corridor: Option<Corridor>,
    pub waypoints: Vec<Waypoint>,
    pub detours: Vec<Detour>,
}

/// The classes that the search found, the reference's first.
pub struct Classes {
    pub candidates: Vec<Candidate>,
    /// The answer's place, if the algorithm names one.
    pub chosen: Option<usize>,
    /// The place of the previous route's class.
    pub in_use: Option<usize>,
    pub effort: Effort,
}

impl Classes {
    pub fn is_chosen(&self) -> bool {
        self.chosen.is_some()
    }

    pub fn has_chosen(&self, class: &Candidate) -> bool {
        self.chosen.is_some_and(|chosen| self.candidates[chosen].winding == class.winding)
    }
}

impl<'a> Job<'a> {
    /// Checks and mends the reference, and places its ends.
    pub fn begin(planner: &'a Planner, query: Query<'a>, began: Instant) -> Result<Self> {
        let grid = &planner.grid;
        let mut reference = corridor::waypoints(&reference::to_local(grid, query.reference)?);
        let strays = mend::remove_strays(&mut reference, grid, planner.map.blocking.walls());
        let settings = query.adapt(&planner.settings);
        let to_local = |route| reference::to_local(grid, route).ok();
        let last_points = query.last_route.map(|route| &route.points[..]).or(query.previous);

        let wanted = Wanted {
            start: reference[0].point,
            goal: reference[reference.len() - 1].point,
            last_route: &last_points.and_then(to_local).unwrap_or_default(),
            grid,
            settings: &settings,
        };
        let is_cut = settings.partial_paths
            && mend::cut_at_the_edge(&mut reference, grid, planner.map.blocking);
        let Placed { map, region, ends } = match is_cut {
            true => wanted.place_short(&planner.map, &mut reference)?,
            false => wanted.place(&planner.map)?,
        };
        let mut job = Self {
            map,
            grid,
            query,
            reference,
            previous: query.previous.and_then(to_local),
            strays,
            region,
            ends,
            deadline: Deadline::new(began, settings.time_budget, query.cancel),
            last_call: Deadline::new(began, settings.time_budget + GRACE, query.cancel),
            settings,
            body: None,
            began,
        };
        job.body = planner.body.as_deref().map(|body| Ok((body, job.berth(body)?))).transpose()?;
        Ok(job)
    }

    /// Traces the reference, and lays its corridor.
    pub fn guide(&self) -> Result<Guide> {
        let gain = self.settings.switch_gain;
        let previous = self.previous.as_deref().map(|points| Previous { points, gain });
        let terrain = self.terrain(None);
        let trace =
            |waypoints: &[Waypoint]| self.trace(terrain.as_ref(), points(waypoints), previous);
        if self.settings.max_deviation.is_infinite() {
            let traced = trace(&self.reference)?;
            return Ok(Guide {
                traced,
                corridor: None,
                waypoints: Vec::new(),
                detours: Vec::new(),
            });
        }

        let mut waypoints = detours::with_points_to_rejoin(&self.reference, self.map);
        let mut traced = trace(&waypoints)?;
        if waypoints.len() > self.reference.len() {
            waypoints = detours::without_points_beside(
                &detours::find(&waypoints, &traced),
                &waypoints,
                &self.reference,
            );
            traced = trace(&waypoints)?;
            traced.dropped.retain(|&point| self.reference.iter().any(|given| given.point == point));
        }
        let detours = detours::find(&waypoints, &traced);
        let room =
            self.settings.preferred_margin + if terrain.is_some() { ROOM_FOR_COSTS } else { 0.0 };
        let mut corridor = detours::corridor(
            &waypoints,
            &detours,
            &traced.line,
            self.settings.max_deviation,
            room,
        );
        if self.query.whole.is_some() {
            corridor.lead = self.reference[1].mark;
        }
        Ok(Guide { traced, corridor: Some(corridor), waypoints, detours })
    }

    /// Δγ between the reference and another line between the same ends, whatever the costs.
    pub fn difference_from(&self, other: &[Vec2]) -> Result<f64> {
        let own = self.trace(None, points(&self.reference), None)?.path;
        let other = self.trace(None, other.iter().copied(), None)?.path;
        let Region { harmonics, winding, .. } = &*self.region;
        let difference = harmonics.difference(&winding.between(own.edges(), other.edges()));
        harmonics.check().map(|()| difference)
    }

    fn problem<'p>(&'p self, guide: &'p Guide, open: &'p Open) -> Problem<'p> {
        let Region { mesh, winding, harmonics, .. } = &*self.region;
        let (alpha, deadline) = (self.settings.alpha, self.deadline);
        Problem { mesh, winding, harmonics, open, reference: &guide.traced.path, alpha, deadline }
    }

    /// The class of a line between about the same ends.
    pub fn classify(&self, guide: &Guide, line: &[Vec2]) -> Result<Candidate> {
        let open = self.region.pockets.open_to(&self.region.mesh, self.locations());
        let mut candidates = Candidates::new(self.problem(guide, &open), self.locations());
        let place = candidates.add(&self.trace(None, line.iter().copied(), None)?.path);
        Ok(candidates.all.swap_remove(place))
    }

    pub fn search(&self, guide: &Guide) -> Classes {
        let Region { mesh, tangents, pockets, .. } = &*self.region;
        let ends = self.locations();
        let open = pockets.open_to(mesh, ends);
        let problem = self.problem(guide, &open);
        let search = |hstar: &mut _| {
            portfolio::search(
                problem,
                tangents,
                ends,
                guide.traced.as_shortest,
                hstar,
                &self.settings,
            )
        };
        let portfolio::Outcome { mut candidates, chosen, mut effort } =
            self.region.with_hstar(search);

        let trace = |route: &[Vec2]| {
            self.trace(self.terrain(None).as_ref(), route.iter().copied(), None).ok()
        };
        let previous = self.previous.as_deref().and_then(trace);
        let in_use = previous.as_ref().map(|previous| candidates.add(&previous.path));
        let keys = [chosen, in_use].map(|place| place.map(|place| candidates.all[place].key));
        if let Some(terrain) = self.terrain(guide.corridor.as_ref()) {
            let is_own_answer = !self.query.is_given && self.query.reference.len() > 2;
            let origin = if is_own_answer { Origin::InUse } else { Origin::Reference };
            let mut known = vec![(&guide.traced.line[..], origin)];
            known.extend(previous.as_ref().map(|previous| (&previous.line[..], Origin::InUse)));
            terrain.sow(&mut candidates, &known, chosen, &mut effort);
        }
        // A class that does not fit the corridor is gone by now.
        let [chosen, in_use] =
            keys.map(|key| candidates.all.iter().position(|class| Some(class.key) == key));
        Classes { candidates: candidates.all, chosen, in_use, effort }
    }

    /// Traces `line` between this job's ends, which take the place of its own.
    fn trace(
        &self,
        terrain: Option<&Terrain>,
        line: impl ExactSizeIterator<Item = Vec2>,
        previous: Option<Previous>,
    ) -> Result<Traced> {
        let Self { map, grid, last_call: deadline, .. } = *self;
        let count = line.len() - 2;
        let mut tracer = Tracer {
            map,
            region: &self.region,
            grid,
            terrain,
            deadline,
            tree: None,
            effort: Effort::default(),
        };
        tracer.trace(self.locations(), line.skip(1).take(count), previous)
    }

    /// `None` if the taut line of each class is its best, as it is with no costs and no corridor.
    fn terrain<'t>(&'t self, corridor: Option<&'t Corridor>) -> Option<Terrain<'t>> {
        (self.settings.cost_weight > 0.0 || corridor.is_some()).then(|| Terrain {
            rates: self.rates(),
            bounds: corridor.map(Bounds::new),
            space: &self.map.space,
            extent: self.grid.extent(),
            region: self.region.id,
            tracker: self.region.tracker(),
            deadline: self.deadline,
            alpha: self.settings.alpha,
            alternatives: self.settings.alternatives as usize,
        })
    }

    pub fn rates(&self) -> Rates<'a> {
        Rates::new(self.grid, &self.settings)
    }

    fn locations(&self) -> [Location; 2] {
        self.ends.map(|end| end.location)
    }
}

pub fn points(waypoints: &[Waypoint]) -> impl ExactSizeIterator<Item = Vec2> {
    waypoints.iter().map(|waypoint| waypoint.point)
}
