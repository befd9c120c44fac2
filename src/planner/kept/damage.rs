//! What the changes to a map have done to a route that was found before them.

use std::ops::RangeInclusive;

use crate::map::LatestMap;
use crate::map::changes::{Change, Comparison};
use crate::map::grid::{Grid, Patch, Rates};
use crate::planner::local::LocalQuery;
use crate::planner::verify;
use crate::vehicle::Pose;

pub struct Damage {
    /// The poses on or beside which something has come or gone.
    pub touched: Option<RangeInclusive<usize>>,
    /// Whether something has gone that may have been in the way of a better route.
    pub may_be_beaten: bool,
}

#[derive(Clone, Copy)]
pub struct Survey<'a> {
    pub query: &'a LocalQuery<'a>,
    pub map: &'a LatestMap,
    /// The grid that the route was found on.
    pub old: &'a Grid,
    /// From the robot to the goal.
    pub route: &'a [Pose],
    /// Its weighted length as it was found, and the metres that a change may cost or save unheeded.
    pub weight: f64,
    pub tolerance: f64,
}

impl Survey<'_> {
    /// The number of the last pose that any of `patches` is near.
    pub fn last_beside(&self, patches: &[Patch]) -> usize {
        patches.iter().flat_map(|patch| self.beside(patch)).max().unwrap_or(0)
    }

    /// `patches` hold all changes but those that an earlier survey has found harmless. None of either
    /// kind is near the poses after `route`, which has gained some `rise` in weight.
    pub fn damage(&self, patches: &[Patch], route: &[Pose], rise: f64) -> Damage {
        let (Self { query, map, old, .. }, grid) = (*self, self.query.grid);
        let rates = Rates::new(grid, &query.settings);
        let comparison = Comparison::new([old, grid], map.blocking(), |value| rates.of(value));
        let (mut touched, mut unblocked, mut may_be_beaten) = (Vec::new(), None, false);
        let matters = |patch: &&Patch| self.may_pay(patch) || self.beside(patch).next().is_some();
        for Change { dearer, cheaper, unblocked: freed } in
            patches.iter().filter(matters).map(|patch| comparison.within(patch))
        {
            touched.extend(dearer.iter().chain(&cheaper).flat_map(|own| self.beside(own)));
            may_be_beaten |= cheaper.is_some_and(|own| self.may_pay(&own));
            if let Some(own) = freed.filter(|own| self.may_pay(own)) {
                unblocked = Some(own.with(unblocked));
            }
        }
        let may_be_beaten = may_be_beaten
            || unblocked.is_some_and(|patch| comparison.opens_a_gap(&patch, map.radius()));

        // Flicker alone can make a gap dear, take a route's margin, or close the gap.
        if touched.is_empty() && rise > self.tolerance {
            let before = Rates::new(old, &query.settings);
            let is_dearer = |&at: &usize| rates.at(route[at].point) > before.at(route[at].point);
            touched.extend((0..route.len()).filter(is_dearer).chain([0]));
        }
        if touched.is_empty() && query.body.is_none() && query.settings.preferred_margin > 0.0 {
            let room = map.radius() + query.settings.preferred_margin;
            let has_room = |grid: &Grid, at: usize| {
                grid.segment_is_clear(route[at - 1].point, route[at].point, room, map.blocking())
            };
            touched.extend((1..route.len()).filter(|&at| !has_room(grid, at) && has_room(old, at)));
        }
        if touched.is_empty() && !verify::is_safe(query, map.radius(), route) {
            let is_unsafe =
                |&at: &usize| !verify::is_safe(query, map.radius(), &route[at - 1..=at]);
            touched.extend((1..route.len()).filter(is_unsafe).chain([0]));
        }
        let ends = touched.iter().min().zip(touched.iter().max());
        Damage { touched: ends.map(|(&first, &last)| first..=last), may_be_beaten }
    }

    /// Whether a route by `patch` could be better. None costs less than its length.
    fn may_pay(&self, patch: &Patch) -> bool {
        let gap = |pose: &Pose| patch.gap(self.query.grid, pose.point);
        gap(&self.route[0]) + gap(&self.route[self.route.len() - 1]) < self.weight - self.tolerance
    }

    /// The poses from which the next step could come within the robot's margin of `patch`. A given
    /// reference widens that by its reach: whatever comes between the two is on the route's other side.
    fn beside(&self, patch: &Patch) -> impl Iterator<Item = usize> {
        let LocalQuery { grid, settings, body, reference, .. } = self.query;
        let disc = settings.robot_radius + settings.preferred_margin;
        let room = body.map_or(disc, |body| body.reach.max(body.inscribed) + body.margin);
        let room = room + if reference.is_given { reference.reach } else { 0.0 };
        let spare =
            move |at: usize| patch.gap(grid, self.route[at].point) - room - grid.resolution();
        // Poses are at most `path_spacing` apart, so those after a far one need no look.
        let next =
            move |&at: &usize| Some(at + ((spare(at) / settings.path_spacing) as usize).max(1));
        let looked_at =
            std::iter::successors(Some(0), move |at| next(at).filter(|&at| at < self.route.len()));
        looked_at.filter(move |&at| spare(at) <= settings.path_spacing)
    }
}
