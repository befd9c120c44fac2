//! The way to one goal, from request to request: how far the robot has come, and the route in use.
//!
//! A course keeps what is still good of its route, and plans only the intervals that are not. It either
//! holds a [`line`], or takes the cheapest way through a [`corridor`], which for a plain goal has no
//! bounds. A single plan is the first request of a course.

mod approach;
mod corridor;
mod floor;
mod lanes;
mod line;
mod patience;

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use super::draft::{Draft, Proposal};
use super::task::{Hints, Task};
use crate::map::grid::{Grid, GridId};
use crate::network::{Rules, SpeedLimit};
use crate::reference::{Itinerary, Reference};
use crate::support::error::{Error, Result};
use crate::support::geometry::{Vec2, bearing, wrapped};
use crate::track::{Fix, JOINED, Place, Track, UNDER_WAY, first_gear, locate};
use approach::Approach;
use corridor::CheapestWay;
use lanes::Chain;
use line::HeldLine;
pub use patience::Clocks;

/// A robot that is more than this many metres from its route or its reference is not on it.
pub const ON_ROUTE: f64 = 1.0;

/// A controller may turn back 0.9 m before its path does, and so skip this many metres of it.
const CUT_SHORT: f64 = 1.8;

/// A robot that has moved fewer metres has stood.
pub const STOOD: f64 = 0.03;

/// The most metres between the waypoints of a route that a robot is to be found on.
const FINE: f64 = 0.1;

/// A speed limit is in force from this many metres before its stretch, besides those between two requests.
const BRAKING: f64 = 1.0;

#[derive(Clone, Default)]
pub struct Course {
    /// There is none on the way to a plain goal.
    pub reference: Option<Arc<Reference>>,
    /// The yaws at its ends, as its first request had them. They may decide its gears.
    pub yaws: [Option<f64>; 2],
    /// A route that was in use before it, whose sides count until it has one of its own.
    pub previous: Vec<Vec2>,
    /// Whether it is asked only once, so that no robot is to be found on its route.
    pub is_single: bool,
    /// Whether its reference is held as a line, unless `follow_mode` is to say.
    pub is_held: Option<bool>,
    /// The chain that its reference is, with the grid and the closed lanes for which that was last chosen.
    chain: Option<Arc<Chain>>,
    chosen_on: Option<GridId>,
    closed: Vec<bool>,
    /// The metres of the drive that came before its reference.
    pub driven: f64,
    approach: Option<Approach>,
    pub clocks: Clocks,
    /// The metres that are done, if the robot is to begin there and not where it is.
    resumed: Option<f64>,
    manner: Option<Manner>,
    /// The most metres of route that the robot has driven between two requests, and where it was last.
    pub stride: f64,
    robot: Option<Fix>,
}

#[derive(Clone)]
enum Manner {
    Corridor(Box<CheapestWay>),
    Line(Box<HeldLine>),
}

impl Manner {
    fn route(&self) -> Option<&Track> {
        match self {
            Self::Corridor(way) => way.route(),
            Self::Line(line) => line.route(),
        }
    }
}

/// How far a course has come, and what the robot does there.
#[derive(Default)]
pub struct Standing {
    pub done: f64,
    pub total: f64,
    /// The metres from the reference, or else from the route.
    pub distance: f64,
    /// The width of the swerve or the way round that the robot is on.
    pub swerve: Option<f64>,
    pub missed: Vec<[f64; 2]>,
    /// The next place at which a held line is blocked.
    pub blockage: Option<Vec2>,
    /// The name of the lane that the robot is on, or nothing.
    pub lane: String,
    pub speed_limit: Option<SpeedLimit>,
}

impl Course {
    pub fn along(reference: Option<Arc<Reference>>) -> Self {
        Self { reference, ..Self::default() }
    }

    /// The same from some `metres` along the reference, wherever the robot is.
    pub fn resume(&mut self, metres: f64) {
        self.resumed = Some(metres);
        self.approach.iter_mut().for_each(|own| own.route = None);
        match &mut self.manner {
            Some(Manner::Line(line)) => line.leave(),
            manner => *manner = None,
        }
    }

    /// Forgets its route but not its progress, for new settings.
    pub fn reconsider(&mut self) {
        let done = self.done();
        self.resumed = self.resumed.or(Some(done).filter(|&done| done > 0.0));
        (self.manner, self.approach) = (None, None);
    }

