//! `~/progress`: how the latest drive is going, also between its plans.

use std::sync::Arc;
use std::time::{Duration, Instant};

use hstar::Progress;

use super::speed_limit::SpeedLimitTopic;
use crate::convert;
use crate::planning::workers::off_thread;
use crate::ros::spin::Wiring;
use crate::ros::{latched, lock};
use crate::state::State;

const PERIOD: Duration = Duration::from_millis(200);

/// The markers are drawn again for a new activity at once, and for new figures after this long.
const REDRAW: Duration = Duration::from_secs(1);

pub fn start(wiring: &mut Wiring, state: &Arc<State>) -> r2r::Result<()> {
    let (publisher, state) =
        (wiring.node.create_publisher("~/progress", latched(1))?, state.clone());
    tokio::spawn(async move {
        let (mut standing, mut shown_at) = (None, Instant::now());
        let mut speed_limit = SpeedLimitTopic::default();
        loop {
            tokio::time::sleep(PERIOD).await;
            let (shared, frame) = (state.clone(), state.inputs().frame().to_owned());
            let header = state.header(&frame);
            // With no pose of the robot, the last message stands.
            let progress = off_thread(move || Ok(measure(&shared, &frame)?)).await;
            let progress = progress.ok().or(standing.clone()).unwrap_or_default();
            let progress = ended_by_nav2(&state, progress);
            speed_limit.publish(&state, progress.speed_limit, &header).await;
            if standing.as_ref() != Some(&progress) {
                state.ros.sent(publisher.publish(&convert::progress(&progress, header)));
            }
            let shown = &mut lock(&state.reported).shown;
            if shown.activity != progress.activity
                || shown_at.elapsed() >= REDRAW && shown.to_string() != progress.to_string()
            {
                (*shown, shown_at) = (progress.clone(), Instant::now());
                state.changed.notify_one();
            }
            standing = Some(progress);
        }
    });
    Ok(())
}

fn measure(state: &State, frame: &str) -> hstar::Result<Progress> {
    let (request, navigator) = (state.request(frame)?, lock(&state.reported).navigator.clone());
    Ok(navigator.progress(request))
}

#[cfg(feature = "nav2")]
fn ended_by_nav2(state: &State, mut progress: Progress) -> Progress {
    let is_over = lock(&state.goals).is_over();
    if is_over && lock(&state.reported).is_by_action {
        progress.speed_limit = None;
        if progress.activity != hstar::Activity::Arrived {
            progress.activity = hstar::Activity::Idle;
        }
    }
    progress
}

#[cfg(not(feature = "nav2"))]
fn ended_by_nav2(_: &State, progress: Progress) -> Progress {
    progress
}
