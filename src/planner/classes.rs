//! The search stage: from a laid reference to the classes that are worth shaping.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::ends::Placed;
use crate::map::Region;
use crate::search::candidates::{Classes, Seed};
use crate::search::costs::CostSearch;
use crate::search::hstar::HStar;
use crate::search::{Problem, portfolio};
use crate::support::geometry::Vec2;
use crate::tracing::{self, Laid};

/// The memory of searches that are not running. Queries share it, so as not to allocate it.
#[derive(Default)]
pub struct Searches(Mutex<Vec<HStar>>);

impl Searches {
    fn idle(&self) -> MutexGuard<'_, Vec<HStar>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn warm_up(&self, Region { mesh, harmonics, .. }: &Region) {
        self.idle().push(HStar::sized_for(mesh.vertex_count(), harmonics.basis().width()));
    }

    /// `previous` is what is left of the route in use.
    pub fn classes(&self, placed: &Placed, laid: &Laid, previous: Option<&[Vec2]>) -> Classes {
        let (Placed { scene, .. }, Laid { traced, corridor }) = (placed, laid);
        let Region { mesh, winding, harmonics, tangents, pockets, .. } = &*scene.region;
        let (ends, alpha, deadline) = (scene.locations(), scene.settings.alpha, scene.deadline);
        let open = &pockets.open_to(mesh, ends);
        let problem =
            Problem { mesh, winding, harmonics, open, reference: &traced.path, alpha, deadline };
        let mut hstar = self.idle().pop().unwrap_or_default();
        let portfolio::Searched { mut candidates, chosen, mut effort } = portfolio::search(
            problem,
            tangents,
            ends,
            traced.as_shortest,
            &mut hstar,
            scene.settings,
        );
        self.idle().push(hstar);

        let previous = previous.and_then(|line| tracing::trace(scene, line, alpha > 0.0).ok());
        let in_use = previous.as_ref().map(|previous| candidates.add(&previous.path));
        let keys = [chosen, in_use].map(|place| place.map(|place| candidates.all[place].key));
        // With no costs and no corridor, the taut line of each class is its best.
        if !scene.rates().are_flat() || corridor.is_some() {
            let own = Seed { line: traced.line.clone(), weight: scene.rates().weigh(&traced.line) };
            let previous = previous.as_ref().map(|previous| &previous.line[..]);
            let costs = CostSearch::new(scene, corridor.as_ref());
            costs.add_seeds(&mut candidates, own, previous, chosen, &mut effort);
        }
        // A class that does not fit the corridor is gone by now.
        let [chosen, in_use] =
            keys.map(|key| candidates.all.iter().position(|class| Some(class.key) == key));
        Classes { candidates: candidates.all, chosen, in_use, effort }
    }
}
