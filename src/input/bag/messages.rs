//! The ROS messages that hold a route, as far as their CDR has to be read.

use byteorder::{BigEndian, LittleEndian};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::support::geometry::Point;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Path,
    Odometry,
    /// With or without a covariance, which comes after all that is read.
    Pose,
}

#[derive(Deserialize)]
struct Header {
    _stamp: [u32; 2],
    frame: String,
}

/// The position, and then the orientation.
type Pose = [f64; 7];

impl Kind {
    pub const NAMES: &str = "Path, Odometry, PoseStamped or PoseWithCovarianceStamped";

    pub fn named(schema: &str) -> Option<Self> {
        match schema.replace("/msg/", "/").as_str() {
            "nav_msgs/Path" => Some(Self::Path),
            "nav_msgs/Odometry" => Some(Self::Odometry),
            "geometry_msgs/PoseStamped" | "geometry_msgs/PoseWithCovarianceStamped" => {
                Some(Self::Pose)
            }
            _ => None,
        }
    }

    /// A message's frame and points, unless it is malformed.
    pub fn read(self, data: &[u8]) -> Option<(String, Vec<Point>)> {
        let (header, poses): (Header, Vec<Pose>) = match self {
            Self::Pose => decode(data).map(|(header, pose)| (header, vec![pose]))?,
            Self::Odometry => {
                decode::<(_, String, _)>(data).map(|(header, _, pose)| (header, vec![pose]))?
            }
            Self::Path => {
                let (header, poses): (_, Vec<(Header, Pose)>) = decode(data)?;
                (header, poses.into_iter().map(|(_, pose)| pose).collect())
            }
        };
        let points: Vec<Point> = poses.iter().map(|&[x, y, ..]| [x, y]).collect();
        points
            .as_flattened()
            .iter()
            .all(|metres| metres.is_finite())
            .then_some((header.frame, points))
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
