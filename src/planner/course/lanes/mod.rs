//! Choosing the chain of lanes that a course follows.
//!
//! The searches propose chains, and each is driven as a taught line is. Only that shows whether this robot
//! gets along it, so what stops it is banned and the search is asked again, as in LazySP. The chain in use
//! competes with the others, and `patience` says when a blocked one is given up.

mod chain;
mod conduct;
mod ends;
mod walled;

use std::sync::Arc;

use super::{Course, ON_ROUTE};
use crate::map::Cause;
use crate::planner::draft::{Draft, Hold};
use crate::planner::local::LocalQuery;
use crate::planner::notice::{Notice, Topic};
use crate::planner::task::Task;
use crate::reference::Itinerary;
use crate::search::costs;
use crate::search::lanes::Passage;
use crate::search::tariff::Tariff;
use crate::support::error::{Error, Hindrance, Result, WaitCause};
use crate::support::geometry::Vec2;
use crate::track::{Fix, Track};
pub use chain::Chain;

/// A chain, and what came of driving it.
struct Attempt {
    chain: Arc<Chain>,
    course: Course,
    outcome: Result<Draft>,
    /// Infinite if the robot does not get along it.
    cost: f64,
    /// Whether it has a turn that the robot cannot make, which no waiting would mend.
    is_too_tight: bool,
}

struct Choice<'a> {
    task: Task<'a>,
    tariff: Tariff<'a>,
    course: &'a Course,
    /// The first is the chain in use, or else the cheapest that was proposed.
    attempts: Vec<Attempt>,
    /// Whether a lane is blocked beyond its swerve limits, which no way across the floor may evade.
    is_confined: bool,
    /// Why the floor was not searched.
    warning: Option<&'static str>,
}

impl Course {
    /// The route to a goal that no reference leads to, by the lanes if there are any.
    pub fn go(&mut self, task: Task) -> Result<Draft> {
        let Some(tariff) = Tariff::new(task.settings()) else {
            if self.chain.is_some() {
                *self = Self::default();
            }
            return self.steer(task);
        };
        let mut choice = Choice {
            task,
            tariff,
            course: self,
            attempts: Vec::new(),
            is_confined: false,
            warning: None,
        };
        let failure = choice.gather().err();
        task.budget.note("chain");
        let Attempt { course, outcome, .. } =
            choice.decide().ok_or(failure.unwrap_or(Error::Unreachable))?;
        *self = course;
        outcome
    }
}

/// The last waypoint of `track` that strict lanes do not allow the robot to drive to.
pub fn last_offence(task: Task, track: &Track) -> Option<usize> {
    let tariff = Tariff::new(task.settings()).filter(Tariff::is_strict)?;
    let ride = |at: usize| conduct::ride(&tariff, [track[at - 1].point(), track[at].point()]);
    (1..track.len()).rfind(|&at| ride(at).is_some_and(|own| !own.is_lawful))
}

