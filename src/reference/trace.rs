//! A polyline → an edge path in the same class.
//!
//! Points that see each other are joined straight, and others by the cheapest path. A point that
//! is only too near an obstacle moves clear on its own side. Other points off the mesh are skipped,
//! and the gap that they leave is bridged.

use crate::clock::Deadline;
use crate::error::{Error, Result};
use crate::geometry::{QUANTUM, Vec2, nearest_on_segment, quantize};
use crate::grid::Grid;
use crate::limits;
use crate::mesh::{EdgePath, Location, funnel, surround};
use crate::prepared::{PreparedMap, Region};
use crate::search::Effort;
use crate::search::edges::Edges;
use crate::search::shortest::Tree;
use crate::search::sightlines::Sightlines;
use crate::search::terrain::Terrain;
use crate::space::SLACK;

/// The route of the last plan, whose side of an obstacle is kept unless the other saves `gain`.
#[derive(Clone, Copy)]
pub struct Previous<'a> {
    pub points: &'a [Vec2],
    pub gain: f64,
}

/// Of the points in a row that are too near an obstacle, one in this many metres is moved clear.
const MOVED_SPACING: f64 = 0.1;

/// A costmap's inscribed cells are taken to be at most this many metres deep.
const INSCRIBED_DEPTH: f64 = 1.0;

pub struct Tracer<'a> {
    pub map: &'a PreparedMap,
    pub region: &'a Region,
    pub grid: &'a Grid,
    /// With it, gaps are bridged by the cheapest way and not the shortest.
    pub terrain: Option<&'a Terrain<'a>>,
    pub deadline: Deadline<'a>,
    pub tree: Option<Tree>,
    pub effort: Effort,
}

pub struct Traced {
    pub path: EdgePath,
    /// The points that were kept, with the bridges between them.
    pub line: Vec<Vec2>,
    /// For each point that was kept, its number among those given and its number in `line`.
    pub anchors: Vec<[usize; 2]>,
    /// The points that were blocked or unreachable.
    pub dropped: Vec<Vec2>,
    /// If it is known to be the shortest path between its ends, what it took to find that.
    pub as_shortest: Option<Effort>,
    /// The end of `line`. `path` ends at a corner of its triangle.
    at: Location,
}

impl Traced {
    fn arrive(&mut self, number: usize, at: Location) {
        self.anchors.push([number, self.line.len()]);
        self.line.push(at.point);
        self.at = at;
    }
}

