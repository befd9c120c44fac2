//! Poses, and the lines, arcs and turns on the spot between them.

use std::f64::consts::{FRAC_PI_2, PI};

use dubins_paths::SegmentType;
use dubins_paths::f64::{DubinsPath, PosRot};

use crate::map::grid::Grid;
use crate::support::geometry::{
    Point, Vec2, bearing, direction, left_of, nearest_on_segment, wrapped,
};

/// Metres and radians that are taken for rounding.
pub const ROUNDING: f64 = 1e-6;

/// The most turn between published poses, in radians, and the most metres by which the line between
/// them strays from their arc.
pub const POSE_TURN: f64 = 0.1;
const SAGITTA: f64 = 0.002;

#[derive(Clone, Copy, Debug)]
pub struct Pose {
    pub point: Vec2,
    pub yaw: f64,
}

/// Driving `length` metres, backwards if negative, while the yaw changes steadily by `turn` radians.
#[derive(Clone, Copy, Debug, Default)]
pub struct Move {
    pub length: f64,
    pub turn: f64,
}

/// Up to five moves from one pose to another. Those that are not needed go nowhere.
pub type Moves = [Move; 5];

impl Pose {
    /// A pose in the map's frame, brought into that of `grid`.
    pub fn on(grid: &Grid, point: Point, yaw: f64) -> Self {
        Self { point: grid.to_local(point), yaw: yaw - grid.origin()[2] }
    }

    pub fn forward(self) -> Vec2 {
        direction(self.yaw)
    }

    pub fn turned_round(self) -> Self {
        Self { yaw: self.yaw + PI, ..self }
    }

    /// The middle of a turn of `radius`, which is negative to the right.
    pub fn centre(self, radius: f64) -> Vec2 {
        self.point + left_of(self.forward()) * radius
    }

    /// The gear in which a short move leads to `next`: 1, −1, or 0 on the spot.
    pub fn gear_to(self, next: Self) -> f64 {
        let ahead = (next.point - self.point).dot(&self.forward());
        if ahead.abs() < ROUNDING { 0.0 } else { ahead.signum() }
    }

    /// Where the points of a shape in the robot's frame are.
    pub fn place(self, shape: &[Vec2]) -> impl Iterator<Item = Vec2> {
        let ahead = self.forward();
        let left = Vec2::new(-ahead.y, ahead.x);
        shape.iter().map(move |point| self.point + ahead * point.x + left * point.y)
    }

    pub fn after(self, step: Move) -> Self {
        let halfway = Self { yaw: self.yaw + step.turn / 2.0, ..self };
        let chord = halfway.forward() * step.length * chord_share(step.turn);
        Self { point: self.point + chord, yaw: self.yaw + step.turn }
    }

    /// How near the origin comes to `point` during `step`, which turns by less than half a circle.
    pub fn gap_during(self, step: Move, point: Vec2) -> f64 {
        let end = self.after(step).point;
        if step.turn.abs() < ROUNDING || step.length == 0.0 {
            return (nearest_on_segment(point, self.point, end) - point).norm();
        }
        let centre = self.centre(step.length / step.turn);
        let round = wrapped(bearing(centre, point) - bearing(centre, self.point));
        let abreast = self.after(step.part((round / step.turn).clamp(0.0, 1.0))).point;
        (abreast - point).norm().min((end - point).norm())
    }

    /// The move that ends with the yaw of `to`, and as near it as one can.
    pub fn arc_to(self, to: Self) -> Move {
        let turn = wrapped(to.yaw - self.yaw);
        let along = (to.point - self.point).dot(&direction(self.yaw + turn / 2.0));
        Move { length: along / chord_share(turn), turn }
    }

    /// The one move that leads to `to`, if there is one that is no tighter than `radius`.
    pub fn move_to(self, to: Self, radius: f64) -> Option<Move> {
        let step @ Move { turn, .. } = self.arc_to(to);
        let along = step.length * chord_share(turn);
        let arrives = (to.point - self.point).norm_squared() - along * along <= ROUNDING * ROUNDING;
        let length = if step.metres() < ROUNDING { 0.0 } else { step.length };
        (arrives && radius * turn.abs() <= step.metres() + ROUNDING)
            .then_some(Move { length, turn })
    }

