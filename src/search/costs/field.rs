//! The ground that the searches over costs run on.

use crate::map::Scene;
use crate::map::grid::Rates;
use crate::map::homology::tracking::Tracker;
use crate::reference::corridor::Corridor;

pub struct CostField<'a> {
    pub scene: &'a Scene<'a>,
    pub rates: Rates<'a>,
    pub tracker: Tracker<'a>,
    /// The corridor that is searched, which is a little narrower than the one to keep to.
    pub inner: Option<Corridor>,
}

impl<'a> CostField<'a> {
    pub fn new(scene: &'a Scene, corridor: Option<&Corridor>) -> Self {
        let (rates, tracker) = (scene.rates(), scene.region.tracker());
        Self { scene, rates, tracker, inner: corridor.map(Corridor::inner) }
    }
}
