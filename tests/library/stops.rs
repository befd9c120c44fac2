//! Goals that lie along the standing reference.

use hstar::{FollowMode, GoalMatch, Point, Reference, Request};

use crate::driving::Robot;
use crate::oracle::{frechet, length};
use crate::{on_costmap, room};

const LOOP: [Point; 5] = [[2.0, 2.0], [10.0, 2.0], [10.0, 6.0], [2.0, 6.0], [2.0, 2.0]];

fn robot(reference: &[Point], mode: FollowMode) -> Robot {
    let settings =
        on_costmap(|s| (s.robot_radius, s.max_deviation, s.follow_mode) = (0.2, 0.3, mode));
    let mut robot = Robot::new(&room(&[]), &settings, reference[0], 0);
    robot.navigator.goal_match = GoalMatch::Anywhere;
    robot.navigator.follow(reference);
    robot
}

#[test]
fn stops_on_a_loop_are_reached_the_taught_way_round_lap_after_lap() {
    for mode in [FollowMode::Line, FollowMode::Corridor] {
        let mut robot = robot(&LOOP, mode);
        // The third lies just behind the second, and the last is the loop's own end.
        for stop in [[10.0, 4.0], [5.0, 6.0], [6.5, 6.0], [4.0, 2.0], [10.0, 4.0], LOOP[4]] {
            robot.drive_to(stop, |_| ());
        }
        let laps = [&LOOP[..], &LOOP[1..], &LOOP[1..]].concat();
        assert!(frechet(&robot.trail, &laps) < 0.5, "{mode:?}: {}", length(&robot.trail));
    }
}

#[test]
fn a_goal_that_is_behind_or_beside_an_open_route_is_a_plain_one() {
    let mut robot = robot(&LOOP[..4], FollowMode::Line);
    robot.drive_to([8.0, 6.0], |_| ());
    assert!((robot.navigator.progress(Request::new(robot.at)).done - 14.0).abs() < 0.4);
    for (goal, metres) in [([8.0, 2.0], 4.0), ([6.0, 4.0], 2.9)] {
        let request = Request::new(robot.at);
        let plan = robot.navigator.clone().plan_to(&robot.planner, request, goal).unwrap();
        assert!(plan.routes[0].length < metres + 0.3);
    }
}

#[test]
fn the_legs_of_a_path_through_poses_follow_the_loop() {
    let Robot { mut navigator, planner, .. } = robot(&LOOP, FollowMode::Line);
    let (mut start, mut path) = ([5.0, 2.0], Vec::new());
    for _ in 0..2 {
        (start, path) = ([5.0, 2.0], Vec::new());
        for stop in [[10.0, 5.0], [4.0, 6.0], LOOP[4]] {
            let mut plan = navigator.plan_to(&planner, Request::new(start), stop).unwrap();
            path.append(&mut plan.routes[0].points);
            start = path[path.len() - 1];
        }
    }
    assert!(start == LOOP[4] && frechet(&path, &[&[[5.0, 2.0]], &LOOP[1..]].concat()) < 0.3);
}

#[test]
fn a_path_through_poses_does_not_end_at_a_stop_that_it_has_yet_to_pass() {
    let Robot { mut navigator, planner, .. } = robot(&LOOP, FollowMode::Line);
    let mut end_from = |start: Point| {
        [[9.0, 2.0], [5.0, 6.0], [4.0, 2.0]].into_iter().fold(start, |start, stop| {
            *navigator.plan_to(&planner, Request::new(start), stop).unwrap().routes[0]
                .points
                .last()
                .unwrap()
        })
    };
    let early = end_from(LOOP[0]);
    assert!(early[0] == 2.0 && (3.6..4.0).contains(&early[1]), "{early:?}");
    assert_eq!(end_from([6.5, 2.0]), [4.0, 2.0]);
}

#[test]
fn the_way_back_of_a_visit_is_told_from_the_way_there() {
    let visit = [[2.0, 2.0], [10.0, 2.0], [2.0, 2.0], [2.0, 6.0]];
    let mut robot = robot(&visit, FollowMode::Line);
    for stop in [[6.0, 2.0], [9.0, 2.0], [4.0, 2.0], [2.0, 5.0]] {
        robot.drive_to(stop, |_| ());
    }
    assert!(frechet(&robot.trail, &[visit[0], visit[1], visit[2], [2.0, 5.0]]) < 0.5);
}

#[test]
fn a_route_s_speeds_hold_on_the_way_to_a_stop() {
    for mode in [FollowMode::Line, FollowMode::Corridor] {
        let Robot { mut navigator, planner, .. } = robot(&LOOP, mode);
        let reference = Reference::new(LOOP, &[], None).unwrap();
        navigator.teach(reference.with_speeds(&[0.2, 0.0, 0.0, 0.0, 0.0]).into());
        let plan = navigator.plan_to(&planner, Request::new([2.0, 5.0]), [6.0, 2.0]).unwrap();
        let told = &plan.routes[0].speed_limits;
        let is_right =
            |from: f64, to: f64| (from - 3.0).abs() < 0.5 && to > plan.routes[0].length - 0.11;
        assert!(matches!(told[..], [own] if is_right(own.from, own.to)), "{mode:?}: {told:?}");
    }
}
