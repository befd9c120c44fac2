//! The swerves that take a search: from a pose on the line before a blockage to one after it.
//!
//! The interval is searched like any route, between fences at the swerve limits. In `line` it is
//! first widened so that the way round leaves at 45°.

use super::Span;
use super::easing::eased;
use super::laying::Laying;
use super::measuring::DRIVEN;
use super::swerve::Swerve;
use crate::planner::notice::Topic;
use crate::planner::task::{Hints, Task};
use crate::planner::{Planner, search};
use crate::reference::Itinerary;
use crate::support::error::{Error, Result};
use crate::support::geometry::{Vec2, left_of};
use crate::track::{self, Waypoint, first_gear};

/// A body that cannot leave the line or come back to it is given this many of its sizes more of it.
const MORE_ROOM: [f64; 3] = [0.0, 1.5, 4.0];

impl Laying<'_> {
    /// The way round `trouble` that begins no earlier than `bound`. A trouble of no length is only a place to
    /// join the line, to which no limit applies.
    pub fn way_round(&self, trouble: Span, bound: usize) -> Result<Swerve> {
        let is_limited = self.limits(trouble).are_set() && trouble[0] < trouble[1];
        let fenced = is_limited.then(|| self.fenced(trouble));
        let (planner, limits) =
            fenced.as_ref().map_or((self.task.planner, self.bounds), |(own, span)| (own, *span));
        let limits = [limits[0].max(bound), limits[1].min(self.bounds[1])];
        match self.search_round(Task { planner, ..self.task }, trouble, limits) {
            Err(Error::Unreachable | Error::Undrivable { .. }) if is_limited => {
                Err(Error::Blocked { place: self.line[trouble[0] + 1].point().into() })
            }
            outcome => outcome,
        }
    }

    /// The cheapest way from one of two `clicks` to the other, by any that `trouble` hides.
    pub fn between_clicks(&self, clicks: Span, trouble: Span) -> Result<Swerve> {
        let bound = self.bound_before(clicks[0]);
        let span = [clicks[0].clamp(bound.min(trouble[0]), trouble[0]), clicks[1]];
        let (task, span) = self.interval(self.task, span, [span[0], trouble[1]], bound);
        self.searched(task, self.part(task, span), span, [span[0], trouble[1]])
    }

    /// The way from the end of the known line to a place beside it, as far as the limits allow.
    pub fn way_to(&self, end: Vec2) -> Result<Swerve> {
        let [first, last] = self.bounds;
        let from_robot = self.laid.is_empty() && (last == first || last < self.astray_until);
        let from = if from_robot { first } else { last };
        let (beside, offset) = self.beside([from, last + 1], f64::MAX);
        let span = [from, self.line.index_at(offset + beside.aside(end).0).max(last + 1)];
        let former = self.in_use(span).map_or(Vec::new(), |own| track::points(&own.track));
        let task =
            self.task.between([(!from_robot).then(|| self.line[from]), None]).short_of_goal(end);
        let task = Task { hints: Hints { last_line: &former, ..Hints::default() }, ..task };
        let mut found = search::search_on_mesh(task, Itinerary::own(task.ends().into()))?;
        let is_lawful = |own: &&Waypoint| self.limits(span).allow(beside.aside(own.point()).1);
        found.cut(found.track().iter().skip(1).take_while(is_lawful).count());
        let swerve = self.swerve(span, span, found.track()).ok_or(Error::Unreachable)?;
        found
            .notices
            .retain(|own| matches!(own.topic, Topic::Start | Topic::BackingOut | Topic::TimedOut));
        Ok(Swerve { is_open: true, notices: found.notices, stats: found.stats, ..swerve })
    }

    /// The reference beside `span`, between the task's ends.
    fn part(&self, task: Task, span: Span) -> Itinerary {
        let [from, to] = span.map(|at| self.line[at].along);
        self.itinerary.part(task.ends(), [from, if task.is_inner[1] { to } else { f64::INFINITY }])
    }

    /// The metres before and after a blockage that the robot needs to turn in.
    pub fn run_up(&self) -> f64 {
        let inspector = self.task.inspector;
        2.0 * inspector.margin + inspector.body.map_or(0.0, |body| body.reach + body.turning_radius)
    }

    fn search_round(&self, task: Task, trouble: Span, limits: Span) -> Result<Swerve> {
        let tries = if task.inspector.body.is_some() { MORE_ROOM.len() } else { 1 };
        let run_up = if trouble[0] < trouble[1] { self.run_up() } else { 0.0 };
        let room = MORE_ROOM[..tries].iter().map(|sizes| run_up + sizes * task.inspector.size());
        let mut spans: Vec<Span> = room.map(|metres| self.grown(trouble, metres, limits)).collect();
        let way = search::shortest(self.interval(task, spans[0], trouble, limits[0]).0);
        let way = way.map_err(|error| self.as_unreachable(error, spans[0]))?;
        // The way of the disc within the robot shows at once if only one outside the fences is left.
        let (beside, half) = (self.beside(spans[0], f64::MAX).0, task.inspector.size());
        let is_lawful = |&bend: &Vec2| {
            let aside = beside.aside(bend).1;
            self.limits(trouble).allow(aside - aside.clamp(-half, half))
        };
        if trouble[0] < trouble[1] && !way[1..].iter().all(is_lawful) {
            return Err(Error::Unreachable);
        }
        if !self.is_covering() && trouble[0] < trouble[1] && !self.has_corner(trouble) {
            spans.insert(0, self.slanted(spans[0], trouble, &way, limits));
        }
        spans.dedup();
        let mut outcome = Err(Error::Unreachable);
        for (number, &span) in spans.iter().enumerate() {
            let (task, span) = self.interval(task, span, trouble, limits[0]);
            // No corner is left out. One that is blocked is passed as near as can be.
            let inner =
                [self.line.index_from(span[0], DRIVEN), self.line.index_from(span[1], -DRIVEN)];
            let has_corner = self.has_corner(inner);
            let mut itinerary =
                if has_corner { self.part(task, span) } else { Itinerary::own(task.ends().into()) };
            itinerary.gear = itinerary
                .gear
                .or(Some(first_gear(&self.line[span[0]..])).filter(|&gear| gear < 0.0));
            let task = Task { is_a_first_try: number + 1 < spans.len(), ..task };
            outcome = self
                .searched(task, itinerary, span, trouble)
                .map_err(|error| self.as_unreachable(error, span));
            if outcome.is_ok() || task.budget.deadline().passed() {
                break;
            }
        }
        outcome
    }

    /// An end on the line that has no room is no fault of the request's.
    fn as_unreachable(&self, error: Error, [from, to]: Span) -> Error {
        match error {
            Error::StartOccupied | Error::StartOutsideMap if from > self.bounds[0] => {
                Error::Unreachable
            }
            Error::GoalOccupied | Error::GoalOutsideMap if to + 1 < self.line.len() => {
                Error::Unreachable
            }
            error => error,
        }
    }

    /// `span` with some `metres` more at each end, as far as the line is free there.
    fn grown(&self, [from, to]: Span, metres: f64, limits: Span) -> Span {
        let [first, last] = [
            self.line.index_from(from, -metres).max(limits[0]),
            self.line.index_from(to, metres).min(limits[1]),
        ];
        let before = (first..from).rev().take_while(|&at| self.is_free(at)).last();
        let after = (to..=last).take_while(|&at| self.is_free(at)).last();
        [before.unwrap_or(from), after.unwrap_or(to)]
    }

    /// `span`, made long enough to get to each bend of `way` at 45°, but for that past no corner.
    fn slanted(&self, span: Span, trouble: Span, way: &[Vec2], limits: Span) -> Span {
        let (corners, (beside, offset)) =
            (self.within_corners(trouble, f64::MAX), self.beside(trouble, f64::MAX));
        let [mut from, mut to] = span;
        for (mark, aside) in way.iter().map(|&bend| beside.aside(bend)) {
            let run = aside.abs() + 2.0 * self.task.inspector.gentle_radius();
            from = from.min(self.line.index_at(offset + mark - run).max(corners[0]).max(limits[0]));
            to = to.max(self.line.index_at(offset + mark + run).min(corners[1]).min(limits[1]));
        }
        let is_end = |&at: &usize| self.is_free(at) || at + 1 == self.line.len();
        [
            (from..span[0]).find(is_end).unwrap_or(span[0]),
            (span[1]..=to).rfind(is_end).unwrap_or(span[1]),
        ]
    }

    /// The task for `span`, and the span that it replaces: all from the robot's place if it begins at the robot.
    fn interval<'t>(
        &self,
        task: Task<'t>,
        [from, to]: Span,
        trouble: Span,
        bound: usize,
    ) -> (Task<'t>, Span) {
        let from_robot = self.begins_at_robot(from, trouble, bound);
        let ends = [
            (!from_robot).then(|| self.line[from]),
            (to + 1 < self.line.len()).then(|| self.line[to]),
        ];
        (task.between(ends), [if from_robot { bound } else { from }, to])
    }

    fn searched(
        &self,
        task: Task,
        itinerary: Itinerary,
        span @ [from, to]: Span,
        trouble: Span,
    ) -> Result<Swerve> {
        let former = self.in_use(span).map_or(Vec::new(), |own| track::points(&own.track));
        let hints = Hints { previous: &former, last_line: &former, gear: 0.0 };
        let found = search::search_on_mesh(Task { hints, ..task }, itinerary)?;
        let has_moved =
            [found.stats.start_moved, found.stats.goal_moved].map(|metres| metres > 0.0);
        if (0..2).any(|end| task.is_inner[end] && has_moved[end]) {
            return Err(Error::Unreachable);
        }
        // The turns off the line and back on to it are eased like its own, which takes some more of it.
        let radius = 2.0 * task.settings().preferred_turning_radius;
        let [first, last] =
            self.grown(span, radius, [self.bound_before(trouble[0]), self.bounds[1]]);
        let first = if task.is_inner[0] { first } else { from };
        let whole =
            [&self.line[first..from], &found.track()[..], &self.line[to + 1..=last]].concat();
        let smooth = eased(task, &with_marks(self.task, &whole), self.itinerary.reach.min(radius))?;
        let smooth = self.swerve([first, last], trouble, &smooth);
        let mut swerve = smooth
            .or_else(|| self.swerve(span, trouble, found.track()))
            .ok_or(Error::Unreachable)?;
        let is_told = |topic| {
            matches!(topic, Topic::Start | Topic::Goal | Topic::BackingOut | Topic::TimedOut)
        };
        swerve.notices = found.notices.into_iter().filter(|notice| is_told(notice.topic)).collect();
        swerve.stats = found.stats;
        Ok(swerve)
    }

    /// The floor within the swerve limits round `trouble`, and the part of the line that is on it.
    fn fenced(&self, trouble: Span) -> (Planner, Span) {
        let (inspector, limits) = (self.task.inspector, self.limits(trouble));
        let limits = [limits.left, -limits.right];
        let (widest, room) =
            (limits[0].max(-limits[1]), self.run_up() + MORE_ROOM[2] * inspector.size());
        let [first, last] = self.within_corners(trouble, 2.0 * widest.min(f64::MAX / 4.0));
        let span = [self.line.index_from(first, -room), self.line.index_from(last, room)];
        let (stretch, (beside, _)) = (&self.line[span[0]..=span[1]], self.beside(span, 0.0));
        let breadth = inspector.body.map_or(inspector.reach(), |body| body.half_breadth)
            + inspector.grid().resolution();
        let mut fences = Vec::new();
        for offset in limits
            .into_iter()
            .filter(|limit| limit.is_finite())
            .map(|limit| limit + breadth.copysign(limit))
        {
            let post = |own: &Waypoint| {
                own.point() + left_of(own.pose.forward()) * offset * first_gear(stretch)
            };
            let posts: Vec<Vec2> = stretch.iter().map(post).collect();
            // On the inside of a turn, a fence would run across the line.
            let is_outside =
                |ends: &&[Vec2]| ends.iter().all(|&post| beside.gap(post) > offset.abs() - 0.01);
            fences.extend(posts.windows(2).filter(is_outside).map(|ends| [ends[0], ends[1]]));
        }
        let held = [&track::points(stretch)[..], &[self.line[self.bounds[0].max(span[0])].point()]]
            .concat();
        (self.task.planner.cut_out(&held, widest + 2.0 * breadth + inspector.size(), &fences), span)
    }
}

/// `waypoints` as a track has them, with the metres driven as their `along`.
fn with_marks(task: Task, waypoints: &[Waypoint]) -> Vec<Waypoint> {
    task.inspector.sweep(waypoints).iter().map(|own| Waypoint::new(own.pose, own.mark)).collect()
}
