//! Choosing the answer and its alternatives among the classes found, by their finished costs.

use std::cell::OnceCell;

use super::Route;
use super::shaper::{Shaper, space_out};
use crate::error::Result;
use crate::geometry::{self, Point, Vec2, crosses_itself, left_of};
use crate::search::candidates::{Candidate, winning_ranges};
use crate::search::cost;
use crate::settings::Settings;

pub struct Selection<'a> {
    shaper: Shaper<'a>,
    candidates: &'a [Candidate],
    settings: &'a Settings,
    /// Each candidate's corners and length, once shaped.
    shapes: Vec<OnceCell<(Vec<Vec2>, f64)>>,
}

impl<'a> Selection<'a> {
    pub fn new(shaper: Shaper<'a>, candidates: &'a [Candidate], settings: &'a Settings) -> Self {
        Self { shaper, candidates, settings, shapes: vec![OnceCell::new(); candidates.len()] }
    }

    fn shape(&self, place: usize) -> &(Vec<Vec2>, f64) {
        self.shapes[place].get_or_init(|| {
            let corners = self.shaper.shape(&self.candidates[place]);
            let length = geometry::length(&corners);
            (corners, length)
        })
    }

    pub fn cost(&self, place: usize) -> f64 {
        cost(self.shape(place).1, self.candidates[place].difference, self.settings.alpha)
    }

    /// The places of the candidates, by taut cost.
    fn ranked(&self) -> Vec<usize> {
        let mut places: Vec<usize> = (0..self.candidates.len()).collect();
        let cost = |place: &usize| {
            (self.candidates[*place].cost(self.settings.alpha), self.candidates[*place].taut.length)
        };
        places
            .sort_by(|a, b| cost(a).0.total_cmp(&cost(b).0).then(cost(a).1.total_cmp(&cost(b).1)));
        places
    }

    /// The margin only lengthens a route, so few candidates need shaping to find the cheapest.
    pub fn cheapest(&self) -> usize {
        let ranked = self.ranked();
        let mut best = ranked[0];
        for &place in &ranked[1..] {
            if self.candidates[place].cost(self.settings.alpha) < self.cost(best)
                && self.cost(place) < self.cost(best)
            {
                best = place;
            }
        }
        best
    }

    /// The answer, then the alternatives from the shortest to the longest.
    pub fn routes(&self, answer: usize) -> Result<Vec<Route>> {
        let wanted = self.settings.alternatives as usize;
        if wanted == 0 {
            return Ok(vec![self.route(answer, None)?]);
        }
        let taut: Vec<_> = self.candidates.iter().map(|c| (c.taut.length, c.difference)).collect();
        let mut winners: Vec<usize> = winning_ranges(&taut)
            .iter()
            .enumerate()
            .filter(|(_, range)| range.is_some())
            .map(|(place, _)| place)
            .collect();
        winners.sort_by(|&a, &b| taut[a].0.total_cmp(&taut[b].0));
        for &place in &winners {
            self.shape(place);
        }

        // The reference's class and the shortest path span the range; then come the other
        // winners, and then the rest, each by cost.
        let ranked = self.ranked();
        let other_winners = ranked.iter().filter(|place| winners.contains(place));
        let rest =
            ranked.iter().filter(|&&place| !crosses_itself(&self.candidates[place].taut.points));
        let mut places = vec![answer];
        for &place in [&0].into_iter().chain(winners.first()).chain(other_winners).chain(rest) {
            if places.len() > wanted {
                break;
            }
            if !places.contains(&place) {
                places.push(place);
            }
        }
        places[1..].sort_by(|&a, &b| self.shape(a).1.total_cmp(&self.shape(b).1));

        let shaped: Vec<usize> = (0..taut.len())
            .filter(|p| places.contains(p) || self.shapes[*p].get().is_some())
            .collect();
        let finished: Vec<_> =
            shaped.iter().map(|&place| (self.shape(place).1, taut[place].1)).collect();
        let ranges = winning_ranges(&finished);
        places
            .iter()
            .map(|&place| self.route(place, ranges[shaped.partition_point(|&p| p < place)]))
            .collect()
    }

    fn route(&self, place: usize, alpha_range: Option<[f64; 2]>) -> Result<Route> {
        let (candidate, (corners, length)) = (&self.candidates[place], self.shape(place));
        let points = space_out(corners, self.settings.path_spacing)?;
        let differing = candidate.winding.iter().enumerate().filter(|(_, turns)| **turns != 0);
        let other_side: Vec<Point> = differing.map(|(hole, _)| self.point_in(hole)).collect();
        Ok(Route {
            points: points.into_iter().map(|point| self.shaper.map.grid.to_map(point)).collect(),
            length: *length,
            projection_difference: candidate.difference,
            cost: self.cost(place),
            same_class: other_side.is_empty(),
            alpha_range,
            other_side,
        })
    }

    /// The middle of a hole, or if that is outside it, a point behind its first wall.
    fn point_in(&self, hole: usize) -> Point {
        let (map, mesh) = (self.shaper.map, &self.shaper.region.mesh);
        let walls = || mesh.rim(mesh.hole(hole)).map(|edge| mesh.ends(edge));
        let middle = walls().map(|[tail, _]| tail).sum::<Vec2>() / walls().count() as f64;
        let crossings = walls().filter(|[a, b]| {
            (a.y > middle.y) != (b.y > middle.y)
                && (geometry::turn(*a, *b, middle) > 0.0) == (b.y > a.y)
        });
        let behind = |[a, b]: [Vec2; 2]| a.lerp(&b, 0.5) + left_of(b - a).normalize() * map.radius;
        let outside = (crossings.count() % 2 == 0).then(|| walls().next()).flatten();
        map.grid.to_map(outside.map_or(middle, behind))
    }
}
