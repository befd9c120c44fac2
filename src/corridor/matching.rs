//! Walking a whole line beside the reference.

use super::{Corridor, LEAST_REACH, Pass};
use crate::geometry::Vec2;
use crate::rows::Rows;

/// The longest step along a line, in metres. The reference waits during each.
const STRIDE: f64 = 0.1;

/// Metres to which [`deviation`] is worked out.
const PRECISION: f64 = 0.02;

impl Corridor {
    pub fn admits(&self, line: &[Vec2]) -> bool {
        self.matching(line).is_some()
    }

    /// For each point of `line`, the furthest place on the reference that can go with it, if the
    /// line is within the corridor.
    pub fn matching(&self, line: &[Vec2]) -> Option<Vec<f64>> {
        let stride = self.reaches.iter().map(|reach| reach / 4.0).fold(STRIDE, f64::min);
        // A row of passes for each step, and the row of each of the line's points.
        let mut steps = Rows::new();
        steps.items.push(self.first_pass(line[0])?);
        steps.end_row();
        let mut rows = vec![0];
        for pair in line.windows(2) {
            let count = ((pair[1] - pair[0]).norm() / stride) as u32 + 1;
            for step in 1..=count {
                self.step_to(
                    pair[0].lerp(&pair[1], f64::from(step) / f64::from(count)),
                    &mut steps,
                )?;
            }
            rows.push(steps.len() - 1);
        }
        steps.items.last().filter(|pass| pass.to == self.end())?;

        let mut places = vec![self.end(); steps.len()];
        for row in (0..steps.len() - 1).rev() {
            let later = places[row + 1];
            let pass = steps.row(row).iter().rfind(|pass| pass.from <= later)?;
            places[row] = pass.to.min(later);
        }
        Some(rows.into_iter().map(|row| places[row]).collect())
    }

    /// As [`matching`](Self::matching), for a line that may stray. A point outside the corridor, or
    /// still on its lead, goes with the place at which the line comes back.
    pub fn loose_matching(&self, line: &[Vec2]) -> Vec<f64> {
        let (mut pass, mut places) = (Pass::default(), Vec::with_capacity(line.len()));
        for (index, &point) in line.iter().enumerate() {
            if let Some(next) = self.passes(pass, point).last() {
                pass = next;
                if !self.is_on_lead(pass) {
                    places.resize(index + 1, pass.to);
                }
            } else {
                pass.to = self.round_any_bend(pass.to, point);
            }
        }
        places.resize(line.len(), pass.to);
        places
    }

    /// Follows a straight line that may leave the corridor, and returns the pass at its end and the
    /// metres that it was outside. Out there the reference keeps up, but at most twice as fast.
    pub fn keep_up(&self, mut pass: Pass, from: Vec2, to: Vec2) -> (Pass, f64) {
        let length = (to - from).norm();
        let count = (length / (2.0 * STRIDE)).ceil();
        let mut strayed = 0.0;
        for step in 1..=count as u32 {
            let point = from.lerp(&to, f64::from(step) / count);
            match self.passes(pass, point).last() {
                Some(next) => pass = next,
                None => {
                    strayed += length / count;
                    let furthest = self.ahead(pass.to, 2.0 * length / count);
                    pass.to = match self.is_on_lead(pass) {
                        true => self.round_any_bend(pass.to, point).min(furthest),
                        false => self.nearest(point, pass.to, furthest),
                    };
                }
            }
        }
        (pass, strayed)
    }

    fn is_on_lead(&self, pass: Pass) -> bool {
        self.at(pass.to).mark <= self.lead
    }

    /// A place from `place` on that is nearer `point`, even if the reference first leads away.
    fn round_any_bend(&self, place: f64, point: Vec2) -> f64 {
        let gap = (self.at(place).point - point).norm();
        self.nearest(point, place, self.ahead(place, 2.0 * gap))
    }

    /// The place that is `metres` further on, or the end.
    fn ahead(&self, mut place: f64, mut metres: f64) -> f64 {
        while place < self.end() {
            let next = place.floor() + 1.0;
            let length = (self.at(next).point - self.at(place).point).norm();
            if metres < length {
                return place + (next - place) * metres / length;
            }
            (place, metres) = (next, metres - length);
        }
        self.end()
    }

    /// Adds the row of passes for `point`, or returns `None` if it has none.
    fn step_to(&self, point: Vec2, steps: &mut Rows<Pass>) -> Option<()> {
        let first = steps.items.len();
        for before in steps.range(steps.len() - 1) {
            for pass in self.passes(steps.items[before], point) {
                if steps.items[first..].last().is_none_or(|last| last.to < pass.to) {
                    steps.items.push(pass);
                }
            }
        }
        steps.end_row();
        (steps.items.len() > first).then_some(())
    }
}

/// The Fréchet distance between two lines, a few centimetres too high at the most.
pub fn deviation(line: &[Vec2], reference: &[Vec2]) -> f64 {
    let mut corridor = Corridor::uniform(reference, 25.0 * PRECISION);
    let mut admits = |reach: f64| {
        corridor.reaches.fill(reach);
        corridor.admits(line)
    };
    let (mut short, mut enough) = (0.0, LEAST_REACH);
    while !admits(enough) {
        (short, enough) = (enough, 2.0 * enough);
    }
    while short > 0.0 && enough - short > PRECISION {
        let middle = f64::midpoint(short, enough);
        *(if admits(middle) { &mut enough } else { &mut short }) = middle;
    }
    enough
}
