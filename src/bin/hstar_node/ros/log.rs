//! The node's logger, which a flood of bad messages cannot flood.
//!
//! After Humble, rcl leaves it to the client library to connect a node to `/rosout`. r2r does not, so
//! each line is published here as well.

use std::collections::HashMap;
use std::mem::{Discriminant, discriminant};
use std::sync::Mutex;
use std::time::{Duration, Instant, UNIX_EPOCH};

use hstar::{Error, Failure, Plan};
use r2r::Publisher;
use r2r::rcl_interfaces::msg::Log as Line;

use super::{latched, lock, options};

const QUIET: Duration = Duration::from_secs(2);

/// A wait may go on for hours, and fails every plan.
const QUIET_WHILE_WAITING: Duration = Duration::from_secs(60);

/// rcl's names for the levels. Each is numbered ten more than the one before.
const LEVELS: [&str; 6] = ["unset", "debug", "info", "warn", "error", "fatal"];

#[derive(PartialEq, Eq, Hash)]
enum Kind {
    Progress,
    Warning,
    Failure(Discriminant<Error>),
}

pub struct Log {
    name: String,
    rosout: Option<Mutex<Publisher<Line>>>,
    least_level: u8,
    /// When each kind of line was last logged.
    last: Mutex<HashMap<Kind, Instant>>,
}

impl Log {
    pub fn new(node: &mut r2r::Node) -> r2r::Result<Self> {
        let name = node.logger().to_owned();
        let qos = latched(1000).lifespan(Duration::from_secs(10));
        let is_connected = option_env!("ROS_DISTRO") == Some("humble");
        let rosout = (options::wants_rosout() && !is_connected)
            .then(|| node.create_publisher("/rosout", qos))
            .transpose()?;
        let level = options::log_level(&name).unwrap_or("info".into()).to_lowercase();
        let least_level = 10 * LEVELS.iter().position(|known| *known == level).unwrap_or(0) as u8;
        Ok(Self { name, rosout: rosout.map(Mutex::new), least_level, last: Mutex::default() })
    }

    pub fn info(&self, message: &str) {
        r2r::log_info!(&self.name, "{}", printable(message));
        self.publish(Line::INFO as u8, message);
    }

    pub fn warn(&self, message: &str) {
        r2r::log_warn!(&self.name, "{}", printable(message));
        self.publish(Line::WARN as u8, message);
    }

    pub fn error(&self, message: &str) {
        r2r::log_error!(&self.name, "{}", printable(message));
        self.publish(Line::ERROR as u8, message);
    }

    fn publish(&self, level: u8, message: &str) {
        let Some(rosout) = self.rosout.as_ref().filter(|_| level >= self.least_level) else {
            return;
        };
        let stamp = r2r::Clock::to_builtin_time(&UNIX_EPOCH.elapsed().unwrap_or_default());
        let line = Line {
            stamp,
            level,
            name: self.name.clone(),
            msg: printable(message),
            ..Line::default()
        };
        // A failure could only be logged.
        let _ = lock(rosout).publish(&line);
    }

    /// For good news that each plan may repeat.
    pub fn progress(&self, message: &str) {
        if self.is_due(Kind::Progress, QUIET) {
            self.info(message);
        }
    }

    /// For warnings that each plan may repeat.
    pub fn throttled(&self, message: &str) {
        if self.is_due(Kind::Warning, QUIET) {
            self.warn(message);
        }
    }

    /// The warnings of `plan` that earlier plans to the same goal did not have.
    pub fn news(&self, plan: &Plan) {
        plan.news().for_each(|warning| self.warn(warning));
    }

    /// Each kind of error is throttled on its own, so that one cannot hide another.
    pub fn failure(&self, failure: &(impl Clone + Into<Failure>)) {
        let failure: Failure = failure.clone().into();
        let is_waiting = matches!(failure.error, Error::Waiting { .. });
        let quiet = if is_waiting { QUIET_WHILE_WAITING } else { QUIET };
        if self.is_due(Kind::Failure(discriminant(&failure.error)), quiet) {
            self.warn(&failure.text);
        }
    }

    fn is_due(&self, kind: Kind, quiet: Duration) -> bool {
        let mut last = lock(&self.last);
        let is_due = last.get(&kind).is_none_or(|time| time.elapsed() >= quiet);
        if is_due {
            last.insert(kind, Instant::now());
        }
        is_due
    }
}

/// r2r panics on a NUL, and a terminal obeys other control characters.
fn printable(message: &str) -> String {
    message.split('\n').map(hstar::display::printable).collect::<Vec<_>>().join("\n")
}
