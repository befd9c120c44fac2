//! A robot that replans as it drives a taught route.

use hstar::{Error, Grid, Navigator, Plan, Planner, Point, Request};

use crate::driving::Robot;
use crate::maps::clutter;
use crate::oracle::{distance, frechet, length, winding};
use crate::properties::{for_each_case, roomy_reference};
use crate::{in_a_corridor, on_costmap, room, settings};

const LAP: [Point; 5] = [[2.0, 1.0], [10.0, 1.0], [10.0, 7.0], [2.0, 7.0], [2.0, 1.0]];

fn taught(grid: &Grid, reference: &[Point], seed: u64) -> Robot {
    let mut robot = Robot::new(grid, &in_a_corridor(|s| s.robot_radius = 0.2), reference[0], seed);
    robot.navigator.follow(reference);
    robot
}

#[track_caller]
fn assert_driven(robot: &Robot, reference: &[Point], reach: f64) {
    let deviation = frechet(&robot.trail, reference);
    assert!(deviation <= reach, "it strayed {deviation} m");
    assert!(
        length(&robot.trail) <= 1.05 * length(reference) + 0.5,
        "it drove {} m",
        length(&robot.trail)
    );
}

#[test]
fn visits_and_their_lanes_are_driven_in_order() {
    let references: [&[Point]; 4] = [
        &[[1.0, 4.0], [11.0, 4.0], [1.0, 4.0]],
        &[[1.0, 3.5], [11.0, 3.5], [11.0, 4.2], [1.0, 4.2]],
        &[[1.0, 1.0], [6.0, 1.0], [6.0, 7.0], [6.1, 1.0], [11.0, 1.0]],
        &[[1.0, 4.0], [8.0, 4.0], [3.0, 4.0], [11.0, 4.0]],
    ];
    for (reference, seed) in references.iter().flat_map(|one| (0..6).map(move |seed| (one, seed))) {
        let mut robot = taught(&room(&[]), reference, seed);
        (robot.stride, robot.knows_its_heading) = ([0.2, 0.5, 1.5][seed as usize % 3], seed < 3);
        robot.drive_to(reference[reference.len() - 1], |_| ());
        assert_driven(&robot, reference, 1.2);
    }
}

#[test]
fn a_lap_that_starts_at_its_goal_is_driven_again_only_after_a_pause() {
    for settings in [on_costmap(|s| s.robot_radius = 0.2), settings(|_| ())] {
        let mut robot = Robot::new(&room(&[[5.0, 3.0, 7.0, 5.0]]), &settings, LAP[0], 0);
        robot.navigator.follow(LAP);
        for (pause, laps) in [(0, 1), (0, 1), (2, 2), (60, 3)] {
            robot.seconds += pause;
            robot.drive_to(LAP[0], |_| ());
            assert_eq!(winding(&robot.trail, &[], [6.0, 4.0]), laps);
            assert!(distance(robot.at, LAP[0]) < 0.35);
        }
    }
}

#[test]
fn a_reference_of_two_laps_is_driven_twice() {
    let twice = [&LAP[..], &LAP[1..]].concat();
    let mut robot = taught(&room(&[]), &twice, 0);
    robot.drive_to(LAP[0], |_| ());
    assert_driven(&robot, &twice, 1.2);
}

#[test]
fn a_box_on_the_route_is_rounded_and_reported_once() {
    let sparse = vec![[1.0, 1.0], [1.0, 4.0], [11.0, 4.0], [11.0, 7.0]];
    let along = (10..=110).map(|step| [f64::from(step) / 10.0, 4.0]);
    let dense = [sparse[0]].into_iter().chain(along).chain([sparse[3]]).collect();
    for (reference, reports) in [(sparse, 0), (dense, 1)] {
        let mut robot = taught(&room(&[]), &reference, 0);
        let plans = robot.drive_to([11.0, 7.0], |robot| {
            if robot.at[0] > 2.5 {
                robot.see(&room(&[[5.5, 2.6, 6.5, 5.6]]));
            }
        });
        assert!(frechet(&robot.trail, &reference) < 2.1 && length(&robot.trail) < 16.0);
        assert_eq!(
            plans
                .iter()
                .flat_map(Plan::news)
                .filter(|text| text.contains("past max_deviation"))
                .count(),
            reports
        );
    }
}

