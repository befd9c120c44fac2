//! Choosing the answer and its alternatives among the classes found, by their finished costs.

use std::cell::OnceCell;

use super::Route;
use super::shaper::{Shaper, space_out};
use crate::body::moves::wrapped;
use crate::corridor::deviation;
use crate::error::Result;
use crate::geometry::{self, Point, Vec2, crosses_itself, left_of};
use crate::search::candidates::{Candidate, winning_ranges};
use crate::search::cost;
use crate::settings::Settings;

pub struct Selection<'a> {
    shaper: Shaper<'a>,
    candidates: &'a [Candidate],
    settings: &'a Settings,
    shapes: Vec<OnceCell<Shape>>,
    /// Whether the shapes were given, and are no disc's.
    is_finished: bool,
}

/// A candidate's finished route.
#[derive(Clone)]
pub struct Shape {
    pub corners: Vec<Vec2>,
    /// The yaw at each corner, in the grid's frame. A disc has none, and faces along its route.
    pub headings: Vec<f64>,
    pub weight: f64,
}

impl<'a> Selection<'a> {
    pub fn new(shaper: Shaper<'a>, candidates: &'a [Candidate], settings: &'a Settings) -> Self {
        let shapes = vec![OnceCell::new(); candidates.len()];
        Self { shaper, candidates, settings, shapes, is_finished: false }
    }

    /// The same with a shape given for each candidate, whose corners are its points.
    pub fn with_shapes(self, shapes: Vec<Shape>) -> Self {
        Self { shapes: shapes.into_iter().map(OnceCell::from).collect(), is_finished: true, ..self }
    }

    fn shape(&self, place: usize) -> &Shape {
        self.shapes[place].get_or_init(|| {
            let corners = self.shaper.shape(&self.candidates[place]);
            Shape { weight: self.shaper.rates.weigh(&corners), corners, headings: Vec::new() }
        })
    }

    pub fn corners(&self, place: usize) -> &[Vec2] {
        &self.shape(place).corners
    }

    pub fn cost(&self, place: usize) -> f64 {
        cost(self.shape(place).weight, self.candidates[place].difference, self.settings.alpha)
    }

    /// The weight that `place` saves on the reference's class. Shaping that class only for this
    /// would slow the plan, so unless it has been, their least weights are compared.
    pub fn saving(&self, place: usize) -> f64 {
        match self.shapes[0].get() {
            Some(own) => own.weight - self.shape(place).weight,
            None => self.candidates[0].least_weight - self.candidates[place].least_weight,
        }
    }

    /// What the route of `place` will cost at the least.
    fn least_cost(&self, place: usize) -> f64 {
        let Candidate { least_weight, difference, .. } = self.candidates[place];
        cost(least_weight, difference, self.settings.alpha)
    }

    /// The places of the candidates, by their least costs.
    fn ranked(&self) -> Vec<usize> {
        let mut places: Vec<usize> = (0..self.candidates.len()).collect();
        let weight = |place: usize| self.candidates[place].least_weight;
        places.sort_by(|&a, &b| {
            self.least_cost(a).total_cmp(&self.least_cost(b)).then(weight(a).total_cmp(&weight(b)))
        });
        places
    }

    /// Few candidates need shaping to find the cheapest. The least weight of one with a seed is
    /// only an estimate, though, and no alternative may turn out cheaper than the answer.
    pub fn cheapest(&self) -> usize {
        let ranked = self.ranked();
        let mut best = ranked[0];
        for &place in &ranked[1..] {
            let is_unsure =
                self.settings.alternatives > 0 && !self.candidates[place].seeds.is_empty();
            if (is_unsure || self.least_cost(place) < self.cost(best))
                && self.cost(place) < self.cost(best)
            {
                best = place;
            }
        }
        best
    }

