//! Planning over time: what is remembered from one query to the next.

mod drive;
mod handover;
mod last_request;
mod legs;
mod progress;
mod recent;
mod request;
mod stall;
mod stops;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::planner::{Draft, LEAST_PARTIAL, Plan, Planner, Task};
use crate::reference::Reference;
use crate::settings::{GoalMatch, NodeSettings, Settings};
use crate::support::clock::Budget;
use crate::support::error::{Error, Result};
use crate::support::geometry::{Point, distance};
use crate::track;
use drive::Drive;
use legs::LastLeg;
pub use progress::{Activity, Progress};
use recent::RecentDrives;
pub use request::Request;

/// Plans again and again for one moving robot, on a map that may change in between.
///
/// It keeps the standing reference, how far the robot has come along it, and its last answer for
/// each recent goal. So a replan holds its side of obstacles, and never goes back for what the
/// robot has passed. A change of the planner's settings makes it choose sides afresh.
#[derive(Clone)]
pub struct Navigator {
    /// Metres from a goal within which the standing reference must end to be followed there.
    pub goal_match_distance: f64,
    /// Whether it is also followed to a goal that lies as near any part of it that is ahead.
    pub goal_match: GoalMatch,
    /// The yaws at the standing reference's start and end, for a request that gives none.
    pub reference_yaws: [Option<f64>; 2],
    /// Whether replans go on in a path's last metres, which under Lyrical's stock tree they do not.
    /// Only then is a controller that has stalled before a turn led round it in short paths.
    pub is_replanned_to_the_end: bool,
    /// The standing reference as it was given, and what is wrong with it if anything is.
    points: Arc<[Point]>,
    fault: Error,
    /// The drives along it: from the robot, and from its own start.
    taught: Drive,
    whole: Drive,
    recent: RecentDrives,
    /// The goal of the drive that the robot is on, unless that is the taught one.
    errand: Option<Point>,
    /// On the way to stops, the metres of the standing reference that are done.
    among_stops: Option<f64>,
    last_leg: Option<LastLeg>,
    /// The settings that the remembered routes were planned with.
    settings: Settings,
}

impl Default for Navigator {
    fn default() -> Self {
        Self {
            goal_match_distance: NodeSettings::default().goal_match_distance,
            goal_match: GoalMatch::End,
            reference_yaws: [None; 2],
            is_replanned_to_the_end: true,
            points: Arc::default(),
            fault: Error::NoReference,
            taught: Drive::default(),
            whole: Drive::default(),
            recent: RecentDrives::default(),
            errand: None,
            among_stops: None,
            last_leg: None,
            settings: Settings::default(),
        }
    }
}

impl Navigator {
    /// Makes `reference` the standing one, to be followed from its beginning. An empty one clears it.
    ///
    /// The same points change nothing while a drive along them is under way, and begin a new one once the
    /// robot has arrived. A clone of the `Arc` that stands never changes anything.
    pub fn follow(&mut self, reference: impl Into<Arc<[Point]>>) {
        let points = reference.into();
        if !self.is_standing(&points) {
            let reference = Reference::new(points.clone(), &[], None).map(Arc::new);
            self.stand(points, reference);
        }
    }

    /// As [`follow`](Self::follow), for a reference that knows its kind and its yaws.
    pub fn teach(&mut self, reference: Arc<Reference>) {
        let points = reference.shared_points();
        let is_alike =
            self.taught.course.reference.as_ref().is_some_and(|own| own.is_driven_like(&reference));
        if !(is_alike && self.is_standing(&points)) {
            self.stand(points, Ok(reference));
        }
    }

    /// Sets the metres that are done of the standing reference. The next plan leads to that place on it,
    /// wherever the robot is, and on from there.
    pub fn resume(&mut self, metres: f64) -> Result<()> {
        let metres = self.standing()?.check_place(metres)?;
        self.taught.course.resume(metres);
        (self.taught.is_interrupted, self.errand, self.among_stops) = (false, None, None);
        Ok(())
    }

    /// The standing reference, which is empty if there is none.
    pub fn reference(&self) -> &[Point] {
        &self.points
    }

    /// The part of the standing reference that the robot has done, as of the last plan.
    pub fn passed(&self) -> Vec<Point> {
        let done = self.among_stops.unwrap_or(self.taught.course.done());
        if done > 0.0 { self.stretch([0.0, done]) } else { Vec::new() }
    }

    /// The part of the standing reference between two places, each in metres along it.
    pub fn stretch(&self, stretch: [f64; 2]) -> Vec<Point> {
        self.standing().map(|reference| reference.between(stretch)).unwrap_or_default()
    }

    /// How the latest drive is going, for a robot that is where `request` says. It changes nothing, so it may
    /// be asked between plans.
    pub fn progress(&self, request: Request) -> Progress {
        let drive =
            self.errand.map_or(Some(&self.taught), |goal| self.recent.get(request.start, goal));
        drive.map(|drive| drive.progress(request, self.settings.max_deviation)).unwrap_or_default()
    }

