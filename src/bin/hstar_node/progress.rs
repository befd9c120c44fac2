//! How far the robot has come along a reference.
//!
//! The nearest point is not enough: where a route crosses itself it would skip a loop. Nor is
//! creeping forward, since the robot rightly leaves out detours. So progress moves to the furthest
//! place at which the rest of the reference still agrees with the rest of the route in use.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use hstar::{NodeSettings, Plan, Point, Query, Result};
use nalgebra::Vector2;

use crate::frames::Course;
use crate::state::Scene;

/// Metres by which an earlier pass of the reference may be further than a later one, and be joined.
const JOIN_SLACK: f64 = 1.0;

/// The same for a route, which the robot follows closely.
const ROUTE_SLACK: f64 = 0.3;

#[derive(Clone, Default)]
pub struct Progress {
    course: Arc<Course>,
    /// The segment of the reference that the robot has reached.
    segment: usize,
    /// The last answer.
    route: Option<Vec<Point>>,
}

impl Progress {
    /// Starts afresh on a new reference. If only its start is new, the route in use still counts.
    pub fn follow(&mut self, course: &Arc<Course>) {
        if !Arc::ptr_eq(&self.course, course) {
            let is_alike =
                course.points.len() > 1 && self.course.points.ends_with(&course.points[1..]);
            *self = Self {
                course: course.clone(),
                segment: 0,
                route: self.route.take().filter(|_| is_alike),
            };
        }
    }

    pub fn forget_route(&mut self) {
        self.route = None;
    }

    /// Plans from `start`, or else from the reference's first point, to its last or to `goal`.
    pub fn plan(
        &mut self,
        scene: &Scene,
        start: Option<Point>,
        goal: Option<Point>,
        cancel: Option<&AtomicBool>,
    ) -> Result<Plan> {
        let from = start.unwrap_or(self.course.points[0]);
        let previous = self.route.as_deref().map(|route| rest_of_route(scene, route, from));
        let mut reference = match start {
            Some(robot) => self.advance(scene, robot, previous.as_deref()),
            None => self.course.points.clone(),
        };
        reference.extend(goal);
        let mut query = Query::new(&reference);
        (query.previous, query.cancel) = (previous.as_deref(), cancel);
        let plan = scene.planner.answer(query)?;
        self.route = Some(plan.routes[0].points.clone());
        Ok(plan)
    }

    /// Moves the progress on, and returns the reference from the robot.
    fn advance(&mut self, scene: &Scene, robot: Point, route: Option<&[Point]>) -> Vec<Point> {
        let points = &self.course.points;
        let distances = distances(points, robot);
        self.segment = self.segment.min(distances.len().saturating_sub(1));
        let (behind, ahead) = distances.split_at(self.segment);
        let is_off_route = self
            .route
            .as_deref()
            .is_none_or(|route| least(&self::distances(route, robot)) > JOIN_SLACK);
        if is_off_route && least(behind) + JOIN_SLACK < least(ahead) {
            // The robot was carried back, or relocalised.
            self.segment = join(&distances, JOIN_SLACK);
            return rest(scene, points, self.segment, robot);
        }

        let (nearest, crept) =
            (self.segment + join(ahead, JOIN_SLACK), self.segment + descend(ahead));
        let disagreement = |route, segment| {
            scene
                .planner
                .projection_difference(&rest(scene, points, segment, robot), route)
                .unwrap_or(f64::INFINITY)
        };
        self.segment = match route {
            Some(route) if nearest > self.segment => {
                let now = disagreement(route, self.segment) + 1e-6;
                [nearest, crept]
                    .into_iter()
                    .find(|&segment| disagreement(route, segment) <= now)
                    .unwrap_or(self.segment)
            }
            _ => nearest,
        };
        rest(scene, points, self.segment, robot)
    }
}

/// From `robot` to the end of a route that it has been following.
pub fn rest_of_route(scene: &Scene, route: &[Point], robot: Point) -> Vec<Point> {
    rest(scene, route, join(&distances(route, robot), ROUTE_SLACK), robot)
}

/// From `robot` on to `segment` of `points`, and along them to their end.
fn rest(scene: &Scene, points: &[Point], segment: usize, robot: Point) -> Vec<Point> {
    let Some(&next) = points.get(segment + 1) else { return [&[robot], points].concat() };
    // A segment between sparse waypoints may cross walls, and is then no guide.
    let (foot, mut sight) =
        (nearest_on(points[segment], next, robot), scene.config.planner.clone());
    sight.robot_radius = 0.0;
    let foot = scene.map.grid.is_clear(&[robot, foot, next], &sight).then_some(foot);
    [&[robot], foot.as_slice(), &points[segment + 1..]].concat()
}

fn nearest_on(a: Point, b: Point, point: Point) -> Point {
    let [a, b, point] = [a, b, point].map(Vector2::from);
    let share = (point - a).dot(&(b - a)) / (b - a).norm_squared().max(f64::MIN_POSITIVE);
    a.lerp(&b, share.clamp(0.0, 1.0)).into()
}

pub fn distance(a: Point, b: Point) -> f64 {
    (Vector2::from(a) - Vector2::from(b)).norm()
}

/// Whether `course` ends near enough to `goal` to be followed there.
pub fn leads_to(course: &Course, goal: Point, settings: &NodeSettings) -> bool {
    course.points.last().is_some_and(|&end| distance(end, goal) <= settings.goal_match_distance)
}

/// From `point` to each segment.
fn distances(points: &[Point], point: Point) -> Vec<f64> {
    points.windows(2).map(|pair| distance(nearest_on(pair[0], pair[1], point), point)).collect()
}

fn least(distances: &[f64]) -> f64 {
    distances.iter().copied().fold(f64::INFINITY, f64::min)
}

/// The first local minimum.
fn descend(distances: &[f64]) -> usize {
    distances.windows(2).take_while(|pair| pair[1] <= pair[0]).count()
}

/// The nearest segment of the first pass that comes within `slack` of the nearest of all.
fn join(distances: &[f64], slack: f64) -> usize {
    let near = least(distances) + slack;
    let first = distances.iter().position(|&distance| distance <= near).unwrap_or(0);
    let pass = distances[first..].iter().take_while(|&&distance| distance <= near);
    first + pass.enumerate().min_by(|a, b| a.1.total_cmp(b.1)).map_or(0, |(index, _)| index)
}
