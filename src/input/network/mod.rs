//! Reading a route network: a folder of route files, a Nav2 route graph or an Open-RMF nav graph.

mod folder;
mod nav2;
mod rmf;

use std::path::{Path, PathBuf};

use super::document::Document;
use super::graphs::GraphFormat;
use super::reading::Reading;
use super::{Loaded, read_poses, text};
use crate::network::{FramedEnd, Lane, RouteNetwork, SpeedLimit};
use crate::settings::{Config, NodeSettings};
use crate::support::error::{Error, Result};
use crate::support::limits;

/// The lanes of one file, and those of their ends that name a frame.
struct Lanes {
    lanes: Vec<Lane>,
    framed: Vec<FramedEnd>,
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

/// `settings` name the map's frame.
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
    let mut files = Vec::new();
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
    }
    if lanes.is_empty() {
        warnings.push(format!(
            "{}: this folder has no route files, so there are no lanes",
            path.display()
        ));
    }
    let mut network = RouteNetwork::new(lanes).map_err(in_path)?;
    (network.path, network.fingerprint, network.warnings) = (name.into(), fingerprint, warnings);
    network.files = files.into();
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
    let read_text = || text::decode(&text::read_bytes(file, &limits::GRAPH_BYTES)?, file);
    if nav2::is_one(file) {
        let value = nav2::read(&read_text()?, &mut reading)?;
        return Ok(reading.loaded(value));
    }
    // No graph is read as a route, so only a file that fails as one is read again.
    let refusal = match read_route(file, settings) {
        Err(error) if file.is_file() => error,
        outcome => return outcome,
    };
    let Ok(text) = read_text() else { return Err(refusal) };
    let Ok(document) = Document::parse(&text, file) else { return Err(refusal) };
    let value = match document.roots.first().and_then(GraphFormat::of) {
        Some(GraphFormat::Nav2) => nav2::read(&text, &mut reading)?,
        Some(GraphFormat::OpenRmf) => rmf::read(&document, level, &mut reading)?,
        _ => return Err(refusal),
    };
    Ok(reading.loaded(value))
}

fn read_route(file: &Path, settings: &NodeSettings) -> Result<Loaded<Lanes>> {
    let Loaded { value: poses, warnings, files } = read_poses(file, settings)?;
    let mut lane = Lane::new(file.file_name().unwrap_or_default().to_string_lossy(), poses.points);
    lane.speed_limits = SpeedLimit::along(&lane.points, &poses.speeds);
    Ok(Loaded { value: Lanes { lanes: vec![lane], framed: Vec::new() }, warnings, files })
}
