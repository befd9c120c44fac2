//! Whether a search's route is true to its reference.
//!
//! It holds the finished curve against the reference as it was taught, and takes the word of no stage:
//! it sees neither the corridor nor the detours.

use super::ends::Placed;
use crate::map::Scene;
use crate::reference::Itinerary;
use crate::reference::corridor::{Corridor, LEAST_REACH};
use crate::reference::frechet::MEASURING_REACH;
use crate::support::error::{Error, Result};
use crate::support::geometry::{Vec2, dense, furthest_from};
use crate::support::polyline::Polyline;

/// Metres by which a route may pass `max_deviation` through rounding alone.
pub const ROUNDING: f64 = 0.06;

/// Besides its checkpoints, about this many of a reference's points are looked at to name the places
/// where a route strays.
const PROBES: usize = 1000;

#[derive(Default)]
pub struct Verdict {
    pub deviation: Option<f64>,
    /// For each checkpoint: the metres along the route at which it is passed, and whether that is
    /// within `max_deviation`.
    pub passes: Vec<(f64, bool)>,
    pub misses: Vec<Miss>,
}

impl Verdict {
    /// Each checkpoint is named. Of other points `in_a_row`, the furthest stands for all.
    fn note(&mut self, miss: Miss, in_a_row: bool) {
        match self
            .misses
            .last_mut()
            .filter(|last| in_a_row && !(last.is_checkpoint && miss.is_checkpoint))
        {
            Some(last) if (last.is_checkpoint, last.metres) < (miss.is_checkpoint, miss.metres) => {
                *last = miss
            }
            Some(_) => {}
            None => self.misses.push(miss),
        }
    }
}

/// A place on the reference that a route leaves by more than `max_deviation`, or a corner that lies
/// in an obstacle.
#[derive(Clone, Copy)]
pub struct Miss {
    pub place: Vec2,
    pub metres: f64,
    /// If not, the robot's shape or its turning radius is the cause.
    pub is_blocked: bool,
    is_checkpoint: bool,
}

/// A route that leaves out a corner which the robot could reach is an error.
pub fn verify(Placed { scene, reference, body }: &Placed, route: &[Vec2]) -> Result<Verdict> {
    if reference.reach.is_infinite() {
        return Ok(Verdict::default());
    }

    // That an end was moved is a matter of its own.
    let reference = reference.with_ends([route[0], route[route.len() - 1]], f64::INFINITY);
    let (taught, offset) = as_taught(&reference, |[a, b]| scene.map.fits(a, b));
    let deviation = taught.deviation(route, Corridor::inner_reach(reference.reach));
    let mut verdict = compare(scene, &reference, route, deviation, offset)?;
    verdict.misses.iter_mut().for_each(|miss| miss.is_blocked |= body.is_none());

    let mut corners = reference.checkpoints.iter().zip(&verdict.passes);
    let is_skipped = corners.any(|(checkpoint, &(_, is_kept))| {
        let point = reference.line.points[checkpoint.index];
        checkpoint.is_corner && !is_kept && scene.region.locate(point).is_some()
    });
    match is_skipped {
        true => Err(Error::Internal("a route leaves out a corner that it could reach".into())),
        false => Ok(verdict),
    }
}

/// How far `route` strays from `reference`, if that has a reach. The robot `fits` some straight lines.
pub fn deviation(
    reference: &Itinerary,
    route: &[Vec2],
    fits: impl Fn([Vec2; 2]) -> bool,
) -> Option<f64> {
    let likely = Corridor::inner_reach(reference.reach);
    reference.reach.is_finite().then(|| as_taught(reference, fits).0.deviation(route, likely))
}

/// What a route is measured against: the whole line, but only the clicks where an obstacle is in
/// between. Also returns how far off that a robot under way is already.
fn as_taught(reference: &Itinerary, fits: impl Fn([Vec2; 2]) -> bool) -> (Corridor, f64) {
    let points = &reference.line.points;
    let is_open = |&segment: &usize| reference.clicks(segment).is_some_and(|clicks| !fits(clicks));
    let (mut taught, mut done, mut offset) = (Corridor::new(points[0]), 0, reference.offset());
    for segment in (0..points.len() - 1).filter(is_open) {
        if reference.behind.is_some() && segment == 1 {
            offset = 0.0;
        } else {
            taught.extend(&points[done..=segment], MEASURING_REACH);
        }
        taught.extend(&points[segment..=segment + 1], f64::INFINITY);
        done = segment + 1;
    }
    taught.extend(&points[done..], MEASURING_REACH);
    (taught, offset)
}

