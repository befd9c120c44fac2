//! Paths to a pose and through poses, which hold their side from one request to the next.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use hstar::{Error, GoalMatch, Plan, Request};
use r2r::Publisher;
use r2r::geometry_msgs::msg::PoseStamped;
use r2r::nav_msgs::msg::Path;
use r2r::std_msgs::msg::Header;

use crate::convert;
use crate::inputs::Follower;
use crate::planning::snapshot::Snapshot;
use crate::planning::{Outcome, workers};
use crate::ros::lock;
use crate::state::State;

/// The goal of either action.
pub struct Goal {
    /// `None` for the robot's pose.
    pub start: Option<PoseStamped>,
    pub poses: Vec<PoseStamped>,
    pub planner_id: String,
    pub cancel: Arc<AtomicBool>,
}

/// One action's memory of its answers.
pub struct Computer {
    pub state: Arc<State>,
    is_to_one_pose: bool,
    follower: Mutex<Follower>,
    /// Where Nav2's own RViz layout looks for the path.
    shown: Mutex<Publisher<Path>>,
}

impl Computer {
    pub fn new(state: &Arc<State>, is_to_one_pose: bool, shown: Publisher<Path>) -> Self {
        Self {
            state: state.clone(),
            is_to_one_pose,
            follower: Mutex::default(),
            shown: Mutex::new(shown),
        }
    }

    pub async fn compute(self: &Arc<Self>, goal: Goal) -> Outcome<Path> {
        super::ids::check(&self.state, &goal.planner_id, "planner_ids", |node| &node.planner_ids)?;
        if goal.poses.is_empty() {
            return Err(Error::NoReference.into());
        }
        let (this, drive) = (self.clone(), lock(&self.state.goals).drive_of_a_plan());
        let job = move |_: &State, snapshot: &Snapshot| {
            // A copy plans, so that an answer which a newer map blocks is not remembered.
            let mut follower = lock(&this.follower).clone();
            // A failure is, since the clock of a wait must run on.
            let (path, legs) = this
                .plan(&mut follower, snapshot, &goal, drive)
                .inspect_err(|_| this.remember(follower.clone()))?;
            legs.iter().for_each(|leg| this.state.ros.log.news(leg));
            Ok(((path, follower), legs))
        };
        let (path, follower) = workers::request(&self.state, job).await?;
        self.remember(follower);
        self.state.ros.sent(lock(&self.shown).publish(&path));
        Ok(path)
    }

    fn remember(&self, follower: Follower) {
        lock(&self.state.reported).note_action(&follower.navigator);
        *lock(&self.follower) = follower;
    }

    fn plan(
        &self,
        follower: &mut Follower,
        snapshot: &Snapshot,
        goal: &Goal,
        drive: Option<u64>,
    ) -> Outcome<(Path, Vec<Plan>)> {
        let place = |poses| snapshot.place(&self.state, &Header::default(), poses);
        let mut request = match &goal.start {
            Some(start) => {
                let start = place(std::slice::from_ref(start))?;
                let mut request = Request::new(start.points[0]);
                request.heading = Some(start.headings[0]);
                request
            }
            None => self.state.request(&snapshot.map.frame)?,
        };
        request.now = Some(self.state.ros.clock.now());
        request.sent = goal.poses.last().map(|pose| convert::time(&pose.header.stamp));
        request.drive = drive;
        request.cancel = Some(&goal.cancel);
        let goals = place(&goal.poses)?;
        request.goal_yaws = &goals.headings;

        let planner = snapshot.answer_only(f64::INFINITY)?.planner;
        let follows = self.is_to_one_pose || snapshot.config.node.goal_match == GoalMatch::Anywhere;
        let standing = follows.then(|| snapshot.standing(&self.state).ok()).flatten();
        follower.catch_up(&self.state, standing.as_ref());
        let legs = match self.is_to_one_pose {
            true => {
                follower.navigator.plan_to(&planner, request, goals.points[0]).map(|leg| vec![leg])
            }
            false => follower.navigator.plan_through(&planner, request, &goals.points),
        };
        let legs = legs.map_err(|error| {
            planner.explain(error, &[&[request.start], &*goals.points].concat())
        })?;
        Ok((convert::joined(&legs, self.state.header(&snapshot.map.frame)), legs))
    }
}
