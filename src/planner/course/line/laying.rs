//! Giving each interval of the line that is not clear a swerve: first the blocked ones, and then the
//! cramped ones between those.

use std::collections::VecDeque;

use super::swerve::Swerve;
use super::{HeldLine, Span};
use crate::network::SwerveLimits;
use crate::planner::course::patience::{Clocks, short_of_blockage};
use crate::planner::draft::Hold;
use crate::planner::ends::Detour;
use crate::planner::notice::Notice;
use crate::planner::task::Task;
use crate::reference::Itinerary;
use crate::settings::FollowMode;
use crate::support::error::{Result, WaitCause};
use crate::track::{Room, Track};

/// Between blockages less than this many of its sizes apart, the robot has no room to come back to the line.
const APART: f64 = 4.0;

/// The line's last waypoint before a blockage, and why the robot waits there.
type Halt = Option<(usize, Hold)>;

pub struct Laying<'a> {
    pub task: Task<'a>,
    pub itinerary: &'a Itinerary,
    pub line: &'a Track,
    /// From the robot's place to the goal, or as far as the line is known.
    pub bounds: Span,
    /// Where the robot is to go on to from there, to see more.
    pub detour: Option<Detour>,
    pub laid: Vec<Swerve>,
    /// The swerves of the last request, and those of them that are still good.
    former: Vec<Swerve>,
    kept: VecDeque<Swerve>,
    /// The robot is off the line, and whatever begins before this waypoint begins at the robot.
    pub astray_until: usize,
    /// Whether this is the first look at the line, at which a wall between two clicks is no blockage.
    pub is_new: bool,
}

impl<'a> Laying<'a> {
    /// A `former` swerve is kept unless it has lost room. If the line has `better` room beside one that has
    /// not begun, that is planned again too.
    pub fn new(
        task: Task<'a>,
        held: &'a HeldLine,
        end: usize,
        former: Vec<Swerve>,
        better: &[usize],
        is_new: bool,
    ) -> Self {
        let first = held.first;
        let astray_until =
            former.first().filter(|own| own.has_begun(first)).map_or(0, |own| own.span[1] + 1);
        let renewed = |mut swerve: Swerve| {
            let is_worse = !task.inspector.renew(&mut swerve.track).worse.is_empty();
            let may_shrink =
                better.iter().any(|at| (swerve.trouble[0]..=swerve.trouble[1]).contains(at));
            let stays = swerve.has_begun(first) && swerve.stats.goal_moved == 0.0;
            swerve.stats.visited = 0;
            let fits = swerve.span[1] <= end && !swerve.is_open;
            (!is_worse && (stays || !may_shrink) && fits).then_some(swerve)
        };
        let (itinerary, line, kept) =
            (&*held.itinerary, &held.line, former.iter().cloned().filter_map(renewed).collect());
        Self {
            task,
            itinerary,
            line,
            bounds: [first, end],
            detour: None,
            laid: Vec::new(),
            former,
            kept,
            astray_until,
            is_new,
        }
    }

    /// Lays swerves up to the first blockage at which the robot is to wait.
    pub fn lay(&mut self, clocks: &mut Clocks) -> Result<Halt> {
        let halt =
            self.pass_blockages(clocks).inspect_err(|_| self.laid.extend(self.kept.drain(..)))?;
        let mut from = self.bounds[0];
        for swerve in std::mem::take(&mut self.laid) {
            self.ease_cramps([from, swerve.span[0]]);
            from = swerve.span[1];
            self.laid.push(swerve);
        }
        self.ease_cramps([from, halt.map_or(self.bounds[1], |(at, _)| at)]);
        let Some(Detour { end, added, .. }) = self.detour.filter(|_| halt.is_none()) else {
            return Ok(halt);
        };
        let [first, last] = self.bounds;
        let trouble =
            self.next(Room::Blocked, [last, self.line.len() - 1]).map_or(last, |own| own[0]);
        let place = self.line[trouble + 1].point();
        if first >= self.astray_until && clocks.delays(&self.task, place, added) {
            return Ok(Some((trouble, Hold { cause: WaitCause::Patience, place })));
        }
        self.laid.push(self.way_to(end)?);
        Ok(None)
    }

