//! Smoothing a path that may change between driving forward and reversing.

use super::plan::{Plan, Query};
use super::{Course, Planner, Task, vectors};
use crate::reference::{Reference, check_reference, gears};
use crate::support::clock::Budget;
use crate::support::error::Result;
use crate::support::geometry::Vec2;

/// A turn back counts as a cusp if it still shows this many metres before and after it.
const CUSP_SPAN: f64 = 0.1;

impl Planner {
    /// Plans each stretch of `query`'s reference from one cusp to the next. `headings` are the robot's
    /// yaws at its points, which show where it reverses. The routes' own headings show the same.
    pub fn smooth(&self, query: Query, headings: &[f64]) -> Result<Vec<Plan>> {
        check_reference(query.reference)?;
        let (points, budget) =
            (vectors(query.reference), Budget::new(self.settings.time_budget, query.cancel));
        let mut first = 0;
        let stretch = |last: usize| {
            let range = std::mem::replace(&mut first, last)..=last;
            let yaws = headings.get(range.clone());
            let is_reversing = yaws.is_some_and(|yaws| reverses(&points[range.clone()], yaws));
            let stretch = Query {
                reference: &query.reference[range],
                start_yaw: yaws.filter(|_| !is_unset(headings)).map(|yaws| yaws[0]),
                goal_yaw: yaws
                    .and_then(<[f64]>::last)
                    .copied()
                    .filter(|_| last + 1 == points.len() || !is_unset(headings)),
                ..query
            };
            self.smooth_stretch(stretch, &budget, if is_reversing { -1.0 } else { 1.0 })
        };
        gears::cusps(&points, CUSP_SPAN)
            .into_iter()
            .chain([points.len() - 1])
            .map(stretch)
            .collect()
    }

    /// Reversing along a route sweeps what driving it forward from its far end does.
    fn smooth_stretch(&self, query: Query, budget: &Budget, gear: f64) -> Result<Plan> {
        let (mut points, mut yaws) = (query.reference.to_vec(), [query.start_yaw, query.goal_yaw]);
        if gear < 0.0 {
            points.reverse();
            yaws.reverse();
        }
        let task = Task::new(self, budget, [points[0], points[points.len() - 1]], yaws)?;
        let mut course = Course::along(Some(Reference::new(points, &[], None)?.into()));
        (course.is_single, course.is_held) = (true, Some(false));
        course.previous = vectors(query.previous.unwrap_or_default());
        course.resume(0.0);
        let mut draft = course.steer(task)?;
        if gear < 0.0 {
            std::mem::swap(&mut draft.stats.start_moved, &mut draft.stats.goal_moved);
        }
        draft.release_in(&task, gear)
    }
}

fn reverses(points: &[Vec2], headings: &[f64]) -> bool {
    let (mut backwards, mut length) = (0.0, 0.0);
    for (pair, yaw) in points.windows(2).zip(headings) {
        backwards -= (pair[1] - pair[0]).dot(&Vec2::new(yaw.cos(), yaw.sin()));
        length += (pair[1] - pair[0]).norm();
    }
    backwards > length * if is_unset(headings) { 0.9999 } else { 0.8 }
}

/// Some planners leave every heading but the last at 0, which says nothing.
fn is_unset(headings: &[f64]) -> bool {
    headings.iter().rev().skip(1).all(|&yaw| yaw == 0.0)
}
