//! The poses that a controller is handed.
//!
//! Controllers find a cusp from the angle between two steps of the path. A step of no length has no
//! angle, so a pose that is repeated at a cusp, as by a turn on the spot, would hide it.

use crate::planner::Plan;
use crate::support::geometry::{Point, distance};
use crate::vehicle::ROUNDING;

/// A point, and the robot's yaw there.
pub type Pose = (Point, f64);

/// `legs`, each of which begins where the one before ends. A cusp is one pose, with the yaw of arriving.
pub fn joined(legs: &[Plan]) -> Vec<Pose> {
    let mut poses = Vec::new();
    for route in legs.iter().map(|leg| &leg.routes[0]) {
        let own = route.points.iter().copied().zip(route.headings.iter().copied());
        poses.extend(own.skip(usize::from(!poses.is_empty())));
    }
    let places = places(&poses);
    let kept = places.iter().enumerate().flat_map(|(index, &place)| {
        let (arrival, departure) = (place[0], place[place.len() - 1]);
        let beside = index.checked_sub(1).map(|before| places[before]).zip(places.get(index + 1));
        // It backs in from what lies ahead of it, and drives off forwards to the same.
        let is_a_cusp = beside
            .is_some_and(|(from, to)| is_ahead(arrival, from[0].0) == is_ahead(departure, to[0].0));
        if is_a_cusp { &place[..1] } else { place }
    });
    kept.copied().collect()
}

/// `poses` for a server that joins legs itself, so that either end may become a cusp. The last place
/// keeps one pose. The first keeps none if the path `before` ended there, as some servers repeat it.
pub fn joinable(poses: &[Pose], before: Option<Point>) -> Vec<Pose> {
    let [first, between @ .., last] = &places(poses)[..] else { return poses.to_vec() };
    let first = if before == Some(first[0].0) && !between.is_empty() { &[] } else { *first };
    [first, &between.concat(), &last[last.len() - 1..]].concat()
}

/// The runs of poses at one point.
fn places(poses: &[Pose]) -> Vec<&[Pose]> {
    poses.chunk_by(|a, b| distance(a.0, b.0) < ROUNDING).collect()
}

fn is_ahead(([x, y], yaw): Pose, other: Point) -> bool {
    (other[0] - x) * yaw.cos() + (other[1] - y) * yaw.sin() > 0.0
}
