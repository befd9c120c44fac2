//! Replans that keep their route, beside searches from nothing.

use std::f64::consts::PI;

use fastrand::Rng;
use hstar::{Grid, Navigator, Plan, Planner, Point, Request, Settings};

use crate::body_checks::{RECTANGLE, assert_drivable};
use crate::oracle::{clearance, distance};
use crate::properties::for_each_case;
use crate::{maps, on_costmap, room, settings};

/// Left, bottom, right and top.
type Block = [f64; 4];

/// 24 m square in cells of 0.1 m, inflated as Nav2 does it.
fn costmap(blocks: &[Block]) -> Grid {
    maps::with_costs(&maps::drawn(240, 240, 0.1, |_, _| false), |[x, y]| {
        let gap = |&[left, bottom, right, top]: &Block| {
            distance([x, y], [x.clamp(left, right), y.clamp(bottom, top)])
        };
        match blocks.iter().map(gap).fold(f64::INFINITY, f64::min) {
            ..0.05 => 100,
            ..0.22 => 99,
            gap @ ..0.7 => (98.0 * (3.0 * (0.22 - gap)).exp()) as i8,
            _ => 0,
        }
    })
}

fn block_at([x, y]: Point, rng: &mut Rng) -> Block {
    let (long, short) = (0.1 + 3.0 * rng.f64().powi(3), 0.1 + 0.2 * rng.f64());
    let [across, up] = if rng.bool() { [long, short] } else { [short, long] };
    [x - across, y - up, x + across, y + up]
}

/// Something comes, goes or flickers, on the route or anywhere.
fn change(blocks: &mut Vec<Block>, route: &[Point], rng: &mut Rng) {
    let some = rng.usize(..blocks.len());
    match rng.u8(..6) {
        0 => drop(blocks.swap_remove(some)),
        1 => blocks.push(block_at([(); 2].map(|()| 24.0 * rng.f64()), rng)),
        2 => blocks.push(block_at(route[rng.usize(..route.len())], rng)),
        _ => blocks[some][rng.usize(..4)] += 0.1 * (rng.f64() - 0.5),
    }
}

fn is_kept(plan: &Plan) -> bool {
    plan.stats.stages.iter().any(|(name, _)| *name == "keeping")
}

#[test]
fn after_any_changes_a_replan_is_as_good_as_a_fresh_search_and_touches_nothing() {
    let kept = std::cell::Cell::new(0);
    for_each_case(|rng| {
        let (mut at, goal, is_a_body) = ([1.5, 1.5], [22.5, 22.5], rng.u8(..4) == 0);
        let settings = on_costmap(|s| {
            s.hold_alpha = 0.0;
            s.footprint = hstar::Footprint::new(if is_a_body { &RECTANGLE } else { &[] }).unwrap();
        });
        let mut blocks: Vec<Block> =
            (0..30).map(|_| block_at([(); 2].map(|()| 4.0 + 16.0 * rng.f64()), rng)).collect();
        let mut planner = Planner::new(&costmap(&blocks), &settings).unwrap();
        let (mut navigator, mut heading) = (Navigator::default(), None);
        for _ in 0..15 {
            let (grid, mut request) = (costmap(&blocks), Request::new(at));
            request.heading = heading;
            planner.update(&grid, &settings).unwrap();
            let replan = navigator.plan_to(&planner, request, goal);
            let fresh = Planner::new(&grid, &settings).unwrap();
            let Ok(fresh) = Navigator::default().plan_to(&fresh, request, goal) else { return };
            let replan = replan.unwrap();
            let (route, best) = (&replan.routes[0], fresh.routes[0].weighted_length);
            match is_a_body {
                true => assert_drivable(&grid, &settings, route),
                false => assert!(grid.is_clear(&route.points, &settings)),
            }
            assert!(clearance(&grid, &route.points, 0.1) > 0.0);
            // A search is good to about 3%, and keeps its side unless the other saves `switch_gain`.
            // A taken goal is approached from the side in use. Its stand-in and the fresh one are both
            // within `goal_tolerance` of it, so half of that circle joins them, on the dearest ground.
            let dearest = 1.0 + settings.cost_weight + settings.narrow_weight;
            let round =
                if fresh.stats.goal_moved > 0.0 { PI * settings.goal_tolerance } else { 0.0 };
            let most = 1.03 * best + settings.switch_gain + dearest * round;
            assert!(route.weighted_length <= most, "{} against {best}", route.weighted_length);
            kept.set(kept.get() + u32::from(is_kept(&replan)));

            let reached = rng.usize(..20);
            heading = Some(route.headings[reached]);
            at = route.points[reached].map(|metres| metres + 0.04 * (rng.f64() - 0.5));
            change(&mut blocks, &route.points, rng);
        }
    });
    assert!(kept.get() > 0, "no route was kept");
}

