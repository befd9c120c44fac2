//! Where a robot is on its last route, when that may pass one place several times.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use crate::planner::{Planner, Route};
use crate::support::geometry::{Point, Vec2, bearing, wrapped};
use crate::support::polyline::Polyline;
use crate::vehicle::{Pose, stretches};

/// Metres by which an earlier pass may be further from the robot than a later one, and be its own.
const SLACK: f64 = 1.0;

/// A controller turns back up to this many metres before the path does.
const TURNS_EARLY: f64 = 0.9;

/// A controller that cuts a turn may miss a place on it by these metres, once it faces this far
/// away from it. MPPI creeps by, and pure pursuit turns on the spot.
const CUTS: [(f64, f64); 2] = [(0.45, FRAC_PI_4), (0.65, 0.9 * FRAC_PI_2)];

/// With no heading given, a move of this many metres shows one.
const MOVED: f64 = 0.03;

/// From `robot` to the end of a route that it has been following.
pub fn rest_of_route(planner: &Planner, route: &[Point], robot: Point) -> Vec<Point> {
    let route = Polyline::of(route);
    rest(planner, &route, route.first_pass(robot.into(), 0.0, SLACK / 3.0), robot.into())
}

/// From `robot` on to `line` at `mark`, and along it to its end.
pub fn rest(planner: &Planner, line: &Polyline, mark: f64, robot: Vec2) -> Vec<Point> {
    let onward = &line.points[line.segment_at(mark) + 1..];
    // A segment between sparse waypoints may cross walls, and is then no guide.
    let foot = Some(line.at(mark)).filter(|&foot| planner.sees(&[robot, foot, onward[0]]));
    [&[robot], foot.as_slice(), onward].concat().into_iter().map(Into::into).collect()
}

/// The number of the point of `route` that the robot has come to, and the direction that it moves in.
pub fn locate(
    line: &Polyline,
    route: &Route,
    robot: Vec2,
    heading: Option<f64>,
) -> (usize, Option<f64>) {
    if route.reversing().is_empty() {
        return (locate_forward(line, robot, heading), heading);
    }
    let pose = Pose { point: robot, yaw: heading.unwrap_or_default() };
    let (reached, gear) = stretches::locate(&route.map_poses(), pose, f64::from(heading.is_some()));
    (reached, heading.map(|yaw| if gear < 0.0 { yaw + PI } else { yaw }))
}

/// It is on the first pass that is near, unless that doubles back close ahead and the robot has turned
/// round already.
fn locate_forward(route: &Polyline, robot: Vec2, heading: Option<f64>) -> usize {
    let Polyline { points: route, marks } = route;
    let at = |index: usize| route[index];
    let gaps: Vec<f64> = (0..route.len()).map(|index| (at(index) - robot).norm()).collect();
    let near = gaps.iter().copied().fold(f64::INFINITY, f64::min) + SLACK;
    let is_pass = |&index: &usize| {
        let (gap, next) = (gaps[index], gaps.get(index + 1));
        gap <= near && next.is_none_or(|&next| gap < next) && (index == 0 || gap <= gaps[index - 1])
    };
    let mut passes = (0..route.len()).filter(is_pass);
    let first = passes.next().unwrap_or(0);

    let moved = robot - at(0);
    let facing = heading.map(|yaw| Vec2::new(yaw.cos(), yaw.sin())).or(moved.try_normalize(MOVED));
    let goes_its_way = |index: usize| {
        let way = at((index + 1).min(route.len() - 1)) - at(index.saturating_sub(1));
        facing.is_none_or(|facing| facing.dot(&way) >= 0.0)
    };
    let is_close_ahead = |&later: &usize| {
        marks[later] - marks[first] <= 2.0 * TURNS_EARLY + moved.norm() + gaps[first]
    };
    match passes.next().filter(is_close_ahead) {
        Some(second) if !goes_its_way(first) && goes_its_way(second) => second,
        _ => first,
    }
}

/// Whether a robot that has come to the point `reached` of `route` is cutting by the place at `mark`:
/// it is close, and has turned away. A controller would stall sooner than turn back for it.
pub fn is_cutting_by(route: &Polyline, reached: usize, mark: f64, robot: Vec2, yaw: f64) -> bool {
    let place = route.at(mark);
    let (gap, turned) = ((place - robot).norm(), wrapped(bearing(robot, place) - yaw).abs());
    mark - route.marks[reached] <= TURNS_EARLY
        && CUTS.iter().any(|&(metres, angle)| gap <= metres && turned > angle)
}
