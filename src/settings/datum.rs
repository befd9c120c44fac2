//! Where on the Earth the map's frame is.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use geographiclib_rs::{Geodesic, InverseGeodesic};

use super::parameter::{Field, Range, Value};
use crate::support::error::{Error, Failure};
use crate::support::geometry::Point;

static WGS_84: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);

/// The latitude and longitude of the map frame's origin, in degrees on WGS 84, and the radians from east to
/// its x axis, anticlockwise. [`Config::set`](crate::Config::set) reads one, and the default is none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Datum(Option<[f64; 3]>);

impl Datum {
    /// What to check when something is off the map.
    pub(crate) const DOUBT: &str = "if it was given in latitude and longitude, then datum or its yaw is wrong, or the two are swapped";

    /// The place of a fix in the map's frame, if there is a datum and these are degrees of the Earth. It keeps its
    /// distance and bearing from the origin: this is the azimuthal equidistant projection.
    pub fn to_map(&self, latitude: f64, longitude: f64) -> Option<Point> {
        let [north, east, yaw] = self.0.filter(|_| is_on_earth(latitude, longitude))?;
        let (metres, bearing, _, _): (f64, f64, f64, f64) =
            WGS_84.inverse(north, east, latitude, longitude);
        let (sin, cos) = (bearing.to_radians() + yaw).sin_cos();
        Some([metres * sin, metres * cos])
    }

    /// Names the datum as a likely cause, if there is one and an end is outside the map.
    pub fn explain(&self, mut failure: Failure) -> Failure {
        let is_outside = matches!(failure.error, Error::StartOutsideMap | Error::GoalOutsideMap);
        if is_outside && self.0.is_some() {
            failure.text = format!("{}; {}", failure.text, Self::DOUBT);
        }
        failure
    }

    pub(crate) fn yaw(&self) -> Option<f64> {
        self.0.map(|[.., yaw]| yaw)
    }
}

/// Some receivers count longitude from 0 to 360.
fn is_on_earth(latitude: f64, longitude: f64) -> bool {
    latitude.abs() <= 90.0 && (-180.0..=360.0).contains(&longitude)
}

impl Field for Datum {
    fn read(value: &Value, _: Range) -> Result<Self, String> {
        let text = value.to_string();
        let words = text.split(['[', ']', ',', ' ', '\t', '\n']).filter(|word| !word.is_empty());
        match words.map(str::parse).collect::<Result<Vec<f64>, _>>().as_deref() {
            Ok([]) => Ok(Self(None)),
            Ok(&[north, east, yaw]) if is_on_earth(north, east) && yaw.abs() <= TAU => {
                Ok(Self(Some([north, east, yaw])))
            }
            _ => Err("[latitude, longitude, yaw] in degrees, degrees and radians".into()),
        }
    }
    fn value(&self) -> Value {
        Value::Text(self.0.map(|numbers| format!("{numbers:?}")).unwrap_or_default())
    }
}
