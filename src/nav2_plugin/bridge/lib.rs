//! All that the Nav2 plugin decides, round a [`hstar::Navigator`] and in types that C++ can hold.
//!
//! It is a crate of its own because `cxx` generates `unsafe` code, which the library forbids.

mod answer;
mod cancel;
mod costmap;
mod frames;
mod guard;
mod inbox;
mod parameters;
mod pilot;
mod progress;
mod reader;
mod reporter;
mod session;
mod teaching;
mod types;

use cancel::{Cancel, new_cancel};
use parameters::{parameters, unknown_parameter};
use session::{Session, actions, new_session};

#[cxx::bridge(namespace = "hstar::bridge")]
mod ffi {
    unsafe extern "C++" {
        include!("hstar-bridge/bridge/types.rs.h");
        type Answer = crate::types::Answer;
        type Costmap = crate::types::Costmap;
        type FramedPose = crate::types::FramedPose;
        type GoalStatus = crate::types::GoalStatus;
        type Line = crate::types::Line;
        type Moment = crate::types::Moment;
        type Parameter = crate::types::Parameter;
        type Path = crate::types::Path;
        type Placement = crate::types::Placement;
        type Query = crate::types::Query;
        type Report = crate::types::Report;
        type Setting = crate::types::Setting;

        include!("frames.hpp");
        type Frames;
        fn lookup(self: &Frames, target: &str, source: &str, stamp: i64) -> Result<Placement>;
    }

    extern "Rust" {
        fn parameters() -> Vec<Parameter>;
        /// What to tell someone who set `name`, which is no parameter of the plugin.
        fn unknown_parameter(name: &str) -> String;
        /// The actions whose goals a session wants to hear of.
        fn actions() -> Vec<String>;

        type Cancel;
        fn new_cancel() -> Box<Cancel>;
        /// May be called from any thread.
        fn request(self: &Cancel);

        /// Any thread may call it. A call that returns a `Result` throws `rust::Error`.
        type Session;
        /// It returns once the files that `settings` name are read. The flag is about Nav2's stock tree.
        fn new_session(is_replanned_to_the_end: bool, settings: &[Setting])
        -> Result<Box<Session>>;

        // These are for the server's executor, and wait neither for a plan nor for a large file.

        /// Sets all of `settings` or none.
        fn set(self: &Session, settings: &[Setting]) -> Result<()>;
        /// The values that parameters must go back to, since a file failed after `set` had returned.
        fn take_restored(self: &Session) -> Vec<Setting>;
        /// An empty `reference` clears the standing one.
        fn follow(self: &Session, reference: Path);
        /// Empty for none.
        fn click_topic(self: &Session) -> String;
        fn click(self: &Session, at: FramedPose);
        /// Sets the metres that are done of the standing reference, or of the first to come.
        fn resume(self: &Session, metres: f64);
        /// Takes a status list of the one of `actions` with this number.
        fn note_goals(self: &Session, action: usize, statuses: &[GoalStatus]);
        fn take_log(self: &Session) -> Vec<Line>;

        // These may take long.

        fn plan(
            self: &Session,
            query: &Query,
            costmap: &Costmap,
            costs: &[u8],
            moment: &Moment,
            frames: &Frames,
            cancel: &Cancel,
        ) -> Answer;
        /// Is called a few times a second. The markers have some `listeners`.
        fn report(self: &Session, moment: &Moment, frames: &Frames, listeners: usize) -> Report;
        /// What is to be published when the plugin is cleaned up.
        fn last_report(self: &Session) -> Report;
    }
}
