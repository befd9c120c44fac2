//! Planning for services and actions, off the spin thread and a few at a time.

use std::sync::Arc;

use hstar::{Error, Plan};
use tokio::sync::Semaphore;

use super::Outcome;
use super::snapshot::Snapshot;
use crate::ros::lock;
use crate::state::State;

/// Four requests plan at once. More wait their turn; the topics never wait for them.
static WORKERS: Semaphore = Semaphore::const_new(4);

/// How often a request is planned before newer maps, blocking each answer, make it fail.
const ATTEMPTS: usize = 3;

/// Runs `job` on the newest snapshot. `job` also returns its plans, and is run again if a map that
/// arrived meanwhile blocks one.
pub async fn request<T: Send + 'static>(
    state: &Arc<State>,
    job: impl Fn(&State, &Snapshot) -> Outcome<(T, Vec<Plan>)> + Send + 'static,
) -> Outcome<T> {
    let _turn = WORKERS.acquire().await;
    let shared = state.clone();
    off_thread(move || until_clear(&shared, job)).await.inspect_err(|error| {
        state.ros.log.failure(error);
        lock(&state.health).note_error(error);
    })
}

fn until_clear<T>(
    state: &State,
    job: impl Fn(&State, &Snapshot) -> Outcome<(T, Vec<Plan>)>,
) -> Outcome<T> {
    for _ in 0..ATTEMPTS {
        let snapshot = Snapshot::take(state)?;
        let (answer, plans) = job(state, &snapshot)?;
        let inputs = state.inputs();
        let mut routes = plans.iter().flat_map(|plan| &plan.routes);
        if routes.all(|route| snapshot.still_allows(&inputs, route)) {
            plans.iter().for_each(|plan| lock(&state.health).note_plan(plan));
            return Ok(answer);
        }
    }
    Err(Error::MapChanged.into())
}

/// Runs `job` where it may block. If it panics, it fails and the node lives.
pub async fn off_thread<T: Send + 'static>(
    job: impl FnOnce() -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    tokio::task::spawn_blocking(job)
        .await
        .unwrap_or_else(|panic| Err(Error::Internal(panic.to_string()).into()))
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;

    #[tokio::test]
    async fn a_panic_fails_one_job_and_the_next_gets_the_lock() {
        let shared = Arc::new(Mutex::new(7));
        let held = shared.clone();
        let failed = off_thread::<()>(move || panic!("while holding {}", lock(&held))).await;
        assert!(
            matches!(failed.map_err(|failure| failure.error), Err(Error::Internal(cause)) if cause.contains("while holding 7"))
        );
        assert_eq!(off_thread(move || Ok(*lock(&shared))).await, Ok(7));
    }
}
