//! ROS time.
//!
//! r2r's own time source cannot be relied on to exist. Its build script turns it on only while it
//! generates bindings, so it vanishes from any later build that finds them in the cache.

use std::sync::Mutex;
use std::time::{Duration, Instant, UNIX_EPOCH};

use super::lock;

#[derive(Default)]
pub struct Clock {
    /// The simulated time, and when it last moved.
    simulated: Mutex<Option<(Duration, Instant)>>,
}

impl Clock {
    pub fn now(&self) -> Duration {
        lock(&self.simulated)
            .map_or_else(|| UNIX_EPOCH.elapsed().unwrap_or_default(), |(time, _)| time)
    }

    /// `None` returns to the system's time.
    pub fn simulate(&self, time: Option<Duration>) {
        let mut simulated = lock(&self.simulated);
        let unmoved = simulated.filter(|&(last, _)| Some(last) == time);
        *simulated = unmoved.or(time.map(|time| (time, Instant::now())));
    }

    /// For how long simulated time has stood still.
    pub fn standstill(&self) -> Duration {
        lock(&self.simulated).map_or(Duration::ZERO, |(_, moved)| moved.elapsed())
    }
}
