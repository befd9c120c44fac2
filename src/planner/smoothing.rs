//! Smoothing a path that may change between driving forward and reversing.

use super::Planner;
use super::plan::{Plan, Query};
use crate::reference::{check_reference, cusps};
use crate::support::error::Result;
use crate::support::geometry::{Point, Vec2};

/// A turn back counts as a cusp if it still shows this many metres before and after it.
const CUSP_SPAN: f64 = 0.1;

impl Planner {
    /// Plans each stretch of `query`'s reference from one cusp to the next. `headings` are the robot's
    /// yaws at its points, which show where it reverses. The routes' own headings show the same.
    pub fn smooth(&self, query: Query, headings: &[f64]) -> Result<Vec<Plan>> {
        check_reference(query.reference)?;
        let points: Vec<Vec2> = query.reference.iter().map(|&point| point.into()).collect();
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
            if is_reversing { self.answer_reversing(stretch) } else { self.answer(stretch) }
        };
        cusps::find(&points, CUSP_SPAN).into_iter().chain([points.len() - 1]).map(stretch).collect()
    }

    /// Reversing along a route sweeps what driving it forward from its far end does.
    fn answer_reversing(&self, query: Query) -> Result<Plan> {
        let backwards: Vec<Point> = query.reference.iter().rev().copied().collect();
        let (start_yaw, goal_yaw) = (query.goal_yaw, query.start_yaw);
        let mut plan =
            self.answer(Query { reference: &backwards, start_yaw, goal_yaw, ..query })?;
        std::mem::swap(&mut plan.stats.start_moved, &mut plan.stats.goal_moved);
        for route in &mut plan.routes {
            route.points.reverse();
            route.headings.reverse();
            if let (Some(last), Some(yaw)) = (route.headings.last_mut(), query.goal_yaw) {
                *last = yaw;
            }
        }
        Ok(plan)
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
