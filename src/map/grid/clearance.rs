//! Exact collision checks of a moving disc against the grid's cells.

use super::{Blocking, Grid};
use crate::support::geometry::{Vec2, left_of};

/// Forgives rounding at exactly the radius, and makes touching count at radius 0.
const ROUNDING: f64 = 1e-7;

/// A line that rises by fewer metres is taken as level.
const LEVEL: f64 = 1e-3;

impl Grid {
    pub(crate) fn segment_is_clear(&self, a: Vec2, b: Vec2, radius: f64, rule: Blocking) -> bool {
        let radius = (radius - ROUNDING).max(ROUNDING);
        let reach = Vec2::repeat(radius);
        if ![a, b].iter().all(|p| self.contains(p - reach) && self.contains(p + reach)) {
            return false;
        }
        let cell = |metres: f64, count: usize| ((metres / self.resolution) as usize).min(count - 1);
        let rows =
            cell(a.y.min(b.y) - radius, self.height)..=cell(a.y.max(b.y) + radius, self.height);
        let per_metre = self.resolution.recip();
        let is_free = |y: usize, [left, right]: [f64; 2]| {
            let column = |metres: f64| ((metres * per_metre) as u32 as usize).min(self.width - 1);
            let cells = self.row(y).get(column(left)..=column(right)).unwrap_or_default();
            !cells.iter().fold(false, |any, &value| any | rule.blocks(value))
        };
        // The strip along the line, within the box round both ends, holds all that the disc sweeps and
        // takes less to work out. A level line has no slope, and then the box alone counts.
        let slope = if (b.y - a.y).abs() < LEVEL { f64::NAN } else { (b.x - a.x) / (b.y - a.y) };
        let half =
            radius * (1.0 + slope * slope).sqrt() + slope.abs() * self.resolution / 2.0 + ROUNDING;
        let [first, last] = [a.x.min(b.x) - radius - ROUNDING, a.x.max(b.x) + radius + ROUNDING];
        rows.into_iter().all(|y| {
            let band = [y, y + 1].map(|y| y as f64 * self.resolution);
            let middle = a.x + slope * (f64::midpoint(band[0], band[1]) - a.y);
            is_free(y, [first.max(middle - half), last.min(middle + half)])
                || swept_columns(a, b, radius, band).is_none_or(|[left, right]| {
                    let cells = &self.row(y)[cell(left, self.width)..=cell(right, self.width)];
                    !cells.iter().any(|&value| rule.blocks(value))
                })
        })
    }
}

/// The least and greatest x that a disc moving from `a` to `b` covers between two heights.
fn swept_columns(a: Vec2, b: Vec2, radius: f64, [low, high]: [f64; 2]) -> Option<[f64; 2]> {
    let (mut left, mut right) = (f64::INFINITY, f64::NEG_INFINITY);
    let mut cover = |x: f64, half: f64| (left, right) = (left.min(x - half), right.max(x + half));
    for centre in [a, b] {
        let rise = centre.y.clamp(low, high) - centre.y;
        if rise.abs() <= radius {
            cover(centre.x, (radius * radius - rise * rise).sqrt());
        }
    }
    // Any other extreme is where a straight side of the swept shape meets the band's edge.
    if a.y != b.y {
        let side = left_of(b - a).normalize() * radius;
        for (from, y) in [(a + side, low), (a + side, high), (a - side, low), (a - side, high)] {
            let t = (y - from.y) / (b.y - a.y);
            if (0.0..=1.0).contains(&t) {
                cover(from.x + t * (b.x - a.x), 0.0);
            }
        }
    }
    (left <= right).then_some([left, right])
}
