//! The nodes of the search over cells, which are made as it comes to their blocks. A block's cells are the
//! bits of one word, eight to a row.

use crate::map::Ground;
use crate::map::grid::{Blocking, Rates};
use crate::search::costs::NEIGHBOURS;
use crate::support::geometry::Vec2;

/// A block is about this many metres wide, and has at least and at most so many cells to a side.
const WIDTH: f64 = 0.4;
const LEAST_CELLS: usize = 3;
pub const MOST_CELLS: usize = 8;

/// The first cell of each row.
const COLUMN: u64 = 0x0101_0101_0101_0101;

/// Blocks that lie round the map, so that every neighbour has a slot.
const BORDER: usize = 2;

/// The number of the node that stands for every block with no free cell.
pub const BLOCKED: u32 = 1;

#[derive(Clone, Copy, Default)]
pub struct Node {
    /// The middle of a whole block, and otherwise that of its cheapest cell.
    pub point: Vec2,
    cells: u64,
    pub block: u32,
    pub rate: f32,
    pub parent: u32,
    /// Whether all its block is free.
    pub is_whole: bool,
    /// Whether the next node is of the same block.
    pub has_sibling: bool,
}

pub struct Nodes<'a> {
    ground: Ground<'a>,
    pub rates: Rates<'a>,
    side: usize,
    columns: usize,
    /// A block's cells from its middle outwards, and each one's place among those.
    by_rank: [u8; 64],
    ranks: [[i16; 8]; 8],
    /// For each block, its first node, or 0 until it is looked at.
    slots: Vec<u32>,
    pub all: Vec<Node>,
    /// For each node: a way to it is of use only if it costs less. Once it is settled, this is minus its cost.
    pub bounds: Vec<f32>,
}

impl<'a> Nodes<'a> {
    pub fn new(ground: Ground<'a>) -> Self {
        let grid = ground.grid;
        let side = ((WIDTH / grid.resolution()).round() as usize).clamp(LEAST_CELLS, MOST_CELLS);
        let [columns, rows] =
            [grid.width(), grid.height()].map(|own| own.div_ceil(side) + 2 * BORDER);
        let (slots, all, bounds) =
            (vec![0; columns * rows], vec![Node::default(); 2], vec![-1.0; 2]);
        let mut by_rank: [u8; 64] = std::array::from_fn(|bit| bit as u8);
        by_rank.sort_by_key(|&bit| {
            [bit % 8, bit / 8]
                .map(|at| (2 * usize::from(at) + 1).abs_diff(side).pow(2))
                .iter()
                .sum::<usize>()
        });
        let mut ranks = [[0; 8]; 8];
        (0..)
            .zip(by_rank)
            .for_each(|(rank, bit)| ranks.as_flattened_mut()[usize::from(bit)] = rank);
        Self { ground, rates: ground.rates(), side, columns, by_rank, ranks, slots, all, bounds }
    }

    pub fn width(&self) -> f64 {
        self.side as f64 * self.ground.grid.resolution()
    }

    /// The node whose cells hold `point`.
    pub fn holding(&mut self, point: Vec2) -> Option<u32> {
        let grid = self.ground.grid;
        grid.contains(point).then_some(())?;
        let [x, y] = [point.x, point.y].map(|metres| (metres / grid.resolution()) as usize);
        let first = self.first((y / self.side + BORDER) * self.columns + x / self.side + BORDER);
        let cell = 1 << (8 * (y % self.side) + x % self.side);
        self.of_block(first).find(|&own| self.all[own as usize].cells & cell != 0)
    }

    /// The first nodes of the neighbours of a `block`.
    #[inline(always)]
    pub fn around(&mut self, block: u32) -> [u32; 16] {
        let mut firsts = [0; 16];
        for (first, [x, y]) in firsts.iter_mut().zip(NEIGHBOURS) {
            *first = self.first(block.wrapping_add_signed(y * self.columns as i32 + x) as usize);
        }
        firsts
    }