    /// Whether the standing reference ends near enough to `goal` to be followed there.
    pub fn leads_to(&self, goal: Point) -> bool {
        matches!(self.reference(), [_, .., end] if distance(*end, goal) <= self.goal_match_distance)
    }

    /// Plans the whole standing reference, wherever the robot is.
    pub fn plan_whole(&mut self, planner: &Planner) -> Result<Plan> {
        let (budget, reference) = (self.begin(planner, Request::new([0.0; 2])), self.standing()?);
        let ends = [0, self.points.len() - 1].map(|end| reference.points()[end]);
        let (task, whole) =
            (Task::new(planner, &budget, ends, self.reference_yaws)?, &mut self.whole);
        if whole.course.route().is_none() {
            whole.course.resume(0.0);
        }
        let mut draft = whole.course.steer(task).map_err(Error::without_a_clock)?.arriving()?;
        whole.reported.mark_news(&mut draft.notices);
        draft.release(&task)
    }

    /// Plans from the robot, along the part of the standing reference that lies ahead of it. A
    /// reference of one point is a goal.
    pub fn plan_ahead(&mut self, planner: &Planner, request: Request) -> Result<Plan> {
        let (budget, own) = (self.begin(planner, request), self.reference_yaws[1]);
        let goal_yaws =
            if request.goal_yaws.is_empty() { own.as_slice() } else { request.goal_yaws };
        let (request, goal) =
            (Request { goal_yaws, ..request }, *self.points.last().ok_or(Error::NoReference)?);
        let task = request.task(planner, &budget, goal)?;
        let leg = Leg { is_taught: self.points.len() > 1, is_handed_over: false, after: None };
        self.draft(task, request, leg)?.release(&task)
    }

    /// Plans to `goal`: along the standing reference if that leads there, or else along the cheapest
    /// chain of `route_network`. With neither, it holds the sides of its last answer for this goal.
    ///
    /// The answer is for a controller that heads for its last pose once that is near. So a taught
    /// route that passes its own end earlier, as a lap does, is cut short until the robot is past that.
    ///
    /// A robot that is to wait at a blockage is led towards it by a shortened path. Once it could get to that
    /// path's end before the next plan, the answer is [`Error::Waiting`].
    ///
    /// A request that begins exactly where the last answer ends is the next leg of the same path, as
    /// Nav2's planner server asks for it. It turns smoothly out of that answer. If that stopped short
    /// of its goal, the leg stays where it is, so that the path skips no pose.
    pub fn plan_to(&mut self, planner: &Planner, request: Request, goal: Point) -> Result<Plan> {
        let budget = self.begin(planner, request);
        let before = self.last_leg.take().filter(|leg| leg.leads_into(request, goal));
        let is_a_stop = before.is_some() && self.goal_match == GoalMatch::Anywhere;
        let leg = Leg {
            is_taught: self.leads_to(goal) && !is_a_stop,
            is_handed_over: true,
            after: before.as_ref(),
        };
        let (mut plan, last_leg) =
            self.plan_leg(request.task(planner, &budget, goal)?, request, leg)?;
        if plan.is_partial() && last_leg.metres < LEAST_PARTIAL {
            return Err(Error::GoalOutsideMap);
        }
        plan.notices
            .extend(before.filter(|leg| leg.unfinished.is_none()).and_then(|leg| leg.warning));
        self.last_leg = Some(last_leg);
        Ok(plan)
    }

    /// Plans a leg to each of `goals`, from where the leg before it ends. Each leg has its own chain
    /// of lanes or its own last answer as its reference. A leg that ends short of its goal is the last.
    pub fn plan_through(
        &mut self,
        planner: &Planner,
        mut request: Request,
        goals: &[Point],
    ) -> Result<Vec<Plan>> {
        let (budget, mut legs, mut before) =
            (self.begin(planner, request), Vec::new(), None::<LastLeg>);
        self.recent.make_room_for(goals.len());
        for &goal in goals {
            let task = request.task(planner, &budget, goal)?;
            task.check_time()?;
            let leg = Leg { is_taught: false, is_handed_over: false, after: before.as_ref() };
            let (plan, last_leg) = self.plan_leg(task, request, leg)?;
            request.start = plan.routes[0].points.last().copied().unwrap_or(goal);
            request.heading = plan.routes[0].headings.last().copied();
            request.goal_yaws = request.goal_yaws.get(1..).unwrap_or_default();
            legs.push(plan);
            if before.insert(last_leg).unfinished.is_some() {
                break;
            }
        }
        Ok(legs)
    }

