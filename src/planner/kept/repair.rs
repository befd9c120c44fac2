//! Planning again only the stretch of a kept route that a change touches, on that part of the map.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::map::LatestMap;
use crate::map::grid::Patch;
use crate::planner::local::LocalQuery;
use crate::planner::{Planner, Query};
use crate::reference::Reference;
use crate::support::geometry::{Point, bearing, wrapped};
use crate::support::polyline::Polyline;
use crate::vehicle::Pose;

/// The metres of route before and after a change that are planned again, and those of map round them.
const RUN_UP: f64 = 6.0;
const SURROUNDINGS: f64 = 2.0;

/// A disc's new stretch may meet the old route at this many radians.
const KINK: f64 = 0.25;

/// `route`, which begins at the robot, with a new way past its `touched` poses.
pub fn repair(
    planner: &Planner,
    query: &LocalQuery,
    route: &[Pose],
    touched: RangeInclusive<usize>,
) -> Option<Vec<Pose>> {
    let (grid, line) = (query.grid, Polyline::new(route.iter().map(|pose| pose.point).collect()));
    let first = line.segment_at(line.marks[*touched.start()] - RUN_UP);
    let last = line.segment_at(line.marks[*touched.end()] + RUN_UP) + 1;
    let [is_from_start, is_to_goal] = [first == 0, last + 1 == route.len()];
    // Of a route that is mostly touched, nothing is worth keeping.
    (line.marks[last] - line.marks[first] < 4.0 * RUN_UP && !(is_from_start && is_to_goal))
        .then_some(())?;
    let stretch = &route[first..=last];
    stretch
        .windows(2)
        .all(|pair| query.body.is_none() || pair[0].gear_to(pair[1]) >= 0.0)
        .then_some(())?;

    let held =
        stretch.iter().fold(None, |patch, pose| Some(Patch::at(grid, pose.point).with(patch)))?;
    let room = SURROUNDINGS + query.body.map_or(planner.map.radius(), |body| 2.0 * body.size());
    let patch = held.grown((room / grid.resolution()) as usize, grid);
    let part = grid.part(&patch, grid.rows_of(&patch).collect::<Vec<_>>().concat());
    let map = LatestMap::new(&part, planner.map.blocking(), planner.map.radius()).ok()?;
    let local = Planner { map, searches: Arc::default(), ..planner.clone() };

    let points: Vec<Point> = stretch.iter().map(|pose| grid.to_map(pose.point)).collect();
    let yaw = |pose: Pose| Some(pose.yaw + grid.origin()[2]);
    let asked = Query {
        cleaned: Some(&Reference::own(&points).ok()?),
        start_yaw: if is_from_start { query.yaws[0] } else { yaw(route[first]) },
        goal_yaw: if is_to_goal { query.yaws[1] } else { yaw(route[last]) },
        joins: query.asked.joins.filter(|_| is_from_start),
        cancel: query.asked.cancel,
        ..Query::new(&[])
    };
    let plan = local.answer(asked).ok().filter(|plan| plan.notices.is_empty())?;
    let mut new = plan.routes[0].poses(grid);
    let count = new.len();
    if !is_to_goal {
        // A body's tolerance for the goal's yaw must not be taken here.
        (wrapped(new[count - 1].yaw - route[last].yaw).abs() < 1e-5).then_some(())?;
    }
    let kinks = [
        (!is_from_start).then(|| new[0].yaw - route[first].yaw),
        (!is_to_goal)
            .then(|| bearing(new[count - 2].point, new[count - 1].point) - route[last].yaw),
    ];
    let is_smooth = kinks.into_iter().flatten().all(|angle| wrapped(angle).abs() <= KINK);
    (query.body.is_some() || is_smooth).then_some(())?;
    // Both ends have been through two frames, and must not move by the rounding.
    (new[0].point, new[count - 1].point) = (route[first].point, route[last].point);
    Some([&route[..first], &new, &route[last + 1..]].concat())
}
