//! A polyline → a line over the mesh and an edge path, both in the same class.
//!
//! Points that see each other are joined straight, and others by the cheapest way. A point that
//! is only too near an obstacle moves clear on its own side. Other points off the mesh are skipped,
//! and the gap that they leave is bridged.

use crate::map::mesh::{EdgePath, Location, funnel, surround};
use crate::map::space::{BLOCK, SLACK};
use crate::map::{INSCRIBED_DEPTH, Region, Scene};
use crate::search::Effort;
use crate::search::costs;
use crate::search::edges::Edges;
use crate::search::shortest::Tree;
use crate::search::sightlines::Sightlines;
use crate::support::error::{Error, Result};
use crate::support::geometry::{QUANTUM, Vec2, quantize};
use crate::support::limits;
use crate::support::polyline::Polyline;

/// A laser sees only an obstacle's near face, so the places nearest a corner within it lie in its
/// shadow, and the robot would circle it. On a replan, those this many metres further count as near.
const SHADOW: f64 = 0.5;

pub struct Traced {
    pub path: EdgePath,
    /// The points that were kept, with the bridges between them.
    pub line: Vec<Vec2>,
    /// The points that were blocked or unreachable.
    pub dropped: Vec<Vec2>,
    /// If it is known to be the shortest path between its ends, what it took to find that.
    pub as_shortest: Option<Effort>,
}

pub struct Tracer<'a> {
    scene: &'a Scene<'a>,
    /// Whether gaps are bridged by the cheapest way, and not the shortest.
    is_by_cost: bool,
    /// The route in use, whose side of an obstacle is kept unless the other saves `switch_gain`.
    previous: Option<&'a [Vec2]>,
    /// How far the robot is off the reference. What that alone saves is no reason to change sides.
    pub offset: f64,
    traced: Traced,
    /// The end of the line, and the corners of its triangle. The path ends at one of them.
    at: Location,
    corners: [Vec2; 3],
    /// Whether a point has been skipped since.
    has_gap: bool,
    steps: usize,
    stretch: EdgePath,
    tree: Option<Tree>,
    effort: Effort,
}

/// Traces `line` between the scene's ends, which take the place of its own.
pub fn trace(scene: &Scene, line: &[Vec2], is_by_cost: bool) -> Result<Traced> {
    let mut tracer = Tracer::new(scene, scene.ends[0].location, is_by_cost, None);
    tracer.follow(line)?;
    tracer.finish(scene.ends[1].location)
}

impl<'a> Tracer<'a> {
    pub fn new(
        scene: &'a Scene,
        at: Location,
        is_by_cost: bool,
        previous: Option<&'a [Vec2]>,
    ) -> Self {
        let mesh = &scene.region.mesh;
        let path = EdgePath::new(mesh.vertex_at(at));
        Self {
            scene,
            is_by_cost: is_by_cost && !scene.rates().are_flat(),
            previous,
            offset: 0.0,
            stretch: path.clone(),
            traced: Traced { path, line: vec![at.point], dropped: Vec::new(), as_shortest: None },
            at,
            corners: mesh.corners(at.triangle),
            has_gap: false,
            steps: 0,
            tree: None,
            effort: Effort::default(),
        }
    }

    pub fn line(&self) -> &[Vec2] {
        &self.traced.line
    }

    /// Leads on by the inner points of `line`.
    pub fn follow(&mut self, line: &[Vec2]) -> Result<()> {
        self.traced.line.reserve(line.len());
        line[1..line.len() - 1].iter().try_for_each(|&point| self.lead_to(point))
    }

