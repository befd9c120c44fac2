//! A plan before it has passed the exit.

use std::sync::Arc;

use super::notice::{Notice, Topic};
use super::plan::Stats;
use crate::network::Rules;
use crate::search::cells::CostToGo;
use crate::search::cost;
use crate::support::error::{Error, Result, WaitCause};
use crate::support::geometry::{Point, Vec2};
use crate::track::{Onward, Track};

#[derive(Clone)]
pub struct Draft {
    pub answer: Proposal,
    /// What the answer goes on by.
    pub onward: Option<Onward>,
    pub alternatives: Vec<Proposal>,
    pub notices: Vec<Notice>,
    pub stats: Stats,
    pub chain: Vec<Point>,
    /// Those of the reference that it follows.
    pub rules: Arc<Rules>,
    /// What the answer stops before, if it does.
    pub hold: Option<Hold>,
    /// Whether the answer was cut short, and so does not arrive.
    pub is_cut: bool,
    /// Whether it is what is left of an earlier answer, which no change has touched.
    pub is_kept: bool,
    /// Δγ of the route in use, as a search found it.
    pub previous_difference: Option<f64>,
    /// What the search of a plain goal has learned.
    pub cost_to_go: Option<Arc<CostToGo>>,
}

#[derive(Clone)]
pub struct Proposal {
    pub track: Track,
    pub figures: Figures,
}

/// What a track does not show of a [`Route`](super::Route).
#[derive(Clone, Default)]
pub struct Figures {
    pub difference: f64,
    /// The `alpha` that it was weighed with.
    pub alpha: f64,
    pub other_side: Vec<Point>,
    pub alpha_range: Option<[f64; 2]>,
    pub deviation: Option<f64>,
    pub missed: Vec<[f64; 2]>,
}

/// A blockage that the robot is to wait at.
#[derive(Clone, Copy)]
pub struct Hold {
    pub cause: WaitCause,
    pub place: Vec2,
}

impl Draft {
    pub fn new(answer: Proposal) -> Self {
        Self {
            answer,
            onward: None,
            alternatives: Vec::new(),
            notices: Vec::new(),
            stats: Stats::default(),
            chain: Vec::new(),
            rules: Arc::default(),
            hold: None,
            is_cut: false,
            is_kept: false,
            previous_difference: None,
            cost_to_go: None,
        }
    }

    pub fn track(&self) -> &Track {
        &self.answer.track
    }

    /// Keeps the answer only as far as its waypoint `last`.
    pub fn cut(&mut self, last: usize) {
        if last + 1 < self.track().len() {
            (self.answer.track, self.is_cut, self.onward) =
                (self.track().part(0..=last), true, None);
        }
    }

    /// Makes the answer's track whole.
    pub fn unfold(&mut self) {
        self.onward.take().iter().for_each(|onward| self.answer.track.go_on(onward));
    }

    /// Says so if the answer begins on the route in use, and not at the `robot`.
    pub fn note_start(&mut self, robot: Vec2) {
        let (start, is_told) = (self.track()[0].point(), self.stats.start_moved > 0.0);
        if start != robot && !is_told {
            self.stats.start_moved = (start - robot).norm();
            let text = format!(
                "the start was a little off the last route, which only a loop could regain, and was moved {:.3} m",
                self.stats.start_moved.max(0.001)
            );
            self.notices.push(Notice::new(Topic::Start, Some(start.into()), text));
        }
    }

    /// Itself, for a caller that cannot wait.
    pub fn arriving(self) -> Result<Self> {
        self.hold.map_or(Ok(self), |hold| Err(hold.error().without_a_clock()))
    }

    pub fn is_partial(&self) -> bool {
        self.notices.iter().any(|notice| notice.topic == Topic::Partial)
    }
}

impl Proposal {
    pub fn cost(&self) -> f64 {
        cost(self.track.weight(), self.figures.difference, self.figures.alpha)
    }
}

impl Hold {
    /// Where a robot does not get on, and why.
    pub fn of(outcome: &Result<Draft>) -> Option<Self> {
        let (cause, place) = match *outcome {
            Ok(ref draft) => return draft.hold,
            Err(Error::Waiting { cause, place }) => (cause, place),
            Err(Error::Blocked { place }) => (WaitCause::Limits, place),
            Err(Error::Undrivable { place, .. }) => (WaitCause::NoWayRound, place),
            Err(_) => return None,
        };
        Some(Self { cause, place: place.into() })
    }
    pub fn error(self) -> Error {
        Error::Waiting { cause: self.cause, place: self.place.into() }
    }
}