impl Choice<'_> {
    /// Makes every attempt that could be the cheapest.
    fn gather(&mut self) -> Result<()> {
        let Some((start, is_kept)) = self.attempt_in_use() else { return Ok(()) };
        let task = self.task;
        // While nothing touches the route in use, only lanes that have come free could beat it.
        let is_free = |own: &Self| !is_kept && !own.tariff.is_strict() && !own.is_confined;
        let mixed = is_free(self).then(|| self.search_floor()).flatten();
        if let Some(passages) = &mixed {
            self.consider(task.start.point, passages)?;
        }
        let by_lanes = loop {
            let bans = self.tariff.bans();
            match ends::keeping_to_lanes(task, &self.tariff, start) {
                Ok(passages) => self.consider(start.point, &passages)?,
                Err(error) => break Err(error),
            }
            if bans == self.tariff.bans() {
                break Ok(());
            }
        };
        if is_free(self) && (mixed.is_none() || self.least().is_infinite()) {
            self.consider(task.start.point, &[])?;
        }
        by_lanes
    }

    /// Drives the chain in use, if there is one. Unless no other could beat it, returns where the robot is on
    /// the lanes, and whether its route is untouched.
    fn attempt_in_use(&mut self) -> Option<(Fix, bool)> {
        let (task, course, done) = (self.task, self.course, self.course.done());
        let (mut start, mut is_kept) = (task.start, false);
        // A robot that has been carried off strict lanes joins them anew.
        let is_under_way = course.is_under_way(ON_ROUTE);
        if let Some(chain) =
            course.chain.as_ref().filter(|_| is_under_way || !self.tariff.is_strict())
        {
            // A robot that swerves is still on its lane.
            if chain.is_held && chain.step_at(done).is_some() && is_under_way {
                start = Fix { point: chain.reference.at(done), ..start };
            }
            if let Some(renewed) = chain.renewed(task, &self.tariff, done) {
                self.tariff.in_use =
                    renewed.after(done - ON_ROUTE).iter().map(|own| own.number).collect();
                let is_the_same =
                    Arc::ptr_eq(chain, &renewed) && course.closed == self.tariff.closed;
                let has_left_them = self.tariff.is_strict() && renewed.after(done).is_empty();
                let own = self.attempt(renewed, course.clone());
                is_kept = is_the_same && own.outcome.as_ref().is_ok_and(|draft| draft.is_kept);
                if has_left_them || is_kept && course.chosen_on == own.course.chosen_on {
                    return None;
                }
            }
        }
        Some((start, is_kept))
    }

    /// The cheapest way by lanes and floor. It leaves time for one by the lanes alone.
    fn search_floor(&mut self) -> Option<Vec<Passage>> {
        let (task, map) = (self.task, self.task.prepared().ok()?);
        let query = LocalQuery::new(task, Itinerary::own(task.ends().into()));
        let mut scene = crate::planner::ends::place(&query, map).ok()?.scene;
        if scene.ends[1].cause == Cause::BeyondTheMap {
            self.warning = Some("the goal is beyond the map");
            return None;
        }
        scene.deadline = task.budget.halfway();
        let found = costs::cheapest_chain(&scene, &self.tariff);
        self.warning =
            found.is_none().then_some("the floor could not be searched within time_budget");
        found
    }

    /// Drives the chain of some `passages`, unless that cannot win or has been done.
    fn consider(&mut self, start: Vec2, passages: &[Passage]) -> Result<()> {
        let chain = Chain::new(self.task, &self.tariff, start, passages)?;
        let is_known = |own: &Attempt| {
            let is_alike = own.cost.is_finite() || chain.is_direct();
            is_alike && chain.goes_on(&own.chain, own.course.done())
        };
        if chain.cost(&self.tariff, 0.0) < self.least() && !self.attempts.iter().any(is_known) {
            let (former, done) = (self.course, self.course.done());
            let is_followed =
                former.is_single || !chain.is_direct() || !chain.reference.rules.speeds.is_empty();
            let course = Course {
                is_single: former.is_single,
                is_held: Some(chain.is_held),
                previous: former.previous.clone(),
                clocks: self.attempts.first().map_or(former, |own| &own.course).clocks.clone(),
                driven: former.driven + done,
                stride: former.stride,
                ..Course::along(is_followed.then(|| chain.reference.clone()))
            };
            self.attempt(chain.into(), course);
        }
        Ok(())
    }

    /// Drives `chain`, and bans what stops the robot on it.
    fn attempt(&mut self, chain: Arc<Chain>, mut course: Course) -> &Attempt {
        let (task, inspector) = (self.task, self.task.inspector);
        (course.chain, course.closed) = (Some(chain.clone()), self.tariff.closed.clone());
        course.chosen_on = Some(inspector.grid().id());
        let mut outcome = course.steer(task);
        let mut cost = chain.cost(&self.tariff, course.done());
        let (left, mut is_too_tight) = (chain.reference.length() - course.done(), false);
        if let Ok(draft) = outcome.as_mut().map_err(drop)
            && draft.hold.is_none()
        {
            match self.surcharge(&chain, draft, left) {
                Ok(surcharge) => cost += surcharge,
                Err(error) => outcome = Err(error),
            }
        }
        // A disc could get there, since the chain's ends were joined. So a car has no room to turn to its goal.
        if chain.is_held
            && task.settings().min_turning_radius > 0.0
            && matches!(outcome, Err(Error::Unreachable))
        {
            let place =
                chain.steps.last().map_or(task.goal.point, |own| chain.reference.at(own.along[1]));
            outcome = Err(Error::Undrivable { cause: Hindrance::Turning, place: place.into() });
        }
        match Hold::of(&outcome) {
            // A robot leaves no chain for one at which it would wait.
            Some(Hold { cause: WaitCause::Patience, .. }) if !self.attempts.is_empty() => {
                cost = f64::MAX
            }
            Some(Hold { cause: WaitCause::Patience, .. }) => {}
            Some(Hold { cause, place }) => {
                is_too_tight = chain.ban(task, &mut self.tariff, place);
                (self.is_confined, cost) =
                    (self.is_confined || cause == WaitCause::Limits, f64::INFINITY);
            }
            None if outcome.is_err() => cost = f64::INFINITY,
            None => {}
        }
        if self.attempts.is_empty() && !self.tariff.in_use.is_empty() {
            cost -= task.settings().switch_gain * self.tariff.floor();
        }
        self.attempts.push(Attempt { chain, course, outcome, cost, is_too_tight });
        &self.attempts[self.attempts.len() - 1]
    }

    /// What `draft` costs more than the metres that are `left` of its `chain`, for leaving the lanes or running
    /// against them. A car may not leave strict lanes only to get round a junction.
    fn surcharge(&mut self, chain: &Chain, draft: &mut Draft, left: f64) -> Result<f64> {
        let (track, settings, floor) = (draft.track(), self.task.settings(), self.tariff.floor());
        let strayed = chain.strayed(track, settings.max_deviation);
        for &[from, to] in strayed.iter().filter(|own| own[0] > track[0].along) {
            let radius = settings.min_turning_radius;
            let around = [from - radius, to + radius];
            match chain
                .junction(&self.tariff, around)
                .filter(|_| radius > 0.0 && chain.is_free(self.task.inspector, around))
            {
                Some((_, place)) if self.tariff.is_strict() => {
                    return Err(Error::Undrivable {
                        cause: Hindrance::Turning,
                        place: place.into(),
                    });
                }
                other => self.tariff.banned_turns.extend(other),
            }
        }
        let beyond = if draft.is_partial() { draft.stats.goal_moved } else { 0.0 };
        let added = (track.length() + beyond - left).max(0.0);
        let (fines, warning) = conduct::fines(&self.tariff, chain, track);
        draft.notices.extend(warning);
        let skipped: f64 = strayed.iter().map(|[from, to]| to - from).sum();
        Ok(floor * added + (floor - 1.0) * skipped + fines)
    }

    fn least(&self) -> f64 {
        self.attempts.iter().map(|own| own.cost).fold(f64::INFINITY, f64::min)
    }

    /// The cheapest attempt, unless the robot is to wait on the first yet.
    fn decide(mut self) -> Option<Attempt> {
        let best = self.attempts.iter().position(|own| own.cost <= self.least())?;
        let mut chosen = self.attempts.swap_remove(best);
        if let Some(first) = self.attempts.first_mut().filter(|own| best > 0 && !own.is_too_tight) {
            let standing = first.course.standing();
            let added = chosen.chain.reference.length() - (standing.total - standing.done);
            let blockage = Hold::of(&first.outcome).map(|hold| hold.place).or(standing.blockage);
            let clocks = &mut first.course.clocks;
            match blockage.filter(|&place| clocks.delays(&self.task, place, added)) {
                Some(place) => {
                    let (hold, other) = (Hold { cause: WaitCause::Patience, place }, chosen.chain);
                    chosen = self.attempts.swap_remove(0);
                    chosen.outcome = chosen.outcome.map_err(|_| hold.error());
                    if let Some(draft) =
                        chosen.outcome.as_mut().ok().filter(|own| own.hold.is_some())
                    {
                        draft.hold = Some(hold);
                        self.stop_before_fork(draft, &other);
                    }
                }
                None => chosen.course.clocks = clocks.clone(),
            }
        }
        if let Ok(draft) = &mut chosen.outcome {
            self.sign(&chosen.chain, draft);
        }
        Some(chosen)
    }

    /// A robot that must keep to the lanes waits where it can still take the `other` chain.
    fn stop_before_fork(&self, draft: &mut Draft, other: &Chain) {
        if self.tariff.is_strict() || self.is_confined {
            let room = ON_ROUTE + self.task.inspector.gentle_radius();
            draft.cut(draft.track().index_from(other.parting(draft.track()), -room));
        }
    }

    /// Adds `chain` to the `draft` that follows it, with what a person should know of the choice.
    fn sign(&self, chain: &Arc<Chain>, draft: &mut Draft) {
        let (settings, mut say) = (self.task.settings(), |topic, text: String| {
            draft.notices.push(Notice::new(topic, None, text));
        });
        let in_use = self.course.chain.as_ref().filter(|own| !own.is_direct());
        let is_left = |own: &Arc<Chain>| {
            !Arc::ptr_eq(&own.reference, &chain.reference)
                && !chain.goes_on(own, self.course.done())
        };
        if in_use.is_some_and(is_left) {
            let text = "the lanes in use are no longer the cheapest, so another way is taken";
            say(Topic::Rerouted, text.into());
        }
        if let Some(cause) = self.warning {
            let effect = match chain.is_direct() {
                true => "route_network is not used",
                false => "the route keeps to the lanes",
            };
            say(Topic::Network, format!("{cause}, so {effect}"));
        } else if !chain.is_direct() && !chain.is_held && settings.max_deviation.is_infinite() {
            let text = "max_deviation is not set, so the route keeps the lanes' sides of obstacles, but not the lanes";
            say(Topic::Network, text.into());
        }
        if let Some(name) = settings.route_network.unknown(&settings.closed_lanes) {
            say(Topic::UnknownLane, format!("closed_lanes names {name}, which is no lane"));
        }
        for notice in &mut draft.notices {
            notice.text = notice.text.replace("the reference", "the chain of lanes");
        }
        draft.notices.extend(self.task.planner.walled_lanes());
        draft.chain = if chain.is_direct() { Vec::new() } else { chain.points.clone() };
    }
}
