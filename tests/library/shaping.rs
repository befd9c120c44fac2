//! Ends, margins and spacing.

use hstar::Error;

use crate::oracle::{clearance, distance, sharpest_turn};
use crate::{plan, room, settings};

#[test]
fn a_narrow_corridor_is_taken_down_the_middle() {
    // It is 0.7 m wide, about y = 4, and both ends lie far to one side.
    let grid = room(&[[4.0, 0.0, 8.0, 3.65], [4.0, 4.35, 8.0, 8.0]]);
    let points = plan(&grid, &[[2.0, 1.0], [10.0, 1.0]], &settings(|s| s.preferred_margin = 0.4))
        .unwrap()
        .routes
        .remove(0)
        .points;
    assert!(
        points.iter().filter(|[x, _]| (4.0..8.0).contains(x)).all(|[_, y]| (y - 4.0).abs() < 0.03)
    );
    assert!(sharpest_turn(&points) <= 20.0);
}

#[test]
fn a_narrow_door_costs_the_margin_only_there() {
    let grid = room(&[[3.0, 0.0, 3.1, 3.7], [3.0, 4.3, 3.1, 8.0], [7.0, 2.0, 8.0, 8.0]]);
    let points = plan(&grid, &[[1.0, 1.0], [11.0, 7.0]], &settings(|s| s.preferred_margin = 0.4))
        .unwrap()
        .routes
        .remove(0)
        .points;
    let beyond: Vec<_> = points.iter().copied().filter(|&[x, _]| x > 4.0).collect();
    assert!(clearance(&grid, &beyond, 1.0) >= 0.6 - 0.01);
    assert!(clearance(&grid, &points, 1.0) >= 0.28);
}

#[test]
fn an_end_with_barely_room_stays_and_is_left_gently() {
    let (grid, start) = (room(&[]), [1.0, 0.205]);
    let plan = plan(&grid, &[start, [11.0, 0.205]], &settings(|_| ())).unwrap();
    let points = &plan.routes[0].points;
    assert_eq!((points[0], plan.stats.start_moved), (start, 0.0));
    assert!(points[points.len() / 2][1] >= 0.35);
    assert!(sharpest_turn(points) <= 20.0, "it turns {}°", sharpest_turn(points));
}

#[test]
fn an_end_moves_no_further_than_it_must_and_may() {
    let grid = room(&[[5.0, 3.0, 7.0, 5.0]]);
    let from_the_wall = |tolerance| {
        plan(&grid, &[[4.97, 4.0], [1.0, 4.0]], &settings(|s| s.snap_tolerance = tolerance))
    };
    assert!((from_the_wall(0.25).unwrap().stats.start_moved - 0.17).abs() < 0.005);
    assert_eq!(from_the_wall(0.16).err(), Some(Error::StartOccupied));
}

#[test]
fn an_end_never_moves_across_a_wall() {
    // The goal is in a slot too narrow for the robot, one thin wall away from the open room.
    let grid = room(&[[11.7, 0.0, 11.75, 8.0]]);
    let outcome = plan(&grid, &[[1.0, 4.0], [11.8, 4.0]], &settings(|s| s.snap_tolerance = 1.0));
    assert_eq!(outcome.err(), Some(Error::GoalOccupied));
}

#[test]
fn spacing_adds_points_and_keeps_the_corners() {
    let route = |spacing| {
        let settings = settings(|s| (s.path_spacing, s.preferred_margin) = (spacing, 0.0));
        plan(&room(&[[5.0, 3.0, 7.0, 5.0]]), &[[1.0, 4.0], [11.0, 4.0]], &settings)
            .unwrap()
            .routes
            .remove(0)
            .points
    };
    let (corners, spaced) = (route(f64::INFINITY), route(0.3));
    assert!(corners.len() < 8 && corners.iter().all(|corner| spaced.contains(corner)));
    assert!(spaced.windows(2).all(|pair| distance(pair[0], pair[1]) <= 0.3));
}
