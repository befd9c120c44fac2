//! The free space in square blocks, each with one node. They are laid out a tile at a time, as a
//! search comes to them, so the work follows the search and not the map.

use super::field::CostField;
use crate::map::mesh::FaceId;
use crate::map::space::{Coverage, TILE};
use crate::support::geometry::Vec2;

pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct CostBlock {
    /// Near the middle of its free part.
    pub point: Vec2,
    pub rate: f32,
    /// A way to it is of use only if it costs less.
    pub bound: f32,
    pub first_state: u32,
    /// Known once a link has been walked to it.
    pub triangle: Option<FaceId>,
    pub coverage: Coverage,
    /// Whether the cover lets it be reached with more than one key.
    pub is_layered: bool,
    /// A block that is partly free gets its node only when that is needed.
    has_node: bool,
}

impl CostBlock {
    pub const BLOCKED: Self = Self {
        point: Vec2::new(0.0, 0.0),
        rate: 1.0,
        bound: 0.0,
        first_state: NONE,
        triangle: None,
        coverage: Coverage::None,
        is_layered: false,
        has_node: true,
    };

    pub fn at(point: Vec2, rate: f64) -> Self {
        Self { point, rate: rate as f32, bound: f32::INFINITY, ..Self::BLOCKED }
    }
}

pub struct Tiles<'a> {
    costs: &'a CostField<'a>,
    /// The lattice nodes along a block's side.
    side: i32,
    size: [i32; 2],
    /// For each tile, the number of its first block, or 0.
    firsts: Vec<u32>,
    /// The first stands for all that are off the map.
    pub blocks: Vec<CostBlock>,
}

impl<'a> Tiles<'a> {
    /// A block is at least `metres` wide, or as near that as the lattice allows.
    pub fn new(costs: &'a CostField<'a>, metres: f64) -> Self {
        let space = &costs.scene.map.space;
        let side = space.nodes_in(metres);
        let size = space.block_at(costs.scene.grid.extent(), side).map(|last| last / TILE + 1);
        let firsts = vec![0; size[0] as usize * size[1] as usize];
        Self { costs, side, size, firsts, blocks: vec![CostBlock::BLOCKED] }
    }

    pub fn place_of(&self, point: Vec2) -> [i32; 2] {
        self.costs.scene.map.space.block_at(point, self.side)
    }

    /// The number of the block in a column and a row.
    #[inline(always)]
    pub fn number(&mut self, [x, y]: [i32; 2]) -> usize {
        let tile = [x, y].map(|index| index.div_euclid(TILE));
        if tile[0] as u32 >= self.size[0] as u32 || tile[1] as u32 >= self.size[1] as u32 {
            return 0;
        }
        let index = (tile[1] * self.size[0] + tile[0]) as usize;
        if self.firsts[index] == 0 {
            self.firsts[index] = self.blocks.len() as u32;
            self.lay_out(tile);
        }
        self.firsts[index] as usize + (y.rem_euclid(TILE) * TILE + x.rem_euclid(TILE)) as usize
    }

    /// The numbers of the blocks at some `offsets` from `place`, which are at most two blocks.
    #[inline(always)]
    pub fn around<const N: usize>(
        &mut self,
        [x, y]: [i32; 2],
        offsets: [[i32; 2]; N],
    ) -> [usize; N] {
        // They lie in up to four tiles, of which one off the map has only blocked blocks.
        let [left, bottom] = [x - 2, y - 2].map(|at| at & -TILE);
        let [right, top] = [x + 2, y + 2].map(|at| at & -TILE);
        let firsts =
            [[left, bottom], [right, bottom], [left, top], [right, top]].map(|at| self.number(at));
        offsets.map(|[dx, dy]| {
            let (x, y) = (x + dx, y + dy);
            let first = firsts[usize::from(x >= right) + 2 * usize::from(y >= top)];
            first + usize::from(first > 0) * ((y & (TILE - 1)) * TILE + (x & (TILE - 1))) as usize
        })
    }

    /// The metres between the nodes of two whole blocks side by side.
    pub fn width(&self) -> f64 {
        let space = &self.costs.scene.map.space;
        space.middle_of_block([1, 0], self.side).x - space.middle_of_block([0, 0], self.side).x
    }

    /// The block of some `number` and `place`, with its node.
    #[inline(always)]
    pub fn with_node(&mut self, number: usize, place: [i32; 2]) -> &CostBlock {
        if !self.blocks[number].has_node {
            let CostField { scene, rates, .. } = self.costs;
            let point = scene.map.space.node_of_block(place, self.side, scene.region.id);
            self.blocks[number] =
                point.map_or(CostBlock::BLOCKED, |at| CostBlock::at(at, rates.at(at)));
        }
        &self.blocks[number]
    }

    #[inline(never)]
    fn lay_out(&mut self, tile: [i32; 2]) {
        let CostField { scene, rates, .. } = self.costs;
        let space = &scene.map.space;
        for y in tile[1] * TILE..(tile[1] + 1) * TILE {
            let row = space.coverage([tile[0] * TILE, y], self.side, scene.region.id);
            let block = |(x, coverage)| match coverage {
                Coverage::None => CostBlock::BLOCKED,
                Coverage::Part => {
                    CostBlock { bound: f32::INFINITY, has_node: false, ..CostBlock::BLOCKED }
                }
                Coverage::Whole => {
                    let point = space.middle_of_block([x, y], self.side);
                    CostBlock { coverage, ..CostBlock::at(point, rates.at(point)) }
                }
            };
            self.blocks.extend((tile[0] * TILE..).zip(row).map(block));
        }
    }
}
