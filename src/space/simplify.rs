//! Simplification that keeps the robot clear of obstacles, and every passage open.

use super::contour::Crossing;
use crate::geometry::{Vec2, left_of};

/// Longer walls are split, which keeps triangles, and so the harmonic weights, in proportion.
const LONGEST_CHORD: f64 = 3.0;

/// Keeps few of a closed contour's points. A chord passes at most `tolerance` on the obstacle's
/// side of a dropped point, and has that point's guard on its free side.
pub fn simplify(contour: &[Crossing], tolerance: f64) -> Vec<Vec2> {
    let mut kept = Vec::new();
    let mut index = 0;
    while index < contour.len() {
        kept.push(contour[index].point);
        let ahead = contour[index + 1..].iter().chain(&contour[..1]);
        index += longest_chord(contour[index].point, ahead, tolerance);
    }
    kept
}

/// How many of the points `ahead` a chord from `anchor` can span. Each point passed narrows the
/// cone of directions that the chord may take.
fn longest_chord<'a>(
    anchor: Vec2,
    ahead: impl Iterator<Item = &'a Crossing>,
    tolerance: f64,
) -> usize {
    let (mut left, mut right): (Option<Vec2>, Option<Vec2>) = (None, None);
    let (mut best, mut farthest) = (1, 0.0);
    for (index, crossing) in ahead.enumerate() {
        let (chord, guard) = (crossing.point - anchor, crossing.guard - anchor);
        let reach = chord.norm_squared();
        if right.is_some_and(|right| right.perp(&chord) < 0.0)
            || reach > LONGEST_CHORD * LONGEST_CHORD
        {
            break;
        }
        if guard.dot(&chord) > 0.0 && left.is_none_or(|left| left.perp(&guard) < 0.0) {
            left = Some(guard);
        }
        if reach >= farthest && left.is_none_or(|left| left.perp(&chord) <= 0.0) {
            best = index + 1;
        }
        farthest = reach.max(farthest);

        // The tangent from the anchor to a circle of `tolerance` round this point.
        let tangent_length = (reach - tolerance * tolerance).max(0.0).sqrt();
        let tangent = chord * tangent_length - left_of(chord) * tolerance;
        if right.is_none_or(|right| right.perp(&tangent) > 0.0) {
            right = Some(tangent);
        }
        if left.zip(right).is_some_and(|(left, right)| left.perp(&right) > 0.0) {
            break;
        }
    }
    best
}
