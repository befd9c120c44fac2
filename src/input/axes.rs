//! What a point's two numbers are: metres, or latitude and longitude in either order.

use crate::settings::Datum;
use crate::support::geometry::Point;

/// Points that all lie within so much of each other are degrees: kilometres as those, and no route
/// as metres. It is for two points, for several, and for a hundred.
pub const DEGREES_SPANS: [f64; 3] = [0.005, 0.1, 0.3];

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Axes {
    #[default]
    Metres,
    LongitudeFirst,
    LatitudeFirst,
}

impl Axes {
    /// GeoJSON is in degrees by its standard, but robots' tools write metres in it.
    pub fn of_geojson(points: impl Iterator<Item = Point>) -> Self {
        if fit_degrees(points, DEGREES_SPANS[2]) { Self::LongitudeFirst } else { Self::Metres }
    }

    pub fn names(self) -> [&'static str; 2] {
        match self {
            Self::Metres => ["x", "y"],
            Self::LongitudeFirst => ["the longitude", "the latitude"],
            Self::LatitudeFirst => ["the latitude", "the longitude"],
        }
    }

    /// Where `point` is in the map's frame, if it is on the Earth.
    pub fn place(self, point @ [first, second]: Point, datum: Datum) -> Option<Point> {
        match self {
            Self::Metres => Some(point),
            Self::LongitudeFirst => datum.to_map(second, first),
            Self::LatitudeFirst => datum.to_map(first, second),
        }
    }
}

/// Whether they could be degrees in some order, and differ, but by no more than `span`.
pub fn fit_degrees(mut points: impl Iterator<Item = Point>, span: f64) -> bool {
    let Some([x, y]) = points.next() else { return false };
    let offsets = points.map(|point| (point[0] - x).abs().max((point[1] - y).abs()));
    let widest = offsets.fold(0.0, f64::max);
    x.abs().max(y.abs()) <= 180.0 && x.abs().min(y.abs()) <= 90.0 && widest > 0.0 && widest <= span
}
