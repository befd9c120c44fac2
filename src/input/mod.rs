//! Reading maps, references and parameters from files, in the forms that people save them.

mod document;
mod map;
mod params;
mod picture;
mod table;
mod text;
mod waypoints;

use std::path::Path;

use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::limits;
pub use map::read_map;
pub use params::{params_named, read_params};
pub use text::expand_home;

/// What a file held, and what its owner should be told about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// The contents.
    pub value: T,
    /// A sentence each.
    pub warnings: Vec<String>,
}

/// Reads a reference from a CSV, YAML or JSON file.
pub fn read_reference(path: impl AsRef<Path>) -> Result<Loaded<Vec<Point>>> {
    let path = text::expand_home(path.as_ref());
    parse_reference(&text::read_bytes(&path, &limits::TEXT_BYTES)?, &path)
}

/// As [`read_reference`], for bytes in memory. `path` hints at the format, and is named in errors.
pub fn parse_reference(bytes: &[u8], path: &Path) -> Result<Loaded<Vec<Point>>> {
    let text = text::decode(bytes, path)?;
    let mut warnings = Vec::new();
    let points = match is_structured(&text, path) {
        true => waypoints::parse(&text, path, &mut warnings)?,
        false => table::parse(&text, path, &mut warnings)?,
    };
    limits::REFERENCE_POINTS.check(points.len())?;
    if points.len() < 2 {
        let cause = format!("a reference needs at least 2 points, and this has {}", points.len());
        return Err(Error::file(path, None, cause));
    }
    Ok(Loaded { value: points, warnings })
}

/// Whether a reference is YAML or JSON, by its extension, or else by how it begins.
fn is_structured(text: &str, path: &Path) -> bool {
    match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        Some("yaml" | "yml" | "json") => true,
        Some("csv" | "tsv") => false,
        _ => {
            let mut lines =
                text.lines().map(str::trim).filter(|l| !l.is_empty() && !l.starts_with('#'));
            let (first, second) = (lines.next().unwrap_or(""), lines.next().unwrap_or(""));
            ["{", "[", "- ", "---"].iter().any(|start| first.starts_with(start))
                || (first.ends_with(':') && (second.contains(':') || second.starts_with("- ")))
        }
    }
}
