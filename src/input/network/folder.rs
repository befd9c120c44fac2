//! The files that a network is read from, and whether they have changed.

use std::fs::Metadata;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};

use rustc_hash::FxHasher;

use crate::support::error::{Error, Result};
use crate::support::limits;

/// The beginnings of names that a folder may hold beside its routes.
const NO_ROUTES: [&str; 5] = [".", "~$", "readme", "thumbs.db", "desktop.ini"];

/// In the order of their names. A bag is a folder, but one route.
pub fn files(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() || path.join("metadata.yaml").is_file() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = Vec::new();
    for entry in path.read_dir().map_err(|error| Error::file(path, None, error))? {
        let entry = entry.map_err(|error| Error::file(path, None, error))?;
        let name = entry.file_name().to_string_lossy().to_lowercase();
        if name.ends_with('~') || NO_ROUTES.iter().any(|start| name.starts_with(start)) {
            continue;
        }
        // To open a pipe would be to wait for ever.
        if entry.path().metadata().is_ok_and(|own| !own.is_file() && !own.is_dir()) {
            return Err(Error::file(&entry.path(), None, "this is neither a file nor a bag"));
        }
        files.push(entry.path());
        limits::LANE_FILES.check(files.len()).map_err(|error| Error::file(path, None, error))?;
    }
    files.sort();
    Ok(files)
}

/// A number that changes when one of the files is added, removed or written to.
pub fn fingerprint(path: &Path) -> u64 {
    let mut hasher = FxHasher::default();
    let files = files(path);
    files.as_ref().err().map(Error::to_string).hash(&mut hasher);
    for file in files.iter().flatten() {
        let parts = file.read_dir().into_iter().flatten().flatten().map(|part| part.path());
        for own in parts.take(limits::LANE_FILES.most).chain([file.clone()]) {
            let facts =
                own.metadata().ok().map(|own| (own.len(), own.modified().ok(), changed(&own)));
            (own, facts).hash(&mut hasher);
        }
    }
    hasher.finish()
}

/// A copy may keep its source's time of modification, but not this one.
#[cfg(unix)]
fn changed(metadata: &Metadata) -> [i64; 2] {
    use std::os::unix::fs::MetadataExt;
    [metadata.ctime(), metadata.ctime_nsec()]
}

#[cfg(not(unix))]
fn changed(_: &Metadata) -> [i64; 2] {
    [0; 2]
}
