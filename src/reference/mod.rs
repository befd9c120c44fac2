//! What is done once for a reference, with no map, so that no obstacle can change it.
//!
//! Its [`jumps`] and [`standstills`] are removed, and its kind and its [`gears`] are decided. An
//! [`itinerary`] is what some settings make of it, and a [`corridor`] says what staying near it means.

pub mod corridor;
pub mod frechet;
pub mod gears;
mod itinerary;
mod jumps;
mod lap;
mod part;
pub mod simplify;
pub mod smoothing;
mod standstills;

use std::sync::Arc;

use crate::network::{Rules, SpeedLimit};
use crate::support::error::{Error, Result};
use crate::support::geometry::{Point, Vec2};
use crate::support::limits;
use crate::support::polyline::Polyline;
use gears::Gearing;
pub use itinerary::Itinerary;

/// Unless the caller says, points that are further apart than this many metres were clicked. It is the
/// 0.6 m of the sparsest recording, and its noise.
pub const DENSE: f64 = 0.7;

/// How a reference's points came about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReferenceKind {
    /// Each is a place to pass, and says nothing of what lies before the next.
    Clicks,
    /// They are samples of a line that was driven or drawn, with its noise and its stops.
    Recording,
}

/// A route as it was taught: its points, how they came about, and the gears that it was driven in.
#[derive(Clone, Debug)]
pub struct Reference {
    points: Arc<[Point]>,
    /// What is left of them with no faults. Metres along the reference are measured on it.
    line: Polyline,
    /// For each of its segments, whether that lies between two clicks.
    is_clicked: Vec<bool>,
    /// The points that were taken out as faults of localisation.
    jumps: Vec<Vec2>,
    gearing: Gearing,
    /// For each point of the line, its number among those that were given.
    numbers: Vec<usize>,
    pub(crate) rules: Arc<Rules>,
}

impl Reference {
    /// The route through `points`. With no `kind`, those over 0.7 m apart are taken for clicks.
    ///
    /// `yaws` are the robot's at each point, or empty. They show where it reversed, unless they lie
    /// across the line or are mere placeholders.
    pub fn new(
        points: impl Into<Arc<[Point]>>,
        yaws: &[f64],
        kind: Option<ReferenceKind>,
    ) -> Result<Self> {
        let points = points.into();
        check_reference(&points)?;
        let given: Vec<Vec2> = points.iter().map(|&point| point.into()).collect();
        let is_click = |[a, b]: [Vec2; 2]| match kind {
            Some(kind) => kind == ReferenceKind::Clicks,
            None => (b - a).norm_squared() > DENSE * DENSE,
        };
        let mut samples: Vec<Sample> = given.iter().copied().enumerate().collect();
        let mut jumps = Vec::new();
        if kind != Some(ReferenceKind::Clicks) {
            jumps = jumps::remove(&mut samples);
            standstills::remove(&mut samples);
        }
        let line = Polyline::new(samples.iter().map(|&(_, point)| point).collect());
        let is_clicked: Vec<bool> =
            line.points.windows(2).map(|pair| is_click([pair[0], pair[1]])).collect();
        let has_yaws = yaws.len() == points.len();
        let yaws: Vec<f64> = samples.iter().filter(|_| has_yaws).map(|&(at, _)| yaws[at]).collect();
        let gearing = Gearing::new(&line, &is_clicked, &yaws);
        let numbers = samples.iter().map(|&(at, _)| at).collect();
        Ok(Self { points, line, is_clicked, jumps, gearing, numbers, rules: Arc::default() })
    }

    /// The same with a speed limit in m/s at each point, as [`SpeedLimit::along`] takes them. Unless there
    /// are as many as points, it has none.
    pub fn with_speeds(self, speeds: &[f64]) -> Self {
        let numbers = self.numbers.iter().filter(|_| speeds.len() == self.points.len());
        let steps = self.line.marks.windows(2).zip(numbers);
        let speeds =
            SpeedLimit::of_steps(steps.map(|(marks, &at)| ([marks[0], marks[1]], speeds[at])));
        Self { rules: Rules { speeds, ..Rules::default() }.into(), ..self }
    }

    /// The points as they were given.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Its metres, without the jumps and the standstills of a recording.
    pub fn length(&self) -> f64 {
        self.line.length()
    }

    pub(crate) fn shared_points(&self) -> Arc<[Point]> {
        self.points.clone()
    }

    /// Whether `other`, if it has the same points, also has the same kind, gears and rules.
    pub(crate) fn is_driven_like(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || self.is_clicked == other.is_clicked
                && self.gearing == other.gearing
                && self.rules == other.rules
    }

    /// Checks that `metres` are a place on it.
    pub(crate) fn check_place(&self, metres: f64) -> Result<f64> {
        // A length that was printed may have been rounded up.
        match (0.0..=self.length() + 0.1).contains(&metres) {
            true => Ok(metres.min(self.length())),
            false => Err(Error::InvalidParameter(format!(
                "cannot resume at {metres} m: the reference runs from 0 to {:.1} m",
                self.length()
            ))),
        }
    }

    /// The metres to one of the points that were given, or to the next that was kept.
    pub(crate) fn mark_of(&self, point: usize) -> f64 {
        let kept = self.numbers.partition_point(|&own| own < point);
        self.line.marks.get(kept).copied().unwrap_or(self.length())
    }

    /// The metres to the place that is nearest `point`, of those after `from`.
    pub(crate) fn nearest(&self, point: Vec2, from: f64) -> f64 {
        self.line.nearest(point, [from, self.length()]).0
    }

    /// The metres to the place of a robot at `point`, which has `done` some. It moves on by no more than it must.
    pub(crate) fn place_after(&self, done: f64, point: Vec2) -> f64 {
        self.line.nearest(point, [done, done + 2.0 * (self.at(done) - point).norm()]).0
    }

    pub(crate) fn at(&self, metres: f64) -> Vec2 {
        self.line.at(metres)
    }

    /// The stretch between two places, each given in metres along it.
    pub fn between(&self, stretch: [f64; 2]) -> Vec<Point> {
        self.line.between(stretch).into_iter().map(Into::into).collect()
    }
}

/// A point, and its number among those that were given.
type Sample = (usize, Vec2);

/// Checks that a reference has a start and a goal, usable coordinates, and not too many points.
pub fn check_reference(points: &[Point]) -> Result<()> {
    limits::REFERENCE_POINTS.check(points.len())?;
    if points.len() < 2 {
        return Err(Error::InvalidReference(format!(
            "it needs a start and a goal, but has {} of those 2 points",
            points.len()
        )));
    }
    if let Some(index) = points.iter().position(|[x, y]| !(x.abs() <= 1e12 && y.abs() <= 1e12)) {
        return Err(Error::InvalidReference(format!(
            "point {} is {:?}; coordinates must be finite and within 1e12",
            index + 1,
            points[index]
        )));
    }
    Ok(())
}