    /// Lays a way to the line for a robot that is too far from its route to be led on to it.
    /// It comes in at a slant, unless it is to leave nothing out.
    pub fn rejoin(&mut self, is_resuming: bool, clocks: &mut Clocks) -> Result<Halt> {
        let (first, gap) =
            (self.bounds[0], (self.line[self.bounds[0]].point() - self.task.start.point).norm());
        let slant = if self.is_covering() || is_resuming { 0.0 } else { gap + self.run_up() };
        let entry = self
            .line
            .index_from(first, slant)
            .min(self.within_corners([first + 1; 2], f64::MAX)[1]);
        let entry = entry.min(self.bounds[1]);
        self.laid.retain(|own| !own.is_open);
        let begun =
            self.laid.first().filter(|own| own.span[0] <= entry).map_or(0, |own| own.span[1]);
        self.astray_until = entry.max(begun) + 1;
        self.kept = self.laid.drain(..).filter(|own| own.span[0] >= self.astray_until).collect();
        if self
            .next(Room::Blocked, [first, self.bounds[1]])
            .is_none_or(|[at, _]| at >= self.astray_until)
        {
            self.laid.push(self.way_round([entry; 2], first)?);
        }
        self.lay(clocks)
    }

    /// The route that was laid, and what the robot may drive of it if the laying did not fail.
    pub fn routes(&self, outcome: &Result<Halt>) -> (Track, Option<Track>) {
        let halt = outcome.as_ref().ok().copied();
        let route = self.route(halt.flatten());
        let joined = halt.and_then(|halt| self.joined(&route, halt));
        (route, joined)
    }

    /// The line from the robot's place to its end or to a `halt`, with the swerves.
    fn route(&self, halt: Halt) -> Track {
        let [mut done, last] = self.bounds;
        let end = halt.map_or(last.max(self.reached()), |(at, _)| at);
        let from_robot = self.laid.first().filter(|own| own.span[0] == done);
        let mut route =
            from_robot.map_or_else(|| self.line.part(done..=done), |own| own.track.part(0..=0));
        for swerve in self.laid.iter().filter(|own| own.span[1] <= end) {
            if swerve.span[0] > done {
                route.extend(self.line, done..=swerve.span[0]);
            }
            route.append(&swerve.track);
            done = swerve.span[1];
        }
        if done < end {
            route.extend(self.line, done..=end);
        }
        route
    }

    /// What the robot may drive of that `route`, from where it is.
    fn joined(&self, route: &Track, halt: Halt) -> Option<Track> {
        let route = halt.map_or_else(|| route.clone(), |_| short_of_blockage(route));
        let has_moved_start = self.laid.first().is_some_and(|own| own.stats.start_moved > 0.0);
        let joined = if has_moved_start {
            Some(route)
        } else {
            self.task.inspector.join(self.task.start, &route)
        };
        joined.filter(Track::is_passable)
    }

    fn pass_blockages(&mut self, clocks: &mut Clocks) -> Result<Halt> {
        loop {
            let trouble = self.next(Room::Blocked, [self.reached(), self.bounds[1]]);
            if self.take_kept(trouble, clocks) {
                continue;
            }
            let Some(trouble) = trouble else { return Ok(None) };
            self.task.check_time()?;
            let place = self.line[(trouble[0] + 1).min(trouble[1])].point();
            let cause = match self.pass(trouble) {
                Ok((_, added)) if clocks.delays(&self.task, place, added) => WaitCause::Patience,
                Ok((swerve, _)) => {
                    self.laid.retain(|own| own.span[1] <= swerve.span[0]);
                    self.laid.push(swerve);
                    continue;
                }
                Err(error) => {
                    let is_held = self.limits(trouble).are_set();
                    clocks.cause_to_wait(&self.task, place, &error, is_held).ok_or(error)?
                }
            };
            return Ok(Some((trouble[0], Hold { cause, place })));
        }
    }

    /// Takes the next kept swerve if it ends before the next `trouble` or passes all of it, and drops it if it
    /// runs into that. Returns whether there was one to settle.
    fn take_kept(&mut self, trouble: Option<Span>, clocks: &mut Clocks) -> bool {
        let [from, to] = trouble.unwrap_or([usize::MAX; 2]);
        if self.kept.front().is_none_or(|own| own.span[0] > from) {
            return false;
        }
        let Some(swerve) = self.kept.pop_front() else { return false };
        let is_whole =
            swerve.span[1] <= from || swerve.span[1] >= to || self.is_free(swerve.span[1]);
        if is_whole && swerve.span[0] >= self.reached() {
            let waited_at = swerve.blockage.filter(|_| self.task.settings().patience > 0.0);
            waited_at.into_iter().for_each(|place| _ = clocks.note(place));
            self.laid.push(swerve);
        }
        true
    }

