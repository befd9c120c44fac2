//! Simplification that keeps the robot clear of obstacles, and every passage open.

use super::contour::{BoundaryEdge, Contour};
use crate::support::geometry::{Vec2, left_of};

/// Longer walls are split, which keeps triangles, and so the harmonic weights, in proportion.
const LONGEST_CHORD: f64 = 3.0;

pub struct Chord {
    pub from: Vec2,
    pub to: BoundaryEdge,
    /// No point of the contour that had a say in it is further than this from its start.
    pub sight: f64,
}

/// The chord that spans the most of `contour` from where that stands, but not past `end`. It passes
/// at most `tolerance` on the obstacle's side of a point, and has that point's guard on its free
/// side. Each point passed narrows the cone of directions that it may take.
pub fn longest_chord(mut contour: Contour, end: BoundaryEdge, tolerance: f64) -> Chord {
    let from = contour.crossing().point;
    let (mut left, mut right): (Option<Vec2>, Option<Vec2>) = (None, None);
    let (mut to, mut farthest) = (None, 0.0);
    loop {
        contour.advance();
        let crossing = contour.crossing();
        let to = to.get_or_insert(crossing.edge);
        let (chord, guard) = (crossing.point - from, crossing.guard - from);
        let reach = chord.norm_squared();
        let is_farthest = reach >= farthest;
        farthest = reach.max(farthest);
        let done = |to: BoundaryEdge| Chord { from, to, sight: farthest.sqrt() };
        if right.is_some_and(|right| right.perp(&chord) < 0.0)
            || reach > LONGEST_CHORD * LONGEST_CHORD
        {
            return done(*to);
        }
        if guard.dot(&chord) > 0.0 && left.is_none_or(|left| left.perp(&guard) < 0.0) {
            left = Some(guard);
        }
        if is_farthest && left.is_none_or(|left| left.perp(&chord) <= 0.0) {
            *to = crossing.edge;
        }

        // The tangent from the start to a circle of `tolerance` round this point.
        let tangent_length = (reach - tolerance * tolerance).max(0.0).sqrt();
        let tangent = chord * tangent_length - left_of(chord) * tolerance;
        if right.is_none_or(|right| right.perp(&tangent) > 0.0) {
            right = Some(tangent);
        }
        let is_shut = left.zip(right).is_some_and(|(left, right)| left.perp(&right) > 0.0);
        if is_shut || crossing.edge == end {
            return done(*to);
        }
    }
}
