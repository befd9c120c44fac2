//! The gears that a query leaves a body: where it may back out, and what was taught in reverse.

use super::local::LocalQuery;
use crate::map::Scene;
use crate::reference::Reference;
use crate::support::geometry::Vec2;
use crate::vehicle::{Body, EndPose, Gears, PAD};

/// An end that faces the wrong way outweighs this many times the body's size of reversing.
const WRONG_WAY: f64 = 10.0;

/// `engaged` is the gear of the route in use, where the robot is on it.
pub fn gears(
    query: &LocalQuery,
    scene: &Scene,
    reference: &Reference,
    (body, ends): (&Body, [EndPose; 2]),
    engaged: f64,
) -> Gears {
    let may_back_out = query.may_back_out()
        && !ends[0].is_free()
        && !body.can_turn_round(scene.grid, ends[0].pose.point, PAD);
    Gears { may_back_out, engaged, taught: taught_gear(reference, body, ends) }
}

/// A recording shows where the gear changes, but not which is which. The one taken is that with less
/// reversing, unless the yaws at the ends say otherwise.
fn taught_gear(reference: &Reference, body: &Body, ends: [EndPose; 2]) -> Option<f64> {
    let ([in_last_gear, in_other], line) = (reference.gear_lengths?, &reference.line);
    let cusps: Vec<f64> = reference
        .checkpoints
        .iter()
        .filter(|own| own.is_cusp)
        .map(|own| reference.mark(own))
        .collect();
    let flip = if cusps.len().is_multiple_of(2) { 1.0 } else { -1.0 };
    let (first, last, size) = (reference.offset(), line.length(), body.size());
    let stretches = [
        [first, cusps.first().map_or(first + size, |cusp| cusp.min(first + size))],
        [cusps.last().map_or(last - size, |cusp| cusp.max(last - size)), last],
    ];
    let ways: [Vec2; 2] = stretches.map(|[from, to]| line.at(to) - line.at(from));
    let price = |gear: f64| {
        let gears = [gear, gear * flip];
        let is_wrong = |&end: &usize| {
            !ends[end].is_free() && gears[end] * ways[end].dot(&ends[end].pose.forward()) < 0.0
        };
        let reversed = if gears[1] < 0.0 { in_last_gear } else { in_other };
        reversed + WRONG_WAY * size * (0..2).filter(is_wrong).count() as f64
    };
    let gear = if price(-1.0) < price(1.0) { -1.0 } else { 1.0 };
    // A robot that turns on the spot may as well have done that, and is trusted only with little reversing.
    (body.turning_radius > 0.0 || price(gear) < WRONG_WAY * size).then_some(gear)
}
