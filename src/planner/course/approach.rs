//! The straight on which a robot comes to its goal. The course is steered to where that begins.

use std::sync::Arc;

use super::{Course, ON_ROUTE, lanes};
use crate::planner::draft::{Draft, Figures, Hold, Proposal};
use crate::planner::notice::{Notice, Topic};
use crate::planner::task::Task;
use crate::reference::Reference;
use crate::support::error::{Error, Result, WaitCause};
use crate::support::geometry::direction;
use crate::track::{Fix, JOINED, Room, Track, UNDER_WAY, Waypoint, locate};
use crate::vehicle::Pose;

/// A body that cannot get to the beginning of the straight tries these shares of it.
const SHORTER: [f64; 5] = [1.0, 0.75, 0.5, 0.25, 0.0];

/// A robot that comes within this many metres of the straight is on it, and does not turn back to mend that.
const NEAR: f64 = 0.15;

/// A reference ends backwards if the cosine between it and the goal's yaw is less than this.
const BACKWARDS: f64 = -0.85;

#[derive(Clone)]
pub struct Approach {
    /// All of the straight that fitted, and the part of it that is used.
    fitting: [Pose; 2],
    metres: f64,
    /// The course's reference, as far as it leads towards that part.
    pub reference: Option<Arc<Reference>>,
    /// What is left of the course's route, with the straight.
    pub route: Option<Track>,
}

impl Approach {
    /// The metres of the straight that a robot on it has yet to drive.
    pub fn left(&self) -> Option<f64> {
        self.route.as_ref().map(Track::length).filter(|&left| left < self.metres - 1e-6)
    }
}

impl Course {
    /// The route from the task's start, to which the course has advanced.
    pub fn steer(&mut self, task: Task) -> Result<Draft> {
        let Some(straight) = self.straight(task) else {
            if self.approach.take().is_some() {
                self.reconsider();
            }
            return self.lead(task);
        };
        let fitting = [straight[0].pose, straight.end().pose];
        let is_near = |own: &Approach| {
            (0..2).all(|end| (own.fitting[end].point - fitting[end].point).norm() <= JOINED)
        };
        if let Some(metres) =
            self.approach.as_ref().filter(|own| is_near(own)).map(|own| own.metres)
        {
            return self.approach(task, &straight, metres);
        }
        let former = self.clone();
        let mut tries =
            SHORTER.into_iter().map(|share| former.clone().approaching(task, &straight, share));
        let (mut course, mut outcome) = tries.next().ok_or(Error::Unreachable)?;
        let room = 4.0 * (task.inspector.size() + task.settings().min_turning_radius);
        let is_at_straight = |hold: Hold| (hold.place - fitting[0].point).norm() <= room;
        let cannot_turn = matches!(outcome, Err(Error::Undrivable { .. } | Error::Unreachable))
            || Hold::of(&outcome)
                .is_some_and(|own| own.cause != WaitCause::Patience && is_at_straight(own));
        if task.inspector.body.is_some() && cannot_turn {
            let shorter =
                tries.find(|(_, own)| own.as_ref().is_ok_and(|draft| draft.hold.is_none()));
            (course, outcome) = shorter.unwrap_or((course, outcome));
        }
        *self = course;
        outcome
    }

    /// The course that ends in a `share` of `straight`, and its first route.
    fn approaching(mut self, task: Task, straight: &Track, share: f64) -> (Self, Result<Draft>) {
        let (fitting, metres) =
            ([straight[0].pose, straight.end().pose], share * straight.length());
        self.reconsider();
        let first = straight[straight.index_at(straight.length() - metres)].point();
        let reference = self.reference.as_ref().map(|own| own.led_to(first, metres).into());
        self.approach = Some(Approach { fitting, metres, reference, route: None });
        let outcome = self.approach(task, straight, metres);
        (self, outcome)
    }

