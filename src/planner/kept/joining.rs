//! Leading a robot that is a little off a kept route back on to it.

use crate::planner::local::LocalQuery;
use crate::support::geometry::{Vec2, bearing, wrapped};
use crate::support::polyline::Polyline;
use crate::vehicle::{Body, Curve, Pose, stretches};

/// A robot that is more than this many metres off the route is not following it.
const ON_ROUTE: f64 = 0.15;

/// It takes this many metres along the route to close each metre of the gap.
const SLANT: f64 = 8.0;

/// It is looked for this many metres ahead of where it was.
const STRIDE: f64 = 8.0;

pub struct Joined {
    /// From the robot to the goal.
    pub poses: Vec<Pose>,
    /// The number of the route's pose that the robot has come to.
    pub reached: usize,
    /// How many of the last poses are the route's own.
    pub unmoved: usize,
}

/// The robot had come to the pose `reached` of `route`, whose points are `line`.
pub fn join(query: &LocalQuery, route: &[Pose], line: &Polyline, reached: usize) -> Option<Joined> {
    let (point, yaw) = (query.reference.line.points[0], query.yaws[0]);
    let yaw = yaw.map(|yaw| yaw - query.grid.origin()[2]);
    let faces_alike =
        query.body.and(yaw).is_none_or(|yaw| wrapped(yaw - route[0].yaw).abs() < 1e-9);
    if reached == 0 && (point - route[0].point).norm() < 1e-9 && faces_alike {
        return Some(Joined { poses: route.to_vec(), reached, unmoved: route.len() });
    }
    // A leg turns out of the one before it, which a slant would undo.
    query.joins.is_none().then_some(())?;

    let (robot, size) = (Pose { point, yaw: yaw.unwrap_or(0.0) }, f64::from(yaw.is_some()));
    let marks = &line.marks;
    let last = marks.partition_point(|&own| own <= marks[reached] + STRIDE).max(reached + 1);
    let reached = reached + stretches::locate(&route[reached..last], robot, size).0;
    // The heading tells which pass it is on, but a disc that cuts a turn is further on than it faces.
    let ahead = if query.body.is_none() { 2.0 * ON_ROUTE } else { 0.0 };
    let [behind, next] = [reached.saturating_sub(1), (reached + 1).min(marks.len() - 1)];
    let (mark, gap) = line.nearest(point, [marks[behind], marks[next] + ahead]);
    (gap <= ON_ROUTE).then_some(())?;
    let after = |metres: f64| {
        Some(marks.partition_point(|&own| own <= mark + metres)).filter(|&at| at + 1 < marks.len())
    };
    let (mut poses, end) = match query.body {
        None => {
            let end = after(SLANT * gap)?;
            (slant(query, line, point, [mark, marks[end]]), end)
        }
        Some(body) => [1.0, 2.0, 3.0].into_iter().find_map(|sizes| {
            let end = after(sizes * body.size())?;
            let robot = Pose { point, yaw: yaw.unwrap_or(route[reached].yaw) };
            Some((curve(query, body, robot, &route[reached..=end], gap)?, end))
        })?,
    };
    poses.extend(&route[end..]);
    Some(Joined { poses, reached, unmoved: route.len() - end })
}

/// A stretch of `line`, shifted to begin at `robot` and ever less after that. Its last point is left out.
fn slant(query: &LocalQuery, line: &Polyline, robot: Vec2, [from, to]: [f64; 2]) -> Vec<Pose> {
    let offset = robot - line.at(from);
    let count = ((to - from + offset.norm()) / query.settings.path_spacing).ceil().max(1.0);
    let at = |index: u32| {
        let share = f64::from(index) / count;
        line.at(from + share * (to - from)) + offset * (1.0 - share)
    };
    (0..count as u32)
        .map(|index| Pose { point: at(index), yaw: bearing(at(index), at(index + 1)) })
        .collect()
}

/// The poses of a curve from `robot` to the last of `route`, but for that. It keeps beside them.
fn curve(
    query: &LocalQuery,
    body: &Body,
    robot: Pose,
    route: &[Pose],
    gap: f64,
) -> Option<Vec<Pose>> {
    route.windows(2).all(|pair| pair[0].gear_to(pair[1]) > 0.0).then_some(())?;
    let radius = body.size().max(query.settings.preferred_turning_radius);
    let moves = robot.connect(route[route.len() - 1], radius)?;
    let line = Polyline::new(route.iter().map(|pose| pose.point).collect());
    let curve = Curve {
        start: robot,
        moves: moves.into_iter().filter(|step| !step.goes_nowhere()).collect(),
        cost: 0.0,
    };
    (curve.length() <= line.length() + ON_ROUTE).then_some(())?;
    let mut poses = curve.poses(query.settings.path_spacing).ok()?;
    poses.pop();
    let keeps_beside = |pose: &Pose| line.gap(pose.point) <= gap + ON_ROUTE / 4.0;
    poses.iter().all(keeps_beside).then_some(poses)
}
