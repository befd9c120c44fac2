//! Ends at which a body has little room, and the tolerances that help there.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use fastrand::Rng;
use hstar::{Error, Grid, Planner, Query, Settings};

use crate::body_checks::{CAR, Pose, RECTANGLE, angle_between, assert_drivable, body, drive, runs};
use crate::{maps, room};

/// It is 0.9 m wide, and runs from x = 8 to the map's edge along y = 4.
fn dead_end() -> Grid {
    room(&[[8.0, 0.0, 12.0, 3.55], [8.0, 4.45, 12.0, 8.0]])
}

fn with_tolerances(settings: &mut Settings) {
    (settings.escape_distance, settings.goal_tolerance) = (0.3, 0.5);
}

#[test]
fn a_start_with_its_nose_at_a_wall_moves_just_far_enough_to_turn() {
    let rectangle = body(&RECTANGLE, 0.0, with_tolerances);
    for gap in [-0.05, 0.01, 0.05] {
        let plan =
            drive(&room(&[]), &rectangle, [11.55 - gap, 4.0, 0.0], &[], [7.0, 3.0, PI]).unwrap();
        // Its corners swing 0.096 m further than its nose reaches.
        assert!((0.096..0.18).contains(&(plan.stats.start_moved + gap)), "{:?}", plan.stats);
        assert!(plan.routes[0].length < 4.8 && plan.routes[0].reversing().is_empty());
    }
}

#[test]
fn a_robot_that_cannot_turn_is_backed_out_as_far_as_it_must_with_a_warning() {
    let rectangle = body(&RECTANGLE, 0.0, with_tolerances);
    for x in [8.6, 10.0, 10.8, 11.5] {
        let plan = drive(&dead_end(), &rectangle, [x, 4.0, 0.0], &[], [2.0, 4.0, PI]).unwrap();
        // Its corners clear those of the aisle once it is 0.31 m outside.
        let runs = runs(&plan.routes[0]);
        assert!(runs.len() == 2 && (7.3..7.7).contains(&(x + runs[0])), "from {x}: {runs:?}");
        assert!(matches!(&plan.warnings()[..], [only] if only.contains("backs out")));
    }
    let in_the_open =
        drive(&dead_end(), &rectangle, [6.0, 4.0, 0.0], &[], [5.5, 4.0, 0.0]).unwrap();
    assert!(in_the_open.routes[0].reversing().is_empty());
}

#[test]
fn the_goals_yaw_is_missed_only_within_its_tolerance_and_to_save_a_manoeuvre() {
    let last_yaw = |grid: &Grid, mut settings: Settings, tolerance, goal: Pose| {
        settings.goal_yaw_tolerance = tolerance;
        let route = drive(grid, &settings, [2.0, 4.0, 0.0], &[], goal).ok()?.routes.remove(0);
        assert!(route.length < goal[0] - 1.5, "it loops");
        route.headings.last().copied()
    };
    for settings in [body(&RECTANGLE, 0.0, |_| ()), body(&CAR, 0.8, |_| ())] {
        let in_aisle =
            |tolerance, yaw| last_yaw(&dead_end(), settings.clone(), tolerance, [10.5, 4.0, yaw]);
        assert_eq!([in_aisle(0.0, PI), in_aisle(1.0, PI), in_aisle(0.3, FRAC_PI_2)], [None; 3]);
        assert!(in_aisle(PI, PI).unwrap().abs() < 0.01);
        assert!((0.0..0.4).contains(&in_aisle(1.6, FRAC_PI_2).unwrap()));
        let in_the_open = last_yaw(&room(&[]), settings, 0.5, [7.0, 4.0, 0.4]).unwrap();
        assert!(angle_between(in_the_open, 0.4).abs() < 1e-4);
    }
    let disc = last_yaw(&room(&[]), body(&[], 0.0, |s| s.path_spacing = 0.1), PI, [7.0, 4.0, 2.0]);
    assert_eq!(disc, Some(0.0));
}

#[test]
fn a_car_drives_no_loop_to_mend_a_few_centimetres() {
    let (grid, rng, start) = (room(&[]), &mut Rng::with_seed(1), [5.0, 4.0, 0.0]);
    let car = body(&CAR, 1.2, with_tolerances);
    for _ in 0..100 {
        // Within 0.095 m of the end of an arc that it can drive.
        let (metres, off, angle) = (rng.f64().powi(2), 0.095 * rng.f64(), TAU * rng.f64());
        let turn = metres / 1.2 * (2.0 * rng.f64() - 1.0);
        let [x, y] = [turn.sin(), 1.0 - turn.cos()].map(|share| share * metres / turn);
        let goal = [5.0 + x + off * angle.cos(), 4.0 + y + off * angle.sin(), turn];
        let plan = drive(&grid, &car, start, &[], goal).unwrap();
        assert!(plan.routes[0].length < metres + 0.2 && plan.stats.goal_moved <= 0.1, "{goal:?}");
        assert_eq!(plan.warnings().len(), usize::from(plan.stats.goal_moved > 0.0));
    }
    let exact = drive(&grid, &body(&CAR, 1.2, |_| ()), start, &[], [5.4, 4.08, 0.0]).unwrap();
    assert!(exact.routes[0].length > 7.0 && exact.stats.goal_moved == 0.0);
}

#[test]
fn a_partial_path_takes_a_body_straight_to_the_maps_edge() {
    for (corners, radius) in [(&RECTANGLE, 0.0), (&CAR, 0.0), (&CAR, 0.8)] {
        let settings = body(corners, radius, |s| s.partial_paths = true);
        let mut query = Query::new(&[[6.0, 4.0], [40.0, 4.0]]);
        (query.start_yaw, query.goal_yaw) = (Some(0.0), Some(PI));
        let plan = Planner::new(&room(&[]), &settings).unwrap().answer(query).unwrap();
        assert_drivable(&room(&[]), &settings, &plan.routes[0]);
        assert!(plan.is_partial() && (5.2..5.6).contains(&plan.routes[0].length));
    }
}

#[test]
fn with_no_route_on_a_huge_map_the_search_ends_by_itself_and_names_what_helps() {
    // 200 m square. No search could cover it, and the time budget is ten minutes.
    let is_wall = |x, y: usize| (1000..1040).contains(&x) && (5..10).contains(&y.abs_diff(1000));
    let grid =
        maps::drawn(2000, 2000, 0.1, |x, y| is_wall(x, y) || x == 1040 && y.abs_diff(1000) < 10);
    let planner = Planner::new(&grid, &body(&CAR, 0.8, |_| ())).unwrap();
    let (outside, inside) = ([80.0, 90.0], [102.0, 100.05]);
    for (ends, yaws, remedy) in [
        ([outside, inside], [0.0, PI], "goal_yaw_tolerance"),
        ([inside, outside], [0.0, 0.0], "reverse_weight"),
    ] {
        let mut query = Query::new(&ends);
        [query.start_yaw, query.goal_yaw] = yaws.map(Some);
        let failure = planner.explain(planner.answer(query).unwrap_err(), &ends);
        assert!(
            matches!(failure.error, Error::Undrivable { .. }) && failure.text.contains(remedy),
            "{failure}"
        );
        assert!(
            failure.place.is_some_and(|[x, y]| (x - 102.0).hypot(y - 100.0) < 2.5),
            "{failure}"
        );
    }
}
