//! A bag's file in SQLite. Nothing is ever written to it or beside it.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use rusqlite::limits::Limit;
use rusqlite::{Connection, OpenFlags};
use rustc_hash::FxHashMap;

use super::messages::MessageType;
use super::topics::{Outcome, Stop, Topics, absolute};
use crate::support::limits::{BAG_MEGABYTES, BAG_RECORD_BYTES};

pub fn read_file(path: &Path, topics: &mut Topics) -> Outcome {
    // A recorder that was killed leaves its last messages in a log, which reading would fold in.
    if log_of(path).metadata().is_ok_and(|log| log.len() > 0) {
        return read_copy(File::open(path).map_err(Stop::failed)?, Some(&log_of(path)), topics);
    }
    let path = path.canonicalize().map_err(Stop::failed)?;
    let bytes = path.as_os_str().as_encoded_bytes().iter();
    let escaped: String = bytes.map(|byte| format!("%{byte:02x}")).collect();
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    read(Connection::open_with_flags(format!("file:{escaped}?immutable=1"), flags), topics)
}

/// SQLite reads only files, so a stream is unpacked into a temporary one.
pub fn read_copy(stream: impl Read, log: Option<&Path>, topics: &mut Topics) -> Outcome {
    let failed =
        |error| Stop::Failed(format!("it cannot be unpacked into a temporary file: {error}"));
    let folder = tempfile::tempdir().map_err(failed)?;
    let copy = folder.path().join("bag.db3");
    let mut stream = stream.take((BAG_MEGABYTES.most as u64 + 1) << 20);
    let copied = match io::copy(&mut stream, &mut File::create(&copy).map_err(failed)?) {
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => Err(Stop::cut_short()),
        copied => Ok(topics.count(copied.map_err(failed)? as usize)?),
    };
    log.map(|log| fs::copy(log, log_of(&copy))).transpose().map_err(failed)?;
    read(Connection::open(&copy), topics).and(copied)
}

fn log_of(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push("-wal");
    name.into()
}

fn read(database: rusqlite::Result<Connection>, topics: &mut Topics) -> Outcome {
    let database = database.map_err(damaged)?;
    database
        .set_limit(Limit::SQLITE_LIMIT_LENGTH, BAG_RECORD_BYTES.most as i32)
        .map_err(damaged)?;
    // With this, SQLite reads a file that is shorter than its header says.
    database.pragma_update(None, "writable_schema", true).map_err(damaged)?;
    let channels = channels(&database).map_err(damaged)?;
    let channels =
        channels.ok_or_else(|| Stop::failed("this SQLite file is no bag, or is cut short"))?;

    let ids: Vec<String> = channels.keys().map(i64::to_string).collect();
    let query = format!(
        "SELECT topic_id, timestamp, CASE WHEN topic_id IN ({}) THEN data END FROM messages",
        ids.join(",")
    );
    let mut statement = database.prepare(&query).map_err(damaged)?;
    let mut rows = statement.query([]).map_err(damaged)?;
    while let Some(row) = rows.next().map_err(damaged)? {
        let data = row.get_ref(2).map_err(damaged)?.as_blob().unwrap_or_default();
        topics.count(data.len())?;
        if let Some((name, kind)) = channels.get(&row.get(0).map_err(damaged)?) {
            topics.take(name, *kind, row.get::<_, i64>(1).map_err(damaged)? as u64, data)?;
        }
    }
    Ok(())
}

/// The topics that can hold a route, by their ids, if it has a bag's tables. A view might never end.
fn channels(
    database: &Connection,
) -> rusqlite::Result<Option<FxHashMap<i64, (String, MessageType)>>> {
    let is_a_table = |name: &str| {
        let query = "SELECT count(*) FROM pragma_table_list(?) WHERE type = 'table'";
        database.query_row(query, [name], |row| row.get::<_, bool>(0))
    };
    if !(is_a_table("topics")? && is_a_table("messages")?) {
        return Ok(None);
    }
    let mut statement = database.prepare("SELECT id, name, type FROM topics")?;
    let rows = statement.query_map([], |row| {
        let (id, name, kind): (i64, String, String) = row.try_into()?;
        Ok(MessageType::named(&kind).map(|kind| (id, (absolute(&name), kind))))
    })?;
    rows.filter_map(Result::transpose).collect::<rusqlite::Result<_>>().map(Some)
}

fn damaged(error: rusqlite::Error) -> Stop {
    Stop::Early(format!("the bag is cut short or damaged ({error})"))
}
