//! What has arrived, until the pilot takes it. It is locked only for a moment, so the server's
//! executor may deliver here while a plan runs or a file is read.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use hstar::input::Poses;
use hstar::nav2::GoalWatch;
use hstar::{Config, Datum, Error, RouteNetwork};

use crate::types::{FramedPose, Level, Line, Path, Setting};

/// What teaches a route.
pub enum Lesson {
    Path(Path),
    File { poses: Poses, frame: String },
    Click(FramedPose),
}

#[derive(Default)]
pub struct Mail {
    /// All parameters but those that name files, and whether the pilot has yet to see them.
    pub tuned: Config,
    pub is_retuned: bool,
    /// Lanes that have been read since the pilot last looked, and whether any are named.
    pub network: Option<RouteNetwork>,
    pub has_lanes: bool,
    /// The one that the files were read with.
    pub datum: Datum,
    /// Each with the number of its turn. A file has that of the moment when it was named.
    pub lessons: Vec<(u64, Lesson)>,
    last_turn: u64,
    pub resume: Option<f64>,
    pub goals: GoalWatch,
    /// How many files that have been named are yet to be read, and whether the lanes are being looked at.
    pub unread: usize,
    pub is_refreshing: bool,
    /// The turn whose setter is waiting for its outcome, and its failure.
    pub awaited: Option<u64>,
    pub refusal: Option<Error>,
    /// The values in effect of the parameters that name files. The server's are others if a file
    /// failed after its name had been accepted.
    pub in_use: Vec<Setting>,
    pub is_misnamed: bool,
    pub log: Vec<Line>,
}

impl Mail {
    pub fn is_reading(&self) -> bool {
        self.unread > 0 || self.is_refreshing
    }

    pub fn next_turn(&mut self) -> u64 {
        self.last_turn += 1;
        self.last_turn
    }

    /// A whole route takes the place of earlier ones that are waiting.
    pub fn deliver(&mut self, turn: u64, lesson: Lesson) {
        if !matches!(lesson, Lesson::Click(_)) {
            self.lessons.retain(|(other, own)| *other > turn || matches!(own, Lesson::Click(_)));
        }
        self.lessons.push((turn, lesson));
    }

    pub fn tell(&mut self, level: Level, text: impl Into<String>) {
        self.log.push(Line { level, text: text.into() });
    }
}

#[derive(Default)]
pub struct Inbox {
    mail: Mutex<Mail>,
    pub has_read: Condvar,
}

impl Inbox {
    pub fn open(&self) -> MutexGuard<'_, Mail> {
        self.mail.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Opens it once every file has been read, or after `patience`.
    pub fn open_when_read(&self, patience: Duration) -> MutexGuard<'_, Mail> {
        let is_reading = |mail: &mut Mail| mail.is_reading();
        let outcome = self.has_read.wait_timeout_while(self.open(), patience, is_reading);
        outcome.unwrap_or_else(PoisonError::into_inner).0
    }

    pub fn warn(&self, text: impl Into<String>) {
        self.open().tell(Level::Warning, text);
    }
}