/// Finds where `route` passes each checkpoint, and where it strays most.
fn compare(
    scene: &Scene,
    reference: &Itinerary,
    route: &[Vec2],
    deviation: f64,
    offset: f64,
) -> Result<Verdict> {
    let (points, reach) = (&reference.line.points, reference.reach.max(LEAST_REACH));
    let allowed = reach.max(offset) + ROUNDING;
    let probes = probes(reference, deviation > allowed);
    let samples = Polyline::new(dense(route, if probes.is_empty() { f64::MAX } else { ROUNDING }));
    let gap = |sample: usize, index: usize| (samples.points[sample] - points[index]).norm();

    let places: Vec<Vec2> = probes.iter().map(|&(index, _)| points[index]).collect();
    let latest = latest_samples(&samples.points, &places, deviation.max(reach) + ROUNDING);

    let mut verdict = Verdict { deviation: Some(deviation), ..Verdict::default() };
    let (mut done, mut is_straying) = (0, false);
    for (probe, (&(index, is_checkpoint), last)) in probes.iter().zip(latest).enumerate() {
        if is_straying && scene.last_call.passed_at(probe) {
            return Err(Error::TimedOut);
        }
        let (place, range) = (points[index], done..=last.max(done));
        let near = range.clone().filter(|&sample| gap(sample, index) <= reach + ROUNDING);
        // To come near it behind a wall is not yet to go there.
        let seen = near
            .clone()
            .find(|&sample| !is_checkpoint || scene.sees(samples.points[sample], place));
        let entry = seen.or(near.clone().next());
        let nearest = |samples: std::ops::RangeInclusive<usize>| {
            samples.min_by(|&a, &b| gap(a, index).total_cmp(&gap(b, index))).unwrap_or(done)
        };
        // A cusp is passed only where the route changes gear.
        let is_cusp = is_checkpoint && reference.checkpoints[verdict.passes.len()].is_cusp;
        let goes_nearer = |&at: &usize| {
            (is_cusp || gap(at, index) > reach) && gap(at + 1, index) <= gap(at, index)
        };
        let pass = entry.map_or_else(
            || nearest(range.clone()),
            |entry| entry + (entry..last).take_while(goes_nearer).count(),
        );
        let is_in_a_wall = is_checkpoint && !scene.sees(place, place);
        let metres = gap(if is_in_a_wall { nearest(range) } else { pass }, index);
        // A point that the robot cannot get to was passed elsewhere, and does not hold up the next.
        let is_blocked = scene.region.locate(place).is_none();
        done = near.into_iter().next().filter(|_| !is_blocked).unwrap_or(done);
        verdict.passes.extend(is_checkpoint.then_some((samples.marks[pass], entry.is_some())));

        let was_straying = std::mem::replace(&mut is_straying, entry.is_none());
        if is_in_a_wall || is_straying && (is_checkpoint || metres > allowed) {
            verdict.note(Miss { place, metres, is_blocked, is_checkpoint }, was_straying);
        }
    }
    if deviation > allowed && verdict.misses.iter().all(|miss| miss.metres <= allowed) {
        let (place, _) = furthest_from(points, &samples.points);
        verdict.misses.push(Miss {
            place,
            metres: deviation,
            is_blocked: false,
            is_checkpoint: false,
        });
    }
    Ok(verdict)
}

/// The numbers of the reference's points to look at, and whether each is a checkpoint. Others count only if the
/// route `strays`.
fn probes(reference: &Itinerary, strays: bool) -> Vec<(usize, bool)> {
    let mut probes: Vec<_> = reference.checkpoints.iter().map(|own| (own.index, true)).collect();
    if strays {
        let (first, count) =
            (1 + usize::from(reference.behind.is_some()), reference.line.points.len());
        probes.extend((first..count - 1).step_by(count / PROBES + 1).map(|index| (index, false)));
        probes.sort_by_key(|&(index, _)| index);
        probes.dedup_by_key(|&mut (index, _)| index);
    }
    probes
}

/// For each of `places`, the last of a route's `samples` that is within `reach` and leaves enough for the rest.
fn latest_samples(samples: &[Vec2], places: &[Vec2], reach: f64) -> Vec<usize> {
    let (mut latest, mut last) = (vec![0; places.len()], samples.len() - 1);
    for (own, place) in latest.iter_mut().zip(places).rev() {
        last = samples[..=last].iter().rposition(|at| (at - place).norm() <= reach).unwrap_or(last);
        *own = last;
    }
    latest
}
