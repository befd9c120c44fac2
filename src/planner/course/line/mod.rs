//! Holding a taught line, and leaving it only where it is blocked.
//!
//! The line is made [`drivable`] once. Each request checks it where the cells have changed, and [`laying`]
//! gives each blocked interval a [`swerve`]: a [`shift`] to one side where that is enough, and otherwise a
//! [`way_round`] from the search. So the cost follows the obstacles and not the length.

mod drivable;
mod easing;
mod known;
mod laying;
mod measuring;
mod passing;
mod shift;
mod swerve;
mod tail;
mod way_round;

use std::sync::Arc;

use super::patience::Clocks;
use super::{CUT_SHORT, ON_ROUTE, Standing};
use crate::planner::draft::{Draft, Figures, Hold, Proposal};
use crate::planner::notice::Notice;
use crate::planner::task::Task;
use crate::reference::Itinerary;
use crate::settings::FollowMode;
use crate::support::error::{Error, Result};
use crate::track::{
    Fix, JOINED, Onward, Place, Renewal, Room, SET_DOWN, Track, UNDER_WAY, Waypoint, locate,
};
use laying::Laying;
use swerve::Swerve;
use tail::Tail;

/// The numbers of a first and a last waypoint of the line.
type Span = [usize; 2];

/// A route is worked on up to this many metres past the robot and the last trouble, unless little lies beyond.
const HORIZON: f64 = 50.0;

#[derive(Clone)]
pub struct HeldLine {
    itinerary: Arc<Itinerary>,
    /// The whole of it as this robot can drive it, as far as the goal.
    line: Track,
    tail: Tail,
    /// The most metres by which that differs from the reference.
    rounding: f64,
    /// The number of the robot's place on the line.
    first: usize,
    /// The place at which it was last told to resume.
    resumed: Option<usize>,
    /// In order. The first may have begun, and then starts at the robot's place on it.
    swerves: Vec<Swerve>,
    /// The line from the robot's place, with the swerves. There is none until the robot has a place.
    route: Option<Track>,
    /// The waypoint of the line at which that ends, if it goes on from there.
    horizon: Option<usize>,
    /// No later step of the line lacks room.
    last_trouble: Option<usize>,
    /// The stretches of the reference that the robot has left behind undriven.
    missed: Vec<[f64; 2]>,
}

impl HeldLine {
    pub fn new(task: Task, itinerary: Arc<Itinerary>) -> Result<Self> {
        let line = task.inspector.sweep(&drivable::line(task, &itinerary)?);
        let strays = line.iter().map(|own| (own.point() - itinerary.line.at(own.along)).norm());
        let (rounding, tail) = (strays.fold(0.0, f64::max), Tail::new(task, &line));
        task.budget.note("line");
        Ok(Self {
            itinerary,
            line,
            tail,
            rounding,
            first: 0,
            resumed: None,
            swerves: Vec::new(),
            route: None,
            horizon: None,
            last_trouble: None,
            missed: Vec::new(),
        })
    }

    pub fn route(&self) -> Option<&Track> {
        self.route.as_ref()
    }

    pub fn done(&self) -> f64 {
        self.line[self.first].along
    }

    pub fn standing(&self) -> Standing {
        let swerve = self.swerves.first().filter(|own| own.has_begun(self.first));
        Standing {
            swerve: swerve.map(|own| own.widest.abs()),
            missed: self.missed.clone(),
            blockage: self.swerves.iter().find_map(|own| own.blockage),
            ..Standing::default()
        }
    }

    /// Makes its route whole, and returns whether it was not.
    pub fn unfold(&mut self) -> bool {
        let both = self.route.as_mut().zip(self.horizon.take());
        both.map(|(route, from)| route.go_on(&Onward { line: self.line.clone(), from })).is_some()
    }

    /// The robot is no longer on its route.
    pub fn leave(&mut self) {
        self.route = None;
        self.swerves.clear();
    }

