//! Telling a file's format by its content, and reading it as that.

use super::document::Document;
use super::drawings::Drawing;
use super::graphs::GraphFormat;
use super::reading::Reading;
use super::yaws::FilePose;
use super::{bag, geojson, gpx, table, text, waypoints};
use crate::support::error::Result;
use crate::support::limits;

/// The points are as the file has them. See [`Reading::place`].
pub enum Contents<'a> {
    Route(Vec<FilePose>),
    Gpx(Vec<Drawing>),
    GeoJson(Document<'a>),
    Graph(GraphFormat, Document<'a>),
}

impl<'a> Reading<'a> {
    pub fn read(&mut self) -> Result<Contents<'a>> {
        match bag::files(self)? {
            Some(files) => bag::read_files(&files, self).map(Contents::Route),
            None => self.parse(&text::read_bytes(self.path, &limits::TEXT_BYTES)?),
        }
    }

    pub fn parse(&mut self, bytes: &[u8]) -> Result<Contents<'a>> {
        if bag::is_one(bytes, self.path)? {
            return bag::read_bytes(bytes, self).map(Contents::Route);
        }
        let text = text::decode(bytes, self.path)?;
        if gpx::is_xml(&text) {
            return gpx::parse(&text, self).map(Contents::Gpx);
        }
        let poses = match begins_like_yaml(&text).then(|| Document::with_twins(&text, self.path)) {
            Some(Ok(document)) if !is_only_a_title(&document) => {
                let root = document.roots.first();
                if let Some(format) = root.and_then(GraphFormat::of) {
                    return Ok(Contents::Graph(format, document));
                } else if root.is_some_and(|root| geojson::is_one(root, self.part)) {
                    return Ok(Contents::GeoJson(document));
                }
                match document.without_twins() {
                    Ok(document) => waypoints::parse(&document, self),
                    Err(error) => table::parse(&text, self).map_err(|_| error),
                }
            }
            // A table's title can look like YAML, but then the rest does not.
            Some(Err(error)) => table::parse(&text, self).map_err(|_| error),
            _ => table::parse(&text, self),
        };
        let poses = poses.map_err(|error| text::blame_spaces(error, &text, self.path))?;
        self.recognise_degrees(&poses)?;
        Ok(Contents::Route(poses))
    }
}

fn begins_like_yaml(text: &str) -> bool {
    let mut lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let first = lines.next().unwrap_or("");
    let first = first.split_once(" #").map_or(first, |(code, _)| code.trim());
    ["{", "[", "- ", "---", "%YAML", "%TAG", "!", "&"].iter().any(|start| first.starts_with(start))
        || first == "-"
        || first.ends_with(':')
        || first.contains(": ")
}

/// A title with a colon, above rows that are indented, is one key and its text to YAML.
fn is_only_a_title(document: &Document) -> bool {
    matches!(&document.roots[..], [root] if matches!(root.entries(), [(_, rest)] if rest.scalar().is_some()))
}
