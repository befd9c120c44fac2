//! Where a partial path ends: at the edge of the known floor that is nearest the way on.
//!
//! That is on the reference itself while only unknown floor lies across it. Behind something that is known to
//! block it, the way on is the shortest if all unknown floor were free, on the map and round it.

use super::{entry, starts};
use crate::map::space::{RegionId, SLACK};
use crate::map::{LatestMap, PreparedMap};
use crate::network::SwerveLimits;
use crate::planner::local::{self, LocalQuery};
use crate::planner::task::Task;
use crate::planner::{ON_ROUTE, Planner, search};
use crate::reference::Itinerary;
use crate::reference::simplify::simplify;
use crate::support::error::{Error, Result};
use crate::support::geometry::{QUANTUM, Vec2, dense};
use crate::support::polyline::Polyline;

/// A controller could take a partial path of fewer metres for an arrival.
pub const LEAST_PARTIAL: f64 = 1.0;

/// Floor that is unknown from this many metres away is taken to stay so.
pub const NEAR_BY: f64 = 2.0 * LEAST_PARTIAL;

/// A metre from the way on counts as this many along it.
const ASIDE: f64 = 2.0;

/// In the map's frame.
#[derive(Clone, Copy)]
pub struct Frontier {
    /// The mark of the reference at which the known floor ends.
    pub mark: f64,
    pub detour: Option<Detour>,
}

/// A place beside the reference from which more can be seen.
#[derive(Clone, Copy)]
pub struct Detour {
    pub end: Vec2,
    /// The mark at which the reference is left for it.
    pub from: f64,
    /// The metres by which the way on is longer than the reference.
    pub added: f64,
}

/// The floor that the robot is known to be able to reach, in the grid's frame.
struct KnownFloor<'a> {
    task: Task<'a>,
    map: &'a PreparedMap,
    regions: Vec<RegionId>,
    reference: &'a Itinerary,
    limits: SwerveLimits,
}

impl Frontier {
    /// With `partial_paths`, the frontier before the first corner or end of `reference` that only unknown floor
    /// leads to. A detour to it ends within `limits` of the reference.
    pub fn find(task: Task, reference: &Itinerary, limits: SwerveLimits) -> Result<Option<Self>> {
        if !task.settings().partial_paths {
            return Ok(None);
        }
        let (map, query) = (task.prepared()?, LocalQuery::new(task, reference.clone()));
        let [start, goal] = query.reference.line.ends();
        let starts = match query.grid.contains(start) {
            true => starts(&query, map),
            false => Err(Error::StartOutsideMap),
        };
        let regions = match starts {
            Ok((starts, _)) => starts.iter().map(|own| own.region).collect(),
            Err(error) => return if map.sees(goal, goal) { Ok(None) } else { Err(error) },
        };
        let floor = KnownFloor { task, map, regions, reference: &query.reference, limits };
        let own = floor.frontier()?;
        let is_partial = own.is_some() || task.beyond.is_some();
        Ok(is_partial.then(|| floor.roomy_frontier()).flatten().or(own))
    }

    /// The task and the part of `reference` that lead to it.
    pub fn way<'a>(self, task: Task<'a>, reference: &Itinerary) -> (Task<'a>, Itinerary) {
        let on_reference = (reference.line.at(self.mark), self.mark);
        let (end, mark) = self.detour.map_or(on_reference, |own| (own.end, own.from));
        let mut part = reference.with_ends([task.start.point, end], mark);
        part.is_clicked.last_mut().into_iter().for_each(|own| *own |= self.detour.is_some());
        (task.short_of_goal(end), part)
    }
}

