//! A query, checked and brought into the grid's own frame.

use std::f64::consts::PI;
use std::time::Instant;

use super::plan::Query;
use crate::map::grid::Grid;
use crate::reference::{Reference, check_reference};
use crate::settings::Settings;
use crate::support::clock::Deadline;
use crate::support::error::{Error, Result};
use crate::support::geometry::{Point, Vec2};
use crate::vehicle::Body;

/// Even the best route so far has to be traced and shaped, so those stages may run this many
/// seconds past `time_budget`.
const GRACE: f64 = 1.0;

#[derive(Clone)]
pub struct LocalQuery<'a> {
    pub asked: Query<'a>,
    pub grid: &'a Grid,
    /// The planner's, as they apply to this reference.
    pub settings: Settings,
    pub body: Option<&'a Body>,
    pub reference: Reference,
    /// Its ends and their yaws as they were given, in the map's frame.
    pub ends: [Point; 2],
    pub yaws: [Option<f64>; 2],
    /// The direction in which an earlier leg arrives at the start.
    pub joins: Option<f64>,
    /// What is left of the route in use, and as much of it as is known.
    pub previous: Option<Vec<Vec2>>,
    pub last_line: Vec<Vec2>,
    pub deadline: Deadline<'a>,
    pub last_call: Deadline<'a>,
}

impl<'a> LocalQuery<'a> {
    pub fn new(
        asked: Query<'a>,
        grid: &'a Grid,
        settings: &Settings,
        body: Option<&'a Body>,
    ) -> Result<Self> {
        let (began, yaws) = (Instant::now(), [asked.start_yaw, asked.goal_yaw]);
        if let Some(yaw) = yaws.into_iter().flatten().find(|yaw| !(-1e6..=1e6).contains(yaw)) {
            return Err(Error::InvalidReference(format!("a yaw must be in radians, not {yaw}")));
        }
        let reference = match asked.cleaned {
            Some(cleaned) => cleaned.clone(),
            None => Reference::given(asked.reference, settings)?,
        };
        let last_points = asked.last_route.map(|route| &route.points[..]).or(asked.previous);
        Ok(Self {
            asked,
            grid,
            settings: reference.adapt(settings),
            body,
            ends: reference.line.ends().map(Into::into),
            reference: reference.transformed(|point| grid.to_local(point.into())),
            yaws: [yaws[0], yaws[1].filter(|_| settings.goal_yaw_tolerance < PI)],
            joins: asked.joins.map(|yaw| yaw - grid.origin()[2]),
            previous: asked.previous.and_then(|points| line(grid, points).ok()),
            last_line: last_points.and_then(|points| line(grid, points).ok()).unwrap_or_default(),
            deadline: Deadline::new(began, settings.time_budget, asked.cancel),
            last_call: Deadline::new(began, settings.time_budget + GRACE, asked.cancel),
        })
    }

    /// Whether the robot is one that is backed out of a place too narrow to turn in.
    pub fn may_back_out(&self) -> bool {
        let turns_on_the_spot = self.body.is_some_and(|body| body.turning_radius == 0.0);
        turns_on_the_spot && self.settings.escape_distance > 0.0
    }
}

/// Checks a line, and brings it into the grid's frame.
pub fn line(grid: &Grid, points: &[Point]) -> Result<Vec<Vec2>> {
    check_reference(points)?;
    Ok(points.iter().map(|&point| grid.to_local(point)).collect())
}