    /// As much as fits of the straight that is asked for. It is driven backwards if the reference ends so.
    fn straight(&self, mut task: Task) -> Option<Track> {
        let (settings, goal) = (task.settings(), task.goal.point);
        let yaw = task.goal.yaw.filter(|_| settings.approach_distance > 0.0)?;
        let arrival = self.reference.as_ref().map(|own| goal - own.at(own.length() - ON_ROUTE));
        let reverses = task.inspector.body.is_some_and(|body| body.reverses())
            && arrival.is_some_and(|way| way.normalize().dot(&direction(yaw)) < BACKWARDS);
        let metres = settings.approach_distance * if reverses { -1.0 } else { 1.0 };
        let ends = [goal - direction(yaw) * metres, goal];
        task.inspector.spacing = task.inspector.spacing.min(super::FINE);
        let whole =
            task.inspector.sweep(&ends.map(|point| Waypoint::new(Pose { point, yaw }, 0.0)));
        // The robot needs room to turn on to it.
        let blocked = whole.iter().rposition(|own| own.room() == Room::Blocked);
        let room = task.inspector.body.map_or(0.0, |body| body.reach - body.half_breadth);
        let offence = self.chain.as_ref().and_then(|_| lanes::last_offence(task, &whole));
        Some(whole.rest(blocked.map(|at| whole.index_from(at, room)).max(offence).unwrap_or(0)))
    }

    /// The route that ends in the last `metres` of `straight`.
    fn approach(&mut self, task: Task, straight: &Track, metres: f64) -> Result<Draft> {
        let mut straight = straight.rest(straight.index_at(straight.length() - metres));
        let (total, mut length) = (self.standing().total - self.driven, straight.length());
        straight.label(|own| ((total - length + own.mark).max(0.0), 0.0));
        let mut draft = match self.on_straight(task, &straight) {
            Some((rest, track)) => {
                // A drive that begins on it has no more of it.
                length = if self.route().is_none() { rest.length() } else { length };
                self.approach.iter_mut().for_each(|own| own.route = Some(rest.clone()));
                let answer = Proposal { track, figures: Figures::default() };
                Draft { rules: self.rules(), ..Draft::new(answer) }
            }
            None if straight.len() == 1 => self.lead(task)?,
            None => self.lead_to(task, &straight)?,
        };

        if length < task.settings().approach_distance - 1e-6 {
            draft.notices.push(Notice::at(Topic::Approach, straight[0].point().into(), |place| {
                format!("only {length:.1} m of approach_distance fit, from {place}")
            }));
        }
        Ok(draft)
    }

    /// What is left of `straight`, and the same from the robot, if that has come on to it.
    fn on_straight(&self, task: Task, straight: &Track) -> Option<(Track, Track)> {
        let left = match (self.route(), &self.reference) {
            (Some(route), _) => route.length(),
            (None, Some(reference)) => reference.length() - self.done(),
            (None, None) => 0.0,
        };
        let (robot, has_begun) = (task.start, self.approach.as_ref()?.left().is_some());
        let place = locate(straight, Fix { yaw: None, ..robot }, UNDER_WAY);
        let is_on = has_begun || place.gap <= NEAR && left <= straight.length() + JOINED;
        let rest = is_on.then(|| straight.rest(place.index))?;
        let track = task.inspector.join(robot, &rest).filter(Track::is_passable)?;
        Some((rest, track))
    }

    fn lead_to(&mut self, task: Task, straight: &Track) -> Result<Draft> {
        let outcome = self.lead(Task { goal: straight[0].pose.into(), is_exact: true, ..task });
        let extended = |track: &Track| {
            let mut rest = task.inspector.join(track.end().pose.into(), straight)?;
            rest.label(|own| (own.along.max(track.end().along), 0.0));
            let mut whole = track.clone();
            whole.append(&rest);
            Some(whole)
        };
        let route = self.manner.as_ref().and_then(|own| own.route()).and_then(extended);
        self.approach.iter_mut().for_each(|own| own.route = route.clone());
        let mut draft = outcome?;
        if !draft.is_cut && !draft.is_partial() {
            let track = extended(draft.track()).filter(Track::is_passable);
            draft.answer.track = track.ok_or(Error::Unreachable)?;
            draft
                .alternatives
                .retain_mut(|own| extended(&own.track).map(|all| own.track = all).is_some());
        }
        Ok(draft)
    }
}