    /// What is left of the route in use, from the robot's place on it.
    pub fn route(&self) -> Option<&Track> {
        let whole = self.approach.as_ref().and_then(|own| own.route.as_ref());
        whole.or_else(|| self.manner.as_ref()?.route())
    }

    pub fn done(&self) -> f64 {
        let done = self.resumed.unwrap_or(match &self.manner {
            Some(Manner::Corridor(way)) => way.done,
            Some(Manner::Line(line)) => line.done(),
            None => 0.0,
        });
        match self.reference.as_ref().zip(self.approach.as_ref()) {
            Some((whole, approach)) => (whole.length() - approach.left().unwrap_or(f64::INFINITY))
                .max(done.min(whole.length())),
            None => done,
        }
    }

    pub fn follows_lanes(&self) -> bool {
        self.chain.is_some()
    }

    /// Whether the robot is within some `metres` of a route.
    fn is_under_way(&self, metres: f64) -> bool {
        let both = self.route().zip(self.robot);
        both.is_some_and(|(route, robot)| (route[0].point() - robot.point).norm() <= metres)
    }

    fn rules(&self) -> Arc<Rules> {
        self.reference.as_ref().map(|own| own.rules.clone()).unwrap_or_default()
    }

    pub fn holds_a_line(&self) -> bool {
        matches!(self.manner, Some(Manner::Line(_)))
    }

    pub fn standing(&self) -> Standing {
        let (done, robot) = (self.done(), self.robot.map(|robot| robot.point));
        let own = match &self.manner {
            Some(Manner::Line(line)) => line.standing(),
            _ => Standing::default(),
        };
        let (total, place) = match (&self.reference, self.route()) {
            (Some(reference), _) => (reference.length(), Some(reference.at(done))),
            (None, route) => {
                (done + route.map_or(0.0, Track::length), route.map(|own| own[0].point()))
            }
        };
        let distance = robot.zip(place).map_or(0.0, |(robot, place)| (robot - place).norm());
        let lane = self.chain.as_ref().and_then(|chain| chain.lane_at(done)).unwrap_or_default();
        let limit = self.rules().speed_limit([done, done + BRAKING + 1.5 * self.stride]);
        Standing {
            done: self.driven + done,
            total: self.driven + total,
            distance,
            lane: lane.into(),
            speed_limit: limit.map(|own| own.moved(|mark| self.driven + mark)),
            missed: own.missed.iter().map(|own| own.map(|mark| self.driven + mark)).collect(),
            ..own
        }
    }

    /// The grid that it holds in memory, to tell what has changed since its route was found.
    pub fn held_grid(&mut self) -> Option<&mut Option<Grid>> {
        match self.manner.as_mut()? {
            Manner::Corridor(way) => way.held_grid(),
            Manner::Line(_) => None,
        }
    }

    /// Moves the progress on to `robot`. Only its own movement does that.
    pub fn advance(&mut self, robot: Fix) {
        let last = self.robot.replace(robot).filter(|&last| last != robot);
        let Some(last) = last else { return };
        let may_have_jumped = (robot.point - last.point).norm() > 1.5 * self.stride + JOINED;
        let find =
            |own: &Self| Some(find_robot(own.route()?, [last, robot], own.stride, may_have_jumped));
        let Some((mut place, mut is_a_jump)) = find(self) else { return };
        // A robot that is not where it should be may be anywhere on the rest of a long line.
        if let Some(Manner::Line(line)) = &mut self.manner
            && (is_a_jump || place.misfit > JOINED)
            && line.unfold()
        {
            (place, is_a_jump) = find(self).unwrap_or((place, is_a_jump));
        }
        let Some(route) = self.route() else { return };
        self.stride = self.stride.max(if is_a_jump { 0.0 } else { route[place.index].mark });
        let own = self.manner.as_ref().and_then(Manner::route).map_or(0, |own| own.len() - 1);
        if let Some(route) = self.approach.as_mut().and_then(|own| own.route.as_mut()) {
            *route = route.rest(place.index);
        }
        let place = Place { index: place.index.min(own), ..place };
        match &mut self.manner {
            Some(Manner::Corridor(way)) => way.advance(robot, place),
            Some(Manner::Line(line)) => {
                let is_off = place.gap > if may_have_jumped { JOINED } else { ON_ROUTE };
                if !(is_off && line.go_back(robot, place)) {
                    line.advance(place, is_a_jump);
                }
            }
            None => {}
        }
    }

