//! Staying near a line, in order.
//!
//! A route is within a corridor if it and the corridor's line can be walked from end to end, never
//! backwards, without parting by more than the reach there. That is the Fréchet distance, so such a
//! route can leave out no corner. A place on the line is an `f64`: the number of a segment, plus a
//! share of it.

use std::ops::Range;

use super::simplify::simplify;
use crate::support::geometry::{Vec2, within};

/// A corridor is never narrower than this, in metres, which leaves room for rounding.
pub const LEAST_REACH: f64 = 0.04;

/// The places `from..=to` on the line, all of which a point is within reach of.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Pass {
    pub from: f64,
    pub to: f64,
}

#[derive(Clone)]
pub struct Corridor {
    points: Vec<Vec2>,
    /// For each segment.
    pub(super) reaches: Vec<f64>,
    /// What a robot that cannot keep within the corridor must still pass, in order.
    pub gates: Vec<Gate>,
}

/// A checkpoint as the map allows it: a route must come within `reach` of `point`.
#[derive(Clone, Copy)]
pub struct Gate {
    pub point: Vec2,
    pub reach: f64,
    pub place: f64,
    /// Whether the reference changes gear here.
    pub is_cusp: bool,
}

impl Corridor {
    /// One that begins at `start`, and has yet to be extended.
    pub fn new(start: Vec2) -> Self {
        Self { points: vec![start], reaches: Vec::new(), gates: Vec::new() }
    }

    pub fn uniform(line: &[Vec2], reach: f64) -> Self {
        let mut corridor = Self::new(line[0]);
        corridor.extend(line, reach);
        corridor
    }

    /// Leads on along `line`, which begins where the corridor ends. Needless points are left out,
    /// and the reach shrinks by as much as that could matter.
    pub fn extend(&mut self, line: &[Vec2], reach: f64) {
        let (kept, error) = simplify(line, reach / 25.0);
        self.points.extend(kept[1..].iter().map(|&index| line[index]));
        self.reaches.resize(self.points.len() - 1, reach - error);
    }

    /// Makes a gate of its last point. It is a segment of no length, so it binds however wide those
    /// beside it are.
    pub fn add_gate(&mut self, reach: f64, is_cusp: bool) {
        let point = self.points[self.reaches.len()];
        self.extend(&[point; 2], reach);
        self.gates.push(Gate { point, reach, place: self.end(), is_cusp });
    }

    /// The part between two places, with the `gates` of these numbers.
    pub fn part(&self, [from, to]: [f64; 2], gates: Range<usize>) -> Self {
        let (first, last) = (self.segment(from), self.segment(to.max(from)));
        let shifted = |gate: &Gate| Gate { place: gate.place - first as f64, ..*gate };
        Self {
            points: [&[self.at(from)], &self.points[first + 1..=last + 1]].concat(),
            reaches: self.reaches[first..=last].to_vec(),
            gates: self.gates[gates].iter().map(shifted).collect(),
        }
    }

    /// The same from its far end.
    pub fn reversed(&self) -> Self {
        let mut own = self.clone();
        own.points.reverse();
        own.reaches.reverse();
        own.gates.reverse();
        own.gates.iter_mut().for_each(|gate| gate.place = self.end() + 1.0 - gate.place);
        own
    }

    /// A little narrower, so that a line within it has room to have its corners rounded.
    pub fn inner(&self) -> Self {
        let reaches = self.reaches.iter().map(|&reach| Self::inner_reach(reach)).collect();
        Self { reaches, ..self.clone() }
    }

    /// Narrower by some `metres`, and no wider at a gate than just before and after it.
    pub fn narrowed(&self, metres: f64) -> Self {
        let mut own = self.clone();
        own.reaches.iter_mut().for_each(|reach| *reach -= metres);
        for gate in &mut own.gates {
            let beside = own.reaches.iter().skip((gate.place as usize).saturating_sub(2)).take(3);
            gate.reach = beside.copied().fold(gate.reach, f64::min);
        }
        own
    }

    pub fn inner_reach(reach: f64) -> f64 {
        reach - (reach / 8.0).min(LEAST_REACH)
    }

    /// The line's last place.
    pub fn end(&self) -> f64 {
        self.reaches.len() as f64
    }

    fn segment(&self, place: f64) -> usize {
        (place as usize).min(self.reaches.len() - 1)
    }

    fn at(&self, place: f64) -> Vec2 {
        let segment = self.segment(place);
        self.points[segment].lerp(&self.points[segment + 1], place - segment as f64)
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
        let [from, to] = within(self.points[segment], self.points[segment + 1], point, reach)?;
        Some(Pass { from: segment as f64 + from, to: segment as f64 + to })
    }

    /// Whether the straight line from `a` to `b` can be walked beside the reference between the
    /// two places that go with them.
    pub fn allows(&self, (a, from): (Vec2, f64), (b, to): (Vec2, f64)) -> bool {
        let is_near = |point: Vec2, place: f64| {
            (self.at(place) - point).norm() <= self.reaches[self.segment(place)] + 1e-9
        };
        let mut share: f64 = 0.0;
        let mut passes_corner = |corner: usize| {
            let reach = self.reaches[corner - 1].min(self.reaches[corner]);
            within(a, b, self.points[corner], reach).is_some_and(|[first, last]| {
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
            let [a, b] = [segment, segment + 1].map(|index| self.points[index]);
            let share = (point - a).dot(&(b - a)) / (b - a).norm_squared().max(f64::MIN_POSITIVE);
            (segment as f64 + share.clamp(0.0, 1.0)).max(from).min(to)
        };
        let gap = |place: &f64| (self.at(*place) - point).norm_squared();
        let places = (self.segment(from)..=self.segment(to)).map(on_segment);
        places.min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(from)
    }
}
