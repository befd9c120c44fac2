//! The one record of a drive's last request, and the one rule for when the next opens a new drive.
//!
//! Nav2 asks for a new goal and for a replan in the same way, and a lap ends where it begins. So unless
//! the caller numbers its drives, only the times of its requests can tell.

use std::time::Duration;

use super::request::Request;
use crate::planner::STOOD;
use crate::support::geometry::distance;

/// Nav2's stock trees replan every second. A pause is at least this long, and well beyond a drive's own period.
pub const PAUSE: Duration = Duration::from_millis(1900);

#[derive(Clone, Copy, Default)]
pub struct LastRequest {
    request: Option<Request<'static>>,
    /// The time since the one before it, and whether that was a pause.
    period: Option<Duration>,
    pub followed_a_pause: bool,
    /// Whether the goal's stamp lasted through a replan. One that TF renews each time says nothing.
    has_steady_stamp: bool,
    /// Whether the reference has been sent again since, and how often that happened on the way. A
    /// publisher that repeats itself says nothing by doing so once more.
    pub is_resent: bool,
    repeats: u32,
}

impl LastRequest {
    /// Notes `request`, and returns whether it opens a new drive. The robot `has_arrived` if a goal
    /// checker would say so.
    pub fn opens_a_drive(&mut self, request: Request, has_arrived: bool) -> bool {
        let before = std::mem::replace(self, Self::first(request));
        let Some(last) = before.request else { return false };
        self.period = request.now.zip(last.now).map(|(now, then)| now.abs_diff(then));
        let pause =
            before.period.map_or(PAUSE, |own| PAUSE.max(own.mul_f64(1.25)).max(own + PAUSE / 2));
        self.followed_a_pause = self.period.is_some_and(|own| own >= pause);
        self.has_steady_stamp = request.sent == last.sent;
        self.repeats = before.repeats.saturating_add((before.is_resent && !has_arrived).into());

        let has_stood =
            distance(request.start, last.start) < STOOD && request.heading == last.heading;
        let is_sent_anew = before.is_resent && has_arrived && before.repeats < 2
            || before.has_steady_stamp && !self.has_steady_stamp;
        is_sent_anew
            || match request.drive.zip(last.drive) {
                Some((own, last)) => own != last,
                None => self.followed_a_pause || before.is_resent && has_arrived && has_stood,
            }
    }

    /// The record of a drive's first request.
    pub fn first(Request { start, heading, now, sent, drive, .. }: Request) -> Self {
        let request = Request { heading, now, sent, drive, ..Request::new(start) };
        Self { request: Some(request), ..Self::default() }
    }
}
