//! Costmaps as Nav2 makes them: inflated, with unknown cells, and with any footprint.

use hstar::{Footprint, Grid, Navigator, Planner, Point, Request, Route, Settings};

use crate::maps::with_costs;
use crate::oracle::length;
use crate::{on_costmap, room};

const RADIUS: f64 = 0.22;

/// The 12 m × 8 m room with `boxes`, inflated as far as `reach` with Nav2's stock scaling.
fn inflated(boxes: &[[f64; 4]], reach: f64) -> Grid {
    let cost = |cell: usize| {
        let [x, y] = [cell % 240, cell / 240].map(|index| (index as f64 + 0.5) * 0.05);
        // Nav2 measures between the cells' middles.
        let off = |at: f64, low: f64, high: f64| (low + 0.025 - at).max(at - high + 0.025).max(0.0);
        let gaps = boxes.iter().map(|own| off(x, own[0], own[2]).hypot(off(y, own[1], own[3])));
        match gaps.fold(f64::INFINITY, f64::min) {
            ..0.01 => 254,
            gap if gap > reach + 1e-9 => 0,
            ..=RADIUS => 253,
            gap => (252.0 * (-3.0 * (gap - RADIUS)).exp()) as u8,
        }
    };
    let costs: Vec<u8> = (0..240 * 160).map(cost).collect();
    Grid::from_costmap(240, 160, 0.05, [0.0; 3], &costs).unwrap()
}

/// The plugin's route to a goal that no reference leads to.
fn to_goal(grid: &Grid, [start, goal]: [Point; 2], change: impl FnOnce(&mut Settings)) -> Route {
    let planner = Planner::new(grid, &on_costmap(change)).unwrap();
    Navigator::default().plan_to(&planner, Request::new(start), goal).unwrap().routes.remove(0)
}

#[test]
fn the_radius_that_inflation_leaves_over_is_read_off_the_costs() {
    for (reach, left_over) in [(0.7, 0.0), (RADIUS, 0.0), (0.1, 0.12), (0.0, RADIUS)] {
        let radius = inflated(&[[5.0, 3.0, 7.0, 5.0]], reach).uninflated_radius(RADIUS);
        assert!((radius - left_over).abs() < 1e-9, "{radius} at a reach of {reach}");
    }
}

#[test]
fn a_door_is_taken_and_a_slot_that_a_scan_may_close_is_not() {
    // The way round the wall's end is about 3 m longer. A noisy laser takes 0.1 m off a door.
    for (width, is_taken) in [(0.8, true), (0.7, true), (0.5, false)] {
        let walls = [[5.9, 0.0, 6.1, 3.0], [5.9, 3.0 + width, 6.1, 5.9]];
        let line = to_goal(&inflated(&walls, 0.7), [[3.0, 3.3], [9.0, 3.3]], |_| ()).points;
        assert_eq!(line.iter().all(|[_, y]| *y < 5.0), is_taken, "a gap of {width} m");
    }
}

#[test]
fn unknown_cells_are_crossed_only_where_that_saves_their_price() {
    let gap_in_the_map =
        |top: f64| with_costs(&room(&[]), |[x, y]| -i8::from((5.0..7.0).contains(&x) && y < top));
    let ends = [[2.0, 1.0], [10.0, 1.0]];
    let answer = |top, weight| to_goal(&gap_in_the_map(top), ends, |s| s.unknown_weight = weight);
    let unknown_metres = |line: &[Point]| {
        let inside = |pair: &&[Point]| (5.0..7.0).contains(&pair[0][0]) && pair[0][1] < 5.0;
        line.windows(2).filter(inside).map(length).sum::<f64>()
    };
    let grazed = unknown_metres(&answer(5.0, 4.0).points);
    assert!(grazed < 0.1, "{grazed} m");
    assert!(unknown_metres(&answer(5.0, 0.0).points) > 1.9);
    assert!(unknown_metres(&answer(5.0, 0.5).points) > 1.9);
    assert!((answer(8.0, 4.0).weighted_length - 16.0).abs() < 0.1);
}

#[test]
fn any_corners_have_a_footprint_that_encloses_them() {
    let crossed = [[0.3, 0.2], [-0.3, -0.2], [0.3, -0.2], [-0.3, 0.2]];
    let in_line = [[0.3, 0.0], [0.0, 0.0], [-0.3, 0.0]];
    let oval: Vec<Point> = (0..200)
        .map(|step| f64::from(step) * std::f64::consts::TAU / 200.0)
        .map(|angle| [0.5 * angle.cos(), 0.3 * angle.sin()])
        .collect();
    for given in [&crossed[..], &in_line, &oval] {
        assert!(Footprint::new(given).is_err());
        let hull = Footprint::enclosing(given).unwrap();
        let reach = |corners: &[Point], (sin, cos): (f64, f64)| {
            corners.iter().map(|[x, y]| x * cos + y * sin).fold(f64::MIN, f64::max)
        };
        for direction in (0..63).map(|step| (f64::from(step) / 10.0).sin_cos()) {
            let spare = reach(hull.corners(), direction) - reach(given, direction);
            assert!((-1e-6..0.02).contains(&spare), "{spare} m to spare");
        }
    }
}

#[test]
fn each_of_many_costmaps_has_its_own_cells_whatever_came_before() {
    const CELLS: usize = 1200 * 1000;
    let (mut rng, settings) = (fastrand::Rng::with_seed(1), on_costmap(|_| ()));
    let (mut costs, mut earlier) = (vec![0_u8; CELLS], vec![0_u8; CELLS]);
    let grid = |width: usize, costs: &[u8]| {
        Grid::from_costmap(width, CELLS / width, 0.05, [0.0; 3], costs).unwrap()
    };
    let mut planner = Planner::new(&grid(1200, &costs), &settings).unwrap();
    for _ in 0..60 {
        let last = costs.clone();
        match rng.u8(..4) {
            0 => std::mem::swap(&mut costs, &mut earlier),
            1 => grid(1200, &costs).patch([0, rng.usize(..999)], [1, 1], &[100]).unwrap(),
            _ => costs[rng.usize(..CELLS)] ^= 254,
        }
        let own = grid(if rng.u8(..4) == 0 { 1000 } else { 1200 }, &costs);
        let mut pairs = own.cells().iter().zip(&costs);
        assert!(pairs.all(|(&cell, &cost)| cell == if cost == 0 { 0 } else { 100 }));
        drop(own);
        assert_eq!(planner.update(&grid(1200, &costs), &settings).unwrap(), costs != last);
    }
}
