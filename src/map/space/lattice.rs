//! The nodes of a square lattice that have room for the robot, grouped into connected regions.

use petgraph::unionfind::UnionFind;

use super::runs::{Changes, Interval, Runs};
use crate::support::cores::Cores;
use crate::support::error::Result;
use crate::support::geometry::Vec2;
use crate::support::limits;
use crate::support::rows::Rows;

/// A connected part of the free space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RegionId(pub u32);

/// A column and a row.
pub type LatticeNode = [i32; 2];

/// The blocks along the side of a tile, which are looked at together.
pub const TILE: i32 = 8;

/// How much of a block is free.
#[derive(Clone, Copy, PartialEq)]
pub enum Coverage {
    None,
    Part,
    Whole,
}

/// Consecutive free nodes of one row.
#[derive(Clone, Copy)]
pub struct NodeRun {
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
    pub rows: Rows<NodeRun>,
    regions: Vec<Part>,
}

/// What is known of a region.
struct Part {
    nodes: u64,
    /// The lowest node of each of its contours that has a blocked one on its right, and of those the
    /// leftmost. The outer contour's is first.
    ring_starts: Vec<LatticeNode>,
}

impl Lattice {
    /// A row that is far from all changes is taken from the lattice `before` them.
    pub fn new(
        runs: &Runs,
        radius: f64,
        step: f64,
        before: Option<(&Self, &Changes)>,
    ) -> Result<Self> {
        let count = (runs.height() / step) as usize + 2;
        let height = |row: usize| row as f64 * step;
        let is_stale = |&row: &usize| {
            let heights = [height(row) - radius, height(row) + radius];
            before.is_none_or(|(_, changes)| changes.touch_heights(heights))
        };
        let stale: Vec<usize> = (0..count).filter(is_stale).collect();
        let cores = Cores::for_job(stale.len(), 1000);
        let mut rows =
            Rows::in_parallel(stale.len(), &limits::STRETCHES, cores, |scratch, index, spans| {
                runs.clear_along(height(stale[index]), radius, scratch);
                push_spans(&scratch[0], step, spans);
            })?;
        if let Some((before, _)) = before {
            rows = before.rows.with_rows_replaced(&stale, &rows);
            limits::STRETCHES.check(rows.items.len())?;
        }
        let mut lattice = Self { step, rows, regions: Vec::new() };
        let (sets, holes) = lattice.join_rows();
        lattice.number_regions(sets);
        for node in holes.into_iter().rev() {
            let region = lattice.span_at(node).expect("a ring starts at a free node").region;
            lattice.regions[region.0 as usize].ring_starts.push(node);
        }
        Ok(lattice)
    }

    /// Gives each span a set, shared with those that it touches. Nodes that touch only diagonally
    /// are not connected, so regions never pinch.
    ///
    /// It goes from the top right. Where a span joins two that were joined already, it closes the
    /// bottom of a hole between them, and the hole's ring starts there. Those starts are returned.
    fn join_rows(&mut self) -> (UnionFind<u32>, Vec<LatticeNode>) {
        let (mut sets, mut holes) = (UnionFind::new_empty(), Vec::new());
        for row in (1..self.rows.len()).rev() {
            let (spans, mut above) = self.rows.row_and_next(row - 1);
            for span in spans.iter_mut().rev() {
                while let [rest @ .., other] = above
                    && other.first > span.last
                {
                    above = rest;
                }
                let mut touching = above.iter().rev().take_while(|other| other.last >= span.first);
                span.region =
                    touching.next().map_or_else(|| RegionId(sets.new_set()), |o| o.region);
                for other in touching {
                    if !sets.union(span.region.0, other.region.0) {
                        holes.push([other.last, row as i32]);
                    }
                }
            }
        }
        (sets, holes)
    }

