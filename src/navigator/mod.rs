//! Planning over time: what is remembered from one query to the next.

mod answers;
mod asking;
mod handover;
mod journey;
mod legs;
mod progress;
mod request;
mod stall;
mod track;

use std::sync::Arc;

use crate::planner::{Plan, Planner};
use crate::settings::{NodeSettings, Settings};
use crate::support::error::{Error, Result};
use crate::support::geometry::{Point, distance};
use answers::Answers;
use legs::LastLeg;
use progress::Progress;
pub use request::Request;
use stall::StallWatch;

/// A partial path shorter than this, in metres, is a failure: the map has stopped moving on, and
/// the robot would seem to have arrived.
const LEAST_PARTIAL: f64 = 1.0;

/// Plans again and again for one moving robot, on a map that may change in between.
///
/// It keeps the standing reference, how far the robot has come along it, and its last answer for
/// each recent goal. So a replan holds its side of obstacles, and never goes back for what the
/// robot has passed. A change of the planner's settings makes it choose sides afresh.
#[derive(Clone)]
pub struct Navigator {
    /// Metres from a goal within which the standing reference must end to be followed there.
    pub goal_match_distance: f64,
    /// The yaws at the standing reference's start and end, for a request that gives none.
    pub reference_yaws: [Option<f64>; 2],
    /// Whether replans go on in a path's last metres, which under Lyrical's stock tree they do not.
    /// Only then is a controller that has stalled before a turn led round it in short paths.
    pub is_replanned_to_the_end: bool,
    progress: Progress,
    stall: StallWatch,
    answers: Answers,
    last_leg: Option<LastLeg>,
    /// The settings that the remembered routes were planned with.
    settings: Settings,
}

impl Default for Navigator {
    fn default() -> Self {
        Self {
            goal_match_distance: NodeSettings::default().goal_match_distance,
            reference_yaws: [None; 2],
            is_replanned_to_the_end: true,
            progress: Progress::default(),
            stall: StallWatch::default(),
            answers: Answers::default(),
            last_leg: None,
            settings: Settings::default(),
        }
    }
}

impl Navigator {
    /// Makes `reference` the standing one, to be followed from its beginning. An empty one clears
    /// it. A clone of the `Arc` that stands changes nothing.
    pub fn follow(&mut self, reference: impl Into<Arc<[Point]>>) {
        self.progress.follow(reference.into());
    }

    /// The standing reference, which is empty if there is none.
    pub fn reference(&self) -> &[Point] {
        self.progress.reference()
    }

    /// The part of the standing reference that the robot has done, as of the last plan.
    pub fn passed(&self) -> Vec<Point> {
        self.progress.passed()
    }

    /// Whether the standing reference ends near enough to `goal` to be followed there.
    pub fn leads_to(&self, goal: Point) -> bool {
        matches!(self.reference(), [_, .., end] if distance(*end, goal) <= self.goal_match_distance)
    }

    /// Plans the whole standing reference, wherever the robot is.
    pub fn plan_whole(&mut self, planner: &Planner) -> Result<Plan> {
        self.adopt_settings(planner);
        self.progress.plan_whole(planner, self.reference_yaws)
    }

    /// Plans from the robot, along the part of the standing reference that lies ahead of it. A
    /// reference of one point is a goal.
    pub fn plan_ahead(&mut self, planner: &Planner, request: Request) -> Result<Plan> {
        self.adopt_settings(planner);
        let own = self.reference_yaws[1];
        let goal_yaws =
            if request.goal_yaws.is_empty() { own.as_slice() } else { request.goal_yaws };
        let request = Request { goal_yaws, ..request };
        match *self.reference() {
            [goal] => self.answers.plan(planner, request, goal),
            _ => self.progress.plan_ahead(planner, request, None),
        }
    }

