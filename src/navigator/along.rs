//! Where a robot is along a line, and what is left of the line from there.

use crate::geometry::{Point, distance, nearest_on_segment};
use crate::planner::Planner;

/// Metres by which an earlier pass of a route may be further than a later one, and be joined.
const ROUTE_SLACK: f64 = 0.3;

/// From `robot` to the end of a route that it has been following.
pub fn rest_of_route(planner: &Planner, route: &[Point], robot: Point) -> Vec<Point> {
    rest(planner, route, join(&distances(route, robot), ROUTE_SLACK), robot)
}

/// From `robot` on to `segment` of `line`, and along it to its end.
pub fn rest(planner: &Planner, line: &[Point], segment: usize, robot: Point) -> Vec<Point> {
    let Some(&next) = line.get(segment + 1) else { return [&[robot], line].concat() };
    // A segment between sparse waypoints may cross walls, and is then no guide.
    let foot = nearest_on(line[segment], next, robot);
    let foot = planner.sees(&[robot, foot, next]).then_some(foot);
    [&[robot], foot.as_slice(), &line[segment + 1..]].concat()
}

pub fn nearest_on(a: Point, b: Point, point: Point) -> Point {
    nearest_on_segment(point.into(), a.into(), b.into()).into()
}

/// From `point` to each segment of `line`.
pub fn distances(line: &[Point], point: Point) -> Vec<f64> {
    line.windows(2).map(|pair| distance(nearest_on(pair[0], pair[1], point), point)).collect()
}

pub fn least(distances: &[f64]) -> f64 {
    distances.iter().copied().fold(f64::INFINITY, f64::min)
}

/// The first local minimum.
pub fn descend(distances: &[f64]) -> usize {
    distances.windows(2).take_while(|pair| pair[1] <= pair[0]).count()
}

/// The nearest segment of the first pass that comes within `slack` of the nearest of all.
pub fn join(distances: &[f64], slack: f64) -> usize {
    let near = least(distances) + slack;
    let first = distances.iter().position(|&distance| distance <= near).unwrap_or(0);
    let pass = distances[first..].iter().take_while(|&&distance| distance <= near);
    first + pass.enumerate().min_by(|a, b| a.1.total_cmp(b.1)).map_or(0, |(index, _)| index)
}
