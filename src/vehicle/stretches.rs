//! The stretches of a route between its cusps, and what they weigh.

use std::ops::Range;

use super::moves::Pose;
use crate::map::grid::Rates;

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
