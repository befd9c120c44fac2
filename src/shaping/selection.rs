//! Choosing the answer and its alternatives among the classes found, by their finished costs.

use std::cell::OnceCell;

use super::shaper::Shaper;
use crate::search::candidates::{Candidate, Classes, winning_ranges};
use crate::search::cost;
use crate::settings::Settings;
use crate::support::geometry::{self, Vec2, crosses_itself};

/// A finished route, in the grid's frame.
#[derive(Clone)]
pub struct Shape {
    pub corners: Vec<Vec2>,
    /// The yaw at each corner. A disc has none, and faces along its route.
    pub headings: Vec<f64>,
    pub weight: f64,
    /// See [`Candidate`].
    pub winding: Vec<i32>,
    pub difference: f64,
    pub alpha_range: Option<[f64; 2]>,
}

impl Shape {
    /// Works out over which alphas each is the cheapest of them all.
    pub fn set_alpha_ranges(shapes: &mut [Self]) {
        let figures: Vec<_> = shapes.iter().map(|shape| (shape.weight, shape.difference)).collect();
        for (shape, range) in shapes.iter_mut().zip(winning_ranges(&figures)) {
            shape.alpha_range = range;
        }
    }
}

/// Costs that differ by a smaller share differ only by their shaping.
const ALIKE: f64 = 0.01;

/// Why the answer is what it is, unless it is the named algorithm's and the cheapest known.
#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    /// The algorithm found the first of these costs, and missed the second.
    Missed([f64; 2]),
    /// The algorithm found nothing that can be used.
    StandIn,
    /// The class in use, since no other saves `switch_gain`.
    Kept,
}

/// A disc's routes. Each is shaped only when it is asked for.
pub struct Selection<'a> {
    shaper: Shaper<'a>,
    candidates: &'a [Candidate],
    settings: &'a Settings,
    shapes: Vec<OnceCell<Shape>>,
    /// The answer's place among the candidates.
    pub answer: usize,
    /// The place that the algorithm names, if it does, and the one that would be the answer with no route in use.
    chosen: Option<usize>,
    best: usize,
}

impl<'a> Selection<'a> {
    /// The class in use stays the answer unless another saves `switch_gain`.
    pub fn new(shaper: Shaper<'a>, classes: &'a Classes) -> Self {
        let (candidates, settings) = (&classes.candidates[..], shaper.scene.settings);
        let shapes = vec![OnceCell::new(); candidates.len()];
        let this = Self {
            shaper,
            candidates,
            settings,
            shapes,
            answer: 0,
            chosen: classes.chosen,
            best: 0,
        };
        let best = classes.chosen.unwrap_or_else(|| this.cheapest());
        let is_worth_keeping =
            |&kept: &usize| !settings.is_worth_switching(this.cost(kept), this.cost(best));
        Self { answer: classes.in_use.filter(is_worth_keeping).unwrap_or(best), best, ..this }
    }

    pub fn shape(&self, place: usize) -> &Shape {
        self.shapes[place].get_or_init(|| {
            let Candidate { winding, difference, .. } = &self.candidates[place];
            let corners = self.shaper.shape(&self.candidates[place]);
            Shape {
                weight: self.shaper.scene.rates().weigh(&corners),
                corners,
                headings: Vec::new(),
                winding: winding.clone(),
                difference: *difference,
                alpha_range: None,
            }
        })
    }

    pub fn cost(&self, place: usize) -> f64 {
        cost(self.shape(place).weight, self.candidates[place].difference, self.settings.alpha)
    }

    /// The best line known in the reference's class, and the plain metres that the answer saves on
    /// it. Shaping that class only for this would slow the plan, so unless it has been, neither is.
    pub fn own_class(&self) -> (Vec<Vec2>, f64) {
        let [own, answer] = [0, self.answer].map(|place| match self.shapes[0].get() {
            Some(_) => &self.shape(place).corners[..],
            None => self.candidates[place].lightest_line(),
        });
        (own.to_vec(), geometry::length(own) - geometry::length(answer))
    }

    /// It may shape more routes, so it comes after the [`shapes`](Self::shapes).
    pub fn choice(&self) -> Option<Choice> {
        match self.chosen {
            _ if self.answer != self.best => Some(Choice::Kept),
            None => self.settings.algorithm.is_papers().then_some(Choice::StandIn),
            Some(own) => {
                let costs = [own, self.cheapest()].map(|place| self.cost(place));
                (costs[1] < (1.0 - ALIKE) * costs[0]).then_some(Choice::Missed(costs))
            }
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
    fn cheapest(&self) -> usize {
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
        let figures = |(place, candidate): (usize, &Candidate)| match candidate.seeds.is_empty() {
            true => (candidate.taut.length, candidate.difference),
            false => (self.shape(place).weight, candidate.difference),
        };
        self.candidates.iter().enumerate().map(figures).collect()
    }

    /// The places of the answer, and then of the alternatives from the shortest to the longest.
    pub fn places(&self) -> Vec<usize> {
        let (answer, wanted) = (self.answer, self.settings.alternatives as usize);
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

    /// Their shapes.
    pub fn shapes(&self) -> Vec<Shape> {
        let places = self.places();
        if self.settings.alternatives == 0 {
            return vec![self.shape(self.answer).clone()];
        }
        let others = (0..self.shapes.len()).filter(|place| !places.contains(place));
        let others = others.filter_map(|place| self.shapes[place].get());
        let all = places.iter().map(|&place| self.shape(place)).chain(others);
        let mut shapes: Vec<Shape> = all.cloned().collect();
        Shape::set_alpha_ranges(&mut shapes);
        shapes.truncate(places.len());
        shapes
    }
}
