//! The cheapest route to a goal, within a reference's corridor if there is one.
//!
//! It is kept from request to request for as long as no change could alter it, and then no mesh is made.
//! The robot is led back on to it as it was found, so that its errors do not add up. Where there is
//! [`damage`], those intervals are [`mend`]ed. Only if that will not do is the whole searched again.
//!
//! Flicker, which moves an edge by 0.1 m or less and opens no gap, needs no search. A change that
//! touches the route is planned again from 6 m before it to 6 m after. The whole is searched again
//! if something has gone that a better route might pass, or mending leaves the route too far above
//! the best. So is, after any change, a reference with no corridor, a plan that had a warning, and
//! every plan of the paper's algorithms. If the search from the route in use fails, a fresh one
//! follows. At most three grids are held for this.

mod damage;
mod guide;
mod mend;
mod sides;

use std::sync::Arc;

use super::ON_ROUTE;
use super::patience::{Clocks, short_of_blockage};
use crate::map::grid::Grid;
use crate::network::SwerveLimits;
use crate::planner::draft::{Draft, Hold, Proposal};
use crate::planner::ends::Frontier;
use crate::planner::notice::{Notice, Topic};
use crate::planner::task::{Hints, Task};
use crate::planner::{search, verify};
use crate::reference::Itinerary;
use crate::support::error::{Result, WaitCause};
use crate::support::geometry::Vec2;
use crate::track::{self, Fix, Place, Track};
use crate::vehicle::stretches;
use damage::Damage;
use guide::Guide;

/// A plain goal's route that an obstacle makes this many metres longer is given up, and with it its
/// sides of everything else. They were chosen for a way that is gone.
const DIVERSION: f64 = 2.0;

#[derive(Clone)]
pub struct CheapestWay {
    guide: Option<Guide>,
    /// The metres that are done of the reference, or else of the way to a plain goal.
    pub done: f64,
    kept: Option<Kept>,
}

/// The route in use.
#[derive(Clone)]
struct Kept {
    /// From the robot's place on it.
    draft: Draft,
    /// The same from its place at the last request.
    answered: Track,
    /// The whole of it as it was on the grid that it was found on, and that grid, unless memory has been freed.
    found: Track,
    found_on: Option<Grid>,
    /// What it was found for.
    goal: Fix,
    joins: Option<f64>,
    /// The metres of cost by which mending may have left it above the best.
    excess: f64,
}

impl CheapestWay {
    pub fn new(itinerary: Option<Arc<Itinerary>>, robot: Fix, resumed: Option<f64>) -> Self {
        let entry = itinerary.as_ref().map(|own| own.line.first_pass(robot.point, 0.0, ON_ROUTE));
        Self {
            guide: itinerary.map(Guide::new),
            done: resumed.or(entry).unwrap_or(0.0),
            kept: None,
        }
    }

    pub fn route(&self) -> Option<&Track> {
        self.kept.as_ref().map(|kept| kept.draft.track())
    }

    pub fn held_grid(&mut self) -> Option<&mut Option<Grid>> {
        self.kept.as_mut().map(|kept| &mut kept.found_on)
    }

    pub fn advance(&mut self, robot: Fix, place: Place) {
        let Some(kept) = &mut self.kept else { return };
        let (route, is_lost) = (kept.draft.track(), place.gap > ON_ROUTE);
        match &mut self.guide {
            Some(guide) if is_lost && guide.lies_behind(robot.point, self.done) => {
                return *self = Self::new(Some(guide.itinerary.clone()), robot, None);
            }
            Some(guide) => {
                let passed = if is_lost { 0.0 } else { route[place.index].along };
                self.done = guide.place(
                    robot.point,
                    self.done.max(passed),
                    route.length() - route[place.index].mark,
                );
                guide.note_driven(&route[..=place.index]);
            }
            None => self.done += route[place.index].mark,
        }
        kept.pass(place.index);
    }

    pub fn steer(&mut self, task: Task, clocks: &mut Clocks) -> Result<Draft> {
        let Some(mut kept) = self.kept.take() else {
            let draft = self.search_afresh(task)?;
            return Ok(self.adopt(task, draft, 0.0));
        };
        let mut damage = damage::survey(task, &mut kept, self.guide.as_ref());
        let joined = kept.joined(task).filter(|_| kept.goal == task.goal);
        damage.touched.extend(joined.is_none().then_some(0).filter(|_| kept.goal == task.goal));
        let outcome = match &joined {
            Some(track) if damage.is_none() => {
                task.budget.note("keeping");
                Ok(Draft { is_kept: true, ..self.rest(task, &kept, track.clone()) })
            }
            _ => self.replan(task, &mut kept, joined, &damage, clocks),
        };
        kept.answered = kept.draft.track().clone();
        self.kept.get_or_insert(kept);
        outcome
    }