    /// Returns whether `robot` has been carried back: a pass that is done fits it better than its `place`.
    pub fn go_back(&mut self, robot: Fix, place: Place) -> bool {
        let behind = locate(&self.line[..=self.first], robot, UNDER_WAY);
        if behind.gap > ON_ROUTE || behind.misfit + JOINED >= place.misfit {
            return false;
        }
        self.first = behind.index;
        let done = self.done();
        self.missed.retain_mut(|[from, to]| {
            *to = to.min(done);
            from < to
        });
        self.swerves.clear();
        (self.route, self.horizon) = (Some(self.line.rest(self.first)), None);
        true
    }

    /// Moves on to the robot's `place` on the route. What it has jumped over is missed.
    pub fn advance(&mut self, place: Place, is_a_jump: bool) {
        let (Some(route), done) = (self.route.take(), self.done()) else { return };
        // A robot that has strayed far leaves out no corner.
        let corner = self.itinerary.corners_round([done + super::STOOD; 2])[1];
        let index = if place.gap > ON_ROUTE {
            place.index.min(route.index_along(corner))
        } else {
            place.index
        };
        self.pass(index);
        if is_a_jump {
            swerve::add_stretch(&mut self.missed, [done, self.line[self.first].along]);
        }
        self.route = Some(route.rest(index));
    }

    /// Leaves behind the first `count` steps of the route.
    fn pass(&mut self, mut count: usize) {
        while let Some(swerve) =
            self.swerves.first_mut().filter(|own| own.span[0] < self.first + count)
        {
            count -= swerve.span[0] - self.first;
            let steps = count.min(swerve.track.len() - 1);
            (self.first, count) = (swerve.pass(steps, &self.line), count - steps);
            let done = self.line[self.first].along;
            for &[from, to] in swerve.missed.iter().filter(|stretch| stretch[0] < done) {
                swerve::add_stretch(&mut self.missed, [from, to.min(done)]);
            }
            if swerve.track.len() > 1 || swerve.span[1] + 1 == self.line.len() {
                return;
            }
            self.swerves.remove(0);
        }
        self.first = (self.first + count).min(self.line.len() - 1);
    }

    /// Unless it `may_fold`, the answer's track is whole.
    pub fn steer(
        &mut self,
        task: Task,
        resumed: Option<f64>,
        may_fold: bool,
        clocks: &mut Clocks,
    ) -> Result<Draft> {
        let is_kept =
            task.inspector.changes(&self.line).is_some_and(<[_]>::is_empty) && self.route.is_some();
        let better = self.renew(task);
        let is_new = self.route.is_none();
        if is_new {
            self.first = self.entry(task, resumed);
            self.resumed = resumed.map(|_| self.first);
        }
        self.lead_to_goal(task);
        let (end, detour) = self.edge(task, is_new)?.unwrap_or((self.line.len() - 1, None));
        let former = std::mem::take(&mut self.swerves);
        self.horizon =
            (may_fold && end + 1 == self.line.len()).then(|| self.horizon(&former)).flatten();
        let mut laying =
            Laying::new(task, self, self.horizon.unwrap_or(end), former, &better, is_new);
        laying.detour = detour;
        let mut halt = laying.lay(clocks);
        let (mut route, mut joined) = laying.routes(&halt);
        let may_drive = halt.as_ref().is_ok_and(|halt| halt.is_none_or(|(at, _)| at > self.first));
        if joined.is_none() && may_drive {
            halt = laying.rejoin(self.resumed == Some(self.first), clocks);
            (route, joined) = laying.routes(&halt);
        }
        let switched = laying.switched();
        (self.swerves, self.route) = (laying.laid, Some(route));
        task.budget.note("keeping");

        self.horizon = self.horizon.filter(|_| halt.as_ref().map_or(true, Option::is_none));
        let hold = halt?.map(|(_, hold)| hold);
        let failure = hold.map_or(Error::StartOccupied, Hold::error);
        let mut draft = self.draft(task, joined.ok_or(failure)?, hold, end);
        draft.notices.extend(switched);
        Ok(Draft {
            is_kept: is_kept && hold.is_none(),
            onward: self.horizon.map(|from| Onward { line: self.line.clone(), from }),
            ..draft
        })
    }

