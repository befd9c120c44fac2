//! Keeping out of lanes that run the other way or are closed.

use crate::network::{SwerveLimits, TOUCH, Tariff};
use crate::planner::notice::{Notice, Topic};
use crate::support::geometry::Vec2;
use crate::track::Track;

/// A robot within this many metres of a lane is in it.
pub const IN_LANE: f64 = 0.5;

/// Directions are alike if the cosine between them is more than this, and opposed if it is less than minus this.
const ALIKE: f64 = 0.5;

/// On strict lanes that have no limit, a swerve of more metres would be a way across the floor.
const WIDEST: f64 = 2.5;

/// A route is held against the lanes at places this many metres apart.
const STRIDE: f64 = 0.25;

/// A lane may be crossed at a slant, so fewer metres in it are not warned of.
const CROSSING: f64 = 1.0;

/// The limits on a `step`. Strict lanes always have some, which keep the robot out of the oncoming ones.
pub fn swerve_limits(tariff: &Tariff, step: u32) -> SwerveLimits {
    let (stations, mut limits) = (tariff.stations, tariff.swerve_limits(step));
    if !tariff.is_strict() {
        return limits;
    }
    for limit in [&mut limits.left, &mut limits.right].into_iter().filter(|own| own.is_infinite()) {
        *limit = WIDEST;
    }
    let (middle, way) = (stations.on((step, 0.5)).point, stations.direction(step));
    let reach = limits.left.max(limits.right).min(4.0 * WIDEST) + IN_LANE;
    for other in stations.near(middle, reach) {
        let offset = stations.on((other, stations.foot(other, middle).0)).point - middle;
        let (aside, cosine) = (way.perp(&offset), way.dot(&stations.direction(other)));
        let is_barred = cosine < -ALIKE || cosine > ALIKE && tariff.closed[stations[other].lane];
        // One that it is in already is the other direction of a two-way lane.
        if is_barred && aside.abs() > IN_LANE && way.dot(&offset).abs() <= TOUCH {
            let limit = if aside > 0.0 { &mut limits.left } else { &mut limits.right };
            *limit = limit.min((aside.abs() - IN_LANE).max(aside.abs() / 2.0));
        }
    }
    limits
}

/// The metres that `track` drives against a lane or along a closed one, and a warning of them.
pub fn trespass(tariff: &Tariff, track: &Track) -> (f64, Option<Notice>) {
    let count = (track.length() / STRIDE) as u32;
    let point = |at: u32| track[track.index_at(f64::from(at) * STRIDE)].point();
    let mut offences = (0..count).filter_map(|at| offence(tariff, [point(at), point(at + 1)]));
    let Some((lane, place)) = offences.next() else { return (0.0, None) };
    let metres = (1 + offences.count()) as f64 * STRIDE;
    let notice = Notice::at(Topic::Trespass, place.into(), |place| {
        let how = if tariff.closed[lane] { "in the closed" } else { "against the" };
        let name = &tariff.lanes[lane].name;
        format!("the route runs {how} lane {name} from {place}, for {metres:.1} m in all")
    });
    (metres, (metres > CROSSING).then_some(notice))
}

/// The lane that a move offends against, unless it is in an open one that runs its way.
fn offence(tariff: &Tariff, [from, to]: [Vec2; 2]) -> Option<(usize, Vec2)> {
    let (stations, way, mut found) = (tariff.stations, (to - from).try_normalize(0.0)?, None);
    for step in stations.near(from, IN_LANE + TOUCH) {
        let (lane, cosine) = (stations[step].lane, way.dot(&stations.direction(step)));
        if stations.foot(step, from).1 <= IN_LANE && cosine.abs() > ALIKE {
            (cosine < 0.0 || tariff.closed[lane]).then_some(())?;
            found = Some((lane, from));
        }
    }
    found
}
