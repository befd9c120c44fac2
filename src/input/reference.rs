//! Reading a reference, in whichever format its content is.

use std::path::Path;

use super::document::Document;
use super::graphs::GraphFormat;
use super::reading::Reading;
use super::yaws::FilePose;
use super::{Loaded, bag, names, table, text, waypoints};
use crate::settings::NodeSettings;
use crate::support::error::Result;
use crate::support::geometry::Point;
use crate::support::limits;

/// Points with many decimals that all lie within so much of each other are degrees: kilometres as
/// those, and no route as metres. It is for two points, for several, and for a hundred.
const DEGREES_SPANS: [f64; 3] = [0.005, 0.1, 0.3];

/// A reference's points, which way the robot faced at them, and how fast it may go.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Poses {
    /// In metres.
    pub points: Vec<Point>,
    /// In radians, and not wrapped: one for each point, or empty if the file does not give one for
    /// every point.
    pub yaws: Vec<f64>,
    /// Limits in m/s, for [`Reference::with_speeds`](crate::Reference::with_speeds): one for each point, with
    /// 0 for none, or empty if the file gives none.
    pub speeds: Vec<f64>,
}

impl Loaded<Poses> {
    fn without_yaws(self) -> Loaded<Vec<Point>> {
        Loaded { value: self.value.points, warnings: self.warnings, files: self.files }
    }
}

/// Reads a reference from a table, a YAML or JSON file, or a bag.
pub fn read_reference(path: impl AsRef<Path>) -> Result<Loaded<Vec<Point>>> {
    read_reference_with(path, &NodeSettings::default())
}

/// As [`read_reference`], with the `reference_part` and the `map_frame` of `settings`.
pub fn read_reference_with(
    path: impl AsRef<Path>,
    settings: &NodeSettings,
) -> Result<Loaded<Vec<Point>>> {
    read_poses(path, settings).map(Loaded::without_yaws)
}

/// As [`read_reference_with`], with the yaws and speeds. One that is missing or broken is no error.
pub fn read_poses(path: impl AsRef<Path>, settings: &NodeSettings) -> Result<Loaded<Poses>> {
    let path = text::expand_home(path.as_ref());
    let mut reading = Reading::new(&path, settings);
    let poses = match bag::files(&mut reading)? {
        Some(files) => bag::read_files(&files, &mut reading),
        None => reading.parse(&text::read_bytes(&path, &limits::TEXT_BYTES)?),
    };
    reading.finish(poses?)
}

/// As [`read_reference`], for bytes in memory. `path` is named in errors.
pub fn parse_reference(bytes: &[u8], path: &Path) -> Result<Loaded<Vec<Point>>> {
    let settings = NodeSettings::default();
    let mut reading = Reading::new(path, &settings);
    let poses = reading.parse(bytes)?;
    reading.finish(poses).map(Loaded::without_yaws)
}

impl Reading<'_> {
    fn parse(&mut self, bytes: &[u8]) -> Result<Vec<FilePose>> {
        if bag::is_one(bytes, self.path)? {
            return bag::read_bytes(bytes, self);
        }
        let text = text::decode(bytes, self.path)?;
        let document = begins_like_yaml(&text).then(|| Document::parse(&text, self.path));
        let root = document.iter().flatten().find_map(|own| own.roots.first());
        if let Some(graph) = root.and_then(GraphFormat::of).or_else(|| GraphFormat::of_xml(&text)) {
            return Err(self.error(None, graph.refusal()));
        }
        let poses = match document {
            Some(Ok(document)) if !is_only_a_title(&document) => waypoints::parse(&document, self),
            // A table's title can look like YAML, but then the rest does not.
            Some(Err(error)) => table::parse(&text, self).map_err(|_| error),
            _ => table::parse(&text, self),
        };
        let poses = poses.map_err(|error| text::blame_spaces(error, &text, self.path))?;
        match are_degrees(&points(&poses)) {
            true => Err(self.error(None, format!("these points look like {}", names::DEGREES))),
            false => Ok(poses),
        }
    }

    fn finish(mut self, poses: Vec<FilePose>) -> Result<Loaded<Poses>> {
        let points = points(&poses);
        limits::REFERENCE_POINTS.check(points.len())?;
        if points.len() < 2 {
            let cause =
                format!("a reference needs at least 2 points, and this has {}", points.len());
            return Err(self.error(None, cause));
        }
        let yaws: Option<Vec<f64>> = poses.iter().map(|&(_, yaw)| yaw).collect();
        let speeds = self.take_speeds(points.len());
        Ok(self.loaded(Poses { points, yaws: yaws.unwrap_or_default(), speeds }))
    }
}

fn points(poses: &[FilePose]) -> Vec<Point> {
    poses.iter().map(|&(point, _)| point).collect()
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

fn are_degrees(points: &[Point]) -> bool {
    let Some(&first @ [x, y]) = points.first() else { return false };
    let span = DEGREES_SPANS[usize::from(points.len() > 2) + usize::from(points.len() >= 100)];
    let is_near = |point: &Point| (point[0] - x).abs() <= span && (point[1] - y).abs() <= span;
    let is_precise = |value: &f64| (value * 1e3 - (value * 1e3).round()).abs() > 1e-3;
    (1.0..=180.0).contains(&x.abs().max(y.abs()))
        && x.abs().min(y.abs()) <= 90.0
        && points.iter().all(is_near)
        && points.iter().any(|point| *point != first)
        && points.as_flattened().iter().any(is_precise)
}
