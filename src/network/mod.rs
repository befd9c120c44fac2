//! A network of one-way lanes. It is only a source of references: the cheapest chain of lanes between
//! two places is planned as a taught route is.

mod frames;
mod rules;
mod stations;

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::support::error::{Error, Result};
use crate::support::geometry::{Point, distance};
use crate::support::limits;
pub(crate) use frames::FramedEnd;
pub use rules::{Rules, SpeedLimit, SwerveLimits};
pub use stations::{Station, Stations, TOUCH};

/// A line that is driven from its first point to its last.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lane {
    /// What messages call it.
    pub name: String,
    /// In the map's frame.
    pub points: Vec<Point>,
    /// What `closed_lanes` may call it, besides its name: its edge's id, and its file's name.
    pub ids: Vec<String>,
    /// In metres along its points. A metre at a percentage p counts as 100 / p.
    pub speed_limits: Vec<SpeedLimit>,
    /// Metres that are added whole to any use of it.
    pub penalty: f64,
    /// What all of it counts as, in place of its length and its speed limits.
    pub cost: Option<f64>,
    /// Takes the place of the parameter of this name.
    pub max_swerve_left: Option<f64>,
    /// The same to its right.
    pub max_swerve_right: Option<f64>,
}

impl Lane {
    /// A lane through `points`, with no rules of its own.
    pub fn new(name: impl Into<String>, points: impl Into<Vec<Point>>) -> Self {
        Self {
            name: name.into(),
            points: points.into(),
            ids: Vec::new(),
            speed_limits: Vec::new(),
            penalty: 0.0,
            cost: None,
            max_swerve_left: None,
            max_swerve_right: None,
        }
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.ids.iter().chain([&self.name]).map(String::as_str)
    }

    fn check(&self) -> Result<()> {
        let is_near = |own: &f64| own.abs() <= 1e12;
        let is_a_limit = |own: &SpeedLimit| own.limit > 0.0 && own.from <= own.to;
        let swerves = [self.max_swerve_left, self.max_swerve_right];
        let need = if self.points.len() < 2 || !self.points.as_flattened().iter().all(is_near) {
            "2 points or more, with finite coordinates within 1e12"
        } else if ![self.penalty, self.cost.unwrap_or(0.0)]
            .iter()
            .all(|own| (0.0..=1e12).contains(own))
        {
            "a cost and a penalty from 0 to 1e12"
        } else if !self.speed_limits.iter().all(is_a_limit) {
            "speed limits above 0"
        } else if !swerves.into_iter().flatten().all(|metres| metres >= 0.0) {
            "swerve limits of 0 or more"
        } else {
            return Ok(());
        };
        Err(Error::InvalidParameter(format!("the lane {} needs {need}", self.name)))
    }
}

/// The value of `route_network`: lanes, and the folder or graph that they were read from.
///
/// [`Config::set`](crate::Config::set) reads one. Clones share their lanes.
#[derive(Clone, Default)]
pub struct RouteNetwork {
    pub(crate) path: String,
    pub(crate) files: Arc<[PathBuf]>,
    /// Whether they have yet to be read.
    pub(crate) is_unread: bool,
    /// Whether some were in latitude and longitude.
    pub(crate) has_fixes: bool,
    /// Of its files, as they were last read.
    pub(crate) fingerprint: u64,
    pub(crate) warnings: Vec<String>,
    framed: Arc<[FramedEnd]>,
    /// The frame that those ends have been brought into.
    frame: Option<String>,
    lanes: Option<Arc<(Vec<Lane>, Stations)>>,
}

impl RouteNetwork {
    /// A network of `lanes`, which need not meet.
    pub fn new(lanes: Vec<Lane>) -> Result<Self> {
        limits::LANES.check(lanes.len())?;
        lanes.iter().try_for_each(Lane::check)?;
        let steps = lanes.iter().flat_map(|lane| lane.points.windows(2));
        let metres: f64 = steps.map(|pair| distance(pair[0], pair[1])).sum();
        limits::LANE_METRES.check(metres as usize)?;
        let stations = Stations::new(&lanes)?;
        Ok(Self {
            lanes: (!lanes.is_empty()).then(|| Arc::new((lanes, stations))),
            ..Self::default()
        })
    }

    /// One whose `path` has yet to be read.
    pub(crate) fn unread(path: String) -> Self {
        Self { is_unread: !path.is_empty(), path, ..Self::default() }
    }

    /// The folder or graph that it was read from, or nothing.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Every file that was read for it. No output should replace one.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Its lanes. There are none while they wait to be [placed](Self::place).
    pub fn lanes(&self) -> &[Lane] {
        self.lanes.as_deref().filter(|_| self.is_placed()).map_or(&[], |(lanes, _)| lanes)
    }

    /// For each lane, whether `closed_lanes` names it.
    pub(crate) fn closed(&self, closed_lanes: &str) -> Vec<bool> {
        let names: FxHashSet<&str> = names_in(closed_lanes).collect();
        self.lanes().iter().map(|lane| lane.names().any(|own| names.contains(own))).collect()
    }

    /// The first of `closed_lanes` that is no lane's.
    pub(crate) fn unknown<'a>(&self, closed_lanes: &'a str) -> Option<&'a str> {
        let mut names = names_in(closed_lanes).peekable();
        names.peek()?;
        let known: FxHashSet<&str> = self.lanes().iter().flat_map(Lane::names).collect();
        names.find(|name| !known.contains(name))
    }

    /// What its owner should be told about its files, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn stations(&self) -> Option<&Stations> {
        self.lanes.as_deref().map(|(_, stations)| stations)
    }
}

/// ROS spells a list of ids in brackets.
fn names_in(list: &str) -> impl Iterator<Item = &str> {
    let list = list.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(list);
    list.split(',').map(str::trim).filter(|name| !name.is_empty())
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