    /// Plans to `goal`: along the standing reference if that leads there, or else along the cheapest
    /// chain of `route_network`. With neither, it holds the sides of its last answer for this goal.
    ///
    /// The answer is for a controller that heads for its last pose once that is near. So a taught
    /// route that passes its own end earlier, as a lap does, is cut short until the robot is past that.
    ///
    /// A request that begins exactly where the last answer ends is the next leg of the same path, as
    /// Nav2's planner server asks for it. It turns smoothly out of that answer. If that stopped short
    /// of its goal, the leg stays where it is, so that the path skips no pose.
    pub fn plan_to(&mut self, planner: &Planner, request: Request, goal: Point) -> Result<Plan> {
        self.adopt_settings(planner);
        let before = self.last_leg.take().filter(|leg| leg.leads_into(request, goal));
        if let Some(stay) = before.as_ref().and_then(LastLeg::stay) {
            self.last_leg = Some(LastLeg::new(&stay, request, goal, true));
            return Ok(stay);
        }
        let mut plan = match self.leads_to(goal) {
            true => self.progress.plan_ahead(planner, request, Some(goal))?,
            false => {
                let joins = before.as_ref().and_then(|leg| leg.arrival);
                self.answers.plan(planner, Request { joins, ..request }, goal)?
            }
        };
        let is_taught = self.leads_to(goal) || (before.is_none() && !plan.chain.is_empty());
        plan.notices.extend(before.and_then(|leg| leg.warning));
        let mut is_short = plan.is_partial();
        if plan.routes[0].length < LEAST_PARTIAL && is_short {
            return Err(Error::GoalOutsideMap);
        }
        if is_taught {
            is_short |= self.hand_over(planner, &mut plan, request);
        }
        self.last_leg = Some(LastLeg::new(&plan, request, goal, is_short));
        Ok(plan)
    }

    /// Plans a leg to each of `goals`, from where the leg before it ends. Each leg has its own chain
    /// of lanes or its own last answer as its reference. A partial leg is the last.
    pub fn plan_through(
        &mut self,
        planner: &Planner,
        mut request: Request,
        goals: &[Point],
    ) -> Result<Vec<Plan>> {
        self.adopt_settings(planner);
        self.answers.make_room_for(goals.len());
        let mut legs: Vec<Plan> = Vec::with_capacity(goals.len());
        for &goal in goals {
            if request.query().is_cancelled() {
                return Err(Error::TimedOut);
            }
            request.joins = legs.last().and_then(|leg| legs::arrival(&leg.routes[0]));
            let leg = self.answers.plan(planner, request, goal)?;
            request.start = leg.routes[0].points.last().copied().unwrap_or(goal);
            request.heading = leg.routes[0].headings.last().copied();
            request.goal_yaws = request.goal_yaws.get(1..).unwrap_or_default();
            let is_partial = leg.is_partial();
            legs.push(leg);
            if is_partial {
                break;
            }
        }
        Ok(legs)
    }

    /// Cuts a taught route to what a controller is handed, and returns whether that is less than all.
    fn hand_over(&mut self, planner: &Planner, plan: &mut Plan, request: Request) -> bool {
        let whole = plan.routes[0].points.len();
        // A chain never passes its own end early: it would stop there.
        let (mut count, notice) = if plan.chain.is_empty() {
            handover::cut(&plan.routes[0].points)
        } else {
            (whole, None)
        };
        let mut notices = Vec::from_iter(notice);
        if let Some((to_turn, notice)) =
            self.stall.check(&plan.routes[0].points[..count], request.now)
        {
            count = if self.is_replanned_to_the_end { to_turn } else { count };
            notices.push(notice);
        }
        planner.truncate(&mut plan.routes[0], count);
        self.progress.reported.mark_news(&mut notices);
        plan.notices.extend(notices);
        count < whole
    }

    /// Someone who tunes wants to see what the new value gives.
    fn adopt_settings(&mut self, planner: &Planner) {
        if self.settings != *planner.settings() {
            self.settings = planner.settings().clone();
            self.progress.reconsider();
            self.answers = Answers::default();
        }
    }
}
