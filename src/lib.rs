#![doc = include_str!("../docs/library.md")]

// A module imports only from those above it.
mod support;

mod network;

mod settings;

// Once a map.
mod map;

// Once a reference.
mod reference;

// The stages of a query.
mod search;

mod tracing;

mod shaping;

mod vehicle;

// What every route is made of.
mod track;

// One query, and then one after another.
mod planner;

mod navigator;

pub mod input;

#[doc(hidden)]
pub mod display;

#[doc(hidden)]
pub mod nav2;

pub use map::grid::Grid;
pub use navigator::{Activity, Navigator, Progress, Request};
pub use network::{Lane, RouteNetwork, SpeedLimit};
pub use planner::{Notice, Plan, Planner, Query, Route, Stats};
pub use reference::{Reference, ReferenceKind, check_reference};
pub use search::surface::{Surface, SurfaceRoute};
pub use settings::{
    Algorithm, Config, Datum, FollowMode, Footprint, GoalMatch, NodeSettings, Overrides, Parameter,
    Settings, Value,
};
pub use support::error::{Error, Failure, Hindrance, Result, WaitCause};
pub use support::geometry::Point;
