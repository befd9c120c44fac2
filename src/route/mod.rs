//! The way out: from the classes found to drivable routes. The [`shaper`] makes one route of a
//! class, and the [`selection`] chooses the answer and its alternatives among them.

mod footprints;
mod margin;
mod ribbon;
pub mod selection;
pub mod shaper;

use serde::Serialize;

use crate::body::{Body, Pose};
use crate::geometry::{Point, Vec2};
use crate::grid::Grid;
use crate::settings::Settings;

/// One way from the start to the goal. Every figure describes `points`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Route {
    /// At least two points, at most `path_spacing` apart.
    pub points: Vec<Point>,
    /// The robot's yaw at each point, in radians. With a footprint, a turn on the spot is several
    /// poses at one point.
    pub headings: Vec<f64>,
    /// In metres.
    pub length: f64,
    /// The length, with a metre over a cell of value v counted as 1 + `cost_weight` × v / 100, and
    /// what `narrow_weight` adds.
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
    /// worked out only where that applies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deviation: Option<f64>,
}

impl Route {
    /// A copy of the field of this name. For a disc that turns on the spot and was given no yaw, it
    /// is the direction of travel at each point, and 0 on a route of no length.
    pub fn headings(&self) -> Vec<f64> {
        match self.headings.len() == self.points.len() {
            true => self.headings.clone(),
            false => self.directions(),
        }
    }

    /// Whether the robot of `settings` can drive it on `grid`, which may be newer than the route.
    pub fn is_clear(&self, grid: &Grid, settings: &Settings) -> bool {
        match Body::of(settings).filter(|body| body.reach > 0.0) {
            Some(body) => body.can_pass(grid, &self.poses(grid)),
            None => grid.is_clear(&self.points, settings),
        }
    }

    pub(crate) fn directions(&self) -> Vec<f64> {
        // Most steps are along a straight line, and need no arc tangent of their own.
        let mut last = (Vec2::zeros(), 0.0);
        let direction = |pair: &[Point]| {
            let step = Vec2::from(pair[1]) - Vec2::from(pair[0]);
            if (step - last.0).norm_squared() > 1e-20 * step.norm_squared() {
                last = (step, step.y.atan2(step.x));
            }
            last.1
        };
        let mut directions: Vec<f64> = self.points.windows(2).map(direction).collect();
        directions.push(directions.last().copied().unwrap_or_default());
        directions
    }

    pub(crate) fn poses(&self, grid: &Grid) -> Vec<Pose> {
        let pose = |(&point, yaw)| Pose::on(grid, point, yaw);
        self.points.iter().zip(self.headings()).map(pose).collect()
    }
}
