//! The last stage of a query: from the classes found to the routes that are returned.

use super::job::{Classes, Guide, Job, points};
use crate::body::moves::wrapped;
use crate::corridor;
use crate::error::{Hindrance, Result};
use crate::geometry::Vec2;
use crate::reference::ends::{Cause, End};
use crate::route::Route;
use crate::route::selection::Selection;
use crate::route::shaper::Shaper;

/// Metres by which a curve's end may miss its place through rounding alone.
const ROUNDING: f64 = 1e-4;

pub struct Shaped {
    /// The answer, then the alternatives.
    pub routes: Vec<Route>,
    /// The answer's corners, and the lightest line known in the reference's class.
    pub corners: Vec<Vec2>,
    pub own_class: Vec<Vec2>,
    /// The weight that the answer saves on that class.
    pub saving: f64,
    /// Where the answer begins and ends.
    pub ends: [End; 2],
    /// See [`Job::marks`].
    pub marks: Vec<f64>,
    /// What keeps a body out of the class that a disc would take, and where.
    pub stall: Option<(Hindrance, Vec2)>,
}

impl Job<'_> {
    pub fn shape(&self, guide: &Guide, classes: &Classes) -> Result<Shaped> {
        if self.body.is_some() {
            return self.drive(guide, classes);
        }
        let (selection, answer) = self.select(guide, classes);
        let mut shaped = self.finish(guide, classes, &selection, answer)?;
        if guide.corridor.is_some() {
            let points = shaped.routes[0].points.iter().map(|&point| self.grid.to_local(point));
            shaped.marks = self.marks(guide, &points.collect::<Vec<_>>());
        }
        Ok(shaped)
    }

    pub fn shaper<'s>(&'s self, guide: &'s Guide) -> Shaper<'s> {
        Shaper {
            map: self.map,
            region: &self.region,
            ends: self.ends,
            rates: self.rates(),
            margin: self.disc_margin(),
            corridor: guide.corridor.as_ref(),
            deadline: self.last_call,
        }
    }

    /// A disc's routes, and the place of its answer.
    pub fn select<'s>(&'s self, guide: &'s Guide, classes: &'s Classes) -> (Selection<'s>, usize) {
        let selection = Selection::new(self.shaper(guide), &classes.candidates, &self.settings);
        let best = classes.chosen.unwrap_or_else(|| selection.cheapest());
        let is_worth_keeping =
            |&kept: &usize| selection.cost(kept) < selection.cost(best) + self.settings.switch_gain;
        let answer = classes.in_use.filter(is_worth_keeping).unwrap_or(best);
        (selection, answer)
    }

    pub fn finish(
        &self,
        guide: &Guide,
        classes: &Classes,
        selection: &Selection,
        answer: usize,
    ) -> Result<Shaped> {
        let reference =
            guide.corridor.is_some().then(|| points(&self.reference).collect::<Vec<_>>());
        let mut routes = selection.routes(answer, reference.as_deref())?;
        let ends = self.ends_of(&routes[0]);
        routes.iter_mut().for_each(|route| self.restore_ends(route));
        Ok(Shaped {
            routes,
            corners: selection.corners(answer).to_vec(),
            own_class: classes.candidates[0].lightest_line().to_vec(),
            saving: selection.saving(answer),
            ends,
            marks: Vec::new(),
            stall: None,
        })
    }

    /// For each point of `line`, the metres of the reference that are done with on reaching it. A
    /// detour is done with once it is begun: the next plan finds its own way to where it ends.
    pub fn marks(&self, guide: &Guide, line: &[Vec2]) -> Vec<f64> {
        let Some(corridor) = &guide.corridor else { return Vec::new() };
        // The stubs at a route's ends may lie a little outside the corridor, and a body's turns far.
        let places =
            [0.01, 0.1, 0.5].into_iter().find_map(|more| corridor.widened(more).matching(line));
        let places = places.or_else(|| self.body.map(|_| corridor.loose_matching(line)));
        let usual = self.settings.max_deviation.max(corridor::LEAST_REACH);
        let mark = |place| corridor.at(corridor.next_within(place, usual)).mark;
        places.unwrap_or_default().into_iter().map(mark).collect()
    }

    /// This job's ends, unless `route` keeps to those of the last one.
    fn ends_of(&self, route: &Route) -> [End; 2] {
        let given = self.query.reference;
        let end = |placed: End, own, wanted| {
            let point = self.grid.to_local(own);
            let moved = (point - self.grid.to_local(wanted)).norm();
            match self.body.is_some() && (point - placed.point).norm() > ROUNDING {
                true => End { point, moved, cause: Cause::OffRoute, ..placed },
                false => placed,
            }
        };
        [
            end(self.ends[0], route.points[0], given[0]),
            end(self.ends[1], route.points[route.points.len() - 1], given[given.len() - 1]),
        ]
    }

    /// An end that was not moved is the reference's own point, without the rounding of two
    /// transforms. A disc faces along its route, and turns to the goal's yaw on arriving.
    fn restore_ends(&self, route: &mut Route) {
        let (given, last) = (self.query.reference, route.points.len() - 1);
        let [start, goal] = self.ends_of(route);
        if start.moved == 0.0 {
            route.points[0] = given[0];
        }
        if goal.moved == 0.0 {
            route.points[last] = given[given.len() - 1];
        }
        if self.body.is_none() {
            route.headings = route.directions();
            if let Some(yaw) = self.query.goal_yaw {
                let first_turned = if route.length == 0.0 { 0 } else { last };
                route.headings[first_turned..].fill(wrapped(yaw));
            }
        }
    }
}
