//! ROS messages ↔ the library's types.

use std::time::Duration;

use hstar::{Activity, Error, Failure, Grid, Plan, Point, Progress, Result, Route};
use nalgebra::UnitQuaternion;
use r2r::builtin_interfaces::msg::Time;
use r2r::geometry_msgs::msg::{self as geometry, Pose, PoseStamped, Quaternion};
use r2r::hstar::msg::{Progress as ProgressMessage, Route as RouteMessage, RouteSet, Stretch};
use r2r::nav_msgs::msg::{MapMetaData, OccupancyGrid, Path};
use r2r::std_msgs::msg::Header;

/// The most that a map's plane may tilt, in radians.
const LEVEL: f64 = 0.01;

pub fn time(stamp: &Time) -> Duration {
    u64::try_from(stamp.sec).map_or(Duration::ZERO, |seconds| Duration::new(seconds, stamp.nanosec))
}

/// `None` if it is not finite. All zeros, which an unset field used to be, is the identity.
pub fn rotation(&Quaternion { x, y, z, w }: &Quaternion) -> Option<UnitQuaternion<f64>> {
    let quaternion = nalgebra::Quaternion::new(w, x, y, z);
    let unit = UnitQuaternion::try_new(quaternion, 1e-9).unwrap_or_default();
    quaternion.norm().is_finite().then_some(unit)
}

pub fn point([x, y]: Point) -> geometry::Point {
    geometry::Point { x, y, z: 0.0 }
}

pub fn pose(at: Point, yaw: f64) -> Pose {
    let (z, w) = (yaw / 2.0).sin_cos();
    Pose { position: point(at), orientation: Quaternion { x: 0.0, y: 0.0, z, w } }
}

pub fn grid(OccupancyGrid { info, data, .. }: OccupancyGrid) -> Result<Grid> {
    let invalid = |cause: &str| Error::InvalidMap(cause.into());
    let rotation = rotation(&info.origin.orientation)
        .ok_or_else(|| invalid("its orientation is not finite"))?;
    if (rotation * nalgebra::Vector3::z()).z < LEVEL.cos() {
        return Err(invalid("it is tilted; its origin may only be turned about z"));
    }
    let origin = [info.origin.position.x, info.origin.position.y, rotation.euler_angles().2];
    Grid::new(info.width as usize, info.height as usize, f64::from(info.resolution), origin, data)
}

pub fn grid_message(grid: &Grid, header: Header) -> OccupancyGrid {
    let [x, y, yaw] = grid.origin();
    let info = MapMetaData {
        map_load_time: header.stamp.clone(),
        resolution: grid.resolution() as f32,
        width: grid.width() as u32,
        height: grid.height() as u32,
        origin: pose([x, y], yaw),
    };
    OccupancyGrid { header, info, data: grid.cells().to_vec() }
}

pub fn facing(points: &[Point], yaws: &[f64], header: &Header) -> Vec<PoseStamped> {
    let stamped = |(&at, &yaw)| PoseStamped { header: header.clone(), pose: pose(at, yaw) };
    points.iter().zip(yaws).map(stamped).collect()
}

fn path(route: &Route, header: &Header) -> Path {
    Path { header: header.clone(), poses: facing(&route.points, &route.headings, header) }
}

/// Legs that each begin where the one before ends, as one path.
#[cfg(feature = "nav2")]
pub fn joined(legs: &[Plan], header: Header) -> Path {
    let (points, yaws): (Vec<_>, Vec<_>) = hstar::nav2::joined(legs).into_iter().unzip();
    Path { poses: facing(&points, &yaws, &header), header }
}

#[cfg(feature = "nav2")]
pub fn goals(
    statuses: r2r::action_msgs::msg::GoalStatusArray,
) -> impl Iterator<Item = hstar::nav2::Goal> {
    statuses.status_list.into_iter().map(|goal| hstar::nav2::Goal {
        id: goal.goal_info.goal_id.uuid,
        stamp: time(&goal.goal_info.stamp),
        status: goal.status,
    })
}

pub fn route_set(plan: &Plan, header: Header) -> RouteSet {
    let message = |route: &Route| {
        let [alpha_min, alpha_max] = route.alpha_range.unwrap_or([f64::NAN; 2]);
        RouteMessage {
            path: path(route, &header),
            length: route.length,
            projection_difference: route.projection_difference,
            cost: route.cost,
            same_class: route.same_class,
            alpha_min,
            alpha_max,
            other_side: route.other_side.iter().copied().map(point).collect(),
        }
    };
    let stats = &plan.stats;
    RouteSet {
        routes: plan.routes.iter().map(message).collect(),
        header,
        status: RouteSet::OK as u8,
        message: plan.warnings().join("; "),
        timed_out: stats.timed_out,
        start_moved: stats.start_moved,
        goal_moved: stats.goal_moved,
        dropped_points: stats.dropped_points as u32,
        holes: stats.holes as u32,
        build_ms: stats.build_ms,
        plan_ms: stats.plan_ms,
    }
}

pub fn failure(failure: &Failure, header: Header) -> RouteSet {
    let status = match failure.error {
        Error::NoMap => RouteSet::NO_MAP as u8,
        Error::NoReference => RouteSet::NO_REFERENCE as u8,
        Error::InvalidMap(_) => RouteSet::INVALID_MAP as u8,
        Error::InvalidReference(_) => RouteSet::INVALID_REFERENCE as u8,
        Error::Transform(_) => RouteSet::TF_ERROR as u8,
        Error::StartOutsideMap => RouteSet::START_OUTSIDE_MAP as u8,
        Error::GoalOutsideMap => RouteSet::GOAL_OUTSIDE_MAP as u8,
        Error::StartOccupied => RouteSet::START_OCCUPIED as u8,
        Error::GoalOccupied => RouteSet::GOAL_OCCUPIED as u8,
        Error::Unreachable
        | Error::Undrivable { .. }
        | Error::Blocked { .. }
        | Error::NoLanes { .. } => RouteSet::UNREACHABLE as u8,
        Error::Waiting { .. } => RouteSet::WAITING as u8,
        Error::TimedOut => RouteSet::TIMED_OUT as u8,
        Error::TooLarge(_) => RouteSet::TOO_LARGE as u8,
        Error::MapChanged => RouteSet::MAP_CHANGED as u8,
        Error::MapTooOld => RouteSet::MAP_TOO_OLD as u8,
        _ => RouteSet::INTERNAL_ERROR as u8,
    };
    RouteSet { header, status, message: failure.text.clone(), ..RouteSet::default() }
}

pub fn progress(progress: &Progress, header: Header) -> ProgressMessage {
    let activity = match progress.activity {
        Activity::Following => ProgressMessage::FOLLOWING as u8,
        Activity::Swerving => ProgressMessage::SWERVING as u8,
        Activity::Waiting => ProgressMessage::WAITING as u8,
        Activity::Detouring => ProgressMessage::DETOURING as u8,
        Activity::Arrived => ProgressMessage::ARRIVED as u8,
        _ => ProgressMessage::IDLE as u8,
    };
    ProgressMessage {
        header,
        activity,
        message: progress.to_string(),
        done: progress.done,
        total: progress.total,
        distance: progress.distance,
        lane: progress.lane.clone(),
        is_blocked: progress.blockage.is_some(),
        blockage: point(progress.blockage.unwrap_or_default()),
        blocked_for: progress.blocked_for,
        missed: progress.missed.iter().map(|&[start, end]| Stretch { start, end }).collect(),
    }
}
