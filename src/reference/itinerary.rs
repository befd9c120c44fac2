//! What a search is to follow: a reference with its checkpoints, or the part of it that is left.

use super::gears::after_cusps;
use super::{DENSE, Reference, lap, simplify};
use crate::settings::{Algorithm, Settings};
use crate::support::geometry::{QUANTUM, Vec2};
use crate::support::polyline::Polyline;

/// A bend of fewer metres is the noise of a recording, and no corner at any `max_deviation`.
const LEAST_BEND: f64 = 0.1;

/// A route changes gear within this many metres of where the recording did.
const CUSP_REACH: f64 = 0.2;

/// A held line has the corners of a corridor that reaches this many metres, or less.
const LINE_REACH: f64 = 1.0;

/// The reversing that a robot which turns on the spot is taken to have done, as times its size.
const MOST_GUESSED: f64 = 10.0;

#[derive(Clone, Debug)]
pub struct Itinerary {
    pub line: Polyline,
    /// For each of its segments, whether that lies between two clicks.
    pub is_clicked: Vec<bool>,
    /// False if no one gave it: it is only the two ends, or the robot's last route.
    pub is_given: bool,
    /// The `max_deviation` that applies to it.
    pub reach: f64,
    /// The inner points that must be passed within `reach`, in order. None if that is infinite.
    pub checkpoints: Vec<Checkpoint>,
    /// Whether the whole of it ends where it begins.
    pub is_lap: bool,
    /// The gear that it begins in, if it was taught with reversing.
    pub gear: Option<f64>,
    /// The points that were taken out as faults of localisation.
    pub jumps: Vec<Vec2>,
    /// For a robot under way, the line begins with the robot and then its place on the reference.
    /// This is the given point before that place, and these are the metres to that place.
    pub behind: Option<Vec2>,
    done: f64,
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

impl Itinerary {
    /// A line that binds the robot to nothing but its sides.
    pub fn own(points: Vec<Vec2>) -> Self {
        Self {
            is_clicked: vec![false; points.len() - 1],
            line: Polyline::new(points),
            is_given: false,
            reach: f64::INFINITY,
            checkpoints: Vec::new(),
            is_lap: false,
            gear: None,
            jumps: Vec::new(),
            behind: None,
            done: 0.0,
        }
    }

    /// What a user gave, which `is_held` as a line or else is a corridor. It is for a robot of some `size` that is first asked to drive it between `yaws`.
    pub fn new(
        reference: &Reference,
        settings: &Settings,
        is_held: bool,
        yaws: [Option<f64>; 2],
        size: f64,
    ) -> Self {
        let Reference { line, is_clicked, jumps, gearing, .. } = reference;
        let reverses = settings.reverse_weight.is_finite();
        let cusps = if reverses { &gearing.cusps[..] } else { &[] };
        let most = if settings.min_turning_radius > 0.0 { f64::INFINITY } else { MOST_GUESSED };
        let shows_gears = reverses && (gearing.first.is_some() || is_clicked.contains(&false));
        let gear = shows_gears.then(|| gearing.first_gear(line, yaws, [size, most * size]));

        let lap = lap::size(line);
        let extent = lap.or((!cusps.is_empty()).then(|| line.length() / 2.0));
        let reach = match extent {
            _ if is_held => settings.max_deviation.min(LINE_REACH),
            // A quarter of its size is wide enough to leave most laps their taut line.
            Some(extent) if lays_own_corridor(settings) => extent / 4.0,
            _ => settings.max_deviation,
        };
        Self {
            line: line.clone(),
            is_clicked: is_clicked.clone(),
            is_given: true,
            reach,
            checkpoints: checkpoints(reference, reach, cusps),
            is_lap: lap.is_some(),
            gear: gear.flatten().filter(|_| reach.is_finite() || cusps.is_empty()),
            jumps: jumps.clone(),
            behind: None,
            done: 0.0,
        }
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
        } else if self.is_lap && lays_own_corridor(&settings) {
            // A lap goes round what it went round, so no alpha would choose an alternative.
            (settings.alpha, settings.alternatives) = (f64::INFINITY, 0);
        }
        settings
    }

