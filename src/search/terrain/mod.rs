//! Choosing among classes when the best line of a class is not its taut one.
//!
//! The mesh has no inner vertices, so it sees neither a cheap lane nor a corridor's edge. A search of
//! [`blocks`] can. It finds the cheapest line of all, and on a [`sheet`] the cheapest of one class.
//! Classes between those two come from [`splice`]s. Each class is left with the cheapest line
//! found in it, as the seed from which its route is shaped.

mod blocks;
mod sheet;
mod splice;

use super::candidates::{Candidates, Origin, Seed};
use super::{Effort, cost};
use crate::clock::Deadline;
use crate::corridor::Corridor;
use crate::geometry::Vec2;
use crate::grid::Rates;
use crate::homology::tracking::Tracker;
use crate::mesh::Location;
use crate::space::{FreeSpace, RegionId};
pub use sheet::Sheet;

/// Shaping takes a line over the blocks down to about this share of its weight.
const SHAPED: f64 = 0.98;

/// The classes that get a search of their own, besides those asked for as alternatives.
const MOST_SHEETS: usize = 3;

/// The corridor that lines have to keep to.
pub struct Bounds<'a> {
    corridor: &'a Corridor,
    inner: Corridor,
}

impl<'a> Bounds<'a> {
    pub fn new(corridor: &'a Corridor) -> Self {
        Self { corridor, inner: corridor.inner() }
    }
}

/// The free space of one query, and what it costs to cross.
pub struct Terrain<'a> {
    pub rates: Rates<'a>,
    pub bounds: Option<Bounds<'a>>,
    pub space: &'a FreeSpace,
    pub extent: Vec2,
    pub region: RegionId,
    pub tracker: Tracker<'a>,
    pub deadline: Deadline<'a>,
    pub alpha: f64,
    pub alternatives: usize,
}

/// The classes whose cheapest line has been sought, and the least weight in any class.
struct Searched {
    places: Vec<usize>,
    least: f64,
}

impl Terrain<'_> {
    /// Whether costs should decide the side where a reference does not. At alpha 0 no side matters.
    pub fn has_say_in_sides(&self) -> bool {
        !self.rates.are_flat() && self.alpha > 0.0
    }

    /// The line of least weighted length between two places, if the blocks show one in time.
    pub fn cheapest(&self, ends: [Location; 2], effort: &mut Effort) -> Option<Vec<Vec2>> {
        blocks::cheapest(self, ends, None, effort)
    }

    /// Gives `candidates` their seeds, and adds the classes that only costs make good. `known` are
    /// lines that are seeds as they stand, and `chosen` is the answer if an algorithm has named one.
    pub fn sow(
        &self,
        candidates: &mut Candidates,
        known: &[(&[Vec2], Origin)],
        chosen: Option<usize>,
        effort: &mut Effort,
    ) {
        for &(line, origin) in known {
            self.offer(candidates, line, origin);
        }
        for place in 0..candidates.all.len() {
            let taut = candidates.all[place].taut.points.clone();
            self.offer(candidates, &taut, Origin::Search);
        }
        let best = &candidates.all[chosen.unwrap_or_else(|| candidates.best())];
        let is_taut_best = self.rates.are_flat() && best.seed_weight() <= best.taut.length + 1e-9;
        let mut searched = Searched { places: Vec::new(), least: 0.0 };
        if self.alternatives == 0 && (self.alpha.is_infinite() || is_taut_best) {
            if !is_taut_best {
                self.search_class(candidates, 0, &mut searched, effort);
            }
        } else {
            self.search_classes(candidates, chosen, &mut searched, effort);
        }

        for (place, candidate) in candidates.all.iter_mut().enumerate() {
            let seed = candidate.seed_weight();
            let likely =
                if searched.places.contains(&place) { seed } else { seed.min(searched.least) };
            candidate.least_weight = candidate.taut.length.max(SHAPED * likely);
        }
        // Only a corridor can leave a class with no seed.
        candidates
            .all
            .retain(|candidate| candidate.difference == 0.0 || !candidate.seeds.is_empty());
    }

    fn search_classes(
        &self,
        candidates: &mut Candidates,
        chosen: Option<usize>,
        searched: &mut Searched,
        effort: &mut Effort,
    ) -> Option<()> {
        let free = self.cheapest(candidates.ends, effort)?;
        let free_place = self.offer(candidates, &free, Origin::Search)?;
        searched.places.push(free_place);
        searched.least = self.rates.weigh(&free);

        let are_sides_free = self.alpha == 0.0 && self.alternatives == 0;
        if free_place != 0
            && !are_sides_free
            && let Some(own) = self.search_class(candidates, 0, searched, effort)
        {
            for line in splice::mixtures(self, candidates.ends[0], &own, &free) {
                self.offer(candidates, &line, Origin::Search);
            }
        }
        for _ in 0..MOST_SHEETS + self.alternatives {
            let unsearched = chosen.filter(|chosen| !searched.places.contains(chosen));
            let place = unsearched.or_else(|| self.most_promising(candidates, searched))?;
            self.search_class(candidates, place, searched, effort);
        }
        Some(())
    }

    fn search_class(
        &self,
        candidates: &mut Candidates,
        place: usize,
        searched: &mut Searched,
        effort: &mut Effort,
    ) -> Option<Vec<Vec2>> {
        searched.places.push(place);
        let sheet = Sheet::new(self.tracker, candidates.ends, &candidates.all[place].path);
        let line = blocks::cheapest(self, candidates.ends, Some(&sheet), effort)?;
        self.offer(candidates, &line, Origin::Search).map(|_| line)
    }

    /// Makes `line` a seed of its class, and returns the class's place, unless it leaves the corridor. Of what searches find, only
    /// the lightest so far is kept.
    fn offer(&self, candidates: &mut Candidates, line: &[Vec2], origin: Origin) -> Option<usize> {
        self.bounds.as_ref().is_none_or(|bounds| bounds.corridor.admits(line)).then_some(())?;
        let place = candidates.add(&self.tracker.mesh.path_along(candidates.ends, line)?);
        let (weight, candidate) = (self.rates.weigh(line), &mut candidates.all[place]);
        if origin != Origin::Search || weight < candidate.seed_weight() {
            let rank = candidate.seeds.partition_point(|seed| seed.weight <= weight);
            candidate.seeds.insert(rank, Seed { line: line.to_vec(), weight, origin });
        }
        Some(place)
    }

    /// Of the classes not yet searched, the likeliest of those that could be wanted.
    fn most_promising(&self, candidates: &Candidates, searched: &Searched) -> Option<usize> {
        let all = &candidates.all;
        let hope = |place: usize| all[place].taut.length.max(searched.least);
        let hoped_cost = |place: usize| cost(hope(place), all[place].difference, self.alpha);
        let could_win = |&place: &usize| {
            all.iter().all(|other| match self.alternatives {
                0 => hoped_cost(place) < cost(other.seed_weight(), other.difference, self.alpha),
                _ => hope(place) < other.seed_weight() || all[place].difference < other.difference,
            })
        };
        let open = (0..all.len())
            .filter(|place| !searched.places.contains(place) && !all[*place].seeds.is_empty());
        let guess = |place: usize| {
            cost(
                f64::midpoint(hope(place), all[place].seed_weight()),
                all[place].difference,
                self.alpha,
            )
        };
        open.filter(could_win).min_by(|&a, &b| guess(a).total_cmp(&guess(b)))
    }
}