    /// `joined` leads from the robot along the `kept` route, if it can be joined.
    fn replan(
        &mut self,
        task: Task,
        kept: &mut Kept,
        joined: Option<Track>,
        damage: &Damage,
        clocks: &mut Clocks,
    ) -> Result<Draft> {
        let mended = mend::mend(task, kept, self.guide.as_ref(), damage);
        let is_due = mended.is_some() || damage.has_other_room;
        let (new, excess) = match mended {
            Some((draft, excess)) => (Ok(draft), excess),
            None => (self.search_again(task, kept), 0.0),
        };
        let route = kept.draft.track();
        if let Some(blocked) = route.first_blocked() {
            let place = route[blocked].point();
            let cause = match &new {
                Ok(new) => (clocks.delays(&task, place, new.track().length() - route.length()))
                    .then_some(WaitCause::Patience),
                Err(error) => clocks.cause_to_wait(&task, place, error, false),
            };
            if let Some(cause) = cause {
                return self.held(task, kept, Hold { cause, place });
            }
        }
        match joined.filter(Track::is_passable).map(|track| self.rest(task, kept, track)) {
            Some(old) if !new.as_ref().is_ok_and(|new| is_better(task, new, &old, is_due)) => {
                kept.confirm(task, new.as_ref().ok());
                let (alternatives, visited) =
                    new.map(|new| (new.alternatives, new.stats.visited)).unwrap_or_default();
                let is_other =
                    |own: &Proposal| own.figures.other_side != old.answer.figures.other_side;
                let alternatives = alternatives.into_iter().filter(is_other).collect();
                let mut draft = Draft { alternatives, ..self.rest(task, kept, old.answer.track) };
                draft.stats.visited = visited;
                Ok(draft)
            }
            _ => {
                let mut draft = self.adopt(task, new?, excess);
                draft.notices.extend(sides::switched(task, kept, &draft));
                Ok(draft)
            }
        }
    }

    fn search_afresh(&mut self, task: Task) -> Result<Draft> {
        let itinerary = match &mut self.guide {
            Some(guide) => guide.afresh(task, self.done),
            None => Itinerary::own(task.ends().into()),
        };
        search_known(task, itinerary)
    }

    /// Keeps to the sides of the route in use. Where that finds nothing, a fresh search has its turn.
    fn search_again(&mut self, task: Task, kept: &Kept) -> Result<Draft> {
        let route = kept.draft.track();
        let (rest, last_line) = (
            [&[task.start.point], &track::points(route)[..]].concat(),
            track::points(&kept.answered),
        );
        let hints = Hints { previous: &[], last_line: &last_line, gear: track::first_gear(route) };
        let hinted = Task { hints, is_a_first_try: true, ..task };
        let found = match &mut self.guide {
            Some(guide) => {
                let hinted = Task { hints: Hints { previous: &rest, ..hints }, ..hinted };
                search_known(hinted, guide.again(hinted, self.done, &rest)).ok()
            }
            None => {
                let itinerary = Itinerary::own([&rest[..], &[task.goal.point]].concat());
                let most = itinerary.line.length() + DIVERSION;
                search_known(hinted, itinerary).ok().filter(|draft| draft.track().length() <= most)
            }
        };
        found.map_or_else(|| self.search_afresh(task), Ok)
    }

    fn adopt(&mut self, task: Task, draft: Draft, excess: f64) -> Draft {
        self.kept = Some(Kept {
            draft: Draft { alternatives: Vec::new(), ..draft.clone() },
            answered: draft.track().clone(),
            found: draft.track().clone(),
            found_on: Some(task.inspector.grid().clone()),
            goal: task.goal,
            joins: task.joins,
            excess,
        });
        draft
    }

    /// The draft of `track`, which leads from the robot along the `kept` route.
    fn rest(&self, task: Task, kept: &Kept, track: Track) -> Draft {
        let mut draft = kept.draft.clone();
        if let Some(guide) = &self.guide {
            let ahead = guide.itinerary.ahead(track[0].point(), self.done, track.end().point());
            let fits = |line: [Vec2; 2]| task.inspector.fits_between(line);
            draft.answer.figures.deviation =
                verify::deviation(&ahead, &track::points(&track), fits);
        }
        (draft.answer.track, draft.stats.visited) = (track, 0);
        draft.note_start(task.start.point);
        draft
    }

