//! Poses from any frame into the costmap's.

use std::collections::HashMap;

use hstar::{Error, Result};
use nalgebra::{Quaternion, UnitQuaternion, Vector3};

use crate::ffi::Frames;
use crate::types::{FramedPose, Header, Path, Placement, Pose};

/// Each source frame is looked up once, so a long path is moved as one.
pub struct Placer<'a> {
    frames: &'a Frames,
    target: &'a str,
    known: HashMap<String, Placement>,
}

impl<'a> Placer<'a> {
    pub fn new(frames: &'a Frames, target: &'a str) -> Self {
        Self { frames, target, known: HashMap::new() }
    }

    /// A pose with no frame is in the target's.
    pub fn place(&mut self, header: &Header, pose: &Placement) -> Result<Pose> {
        let source = header.frame.trim_start_matches('/');
        if source.is_empty() || source == self.target {
            return Ok(pose.flat());
        }
        if !self.known.contains_key(source) {
            let lookup = |stamp| self.frames.lookup(self.target, source, stamp);
            let found = lookup(header.stamp).or_else(|_| lookup(0));
            let found = found.map_err(|error| Error::Transform(error.what().into()))?;
            self.known.insert(source.into(), found);
        }
        Ok(self.known[source].of(pose).flat())
    }

    /// A pose with no frame of its own is in the path's.
    pub fn place_path(&mut self, path: &Path) -> Result<Vec<Pose>> {
        let place = |FramedPose { header, pose }: &FramedPose| {
            let is_the_paths = header.frame.is_empty() || header.frame == path.header.frame;
            self.place(if is_the_paths { &path.header } else { header }, pose)
        };
        path.poses.iter().map(place).collect()
    }

    /// A pose on the floor of `frame`, by the latest transform.
    pub fn place_flat(&mut self, frame: &str, Pose { x, y, yaw }: Pose) -> Result<Pose> {
        let (sin, cos) = (yaw / 2.0).sin_cos();
        let pose = Placement { position: [x, y, 0.0], orientation: [0.0, 0.0, sin, cos] };
        self.place(&Header { frame: frame.into(), stamp: 0 }, &pose)
    }
}

/// Says `what` it is that has no transform.
pub fn of(what: &str) -> impl Fn(Error) -> Error {
    move |error| match error {
        Error::Transform(cause) => Error::Transform(format!("for {what}, {cause}")),
        other => other,
    }
}

impl Placement {
    /// Its quaternion may have any length.
    pub fn flat(&self) -> Pose {
        let [x, y, z, w] = self.orientation;
        let yaw = f64::atan2(2.0 * (w * z + x * y), w * w + x * x - y * y - z * z);
        Pose { x: self.position[0], y: self.position[1], yaw }
    }

    /// Where a `pose` is that is given relative to this.
    fn of(&self, pose: &Self) -> Self {
        let rotation = UnitQuaternion::new_normalize(Quaternion::from(self.orientation));
        let position = rotation * Vector3::from(pose.position) + Vector3::from(self.position);
        let orientation = rotation.quaternion() * Quaternion::from(pose.orientation);
        Self { position: position.into(), orientation: orientation.coords.into() }
    }
}
