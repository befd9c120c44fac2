//! The manual's jobs in the example warehouse, each with its shipped parameter file and its page's goals.

use std::time::Duration;

use fastrand::Rng;
use hstar::input::{read_map, read_reference};
use hstar::{Config, Error, Navigator, Planner, Point, Request, Value};

use super::follower::{Follower, STEPS_A_SECOND};
use super::site::{SIZE, Site};
use super::{DISC, place, run_each};
use crate::body_checks::{Pose, angle_between};
use crate::lines::{gap, spaced};
use crate::oracle::distance;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Job {
    config: Config,
    goals: Vec<Pose>,
}

#[derive(Default)]
struct Log {
    trail: Vec<Point>,
    arrivals: Vec<Pose>,
    seconds_waited: u32,
}

impl Job {
    fn named(name: &str) -> Self {
        let read = |path: String| std::fs::read_to_string(format!("{ROOT}/{path}")).unwrap();
        let text = read(format!("config/{name}.yaml")).replace("$(find-pkg-share hstar)", ROOT);
        let file: serde_yaml::Value = serde_yaml::from_str(&text).unwrap();
        let tree = &file["bt_navigator"]["ros__parameters"]["default_nav_to_pose_bt_xml"];
        assert!(std::fs::exists(tree.as_str().unwrap()).unwrap());

        let mut config = Config::for_costmap();
        let own = file["planner_server"]["ros__parameters"]["GridBased"].as_mapping().unwrap();
        for (name, value) in own.iter().filter(|(name, _)| *name != "plugin") {
            let text = || Value::Text(value.as_str().unwrap().into());
            config
                .set(name.as_str().unwrap(), &value.as_f64().map_or_else(text, Value::Number))
                .unwrap();
        }
        let page = read(format!("docs/{name}.md"));
        Self {
            config,
            goals: page.lines().filter(|line| line.contains("position: {x")).map(goal).collect(),
        }
    }

    fn line(&self) -> Vec<Point> {
        let file = &self.config.node.reference_file;
        if file.is_empty() { Vec::new() } else { read_reference(file).unwrap().value }
    }

    /// The `obstacle` is there from when the robot sees it, for as many seconds as it `stays`.
    fn drive(&self, obstacle: [f64; 4], stays: u32, rng: &mut Rng) -> Log {
        let (site, settings) =
            (Site::of(&shelves(), DISC).with_unmapped(obstacle), &self.config.planner);
        let (mut robot, mut navigator) =
            (Follower::new([5.2, 9.0, 0.0], 0.0), Navigator::default());
        navigator.follow(self.line());
        let mut planner = Planner::new(&site.costmap(robot.pose, false, rng), settings).unwrap();
        let (mut log, mut seen) = (Log::default(), 0);
        for second in 0..600 {
            let Some(&goal) = self.goals.get(log.arrivals.len()) else { return log };
            seen += u32::from(seen > 0 || site.is_visitor_in_sight(place(robot.pose)));
            let is_there = (1..stays).contains(&seen);
            planner.update(&site.costmap(robot.pose, is_there, rng), settings).unwrap();
            let mut request = Request::new(robot.localise(rng));
            (request.heading, request.goal_yaws) = (Some(robot.pose[2]), &goal[2..]);
            (request.now, request.drive) =
                (Some(Duration::from_secs(second)), Some(log.arrivals.len() as u64));
            match navigator.plan_to(&planner, request, place(goal)) {
                Err(Error::Waiting { .. }) => {
                    log.seconds_waited += 1;
                    continue;
                }
                plan => robot.take(&plan.unwrap().routes[0]),
            }
            for _ in 0..STEPS_A_SECOND {
                if !robot.step() {
                    assert!(
                        distance(place(robot.pose), place(goal)) < 0.35,
                        "it stops at {:?}",
                        robot.pose
                    );
                    log.arrivals.push(robot.pose);
                    break;
                }
                log.trail.push(place(robot.pose));
                assert!(!site.touches(robot.pose, is_there), "it hits at {:?}", robot.pose);
            }
        }
        panic!("it is still under way at {:?}", robot.pose);
    }
}

