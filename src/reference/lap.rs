//! Closed references.
//!
//! The shortest way from a place to itself is to stay there, so nothing but a corridor keeps a lap.

use crate::geometry::{Point, distance};

/// A lap's ends are at most this many metres apart, and on a short one less.
const GAP: f64 = 0.5;

/// The `max_deviation` that `reference` gets for being a lap, if it is one: a quarter of the way to
/// its furthest point. That is wide enough to leave most laps their taut line.
pub fn reach(reference: &[Point]) -> Option<f64> {
    let (&start, &goal) = reference.first().zip(reference.last())?;
    let gap = Some(distance(start, goal)).filter(|&gap| gap <= GAP)?;
    let length: f64 = reference.windows(2).map(|pair| distance(pair[0], pair[1])).sum();
    let size = reference.iter().map(|&point| distance(point, start)).fold(0.0, f64::max);
    (gap <= 0.05 + 0.01 * length && size > GAP).then_some(size / 4.0)
}
