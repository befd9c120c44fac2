//! The legs of a path through poses. Nav2 asks for them one by one, each from the very pose at which
//! the one before ends, and goes on even if that is short of its goal.

use std::time::Duration;

use super::handover;
use super::last_request::PAUSE;
use super::request::Request;
use crate::planner::{Draft, Notice, Plan, Route, Task, Topic};
use crate::support::geometry::{Point, bearing};
use crate::track::{Track, Waypoint};

/// A pose that had to move more than this many metres has something standing on it.
const TAKEN: f64 = 0.25;

/// Metres from a leg's end within which some replan finds a robot that swerves past it.
const PASSING: f64 = 1.2;

/// The last answer, as far as a leg after it needs it.
#[derive(Clone)]
pub struct LastLeg {
    goal: Point,
    end: Point,
    answered_at: Option<Duration>,
    pub arrival: Option<f64>,
    /// The metres of the path so far.
    pub metres: f64,
    /// What to say of its goal if that proves to be a via pose.
    pub warning: Option<Notice>,
    /// The answer itself, if it ends short of its goal.
    pub unfinished: Option<Draft>,
    /// The whole path so far, if its legs may follow lanes or lead to stops.
    pub path: Option<Track>,
}

impl LastLeg {
    /// `plan` came of `draft`, and follows some `metres` of other legs.
    pub fn new(draft: Draft, plan: &Plan, request: Request, goal: Point, metres: f64) -> Self {
        let (route, stats) = (&plan.routes[0], &plan.stats);
        let taken = Duration::from_secs_f64((stats.build_ms + stats.plan_ms) / 1e3);
        Self {
            goal,
            end: route.points[route.points.len() - 1],
            answered_at: request.now.map(|now| now.saturating_add(taken)),
            arrival: arrival(route),
            metres: metres + route.length,
            warning: taken_pose(plan, goal),
            unfinished: (draft.is_cut || draft.is_partial()).then_some(draft),
            path: None,
        }
    }

    pub fn leads_into(&self, request: Request, goal: Point) -> bool {
        let pause = request.now.zip(self.answered_at).map(|(now, then)| now.saturating_sub(then));
        request.start == self.end && goal != self.goal && pause.is_none_or(|pause| pause < PAUSE)
    }

    /// The path so far, with `track` as its next leg.
    pub fn path_with(&self, track: &Track) -> Option<Track> {
        let mut path = self.path.clone()?;
        path.append(track);
        Some(path)
    }

    /// Cuts the next leg short if the path passes its end earlier, since it may be the last.
    pub fn hand_over(&self, next: &mut Draft) {
        next.unfold();
        if let Some(path) = self.path_with(next.track()) {
            let beyond = path.len() - 1 - handover::cut(&path).0;
            next.cut((next.track().len() - 1).saturating_sub(beyond));
        }
    }

    /// A leg of no length, if this one is unfinished.
    pub fn stay(&self, task: &Task) -> Option<Draft> {
        let mut draft = self.unfinished.clone()?;
        draft.answer.track = task.inspector.sweep(&[Waypoint::new(draft.track().end().pose, 0.0)]);
        (draft.alternatives, draft.answer.figures, draft.is_cut) =
            (Vec::new(), Default::default(), true);
        draft.notices.iter_mut().for_each(|notice| notice.is_news = false);
        Some(draft)
    }
}

/// The tree lists a via pose until a replan finds the robot near it, and a controller keeps well off
/// whatever stands there. Skipping the pose is no cure, since a replan looks just like a new request.
fn taken_pose(leg: &Plan, pose: Point) -> Option<Notice> {
    let moved = leg.notices.iter().find(|notice| notice.topic == Topic::Goal)?;
    (leg.stats.goal_moved > TAKEN).then_some(())?;
    let text = format!(
        "a via pose is taken, so the tree may keep sending the robot back to it; raise the radius of RemovePassedGoals to {:.1} m",
        leg.stats.goal_moved + PASSING
    );
    Some(Notice { is_news: moved.is_news, ..Notice::new(Topic::Handover, Some(pose), text) })
}

/// The direction in which `route` comes to its end, unless it goes nowhere or backwards.
fn arrival(route: &Route) -> Option<f64> {
    let last = route.points.windows(2).rposition(|pair| pair[0] != pair[1])?;
    let motion = bearing(route.points[last].into(), route.points[last + 1].into());
    route.headings.get(last).is_none_or(|yaw| (yaw - motion).cos() >= 0.0).then_some(motion)
}
