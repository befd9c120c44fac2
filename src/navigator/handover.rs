//! How much of a taught route a controller is handed.
//!
//! Controllers head straight for a path's last pose once that is near, and stop when they are at it,
//! however much path lies in between. So a route that comes near its own end early, as a lap does,
//! is cut short until the robot is past that place.

use crate::planner::{Notice, Topic};
use crate::support::geometry::Vec2;
use crate::track::Track;

/// Metres from the last pose within which a controller heads for it. MPPI's are 1.4 and DWB's 1.5,
/// and the robot may be a little off its path.
pub const PULL: f64 = 1.7;

/// Metres from the last pose within which the stock goal checker ends the drive, with the noise of
/// localisation, and within which another may.
pub const ARRIVED: f64 = 0.3;
pub const ARRIVAL: f64 = 0.5;

/// The metres that a robot is taken to drive at most until the next plan.
const HORIZON: f64 = 2.0;

/// Lyrical's stock tree stops replanning in a path's last 4 m, and would never extend a shorter cut.
const REPLANNED: f64 = 4.6;

/// A path that ends nearer the robot than this many metres could be over before the next plan.
const LEAST_CUT: f64 = 1.0;

/// Every waypoint is tried as an end this near either end of a route, and ever fewer beyond. So a long
/// route costs little more than a short one.
const FINENESS: usize = 100;

/// The metres that a robot may drive before the next plan, if it has driven up to `stride` between two.
pub fn until_next_plan(stride: f64, is_replanned_to_the_end: bool) -> f64 {
    LEAST_CUT.max(1.5 * stride).max(if is_replanned_to_the_end { 0.0 } else { REPLANNED })
}

/// Whether a goal checker may end the drive within the first `metres` of `route`.
pub fn may_end_within(route: &Track, metres: f64) -> bool {
    let end = route.end().point();
    metres >= 0.0
        && route[..=route.index_at(metres)].iter().any(|own| (own.point() - end).norm() <= ARRIVED)
}

/// Whether a controller would head for `end` from somewhere on the `near` part of a long route.
pub fn is_drawn_to(near: &Track, end: Vec2) -> bool {
    near.iter().any(|own| (own.point() - end).norm_squared() <= PULL * PULL)
}

/// The last of `route`'s waypoints to hand over, and a warning if none suits every controller.
pub fn cut(route: &Track) -> (usize, Option<Notice>) {
    let for_all = latest_end(route, PULL, f64::INFINITY, REPLANNED)
        .or_else(|| latest_end(route, PULL, HORIZON, REPLANNED));
    if let Some(last) = for_all {
        return (last, None);
    }
    let (last, text) = match latest_end(route, PULL, HORIZON, 0.0) {
        Some(last) => (
            last,
            "the route is near its own end here, so only its next few metres are handed over; if the tree stops replanning near a path's end, as Lyrical's does, lower its proximity_threshold",
        ),
        None => (
            latest_end(route, ARRIVAL, HORIZON, 0.0).unwrap_or(route.len() - 1),
            "the route winds too closely round its own end for MPPI or DWB, which will head straight there; teach it wider, or lower max_deviation and the critics' threshold_to_consider",
        ),
    };
    (last, Some(Notice::new(Topic::Handover, Some(route.end().point().into()), text.into())))
}

/// The last waypoint that `route` is not near early. Unless that is its end, it is `least_length` along it or more.
fn latest_end(route: &Track, reach: f64, horizon: f64, least_length: f64) -> Option<usize> {
    let whole = route.len() - 1;
    std::iter::successors(Some(whole), |&last| {
        last.checked_sub(1 + last.min(whole - last) / FINENESS)
    })
    .take_while(|&last| last == whole || route[last].mark >= least_length)
    .filter(|&last| last == whole || (route[last].point() - route[0].point()).norm() >= LEAST_CUT)
    .find(|&last| !is_near_early(route, last, reach, horizon))
}

/// Whether, in its first `horizon` metres, `route` comes within `reach` of its waypoint `last` with much
/// more than the straight way left to drive. A half circle is not yet that.
fn is_near_early(route: &Track, last: usize, reach: f64, horizon: f64) -> bool {
    let (end, length) = (route[last].point(), route[last].mark);
    // A pass beside the end is mostly the one before it, so the walk goes backwards.
    let mut mark = horizon.min(length);
    loop {
        let gap = (route[route.index_at(mark)].point() - end).norm();
        if gap <= reach && length - mark > 1.5 * gap + ARRIVAL {
            return true;
        }
        if mark == 0.0 {
            return false;
        }
        mark = (mark - (gap - reach).max(0.1)).max(0.0);
    }
}
