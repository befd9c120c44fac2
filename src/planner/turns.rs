//! The last of shaping, for every robot: turns are rounded to `preferred_turning_radius`.

use super::local::LocalQuery;
use crate::map::Ground;
use crate::map::mesh::Location;
use crate::reference::corridor::Corridor;
use crate::shaping::Shape;
use crate::support::error::Result;
use crate::support::geometry::{Vec2, bearing, wrapped};
use crate::vehicle::{Body, Curve, CurvePlanner, EndPose, Gears, Move, Pose, stretches};

pub fn round(
    query: &LocalQuery,
    ground: Ground,
    locations: [Location; 2],
    corridor: Option<&Corridor>,
    shape: &mut Shape,
) -> Result<()> {
    let (settings, body) = (ground.settings, query.body);
    if settings.preferred_turning_radius <= settings.min_turning_radius {
        return Ok(());
    }
    let own = Body::new(settings);
    let poses = poses_of(shape);
    // Turning on the spot at an end is no corner, unless another leg leads into it.
    let moves = |pair: &[Pose]| pair[0].point != pair[1].point;
    let Some((first, last)) =
        poses.windows(2).position(moves).zip(poses.windows(2).rposition(moves))
    else {
        return Ok(());
    };
    let (mut before, mut inner) = (poses[..first].to_vec(), poses[first..=last + 1].to_vec());
    let join =
        query.joins.filter(|_| own.turning_radius == 0.0).map(|yaw| Pose { yaw, ..poses[0] });
    let join = join.filter(|_| inner[0].gear_to(inner[1]) >= 0.0);
    let join = join.filter(|&join| own.can_pass(ground.grid, &[poses[0], join, inner[0]]));
    if let Some(join) = join {
        inner.insert(0, join);
        before = spin(poses[0], join)?;
    }

    let end = |which: usize, pose: Pose, is_free: bool| match is_free && body.is_none() {
        true => EndPose::free(pose, locations[which]),
        false => EndPose::exact(pose, locations[which]),
    };
    let ends = [end(0, inner[0], join.is_none()), end(1, poses[last + 1], true)];
    let curves = CurvePlanner {
        ground,
        rates: ground.rates(),
        body: &own,
        corridor,
        ends,
        gears: Gears::default(),
    };
    let Some(inner) = curves.rounded(&inner)? else { return Ok(()) };

    let poses = [&before, &inner, &poses[last + 2..]].concat();
    shape.weight = stretches::weigh(&poses, curves.rates, own.reverse_weight);
    (shape.corners, shape.headings) = poses.iter().map(|pose| (pose.point, pose.yaw)).unzip();
    if body.is_none() {
        shape.corners.dedup();
        shape.headings.clear();
    }
    Ok(())
}

fn poses_of(Shape { corners, headings, .. }: &Shape) -> Vec<Pose> {
    match headings.is_empty() {
        true => along(corners),
        false => corners.iter().zip(headings).map(|(&point, &yaw)| Pose { point, yaw }).collect(),
    }
}

/// A disc turns on the spot at each corner.
fn along(corners: &[Vec2]) -> Vec<Pose> {
    let poses =
        |ends: &[Vec2]| [0, 1].map(|end| Pose { point: ends[end], yaw: bearing(ends[0], ends[1]) });
    corners.windows(2).flat_map(poses).collect()
}

/// The poses of a turn on the spot, but for the last.
fn spin(start: Pose, end: Pose) -> Result<Vec<Pose>> {
    let moves = vec![Move { length: 0.0, turn: wrapped(end.yaw - start.yaw) }];
    let mut poses = Curve { start, moves, cost: 0.0 }.poses(1.0)?;
    poses.pop();
    Ok(poses)
}
