//! One-sided simplification: chords that may gain free space, but never lose any.

use crate::geometry::{Vec2, left_of};

/// Longer walls are split, which keeps triangles, and so the harmonic weights, in proportion.
const LONGEST_CHORD: f64 = 3.0;

/// Keeps few of a closed contour's points. Every dropped point lies on the free side of its
/// chord, within `tolerance` of it.
pub fn simplify(contour: &[Vec2], tolerance: f64) -> Vec<Vec2> {
    let mut kept = Vec::new();
    let mut index = 0;
    while index < contour.len() {
        kept.push(contour[index]);
        let ahead = contour[index + 1..].iter().chain(&contour[..1]);
        index += longest_chord(contour[index], ahead, tolerance);
    }
    kept
}

/// How many of the points `ahead` a chord from `anchor` can span. Each point passed narrows the
/// cone of directions that the chord may take.
fn longest_chord<'a>(anchor: Vec2, ahead: impl Iterator<Item = &'a Vec2>, tolerance: f64) -> usize {
    let (mut left, mut right): (Option<Vec2>, Option<Vec2>) = (None, None);
    let (mut best, mut farthest) = (1, 0.0);
    for (index, point) in ahead.enumerate() {
        let chord = point - anchor;
        let reach = chord.norm_squared();
        let too_far_right = right.is_some_and(|right| right.perp(&chord) < 0.0);
        if too_far_right || reach > LONGEST_CHORD * LONGEST_CHORD {
            break;
        }
        if left.is_none_or(|left| left.perp(&chord) <= 0.0) {
            left = Some(chord);
            if reach >= farthest {
                best = index + 1;
            }
        }
        farthest = reach.max(farthest);

        // The tangent from the anchor to a circle of `tolerance` round this point.
        let tangent_length = (reach - tolerance * tolerance).max(0.0).sqrt();
        let tangent = chord * tangent_length - left_of(chord) * tolerance;
        if right.is_none_or(|right| right.perp(&tangent) > 0.0) {
            right = Some(tangent);
            if left.is_some_and(|left| left.perp(&tangent) > 0.0) {
                break;
            }
        }
    }
    best
}
