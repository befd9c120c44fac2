//! The stretches of a route between its cusps, and which of them a robot is on.

use std::ops::Range;

use super::moves::Pose;
use crate::map::grid::Rates;
use crate::support::geometry::wrapped;

/// Metres by which an earlier pass may fit the robot worse than a later one, and be taken for its own.
const EARLIER_PASS: f64 = 0.3;

/// The metres that a robot may drive between two plans, near a cusp and at most.
const STRIDES: [f64; 2] = [0.6, 4.0];

/// Metres within which localisation cannot tell two places apart.
const NOISE: f64 = 0.1;

/// A controller may change gear this many metres from a cusp.
const AT_CUSP: f64 = 0.25;

/// The numbers of the poses of each stretch, and its gear. A cusp belongs to both stretches beside it.
pub fn split(poses: &[Pose]) -> Vec<(Range<usize>, f64)> {
    let mut stretches = vec![(0..poses.len(), 0.0)];
    let mut stopped = 0;
    for (index, pair) in poses.windows(2).enumerate() {
        let (gear, last) = (pair[0].gear_to(pair[1]), stretches.len() - 1);
        if gear * stretches[last].1 < 0.0 {
            // A turn on the spot at a cusp goes with driving forward.
            let cusp = if gear > 0.0 { stopped } else { index };
            stretches[last].0.end = cusp + 1;
            stretches.push((cusp..poses.len(), gear));
        } else if gear != 0.0 {
            stretches[last].1 = gear;
        }
        stopped = if gear == 0.0 { stopped } else { index + 1 };
    }
    stretches
}

/// The weighted length of `poses`. Backing out, which has no weight, counts as driving forward does.
pub fn weigh(poses: &[Pose], rates: Rates, reverse_weight: f64) -> f64 {
    let weigh = |pair: &[Pose]| {
        let is_dearer = reverse_weight.is_finite() && pair[0].gear_to(pair[1]) < 0.0;
        rates.weigh(&[pair[0].point, pair[1].point]) * if is_dearer { reverse_weight } else { 1.0 }
    };
    poses.windows(2).map(weigh).sum()
}

/// The number of the pose that a robot of some `size` has come to, and the gear there. It was at the
/// first when they were planned. With a `size` of 0 its yaw does not count.
pub fn locate(poses: &[Pose], robot: Pose, size: f64) -> (usize, f64) {
    let gap = |index: usize| (poses[index].point - robot.point).norm();
    let misfit =
        |index: usize| gap(index) + wrapped(poses[index].yaw - robot.yaw).abs() * size / 4.0;
    let fit = |range: &Range<usize>| {
        let near = range.clone().map(misfit).fold(f64::INFINITY, f64::min) + EARLIER_PASS;
        let pass = range.clone().skip_while(|&at| misfit(at) > near);
        let pass = pass.take_while(|&at| misfit(at) <= near);
        pass.min_by(|&a, &b| misfit(a).total_cmp(&misfit(b))).unwrap_or(range.start)
    };
    let (mut own, mut driven) = (None::<(usize, f64)>, 0.0);
    for (range, gear) in split(poses) {
        let (later, to_cusp) = (fit(&range), gap(range.start));
        // Beside a cusp both stretches are alike. The nearer the robot is to it, and was before, the less
        // it takes to believe that it has turned. One that is at it, or further from it than before, has.
        let has_turned = |&(earlier, _): &(usize, f64)| {
            let (gain, [near, far]) = (misfit(earlier) - misfit(later), STRIDES);
            gain > EARLIER_PASS * ((driven + to_cusp - near) / far).min(1.0)
                || (to_cusp <= AT_CUSP || driven <= near && to_cusp > driven + NOISE)
                    && gain > -NOISE
        };
        if own.as_ref().is_none_or(has_turned) {
            own = Some((later, gear));
        }
        driven +=
            poses[range].windows(2).map(|two| (two[1].point - two[0].point).norm()).sum::<f64>();
    }
    own.unwrap_or_default()
}