    #[inline(always)]
    pub fn lead_to(&mut self, point: Vec2) -> Result<()> {
        // Most points of a dense reference are in the triangle of the one before.
        if !self.has_gap && surround(self.corners, quantize(point)) {
            self.at.point = quantize(point);
            self.traced.line.push(self.at.point);
        } else if !self.walk_to(point)? {
            let Some(to) = self.scene.locate_near(point) else {
                self.traced.dropped.push(point);
                self.has_gap = true;
                return Ok(());
            };
            // Of the points in a row that are too near an obstacle, only some need be moved clear.
            let is_moved = (to.point - point).norm() > 4.0 * QUANTUM;
            if !is_moved || self.has_gap || (to.point - self.at.point).norm() >= BLOCK / 2.0 {
                self.bridge(to)?;
            }
        }
        Ok(())
    }

    /// Leads on to `point` or as near it as the robot can get, and returns where that is. Of places
    /// that are as near, or `near_enough` within `reach`, it takes the best on a way between `ends`.
    pub fn lead_near(
        &mut self,
        point: Vec2,
        [near_enough, reach]: [f64; 2],
        ends: [Vec2; 2],
    ) -> Result<Vec2> {
        let scene = self.scene;
        let may_be_shadow = |at: Vec2| self.previous.is_some() && (at - point).norm() > reach;
        let nearest = || {
            let reaches = std::iter::successors(Some(BLOCK), |reach| Some(2.0 * reach));
            let least = reaches
                .into_iter()
                .find_map(|reach| scene.feet_near(point, reach).first().copied())?;
            let slack = if may_be_shadow(least) { SHADOW } else { SLACK };
            let mut feet = scene.feet_near(point, near_enough.max((least - point).norm() + slack));
            let detour = |foot: &Vec2| (foot - ends[0]).norm() + (foot - ends[1]).norm();
            feet.sort_by(|a, b| detour(a).total_cmp(&detour(b)));
            feet.into_iter().find_map(|foot| scene.region.locate(foot))
        };
        if let Some(to) =
            scene.locate_near(point).filter(|own| !may_be_shadow(own.point)).or_else(nearest)
        {
            self.bridge(to)?;
        }
        Ok(self.at.point)
    }

    /// For a point that the line is not led to.
    pub fn count_if_blocked(&mut self, point: Vec2) {
        self.traced.dropped.extend(self.scene.locate_near(point).is_none().then_some(point));
    }

    pub fn finish(mut self, goal: Location) -> Result<Traced> {
        let is_direct = self.traced.line.len() == 1 && self.traced.dropped.is_empty();
        if !self.walk_to(goal.point)? {
            self.bridge(goal)?;
        }
        let mesh = &self.scene.region.mesh;
        self.traced.path.step_to(mesh, mesh.vertex_at(goal));
        let is_steered = self.previous.is_some() || self.is_by_cost;
        self.traced.as_shortest = (is_direct && !is_steered).then_some(self.effort);
        Ok(self.traced)
    }

    fn arrive(&mut self, at: Location) {
        self.traced.line.push(at.point);
        (self.at, self.corners, self.has_gap) =
            (at, self.scene.region.mesh.corners(at.triangle), false);
    }

    /// Goes straight to `point`, and returns whether it could.
    fn walk_to(&mut self, point: Vec2) -> Result<bool> {
        self.steps += 1;
        if self.scene.last_call.passed_at(self.steps) {
            return Err(Error::TimedOut);
        }
        limits::REFERENCE_STEPS.check(self.traced.path.edges().len())?;
        let mesh = &self.scene.region.mesh;
        self.stretch.restart(self.traced.path.end(mesh));
        let may_walk = !self.has_gap && self.scene.grid.contains(point);
        let reached = may_walk.then(|| mesh.walk(self.at, quantize(point), &mut self.stretch));
        let Some(reached) = reached.flatten() else { return Ok(false) };
        self.traced.path.extend(self.stretch.edges());
        self.arrive(reached);
        Ok(true)
    }

