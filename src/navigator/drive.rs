//! One drive to one goal: along the standing reference, along a chain of lanes, or by the cheapest way.

use std::sync::Arc;

use super::handover;
use super::last_request::LastRequest;
use super::progress::{Activity, Progress};
use super::request::Request;
use super::stall::StallWatch;
use crate::planner::{Chain, Course, Draft, Hold, Notice, ON_ROUTE, ReportedTopics, Task, Topic};
use crate::reference::Reference;
use crate::reference::corridor::Corridor;
use crate::support::error::{Error, Result, WaitCause};
use crate::support::geometry::Vec2;
use crate::track::Fix;

/// A chain that stays within this many metres of the one in use is the same.
const SAME_CHAIN: f64 = 1.0;

#[derive(Clone, Default)]
pub struct Drive {
    pub course: Course,
    /// The course's reference, if that comes from the lanes.
    chain: Option<Arc<Chain>>,
    pub last: LastRequest,
    /// Whether the robot has been sent elsewhere since.
    pub is_interrupted: bool,
    /// The blockage that the last answer stopped at, and whether the robot stands there.
    hold: Option<(Hold, bool)>,
    has_failed: bool,
    stall: StallWatch,
    pub reported: ReportedTopics,
}

impl Drive {
    pub fn along(reference: Option<Arc<Reference>>) -> Self {
        Self { course: Course::along(reference), ..Self::default() }
    }

    /// Forgets the route in use, for new settings.
    pub fn reconsider(&mut self) {
        self.course.reconsider();
        self.reported = ReportedTopics::default();
    }

    /// Plans from the robot along the course's reference. A lap that is asked for anew begins again, and so
    /// does any reference at whose start the robot is after another errand.
    pub fn follow(&mut self, task: Task, request: Request) -> Result<Draft> {
        let (reference, robot) =
            (self.course.reference.clone().ok_or(Error::NoReference)?, task.start);
        let is_at_start = (reference.at(0.0) - robot.point).norm() <= ON_ROUTE;
        let is_resumed = std::mem::take(&mut self.is_interrupted) && self.course.holds_a_line();
        if is_resumed && !is_at_start && self.course.done() < reference.length() - ON_ROUTE {
            self.course.resume(self.course.done());
        }
        let is_anew = self.advance(robot, request);
        if is_at_start && is_anew && self.is_within(handover::ARRIVAL, robot) {
            *self = Self { last: LastRequest::first(request), ..Self::along(Some(reference)) };
        }
        self.course.steer(task)
    }

    /// Plans from the robot to a goal that no reference leads to.
    pub fn go(&mut self, task: Task, request: Request) -> Result<Draft> {
        self.advance(task.start, request);
        if task.planner.has_lanes() {
            return self.by_lanes(task);
        }
        if self.chain.take().is_some() {
            self.course = Course::default();
        }
        self.course.steer(task)
    }

    /// Moves on to `robot`, and returns whether its `request` opens a new drive.
    fn advance(&mut self, robot: Fix, request: Request) -> bool {
        let stride = self.course.stride;
        self.course.advance(robot);
        let is_anew = self.last.opens_a_drive(request, self.is_within(handover::ARRIVED, robot));
        // What it drove during a pause does not show its pace.
        if self.last.followed_a_pause {
            self.course.stride = stride;
        }
        is_anew
    }

    /// Whether `robot` has come to within some `metres` of the end of its whole route.
    fn is_within(&self, metres: f64, robot: Fix) -> bool {
        let (left, end) = match (self.course.route(), &self.course.reference) {
            (Some(route), _) => (route.length(), route.end().point()),
            (None, Some(own)) => (own.length() - self.course.done(), own.at(f64::INFINITY)),
            (None, None) => return false,
        };
        self.hold.is_none() && left <= 2.0 * metres && (end - robot.point).norm() <= metres
    }

    /// The chain is chosen again whenever its route could not simply be kept.
    fn by_lanes(&mut self, task: Task) -> Result<Draft> {
        let Some(in_use) = self.chain.clone() else {
            return self.take_chain(task, task.planner.chain(task, None)?);
        };
        let mut held = self.course.steer(task);
        held.iter_mut().for_each(|draft| in_use.sign(draft));
        if held.as_ref().is_ok_and(|draft| draft.is_kept)
            && in_use.network == task.settings().route_network
        {
            return held;
        }
        let chain = match task.planner.chain(task, Some(&in_use)) {
            Ok(chain)
                if held.is_err() && !matches!(held, Err(Error::Waiting { .. }))
                    || !self.is_on(&chain) =>
            {
                chain
            }
            Ok(chain) => {
                // Its stations are numbered as the network has them now.
                self.chain = Some(Arc::new(Chain {
                    reference: in_use.reference.clone(),
                    points: in_use.points.clone(),
                    ..chain
                }));
                return held;
            }
            Err(error) => {
                return held
                    .map_err(|own| if matches!(own, Error::Waiting { .. }) { own } else { error });
            }
        };
        let standing = self.course.standing();
        let added = chain.reference.length() - (standing.total - standing.done);
        let blockage = match &held {
            Ok(draft) => draft.hold.map(|hold| hold.place).or(standing.blockage),
            Err(Error::Waiting { place, .. }) => Some((*place).into()),
            Err(_) => None,
        };
        if let Some(place) =
            blockage.filter(|&place| self.course.clocks.delays(&task, place, added))
        {
            let hold = Hold { cause: WaitCause::Patience, place };
            return held
                .map(|draft| Draft { hold: draft.hold.and(Some(hold)), ..draft })
                .map_err(|_| hold.error());
        }
        let mut draft = self.take_chain(task, chain)?;
        if !in_use.is_direct() {
            let text = "the lanes in use are no longer the cheapest, so another way is taken";
            draft.notices.push(Notice::new(Topic::Rerouted, None, text.into()));
        }
        Ok(draft)
    }

