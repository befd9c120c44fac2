//! Douglas and Peucker's simplification, under the Fréchet distance. A visit along a straight line
//! is therefore kept.

use crate::support::geometry::Vec2;

/// Below this depth a stretch is split in the middle, which bounds the work on the worst input.
const DEEPEST: u32 = 24;

/// The numbers of the points that are needed to stay within `tolerance` of `line`, its ends
/// included, and the largest error.
pub fn simplify(line: &[Vec2], tolerance: f64) -> (Vec<usize>, f64) {
    let mut kept = vec![0];
    let mut error = split(line, [0, line.len() - 1], tolerance, 0, &mut kept);
    // A side that runs beside a chord is split anywhere. A pass takes out no two neighbours.
    loop {
        let (mut needed, mut next) = (vec![0], 1);
        while next < kept.len() {
            let without = kept.get(next + 1).map(|&after| worst(line, [kept[next - 1], after]).1);
            if let Some(without) = without.filter(|&without| without <= tolerance) {
                (error, next) = (error.max(without), next + 1);
            }
            needed.push(kept[next]);
            next += 1;
        }
        if needed.len() == kept.len() {
            return (kept, error);
        }
        kept = needed;
    }
}

fn split(
    line: &[Vec2],
    ends: [usize; 2],
    tolerance: f64,
    depth: u32,
    kept: &mut Vec<usize>,
) -> f64 {
    let ([first, last], (furthest, error)) = (ends, worst(line, ends));
    if error <= tolerance {
        kept.push(last);
        return error;
    }
    let middle = if depth < DEEPEST { furthest } else { first.midpoint(last) };
    split(line, [first, middle], tolerance, depth + 1, kept).max(split(
        line,
        [middle, last],
        tolerance,
        depth + 1,
        kept,
    ))
}

/// The inner point that is furthest from someone who keeps beside it on the chord and never walks
/// back, and how far.
fn worst(line: &[Vec2], [first, last]: [usize; 2]) -> (usize, f64) {
    let chord = line[last] - line[first];
    let scaled = chord / chord.norm_squared().max(f64::MIN_POSITIVE);
    let (mut share, mut worst) = (0.0, (first, 0.0));
    for index in first + 1..last {
        let offset = line[index] - line[first];
        share = offset.dot(&scaled).clamp(share, 1.0);
        let squared = (offset - chord * share).norm_squared();
        if squared > worst.1 {
            worst = (index, squared);
        }
    }
    (worst.0, worst.1.sqrt())
}