    /// Opens a request. Someone who tunes wants to see what a new value gives, so other settings make the
    /// drives forget their routes. Other lanes, or other closed ones, do not.
    fn begin<'a>(&mut self, planner: &Planner, request: Request<'a>) -> Budget<'a> {
        self.settings.route_network = planner.settings().route_network.clone();
        self.settings.closed_lanes.clone_from(&planner.settings().closed_lanes);
        if self.settings != *planner.settings() {
            self.settings = planner.settings().clone();
            self.taught.reconsider();
            self.whole.reconsider();
            self.recent = RecentDrives::default();
        }
        Budget::new(self.settings.time_budget, request.cancel)
    }

    fn plan_leg(&mut self, task: Task, request: Request, leg: Leg) -> Result<(Plan, LastLeg)> {
        let draft = match leg.after.and_then(|before| before.stay(&task)) {
            Some(stay) => stay,
            None => {
                let joins = leg.after.and_then(|before| before.arrival).filter(|_| !leg.is_taught);
                self.draft(Task { joins, ..task }, request, leg)?
            }
        };
        let plan = draft.clone().release(&task)?;
        let path = match leg.after {
            Some(before) => before.path_with(draft.track()),
            None => {
                let has_lanes = !task.settings().route_network.lanes().is_empty();
                let is_led = has_lanes || self.goal_match == GoalMatch::Anywhere;
                (leg.is_handed_over && is_led).then(|| draft.track().clone())
            }
        };
        let mut last_leg =
            LastLeg::new(draft, &plan, request, task.goal.point.into(), leg.metres_before());
        last_leg.path = path;
        Ok((plan, last_leg))
    }

    /// Plans the drive that the request belongs to.
    fn draft(&mut self, task: Task, request: Request, leg: Leg) -> Result<Draft> {
        let (goal, is_replanned) = (task.goal.point.into(), self.is_replanned_to_the_end);
        let is_first = leg.after.is_none();
        if leg.is_taught {
            self.standing()?;
            self.go_on_from_stop(task.start);
            let yaws = &mut self.taught.course.yaws;
            *yaws = [0, 1].map(|end| yaws[end].or(self.reference_yaws[end]));
            if is_first {
                self.errand = None;
            }
            let outcome = self.taught.follow(task, request);
            return leg.finish(&mut self.taught, outcome, task, request, is_replanned);
        }
        let mut drive = self.errand_to(task, is_first);
        if is_first {
            (self.errand, self.taught.is_interrupted) = (Some(goal), true);
        }
        let outcome = drive.go(task, request);
        let outcome = leg.finish(&mut drive, outcome, task, request, is_replanned);
        self.note_stop(&drive, is_first);
        self.recent.put(goal, drive);
        outcome
    }

    fn standing(&self) -> Result<Arc<Reference>> {
        self.taught.course.reference.clone().ok_or_else(|| self.fault.clone())
    }

    /// Whether `points` are those of the standing reference. If they were sent again, its drive is told.
    fn is_standing(&mut self, points: &Arc<[Point]>) -> bool {
        let is_resent = !Arc::ptr_eq(&self.points, points) && self.points == *points;
        if is_resent {
            (self.points, self.taught.last.is_resent) = (points.clone(), true);
        }
        Arc::ptr_eq(&self.points, points)
    }

    /// Starts afresh on new `points`. If only their start is new, the routes in use still count.
    fn stand(&mut self, points: Arc<[Point]>, reference: Result<Arc<Reference>>) {
        let is_alike = points.len() > 1 && self.points.ends_with(&points[1..]);
        for drive in [&mut self.taught, &mut self.whole] {
            let previous =
                drive.course.route().filter(|_| is_alike).map(|route| track::points(route));
            *drive = Drive::along(reference.clone().ok());
            drive.course.previous = previous.unwrap_or_default();
        }
        self.fault = reference.err().filter(|_| !points.is_empty()).unwrap_or(Error::NoReference);
        (self.points, self.among_stops) = (points, None);
    }
}

/// What a path to one goal is a part of.
#[derive(Clone, Copy)]
struct Leg<'a> {
    /// Whether it follows the standing reference, and whether it goes straight to one of Nav2's controllers.
    is_taught: bool,
    is_handed_over: bool,
    after: Option<&'a LastLeg>,
}

impl Leg<'_> {
    fn metres_before(&self) -> f64 {
        self.after.map_or(0.0, |before| before.metres)
    }

    /// Cuts what `drive` has planned to what a controller can be trusted with, and lets the drive settle on it.
    fn finish(
        self,
        drive: &mut Drive,
        mut outcome: Result<Draft>,
        task: Task,
        request: Request,
        is_replanned: bool,
    ) -> Result<Draft> {
        if let Ok(draft) = &mut outcome {
            let is_led = drive.stop_on.is_some() || !draft.chain.is_empty();
            let has_approach = task.settings().approach_distance > 0.0;
            if self.is_handed_over
                && (self.is_taught || self.after.is_none() && (is_led || has_approach))
            {
                drive.hand_over(draft, request, is_replanned);
            }
            if let Some(before) = self.after.filter(|_| is_led) {
                before.hand_over(draft);
            }
        }
        let metres = handover::until_next_plan(drive.course.stride, is_replanned);
        drive.settle(outcome, metres - self.metres_before())
    }
}
