//! A robot that is more than a disc which turns on the spot, and the curves that it can drive.
//!
//! A [`body`] makes [`moves`], and [`sweep`]s an area with them. A curve is made by [`link`]ing poses
//! along a disc's route or the route in use, which is enough wherever there is room. Where there is
//! not, a [`hybrid`] A* finds the poses. Where that fails, [`gaps`] tell whether width is the cause.
//! Both price their moves by [`curves`], and neither has a move that leaves out a checkpoint.
//! The same prices serve [`rounding`], which eases the turns of any robot's finished route.

mod body;
mod curves;
pub mod gaps;
mod heuristic;
mod hybrid;
mod link;
mod moves;
mod obstacle_heuristic;
mod path_heuristic;
mod rounding;
mod sweep;

pub use body::Body;
pub use curves::{Curve, CurvePlanner, EndPose, PAD};
pub use moves::{Move, Pose};
