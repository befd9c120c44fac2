//! Seeded missions in closed loop, with the plugin's defaults: a plan each second on a costmap that
//! flickers, a robot that is not quite where it thinks, and someone who steps into the way.
//!
//! `HSTAR_MISSIONS=50` runs that many of each kind, and `HSTAR_SEED` sets the first.

mod follower;
mod jobs;
mod lines;
mod manoeuvres;
mod mapping;
mod networks;
mod routes;
mod site;
mod waits;

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use fastrand::Rng;
use hstar::{FollowMode, Footprint, Navigator, Planner, Point, Request, Settings};

use crate::body_checks::{CAR, Pose, RECTANGLE, assert_drivable};
use crate::on_costmap;
use crate::oracle::{distance, length};
use follower::{Follower, SPEED, STEPS_A_SECOND};
use routes::{Kind, Taught};
use site::Site;

/// Metres that steering and localisation may add to `max_deviation`.
const STEERING: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
pub struct Vehicle {
    corners: &'static [Point],
    inscribed: f64,
    turning_radius: f64,
    /// The room round its origin that lets it drive and turn.
    room: f64,
}

const DISC: Vehicle = Vehicle { corners: &[], inscribed: 0.22, turning_radius: 0.0, room: 0.6 };
const TROLLEY: Vehicle =
    Vehicle { corners: &RECTANGLE, inscribed: 0.31, turning_radius: 0.0, room: 0.85 };
const TUG: Vehicle = Vehicle { corners: &CAR, inscribed: 0.2, turning_radius: 0.8, room: 1.0 };

struct Mission {
    vehicle: Vehicle,
    taught: Taught,
    site: Site,
    settings: Settings,
}

impl Mission {
    fn new(vehicle: Vehicle, kind: Kind, rng: &mut Rng) -> Self {
        let taught = Taught::new(kind, vehicle.turning_radius, rng);
        let settings = on_costmap(|settings| {
            settings.footprint = Footprint::new(vehicle.corners).unwrap();
            settings.min_turning_radius = vehicle.turning_radius;
            settings.max_deviation = taught.max_deviation;
        });
        Self { vehicle, site: Site::around(&taught.way, vehicle, rng), taught, settings }
    }

    /// Drives until the robot is at the end of its path, and returns where it has been.
    fn drive(&self, rng: &mut Rng) -> Vec<Point> {
        let ([start, goal], site) = (self.taught.ends, &self.site);
        let mut planner = Planner::new(&site.costmap(start, false, rng), &self.settings).unwrap();
        let mut navigator = Navigator::default();
        navigator.follow(self.taught.reference.clone());
        let mut robot = Follower::new(start, self.vehicle.turning_radius);
        let (mut trail, mut seconds_waited) = (vec![place(start)], 0);

        for second in 0..60 + (3.0 * length(&self.taught.way) / SPEED) as u64 {
            seconds_waited += u32::from(site.is_visitor_in_sight(place(robot.pose)));
            let has_visitor = (1..site.visitor_stays).contains(&seconds_waited);
            planner.update(&site.costmap(robot.pose, has_visitor, rng), &self.settings).unwrap();
            let mut request = Request::new(robot.localise(rng));
            (request.heading, request.goal_yaws) = (Some(robot.pose[2]), &goal[2..]);
            request.now = Some(Duration::from_secs(second));
            let route = navigator.plan_to(&planner, request, place(goal)).unwrap().routes.remove(0);
            assert!(route.is_clear(planner.grid(), &self.settings));

            if self.settings.reverse_weight.is_finite() {
                assert_drivable(planner.grid(), &self.settings, &route);
            }

            robot.take(&route);
            for _ in 0..STEPS_A_SECOND {
                if !robot.step() {
                    let (changes, needed) = (robot.gear_changes, self.taught.cusps);
                    assert!(changes <= 2 * needed, "it changes gear {changes} times");
                    return trail;
                }
                trail.push(place(robot.pose));
                assert!(!site.touches(robot.pose, has_visitor), "it hits at {:?}", robot.pose);
            }
        }
        panic!("it is still under way at {:?}", robot.pose);
    }

    fn judge(&self, trail: &[Point]) {
        let goal = place(self.taught.ends[1]);
        assert!(distance(trail[trail.len() - 1], goal) < 0.5, "it stops short");
        let mut rest = trail;
        for &stop in &self.taught.stops {
            let swerve = self.site.swerve_at(stop);
            let is_near =
                |&at: &Point| distance(at, stop) <= self.taught.max_deviation + STEERING + swerve;
            let pass = rest.iter().position(is_near);
            rest = &rest[pass.unwrap_or_else(|| panic!("it leaves out {stop:?}"))..];
        }
        let (driven, needed) = (length(trail), length(&self.taught.way));
        assert!(driven < 1.2 * needed + 3.0, "it drives {driven:.1} m of {needed:.1}");
    }
}

fn place([x, y, _]: Pose) -> Point {
    [x, y]
}

fn run<K: Copy + Debug>(kinds: &[K], mission: impl Fn(K, &mut Rng) -> Mission) {
    run_judged(kinds, mission, |_, _| ());
}

/// The same with one more `judge` of each trail.
fn run_judged<K: Copy + Debug>(
    kinds: &[K],
    mission: impl Fn(K, &mut Rng) -> Mission,
    judge: impl Fn(&Mission, &[Point]),
) {
    run_each(kinds, |kind, rng| {
        let mission = mission(kind, rng);
        let trail = mission.drive(rng);
        mission.judge(&trail);
        judge(&mission, &trail);
    });
}

/// Calls `drive` for each seed and kind, and names those that fail.
fn run_each<K: Copy + Debug>(kinds: &[K], drive: impl Fn(K, &mut Rng)) {
    let number = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (first, mut failed): (u64, _) = (number("HSTAR_SEED", 0), Vec::new());
    for seed in first..first + number("HSTAR_MISSIONS", 1) {
        for (number, &kind) in (0..).zip(kinds) {
            let rng = &mut Rng::with_seed(100 * seed + number);
            if catch_unwind(AssertUnwindSafe(|| drive(kind, rng))).is_err() {
                failed.push(format!("{kind:?} with HSTAR_SEED={seed}"));
            }
        }
    }
    assert!(failed.is_empty(), "these fail: {failed:?}");
}

#[test]
fn a_disc_drives_every_kind_of_route() {
    run(&Kind::ALL, |kind, rng| Mission::new(DISC, kind, rng));
}

#[test]
fn a_rectangle_drives_every_kind_of_route() {
    run(&Kind::ALL, |kind, rng| Mission::new(TROLLEY, kind, rng));
}

#[test]
fn a_car_drives_every_kind_of_route() {
    run(&Kind::ALL, |kind, rng| Mission::new(TUG, kind, rng));
}

#[test]
fn every_robot_drives_every_kind_of_route_as_a_corridor() {
    for vehicle in [DISC, TROLLEY, TUG] {
        run(&Kind::ALL[1..], |kind, rng| {
            let mut mission = Mission::new(vehicle, kind, rng);
            mission.settings.follow_mode = FollowMode::Corridor;
            mission
        });
    }
}
