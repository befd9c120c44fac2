//! `/diagnostics`, once a second.

use std::sync::Arc;
use std::time::Duration;

use hstar::{Error, Failure};
use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus, KeyValue};

use crate::outputs::health::Health;
use crate::ros::spin::Wiring;
use crate::ros::{lock, queued};
use crate::state::State;

pub fn start(wiring: &mut Wiring, state: &Arc<State>) -> r2r::Result<()> {
    let (publisher, state) =
        (wiring.node.create_publisher("/diagnostics", queued(10))?, state.clone());
    tokio::spawn(async move {
        loop {
            tokio::time::sleep(Duration::from_secs(1)).await;
            let untuned = state.inputs().untuned.clone();
            let status = vec![status(&state.ros.full_name, &lock(&state.health), untuned)];
            state
                .ros
                .sent(publisher.publish(&DiagnosticArray { header: state.header(""), status }));
        }
    });
    Ok(())
}

fn status(node: &str, health: &Health, untuned: Option<String>) -> DiagnosticStatus {
    let is_cut_short = health.last_stats.as_ref().is_some_and(|stats| stats.timed_out);
    // Under Nav2 there may never be a reference, so waiting for one is no fault.
    let (level, state) = match health.topics.as_ref().map(|failure| &failure.error) {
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
    let message = health.topics.as_ref().map_or(state.to_owned(), Failure::to_string);
    let (level, message) = match untuned {
        Some(complaint) => {
            (level.max(DiagnosticStatus::WARN as u8), format!("{message}; {complaint}"))
        }
        None => (level, message),
    };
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
