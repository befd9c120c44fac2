//! Closed references.
//!
//! The shortest way from a place to itself is to stay there, so nothing but a corridor keeps a lap.

use crate::support::polyline::Polyline;

/// A lap's ends are at most this many metres apart, and on a short one less.
const GAP: f64 = 0.5;

/// The metres from the start of `line` to its furthest point, if it is a lap.
pub fn size(line: &Polyline) -> Option<f64> {
    let [start, goal] = line.ends();
    ((goal - start).norm() <= GAP.min(0.05 + 0.01 * line.length())).then_some(())?;
    let size = line.points.iter().map(|point| (point - start).norm()).fold(0.0, f64::max);
    (size > GAP).then_some(size)
}