impl KnownFloor<'_> {
    /// That of the floor on which a footprint can turn anywhere, since it may not get between the unknown cells that
    /// the disc within it does. There is none within a partial path's length of the robot.
    fn roomy_frontier(&self) -> Option<Frontier> {
        let (grid, line) = (self.task.planner.grid(), &self.reference.line);
        let reach =
            Some(self.task.inspector.reach()).filter(|&own| own > self.map.radius + SLACK)?;
        let roomy = LatestMap::unprepared(grid, self.map.blocking, reach);
        let map = roomy.prepared().ok()?;
        let nodes = map.space.nodes_near(line.points[0], reach);
        let regions = vec![nodes.first()?.1];
        let frontier = KnownFloor { map, regions, ..*self }.frontier().ok()??;
        let end =
            frontier.detour.map_or(line.at(frontier.mark), |own| grid.to_local(own.end.into()));
        self.is_worth_a_drive(end).then_some(frontier)
    }

    fn is_worth_a_drive(&self, end: Vec2) -> bool {
        (end - self.reference.line.points[0]).norm() > LEAST_PARTIAL + self.task.inspector.reach()
    }

    fn frontier(&self) -> Result<Option<Frontier>> {
        let Itinerary { line, reach, .. } = self.reference;
        let (edge, mut corner) = (self.edge(), 0.0);
        let end = edge.unwrap_or(line.length());
        // Where only sides count, no corner has to be passed.
        let known = if reach.is_finite() { 0.0 } else { self.last_before(end) };
        for mark in self.corners([known.max(self.reference.offset()), end]) {
            self.task.check_time()?;
            // A corner is passed at a distance only if it stays unknown from near by.
            let is_in_sight = (line.at(mark) - line.points[0]).norm() <= NEAR_BY;
            let metres = if is_in_sight { reach.min(ON_ROUTE) } else { 0.0 };
            let frontier = (!self.is_near(mark, metres)).then(|| self.towards([corner, mark]));
            match frontier {
                Some(Ok(Some(frontier))) => return Ok(Some(frontier)),
                _ => corner = mark,
            }
        }
        if edge.is_none() && self.is_near(end, self.task.goal_tolerances()[0]) {
            return Ok(None);
        }
        let is_unknown = edge.is_some() || self.map.grid.value_at(line.at(end)) == -1;
        let outcome = self.towards([corner, line.length().min(end + self.border() / 2.0)]);
        outcome.or(if is_unknown { Err(Error::Unreachable) } else { Ok(None) })
    }

    /// The frontier between the marks of two corners. There is none if the way on is known all along.
    fn towards(&self, [corner, target]: [f64; 2]) -> Result<Option<Frontier>> {
        let (line, grid) = (&self.reference.line, self.task.planner.grid());
        let (mark, hopeful) = (self.last_before(target), self.hopeful()?);
        let may_pass = |ends: [Vec2; 2]| {
            let [a, b] = ends.map(|end| hopeful.grid().to_local(grid.to_map(end)));
            hopeful.grid().segment_is_clear(a, b, hopeful.map.radius(), hopeful.map.blocking())
        };
        let step = [mark, mark + 4.0 * SLACK].map(|mark| line.at(mark));
        let is_open = may_pass(step) && !self.map.fits(step[0], step[1]);
        if is_open && mark >= self.reference.offset() + LEAST_PARTIAL {
            return Ok(Some(Frontier { mark, detour: None }));
        }

        let first = if self.holds(line.at(corner)) { corner } else { 0.0 };
        let ends = [first, target].map(|mark| grid.to_map(line.at(mark)));
        let way = search::shortest(Task::new(&hopeful, self.task.budget, ends, [None; 2])?)?;
        let way = Polyline::new(local::line(grid, &way));
        let is_known = way.points.windows(2).all(|pair| self.map.fits(pair[0], pair[1]));
        if is_known || self.holds(way.ends()[1]) {
            return Ok(None);
        }
        let stretch = Polyline::new(line.between([corner.max(self.reference.offset()), target]));
        let mut ways: Vec<_> = self.rim()?.into_iter().map(|place| way_on(place, &way)).collect();
        ways.sort_by(|a, b| a.0.total_cmp(&b.0));
        let is_lawful = |place: Vec2| self.limits.allow(stretch.aside(place).1);
        let is_usable = |&&(_, ends): &&(f64, [Vec2; 2])| {
            may_pass(ends) && self.holds(ends[0]) && is_lawful(ends[0])
        };
        // Round a corner, little can be seen at a time. Any place that is nearer than the robot will do there.
        let own = way_on(line.points[0], &way).0;
        let nearer = ways.iter().take_while(|way| !is_open && way.0 < own);
        let best = nearer
            .filter(|way| self.is_worth_a_drive(way.1[0]))
            .chain(&ways)
            .find(is_usable)
            .copied();
        let detour = best.map(|(_, [end, _])| Detour {
            end: grid.to_map(end).into(),
            from: (mark - stretch.gap(end) - self.task.inspector.size()).max(corner + QUANTUM),
            added: way.length() - (target - first),
        });
        Ok(Some(Frontier { mark, detour }))
    }

    /// The planner of the robot's disc if unknown cells were free, and a border round the map too.
    fn hopeful(&self) -> Result<Planner> {
        let (planner, blocking) = (self.task.planner, self.map.blocking.allowing_unknown());
        let map = LatestMap::unprepared(
            &planner.grid().bordered(self.border())?,
            blocking,
            planner.map.radius(),
        );
        Ok(Planner { map, body: None, ..planner.clone() })
    }

    fn border(&self) -> f64 {
        4.0 * (self.map.radius + self.task.inspector.size())
    }

    /// The mark at which the reference first leaves the map, if it does.
    fn edge(&self) -> Option<f64> {
        let (line, grid) = (&self.reference.line, &self.map.grid);
        let outside = line.points.iter().position(|&point| !grid.contains(point))?;
        let (last, beyond) = (line.points[outside.checked_sub(1)?], line.points[outside]);
        let share_within = |axis: usize| match beyond[axis].clamp(0.0, grid.extent()[axis]) {
            edge if edge == beyond[axis] => 1.0,
            edge => (edge - last[axis]) / (beyond[axis] - last[axis]),
        };
        Some(
            line.marks[outside - 1] + (beyond - last).norm() * share_within(0).min(share_within(1)),
        )
    }

    /// The marks of the reference's corners within a stretch.
    fn corners(&self, [from, to]: [f64; 2]) -> Vec<f64> {
        let stretch = Polyline::new(self.reference.line.between([from, to.max(from)]));
        let (all, _) =
            simplify(&stretch.points, self.reference.reach.clamp(2.0 * SLACK, ON_ROUTE) / 2.0);
        all[1..all.len() - 1].iter().map(|&at| from + stretch.marks[at]).collect()
    }

    /// The last mark of the reference up to `end` that is on it.
    fn last_before(&self, end: f64) -> f64 {
        let marks = (0..).map(|steps| end - f64::from(steps) * SLACK / 2.0);
        marks
            .take_while(|&mark| mark > 0.0)
            .find(|&mark| self.holds(self.reference.line.at(mark)))
            .unwrap_or(0.0)
    }

    fn holds(&self, point: Vec2) -> bool {
        let entries = self.map.fits(point, point).then(|| entry::nearby(self.map, point, 0.0));
        entries
            .flatten()
            .is_some_and(|all| all.iter().any(|own| self.regions.contains(&own.region)))
    }

    /// Whether it comes within some `metres` of a mark of the reference.
    fn is_near(&self, mark: f64, metres: f64) -> bool {
        let (point, snap) = (self.reference.line.at(mark), self.task.settings().snap_tolerance);
        let is_own = |region: &RegionId| self.regions.contains(region);
        entry::nearby(self.map, point, snap)
            .is_some_and(|all| all.iter().any(|own| is_own(&own.region)))
            || self.map.space.nodes_near(point, metres).iter().any(|(_, region)| is_own(region))
    }

    /// Places all along its outlines.
    fn rim(&self) -> Result<Vec<Vec2>> {
        let mut places = Vec::new();
        for &id in &self.regions {
            let mesh = &self.map.region(id)?.mesh;
            places.extend(mesh.rims().flat_map(|edge| dense(&mesh.ends(edge), 2.0 * SLACK)));
        }
        Ok(places)
    }
}

/// The cheapest straight step from `place` on to `way`, and what that and the rest of the way count as.
fn way_on(place: Vec2, way: &Polyline) -> (f64, [Vec2; 2]) {
    let by = |(ends, marks): (&[Vec2], &[f64])| {
        let along = (ends[1] - ends[0]).try_normalize(0.0).unwrap_or_default();
        let offset = place - ends[0];
        let slant = along.perp(&offset).abs() / (ASIDE * ASIDE - 1.0).sqrt();
        let metres = (along.dot(&offset) + slant).clamp(0.0, marks[1] - marks[0]);
        let joint = ends[0] + along * metres;
        (ASIDE * (joint - place).norm() + way.length() - marks[0] - metres, [place, joint])
    };
    let all = way.points.windows(2).zip(way.marks.windows(2)).map(by);
    all.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, [place; 2]))
}
