//! A disc's route as the lead of a search: where to head from each place, and how far is left.

use super::search::{Aim, Lead};
use super::{Driver, Trace, dense};
use crate::geometry::Vec2;

/// Metres between the rail's points.
const SPACING: f64 = 0.15;

/// A place moves on to the nearest of this many points ahead, for as long as one is nearer.
const WINDOW: usize = 4;

pub struct Rail {
    points: Vec<Vec2>,
    /// The weighted length from each point to the goal.
    to_go: Vec<f64>,
    /// How many points ahead of its place the robot heads for.
    ahead: usize,
    /// Further from the rail than this many metres, the robot makes no headway along it.
    beside: f64,
    /// What it is to have come along the whole rail.
    pub(super) whole: Option<Trace>,
}

impl Rail {
    pub fn new(driver: &Driver, line: &[Vec2]) -> Self {
        let mut points = dense(line, SPACING);
        let on = |trace, &point| driver.trace_to(trace, point).map_or(trace, |(trace, _)| trace);
        let last = points.iter().fold(driver.first_trace(), on);
        let whole = driver.trace_to(last, driver.ends[1].location.point).map(|(trace, _)| trace);

        points.dedup_by(|point, kept| (*point - *kept).norm() < SPACING / 2.0);
        points.push(driver.ends[1].pose.point);
        let mut to_go = vec![0.0; points.len()];
        for index in (0..points.len() - 1).rev() {
            to_go[index] = to_go[index + 1] + driver.rates.weigh(&points[index..index + 2]);
        }
        let size = driver.body.size();
        Self {
            points,
            to_go,
            ahead: (size / SPACING).ceil() as usize,
            beside: 1.0 + 3.0 * size,
            whole,
        }
    }

    /// The points from `place` on, for about `metres`.
    pub fn stretch(&self, place: usize, metres: f64) -> &[Vec2] {
        &self.points[place..self.points.len().min(place + 2 + (metres / SPACING) as usize)]
    }

    /// About how many places there are in `metres`.
    pub fn places_in(metres: f64) -> usize {
        (metres / SPACING) as usize
    }
}

impl Lead for &Rail {
    fn aim(&mut self, point: Vec2, before: usize) -> Option<Aim> {
        let mut place = before;
        let gap = |index: usize| (self.points[index] - point).norm_squared();
        let last = self.points.len() - 1;
        while let Some(nearer) =
            (place + 1..=last.min(place + WINDOW)).find(|&next| gap(next) <= gap(place))
        {
            place = nearer;
        }
        if gap(place) > self.beside * self.beside {
            place = before;
        }
        let target = last.min(place + self.ahead);
        // The way to the target counts as the rail's own does.
        let own = (self.points[target] - self.points[place]).norm();
        let extra = (self.to_go[place] - self.to_go[target] - own).max(0.0);
        Some(Aim { point: self.points[target], to_go: self.to_go[target] + extra, place })
    }
}
