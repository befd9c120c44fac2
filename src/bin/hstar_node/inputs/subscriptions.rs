//! The input topics. Each callback checks a message and stores it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use hstar::{Error, Result};
use r2r::map_msgs::msg::OccupancyGridUpdate;
use r2r::nav_msgs::msg::OccupancyGrid;
use r2r::rosgraph_msgs::msg::Clock;
use r2r::std_msgs::msg::Float64;
use r2r::tf2_msgs::msg::TFMessage;

use super::{Inputs, Map, frames, sketch};
use crate::convert;
use crate::ros::spin::Wiring;
use crate::ros::{arguments, latched, lock, queued};
use crate::state::State;

/// The longest by which a map may overtake an update that was sent before it.
const OVERTAKING: Duration = Duration::from_secs(3);

/// All but the reference, and the map and the clock, whose subscriptions depend on parameters.
pub fn subscribe(wiring: &mut Wiring, state: &Arc<State>) -> r2r::Result<()> {
    let updates = match arguments::remapping("map_updates", &state.ros) {
        Some(_) => "map_updates".into(),
        None => arguments::resolve("map", &state.ros) + "_updates",
    };
    wiring.subscribe(
        &updates,
        queued(1000),
        with(state, |state, update| {
            state.change(|inputs| patch_map(inputs, update, state.ros.clock.now()))
        }),
    )?;
    wiring.subscribe("~/resume", queued(1), with(state, resume))?;
    #[cfg(feature = "nav2")]
    for (index, action) in hstar::nav2::ACTIONS.into_iter().enumerate() {
        let state = state.clone();
        let note = move |statuses| lock(&state.goals).note(index, convert::goals(statuses));
        wiring.subscribe(&format!("{action}/_action/status"), latched(10), note)?;
    }
    let click_topic = state.inputs().config.node.click_topic.clone();
    subscribe_to_clicks(wiring, state, &click_topic)?;
    wiring.subscribe("goal_pose", queued(10), with(state, sketch::add_goal))?;
    wiring.subscribe(
        "/tf",
        queued(100),
        with(state, |state, message| add_transforms(state, message, false)),
    )?;
    wiring.subscribe(
        "/tf_static",
        latched(100),
        with(state, |state, message| add_transforms(state, message, true)),
    )
}

pub fn subscribe_to_map(
    wiring: &mut Wiring,
    state: &Arc<State>,
    is_volatile: bool,
) -> r2r::Result<()> {
    wiring.subscribe("map", if is_volatile { queued(1) } else { latched(1) }, with(state, set_map))
}

/// In place of any other topic. An empty one is none.
pub fn subscribe_to_clicks(
    wiring: &mut Wiring,
    state: &Arc<State>,
    topic: &str,
) -> r2r::Result<()> {
    wiring.detach("clicks");
    if !topic.is_empty() {
        let clicks = wiring.node.subscribe(topic, queued(100))?;
        wiring.attach("clicks", clicks, with(state, sketch::add_click));
    }
    Ok(())
}

/// Simulated time is zero until the first message on /clock.
pub fn choose_clock(
    wiring: &mut Wiring,
    state: &Arc<State>,
    is_simulated: bool,
) -> r2r::Result<()> {
    state.ros.clock.simulate(is_simulated.then_some(Duration::ZERO));
    if !is_simulated {
        wiring.detach("/clock");
        return Ok(());
    }
    wiring.subscribe("/clock", queued(1).best_effort(), with(state, tick))
}

fn resume(state: &State, Float64 { data: metres }: Float64) {
    state
        .ros
        .log
        .info(&format!("resuming at {metres:.2} m of the reference, or of the first to come"));
    state.change(|inputs| {
        inputs.resume = Some(Arc::new(metres));
        Ok(())
    });
}

fn tick(state: &State, tick: Clock) {
    let (before, now) = (state.ros.clock.now(), convert::time(&tick.clock));
    state.ros.clock.simulate(Some(now));
    if now < before {
        lock(&state.frames).forget_future(now);
        if let Ok(map) = &mut state.inputs().map {
            map.stamp = map.stamp.min(now);
            map.refreshed = map.refreshed.map(|time| time.min(now));
        }
    }
}

fn with<T>(state: &Arc<State>, callback: fn(&State, T)) -> impl FnMut(T) + use<T> {
    let state = state.clone();
    move |message| callback(&state, message)
}

/// A bad map replaces a good one: the world has changed, and it is not known how.
pub fn set_map(state: &State, message: OccupancyGrid) {
    let (frame, stamp) =
        (frames::plain(&message.header.frame_id).to_owned(), convert::time(&message.header.stamp));
    let grid = convert::grid(message);
    let now = state.ros.clock.now();
    state.change(|inputs| {
        let frame = if frame.is_empty() { inputs.config.node.map_frame.clone() } else { frame };
        // The node's own map_file comes without a stamp, and does not age.
        let is_from_file = stamp.is_zero() && !inputs.config.node.map_file.is_empty();
        let refreshed = (!is_from_file).then_some(if stamp.is_zero() { now } else { stamp });
        inputs.set_map(grid.map(|grid| Map {
            grid,
            frame,
            stamp,
            received: Instant::now(),
            refreshed,
        }));
        inputs.map.as_ref().map(drop).map_err(Error::clone)
    });
}

fn patch_map(inputs: &mut Inputs, update: OccupancyGridUpdate, now: Duration) -> Result<()> {
    let invalid = |cause: &str| Error::InvalidMap(format!("an update {cause}"));
    let map = inputs.map.as_mut().map_err(|_| invalid("came before any usable map"))?;
    if !["", &map.frame].contains(&frames::plain(&update.header.frame_id)) {
        return Err(invalid(&format!(
            "is in frame '{}', and the map in '{}'",
            update.header.frame_id, map.frame
        )));
    }
    // The two topics can overtake each other, and a newer map holds this update already. That lasts
    // only a moment, and an update that seems older still comes from a clock that has jumped back.
    let stamp = convert::time(&update.header.stamp);
    if !stamp.is_zero()
        && stamp < map.stamp
        && map.stamp - stamp <= OVERTAKING
        && map.received.elapsed() <= OVERTAKING
    {
        return Ok(());
    }
    let (Ok(x), Ok(y)) = (update.x.try_into(), update.y.try_into()) else {
        return Err(invalid(&format!("at ({}, {}) reaches outside the map", update.x, update.y)));
    };
    map.grid.patch([x, y], [update.width as usize, update.height as usize], &update.data)?;
    map.refreshed = map.refreshed.map(|_| if stamp.is_zero() { now } else { stamp });
    inputs.map_revision += 1;
    Ok(())
}

fn add_transforms(state: &State, message: TFMessage, is_static: bool) {
    let mut frames = lock(&state.frames);
    for transform in &message.transforms {
        if let Err(error) = frames.add(transform, is_static) {
            state.ros.log.failure(&error);
        }
    }
}
