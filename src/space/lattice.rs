//! The nodes of a square lattice that have room for the robot, grouped into connected regions.

use petgraph::unionfind::UnionFind;

use super::runs::{Changes, Interval, Runs};
use crate::cores::Cores;
use crate::error::Result;
use crate::geometry::Vec2;
use crate::limits;
use crate::rows::Rows;

/// A connected part of the free space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RegionId(pub u32);

/// Consecutive free nodes of one row.
#[derive(Clone, Copy)]
pub struct Span {
    pub first: i32,
    pub last: i32,
    /// How far the room goes on before `first` and after `last`.
    pub overhang: [f32; 2],
    pub region: RegionId,
}

pub struct Lattice {
    /// The distance between nodes, in metres: a whole number of quanta.
    pub step: f64,
    /// The first and last rows are empty, so every span has a row above and below it.
    pub rows: Rows<Span>,
    pub region_sizes: Vec<u64>,
}

impl Lattice {
    /// A row that is far from all changes is taken from the lattice `before` them.
    pub fn new(
        runs: &Runs,
        radius: f64,
        step: f64,
        before: Option<(&Self, Changes)>,
        cores: Cores,
    ) -> Result<Self> {
        let count = (runs.height() / step) as usize + 2;
        let rows = Rows::in_parallel(count, &limits::STRETCHES, cores, |scratch, row, spans| {
            let y = row as f64 * step;
            match before.as_ref().filter(|(_, changes)| !changes.touch([y - radius, y + radius])) {
                Some((before, _)) => spans.extend_from_slice(before.rows.row(row)),
                None => {
                    runs.clear_along(y, radius, scratch);
                    push_spans(&scratch[0], step, spans);
                }
            }
        })?;
        let mut lattice = Self { step, rows, region_sizes: Vec::new() };
        lattice.label_regions();
        Ok(lattice)
    }

    /// Nodes that touch only diagonally are not connected, so regions never pinch.
    fn label_regions(&mut self) {
        let spans = &self.rows.items;
        let mut sets = UnionFind::<u32>::new(spans.len());
        for row in 1..self.rows.len() {
            let (mut below, mut above) = (self.rows.range(row - 1), self.rows.range(row));
            while !below.is_empty() && !above.is_empty() {
                let (a, b) = (spans[below.start], spans[above.start]);
                if a.first <= b.last && b.first <= a.last {
                    sets.union(below.start as u32, above.start as u32);
                }
                if a.last < b.last {
                    below.next()
                } else {
                    above.next()
                };
            }
        }
        let mut regions = vec![None; spans.len()];
        for (span, root) in self.rows.items.iter_mut().zip(sets.into_labeling()) {
            span.region = *regions[root as usize].get_or_insert_with(|| {
                self.region_sizes.push(0);
                RegionId(self.region_sizes.len() as u32 - 1)
            });
            self.region_sizes[span.region.0 as usize] += (span.last - span.first + 1) as u64;
        }
    }

    pub fn nodes_in_square(&self, centre: Vec2, half: f64) -> Vec<(Vec2, RegionId)> {
        let range =
            |x: f64| (((x - half) / self.step).ceil() as i32, ((x + half) / self.step) as i32);
        let ((left, right), (bottom, top)) = (range(centre.x), range(centre.y));
        let mut nodes = Vec::new();
        for row in bottom.max(0)..=top.min(self.rows.len() as i32 - 1) {
            for span in self.rows.row(row as usize) {
                for column in span.first.max(left)..=span.last.min(right) {
                    nodes.push((self.node(column, row as usize), span.region));
                }
            }
        }
        nodes
    }

    /// The node of `region` that is nearest the middle of those in a square of `side` nodes, whose
    /// first is at `corner`.
    pub fn middle_node(
        &self,
        [left, bottom]: [i32; 2],
        side: i32,
        region: RegionId,
    ) -> Option<Vec2> {
        let right = left + side - 1;
        let stretches = || {
            (bottom as usize..self.rows.len().min((bottom + side) as usize)).flat_map(|row| {
                let spans = self.rows.row(row);
                let within = spans[spans.partition_point(|span| span.last < left)..].iter();
                let within = within
                    .take_while(|span| span.first <= right)
                    .filter(|span| span.region == region);
                within.map(move |span| (row, span.first.max(left), span.last.min(right)))
            })
        };
        let (mut count, mut sum) = (0, Vec2::zeros());
        for (row, first, last) in stretches() {
            count += last - first + 1;
            sum +=
                Vec2::new(f64::from(first + last) / 2.0, row as f64) * f64::from(last - first + 1);
        }
        if count == side * side {
            return Some(self.node(left + side / 2, (bottom + side / 2) as usize));
        }
        let middle = sum / f64::from(count);
        let nodes = stretches()
            .map(|(row, first, last)| self.node(((middle.x + 0.5) as i32).clamp(first, last), row));
        let gap = |node: &Vec2| (node - middle * self.step).norm_squared();
        nodes.min_by(|a, b| gap(a).total_cmp(&gap(b)))
    }

    pub fn node(&self, column: i32, row: usize) -> Vec2 {
        Vec2::new(f64::from(column), row as f64) * self.step
    }
}

fn push_spans(clear: &[Interval], step: f64, spans: &mut Vec<Span>) {
    let earlier_rows = spans.len();
    for &[left, right] in clear {
        let (before, last) = ((left / step) as i32, (right / step) as i32);
        let first = before + i32::from(f64::from(before) * step < left);
        if first > last {
            continue;
        }
        let overhang = [f64::from(first) * step - left, right - f64::from(last) * step];
        let overhang = overhang.map(|metres| metres as f32);
        match spans[earlier_rows..].last_mut() {
            // What lies between two free nodes is the shallow cap of an inflated corner.
            Some(span) if span.last + 1 >= first => {
                (span.last, span.overhang[1]) = (last, overhang[1])
            }
            _ => spans.push(Span { first, last, overhang, region: RegionId(0) }),
        }
    }
}
