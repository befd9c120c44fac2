//! Reading maps, references, networks and parameters from files, in the forms that people save them.

mod axes;
mod bag;
mod contents;
mod document;
mod drawings;
mod fixes;
mod geojson;
mod gpx;
mod graphs;
mod map;
mod names;
mod network;
mod params;
mod picture;
mod reading;
mod reference;
mod ros_params;
mod speeds;
mod table;
mod text;
mod waypoints;
mod yaws;

use std::path::PathBuf;

pub use map::read_map;
pub use params::{params_named, read_params};
pub use reference::{Poses, parse_reference, read_poses, read_reference, read_reference_with};
pub use ros_params::check_params_for_ros;
pub use text::expand_home;

/// What a file held, and what its owner should be told about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// The contents.
    pub value: T,
    /// A sentence each.
    pub warnings: Vec<String>,
    /// Every file that was read for it, such as a map's image or a bag's parts. No output should replace one.
    pub files: Vec<PathBuf>,
}
