//! When a request has to stop, and how long its stages took.
//!
//! Searches stop at `time_budget`, and finishing the best route so far may take one second more.
//! Preparing the whole map stops that clock, and counts in `build_ms`.

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Even the best route so far has to be traced and shaped, which may take this many seconds more.
const GRACE: f64 = 1.0;

/// The time of one request, however many searches it takes. It is made where the request arrives.
pub struct Budget<'a> {
    seconds: f64,
    cancel: Option<&'a AtomicBool>,
    /// It moves on by the time that preparing a map takes.
    began: Cell<Instant>,
    stopwatch: RefCell<Stopwatch>,
}

impl<'a> Budget<'a> {
    pub fn new(seconds: f64, cancel: Option<&'a AtomicBool>) -> Self {
        Self { seconds, cancel, began: now().into(), stopwatch: Stopwatch::start().into() }
    }

    /// When searching has to stop.
    pub fn deadline(&self) -> Deadline<'a> {
        Deadline::new(self.began.get(), self.seconds, self.cancel)
    }

    /// When a search has to, if another may have to follow it.
    pub fn halfway(&self) -> Deadline<'a> {
        Deadline::new(now(), 0.0, self.cancel).halfway_to(self.deadline())
    }

    /// When everything has to.
    pub fn last_call(&self) -> Deadline<'a> {
        Deadline::new(self.began.get(), self.seconds + GRACE, self.cancel)
    }

    /// Runs `job` with the clock stopped.
    pub fn excluding<T>(&self, job: impl FnOnce() -> T) -> T {
        let (began, result) = (now(), job());
        let spent = now() - began;
        self.began.set(self.began.get() + spent);
        self.stopwatch.borrow_mut().last += spent;
        result
    }

    /// Notes that `stage` has just ended.
    pub fn note(&self, stage: &'static str) {
        self.stopwatch.borrow_mut().note(stage);
    }

    /// The stages since it began, or since this was last called.
    pub fn take_stages(&self) -> Stopwatch {
        self.stopwatch.replace(Stopwatch::start())
    }
}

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
        Self::new(now(), 1e9, None)
    }

    pub fn halfway_to(self, later: Self) -> Self {
        Self { end: later.end - (later.end - self.end) / 2, ..self }
    }

    pub fn passed(&self) -> bool {
        let has_passed =
            self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) || now() >= self.end;
        #[cfg(test)]
        given::count(!has_passed);
        has_passed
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
        Self { last: now(), stages: Vec::new() }
    }

    /// Notes that `stage` has just ended.
    pub fn note(&mut self, stage: &'static str) {
        let now = now();
        self.stages.push((stage, now - self.last));
        self.last = now;
    }

    pub fn milliseconds(&self) -> f64 {
        1e3 * self.stages.iter().map(|(_, time)| time.as_secs_f64()).sum::<f64>()
    }
}

#[cfg(not(test))]
fn now() -> Instant {
    Instant::now()
}

#[cfg(test)]
use given::now;

/// The clock of the crate's own tests. It counts work: each step that a deadline lets go on takes a
/// millisecond.
#[cfg(test)]
pub mod given {
    use std::cell::Cell;
    use std::time::{Duration, Instant};

    thread_local!(static NOW: Cell<Instant> = Instant::now().into());

    pub fn now() -> Instant {
        NOW.get()
    }

    pub fn count(is_work: bool) {
        NOW.set(NOW.get() + Duration::from_millis(is_work.into()));
    }
}