    fn take_chain(&mut self, task: Task, chain: Chain) -> Result<Draft> {
        let mut course = Course::along((!chain.is_direct()).then(|| chain.reference.clone()));
        course.clocks = self.course.clocks.clone();

        let mut draft = course.steer(task)?;
        chain.sign(&mut draft);
        (self.course, self.chain) = (course, Some(Arc::new(chain)));
        Ok(draft)
    }

    /// Whether `chain`, which begins at the robot, is what is left of the one in use.
    fn is_on(&self, chain: &Chain) -> bool {
        let Some(own) = &self.course.reference else { return chain.is_direct() };
        let line: Vec<Vec2> = chain.points.iter().map(|&point| point.into()).collect();
        let rest = own.between([self.course.done(), own.length()]).into_iter().map(Vec2::from);
        Corridor::uniform(&line[..1].iter().copied().chain(rest).collect::<Vec<_>>(), SAME_CHAIN)
            .admits(&line)
    }

    /// Cuts a taught route to what a controller is handed.
    pub fn hand_over(
        &mut self,
        draft: &mut Draft,
        request: Request,
        is_replanned_to_the_end: bool,
    ) {
        // A chain never passes its own end early: it would stop there.
        if self.chain.is_none() || draft.hold.is_some() {
            let (last, notice) = handover::cut(draft.track());
            draft.cut(last);
            draft.notices.extend(notice);
        }
        let now = request.now.filter(|_| !self.last.followed_a_pause);
        if let Some((turn, notice)) = self.stall.check(draft.track(), self.course.stride, now) {
            if is_replanned_to_the_end {
                draft.cut(turn);
            }
            draft.notices.push(notice);
        }
    }

    /// Notes what came of a request. A path that stops at a blockage fails once the robot could get to its
    /// end within `metres`, so that no one takes the wait for an arrival.
    pub fn settle(&mut self, outcome: Result<Draft>, metres: f64) -> Result<Draft> {
        let outcome = outcome.and_then(|draft| match draft.hold {
            Some(hold) if handover::may_end_within(draft.track(), metres) => Err(hold.error()),
            _ => Ok(draft),
        });
        self.has_failed = outcome.is_err();
        self.hold = match &outcome {
            Ok(draft) => draft.hold.map(|hold| (hold, false)),
            &Err(Error::Waiting { cause, place }) => {
                Some((Hold { cause, place: place.into() }, true))
            }
            Err(_) => None,
        };
        let mut draft = outcome.inspect_err(|_| self.stall = StallWatch::default())?;
        draft.notices.extend(draft.hold.map(|Hold { cause, place }| {
            Notice::at(Topic::Waiting, place.into(), |place| {
                format!(
                    "the way is blocked near {place}, and {cause}, so this path stops before it"
                )
            })
        }));
        self.reported.mark_news(&mut draft.notices);
        Ok(draft)
    }

    /// How it goes for a robot that is where `request` says. A swerve that is wider than `reach` is a detour.
    pub fn progress(&self, request: Request, reach: f64) -> Progress {
        let (mut drive, robot) =
            (self.clone(), Fix { point: request.start.into(), yaw: request.heading });
        if !self.is_interrupted {
            drive.course.advance(robot);
        }
        let standing = drive.course.standing();
        let activity = match (self.hold, standing.swerve) {
            (Some((_, true)), _) => Activity::Waiting,
            _ if self.has_failed || drive.course.route().is_none() => Activity::Idle,
            _ if drive.is_within(handover::ARRIVED, robot) => Activity::Arrived,

            (_, Some(width)) if width <= reach => Activity::Swerving,
            (_, Some(_)) => Activity::Detouring,
            _ if standing.distance > reach.max(ON_ROUTE) => Activity::Detouring,
            _ => Activity::Following,
        };
        let blockage = self.hold.map(|(hold, _)| hold.place);
        Progress {
            activity,
            done: standing.done,
            total: standing.total,
            distance: standing.distance,
            lane: self
                .chain
                .as_ref()
                .and_then(|chain| chain.lane_at(standing.done))
                .unwrap_or_default()
                .into(),
            blockage: blockage.map(Into::into),
            blocked_for: blockage
                .map_or(0.0, |place| self.course.clocks.blocked_for(place, request.now)),
            missed: standing.missed,
            speed_limit: None,
        }
    }
}
