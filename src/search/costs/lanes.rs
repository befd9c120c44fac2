//! The cheapest chain of lanes: the search over [`blocks`](super::blocks), with a network's stations as
//! nodes too. A metre along a lane is simply cheaper than any other, so junctions, joining half way,
//! one-way traffic and passing an obstacle need no rules of their own.

use rustc_hash::{FxHashMap, FxHashSet};

use super::blocks::{BlockSearch, GOAL, START};
use super::field::CostField;
use super::tiles::CostBlock;
use crate::map::Scene;
use crate::map::grid::Rates;
use crate::map::space::Coverage;
use crate::network::Stations;
use crate::search::Effort;
use crate::support::geometry::quantize;

struct LaneSearch<'a> {
    search: BlockSearch<'a>,
    scene: &'a Scene<'a>,
    stations: &'a Stations,
    /// For each station, the number of its block, or 0 until it has one. And the other way round.
    blocks: Vec<u32>,
    station_of: FxHashMap<usize, u32>,
    /// What a metre along a lane costs, where any other costs 1.
    lane_rate: f64,
    in_use: Option<FxHashSet<u32>>,
}

/// The numbers of the stations between which the cheapest way of the scene follows a lane, in order.
/// `None` if time runs out, or if the only way is by a gap too narrow for the blocks.
///
/// On a replan, to join any but the stations `in_use` costs `switch_gain` metres off the lanes.
pub fn cheapest_chain(
    scene: &Scene,
    stations: &Stations,
    in_use: Option<&[u32]>,
) -> Option<Vec<u32>> {
    let costs = CostField { rates: Rates::flat(scene.grid), ..CostField::new(scene, None) };
    let lane_rate = scene.settings.off_route_weight.recip();
    let mut own = LaneSearch {
        search: BlockSearch::new(&costs, scene.locations(), None, lane_rate)?,
        scene,
        stations,
        blocks: vec![0; stations.all.len()],
        station_of: FxHashMap::default(),
        lane_rate,
        in_use: in_use.map(|numbers| numbers.iter().copied().collect()),
    };
    let mut effort = Effort::default();
    loop {
        match own.search.settle(&mut effort)? {
            (state, GOAL) => return Some(own.chain_to(state)),
            (state, block) => own.expand(state, block),
        }
    }
}

impl LaneSearch<'_> {
    fn expand(&mut self, state: u32, block: usize) {
        let (stations, point) = (self.stations, self.search.tiles.blocks[block].point);
        let in_map = self.scene.grid.to_map(point).into();
        match self.station_of.get(&block).copied() {
            Some(number) => {
                let own = &stations.all[number as usize];
                for &next in &own.onward {
                    let metres = (stations.all[next as usize].point - own.point).norm();
                    self.link(state, Some(number), next, Some(self.lane_rate * metres));
                }
                own.near.iter().for_each(|&other| self.link(state, Some(number), other, None));
                self.search.step_off(state, 1);
            }
            None if block == START => {
                stations.around(in_map).for_each(|first| self.link(state, None, first, None));
                self.search.link_at(state, GOAL, None, 0.0);
                self.search.spread(state);
            }
            None => {
                stations.at(in_map).iter().for_each(|&first| self.link(state, None, first, None));
                self.search.spread(state);
            }
        }
    }

    /// From `state`, which may be that of a station, to the station `to`. It is off the lanes unless
    /// it has a `cost`.
    fn link(&mut self, state: u32, from: Option<u32>, to: u32, cost: Option<f64>) {
        let is_new = |number: u32| self.in_use.as_ref().is_some_and(|own| !own.contains(&number));
        let switches = is_new(to) && !from.is_some_and(is_new);
        let toll = if switches { self.scene.settings.switch_gain } else { 0.0 };
        let block = self.block_of(to);
        self.search.link_at(state, block, cost, toll);
    }

    /// A station that is only too near an obstacle moves clear, as a taught route's points do.
    fn block_of(&mut self, station: u32) -> usize {
        if self.blocks[station as usize] == 0 {
            let (scene, tiles) = (self.scene, &mut self.search.tiles);
            let point = scene.grid.to_local(self.stations.all[station as usize].point.into());
            let beneath = tiles.number(tiles.place_of(point));
            let is_free =
                scene.grid.contains(point) && tiles.blocks[beneath].coverage == Coverage::Whole;
            let place =
                if is_free { Some(point) } else { scene.locate_near(point).map(|at| at.point) };
            self.blocks[station as usize] = tiles.blocks.len() as u32;
            self.station_of.insert(tiles.blocks.len(), station);
            tiles.blocks.push(
                place.map_or(CostBlock::BLOCKED, |point| CostBlock::at(quantize(point), 1.0)),
            );
        }
        self.blocks[station as usize] as usize
    }

    fn chain_to(&self, last: u32) -> Vec<u32> {
        let way = self.search.blocks_to(last);
        let along_a_lane = |pair: &[usize]| {
            let [from, to] = [self.station_of.get(&pair[0])?, self.station_of.get(&pair[1])?];
            self.stations.all[*from as usize].onward.contains(to).then_some([*from, *to])
        };
        let mut chain: Vec<u32> = way.windows(2).filter_map(along_a_lane).flatten().collect();
        chain.dedup();
        chain
    }
}
