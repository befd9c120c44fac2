//! What is done once for a reference, with no map: its [`jumps`] are removed and its checkpoints
//! are found. No obstacle can therefore change it. A [`corridor`] says what staying near it means.

pub mod corridor;
pub mod cusps;
pub mod frechet;
mod jumps;
mod lap;
mod simplify;

use crate::settings::{Algorithm, Settings};
use crate::support::error::{Error, Result};
use crate::support::geometry::{Point, Vec2};
use crate::support::limits;
use crate::support::polyline::Polyline;
pub use jumps::DENSE;

/// A bend of fewer metres is the noise of a recording, and no corner at any `max_deviation`.
const LEAST_BEND: f64 = 0.1;

/// A route changes gear within this many metres of where the recording did.
const CUSP_REACH: f64 = 0.2;

#[derive(Clone, Debug)]
pub struct Reference {
    pub line: Polyline,
    /// False if no one gave it: it is only the two ends, or the robot's last route.
    pub is_given: bool,
    /// The `max_deviation` that applies to it.
    pub reach: f64,
    /// The inner points that must be passed within `reach`, in order. None if that is infinite.
    pub checkpoints: Vec<Checkpoint>,
    /// How far across the whole of it is, if that is a lap.
    pub lap: Option<f64>,
    /// If it has cusps to keep: the metres of the whole that are driven in the gear that it ends in, and
    /// those in the other.
    pub gear_lengths: Option<[f64; 2]>,
    /// The points that were taken out as faults of localisation.
    pub jumps: Vec<Vec2>,
    /// For a robot under way, the line begins with the robot and then its place on the reference.
    /// This is the given point before that place.
    pub behind: Option<Vec2>,
}

/// A corner, or a click on a straight stretch. A swerve may leave out only the second.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    /// Its number among the line's points.
    pub index: usize,
    pub is_corner: bool,
    /// Whether it is a corner at which a recording changes gear.
    pub is_cusp: bool,
}

impl Checkpoint {
    /// How near it must be passed, where the reference has `reach`.
    pub fn reach(&self, reach: f64) -> f64 {
        if self.is_cusp { reach.min(CUSP_REACH) } else { reach }
    }
}

impl Reference {
    /// A line that binds the robot to nothing but its sides.
    pub fn own(points: &[Point]) -> Result<Self> {
        check_reference(points)?;
        Ok(Self {
            line: Polyline::of(points),
            is_given: false,
            reach: f64::INFINITY,
            checkpoints: Vec::new(),
            lap: None,
            gear_lengths: None,
            jumps: Vec::new(),
            behind: None,
        })
    }

    /// What a user gave, cleaned.
    pub fn given(points: &[Point], settings: &Settings) -> Result<Self> {
        let mut own = Self::own(points)?;
        let jumps = jumps::remove(&mut own.line.points);
        let line = if jumps.is_empty() { own.line } else { Polyline::new(own.line.points) };
        let lap = lap::size(&line);
        let reverses = settings.reverse_weight.is_finite();
        let cusps = if reverses { cusps::recorded(&line) } else { Vec::new() };
        let gear_lengths = (!cusps.is_empty()).then(|| cusps::gear_lengths(&line, &cusps));
        // A quarter of its size is wide enough to leave most laps their taut line.
        let size = lap.or(gear_lengths.map(|[a, b]| (a + b) / 2.0));
        let reach = size.filter(|_| lays_own_corridor(settings)).map(|size| size / 4.0);
        let reach = reach.unwrap_or(settings.max_deviation);
        let checkpoints =
            if reach.is_finite() { checkpoints(&line, reach, &cusps) } else { Vec::new() };
        let gear_lengths = gear_lengths.filter(|_| reach.is_finite());
        Ok(Self {
            line,
            is_given: true,
            reach,
            checkpoints,
            lap,
            gear_lengths,
            jumps,
            behind: None,
        })
    }

