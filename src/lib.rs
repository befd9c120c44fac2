#![doc = include_str!("../docs/library.md")]

// In the order of the pipeline. A module imports only from those above it.
mod error;

mod clock;
mod cores;
mod geometry;
mod limits;
mod rows;
mod settings;
mod simd;

mod corridor;
mod grid;

mod space;

mod body;

mod mesh;

mod homology;

mod search;

mod prepared;

mod reference;

mod drive;
mod route;

mod notice;
mod plan;

mod planner;
mod surface;

mod navigator;

pub mod input;

pub use error::{Error, Failure, Hindrance, Result};
pub use geometry::Point;
pub use grid::Grid;
pub use navigator::{Navigator, Request};
pub use notice::Notice;
pub use plan::{Plan, Query, Stats};
pub use planner::Planner;
pub use reference::check_reference;
pub use route::Route;
pub use settings::{Algorithm, Config, Footprint, NodeSettings, Parameter, Settings, Value};
pub use surface::{Surface, SurfaceRoute};
