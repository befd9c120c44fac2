//! Whether a request opens a new drive. Nav2 asks for a new goal and for a replan in the same way.

use std::time::Duration;

use super::request::Request;

/// Nav2's trees replan more often than this, unless they have stopped for the last few metres.
pub const PAUSE: Duration = Duration::from_millis(1900);

/// The times of the last request.
#[derive(Clone, Copy, Default)]
pub struct Asking {
    now: Option<Duration>,
    sent: Option<Duration>,
    /// Whether the goal's stamp lasted through a replan. One that TF renews each time says nothing.
    is_steady: bool,
}

impl Asking {
    /// Notes `request`, and returns whether it comes after a pause or for a goal that was sent anew.
    pub fn is_anew(&mut self, Request { now, sent, .. }: Request) -> bool {
        let last = std::mem::replace(self, Self { now, sent, is_steady: sent == self.sent });
        let has_paused = now.zip(last.now).is_some_and(|(now, then)| now.abs_diff(then) >= PAUSE);
        has_paused || (last.is_steady && !self.is_steady)
    }
}
