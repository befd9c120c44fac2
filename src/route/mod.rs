//! The way out: from the classes found to drivable routes. The [`shaper`] makes one route of a
//! class, and the [`selection`] chooses the answer and its alternatives among them.

mod margin;
mod ribbon;
pub mod selection;
pub mod shaper;

use serde::Serialize;

use crate::geometry::Point;

/// One way from the start to the goal. Every figure describes `points`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Route {
    /// At least two points, at most `path_spacing` apart.
    pub points: Vec<Point>,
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
    /// The direction of travel at each point, in radians. It is 0 on a route of no length.
    pub fn headings(&self) -> Vec<f64> {
        let heading = |pair: &[Point]| (pair[1][1] - pair[0][1]).atan2(pair[1][0] - pair[0][0]);
        let mut headings: Vec<f64> = self.points.windows(2).map(heading).collect();
        headings.push(headings.last().copied().unwrap_or_default());
        headings
    }
}
