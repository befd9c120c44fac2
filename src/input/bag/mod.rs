//! References from rosbag2 recordings: in MCAP or SQLite, split into files, and compressed by file or
//! by message.

mod files;
mod mcap;
mod messages;
mod sqlite;
mod topics;

use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind};
use std::path::{Path, PathBuf};

use super::reading::Reading;
use super::yaws::FilePose;
use crate::support::error::{Error, Result};
use crate::support::limits::BAG_MEGABYTES;
pub use files::files;
use topics::{Outcome, Stop, Topics};

/// How each kind of file begins.
const MCAP: &[u8] = b"\x89MCAP";
const SQLITE: &[u8] = b"SQLite format 3";
const ZSTD: &[u8] = b"\x28\xb5\x2f\xfd";
const ROS_1: &[u8] = b"#ROSBAG";

/// Whether a file that begins with `bytes` is a bag that can be read. Any other bag is an error.
pub fn is_one(bytes: &[u8], path: &Path) -> Result<bool> {
    if bytes.starts_with(ROS_1) {
        return Err(Error::file(path, None, "this is a ROS 1 bag; convert it to a ROS 2 bag"));
    }
    Ok([MCAP, SQLITE, ZSTD].iter().any(|magic| bytes.starts_with(magic)))
}

pub fn read_files(files: &[PathBuf], reading: &mut Reading) -> Result<Vec<FilePose>> {
    let mut topics = Topics::new(reading);
    let mut stops = Vec::new();
    for file in files {
        reading.files.extend(sqlite::log_of(file));
        stops.extend(early_stop(read_file(file, &mut topics), file)?);
    }
    finish(topics, stops, reading)
}

pub fn read_bytes(bytes: &[u8], reading: &mut Reading) -> Result<Vec<FilePose>> {
    let mut topics = Topics::new(reading);
    topics.allow_for(bytes.len() as u64);
    let stop = early_stop(read_stream(bytes, &mut topics), reading.path)?;
    finish(topics, Vec::from_iter(stop), reading)
}

fn read_file(path: &Path, topics: &mut Topics) -> Outcome {
    let file = File::open(path).map_err(Stop::failed)?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    BAG_MEGABYTES.check((size >> 20) as usize).map_err(Stop::failed)?;
    topics.allow_for(size);
    let mut file = BufReader::new(file);
    match file.fill_buf().map_err(Stop::failed)?.starts_with(SQLITE) {
        true => sqlite::read_file(path, topics),
        false => read_stream(file, topics),
    }
}

fn read_stream(mut stream: impl BufRead, topics: &mut Topics) -> Outcome {
    if !stream.fill_buf().map_err(Stop::failed)?.starts_with(ZSTD) {
        return read_unpacked(stream, topics);
    }
    read_unpacked(BufReader::new(zstd::Decoder::with_buffer(stream).map_err(Stop::failed)?), topics)
}

fn read_unpacked(mut stream: impl BufRead, topics: &mut Topics) -> Outcome {
    match stream.fill_buf() {
        Ok(start) if start.starts_with(MCAP) => mcap::read(stream, topics),
        Ok(start) if start.starts_with(SQLITE) => sqlite::read_copy(stream, topics),
        Ok(_) => {
            Err(Stop::failed("this is no bag in MCAP or SQLite; if it is compressed, unpack it"))
        }
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => Err(Stop::cut_short()),
        Err(error) => Err(Stop::Failed(format!("the bag is damaged: {error}"))),
    }
}

fn early_stop(outcome: Outcome, file: &Path) -> Result<Option<Error>> {
    match outcome {
        Ok(()) => Ok(None),
        Err(Stop::Early(cause)) => Ok(Some(Error::file(file, None, cause))),
        Err(Stop::Failed(cause)) => Err(Error::file(file, None, cause)),
    }
}

/// Files that stopped early are warnings, if a route is left without them.
fn finish(topics: Topics, stops: Vec<Error>, reading: &mut Reading) -> Result<Vec<FilePose>> {
    let poses = if topics.is_empty() && !stops.is_empty() {
        Vec::new()
    } else {
        topics.into_poses(reading)?
    };
    if let Some(stop) = stops.first().filter(|_| poses.len() < 2) {
        return Err(stop.clone());
    }
    let warning = |stop| format!("{stop}, so a part of the route may be missing");
    reading.warnings.extend(stops.iter().map(warning));
    Ok(poses)
}
