//! A polyline → an edge path in the same class.
//!
//! Points that see each other are joined straight, and others by the cheapest path. Points off
//! the mesh are skipped, and the gap that they leave is bridged.

use crate::clock::Deadline;
use crate::error::{Error, Result};
use crate::geometry::{QUANTUM, Vec2, nearest_on_segment, quantize};
use crate::limits;
use crate::mesh::index::nearest_wall;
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

pub struct Tracer<'a> {
    map: &'a PreparedMap,
    region: &'a Region,
    deadline: Deadline<'a>,
    /// With it, gaps are bridged by the cheapest way, and the traced line is kept.
    terrain: Option<&'a Terrain<'a>>,
    tree: Option<Tree>,
}

pub struct Traced {
    pub path: EdgePath,
    /// How many points were blocked or unreachable.
    pub dropped: usize,
    /// The points that were kept, with the bridges between them. Empty if there is no terrain.
    pub line: Vec<Vec2>,
}

impl<'a> Tracer<'a> {
    pub fn new(
        map: &'a PreparedMap,
        region: &'a Region,
        deadline: Deadline<'a>,
        terrain: Option<&'a Terrain<'a>>,
    ) -> Self {
        Self { map, region, deadline, terrain, tree: None }
    }

    /// Traces from one location through the `inner` points to another.
    pub fn trace(
        &mut self,
        [start, goal]: [Location; 2],
        inner: &[Vec2],
        previous: Option<Previous>,
    ) -> Result<Traced> {
        let Region { mesh, index, .. } = self.region;
        let (mut path, mut dropped) = (EdgePath::new(mesh.vertex_at(start)), 0);
        // `path` ends at a corner of `at`'s triangle; the points from `gap` on are still to do.
        let (mut at, mut gap, mut steps) = (start, 0, 0);
        let (mut stretch, mut corners) = (EdgePath::new(path.source), mesh.corners(at.triangle));
        let (mut line, keeps_line) = (Vec::new(), self.terrain.is_some());
        for (place, &point) in inner.iter().chain([&goal.point]).enumerate() {
            if keeps_line && gap == place {
                line.push(at.point);
            }
            // Most points of a dense reference are in the triangle of the one before.
            if gap == place && surround(corners, quantize(point)) {
                (at.point, gap) = (quantize(point), place + 1);
                continue;
            }
            steps += 1;
            if self.deadline.passed_at(steps) {
                return Err(Error::TimedOut);
            }
            limits::REFERENCE_STEPS.check(path.edges().len())?;
            let is_on_map = self.map.grid.contains(point);
            stretch.restart(path.end(mesh));
            if gap == place
                && is_on_map
                && let Some(reached) = mesh.walk(at, quantize(point), &mut stretch)
            {
                path.extend(stretch.edges());
                (at, gap, corners) = (reached, place + 1, mesh.corners(reached.triangle));
                continue;
            }
            let location = if place == inner.len() {
                Some(goal)
            } else {
                is_on_map.then(|| index.locate(mesh, point)).flatten()
            };
            let Some(location) = location else {
                // A point with room that is not beside this mesh lies in another region.
                let has_room = is_on_map && self.map.fits(point, point);
                dropped += usize::from(!has_room || index.walls_near(point, SLACK).is_empty());
                continue;
            };
            // Searches need a location that is on no edge, and this one may be.
            let from =
                Some(at).filter(|&at| mesh.is_interior(at)).unwrap_or_else(|| self.inside(at));
            path.step_to(mesh, mesh.vertex_at(from));
            let bridge = self.bridge([from, location], &inner[gap..place], previous)?;
            path.extend(bridge.edges());
            if keeps_line {
                line.extend(funnel::tighten(mesh, from, &bridge, location).points);
            }
            (at, gap, corners) = (location, place + 1, mesh.corners(location.triangle));
        }
        path.step_to(mesh, mesh.vertex_at(goal));
        line.extend(keeps_line.then_some(goal.point));
        Ok(Traced { path, dropped, line })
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

    /// A path across the gap that the `skipped` points leave.
    fn bridge(
        &mut self,
        ends: [Location; 2],
        skipped: &[Vec2],
        previous: Option<Previous>,
    ) -> Result<EdgePath> {
        let stops: Vec<Location> =
            [ends[0]].into_iter().chain(self.beside(ends, skipped)).chain([ends[1]]).collect();
        let mut path = EdgePath::new(self.region.mesh.vertex_at(ends[0]));
        for leg in stops.windows(2) {
            path.extend(self.join([leg[0], leg[1]])?.edges());
        }
        let Some(Previous { points, gain }) = previous else { return Ok(path) };

        // The reference says little or nothing of the side here, so keep to the side in use.
        let first = nearest_segment(points, ends[0].point);
        let last = first + nearest_segment(&points[first..], ends[1].point);
        let steady = self.trace(ends, points.get(first + 1..=last).unwrap_or_default(), None)?.path;
        let length = |path| funnel::tighten(&self.region.mesh, ends[0], path, ends[1]).length;
        Ok(if length(&steady) < length(&path) + gain { steady } else { path })
    }

    /// Points that pass too near an obstacle without touching it still show its side. Returns
    /// locations on the mesh beside them, or none if they do touch.
    fn beside(&self, ends: [Location; 2], skipped: &[Vec2]) -> Vec<Location> {
        let Region { mesh, index, .. } = self.region;
        let line = || [&ends[0].point].into_iter().chain(skipped).chain([&ends[1].point]);
        let mut locations: Vec<Location> = Vec::new();
        if skipped.is_empty() || !line().zip(line().skip(1)).all(|(&a, &b)| self.map.sees(a, b)) {
            return locations;
        }
        let mut last = ends[0].point;
        for &point in skipped {
            if (point - last).norm() >= self.map.radius / 2.0 {
                last = point;
                let walls = index.walls_near(point, self.map.radius + SLACK);
                let foot = nearest_wall(&walls, point)
                    .map(|(wall, foot)| foot + wall.normal() * 2.0 * QUANTUM);
                locations.extend(
                    foot.filter(|&foot| self.map.sees(point, foot))
                        .and_then(|foot| index.locate(mesh, foot)),
                );
            }
        }
        locations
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
        match lines.shortest(tree, self.deadline, &mut Effort::default()) {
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
