//! Reading a reference, in whichever format its content is.

use std::path::Path;

use super::contents::Contents;
use super::reading::Reading;
use super::{Loaded, geojson, text};
use crate::settings::NodeSettings;
use crate::support::error::Result;
use crate::support::geometry::Point;
use crate::support::limits;

/// A reference's points, which way the robot faced at them, and how fast it may go.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Poses {
    /// In metres, in the map's frame.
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

/// Reads a reference from a table, a YAML, JSON, GPX or GeoJSON file, or a bag.
pub fn read_reference(path: impl AsRef<Path>) -> Result<Loaded<Vec<Point>>> {
    read_reference_with(path, &NodeSettings::default())
}

/// As [`read_reference`], with the `reference_part`, the `map_frame` and the `datum` of `settings`.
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
    let contents = reading.read()?;
    let poses = reading.route(contents)?;
    Ok(reading.loaded(poses))
}

/// As [`read_reference`], for bytes in memory. `path` is named in errors.
pub fn parse_reference(bytes: &[u8], path: &Path) -> Result<Loaded<Vec<Point>>> {
    let settings = NodeSettings::default();
    let mut reading = Reading::new(path, &settings);
    let contents = reading.parse(bytes)?;
    let poses = reading.route(contents)?;
    Ok(reading.loaded(poses.points))
}

impl Reading<'_> {
    pub fn route(&mut self, contents: Contents) -> Result<Poses> {
        let mut poses = match contents {
            Contents::Route(poses) => poses,
            Contents::Gpx(drawings) => self.choose(&drawings)?,
            Contents::GeoJson(document) => {
                let drawings = geojson::parse(&document, self)?;
                self.choose(&drawings)?
            }
            Contents::Graph(format, _) => return Err(self.error(None, format.refusal())),
        };
        limits::REFERENCE_POINTS.check(poses.len())?;
        if poses.len() < 2 {
            let cause =
                format!("a reference needs at least 2 points, and this has {}", poses.len());
            return Err(self.error(None, cause));
        }
        self.place(&mut poses)?;
        let points = poses.iter().map(|&(point, _)| point).collect();
        let yaws: Option<Vec<f64>> = poses.iter().map(|&(_, yaw)| yaw).collect();
        let speeds = self.take_speeds(poses.len());
        Ok(Poses { points, yaws: yaws.unwrap_or_default(), speeds })
    }
}