impl Tracer<'_> {
    /// Traces from one location through the `inner` points to another.
    pub fn trace(
        &mut self,
        [start, goal]: [Location; 2],
        inner: impl ExactSizeIterator<Item = Vec2>,
        previous: Option<Previous>,
    ) -> Result<Traced> {
        let mesh = &self.region.mesh;
        let last = inner.len() + 1;
        let path = EdgePath::new(mesh.vertex_at(start));
        let (line, anchors) = (Vec::with_capacity(last + 1), Vec::with_capacity(last + 1));
        let mut traced =
            Traced { path, line, anchors, dropped: Vec::new(), as_shortest: None, at: start };
        traced.arrive(0, start);

        let mut stretch = traced.path.clone();
        let mut corners = mesh.corners(start.triangle);
        let (mut has_gap, mut steps) = (false, 0);
        for (number, point) in (1..).zip(inner.chain([goal.point])) {
            // Most points of a dense reference are in the triangle of the one before.
            if !has_gap && surround(corners, quantize(point)) {
                traced.arrive(number, Location { point: quantize(point), ..traced.at });
                continue;
            }
            steps += 1;
            if self.deadline.passed_at(steps) {
                return Err(Error::TimedOut);
            }
            limits::REFERENCE_STEPS.check(traced.path.edges().len())?;

            stretch.restart(traced.path.end(mesh));
            let may_walk = !has_gap && self.map.grid.contains(point);
            if let Some(reached) =
                may_walk.then(|| mesh.walk(traced.at, quantize(point), &mut stretch)).flatten()
            {
                traced.path.extend(stretch.edges());
                traced.arrive(number, reached);
            } else if let Some(to) = if number == last { Some(goal) } else { self.locate(point) } {
                let is_moved = (to.point - point).norm() > 4.0 * QUANTUM;
                if is_moved && !has_gap && (to.point - traced.at.point).norm() < MOVED_SPACING {
                    continue;
                }
                self.bridge(&mut traced, to, previous, has_gap)?;
                traced.arrive(number, to);
                has_gap = false;
            } else {
                traced.dropped.push(point);
                has_gap = true;
            }
            corners = mesh.corners(traced.at.triangle);
        }
        traced.path.step_to(mesh, mesh.vertex_at(goal));
        let is_steered = previous.is_some() || self.terrain.is_some_and(Terrain::has_say_in_sides);
        traced.as_shortest = (last == 1 && !is_steered).then_some(self.effort);
        Ok(traced)
    }

    /// Where `point` is on the mesh, or the nearest place on it with no wall in between.
    fn locate(&self, point: Vec2) -> Option<Location> {
        let Region { mesh, index, .. } = self.region;
        let sees = |to: Vec2| self.grid.segment_is_clear(point, to, 0.0, self.map.blocking.walls());
        let beside = || {
            let depth = if self.map.sees(point, point) { self.map.radius } else { INSCRIBED_DEPTH };
            let walls = index.walls_near(point, depth + 2.0 * SLACK);
            let mut feet: Vec<Vec2> = walls.iter().map(|wall| wall.just_off(point)).collect();
            feet.sort_by(|a, b| (a - point).norm().total_cmp(&(b - point).norm()));
            feet.into_iter()
                .take(8)
                .filter(|&foot| sees(foot))
                .find_map(|foot| index.locate(mesh, foot))
        };
        sees(point).then(|| index.locate(mesh, point).or_else(beside))?
    }

    /// A location of the same triangle that is on none of its edges, if it is large enough for one.
    fn inside(&self, location: Location) -> Location {
        let centre = self.region.mesh.corners(location.triangle).iter().sum::<Vec2>() / 3.0;
        let toward = |share: f64| Location {
            point: quantize(location.point.lerp(&centre, share)),
            ..location
        };
        let mut nearer = [0.01, 0.1, 1.0].into_iter().map(toward);
        nearer.find(|&location| self.region.mesh.is_interior(location)).unwrap_or(location)
    }

    /// Leads `traced` on to `to`, which it cannot walk to, or which lies beyond a gap.
    fn bridge(
        &mut self,
        traced: &mut Traced,
        to: Location,
        previous: Option<Previous>,
        has_gap: bool,
    ) -> Result<()> {
        let mesh = &self.region.mesh;
        // Searches need a location that is on no edge, and this one may be.
        let from = if mesh.is_interior(traced.at) { traced.at } else { self.inside(traced.at) };
        let tighten = |path: &EdgePath| funnel::tighten(mesh, from, path, to);
        let mut path = self.join([from, to])?;
        let mut taut = tighten(&path);

        // The reference says nothing of the side here, so keep to the side in use.
        if let Some(Previous { points, gain }) =
            previous.filter(|_| has_gap || !taut.corners.is_empty())
        {
            let first = nearest_segment(points, from.point);
            let last = first + nearest_segment(&points[first..], to.point);
            let between = points.get(first + 1..=last).unwrap_or_default();
            let steady = self.trace([from, to], between.iter().copied(), None)?.path;
            let steady_taut = tighten(&steady);
            if steady_taut.length < taut.length + gain {
                (path, taut) = (steady, steady_taut);
            }
        }
        traced.path.step_to(mesh, mesh.vertex_at(from));
        traced.path.extend(path.edges());
        traced.line.extend(&taut.points[usize::from(from == traced.at)..taut.points.len() - 1]);
        Ok(())
    }

    /// Straight if that is clear, and otherwise by the cheapest way.
    fn join(&mut self, ends: [Location; 2]) -> Result<EdgePath> {
        let mesh = &self.region.mesh;
        let mut straight = EdgePath::new(mesh.vertex_at(ends[0]));
        if mesh.walk(ends[0], ends[1].point, &mut straight).is_some() {
            straight.step_to(mesh, mesh.vertex_at(ends[1]));
            return Ok(straight);
        }
        let shortest = self.shortest(ends)?;
        let Some(terrain) = self.terrain.filter(|terrain| terrain.has_say_in_sides()) else {
            return Ok(shortest);
        };
        let taut = funnel::tighten(mesh, ends[0], &shortest, ends[1]).points;
        let cheapest = terrain.cheapest(ends, &mut Effort::default());
        let cheaper =
            cheapest.filter(|line| terrain.rates.weigh(line) < terrain.rates.weigh(&taut));
        Ok(cheaper.and_then(|line| mesh.path_along(ends, &line)).unwrap_or(shortest))
    }

    fn shortest(&mut self, ends: [Location; 2]) -> Result<EdgePath> {
        let Region { mesh, winding, tangents, pockets, .. } = self.region;
        let open = pockets.open_to(mesh, ends);
        let lines = Sightlines::new(mesh, winding, tangents, &open, ends);
        let tree = self.tree.get_or_insert_with(|| lines.empty_tree());
        match lines.shortest(tree, self.deadline, &mut self.effort) {
            _ if self.deadline.passed() => Err(Error::TimedOut),
            Some(path) => Ok(path),
            // The tangents of a huge mesh are thinned, and its edges are not.
            None => Edges { mesh, winding }
                .shortest(mesh.vertex_at(ends[0]), mesh.vertex_at(ends[1]))
                .ok_or(Error::Unreachable),
        }
    }
}

fn nearest_segment(points: &[Vec2], to: Vec2) -> usize {
    let distances = points
        .windows(2)
        .map(|pair| (nearest_on_segment(to, pair[0], pair[1]) - to).norm_squared());
    distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
}
