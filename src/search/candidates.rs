//! The classes that a query has found, each pulled taut and scored exactly.

use super::{Effort, Problem, cost};
use crate::map::homology::winding::ClassKey;
use crate::map::mesh::funnel::{self, Taut};
use crate::map::mesh::{EdgePath, Location};
use crate::support::geometry::Vec2;

pub struct Candidate {
    pub path: EdgePath,
    pub taut: Taut,
    /// The lines to shape its route from, the lightest first. None if the taut one is its best.
    pub seeds: Vec<Seed>,
    /// Its route will weigh no less than this.
    pub least_weight: f64,
    pub key: ClassKey,
    /// Its winding round each hole, less the reference's.
    pub winding: Vec<i32>,
    /// Δγ: zero exactly when every winding number is.
    pub difference: f64,
}

/// A line over the mesh, and its weighted length.
pub struct Seed {
    pub line: Vec<Vec2>,
    pub weight: f64,
}

impl Candidate {
    pub fn lightest_line(&self) -> &[Vec2] {
        self.seeds.first().map_or(&self.taut.points, |seed| &seed.line)
    }

    pub fn seed_weight(&self) -> f64 {
        self.seeds.first().map_or(f64::INFINITY, |seed| seed.weight)
    }

    pub fn cost(&self, alpha: f64) -> f64 {
        cost(self.taut.length, self.difference, alpha)
    }
}

/// The result of a search.
pub struct Classes {
    /// The reference's first.
    pub candidates: Vec<Candidate>,
    /// The answer's place, if the algorithm names one.
    pub chosen: Option<usize>,
    /// The place of the previous route's class.
    pub in_use: Option<usize>,
    pub effort: Effort,
}

pub struct Candidates<'a> {
    problem: Problem<'a>,
    pub ends: [Location; 2],
    /// One for each class, the reference's first.
    pub all: Vec<Candidate>,
}

impl<'a> Candidates<'a> {
    pub fn new(problem: Problem<'a>, ends: [Location; 2]) -> Self {
        let mut candidates = Self { problem, ends, all: Vec::new() };
        candidates.add(problem.reference);
        candidates
    }

    /// Keeps `path` if it is the shortest seen in its class, and returns the class's place.
    pub fn add(&mut self, path: &EdgePath) -> usize {
        let Problem { mesh, winding, harmonics, reference, .. } = self.problem;
        let taut = funnel::tighten(mesh, self.ends[0], path, self.ends[1]);
        let (key, winding) =
            (winding.key(path.edges()), winding.between(path.edges(), reference.edges()));
        let Some(place) =
            self.all.iter().position(|known| known.key == key && known.winding == winding)
        else {
            self.all.push(Candidate {
                path: path.clone(),
                least_weight: taut.length,
                taut,
                seeds: Vec::new(),
                key,
                difference: harmonics.difference(&winding),
                winding,
            });
            return self.all.len() - 1;
        };
        let known = &mut self.all[place];
        if taut.length < known.taut.length {
            known.path = path.clone();
            known.least_weight = taut.length;
            known.taut = taut;
        }
        place
    }

    /// Whether a path of this class, no longer than `length`, is known.
    pub fn has(&self, key: ClassKey, length: f64) -> bool {
        self.all.iter().any(|known| known.key == key && known.taut.length <= length + 1e-6)
    }

    /// The place of the cheapest. Ties go to the class found first.
    pub fn best(&self) -> usize {
        let cost = |place: usize| self.all[place].cost(self.problem.alpha);
        (0..self.all.len()).min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(0)
    }

    pub fn least_cost(&self) -> f64 {
        self.all[self.best()].cost(self.problem.alpha)
    }
}

/// For each (length, Δγ), the range of alpha over which no other costs less, if there is one.
pub fn winning_ranges(routes: &[(f64, f64)]) -> Vec<Option<[f64; 2]>> {
    let range = |(index, &(length, difference)): (usize, &(f64, f64))| {
        let (mut from, mut to) = (0.0, f64::INFINITY);
        for (other, &(other_length, other_difference)) in routes.iter().enumerate() {
            let even = (length - other_length) / (other_difference - difference);
            if other_difference > difference {
                from = even.max(from);
            } else if other_difference < difference {
                to = even.min(to);
            } else if (other_length, other) < (length, index) {
                return None;
            }
        }
        (from < to).then_some([from + 0.0, to])
    };
    routes.iter().enumerate().map(range).collect()
}
