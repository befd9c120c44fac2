//! `reverse_weight`.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use fastrand::Rng;
use hstar::{Navigator, Planner, Point, Query, Request, Route, Settings};

use crate::body_checks::{CAR, Pose, RECTANGLE, assert_drivable, body, drive, runs};
use crate::oracle::distance;
use crate::room;

fn car(reverse_weight: f64) -> Settings {
    body(&CAR, 0.8, |s| s.reverse_weight = reverse_weight)
}

/// The noisy points, 0.1 m apart, of `moves`: each some metres, negative backwards, and a turn.
pub fn recording([mut x, mut y, mut yaw]: Pose, moves: &[(f64, f64)], rng: &mut Rng) -> Vec<Point> {
    let mut points = vec![[x, y]];
    for &(metres, turn) in moves {
        let count = (metres.abs() / 0.1).ceil();
        for _ in 0..count as u32 {
            let (sin, cos) = (yaw + turn / count / 2.0).sin_cos();
            (x, y, yaw) = (x + metres / count * cos, y + metres / count * sin, yaw + turn / count);
            points.push([x, y].map(|exact| exact + 0.03 * (rng.f64() - 0.5)));
        }
    }
    points.push([x, y]);
    points
}

fn cusps(route: &Route) -> Vec<Point> {
    let ends = route.reversing().into_iter().flat_map(|stretch| [stretch.start, stretch.end - 1]);
    ends.filter(|&at| at > 0 && at + 1 < route.points.len()).map(|at| route.points[at]).collect()
}

#[test]
fn in_the_open_a_car_drives_about_reeds_and_shepps_shortest_curve() {
    let (grid, rng, mut sums) = (room(&[]), &mut Rng::with_seed(1), [0.0; 2]);
    for _ in 0..60 {
        let [start, goal] =
            [(); 2].map(|()| [4.0 + 4.0 * rng.f64(), 3.0 + 2.0 * rng.f64(), TAU * rng.f64()]);
        let route = drive(&grid, &car(1.0), start, &[], goal).unwrap().routes.remove(0);
        let [from, to] = [start, goal].map(|[x, y, yaw]| reeds_shepp_lib::Pose {
            x: x / 0.8,
            y: y / 0.8,
            theta_degree: yaw.to_degrees(),
        });
        let shortest = reeds_shepp_lib::get_optimal_path(from, to).unwrap();
        let shortest = 0.8 * reeds_shepp_lib::path_length(&shortest);
        assert!((shortest - 0.01..shortest + 1.6).contains(&route.length), "{start:?} to {goal:?}");
        assert!(runs(&route).len() <= 4);
        sums = [sums[0] + route.length, sums[1] + shortest];
    }
    // The shortest may have runs of a few centimetres, and any number of cusps.
    assert!(sums[0] < 1.07 * sums[1], "{sums:?}");
}

#[test]
fn a_controller_finds_every_cusp_from_the_angle_between_two_steps() {
    let (grid, rng) = (room(&[]), &mut Rng::with_seed(2));
    let cart = body(&RECTANGLE, 0.0, |s| s.reverse_weight = 1.0);
    // As MPPI does.
    let found = |points: &[Point]| {
        let step = |pair: &[Point]| [pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]];
        let steps: Vec<Point> = points.windows(2).map(step).collect();
        steps.windows(2).filter(|own| own[0][0] * own[1][0] + own[0][1] * own[1][1] < 0.0).count()
    };
    for settings in [cart, car(1.0)] {
        for case in 0..10 {
            // In forwards, with a turn at the end, and out again backwards.
            let stop = [7.0, 4.0 + rng.f64() - 0.5, 0.8 * rng.f64() - 0.4];
            let mut legs = [([3.0, 4.0, 0.0], stop), (stop, [4.0, 3.5 + rng.f64(), 0.0])]
                .map(|(from, to)| drive(&grid, &settings, from, &[], to).unwrap());
            let handed = |legs: &[_]| -> Vec<Point> {
                hstar::nav2::joined(legs).iter().map(|pose| pose.0).collect()
            };
            assert_eq!(found(&handed(&legs)), 1, "{case}");

            // A turn on the spot at the cusp repeats its point.
            let there = &mut legs[0].routes[0];
            there.points.push(there.points[there.points.len() - 1]);
            there.headings.push(stop[2] + 0.1);
            let [there, back] = legs.each_ref().map(|leg| &leg.routes[0].points);
            assert_eq!(
                (found(&[there, &back[1..]].concat()), found(&handed(&legs))),
                (0, 1),
                "{case}"
            );
        }
    }
}

