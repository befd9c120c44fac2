//! What is taken out of a reference before it is traced: a recording's jumps, and the part that
//! lies beyond the map.

use crate::corridor::Waypoint;
use crate::geometry::Vec2;
use crate::grid::{Blocking, Grid};

/// A recording whose points are at most this many metres apart is dense.
const DENSE: f64 = 0.6;

/// A step this many times as long as the one before it is a jump.
const JUMP: f64 = 1.5;

/// The most points in a row that are taken for a fault of localisation.
const MOST_STRAYS: usize = 10;

/// Removes the runs of points that jump behind a wall and back, and returns those points.
pub fn remove_strays(reference: &mut Vec<Waypoint>, grid: &Grid, walls: Blocking) -> Vec<Vec2> {
    let sees = |a: &Waypoint, b: &Waypoint| grid.segment_is_clear(a.point, b.point, 0.0, walls);
    let strays_after = |before: &Waypoint, last: &Waypoint, ahead: &[Waypoint]| {
        let stride = (last.point - before.point).norm();
        if stride > DENSE || ahead[0].mark - last.mark <= JUMP * stride || sees(last, &ahead[0]) {
            return None;
        }
        (1..ahead.len().min(MOST_STRAYS + 1)).find(|&count| {
            let is_near = (ahead[count].point - last.point).norm() <= DENSE * (count + 1) as f64;
            is_near && sees(last, &ahead[count]) && !sees(&ahead[count - 1], &ahead[count])
        })
    };
    let (mut strays, mut kept, mut next) = (Vec::new(), 2, 2);
    while next < reference.len() {
        let count = strays_after(&reference[kept - 2], &reference[kept - 1], &reference[next..])
            .unwrap_or(0);
        strays.extend(reference[next..next + count].iter().map(|stray| stray.point));
        reference[kept] = reference[next + count];
        (kept, next) = (kept + 1, next + count + 1);
    }
    reference.truncate(kept);
    strays
}

/// Ends the reference where it first leaves the map, and returns whether it does. A goal on unknown
/// cells that block counts as beyond the map too: that is how a growing map ends.
pub fn cut_at_the_edge(reference: &mut Vec<Waypoint>, grid: &Grid, blocking: Blocking) -> bool {
    let Some(outside) = reference.iter().position(|waypoint| !grid.contains(waypoint.point)) else {
        return grid.value_at(reference[reference.len() - 1].point) == -1 && blocking.blocks(-1);
    };
    if outside == 0 {
        return false;
    }
    let (last, beyond) = (reference[outside - 1], reference[outside]);
    let share_within = |axis: usize| {
        let edge = beyond.point[axis].clamp(0.0, grid.extent()[axis]);
        if edge == beyond.point[axis] {
            1.0
        } else {
            (edge - last.point[axis]) / (beyond.point[axis] - last.point[axis])
        }
    };
    reference.truncate(outside);
    reference.push(last.towards(beyond, share_within(0).min(share_within(1)) * (1.0 - 1e-9)));
    true
}

/// Takes `metres` off the reference's end, unless it is no longer than that.
pub fn shorten(reference: &mut Vec<Waypoint>, metres: f64) -> bool {
    let mark = reference[reference.len() - 1].mark - metres;
    let kept = reference.partition_point(|waypoint| waypoint.mark < mark);
    if kept > 0 {
        let (last, beyond) = (reference[kept - 1], reference[kept]);
        reference.truncate(kept);
        reference.push(last.towards(beyond, (mark - last.mark) / (beyond.mark - last.mark)));
    }
    kept > 0
}
