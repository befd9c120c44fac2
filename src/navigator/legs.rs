//! The legs of a path through poses. Nav2 asks for them one by one, each from the very pose at which
//! the one before ends, and goes on even if that is short of its goal.

use std::time::Duration;

use super::request::Request;
use crate::planner::{Notice, Plan, Route, Topic};
use crate::support::geometry::{Point, bearing};

/// The next leg is asked for at once, but the time includes that of planning the last.
const AT_ONCE: Duration = Duration::from_millis(1900);

/// A pose that had to move more than this many metres has something standing on it.
const TAKEN: f64 = 0.25;

/// Metres from a leg's end within which some replan finds a robot that swerves past it.
const PASSING: f64 = 1.2;

/// The last answer, as far as a leg after it needs it.
#[derive(Clone)]
pub struct LastLeg {
    goal: Point,
    end: Point,
    asked_at: Option<Duration>,
    pub arrival: Option<f64>,
    /// What to say of its goal if that proves to be a via pose.
    pub warning: Option<Notice>,
    /// The answer itself, if it ends short of its goal.
    unfinished: Option<Plan>,
}

impl LastLeg {
    pub fn new(plan: &Plan, request: Request, goal: Point, is_short: bool) -> Self {
        let route = &plan.routes[0];
        Self {
            goal,
            end: route.points[route.points.len() - 1],
            asked_at: request.now,
            arrival: arrival(route),
            warning: taken_pose(plan, goal),
            unfinished: is_short.then(|| plan.clone()),
        }
    }

    pub fn leads_into(&self, request: Request, goal: Point) -> bool {
        let pause = request.now.zip(self.asked_at).map(|(now, then)| now.abs_diff(then));
        request.start == self.end && goal != self.goal && pause.is_none_or(|pause| pause < AT_ONCE)
    }

    /// A leg of no length, if this one is unfinished.
    pub fn stay(&self) -> Option<Plan> {
        let mut plan = self.unfinished.clone()?;
        plan.routes.truncate(1);
        let route = &mut plan.routes[0];
        route.points = vec![self.end; 2];
        route.headings = vec![*route.headings.last()?; 2];
        (route.length, route.weighted_length, route.cost) = (0.0, 0.0, 0.0);
        plan.notices.iter_mut().for_each(|notice| notice.is_news = false);
        Some(plan)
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
pub fn arrival(route: &Route) -> Option<f64> {
    let last = route.points.windows(2).rposition(|pair| pair[0] != pair[1])?;
    let motion = bearing(route.points[last].into(), route.points[last + 1].into());
    route.headings.get(last).is_none_or(|yaw| (yaw - motion).cos() >= 0.0).then_some(motion)
}