    /// From `robot` to the place `done` metres along, by all that is left, and on to `goal`.
    pub fn ahead(&self, robot: Vec2, done: f64, goal: Vec2) -> Self {
        let (segment, points) = (self.line.segment_at(done), &self.line.points);
        let [start, end] = self.line.ends();
        let mut own = match robot == start && done == 0.0 {
            true => self.clone(),
            false => {
                let (passed, left) = self
                    .checkpoints
                    .split_at(self.checkpoints.partition_point(|own| own.index <= segment));
                let cusps = passed.iter().filter(|own| own.is_cusp).count();
                let shifted =
                    |own: &Checkpoint| Checkpoint { index: own.index + 1 - segment, ..*own };
                Self {
                    line: Polyline::new(
                        [&[robot, self.line.at(done)], &points[segment + 1..]].concat(),
                    ),
                    is_clicked: [&self.is_clicked[segment..=segment], &self.is_clicked[segment..]]
                        .concat(),
                    checkpoints: left.iter().map(shifted).collect(),
                    gear: self.gear.map(|gear| after_cusps(gear, cusps)),
                    jumps: self.jumps.clone(),
                    behind: Some(points[segment]),
                    done,
                    ..*self
                }
            }
        };
        if goal != end {
            own.line.push(goal);
            own.is_clicked.push((goal - end).norm() > DENSE);
        }
        own
    }

    /// The same with `way` in place of its first point. Only one with no corridor can be led so.
    pub fn led_by(self, way: &[Vec2]) -> Self {
        let line = Polyline::new([way, &self.line.points[1..]].concat());
        Self { is_clicked: vec![false; line.points.len() - 1], line, behind: None, ..self }
    }

    /// The part from `ends[0]`, whose place is `from` metres along, to `ends[1]` at `to`. A checkpoint at
    /// `to` belongs to it.
    pub fn part(&self, ends: [Vec2; 2], [from, to]: [f64; 2]) -> Self {
        let ahead =
            self.ahead(ends[0], from, if to.is_finite() { self.line.ends()[1] } else { ends[1] });
        Self {
            jumps: Vec::new(),
            ..ahead.with_ends(ends, ahead.offset() + to - from + QUANTUM / 2.0)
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
            is_clicked: self.is_clicked[..last].to_vec(),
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
        self.is_clicked[segment].then_some([a, b])
    }

    /// How far a robot under way is from its place on the reference.
    pub fn offset(&self) -> f64 {
        self.behind.map_or(0.0, |_| self.line.marks[1])
    }

    /// The metres along the whole reference at one of its own marks.
    pub fn along(&self, mark: f64) -> f64 {
        self.done + (mark - self.offset()).max(0.0)
    }

    /// The marks from the last checkpoint at or before `mark` to just before the next.
    pub fn between_checkpoints(&self, mark: f64) -> [f64; 2] {
        let next = self.checkpoints.partition_point(|own| self.mark(own) <= mark);
        [
            self.checkpoints[..next].last().map_or(0.0, |own| self.mark(own)),
            self.checkpoints.get(next).map_or(self.line.length(), |own| self.mark(own) - QUANTUM),
        ]
    }

    /// The marks of the last corner at or before the first of two marks, and of the first at or after
    /// the second. The line's ends are corners too.
    pub fn corners_round(&self, [from, to]: [f64; 2]) -> [f64; 2] {
        let before = self.checkpoints_in([f64::MIN, from]).iter().rfind(|own| own.is_corner);
        let after = self.checkpoints_in([to - QUANTUM, f64::MAX]).iter().find(|own| own.is_corner);
        [
            before.map_or(0.0, |own| self.mark(own)),
            after.map_or(self.line.length(), |own| self.mark(own)),
        ]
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
fn checkpoints(reference: &Reference, reach: f64, cusps: &[usize]) -> Vec<Checkpoint> {
    if reach.is_infinite() {
        return Vec::new();
    }
    let Reference { line, is_clicked, .. } = reference;
    let (corners, _) = simplify::simplify(&line.points, LEAST_BEND.max(reach / 2.0));
    let checkpoint = |index: usize| {
        let is_cusp = cusps.binary_search(&index).is_ok();
        let is_corner = is_cusp || corners.binary_search(&index).is_ok();
        let is_click = is_clicked[index - 1] || is_clicked[index];
        (is_corner || is_click).then_some(Checkpoint { index, is_corner, is_cusp })
    };
    (1..line.points.len() - 1).filter_map(checkpoint).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_that_ends_beside_a_corner_still_has_to_pass_it() {
        let reference = Reference::new([[0.0, 0.0], [5.0, 0.0], [5.0, 5.0]], &[], None).unwrap();
        let settings = Settings { max_deviation: 1.0, ..Settings::default() };
        let whole = Itinerary::new(&reference, &settings, false, [None; 2], 1.0);
        let part = whole.part([Vec2::new(1.0, 0.0), Vec2::new(8.0, -3.0)], [1.0, 5.0]);
        assert_eq!(part.line.points[part.checkpoints[0].index], Vec2::new(5.0, 0.0));
    }
}
