//! The task behind the output topics: it plans whenever an input changes, on the newest of all.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use hstar::display::View;
use hstar::{Config, Error, Failure, Navigator, Plan, Request};
use r2r::hstar::msg::RouteSet;

use super::Outcome;
use super::snapshot::Snapshot;
use super::workers::off_thread;
use crate::convert;
use crate::inputs::Source;
use crate::inputs::frames::PlacedPath;
use crate::outputs::{Outputs, markers};
use crate::ros::{arguments, lock};
use crate::state::State;

/// How soon a missing transform is looked for again.
const RETRY: Duration = Duration::from_millis(200);

/// Simulated time can run at any speed, so it is polled.
const SIM_POLL: Duration = Duration::from_millis(50);

struct Replanner {
    state: Arc<State>,
    outputs: Outputs,
    navigator: Navigator,
    /// The snapshot and the reference of the last plan, as far as there were any.
    snapshot: Option<Snapshot>,
    reference: Option<PlacedPath>,
    /// What stands on the topics, or what is being waited for.
    outcome: Outcome<Plan>,
    /// The ROS time of the last plan.
    planned_at: Duration,
}

pub async fn run(state: Arc<State>, outputs: Outputs) {
    let replanner = Arc::new(Mutex::new(Replanner {
        state: state.clone(),
        outputs,
        navigator: Navigator::default(),
        snapshot: None,
        reference: None,
        outcome: Err(Error::NoReference.into()),
        planned_at: Duration::ZERO,
    }));
    loop {
        let stepped = replanner.clone();
        let pause = off_thread(move || Ok(lock(&stepped).step())).await;
        let pause = pause.unwrap_or_else(|error| {
            lock(&replanner).fail(error);
            Duration::MAX
        });
        let _ = tokio::time::timeout(pause, state.changed.notified()).await;
    }
}

impl Replanner {
    /// Does what is due, and returns how long it may sleep if no input changes.
    fn step(&mut self) -> Duration {
        let (has_changed, fault) = {
            let mut inputs = self.state.inputs();
            (std::mem::take(&mut inputs.needs_plan), inputs.fault.take())
        };
        let is_due = has_changed
            || self.time_to_replan().is_zero()
            || matches!(self.outcome, Err(Failure { error: Error::Transform(_), .. }));
        if let Some(error) = fault {
            self.fail(error.into());
        } else if is_due {
            self.planned_at = self.state.ros.clock.now();
            match self.plan() {
                Ok((snapshot, plan)) => self.publish(&snapshot, plan),
                Err(Failure { error: error @ (Error::NoMap | Error::NoReference), .. })
                    if self.outcome.is_err() =>
                {
                    self.wait(error)
                }
                // A retry that fails alike is no news.
                Err(new)
                    if !has_changed
                        && self.outcome.as_ref().is_err_and(|old| old.error == new.error) => {}
                Err(failure) => self.fail(failure),
            }
        }
        self.draw();

        let (pause, is_simulated) =
            (self.time_to_replan(), self.state.inputs().config.node.use_sim_time);
        match self.outcome {
            Err(Failure { error: Error::Transform(_), .. }) => pause.min(RETRY),
            _ if is_simulated && pause < Duration::MAX => pause.min(SIM_POLL),
            _ => pause,
        }
    }

    fn time_to_replan(&self) -> Duration {
        let inputs = self.state.inputs();
        let node = &inputs.config.node;
        let is_periodic = node.start_from_robot && inputs.reference.is_some() && inputs.map.is_ok();
        let Some(period) =
            Duration::try_from_secs_f64(node.replan_rate.recip()).ok().filter(|_| is_periodic)
        else {
            return Duration::MAX;
        };
        // Time may have jumped back.
        self.state
            .ros
            .clock
            .now()
            .checked_sub(self.planned_at)
            .map_or(Duration::ZERO, |elapsed| period.saturating_sub(elapsed))
    }

    fn plan(&mut self) -> Outcome<(Snapshot, Plan)> {
        self.snapshot = None;
        self.reference = None;
        let snapshot = self.snapshot.insert(Snapshot::take(&self.state)?);
        let (reference, source) = snapshot.standing(&self.state)?;
        let reference = self.reference.insert(reference);
        let robot = snapshot.config.node.start_from_robot.then(|| snapshot.request(&self.state));
        let yaws = reference.yaws(source);
        let start = robot.as_ref().and_then(|request| Some(request.as_ref().ok()?.start));

        let plan = match (source, &reference.points[..]) {
            (Source::Goal, points @ &[.., goal]) => {
                self.navigator.follow([]);
                let mut request = robot.unwrap_or(Ok(Request::new(points[0])))?;
                request.heading = request.heading.or(yaws[0]);
                request.goal_yaws = yaws[1].as_slice();
                self.navigator.plan_to(&snapshot.planner, request, goal)
            }
            _ => {
                let header = self.state.header(&snapshot.map.frame);
                self.state.ros.sent(self.outputs.share_reference(reference, header));
                self.navigator.follow(reference.points.clone());
                self.navigator.reference_yaws = yaws;
                match robot {
                    Some(request) => self.navigator.plan_ahead(&snapshot.planner, request?),
                    None => self.navigator.plan_whole(&snapshot.planner),
                }
            }
        };
        let plan = plan.map_err(|error| snapshot.explain(error, start, &reference.points))?;
        Ok((snapshot.clone(), plan))
    }

