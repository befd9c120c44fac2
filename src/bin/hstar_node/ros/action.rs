//! An action server made of its three services and two topics.
//!
//! It exists because r2r 0.9.7's own server never expires a goal: it leaks each one, and ten
//! seconds after the first its unserved expiry timer makes every spin return at once. Drop this
//! module when r2r is mended.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use r2r::action_msgs::msg::{GoalInfo, GoalStatus, GoalStatusArray};
use r2r::action_msgs::srv::CancelGoal;
use r2r::{Publisher, ServiceRequest, WrappedActionTypeSupport};

use super::spin::{Handle, Wiring};
use super::{arguments, latched, lock, queued};

/// Goals beyond this many unfinished ones are rejected.
const MOST_ACTIVE: usize = 1000;

/// How a goal ended.
pub struct Ending<Result> {
    pub succeeded: bool,
    pub result: Result,
    /// How long the result can be fetched.
    pub lifetime: Duration,
}

struct Active<A: WrappedActionTypeSupport> {
    info: GoalInfo,
    cancel: Arc<AtomicBool>,
    waiting: Vec<ServiceRequest<A::GetResult>>,
}

struct Server<A: WrappedActionTypeSupport> {
    ros: Arc<Handle>,
    status: Publisher<GoalStatusArray>,
    active: Vec<Active<A>>,
    /// Status and result, by goal id.
    ended: HashMap<Vec<u8>, (i8, A::Result)>,
}

/// Serves `name`. Each goal is accepted at once, and then `execute`d on a task of its own, with a
/// flag that is set if it is cancelled.
pub fn serve<A, Work>(
    wiring: &mut Wiring,
    name: &str,
    execute: impl Fn(A::Goal, Arc<AtomicBool>) -> Work + Send + 'static,
) -> r2r::Result<()>
where
    A: WrappedActionTypeSupport<Result: Send> + 'static,
    Work: Future<Output = Ending<A::Result>> + Send + 'static,
{
    // rcl remaps only the names of the parts.
    let name = arguments::resolve(name, &wiring.handle());
    let part = |part: &str| format!("{name}/_action/{part}");
    // Clients wait for this topic, though none of our actions has feedback.
    wiring.node.create_publisher::<A::FeedbackMessage>(&part("feedback"), queued(10))?;
    let status = wiring.node.create_publisher(&part("status"), latched(1))?;
    let server =
        Server::<A> { ros: wiring.handle(), status, active: Vec::new(), ended: HashMap::new() };
    let shared = Arc::new(Mutex::new(server));

    let server = shared.clone();
    wiring.serve::<A::GetResult>(&part("get_result"), move |request| {
        lock(&server).get_result(request)
    })?;
    let server = shared.clone();
    wiring.serve::<CancelGoal::Service>(&part("cancel_goal"), move |request| {
        lock(&server).cancel(request)
    })?;
    wiring.serve::<A::SendGoal>(&part("send_goal"), move |request| {
        let (id, goal) = A::destructure_goal_request_msg(request.message.clone());
        let Some(cancel) = lock(&shared).accept(&id, request) else { return };
        let (work, server) = (execute(goal, cancel), shared.clone());
        tokio::spawn(async move {
            let Ending { succeeded, result, lifetime } = work.await;
            let status = if succeeded {
                GoalStatus::STATUS_SUCCEEDED as i8
            } else {
                GoalStatus::STATUS_ABORTED as i8
            };
            lock(&server).end(&id.uuid, status, result);
            tokio::time::sleep(lifetime).await;
            lock(&server).ended.remove(&id.uuid);
        });
    })
}

