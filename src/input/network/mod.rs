//! Reading a route network: a folder of route files, the lines of a GPX or GeoJSON file, or a graph of Nav2 or Open-RMF.

mod folder;
mod nav2;
mod rmf;

use std::path::{Path, PathBuf};

use super::axes::Axes;
use super::contents::Contents;
use super::drawings::Drawing;
use super::graphs::GraphFormat;
use super::reading::Reading;
use super::{Loaded, geojson, text};
use crate::network::{FramedEnd, Lane, RouteNetwork, SpeedLimit};
use crate::settings::{Config, NodeSettings};
use crate::support::error::{Error, Result};
use crate::support::limits;

/// The lanes of one file, and those of their ends that name a frame.
struct Lanes {
    lanes: Vec<Lane>,
    framed: Vec<FramedEnd>,
    has_fixes: bool,
}

impl Config {
    /// Reads `route_network` again if one of its files has been added, removed or written to, and returns
    /// whether it did. On failure the lanes stay, until the next such change.
    pub fn refresh_network(&mut self) -> Result<bool> {
        let network = &mut self.planner.route_network;
        if network.path.is_empty() {
            return Ok(false);
        }
        let latest = folder::fingerprint(&path_and_level(&network.path).0);
        if std::mem::replace(&mut network.fingerprint, latest) == latest {
            return Ok(false);
        }
        *network = read(&network.path, &self.node)?;
        Ok(true)
    }
}

/// `settings` name the map's frame and its datum.
pub fn read(name: &str, settings: &NodeSettings) -> Result<RouteNetwork> {
    if name.is_empty() {
        return Ok(RouteNetwork::default());
    }
    let (path, level) = path_and_level(name);
    // Taken first, so that a file which grows while it is read is read again.
    let fingerprint = folder::fingerprint(&path);
    // That is for `reference_file`.
    let settings = NodeSettings { reference_part: String::new(), ..settings.clone() };
    let (mut lanes, mut framed, mut warnings, mut points) = (Vec::new(), Vec::new(), Vec::new(), 0);
    let (mut files, mut has_fixes) = (Vec::new(), false);
    let in_path = |error: Error| Error::file(&path, None, error);
    for file in folder::files(&path)? {
        let Loaded { value: mut own, warnings: told, files: read } =
            read_file(&file, level, &settings)?;
        points += own.lanes.iter().map(|lane| lane.points.len()).sum::<usize>();
        limits::LANE_POINTS.check(points).map_err(in_path)?;
        let names = [file.file_name(), file.file_stem()].into_iter().flatten();
        let names: Vec<String> = names.map(|name| name.to_string_lossy().into()).collect();
        // A graph named 1.geojson must not be closed with its edge 1.
        let is_a_graph = own.lanes.len() > 1;
        let names = &names[..names.len().min(if is_a_graph { 1 } else { 2 })];
        own.lanes.iter_mut().for_each(|lane| lane.ids.extend_from_slice(names));
        own.framed.iter_mut().for_each(|end| end.lane += lanes.len());
        lanes.extend(own.lanes);
        framed.extend(own.framed);
        warnings.extend(told);
        files.extend(read);
        has_fixes |= own.has_fixes;
    }
    if lanes.is_empty() {
        let cause = "this folder has no route files, so there are no lanes";
        warnings.push(Error::file(&path, None, cause).to_string());
    }
    let mut network = RouteNetwork::new(lanes).map_err(in_path)?;
    (network.path, network.fingerprint, network.warnings) = (name.into(), fingerprint, warnings);
    (network.files, network.has_fixes) = (files.into(), has_fixes);
    network.set_frames(framed, &settings.map_frame);
    Ok(network)
}

/// A level follows a `#`, unless that is part of a file's name.
fn path_and_level(name: &str) -> (PathBuf, &str) {
    let whole = text::expand_home(name.as_ref());
    match name.rsplit_once('#').map(|(path, level)| (text::expand_home(path.as_ref()), level)) {
        Some((path, level)) if path.exists() && !whole.exists() => (path, level),
        _ => (whole, ""),
    }
}

fn read_file(file: &Path, level: &str, settings: &NodeSettings) -> Result<Loaded<Lanes>> {
    let mut reading = Reading::new(file, settings);
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let contents = reading.read()?;
    let (lanes, framed) = match contents {
        Contents::Graph(GraphFormat::Nav2, document) => nav2::read(&document, &mut reading)?,
        Contents::Graph(GraphFormat::OpenRmf, document) => {
            (rmf::read(&document.without_twins()?, level, &mut reading)?, Vec::new())
        }
        Contents::Gpx(drawings) => (drawn(drawings, &name, &reading)?, Vec::new()),
        Contents::GeoJson(document) if geojson::has_lines(document.root()?) => {
            (drawn(geojson::parse(&document, &mut reading)?, &name, &reading)?, Vec::new())
        }
        // They may be the nodes of a graph, whose order means nothing.
        Contents::GeoJson(_) => {
            return Err(reading.error(None, "this GeoJSON has no edges or lines"));
        }
        contents => {
            let poses = reading.route(contents)?;
            let mut lane = Lane::new(name, poses.points);
            lane.speed_limits = SpeedLimit::along(&lane.points, &poses.speeds);
            (vec![lane], Vec::new())
        }
    };
    let has_fixes = reading.axes != Axes::Metres;
    Ok(reading.loaded(Lanes { lanes, framed, has_fixes }))
}

/// A lane for each part of each drawing. A lone point, as a receiver logs between two pauses, is none.
fn drawn(drawings: Vec<Drawing>, file: &str, reading: &Reading) -> Result<Vec<Lane>> {
    let (mut lanes, are_several) = (Vec::new(), drawings.len() > 1);
    for Drawing { name, parts } in drawings {
        for mut poses in parts.into_iter().filter(|part| part.len() > 1) {
            reading.place(&mut poses)?;
            let points: Vec<_> = poses.iter().map(|&(point, _)| point).collect();
            let mut lane = Lane::new(format!("{} of {file}", text::quoted(&name)), points);
            lane.ids.extend(are_several.then(|| format!("{name:.200}")));
            lanes.push(lane);
            limits::LANES.check(lanes.len()).map_err(|error| reading.error(None, error))?;
        }
    }
    match lanes.is_empty() {
        true => Err(reading.error(None, "a lane needs at least 2 points, and no line here has")),
        false => Ok(lanes),
    }
}
