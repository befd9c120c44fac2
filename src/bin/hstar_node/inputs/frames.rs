//! TF: bringing poses into the map's frame.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use hstar::{Error, Point, Result};
use nalgebra::{Isometry3, Point3, Translation3};
use r2r::geometry_msgs::msg::{PoseStamped, Quaternion, TransformStamped};
use r2r::std_msgs::msg::Header;
use transforms::errors::RegistryError;
use transforms::geometry as tf;
use transforms::time::{Stamp, Timestamp};
use transforms::{Registry, Transform};

use super::Source;
use crate::convert;

const HISTORY: Duration = Duration::from_secs(10);

/// A stamp this much before the last shows that time has jumped back, as a restarted simulator or a
/// looping bag makes it.
pub const JUMP: Duration = Duration::from_secs(1);

/// A path in the map's frame.
#[derive(Clone, Default)]
pub struct PlacedPath {
    pub points: Arc<[Point]>,
    /// The yaw of each pose.
    pub headings: Arc<[f64]>,
}

pub struct Frames {
    registry: Registry<Timestamp>,
    /// The time of each moving frame's newest transform.
    newest: HashMap<String, Duration>,
    parents: HashMap<String, String>,
}

/// tf2 ignores a leading slash.
pub fn plain(frame: &str) -> &str {
    frame.trim_start_matches('/')
}

fn timestamp(time: Duration) -> Timestamp {
    Timestamp::from_nanos(time.as_nanos() as u64)
}

impl PlacedPath {
    /// The library's reference, with what `source` says of it.
    pub fn reference(&self, source: Source) -> Result<hstar::Reference> {
        let teaching = source.teaching();
        let yaws = if teaching.has_yaws { &self.headings[..] } else { &[] };
        hstar::Reference::new(self.points.clone(), yaws, teaching.kind)
    }

    /// The yaws of its first and last pose, as far as `source` gives any.
    pub fn yaws(&self, source: Source) -> [Option<f64>; 2] {
        let start =
            self.headings.first().filter(|_| matches!(source, Source::Poses | Source::Goal));
        let goal = self.headings.last().filter(|_| !matches!(source, Source::Points(_)));
        [start.copied(), goal.copied()]
    }
}

impl Frames {
    pub fn new() -> Self {
        Self {
            registry: Registry::with_max_age(HISTORY),
            newest: HashMap::new(),
            parents: HashMap::new(),
        }
    }

    pub fn add(&mut self, message: &TransformStamped, is_static: bool) -> Result<()> {
        let (parent, child) = (plain(&message.header.frame_id), plain(&message.child_frame_id));
        let invalid = |cause: &dyn std::fmt::Display| {
            Error::Transform(format!("'{parent}' to '{child}' is unusable: {cause}"))
        };
        if parent.is_empty() || child.is_empty() || parent == child {
            return Err(invalid(&"it needs two different frames"));
        }
        let (time, shift) = (convert::time(&message.header.stamp), &message.transform.translation);
        let turn = convert::rotation(&message.transform.rotation)
            .ok_or_else(|| invalid(&"it is not finite"))?;
        let transform = Transform::new(
            parent,
            child,
            tf::Vector3::new(shift.x, shift.y, shift.z),
            tf::Quaternion::from_wxyz(turn.w, turn.i, turn.j, turn.k),
            if is_static { Stamp::Static } else { Stamp::At(timestamp(time)) },
        )
        .map_err(|error| invalid(&error))?;

        let has_jumped = self.newest.get(child).is_some_and(|&newest| time + JUMP < newest);
        let outcome = match self.registry.add_transform(transform.clone()) {
            // A transform that can never be right must not cost the frame the parent that it has.
            Err(RegistryError::ReparentingNotSupported { .. }) if self.is_above(child, parent) => {
                Err(RegistryError::CycleDetected)
            }
            Err(
                RegistryError::ReparentingNotSupported { .. }
                | RegistryError::StaticDynamicConflict,
            ) => self.restart(child, transform),
            Ok(()) if has_jumped => self.restart(child, transform),
            outcome => outcome,
        };
        outcome.map_err(|error| invalid(&error))?;
        self.parents.insert(child.into(), parent.into());
        self.newest.insert(child.into(), if is_static { Duration::ZERO } else { time });
        Ok(())
    }

