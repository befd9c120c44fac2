//! The robot's outline, as Nav2 writes it.

use std::f64::consts::TAU;
use std::fmt;

use spade::{DelaunayTriangulation, Point2, Triangulation};

use super::parameter::{Field, Range, Value};
use crate::support::error::{Error, Result};
use crate::support::geometry::{Point, Vec2, cross, left_of, nearest_on_segment, sides};

const MOST_CORNERS: usize = 64;

/// The metres from the origin that a corner may lie, as for `robot_radius`.
const MOST_REACH: f64 = 20.0;

/// Parts of an outline that come within this many metres of each other touch.
const TOUCH: f64 = 1e-6;

/// A polygon in the robot's frame, with x forward. The default is none, which stands for a disc.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Footprint(Vec<Point>);

impl Footprint {
    /// The polygon with these corners, in either order. It need not be convex or centred.
    pub fn new(corners: &[Point]) -> Result<Self> {
        Self::checked(corners.to_vec()).map_err(|expected| {
            Error::InvalidParameter(format!("footprint must be {expected}, not {corners:?}"))
        })
    }

    /// A convex polygon that holds all of `corners`, in whatever order they are: their hull, or if
    /// that has no area or too many corners, one a millimetre outside it.
    pub fn enclosing(corners: &[Point]) -> Result<Self> {
        let points = corners.iter().map(|&[x, y]| spade::mitigate_underflow(Point2::new(x, y)));
        let Ok(mesh) = DelaunayTriangulation::<Point2<f64>>::bulk_load(points.collect()) else {
            return Self::new(corners);
        };
        let hull: Vec<Point> =
            mesh.convex_hull().map(|edge| edge.from().position().into()).collect();
        if let Some(hull) = Self::checked(hull).ok().filter(|hull| !hull.0.is_empty()) {
            return Ok(hull);
        }
        // Each corner is where two tangents meet.
        let tangent = |index: usize| {
            let (sin, cos) = (TAU * index as f64 / MOST_CORNERS as f64).sin_cos();
            let depths = corners.iter().map(|[x, y]| x * cos + y * sin);
            (Vec2::new(cos, sin), depths.fold(f64::NEG_INFINITY, f64::max) + 0.001)
        };
        let corner = |index: usize| {
            let [(a, depth_a), (b, depth_b)] = [index, index + 1].map(tangent);
            ((left_of(a) * depth_b - left_of(b) * depth_a) / a.perp(&b)).into()
        };
        Self::new(&(0..MOST_CORNERS).map(corner).collect::<Vec<Point>>())
    }

    /// Its corners, or nothing for a disc.
    pub fn corners(&self) -> &[Point] {
        &self.0
    }

    /// Whether it is a circle round the origin in all but name, as Nav2 makes of a `robot_radius`.
    pub fn is_round(&self) -> bool {
        let corners = self.vectors();
        let furthest = corners.iter().map(Vec2::norm).fold(0.0, f64::max);
        sides(&corners)
            .all(|[a, b]| nearest_on_segment(Vec2::zeros(), a, b).norm() > 0.93 * furthest)
    }

    pub(crate) fn vectors(&self) -> Vec<Vec2> {
        self.0.iter().map(|&corner| corner.into()).collect()
    }

    fn checked(mut corners: Vec<Point>) -> std::result::Result<Self, String> {
        if corners.is_empty() {
            return Ok(Self::default());
        }
        corners.dedup();
        if corners.first() == corners.last() {
            corners.pop();
        }
        if !(3..=MOST_CORNERS).contains(&corners.len()) {
            return Err(format!("a polygon of 3 to {MOST_CORNERS} corners"));
        }
        if !corners.iter().all(|[x, y]| x.hypot(*y) <= MOST_REACH) {
            return Err(format!("in metres, and within {MOST_REACH} m of the robot's origin"));
        }
        let footprint = Self(corners);
        if touches_itself(&footprint.vectors()) {
            return Err("a polygon that does not cross or touch itself".into());
        }
        Ok(footprint)
    }
}

fn touches_itself(corners: &[Vec2]) -> bool {
    sides(corners).enumerate().any(|(index, side @ [a, b])| {
        let mut other_corners = corners.iter().cycle().skip(index + 2).take(corners.len() - 2);
        other_corners.any(|&corner| (nearest_on_segment(corner, a, b) - corner).norm() < TOUCH)
            || sides(corners).any(|other| cross(side, other))
    })
}

impl fmt::Display for Footprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() { Ok(()) } else { write!(f, "{:?}", self.0) }
    }
}

impl Field for Footprint {
    fn read(value: &Value, _: Range) -> std::result::Result<Self, String> {
        let text = value.to_string();
        if text.trim().is_empty() {
            return Ok(Self::default());
        }
        let malformed = |_| "a list of corners, such as \"[[0.4, 0.3], [0.4, -0.3], [-0.4, 0]]\"";
        Self::checked(serde_yaml::from_str(&text).map_err(malformed)?)
    }
    fn value(&self) -> Value {
        Value::Text(self.to_string())
    }
}
