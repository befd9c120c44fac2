//! Which route is chosen, on maps whose answers follow from geometry.

use std::f64::consts::{PI, TAU};
use std::sync::atomic::AtomicBool;

use hstar::input::{read_map, read_reference};
use hstar::{Algorithm, Error, Grid, Planner, Point, Query};

use crate::checks::checked_plan;
use crate::maps::{drawn, hall};
use crate::oracle::{clearance, winding};
use crate::{assert_says, plan, project_file, room, settings};

const CRATE: [f64; 4] = [5.0, 3.0, 7.0, 5.0];
const ABOVE: [Point; 3] = [[1.0, 3.0], [6.0, 7.0], [11.0, 3.0]];
const ALGORITHMS: [Algorithm; 5] =
    [Algorithm::Auto, Algorithm::HStar, Algorithm::RHStar, Algorithm::PRHStar, Algorithm::Exact];

fn is_above(points: &[Point]) -> bool {
    points.iter().any(|&[x, y]| (5.9..6.1).contains(&x) && y > 4.0)
}

fn circle(radius: f64, laps: f64) -> Vec<Point> {
    (0..=100)
        .map(|step| laps * TAU * f64::from(step) / 100.0)
        .map(|a| [6.0 + radius * a.cos(), 4.0 + radius * a.sin()])
        .collect()
}

#[test]
fn every_algorithm_trades_length_for_the_references_side() {
    for algorithm in ALGORITHMS {
        for (alpha, keeps_side) in [(0.0, false), (5.0, true), (f64::INFINITY, true)] {
            let settings = settings(|s| (s.algorithm, s.alpha) = (algorithm, alpha));
            let route = plan(&room(&[CRATE]), &ABOVE, &settings).unwrap().routes.remove(0);
            assert_eq!((route.same_class, is_above(&route.points)), (keeps_side, keeps_side));
            assert_eq!(route.other_side.len(), usize::from(!keeps_side));
        }
    }
}

#[test]
fn the_shortest_path_is_within_a_percent_of_the_tangents_and_arcs() {
    // From (1, 4) to the circle of 0.2 m round the corner (5, 5), round it, and along the top.
    let (reach, radius) = (17.0_f64.sqrt(), 0.2);
    let arc = radius * (0.25_f64.atan() + (radius / reach).asin());
    let shortest = 2.0 * ((reach * reach - radius * radius).sqrt() + arc + 1.0);
    let taut = settings(|s| (s.alpha, s.preferred_margin) = (0.0, 0.0));
    let length = plan(&room(&[CRATE]), &[[1.0, 4.0], [11.0, 4.0]], &taut).unwrap().routes[0].length;
    assert!((shortest..1.01 * shortest).contains(&length), "{length} against {shortest}");
}

#[test]
fn laps_keep_their_number_and_direction() {
    for laps in [1, -1, 3] {
        let mut lap = circle(2.5, f64::from(laps));
        lap[100] = lap[0];
        let answer = |alpha| {
            plan(&room(&[CRATE]), &lap, &settings(|s| s.alpha = alpha)).unwrap().routes.remove(0)
        };
        let kept = answer(f64::INFINITY);
        assert_eq!(winding(&kept.points, &[], [6.0, 4.0]), laps);
        assert!(kept.length < f64::from(laps).abs() * 5.0 * PI);
        assert_eq!(answer(0.0).points, kept.points);
    }
}

#[test]
fn loops_that_cancel_are_left_out() {
    // Round A, round B, back round A and back round B: tangled, but it winds round neither.
    let grid = room(&[[3.0, 3.5, 4.0, 4.5], [8.0, 3.5, 9.0, 4.5]]);
    let (hub, a, b) = (
        [6.0, 4.0],
        [[5.0, 6.0], [2.0, 6.0], [2.0, 2.0], [5.0, 2.0]],
        [[7.0, 2.0], [10.0, 2.0], [10.0, 6.0], [7.0, 6.0]],
    );
    let back = |mut ring: [Point; 4]| {
        ring.reverse();
        ring
    };
    let mut reference: Vec<Point> =
        [a, b, back(a), back(b)].iter().flat_map(|ring| [&[hub], &ring[..]].concat()).collect();
    reference.extend([hub, [6.0, 5.0]]);
    let route =
        plan(&grid, &reference, &settings(|s| s.alpha = f64::INFINITY)).unwrap().routes.remove(0);
    assert!(route.same_class && (route.length - 1.0).abs() < 1e-9);
}

#[test]
fn blocked_and_unreachable_points_are_skipped_and_counted() {
    let cell = [[8.0, 0.0, 8.1, 2.0], [8.0, 2.0, 12.0, 2.1]];
    let reference = [ABOVE[0], [6.0, 4.0], [-5.0, 1.0], ABOVE[1], [10.0, 1.0], ABOVE[2]];
    let plan = plan(&room(&[CRATE, cell[0], cell[1]]), &reference, &settings(|_| ())).unwrap();
    assert_eq!(plan.stats.dropped_points, 3);
    assert!(is_above(&plan.routes[0].points) && plan.warnings()[0].contains("skipped: 3"));
}

