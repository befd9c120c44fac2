//! What the changes to a map have done to a route that was found before them.

use super::Kept;
use super::guide::Guide;
use crate::map::changes::{Change, Comparison};
use crate::map::grid::{Grid, Patch, Rates};
use crate::planner::notice::Topic;
use crate::planner::task::Task;
use crate::settings::Algorithm;
use crate::track::{Room, Track, Waypoint};

/// A route is searched again if a change could cost or save this share of `switch_gain`.
const TOLERANCE: f64 = 0.5;

#[derive(Default)]
pub struct Damage {
    /// The waypoints on or beside which something has come or gone.
    pub touched: Vec<usize>,
    /// Whether a better route may lie anywhere, so that no mending will do.
    pub is_in_doubt: bool,
    /// Whether the route has lost some of its margin, or something beside it has gone.
    pub has_other_room: bool,
    /// The route's weighted length on the grid that it was found on.
    pub weight_as_found: f64,
}

impl Damage {
    pub fn is_none(&self) -> bool {
        self.touched.is_empty() && !self.is_in_doubt
    }
}

/// Also brings the `kept` route's track up to date.
pub fn survey(task: Task, kept: &mut Kept, guide: Option<&Guide>) -> Damage {
    let (inspector, settings) = (task.inspector, task.settings());
    let (grid, track) = (inspector.grid(), &mut kept.draft.answer.track);
    let (changes, worse) = (inspector.changes(track), inspector.renew(track).worse);
    let mut damage =
        Damage { has_other_room: !worse.is_empty(), touched: worse, ..Damage::default() };
    let ahead = &kept.found[kept.found.len() - track.len() + 1..];
    damage.weight_as_found = track.length() + ahead.iter().map(Waypoint::surcharge).sum::<f64>();
    damage.touched.extend((0..track.len()).filter(|&at| track[at].room() == Room::Blocked));

    // The cause of an adjustment may pass, and the paper's algorithms are run as they are.
    let is_plain = settings.algorithm == Algorithm::Auto
        && kept.draft.notices.iter().all(|notice| notice.topic == Topic::Jumps);
    // Whatever comes between a route and its reference is on its other side.
    let reach = guide.map_or(0.0, |guide| guide.itinerary.reach);
    match kept.found_on.as_ref().filter(|old| old.aligns_with(grid)) {
        Some(old) if grid.is(&old.id()) => {}
        Some(old) => {
            let patches = changes.map_or_else(|| grid.differences(old), Vec::from);
            let reach = if is_plain { reach } else { f64::INFINITY };
            damage.compare(task, track, old, &patches, reach);
        }
        None => damage.is_in_doubt = true,
    }

    damage.touched.extend((kept.goal != task.goal).then_some(track.len() - 1));
    damage.is_in_doubt |= kept.draft.stats.timed_out
        || kept.draft.is_partial()
        || settings.alternatives > 0
        || !(damage.touched.is_empty() || is_plain && reach.is_finite());
    damage
}

impl Damage {
    /// `patches` hold all changes from the `old` grid but those that an earlier survey found harmless. Those
    /// within `reach` of the robot's margin touch the `track`.
    fn compare(&mut self, task: Task, track: &Track, old: &Grid, patches: &[Patch], reach: f64) {
        let (inspector, settings) = (task.inspector, task.settings());
        let (grid, tolerance) = (inspector.grid(), TOLERANCE * settings.switch_gain + 1e-9);
        let (rates, before) = (Rates::new(grid, settings), Rates::new(old, settings));
        let (weight, point) =
            (self.weight_as_found, |at: usize| grid.to_local(track[at].point().into()));

        // No route costs less than its length.
        let ends = [0, track.len() - 1].map(point);
        let may_pay = |patch: &Patch| {
            reach.is_infinite()
                || patch.gap(grid, ends[0]) + patch.gap(grid, ends[1]) < weight - tolerance
        };
        let room = inspector.reach() + inspector.margin + grid.resolution() + reach;
        let beside = |patch: &Patch| match reach.is_finite() {
            true => inspector.beside(track, patch, room),
            false => vec![0],
        };
        let comparison =
            Comparison::new([old, grid], inspector.map.blocking(), |value| rates.of(value));
        let mut unblocked = None;
        for patch in patches.iter().filter(|patch| may_pay(patch) || !beside(patch).is_empty()) {
            let Change { dearer, cheaper, unblocked: freed } = comparison.within(patch);
            self.touched.extend(dearer.iter().chain(&cheaper).flat_map(beside));
            self.has_other_room |=
                cheaper.iter().any(|own| comparison.frees_a_cell(own) && !beside(own).is_empty());
            self.is_in_doubt |= cheaper.is_some_and(|own| may_pay(&own));
            unblocked = freed.filter(may_pay).map(|own| own.with(unblocked.clone())).or(unblocked);
        }
        self.is_in_doubt = self.is_in_doubt
            || unblocked
                .is_some_and(|patch| comparison.opens_a_gap(&patch, inspector.map.radius()));

        // Flicker alone can make a gap dear.
        if self.touched.is_empty() && track.weight() - weight > tolerance {
            let is_dearer = |&at: &usize| rates.at(point(at)) > before.at(point(at));
            self.touched.extend((0..track.len()).filter(is_dearer).chain([0]));
        }
    }
}
