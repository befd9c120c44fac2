//! `goal_tolerance` and `escape_distance`.

use hstar::{Error, Grid, Planner, Point, Query};

use crate::maps::{clutter, with_costs};
use crate::oracle::{at_cell, clearance, distance};
use crate::properties::for_each_case;
use crate::{on_costmap, plan, room, settings};

const CRATE: [f64; 4] = [5.0, 3.0, 7.0, 5.0];
const THIN_WALL: [f64; 4] = [6.0, 0.0, 6.1, 8.0];

#[track_caller]
fn assert_near(point: Point, expected: Point) {
    assert!(distance(point, expected) < 0.02, "{point:?} is not at {expected:?}");
}

#[test]
fn a_blocked_goal_is_replaced_by_the_nearest_place_within_the_tolerance() {
    let to_the_crate = |tolerance| {
        plan(
            &room(&[CRATE]),
            &[[1.0, 1.0], [5.1, 4.0]],
            &settings(|s| s.goal_tolerance = tolerance),
        )
    };
    let plan = to_the_crate(0.5).unwrap();
    assert_near(*plan.routes[0].points.last().unwrap(), [4.8, 4.0]);
    assert_eq!(plan.warnings(), ["the goal was blocked, and was moved 0.300 m"]);
    assert_eq!(to_the_crate(0.29).err(), Some(Error::GoalOccupied));
}

#[test]
fn a_goal_behind_a_wall_is_approached_from_this_side() {
    let behind = |tolerance| {
        plan(
            &room(&[THIN_WALL]),
            &[[1.0, 1.0], [6.35, 4.0]],
            &settings(|s| s.goal_tolerance = tolerance),
        )
    };
    let plan = behind(0.6).unwrap();
    assert_near(*plan.routes[0].points.last().unwrap(), [5.8, 4.0]);
    assert!(plan.warnings()[0].contains("unreachable"));
    assert_eq!(behind(0.5).err(), Some(Error::Unreachable));
}

#[test]
fn a_blocked_start_leaves_by_the_nearest_edge_and_never_through_the_wall() {
    let escape = |goal, most| {
        plan(&room(&[THIN_WALL]), &[[6.03, 4.0], goal], &settings(|s| s.escape_distance = most))
    };
    let plan = escape([1.0, 1.0], 1.0).unwrap();
    assert_near(plan.routes[0].points[0], [5.8, 4.0]);
    assert_eq!(plan.warnings(), ["the start was blocked, and was moved 0.230 m"]);
    assert_eq!(escape([11.0, 4.0], 1.0).err(), Some(Error::Unreachable));
    assert_eq!(escape([1.0, 1.0], 0.22).err(), Some(Error::StartOccupied));
}

#[test]
fn a_start_does_not_cross_a_wall_because_its_own_side_has_no_room() {
    let slot = room(&[THIN_WALL, [0.0, 0.0, 5.8, 8.0]]);
    let outcome = plan(&slot, &[[6.02, 4.0], [11.0, 4.0]], &settings(|s| s.escape_distance = 1.0));
    assert_eq!(outcome.err(), Some(Error::StartOccupied));
}

#[test]
fn a_blocked_start_leaves_on_the_side_of_the_last_route() {
    let planner =
        Planner::new(&room(&[THIN_WALL]), &settings(|s| s.escape_distance = 0.3)).unwrap();
    let (reference, previous) = ([[6.03, 4.0], [11.0, 4.0]], [[6.4, 4.0], [11.0, 4.0]]);
    let mut query = Query::new(&reference);
    query.previous = Some(&previous);
    assert_near(planner.answer(query).unwrap().routes[0].points[0], [6.3, 4.0]);
}

#[test]
fn a_start_on_inscribed_cells_never_crosses_a_lethal_one() {
    // The way west is the shorter, but leads over the wall.
    let grid =
        with_costs(&room(&[THIN_WALL]), |[x, _]| if (5.95..6.35).contains(&x) { 99 } else { 0 });
    let escape = |goal| plan(&grid, &[[6.12, 4.0], goal], &on_costmap(|_| ()));
    assert_near(escape([11.0, 4.0]).unwrap().routes[0].points[0], [6.35, 4.0]);
    assert_eq!(escape([1.0, 4.0]).err(), Some(Error::Unreachable));
}

#[test]
fn a_robot_of_no_radius_passes_wherever_free_cells_share_a_side() {
    for_each_case(|rng| {
        let resolution = [0.03, 0.05, 0.1][rng.usize(..3)];
        let grid = clutter(rng, 60, resolution, 110, 8);
        let free: Vec<usize> = (0..3600).filter(|&cell| grid.cells()[cell] == 0).collect();
        let mut reached = vec![*rng.choice(&free).unwrap()];
        for next in 0.. {
            let Some(&cell) = reached.get(next) else { break };
            let is_beside = |other: &usize| {
                (other % 60).abs_diff(cell % 60) + (other / 60).abs_diff(cell / 60) == 1
            };
            let new: Vec<_> =
                free.iter().copied().filter(is_beside).filter(|c| !reached.contains(c)).collect();
            reached.extend(new);
        }
        let centre =
            |cell: usize| at_cell(&grid, (cell % 60) as f64 + 0.5, (cell / 60) as f64 + 0.5);
        let ends = [reached[0], reached[reached.len() - 1]].map(centre);
        let points = plan(&grid, &ends, &on_costmap(|_| ())).unwrap().routes.remove(0).points;
        assert_eq!([points[0], points[points.len() - 1]], ends);
        assert!(clearance(&grid, &points, 0.1) > 0.0);
    });
}

#[test]
fn moved_ends_have_room_and_keep_within_their_limits() {
    for_each_case(|rng| {
        let grid = clutter(rng, 120, 0.05, 25, 16);
        let radius = [0.0, 0.2][rng.usize(..2)];
        let settings = settings(|s| {
            (s.robot_radius, s.goal_tolerance, s.escape_distance) = (radius, 0.5, 0.3)
        });
        let planner = Planner::new(&grid, &settings).unwrap();
        for _ in 0..10 {
            let ends = [(); 2].map(|()| [6.0 * rng.f64(), 6.0 * rng.f64()]);
            match planner.plan(&ends) {
                Ok(plan) => {
                    let points = &plan.routes[0].points;
                    assert!(
                        grid.is_clear(points, &settings)
                            && clearance(&grid, points, 0.3) >= radius - 1e-6
                    );
                    assert!(distance(points[0], ends[0]) <= 0.3 + 1e-9);
                    assert!(distance(points[points.len() - 1], ends[1]) <= 0.5 + 1e-9);
                }
                Err(error) => assert!(matches!(
                    error,
                    Error::StartOccupied | Error::GoalOccupied | Error::Unreachable
                )),
            }
        }
    });
}

#[test]
fn a_costmaps_costs_become_the_values_that_nav2_publishes() {
    let costs: Vec<u8> = (0..=255).collect();
    let grid = Grid::from_costmap(256, 1, 0.05, [0.0; 3], &costs).unwrap();
    let graded = (1..=252).map(|cost: i32| (1 + 97 * (cost - 1) / 251) as i8);
    assert_eq!(
        grid.cells(),
        [0].into_iter().chain(graded).chain([99, 100, -1]).collect::<Vec<_>>()
    );
}
