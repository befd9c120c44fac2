//! Routes made with RViz's Publish Point: clicks, ended by a second click on the last.

use crate::support::geometry::{Point, distance};

const MOST_CLICKS: usize = 10_000;

/// A click within this many metres of the one before ends the route.
const SAME_CLICK: f64 = 0.25;

/// What a click does to the route that is being made.
pub enum Click {
    Adds,
    Ends,
    Overflows,
}

impl Click {
    pub fn after(earlier: &[Point], at: Point) -> Self {
        match earlier {
            [_, .., last] if distance(*last, at) <= SAME_CLICK => Self::Ends,
            _ if earlier.len() >= MOST_CLICKS => Self::Overflows,
            _ => Self::Adds,
        }
    }
}
