//! γ of paths in the tangent graph. The paths of one query share most links, so each link is
//! projected once.

use rustc_hash::FxHashMap;

use super::Node;
use super::sightlines::Sightlines;
use crate::map::homology::harmonic::Harmonics;
use crate::map::homology::vector::{self, Block};

pub struct Projections<'a> {
    lines: &'a Sightlines<'a>,
    harmonics: &'a Harmonics,
    known: FxHashMap<[Node; 2], Vec<Block>>,
}

impl<'a> Projections<'a> {
    pub fn new(lines: &'a Sightlines, harmonics: &'a Harmonics) -> Self {
        Self { lines, harmonics, known: FxHashMap::default() }
    }

    /// `sum += γ(nodes)`
    pub fn add(&mut self, sum: &mut [Block], nodes: &[Node]) {
        for link in nodes.windows(2) {
            let project = || self.harmonics.project(1.0, self.lines.edge_path(link).edges());
            vector::add(sum, 1.0, self.known.entry([link[0], link[1]]).or_insert_with(project));
        }
    }
}