    /// The route from the task's start to its goal, with no regard to an approach.
    fn lead(&mut self, mut task: Task) -> Result<Draft> {
        let led = self.approach.as_ref().and_then(|own| own.reference.clone());
        let reference = led.or(self.reference.clone());
        self.robot = Some(task.start);
        self.clocks.tick(task.now);
        let holds_the_line =
            reference.is_some() && self.is_held.unwrap_or(task.settings().holds_the_line());
        if holds_the_line || !self.is_single {
            task.inspector.spacing = task.inspector.spacing.min(FINE);
            task.inspector.margin =
                task.settings().margin(holds_the_line, task.inspector.grid().resolution());
        }
        let manner = match self.manner.take() {
            Some(manner) => manner,
            None => self.set_out(task, reference.as_deref(), holds_the_line)?,
        };
        let manner = self.manner.insert(manner);
        let (previous, resumed) = (std::mem::take(&mut self.previous), self.resumed.take());
        let rules = reference.as_ref().map(|own| own.rules.clone()).unwrap_or_default();
        let hints = Hints { previous: &previous, last_line: &previous, gear: 0.0 };
        let task = Task { hints, rules: Some(&rules), ..task };
        let mut draft = match manner {
            Manner::Corridor(way) => way.steer(task, &mut self.clocks),
            Manner::Line(line) => {
                let may_fold = !self.is_single && self.chain.is_none() && self.approach.is_none();
                line.steer(task, resumed, may_fold, &mut self.clocks)
            }
        }?;
        if draft.is_partial() && task.joins.is_none() && draft.track().length() < FINE {
            return Err(Error::GoalOutsideMap);
        }
        let has_rules = self.chain.is_some() || !rules.speeds.is_empty();
        if let (Manner::Corridor(way), Some(reference)) = (manner, reference.filter(|_| has_rules))
        {
            mark_places(&mut draft, &reference, way.done);
        }
        Ok(Draft { rules, ..draft })
    }

    /// Chooses how `reference` is followed, at the first request.
    fn set_out(
        &mut self,
        task: Task,
        reference: Option<&Reference>,
        holds_the_line: bool,
    ) -> Result<Manner> {
        self.yaws = [self.yaws[0].or(task.start.yaw), self.yaws[1].or(task.goal.yaw)];
        let (settings, size) = (task.settings(), task.inspector.size());
        let itinerary = reference
            .map(|own| Arc::new(Itinerary::new(own, settings, holds_the_line, self.yaws, size)));
        Ok(match itinerary {
            Some(own) if holds_the_line => Manner::Line(HeldLine::new(task, own)?.into()),
            own => Manner::Corridor(CheapestWay::new(own, task.start, self.resumed).into()),
        })
    }
}

/// Gives each waypoint its place on `reference`, from the metres that are `done`. A route through a corridor
/// knows only which checkpoints it has passed, and rules need more.
fn mark_places(draft: &mut Draft, reference: &Reference, done: f64) {
    for Proposal { track, .. } in [&mut draft.answer].into_iter().chain(&mut draft.alternatives) {
        let mut place = done;
        track.label(|own| {
            place = reference.place_after(place.max(own.along), own.point());
            (place, 0.0)
        });
    }
}

/// Where a robot that has moved between two `fixes` is on `route`, and whether it jumped there.
///
/// The nearest place is not enough: where a route crosses itself it would skip a loop. So the robot is
/// looked for only as far ahead as it can have come, unless it is clearly somewhere else.
fn find_robot(
    route: &Track,
    [last, mut robot]: [Fix; 2],
    stride: f64,
    may_have_jumped: bool,
) -> (Place, bool) {
    let moved = (robot.point - last.point).norm();
    let ahead = &route[..=route.index_at(CUT_SHORT + (1.5 * moved).max(1.25 * stride))];
    let faced_away = last.yaw.is_some_and(|yaw| wrapped(yaw - route[0].pose.yaw).abs() > FRAC_PI_2);
    robot.yaw = match robot.yaw {
        // It has yet to turn to its route, and has not turned back at a fold.
        Some(_) if faced_away && moved < 3.0 * STOOD => None,
        None if moved > STOOD && first_gear(ahead) > 0.0 => Some(bearing(last.point, robot.point)),
        yaw => yaw,
    };
    let near = locate(ahead, robot, UNDER_WAY);
    let anywhere = (near.misfit > if may_have_jumped { JOINED } else { ON_ROUTE })
        .then(|| locate(route, robot, UNDER_WAY));
    match anywhere.filter(|own| own.gap <= ON_ROUTE && own.misfit + JOINED < near.misfit) {
        Some(place) => (place, true),
        None => (near, false),
    }
}
