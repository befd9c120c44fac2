//! Homology → search: finding the class that minimises length + alpha × Δγ (the paper's P2).
//!
//! [`hstar`] and [`rollout`] are the paper's, and run on the edges of any mesh. [`shortest`] and
//! [`exact`] run on any [`Roadmap`]: those [`edges`], or a map's any-angle [`sightlines`]. On maps,
//! [`portfolio`] runs the chosen algorithm and ranks what it finds by taut length. Where cells
//! have [`costs`], or there is a corridor, a search over blocks adds to that.

pub mod candidates;
pub mod cells;
pub mod costs;
pub mod edges;
pub mod exact;
pub mod hstar;
pub mod lanes;
pub mod portfolio;
mod projections;
pub mod queue;
pub mod rollout;
mod shortcuts;
pub mod shortest;
pub mod sightlines;
pub mod surface;
pub mod tariff;

use crate::map::homology::harmonic::Harmonics;
use crate::map::homology::winding::Winding;
use crate::map::mesh::pockets::Open;
use crate::map::mesh::{EdgePath, Mesh};
use crate::map::roadmap::{Link, Node, Roadmap};
use crate::support::clock::Deadline;

/// One instance of P2. The reference's ends are the source and the target.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub mesh: &'a Mesh,
    pub winding: &'a Winding,
    pub harmonics: &'a Harmonics,
    pub open: &'a Open,
    pub reference: &'a EdgePath,
    pub alpha: f64,
    pub deadline: Deadline<'a>,
}

/// P2's cost. The reference's class costs its length at any alpha, infinity included.
pub fn cost(length: f64, difference: f64, alpha: f64) -> f64 {
    if difference == 0.0 { length } else { length + alpha * difference }
}

/// The work that the searches did.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub visited: usize,
    /// Whether one of them ran out of time or of states.
    pub cut_short: bool,
}