#[test]
fn a_reference_that_shaves_an_obstacle_still_gives_its_side() {
    let reference = [&[[11.0, 4.5]], &circle(0.25, 1.0)[25..=75], &[[11.0, 3.5]]].concat();
    let route =
        plan(&room(&[[5.9, 3.9, 6.1, 4.1]]), &reference, &settings(|s| s.alpha = f64::INFINITY))
            .unwrap()
            .routes
            .remove(0);
    assert!(route.points.iter().any(|&[x, _]| x < 5.9));
}

#[test]
fn a_gap_with_the_slack_is_open_at_any_resolution_and_one_without_room_is_shut() {
    for (resolution, cells) in [(0.01, 56), (0.03, 19), (0.05, 11), (0.28, 2), (1.0, 1)] {
        for offset in 0..8 {
            let (side, gap) = ((4.0 / resolution) as usize + 12, resolution * cells as f64);
            let grid = drawn(side, side, resolution, |x, y| {
                x == side / 2 && !(1 + offset..1 + offset + cells).contains(&y)
            });
            let ends = [[0.3, 0.7], [0.8, 0.7]]
                .map(|point| point.map(|share| share * side as f64 * resolution));
            assert!(plan(&grid, &ends, &settings(|s| s.robot_radius = gap / 2.0 - 0.075)).is_ok());
            let too_wide = plan(&grid, &ends, &settings(|s| s.robot_radius = gap / 2.0 + 0.001));
            assert_eq!(too_wide.err(), Some(Error::Unreachable));
        }
    }
}

#[test]
fn ends_among_specks_are_joined_without_grazing_one() {
    let grid = drawn(37, 37, 0.02, |x, y| x % 6 == 0 && y % 6 == 0);
    let tiny = settings(|s| (s.robot_radius, s.preferred_margin) = (0.01, 0.0));
    let planner = Planner::new(&grid, &tiny).unwrap();
    assert!(checked_plan(&planner, &grid, &[[0.36, 0.59], [0.38, 0.27]], &tiny).is_some());
}

#[test]
fn cells_that_touch_at_a_corner_leave_no_gap() {
    let outcome = plan(
        &drawn(10, 10, 1.0, |x, y| x == y),
        &[[7.5, 2.5], [2.5, 7.5]],
        &settings(|s| s.robot_radius = 0.0),
    );
    assert_eq!(outcome.err(), Some(Error::Unreachable));
}

#[test]
fn thresholds_and_unknown_cells_decide_what_blocks() {
    for (value, threshold, allow_unknown, is_open) in [
        (64, 65, false, true),
        (65, 65, true, false),
        (99, 100, false, true),
        (-1, 65, false, false),
        (-1, 65, true, true),
    ] {
        let mut grid = room(&[]);
        grid.patch([120, 0], [1, 160], &[value; 160]).unwrap();
        let settings =
            settings(|s| (s.occupied_threshold, s.allow_unknown) = (threshold, allow_unknown));
        assert_eq!(plan(&grid, &ABOVE, &settings).is_ok(), is_open);
    }
}

#[test]
fn alternatives_run_from_the_shortest_to_the_reference_and_win_where_they_say() {
    let grid = read_map(project_file("examples/warehouse/map.yaml")).unwrap().value;
    let reference = read_reference(project_file("examples/warehouse/reference.csv")).unwrap().value;
    let suite = settings(|s| s.alternatives = 3);
    let routes = checked_plan(&Planner::new(&grid, &suite).unwrap(), &grid, &reference, &suite)
        .unwrap()
        .routes;
    assert!(routes.len() == 4 && routes[3].same_class && routes[1].alpha_range.unwrap()[0] == 0.0);
    for route in &routes {
        let [from, to] = route.alpha_range.unwrap();
        let alone =
            plan(&grid, &reference, &settings(|s| s.alpha = f64::midpoint(from, to))).unwrap();
        assert_eq!(alone.routes[0].points, route.points);
    }
}

#[test]
fn alternatives_do_not_loop_round_a_lone_obstacle() {
    let routes =
        plan(&room(&[CRATE]), &[[1.0, 3.0], [11.0, 3.0]], &settings(|s| s.alternatives = 5))
            .unwrap()
            .routes;
    assert_eq!(
        routes.iter().map(|route| is_above(&route.points)).collect::<Vec<_>>(),
        [false, true]
    );
    assert_eq!(routes[1].alpha_range, None);
}

