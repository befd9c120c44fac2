//! When a query has to stop, and how long its stages took.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub struct Deadline<'a> {
    end: Instant,
    cancel: Option<&'a AtomicBool>,
}

impl<'a> Deadline<'a> {
    pub fn new(began: Instant, seconds: f64, cancel: Option<&'a AtomicBool>) -> Self {
        Self { end: began + Duration::from_secs_f64(seconds), cancel }
    }

    pub fn never() -> Self {
        Self::new(Instant::now(), 1e9, None)
    }

    pub fn passed(&self) -> bool {
        self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) || Instant::now() >= self.end
    }

    /// For inner loops: reads the clock on one `iteration` in 512.
    pub fn passed_at(&self, iteration: usize) -> bool {
        iteration % 512 == 511 && self.passed()
    }
}

/// The time that each named stage of a job took.
#[derive(Clone, Debug)]
pub struct Stopwatch {
    last: Instant,
    pub stages: Vec<(&'static str, Duration)>,
}

impl Stopwatch {
    pub fn start() -> Self {
        Self { last: Instant::now(), stages: Vec::new() }
    }

    /// Notes that `stage` has just ended.
    pub fn note(&mut self, stage: &'static str) {
        let now = Instant::now();
        self.stages.push((stage, now - self.last));
        self.last = now;
    }

    pub fn milliseconds(&self) -> f64 {
        1e3 * self.stages.iter().map(|(_, time)| time.as_secs_f64()).sum::<f64>()
    }
}
