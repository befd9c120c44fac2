//! The last of shaping, for every robot: turns are rounded to `preferred_turning_radius`.

use super::ends::Placed;
use crate::reference::corridor::Corridor;
use crate::shaping::Shape;
use crate::support::error::Result;
use crate::support::geometry::{Vec2, bearing, wrapped};
use crate::vehicle::{Body, Curve, CurvePlanner, EndPose, Move, Pose};

/// `joins` is the direction in which the leg before this one arrives at its start.
pub fn round(
    Placed { scene, body, .. }: &Placed,
    corridor: Option<&Corridor>,
    joins: Option<f64>,
    shape: &mut Shape,
) -> Result<()> {
    let settings = scene.settings;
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
    let join = joins.filter(|_| own.turning_radius == 0.0).map(|yaw| Pose { yaw, ..poses[0] });
    let join = join.filter(|&join| own.can_pass(scene.grid, &[poses[0], join, inner[0]]));
    if let Some(join) = join {
        inner.insert(0, join);
        before = spin(poses[0], join)?;
    }

    let end = |which: usize, pose: Pose, is_free: bool| EndPose {
        pose,
        is_free: is_free && body.is_none(),
        location: scene.ends[which].location,
    };
    let ends = [end(0, inner[0], join.is_none()), end(1, poses[last + 1], true)];
    let curves = CurvePlanner { scene, rates: scene.rates(), body: &own, corridor, ends };
    let Some(inner) = curves.rounded(&inner)? else { return Ok(()) };

    let poses = before.iter().chain(&inner).chain(&poses[last + 2..]);
    (shape.corners, shape.headings) = poses.map(|pose| (pose.point, pose.yaw)).unzip();
    if body.is_none() {
        shape.corners.dedup();
        shape.headings.clear();
    }
    shape.weight = curves.rates.weigh(&shape.corners);
    Ok(())
}

/// A disc turns on the spot at each corner.
fn poses_of(Shape { corners, headings, .. }: &Shape) -> Vec<Pose> {
    let along =
        |ends: &[Vec2]| [0, 1].map(|end| Pose { point: ends[end], yaw: bearing(ends[0], ends[1]) });
    match headings.is_empty() {
        true => corners.windows(2).flat_map(along).collect(),
        false => corners.iter().zip(headings).map(|(&point, &yaw)| Pose { point, yaw }).collect(),
    }
}

/// The poses of a turn on the spot, but for the last.
fn spin(start: Pose, end: Pose) -> Result<Vec<Pose>> {
    let moves = vec![Move { length: 0.0, turn: wrapped(end.yaw - start.yaw) }];
    let mut poses = Curve { start, moves, cost: 0.0 }.poses(1.0)?;
    poses.pop();
    Ok(poses)
}
