//! Random routes of each kind that people teach. The site is built round them afterwards.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use fastrand::Rng;
use hstar::Point;

use super::site::SIZE;
use crate::body_checks::{Pose, angle_between};
use crate::oracle::{distance, length};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Nothing is taught.
    Goal,
    Corners,
    /// Every other corner, so that walls may lie between them.
    Clicks,
    /// Dense and noisy, with a pause and a fault of localisation.
    Recording,
    /// Out and back, and then on.
    Visit,
    Lap,
    TwoLaps,
    Lanes,
}

impl Kind {
    pub const ALL: [Self; 8] = {
        use Kind::*;
        [Goal, Corners, Clicks, Recording, Visit, Lap, TwoLaps, Lanes]
    };
}

pub struct Taught {
    /// A line that the robot can drive, and what the planner is told of it.
    pub way: Vec<Point>,
    pub reference: Vec<Point>,
    /// What must be passed, in order.
    pub stops: Vec<Point>,
    pub max_deviation: f64,
    pub ends: [Pose; 2],
    /// How often the way changes gear.
    pub cusps: usize,
}

impl Taught {
    pub fn new(kind: Kind, turning_radius: f64, rng: &mut Rng) -> Self {
        let is_on_site =
            |at: &Point| (0..2).all(|axis| (2.0..SIZE[axis] - 2.0).contains(&at[axis]));
        let (corners, way) = loop {
            let corners = corners(kind, turning_radius, rng);
            let way = steered(&corners, 1.4 * turning_radius);
            let is_open = distance(way[0], way[way.len() - 1]) > 3.0;
            if way.iter().all(is_on_site) && (is_open || matches!(kind, Kind::Lap | Kind::TwoLaps))
            {
                break (corners, way);
            }
        };
        let last = way[way.len() - 1];
        let clicks = corners[..corners.len() - 1].iter().copied().step_by(2).chain([last]);
        let (reference, stops) = match kind {
            Kind::Goal => (Vec::new(), Vec::new()),
            Kind::Clicks => (clicks.clone().collect(), clicks.collect()),
            Kind::Recording => (recorded(&way, rng), way.clone()),
            _ if turning_radius > 0.0 => (way.clone(), way.clone()),
            _ => (corners, way.clone()),
        };
        let max_deviation = if kind == Kind::Lanes { 0.25 } else { 1.0 };
        let ends = [(0, 0), (way.len() - 1, way.len() - 2)]
            .map(|(end, step)| [way[end][0], way[end][1], bearing(way[step], way[step + 1])]);
        Self { way, reference, stops, max_deviation, ends, cusps: 0 }
    }
}

fn bearing(from: Point, to: Point) -> f64 {
    (to[1] - from[1]).atan2(to[0] - from[0])
}

fn onward([x, y]: Point, yaw: f64, metres: f64) -> Point {
    [x + metres * yaw.cos(), y + metres * yaw.sin()]
}

fn corners(kind: Kind, turning_radius: f64, rng: &mut Rng) -> Vec<Point> {
    let mut between = |least: f64, most: f64| least + (most - least) * rng.f64();
    let (long, wide) = (between(4.0, 7.0), 4.0 * turning_radius + between(0.9, 1.6));
    // Each leg is a turn, and then some metres.
    let legs: Vec<(f64, f64)> = match kind {
        Kind::Lanes => {
            let turns = [0.0, 1.0, 1.0, -1.0, -1.0, 1.0, 1.0].map(|sign| sign * FRAC_PI_2);
            turns.into_iter().zip([long, wide].into_iter().cycle()).collect()
        }
        Kind::Lap | Kind::TwoLaps => {
            let side = wide + 2.0;
            let lap = [long / 2.0, side, long, side, long / 2.0].map(|metres| (FRAC_PI_2, metres));
            let laps = if kind == Kind::Lap { 1 } else { 2 };
            (0..laps).flat_map(|_| [&[(0.0, long / 2.0)], &lap[1..]].concat()).collect()
        }
        Kind::Visit => vec![(0.0, 4.0), (FRAC_PI_2, long), (PI, long), (FRAC_PI_2, 4.0)],
        _ => (0..6).map(|_| (between(-1.9, 1.9), between(3.5, 6.0))).collect(),
    };
    let (mut corners, mut yaw) = (vec![SIZE.map(|side| between(0.0, side))], between(0.0, TAU));
    for (turn, metres) in legs {
        yaw += turn;
        corners.push(onward(corners[corners.len() - 1], yaw, metres));
    }
    corners
}

/// Points 0.1 m apart, by each of `corners`, with no turn tighter than `radius`.
fn steered(corners: &[Point], radius: f64) -> Vec<Point> {
    let (mut way, mut yaw) = (vec![corners[0]], bearing(corners[0], corners[1]));
    for (index, &corner) in corners.iter().enumerate().skip(1) {
        // A car turns in before a corner.
        let early = if index + 1 < corners.len() { radius } else { 0.0 };
        while distance(way[way.len() - 1], corner) > early.max(0.06) && length(&way) < 200.0 {
            let here = way[way.len() - 1];
            yaw += angle_between(yaw, bearing(here, corner)).clamp(-0.1 / radius, 0.1 / radius);
            way.push(onward(here, yaw, 0.1));
        }
    }
    way
}

fn recorded(way: &[Point], rng: &mut Rng) -> Vec<Point> {
    let (pause, fault) = (rng.usize(10..way.len() / 2), rng.usize(way.len() / 2..way.len() - 10));
    let mut points = [&way[..pause], &[way[pause]; 25], &way[pause..]].concat();
    let last = points.len() - 1;
    for point in &mut points[1..last] {
        *point = point.map(|x| x + 0.05 * (rng.f64() - 0.5));
    }
    points[fault + 25] = onward(points[fault + 25], TAU * rng.f64(), 3.0);
    points
}
