//! Gathering a route from a bag's messages, however they are stored.

use std::collections::BTreeMap;
use std::io::Read;

use super::ZSTD;
use super::messages::MessageType;
use crate::input::axes::Axes;
use crate::input::reading::Reading;
use crate::input::yaws::FilePose;
use crate::support::error::Result;
use crate::support::geometry::distance;
use crate::support::limits::{BAG_EXPANSION, BAG_MEGABYTES, BAG_RECORD_BYTES, REFERENCE_POINTS};

/// Why a file was not read to its end.
pub enum Stop {
    /// What has been read of it is sound.
    Early(String),
    Failed(String),
}

impl Stop {
    pub fn failed(cause: impl ToString) -> Self {
        Self::Failed(cause.to_string())
    }

    pub fn cut_short() -> Self {
        Self::Early("the bag is cut short".into())
    }
}

pub type Outcome = std::result::Result<(), Stop>;

/// What one topic has told of a route.
#[derive(Default)]
struct BagTopic {
    frame: String,
    holds_fixes: bool,
    /// The messages in which its receiver had no fix.
    lost: usize,
    /// With the time at which each was recorded.
    poses: Vec<(u64, FilePose)>,
    /// How many paths it holds, and the length of the longest, which is the one that is kept.
    paths: usize,
    longest: f64,
    /// A fault matters only if this topic is chosen.
    fault: Option<String>,
}

pub struct Topics {
    wanted: String,
    topics: BTreeMap<String, BagTopic>,
    packed_bytes: u64,
    unpacked_bytes: u64,
}

impl Topics {
    pub fn new(reading: &Reading) -> Self {
        Self {
            wanted: absolute(reading.part),
            topics: BTreeMap::new(),
            packed_bytes: 0,
            unpacked_bytes: 0,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.topics.is_empty()
    }

    /// Takes note of a file of this size, which is to be read.
    pub fn allow_for(&mut self, bytes: u64) {
        self.packed_bytes += bytes;
    }

    /// How much more may be unpacked. A bag of any size may hold one record of the largest.
    pub fn bytes_left(&self) -> u64 {
        let by_size = BAG_RECORD_BYTES.most as u64 + BAG_EXPANSION.most as u64 * self.packed_bytes;
        by_size.min((BAG_MEGABYTES.most as u64 + 1) << 20).saturating_sub(self.unpacked_bytes)
    }

    /// Each record also counts for the time that it takes, so that a flood of empty ones ends.
    pub fn count(&mut self, bytes: usize) -> Outcome {
        self.unpacked_bytes += bytes as u64 + 64;
        BAG_MEGABYTES.check((self.unpacked_bytes >> 20) as usize).map_err(Stop::failed)?;
        if self.bytes_left() == 0 { Err(Stop::failed(BAG_EXPANSION.exceeded())) } else { Ok(()) }
    }

    /// A message of the topic with this [`absolute`] `name`, which may be compressed by itself.
    pub fn take(&mut self, name: &str, kind: MessageType, time: u64, data: &[u8]) -> Outcome {
        let holds_fixes = kind == MessageType::Fix;
        let is_only =
            self.topics.iter().all(|(other, own)| other == name || own.holds_fixes != holds_fixes);
        let topic = self
            .topics
            .entry(name.into())
            .or_insert(BagTopic { holds_fixes, ..BagTopic::default() });
        if topic.fault.is_some() || !(name == self.wanted || self.wanted == "/" && is_only) {
            return Ok(());
        }
        let mut unpacked = Vec::new();
        if data.starts_with(ZSTD) {
            let most = BAG_RECORD_BYTES.most as u64 + 1;
            let read =
                zstd::Decoder::new(data).and_then(|own| own.take(most).read_to_end(&mut unpacked));
            BAG_RECORD_BYTES.check(unpacked.len()).map_err(Stop::failed)?;
            unpacked.truncate(read.unwrap_or(0));
        }
        topic.fault =
            topic.add(kind, time, if unpacked.is_empty() { data } else { &unpacked }).err();
        self.count(unpacked.len())
    }

    pub fn into_poses(mut self, reading: &mut Reading) -> Result<Vec<FilePose>> {
        // With no datum, fixes are no rival to poses.
        let has_poses = self.topics.values().any(|own| !own.holds_fixes);
        if has_poses && self.wanted == "/" && reading.datum.yaw().is_none() {
            self.topics.retain(|_, own| !own.holds_fixes);
        }
        let names = self.topics.keys().cloned().collect::<Vec<_>>().join(", ");
        let (name, mut topic) = match (self.topics.len(), self.wanted.as_str()) {
            (0, _) => Err(format!("the bag has no messages of the type {}", MessageType::NAMES)),
            (1, "/") => self.topics.pop_first().ok_or_else(String::new),
            (_, "/") => Err(format!("several topics could be the route: {names}; choose one with reference_part (--topic)")),
            (_, wanted) => self.topics.remove_entry(wanted).ok_or_else(|| format!("{wanted} holds no poses in this bag, but these topics do: {names}")),
        }
        .map_err(|cause| reading.error(None, cause))?;

        if let Some(fault) = topic.fault {
            return Err(reading.error(None, format!("{name}: {fault}")));
        }
        if topic.paths > 1 {
            reading.warn(
                None,
                format!("{name} holds {} paths, of which the longest is taken", topic.paths),
            );
        }
        if topic.lost > 0 {
            let cause =
                format!("{name} has no fix in {} of its messages, which are left out", topic.lost);
            match topic.poses.len() {
                0 | 1 => return Err(reading.error(None, cause)),
                _ => reading.warn(None, cause),
            }
        }
        reading.axes = if topic.holds_fixes { Axes::LatitudeFirst } else { Axes::Metres };
        reading.note_frame(&topic.frame);
        topic.poses.sort_by_key(|(time, _)| *time);
        Ok(topic.poses.into_iter().map(|(_, pose)| pose).collect())
    }
}

impl BagTopic {
    fn add(
        &mut self,
        kind: MessageType,
        time: u64,
        data: &[u8],
    ) -> std::result::Result<(), String> {
        let (frame, poses) = kind.read(data).ok_or("a message is malformed, or not finite")?;
        if self.holds_fixes != (kind == MessageType::Fix) {
            return Err("it holds both fixes and poses".into());
        }
        self.lost += usize::from(self.holds_fixes && poses.is_empty());
        if kind == MessageType::Path {
            let length: f64 = poses.windows(2).map(|pair| distance(pair[0].0, pair[1].0)).sum();
            self.paths += usize::from(!poses.is_empty());
            if length < self.longest || poses.is_empty() {
                return Ok(());
            }
            self.longest = length;
            self.poses.clear();
        }
        if !self.poses.is_empty() && frame != self.frame {
            return Err(format!("its frame changes from '{}' to '{frame}'", self.frame));
        }
        self.frame = frame;
        self.poses.extend(poses.into_iter().map(|pose| (time, pose)));
        REFERENCE_POINTS.check(self.poses.len()).map_err(|error| error.to_string())
    }
}

pub fn absolute(topic: &str) -> String {
    format!("/{}", topic.trim_start_matches('/'))
}
