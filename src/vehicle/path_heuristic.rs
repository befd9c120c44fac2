//! A disc's route as the heuristic: where to head from each place, and how far is left.

use super::curves::{CurvePlanner, Headway};
use super::heuristic::{Aim, Heuristic};
use crate::support::geometry::{Vec2, dense};

/// Metres between the path's points.
pub const SPACING: f64 = 0.15;

/// A place moves on to the nearest of this many points ahead, for as long as one is nearer.
const WINDOW: usize = 4;

pub struct PathHeuristic {
    points: Vec<Vec2>,
    /// The weighted length from each point to the goal.
    to_go: Vec<f64>,
    /// The first place, that at each gate, and the last. A robot's place is between those of the last
    /// gate that it has passed and the next.
    gates: Vec<usize>,
    /// How many points ahead of its place the robot heads for.
    ahead: usize,
    /// Further from the path than this many metres, the robot makes no headway along it.
    beside: f64,
    /// What it is to have come along the whole path.
    pub whole: Option<Headway>,
}

impl PathHeuristic {
    pub fn new(curves: &CurvePlanner, line: &[Vec2]) -> Self {
        let (mut headway, mut points, mut gates) = (curves.first_headway(), vec![line[0]], vec![0]);
        for point in dense(line, SPACING) {
            headway = curves.advance_to(headway, point).unwrap_or(headway);
            let is_at_gate = gates.len() <= headway.gates;
            if is_at_gate || (point - points[points.len() - 1]).norm() >= SPACING / 2.0 {
                points.push(point);
            }
            gates.resize(headway.gates + 1, points.len() - 1);
        }
        points.push(curves.ends[1].pose.point);
        gates.resize(curves.gates().len() + 2, points.len() - 1);

        let mut to_go = vec![0.0; points.len()];
        for index in (0..points.len() - 1).rev() {
            to_go[index] = to_go[index + 1] + curves.rates.weigh(&points[index..index + 2]);
        }
        let size = curves.body.size();
        Self {
            points,
            to_go,
            gates,
            ahead: (size / SPACING).ceil() as usize,
            beside: 1.0 + 3.0 * size,
            whole: curves.advance_to(headway, curves.ends[1].location.point),
        }
    }

    /// The points from `place` on, for about `metres`.
    pub fn stretch(&self, place: usize, metres: f64) -> &[Vec2] {
        &self.points[place..self.points.len().min(place + 2 + (metres / SPACING) as usize)]
    }
}

impl Heuristic for &PathHeuristic {
    fn aim(&mut self, point: Vec2, before: usize, gates: usize) -> Option<Aim> {
        let (first, last) = (before.max(self.gates[gates]), self.gates[gates + 1]);
        let mut place = first;
        let gap = |index: usize| (self.points[index] - point).norm_squared();
        while let Some(nearer) =
            (place + 1..=last.min(place + WINDOW)).find(|&next| gap(next) <= gap(place))
        {
            place = nearer;
        }
        if gap(place) > self.beside * self.beside {
            place = first;
        }
        let target = last.min(place + self.ahead);
        // The way to the target counts as the path's own does.
        let own = (self.points[target] - self.points[place]).norm();
        let extra = (self.to_go[place] - self.to_go[target] - own).max(0.0);
        Some(Aim { point: self.points[target], to_go: self.to_go[target] + extra, place })
    }
}