#[test]
fn a_corner_within_an_obstacle_is_not_chased_into_the_lasers_shadow() {
    let reference = [[1.0, 3.0], [8.5, 3.0], [8.5, 7.5]];
    let settings = on_costmap(|s| (s.robot_radius, s.max_deviation) = (0.2, 0.3));
    for seed in 0..8 {
        let mut robot = Robot::new(&room(&[]), &settings, reference[0], seed);
        let mut seen = Vec::new();
        robot.navigator.follow(reference);
        robot.drive_to(reference[2], |robot| {
            // Of the box on the corner, the laser sees the faces that it is 0.1 m in front of.
            let [x, y] = robot.at;
            let faces = [
                (x < 8.1, [8.2, 2.7, 8.25, 3.3]),
                (x > 8.9, [8.75, 2.7, 8.8, 3.3]),
                (y < 2.6, [8.2, 2.7, 8.8, 2.75]),
                (y > 3.4, [8.2, 3.25, 8.8, 3.3]),
            ];
            seen.extend(faces.iter().filter(|face| face.0).map(|face| face.1));
            robot.see(&room(&seen));
        });
        assert!(length(&robot.trail) < 13.0, "it drove {} m", length(&robot.trail));
    }
}

#[test]
fn a_robot_that_is_carried_back_rejoins_where_it_is() {
    let mut robot = taught(&room(&[]), &LAP[..4], 0);
    robot.drive_to(LAP[3], |_| ());
    (robot.at, robot.trail) = ([6.0, 1.2], Vec::new());
    robot.drive_to(LAP[3], |_| ());
    assert_driven(&robot, &[[6.0, 1.0], LAP[1], LAP[2], LAP[3]], 1.2);
}

#[test]
fn random_routes_are_driven_as_taught() {
    for_each_case(|rng| {
        let grid = clutter(rng, 200, 0.05, 15, 14);
        let Some(reference) = roomy_reference(rng, &grid, 0.3) else { return };
        let mut robot = taught(&grid, &reference, rng.u64(..));
        robot.drive_to(reference[reference.len() - 1], |_| ());
        // A last visit of up to 0.6 m beyond the corridor passes for arrival.
        assert_driven(&robot, &reference, 1.7);
    });
}

fn window_round([x, y]: Point) -> Grid {
    Grid::new(120, 120, 0.05, [x - 3.0, y - 3.0, 0.0], vec![0; 120 * 120]).unwrap()
}

#[test]
fn a_partial_path_extends_as_the_window_rolls() {
    let reference = [[0.0, 0.0], [15.0, 0.0], [15.0, 8.0], [0.0, 8.0]];
    let mut robot = Robot::new(
        &window_round(reference[0]),
        &on_costmap(|s| s.partial_paths = true),
        reference[0],
        0,
    );
    robot.navigator.follow(reference);
    let plans = robot.drive_to(reference[3], |robot| robot.see(&window_round(robot.at)));
    assert_driven(&robot, &reference, 1.2);
    assert!(plans[0].is_partial() && !plans[plans.len() - 1].is_partial());
}

#[test]
fn the_edge_of_a_map_that_stays_put_is_not_taken_for_arrival() {
    let planner = Planner::new(&room(&[]), &settings(|s| s.partial_paths = true)).unwrap();
    let from = |x| Navigator::default().plan_to(&planner, Request::new([x, 4.0]), [20.0, 4.0]);
    assert!(from(5.0).unwrap().is_partial());
    assert_eq!(from(11.2).err(), Some(Error::GoalOutsideMap));
}
