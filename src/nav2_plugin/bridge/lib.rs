//! What the Nav2 plugin calls: [`hstar::Navigator`] in types that C++ can hold.
//!
//! It is a crate of its own because `cxx` generates `unsafe` code, which the library forbids.

mod parameters;
mod session;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};

use hstar::{Error, Result};
use parameters::{parameters, unknown_parameter};
use session::{Session, new_session};

#[cxx::bridge(namespace = "hstar::bridge")]
mod ffi {
    /// The type of a parameter.
    enum Kind {
        Bool,
        Integer,
        Number,
        Text,
    }

    /// A parameter of the plugin. A boolean or a number has its default in `number`.
    struct Parameter {
        name: String,
        description: String,
        kind: Kind,
        number: f64,
        text: String,
    }

    /// A new value, spelt as in YAML.
    struct Setting {
        name: String,
        value: String,
    }

    /// What came of new values. If `reference_file` is new, `reference` holds its points.
    #[derive(Default)]
    struct Applied {
        warnings: Vec<String>,
        has_reference: bool,
        reference: Vec<Pose>,
        reference_frame: String,
    }

    #[derive(Clone, Copy)]
    struct Pose {
        x: f64,
        y: f64,
        yaw: f64,
    }

    /// All of a costmap but its costs.
    struct Costmap {
        width: usize,
        height: usize,
        resolution: f64,
        origin_x: f64,
        origin_y: f64,
        /// The largest circle within the robot's footprint.
        inscribed_radius: f64,
        /// How far its inflation layer reaches, or 0 if it has none.
        inflation_radius: f64,
        /// The corners of the robot's footprint, with its padding.
        footprint: Vec<Pose>,
    }

    /// Each failure stands for the exception of its name in `nav2_core`.
    #[derive(Debug)]
    enum Status {
        Planned,
        StartOutsideMapBounds,
        GoalOutsideMapBounds,
        StartOccupied,
        GoalOccupied,
        NoValidPathCouldBeFound,
        PlannerTimedOut,
        PlannerCancelled,
        PlannerException,
    }

    struct Answer {
        status: Status,
        /// Why it failed.
        cause: String,
        poses: Vec<Pose>,
        /// Those that have not yet been given on the way to this goal.
        warnings: Vec<String>,
    }

    extern "Rust" {
        fn parameters() -> Vec<Parameter>;
        /// What to tell someone who set `name`, which is no parameter of the plugin.
        fn unknown_parameter(name: &str) -> String;

        type Cancel;
        fn new_cancel() -> Box<Cancel>;
        /// May be called from any thread.
        fn request(self: &Cancel);

        type Session;
        fn new_session() -> Box<Session>;
        /// Sets all of `settings`, or throws `rust::Error` and sets none.
        fn set(self: &mut Session, settings: &[Setting]) -> Result<Applied>;
        /// Makes `reference` the standing one, or throws `rust::Error`. An empty one clears it.
        fn follow(self: &mut Session, reference: &[Pose]) -> Result<()>;
        /// `goals` are any via poses and then the goal. `seconds` is the time on the server's clock.
        fn plan(
            self: &mut Session,
            costmap: &Costmap,
            costs: &[u8],
            start: Pose,
            goals: &[Pose],
            seconds: f64,
            cancel: &Cancel,
        ) -> Answer;
    }
}

/// Ends a plan from another thread.
#[derive(Default)]
pub struct Cancel(AtomicBool);

fn new_cancel() -> Box<Cancel> {
    Box::default()
}

impl Cancel {
    fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Turns a panic into an error. At the bridge it would abort the whole planner server.
fn guarded<T>(job: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        Err(Error::Internal(cause.into()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_with_its_cause() {
        let index = 7;
        let outcome = guarded::<()>(|| panic!("no vertex {index}"));
        assert_eq!(outcome, Err(Error::Internal("no vertex 7".into())));
    }
}
