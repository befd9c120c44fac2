//! Walking a whole line beside a corridor's, and the Fréchet distance.

use super::corridor::{Corridor, LEAST_REACH, Pass};
use crate::support::geometry::Vec2;
use crate::support::rows::Rows;

/// The longest step along a line, in metres. The reference waits during each.
const STRIDE: f64 = 0.1;

/// Metres to which a deviation is worked out.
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

    /// The least reach at which it would admit `line`, a few centimetres too high at the most.
    /// Segments of infinite reach keep that. `likely` is a guess.
    pub fn deviation(mut self, line: &[Vec2], likely: f64) -> f64 {
        let mut admits = |reach: f64| {
            self.reaches.iter_mut().filter(|own| own.is_finite()).for_each(|own| *own = reach);
            self.admits(line)
        };
        // Steps that double lead from the guess to both sides of the answer.
        let (mut step, likely) = (2.0 * PRECISION, likely.max(LEAST_REACH));
        let (mut short, mut enough) = (likely, likely);
        if admits(likely) {
            while enough > LEAST_REACH && {
                short = LEAST_REACH.max(enough - step);
                admits(short)
            } {
                (enough, step) = (short, 2.0 * step);
            }
        } else {
            while !admits(short + step) {
                (short, step) = (short + step, 2.0 * step);
            }
            enough = short + step;
        }
        while enough - short > PRECISION.max(1e-9 * enough) {
            let middle = f64::midpoint(short, enough);
            *(if admits(middle) { &mut enough } else { &mut short }) = middle;
        }
        enough
    }
}

/// The reach to build a corridor with whose [`deviation`](Corridor::deviation) is wanted.
pub const MEASURING_REACH: f64 = 25.0 * PRECISION;
