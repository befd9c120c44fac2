//! Small tools that know nothing of planning.

pub mod clock;
pub mod cores;
pub mod error;
pub mod geometry;
pub mod limits;
pub mod polyline;
pub mod printable;
pub mod rows;
pub mod simd;
