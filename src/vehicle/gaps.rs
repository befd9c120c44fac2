//! Where a body gets no further along a line, and why.

use super::body::Body;
use super::curves::CurvePlanner;
use crate::map::grid::Grid;
use crate::map::space::SLACK;
use crate::support::error::Hindrance;
use crate::support::geometry::{Vec2, dense, left_of};

#[derive(Clone, Copy, Debug)]
pub struct Blockage {
    pub cause: Hindrance,
    pub place: Vec2,
    /// What to close so that a route keeps away from it: the passage from wall to wall, or in the
    /// open the checkpoint that it cannot turn at.
    pub gap: Option<[Vec2; 2]>,
    /// Whether no heading at all gets the body through that gap.
    pub is_certain: bool,
}

/// The first gap on `line` that is narrower than `body` is, however it is turned.
pub fn too_narrow(body: &Body, grid: &Grid, line: &[Vec2]) -> Option<Blockage> {
    let gap = gaps(body, grid, line, body.least_width).next()?;
    Some(Blockage {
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

impl CurvePlanner<'_> {
    /// What stopped a search that came to the beginning of `ahead`.
    pub(super) fn blockage_on(&self, ahead: &[Vec2]) -> Blockage {
        let breadth = 2.0 * self.body.half_breadth;
        let (size, place) = (self.body.size(), ahead[0]);
        let passage = narrowest(self.body, self.ground.grid, ahead, breadth + 2.0 * size);
        let (cause, place) = match passage.filter(|&gap| width(gap) < breadth + SLACK) {
            Some([a, b]) => (Hindrance::Width, a.lerp(&b, 0.5)),
            None => (Hindrance::Turning, place),
        };
        let is_near =
            |point: Vec2, more: f64| (point - place).norm() < self.body.reach + size + more;
        let gate = self.gates().iter().find(|gate| is_near(gate.point, gate.reach));
        // No route can keep away from an end.
        let is_at_an_end = self.ends.iter().any(|end| is_near(end.pose.point, 0.0));
        let gap = passage.or(gate.map(|gate| [gate.point; 2])).filter(|_| !is_at_an_end);
        Blockage { cause, place, gap, is_certain: false }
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