    /// Leads on to `to`, wherever it is.
    fn bridge(&mut self, to: Location) -> Result<()> {
        let (scene, mesh) = (self.scene, &self.scene.region.mesh);
        let ends @ [from, _] = [self.inside(), to];
        let (mut path, mut line) = self.cheapest(ends)?;

        // The reference says nothing of the side here, so keep to the side in use.
        if let Some(previous) = self.previous.filter(|_| self.has_gap || line.len() > 2) {
            let previous = Polyline::new(previous.to_vec());
            let first = previous.first_pass(from.point, 0.0, INSCRIBED_DEPTH);
            let last = previous.first_pass(to.point, first, INSCRIBED_DEPTH);
            let mut steady = Tracer::new(scene, from, false, None);
            steady.follow(&previous.between([first, last]))?;
            let steady = steady.finish(to)?.path;
            let key = |path: &EdgePath| scene.region.winding.key(path.edges());
            if key(&steady) != key(&path) {
                let own = self.is_by_cost.then(|| costs::cheapest_line(scene, ends, Some(&steady)));
                let own = own
                    .flatten()
                    .unwrap_or_else(|| funnel::tighten(mesh, from, &steady, to).points);
                let offset = self.offset - (from.point - self.traced.line[0]).norm();
                let other = scene.rates().weigh(&line) + 2.0 * offset.max(0.0);
                if !scene.settings.is_worth_switching(scene.rates().weigh(&own), other) {
                    (path, line) = (steady, own);
                }
            }
        }
        self.traced.path.step_to(mesh, mesh.vertex_at(from));
        self.traced.path.extend(path.edges());
        self.traced.line.extend(&line[usize::from(from == self.at)..line.len() - 1]);
        self.arrive(to);
        Ok(())
    }

    /// Searches need a location that is on no edge, and the line's end may be. This is one of the same
    /// triangle, if that is large enough for one.
    fn inside(&self) -> Location {
        let centre = self.corners.iter().sum::<Vec2>() / 3.0;
        let toward = |share: f64| Location {
            point: quantize(self.at.point.lerp(&centre, share)),
            ..self.at
        };
        let mut nearer = [0.0, 0.01, 0.1, 1.0].into_iter().map(toward);
        nearer.find(|location| surround(self.corners, location.point)).unwrap_or(self.at)
    }

    /// Straight if that is clear, and otherwise by the cheapest way that is found in time.
    fn cheapest(&mut self, ends @ [from, to]: [Location; 2]) -> Result<(EdgePath, Vec<Vec2>)> {
        let (scene, mesh) = (self.scene, &self.scene.region.mesh);
        if let Some(straight) = mesh.path_along(ends, &[to.point]) {
            return Ok((straight, vec![from.point, to.point]));
        }
        let shortest = self.shortest(ends)?;
        let taut = funnel::tighten(mesh, from, &shortest, to).points;
        let cheapest = self.is_by_cost.then(|| costs::cheapest_line(scene, ends, None)).flatten();
        let cheaper =
            cheapest.filter(|line| scene.rates().weigh(line) < scene.rates().weigh(&taut));
        Ok(cheaper
            .and_then(|line| Some((mesh.path_along(ends, &line)?, line)))
            .unwrap_or((shortest, taut)))
    }

    fn shortest(&mut self, ends: [Location; 2]) -> Result<EdgePath> {
        let Region { mesh, winding, tangents, pockets, .. } = &*self.scene.region;
        let (open, deadline) = (pockets.open_to(mesh, ends), self.scene.last_call);
        let lines = Sightlines::new(mesh, winding, tangents, &open, ends);
        let tree = self.tree.get_or_insert_with(|| lines.empty_tree());
        match lines.shortest(tree, deadline, &mut self.effort) {
            _ if deadline.passed() => Err(Error::TimedOut),
            Some(path) => Ok(path),
            // The tangents of a huge mesh are thinned, and its edges are not.
            None => Edges { mesh, winding }
                .shortest(mesh.vertex_at(ends[0]), mesh.vertex_at(ends[1]))
                .ok_or(Error::Unreachable),
        }
    }
}