    /// The route in use as far as the robot may go while it waits.
    fn held(&self, task: Task, kept: &Kept, hold: Hold) -> Result<Draft> {
        let track = task
            .inspector
            .join(task.start, &short_of_blockage(kept.draft.track()))
            .filter(Track::is_passable);
        let mut draft = kept.draft.clone();
        draft.answer.track = track.ok_or(hold.error())?;
        Ok(Draft { hold: Some(hold), is_cut: true, is_kept: false, ..draft })
    }
}

impl Kept {
    /// From the robot on to the route. A leg turns out of the one before it, which that would undo.
    fn joined(&self, task: Task) -> Option<Track> {
        let route = self.draft.track();
        let is_alike = self.joins == task.joins
            && (task.joins.is_none() || route[0].point() == task.start.point);
        let has_moved_start = self.draft.stats.start_moved > 0.0
            && ((route[0].point() - task.start.point).norm() - self.draft.stats.start_moved).abs()
                < 1e-9;
        match has_moved_start {
            true => Some(route.clone()),
            false => task.inspector.join(task.start, route).filter(|_| is_alike),
        }
    }

    /// Leaves behind all before the waypoint `reached`, and what was said of that.
    fn pass(&mut self, reached: usize) {
        let Draft { answer: Proposal { track, figures }, notices, stats, .. } = &mut self.draft;
        let lies_ahead = |place: [f64; 2]| {
            let gap = |at: &usize| (track[*at].point() - Vec2::from(place)).norm_squared();
            (0..track.len()).rev().min_by(|a, b| gap(a).total_cmp(&gap(b))) >= Some(reached)
        };
        notices.retain(|own| own.topic != Topic::Start && own.place.is_none_or(lies_ahead));
        if !figures.other_side.iter().any(|&place| lies_ahead(place)) {
            (figures.other_side, figures.difference) = Default::default();
        }
        (*track, stats.start_moved) = (track.rest(reached), 0.0);
    }

    /// It is still the one to drive, after a search that found `other` if anything.
    fn confirm(&mut self, task: Task, other: Option<&Draft>) {
        (self.found, self.found_on) =
            (self.draft.track().clone(), Some(task.inspector.grid().clone()));
        self.draft.cost_to_go = other.and_then(|own| own.cost_to_go.clone());
        let Some(Draft { stats, .. }) = other else { return };
        (self.draft.stats.holes, self.draft.stats.vertices) = (stats.holes, stats.vertices);
        if !stats.timed_out {
            self.draft.notices.retain(|notice: &Notice| notice.topic != Topic::TimedOut);
            self.draft.stats.timed_out = false;
        }
    }
}

/// The search along as much of `itinerary` as is known.
fn search_known(task: Task, itinerary: Itinerary) -> Result<Draft> {
    let (task, itinerary) = match Frontier::find(task, &itinerary, SwerveLimits::NONE)? {
        Some(frontier) => frontier.way(task, &itinerary),
        None => (task, itinerary),
    };
    search::search(task, itinerary)
}

/// Whether a `new` route takes the place of an `old` one that can still be driven.
///
/// It must gain `switch_gain`, unless it `is_due` to a change beside the route or needs other warnings. Even
/// then it must not be a manoeuvre. A partial route is only ever the best so far.
fn is_better(task: Task, new: &Draft, old: &Draft, is_due: bool) -> bool {
    let mut in_use = old.answer.clone();
    in_use.figures.difference = new.previous_difference.unwrap_or(in_use.figures.difference);
    let cusps = |draft: &Draft| stretches::split(&track::poses(draft.track())).len();
    let is_no_manoeuvre = new.track().length() <= old.track().length() + task.inspector.size()
        && cusps(new) <= cusps(old);
    let topics = |draft: &Draft| {
        let all = draft.notices.iter().map(|notice| notice.topic);
        all.filter(|topic| {
            matches!(topic, Topic::Goal | Topic::Detour | Topic::SkippedPoints | Topic::Partial)
        })
        .collect::<Vec<_>>()
    };
    old.is_partial()
        || (is_due || topics(new) != topics(old)) && is_no_manoeuvre
        || task.settings().is_worth_switching(in_use.cost(), new.answer.cost())
}
