//! The places at which a line turns straight back, as it does where a robot changes gear.

use super::jumps::DENSE;
use crate::support::geometry::Vec2;
use crate::support::polyline::Polyline;

/// The cosine of the widest angle between the two sides of a cusp.
const WIDEST: f64 = 0.65;

/// A cusp of a recording must show this many metres before and after it, which noise does not.
const RECORDED_SPAN: f64 = 0.25;

/// A line that has not gone a span in this many points is standing still.
const MOST_STEPS: usize = 200;

/// The numbers of the points at which `points` turn back, as seen from `span` metres to either side.
pub fn find(points: &[Vec2], span: f64) -> Vec<usize> {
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

/// Those of a recording. A sharp corner between clicks says nothing of gears.
pub fn recorded(line: &Polyline) -> Vec<usize> {
    let mut cusps = find(&line.points, RECORDED_SPAN);
    cusps.retain(|&at| line.marks[at - 1..=at + 1].windows(2).all(|two| two[1] - two[0] <= DENSE));
    cusps
}

/// The metres of `line` that are in the gear that it ends in, and those in the other.
pub fn gear_lengths(line: &Polyline, cusps: &[usize]) -> [f64; 2] {
    let (mut lengths, mut end) = ([0.0; 2], line.length());
    for (count, &cusp) in cusps.iter().rev().chain(&[0]).enumerate() {
        lengths[count % 2] += std::mem::replace(&mut end, line.marks[cusp]) - line.marks[cusp];
    }
    lengths
}
