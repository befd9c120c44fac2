//! Choosing how one blockage is passed: by a shift, by a way round, or from one click to the next.

use super::Span;
use super::laying::Laying;
use super::swerve::Swerve;
use crate::planner::notice::{Notice, Topic};
use crate::support::error::{Error, Result};
use crate::support::geometry::wrapped;
use crate::track::Room;

/// A swerve may have to pass the blockages within this many metres of its own too.
const NEIGHBOURS: f64 = 5.0;

/// Two clicks are no straight line if keeping to that is this many times as long as the cheapest way.
const WALLED: f64 = 1.1;

/// The radians by which Nav2's goal checker lets a robot miss its goal's yaw.
const FACES_ALIKE: f64 = 0.25;

impl Laying<'_> {
    /// The swerve past `trouble`, and the metres of it that patience applies to. Those are what it adds to
    /// the way in use, and none once the robot has set off. What parts two clicks at the first look is a wall.
    pub fn pass(&self, trouble: Span) -> Result<(Swerve, f64)> {
        let keeping = self.short_of_goal(trouble).map_or_else(|| self.keep_to_line(trouble), Ok);
        let direct = self.direct(trouble, keeping.as_ref().map_or(f64::INFINITY, |own| own.added));
        let swerve = direct.map_or(keeping, Ok)?;
        let is_a_wall =
            |clicks: Span| self.is_new && swerve.added > (WALLED - 1.0) * self.metres(clicks);
        let is_settled =
            trouble[0] < self.astray_until || self.clicks_round(trouble).is_some_and(is_a_wall);
        let added = swerve.added.abs() - self.in_use(trouble).map_or(0.0, |own| own.added.abs());
        Ok((swerve, if is_settled { 0.0 } else { added }))
    }

    /// A goal that is taken is replaced by the last free place on the line, if that is within
    /// `goal_tolerance` and has about its yaw.
    fn short_of_goal(&self, trouble @ [from, to]: Span) -> Option<Swerve> {
        let (inspector, stop, goal) = (self.task.inspector, self.line[from], self.line.end().pose);
        let metres = (stop.point() - goal.point).norm();
        let faces_alike =
            inspector.body.is_none() || wrapped(stop.pose.yaw - goal.yaw).abs() <= FACES_ALIKE;
        let is_taken = to + 1 == self.line.len() && !inspector.keeps([goal; 2], 0.0);
        (is_taken && faces_alike && metres <= self.task.goal_tolerances()[0]).then_some(())?;
        let mut swerve = self.swerve(trouble, trouble, &[stop])?;
        let text = format!("the goal was blocked, and was moved {metres:.3} m");
        swerve.notices.push(Notice::new(Topic::Goal, Some(stop.point().into()), text));
        swerve.stats.goal_moved = metres;
        Some(swerve)
    }

    /// The cheapest way between the clicks round `trouble`, if keeping to the line has `added` too much.
    fn direct(&self, trouble: Span, added: f64) -> Option<Swerve> {
        let clicks = self.clicks_round(trouble)?;
        let earlier = self.laid.iter().filter(|own| own.span[0] >= clicks[0]).map(|own| own.added);
        let (straight, added) = (self.metres(clicks), added + earlier.sum::<f64>());
        (straight + added > WALLED * straight).then_some(())?;
        self.between_clicks(clicks, trouble)
            .ok()
            .filter(|own| straight + added > WALLED * (straight + own.added))
    }

    /// Past `trouble` alone if that can be done, or else together with the one after it or before it. With no
    /// limits, a part of the line that cannot be reached is left out.
    fn keep_to_line(&self, trouble @ [from, to]: Span) -> Result<Swerve> {
        let is_near = |gap: Span| self.metres(gap) < NEIGHBOURS;
        let next =
            self.next(Room::Blocked, [to, self.bounds[1]]).filter(|next| is_near([to, next[0]]));
        let last = self.laid.last().filter(|own| is_near([own.trouble[1].min(from), from]));
        let troubles =
            [Some(trouble), next.map(|next| [from, next[1]]), last.map(|own| [own.trouble[0], to])];
        let mut troubles =
            troubles.into_iter().flatten().map(|own| (own, self.bound_before(own[0])));
        if let Some(swerve) =
            troubles.clone().find_map(|(own, bound)| self.shift(own, [bound, self.bounds[1]]))
        {
            return Ok(swerve);
        }
        let (mut outcome, mut end) = (self.way_round(trouble, self.reached()), to);
        let has_no_way = |outcome: &Result<Swerve>| {
            matches!(
                outcome,
                Err(Error::Unreachable | Error::Undrivable { .. } | Error::Blocked { .. })
            )
        };
        troubles.next();
        while has_no_way(&outcome) {
            let skipping = || {
                (!self.limits([from, end]).are_set() && end < self.bounds[1]).then_some(())?;
                end = self
                    .next(Room::Blocked, [end, self.bounds[1]])
                    .map_or(self.bounds[1], |next| next[1]);
                Some(([from, end], self.reached()))
            };
            let Some((own, bound)) = troubles.next().or_else(skipping) else { break };
            self.task.check_time()?;
            outcome = self.way_round(own, bound);
        }
        outcome
    }

    /// The two clicks that `trouble` lies between, unless all of the line is to be covered.
    fn clicks_round(&self, trouble: Span) -> Option<Span> {
        let reference = &self.itinerary.line;
        let [first, last] = trouble.map(|at| reference.segment_at(self.line[at].along));
        let are_clicks =
            !self.is_covering() && !self.itinerary.is_clicked[first..=last].contains(&false);
        let end = if last + 2 == reference.points.len() {
            usize::MAX
        } else {
            self.line.index_along(reference.marks[last + 1])
        };
        are_clicks.then(|| {
            [
                self.line.index_along(reference.marks[first]).min(trouble[0]),
                end.clamp(trouble[1], self.bounds[1]),
            ]
        })
    }
}
