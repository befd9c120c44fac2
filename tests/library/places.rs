//! `max_deviation`, laps, `partial_paths`, and what the user is told of a reference.

use hstar::{Error, Grid, Plan, Planner, Point, Query, Settings};

use crate::maps::{clutter, with_costs};
use crate::oracle::{are_homologous, clearance, distance, frechet, length, sharpest_turn, winding};
use crate::properties::{for_each_case, roomy_reference};
use crate::{on_costmap, plan, room, settings};

const CRATE: [f64; 4] = [5.0, 3.0, 7.0, 5.0];
const LAP: [Point; 5] = [[2.0, 1.0], [10.0, 1.0], [10.0, 7.0], [2.0, 7.0], [2.0, 1.0]];

fn within(metres: f64) -> Settings {
    settings(|s| s.max_deviation = metres)
}

fn planned(grid: &Grid, reference: &[Point], settings: &Settings) -> Plan {
    plan(grid, reference, settings).unwrap()
}

fn dense(from: Point, to: Point, steps: u32) -> Vec<Point> {
    let at = |share: f64| [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
    (0..=steps).map(|step| at(f64::from(step) / f64::from(steps))).collect()
}

#[track_caller]
fn assert_warns(plan: &Plan, words: &[&str]) {
    let warnings = plan.warnings();
    assert!(
        warnings.len() == 1 && words.iter().all(|word| warnings[0].contains(word)),
        "{warnings:?}"
    );
}

#[test]
fn a_visit_turns_back_as_early_as_the_corridor_lets_it() {
    let plan = planned(&room(&[]), &[[1.0, 4.0], [11.0, 4.0], [2.0, 4.0]], &within(1.0));
    let route = &plan.routes[0];
    assert!((17.0..17.3).contains(&route.length), "{}", route.length);
    assert!((route.deviation.unwrap() - 1.0).abs() < 0.1 && plan.notices.is_empty());
}

#[test]
fn a_corner_is_cut_within_the_corridor_and_rounded() {
    let reference = [[1.0, 1.0], [7.0, 1.0], [7.0, 7.0]];
    let route = planned(&room(&[]), &reference, &within(1.0)).routes.remove(0);
    let least = 2.0 * distance(reference[0], [7.0 - 0.5f64.sqrt(), 1.0 + 0.5f64.sqrt()]);
    assert!((least..1.015 * least).contains(&route.length), "{} against {least}", route.length);
    assert!(sharpest_turn(&route.points) <= 20.0);
}

#[test]
fn alpha_decides_the_side_of_what_stands_within_the_corridor() {
    let (grid, reference) = (room(&[[5.9, 4.0, 6.1, 4.5]]), [[1.0, 3.6], [6.0, 4.9], [11.0, 3.6]]);
    let routes = |alpha, reach| {
        let settings = settings(|s| (s.alpha, s.max_deviation, s.alternatives) = (alpha, reach, 2));
        planned(&grid, &reference, &settings).routes
    };
    assert!(routes(5.0, 1.5)[0].same_class && !routes(0.0, 1.5)[0].same_class);
    assert_eq!([1.5, 0.8].map(|reach| routes(0.0, reach).len()), [2, 1]);
}

#[test]
fn a_blocked_corridor_is_left_by_little_rejoined_and_reported() {
    let grid = room(&[[5.8, 2.7, 6.2, 5.5]]);
    for steps in [1, 100] {
        let plan = planned(&grid, &dense([1.0, 4.0], [11.0, 4.0], steps), &within(0.5));
        let route = &plan.routes[0];
        // The way round is 1.3 m, the radius and the margin aside: 1.65 m. A swerve may take twice that
        // along the line, from the box's face 0.2 m off its middle. The mesh adds up to 0.1 m.
        assert!(route.points.iter().all(|[x, y]| (x - 6.0).abs() < 3.6 || (y - 4.0).abs() <= 0.5));
        if steps == 1 {
            assert_eq!(plan.warnings(), [""; 0], "two clicks say nothing of what lies between");
            continue;
        }
        assert!((1.5..1.8).contains(&route.deviation.unwrap()), "{:?}", route.deviation);
        assert!(distance(plan.notices.last().unwrap().place.unwrap(), [6.0, 4.0]) < 0.2);
        assert_warns(&plan, &["is blocked near"]);
    }
}

#[test]
fn clicks_in_two_rooms_are_joined_by_the_door() {
    let (grid, clicks) = (room(&[[6.0, 0.0, 6.1, 7.0]]), [[1.0, 1.0], [11.0, 1.0]]);
    let [free, bound] =
        [f64::INFINITY, 1.0].map(|reach| planned(&grid, &clicks, &within(reach)).routes.remove(0));
    assert!(bound.length < 1.01 * free.length);
}

#[test]
fn routes_on_random_references_keep_their_corridors() {
    for_each_case(|rng| {
        let walls = clutter(rng, 200, 0.05, 20, 14);
        let Some(reference) = roomy_reference(rng, &walls, 0.3) else { return };
        let patches: Vec<i8> = (0..25).map(|_| [0, 20, 60][rng.usize(..3)]).collect();
        let grid =
            with_costs(&walls, |[x, y]| patches[5 * (y / 2.0) as usize + (x / 2.0) as usize]);
        let settings = settings(|s| {
            s.max_deviation = [0.1, 0.3, 1.0, 3.0][rng.usize(..4)];
            s.alpha = [0.0, 2.0, f64::INFINITY][rng.usize(..3)];
            s.cost_weight = [0.0, 2.0][rng.usize(..2)];
            s.preferred_margin = [0.0, 0.15][rng.usize(..2)];
            s.alternatives = [0, 2][rng.usize(..2)];
        });
        let plan = planned(&grid, &reference, &settings);
        for route in &plan.routes {
            let deviation = frechet(&route.points, &reference);
            assert!(deviation <= settings.max_deviation + 0.04, "{deviation} m");
            assert!((route.deviation.unwrap() - deviation).abs() <= 0.1);
            assert!(clearance(&walls, &route.points, 0.3) >= 0.2 - 1e-6);
            assert_eq!(route.same_class, are_homologous(&walls, &route.points, &reference));
        }
        assert!(plan.routes[0].same_class || settings.alpha.is_finite());
        assert!(settings.cost_weight > 0.0 || plan.routes[0].length <= 1.02 * length(&reference));
    });
}

#[test]
fn references_through_obstacles_give_clear_routes_within_any_corridor() {
    for_each_case(|rng| {
        let grid = clutter(rng, 160, 0.05, 30, 20);
        let reference: Vec<Point> =
            (0..rng.usize(2..7)).map(|_| [9.0 * rng.f64() - 0.5, 8.0 * rng.f64()]).collect();
        let settings = on_costmap(|s| {
            (s.robot_radius, s.max_deviation) =
                ([0.0, 0.2][rng.usize(..2)], [0.0, 0.5, 2.0][rng.usize(..3)]);
            s.partial_paths = rng.bool();
        });
        match plan(&grid, &reference, &settings) {
            Ok(plan) => assert!(grid.is_clear(&plan.routes[0].points, &settings)),
            Err(error) => {
                assert!(!matches!(error, Error::Internal(_) | Error::TimedOut), "{error}")
            }
        }
    });
}

#[test]
fn a_lap_stays_a_lap_at_any_alpha_with_or_without_an_obstacle() {
    for alpha in [0.0, 2.0, f64::INFINITY] {
        for grid in [room(&[CRATE]), room(&[]), room(&[[2.3, 1.3, 2.4, 1.4]])] {
            let route = planned(&grid, &LAP, &settings(|s| s.alpha = alpha)).routes.remove(0);
            assert_eq!(winding(&route.points, &[], [6.0, 4.0]), 1);
            assert!(route.same_class && route.length > 15.0);
        }
    }
}

#[test]
fn a_lap_that_is_smaller_than_max_deviation_is_not_lost_in_silence() {
    let small = [[2.0, 2.0], [2.7, 2.0], [2.7, 2.7], [2.0, 2.7], [2.0, 2.0]];
    let plan = planned(&room(&[]), &small, &settings(|s| s.max_deviation = 1.0));
    assert_warns(&plan, &["leaves out the lap", "lower max_deviation"]);
}

#[test]
fn a_changed_side_is_reported_with_its_saving() {
    let (grid, reference) = (room(&[CRATE]), [[1.0, 2.0], [6.0, 6.0], [11.0, 2.0]]);
    let plan = planned(&grid, &reference, &settings(|s| (s.alpha, s.alternatives) = (0.0, 1)));
    let saving = format!("saves {:.1} m", plan.routes[1].length - plan.routes[0].length);
    assert_warns(&plan, &["1 obstacle ", &saving, "higher alpha"]);
    assert_eq!(planned(&grid, &reference, &settings(|s| s.alpha = 10.0)).warnings(), [""; 0]);
}

#[test]
fn a_part_that_is_left_out_is_reported_with_its_place() {
    let visit = [[1.0, 3.0], [10.0, 3.0], [1.0, 4.0]];
    assert_warns(
        &planned(&room(&[]), &visit, &settings(|_| ())),
        &["(10.0, 3.0)", "by 9.0 m", "max_deviation"],
    );
    let to_and_fro = [[1.0, 3.0], [9.0, 3.0], [1.0, 3.0], [9.0, 3.0]];
    assert_warns(&planned(&room(&[]), &to_and_fro, &settings(|_| ())), &["leaves out", "by 4."]);
}

#[test]
fn a_click_too_near_an_obstacle_keeps_its_side() {
    let clicks = [[1.0, 2.0], [6.0, 5.15], [11.0, 2.0]];
    let inflated = with_costs(&room(&[CRATE]), |[x, y]| {
        99 * i8::from((x - 6.0).abs().max((y - 4.0).abs()) < 1.25)
    });
    for (grid, settings) in
        [(room(&[CRATE]), settings(|s| s.alpha = 10.0)), (inflated, on_costmap(|_| ()))]
    {
        let plan = planned(&grid, &clicks, &settings);
        assert!(
            plan.routes[0].points.iter().any(|[_, y]| *y > 5.2) && plan.stats.dropped_points == 0
        );
    }
}

#[test]
fn points_that_jump_behind_a_wall_and_back_are_skipped() {
    let grid = room(&[[2.0, 4.0, 10.0, 4.1]]);
    for count in [1, 4] {
        let mut recording = dense([1.0, 3.5], [11.0, 3.5], 50);
        recording[24..24 + count].iter_mut().for_each(|point| point[1] = 4.6);
        for reach in [0.3, f64::INFINITY] {
            let plan = planned(
                &grid,
                &recording,
                &settings(|s| (s.alpha, s.max_deviation) = (f64::INFINITY, reach)),
            );
            assert!(
                (plan.routes[0].length - 10.0).abs() < 1e-6 && plan.stats.dropped_points == count
            );
            assert_warns(&plan, &["jump aside and back", "(5.8, 4.6)"]);
        }
    }
    let click = planned(
        &grid,
        &[[1.0, 3.5], [1.2, 3.5], [6.0, 4.6], [11.0, 3.5]],
        &settings(|s| s.alpha = 10.0),
    );
    assert!(click.routes[0].points.iter().any(|[_, y]| *y > 4.2), "a click is no stray");
}

#[test]
fn long_steps_that_are_meant_are_no_jumps() {
    let lanes = [dense([1.0, 1.0], [1.0, 1.4], 4), dense([9.0, 1.4], [9.0, 1.8], 4)];
    let swaths = [&lanes[0][..], &lanes[1], &dense([1.0, 1.8], [1.0, 2.2], 4)].concat();
    let out = dense([1.0, 4.0], [8.0, 4.0], 70);
    let visit: Vec<Point> =
        out.iter().chain(&[[10.0, 4.0]]).chain(out.iter().rev()).copied().collect();
    for reference in [swaths, visit] {
        let plan = planned(&room(&[]), &reference, &within(0.3));
        assert_eq!(plan.stats.dropped_points, 0);
        assert!(frechet(&plan.routes[0].points, &reference) <= 0.35);
    }
}

#[test]
fn a_partial_path_ends_where_the_reference_first_leaves_the_map() {
    let reference = [[1.0, 1.0], [9.0, 2.0], [15.0, 2.0], [15.0, 6.0], [3.0, 6.0]];
    let plan = planned(&room(&[]), &reference, &settings(|s| s.partial_paths = true));
    let end = *plan.routes[0].points.last().unwrap();
    assert!(distance(end, [11.8, 2.0]) < 0.05 && plan.is_partial());
    assert!((plan.stats.goal_moved - distance(end, [3.0, 6.0])).abs() < 1e-9);
    assert_warns(&plan, &["leaves the map"]);
    assert_eq!(
        crate::plan(&room(&[]), &reference[..3], &settings(|_| ())).err(),
        Some(Error::GoalOutsideMap)
    );
}

#[test]
fn a_partial_path_ends_where_a_growing_map_does() {
    let grid = with_costs(&room(&[]), |[x, _]| -i8::from(x > 7.0));
    let plan = planned(&grid, &[[1.0, 4.0], [11.0, 4.0]], &settings(|s| s.partial_paths = true));
    assert!(
        distance(*plan.routes[0].points.last().unwrap(), [6.8, 4.0]) < 0.1 && plan.is_partial()
    );
}

#[test]
fn smoothing_keeps_cusps_and_knows_where_the_robot_reverses() {
    let planner = Planner::new(&room(&[]), &settings(|_| ())).unwrap();
    let (out, back) = (dense([1.0, 4.0], [6.0, 4.0], 50), dense([6.0, 4.0], [4.0, 3.5], 20));
    let path = [&out[..], &back[1..]].concat();
    // The way back runs towards −2.897, so the first of these reverses along it.
    for yaw in [0.245, -2.897] {
        let headings = [vec![0.0; 51], vec![yaw; 20]].concat();
        let [out, back] = &planner.smooth(Query::new(&path), &headings).unwrap()[..] else {
            panic!("there is one cusp")
        };
        assert!(out.routes[0].headings.iter().all(|heading| heading.abs() < 1e-3));
        assert!(back.routes[0].headings[1..].iter().all(|heading| (heading - yaw).abs() < 1e-3));
        assert_eq!(back.routes[0].points[0], [6.0, 4.0]);
    }
}
