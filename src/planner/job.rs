//! One query on its way through the stages.

use std::sync::Arc;
use std::time::Instant;

use super::Planner;
use crate::clock::Deadline;
use crate::error::Result;
use crate::geometry::{Point, Vec2};
use crate::grid::Rates;
use crate::mesh::Location;
use crate::notice::{Notice, Topic};
use crate::plan::{Query, Stats};
use crate::prepared::{PreparedMap, Region};
use crate::reference::ends::{End, Placed, Wanted};
use crate::reference::trace::{Previous, Traced, Tracer};
use crate::reference::{self, inner};
use crate::route::Route;
use crate::route::selection::Selection;
use crate::route::shaper::Shaper;
use crate::search::candidates::{Candidate, Origin};
use crate::search::terrain::Terrain;
use crate::search::{Effort, Problem, portfolio};
use crate::settings::Settings;

/// Even the best route so far has to be traced and shaped, so those stages may run this many
/// seconds past `time_budget`.
const GRACE: f64 = 1.0;

pub struct Job<'a> {
    map: &'a PreparedMap,
    rates: Rates<'a>,
    /// The planner's, as they apply to this query.
    settings: Settings,
    query: Query<'a>,
    /// The query's reference and previous route, in the grid's frame.
    reference: Vec<Vec2>,
    previous: Option<Vec<Vec2>>,
    pub region: Arc<Region>,
    pub ends: [End; 2],
    /// When the search has to stop, and when everything has to.
    deadline: Deadline<'a>,
    pub last_call: Deadline<'a>,
}

/// The classes that the search found, the reference's first.
pub struct Classes {
    candidates: Vec<Candidate>,
    /// The answer's place, if the algorithm names one.
    chosen: Option<usize>,
    /// The place of the previous route's class.
    in_use: Option<usize>,
    pub effort: Effort,
}

impl<'a> Job<'a> {
    /// Checks the query, and places its ends.
    pub fn begin(planner: &'a Planner, query: Query<'a>) -> Result<Self> {
        let began = Instant::now();
        let grid = &planner.grid;
        let settings = query.adapt(&planner.settings);
        let reference = reference::to_local(grid, query.reference)?;
        let to_local = |route| reference::to_local(grid, route).ok();

        let wanted = Wanted {
            start: reference[0],
            goal: reference[reference.len() - 1],
            last_route: &query.last_route.or(query.previous).and_then(to_local).unwrap_or_default(),
            grid,
            settings: &settings,
        };
        let Placed { map, region, ends } = wanted.place(&planner.map)?;
        Ok(Self {
            map,
            rates: Rates::new(grid, settings.cost_weight),
            query,
            reference,
            previous: query.previous.and_then(to_local),
            region,
            ends,
            deadline: Deadline::new(began, settings.time_budget, query.cancel),
            last_call: Deadline::new(began, settings.time_budget + GRACE, query.cancel),
            settings,
        })
    }

    /// What a person should know of how the query was answered.
    pub fn notices(&self, stats: &Stats) -> Vec<Notice> {
        let [start, goal] = self.ends.map(|end| self.map.grid.to_map(end.point));
        let notices = [
            Notice::moved(Topic::Start, &self.ends[0], start),
            Notice::moved(Topic::Goal, &self.ends[1], goal),
            Notice::skipped(stats.dropped_points),
            stats.timed_out.then(Notice::timed_out),
        ];
        notices.into_iter().flatten().collect()
    }

    /// The reference as a path on the mesh.
    pub fn trace_reference(&self) -> Result<Traced> {
        let gain = self.settings.switch_gain;
        let previous = self.previous.as_deref().map(|points| Previous { points, gain });
        self.trace_with(self.terrain().as_ref(), &self.reference, previous)
    }

    /// Δγ between the reference and another line between the same ends, whatever the costs.
    pub fn difference_from(&self, other: &[Vec2]) -> Result<f64> {
        let own = self.trace_with(None, &self.reference, None)?.path;
        let other = self.trace_with(None, other, None)?.path;
        let Region { harmonics, winding, .. } = &*self.region;
        Ok(harmonics.difference(&winding.between(own.edges(), other.edges())))
    }

    pub fn search(&self, traced: &Traced) -> Classes {
        let Region { mesh, winding, harmonics, tangents, pockets, .. } = &*self.region;
        let ends = self.locations();
        let problem = Problem {
            mesh,
            winding,
            harmonics,
            open: &pockets.open_to(mesh, ends),
            reference: &traced.path,
            alpha: self.settings.alpha,
            deadline: self.deadline,
        };
        let search =
            |hstar: &mut _| portfolio::search(problem, tangents, ends, hstar, &self.settings);
        let portfolio::Outcome { mut candidates, chosen, mut effort } =
            self.region.with_hstar(search);

        let terrain = self.terrain();
        let trace = |points| self.trace_with(terrain.as_ref(), points, None).ok();
        let previous = self.previous.as_deref().and_then(trace);
        let in_use = previous.as_ref().map(|previous| candidates.add(&previous.path));
        if let Some(terrain) = terrain {
            let is_own_answer = !self.query.is_given && self.query.last_route.is_some();
            let origin = if is_own_answer { Origin::InUse } else { Origin::Reference };
            let mut known = vec![(&traced.line[..], origin)];
            known.extend(previous.as_ref().map(|previous| (&previous.line[..], Origin::InUse)));
            terrain.sow(&mut candidates, &known, chosen, &mut effort);
        }
        Classes { candidates: candidates.all, chosen, in_use, effort }
    }

    /// The answer, then the alternatives.
    pub fn shape(&self, classes: &Classes) -> Result<Vec<Route>> {
        let shaper = Shaper {
            map: self.map,
            region: &self.region,
            ends: self.ends,
            rates: self.rates,
            margin: self.settings.preferred_margin,
            deadline: self.last_call,
        };
        let selection = Selection::new(shaper, &classes.candidates, &self.settings);
        let best = classes.chosen.unwrap_or_else(|| selection.cheapest());
        let is_worth_keeping =
            |&kept: &usize| selection.cost(kept) < selection.cost(best) + self.settings.switch_gain;
        let answer = classes.in_use.filter(is_worth_keeping).unwrap_or(best);

        let mut routes = selection.routes(answer)?;
        routes.iter_mut().for_each(|route| self.restore_ends(&mut route.points));
        Ok(routes)
    }

    /// An end that was not moved is the reference's own point, without the rounding of two
    /// transforms.
    fn restore_ends(&self, points: &mut [Point]) {
        let given = self.query.reference;
        if self.ends[0].moved == 0.0 {
            points[0] = given[0];
        }
        if self.ends[1].moved == 0.0 {
            points[points.len() - 1] = given[given.len() - 1];
        }
    }

    fn trace_with(
        &self,
        terrain: Option<&Terrain>,
        points: &[Vec2],
        previous: Option<Previous>,
    ) -> Result<Traced> {
        let mut tracer = Tracer::new(self.map, &self.region, self.last_call, terrain);
        tracer.trace(self.locations(), inner(points), previous)
    }

    /// `None` if the taut line of each class is its best, as it is with no costs.
    fn terrain(&self) -> Option<Terrain<'_>> {
        (!self.rates.are_flat()).then(|| Terrain {
            rates: self.rates,
            space: &self.map.space,
            extent: self.map.grid.extent(),
            region: self.region.id,
            tracker: self.region.tracker(),
            deadline: self.deadline,
            alpha: self.settings.alpha,
            alternatives: self.settings.alternatives as usize,
        })
    }

    fn locations(&self) -> [Location; 2] {
        self.ends.map(|end| end.location)
    }
}