impl<A: WrappedActionTypeSupport + 'static> Server<A> {
    fn find(&self, id: &[u8]) -> Option<usize> {
        self.active.iter().position(|goal| goal.info.goal_id.uuid == id)
    }

    fn accept(
        &mut self,
        id: &r2r::unique_identifier_msgs::msg::UUID,
        request: ServiceRequest<A::SendGoal>,
    ) -> Option<Arc<AtomicBool>> {
        let is_new = self.find(&id.uuid).is_none() && !self.ended.contains_key(&id.uuid);
        let (is_accepted, stamp) = (is_new && self.active.len() < MOST_ACTIVE, self.ros.stamp());
        self.ros.sent(request.respond(A::make_goal_response_msg(is_accepted, stamp.clone())));
        is_accepted.then(|| {
            let (info, cancel) =
                (GoalInfo { goal_id: id.clone(), stamp }, Arc::<AtomicBool>::default());
            self.publish_status(Some((&info, GoalStatus::STATUS_ACCEPTED as i8)));
            self.active.push(Active { info, cancel: cancel.clone(), waiting: Vec::new() });
            self.publish_status(None);
            cancel
        })
    }

    fn get_result(&mut self, request: ServiceRequest<A::GetResult>) {
        let id = A::destructure_result_request_msg(request.message.clone()).uuid;
        if let Some(place) = self.find(&id) {
            return self.active[place].waiting.push(request);
        }
        let unknown = || (GoalStatus::STATUS_UNKNOWN as i8, A::Result::default());
        let (status, result) = self.ended.get(&id).cloned().unwrap_or_else(unknown);
        self.ros.sent(request.respond(A::make_result_response_msg(status, result)));
    }

    /// A request names one goal, all goals up to a time, both, or with neither all goals.
    fn cancel(&mut self, request: ServiceRequest<CancelGoal::Service>) {
        let GoalInfo { goal_id, stamp } = &request.message.goal_info;
        let (has_id, until) =
            (goal_id.uuid.iter().any(|&byte| byte != 0), (stamp.sec, stamp.nanosec));
        let is_meant = |info: &&GoalInfo| match until {
            (0, 0) => !has_id || info.goal_id == *goal_id,
            _ => info.goal_id == *goal_id || (info.stamp.sec, info.stamp.nanosec) <= until,
        };
        let goals: Vec<GoalInfo> =
            self.active.iter().map(|goal| &goal.info).filter(is_meant).cloned().collect();
        let code = match goals[..] {
            // Only a request for exactly one goal can fail.
            _ if !has_id || until != (0, 0) => CancelGoal::Response::ERROR_NONE as i8,
            [_, ..] => CancelGoal::Response::ERROR_NONE as i8,
            _ if self.ended.contains_key(&goal_id.uuid) => {
                CancelGoal::Response::ERROR_GOAL_TERMINATED as i8
            }
            _ => CancelGoal::Response::ERROR_UNKNOWN_GOAL_ID as i8,
        };
        self.ros.sent(
            request.respond(CancelGoal::Response {
                return_code: code,
                goals_canceling: goals.clone(),
            }),
        );
        for info in goals {
            self.publish_status(Some((&info, GoalStatus::STATUS_CANCELING as i8)));
            self.end(&info.goal_id.uuid, GoalStatus::STATUS_CANCELED as i8, A::Result::default());
        }
    }

    /// Does nothing if the goal has ended already.
    fn end(&mut self, id: &[u8], status: i8, result: A::Result) {
        let Some(goal) = self.find(id).map(|place| self.active.remove(place)) else { return };
        goal.cancel.store(true, Ordering::Relaxed);
        self.publish_status(Some((&goal.info, status)));
        for request in goal.waiting {
            self.ros.sent(request.respond(A::make_result_response_msg(status, result.clone())));
        }
        self.ended.insert(id.to_vec(), (status, result));
    }

    /// Lists the executing goals, and one that has just `changed` to another status. An ended goal is
    /// so listed only once, which keeps the message small under a stream of goals.
    fn publish_status(&self, changed: Option<(&GoalInfo, i8)>) {
        let others =
            self.active.iter().filter(|goal| changed.is_none_or(|(info, _)| *info != goal.info));
        let statuses =
            others.map(|goal| (&goal.info, GoalStatus::STATUS_EXECUTING as i8)).chain(changed);
        let status_list =
            statuses.map(|(info, status)| GoalStatus { goal_info: info.clone(), status }).collect();
        self.ros.sent(self.status.publish(&GoalStatusArray { status_list }));
    }
}
