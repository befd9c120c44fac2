//! Whether a body stays on free cells as it moves.
//!
//! Each of its points keeps near the straight line between where it begins and ends, so the body
//! stays within the hull of the two poses, grown by that bulge. Where the hull is not clear and the
//! body turns, the two halves of the way are tried, whose hulls are tighter.

use super::body::Body;
use super::moves::{Move, Pose};
use crate::map::grid::{Blocking, Corners, Grid};
use crate::settings::Settings;
use crate::support::geometry::{Point, Vec2, bearing, wrapped};

/// A way is not halved once its hull overstates it by less than this many metres.
const FINEST: f64 = 5e-4;

/// Makes touching count.
const TOUCH: f64 = 1e-7;

impl Body {
    /// Whether it keeps `pad` metres from blocked cells and the map's edge at `pose`.
    pub fn fits(&self, grid: &Grid, pose: Pose, pad: f64) -> bool {
        self.hull_is_clear(grid, &[pose], pad)
    }

    /// Whether it does so at `point` with every yaw.
    pub fn can_turn_round(&self, grid: &Grid, point: Vec2, pad: f64) -> bool {
        grid.segment_is_clear(point, point, self.reach.max(self.inscribed) + pad, self.blocking)
    }

    /// Whether it does so all through `step`.
    pub fn can_make(&self, grid: &Grid, from: Pose, step: Move, pad: f64) -> bool {
        let halve = |[a, b]: [Pose; 2]| a.after(step.part((b.yaw - a.yaw) / step.turn / 2.0));
        let radius = if step.turn == 0.0 { 0.0 } else { (step.length / step.turn).abs() };
        self.sweeps_clear(grid, [from, from.after(step)], radius + self.reach, pad, &halve)
    }

    /// Whether it touches nothing as it slides and turns steadily from each of `poses` to the next.
    pub fn can_pass(&self, grid: &Grid, poses: &[Pose]) -> bool {
        let previous = poses.first().into_iter().chain(poses);
        previous.zip(poses).all(|(&from, &to)| self.can_step(grid, [from, to], 0.0))
    }

    /// The same for one step, with `pad` metres to spare.
    pub fn can_step(&self, grid: &Grid, [from, to]: [Pose; 2], pad: f64) -> bool {
        let halve = |[a, b]: [Pose; 2]| Pose {
            point: a.point.lerp(&b.point, 0.5),
            yaw: f64::midpoint(a.yaw, b.yaw),
        };
        let to = Pose { yaw: from.yaw + wrapped(to.yaw - from.yaw), ..to };
        self.sweeps_clear(grid, [from, to], self.reach, pad + TOUCH, &halve)
    }

    /// The metres that it keeps from everything at `pose`, roughly, and up to `most`.
    pub fn room(&self, grid: &Grid, pose: Pose, most: f64) -> f64 {
        (1..=8).fold(0.0, |room, halvings| {
            let more = room + most / f64::from(1 << halvings);
            if self.fits(grid, pose, more) { more } else { room }
        })
    }

    /// No point of the body swings on a wider circle than `lever`.
    fn sweeps_clear(
        &self,
        grid: &Grid,
        [from, to]: [Pose; 2],
        lever: f64,
        pad: f64,
        halve: &impl Fn([Pose; 2]) -> Pose,
    ) -> bool {
        let turn = (to.yaw - from.yaw).abs();
        let bulge = lever * turn * turn / 8.0;
        if turn < 1.0 && self.hull_is_clear(grid, &[from, to], pad + bulge) {
            return true;
        }
        if turn < 1.0 && bulge + self.reach * turn / 2.0 < FINEST || !turn.is_finite() {
            return false;
        }
        let middle = halve([from, to]);
        self.fits(grid, to, pad)
            && self.sweeps_clear(grid, [from, middle], lever, pad, halve)
            && self.sweeps_clear(grid, [middle, to], lever, pad, halve)
    }

    fn hull_is_clear(&self, grid: &Grid, poses: &[Pose], pad: f64) -> bool {
        if self.parts.is_empty() {
            let (from, to) = (poses[0].point, poses[poses.len() - 1].point);
            return grid.segment_is_clear(from, to, self.inscribed + pad, self.blocking);
        }
        self.parts.iter().all(|part| {
            let mut corners = Corners::new();
            poses.iter().for_each(|pose| corners.extend(pose.place(part)));
            let [low, high] =
                corners.iter().fold([corners[0]; 2], |[low, high], at| [low.inf(at), high.sup(at)]);
            grid.box_is_clear([low.add_scalar(-pad), high.add_scalar(pad)], self.blocking)
                || grid.hull_is_clear(&mut corners, pad, self.blocking)
        })
    }
}

impl Grid {
    /// Whether the whole of `path` keeps `robot_radius` from blocked cells and the map's edge. A
    /// robot with a footprint is taken to face along each segment, and to turn on the spot between
    /// them. For a route, which has its own headings, see [`Route::is_clear`](crate::Route::is_clear).
    pub fn is_clear(&self, path: &[Point], settings: &Settings) -> bool {
        let points: Vec<Vec2> = path.iter().map(|&point| self.to_local(point)).collect();
        let Some(body) = Body::of(settings).filter(|body| !body.parts.is_empty()) else {
            let (radius, blocking) = (settings.robot_radius, Blocking::new(settings));
            let previous = points.first().into_iter().chain(&points);
            return previous
                .zip(&points)
                .all(|(&a, &b)| self.segment_is_clear(a, b, radius, blocking));
        };
        let along = |pair: &[Vec2]| {
            let yaw = bearing(pair[0], pair[1]);
            [pair[0], pair[1]].map(|point| Pose { point, yaw })
        };
        let poses: Vec<Pose> =
            points.windows(2).filter(|pair| pair[0] != pair[1]).flat_map(along).collect();
        let is_free =
            |&point: &Vec2| self.segment_is_clear(point, point, body.inscribed, body.blocking);
        points.first().is_none_or(is_free) && body.can_pass(self, &poses)
    }
}
