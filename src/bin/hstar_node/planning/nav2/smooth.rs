//! Smoothing: the given path is the reference.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use hstar::{Error, Query};
use r2r::nav_msgs::msg::Path;
use r2r::nav2_msgs::action::SmoothPath;

use crate::convert;
use crate::planning::{Outcome, workers};
use crate::state::State;

/// The share of the time left that goes to the search. The rest is for shaping its answer.
const SEARCH_SHARE: f64 = 0.5;

/// The path, and whether the search finished. A limit of zero is none.
pub async fn smooth(
    state: &Arc<State>,
    goal: SmoothPath::Goal,
    began: Instant,
    cancel: Arc<AtomicBool>,
) -> Outcome<(Path, bool)> {
    super::ids::check(state, &goal.smoother_id, "smoother_ids", |node| &node.smoother_ids)?;
    let limit = &goal.max_smoothing_duration;
    let limit = Duration::new(limit.sec.max(0) as u64, limit.nanosec);
    let limit = if limit.is_zero() { Duration::MAX } else { limit };

    let smoothed = workers::request(state, move |state, snapshot| {
        let placed = snapshot.place(state, &goal.path.header, &goal.path.poses)?;
        let snapshot = snapshot
            .answer_only(SEARCH_SHARE * limit.saturating_sub(began.elapsed()).as_secs_f64())?;
        let mut query = Query::new(&placed.points);
        query.cancel = Some(&cancel);
        let plans = snapshot.planner.smooth(query, &placed.headings);
        let plans = plans.map_err(|error| snapshot.explain(error, None, &placed.points))?;
        let path = convert::joined(&plans, state.header(&snapshot.map.frame));
        Ok(((path, plans.iter().all(|plan| !plan.stats.timed_out)), plans))
    });
    // The goal's end sets `cancel`, which stops the work.
    match tokio::time::timeout(limit, smoothed).await {
        Ok(outcome) if began.elapsed() <= limit => outcome,
        _ => Err(Error::TimedOut.into()),
    }
}
