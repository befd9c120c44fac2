//! Missions over one-way lanes that were recorded, and so do not quite meet.

use std::f64::consts::{FRAC_PI_2, PI};

use fastrand::Rng;
use hstar::{Footprint, Lane, Point, RouteNetwork};

use super::routes::Taught;
use super::site::Site;
use super::{DISC, Mission, TROLLEY, TUG, Vehicle, run};
use crate::on_costmap;
use crate::oracle::distance;

#[derive(Clone, Copy, Debug)]
enum Errand {
    /// To a place behind the robot on its own lane.
    RoundTheBlock,
    PastABox,
    AisleShut,
    /// The robot stands on a lane, but faces against it.
    WrongWay,
}

const SHELVES: [[f64; 4]; 2] = [[6.0, 5.0, 16.0, 7.0], [6.0, 11.0, 16.0, 13.0]];

/// Up on the left and down on the right, east along the top and the middle, and west along the bottom.
const LANES: [[Point; 2]; 5] = [
    [[3.0, 3.0], [3.0, 15.0]],
    [[19.0, 15.0], [19.0, 3.0]],
    [[3.0, 15.0], [19.0, 15.0]],
    [[3.0, 9.0], [19.0, 9.0]],
    [[19.0, 3.0], [3.0, 3.0]],
];

/// Its ends are anywhere in a square of some `metres`.
fn recorded(ends: [Point; 2], metres: f64, rng: &mut Rng) -> Lane {
    let [from, to] = ends.map(|end| end.map(|own| own + metres * (rng.f64() - 0.5)));
    let count = (distance(from, to) / 0.1) as u32;
    let point = |step: u32| {
        let share = f64::from(step) / f64::from(count);
        [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]) + 0.04 * (rng.f64() - 0.5))
    };
    Lane::new("recorded", (0..=count).map(point).collect::<Vec<_>>())
}

fn mission(vehicle: Vehicle, errand: Errand, weight: f64, rng: &mut Rng) -> Mission {
    let (x, across) = (8.5 + 1.5 * rng.f64(), [[3.0, 5.0, FRAC_PI_2], [19.0, 5.0, -FRAC_PI_2]]);
    let (ends, obstacle, corners): (_, _, &[Point]) = match errand {
        Errand::RoundTheBlock => (
            [[x + 6.0, 9.0, 0.0], [6.0, 9.0, 0.0]],
            None,
            &[[19.0, 9.0], [19.0, 3.0], [11.0, 3.0], [3.0, 3.0], [3.0, 9.0]],
        ),
        Errand::PastABox => (
            across,
            Some([x + 2.0, 8.8, x + 2.4, 9.2]),
            &[[3.0, 9.0], [7.0, 9.0], [16.0, 9.0], [19.0, 9.0]],
        ),

        Errand::AisleShut => (
            across,
            Some([x, 7.0, x + 0.3, 11.0]),
            &[[3.0, 9.0], [5.0, 9.0], [3.0, 15.0], [11.0, 15.0], [19.0, 15.0]],
        ),
        Errand::WrongWay => ([[x, 9.0, PI], across[1]], None, &[[16.0, 9.0], [19.0, 9.0]]),
    };
    let [start, goal] = ends.map(super::place);
    let taught = Taught {
        way: [&[start], corners, &[goal]].concat(),
        reference: Vec::new(),
        // From the shelf's corner, 4 m of floor to the top lane cost as much as 2.7 m to the left lane and 6.7 m on it.
        stops: corners.iter().copied().filter(|&corner| corner != [3.0, 15.0]).collect(),
        max_deviation: 1.3,
        ends,
        cusps: 0,
    };
    let settings = on_costmap(|settings| {
        settings.footprint = Footprint::new(vehicle.corners).unwrap();
        settings.min_turning_radius = vehicle.turning_radius;
        // Strict lanes have to touch.
        let lanes =
            LANES.map(|ends| recorded(ends, if weight.is_finite() { 0.5 } else { 0.15 }, rng));
        settings.route_network = RouteNetwork::new(lanes.into()).unwrap();
        settings.off_route_weight = weight;
    });
    let site = Site::of(&SHELVES, vehicle);
    let site = if let Some(obstacle) = obstacle { site.with_unmapped(obstacle) } else { site };
    Mission { vehicle, taught, site, settings }
}

#[test]
fn every_robot_keeps_to_one_way_lanes_and_gets_round_what_blocks_them() {
    use Errand::*;
    for vehicle in [DISC, TROLLEY, TUG] {
        run(&[RoundTheBlock, PastABox, AisleShut, WrongWay], |errand, rng| {
            mission(vehicle, errand, 5.0, rng)
        });
    }
}

#[test]
fn every_robot_keeps_to_strict_lanes() {
    use Errand::*;
    for vehicle in [DISC, TROLLEY, TUG] {
        run(&[RoundTheBlock, PastABox, WrongWay], |errand, rng| {
            mission(vehicle, errand, f64::INFINITY, rng)
        });
    }
}