    fn publish(&mut self, snapshot: &Snapshot, mut plan: Plan) {
        let (state, header) = (self.state.clone(), self.state.header(&snapshot.map.frame));
        // No map can be stored between the check and the publication.
        let inputs = state.inputs();
        if !snapshot.still_allows(&inputs, &plan.routes[0]) {
            // That map has asked for another plan. Until then, a path that is still clear stands.
            let stands = self
                .outcome
                .as_ref()
                .is_ok_and(|old| snapshot.still_allows(&inputs, &old.routes[0]));
            drop(inputs);
            if !stands {
                self.fail(Error::MapChanged.into());
            }
            return;
        }
        plan.routes.retain(|route| snapshot.still_allows(&inputs, route));
        let routes = convert::route_set(&plan, header);
        state.ros.sent(self.outputs.publish(&routes));
        drop(inputs);

        if self.outcome.is_err() {
            state
                .ros
                .log
                .progress(&format!("publishing a route of {:.2} m", plan.routes[0].length));
        }
        state.ros.log.news(&plan);
        lock(&state.health).note_plan(&plan);
        self.settle(Ok(plan));
    }

    fn fail(&mut self, failure: Failure) {
        let frame = self.state.inputs().frame().to_owned();
        if self.state.inputs().reference.is_none() {
            self.state.ros.sent(
                self.outputs.share_reference(&PlacedPath::default(), self.state.header(&frame)),
            );
        }
        let routes: RouteSet = convert::failure(&failure, self.state.header(&frame));
        self.state.ros.sent(self.outputs.publish(&routes));
        self.state.ros.log.failure(&failure);
        lock(&self.state.health).note_error(&failure);
        self.settle(Err(failure));
    }

    /// With no path standing, there is none to withdraw.
    fn wait(&mut self, error: Error) {
        let is_news = lock(&self.state.health).topics.as_ref().is_none_or(|old| old.error != error);
        if is_news {
            self.state.ros.log.info(&format!("{error} {}", self.advice(&error)));
        }
        self.settle(Err(error.into()));
    }

    fn advice(&self, error: &Error) -> String {
        let (topic, hint) = match error {
            Error::NoReference => ("reference_path", ", or for a goal"),
            _ if self.state.inputs().config.node.map_volatile => ("map", ""),
            _ => ("map", "; if its publisher does not latch it, set map_volatile"),
        };
        format!("on {}{hint}", arguments::resolve(topic, &self.state.ros))
    }

    fn settle(&mut self, outcome: Outcome<Plan>) {
        lock(&self.state.health).topics = outcome.as_ref().err().cloned();
        self.outcome = outcome;
        self.outputs.is_drawn = false;
    }

    fn draw(&mut self) {
        let clicks = self.state.inputs().sketch.clone();
        if self.outputs.is_drawn && clicks.is_empty() {
            return;
        }
        let header = self.state.header(self.state.inputs().frame());
        let sketch = lock(&self.state.frames).place(&header.frame_id, &Default::default(), &clicks);
        let source = self.state.inputs().reference.as_ref().map(|reference| reference.source);
        let Config { planner, node: settings, .. } = self.state.inputs().config.clone();
        let passed = self.navigator.passed();
        let view = View {
            planner: self.snapshot.as_ref().map(|snapshot| &snapshot.planner),
            settings: &settings,
            lanes: planner.route_network.lanes(),
            passed: if source.is_some() { &passed } else { &[] },
            reference: self
                .reference
                .as_ref()
                .filter(|_| source.is_some())
                .map_or(&[], |placed| &placed.points),
            is_goal_alone: source == Some(Source::Goal),
            robot: self
                .state
                .robot(&header.frame_id)
                .ok()
                .filter(|_| settings.start_from_robot)
                .map(|(at, _)| at),
            sketch: sketch.as_ref().map_or(&[], |sketch| &sketch.points),
            outcome: Some(&self.outcome),
        };
        self.state.ros.sent(self.outputs.draw(&markers::message(view.markers(), &header)));
    }
}
