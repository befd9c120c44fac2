//! Making room for the whole body at the ends, which were placed for a disc.

use std::f64::consts::{PI, TAU};

use crate::map::Scene;
use crate::map::space::SLACK;
use crate::support::geometry::Vec2;
use crate::vehicle::{Body, EndPose, Move, PAD, Pose};

/// The yaws that are tried at an end which has none: where it is wanted, and at other places.
const YAWS: [u32; 2] = [256, 32];

/// An end has a way in or out if the body can make this many moves, each this share of its size.
const WAY: (u32, f64) = (4, 0.4);

/// One end that a query asks for.
#[derive(Clone, Copy)]
pub struct PoseSearch<'a> {
    pub body: &'a Body,
    pub scene: &'a Scene<'a>,
    pub wanted: Vec2,
    pub yaw: Option<f64>,
    pub yaw_tolerance: f64,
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
            .flat_map(move |point| self.poses_at(point))
    }

    /// An end that is moved gets a little room to be driven to.
    fn pad(&self, point: Vec2) -> f64 {
        if point == self.wanted { PAD } else { SLACK / 3.0 }
    }

    /// With the wanted yaw first, and then the nearest to it. Where it is free, they are spread out.
    fn poses_at(self, point: Vec2) -> impl Iterator<Item = EndPose> {
        let (pad, count) =
            (self.pad(point), YAWS[usize::from(point != self.wanted || self.yaw.is_some())]);
        let (wanted_yaw, yaw_tolerance) =
            self.yaw.map_or((0.0, PI), |yaw| (yaw, self.yaw_tolerance));
        let steps = (f64::from(count) * yaw_tolerance / TAU).ceil() as i32;
        let offsets = (1..=steps).flat_map(|step| [step, -step]);
        let offsets = offsets.map(move |step| yaw_tolerance * f64::from(step) / f64::from(steps));
        let poses =
            [0.0].into_iter().chain(offsets).map(move |by| Pose { point, yaw: wanted_yaw + by });
        let fitting = poses.filter(move |&pose| self.body.fits(self.scene.grid, pose, pad));
        let mut taken: Vec<f64> = Vec::new();
        let is_new = move |pose: &Pose| {
            let is_apart = |yaw: &f64| (yaw - pose.yaw).abs() >= 0.99 * TAU / f64::from(YAWS[1]);
            let is_new = self.yaw.is_some() || taken.iter().all(is_apart);
            taken.extend(is_new.then_some(pose.yaw));
            is_new
        };
        fitting.filter(is_new).map_while(move |pose| {
            let location = self.scene.region.locate(point)?;
            Some(EndPose { pose, location, wanted_yaw, yaw_tolerance, tolerance: 0.0 })
        })
    }

    /// Whether the body can get away from `end`, or as far as `other`. With a `gear` of −1, that is
    /// whether it could have come there driving forward.
    pub fn has_way(&self, end: EndPose, gear: f64, other: Vec2) -> bool {
        let (count, share) = WAY;
        let is_close =
            (end.pose.point - other).norm() <= f64::from(count) * share * self.body.size();
        let pad = self.pad(end.pose.point);
        let drives = |pose: Pose| {
            let mut gears = [gear, -gear].into_iter().take(1 + usize::from(self.body.reverses()));
            gears.any(|gear| self.drives(pose, gear, count, pad))
        };
        match self.body.turning_radius {
            0.0 => self.can_turn_round(end) || self.turns(end.pose, drives),
            _ => is_close || drives(end.pose),
        }
    }

    pub fn can_turn_round(&self, end: EndPose) -> bool {
        self.body.can_turn_round(self.scene.grid, end.pose.point, self.pad(end.pose.point))
    }

    /// Whether the body can turn on the spot from `pose` until it `is_enough`.
    fn turns(&self, pose: Pose, is_enough: impl Fn(Pose) -> bool) -> bool {
        let step = TAU / f64::from(YAWS[1]);
        [step, -step].into_iter().any(|turn| {
            let (spin, mut at) = (Move { length: 0.0, turn }, pose);
            for _ in 0..YAWS[1] {
                if is_enough(at) {
                    return true;
                }
                if !self.body.can_make(self.scene.grid, at, spin, self.pad(pose.point)) {
                    return false;
                }
                at = at.after(spin);
            }
            false
        })
    }

    fn drives(&self, pose: Pose, gear: f64, moves: u32, pad: f64) -> bool {
        let length = WAY.1 * self.body.size();
        moves == 0
            || [0.0, 1.0, -1.0].into_iter().any(|sign| {
                let turn = sign * length / self.body.turning_radius.max(length);
                let step = Move { length: gear * length, turn };
                self.body.can_make(self.scene.grid, pose, step, pad)
                    && self.drives(pose.after(step), gear, moves - 1, pad)
            })
    }
}
