//! All that is built once for a map: [`grid`] → free [`space`] → [`mesh`] → [`homology`] and
//! [`tangents`]. A query sees it as a [`Scene`].

pub mod changes;
pub mod grid;
mod ground;
pub mod homology;
mod latest;
pub mod mesh;
mod prepared;
mod region;
pub mod roadmap;
mod scene;
pub mod space;
pub mod tangents;

pub use ground::{Ground, Walls};
pub use latest::LatestMap;
pub use prepared::PreparedMap;
pub use region::Region;
pub use scene::{Cause, End, INSCRIBED_DEPTH, Scene};
