//! ROS time.
//!
//! r2r's own time source cannot be relied on to exist. Its build script turns it on only while it
//! generates bindings, so it vanishes from any later build that finds them in the cache.

use std::sync::Mutex;
use std::time::{Duration, UNIX_EPOCH};

use super::lock;

#[derive(Default)]
pub struct Clock {
    simulated: Mutex<Option<Duration>>,
}

impl Clock {
    pub fn now(&self) -> Duration {
        lock(&self.simulated).unwrap_or_else(|| UNIX_EPOCH.elapsed().unwrap_or_default())
    }

    /// `None` returns to the system's time.
    pub fn simulate(&self, time: Option<Duration>) {
        *lock(&self.simulated) = time;
    }
}
