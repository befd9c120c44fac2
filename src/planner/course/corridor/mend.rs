//! Searching again only the intervals of a route that a change touches, each on that part of the map.

use super::Kept;
use super::damage::Damage;
use super::guide::Guide;
use crate::planner::draft::Draft;
use crate::planner::notice::Topic;
use crate::planner::task::{Hints, Task};
use crate::planner::{plain, search};
use crate::reference::Itinerary;
use crate::support::geometry::{Vec2, wrapped};
use crate::track::{self, Track, Waypoint};

/// The metres of route before and after a change that are planned again, and those of map round them.
const RUN_UP: f64 = 6.0;
const SURROUNDINGS: f64 = 2.0;

/// A disc's new stretch may meet the old route at this many radians.
const KINK: f64 = 0.25;

/// A route may exceed the cheapest by `switch_gain` and as much of `alpha` as this, which other sides cost at least.
const MOST_ALPHA: f64 = 1.5;

/// The `kept` route with a new way past all its `damage`, and by how much that may exceed the best.
pub fn mend(
    task: Task,
    kept: &Kept,
    guide: Option<&Guide>,
    damage: &Damage,
) -> Option<(Draft, f64)> {
    let (route, settings) = (kept.draft.track(), task.settings());
    (!damage.is_in_doubt).then_some(())?;
    let (mut mended, mut done) = (route.part(0..=0), 0);
    for span @ [from, to] in intervals(route, &damage.touched) {
        // Of a route that is all touched, there is nothing to keep.
        (from > 0 || to + 1 < route.len()).then_some(())?;
        let stretch = search_interval(task, kept, guide, span)?;
        match from {
            0 => mended = stretch,
            _ => {
                mended.extend(route, done..=from);
                mended.append(&stretch);
            }
        }
        done = to;
    }
    mended.extend(route, done..=route.len() - 1);

    let mut excess = (kept.excess + mended.weight() - damage.weight_as_found).max(0.0);
    if excess > settings.switch_gain + settings.alpha.min(MOST_ALPHA) {
        let known = kept.draft.cost_to_go.as_deref();
        (guide.is_none() && plain::is_unbeaten(task, mended.weight(), known)).then_some(())?;
        excess = 0.0;
    }
    let mut draft = kept.draft.clone();
    draft.answer.track = task.inspector.join(task.start, &mended).filter(Track::is_passable)?;
    task.budget.note("keeping");
    Some((draft, excess))
}

fn intervals(route: &Track, touched: &[usize]) -> Vec<[usize; 2]> {
    let round = |&at: &usize| [-RUN_UP, RUN_UP].map(|metres| route.index_from(at, metres));
    let mut spans: Vec<[usize; 2]> = touched.iter().map(round).collect();
    spans.sort_unstable();
    spans.dedup_by(|next, kept| {
        let overlaps = next[0] <= kept[1];
        kept[1] = if overlaps { kept[1].max(next[1]) } else { kept[1] };
        overlaps
    });
    spans
}

/// A new way between two waypoints, unless anything had to be adjusted for it.
fn search_interval(
    task: Task,
    kept: &Kept,
    guide: Option<&Guide>,
    [from, to]: [usize; 2],
) -> Option<Track> {
    let (route, inspector) = (kept.draft.track(), task.inspector);
    let (stretch, last_line) = (&route[from..=to], track::points(&kept.answered));
    let is_forward = |pair: &[Waypoint]| pair[0].pose.gear_to(pair[1].pose) >= 0.0;
    (inspector.body.is_none() || stretch.windows(2).all(is_forward)).then_some(())?;

    let ends = [(from > 0).then_some(route[from]), (to + 1 < route.len()).then_some(route[to])];
    let hints = Hints {
        previous: &[],
        last_line: if ends[1].is_none() { &last_line } else { &[] },
        gear: 1.0,
    };
    let task = Task { hints, is_a_first_try: true, ..task.between(ends) };
    let old = track::points(stretch);
    let (itinerary, previous) = match guide {
        Some(guide) => {
            let marks = [from, to].map(|at| guide.foot(route[at].point(), route[at].along));
            let end = ends[1].map_or(f64::INFINITY, |_| marks[1]);
            (guide.itinerary.part(task.ends(), [marks[0], end]), &old[..])
        }
        None => (Itinerary::own(old.clone()).with_ends(task.ends(), f64::INFINITY), &[][..]),
    };
    let held: Vec<Vec2> = [&old[..], &itinerary.line.points].concat();
    let room = SURROUNDINGS + inspector.body.map_or(inspector.reach(), |body| 2.0 * body.size());
    let planner = task.planner.cut_out(&held, room, &[]);
    let task = Task { planner: &planner, hints: Hints { previous, ..hints }, ..task };
    let new = search::search(task, itinerary)
        .ok()
        .filter(|draft| draft.notices.iter().all(|own| own.topic == Topic::Algorithm))?
        .answer
        .track;

    let kinks = [
        ends[0].map(|end| new[0].pose.yaw - end.pose.yaw),
        ends[1].map(|end| new.end().pose.yaw - end.pose.yaw),
    ];
    kinks.into_iter().flatten().all(|angle| wrapped(angle).abs() <= KINK).then_some(new)
}
