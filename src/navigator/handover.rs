//! How much of a taught route a controller is handed.
//!
//! Controllers head straight for a path's last pose once that is near, and stop when they are at it,
//! however much path lies in between. So a route that comes near its own end early, as a lap does,
//! is cut short until the robot is past that place.

use crate::planner::{Notice, Topic};
use crate::support::geometry::Point;
use crate::support::polyline::Polyline;

/// Metres from the last pose within which a controller heads for it. MPPI's are 1.4 and DWB's 1.5,
/// and the robot may be a little off its path.
pub const PULL: f64 = 1.7;

/// Metres from the last pose within which the goal checker may end the drive.
const ARRIVAL: f64 = 0.5;

/// The metres that a robot is taken to drive at most until the next plan.
const HORIZON: f64 = 2.0;

/// Lyrical's stock tree stops replanning in a path's last 4 m, and would never extend a shorter cut.
const REPLANNED: f64 = 4.6;

/// A path that ends nearer the robot than this many metres could be over before the next plan.
const LEAST_CUT: f64 = 1.0;

/// The number of `route`'s points to hand over, and a warning if no number suits every controller.
pub fn cut(route: &[Point]) -> (usize, Option<Notice>) {
    let (line, whole) = (Polyline::of(route), route.len() - 1);
    let latest = |reach: f64, horizon: f64, least_length: f64| {
        let is_long = |&last: &usize| last == whole || line.marks[last] >= least_length;
        let is_far = |&last: &usize| {
            last == whole || (line.points[last] - line.points[0]).norm() >= LEAST_CUT
        };
        let mut ends = (1..=whole).rev().take_while(is_long).filter(is_far);
        ends.find(|&last| !is_near_early(&line, last, reach, horizon))
    };
    let warn = |text: &str| Some(Notice::new(Topic::Handover, Some(route[whole]), text.into()));
    let for_all =
        latest(PULL, f64::INFINITY, REPLANNED).or_else(|| latest(PULL, HORIZON, REPLANNED));
    if let Some(last) = for_all {
        return (last + 1, None);
    }
    match latest(PULL, HORIZON, 0.0) {
        Some(last) => (
            last + 1,
            warn(
                "the route is near its own end here, so only its next few metres are handed over; if the tree stops replanning near a path's end, as Lyrical's does, lower its proximity_threshold",
            ),
        ),
        None => (
            latest(ARRIVAL, HORIZON, 0.0).unwrap_or(whole) + 1,
            warn(
                "the route winds too closely round its own end for MPPI or DWB, which will head straight there; teach it wider, or lower max_deviation and the critics' threshold_to_consider",
            ),
        ),
    }
}

/// Whether, in its first `horizon` metres, `line` comes within `reach` of its point `last` with much
/// more than the straight way left to drive. A half circle is not yet that.
fn is_near_early(line: &Polyline, last: usize, reach: f64, horizon: f64) -> bool {
    let (end, length) = (line.points[last], line.marks[last]);
    let mut mark = 0.0;
    while mark < horizon.min(length) {
        let gap = (line.at(mark) - end).norm();
        if gap <= reach && length - mark > 1.5 * gap + ARRIVAL {
            return true;
        }
        mark += (gap - reach).max(0.1);
    }
    false
}
