//! The ROS messages that hold a route, as far as their CDR has to be read.

use byteorder::{BigEndian, LittleEndian};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::input::yaws::{self, FilePose};
use crate::support::geometry::Point;

/// Not the status "unknown", which is the default, and which simulators leave on good fixes.
const NO_FIX: i8 = -1;

#[derive(Clone, Copy, PartialEq)]
pub enum MessageType {
    Path,
    Odometry,
    /// With or without a covariance, which comes after all that is read.
    Pose,
    /// Its point is the latitude and then the longitude.
    Fix,
}

#[derive(Deserialize)]
struct Header {
    _stamp: [u32; 2],
    frame: String,
}

/// The position, and then the orientation.
type RosPose = [f64; 7];

impl MessageType {
    pub const NAMES: &str = "Path, Odometry, PoseStamped, PoseWithCovarianceStamped or NavSatFix";

    pub fn named(schema: &str) -> Option<Self> {
        match schema.replace("/msg/", "/").as_str() {
            "nav_msgs/Path" => Some(Self::Path),
            "nav_msgs/Odometry" => Some(Self::Odometry),
            "geometry_msgs/PoseStamped" | "geometry_msgs/PoseWithCovarianceStamped" => {
                Some(Self::Pose)
            }
            "sensor_msgs/NavSatFix" => Some(Self::Fix),
            _ => None,
        }
    }

    /// A message's frame and poses, unless it is malformed. A receiver that has no fix gives no pose.
    pub fn read(self, data: &[u8]) -> Option<(String, Vec<FilePose>)> {
        let (header, poses): (Header, Vec<RosPose>) = match self {
            Self::Pose => decode(data).map(|(header, pose)| (header, vec![pose]))?,
            Self::Odometry => {
                decode::<(_, String, _)>(data).map(|(header, _, pose)| (header, vec![pose]))?
            }
            Self::Fix => {
                let (_, status, _service, fix): (Header, i8, u16, Point) = decode(data)?;
                let has_fix =
                    status != NO_FIX && fix != [0.0; 2] && fix.iter().all(|own| own.is_finite());
                return Some((String::new(), Vec::from_iter(has_fix.then_some((fix, None)))));
            }
            Self::Path => {
                let (header, poses): (_, Vec<(Header, RosPose)>) = decode(data)?;
                (header, poses.into_iter().map(|(_, pose)| pose).collect())
            }
        };
        let planar = |[x, y, _, orientation @ ..]: RosPose| {
            (x.is_finite() && y.is_finite()).then(|| ([x, y], yaws::of_quaternion(orientation)))
        };
        Some((header.frame, poses.into_iter().map(planar).collect::<Option<_>>()?))
    }
}

/// The first four bytes say how the rest is encoded.
fn decode<T: DeserializeOwned>(data: &[u8]) -> Option<T> {
    let decoded = match data.split_first_chunk()? {
        ([0, 0, _, _], body) => cdr_encoding::from_bytes::<T, BigEndian>(body),
        ([0, 1, _, _], body) => cdr_encoding::from_bytes::<T, LittleEndian>(body),
        _ => return None,
    };
    decoded.ok().map(|(message, _)| message)
}
