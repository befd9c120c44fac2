//! Reading a route network: a folder of route files, or a Nav2 route graph.

mod graph;

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::{Loaded, read_reference_with, text};
use crate::network::{Lane, RouteNetwork};
use crate::settings::{Config, NodeSettings};
use crate::support::error::{Error, Result};
use crate::support::limits;

/// The beginnings of names that a folder may hold beside its routes.
const NO_ROUTES: [&str; 5] = [".", "~$", "readme", "thumbs.db", "desktop.ini"];

impl Config {
    /// Reads `route_network` again if a file has been added to its folder or taken away, or its graph has
    /// been saved, and returns whether it did. On failure the lanes stay, until the next such change.
    pub fn refresh_network(&mut self) -> Result<bool> {
        let network = &mut self.planner.route_network;
        if network.path.is_empty() {
            return Ok(false);
        }
        let latest = modified(&network.path);
        if std::mem::replace(&mut network.modified, latest) == latest {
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
    let (path, modified) = (text::expand_home(name.as_ref()), modified(name));
    // That is for `reference_file`.
    let settings = NodeSettings { reference_part: String::new(), ..settings.clone() };
    let (mut lanes, mut warnings, mut points) = (Vec::new(), Vec::new(), 0);
    let in_path = |error: Error| Error::file(&path, None, error);
    for file in files(&path)? {
        let loaded = read_lanes(&file, &settings)?;
        points += loaded.value.iter().map(|lane| lane.points.len()).sum::<usize>();
        limits::LANE_POINTS.check(points).map_err(in_path)?;
        lanes.extend(loaded.value);
        warnings.extend(loaded.warnings);
    }
    if lanes.is_empty() {
        warnings.push(format!(
            "{}: this folder has no route files, so there are no lanes",
            path.display()
        ));
    }
    let mut network = RouteNetwork::new(lanes).map_err(in_path)?;
    (network.path, network.modified, network.warnings) = (name.into(), modified, warnings);
    Ok(network)
}

fn modified(name: &str) -> Option<SystemTime> {
    text::expand_home(name.as_ref()).metadata().ok()?.modified().ok()
}

/// In the order of their names. A bag is a folder, but one route.
fn files(path: &Path) -> Result<Vec<PathBuf>> {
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

fn read_lanes(file: &Path, settings: &NodeSettings) -> Result<Loaded<Vec<Lane>>> {
    if graph::is_one(file) {
        return graph::read(file, settings);
    }
    let Loaded { value, warnings } = read_reference_with(file, settings)?;
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    Ok(Loaded { value: vec![Lane::new(name, value)], warnings })
}
