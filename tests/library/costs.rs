//! `cost_weight`: routes on graded costs.

use fastrand::Rng;
use hstar::{Algorithm, Grid, Planner, Point, Route, Settings};

use crate::driving::Robot;
use crate::maps::{clutter, with_costs};
use crate::oracle::{are_homologous, clearance, distance, length, sharpest_turn, weighted_length};
use crate::properties::{for_each_case, roomy_reference};
use crate::{plan, room, settings};

const CRATE: [f64; 4] = [5.0, 3.0, 7.0, 5.0];

fn weighted(change: impl FnOnce(&mut Settings)) -> Settings {
    settings(|s| {
        (s.cost_weight, s.occupied_threshold, s.preferred_margin) = (2.0, 100, 0.0);
        change(s);
    })
}

fn answer(grid: &Grid, reference: &[Point], settings: &Settings) -> Route {
    plan(grid, reference, settings).unwrap().routes.remove(0)
}

fn is_in([left, bottom, right, top]: [f64; 4], [x, y]: Point) -> bool {
    (left..right).contains(&x) && (bottom..top).contains(&y)
}

fn zoned(grid: &Grid, zone: [f64; 4], value: i8) -> Grid {
    with_costs(grid, |at| value * i8::from(is_in(zone, at)))
}

fn height_at(route: &Route, x: f64) -> f64 {
    route.points.iter().min_by(|a, b| (a[0] - x).abs().total_cmp(&(b[0] - x).abs())).unwrap()[1]
}

#[track_caller]
fn assert_within(share: f64, value: f64, least: f64) {
    assert!((least - 1e-3..least * (1.0 + share)).contains(&value), "{value} against {least}");
}

#[test]
fn a_route_bends_into_a_costly_half_as_light_does() {
    let grid = zoned(&room(&[]), [6.0, 0.0, 12.0, 8.0], 50);
    let crossing_at =
        |y: f64| distance([1.0, 1.0], [6.0, y]) + 2.0 * distance([6.0, y], [11.0, 7.0]);
    let least = (0..800).map(|y| crossing_at(f64::from(y) / 100.0)).fold(f64::INFINITY, f64::min);
    let route = answer(&grid, &[[1.0, 1.0], [11.0, 7.0]], &weighted(|_| ()));
    assert_within(0.003, route.weighted_length, least);
    assert_eq!(route.cost, route.weighted_length);
    assert!(sharpest_turn(&route.points) <= 20.0);
}

#[test]
fn a_lane_across_an_open_hall_is_found_with_no_hint() {
    let grid = zoned(&room(&[]), [2.0, 0.0, 10.0, 6.0], 90);
    for algorithm in [Algorithm::Auto, Algorithm::HStar, Algorithm::PRHStar, Algorithm::Exact] {
        let route =
            answer(&grid, &[[1.0, 1.0], [11.0, 1.0]], &weighted(|s| s.algorithm = algorithm));
        assert_within(0.015, route.weighted_length, 8.0 + 2.0 * 26f64.sqrt());
        assert!(sharpest_turn(&route.points) <= 20.0);
    }
}

#[test]
fn a_lane_that_the_reference_takes_wins_a_close_race() {
    // Straight across weighs 16.72, and round the zone 16.49.
    let grid = zoned(&room(&[]), [2.5, 0.0, 9.5, 5.5], 48);
    let route =
        answer(&grid, &[[1.0, 1.0], [1.0, 7.0], [11.0, 7.0], [11.0, 1.0]], &weighted(|_| ()));
    assert!(height_at(&route, 6.0) > 5.4);
}

#[test]
fn the_references_class_gets_its_own_best_lane() {
    // Below the crate is free and short. Above it, the only cheap way is far from the crate.
    let grid = zoned(&room(&[CRATE]), [3.0, 5.0, 9.0, 7.0], 98);
    let reference = [[1.0, 4.0], [4.0, 5.5], [8.0, 5.5], [11.0, 4.0]];
    let above = answer(&grid, &reference, &weighted(|s| s.alpha = f64::INFINITY));
    assert!(above.same_class);
    assert_within(0.015, above.weighted_length, 6.0 + 2.0 * 13f64.sqrt());
    assert!(height_at(&answer(&grid, &reference, &weighted(|s| s.alpha = 0.0)), 6.0) < 3.0);
}

#[test]
fn the_side_is_chosen_by_weight_where_the_reference_gives_none() {
    let grid = zoned(&room(&[CRATE]), [3.0, 0.0, 9.0, 3.0], 80);
    let through_the_crate = [[1.0, 3.5], [11.0, 3.5]];
    let side = |weight| {
        height_at(
            &answer(
                &grid,
                &through_the_crate,
                &weighted(|s| (s.cost_weight, s.alpha) = (weight, 10.0)),
            ),
            6.0,
        )
    };
    assert!(side(0.0) < 3.0 && side(2.0) > 5.0);
}

