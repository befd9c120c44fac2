//! Where a robot is on a track that may pass one place several times.
//!
//! Only the robot's own movement advances its progress. It is looked for as far ahead as it can
//! have come, and its heading tells the way out of a visit from the way in. A robot that is clearly
//! somewhere else on the route has jumped there.

use std::ops::Range;

use super::{Fix, Waypoint, poses};
use crate::support::geometry::wrapped;
use crate::vehicle::stretches;

/// How a robot is matched to the passes of a track.
#[derive(Clone, Copy)]
pub struct Matching {
    /// A radian between its yaw and a waypoint's counts as this many metres.
    facing: f64,
    /// Metres by which an earlier pass may fit it worse than a later one, and be taken for its own.
    slack: f64,
}

/// One that drives a track faces along it. One that was put down beside it may not.
pub const UNDER_WAY: Matching = Matching { facing: 0.25, slack: 0.3 };
pub const SET_DOWN: Matching = Matching { facing: 0.1, slack: 0.15 };

/// The metres that a robot may drive between two plans, near a cusp and at most.
const STRIDES: [f64; 2] = [0.6, 4.0];

/// Metres within which localisation cannot tell two places apart.
const NOISE: f64 = 0.1;

/// A controller may change gear this many metres from a cusp.
const AT_CUSP: f64 = 0.25;

#[derive(Clone, Copy)]
pub struct Place {
    /// The number of the waypoint that the robot has come to.
    pub index: usize,
    /// The metres from it, and the same with what the robot's yaw adds.
    pub gap: f64,
    pub misfit: f64,
}

/// The robot's place on the first pass of `track` that fits it about as well as any.
pub fn locate(track: &[Waypoint], robot: Fix, matching: Matching) -> Place {
    let mut stretches = stretches::split(&poses(track)).into_iter().map(|(range, _)| range);
    let mut own = first_pass(track, stretches.next().unwrap_or(0..1), robot, matching);
    for range in stretches {
        // Beside a cusp both stretches are alike. The nearer the robot is to it, and was before, the less
        // it takes to believe that it has turned. One that is at it, or further from it than before, has.
        let cusp = track[range.start];
        let (was, is) = (cusp.mark - track[0].mark, (cusp.point() - robot.point).norm());
        let later = first_pass(track, range, robot, matching);
        let (gain, [near, far]) = (own.misfit - later.misfit, STRIDES);
        if gain > matching.slack * ((was + is - near) / far).min(1.0)
            || (is <= AT_CUSP || was <= near && is > was + NOISE) && gain > -NOISE
        {
            own = later;
        }
    }
    own
}

fn first_pass(track: &[Waypoint], range: Range<usize>, robot: Fix, matching: Matching) -> Place {
    let places = range.map(|index| place(track, index, robot, matching));
    let near = places.clone().map(|own| own.misfit).fold(f64::INFINITY, f64::min) + matching.slack;
    let pass = places.skip_while(|own| own.misfit > near).take_while(|own| own.misfit <= near);
    let best = pass.reduce(|best, own| if own.misfit < best.misfit - 1e-9 { own } else { best });
    best.unwrap_or_else(|| place(track, 0, robot, matching))
}

fn place(track: &[Waypoint], index: usize, robot: Fix, matching: Matching) -> Place {
    let (pose, gap) = (track[index].pose, (track[index].point() - robot.point).norm());
    let turned = robot.yaw.map_or(0.0, |yaw| wrapped(pose.yaw - yaw).abs());
    Place { index, gap, misfit: gap + matching.facing * turned }
}
