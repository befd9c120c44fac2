//! Missions on a map that a lidar builds on the way, with its shadows and the gaps between its beams.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::time::Duration;

use fastrand::Rng;
use hstar::{FollowMode, Footprint, Grid, Navigator, Planner, Point, Request, Settings};

use super::follower::{Follower, SPEED, STEPS_A_SECOND};
use super::site::{SIZE, Site};
use super::{DISC, TROLLEY, Vehicle, place, run_each};
use crate::lines::{gap, spaced};
use crate::oracle::{distance, length};

const CELL: f64 = 0.05;
const BEAMS: u32 = 360;
const RANGE: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Errand {
    /// Through a hall of pillars, with two boxes on the reference.
    Straight,
    Bends,
    /// The goal is in sight from the start, and most of the way is not.
    Lap,
    /// A wall lies across the reference, with a door some metres aside.
    Door,
    /// Nothing is taught.
    Goal,
}

struct Mapper {
    width: usize,
    truth: Vec<bool>,
    seen: Vec<i8>,
}

impl Mapper {
    fn new(walls: &[[f64; 4]]) -> Self {
        let [width, height] = SIZE.map(|side| (side / CELL).round() as usize);
        let is_wall = |cell: usize| {
            let [x, y] = [cell % width, cell / width].map(|at| (at as f64 + 0.5) * CELL);
            walls.iter().any(|own| (own[0]..own[2]).contains(&x) && (own[1]..own[3]).contains(&y))
        };
        Self {
            width,
            truth: (0..width * height).map(is_wall).collect(),
            seen: vec![-1; width * height],
        }
    }

    fn scan(&mut self, [x, y, yaw]: [f64; 3]) {
        for beam in 0..BEAMS {
            let (sin, cos) = (yaw + TAU * f64::from(beam) / f64::from(BEAMS)).sin_cos();
            for metres in (0..(2.0 * RANGE / CELL) as u32).map(|step| f64::from(step) * CELL / 2.0)
            {
                let [column, row] =
                    [x + metres * cos, y + metres * sin].map(|at| (at / CELL) as usize);
                let cell = row * self.width + column;
                self.seen[cell] = 100 * i8::from(self.truth[cell]);
                if self.truth[cell] {
                    break;
                }
            }
        }
    }

    /// As SLAM publishes it: no larger than what has been seen.
    fn map(&self) -> Grid {
        let width = self.width;
        let known = (0..self.seen.len()).filter(|&cell| self.seen[cell] >= 0);
        let [left, bottom, right, top] = known.fold([usize::MAX, usize::MAX, 0, 0], |own, cell| {
            let [x, y] = [cell % width, cell / width];
            [own[0].min(x), own[1].min(y), own[2].max(x + 1), own[3].max(y + 1)]
        });
        let cells = (bottom..top).flat_map(|row| &self.seen[row * width..][left..right]);
        let origin = [left as f64 * CELL, bottom as f64 * CELL, 0.0];
        Grid::new(right - left, top - bottom, CELL, origin, cells.copied().collect()).unwrap()
    }
}

/// The way, the walls, and the boxes' places.
fn hall(errand: Errand, rng: &mut Rng) -> (Vec<Point>, Vec<[f64; 4]>, Vec<Point>) {
    let mut near = |at: f64| at + rng.f64() - 0.5;
    let way: Vec<Point> = match errand {
        Errand::Bends => vec![
            [2.0, near(3.0)],
            [near(12.0), near(3.0)],
            [near(12.0), near(14.0)],
            [20.0, near(15.0)],
        ],
        Errand::Lap => vec![
            [3.0, 3.0],
            [near(18.0), 3.0],
            [near(18.0), near(14.0)],
            [3.0, near(14.0)],
            [3.0, 4.0],
        ],
        _ => vec![[2.0, near(9.0)], [20.0, near(9.0)]],
    };
    let on =
        |[a, b]: [Point; 2], share: f64| [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]));
    let last = way.len().min(3) - 2;
    let boxes = vec![
        on([way[0], way[1]], 0.15 + 0.15 * rng.f64()),
        on([way[last], way[last + 1]], 0.65 + 0.1 * rng.f64()),
    ];
    let square = |[x, y]: Point, half: f64| [x - half, y - half, x + half, y + half];
    let mut walls = vec![
        [0.0, 0.0, SIZE[0], 0.1],
        [0.0, SIZE[1] - 0.1, SIZE[0], SIZE[1]],
        [0.0, 0.0, 0.1, SIZE[1]],
        [SIZE[0] - 0.1, 0.0, SIZE[0], SIZE[1]],
    ];
    walls.extend(boxes.iter().map(|&at| square(at, 0.3)));
    let line = spaced(&way, CELL);
    for pillar in 0..30 {
        let at = [pillar % 6, pillar / 6].map(|at| 2.0 + 3.5 * f64::from(at) + 0.6 * rng.f64());
        let is_free = gap(at, &line) > 1.0 && boxes.iter().all(|&own| distance(own, at) > 2.0);
        walls.extend(
            (is_free && (errand != Errand::Door || (at[0] - 11.0).abs() > 2.0))
                .then(|| square(at, 0.2)),
        );
    }
    if errand == Errand::Door {
        let door = 8.2 + (2.0 + 3.0 * rng.f64()) * if rng.bool() { 1.0 } else { -1.0 };
        walls.extend([[11.0, 0.0, 11.2, door], [11.0, door + 1.6, 11.2, SIZE[1]]]);
    }
    (way, walls, boxes)
}

