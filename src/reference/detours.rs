//! The corridor of `max_deviation`, widened where obstacles leave no way within it.

use super::trace::Traced;
use crate::corridor::{Corridor, LEAST_REACH, Waypoint, deviation};
use crate::geometry::Vec2;
use crate::prepared::PreparedMap;

/// Metres between the points that are put on a blocked segment.
const SPACING: f64 = 0.25;

/// A stretch of the reference that the traced line had to leave.
pub struct Detour {
    /// The numbers of the waypoints at its ends.
    ends: [usize; 2],
    /// How far the line strays from it, in metres.
    pub deviation: f64,
}

impl Detour {
    pub fn middle(&self, reference: &[Waypoint]) -> Vec2 {
        reference[self.ends[0]].towards(reference[self.ends[1]], 0.5).point
    }
}

pub fn find(reference: &[Waypoint], traced: &Traced) -> Vec<Detour> {
    let detour = |pair: &[[usize; 2]]| {
        let ends = [pair[0][0], pair[1][0]];
        let (given, line) = (&reference[ends[0]..=ends[1]], &traced.line[pair[0][1]..=pair[1][1]]);
        let deviation = match (given, line) {
            ([a, b], [c, d]) => (a.point - c).norm().max((b.point - d).norm()),
            _ => deviation(line, &given.iter().map(|waypoint| waypoint.point).collect::<Vec<_>>()),
        };
        (deviation > LEAST_REACH / 2.0).then_some(Detour { ends, deviation })
    };
    traced.anchors.windows(2).filter_map(detour).collect()
}

/// The reference with points added along each blocked segment, so that a route rejoins the segment
/// after an obstacle, and not only at its far end.
pub fn with_points_to_rejoin(reference: &[Waypoint], map: &PreparedMap) -> Vec<Waypoint> {
    let mut all = vec![reference[0]];
    for pair in reference.windows(2) {
        let parts = ((pair[1].point - pair[0].point).norm() / SPACING) as u32;
        let is_on_map = pair.iter().all(|waypoint| map.grid.contains(waypoint.point));
        if parts > 1 && is_on_map && !map.fits(pair[0].point, pair[1].point) {
            all.extend(
                (1..parts).map(|part| pair[0].towards(pair[1], f64::from(part) / f64::from(parts))),
            );
        }
        all.push(pair[1]);
    }
    all
}

/// `dense` without the added points that are nearer to a detour than that detour is wide. Between
/// two clicks in different rooms, the route then makes for the door and not for the wall.
pub fn without_points_beside(
    detours: &[Detour],
    dense: &[Waypoint],
    given: &[Waypoint],
) -> Vec<Waypoint> {
    let mut is_kept = vec![true; dense.len()];
    let place_of = |mark: f64| dense.partition_point(|waypoint| waypoint.mark < mark);
    for &Detour { ends: [first, last], deviation } in detours {
        is_kept[place_of(dense[first].mark - deviation)..place_of(dense[last].mark + deviation)]
            .fill(false);
    }
    let is_given =
        |mark: f64| given.binary_search_by(|waypoint| waypoint.mark.total_cmp(&mark)).is_ok();
    let kept =
        dense.iter().zip(is_kept).filter(|(waypoint, is_kept)| *is_kept || is_given(waypoint.mark));
    kept.map(|(waypoint, _)| *waypoint).collect()
}

/// A corridor of `reach` that admits `line`. At a detour that does not fit, it is as wide as the
/// detour and `room` more.
pub fn corridor(
    reference: &[Waypoint],
    detours: &[Detour],
    line: &[Vec2],
    reach: f64,
    room: f64,
) -> Corridor {
    let mut reaches = vec![reach.max(LEAST_REACH); reference.len() - 1];
    for detour in detours.iter().filter(|detour| detour.deviation > 0.9 * reach) {
        // The corridor loses a twenty-fifth to simplification, and its inner one a little more.
        reaches[detour.ends[0]..detour.ends[1]].fill(1.05 * detour.deviation + 0.05 + room);
    }
    loop {
        let corridor = Corridor::new(reference, &reaches);
        if corridor.admits(line) {
            return corridor;
        }
        reaches.iter_mut().for_each(|reach| *reach *= 1.1);
    }
}
