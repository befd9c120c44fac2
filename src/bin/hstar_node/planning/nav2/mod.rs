//! Nav2's planner and smoother actions, served under the node's name.

mod codes;
mod compute;
mod ids;
mod smooth;

use std::sync::Arc;
use std::time::{Duration, Instant};

use hstar::Error;
use r2r::builtin_interfaces::msg::Duration as DurationMessage;
use r2r::nav2_msgs::action::{ComputePathThroughPoses, ComputePathToPose, SmoothPath};

use super::Outcome;
use crate::ros::action::{self, Ending};
use crate::ros::queued;
use crate::ros::spin::Wiring;
use crate::state::State;
use compute::{Computer, Goal};

pub fn serve(wiring: &mut Wiring, state: &Arc<State>) -> r2r::Result<()> {
    let shown = wiring.node.create_publisher("plan", queued(1))?;
    let computer = Arc::new(Computer::new(state, true, shown.clone()));
    action::serve::<ComputePathToPose::Action, _>(
        wiring,
        "~/compute_path_to_pose",
        move |goal, cancel| {
            let (computer, began) = (computer.clone(), Instant::now());
            let request = Goal {
                start: goal.use_start.then_some(goal.start),
                poses: vec![goal.goal],
                planner_id: goal.planner_id,
                cancel,
            };
            async move {
                let outcome = computer.compute(request).await;
                let settings = computer.state.inputs().config.planner.clone();
                let (error_code, error_msg) =
                    report(&outcome, |error| codes::to_pose(error, &settings));
                let result = ComputePathToPose::Result {
                    path: outcome.unwrap_or_default(),
                    planning_time: since(began),
                    error_code,
                    error_msg,
                };
                ending(&computer.state, error_code, result)
            }
        },
    )?;

    let computer = Arc::new(Computer::new(state, false, shown));
    action::serve::<ComputePathThroughPoses::Action, _>(
        wiring,
        "~/compute_path_through_poses",
        move |goal, cancel| {
            let (computer, began) = (computer.clone(), Instant::now());
            let request = Goal {
                start: goal.use_start.then_some(goal.start),
                poses: goal.goals,
                planner_id: goal.planner_id,
                cancel,
            };
            async move {
                let outcome = computer.compute(request).await;
                let settings = computer.state.inputs().config.planner.clone();
                let (error_code, error_msg) =
                    report(&outcome, |error| codes::through_poses(error, &settings));
                let result = ComputePathThroughPoses::Result {
                    path: outcome.unwrap_or_default(),
                    planning_time: since(began),
                    error_code,
                    error_msg,
                };
                ending(&computer.state, error_code, result)
            }
        },
    )?;

    let state = state.clone();
    action::serve::<SmoothPath::Action, _>(wiring, "~/smooth_path", move |goal, cancel| {
        let (state, began) = (state.clone(), Instant::now());
        async move {
            let outcome = smooth::smooth(&state, goal, began, cancel).await;
            let (error_code, error_msg) = report(&outcome, codes::smoothing);
            let (path, was_completed) = outcome.unwrap_or_default();
            let result = SmoothPath::Result {
                path,
                smoothing_duration: since(began),
                was_completed,
                error_code,
                error_msg,
            };
            ending(&state, error_code, result)
        }
    })
}

fn report<T>(outcome: &Outcome<T>, code: impl Fn(&Error) -> u16) -> (u16, String) {
    outcome
        .as_ref()
        .err()
        .map(|failure| (code(&failure.error), failure.text.clone()))
        .unwrap_or_default()
}

fn ending<T>(state: &State, error_code: u16, result: T) -> Ending<T> {
    let lifetime = Duration::from_secs_f64(state.inputs().config.node.result_lifetime);
    Ending { succeeded: error_code == 0, result, lifetime }
}

fn since(began: Instant) -> DurationMessage {
    let elapsed = began.elapsed();
    DurationMessage { sec: elapsed.as_secs() as i32, nanosec: elapsed.subsec_nanos() }
}
