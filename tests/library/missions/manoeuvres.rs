//! Missions that cannot be done without reversing.

use std::f64::consts::{FRAC_PI_2, PI};

use fastrand::Rng;
use hstar::{Footprint, Point};

use super::routes::Taught;
use super::site::{SIZE, Site};
use super::{Mission, TROLLEY, TUG, Vehicle, place, run};
use crate::body_checks::Pose;
use crate::on_costmap;
use crate::reversing::recording;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Manoeuvre {
    OutOfDeadEnd,
    ThreePointTurn,
    IntoBay,
    DeadEndToBay,
    /// Into the same bay, by a recording.
    Taught,
}

/// A lane between y = 8 and `top`. A dead end leads up from it at x = 5, and a bay down at x = 14.
fn walls(top: f64, width: f64) -> Vec<[f64; 4]> {
    let [dead_end, bay] = [5.0, 14.0].map(|x| [x - width / 2.0, x + width / 2.0]);
    vec![
        [0.0, top, dead_end[0], top + 4.0],
        [dead_end[1], top, SIZE[0], top + 4.0],
        [0.0, top + 4.0, SIZE[0], top + 4.5],
        [0.0, 5.5, bay[0], 8.0],
        [bay[1], 5.5, SIZE[0], 8.0],
        [0.0, 5.0, SIZE[0], 5.5],
    ]
}

fn mission(vehicle: Vehicle, reverse_weight: f64, kind: Manoeuvre, rng: &mut Rng) -> Mission {
    let mut between = |least: f64, most: f64| least + (most - least) * rng.f64();
    let (top, width) = (between(10.1, 10.5), between(0.95, 1.0) + 0.6 * vehicle.turning_radius);
    let middle = f64::midpoint(8.0, top);
    let in_dead_end = [5.0, top + between(1.0, 3.0), FRAC_PI_2];
    let (in_lane, in_bay) = ([between(8.0, 11.0), middle, 0.0], [14.0, 6.4, FRAC_PI_2]);
    let (ends, cusps): ([Pose; 2], _) = match kind {
        Manoeuvre::OutOfDeadEnd => ([in_dead_end, in_lane], 1),
        Manoeuvre::ThreePointTurn => ([[19.0, middle, 0.0], [between(3.0, 9.0), middle, PI]], 2),
        Manoeuvre::IntoBay | Manoeuvre::Taught => ([in_lane, in_bay], 1),
        Manoeuvre::DeadEndToBay => ([in_dead_end, in_bay], 2),
    };
    let [start, goal] = ends.map(place);
    let mut taught = Taught {
        way: vec![start, [start[0] - 1.0, middle], [goal[0] + 1.0, middle], goal],
        reference: Vec::new(),
        stops: Vec::new(),
        max_deviation: 1.0,
        ends,
        cusps,
    };
    if kind == Manoeuvre::Taught {
        let past = between(0.5, 2.5);
        let moves = [
            (15.0 + past - start[0], 0.0),
            (-past, 0.0),
            (-FRAC_PI_2, FRAC_PI_2),
            (7.4 - middle, 0.0),
        ];
        taught.reference = recording(in_lane, &moves, rng);
        (taught.way, taught.stops) =
            (taught.reference.clone(), vec![[15.7 + past, middle] as Point]);
    }
    let settings = on_costmap(|settings| {
        settings.footprint = Footprint::new(vehicle.corners).unwrap();
        settings.min_turning_radius = vehicle.turning_radius;
        settings.reverse_weight = reverse_weight;
    });
    Mission { vehicle, taught, site: Site::of(&walls(top, width), vehicle), settings }
}

#[test]
fn a_car_that_reverses_gets_out_of_and_into_tight_places() {
    use Manoeuvre::*;
    let kinds = [OutOfDeadEnd, ThreePointTurn, IntoBay, DeadEndToBay, Taught];
    run(&kinds, |kind, rng| mission(TUG, [1.5, 2.0, 5.0][rng.usize(..3)], kind, rng));
}

#[test]
fn a_rectangle_that_reverses_does_too() {
    use Manoeuvre::*;
    run(&[OutOfDeadEnd, IntoBay, DeadEndToBay], |kind, rng| mission(TROLLEY, 2.0, kind, rng));
}

#[test]
fn with_the_defaults_a_rectangle_backs_out_of_a_dead_end() {
    run(&[Manoeuvre::OutOfDeadEnd], |kind, rng| mission(TROLLEY, f64::INFINITY, kind, rng));
}
