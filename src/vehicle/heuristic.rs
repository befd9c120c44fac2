//! What leads the hybrid A*.

use crate::support::geometry::Vec2;

/// Where to head, and the least cost from there.
pub struct Aim {
    pub point: Vec2,
    pub to_go: f64,
    /// How far along a path the robot has come, if it follows one.
    pub place: usize,
}

pub trait Heuristic {
    /// `place` is that of the pose before, and `gates` is how many of the corridor's are passed.
    fn aim(&mut self, point: Vec2, place: usize, gates: usize) -> Option<Aim>;
}
