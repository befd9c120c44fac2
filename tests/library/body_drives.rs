//! Footprints and turning radii, over many replans.

use std::f64::consts::{FRAC_PI_2, PI};

use fastrand::Rng;
use hstar::{Grid, Navigator, Planner, Point, Request, Settings};

use crate::body_checks::{CAR, Pose, RECTANGLE, assert_drivable, body};
use crate::oracle::{distance, length};
use crate::room;

/// Drives with errors of up to 6 cm and 0.1 rad at each replan. Returns the trail, and the length of
/// the first plan. No replan may be much longer than what was left of the one before.
fn trail(
    grid: &Grid,
    settings: &Settings,
    reference: &[Point],
    [mut at, goal]: [Pose; 2],
    seed: u64,
) -> (Vec<Point>, f64) {
    let (planner, mut rng) = (Planner::new(grid, settings).unwrap(), Rng::with_seed(seed));
    let mut navigator = Navigator::default();
    navigator.follow(reference);
    let (mut trail, mut lengths, mut left) = (vec![[at[0], at[1]]], Vec::new(), f64::INFINITY);
    while left > 0.2 {
        let mut request = Request::new([at[0], at[1]]);
        request.heading = Some(at[2]);
        request.goal_yaws = &goal[2..];
        // All that is left of a taught route, and not only what a controller is handed of it.
        let plan = match reference {
            [] => navigator.plan_to(&planner, request, [goal[0], goal[1]]),
            _ => navigator.plan_ahead(&planner, request),
        };
        let route =
            plan.unwrap_or_else(|error| panic!("seed {seed}, at {at:?}: {error}")).routes.remove(0);
        assert_drivable(grid, settings, &route);
        assert!(
            route.length <= left + 1.5,
            "seed {seed}, at {at:?}: {} m after {left} m",
            route.length
        );
        assert!(lengths.len() < 200, "it never arrives");
        lengths.push(route.length);

        let reached = (1..route.points.len()).find(|&last| length(&route.points[..=last]) >= 0.4);
        let reached = reached.unwrap_or(route.points.len() - 1);
        trail.extend(&route.points[1..=reached]);
        left = length(&route.points[reached..]);
        let mut error = |most: f64| most * (2.0 * rng.f64() - 1.0);
        let [x, y] = route.points[reached];
        at = [x + error(0.04), y + error(0.04), route.headings[reached] + error(0.1)];
    }
    assert!(distance([at[0], at[1]], [goal[0], goal[1]]) < 0.3);
    (trail, lengths[0])
}

#[test]
fn a_robot_that_is_a_little_off_its_route_never_loops_to_regain_it() {
    let grid = room(&[[5.0, 3.0, 7.0, 5.0], [8.5, 0.0, 9.0, 2.5]]);
    for seed in 0..24 {
        let goal = [[10.5, 5.0, FRAC_PI_2], [9.5, 5.5, PI], [3.0, 6.0, -1.0]][seed as usize % 3];
        let (corners, radius) =
            [(&CAR[..], 0.8), (&RECTANGLE, 0.0), (&[], 1.0), (&CAR, 0.5)][seed as usize % 4];
        let settings = body(corners, radius, |s| s.hold_alpha = 2.0);
        let (trail, first) = trail(&grid, &settings, &[], [[2.5, 2.0, 3.0], goal], seed);
        assert!(
            length(&trail) <= 1.1 * first + 1.0,
            "seed {seed}: {} m for {first} m",
            length(&trail)
        );
    }
}

#[test]
fn a_car_drives_a_taught_visit_to_its_end() {
    let (visit, car) =
        ([[1.0, 3.5], [10.0, 4.0], [1.0, 4.5]], body(&CAR, 0.7, |s| s.max_deviation = 1.0));
    // With 2 and 897, a replan comes just as the route grazes the corridor at the tip.
    for seed in [0, 1, 2, 467, 897] {
        let (trail, _) = trail(&room(&[]), &car, &visit, [[1.0, 3.5, 0.0], [1.0, 4.5, PI]], seed);
        assert!(trail.iter().any(|[x, _]| *x > 8.8));
    }
}

#[test]
fn a_car_that_has_to_stray_to_turn_round_does_so_once() {
    let (visit, ends) = ([[1.0, 3.5], [10.0, 4.0], [1.0, 4.5]], [[1.0, 3.5, 0.0], [1.0, 4.5, PI]]);
    for (radius, reach, seed) in [(0.7, 0.3, 2), (0.7, 0.3, 21), (1.0, 0.6, 1), (1.5, 1.0, 1)] {
        let car = body(&CAR, radius, |s| s.max_deviation = reach);
        let (trail, first) = trail(&room(&[]), &car, &visit, ends, seed);
        assert!(trail.iter().any(|[x, _]| *x > 9.8 - reach), "radius {radius}, seed {seed}");
        assert!(length(&trail) <= first + 1.5, "{} m for {first} m", length(&trail));
    }
}

#[test]
fn a_car_goes_round_a_taught_gap_that_it_does_not_fit_and_does_not_come_back_for_it() {
    let grid = room(&[[6.0, 0.0, 6.3, 1.5], [6.0, 3.0, 6.3, 5.0], [6.0, 5.45, 6.3, 8.0]]);
    let car = body(&CAR, 0.6, |s| (s.alpha, s.max_deviation) = (10.0, 1.0));
    let taught: Vec<Point> = (0..=100).map(|step| [1.0 + 0.1 * f64::from(step), 5.22]).collect();
    let (trail, first) = trail(&grid, &car, &taught, [[1.0, 5.22, 0.0], [11.0, 5.22, 0.0]], 1);
    assert!(length(&trail) <= first + 1.0);
}

#[test]
fn each_leg_begins_as_the_one_before_ends() {
    let (grid, car) = (room(&[]), body(&CAR, 0.8, |_| ()));
    let mut request = Request::new([2.0, 2.0]);
    request.goal_yaws = &[FRAC_PI_2];
    let goals = [[9.0, 4.0], [6.0, 6.0], [3.0, 4.0]];
    let legs = Navigator::default()
        .plan_through(&Planner::new(&grid, &car).unwrap(), request, &goals)
        .unwrap();
    assert!((legs[1].routes[0].headings[0] - FRAC_PI_2).abs() < 1e-4);
    for pair in legs.windows(2) {
        assert_drivable(&grid, &car, &pair[1].routes[0]);
        assert!(
            (pair[0].routes[0].headings.last().unwrap() - pair[1].routes[0].headings[0]).abs()
                < 1e-4
        );
    }
}
