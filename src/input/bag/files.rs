//! Which files make up a bag.

use std::path::{Path, PathBuf};

use super::is_one;
use crate::input::document::Document;
use crate::input::names::numbered;
use crate::input::reading::Reading;
use crate::input::text;
use crate::support::error::Result;

const METADATA_FILE: &str = "metadata.yaml";
const METADATA: &str = "rosbag2_bagfile_information";

const TIMESTAMP: &str = "_0000_00_00-00_00_00";

/// This many of a file's first bytes tell what it is.
const TELLING: u64 = 64;

/// Those of the bag that is being read, in order, if that is a bag's file, its folder or its metadata.
pub fn files(reading: &mut Reading) -> Result<Option<Vec<PathBuf>>> {
    let (path, start) = (reading.path, text::beginning(reading.path, TELLING));
    let is_whole = path.is_dir() || start.starts_with(METADATA.as_bytes());
    if !is_whole && !is_one(&start, path)? {
        return Ok(None);
    }
    let folder = if path.is_dir() { path.to_owned() } else { path.with_file_name(".") };
    let (mut files, listed) = (bags_in(&folder), listed(&folder));
    reading.files.extend(Some(folder.join(METADATA_FILE)).filter(|file| file.is_file()));
    if !is_whole && !listed.iter().any(|name| Some(name.as_ref()) == path.file_name()) {
        let stem = |file: &Path| Some(part(&name(file))?.0.to_owned());
        if files.iter().filter(|file| stem(file).is_some_and(|own| Some(own) == stem(path))).count()
            > 1
        {
            reading.warn(None, "only this file is read; if those beside it are parts of one bag, name their folder");
        }
        return Ok(Some(vec![path.to_owned()]));
    }
    let unwritten = entries(&folder).find(|file| is_unwritten(file)).map(|file| {
        format!("{} is empty: the recorder was stopped before it wrote there", name(&file))
    });
    if files.is_empty() {
        let cause =
            unwritten.as_deref().unwrap_or("there is no bag in MCAP or SQLite in this folder");
        return Err(reading.error(None, cause));
    }
    if let Some(warning) = unwritten {
        reading.warn(None, warning);
    }
    let is_there = |listed: &&String| files.iter().any(|file| name(file) == name(listed.as_ref()));
    if let Some(missing) = listed.iter().find(|listed| !is_there(listed)) {
        reading.warn(
            None,
            format!("the bag's file {missing} is missing, and its part of the route too"),
        );
    }
    files.sort_by_key(|file| (part(&name(file)).map(|(_, number)| number), file.clone()));
    reading.files.extend_from_slice(&files);
    // Playing a compressed bag leaves each file unpacked beside itself.
    files.dedup_by_key(|file| name(file));
    if !is_whole && files.len() > 1 {
        reading.warn(
            None,
            format!("this is one of a bag's {} files, which are all read", files.len()),
        );
    }
    Ok(Some(files))
}

/// What the parts of a bag have in common, and this one's number. It is named `prefix_N`, or by newer
/// versions of rosbag2 `N_prefix_timestamp`.
fn part(name: &str) -> Option<(&str, u64)> {
    let newer = || {
        let (number, rest) = name.split_once('_')?;
        let (prefix, stamp) = rest.split_at_checked(rest.len().checked_sub(TIMESTAMP.len())?)?;
        let shape = stamp.replace(|letter: char| letter.is_ascii_digit(), "0");
        Some((prefix, number.parse().ok().filter(|_| shape == TIMESTAMP)?))
    };
    newer().or_else(|| numbered(name))
}

/// Without its extensions, of which `db3` has a number.
fn name(file: &Path) -> String {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    [".zstd", ".zst", ".db3", ".mcap"]
        .iter()
        .fold(&*name, |name, end| name.trim_end_matches(end))
        .into()
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> {
    folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path())
}

fn bags_in(folder: &Path) -> Vec<PathBuf> {
    entries(folder)
        .filter(|file| is_one(&text::beginning(file, TELLING), file) != Ok(false))
        .collect()
}

fn is_unwritten(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension == "mcap" || extension == "db3")
        && file.metadata().is_ok_and(|metadata| metadata.len() == 0)
}

/// The names of the files that the folder's metadata lists, if it has any that can be read.
fn listed(folder: &Path) -> Vec<String> {
    let path = folder.join(METADATA_FILE);
    let names = |text: String| {
        let document = Document::parse(&text, &path).ok()?;
        let paths =
            document.root().ok()?.get(METADATA)?.get("relative_file_paths")?.items()?.iter();
        paths.map(|own| Some(own.scalar()?.to_string().rsplit('/').next()?.to_owned())).collect()
    };
    path.is_file().then(|| text::read(&path).ok()).flatten().and_then(names).unwrap_or_default()
}
