//! One drive to one goal: along the standing reference, along a chain of lanes, or by the cheapest way.

use std::sync::Arc;

use super::handover;
use super::last_request::LastRequest;
use super::progress::{Activity, Progress};
use super::request::Request;
use super::stall::StallWatch;
use crate::planner::{Course, Draft, Hold, Notice, ON_ROUTE, ReportedTopics, Task, Topic};
use crate::reference::Reference;

use crate::support::error::{Error, Result};

use crate::track::Fix;

#[derive(Clone, Default)]
pub struct Drive {
    pub course: Course,
    /// On the way to a stop, the standing reference, of which the course's is a part.
    pub stop_on: Option<Arc<Reference>>,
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

    /// The drive along a `stretch` of the `standing` reference.
    pub fn to_stop(standing: Arc<Reference>, stretch: [f64; 2]) -> Self {
        let mut own = Self::along(Some(standing.part(stretch).into()));
        (own.course.driven, own.stop_on) = (stretch[0], Some(standing));
        own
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

    /// Plans from the robot to a stop, or to a goal that no reference leads to.
    pub fn go(&mut self, task: Task, request: Request) -> Result<Draft> {
        self.advance(task.start, request);
        if self.stop_on.is_some() { self.course.steer(task) } else { self.course.go(task) }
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

    /// Cuts a taught route to what a controller is handed.
    pub fn hand_over(
        &mut self,
        draft: &mut Draft,
        request: Request,
        is_replanned_to_the_end: bool,
    ) {
        let end = draft.onward.as_ref().map(|own| own.line.end().point());
        if end.is_some_and(|end| handover::is_drawn_to(draft.track(), end)) {
            draft.unfold();
        }
        // A chain never passes its own end early: it would stop there.
        if draft.onward.is_none() && (!self.course.follows_lanes() || draft.hold.is_some()) {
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
            lane: standing.lane,
            blockage: blockage.map(Into::into),
            blocked_for: blockage
                .map_or(0.0, |place| self.course.clocks.blocked_for(place, request.now)),
            missed: standing.missed,
            speed_limit: standing
                .speed_limit
                .filter(|_| ![Activity::Arrived, Activity::Idle].contains(&activity)),
        }
    }
}
