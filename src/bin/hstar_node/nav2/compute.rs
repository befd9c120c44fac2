//! Paths to a pose and through poses, which hold their side from one request to the next.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use hstar::{Error, Plan, Point, Query, Result};
use r2r::geometry_msgs::msg::PoseStamped;
use r2r::nav_msgs::msg::Path;
use r2r::std_msgs::msg::Header;

use crate::convert;
use crate::progress::{Progress, distance, leads_to, rest_of_route};
use crate::ros::lock;
use crate::state::{Scene, State};

/// Goals this many metres apart are the same goal. One in another frame shifts a little with TF.
const SAME_GOAL: f64 = 0.1;

pub struct Request {
    /// `None` for the robot's pose.
    pub start: Option<PoseStamped>,
    pub goals: Vec<PoseStamped>,
    pub planner_id: String,
    pub cancel: Arc<AtomicBool>,
}

/// What one action remembers of its last answer.
#[derive(Clone, Default)]
struct Memory {
    /// The goal and the route of each leg that was planned with no standing reference.
    legs: Vec<(Point, Vec<Point>)>,
    progress: Progress,
}

pub struct Computer {
    pub state: Arc<State>,
    follows_reference: bool,
    memory: Mutex<Memory>,
}

impl Computer {
    pub fn new(state: &Arc<State>, follows_reference: bool) -> Self {
        Self { state: state.clone(), follows_reference, memory: Mutex::default() }
    }

    pub async fn compute(self: &Arc<Self>, request: Request) -> Result<Path> {
        super::check_id(&self.state, &request.planner_id, "planner_ids", |node| &node.planner_ids)?;
        if request.goals.is_empty() {
            return Err(Error::NoReference);
        }
        let this = self.clone();
        let job =
            move |_: &State, scene: &Scene| this.plan(&scene.answer_only(f64::INFINITY)?, &request);
        let (path, memory) = self.state.request(job).await?;
        *lock(&self.memory) = memory;
        Ok(path)
    }

    fn plan(&self, scene: &Scene, request: &Request) -> Result<((Path, Memory), Vec<Plan>)> {
        let place = |poses| self.state.course(scene, &Header::default(), poses);
        let mut start = match &request.start {
            Some(start) => place(std::slice::from_ref(start))?.points[0],
            None => self.state.robot(scene)?,
        };
        let goals = place(&request.goals)?;
        let Memory { legs: old_legs, mut progress } = lock(&self.memory).clone();

        let (mut plans, mut legs) = (Vec::new(), Vec::new());
        for (index, &goal) in goals.points.iter().enumerate() {
            if request.cancel.load(Ordering::Relaxed) {
                return Err(Error::TimedOut);
            }
            // Nav2 drops the goals that it has passed, so the legs are matched from the end.
            let old = (old_legs.len() + index)
                .checked_sub(goals.points.len())
                .map(|place| &old_legs[place]);
            let old = old
                .filter(|(old_goal, _)| distance(*old_goal, goal) <= SAME_GOAL)
                .map(|(_, route)| &route[..]);
            let plan = if self.joins_reference(scene, goal, &mut progress) {
                progress.plan(scene, Some(start), Some(goal), Some(&request.cancel))?
            } else {
                let plan = steady_leg(scene, start, goal, old, &request.cancel)?;
                legs.push((goal, plan.routes[0].points.clone()));
                plan
            };
            start = plan.routes[0].points.last().copied().unwrap_or(goal);
            plans.push(plan);
        }

        let mut path = Path { header: self.state.header(&scene.map.frame), poses: Vec::new() };
        for (index, plan) in plans.iter().enumerate() {
            // Each leg begins where the one before ended.
            path.poses.pop();
            let goal = goals.goal.as_ref().filter(|_| index + 1 == plans.len());
            path.poses.extend(convert::path(&plan.routes[0], &path.header, goal).poses);
        }
        Ok(((path, Memory { legs, progress }), plans))
    }

    /// Whether a standing reference ends near `goal`; `progress` then follows it.
    fn joins_reference(&self, scene: &Scene, goal: Point, progress: &mut Progress) -> bool {
        let course = self.follows_reference.then(|| self.state.standing(scene).ok()).flatten();
        let course = course
            .filter(|course| course.points.len() > 1 && leads_to(course, goal, &scene.config.node));
        match &course {
            Some(course) => progress.follow(course),
            None => *progress = Progress::default(),
        }
        course.is_some()
    }
}

/// With the previous answer as the reference, or else by the shortest path.
fn steady_leg(
    scene: &Scene,
    start: Point,
    goal: Point,
    previous: Option<&[Point]>,
    cancel: &AtomicBool,
) -> Result<Plan> {
    let mut reference = previous.map_or(vec![start], |route| rest_of_route(scene, route, start));
    reference.push(goal);
    let mut query = Query::new(&reference);
    query.cancel = Some(cancel);
    scene.planner.answer(query)
}