    /// Checks the line where the cells have changed, and returns the waypoints that have gained room.
    fn renew(&mut self, task: Task) -> Vec<usize> {
        let Renewal { worse, better } = task.inspector.renew(&mut self.line);
        let stays = self.last_trouble.filter(|own| !better.contains(own));
        self.last_trouble = stays.map(|own| worse.into_iter().fold(own, usize::max));
        better
    }

    /// Where work on the route may stop, given its `swerves` so far. It is never between two clicks.
    fn horizon(&mut self, swerves: &[Swerve]) -> Option<usize> {
        let (line, reference) = (&self.line, &self.itinerary.line);
        let is_trouble = |own: &Waypoint| own.room() != Room::Clear;
        let trouble = *self
            .last_trouble
            .get_or_insert_with(|| line.iter().rposition(is_trouble).unwrap_or(0));
        let last = swerves.iter().map(|own| own.span[1]).fold(self.first.max(trouble), usize::max);
        let along = line[line.index_from(last, HORIZON)].along;
        let segment = reference.segment_at(along);
        let at = line.index_along(if self.itinerary.is_clicked[segment] {
            reference.marks[segment + 1]
        } else {
            along
        });
        (at > last && line[at].mark + HORIZON < line.length()).then_some(at)
    }

    /// Where the robot joins the line: where it is told to, at the start if it is there, and otherwise on
    /// the pass that it is beside. A robot that is to cover all, and is beside none, goes to the start.
    fn entry(&self, task: Task, resumed: Option<f64>) -> usize {
        let from = self.line.index_along(resumed.unwrap_or(0.0));
        let is_there = (self.line[from].point() - task.start.point).norm() <= ON_ROUTE;
        if is_there {
            let ahead = &self.line[from..=self.line.index_from(from, CUT_SHORT / 2.0)];
            return from + locate(ahead, Fix { yaw: None, ..task.start }, SET_DOWN).index;
        }
        let beside = resumed.is_none().then(|| locate(&self.line, task.start, SET_DOWN));
        let may_skip = |place: &Place| {
            place.gap <= ON_ROUTE || task.settings().follow_mode != FollowMode::Cover
        };
        beside.filter(may_skip).map_or(from, |place| place.index)
    }

    fn lead_to_goal(&mut self, task: Task) {
        let done = self.done();
        if let Some(from) = self.tail.lead_to_goal(task, &mut self.line) {
            self.swerves.retain(|swerve| swerve.span[1] <= from);
            let trouble = (from..self.line.len()).rfind(|&at| self.line[at].room() != Room::Clear);
            self.last_trouble =
                self.last_trouble.filter(|&own| own < from).map(|own| trouble.unwrap_or(own));
            self.first = if self.first > from { self.line.index_along(done) } else { self.first };
        }
    }

    fn draft(&self, task: Task, track: Track, hold: Option<Hold>, end: usize) -> Draft {
        let (done, reached) = (self.done(), track.end());
        let swerves = || self.swerves.iter().filter(|own| own.track[0].along <= reached.along);
        let missed = swerves().flat_map(|own| &own.missed).filter(|stretch| stretch[1] > done);
        let gap = (task.start.point - self.itinerary.line.at(done)).norm();
        let figures = Figures {
            missed: missed.map(|&[from, to]| [from.max(done), to]).collect(),
            deviation: Some(
                swerves().map(|own| own.widest.abs()).fold(self.rounding.max(gap), f64::max),
            ),
            ..Figures::default()
        };
        let mut draft =
            Draft { hold, is_cut: hold.is_some(), ..Draft::new(Proposal { track, figures }) };
        draft.notices.extend(Notice::jumps(&self.itinerary.jumps));
        draft.stats.dropped_points = self.itinerary.jumps.len();
        swerves().for_each(|swerve| swerve.report(task, &mut draft));
        if end + 1 < self.line.len() && hold.is_none() {
            draft.stats.goal_moved = (reached.point() - task.goal.point).norm();
            draft.notices.push(Notice::partial(reached.point().into(), draft.stats.goal_moved));
        }
        draft.note_start(task.start.point);
        draft
    }
}
