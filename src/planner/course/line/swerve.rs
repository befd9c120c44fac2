//! A way that takes the place of a stretch of the line, and what it leaves out.

use super::Span;
use super::laying::Laying;
use crate::planner::draft::Draft;
use crate::planner::notice::{Notice, Topic};
use crate::planner::plan::Stats;
use crate::planner::task::Task;
use crate::reference::simplify::simplify;
use crate::support::geometry::{Vec2, turn};
use crate::support::polyline::Polyline;
use crate::track::{self, Room, Track, Waypoint};

/// A place on the line is driven if the route passes within this many metres.
pub const DRIVEN: f64 = 0.1;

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

impl Laying<'_> {
    /// The swerve of `waypoints`, unless the robot cannot drive it or it leaves the limits.
    pub fn swerve(&self, span: Span, trouble: Span, waypoints: &[Waypoint]) -> Option<Swerve> {
        let (line, settings) = (self.line, self.task.settings());
        let mut track = Some(self.task.inspector.sweep(waypoints)).filter(Track::is_passable)?;
        let blockage = (trouble[0] + 1..=trouble[1]).find(|&at| line[at].room() == Room::Blocked);
        let (beside, offset) = self.beside(span, track.length());
        let (mut reached, mut widest) = (span[0], 0.0_f64);
        let mut corners = self.corner_passes(span, &track).into_iter().peekable();
        // A robot that is outside the limits already may come back within them, and one that only joins is free.
        let (mut excused, is_joining, length) = (None, trouble[0] == trouble[1], track.length());
        track.label(|waypoint| {
            // Its place moves on by no more than it must, and past a corner only where it passes that.
            while let Some((corner, _)) = corners.next_if(|&(_, pass)| pass <= waypoint.mark) {
                reached = reached.max(corner);
            }
            let limit = corners
                .peek()
                .map_or(span[1], |&(corner, _)| line.index_from(corner, -2.0 * DRIVEN));
            // The way to the line may run along it, and does none of it.
            let limit = if is_joining {
                limit.min(line.index_from(span[1], waypoint.mark - length - DRIVEN))
            } else {
                limit
            };
            let (point, from) = (waypoint.point(), line[reached].mark - offset);
            let mark = beside
                .nearest(point, [from, from + 2.0 * (line[reached].point() - point).norm()])
                .0;
            reached = line.index_at(offset + mark - DRIVEN / 10.0).min(limit).max(reached);
            let aside = aside(&beside, point).1;
            widest = if aside.abs() > widest.abs() { aside } else { widest };
            let most = excused.get_or_insert(aside.abs() + DRIVEN);
            *most = if settings.allows_swerve(aside) { 0.0 } else { *most };
            let limited = aside.clamp(-settings.max_swerve_right, settings.max_swerve_left);
            (line[reached].along, if is_joining || aside.abs() <= *most { limited } else { aside })
        });
        track.iter().all(|waypoint| settings.allows_swerve(waypoint.aside)).then_some(())?;
        Some(Swerve {
            span,
            trouble,
            widest,
            added: track.length() - (line[span[1]].mark - line[span[0]].mark),
            missed: missed(&line[span[0]..=span[1]], &track),
            blockage: blockage.map(|at| line[at].point()),
            track,
            notices: Vec::new(),
            stats: Stats::default(),
        })
    }

    /// The corners of the line in `span`, each with the mark at which `track` comes nearest to it.
    fn corner_passes(&self, span: Span, track: &Track) -> Vec<(usize, f64)> {
        let (way, mut pass) = (outline(track), 0.0);
        let all = self.itinerary.checkpoints_in(span.map(|at| self.line[at].along + DRIVEN));
        let corners = all.iter().filter(|own| own.is_corner).map(|own| self.itinerary.mark(own));
        let passes = corners.map(|along| self.line.index_along(along).min(span[1])).map(|corner| {
            pass = way.first_pass(self.line[corner].point(), pass, DRIVEN);
            (corner, pass - DRIVEN)
        });
        passes.collect()
    }

    /// The line from the corner before `span` to the one after it, but no more than some `metres` beyond
    /// it, and the line's mark at which that begins. Other passes of the line may be nearer, and do not count.
    pub fn beside(&self, span: Span, metres: f64) -> (Polyline, f64) {
        let [from, to] = self.within_corners(span, metres);
        (outline(&self.line[from..=to]), self.line[from].mark)
    }
}

/// The mark of `line` that is nearest `point`, and how far to the left of it that is.
pub fn aside(line: &Polyline, point: Vec2) -> (f64, f64) {
    let (mark, gap) = line.nearest(point, [0.0, line.length()]);
    let segment = line.segment_at(mark);
    (mark, gap.copysign(turn(line.points[segment], line.points[segment + 1], point)))
}

/// The few points that keep within a millimetre of `waypoints`.
fn outline(waypoints: &[Waypoint]) -> Polyline {
    let mut points = track::points(waypoints);
    points.resize(points.len().max(2), points[0]);
    Polyline::new(simplify(&points, 0.001).0.into_iter().map(|at| points[at]).collect())
}

fn missed(line: &[Waypoint], swerve: &Track) -> Vec<[f64; 2]> {
    let (swerve, mut missed) = (outline(swerve), Vec::new());
    for step in line
        .windows(2)
        .filter(|step| swerve.gap(step[0].point().lerp(&step[1].point(), 0.5)) > DRIVEN)
    {
        add_stretch(&mut missed, [step[0].along, step[1].along]);
    }
    missed
}

/// Adds a stretch to others that begin no later, as one with the last if they meet.
pub fn add_stretch(all: &mut Vec<[f64; 2]>, [from, to]: [f64; 2]) {
    match all.last_mut() {
        Some(last) if from <= last[1] => last[1] = last[1].max(to),
        _ => all.extend((from < to).then_some([from, to])),
    }
}