/// The pose in a line of a page that sends a goal.
fn goal(line: &str) -> Pose {
    let message: serde_yaml::Value =
        serde_yaml::from_str(line.split('\'').nth(1).unwrap()).unwrap();
    let pose = &message["pose"]["pose"];
    let [x, y, z, w] =
        [("position", "x"), ("position", "y"), ("orientation", "z"), ("orientation", "w")]
            .map(|(part, name)| pose[part][name].as_f64().unwrap_or(0.0));
    [x, y, 2.0 * z.atan2(w)]
}

/// The example's occupied cells, as the few rectangles that equal rows of them make.
fn shelves() -> Vec<[f64; 4]> {
    let map = read_map(format!("{ROOT}/examples/warehouse/map.yaml")).unwrap().value;
    let (cell, mut all) = (map.resolution(), Vec::<[usize; 4]>::new());
    for (y, row) in map.cells().chunks(map.width()).enumerate() {
        let mut x = 0;
        for run in row[..(SIZE[0] / cell) as usize].chunk_by(|a, b| a == b) {
            match all.iter_mut().find(|own| [own[0], own[2], own[3]] == [x, x + run.len(), y]) {
                Some(below) if run[0] != 0 => below[3] += 1,
                _ => all.extend((run[0] != 0).then_some([x, y, x + run.len(), y + 1])),
            }
            x += run.len();
        }
    }
    all.into_iter().map(|own| own.map(|cells| cells as f64 * cell)).collect()
}

#[test]
fn a_patrol_drives_two_laps_and_waits_at_a_shut_aisle() {
    let job = Job::named("patrol");
    let line = spaced(&job.line(), 0.05);
    let job = Job { goals: job.goals.repeat(2), ..job };
    run_each(&[()], |(), rng| {
        let log = job.drive([11.7, 12.8, 14.5, 13.2], 12, rng);
        assert!(log.seconds_waited >= 4, "it waits for {} s", log.seconds_waited);
        assert!(log.trail.iter().all(|&at| gap(at, &line) < 0.3));
        let is_at_far_corner = |at: &Point| distance(*at, [13.1, 16.6]) < 1.0;
        let runs = log.trail.chunk_by(|a, b| is_at_far_corner(a) == is_at_far_corner(b));
        assert_eq!(runs.filter(|run| is_at_far_corner(&run[0])).count(), 2);
    });
}

#[test]
fn a_scrubber_covers_all_of_its_passes_but_what_a_box_takes() {
    let job = Job::named("scrubber");
    run_each(&[()], |(), rng| {
        let log = job.drive([8.95, 12.85, 9.25, 13.15], u32::MAX, rng);
        let mut left_out = spaced(&job.line(), 0.05);
        // A deck of 0.7 m. A swerve's ramps reach 1.5 m from the box.
        left_out.retain(|&at| gap(at, &log.trail) > 0.35 && distance(at, [9.1, 13.0]) > 1.5);
        assert!(left_out.is_empty(), "it leaves out {left_out:?}");
    });
}

#[test]
fn a_tugger_keeps_to_its_lanes_past_a_box_and_comes_straight_to_each_station() {
    let job = Job::named("tugger");
    let lanes = job.config.planner.route_network.lanes();
    let lanes: Vec<Vec<Point>> = lanes.iter().map(|lane| spaced(&lane.points, 0.05)).collect();
    run_each(&[()], |(), rng| {
        let (log, box_at) = (job.drive([10.9, 16.7, 11.2, 17.0], u32::MAX, rng), [11.05, 16.85]);
        for step in log.trail.windows(2).filter(|step| step[0] != step[1]) {
            let reach = if distance(step[0], box_at) < 2.0 { 1.1 } else { 0.35 };
            let is_along = |piece: &[Point]| {
                let ahead = |axis: usize| {
                    (piece[1][axis] - piece[0][axis]) * (step[1][axis] - step[0][axis])
                };
                distance(piece[0], step[0]) < reach && ahead(0) + ahead(1) > 0.0
            };
            assert!(
                lanes.iter().any(|lane| lane.windows(2).any(is_along)),
                "it is off the lanes at {step:?}"
            );
        }
        assert!(log.arrivals.len() > 1);
        for (pose, goal) in log.arrivals.iter().zip(&job.goals) {
            assert!(angle_between(pose[2], goal[2]).abs() < 0.2, "it arrives as {pose:?}");
        }
    });
}
