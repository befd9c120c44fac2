//! What the Nav2 plugin calls: [`hstar::Navigator`] in types that C++ can hold.
//!
//! It is a crate of its own because `cxx` generates `unsafe` code, which the library forbids.

mod cancel;
mod costmap;
mod guard;
mod parameters;
mod progress;
mod session;
mod types;

use cancel::{Cancel, new_cancel};
use parameters::{parameters, unknown_parameter};
use session::{Session, new_session};

#[cxx::bridge(namespace = "hstar::bridge")]
mod ffi {
    extern "C++" {
        include!("hstar-bridge/bridge/types.rs.h");
        type Answer = crate::types::Answer;
        type Applied = crate::types::Applied;
        type Costmap = crate::types::Costmap;
        type FramedPoint = crate::types::FramedPoint;
        type Marker = crate::types::Marker;
        type Parameter = crate::types::Parameter;
        type Pose = crate::types::Pose;
        type Progress = crate::types::Progress;
        type Setting = crate::types::Setting;
        type Times = crate::types::Times;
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
        fn new_session(is_replanned_to_the_end: bool) -> Box<Session>;
        /// Sets all of `settings`, or throws `rust::Error` and sets none.
        fn set(self: &mut Session, settings: &[Setting]) -> Result<Applied>;
        /// Makes `reference` the standing one, or throws `rust::Error`. An empty one clears it.
        /// Returns whether its points are new. If they are not, empty `speeds` keep the last ones.
        fn follow(self: &mut Session, reference: &[Pose], speeds: &[f64]) -> Result<bool>;
        fn has_reference(self: &Session) -> bool;
        /// Sets the metres that are done of the standing reference, or throws `rust::Error`.
        fn resume(self: &mut Session, metres: f64) -> Result<()>;
        /// How the drive is going at `now`, which the markers then say too. It `is_over` once
        /// Nav2 has ended it.
        fn progress(self: &mut Session, robot: Pose, now: f64, is_over: bool) -> Result<Progress>;
        /// Takes a click in RViz, and returns whether it ended a route, which then stands. It
        /// throws `rust::Error` at one that is of no use.
        fn click(self: &mut Session, at: Pose) -> Result<bool>;
        /// What RViz should show.
        fn markers(self: &Session) -> Vec<Marker>;
        /// Reads the network again if its files have changed, and returns what the log should be told.
        fn refresh_network(self: &mut Session) -> Vec<String>;
        /// The points of the network that are yet to be brought into `frame`.
        fn points_to_place(self: &Session, frame: &str) -> Vec<FramedPoint>;
        /// Takes their places in `frame`, or throws `rust::Error`.
        fn place_network(self: &mut Session, frame: &str, places: &[Pose]) -> Result<()>;
        /// `goals` are any via poses and then the goal.
        fn plan(
            self: &mut Session,
            costmap: &Costmap,
            costs: &[u8],
            start: Pose,
            goals: &[Pose],
            times: Times,
            cancel: &Cancel,
        ) -> Answer;
    }
}
