//! The way to one goal that no standing reference leads to. Its reference is a chain of lanes, or else
//! its own last answer.

use std::sync::Arc;

use super::progress::Progress;
use super::request::Request;
use super::track::rest_of_route;
use crate::planner::{Chain, Kept, Notice, Plan, Planner, Query, ReportedTopics, Route, Topic};
use crate::reference::Reference;
use crate::reference::corridor::Corridor;
use crate::support::error::Result;
use crate::support::geometry::{Point, Vec2};

/// An answer that an obstacle makes this many metres longer is given up, and with it its sides of
/// everything else. They were chosen for a way that is gone.
const DIVERSION: f64 = 2.0;

/// A chain that stays within this many metres of the one in use is the same.
const SAME_CHAIN: f64 = 1.0;

#[derive(Clone, Default)]
pub struct Journey {
    pub route: Option<Arc<Route>>,
    chain: Option<Arc<Chain>>,
    /// Along the chain. It holds the kept route even if there is none.
    progress: Progress,
    reported: ReportedTopics,
}

impl Journey {
    pub fn kept(&mut self) -> &mut Option<Kept> {
        &mut self.progress.kept
    }

    pub fn plan(&mut self, planner: &Planner, request: Request, goal: Point) -> Result<Plan> {
        let mut plan = match planner.has_lanes() {
            true => self.by_lanes(planner, request, goal)?,
            false => self.direct(planner, request, goal)?,
        };
        self.route = Some(Arc::new(plan.routes[0].clone()));
        self.reported.mark_news(&mut plan.notices);
        Ok(plan)
    }

    /// The chain is chosen again whenever its route could not be kept.
    fn by_lanes(&mut self, planner: &Planner, request: Request, goal: Point) -> Result<Plan> {
        let in_use = self.chain.clone();
        let mut held =
            in_use.as_ref().and_then(|chain| self.along(chain, planner, request, goal).ok());
        if let Some(plan) = held.take_if(|plan| plan.is_kept) {
            return Ok(plan);
        }
        let chain = planner.chain([request.start, goal], request.query(), in_use.as_deref())?;
        if let Some(plan) = held.filter(|_| self.is_on(&chain)) {
            return Ok(plan);
        }
        let mut next = Self { reported: self.reported.clone(), ..Self::default() };
        next.progress.follow(chain.points.as_slice().into());
        let mut plan = next.along(&chain, planner, request, goal)?;
        if in_use.is_some_and(|old| !old.is_direct()) {
            let text = "the lanes in use are no longer the cheapest, so another way is taken";
            plan.notices.push(Notice::new(Topic::Rerouted, None, text.into()));
        }
        *self = Self { chain: Some(Arc::new(chain)), ..next };
        Ok(plan)
    }

    /// Whether `chain`, which begins at the robot, is what is left of the one in use.
    fn is_on(&self, chain: &Chain) -> bool {
        if self.chain.as_ref().is_some_and(|own| own.is_direct()) {
            return chain.is_direct();
        }
        let line: Vec<Vec2> = chain.points.iter().map(|&point| point.into()).collect();
        let rest = [&line[..1], &self.progress.ahead()].concat();
        Corridor::uniform(&rest, SAME_CHAIN).admits(&line)
    }

    fn along(
        &mut self,
        chain: &Chain,
        planner: &Planner,
        request: Request,
        goal: Point,
    ) -> Result<Plan> {
        let plan = match chain.is_direct() {
            true => self.direct(planner, request, goal),
            false => self.progress.plan_ahead(planner, request, Some(goal)),
        };
        plan.map(|plan| chain.sign(plan))
    }

    fn direct(&mut self, planner: &Planner, request: Request, goal: Point) -> Result<Plan> {
        let (last_route, kept) = (self.route.as_deref(), &mut self.progress.kept);
        let mut reference = match last_route {
            Some(route) => rest_of_route(planner, &route.points, request.start),
            None => vec![request.start],
        };
        reference.push(goal);
        let reference = Reference::own(&reference)?;
        let along = |own: &Reference, kept: &mut Option<Kept>| {
            planner.answer_again(Query { cleaned: Some(own), last_route, ..request.query() }, kept)
        };
        let plan = along(&reference, kept)?;
        if last_route.is_none() || plan.routes[0].length <= reference.line.length() + DIVERSION {
            return Ok(plan);
        }
        *kept = None;
        along(&Reference::own(&[request.start, goal])?, kept)
    }
}
