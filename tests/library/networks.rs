//! Chains of lanes, and replans along them.

use fastrand::Rng;
use hstar::{Grid, Lane, Navigator, Plan, Planner, Point, Request, RouteNetwork, Settings};

use crate::driving::Robot;
use crate::oracle::{distance, frechet, length};
use crate::properties::for_each_case;
use crate::{assert_says, maps, on_costmap, plan, room};

/// Along the bottom and the top of the room from left to right, with a lane up or down at either end.
const LOWER: [Point; 2] = [[1.0, 2.0], [11.0, 2.0]];
const UPPER: [Point; 4] = [[1.0, 2.0], [1.0, 6.0], [11.0, 6.0], [11.0, 2.0]];
const SHELF: [f64; 4] = [2.5, 3.5, 9.5, 4.5];

fn with_lanes(lanes: &[&[Point]]) -> Settings {
    let lanes = (1..).zip(lanes).map(|(number, &points)| Lane::new(format!("{number}"), points));
    on_costmap(|s| {
        (s.robot_radius, s.route_network) = (0.2, RouteNetwork::new(lanes.collect()).unwrap())
    })
}

fn passes(line: &[Point], place: Point) -> bool {
    line.iter().any(|&at| distance(at, place) < 1.1)
}

/// What a straight step on an open floor counts for.
fn step_cost([from, to]: [Point; 2], lanes: &[[Point; 2]], off_route: f64) -> f64 {
    let follows =
        |&[tail, head]: &[Point; 2]| length(&[tail, from, to, head]) < distance(tail, head) + 1e-5;
    distance(from, to) * if lanes.iter().any(follows) { 1.0 } else { off_route }
}

/// Dijkstra's method on the complete graph of `ends` and of points 0.25 m apart along the lanes.
fn least_cost(ends: [Point; 2], lanes: &[[Point; 2]], off_route: f64) -> f64 {
    let (mut points, mut has_next) = (ends.to_vec(), vec![false; 2]);
    for &[tail, head] in lanes {
        let count = (distance(tail, head) / 0.25).ceil();
        for step in (0..=count as u32).map(f64::from) {
            points.push([0, 1].map(|axis| tail[axis] + (head[axis] - tail[axis]) * step / count));
            has_next.push(step < count);
        }
    }
    let (mut costs, mut open) =
        (vec![f64::INFINITY; points.len()], Vec::from_iter(0..points.len()));
    costs[0] = 0.0;
    while let Some(least) =
        (0..open.len()).min_by(|&a, &b| costs[open[a]].total_cmp(&costs[open[b]]))
    {
        let from = open.swap_remove(least);
        for &to in &open {
            let rate = if has_next[from] && to == from + 1 { 1.0 } else { off_route };
            costs[to] = costs[to].min(costs[from] + rate * distance(points[from], points[to]));
        }
    }
    costs[1]
}

fn anywhere(rng: &mut Rng) -> Point {
    [(); 2].map(|()| 1.0 + 28.0 * rng.f64())
}

fn chain_cost(lanes: &[[Point; 2]], ends: [Point; 2], off_route: f64) -> f64 {
    let mut settings = with_lanes(&lanes.iter().map(|lane| &lane[..]).collect::<Vec<_>>());
    settings.off_route_weight = off_route;
    let chain = plan(&maps::drawn(300, 300, 0.1, |_, _| false), &ends, &settings).unwrap().chain;
    let chain = if chain.is_empty() { ends.to_vec() } else { chain };
    chain.windows(2).map(|pair| step_cost([pair[0], pair[1]], lanes, off_route)).sum()
}

#[test]
fn the_chain_costs_what_an_independent_search_finds() {
    for_each_case(|rng| {
        let lanes: Vec<[Point; 2]> = (0..12).map(|_| [anywhere(rng), anywhere(rng)]).collect();
        let (ends, off_route) =
            ([anywhere(rng), anywhere(rng)], [1.0, 1.5, 3.0, 10.0, 1000.0][rng.usize(..5)]);
        let (cost, least) =
            (chain_cost(&lanes, ends, off_route), least_cost(ends, &lanes, off_route));
        // Lanes are joined at stations 0.5 m apart, and the blocks between them are 3% off.
        assert!(cost <= 1.03 * least + 0.7 * off_route, "it costs {cost}, not {least}");
    });
}

