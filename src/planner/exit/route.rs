//! A route as it is published.

use std::ops::Range;

use serde::Serialize;

use crate::map::grid::Grid;
use crate::network::SpeedLimit;
use crate::settings::Settings;
use crate::support::geometry::{self, Point};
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
    /// γ, if the query [wants it](crate::Query::wants_projections): a number for each obstacle. Its distance from
    /// the reference's is Δγ. With over 64 obstacles it has 64 numbers, whose distance estimates that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub projection: Option<Vec<f64>>,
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
    /// clicks count. For a held line it is its widest swerve or rounding.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deviation: Option<f64>,
    /// The stretches of a held line that it does not drive, each from and to some metres along the
    /// reference. It is empty in a corridor.
    pub missed: Vec<[f64; 2]>,
    /// The limits of the lanes or the reference that it follows, in metres along the route.
    pub speed_limits: Vec<SpeedLimit>,
    /// Only the exit can set this, and so make a route.
    #[serde(skip)]
    pub(super) swerves: Vec<Range<usize>>,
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

    /// The stretches that are driven backwards, as ranges of `points`.
    pub fn reversing(&self) -> Vec<Range<usize>> {
        let stretches = stretches::split(&self.map_poses()).into_iter();
        stretches.filter(|(_, gear)| *gear < 0.0).map(|(range, _)| range).collect()
    }

    /// The stretches on which it leaves a held line, as ranges of `points`.
    pub fn swerves(&self) -> Vec<Range<usize>> {
        self.swerves.clone()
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

    fn map_poses(&self) -> Vec<Pose> {
        let pose = |(&point, yaw): (&Point, f64)| Pose { point: point.into(), yaw };
        self.points.iter().zip(self.headings()).map(pose).collect()
    }

    pub(crate) fn poses(&self, grid: &Grid) -> Vec<Pose> {
        let pose = |(&point, yaw)| Pose::on(grid, point, yaw);
        self.points.iter().zip(self.headings()).map(pose).collect()
    }
}
