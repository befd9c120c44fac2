//! Sizes past which input is refused, so that time and memory stay bounded.

use crate::support::error::{Error, Result};

/// The most there may be of something.
pub struct Limit {
    pub most: usize,
    what: &'static str,
}

impl Limit {
    pub fn check(&self, count: usize) -> Result<()> {
        if count > self.most { Err(self.exceeded()) } else { Ok(()) }
    }

    pub fn exceeded(&self) -> Error {
        Error::TooLarge(format!("more than {} {}", self.most, self.what))
    }
}

pub const CELLS: Limit = Limit { most: 250_000_000, what: "cells in the map" };
/// Set by [`crate::support::geometry::QUANTUM`].
pub const MAP_SIDE: Limit = Limit { most: 30_000, what: "metres along a side of the map" };
pub const STRETCHES: Limit =
    Limit { most: 20_000_000, what: "free stretches in the map's rows; is it noise?" };
pub const VERTICES: Limit =
    Limit { most: 500_000, what: "corners round the map's obstacles; is it noise?" };
pub const REFERENCE_POINTS: Limit = Limit { most: 2_000_000, what: "points in the reference" };
pub const REFERENCE_STEPS: Limit =
    Limit { most: 5_000_000, what: "mesh edges along the reference" };
pub const POSES: Limit = Limit { most: 2_000_000, what: "poses in a route; raise path_spacing" };
pub const TEXT_BYTES: Limit = Limit { most: 512 << 20, what: "bytes in a text file" };
pub const IMAGE_BYTES: Limit = Limit { most: 1 << 30, what: "bytes in an image file" };
pub const VALUES: Limit = Limit { most: 16_000_000, what: "values in a YAML or JSON file" };
pub const ITEMS: Limit =
    Limit { most: REFERENCE_POINTS.most, what: "items in one list or mapping" };
pub const NESTING: Limit = Limit { most: 128, what: "levels of nesting" };
pub const ROW_CELLS: Limit = Limit { most: 2_000_000, what: "cells in a row" };
pub const BAG_MEGABYTES: Limit =
    Limit { most: 16 << 10, what: "megabytes in a bag, unpacked; filter out its other topics" };
pub const BAG_EXPANSION: Limit =
    Limit { most: 1000, what: "times the bag's own size, unpacked; filter out its other topics" };
pub const BAG_RECORD_BYTES: Limit = Limit { most: 256 << 20, what: "bytes in one record of a bag" };
pub const LANES: Limit = Limit { most: 100_000, what: "lanes in the network" };
pub const LANE_METRES: Limit = Limit { most: 300_000, what: "metres of lanes in the network" };
pub const LANE_TOUCHES: Limit =
    Limit { most: 10_000_000, what: "places at which the network's lanes touch" };
pub const LANE_POINTS: Limit = Limit { most: 5_000_000, what: "points in the network's files" };
pub const LANE_FILES: Limit = Limit { most: 10_000, what: "files in the network's folder" };

/// The states that a search over blocks or poses may hold before it gives up.
pub const SEARCH_STATES: usize = 4_000_000;

/// The states that an exact search may hold before it settles for its best so far.
pub const EXACT_STATES: usize = 2_000_000;
