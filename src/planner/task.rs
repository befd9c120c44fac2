//! One request, as every step of planning sees it. All is in the map's frame.

use std::f64::consts::PI;
use std::sync::Arc;
use std::time::Duration;

use super::Planner;
use crate::map::PreparedMap;
use crate::network::{Rules, SwerveLimits};
use crate::reference::check_reference;
use crate::settings::Settings;
use crate::support::clock::Budget;
use crate::support::error::{Error, Result};
use crate::support::geometry::{Point, Vec2};
use crate::track::{Fix, Inspector, Waypoint};

#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// Its map is searched, and may be a part of the one that the `inspector` checks on.
    pub planner: &'a Planner,
    pub inspector: Inspector<'a>,
    pub budget: &'a Budget<'a>,
    pub start: Fix,
    pub goal: Fix,
    /// For a leg of a longer path, the direction in which the leg before it arrives.
    pub joins: Option<f64>,
    /// The time on the caller's clock.
    pub now: Option<Duration>,
    pub hints: Hints<'a>,
    /// Whether each end lies on a route that is kept, and so cannot move.
    pub is_inner: [bool; 2],
    /// Whether another search follows if this one fails.
    pub is_a_first_try: bool,
    /// Whether a straight approach begins at the goal, so that no tolerance applies there.
    pub is_exact: bool,
    /// For a partial path, the goal that was asked for.
    pub beyond: Option<Vec2>,
    /// Those of the reference that is followed.
    pub rules: Option<&'a Rules>,
}

/// What a search may know of the route in use.
#[derive(Clone, Copy, Default)]
pub struct Hints<'a> {
    /// What is left of it. Its sides are kept unless others save `switch_gain`.
    pub previous: &'a [Vec2],
    /// As much of it as is known, which shows where the robot came from and how it approaches its goal.
    pub last_line: &'a [Vec2],
    /// The gear that the robot is in, or 0.
    pub gear: f64,
}

impl<'a> Task<'a> {
    pub fn new(
        planner: &'a Planner,
        budget: &'a Budget,
        ends: [Point; 2],
        yaws: [Option<f64>; 2],
    ) -> Result<Self> {
        check_reference(&ends)?;
        if let Some(yaw) = yaws.into_iter().flatten().find(|yaw| !(-1e6..=1e6).contains(yaw)) {
            return Err(Error::InvalidReference(format!("a yaw must be in radians, not {yaw}")));
        }
        let Planner { map, settings, body, .. } = planner;
        let goal_yaw = yaws[1].filter(|_| settings.goal_yaw_tolerance < PI);
        let (body, spacing) = (body.as_deref(), settings.path_spacing);
        Ok(Self {
            planner,
            inspector: Inspector { map, settings, body, margin: 0.0, spacing },
            budget,
            start: Fix { point: ends[0].into(), yaw: yaws[0] },
            goal: Fix { point: ends[1].into(), yaw: goal_yaw },
            joins: None,
            now: None,
            hints: Hints::default(),
            is_inner: [false; 2],
            is_a_first_try: false,
            is_exact: false,
            beyond: None,
            rules: None,
        })
    }

    /// The same for an interval of a route. An end that is not a waypoint of that is the task's own.
    pub fn between(self, ends @ [from, to]: [Option<Waypoint>; 2]) -> Self {
        Self {
            start: from.map_or(self.start, |own| own.pose.into()),
            goal: to.map_or(self.goal, |own| own.pose.into()),
            joins: self.joins.filter(|_| from.is_none()),
            is_inner: ends.map(|end| end.is_some()),
            ..self
        }
    }

    /// The same for a partial path to `end`.
    pub fn short_of_goal(self, end: Vec2) -> Self {
        let goal = Fix { point: end, yaw: None };
        Self { goal, beyond: Some(self.goal.point), is_exact: true, ..self }
    }

    pub fn settings(&self) -> &'a Settings {
        self.inspector.settings
    }

    /// The metres and the radians by which the goal may be missed.
    pub fn goal_tolerances(&self) -> [f64; 2] {
        let Settings { goal_tolerance, goal_yaw_tolerance, .. } = *self.settings();
        if self.is_inner[1] || self.is_exact {
            [0.0; 2]
        } else {
            [goal_tolerance, goal_yaw_tolerance]
        }
    }

    /// The tightest between two places, each in metres along the reference.
    pub fn swerve_limits(&self, stretch: [f64; 2]) -> SwerveLimits {
        let own = self.rules.and_then(|rules| rules.swerve_limits(stretch));
        own.unwrap_or(self.settings().swerve_limits())
    }

    pub fn ends(&self) -> [Vec2; 2] {
        [self.start.point, self.goal.point]
    }

    /// Preparing the whole map is no part of the budget. A part of it was prepared as it was cut out.
    pub(super) fn prepared(&self) -> Result<&'a Arc<PreparedMap>> {
        self.budget.excluding(|| self.planner.map.prepared())
    }

    pub fn check_time(&self) -> Result<()> {
        if self.budget.last_call().passed() { Err(Error::TimedOut) } else { Ok(()) }
    }
}
