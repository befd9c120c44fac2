//! Holding a way against the line: how far aside it goes, where along the line it is, and what it misses.

use super::Span;
use super::laying::Laying;
use super::swerve::{Swerve, add_stretch};
use crate::planner::plan::Stats;
use crate::reference::simplify::simplify;

use crate::support::polyline::Polyline;
use crate::track::{self, Room, Track, Waypoint};

/// A place on the line is driven if the route passes within this many metres.
pub const DRIVEN: f64 = 0.1;

impl Laying<'_> {
    /// The swerve of `waypoints`, unless the robot cannot drive it or it leaves the limits.
    pub fn swerve(&self, span: Span, trouble: Span, waypoints: &[Waypoint]) -> Option<Swerve> {
        let line = self.line;
        let mut track = Some(self.task.inspector.sweep(waypoints)).filter(Track::is_passable)?;
        let blockage = (trouble[0] + 1..=trouble[1]).find(|&at| line[at].room() == Room::Blocked);
        let passes = self.corner_passes(span, &track);
        let widest = self.measure(&mut track, span, &passes, trouble[0] == trouble[1]);
        track
            .iter()
            .all(|own| self.task.swerve_limits([own.along; 2]).allow(own.aside))
            .then_some(())?;
        // To turn back before a free corner is no way round, though it may never leave the line.
        let is_left_out = |&(corner, pass): &(usize, f64)| {
            let gap = (track[track.index_at(pass)].point() - line[corner].point()).norm();
            self.is_free(corner) && gap > self.itinerary.reach.max(widest.abs()) + 3.0 * DRIVEN
        };
        (!(self.limits(trouble).are_set() && passes.iter().any(is_left_out))).then_some(())?;
        Some(Swerve {
            span,
            trouble,
            widest,
            added: track.length() - (line[span[1]].mark - line[span[0]].mark),
            missed: missed(&line[span[0]..=span[1]], &track),
            blockage: blockage.map(|at| line[at].point()),
            track,
            is_open: false,
            notices: Vec::new(),
            stats: Stats::default(),
        })
    }

    /// Tells each waypoint of `track` its place on the line and how far aside it is. Returns the furthest.
    fn measure(
        &self,
        track: &mut Track,
        span: Span,
        passes: &[(usize, f64)],
        is_joining: bool,
    ) -> f64 {
        let (line, (beside, offset)) = (self.line, self.beside(span, track.length()));
        let (mut reached, mut widest) = (span[0], 0.0_f64);
        let mut corners = passes.iter().copied().peekable();
        // A robot that is outside the limits already may come back within them, and one that only joins is free.
        let (mut excused, length) = (None, track.length());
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
            let aside = beside.aside(point).1;
            widest = if aside.abs() > widest.abs() { aside } else { widest };
            let most = excused.get_or_insert(aside.abs() + DRIVEN);
            let limits = self.task.swerve_limits([line[reached].along; 2]);
            *most = if limits.allow(aside) { 0.0 } else { *most };
            let limited = aside.clamp(-limits.right, limits.left);
            (line[reached].along, if is_joining || aside.abs() <= *most { limited } else { aside })
        });
        widest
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
