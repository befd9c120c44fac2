//! What Nav2 tells a planner and needs of it, alike for the node and the plugin. It serves those two,
//! and is no stable interface.

mod goals;
mod path;

pub use goals::{ACTIONS, Goal, GoalWatch};
pub use path::{Pose, joinable, joined};