    /// The planner's `settings` as they apply to this reference.
    pub fn adapt(&self, settings: &Settings) -> Settings {
        let mut settings = settings.clone();
        if !self.is_given {
            settings.alpha = settings.alpha.min(settings.hold_alpha);
            // Two ends alone ask for no side, though the shortest way may not be the cheapest.
            if self.line.points.len() == 2 && settings.cost_weight > 0.0 {
                settings.alpha = 0.0;
            }
        } else if self.lap.is_some() && lays_own_corridor(&settings) {
            // A lap goes round what it went round, so no alpha would choose an alternative.
            (settings.alpha, settings.alternatives) = (f64::INFINITY, 0);
        }
        settings
    }

    /// From `robot` to the place `done` metres along, by all that is left, and on to any `goal`.
    pub fn ahead(&self, robot: Vec2, done: f64, goal: Option<Vec2>) -> Self {
        let (segment, points) = (self.line.segment_at(done), &self.line.points);
        let line = [&[robot, self.line.at(done)], &points[segment + 1..], goal.as_slice()].concat();
        let left = self.checkpoints.iter().filter(|own| own.index > segment);
        Self {
            line: Polyline::new(line),
            checkpoints: left
                .map(|own| Checkpoint { index: own.index + 1 - segment, ..*own })
                .collect(),
            jumps: self.jumps.clone(),
            behind: Some(points[segment]),
            ..*self
        }
    }

    /// The same in another frame.
    pub fn transformed(mut self, transform: impl Fn(Vec2) -> Vec2) -> Self {
        let points = self.line.points.iter_mut().chain(&mut self.jumps).chain(&mut self.behind);
        points.for_each(|point| *point = transform(*point));
        self
    }

    /// Its first `metres`, with `ends` in place of their own.
    pub fn with_ends(&self, [start, goal]: [Vec2; 2], metres: f64) -> Self {
        let Polyline { points, marks } = &self.line;
        let last = marks.partition_point(|&mark| mark < metres).clamp(1, points.len() - 1);
        Self {
            line: Polyline::new([&[start], &points[1..last], &[goal]].concat()),
            checkpoints: self.checkpoints.iter().copied().filter(|own| own.index < last).collect(),
            jumps: self.jumps.clone(),
            behind: self.behind.filter(|_| last > 1),
            ..*self
        }
    }

    /// The two clicks between which a segment lies, unless it is part of a dense line. The robot's
    /// way to its place on the reference belongs to the segment after it.
    pub fn clicks(&self, segment: usize) -> Option<[Vec2; 2]> {
        let points = &self.line.points;
        let [a, b] = match self.behind {
            Some(behind) if segment <= 1 => [behind, points[2]],
            _ => [points[segment], points[segment + 1]],
        };
        ((b - a).norm() > DENSE).then_some([a, b])
    }

    /// How far a robot under way is from its place on the reference.
    pub fn offset(&self) -> f64 {
        self.behind.map_or(0.0, |_| self.line.marks[1])
    }

    /// Those after the first of two marks, up to the second.
    pub fn checkpoints_in(&self, stretch: [f64; 2]) -> &[Checkpoint] {
        let [first, end] =
            stretch.map(|mark| self.checkpoints.partition_point(|own| self.mark(own) <= mark));
        &self.checkpoints[first..end.max(first)]
    }

    pub fn mark(&self, checkpoint: &Checkpoint) -> f64 {
        self.line.marks[checkpoint.index]
    }
}

/// Whether a lap, or a recording with cusps, gets a corridor although none was asked for.
fn lays_own_corridor(settings: &Settings) -> bool {
    settings.algorithm == Algorithm::Auto && settings.max_deviation.is_infinite()
}

/// Between two corners the line is straight to within half of `reach`.
fn checkpoints(line: &Polyline, reach: f64, cusps: &[usize]) -> Vec<Checkpoint> {
    let (corners, _) = simplify::simplify(&line.points, LEAST_BEND.max(reach / 2.0));
    let checkpoint = |index: usize| {
        let is_cusp = cusps.binary_search(&index).is_ok();
        let is_corner = is_cusp || corners.binary_search(&index).is_ok();
        let is_click =
            line.marks[index - 1..=index + 1].windows(2).any(|two| two[1] - two[0] > DENSE);
        (is_corner || is_click).then_some(Checkpoint { index, is_corner, is_cusp })
    };
    (1..line.points.len() - 1).filter_map(checkpoint).collect()
}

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