    /// The shortest way forward to `to` with turns of `radius`: Dubins's, or at 0 a line between two turns.
    pub fn connect(self, to: Self, radius: f64) -> Option<Moves> {
        if radius == 0.0 {
            let length = (to.point - self.point).norm();
            let way = if length > ROUNDING { bearing(self.point, to.point) } else { to.yaw };
            let spin = |turn| Move { length: 0.0, turn: wrapped(turn) };
            let line = Move { length, turn: 0.0 };
            return Some(Move::chain([spin(way - self.yaw), line, spin(to.yaw - way)]));
        }
        let [from, to] =
            [self, to].map(|pose| PosRot::from_floats(pose.point.x, pose.point.y, pose.yaw));
        let path = DubinsPath::shortest_from(from, to, radius).ok()?;
        let kinds = path.path_type.to_segment_types();
        Some(Move::chain([0, 1, 2].map(|index| {
            let sign = match kinds[index] {
                SegmentType::L => 1.0,
                SegmentType::S => 0.0,
                SegmentType::R => -1.0,
            };
            Move { length: path.param[index] * radius, turn: path.param[index] * sign }
        })))
    }

    /// The same in `gear`.
    pub fn connect_in(self, gear: f64, to: Self, radius: f64) -> Option<Moves> {
        if gear >= 0.0 {
            return self.connect(to, radius);
        }
        let moves = self.turned_round().connect(to.turned_round(), radius)?;
        Some(moves.map(|step| Move { length: -step.length, ..step }))
    }

    /// Where `to` is too close for two opposite arcs, and so takes a loop: those that have its yaw and
    /// end nearest it, if that is within `tolerance`.
    pub fn near_misses(self, to: Self, radius: f64, tolerance: f64) -> impl Iterator<Item = Moves> {
        let swerve = move |side: f64| {
            let [own, other] = [self.centre(side * radius), to.centre(-side * radius)];
            ((other - own).norm() < 2.0 * radius + tolerance).then_some(())?;
            let net = side * wrapped(to.yaw - self.yaw);
            let first = side * wrapped(bearing(own, other) + side * FRAC_PI_2 - self.yaw);
            let arc = |angle: f64, side: f64| Move { length: radius * angle, turn: side * angle };
            let first = first.max(net).max(0.0);
            let moves = [arc(first, side), arc(first - net, -side)];
            let end = moves.into_iter().fold(self, Self::after);
            ((end.point - to.point).norm() <= tolerance).then(|| Move::chain(moves))
        };
        [1.0, -1.0].into_iter().filter(move |_| tolerance > 0.0).filter_map(swerve)
    }
}

impl Move {
    pub fn chain<const COUNT: usize>(moves: [Self; COUNT]) -> Moves {
        std::array::from_fn(|index| moves.get(index).copied().unwrap_or_default())
    }

    pub fn metres(self) -> f64 {
        self.length.abs()
    }

    pub fn part(self, share: f64) -> Self {
        Self { length: self.length * share, turn: self.turn * share }
    }

    pub fn goes_nowhere(self) -> bool {
        self.metres() < ROUNDING && self.turn.abs() < ROUNDING
    }

    /// How many equal parts it takes for none to be longer or more turning than `most`.
    pub fn parts(self, most: Self) -> f64 {
        (self.metres() / most.length).max(self.turn.abs() / most.turn).ceil().max(1.0)
    }

    /// The poses after each of those parts.
    pub fn poses(self, from: Pose, most: Self) -> impl ExactSizeIterator<Item = Pose> {
        let count = self.parts(most);
        (0..count as u32).map(move |done| from.after(self.part(f64::from(done + 1) / count)))
    }

    /// Its poses as they are published, at most `spacing` apart.
    pub fn fine_poses(self, from: Pose, spacing: f64) -> impl ExactSizeIterator<Item = Pose> {
        let turn = (8.0 * SAGITTA * self.turn.abs() / self.metres()).sqrt();
        self.poses(from, Self { length: spacing, turn: POSE_TURN.min(turn).max(1e-9) })
    }
}

/// The length of an arc's chord, as a share of its own.
fn chord_share(turn: f64) -> f64 {
    if turn == 0.0 { 1.0 } else { (turn / 2.0).sin() / (turn / 2.0) }
}
