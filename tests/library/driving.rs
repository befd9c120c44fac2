//! A robot that drives what a `Navigator` plans, for the tests of planning over time.

use std::time::Duration;

use fastrand::Rng;
use hstar::{Grid, Navigator, Plan, Planner, Point, Request, Settings};

use crate::oracle::distance;

/// Like Nav2's goal checker, it ends a drive this near the last pose of the path.
const ARRIVED: f64 = 0.25;

pub struct Robot {
    pub at: Point,
    /// Every place that it has been, a few centimetres apart.
    pub trail: Vec<Point>,
    pub navigator: Navigator,
    pub planner: Planner,
    /// Metres driven between plans, and by which it may stray from the path.
    pub stride: f64,
    pub wander: f64,
    pub knows_its_heading: bool,
    /// Its clock, which ticks with each plan.
    pub seconds: u64,
    rng: Rng,
}

impl Robot {
    pub fn new(grid: &Grid, settings: &Settings, at: Point, seed: u64) -> Self {
        Self {
            at,
            trail: vec![at],
            navigator: Navigator::default(),
            planner: Planner::new(grid, settings).unwrap(),
            stride: 0.5,
            wander: 0.04,
            knows_its_heading: true,
            seconds: 0,
            rng: Rng::with_seed(seed),
        }
    }

    pub fn see(&mut self, grid: &Grid) {
        self.planner.update(grid, &self.planner.settings().clone()).unwrap();
    }

    /// Plans and drives until it arrives, and returns the plans. `look` runs before each.
    pub fn drive_to(&mut self, goal: Point, mut look: impl FnMut(&mut Self)) -> Vec<Plan> {
        let mut plans = Vec::new();
        while plans.len() < 2000 {
            look(self);
            self.seconds += 1;
            let mut request = Request::new(self.at);
            request.now = Some(Duration::from_secs(self.seconds));
            if let [.., from, to] = self.trail[..] {
                request.heading =
                    self.knows_its_heading.then(|| (to[1] - from[1]).atan2(to[0] - from[0]));
            }
            let plan = self.navigator.plan_to(&self.planner, request, goal).unwrap();
            let path = &plan.routes[0].points;
            assert!(self.planner.grid().is_clear(path, self.planner.settings()));
            let has_arrived = self.follow(path);
            plans.push(plan);
            if has_arrived {
                return plans;
            }
        }
        panic!("it never arrived, and is at {:?}", self.at);
    }

    /// Drives a stride along `path`, and returns whether it arrived.
    fn follow(&mut self, path: &[Point]) -> bool {
        let mut left = self.stride;
        for pair in path.windows(2) {
            if distance(pair[0], path[path.len() - 1]) <= ARRIVED {
                return true;
            }
            self.at = pair[1];
            self.trail.push(self.at);
            left -= distance(pair[0], pair[1]);
            if left <= 0.0 {
                break;
            }
        }
        self.at = self.at.map(|x| x + self.wander * (2.0 * self.rng.f64() - 1.0));
        false
    }
}
