//! A way that takes the place of a stretch of the line, and what it leaves out.

use super::Span;
use crate::planner::draft::Draft;
use crate::planner::notice::{Notice, Topic};
use crate::planner::plan::Stats;
use crate::planner::task::Task;
use crate::support::geometry::Vec2;
use crate::track::Track;

#[derive(Clone)]
pub struct Swerve {
    /// What it replaces, and the part of that which is blocked or cramped.
    pub span: Span,
    pub trouble: Span,
    /// It may begin at the robot and end at the goal, and otherwise does both on the line.
    pub track: Track,
    /// Its furthest metres to the left of the line, or to the right if negative.
    pub widest: f64,
    /// The metres by which it is longer than the line.
    pub added: f64,
    /// In metres along the reference.
    pub missed: Vec<[f64; 2]>,
    /// Where the line is first blocked, unless it is only cramped or the robot is only joining it.
    pub blockage: Option<Vec2>,
    /// Whether it ends beside the line, where the known floor does.
    pub is_open: bool,
    /// What a search had to say of it.
    pub notices: Vec<Notice>,
    pub stats: Stats,
}

impl Swerve {
    /// Whether the robot, whose place is the line's waypoint `first`, has left the line on it.
    pub fn has_begun(&self, first: usize) -> bool {
        self.span[0] == first && self.track[0].is_off_the_line()
    }

    /// Leaves behind its first `steps`, and returns the robot's place on the `line`.
    pub fn pass(&mut self, steps: usize, line: &Track) -> usize {
        self.track = self.track.rest(steps);
        let place =
            if self.track.len() > 1 { line.index_along(self.track[0].along) } else { usize::MAX };
        self.span[0] = place.clamp(self.span[0], self.span[1]);
        self.notices.retain(|notice| notice.topic != Topic::Start);
        self.stats.start_moved = 0.0;
        self.span[0]
    }

    /// Adds to `draft` what a person should know of it. Its search is counted once.
    pub fn report(&self, task: Task, draft: &mut Draft) {
        let (all, own) = (&mut draft.stats, &self.stats);
        (all.holes, all.vertices) = (all.holes.max(own.holes), all.vertices.max(own.vertices));
        all.visited += own.visited;
        all.start_moved += own.start_moved;
        all.goal_moved += own.goal_moved;
        let is_told = |notice: &&Notice| notice.topic == Topic::TimedOut && draft.stats.timed_out;
        let notices: Vec<Notice> =
            self.notices.iter().filter(|notice| !is_told(notice)).cloned().collect();
        draft.notices.extend(notices);
        draft.stats.timed_out |= own.timed_out;
        if let Some(place) =
            self.blockage.filter(|_| self.widest.abs() > task.settings().max_deviation)
        {
            draft.notices.push(Notice::at(Topic::Detour, place.into(), |place| {
                let metres = self.widest.abs();
                format!("the reference is blocked near {place}, so the route strays {metres:.1} m from it, past max_deviation")
            }));
        }
    }
}

/// Adds a stretch to others that begin no later, as one with the last if they meet.
pub fn add_stretch(all: &mut Vec<[f64; 2]>, [from, to]: [f64; 2]) {
    match all.last_mut() {
        Some(last) if from <= last[1] => last[1] = last[1].max(to),
        _ => all.extend((from < to).then_some([from, to])),
    }
}