    fn is_above(&self, upper: &str, lower: &str) -> bool {
        let ancestors = std::iter::successors(Some(lower), |frame| {
            self.parents.get(*frame).map(String::as_str)
        });
        ancestors.take(self.parents.len() + 1).any(|frame| frame == upper)
    }

    /// A frame starts afresh when time jumps back, and when it changes its parent or its kind.
    fn restart(
        &mut self,
        frame: &str,
        transform: Transform<Timestamp>,
    ) -> std::result::Result<(), RegistryError> {
        self.registry.remove_frame(frame);
        self.registry.add_transform(transform)
    }

    /// Forgets the frames that were last heard of well after `now`, before time jumped back.
    pub fn forget_future(&mut self, now: Duration) {
        for (frame, _) in self.newest.extract_if(|_, newest| *newest > now + JUMP) {
            self.registry.remove_frame(&frame);
            self.parents.remove(&frame);
        }
    }

    /// The transform at `time`, or else the latest; and its time, unless it is static.
    fn lookup(
        &self,
        target: &str,
        source: &str,
        time: Duration,
    ) -> Result<(Isometry3<f64>, Option<Duration>)> {
        let missing = |error| Error::Transform(format!("from '{source}' to '{target}': {error}"));
        let latest = self.registry.latest_common_time(target, source).map_err(missing)?.at();
        let at = |time| self.registry.get_transform(target, source, time);
        let exact = (!time.is_zero()).then(|| at(timestamp(time)).ok()).flatten();
        let transform =
            exact.map_or_else(|| at(latest.unwrap_or(Timestamp::zero())), Ok).map_err(missing)?;

        let (shift, turn) = (transform.translation(), transform.rotation());
        let turn = convert::rotation(&Quaternion { x: turn.x, y: turn.y, z: turn.z, w: turn.w });
        let isometry = Isometry3::from_parts(
            Translation3::new(shift.x, shift.y, shift.z),
            turn.unwrap_or_default(),
        );
        Ok((isometry, latest.map(|time| Duration::from_nanos(time.as_nanos()))))
    }

    /// Where `frame` is and its yaw, unless that is known only from before `oldest`. A stamp of zero has no age.
    pub fn pose(&self, target: &str, frame: &str, oldest: Duration) -> Result<(Point, f64)> {
        let (pose, time) = self.lookup(target, plain(frame), Duration::ZERO)?;
        if time.is_some_and(|time| !time.is_zero() && time < oldest) {
            return Err(Error::Transform(format!(
                "the pose of '{frame}' is older than max_pose_age; is use_sim_time right?"
            )));
        }
        Ok(([pose.translation.x, pose.translation.y], pose.rotation.euler_angles().2))
    }

    /// A pose with no frame of its own is in `header`'s, and with none there, in `target`.
    pub fn place(
        &self,
        target: &str,
        header: &Header,
        poses: &[PoseStamped],
    ) -> Result<PlacedPath> {
        let mut points = Vec::with_capacity(poses.len());
        let mut headings = Vec::with_capacity(poses.len());
        let (mut frame, mut transform) = (target, Isometry3::identity());
        for PoseStamped { header: own, pose } in poses {
            let header = if own.frame_id.is_empty() || own.frame_id == header.frame_id {
                header
            } else {
                own
            };
            let source =
                Some(plain(&header.frame_id)).filter(|source| !source.is_empty()).unwrap_or(target);
            if source != frame {
                (frame, transform) =
                    (source, self.lookup(target, source, convert::time(&header.stamp))?.0);
            }
            let mut point = Point3::new(pose.position.x, pose.position.y, pose.position.z);
            if frame != target {
                point = transform * point;
            }
            if !(point.x.is_finite() && point.y.is_finite()) {
                return Err(Error::InvalidReference(format!(
                    "pose {} is not finite",
                    points.len() + 1
                )));
            }
            points.push([point.x, point.y]);
            let turn =
                transform.rotation * convert::rotation(&pose.orientation).unwrap_or_default();
            headings.push(turn.euler_angles().2);
        }
        if poses.last().is_some_and(|goal| convert::rotation(&goal.pose.orientation).is_none()) {
            return Err(Error::InvalidReference("the goal's orientation is not finite".into()));
        }
        Ok(PlacedPath { points: points.into(), headings: headings.into() })
    }
}
