//! What the node needs of ROS and r2r does not offer. Nothing here knows about planning.

#[cfg(feature = "nav2")]
pub mod action;
pub mod arguments;
pub mod clock;
pub mod context;
pub mod log;
mod options;
pub mod spin;

use std::sync::{Mutex, MutexGuard, PoisonError};

use r2r::QosProfile;

/// A panic fails one request, so a lock that it poisoned must still open.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn queued(depth: usize) -> QosProfile {
    QosProfile::default().keep_last(depth).reliable()
}

pub fn latched(depth: usize) -> QosProfile {
    queued(depth).transient_local()
}
