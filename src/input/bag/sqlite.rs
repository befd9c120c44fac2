//! A bag's file in SQLite. Nothing is ever written to it or beside it.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::{Connection, OpenFlags};
use rustc_hash::FxHashMap;
use tempfile::NamedTempFile;

use super::messages::MessageType;
use super::topics::{Outcome, Stop, Topics, absolute};
use crate::support::limits::BAG_RECORD_BYTES;

pub fn read_file(path: &Path, topics: &mut Topics) -> Outcome {
    // An immutable file's log is not looked at. With no locks, one is read and its index is kept in memory.
    let options = if log_of(path).is_some() { "vfs=unix-none" } else { "immutable=1" };
    read(open(path, options)?, topics)
}

/// SQLite reads only files, so a stream is unpacked into a temporary one. That loses its name while it is
/// still empty, so nothing is left behind however the process ends.
pub fn read_copy(stream: impl Read, topics: &mut Topics) -> Outcome {
    let failed =
        |error| Stop::Failed(format!("it cannot be unpacked into a temporary file: {error}"));
    let named = NamedTempFile::new().map_err(failed)?;
    let database = open(named.path(), "vfs=unix-none")?;
    let mut copy = named.into_file();
    let mut stream = stream.take(topics.bytes_left() + 1);
    let copied = match io::copy(&mut stream, &mut copy) {
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => Err(Stop::cut_short()),
        copied => Ok(topics.count(copied.map_err(failed)? as usize)?),
    };
    // These two bytes of the header say that there is no log, which would be made by name.
    copy.seek(SeekFrom::Start(18)).and_then(|_| copy.write_all(&[1, 1])).map_err(failed)?;
    read(database, topics).and(copied)
}

/// Where a recorder that was killed has left its last messages, if it has.
pub fn log_of(path: &Path) -> Option<PathBuf> {
    let mut name = path.canonicalize().ok()?.into_os_string();
    name.push("-wal");
    Some(PathBuf::from(name)).filter(|log| log.metadata().is_ok_and(|own| own.len() > 0))
}

fn open(path: &Path, options: &str) -> Result<Connection, Stop> {
    let path = path.canonicalize().map_err(Stop::failed)?;
    let bytes = path.as_os_str().as_encoded_bytes().iter();
    let escaped: String = bytes.map(|byte| format!("%{byte:02x}")).collect();
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    Connection::open_with_flags(format!("file:{escaped}?{options}"), flags).map_err(damaged)
}

fn read(database: Connection, topics: &mut Topics) -> Outcome {
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true).map_err(damaged)?;
    database.pragma_update(None, "locking_mode", "exclusive").map_err(damaged)?;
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