#[test]
fn of_two_costly_sides_only_the_one_worth_alpha_is_left() {
    // The reference passes below both walls, through a dear zone and then a mild one.
    let walls = room(&[[2.5, 2.0, 4.0, 5.0], [8.0, 2.0, 9.5, 5.0]]);
    let zones = [([1.5, 0.0, 5.0, 2.0], 98), ([7.0, 0.0, 10.5, 2.0], 12)];
    let grid = with_costs(&walls, |at| {
        zones.iter().find(|zone| is_in(zone.0, at)).map_or(0, |zone| zone.1)
    });
    let reference =
        [[0.5, 3.0], [2.0, 1.0], [5.0, 1.0], [6.0, 3.5], [7.0, 1.0], [10.0, 1.0], [11.5, 3.0]];
    let route = answer(&grid, &reference, &weighted(|s| (s.cost_weight, s.alpha) = (10.0, 5.0)));
    assert!(height_at(&route, 3.2) > 5.0 && height_at(&route, 8.7) < 2.0);
}

#[test]
fn the_margin_is_kept_beside_costs() {
    let grid = zoned(&room(&[CRATE]), [0.0, 6.0, 12.0, 8.0], 40);
    let route = answer(&grid, &[[1.0, 4.2], [11.0, 4.2]], &weighted(|s| s.preferred_margin = 0.3));
    assert!(clearance(&grid, &route.points, 1.0) >= 0.5 - 0.02);
    assert!(sharpest_turn(&route.points) <= 20.0);
}

#[test]
fn unknown_cells_count_as_free() {
    let grid = zoned(&room(&[]), [4.0, 0.0, 8.0, 8.0], -1);
    let route = answer(&grid, &[[1.0, 4.0], [11.0, 4.0]], &weighted(|s| s.allow_unknown = true));
    assert_within(1e-9, route.weighted_length, 10.0);
}

#[test]
fn new_costs_alone_change_the_route_without_a_rebuild() {
    let mut planner = Planner::new(&room(&[]), &weighted(|_| ())).unwrap();
    let zone = zoned(&room(&[]), [5.0, 0.0, 7.0, 5.0], 90);
    assert_eq!(planner.update(&zone, &weighted(|_| ())), Ok(false));
    assert!(height_at(&planner.plan(&[[1.0, 4.0], [11.0, 4.0]]).unwrap().routes[0], 6.0) >= 4.98);
}

#[test]
fn noise_in_the_costs_makes_replans_neither_wobble_nor_flip() {
    for seed in 0..4 {
        let mut rng = Rng::with_seed(seed);
        let mut robot =
            Robot::new(&room(&[CRATE]), &weighted(|s| s.preferred_margin = 0.15), [1.0, 4.0], seed);
        robot.wander = 0.0;
        let plans = robot.drive_to([11.0, 4.0], |robot| {
            robot.see(&with_costs(&room(&[CRATE]), |_| rng.i8(15..35)))
        });
        let routes: Vec<&Route> = plans.iter().map(|plan| &plan.routes[0]).collect();
        for pair in routes.windows(2) {
            let gap = |at: &Point| {
                pair[0].points.iter().map(|old| distance(*old, *at)).fold(9.0, f64::min)
            };
            let shift = pair[1].points.iter().map(gap).fold(0.0, f64::max);
            assert!(shift < 0.2, "a replan from {:?} shifted by {shift} m", pair[1].points[0]);
            assert!(sharpest_turn(&pair[1].points) <= 20.0);
        }
        assert!(length(&robot.trail) < 1.01 * routes[0].length);
    }
}

#[test]
fn on_random_costs_every_figure_is_true_and_alpha_keeps_its_meaning() {
    for_each_case(|rng| {
        let walls = clutter(rng, 200, 0.05, 14, 20);
        let Some(reference) = roomy_reference(rng, &walls, 0.3) else { return };
        let patches: Vec<i8> = (0..25).map(|_| [0, 0, 30, 90][rng.usize(..4)]).collect();
        let grid =
            with_costs(&walls, |[x, y]| patches[5 * (y / 2.0) as usize + (x / 2.0) as usize]);
        let margin = [0.0, 0.15][rng.usize(..2)];
        let routes = |alpha, alternatives| {
            let settings = weighted(|s| {
                (s.alpha, s.alternatives, s.preferred_margin) = (alpha, alternatives, margin)
            });
            plan(&grid, &reference, &settings).unwrap().routes
        };
        let (free, soft, strict) = (routes(0.0, 0), routes(2.0, 3), routes(f64::INFINITY, 0));
        for route in free.iter().chain(&soft).chain(&strict) {
            assert!(clearance(&walls, &route.points, 0.3) >= 0.2 - 1e-6);
            assert!(
                (route.weighted_length - weighted_length(&grid, &route.points, 2.0)).abs() < 0.05
            );
            assert_eq!(route.same_class, are_homologous(&walls, &route.points, &reference));
            assert!(free[0].weighted_length <= 1.04 * route.weighted_length + 0.1);
            assert!(
                soft[0].cost
                    <= 1.04 * (route.weighted_length + 2.0 * route.projection_difference) + 0.1
            );
        }
        assert!(strict[0].same_class);
        assert!(strict[0].weighted_length <= 1.01 * weighted_length(&grid, &reference, 2.0));
        let [from, to] = soft[0].alpha_range.unwrap();
        assert!(from <= 2.0 && 2.0 <= to && soft.iter().all(|route| soft[0].cost <= route.cost));
    });
}
