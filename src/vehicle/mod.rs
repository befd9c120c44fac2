//! A robot that is more than a disc which turns on the spot, and the curves that it can drive.
//!
//! A [`body`] makes [`moves`] in the [`gears`] that it has, and [`sweep`]s an area with them. A curve
//! is made by [`link`]ing poses along a disc's route or the route in use, which is enough wherever
//! there is room. Where there is not, a [`search`] runs a [`hybrid`] A* from each end, first
//! for [`mending`] those intervals alone and then for the whole. Where that
//! fails, [`gaps`] tell whether width is the cause. Both join poses by [`connection`]s and price them by
//! [`curves`], and neither has a move that leaves out a checkpoint.
//! The same prices serve [`rounding`], which eases the turns of any robot's finished route.

mod body;
mod connection;
mod curves;
mod end_pose;
pub mod gaps;
mod gears;
mod heuristic;
mod hybrid;
mod link;
mod mending;
mod moves;
mod obstacle_heuristic;
mod path_heuristic;
mod reeds_shepp;
mod rounding;
mod search;
pub mod stretches;
mod sweep;

pub use body::{Body, LEAST_SIZE};
pub use curves::{Curve, CurvePlanner, PAD};
pub use end_pose::EndPose;
pub use gears::Gears;
pub use link::Chain;
pub use moves::{Move, Moves, POSE_TURN, Pose, ROUNDING};
pub use rounding::TIGHT;