fn drive(vehicle: Vehicle, follow_mode: FollowMode, errand: Errand, rng: &mut Rng) {
    let (way, walls, boxes) = hall(errand, rng);
    let (site, mut mapper, goal) =
        (Site::of(&walls, vehicle), Mapper::new(&walls), way[way.len() - 1]);
    let mut settings = Settings::default();
    (settings.footprint, settings.robot_radius) =
        (Footprint::new(vehicle.corners).unwrap(), vehicle.inscribed);
    (settings.partial_paths, settings.follow_mode, settings.max_deviation) =
        (true, follow_mode, 1.0);
    // The follower cuts corners, and is a little out in where it thinks it is.
    (settings.alpha, settings.preferred_margin) = (10.0, 0.25);

    let mut robot = Follower::new([way[0][0], way[0][1], FRAC_PI_2 * rng.f64()], 0.0);
    let (mut navigator, mut trail) = (Navigator::default(), vec![way[0]]);
    navigator.follow(if errand == Errand::Goal { Vec::new() } else { way.clone() });
    mapper.scan(robot.pose);
    let mut planner = Planner::new(&mapper.map(), &settings).unwrap();
    for second in 0..((2.0 * length(&way) + 30.0) / SPEED) as u64 {
        mapper.scan(robot.pose);
        planner.update(&mapper.map(), &settings).unwrap();
        let mut request = Request::new(robot.localise(rng));
        (request.heading, request.now) = (Some(robot.pose[2]), Some(Duration::from_secs(second)));
        let plan = navigator.plan_to(&planner, request, goal);
        let route = &plan.unwrap_or_else(|error| panic!("{error} at {:?}", robot.pose)).routes[0];
        assert!(route.is_clear(planner.grid(), &settings), "it enters unknown or blocked cells");
        robot.take(route);
        for _ in 0..STEPS_A_SECOND {
            if !robot.step() {
                assert!(distance(place(robot.pose), goal) < 0.5, "it stops at {:?}", robot.pose);
                let line = spaced(&way, CELL);
                let is_held = follow_mode != FollowMode::Corridor && errand != Errand::Door;
                for &at in trail
                    .iter()
                    .filter(|&&at| is_held && boxes.iter().all(|&own| distance(own, at) > 3.0))
                {
                    assert!(gap(at, &line) < 0.5, "it leaves the line at {at:?}");
                }
                let missed = way.iter().find(|&&corner| gap(corner, &trail) > 1.5);
                return assert_eq!(missed, None, "it leaves out a corner");
            }
            trail.push(place(robot.pose));
            assert!(!site.touches(robot.pose, false), "it hits at {:?}", robot.pose);
        }
    }
    panic!("it is still under way at {:?}", robot.pose);
}

fn run(vehicle: Vehicle) {
    use Errand::*;
    let taught = [FollowMode::Corridor, FollowMode::Line, FollowMode::Cover]
        .map(|mode| [Straight, Bends, Lap, Door].map(|errand| (mode, errand)));
    let kinds = [taught.as_flattened(), &[(FollowMode::Corridor, Goal)]].concat();
    run_each(&kinds, |(mode, errand), rng| drive(vehicle, mode, errand, rng));
}

#[test]
fn a_disc_arrives_on_a_map_that_grows() {
    run(DISC);
}

#[test]
fn a_rectangle_arrives_on_a_map_that_grows() {
    run(TROLLEY);
}
