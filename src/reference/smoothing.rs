//! Taking the noise out of a recording, and no more than that.

use std::f64::consts::PI;

use super::Itinerary;
use super::simplify::simplify;
use crate::support::geometry::{Vec2, turn};
use crate::support::polyline::Polyline;

/// The curvature, in radians a metre, that is left of the noise.
const WOBBLE: f64 = 0.1;

/// The most metres that the Gaussian's standard deviation may be, and its samples in one.
const WIDEST: f64 = 0.4;
const SAMPLES: usize = 3;

/// Metres within which a point that lies between its neighbours is left out.
const NEEDLESS: f64 = 0.001;

/// A point, and its metres along the reference.
pub type Vertex = (Vec2, f64);

/// The corners of `itinerary`'s line between two of its points. Those and the clicks stay in place.
pub fn smoothed(itinerary: &Itinerary, [first, last]: [usize; 2], width: f64) -> Vec<Vertex> {
    let Polyline { points, marks } = &itinerary.line;
    let (mut vertices, mut from) = (vec![(points[first], marks[first])], first);
    for part in itinerary.is_clicked[first..last].chunk_by(|a, b| a == b) {
        let to = from + part.len();
        match part[0] || marks[to] - marks[from] < 2.0 * width || width < NEEDLESS {
            true => vertices.extend((from + 1..=to).map(|at| (points[at], marks[at]))),
            false => {
                vertices.extend(&filtered(&itinerary.line, [marks[from], marks[to]], width)[1..])
            }
        }
        from = to;
    }
    let (needed, _) = simplify(&vertices.iter().map(|own| own.0).collect::<Vec<_>>(), NEEDLESS);
    needed.into_iter().map(|at| vertices[at]).collect()
}

/// The width of the Gaussian that leaves only [`WOBBLE`] of the recording's noise. It is 0 for a line
/// that was drawn.
pub fn width(Itinerary { line, is_clicked, reach, .. }: &Itinerary) -> f64 {
    let aside = |three: &[Vec2]| turn(three[0], three[2], three[1]) / (three[2] - three[0]).norm();
    let recorded = line.points.windows(4).zip(is_clicked.windows(3));
    // A third difference sees no steady bend. Its deviation is √5 times the noise's.
    let (mut jolts, steps): (Vec<f64>, Vec<f64>) = recorded
        .filter(|(_, is_clicked)| !is_clicked.contains(&true))
        .map(|(four, _)| {
            ((aside(&four[1..]) - aside(&four[..3])).abs(), (four[2] - four[1]).norm())
        })
        .filter(|(jolt, _)| jolt.is_finite())
        .unzip();
    if jolts.is_empty() {
        return 0.0;
    }
    let median = *jolts.select_nth_unstable_by(steps.len() / 2, f64::total_cmp).1;
    let (noise, step) =
        (median / 0.6745 / 5f64.sqrt(), steps.iter().sum::<f64>() / steps.len() as f64);
    // White noise keeps a variance in curvature of 3 · noise² · step / (8 √π · width⁵).
    let width = (3.0 * noise * noise * step / (8.0 * PI.sqrt() * WOBBLE * WOBBLE)).powf(0.2);
    if noise < NEEDLESS { 0.0 } else { width.min(WIDEST).min(2.0 * reach) }
}

/// A Gaussian alone would shrink every bend, so what it takes away is filtered too, and put back.
fn filtered(line: &Polyline, [from, to]: [f64; 2], width: f64) -> Vec<Vertex> {
    let count = ((to - from) / width * SAMPLES as f64).ceil();
    let marks = (0..=count as u32).map(|done| from + (to - from) * f64::from(done) / count);
    let samples: Vec<Vec2> = marks.clone().map(|mark| line.at(mark)).collect();
    let once = blurred(&samples);
    let twice = blurred(&once);
    once.iter().zip(twice).map(|(once, twice)| once + (once - twice)).zip(marks).collect()
}

/// Beyond each end the line is mirrored in that point, which so stays in place.
fn blurred(points: &[Vec2]) -> Vec<Vec2> {
    let (last, reach) = (points.len() as isize - 1, (3 * SAMPLES).min(points.len() - 1) as isize);
    let weights: Vec<f64> =
        (-reach..=reach).map(|by| (-0.5 * (by as f64 / SAMPLES as f64).powi(2)).exp()).collect();
    let total: f64 = weights.iter().sum();
    let point = |at: isize| {
        let end = at.clamp(0, last);
        points[end as usize] + (points[end as usize] - points[(2 * end - at) as usize])
    };
    let mean = |at: isize| {
        let offsets = (at - reach..)
            .zip(&weights)
            .map(|(other, weight)| (point(other) - point(at)) * *weight);
        point(at) + offsets.sum::<Vec2>() / total
    };
    (0..=last).map(mean).collect()
}
