//! Reeds and Shepp's curves, for a car that may reverse.
//!
//! Every word is listed, and not only the shortest, because reversing and cusps have a price and the
//! shortest may collide. Words of four arcs are left out: they save little, by shunts too short to drive.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::moves::{Move, Moves, Pose};
use crate::support::geometry::{Vec2, bearing};

const SIGNS: [f64; 2] = [1.0, -1.0];

/// The two poses, and the sides of them on which the first and the last arc turn. Left is 1.
#[derive(Clone, Copy)]
struct Circles {
    yaws: [f64; 2],
    sides: [f64; 2],
    radius: f64,
    /// From the first centre to the second.
    distance: f64,
    bearing: f64,
}

/// Calls `visit` with each curve from `from` to `to`.
pub fn for_each(from: Pose, to: Pose, radius: f64, mut visit: impl FnMut(Moves)) {
    for sides in pairs() {
        let [a, b]: [Vec2; 2] = [from.centre(sides[0] * radius), to.centre(sides[1] * radius)];
        let circles = Circles {
            yaws: [from.yaw, to.yaw],
            sides,
            radius,
            distance: (b - a).norm(),
            bearing: bearing(a, b),
        };
        circles.with_a_straight(&mut visit);
        circles.with_three_arcs(&mut visit);
    }
}

fn pairs() -> [[f64; 2]; 4] {
    [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]]
}

impl Circles {
    /// From one yaw to another round a circle on `side`, forward if `gear` is 1.
    fn arc(&self, [from, to]: [f64; 2], side: f64, gear: f64) -> Move {
        let turns = side * gear * (to - from) / TAU;
        // No turn at all must not be rounded to a whole one.
        let angle = TAU * (turns - (turns + 1e-9).floor()).max(0.0);
        Move { length: gear * self.radius * angle, turn: side * gear * angle }
    }

    /// The straight is a tangent of both circles. Where it passes one on the wrong side to be driven
    /// on to, a cusp and a quarter turn lie in between.
    fn with_a_straight(&self, visit: &mut impl FnMut(Moves)) {
        let Self { yaws, sides, radius, distance, .. } = *self;
        let slant = (2.0 * radius / distance).asin();
        for passing in pairs() {
            let offset = (passing[0] - passing[1]) / 2.0;
            let squared = distance.powi(2) - (2.0 * radius * offset).powi(2);
            let quarters = [0, 1].map(|end| f64::from(passing[end] != sides[end]));
            let length = squared.sqrt() - 2.0 * radius * (quarters[0] + quarters[1]);
            for gear in SIGNS.into_iter().filter(|_| length >= 0.0) {
                let slant = if offset == 0.0 { 0.0 } else { offset * slant };
                let yaw = self.bearing + if gear > 0.0 { slant } else { PI - slant };
                let [leaving, arriving] = [0, 1].map(|end| {
                    let angle = gear * quarters[end] * FRAC_PI_2;
                    Move { length: radius * angle, turn: passing[end] * angle }
                });
                let is_needless =
                    |&gears: &[f64; 2]| (0..2).any(|end| quarters[end] > 0.0 && gears[end] == gear);
                for gears in pairs().into_iter().filter(|gears| !is_needless(gears)) {
                    visit([
                        self.arc([yaws[0], yaw - leaving.turn], sides[0], gears[0]),
                        leaving,
                        Move { length: gear * length, turn: 0.0 },
                        arriving,
                        self.arc([yaw + arriving.turn, yaws[1]], sides[1], gears[1]),
                    ]);
                }
            }
        }
    }

    /// The middle arc is of a circle that touches both.
    fn with_three_arcs(&self, visit: &mut impl FnMut(Moves)) {
        let Self { yaws, sides: [side, other], radius, distance, .. } = *self;
        if side != other || distance > 4.0 * radius {
            return;
        }
        let spread = (distance / (4.0 * radius)).acos();
        for angle in [spread, -spread] {
            let first = self.bearing + angle + side * FRAC_PI_2;
            let second = self.bearing - angle - side * FRAC_PI_2;
            for (middle, [before, after]) in SIGNS.into_iter().flat_map(|g| pairs().map(|p| (g, p)))
            {
                visit(Move::chain([
                    self.arc([yaws[0], first], side, before),
                    self.arc([first, second], -side, middle),
                    self.arc([second, yaws[1]], side, after),
                ]));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::geometry::wrapped;

    #[test]
    fn every_word_arrives_and_none_turns_too_tightly() {
        let (mut rng, mut words) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..500 {
            let [from, to] = [(); 2].map(|()| Pose {
                point: Vec2::new(rng.f64(), rng.f64()) * 6.0,
                yaw: 20.0 * rng.f64() - 10.0,
            });
            for_each(from, to, 0.8, |moves| {
                let end = moves.into_iter().fold(from, Pose::after);
                assert!((end.point - to.point).norm() + wrapped(end.yaw - to.yaw).abs() < 1e-7);
                assert!(moves.iter().all(|step| 0.8 * step.turn.abs() <= step.metres() + 1e-9));
                words += 1;
            });
        }
        assert!(words > 500 * 30);
    }
}