#[test]
fn a_metre_backwards_counts_as_the_weight() {
    let (grid, start, goal) = (room(&[]), [7.0, 4.0, 0.0], [5.0, 4.0, 0.0]);
    let route = |settings| drive(&grid, &settings, start, &[], goal).unwrap().routes.remove(0);
    let backed = route(car(2.5));
    assert!((runs(&backed)[0] + 2.0).abs() < 1e-4 && (backed.cost - 5.0).abs() < 1e-3);
    assert!(backed.headings.iter().all(|yaw| yaw.abs() < 1e-4));
    assert_eq!(backed.reversing(), [const { 0..41 }; 1]);
    for weight in [20.0, f64::INFINITY] {
        assert!(route(car(weight)).reversing().is_empty());
    }
    for corners in [&RECTANGLE[..], &[]] {
        let reverses = |weight| runs(&route(body(corners, 0.0, |s| s.reverse_weight = weight)))[0];
        assert!(reverses(1.0) < 0.0 && reverses(5.0) > 0.0);
    }
}

#[test]
fn a_car_turns_in_a_lane_that_is_too_narrow_for_a_half_circle() {
    let lane = room(&[[0.0, 0.0, 12.0, 3.2], [0.0, 4.8, 12.0, 8.0]]);
    let (start, goal) = ([9.0, 4.0, 0.0], [2.0, 4.0, PI]);
    assert!(drive(&lane, &car(f64::INFINITY), start, &[], goal).is_err());
    let route = drive(&lane, &car(3.0), start, &[], goal).unwrap().routes.remove(0);
    assert!(runs(&route).len() <= 4 && route.length < 10.0, "{:?}", runs(&route));
}

#[test]
fn a_car_backs_into_a_deep_bay_and_no_further_than_that() {
    let grid = room(&[[5.0, 0.0, 7.5, 4.0], [8.5, 0.0, 12.0, 4.0]]);
    let plan = drive(&grid, &car(3.0), [1.0, 6.0, 0.0], &[], [8.0, 0.5, FRAC_PI_2]).unwrap();
    assert!(
        matches!(runs(&plan.routes[0])[..], [7.0..10.0, -5.5..-3.5]),
        "{:?}",
        runs(&plan.routes[0])
    );
}

#[test]
fn a_replan_from_anywhere_in_a_manoeuvre_drives_only_the_rest_of_it() {
    let lane = room(&[[0.0, 0.0, 12.0, 3.1], [0.0, 4.9, 12.0, 8.0]]);
    let (planner, goal) = (Planner::new(&lane, &car(3.0)).unwrap(), [2.0, 4.0]);
    for stride in [2, 5, 9] {
        let (mut navigator, mut at) = (Navigator::default(), [9.0, 4.0, 0.0]);
        let (mut left, mut stretches) = (f64::INFINITY, usize::MAX);
        while left > 1.0 {
            let mut request = Request::new([at[0], at[1]]);
            (request.heading, request.goal_yaws) = (Some(at[2]), &[PI]);
            let route = navigator.plan_to(&planner, request, goal).unwrap().routes.remove(0);
            assert!(route.length < left && runs(&route).len() <= stretches, "at {at:?}");
            (left, stretches) = (route.length, runs(&route).len());
            at = [route.points[stride][0], route.points[stride][1], route.headings[stride]];
        }
    }
}

#[test]
fn a_recording_keeps_its_cusps_where_reversing_is_allowed() {
    let moves = [(5.0, 0.0), (-1.5, 1.2), (-2.0, 0.0), (1.5, -1.2), (4.0, 0.0)];
    for seed in 0..12 {
        let points = recording([1.0, 6.0, 0.0], &moves, &mut Rng::with_seed(seed));
        let mut settings = match seed % 4 {
            3 => body(&RECTANGLE, 0.0, |s| s.reverse_weight = 2.0),
            which => car([1.0, 2.0, 20.0][which as usize]),
        };
        settings.max_deviation = [1.0, 0.4, f64::INFINITY][seed as usize % 3];
        let mut query = Query::new(&points);
        query.start_yaw = (seed < 6).then_some(0.0);
        let plan = Planner::new(&room(&[]), &settings).unwrap().answer(query).unwrap();
        let (route, taught) = (&plan.routes[0], [points[50], points[85]]);
        assert_drivable(&room(&[]), &settings, route);
        assert!(
            matches!(runs(route)[..], [4.0..5.5, -4.0..-2.8, 4.0..6.0]),
            "seed {seed}: {:?}",
            runs(route)
        );
        assert!(
            cusps(route).into_iter().zip(taught).all(|(a, b)| distance(a, b) < 0.3),
            "seed {seed}"
        );
        assert_eq!(plan.warnings(), [""; 0]);
    }
}
