//! A network of one-way lanes. It is only a source of references: the cheapest chain of lanes between
//! two places is planned as a taught route is.

mod stations;

use std::fmt;
use std::sync::Arc;
use std::time::SystemTime;

use crate::support::error::{Error, Result};
use crate::support::geometry::{Point, distance};
use crate::support::limits;
pub use stations::Stations;

/// A line that is driven from its first point to its last.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lane {
    /// What messages call it.
    pub name: String,
    /// In the map's frame.
    pub points: Vec<Point>,
}

impl Lane {
    /// A lane through `points`.
    pub fn new(name: impl Into<String>, points: impl Into<Vec<Point>>) -> Self {
        Self { name: name.into(), points: points.into() }
    }
}

/// The value of `route_network`: lanes, and the folder or graph that they were read from.
///
/// [`Config::set`](crate::Config::set) reads one. Clones share their lanes.
#[derive(Clone, Default)]
pub struct RouteNetwork {
    pub(crate) path: String,
    /// When that had last been changed, as it was read.
    pub(crate) modified: Option<SystemTime>,
    pub(crate) warnings: Vec<String>,
    lanes: Option<Arc<(Vec<Lane>, Stations)>>,
}

impl RouteNetwork {
    /// A network of `lanes`, which need not meet.
    pub fn new(lanes: Vec<Lane>) -> Result<Self> {
        limits::LANES.check(lanes.len())?;
        let is_usable = |lane: &&Lane| {
            lane.points.len() > 1 && lane.points.as_flattened().iter().all(|own| own.abs() <= 1e12)
        };
        if let Some(lane) = lanes.iter().find(|lane| !is_usable(lane)) {
            return Err(Error::InvalidParameter(format!(
                "the lane {} needs 2 points or more, with finite coordinates within 1e12",
                lane.name
            )));
        }
        let steps = lanes.iter().flat_map(|lane| lane.points.windows(2));
        let metres: f64 = steps.map(|pair| distance(pair[0], pair[1])).sum();
        limits::LANE_METRES.check(metres as usize)?;
        let stations = Stations::new(lanes.iter().map(|lane| &lane.points[..]))?;
        Ok(Self {
            lanes: (!lanes.is_empty()).then(|| Arc::new((lanes, stations))),
            ..Self::default()
        })
    }

    /// One whose `path` has yet to be read.
    pub(crate) fn unread(path: String) -> Self {
        Self { path, ..Self::default() }
    }

    /// The folder or graph that it was read from, or nothing.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Its lanes.
    pub fn lanes(&self) -> &[Lane] {
        self.lanes.as_deref().map_or(&[], |(lanes, _)| lanes)
    }

    /// What its owner should be told about its files, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn stations(&self) -> Option<&Stations> {
        self.lanes.as_deref().map(|(_, stations)| stations)
    }
}

impl PartialEq for RouteNetwork {
    fn eq(&self, other: &Self) -> bool {
        let [own, others] = [self.lanes(), other.lanes()];
        self.path == other.path && (std::ptr::eq(own, others) || own == others)
    }
}

impl fmt::Debug for RouteNetwork {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} lanes from {:?}", self.lanes().len(), self.path)
    }
}
