//! Writing a file whole or not at all, and never over one that is needed.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use hstar::{Error, Result};
use same_file::Handle;
use tempfile::NamedTempFile;

/// The symbolic links that Linux follows in a path.
const MOST_LINKS: usize = 40;

pub fn failed(path: &Path, cause: impl ToString) -> Error {
    Error::File { path: path.to_owned(), line: None, cause: cause.to_string() }
}

/// Whether `output` is one of `files`, by whatever name or link, and whether or not it exists yet.
/// A pipe or a device holds nothing that could be lost, and is none of them.
pub fn is_among(output: &Path, files: &[PathBuf]) -> bool {
    if output.exists() {
        return identity(output).is_some_and(|own| {
            files.iter().any(|file| identity(file).is_some_and(|other| other == own))
        });
    }
    let own = links(output).last();
    files.iter().any(|file| links(file).last() == own)
}

/// Only a plain file is opened, since to open a pipe could be to wait for ever.
fn identity(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

/// `path`, and then each place that its link leads to, all in their real folders.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let in_real_folder = |path: PathBuf| {
        let real = || Some(path.with_file_name(".").canonicalize().ok()?.join(path.file_name()?));
        real().unwrap_or(path)
    };
    let next =
        move |link: &PathBuf| Some(in_real_folder(link.parent()?.join(link.read_link().ok()?)));
    std::iter::successors(Some(in_real_folder(path.to_owned())), next).take(MOST_LINKS)
}

/// Whether it names something that is open already, as `/dev/stdout` and `/dev/fd/3` do.
fn is_a_descriptor(path: &Path) -> bool {
    let descriptors = Path::new("/dev/fd").canonicalize();
    descriptors.is_ok_and(|folder| links(path).any(|link| link.parent() == Some(&folder)))
}

/// Standard output or error, if that goes to the file at `path`.
fn standard_stream(path: &Path) -> Option<Box<dyn Write>> {
    let own = identity(path)?;
    let is_own = |stream: io::Result<Handle>| stream.is_ok_and(|stream| stream == own);
    if is_own(Handle::stdout()) {
        return Some(Box::new(io::stdout()));
    }
    is_own(Handle::stderr()).then(|| Box::new(io::stderr()) as _)
}

/// Contents that are ready to take a file's place.
pub enum Staged {
    File(PathBuf, NamedTempFile),
    /// A pipe, a device or an open descriptor, which is added to and not replaced.
    Stream(PathBuf, String),
}

impl Staged {
    /// `inputs` are the files that were read. See [`Loaded::files`](hstar::input::Loaded::files).
    pub fn new(path: &Path, contents: String, inputs: &[PathBuf]) -> Result<Self> {
        let refusal = match path.metadata() {
            _ if is_among(path, inputs) => "this is one of the inputs; write to another file",
            Ok(old) if old.is_dir() => "this is a folder",
            Ok(old) if !old.is_file() || is_a_descriptor(path) => {
                return Ok(Self::Stream(path.to_owned(), contents));
            }
            Ok(old) if old.permissions().readonly() => "this file is read-only",
            _ if standard_stream(path).is_some() => {
                "standard output or error goes to this file too; give each a file of its own"
            }
            _ => {
                return Self::beside(path, &contents)
                    .map_err(|error| failed(path, format!("cannot write it: {}", error.kind())));
            }
        };
        Err(failed(path, refusal))
    }

    fn beside(path: &Path, contents: &str) -> io::Result<Self> {
        // To replace a file needs no right to write to it, so that is asked for first.
        let permissions = match File::options().append(true).open(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            old => Some(old?.metadata()?.permissions()),
        };
        let target = links(path).last().unwrap_or_default();
        // Created as any new file is, since a temporary one would be private.
        let mut file = tempfile::Builder::new()
            .make_in(target.with_file_name("."), |path| File::create_new(path))?;
        permissions.map(|own| fs::set_permissions(&file, own)).transpose()?;
        file.write_all(contents.as_bytes())?;
        file.as_file().sync_all()?;
        Ok(Self::File(target, file))
    }

    pub fn commit(self) -> Result<()> {
        match self {
            Self::File(path, file) => {
                file.persist(&path).map(drop).map_err(|error| failed(&path, error))
            }
            Self::Stream(path, contents) => {
                append(&path, &contents).map_err(|error| failed(&path, error))
            }
        }
    }
}

fn append(path: &Path, contents: &str) -> io::Result<()> {
    // Opened anew, it would have a position of its own, and what is printed next would overwrite it.
    let mut stream = match standard_stream(path) {
        Some(stream) => stream,
        None => Box::new(File::options().append(true).open(path)?),
    };
    stream.write_all(contents.as_bytes())?;
    stream.flush()
}