    /// Shifts the cramped stretches of a `gap` between swerves, where that gains room.
    fn ease_cramps(&mut self, [mut from, to]: Span) {
        while let Some(trouble) =
            self.next(Room::Cramped, [from, to]).filter(|_| self.task.check_time().is_ok())
        {
            let staying = || self.swerve(trouble, trouble, &self.line[trouble[0]..=trouble[1]]);
            let swerve = self.shift(trouble, [from, to]).or_else(staying);
            from = swerve.as_ref().map_or(trouble[1], |own| own.span[1]);
            self.laid.extend(swerve);
        }
    }

    /// The first run of steps in `span` that have `room`, with those that follow too closely to come back between.
    pub fn next(&self, room: Room, [from, to]: Span) -> Option<Span> {
        let mut steps = (from + 1..=to).filter(|&at| self.line[at].room() == room);
        let first = steps.next()?;
        let apart =
            self.task.inspector.size() * if room == Room::Blocked { APART } else { APART / 2.0 };
        let mut last = first;
        for next in steps {
            if self.metres([last, next]) >= apart {
                break;
            }
            last = next;
        }
        Some([first - 1, (last + 1).min(to)])
    }

    /// The swerve that passed some of `span` at the last request.
    pub fn in_use(&self, [from, to]: Span) -> Option<&Swerve> {
        self.former.iter().find(|own| own.span[0] < to && from <= own.span[1])
    }

    /// What to say if a blockage is now passed on its other side.
    pub fn switched(&self) -> Option<Notice> {
        self.laid.iter().find_map(|new| {
            let old = self.in_use(new.trouble).filter(|old| old.widest * new.widest < 0.0)?;
            let mut track = old.track.clone();
            let cause = match self.task.inspector.renew(&mut track).worse.is_empty() {
                true => "the blockage has changed",
                false => "the swerve in use has lost its room",
            };
            Some(Notice::switched(
                old.blockage.and(new.blockage).filter(|_| !old.is_open && !new.is_open)?,
                cause,
            ))
        })
    }

    /// Where the last swerve ends.
    pub fn reached(&self) -> usize {
        self.laid.last().map_or(self.bounds[0], |own| own.span[1])
    }

    /// Where the last swerve ends that passes something before the waypoint `at`.
    pub fn bound_before(&self, at: usize) -> usize {
        self.laid.iter().rfind(|own| own.trouble[0] < at).map_or(self.bounds[0], |own| own.span[1])
    }

    /// Whether a swerve past `trouble` that would begin at the waypoint `at` begins at the robot.
    pub fn begins_at_robot(&self, at: usize, trouble: Span, bound: usize) -> bool {
        let is_first = self.laid.first().is_none_or(|own| own.trouble[0] >= trouble[0]);
        is_first && bound == self.bounds[0] && (at <= bound || trouble[0] < self.astray_until)
    }

    /// `span`, made longer by up to some `metres` at each end but not past a corner.
    pub fn within_corners(&self, span: Span, metres: f64) -> Span {
        let line = self.line;
        let [before, after] =
            self.itinerary.corners_round(span.map(|at| line[at.min(line.len() - 1)].along));
        let [from, to] = span.map(|at| at.min(line.len() - 1));
        let after =
            if after < self.itinerary.line.length() { line.index_along(after) } else { usize::MAX };
        [
            line.index_along(before).clamp(line.index_from(from, -metres), from),
            after.clamp(to, line.index_from(to, metres)),
        ]
    }

    /// Whether the robot can be at a waypoint and go on from it.
    pub fn is_free(&self, at: usize) -> bool {
        self.line[at..self.line.len().min(at + 2)].iter().all(|own| own.room() != Room::Blocked)
    }

    pub fn limits(&self, span: Span) -> SwerveLimits {
        self.task.swerve_limits(span.map(|at| self.line[at].along))
    }

    pub fn is_covering(&self) -> bool {
        self.task.settings().follow_mode == FollowMode::Cover
    }

    pub fn has_corner(&self, span: Span) -> bool {
        self.itinerary
            .checkpoints_in(span.map(|at| self.line[at].along))
            .iter()
            .any(|own| own.is_corner)
    }

    pub fn metres(&self, [from, to]: Span) -> f64 {
        self.line[to].mark - self.line[from].mark
    }
}
