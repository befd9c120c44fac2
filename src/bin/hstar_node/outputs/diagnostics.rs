//! `/diagnostics`, once a second.

use std::sync::Arc;
use std::time::Duration;

use hstar::{Error, Failure};
use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus, KeyValue};

use crate::outputs::health::Health;
use crate::ros::spin::Wiring;
use crate::ros::{lock, queued};
use crate::state::State;

/// A simulator whose time has stood for longer is paused or gone.
const PAUSED: Duration = Duration::from_secs(3);

pub fn start(wiring: &mut Wiring, state: &Arc<State>) -> r2r::Result<()> {
    let (publisher, state) =
        (wiring.node.create_publisher("/diagnostics", queued(10))?, state.clone());
    tokio::spawn(async move {
        let mut told = None;
        loop {
            tokio::time::sleep(Duration::from_secs(1)).await;
            let clock = clock_fault(&state);
            if std::mem::replace(&mut told, clock) != clock {
                clock.iter().for_each(|fault| state.ros.log.warn(fault));
            }
            let untuned = state.inputs().untuned.clone();
            let status = vec![status(&state.ros.full_name, &lock(&state.health), clock, untuned)];
            state
                .ros
                .sent(publisher.publish(&DiagnosticArray { header: state.header(""), status }));
        }
    });
    Ok(())
}

/// A clock that has stopped matters only to replans that are due by it.
fn clock_fault(state: &State) -> Option<&'static str> {
    let (clock, node) = (&state.ros.clock, state.inputs().config.node.clone());
    if node.use_sim_time && clock.now().is_zero() {
        return Some("waiting for /clock: use_sim_time is true, and no time has been published");
    }
    (node.start_from_robot && clock.standstill() > PAUSED)
        .then_some("waiting for /clock: use_sim_time is true, and the time has stopped")
}

fn status(
    node: &str,
    health: &Health,
    clock: Option<&str>,
    untuned: Option<String>,
) -> DiagnosticStatus {
    let is_cut_short = health.last_stats.as_ref().is_some_and(|stats| stats.timed_out);
    // Under Nav2 there may never be a reference, so waiting for one is no fault.
    let (level, state) = match health.topics.as_ref().map(|failure| &failure.error) {
        None | Some(Error::NoReference) if clock.is_some() => {
            (DiagnosticStatus::WARN as u8, "waiting for clock")
        }
        None if is_cut_short => (DiagnosticStatus::WARN as u8, "timed out"),
        None => (DiagnosticStatus::OK as u8, "ok"),
        Some(Error::NoReference) => (DiagnosticStatus::OK as u8, "waiting for reference"),
        Some(Error::NoMap) => (DiagnosticStatus::WARN as u8, "waiting for map"),
        Some(Error::Waiting { .. }) => (DiagnosticStatus::WARN as u8, "waiting at a blockage"),
        Some(_) => (DiagnosticStatus::ERROR as u8, "failed"),
    };
    let mut values = vec![
        ("state", state.to_owned()),
        ("last_error", health.last_error.as_ref().map(Failure::to_string).unwrap_or_default()),
        ("plans", health.plans.to_string()),
        ("builds", health.builds.to_string()),
    ];
    if let Some(stats) = &health.last_stats {
        values.extend([
            ("holes", stats.holes.to_string()),
            ("vertices", stats.vertices.to_string()),
            ("build_ms", format!("{:.3}", stats.build_ms)),
            ("plan_ms", format!("{:.3}", stats.plan_ms)),
        ]);
    }
    let level = if untuned.is_some() { level.max(DiagnosticStatus::WARN as u8) } else { level };
    let own =
        health.topics.as_ref().map(Failure::to_string).or(clock.is_none().then(|| state.into()));
    let parts: Vec<String> =
        [clock.map(String::from), own, untuned].into_iter().flatten().collect();
    let message = parts.join("; ");
    DiagnosticStatus {
        level,
        name: format!("{}: planner", node.trim_start_matches('/')),
        message,
        hardware_id: "none".into(),
        values: values
            .into_iter()
            .map(|(key, value)| KeyValue { key: key.into(), value })
            .collect(),
    }
}
