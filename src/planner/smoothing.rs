//! Smoothing a path that may change between driving forward and reversing.

use super::Planner;
use crate::error::Result;
use crate::geometry::Vec2;
use crate::plan::{Plan, Query};
use crate::reference::check_reference;

/// A turn back counts as a cusp if it still shows this many metres before and after it.
const CUSP_SPAN: f64 = 0.1;

/// A part of a path between two cusps.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stretch {
    /// Its plan, with that part of the path as the reference.
    pub plan: Plan,
    /// Whether the robot faces against the way that it goes.
    pub is_reversing: bool,
    /// The number of the path's point at which it ends.
    pub last: usize,
}

impl Planner {
    /// Plans along `query`'s reference, and keeps its cusps where they are. `headings` are the
    /// robot's yaws at its points, which show where it reverses.
    pub fn smooth(&self, query: Query, headings: &[f64]) -> Result<Vec<Stretch>> {
        check_reference(query.reference)?;
        let points: Vec<Vec2> = query.reference.iter().map(|&point| point.into()).collect();
        let mut first = 0;
        let stretch = |last: usize| {
            let range = std::mem::replace(&mut first, last)..=last;
            let plan =
                self.answer(Query { reference: &query.reference[range.clone()], ..query })?;
            let is_reversing =
                headings.get(range.clone()).is_some_and(|yaws| reverses(&points[range], yaws));
            Ok(Stretch { plan, is_reversing, last })
        };
        cusps(&points).into_iter().chain([points.len() - 1]).map(stretch).collect()
    }
}

fn cusps(points: &[Vec2]) -> Vec<usize> {
    let mut distinct: Vec<usize> = (0..points.len()).collect();
    distinct.dedup_by(|next, kept| (points[*next] - points[*kept]).norm() < 1e-4);
    let is_cusp = |&at: &usize| {
        let offset = |index: &usize| points[*index] - points[distinct[at]];
        let is_far = |offset: &Vec2| offset.norm() >= CUSP_SPAN;
        let (before, after) = (&distinct[..at], &distinct[at + 1..]);
        let turns_back = offset(&before[at - 1]).dot(&offset(&after[0])) > 0.0;
        let back = || before.iter().rev().take(1000).map(offset).find(is_far);
        let on = || after.iter().take(1000).map(offset).find(is_far);
        turns_back
            && back()
                .zip(on())
                .is_some_and(|(back, on)| back.normalize().dot(&on.normalize()) > 0.7)
    };
    (1..distinct.len().saturating_sub(1)).filter(is_cusp).map(|at| distinct[at]).collect()
}

fn reverses(points: &[Vec2], headings: &[f64]) -> bool {
    let (mut backwards, mut length) = (0.0, 0.0);
    for (pair, yaw) in points.windows(2).zip(headings) {
        backwards -= (pair[1] - pair[0]).dot(&Vec2::new(yaw.cos(), yaw.sin()));
        length += (pair[1] - pair[0]).norm();
    }
    // Some planners leave every heading at 0, which says nothing unless the path lies just so.
    let is_unset = headings[..headings.len() - 1].iter().all(|&yaw| yaw == 0.0);
    backwards > length * if is_unset { 0.9999 } else { 0.8 }
}