    /// All nodes of the block that has this `first`.
    #[inline(always)]
    pub fn of_block(&self, first: u32) -> std::ops::Range<u32> {
        first
            ..first
                + 1
                + self.all[first as usize..].iter().take_while(|own| own.has_sibling).count() as u32
    }

    /// Whether the cells of two nodes touch, of which the second's block is `offset` from the first's.
    #[inline(always)]
    pub fn touch(&self, both: [u32; 2], offset: [i32; 2]) -> bool {
        let [a, b] = both.map(|own| self.all[own as usize].cells);
        let [low, high] = if offset[0] + offset[1] > 0 { [a, b] } else { [b, a] };
        let last = self.side - 1;
        0 != high & if offset[1] == 0 { low >> last & COLUMN } else { low >> (8 * last) & 0xff }
    }

    #[inline(always)]
    fn first(&mut self, block: usize) -> u32 {
        if self.slots[block] == 0 {
            self.slots[block] = self.lay_out(block);
        }
        self.slots[block]
    }

    #[inline(never)]
    fn lay_out(&mut self, block: usize) -> u32 {
        let (side, grid, first) = (self.side, self.ground.grid, self.all.len());
        let corner = [block % self.columns, block / self.columns]
            .map(|at| at.wrapping_sub(BORDER).saturating_mul(side));
        let values = grid.square(corner, side);
        let mut free = free_cells(&values, self.ground.blocking);
        let is_whole = free.count_ones() as usize == side * side;
        let place = |[x, y]: [f64; 2]| {
            Vec2::new(corner[0] as f64 + x, corner[1] as f64 + y) * grid.resolution()
        };
        while free != 0 {
            let cells = if is_whole { free } else { first_part(free) };
            let point = place(match is_whole {
                true => [side as f64 / 2.0; 2],
                false => self.cheapest(&values, cells).map(|at| at as f64 + 0.5),
            });
            free &= !cells;
            let (block, rate) = (block as u32, self.rates.at(point) as f32);
            self.all.push(Node {
                point,
                cells,
                block,
                rate,
                parent: 0,
                is_whole,
                has_sibling: free != 0,
            });
            self.bounds.push(f32::INFINITY);
        }
        if self.all.len() == first { BLOCKED } else { first as u32 }
    }

    /// Of the cheapest of some `cells`, the one nearest the block's middle.
    fn cheapest(&self, values: &[[i8; 8]; 8], cells: u64) -> [usize; 2] {
        let mut least = [i16::MAX; 8];
        for ((values, ranks), row) in values.iter().zip(&self.ranks).zip(cells.to_le_bytes()) {
            least = std::array::from_fn(|x| {
                // An unknown cell comes after any that is known.
                let key = i16::from(values[x] & 0x7f) << 7 | ranks[x];
                least[x].min(if i16::from(row) & 1 << x != 0 { key } else { i16::MAX })
            });
        }
        let bit =
            usize::from(self.by_rank[least.into_iter().fold(i16::MAX, i16::min) as usize % 64]);
        [bit % 8, bit / 8]
    }
}

fn free_cells(values: &[[i8; 8]; 8], rule: Blocking) -> u64 {
    let free = values.map(|row| row.map(|value| u8::from(!rule.blocks(value))));
    // The product gathers the lowest bit of each byte in the highest byte.
    let gathered =
        |row: [u8; 8]| (u64::from_le_bytes(row).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    u64::from_le_bytes(free.map(gathered))
}

/// The cells that are connected to the first of those that are `free`.
fn first_part(free: u64) -> u64 {
    let mut part = free & free.wrapping_neg();
    loop {
        let beside = part << 1 & !COLUMN | (part & !COLUMN) >> 1 | part << 8 | part >> 8;
        if beside & free & !part == 0 {
            return part;
        }
        part |= beside & free;
    }
}
