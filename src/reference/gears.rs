//! The gears that a reference was driven in. A gear is 1 for forward and −1 for backwards.

use crate::support::geometry::{Vec2, direction};
use crate::support::polyline::Polyline;

/// The cosine of the widest angle between the two sides of a cusp.
const WIDEST: f64 = 0.65;

/// A cusp of a recording must show this many metres before and after it, which noise does not.
pub(super) const RECORDED_SPAN: f64 = 0.25;

/// A line that has not gone a span in this many points is standing still.
const MOST_STEPS: usize = 200;

/// Yaws lie along or against a line if they are within 45° of it, over this share of its length.
const ALIGNED: f64 = 0.9;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Gearing {
    /// The numbers of the points at which the gear changes.
    pub cusps: Vec<usize>,
    /// The gear that it begins in, if its yaws show that.
    pub first: Option<f64>,
}

impl Gearing {
    /// With no `yaws` to go by, a recording changes gear where it turns straight back. A sharp corner
    /// between clicks says nothing of gears.
    pub fn new(line: &Polyline, is_clicked: &[bool], yaws: &[f64]) -> Self {
        Self::by_yaws(line, yaws).unwrap_or_else(|| {
            let mut cusps = cusps(&line.points, RECORDED_SPAN);
            cusps.retain(|&at| !is_clicked[at - 1] && !is_clicked[at]);
            Self { cusps, first: None }
        })
    }

    fn by_yaws(line: &Polyline, yaws: &[f64]) -> Option<Self> {
        (!yaws.is_empty() && !are_placeholders(line, yaws)).then_some(())?;
        // Each is its first point, its gear and its metres.
        let mut stretches: Vec<(usize, f64, f64)> = Vec::new();
        for (at, pair) in line.points.windows(2).enumerate() {
            let (step, metres) = (pair[1] - pair[0], line.marks[at + 1] - line.marks[at]);
            let ahead = step.dot(&direction(yaws[at]));
            if 2.0 * ahead * ahead > metres * metres {
                match stretches.last_mut() {
                    Some(last) if last.1 == ahead.signum() => last.2 += metres,
                    _ => stretches.push((at, ahead.signum(), metres)),
                }
            }
        }
        let aligned: f64 = stretches.iter().map(|stretch| stretch.2).sum();
        (aligned >= ALIGNED * line.length()).then_some(())?;
        stretches.retain(|stretch| stretch.2 >= RECORDED_SPAN);
        stretches.dedup_by_key(|stretch| stretch.1);
        let first = Some(stretches.first()?.1);
        Some(Self { cusps: stretches[1..].iter().map(|stretch| stretch.0).collect(), first })
    }

    /// The gear that `line` begins in, unless it may as well be driven forward throughout. If its own
    /// yaws do not say, it is the one that suits the `yaws` at its ends, or else has less reversing.
    ///
    /// A robot that turns on the spot leaves the same trace when it turns round, so it is trusted with
    /// no more than `most_guessed` metres backwards. A line's direction shows within `span` metres.
    pub fn first_gear(
        &self,
        line: &Polyline,
        yaws: [Option<f64>; 2],
        [span, most_guessed]: [f64; 2],
    ) -> Option<f64> {
        let is_telling = |gear: &f64| *gear < 0.0 || !self.cusps.is_empty();
        if self.first.is_some() {
            return self.first.filter(is_telling);
        }
        let [forward, backwards] = [1.0, -1.0].map(|gear| {
            (self.ends_against(line, yaws, gear, span), self.metres_reversed(line, gear), gear)
        });
        let (wrong_ends, reversed, gear) = if backwards < forward { backwards } else { forward };
        // One yaw is no proof that a line with no cusp was driven backwards.
        let is_proven = !self.cusps.is_empty() || forward.0 == 2;
        let is_trusted = most_guessed.is_infinite() || wrong_ends == 0 && reversed < most_guessed;
        Some(gear).filter(|gear| is_proven && is_trusted && is_telling(gear))
    }

    /// How many of `yaws` face the wrong way if `line` begins in `gear`.
    fn ends_against(&self, line: &Polyline, yaws: [Option<f64>; 2], gear: f64, span: f64) -> usize {
        let (mark, end) = (|cusp: &usize| line.marks[*cusp], line.length());
        let leaving = line.at(self.cusps.first().map_or(span, mark).min(span)) - line.at(0.0);
        let arriving = line.at(end) - line.at(self.cusps.last().map_or(0.0, mark).max(end - span));
        let ways = [leaving * gear, arriving * after_cusps(gear, self.cusps.len())];
        let is_against = |(way, yaw): &(Vec2, Option<f64>)| {
            yaw.is_some_and(|yaw| way.dot(&direction(yaw)) < 0.0)
        };
        ways.into_iter().zip(yaws).filter(is_against).count()
    }

    fn metres_reversed(&self, line: &Polyline, gear: f64) -> f64 {
        let ends = [&[0], &self.cusps[..], &[line.points.len() - 1]].concat();
        let backwards = ends.windows(2).skip(usize::from(gear > 0.0)).step_by(2);
        backwards.map(|ends| line.marks[ends[1]] - line.marks[ends[0]]).sum()
    }
}

/// The gear that follows `gear` after `count` cusps.
pub fn after_cusps(gear: f64, count: usize) -> f64 {
    if count.is_multiple_of(2) { gear } else { -gear }
}

/// Many files hold one yaw throughout, or throughout but for the goal's, on a line that turns.
fn are_placeholders(line: &Polyline, yaws: &[f64]) -> bool {
    let [start, goal] = line.ends();
    let turns = (goal - start).norm() < ALIGNED * line.length();
    turns && yaws[..yaws.len() - 1].iter().all(|&yaw| yaw == yaws[0])
}

/// The numbers of the points at which `points` turn back, as seen from `span` metres to either side.
pub fn cusps(points: &[Vec2], span: f64) -> Vec<usize> {
    let is_far = |offset: &Vec2| offset.norm_squared() >= span * span;
    let mut distinct: Vec<usize> = (0..points.len()).collect();
    distinct.dedup_by(|next, kept| (points[*next] - points[*kept]).norm() < span / 1000.0);
    // Each tip has the direction that it points in.
    let mut tips: Vec<(usize, Vec2)> = Vec::new();
    for (at, &index) in distinct.iter().enumerate() {
        let offset = |other: &usize| points[*other] - points[index];
        let back = distinct[..at].iter().rev().take(MOST_STEPS).map(offset).find(is_far);
        let on = distinct[at + 1..].iter().take(MOST_STEPS).map(offset).find(is_far);
        let Some([back, on]) = back.zip(on).map(|(a, b)| [a.normalize(), b.normalize()]) else {
            continue;
        };
        let outwards = -(back + on);
        if back.dot(&on) > WIDEST {
            // Points beside a tip look like one too. The furthest out stands for them all.
            match tips.last_mut().filter(|(_, way)| way.dot(&outwards) > 0.0).filter(|(tip, _)| {
                points[*tip..index].iter().all(|point| (point - points[index]).norm() < 2.0 * span)
            }) {
                Some((tip, way)) if offset(tip).dot(way) < 0.0 => *tip = index,
                Some(_) => {}
                None => tips.push((index, outwards)),
            }
        }
    }
    tips.into_iter().map(|(index, _)| index).collect()
}
