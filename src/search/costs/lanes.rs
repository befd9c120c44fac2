//! The cheapest way by lanes and floor: the search over [`blocks`](super::blocks), with the end of each step
//! of the lanes as a node too. A metre along a lane is simply cheaper than any other, so joining half way,
//! bridging a gap and passing an obstacle need no rules of their own.

use rustc_hash::FxHashMap;

use super::blocks::{BlockSearch, GOAL, START};
use super::field::CostField;
use super::tiles::CostBlock;
use crate::map::Scene;
use crate::map::grid::Rates;
use crate::map::space::Coverage;
use crate::network::TOUCH;
use crate::search::Effort;
use crate::search::lanes::Passage;
use crate::search::tariff::Tariff;
use crate::support::geometry::quantize;

/// The start, and the end of a lane, are linked to the steps within this many metres.
const NEAR: f64 = 0.75;

/// The way still to go is estimated at no less than this share of a plain lane.
const LEAST_RATE: f64 = 0.01;

struct FloorSearch<'a> {
    search: BlockSearch<'a>,
    scene: &'a Scene<'a>,
    tariff: &'a Tariff<'a>,
    /// For each station, the number of its block, or 0 until it has one. And the other way round.
    blocks: Vec<u32>,
    station_of: FxHashMap<usize, u32>,
}

/// The steps of the cheapest way of the scene, in order. `None` if time runs out, or if the only way is by a
/// gap too narrow for the blocks.
///
/// What stands on a lane with swerve limits is not seen, since those say whether it may be passed.
pub fn cheapest_chain(scene: &Scene, tariff: &Tariff) -> Option<Vec<Passage>> {
    let costs = CostField { rates: Rates::flat(scene.grid), ..CostField::new(scene, None) };
    let haste = tariff.least_rate().max(LEAST_RATE) / tariff.floor();
    let mut own = FloorSearch {
        search: BlockSearch::new(&costs, scene.locations(), None, haste)?,
        scene,
        tariff,
        blocks: vec![0; tariff.stations.all.len()],
        station_of: FxHashMap::default(),
    };
    let mut effort = Effort::default();
    loop {
        match own.search.settle(&mut effort)? {
            (state, GOAL) => return Some(own.chain_to(state)),
            (state, block) => own.expand(state, block),
        }
    }
}

impl FloorSearch<'_> {
    fn expand(&mut self, state: u32, block: usize) {
        let (tariff, stations) = (self.tariff, self.tariff.stations);
        if let Some(&station) = self.station_of.get(&block) {
            let before = station.checked_sub(1).filter(|&step| stations.is_a_step(step));
            for step in stations.onward(station).filter(|&own| own == station || before.is_some()) {
                let toll = before.map_or(0.0, |before| tariff.turn([before, step]));
                let (to, cost) = (self.block_of(step + 1), toll + tariff.step(step));
                self.search.link_at(state, to, cost / tariff.floor(), self.is_held(step));
            }
            // Recordings need not meet. Where one ends or begins near another, the gap is bridged.
            let is_last = !stations.is_a_step(station);
            for step in stations.near(stations[station].point, NEAR) {
                let is_apart = (stations[step].point - stations[station].point).norm() > TOUCH;
                if (is_last || stations[step].mark == 0.0)
                    && is_apart
                    && !self.is_a_step([station, step])
                {
                    let (to, toll) = (self.block_of(step), tariff.entry(before, step));
                    self.link_by_floor(state, [block, to], toll / tariff.floor());
                }
            }
            return self.search.step_off(state, 1);
        }
        let point = self.search.tiles.blocks[block].point;
        let reach = if block == START { NEAR } else { 0.0 };
        for step in stations.near(self.scene.grid.to_map(point).into(), reach) {
            let toll = match block == START && !tariff.closed[stations[step].lane] {
                true => tariff.start(step),
                false => tariff.entry(None, step),
            };
            let to = self.block_of(step);
            self.link_by_floor(state, [block, to], toll / tariff.floor());
        }
        if block == START {
            self.link_by_floor(state, [START, GOAL], 0.0);
        }
        self.search.spread(state);
    }

    fn link_by_floor(&mut self, state: u32, blocks: [usize; 2], toll: f64) {
        let [from, to] = blocks.map(|block| self.search.tiles.blocks[block].point);
        self.search.link_at(state, blocks[1], (to - from).norm() + toll, false);
    }

    /// Whether a step leads from one station to another.
    fn is_a_step(&self, [from, to]: [u32; 2]) -> bool {
        self.tariff.stations.onward(from).any(|step| step + 1 == to)
    }

    fn is_held(&self, step: u32) -> bool {
        self.scene.settings.holds_the_line() && self.tariff.swerve_limits(step).are_set()
    }

    /// A station that is only too near an obstacle moves clear, as a taught route's points do.
    fn block_of(&mut self, station: u32) -> usize {
        if self.blocks[station as usize] == 0 {
            let (scene, is_held) = (self.scene, self.is_held(station));
            let (tiles, point) = (
                &mut self.search.tiles,
                scene.grid.to_local(self.tariff.stations[station].point.into()),
            );
            let beneath = tiles.number(tiles.place_of(point));
            let is_free =
                scene.grid.contains(point) && tiles.blocks[beneath].coverage == Coverage::Whole;
            let mut block = CostBlock::at(quantize(point), 1.0);
            match (is_held || !is_free).then(|| scene.locate_near(point)) {
                Some(Some(at)) => (block.point, block.triangle) = (at.point, Some(at.triangle)),
                Some(None) if !is_held => block = CostBlock::BLOCKED,
                _ => {}
            }
            self.blocks[station as usize] = tiles.blocks.len() as u32;
            self.station_of.insert(tiles.blocks.len(), station);
            tiles.blocks.push(block);
        }
        self.blocks[station as usize] as usize
    }

    /// The floor lies between any two stations that no step joins.
    fn chain_to(&self, last: u32) -> Vec<Passage> {
        let way = self.search.blocks_to(last);
        let step = |pair: &[usize]| {
            let ends = [*self.station_of.get(&pair[0])?, *self.station_of.get(&pair[1])?];
            self.is_a_step(ends).then(|| ends[1] - 1)
        };
        way.windows(2).filter_map(step).map(|step| (step, [0.0, 1.0])).collect()
    }
}
