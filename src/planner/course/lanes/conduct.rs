//! Which lanes a route really runs in, and keeping out of those that run the other way or are closed.

use rustc_hash::FxHashMap;

use super::Chain;
use crate::network::{SwerveLimits, TOUCH};
use crate::planner::notice::{Notice, Topic};
use crate::search::tariff::Tariff;
use crate::support::geometry::{Vec2, dense};
use crate::track::Track;

/// A robot within this many metres of a lane is in it.
pub const IN_LANE: f64 = 0.5;

/// Directions are alike if the cosine between them is more than this, and opposed if it is less than minus this.
const ALIKE: f64 = 0.5;

/// On strict lanes that have no limit, a swerve of more metres would be a way across the floor.
const WIDEST: f64 = 2.5;

/// A route is held against the lanes at places this many metres apart, and a straight at no more than so many.
const STRIDE: f64 = 0.25;
const MOST_STRIDES: f64 = 1e5;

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

/// A move that runs in a lane.
pub struct Ride {
    pub step: u32,
    /// Whether the lane is open and runs its way.
    pub is_lawful: bool,
}

/// The lane that a move runs along or against. A lawful one comes first, and then the nearest.
pub fn ride(tariff: &Tariff, [from, to]: [Vec2; 2]) -> Option<Ride> {
    let (stations, way) = (tariff.stations, (to - from).try_normalize(0.0)?);
    let rides = stations.near(from, IN_LANE + TOUCH).filter_map(|step| {
        let (gap, cosine) = (stations.foot(step, from).1, way.dot(&stations.direction(step)));
        let is_lawful = cosine > 0.0 && !tariff.closed[stations[step].lane];
        (gap <= IN_LANE && cosine.abs() > ALIKE).then_some((gap, Ride { step, is_lawful }))
    });
    let best = rides.min_by(|a, b| b.1.is_lawful.cmp(&a.1.is_lawful).then(a.0.total_cmp(&b.0)));
    best.map(|(_, ride)| ride)
}

/// Those of a straight `line`, each with the metres of it between which it lies.
pub fn rides_along(tariff: &Tariff, line @ [from, to]: [Vec2; 2]) -> Vec<(Ride, [f64; 2])> {
    let points = dense(&line, STRIDE.max((to - from).norm() / MOST_STRIDES));
    let metres = |point: Vec2| (point - from).norm();
    let ride = |pair: &[Vec2]| {
        Some((ride(tariff, [pair[0], pair[1]])?, [metres(pair[0]), metres(pair[1])]))
    };
    points.windows(2).filter_map(ride).collect()
}

/// Whether a straight `line` does more than cross closed lanes.
pub fn runs_in_closed(tariff: &Tariff, line: [Vec2; 2]) -> bool {
    let is_closed =
        |(ride, _): &(Ride, _)| !ride.is_lawful && tariff.closed[tariff.stations[ride.step].lane];
    rides_along(tariff, line).into_iter().filter(is_closed).count() as f64 * STRIDE > CROSSING
}

/// What `track` has to pay for the lanes that it runs in, and a warning if it offends against one. Where its
/// `chain` is off the lanes, it pays the rates and the penalties that it would otherwise evade.
pub fn fines(tariff: &Tariff, chain: &Chain, track: &Track) -> (f64, Option<Notice>) {
    let (stations, floor) = (tariff.stations, tariff.floor());
    let at = |count: u32| track[track.index_at(f64::from(count) * STRIDE)];
    let (mut fines, mut offences, mut evaded) =
        (0.0, Vec::new(), FxHashMap::<usize, f64>::default());
    for count in 0..(track.length() / STRIDE) as u32 {
        let (from, to) = (at(count), at(count + 1));
        let Some(Ride { step, is_lawful }) = ride(tariff, [from.point(), to.point()]) else {
            continue;
        };
        if !is_lawful {
            fines += STRIDE * floor * (floor - 1.0);
            offences.push((stations[step].lane, from.point()));
        } else if chain.step_at(from.along).is_none() {
            fines += STRIDE * (tariff.rate(step) - floor).max(0.0);
            *evaded.entry(stations[step].lane).or_default() += STRIDE;
        }
    }
    let is_paid = |lane: usize| chain.steps.iter().any(|own| stations[own.number].lane == lane);
    let evaded = evaded.into_iter().filter(|&(lane, metres)| metres > CROSSING && !is_paid(lane));
    fines += evaded.map(|(lane, _)| tariff.lanes[lane].penalty).sum::<f64>();

    let metres = offences.len() as f64 * STRIDE;
    let warning = offences.first().filter(|_| metres > CROSSING).map(|&(lane, place)| {
        Notice::at(Topic::Trespass, place.into(), |place| {
            let how = if tariff.closed[lane] { "in the closed" } else { "against the" };
            let name = &tariff.lanes[lane].name;
            format!("the route runs {how} lane {name} from {place}, for {metres:.1} m in all")
        })
    });
    (fines, warning)
}
