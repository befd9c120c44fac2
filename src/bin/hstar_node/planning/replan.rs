//! The task behind the output topics: it plans whenever an input changes, on the newest of all.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use hstar::display::{self, View};
use hstar::{Error, Failure, Plan, Progress, Request};
use r2r::hstar::msg::RouteSet;

use super::Outcome;
use super::snapshot::Snapshot;
use super::workers::off_thread;
use crate::convert;
use crate::inputs::frames::PlacedPath;
use crate::inputs::{Follower, Source};
use crate::outputs::{Outputs, markers};
use crate::ros::{arguments, lock};
use crate::state::State;

/// How soon a missing transform is looked for again.
const RETRY: Duration = Duration::from_millis(200);

/// Simulated time can run at any speed, so it is polled.
const SIM_POLL: Duration = Duration::from_millis(50);

/// How soon a blockage is looked at again, if nothing else makes the node replan.
const WHILE_BLOCKED: Duration = Duration::from_secs(1);

struct Replanner {
    state: Arc<State>,
    outputs: Outputs,
    follower: Follower,
    /// The snapshot and the reference of the last plan, as far as there were any.
    snapshot: Option<Snapshot>,
    reference: Option<PlacedPath>,
    /// What stands on the topics, or what is being waited for.
    outcome: Outcome<Plan>,
    /// The ROS time of the last plan.
    planned_at: Duration,
    /// Whether the last answer stopped at a blockage.
    is_blocked: bool,
    /// The progress that the markers tell.
    shown: Progress,
}

pub async fn run(state: Arc<State>, outputs: Outputs) {
    let replanner = Arc::new(Mutex::new(Replanner {
        state: state.clone(),
        outputs,
        follower: Follower::default(),
        snapshot: None,
        reference: None,
        outcome: Err(Error::NoReference.into()),
        planned_at: Duration::ZERO,
        is_blocked: false,
        shown: Progress::default(),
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
            let outcome = self.plan();
            lock(&self.state.reported).note_topics(&self.follower.navigator);
            match outcome {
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
        let period =
            Duration::try_from_secs_f64(node.replan_rate.recip()).ok().filter(|_| is_periodic);
        let Some(period) = period.or(self.is_blocked.then_some(WHILE_BLOCKED)) else {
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
        let before = self.reference.take();
        (self.snapshot, self.is_blocked) = (None, false);
        let snapshot = self.snapshot.insert(Snapshot::take(&self.state)?);
        let standing = snapshot.standing(&self.state)?;
        self.follower.catch_up(&self.state, Some(&standing));
        let (reference, navigator) =
            (self.reference.insert(standing.path), &mut self.follower.navigator);
        if before.is_none_or(|before| before.points != reference.points) {
            lock(&self.state.reported).is_by_action = false;
        }
        let robot =
            snapshot.config.node.start_from_robot.then(|| self.state.request(&snapshot.map.frame));
        let yaws = reference.yaws(standing.source);
        let start = robot.as_ref().and_then(|request| Some(request.as_ref().ok()?.start));
        // Only a reference that is sent again begins a new drive here, and no pause does.
        let timed = |mut request: Request<'static>| {
            (request.now, request.drive) = (Some(self.planned_at), Some(0));
            request
        };

        let stop = self.state.inputs().stop.clone();
        let stop = stop
            .map(|stop| snapshot.place(&self.state, &Default::default(), &[stop]))
            .transpose()?;
        if standing.source != Source::Goal {
            let header = self.state.header(&snapshot.map.frame);
            self.state.ros.sent(self.outputs.share_reference(reference, header));
        }

        let plan = match (&stop, standing.source, &reference.points[..]) {
            (Some(stop), ..) => {
                let mut request = timed(self.state.request(&snapshot.map.frame)?);
                request.goal_yaws = &stop.headings;
                navigator.plan_to(&snapshot.planner, request, stop.points[0])
            }
            (_, Source::Goal, points @ &[.., goal]) => {
                let mut request = timed(robot.unwrap_or(Ok(Request::new(points[0])))?);
                request.heading = request.heading.or(yaws[0]);
                request.goal_yaws = yaws[1].as_slice();
                navigator.plan_to(&snapshot.planner, request, goal)
            }
            _ => {
                navigator.reference_yaws = yaws;
                match robot {
                    Some(request) => navigator.plan_ahead(&snapshot.planner, timed(request?)),
                    None => navigator.plan_whole(&snapshot.planner),
                }
            }
        };
        let request = Request::new(start.unwrap_or(reference.points[0]));
        self.is_blocked = navigator.progress(request).blockage.is_some();
        let asked = &stop.as_ref().unwrap_or(reference).points;
        let plan = plan.map_err(|error| snapshot.explain(error, start, asked))?;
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
            self.follower.catch_up(&self.state, None);
            lock(&self.state.reported).note_topics(&self.follower.navigator);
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
        let progress = lock(&self.state.reported).shown.clone();
        if self.outputs.is_drawn && clicks.is_empty() && progress == self.shown {
            return;
        }
        self.shown = progress;
        let header = self.state.header(self.state.inputs().frame());
        let sketch = lock(&self.state.frames).place(&header.frame_id, &Default::default(), &clicks);
        let source = self.state.inputs().reference.as_ref().map(|reference| reference.source);
        let config = self.state.inputs().config.clone();
        let navigator = &self.follower.navigator;
        let passed = navigator.passed();
        let missed = display::missed(navigator, &self.shown, Some(&self.outcome));
        let view = View {
            planner: self.snapshot.as_ref().map(|snapshot| &snapshot.planner),
            config: &config,
            passed: if source.is_some() { &passed } else { &[] },
            missed: &missed,
            progress: &self.shown,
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
                .filter(|_| config.node.start_from_robot)
                .map(|(at, _)| at),
            sketch: sketch.as_ref().map_or(&[], |sketch| &sketch.points),
            outcome: Some(&self.outcome),
        };
        self.state.ros.sent(self.outputs.draw(&markers::message(view.markers(), &header)));
    }
}