    /// Numbers the spans' `sets` from the bottom left.
    fn number_regions(&mut self, sets: UnionFind<u32>) {
        let roots = sets.into_labeling();
        let mut numbers = vec![None; roots.len()];
        for row in 0..self.rows.len() {
            let range = self.rows.range(row);
            for span in &mut self.rows.items[range] {
                let root = roots[span.region.0 as usize];
                span.region = *numbers[root as usize].get_or_insert_with(|| {
                    self.regions
                        .push(Part { nodes: 0, ring_starts: vec![[span.last, row as i32]] });
                    RegionId(self.regions.len() as u32 - 1)
                });
                self.regions[span.region.0 as usize].nodes += (span.last - span.first + 1) as u64;
            }
        }
    }

    pub fn regions(&self) -> impl Iterator<Item = RegionId> {
        (0..self.regions.len() as u32).map(RegionId)
    }

    pub fn size_of(&self, region: RegionId) -> u64 {
        self.regions[region.0 as usize].nodes
    }

    pub fn ring_starts(&self, region: RegionId) -> &[LatticeNode] {
        &self.regions[region.0 as usize].ring_starts
    }

    /// The span that holds `node`, if it is free.
    pub fn span_at(&self, [column, row]: LatticeNode) -> Option<&NodeRun> {
        let spans = self.rows.row(row as usize);
        spans.get(spans.partition_point(|span| span.last < column)).filter(|s| s.first <= column)
    }

    pub fn nodes_in_square(&self, centre: Vec2, half: f64) -> Vec<(Vec2, RegionId)> {
        let range =
            |x: f64| (((x - half) / self.step).ceil() as i32, ((x + half) / self.step) as i32);
        let ((left, right), (bottom, top)) = (range(centre.x), range(centre.y));
        let mut nodes = Vec::new();
        for row in bottom.max(0)..=top.min(self.rows.len() as i32 - 1) {
            for span in self.rows.row(row as usize) {
                for column in span.first.max(left)..=span.last.min(right) {
                    nodes.push((self.point([column, row]), span.region));
                }
            }
        }
        nodes
    }

    /// How much `region` has of each of a row of squares of `side` nodes. The first node is at `corner`.
    pub fn coverage(
        &self,
        [left, bottom]: LatticeNode,
        side: i32,
        region: RegionId,
    ) -> [Coverage; TILE as usize] {
        let (width, mut some, mut all) = (TILE * side, 0_u32, u32::MAX);
        let bits = |first: i32, end: i32| (1_u32 << end.max(first)) - (1 << first);
        for row in bottom as usize..(bottom + side) as usize {
            let spans = if row < self.rows.len() { self.rows.row(row) } else { &[] };
            let within = spans[spans.partition_point(|span| span.last < left)..].iter();
            let mut whole = 0;
            for span in within
                .take_while(|span| span.first < left + width)
                .filter(|span| span.region == region)
            {
                let [first, end] =
                    [span.first, span.last + 1].map(|at| (at - left).clamp(0, width));
                if end - first == width {
                    (some, whole) = (u32::MAX, u32::MAX);
                } else {
                    some |= bits(first / side, (end + side - 1) / side);
                    whole |= bits((first + side - 1) / side, end / side);
                }
            }
            all &= whole;
        }
        std::array::from_fn(|index| match [all, some].map(|bits| bits >> index & 1) {
            [1, _] => Coverage::Whole,
            [_, 1] => Coverage::Part,
            _ => Coverage::None,
        })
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
        stretches().for_each(|(row, first, last)| {
            count += last - first + 1;
            sum +=
                Vec2::new(f64::from(first + last) / 2.0, row as f64) * f64::from(last - first + 1);
        });
        if count == side * side {
            return Some(self.point([left + side / 2, bottom + side / 2]));
        }
        let middle = sum / f64::from(count);
        let nodes = stretches().map(|(row, first, last)| {
            self.point([((middle.x + 0.5) as i32).clamp(first, last), row as i32])
        });
        let gap = |node: &Vec2| (node - middle * self.step).norm_squared();
        nodes.min_by(|a, b| gap(a).total_cmp(&gap(b)))
    }

    pub fn point(&self, node: LatticeNode) -> Vec2 {
        Vec2::from(node.map(f64::from)) * self.step
    }
}

fn push_spans(clear: &[Interval], step: f64, spans: &mut Vec<NodeRun>) {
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
            _ => spans.push(NodeRun { first, last, overhang, region: RegionId(0) }),
        }
    }
}
