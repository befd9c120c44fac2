//! Faults of localisation in a recording. They show in the recording itself, so no map is needed.

use super::{DENSE, Sample};
use crate::support::geometry::Vec2;

/// A step of fewer metres is no jump.
const LEAST_JUMP: f64 = 0.3;

/// The most points in a row that are taken for a fault.
const MOST_STRAYS: usize = 10;

/// Removes the runs of points that jump aside and back, and returns those points. A line that is
/// mostly clicks has none: its long steps are meant, however close some of its other points lie.
pub fn remove(samples: &mut Vec<Sample>) -> Vec<Vec2> {
    let points: Vec<Vec2> = samples.iter().map(|&(_, point)| point).collect();
    let (mut strays, mut kept, mut next) = (Vec::new(), Vec::with_capacity(points.len()), 1);
    kept.push(points[0]);
    while next < points.len() {
        let count = strays_between(&kept, &points[next..]).unwrap_or(0);
        strays.extend(next..next + count);
        kept.push(points[next + count]);
        next += count + 1;
    }
    if strays.is_empty() || 4 * strays.len() > kept.len() || !is_recorded(&kept) {
        return Vec::new();
    }
    samples.retain(|(number, _)| strays.binary_search(number).is_err());
    strays.into_iter().map(|number| points[number]).collect()
}

/// Whether nine tenths of the line's length are in short steps.
fn is_recorded(line: &[Vec2]) -> bool {
    let steps = line.windows(2).map(|pair| (pair[1] - pair[0]).norm());
    steps.map(|step| if step <= DENSE { step } else { -9.0 * step }).sum::<f64>() >= 0.0
}

/// How many of the first points of `ahead` are strays. The steps to them and back are twice as long
/// as any nearby, and without them the recording goes on at its own pace. It does not turn back,
/// as it does after a visit.
fn strays_between(behind: &[Vec2], ahead: &[Vec2]) -> Option<usize> {
    let last = behind[behind.len() - 1];
    ((ahead[0] - last).norm_squared() > LEAST_JUMP.powi(2)).then_some(())?;
    (1..ahead.len().min(MOST_STRAYS + 1)).find(|&count| {
        // More points than the run has, or else the dense turns between long lanes would be strays.
        let nearby = count + 3;
        let before = &behind[behind.len().saturating_sub(nearby)..];
        let after = &ahead[count..ahead.len().min(count + nearby)];
        let steps = before.windows(2).chain(after.windows(2));
        let stride = steps.map(|pair| (pair[1] - pair[0]).norm()).fold(0.0, f64::max);
        let jump = (ahead[0] - last).norm().min((ahead[count] - ahead[count - 1]).norm());
        let (came, goes) = (last - before[0], after[after.len() - 1] - after[0]);
        before.len().min(after.len()) > 1
            && came.dot(&goes) >= -(LEAST_JUMP / 3.0).powi(2)
            && stride <= DENSE.min(jump / 2.0)
            && (ahead[count] - last).norm() <= (count + 2) as f64 * stride
    })
}