    /// The weight and Δγ of each candidate: as finished if it has a seed, and otherwise as taut.
    fn figures(&self) -> Vec<(f64, f64)> {
        let figures = |(place, candidate): (usize, &Candidate)| match candidate.seeds.is_empty()
            && !self.is_finished
        {
            true => (candidate.taut.length, candidate.difference),
            false => (self.shape(place).weight, candidate.difference),
        };
        self.candidates.iter().enumerate().map(figures).collect()
    }

    /// The places of the answer, and then of the alternatives from the shortest to the longest.
    pub fn with_alternatives(&self, answer: usize) -> Vec<usize> {
        let wanted = self.settings.alternatives as usize;
        if wanted == 0 {
            return vec![answer];
        }
        let figures = self.figures();
        let mut winners: Vec<usize> = winning_ranges(&figures)
            .iter()
            .enumerate()
            .filter(|(_, range)| range.is_some())
            .map(|(place, _)| place)
            .collect();
        winners.sort_by(|&a, &b| figures[a].0.total_cmp(&figures[b].0));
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
        let length = |place: usize| geometry::length(&self.shape(place).corners);
        places[1..].sort_by(|&a, &b| length(a).total_cmp(&length(b)));
        places
    }

    /// Their routes, each with its deviation from `reference` if that is given.
    pub fn routes(&self, answer: usize, reference: Option<&[Vec2]>) -> Result<Vec<Route>> {
        if self.settings.alternatives == 0 {
            return Ok(vec![self.route(answer, None, reference)?]);
        }
        let (places, figures) = (self.with_alternatives(answer), self.figures());
        let shaped: Vec<usize> = (0..figures.len())
            .filter(|p| places.contains(p) || self.shapes[*p].get().is_some())
            .collect();
        let finished: Vec<_> =
            shaped.iter().map(|&place| (self.shape(place).weight, figures[place].1)).collect();
        let ranges = winning_ranges(&finished);
        places
            .iter()
            .map(|&place| {
                self.route(place, ranges[shaped.partition_point(|&p| p < place)], reference)
            })
            .collect()
    }

    fn route(
        &self,
        place: usize,
        alpha_range: Option<[f64; 2]>,
        reference: Option<&[Vec2]>,
    ) -> Result<Route> {
        let candidate = &self.candidates[place];
        let Shape { corners, headings, weight } = self.shape(place);
        let grid = &self.shaper.map.grid;
        let points = match self.is_finished {
            true => corners.clone(),
            false => space_out(corners, self.settings.path_spacing)?,
        };
        let differing = candidate.winding.iter().enumerate().filter(|(_, turns)| **turns != 0);
        let other_side: Vec<Point> = differing.map(|(hole, _)| self.point_in(hole)).collect();
        Ok(Route {
            points: points.into_iter().map(|point| grid.to_map(point)).collect(),
            headings: headings.iter().map(|yaw| wrapped(yaw + grid.origin()[2])).collect(),
            length: geometry::length(corners),
            weighted_length: *weight,
            projection_difference: candidate.difference,
            cost: self.cost(place),
            same_class: other_side.is_empty(),
            alpha_range,
            other_side,
            deviation: reference.map(|reference| deviation(corners, reference)),
        })
    }

    /// The middle of a hole, or if that is outside it, a point behind its first wall.
    fn point_in(&self, hole: usize) -> Point {
        let (map, mesh) = (self.shaper.map, &self.shaper.region.mesh);
        let walls = || mesh.rim(mesh.hole(hole)).map(|edge| mesh.ends(edge));
        let outline: Vec<Vec2> = walls().map(|[tail, _]| tail).collect();
        let middle = outline.iter().sum::<Vec2>() / outline.len() as f64;
        let behind = |[a, b]: [Vec2; 2]| a.lerp(&b, 0.5) + left_of(b - a).normalize() * map.radius;
        let outside = (!geometry::encloses(&outline, middle)).then(|| walls().next()).flatten();
        map.grid.to_map(outside.map_or(middle, behind))
    }
}
