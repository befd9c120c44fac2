//! References from rosbag2 recordings in MCAP. A bag is streamed, since most of it is other topics.

mod messages;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use mcap::McapError;
use mcap::records::{Record, op};
use mcap::sans_io::{LinearReadEvent, LinearReader, LinearReaderOptions};
use rustc_hash::FxHashMap;

use super::names::numbered;
use super::reading::Reading;
use crate::support::error::{Error, Result};
use crate::support::geometry::{Point, distance};
use crate::support::limits::{BAG_MEGABYTES, BAG_RECORD_BYTES, REFERENCE_POINTS};
use messages::Kind;

/// How other recordings begin.
const OTHER_FORMATS: [(&[u8], &str); 3] = [
    (b"SQLite format 3", "a bag in SQLite; make it MCAP with `ros2 bag convert`"),
    (b"#ROSBAG", "a ROS 1 bag; convert it to a ROS 2 bag in MCAP"),
    (b"\x28\xb5\x2f\xfd", "compressed as a whole; unpack it with `zstd -d`"),
];

/// Whether a file that begins with `bytes` is a bag that can be read. Any other bag is an error.
pub fn is_one(bytes: &[u8], path: &Path) -> Result<bool> {
    match OTHER_FORMATS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        Some((_, what)) => Err(Error::file(path, None, format!("this is {what}"))),
        None => Ok(bytes.starts_with(&mcap::MAGIC[..5])),
    }
}

/// The files of the bag at `path`, in order, if that is a bag's file, its folder or its metadata.
pub fn files(path: &Path) -> Result<Option<Vec<PathBuf>>> {
    let beginning = |file: &Path| {
        let mut bytes = Vec::new();
        // A pipe cannot be read twice.
        let opened = file.is_file().then(|| File::open(file).ok()).flatten();
        opened.and_then(|file| file.take(64).read_to_end(&mut bytes).ok());
        bytes
    };
    let folder = match beginning(path) {
        _ if path.is_dir() => path.to_owned(),
        bytes if bytes.starts_with(b"rosbag2_bagfile_information") => path.with_file_name("."),
        bytes => return Ok(is_one(&bytes, path)?.then(|| vec![path.to_owned()])),
    };
    let mut files = Vec::new();
    for entry in folder.read_dir().map_err(|error| Error::file(path, None, error))?.flatten() {
        files.extend(is_one(&beginning(&entry.path()), &entry.path())?.then(|| entry.path()));
    }
    files.sort_by_key(|file| numbered(&file.to_string_lossy()).map(|(_, number)| number));
    match files.is_empty() {
        true => Err(Error::file(path, None, "there is no bag in MCAP in this folder")),
        false => Ok(Some(files)),
    }
}

pub fn read_files(files: &[PathBuf], reading: &mut Reading) -> Result<Vec<Point>> {
    let mut bag = Bag::new(reading);
    for file in files {
        let failed = |cause: String| Error::file(file, None, cause);
        let opened = File::open(file).map_err(|error| failed(error.to_string()))?;
        let size = opened.metadata().map_or(0, |metadata| metadata.len());
        BAG_MEGABYTES.check((size >> 20) as usize).map_err(|error| failed(error.to_string()))?;
        bag.read(BufReader::new(opened)).map_err(failed)?;
    }
    bag.into_points(reading)
}

pub fn read_bytes(bytes: &[u8], reading: &mut Reading) -> Result<Vec<Point>> {
    let mut bag = Bag::new(reading);
    bag.read(bytes).map_err(|cause| reading.error(None, cause))?;
    bag.into_points(reading)
}

/// What one topic has told of a route.
#[derive(Default)]
struct Topic {
    frame: String,
    /// With the time at which each was recorded.
    points: Vec<(u64, Point)>,
    /// How many paths it holds, and the length of the longest, which is the one that is kept.
    paths: usize,
    longest: f64,
    /// A fault matters only if this topic is chosen.
    fault: Option<String>,
}

struct Bag {
    wanted: String,
    schemas: FxHashMap<u16, Kind>,
    channels: FxHashMap<u16, (String, Kind)>,
    topics: BTreeMap<String, Topic>,
    unpacked_bytes: u64,
}

type Outcome = std::result::Result<(), String>;

