//! Staying near a reference, in order: the Fréchet distance.
//!
//! A line is within a corridor if it and the reference can be walked from end to end, never
//! backwards, without parting by more than the corridor's reach. A place on the reference is an
//! `f64`: the number of a segment, plus a share of it.

mod matching;
mod simplify;

use crate::geometry::Vec2;
pub use matching::deviation;

/// A corridor is never narrower than this, in metres, which leaves room for rounding.
pub const LEAST_REACH: f64 = 0.04;

/// A point of a reference, and how many metres along the reference as it was given it lies.
#[derive(Clone, Copy)]
pub struct Waypoint {
    pub point: Vec2,
    pub mark: f64,
}

pub fn waypoints(line: &[Vec2]) -> Vec<Waypoint> {
    let mut last = Waypoint { point: line[0], mark: 0.0 };
    let next = |&point: &Vec2| {
        last = Waypoint { point, mark: last.mark + (point - last.point).norm() };
        last
    };
    line.iter().map(next).collect()
}

impl Waypoint {
    pub fn towards(self, other: Self, share: f64) -> Self {
        Self {
            point: self.point.lerp(&other.point, share),
            mark: self.mark + share * (other.mark - self.mark),
        }
    }
}

/// The places `from..=to` on the reference, all of which a point is within reach of.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Pass {
    pub from: f64,
    pub to: f64,
}

#[derive(Clone)]
pub struct Corridor {
    waypoints: Vec<Waypoint>,
    /// For each segment.
    reaches: Vec<f64>,
    /// The first metres, which only lead from the robot to the reference. Their end is no visit.
    pub lead: f64,
}

impl Corridor {
    /// `reaches` has one for each segment. Needless waypoints are left out, and the reaches shrink
    /// by as much as that could matter.
    pub fn new(waypoints: &[Waypoint], reaches: &[f64]) -> Self {
        let mut corridor = Self { waypoints: vec![waypoints[0]], reaches: Vec::new(), lead: 0.0 };
        let mut done = 0;
        for alike in reaches.chunk_by(|a, b| a == b) {
            let stretch = &waypoints[done..=done + alike.len()];
            let error = simplify::append(stretch, alike[0] / 25.0, &mut corridor.waypoints);
            corridor.reaches.resize(corridor.waypoints.len() - 1, alike[0] - error);
            done += alike.len();
        }
        corridor
    }

    pub fn uniform(line: &[Vec2], reach: f64) -> Self {
        Self::new(&waypoints(line), &vec![reach; line.len() - 1])
    }

    /// A little narrower, so that a line within it has room to have its corners rounded.
    pub fn inner(&self) -> Self {
        let reaches = self.reaches.iter().map(|reach| reach - (reach / 8.0).min(0.04)).collect();
        Self { reaches, ..self.clone() }
    }

    pub fn widened(&self, metres: f64) -> Self {
        Self { reaches: self.reaches.iter().map(|reach| reach + metres).collect(), ..self.clone() }
    }

    /// The reference's last place.
    pub fn end(&self) -> f64 {
        self.reaches.len() as f64
    }

    fn segment(&self, place: f64) -> usize {
        (place as usize).min(self.reaches.len() - 1)
    }

    pub fn at(&self, place: f64) -> Waypoint {
        let segment = self.segment(place);
        self.waypoints[segment].towards(self.waypoints[segment + 1], place - segment as f64)
    }

    /// The pass of `start`, if that is within reach of the reference's first point.
    pub fn first_pass(&self, start: Vec2) -> Option<Pass> {
        self.passes(Pass::default(), start).next()
    }

    /// The passes of `point` that a short step from a point with the pass `before` can lead to.
    pub fn passes(&self, before: Pass, point: Vec2) -> impl Iterator<Item = Pass> {
        let mut segment = self.segment(before.from);
        std::iter::from_fn(move || {
            while segment <= self.segment(before.to) {
                let near = self.near(segment, point);
                segment += 1;
                let Some(mut pass) =
                    near.filter(|pass| pass.to >= before.from && pass.from <= before.to)
                else {
                    continue;
                };
                while let Some(more) = self.near(segment, point).filter(|more| more.from == pass.to)
                {
                    pass.to = more.to;
                    segment += 1;
                }
                return Some(Pass { from: pass.from.max(before.from), ..pass });
            }
            None
        })
    }

    /// The part of one segment that is within reach of `point`.
    fn near(&self, segment: usize, point: Vec2) -> Option<Pass> {
        let reach = *self.reaches.get(segment)?;
        let [from, to] =
            within(self.waypoints[segment].point, self.waypoints[segment + 1].point, point, reach)?;
        Some(Pass { from: segment as f64 + from, to: segment as f64 + to })
    }

    /// Whether the straight line from `a` to `b` can be walked beside the reference between the
    /// two places that go with them.
    pub fn allows(&self, (a, from): (Vec2, f64), (b, to): (Vec2, f64)) -> bool {
        let is_near = |point: Vec2, place: f64| {
            (self.at(place).point - point).norm() <= self.reaches[self.segment(place)] + 1e-9
        };
        let mut share: f64 = 0.0;
        let mut passes_corner = |corner: usize| {
            let reach = self.reaches[corner - 1].min(self.reaches[corner]);
            within(a, b, self.waypoints[corner].point, reach).is_some_and(|[first, last]| {
                share = share.max(first);
                share <= last
            })
        };
        is_near(a, from)
            && is_near(b, to)
            && (self.segment(from) + 1..=self.segment(to)).all(&mut passes_corner)
    }

    /// The place from `from` to `to` that is nearest `point`.
    pub fn nearest(&self, point: Vec2, from: f64, to: f64) -> f64 {
        let on_segment = |segment: usize| {
            let [a, b] = [segment, segment + 1].map(|index| self.waypoints[index].point);
            let share = (point - a).dot(&(b - a)) / (b - a).norm_squared().max(f64::MIN_POSITIVE);
            (segment as f64 + share.clamp(0.0, 1.0)).max(from).min(to)
        };
        let gap = |place: &f64| (self.at(*place).point - point).norm_squared();
        let places = (self.segment(from)..=self.segment(to)).map(on_segment);
        places.min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(from)
    }

    /// The first place from `place` on at which the reach is at most `reach`, or else the end.
    pub fn next_within(&self, place: f64, reach: f64) -> f64 {
        let narrow = (self.segment(place)..self.reaches.len())
            .find(|&segment| self.reaches[segment] <= reach);
        narrow.map_or(self.end(), |segment| place.max(segment as f64))
    }
}

/// The shares of the way from `a` to `b` between which it is within `reach` of `point`.
fn within(a: Vec2, b: Vec2, point: Vec2, reach: f64) -> Option<[f64; 2]> {
    let (span, offset) = ((b - a).norm_squared(), point - a);
    if span == 0.0 {
        return (offset.norm() <= reach).then_some([0.0, 1.0]);
    }
    let middle = offset.dot(&(b - a)) / span;
    let half_squared = middle * middle + (reach * reach - offset.norm_squared()) / span;
    let half = (half_squared >= 0.0).then(|| half_squared.sqrt())?;
    let [from, to] = [(middle - half).max(0.0), (middle + half).min(1.0)];
    (from <= to).then_some([from, to])
}