#[test]
fn between_the_nodes_of_a_graph_it_costs_no_more_than_the_best_edges() {
    for_each_case(|rng| {
        let nodes: Vec<Point> = (0..12).map(|_| anywhere(rng)).collect();
        let edges: Vec<[usize; 2]> =
            (0..30).map(|at| [at % 12, (at + rng.usize(1..12)) % 12]).collect();
        // Bellman and Ford's method.
        let mut costs = [f64::INFINITY; 12];
        costs[0] = 0.0;
        for &[from, to] in edges.iter().cycle().take(12 * edges.len()) {
            costs[to] = costs[to].min(costs[from] + distance(nodes[from], nodes[to]));
        }
        let lanes: Vec<[Point; 2]> =
            edges.iter().map(|edge| edge.map(|node| nodes[node])).collect();
        let cost = chain_cost(&lanes, [nodes[0], nodes[1]], 3.0);
        assert!(cost <= costs[1] + 0.1, "it costs {cost}, not {}", costs[1]);
    });
}

#[test]
fn lanes_are_one_way_and_are_joined_and_left_anywhere() {
    let back: Vec<Point> = UPPER.into_iter().rev().collect();
    let (grid, settings) = (room(&[SHELF]), with_lanes(&[&LOWER, &back]));
    let there = plan(&grid, &[[3.0, 1.0], [9.0, 1.0]], &settings).unwrap();
    assert!(
        there.chain[1..there.chain.len() - 1]
            .iter()
            .all(|at| at[1] == 2.0 && (3.0..9.0).contains(&at[0]))
    );
    let home = plan(&grid, &[[10.5, 2.0], [1.5, 2.0]], &settings).unwrap();
    assert!(passes(&home.routes[0].points, [6.0, 6.0]) && home.notices.is_empty());
}

#[test]
fn a_short_hop_is_direct_and_a_longer_reference_is_followed_as_it_is() {
    let (grid, settings) = (room(&[SHELF]), with_lanes(&[&LOWER, &UPPER]));
    let hop = plan(&grid, &[[6.0, 2.0], [4.5, 2.0]], &settings).unwrap();
    assert!(hop.chain.is_empty() && hop.routes[0].length < 1.51);

    let (planner, mut navigator) = (Planner::new(&grid, &settings).unwrap(), Navigator::default());
    navigator.follow(UPPER);
    let mut to = |goal| navigator.plan_to(&planner, Request::new(LOWER[0]), goal).unwrap();
    let (taught, other) = (to(LOWER[1]), to([9.0, 2.0]));
    assert!(taught.chain.is_empty() && passes(&taught.routes[0].points, [6.0, 6.0]));
    assert!(!other.chain.is_empty() && other.routes[0].length < 8.1);
}

#[test]
fn the_way_to_a_lane_goes_round_walls() {
    let grid = room(&[[0.0, 2.6, 4.0, 2.8], [5.0, 2.6, 12.0, 2.8]]);
    let plan = plan(&grid, &[[1.0, 3.4], [11.0, 2.0]], &with_lanes(&[&LOWER])).unwrap();
    assert!(
        plan.chain[1][0] > 3.5 && plan.routes[0].length < 11.0,
        "it joins at {:?}",
        plan.chain[1]
    );
}

#[test]
fn a_lane_that_was_recorded_too_near_a_wall_is_still_used() {
    let grid = room(&[SHELF, [0.0, 0.0, 12.0, 1.9]]);
    let plan = plan(&grid, &[[1.0, 2.5], [11.0, 2.5]], &with_lanes(&[&LOWER, &UPPER])).unwrap();
    assert!(passes(&plan.chain, [6.0, 2.0]));
}

/// A drive from one end of the lower lane to the other. From x = 2 on the robot sees `obstacle`.
fn drive_past(obstacle: [f64; 4]) -> (Robot, Vec<Plan>) {
    let mut robot = Robot::new(&room(&[SHELF]), &with_lanes(&[&LOWER, &UPPER]), LOWER[0], 0);
    let plans = robot.drive_to(LOWER[1], |robot| {
        if robot.at[0] > 2.0 {
            robot.see(&room(&[SHELF, obstacle]));
        }
    });
    (robot, plans)
}