/// The plans from `start` to `goal` on each of `grids` in turn.
fn replans<const N: usize>(grids: [Grid; N], settings: &Settings, ends: [Point; 2]) -> [Plan; N] {
    let (mut planner, mut navigator) =
        (Planner::new(&grids[0], settings).unwrap(), Navigator::default());
    grids.map(|grid| {
        planner.update(&grid, settings).unwrap();
        navigator.plan_to(&planner, Request::new(ends[0]), ends[1]).unwrap()
    })
}

#[test]
fn a_door_that_opens_far_from_the_robot_and_its_route_is_noticed() {
    let shut = [[0.0, 15.0, 20.0, 15.2]];
    let open = [[0.0, 15.0, 2.0, 15.2], [4.0, 15.0, 20.0, 15.2]];
    let grids = [&shut[..], &shut, &open].map(costmap);
    let [_, before, after] = replans(grids, &on_costmap(|_| ()), [[3.0, 2.0], [3.0, 22.0]]);
    assert!(is_kept(&before) && before.routes[0].length > 40.0);
    assert!(after.routes[0].length < 20.1);
}

#[test]
fn one_cell_that_opens_a_gap_is_noticed_and_one_that_opens_none_takes_no_search() {
    let wall =
        |cells: usize| room(&[[6.0, 0.0, 6.1, 1.2 - 0.05 * cells as f64], [6.0, 1.4, 6.1, 7.0]]);
    let (settings, ends) = (settings(|s| s.alpha = 0.0), [[2.0, 1.2], [10.0, 1.2]]);
    let is_open = |grid: &Grid| crate::plan(grid, &ends, &settings).unwrap().routes[0].length < 9.0;
    let cells = (2..10).find(|&cells| is_open(&wall(cells))).unwrap();
    let [_, shut, open] = replans([cells - 2, cells - 1, cells].map(wall), &settings, ends);
    assert!(is_kept(&shut) && shut.routes[0].length > 14.0);
    assert!(open.routes[0].length < 9.0);
}

#[test]
fn a_box_on_the_route_is_passed_by_a_repair_and_its_going_is_noticed() {
    let grids = [&[][..], &[[11.7, 11.7, 12.3, 12.3]], &[]].map(costmap);
    let [_, boxed, cleared] = replans(grids, &on_costmap(|_| ()), [[1.0, 12.0], [23.0, 12.0]]);
    let gap = |plan: &Plan| {
        plan.routes[0]
            .points
            .iter()
            .map(|&at| distance(at, [12.0; 2]))
            .fold(f64::INFINITY, f64::min)
    };
    assert!(is_kept(&boxed) && gap(&boxed) > 0.8);
    assert!(cleared.routes[0].length < boxed.routes[0].length);
}

#[test]
fn a_door_that_a_box_makes_dear_is_left_only_for_one_that_saves_hold_alpha() {
    // The box leaves 0.7 m of the first door, which makes that about 5 m dearer.
    for (second, is_left) in [(8.0, true), (20.0, false)] {
        let walls =
            [[0.0, 12.0, 2.0, 13.0], [4.0, 12.0, second, 13.0], [second + 2.0, 12.0, 24.0, 13.0]];
        let boxed = [&walls[..], &[[2.7, 12.0, 4.0, 13.0]]].concat();
        let grids = [&walls[..], &boxed].map(costmap);
        let [_, after] = replans(grids, &on_costmap(|_| ()), [[4.0, 1.0], [4.0, 23.0]]);
        assert_eq!(after.routes[0].points.iter().any(|&[x, _]| x > second), is_left);
        assert_eq!(is_kept(&after), !is_left);
    }
}

#[test]
fn an_obstacle_that_comes_between_a_route_and_its_reference_changes_the_routes_side() {
    let settings = settings(|s| s.alpha = f64::INFINITY);
    let (mut planner, mut navigator) =
        (Planner::new(&room(&[]), &settings).unwrap(), Navigator::default());
    navigator.follow([[1.0, 1.0], [6.0, 7.0], [11.0, 1.0]]);
    assert!(navigator.plan_whole(&planner).unwrap().routes[0].length < 10.1);
    planner.update(&room(&[[5.8, 3.8, 6.2, 4.2]]), &settings).unwrap();
    assert!(navigator.plan_whole(&planner).unwrap().routes[0].points.iter().any(|at| at[1] > 4.4));
}

#[test]
fn a_wall_that_grows_a_cell_at_a_time_does_not_take_the_margin() {
    let grids = [0, 1, 2, 3].map(|cells| room(&[[5.0, 0.0, 7.0, 4.0 + 0.05 * f64::from(cells)]]));
    let plans = replans(grids.clone(), &settings(|_| ()), [[1.0, 1.0], [11.0, 1.0]]);
    for (grid, plan) in grids.iter().zip(plans) {
        assert!(clearance(grid, &plan.routes[0].points, 1.0) > 0.345);
    }
}