#[test]
fn out_of_time_or_states_the_best_so_far_is_returned_and_marked() {
    let (grid, reference) = (
        hall(20, 20),
        [[2.0, 2.0], [38.0, 2.0], [38.0, 20.0], [2.0, 20.0], [2.0, 38.0], [38.0, 38.0]],
    );
    let no_time = ALGORITHMS.map(|algorithm| {
        settings(|s| (s.algorithm, s.time_budget, s.alpha) = (algorithm, 0.0, 0.1))
    });
    let too_many_states = settings(|s| (s.algorithm, s.alpha) = (Algorithm::Exact, f64::INFINITY));
    for settings in no_time.iter().chain([&too_many_states]) {
        let plan =
            checked_plan(&Planner::new(&grid, settings).unwrap(), &grid, &reference, settings)
                .unwrap();
        assert!(plan.stats.timed_out, "{:?}", settings.algorithm);
    }
    let (mut query, cancelled) = (Query::new(&reference), AtomicBool::new(true));
    query.cancel = Some(&cancelled);
    assert!(Planner::new(&grid, &too_many_states).unwrap().answer(query).unwrap().stats.timed_out);
}

#[test]
fn a_previous_route_holds_its_side_of_a_new_obstacle_on_the_reference() {
    let reference: Vec<Point> = (10..=110).map(|step| [f64::from(step) / 10.0, 4.0]).collect();
    let previous = [[1.0, 4.0], [5.0, 5.5], [7.0, 5.5], [11.0, 4.0]];
    for (top, is_kept) in [(4.6, true), (7.0, false)] {
        let planner = Planner::new(&room(&[[5.5, 3.5, 6.5, top]]), &settings(|_| ())).unwrap();
        let mut query = Query::new(&reference);
        assert!(!is_above(&planner.answer(query).unwrap().routes[0].points));
        query.previous = Some(&previous);
        assert_eq!(is_above(&planner.answer(query).unwrap().routes[0].points), is_kept);
    }
}

#[test]
fn an_update_rebuilds_only_for_other_blocked_cells_or_another_radius() {
    let mut planner = Planner::new(&room(&[CRATE]), &settings(|_| ())).unwrap();
    let mut grey = room(&[CRATE]);
    grey.patch([20, 140], [2, 1], &[50, 50]).unwrap();
    assert_eq!(planner.update(&grey, &settings(|s| s.alpha = 7.0)), Ok(false));
    assert_eq!(planner.update(&grey, &settings(|s| s.occupied_threshold = 50)), Ok(true));
    assert_eq!(planner.plan(&ABOVE).unwrap().stats.holes, 2);
    assert_eq!(planner.update(&grey, &settings(|s| s.robot_radius = 0.5)), Ok(true));
    assert_says(planner.update(&grey, &settings(|s| s.alpha = f64::NAN)), "alpha must be");
    assert!(clearance(&grey, &planner.plan(&ABOVE).unwrap().routes[0].points, 1.0) >= 0.5);
}

#[test]
fn bad_grids_and_references_name_their_fault() {
    assert_says(Grid::new(2, 2, 0.1, [0.0; 3], vec![0; 3]), "3 values for 2 x 2");
    assert_says(Grid::new(usize::MAX, 2, 0.1, [0.0; 3], vec![]), "too large");
    assert_says(Grid::new(1, 1, 1e9, [0.0; 3], vec![0]), "too large");
    let usual = settings(|_| ());
    assert_says(plan(&room(&[]), &[[1.0, 1.0]], &usual), "needs a start and a goal");
    assert_says(plan(&room(&[]), &[[1.0, 1.0], [f64::NAN, 1.0]], &usual), "point 2");
    assert_says(plan(&room(&[]), &vec![[1.0, 1.0]; 2_000_001], &usual), "too large");
}

#[test]
fn salt_and_pepper_ends_in_an_answer_or_a_refusal() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut noise =
        |side, resolution| drawn(side, side, resolution, |x, y| x.min(y) > 1 && rng.u8(..8) == 0);
    let usual = settings(|_| ());
    assert!(plan(&noise(100, 1.0), &[[1.0, 99.0], [99.0, 1.0]], &usual).is_ok());
    assert_says(Planner::new(&noise(1500, 1.0), &usual), "is it noise?");
}

#[test]
fn two_ends_alone_get_the_shortest_path() {
    let (grid, ends) = (hall(6, 6), [[0.4, 0.4], [11.5, 8.6]]);
    let taut = settings(|s| (s.alpha, s.preferred_margin) = (0.0, 0.0));
    let tour = plan(&grid, &[ends[0], [0.4, 11.0], ends[1]], &taut).unwrap();
    let direct = plan(&grid, &ends, &settings(|s| s.preferred_margin = 0.0)).unwrap();
    assert!((direct.routes[0].length - tour.routes[0].length).abs() < 1e-9);
    assert!(direct.stats.visited > 0);
}
