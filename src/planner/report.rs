//! Putting into words what a job had to adjust, and where it left its reference.

use super::job::{Guide, Job};
use super::shaping::Shaped;
use crate::corridor::{Corridor, deviation};
use crate::geometry::{self, Point, Vec2, furthest_from};
use crate::notice::{Notice, Topic};
use crate::reference::ends::{Cause, End};
use crate::reference::lap;

/// A part that is left out is large if it reaches further from the route than this share of the
/// reference's length, taken within these metres.
const LARGE_SHARE: f64 = 0.2;
const LARGE: [f64; 2] = [1.0, 2.5];

/// Metres by which a route may pass `max_deviation` through rounding alone.
const ROUNDING: f64 = 0.06;

impl Job<'_> {
    pub fn notices(&self, guide: &Guide, shaped: &Shaped, timed_out: bool) -> Vec<Notice> {
        let mut notices = vec![
            self.moved(Topic::Start, &shaped.ends[0]),
            self.moved(Topic::Goal, &shaped.ends[1]),
        ];
        // That a replan leaves its own last answer is no news to anyone.
        if self.query.is_given {
            notices.extend([
                self.skipped(&guide.traced.dropped),
                self.jumps(),
                self.undrivable(shaped).or_else(|| changed_sides(shaped)),
                self.shrunken_lap(shaped).or_else(|| self.left_out(guide, shaped)),
                self.detour(guide, shaped),
            ]);
        }
        notices.push(timed_out.then(|| {
            let text =
                "the search stopped at time_budget or its limit of states; this is its best so far";
            Notice::new(Topic::TimedOut, None, text.into())
        }));
        notices.into_iter().flatten().collect()
    }

    fn at(&self, topic: Topic, place: Vec2, text: impl FnOnce(String) -> String) -> Notice {
        let place @ [x, y]: Point = self.map.grid.to_map(place);
        Notice::new(topic, Some(place), text(format!("({x:.1}, {y:.1})")))
    }

    fn moved(&self, topic: Topic, end: &End) -> Option<Notice> {
        let metres = (end.moved > 0.0).then_some(end.moved.max(0.001))?;
        let name = if topic == Topic::Start { "start" } else { "goal" };
        let cause = match end.cause {
            Cause::TooNear => "too near an obstacle",
            Cause::Blocked => "blocked",
            Cause::Unreachable => "unreachable",
            Cause::OffRoute => "a little off the last route, which only a loop could regain",
            Cause::BeyondTheMap => {
                return Some(self.at(Topic::Partial, end.point, |place| {
                    format!("the way leaves the map, so this path ends at {place}, {metres:.1} m from the goal")
                }));
            }
        };
        Some(self.at(topic, end.point, |_| {
            format!("the {name} was {cause}, and was moved {metres:.3} m")
        }))
    }

    fn undrivable(&self, shaped: &Shaped) -> Option<Notice> {
        let (cause, place) = shaped.stall?;
        Some(self.at(Topic::Sides, place, |place| {
            format!("the preferred sides cannot be driven: {cause} near {place}, so the route takes the best that can")
        }))
    }

    fn skipped(&self, dropped: &[Vec2]) -> Option<Notice> {
        let text =
            |_| format!("blocked or unreachable reference points were skipped: {}", dropped.len());
        Some(self.at(Topic::SkippedPoints, *dropped.first()?, text))
    }

    fn jumps(&self) -> Option<Notice> {
        Some(self.at(Topic::Jumps, *self.strays.first()?, |place| {
            format!("reference points that jump behind a wall and back, the first at {place}, were skipped: {}", self.strays.len())
        }))
    }

    /// A lap that is small beside the `max_deviation` that was asked for.
    fn shrunken_lap(&self, shaped: &Shaped) -> Option<Notice> {
        let size = 4.0 * lap::reach(self.query.reference)?;
        let is_lost = self.settings.max_deviation.is_finite() && shaped.routes[0].length < size;
        is_lost.then(|| {
            self.at(Topic::LeftOut, self.ends[0].point, |place| {
                format!("the route leaves out the lap from {place}, which is only {size:.1} m across; a lower max_deviation keeps it")
            })
        })
    }

    /// What even the reference's own class leaves out, so that no alpha would bring it back.
    fn left_out(&self, guide: &Guide, shaped: &Shaped) -> Option<Notice> {
        let line = &guide.traced.line;
        let large = (LARGE_SHARE * geometry::length(line)).clamp(LARGE[0], LARGE[1]);
        if self.query.reference.len() == 2 || self.settings.max_deviation <= large {
            return None;
        }
        let mut outline = line.clone();
        outline.dedup_by(|point, kept| (*point - *kept).norm_squared() < 0.25);
        outline.push(line[line.len() - 1]);
        let route = if shaped.routes[0].same_class { &shaped.corners } else { &shaped.own_class };
        if Corridor::uniform(&outline, large).admits(route) {
            return None;
        }
        let (place, gap) = furthest_from(route, &outline);
        let metres = if gap > large { gap } else { deviation(route, &outline) };
        let advice =
            if guide.corridor.is_some() { "a lower max_deviation" } else { "max_deviation" };
        Some(self.at(Topic::LeftOut, place, |place| {
            format!("the route leaves out a part of the reference near {place}, by {metres:.1} m; {advice} keeps it")
        }))
    }

    fn detour(&self, guide: &Guide, shaped: &Shaped) -> Option<Notice> {
        let metres = shaped.routes[0]
            .deviation
            .filter(|&metres| metres > self.settings.max_deviation + ROUNDING)?;
        let widest = guide.detours.iter().max_by(|a, b| a.deviation.total_cmp(&b.deviation));
        let Some(widest) = widest else {
            let points = shaped.routes[0].points.iter().map(|&point| self.grid.to_local(point));
            let (place, _) = furthest_from(&guide.traced.line, &points.collect::<Vec<_>>());
            return self.body.map(|_| self.at(Topic::Detour, place, |place| {
                format!("the robot cannot drive the reference near {place}, so the route strays {metres:.1} m from it, past max_deviation")
            }));
        };
        Some(self.at(Topic::Detour, widest.middle(&guide.waypoints), |place| {
            format!("the reference is blocked near {place}, so the route strays {metres:.1} m from it, past max_deviation")
        }))
    }
}

fn changed_sides(shaped: &Shaped) -> Option<Notice> {
    let obstacles = &shaped.routes[0].other_side;
    let count = match obstacles.len() {
        0 => return None,
        1 => "1 obstacle".into(),
        count => format!("{count} obstacles"),
    };
    let text = format!(
        "the route passes {count} on the other side than the reference, which saves {:.1} m; a higher alpha keeps the reference's sides",
        shaped.saving.max(0.0)
    );
    Some(Notice::new(Topic::Sides, Some(obstacles[0]), text))
}
