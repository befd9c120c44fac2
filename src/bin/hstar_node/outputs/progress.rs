//! `~/progress`: how the latest drive is going, also between its plans.

use std::sync::Arc;
use std::time::{Duration, Instant};

use hstar::{Navigator, Progress};

use crate::convert;
use crate::planning::workers::off_thread;
use crate::ros::spin::Wiring;
use crate::ros::{latched, lock};
use crate::state::State;

const PERIOD: Duration = Duration::from_millis(200);

/// The markers are drawn again for a new activity at once, and for new figures after this long.
const REDRAW: Duration = Duration::from_secs(1);

/// The drive that is reported: that of the actions once they are asked, until a new reference or goal
/// comes on the topics.
#[derive(Default)]
pub struct Tracker {
    /// As its last plan left it, so that no report waits for the next.
    navigator: Arc<Navigator>,
    pub is_by_action: bool,
    /// What the markers are to say.
    pub shown: Progress,
}

impl Tracker {
    pub fn note_topics(&mut self, navigator: &Navigator) {
        if !self.is_by_action {
            self.navigator = Arc::new(navigator.clone());
        }
    }

    #[cfg(feature = "nav2")]
    pub fn note_action(&mut self, navigator: &Navigator) {
        (self.navigator, self.is_by_action) = (Arc::new(navigator.clone()), true);
    }
}

pub fn start(wiring: &mut Wiring, state: &Arc<State>) -> r2r::Result<()> {
    let (publisher, state) =
        (wiring.node.create_publisher("~/progress", latched(1))?, state.clone());
    tokio::spawn(async move {
        let (mut standing, mut shown_at) = (None, Instant::now());
        loop {
            tokio::time::sleep(PERIOD).await;
            let (shared, frame) = (state.clone(), state.inputs().frame().to_owned());
            let header = state.header(&frame);
            // With no pose of the robot, the last message stands.
            let progress = off_thread(move || Ok(measure(&shared, &frame)?)).await;
            let progress = progress.ok().or(standing.clone()).unwrap_or_default();
            if standing.as_ref() != Some(&progress) {
                state.ros.sent(publisher.publish(&convert::progress(&progress, header)));
            }
            let shown = &mut lock(&state.tracker).shown;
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
    let (request, navigator) = (state.request(frame)?, lock(&state.tracker).navigator.clone());
    let progress = navigator.progress(request);
    #[cfg(feature = "nav2")]
    if lock(&state.goals).is_over()
        && lock(&state.tracker).is_by_action
        && progress.activity != hstar::Activity::Arrived
    {
        let mut progress = progress;
        progress.activity = hstar::Activity::Idle;
        return Ok(progress);
    }
    Ok(progress)
}
