//! Collision checks of convex shapes against the grid's cells.

use super::{Blocking, Grid};
use crate::support::geometry::{Vec2, turn};

/// Those of a usual footprint at two poses need no allocation.
pub type Corners = smallvec::SmallVec<[Vec2; 8]>;

/// The cells that are looked at in one step.
const WINDOW: usize = 16;

impl Grid {
    /// Whether the box from `low` to `high` is on free cells only. It takes a fraction of a hull's time.
    pub(crate) fn box_is_clear(&self, [low, high]: [Vec2; 2], rule: Blocking) -> bool {
        let cells_per_metre = self.resolution.recip();
        let cell = |metres: f64, count: usize| ((metres * cells_per_metre) as usize).min(count - 1);
        let columns = cell(low.x, self.width)..=cell(high.x, self.width);
        let mut blocked = [false; WINDOW];
        self.contains(low) && self.contains(high) && {
            for y in cell(low.y, self.height)..=cell(high.y, self.height) {
                gather(&self.row(y)[columns.clone()], rule, &mut blocked);
            }
            blocked == [false; WINDOW]
        }
    }

    /// Whether the convex hull of `points`, grown by `pad` along both axes, is on free cells only.
    pub(crate) fn hull_is_clear(&self, points: &mut [Vec2], pad: f64, rule: Blocking) -> bool {
        points.sort_unstable_by(|a, b| a.y.total_cmp(&b.y).then(a.x.total_cmp(&b.x)));
        let (mut left, mut right) = (HullSide::new(points, -1.0), HullSide::new(points, 1.0));
        let low = Vec2::new(left.tip.x, points[0].y).add_scalar(-pad);
        let high = Vec2::new(right.tip.x, points[points.len() - 1].y).add_scalar(pad);
        if !self.contains(low) || !self.contains(high) {
            return false;
        }
        let cells_per_metre = self.resolution.recip();
        let cell = |metres: f64, count: usize| ((metres * cells_per_metre) as usize).min(count - 1);
        let mut blocked = [false; WINDOW];
        for y in cell(low.y, self.height)..=cell(high.y, self.height) {
            let band = [y as f64 * self.resolution - pad, (y + 1) as f64 * self.resolution + pad];
            let first = cell(left.furthest_in(band) - pad, self.width);
            let last = cell(right.furthest_in(band) + pad, self.width).max(first);
            gather(&self.row(y)[first..=last], rule, &mut blocked);
            if y % 8 == 0 && blocked != [false; WINDOW] {
                return false;
            }
        }
        blocked == [false; WINDOW]
    }
}

/// Sets some of `blocked` if any of `cells` is. The last window overlaps the one before it, so that
/// the compiler can do each in one go.
#[inline(always)]
fn gather(cells: &[i8], rule: Blocking, blocked: &mut [bool; WINDOW]) {
    let Some(last) = cells.last_chunk::<WINDOW>() else {
        blocked[0] |= cells.iter().any(|&value| rule.blocks(value));
        return;
    };
    for window in cells.as_chunks::<WINDOW>().0.iter().chain([last]) {
        *blocked = std::array::from_fn(|index| blocked[index] | rule.blocks(window[index]));
    }
}

/// The left or the right side of a hull, from the bottom up.
struct HullSide {
    corners: Corners,
    /// The corner that is furthest out.
    tip: Vec2,
    /// The side that the last band ended on.
    side: usize,
}

impl HullSide {
    /// `points` are sorted from the bottom up, and `outwards` is the sign of x on this side.
    fn new(points: &[Vec2], outwards: f64) -> Self {
        let mut corners = Corners::new();
        let mut tip = points[0];
        for &point in points {
            while matches!(corners[..], [.., a, b] if outwards * turn(a, b, point) <= 0.0) {
                corners.pop();
            }
            corners.push(point);
            if outwards * (point.x - tip.x) > 0.0 {
                tip = point;
            }
        }
        Self { corners, tip, side: 0 }
    }

    /// The x that is furthest out between two heights. Bands must be asked for from the bottom up.
    #[inline(always)]
    fn furthest_in(&mut self, [low, high]: [f64; 2]) -> f64 {
        let y = self.tip.y.clamp(low, high);
        if y == self.tip.y {
            return self.tip.x;
        }
        while self.side + 2 < self.corners.len() && self.corners[self.side + 1].y < y {
            self.side += 1;
        }
        let (a, b) = (self.corners[self.side], self.corners[self.side + 1]);
        let share = if b.y > a.y { ((y - a.y) / (b.y - a.y)).clamp(0.0, 1.0) } else { 0.5 };
        a.x + share * (b.x - a.x)
    }
}
