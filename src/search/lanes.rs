//! The cheapest way that never leaves the lanes: Dijkstra's search over their steps, which needs no map.

use super::queue::Queue;
use crate::search::tariff::Tariff;
use crate::support::clock::Deadline;
use crate::support::error::{Error, Result};

/// A place at which a way may begin or end: some share of the way along a step, at a cost.
#[derive(Clone, Copy)]
pub struct Foot {
    pub step: u32,
    pub share: f64,
    pub cost: f64,
}

/// A step, and the shares of it between which it is driven.
pub type Passage = (u32, [f64; 2]);

/// From any of the `entries` to any of the `exits`, if there is a way.
pub fn cheapest(
    tariff: &Tariff,
    [entries, exits]: [&[Foot]; 2],
    deadline: Deadline,
) -> Result<Option<Vec<Passage>>> {
    let mut search = LaneSearch {
        tariff,
        exits,
        labels: vec![(f64::INFINITY, Origin::Entry(0.0)); tariff.stations.all.len()],
        queue: Queue::default(),
        best: (f64::INFINITY, None),
    };
    for foot in entries {
        search.reach(foot.step, foot.cost + tariff.start(foot.step), Origin::Entry(foot.share));
    }
    let mut count = 0;
    while let Some(from) = search.queue.pop_within(search.best.0) {
        count += 1;
        if deadline.passed_at(count) {
            return Err(Error::TimedOut);
        }
        let cost = search.labels[from as usize].0;
        for to in tariff.stations.onward(from + 1) {
            search.reach(to, cost + tariff.turn([from, to]), Origin::After(from));
        }
    }
    Ok(search.best.1.map(|(exit, origin)| search.way(exit, origin)))
}

/// How a way comes on to a step.
#[derive(Clone, Copy)]
enum Origin {
    Entry(f64),
    After(u32),
}

struct LaneSearch<'a> {
    tariff: &'a Tariff<'a>,
    exits: &'a [Foot],
    /// For each step, the least cost to its end.
    labels: Vec<(f64, Origin)>,
    queue: Queue,
    best: (f64, Option<(Foot, Origin)>),
}

impl LaneSearch<'_> {
    fn reach(&mut self, step: u32, cost: f64, origin: Origin) {
        let (whole, from) = (self.tariff.step(step), origin.share());
        for &exit in self.exits.iter().filter(|exit| exit.step == step && exit.share >= from) {
            let total = cost + whole * (exit.share - from) + exit.cost;
            if total < self.best.0 {
                self.best = (total, Some((exit, origin)));
            }
        }
        let cost = cost + whole * (1.0 - from);
        if cost < self.labels[step as usize].0 {
            self.labels[step as usize] = (cost, origin);
            self.queue.push(cost, step);
        }
    }

    fn way(&self, exit: Foot, mut origin: Origin) -> Vec<Passage> {
        let mut way = vec![(exit.step, [origin.share(), exit.share])];
        while let Origin::After(step) = origin {
            origin = self.labels[step as usize].1;
            way.push((step, [origin.share(), 1.0]));
        }
        way.reverse();
        way
    }
}

impl Origin {
    fn share(self) -> f64 {
        if let Self::Entry(share) = self { share } else { 0.0 }
    }
}
