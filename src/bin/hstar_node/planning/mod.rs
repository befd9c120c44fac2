//! Planning from the newest inputs: for the topics ([`replan`]), and for each request ([`service`],
//! `nav2`).

pub mod cache;
#[cfg(feature = "nav2")]
pub mod nav2;
pub mod replan;
pub mod service;
pub mod snapshot;
pub mod workers;

/// A result whose error is explained.
pub type Outcome<T> = Result<T, hstar::Failure>;
