//! The node's logger, which a flood of bad messages cannot flood.

use std::collections::HashMap;
use std::mem::{Discriminant, discriminant};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use hstar::{Error, Plan};

use super::lock;

const QUIET: Duration = Duration::from_secs(2);

#[derive(PartialEq, Eq, Hash)]
enum Kind {
    Progress,
    Warning,
    Failure(Discriminant<Error>),
}

pub struct Log {
    name: String,
    /// When each kind of line was last logged.
    last: Mutex<HashMap<Kind, Instant>>,
}

impl Log {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), last: Mutex::default() }
    }

    pub fn info(&self, message: &str) {
        r2r::log_info!(&self.name, "{}", printable(message));
    }

    /// For good news that each plan may repeat.
    pub fn progress(&self, message: &str) {
        if self.is_due(Kind::Progress) {
            self.info(message);
        }
    }

    pub fn warn(&self, message: &str) {
        r2r::log_warn!(&self.name, "{}", printable(message));
    }

    /// For warnings that each plan may repeat.
    pub fn throttled(&self, message: &str) {
        if self.is_due(Kind::Warning) {
            self.warn(message);
        }
    }

    /// The warnings of `plan` that earlier plans to the same goal did not have.
    pub fn news(&self, plan: &Plan) {
        plan.news().for_each(|warning| self.warn(warning));
    }

    /// Each kind of error is throttled on its own, so that one cannot hide another.
    pub fn failure(&self, error: &Error) {
        if self.is_due(Kind::Failure(discriminant(error))) {
            self.warn(&error.to_string());
        }
    }

    fn is_due(&self, kind: Kind) -> bool {
        let mut last = lock(&self.last);
        let is_due = last.get(&kind).is_none_or(|time| time.elapsed() >= QUIET);
        if is_due {
            last.insert(kind, Instant::now());
        }
        is_due
    }
}

/// r2r panics on a NUL.
fn printable(message: &str) -> String {
    message.replace('\0', " ")
}