#[test]
fn a_box_is_passed_and_a_shut_aisle_is_left_for_other_lanes_with_one_warning() {
    let (robot, plans) = drive_past([5.8, 1.8, 6.2, 2.2]);
    assert!(frechet(&robot.trail, &LOWER) < 1.0 && plans.iter().flat_map(Plan::news).count() == 0);

    let (robot, plans) = drive_past([5.8, 0.0, 6.2, 3.5]);
    assert!(
        UPPER[1..3].iter().all(|&corner| passes(&robot.trail, corner))
            && length(&robot.trail) < 21.0
    );
    let news: Vec<&str> = plans.iter().flat_map(Plan::news).collect();
    assert!(matches!(news[..], [text] if text.contains("another way")), "{news:?}");
}

#[test]
fn replans_do_not_flip_between_chains_of_nearly_equal_cost() {
    let lower = [[1.0, 4.0], [1.0, 2.0], [11.0, 2.0], [11.0, 4.0]];
    let upper = lower.map(|[x, y]| [x, 8.0 - y]);
    let (settings, mut navigator, mut rng) =
        (with_lanes(&[&lower, &upper]), Navigator::default(), Rng::with_seed(1));
    let mut sides = Vec::new();
    for turn in 0..40 {
        // A box that comes and goes by both lanes makes each plan choose again.
        let boxes = [SHELF, [6.0, 1.4, 6.2, 1.9], [6.0, 6.1, 6.2, 6.6]];
        let planner = Planner::new(&room(&boxes[..1 + 2 * (turn % 2)]), &settings).unwrap();
        let request = Request::new([1.0, 4.0 + 0.4 * (rng.f64() - 0.5)]);
        sides.push(passes(
            &navigator.plan_to(&planner, request, [11.0, 4.0]).unwrap().chain,
            [6.0, 2.0],
        ));
    }
    assert!(sides.iter().all(|&side| side == sides[0]), "{sides:?}");
}

#[test]
fn each_leg_of_a_path_through_poses_has_its_own_chain() {
    let back: Vec<Point> = UPPER.into_iter().rev().collect();
    let planner = Planner::new(&room(&[SHELF]), &with_lanes(&[&LOWER, &back])).unwrap();
    let (mut navigator, goals) = (Navigator::default(), [[10.5, 2.0], [1.5, 2.0]]);
    for _ in 0..2 {
        let legs = navigator.plan_through(&planner, Request::new([3.0, 2.0]), &goals).unwrap();
        assert!(legs[0].routes[0].length < 7.6 && passes(&legs[1].routes[0].points, [6.0, 6.0]));
    }
}

#[test]
fn a_lane_through_a_wall_or_off_the_map_is_named_and_the_route_is_safe() {
    let warnings = |grid: &Grid, lane: &[Point]| {
        let settings = with_lanes(&[&LOWER, lane]);
        let plan = plan(grid, &[[6.0, 1.0], [6.0, 7.0]], &settings).unwrap();
        assert!(grid.is_clear(&plan.routes[0].points, &settings));
        plan.warnings().concat()
    };
    let through = warnings(&room(&[SHELF]), &[[6.0, 1.0], [6.0, 7.0]]);
    assert!(through.contains("the lane 2 runs through an obstacle at (6.0, 3.5)"), "{through}");
    assert!(
        warnings(&room(&[]), &[[60.0, 1.0], [60.0, 7.0]]).contains("the lane 2 is off the map")
    );
}

#[test]
fn lanes_that_are_no_lines_or_too_long_are_refused() {
    let network = |points: &[Point]| RouteNetwork::new(vec![Lane::new("a", points)]);
    assert_says(network(&[[0.0; 2]]), "the lane a needs 2 points");
    assert_says(network(&[[0.0; 2], [f64::NAN; 2]]), "finite");
    assert_says(network(&[[0.0; 2], [1e9; 2]]), "metres of lanes");
    assert_eq!(network(&[[1.0; 2]; 2]).unwrap().lanes().len(), 1);
}
