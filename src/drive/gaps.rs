//! Where a body gets no further along a line, and why.

use super::{Driver, dense};
use crate::body::Body;
use crate::error::Hindrance;
use crate::geometry::{Vec2, left_of};
use crate::grid::Grid;
use crate::space::SLACK;

#[derive(Clone, Copy, Debug)]
pub struct Stall {
    pub cause: Hindrance,
    pub place: Vec2,
    /// The passage there, from wall to wall, if it has walls.
    pub gap: Option<[Vec2; 2]>,
    /// Whether no heading at all gets the body through that gap.
    pub is_certain: bool,
}

/// The first gap on `line` that is narrower than `body` is, however it is turned.
pub fn too_narrow(body: &Body, grid: &Grid, line: &[Vec2]) -> Option<Stall> {
    let gap = gaps(body, grid, line, body.least_width).next()?;
    Some(Stall {
        cause: Hindrance::Width,
        place: gap[0].lerp(&gap[1], 0.5),
        gap: Some(gap),
        is_certain: true,
    })
}

/// The narrowest gap on `line` of less than `most` metres.
pub fn narrowest(body: &Body, grid: &Grid, line: &[Vec2], most: f64) -> Option<[Vec2; 2]> {
    gaps(body, grid, line, most).min_by(|a, b| width(*a).total_cmp(&width(*b)))
}

impl Driver<'_> {
    /// What stopped a search that came to the beginning of `ahead`.
    pub(super) fn stall_on(&self, ahead: &[Vec2]) -> Stall {
        let breadth = 2.0 * self.body.half_breadth;
        let gap = narrowest(self.body, self.grid, ahead, breadth + 2.0 * self.body.size());
        match gap.filter(|&gap| width(gap) < breadth + SLACK) {
            Some([a, b]) => {
                Stall { cause: Hindrance::Width, place: a.lerp(&b, 0.5), gap, is_certain: false }
            }
            None => Stall { cause: Hindrance::Turning, place: ahead[0], gap, is_certain: false },
        }
    }
}

fn width([a, b]: [Vec2; 2]) -> f64 {
    (a - b).norm()
}

/// The lines across `line`, from a blocked cell to a blocked cell, that are shorter than `most`.
fn gaps(body: &Body, grid: &Grid, line: &[Vec2], most: f64) -> impl Iterator<Item = [Vec2; 2]> {
    let (points, step) = (dense(line, grid.resolution()), grid.resolution() / 2.0);
    let wall = move |from: Vec2, way: Vec2, reach: f64| {
        let mut samples =
            (1..=(reach / step) as u32).map(|count| from + way * step * f64::from(count));
        samples.find(|&at| !grid.contains(at) || body.blocking.blocks(grid.value_at(at)))
    };
    (1..points.len()).filter_map(move |index| {
        let (at, across) =
            (points[index], left_of(points[index] - points[index - 1]).try_normalize(0.0)?);
        let left = wall(at, across, most)?;
        Some([left, wall(at, -across, most - (left - at).norm())?])
    })
}
