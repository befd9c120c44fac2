//! Writing a file whole or not at all.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use hstar::{Error, Result};
use tempfile::NamedTempFile;

pub fn failed(path: &Path, cause: impl ToString) -> Error {
    Error::File { path: path.to_owned(), line: None, cause: cause.to_string() }
}

/// Contents that are ready to take a file's place.
pub enum Staged {
    File(PathBuf, NamedTempFile),
    /// A pipe or a device, which must be written to and not replaced.
    Stream(PathBuf, String),
}

impl Staged {
    pub fn new(path: &Path, contents: String, inputs: &[&PathBuf]) -> Result<Self> {
        let existing = path.metadata().ok();
        match &existing {
            Some(old) if old.is_dir() => return Err(failed(path, "this is a folder")),
            Some(old) if !old.is_file() => return Ok(Self::Stream(path.to_owned(), contents)),
            _ => {}
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
            return Err(failed(path, "this is one of the inputs; write to another file"));
        }

        let folder =
            target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let write = || {
            // Created as any new file is, since a temporary one would be private.
            let mut file =
                tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
            if let Some(old) = existing {
                file.as_file().set_permissions(old.permissions())?;
            }
            file.write_all(contents.as_bytes())?;
            file.as_file().sync_all()?;
            Ok(file)
        };
        let file = write().map_err(|error: std::io::Error| {
            failed(path, format!("cannot write it: {}", error.kind()))
        })?;
        Ok(Self::File(target, file))
    }

    pub fn commit(self) -> Result<()> {
        match self {
            Self::File(path, file) => {
                file.persist(&path).map(drop).map_err(|error| failed(&path, error))
            }
            Self::Stream(path, contents) => {
                fs::write(&path, contents).map_err(|error| failed(&path, error))
            }
        }
    }
}
