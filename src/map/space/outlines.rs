//! A region's outlines, chord by chord.
//!
//! A chord depends only on the contour within its sight. After a change of the map, those that saw
//! nothing of it are copied, so the outlines are those of a first build for little of the work.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::contour::{BoundaryEdge, Contour};
use super::runs::Changes;
use super::simplify::longest_chord;
use super::{FreeSpace, RegionId};
use crate::support::cores::Cores;
use crate::support::error::Result;
use crate::support::geometry::{QUANTUM, Vec2};
use crate::support::limits;
use crate::support::rows::Rows;

const LANDMARK_SPACING: usize = 8;

/// Where a chord begins.
#[derive(Clone, Copy)]
pub struct Corner {
    pub point: Vec2,
    /// Its number among the corners before the change, if it was copied from them.
    pub former: Option<u32>,
    edge: BoundaryEdge,
    sight: f64,
}

pub struct Outlines {
    /// Each is closed, and has the free space on its left. The outer one is first.
    pub rings: Rows<Corner>,
    coarseness: f64,
}

impl Outlines {
    /// `coarseness`, from 0 to 1, is the share of the safe tolerance that simplification uses. At 0
    /// the rings cannot cross. `before` are outlines in the free space that `space` followed.
    pub fn new(
        space: &FreeSpace,
        region: RegionId,
        coarseness: f64,
        before: Option<&Self>,
    ) -> Result<Self> {
        // Contour points have `offset` of clearance and lie a lattice diagonal apart at most, so
        // the chords between them have `least`. The quanta cover all rounding.
        let (offset, step) = (space.radius + space.offset, space.lattice.step);
        let least = (offset * offset - step * step / 2.0).sqrt();
        let before = before.filter(|before| before.coarseness == coarseness);
        let tracer = OutlineWalker {
            space,
            tolerance: coarseness * (least - space.radius - 6.0 * QUANTUM),
            give: coarseness * (space.slack - space.offset - QUANTUM),
            before: before.zip(space.changes.as_ref()).map(|(outlines, changes)| {
                Before::new(&outlines.rings, changes, offset + 3.0 * step)
            }),
            count: AtomicUsize::new(0),
        };
        let cores = if tracer.before.is_some() { Cores::One } else { Cores::All };
        let rings: Vec<Vec<Corner>> = (space.lattice.ring_starts(region).par_iter())
            .with_min_len(cores.least_share())
            .map(|&node| tracer.ring(BoundaryEdge::right_of(node)))
            .collect::<Result<_>>()?;
        Ok(Self { rings: Rows::from_lists(&rings), coarseness })
    }

    /// The largest of the regions of a later `space` that a sample of these corners lie in.
    pub fn heir(&self, space: &FreeSpace) -> Option<RegionId> {
        let corners = &self.rings.items;
        let sample = corners.iter().step_by(corners.len() / 32 + 1);
        let spans = sample.filter_map(|corner| space.lattice.span_at(corner.edge.node));
        spans.map(|span| span.region).max_by_key(|&region| space.lattice.size_of(region))
    }
}

struct OutlineWalker<'a> {
    space: &'a FreeSpace,
    tolerance: f64,
    give: f64,
    before: Option<Before<'a>>,
    /// The corners of the rings that are finished.
    count: AtomicUsize,
}

impl OutlineWalker<'_> {
    fn ring(&self, start: BoundaryEdge) -> Result<Vec<Corner>> {
        let contour = |edge| Contour::from(edge, self.space, self.give);
        let end = Ending { edge: start, point: contour(start).crossing().point };
        let (mut corners, mut edge) = (Vec::new(), start);
        loop {
            if let Some(before) = &self.before
                && let Some(&number) = before.landmarks.get(&edge)
            {
                let Some(changed) = before.copy(number, end, &mut corners) else { break };
                edge = changed;
            }
            let chord = longest_chord(contour(edge), start, self.tolerance);
            corners.push(Corner { point: chord.from, former: None, edge, sight: chord.sight });
            limits::VERTICES.check(self.count.load(Ordering::Relaxed) + corners.len())?;
            edge = chord.to;
            if edge == start {
                break;
            }
        }
        let earlier = self.count.fetch_add(corners.len(), Ordering::Relaxed);
        limits::VERTICES.check(earlier + corners.len()).map(|()| corners)
    }
}

/// Where a ring begins and ends.
#[derive(Clone, Copy)]
struct Ending {
    edge: BoundaryEdge,
    point: Vec2,
}

/// The outlines before a change.
struct Before<'a> {
    rings: &'a Rows<Corner>,
    /// The numbers of some corners. A ring that has come back to its old chords soon meets one.
    landmarks: FxHashMap<BoundaryEdge, usize>,
    changes: &'a Changes,
    /// A cell further than this from a point of a contour has no bearing on it.
    reach: f64,
}

impl<'a> Before<'a> {
    fn new(rings: &'a Rows<Corner>, changes: &'a Changes, reach: f64) -> Self {
        let numbers = (0..rings.len()).flat_map(|ring| rings.range(ring).step_by(LANDMARK_SPACING));
        let landmarks = numbers.map(|number| (rings.items[number].edge, number)).collect();
        Self { rings, landmarks, changes, reach }
    }

    /// Copies corners from `number` on, for a ring with this `end`. Returns the edge of the first
    /// whose chord may have changed, or `None` if the ring is complete.
    fn copy(
        &self,
        mut number: usize,
        end: Ending,
        corners: &mut Vec<Corner>,
    ) -> Option<BoundaryEdge> {
        let ring = self.rings.range(self.rings.row_of(number));
        let old_end = &self.rings.items[ring.start];
        // No chord passes its ring's end, so one that sees an end that has moved may differ too.
        let has_end_moved = old_end.edge != end.edge;
        loop {
            let corner = self.rings.items[number];
            let sees = |point: Vec2| (point - corner.point).norm() <= corner.sight + QUANTUM;
            if self.changes.are_near(corner.point, corner.sight + self.reach)
                || has_end_moved && (sees(old_end.point) || sees(end.point))
            {
                return Some(corner.edge);
            }
            corners.push(Corner { former: Some(number as u32), ..corner });
            number += 1;
            if number == ring.end {
                return None;
            }
        }
    }
}