impl Bag {
    fn new(reading: &Reading) -> Self {
        Self {
            wanted: format!("/{}", reading.part.trim_start_matches('/')),
            schemas: FxHashMap::default(),
            channels: FxHashMap::default(),
            topics: BTreeMap::new(),
            unpacked_bytes: 0,
        }
    }

    fn read(&mut self, mut file: impl Read) -> Outcome {
        self.schemas.clear();
        self.channels.clear();
        let options = LinearReaderOptions::default()
            .with_validate_chunk_crcs(true)
            .with_record_length_limit(BAG_RECORD_BYTES.most);
        let mut reader = LinearReader::new_with_options(options);
        while let Some(event) = reader.next_event() {
            match event.map_err(describe)? {
                LinearReadEvent::ReadRequest(count) => {
                    let count = file
                        .read(reader.insert(count.min(1 << 20)))
                        .map_err(|error| error.to_string())?;
                    reader.notify_read(count);
                }
                LinearReadEvent::Record { opcode, data } => self.take(opcode, data)?,
            }
        }
        Ok(())
    }

    fn take(&mut self, opcode: u8, data: &[u8]) -> Outcome {
        // Each record counts for the time that it takes, too, so that a flood of empty ones ends.
        self.unpacked_bytes += data.len() as u64 + 64;
        BAG_MEGABYTES
            .check((self.unpacked_bytes >> 20) as usize)
            .map_err(|error| error.to_string())?;
        if ![op::SCHEMA, op::CHANNEL, op::MESSAGE].contains(&opcode) {
            return Ok(());
        }
        match mcap::parse_record(opcode, data).map_err(describe)? {
            Record::Schema { header, .. } => {
                self.schemas.extend(Kind::named(&header.name).map(|kind| (header.id, kind)));
            }
            Record::Channel(channel) => {
                let name = format!("/{}", channel.topic.trim_start_matches('/'));
                let kind = self.schemas.get(&channel.schema_id);
                self.channels.extend(kind.map(|&kind| (channel.id, (name, kind))));
            }
            Record::Message { header, data } => {
                let Some((name, kind)) = self.channels.get(&header.channel_id) else {
                    return Ok(());
                };
                let is_only = self.topics.keys().all(|other| other == name);
                let topic = self.topics.entry(name.clone()).or_default();
                if topic.fault.is_none() && (*name == self.wanted || self.wanted == "/" && is_only)
                {
                    topic.fault = topic.add(*kind, header.log_time, &data).err();
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn into_points(mut self, reading: &mut Reading) -> Result<Vec<Point>> {
        let names = self.topics.keys().cloned().collect::<Vec<_>>().join(", ");
        let (name, mut topic) = match (self.topics.len(), self.wanted.as_str()) {
            (0, _) => Err(format!("the bag has no messages of the type {}", Kind::NAMES)),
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
        reading.note_frame(&topic.frame);
        topic.points.sort_by_key(|(time, _)| *time);
        Ok(topic.points.into_iter().map(|(_, point)| point).collect())
    }
}

impl Topic {
    fn add(&mut self, kind: Kind, time: u64, data: &[u8]) -> Outcome {
        let (frame, points) =
            kind.read(data).ok_or("a message is malformed, compressed by itself, or not finite")?;
        if kind == Kind::Path {
            let length: f64 = points.windows(2).map(|pair| distance(pair[0], pair[1])).sum();
            self.paths += usize::from(!points.is_empty());
            if length < self.longest || points.is_empty() {
                return Ok(());
            }
            self.longest = length;
            self.points.clear();
        }
        if !self.points.is_empty() && frame != self.frame {
            return Err(format!("its frame changes from '{}' to '{frame}'", self.frame));
        }
        self.frame = frame;
        self.points.extend(points.into_iter().map(|point| (time, point)));
        REFERENCE_POINTS.check(self.points.len()).map_err(|error| error.to_string())
    }
}

fn describe(error: McapError) -> String {
    match error {
        McapError::UnexpectedEof | McapError::UnexpectedEoc => {
            "the bag is cut short; `mcap recover` saves what it holds".into()
        }
        McapError::RecordTooLarge { .. } | McapError::ChunkTooLarge(_) => {
            BAG_RECORD_BYTES.exceeded().to_string()
        }
        _ => format!("the bag is damaged: {error}"),
    }
}
