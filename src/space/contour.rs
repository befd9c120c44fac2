//! Marching squares on spans: the exact level curve of clearance round one region.
//!
//! With the free space on its left, a contour climbs past the right end of a span and descends
//! past a left end. Between two ends it runs sideways between two lattice rows. The two cases are
//! one another turned by half a circle, so `heading` (1 climbing, -1 descending) serves both.

use super::lattice::{Lattice, RegionId, Span};
use super::runs::Runs;
use crate::error::Result;
use crate::geometry::{QUANTUM, Vec2, quantize};
use crate::limits;

/// One end of a span.
#[derive(Clone, Copy, PartialEq)]
struct End {
    span: u32,
    row: u32,
    heading: i32,
}

impl End {
    fn index(self) -> usize {
        2 * self.span as usize + usize::from(self.heading > 0)
    }

    fn row_ahead(self) -> u32 {
        self.row.wrapping_add_signed(self.heading)
    }
}

/// An end, and the sideways stretch that follows it.
pub struct Link {
    end: End,
    /// The columns passed: outwards from the span if positive, back along it if negative.
    sideways: i32,
}

/// The column of the end that `heading` passes, negated when descending.
fn lead(span: &Span, heading: i32) -> i32 {
    if heading > 0 { span.last } else { -span.first }
}

/// The same for the other end.
fn trail(span: &Span, heading: i32) -> i32 {
    -lead(span, -heading)
}

/// The links of each of a region's contours, the outer contour first.
pub fn link(lattice: &Lattice, region: RegionId) -> Result<Vec<Vec<Link>>> {
    let mut seen = vec![false; 2 * lattice.rows.items.len()];
    let (mut contours, mut points) = (Vec::new(), 0);
    for row in 0..lattice.rows.len() {
        for span in lattice.rows.range(row).filter(|&s| lattice.rows.items[s].region == region) {
            let mut end = End { span: span as u32, row: row as u32, heading: 1 };
            let mut links = Vec::new();
            while !std::mem::replace(&mut seen[end.index()], true) {
                let (sideways, next) = follow(lattice, end);
                links.push(Link { end, sideways });
                points += 1 + sideways.unsigned_abs() as usize;
                end = next;
            }
            if !links.is_empty() {
                contours.push(links);
                limits::CONTOUR_POINTS.check(points)?;
            }
        }
    }
    Ok(contours)
}

/// The sideways stretch after `end`, and the end that it leads to.
fn follow(lattice: &Lattice, end: End) -> (i32, End) {
    let (heading, spans) = (end.heading, &lattice.rows.items);
    let span = &spans[end.span as usize];
    let column = lead(span, heading);

    // The span of the row ahead that begins last, at or before this column.
    let ahead = lattice.rows.range(end.row_ahead() as usize);
    let row = &spans[ahead.clone()];
    let found = if heading > 0 {
        row.partition_point(|other| other.first <= span.last).checked_sub(1)
    } else {
        Some(row.partition_point(|other| other.last < span.first)).filter(|&i| i < row.len())
    };
    let Some(found) = found.filter(|&i| lead(&row[i], heading) >= trail(span, heading)) else {
        return (trail(span, heading) - column - 1, End { heading: -heading, ..end });
    };

    // That span may reach over the next one of this row, which turns the contour round.
    let reach = lead(&row[found], heading);
    let next = end.span.wrapping_add_signed(heading);
    if lattice.rows.range(end.row as usize).contains(&(next as usize)) {
        let start = trail(&spans[next as usize], heading);
        if start <= reach {
            return (start - 1 - column, End { span: next, row: end.row, heading: -heading });
        }
    }
    (reach - column, End { span: (ahead.start + found) as u32, row: end.row_ahead(), heading })
}

/// Where a contour crosses the line from a free node to a blocked one.
pub struct Crossing {
    pub point: Vec2,
    /// A point towards the free node, which simplification must leave in the free space.
    pub guard: Vec2,
}

/// A contour's crossings, each `offset` from the obstacles, with guards at most `give` from them.
pub fn place(
    links: &[Link],
    lattice: &Lattice,
    runs: &Runs,
    offset: f64,
    give: f64,
) -> Vec<Crossing> {
    // Both stay off the nodes, so that no two contours touch.
    const HAIR: f64 = 3.0 * QUANTUM;
    let crossing = |node: Vec2, direction: Vec2, distance: f64| {
        let distance = distance.clamp(HAIR, lattice.step - HAIR);
        let at = |distance| quantize(node + direction * distance);
        Crossing { point: at(distance), guard: at((distance - give).max(HAIR)) }
    };
    let mut points = Vec::new();
    for &Link { end, sideways } in links {
        let (span, heading) = (&lattice.rows.items[end.span as usize], end.heading);
        let column = heading * lead(span, heading);
        let overhang = f64::from(span.overhang[usize::from(heading > 0)]);
        points.push(crossing(
            lattice.node(column, end.row as usize),
            Vec2::x() * f64::from(heading),
            overhang,
        ));

        // Going outwards, the free nodes are in the row ahead. Going back, they are this span's.
        let (first, row, step) = match sideways > 0 {
            true => (column + heading, end.row_ahead(), heading),
            false => (column, end.row, -heading),
        };
        for index in 0..sideways.abs() {
            let free = lattice.node(first + index * step, row as usize);
            let travel = runs.travel(free, -step as isize, offset, lattice.step);
            points.push(crossing(free, Vec2::y() * f64::from(-step), travel));
        }
    }
    points
}
