//! A route as it is published.

use std::ops::Range;

use serde::Serialize;

use crate::map::Scene;
use crate::map::grid::Grid;
use crate::search::cost;
use crate::settings::Settings;
use crate::shaping::Shape;
use crate::support::error::Result;
use crate::support::geometry::{self, Point, Vec2, left_of, wrapped};
use crate::support::limits;
use crate::vehicle::{Body, Pose, stretches};

/// One way from the start to the goal. Every figure describes `points`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Route {
    /// At least two points, at most `path_spacing` apart.
    pub points: Vec<Point>,
    /// The robot's yaw at each point, in radians, so against the motion while it reverses. With a footprint, a turn on the spot is several
    /// poses at one point.
    pub headings: Vec<f64>,
    /// In metres.
    pub length: f64,
    /// The length, with a metre over a cell of value v counted as 1 + `cost_weight` × v / 100, and
    /// what `narrow_weight` and `reverse_weight` add.
    pub weighted_length: f64,
    /// Δγ: how far its class is from the reference's. One obstacle on the other side is about 2.
    pub projection_difference: f64,
    /// `weighted_length + alpha * projection_difference`, and just the first in the reference's class.
    pub cost: f64,
    /// Whether it winds round every obstacle as the reference does.
    pub same_class: bool,
    /// The range of alpha over which it is the cheapest route found, if there is one. It is
    /// worked out only when `alternatives` is above 0.
    pub alpha_range: Option<[f64; 2]>,
    /// A point on each obstacle that it passes on the other side than the reference.
    pub other_side: Vec<Point>,
    /// How far it strays from the reference, in metres, in the sense of `max_deviation`. It is
    /// worked out only where that applies. Between two clicks with an obstacle in between, only the
    /// clicks count.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deviation: Option<f64>,
}

impl Route {
    /// A disc faces along its route.
    pub(super) fn new(scene: &Scene, shape: &Shape, deviation: Option<f64>) -> Result<Self> {
        let (grid, Shape { corners, headings, weight, winding, difference, .. }) =
            (scene.grid, shape);
        let spacing = if headings.is_empty() { scene.settings.path_spacing } else { f64::INFINITY };
        let length = geometry::length(corners);
        let count = ((length / spacing) as usize).saturating_add(corners.len());
        limits::POSES.check(count)?;
        let (mut points, mut yaws) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let in_map = |yaw: f64| wrapped(yaw + grid.origin()[2]);
        for pair in corners.windows(2) {
            let steps = (((pair[1] - pair[0]).norm() / spacing).ceil() as u32).max(1);
            let step = (pair[1] - pair[0]) / f64::from(steps);
            points.extend((0..steps).map(|index| grid.to_map(pair[0] + step * f64::from(index))));
            let yaw = headings.get(yaws.len()).copied();
            let yaw = yaw.or_else(|| (length > 0.0).then(|| step.y.atan2(step.x)));
            yaws.resize(points.len(), yaw.map_or(0.0, in_map));
        }
        points.push(grid.to_map(corners[corners.len() - 1]));
        yaws.push(headings.last().map_or(yaws[yaws.len() - 1], |&yaw| in_map(yaw)));

        let differing = winding.iter().enumerate().filter(|(_, turns)| **turns != 0);
        let other_side: Vec<Point> = differing.map(|(hole, _)| point_in(scene, hole)).collect();
        Ok(Self {
            points,
            headings: yaws,
            length,
            weighted_length: *weight,
            projection_difference: *difference,
            cost: cost(*weight, *difference, scene.settings.alpha),
            same_class: other_side.is_empty(),
            alpha_range: shape.alpha_range,
            other_side,
            deviation,
        })
    }

    /// A copy of the field of this name. For a disc that turns on the spot and was given no yaw, it
    /// is the direction of travel at each point, and 0 on a route of no length.
    pub fn headings(&self) -> Vec<f64> {
        match self.headings.len() == self.points.len() {
            true => self.headings.clone(),
            false => self.directions(),
        }
    }

    /// The stretches that are driven backwards, as ranges of `points`.
    pub fn reversing(&self) -> Vec<Range<usize>> {
        let stretches = stretches::split(&self.map_poses()).into_iter();
        stretches.filter(|(_, gear)| *gear < 0.0).map(|(range, _)| range).collect()
    }

    /// Whether the robot of `settings` can drive it on `grid`, which may be newer than the route.
    pub fn is_clear(&self, grid: &Grid, settings: &Settings) -> bool {
        match Body::of(settings).filter(|body| body.reach > 0.0) {
            Some(body) => body.can_pass(grid, &self.poses(grid)),
            None => grid.is_clear(&self.points, settings),
        }
    }

    fn directions(&self) -> Vec<f64> {
        let direction = |pair: &[Point]| geometry::bearing(pair[0].into(), pair[1].into());
        let mut directions: Vec<f64> = self.points.windows(2).map(direction).collect();
        directions.push(directions.last().copied().unwrap_or_default());
        directions
    }

    pub(crate) fn map_poses(&self) -> Vec<Pose> {
        let pose = |(&point, yaw): (&Point, f64)| Pose { point: point.into(), yaw };
        self.points.iter().zip(self.headings()).map(pose).collect()
    }

    pub(crate) fn poses(&self, grid: &Grid) -> Vec<Pose> {
        let pose = |(&point, yaw)| Pose::on(grid, point, yaw);
        self.points.iter().zip(self.headings()).map(pose).collect()
    }
}

/// The middle of a hole, or if that is outside it, a point behind its first wall.
fn point_in(scene: &Scene, hole: usize) -> Point {
    let mesh = &scene.region.mesh;
    let walls = || mesh.rim(mesh.hole(hole)).map(|edge| mesh.ends(edge));
    let outline: Vec<Vec2> = walls().map(|[tail, _]| tail).collect();
    let middle = outline.iter().sum::<Vec2>() / outline.len() as f64;
    let behind =
        |[a, b]: [Vec2; 2]| a.lerp(&b, 0.5) + left_of(b - a).normalize() * scene.map.radius;
    let outside = (!geometry::encloses(&outline, middle)).then(|| walls().next()).flatten();
    scene.grid.to_map(outside.map_or(middle, behind))
}
