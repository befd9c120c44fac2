//! Choosing among classes when the best line of a class is not its taut one.
//!
//! The mesh has no inner vertices, so it sees neither a cheap lane nor a corridor's edge. A search of
//! [`blocks`] can. It finds the cheapest line of all, and with a [`cover`] the cheapest of one class.
//! Classes between those two come from [`splice`]s. Each class is left with the cheapest line
//! found in it, as the seed from which its route is shaped.

mod blocks;
mod cover;
mod field;
mod lanes;
mod splice;
mod tiles;

use super::candidates::{Candidates, Seed};
use super::{Effort, cost};
use crate::map::Scene;
use crate::map::mesh::{EdgePath, Location};
use crate::reference::corridor::Corridor;
use crate::support::geometry::Vec2;
pub use blocks::{BETWEEN, HASTE, NEIGHBOURS};
pub use cover::ClassCover;
use field::CostField;
pub use lanes::cheapest_chain;

/// The classes that get a search of their own, besides those asked for as alternatives.
const MOST_CLASSES: usize = 3;

/// The search of one query.
pub struct CostSearch<'a> {
    field: CostField<'a>,
    corridor: Option<&'a Corridor>,
    alpha: f64,
    alternatives: usize,
}

/// The line of least weighted length between two places, in the class of a path if one is given.
/// `None` unless the blocks show one in time.
pub fn cheapest_line(
    scene: &Scene,
    ends: [Location; 2],
    class: Option<&EdgePath>,
) -> Option<Vec<Vec2>> {
    let cover = class.map(|path| ClassCover::new(scene.region.tracker(), ends, path, usize::MAX));
    blocks::cheapest(&CostField::new(scene, None), ends, cover.as_ref(), &mut Effort::default())
}

/// The classes whose cheapest line has been sought, and the least weight in any class.
struct SeededClasses {
    places: Vec<usize>,
    least: f64,
}

impl<'a> CostSearch<'a> {
    pub fn new(scene: &'a Scene, corridor: Option<&'a Corridor>) -> Self {
        Self {
            field: CostField::new(scene, corridor),
            corridor,
            alpha: scene.settings.alpha,
            alternatives: scene.settings.alternatives as usize,
        }
    }

    /// Gives `candidates` their seeds, and adds the classes that only costs make good. The traced
    /// reference is its `own` class's first seed, so there is a route however little time is left.
    /// `chosen` is the answer if an algorithm has named one.
    pub fn add_seeds(
        &self,
        candidates: &mut Candidates,
        own: Seed,
        in_use: Option<&[Vec2]>,
        chosen: Option<usize>,
        effort: &mut Effort,
    ) {
        candidates.all[0].seeds.push(own);
        in_use.and_then(|line| self.offer(candidates, line));
        for place in 0..candidates.all.len() {
            let taut = candidates.all[place].taut.points.clone();
            self.offer(candidates, &taut);
        }
        let best = &candidates.all[chosen.unwrap_or_else(|| candidates.best())];
        let is_taut_best =
            self.field.rates.are_flat() && best.seed_weight() <= best.taut.length + 1e-9;
        let mut searched = SeededClasses { places: Vec::new(), least: 0.0 };
        if self.alternatives == 0 && (self.alpha.is_infinite() || is_taut_best) {
            if !is_taut_best {
                self.search_class(candidates, 0, &mut searched, effort);
            }
        } else {
            self.search_classes(candidates, chosen, &mut searched, effort);
        }

        for (place, candidate) in candidates.all.iter_mut().enumerate() {
            let seed = candidate.seed_weight();
            let (taut, is_searched) = (candidate.taut.length, searched.places.contains(&place));
            let likely = match is_searched {
                true => seed,
                // It can beat the cheapest line of all only by a gap that the blocks have missed.
                false if self.are_sides_free() => f64::midpoint(taut, seed),
                false => seed.min(searched.least),
            };
            candidate.least_weight = taut.max(likely);
        }
        // Only a corridor can leave a class with no seed.
        candidates.all.retain(|candidate| !candidate.seeds.is_empty());
    }

    fn are_sides_free(&self) -> bool {
        self.alpha == 0.0 && self.alternatives == 0
    }

    fn search_classes(
        &self,
        candidates: &mut Candidates,
        chosen: Option<usize>,
        searched: &mut SeededClasses,
        effort: &mut Effort,
    ) -> Option<()> {
        let free = blocks::cheapest(&self.field, candidates.ends, None, effort)?;
        let free_place = self.offer(candidates, &free)?;
        searched.places.push(free_place);
        searched.least = self.field.rates.weigh(&free);

        if free_place != 0
            && !self.are_sides_free()
            && let Some(own) = self.search_class(candidates, 0, searched, effort)
        {
            for line in splice::mixtures(&self.field, candidates.ends[0], &own, &free) {
                self.offer(candidates, &line);
            }
        }
        for _ in 0..MOST_CLASSES + self.alternatives {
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
        searched: &mut SeededClasses,
        effort: &mut Effort,
    ) -> Option<Vec<Vec2>> {
        searched.places.push(place);
        let cover = ClassCover::new(
            self.field.tracker,
            candidates.ends,
            &candidates.all[place].path,
            usize::MAX,
        );
        let line = blocks::cheapest(&self.field, candidates.ends, Some(&cover), effort)?;
        self.offer(candidates, &line).map(|_| line)
    }

    /// Makes `line` a seed of its class, and returns the class's place, unless it leaves the
    /// corridor. It is kept only if it is the lightest so far.
    fn offer(&self, candidates: &mut Candidates, line: &[Vec2]) -> Option<usize> {
        self.corridor.is_none_or(|corridor| corridor.admits(line)).then_some(())?;
        let place = candidates.add(&self.field.tracker.mesh.path_along(candidates.ends, line)?);
        let (weight, candidate) = (self.field.rates.weigh(line), &mut candidates.all[place]);
        if weight < candidate.seed_weight() {
            candidate.seeds.insert(0, Seed { line: line.to_vec(), weight });
        }
        Some(place)
    }

    /// Of the classes not yet searched, the likeliest of those that could be wanted.
    fn most_promising(&self, candidates: &Candidates, searched: &SeededClasses) -> Option<usize> {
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
