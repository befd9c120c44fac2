//! Making room for the whole body at the ends, which were placed for a disc.

use std::f64::consts::TAU;

use crate::map::Scene;
use crate::map::space::SLACK;
use crate::support::geometry::Vec2;
use crate::vehicle::{Body, EndPose, Move, PAD, Pose};

/// The yaws that are tried at an end which has none: where it is wanted, and at other places.
const YAWS: [u32; 2] = [256, 32];

/// A goal has a way in if this many moves, each this share of the body's size, can lead to it.
const WAY_IN: (u32, f64) = (4, 0.4);

/// One end that a query asks for.
#[derive(Clone, Copy)]
pub struct PoseSearch<'a> {
    pub body: &'a Body,
    pub scene: &'a Scene<'a>,
    pub wanted: Vec2,
    pub yaw: Option<f64>,
    /// Where a disc has room, and how far from `wanted` the body may be put.
    pub placed: Vec2,
    pub tolerance: f64,
}

impl PoseSearch<'_> {
    /// The poses at which the body fits, the best first. None is behind a wall. Where the end has to
    /// move, its `former` place is preferred, so that it stays put from plan to plan.
    pub fn poses(self, former: Option<Vec2>) -> impl Iterator<Item = EndPose> {
        let is_near = move |point: &Vec2| (point - self.wanted).norm() <= self.tolerance;
        let others = std::iter::once_with(move || {
            let mut nodes = self.scene.map.space.nodes_near(self.wanted, self.tolerance);
            nodes.retain(|(_, region)| *region == self.scene.region.id);
            // Where the disc was put, the side that a laser has seen was preferred.
            nodes.sort_by(|a, b| (a.0 - self.placed).norm().total_cmp(&(b.0 - self.placed).norm()));
            nodes.into_iter().map(|(node, _)| node)
        });
        let unmoved = Some(self.placed).filter(|&placed| placed == self.wanted);
        let points = unmoved.into_iter().chain(former.filter(is_near)).chain([self.placed]);
        let is_in_sight = move |point: &Vec2| self.scene.map.sees(self.placed, *point);
        points
            .chain(others.flatten().take_while(move |_| !self.scene.last_call.passed()))
            .filter(is_in_sight)
            .filter_map(move |point| self.pose_at(point))
    }

    fn pose_at(&self, point: Vec2) -> Option<EndPose> {
        // An end that is moved gets a little room to be driven to.
        let (pad, count) =
            if point == self.wanted { (PAD, YAWS[0]) } else { (SLACK / 3.0, YAWS[1]) };
        let compass = (0..count).map(|index| TAU * f64::from(index) / f64::from(count));
        let yaws = self.yaw.into_iter().chain(compass.filter(|_| self.yaw.is_none()));
        let pose = yaws
            .map(|yaw| Pose { point, yaw })
            .find(|&pose| self.body.fits(self.scene.grid, pose, pad))?;
        let location = self.scene.region.locate(point)?;
        Some(EndPose { pose, is_free: self.yaw.is_none(), location })
    }

    /// Whether a robot that drives forward only could have come to `end` from `start` or beyond.
    pub fn has_way_in(&self, end: EndPose, start: Vec2) -> bool {
        let (count, share) = WAY_IN;
        let is_close =
            (end.pose.point - start).norm() <= f64::from(count) * share * self.body.size();
        match self.body.turning_radius {
            _ if end.is_free => true,
            0.0 => self.turns_out(end.pose, count),
            _ => is_close || self.backs_out(end.pose, count),
        }
    }

    /// Whether a robot that turns on the spot could turn right round at `pose`, or far enough to back out.
    fn turns_out(&self, pose: Pose, moves: u32) -> bool {
        let step = TAU / f64::from(YAWS[1]);
        [step, -step].into_iter().any(|turn| {
            let (spin, mut at) = (Move { length: 0.0, turn }, pose);
            for _ in 0..YAWS[1] {
                if self.backs_out(at, moves) {
                    return true;
                }
                if !self.body.can_make(self.scene.grid, at, spin, PAD) {
                    return false;
                }
                at = at.after(spin);
            }
            true
        })
    }

    fn backs_out(&self, pose: Pose, moves: u32) -> bool {
        let length = WAY_IN.1 * self.body.size();
        moves == 0
            || [0.0, 1.0, -1.0].into_iter().any(|sign| {
                let step =
                    Move { length, turn: sign * length / self.body.turning_radius.max(length) };
                let before = pose.after(step.part(-1.0));
                self.body.can_make(self.scene.grid, before, step, PAD)
                    && self.backs_out(before, moves - 1)
            })
    }
}
