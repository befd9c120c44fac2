//! Patience, on the way to a plain goal, along a taught route and on lanes.

use std::time::Duration;

use fastrand::Rng;
use hstar::{
    Activity, Error, Lane, Navigator, Planner, Point, Request, RouteNetwork, Settings, WaitCause,
};

use super::follower::{Follower, STEPS_A_SECOND};
use super::site::Site;
use super::{DISC, place};
use crate::lines::spaced;
use crate::on_costmap;
use crate::oracle::distance;

const ENDS: [Point; 2] = [[3.0, 4.0], [19.0, 4.0]];

/// A wall with a door on the way, and a gap that adds about 11 m.
const WALL: [[f64; 4]; 2] = [[10.9, 0.0, 11.1, 3.0], [10.9, 5.0, 11.1, 14.0]];
const DOOR: [f64; 4] = [10.9, 3.0, 11.1, 5.0];
const BOX: [f64; 4] = [7.0, 3.8, 7.3, 4.1];
const ROUND: [Point; 4] = [[3.0, 4.0], [3.0, 16.0], [19.0, 16.0], [19.0, 4.0]];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    Goal,
    Taught,
    Lanes,
}

#[derive(Default)]
struct Log {
    /// The seconds for which it stood, and why.
    waited: u32,
    cause: Option<WaitCause>,
    went_round: bool,
}

/// `obstacle` is there from when the robot sees it, for as long as it `stays`. The costmap is cleared once.
fn drive(
    way: Way,
    obstacle: [f64; 4],
    stays: u32,
    change: impl Fn(&mut Settings),
    rng: &mut Rng,
) -> Log {
    let site = Site::of(&WALL, DISC).with_unmapped(obstacle);
    let mut settings = on_costmap(|s| s.patience = 2.0);
    change(&mut settings);
    if way == Way::Lanes {
        settings.route_network =
            RouteNetwork::new(vec![Lane::new("door", ENDS), Lane::new("round", ROUND)]).unwrap();
    }
    let (mut robot, mut navigator) = (Follower::new([3.0, 4.0, 0.0], 0.0), Navigator::default());
    navigator.follow(if way == Way::Taught { spaced(&ENDS, 0.1) } else { Vec::new() });
    let mut planner = Planner::new(&site.costmap(robot.pose, false, rng), &settings).unwrap();
    let (mut log, mut seen) = (Log::default(), 0);
    for second in 0..400 {
        seen += u32::from(seen > 0 || site.is_visitor_in_sight(place(robot.pose)));
        let is_there = (1..stays).contains(&seen);
        planner.update(&site.costmap(robot.pose, is_there && seen != 9, rng), &settings).unwrap();
        let mut request = Request::new(robot.localise(rng));
        (request.heading, request.now) = (Some(robot.pose[2]), Some(Duration::from_secs(second)));
        match navigator.plan_to(&planner, request, ENDS[1]) {
            Ok(plan) => robot.take(&plan.routes[0]),
            Err(Error::Waiting { cause, place }) => {
                let progress = navigator.progress(request);
                assert!(
                    is_there
                        && distance(place, [obstacle[0], 4.0]) < 1.0
                        && (robot.pose[1] - 4.0).abs() < 0.2
                );
                assert!(
                    progress.activity == Activity::Waiting
                        && progress.blocked_for == f64::from(seen - 1),
                    "{progress}"
                );
                (log.waited, log.cause) = (log.waited + 1, Some(cause));
                continue;
            }
            Err(error) => panic!("{error}"),
        }
        for _ in 0..STEPS_A_SECOND {
            if !robot.step() {
                assert!(
                    distance(place(robot.pose), ENDS[1]) < 0.4,
                    "it takes {:?} for its goal",
                    robot.pose
                );
                return log;
            }
            assert!(!site.touches(robot.pose, is_there));
            log.went_round |= robot.pose[1] > 14.0;
        }
    }
    panic!("it is still under way at {:?}", robot.pose);
}

fn for_each_way(check: impl Fn(Way, &mut Rng)) {
    for way in [Way::Goal, Way::Taught, Way::Lanes] {
        println!("{way:?}");
        check(way, &mut Rng::with_seed(way as u64));
    }
}

#[test]
fn a_box_is_passed_at_once() {
    for_each_way(|way, rng| {
        let log = drive(way, BOX, u32::MAX, |_| (), rng);
        assert!(log.waited == 0 && !log.went_round);
    });
}

#[test]
fn a_door_that_shuts_for_a_while_is_waited_at() {
    for_each_way(|way, rng| {
        let log = drive(way, DOOR, 16, |_| (), rng);
        assert!(log.waited >= 10 && !log.went_round && log.cause == Some(WaitCause::Patience));
    });
}

#[test]
fn a_door_that_stays_shut_is_gone_round_after_as_long_as_that_costs() {
    for_each_way(|way, rng| {
        // From 2 m before the door the way round adds 14 m if it is taut, and the lanes add up to 36.
        let log = drive(way, DOOR, u32::MAX, |_| (), rng);
        assert!((24..=75).contains(&log.waited) && log.went_round, "it waits {} s", log.waited);
    });
}

#[test]
fn no_patience_lifts_a_limit() {
    let limit =
        |s: &mut Settings| (s.max_swerve_left, s.max_swerve_right, s.patience) = (0.1, 0.1, 0.01);
    let log = drive(Way::Taught, BOX, 120, limit, &mut Rng::with_seed(0));
    assert!(log.waited > 110 && log.cause == Some(WaitCause::Limits));
}
