//! Douglas and Peucker's simplification, with each waypoint compared to the point of the chord
//! that has its mark. A visit along a straight line is therefore kept.

use super::Waypoint;

/// Waypoints are taken this many at a time, which bounds the work on the worst input.
const CHUNK: usize = 512;

/// Adds to `kept` those of `stretch`, but its first, that are needed to stay within `tolerance`.
/// Returns the largest error.
pub fn append(stretch: &[Waypoint], tolerance: f64, kept: &mut Vec<Waypoint>) -> f64 {
    let chunks = (0..stretch.len() - 1).step_by(CHUNK);
    let chunks = chunks.map(|first| &stretch[first..stretch.len().min(first + CHUNK + 1)]);
    chunks.map(|chunk| split(chunk, tolerance, kept)).fold(0.0, f64::max)
}

fn split(stretch: &[Waypoint], tolerance: f64, kept: &mut Vec<Waypoint>) -> f64 {
    let (first, last) = (stretch[0], stretch[stretch.len() - 1]);
    let error = |index: usize| {
        let share =
            (stretch[index].mark - first.mark) / (last.mark - first.mark).max(f64::MIN_POSITIVE);
        (index, (first.towards(last, share).point - stretch[index].point).norm())
    };
    match (1..stretch.len() - 1).map(error).max_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((index, error)) if error > tolerance => split(&stretch[..=index], tolerance, kept)
            .max(split(&stretch[index..], tolerance, kept)),
        worst => {
            kept.push(last);
            worst.map_or(0.0, |(_, error)| error)
        }
    }
}
