//! The way through the route network, which takes the place of a reference of two ends.

use std::sync::Arc;

use super::draft::Draft;
use super::local::LocalQuery;
use super::notice::{Notice, Topic};
use super::{ON_ROUTE, Planner, Task, ends};
use crate::map::Cause;
use crate::network::{Lane, RouteNetwork};
use crate::reference::{Itinerary, Reference};
use crate::search::costs;
use crate::support::error::Result;
use crate::support::geometry::{Point, Vec2, dense, distance, nearest_on_segment};
use crate::track::JOINED;

#[derive(Clone)]
pub struct Chain {
    /// None if the direct way is the cheapest.
    pub stations: Vec<u32>,
    /// The start, those, and the goal. A stretch off the lanes has only its ends, as between two clicks.
    pub points: Arc<[Point]>,
    /// The same to be followed. A held line leaves out an end that is beside its lane: that is no corner.
    pub reference: Arc<Reference>,
    pub network: RouteNetwork,
    pub notices: Vec<Notice>,
}

impl Chain {
    pub fn is_direct(&self) -> bool {
        self.stations.is_empty()
    }

    /// Adds itself to a `draft` that follows it.
    pub fn sign(&self, draft: &mut Draft) {
        draft.chain = if self.is_direct() { Vec::new() } else { self.points.to_vec() };
        draft.notices.extend(self.notices.iter().cloned());
    }

    /// The name of the lane some `metres` along it, if there is one.
    pub fn lane_at(&self, metres: f64) -> Option<&str> {
        let (stations, place) = (self.network.stations()?, self.reference.at(metres));
        let gap = |pair: &[u32]| {
            let [from, to] = [pair[0], pair[1]].map(|at| stations.all[at as usize].point);
            (nearest_on_segment(place, from, to) - place).norm()
        };
        let pair = self.stations.windows(2).find(|pair| gap(pair) < 1e-3)?;
        Some(&self.network.lanes()[stations.lane(pair[0], pair[1])?].name)
    }
}

impl Planner {
    pub(crate) fn has_lanes(&self) -> bool {
        self.settings.route_network.stations().is_some()
    }

    /// The cheapest chain between the task's ends. It keeps to the one `in_use` unless another is clearly cheaper.
    pub(crate) fn chain(&self, task: Task, in_use: Option<&Chain>) -> Result<Chain> {
        let (map, ends, network) = (task.prepared()?, task.ends(), &self.settings.route_network);
        let query = LocalQuery::new(task, Itinerary::own(ends.into()));
        let scene = ends::place(&query, map)?.scene;
        let is_on_map = scene.ends[1].cause != Cause::BeyondTheMap;
        let all = self.settings.route_network.stations().filter(|_| is_on_map);
        let in_use =
            in_use.filter(|chain| chain.network == *network).map(|chain| &chain.stations[..]);
        let found = all.and_then(|all| Some((all, costs::cheapest_chain(&scene, all, in_use)?)));

        let warning = match &found {
            None if !is_on_map => Some("the goal is beyond the map, so route_network is not used"),
            None => {
                Some("no way through route_network was found within time_budget, so it is not used")
            }
            Some((_, stations))
                if !stations.is_empty()
                    && self.settings.max_deviation.is_infinite()
                    && !self.settings.holds_the_line() =>
            {
                Some(
                    "max_deviation is not set, so the route keeps the lanes' sides of obstacles, but not the lanes",
                )
            }
            Some(_) => None,
        };
        let warning = warning.map(|text| Notice::new(Topic::Network, None, text.into()));
        let inner = found
            .iter()
            .flat_map(|(all, own)| own.iter().map(|&at| all.all[at as usize].point.into()));
        let points: Vec<Point> =
            [ends[0].into()].into_iter().chain(inner).chain([ends[1].into()]).collect();
        task.budget.note("chain");
        let is_beside = |pair: &[Point], metres| {
            self.settings.holds_the_line()
                && points.len() > 3
                && distance(pair[0], pair[1]) <= metres
        };
        let first = usize::from(is_beside(&points, ON_ROUTE));
        let end = points.len() - usize::from(is_beside(&points[points.len() - 2..], JOINED));
        Ok(Chain {
            reference: Reference::new(&points[first..end], &[], None)?.into(),
            points: points.into(),
            network: network.clone(),
            stations: found.map(|(_, stations)| stations).unwrap_or_default(),
            notices: warning.into_iter().chain(self.walled_lanes()).collect(),
        })
    }

    /// Names the lanes that run through an obstacle, and have done since the first map that they were
    /// used on. The others have only met something on the way.
    fn walled_lanes(&self) -> Option<Notice> {
        let lanes = self.settings.route_network.lanes();
        let is_walled = |&lane: &usize| self.wall_on(&lanes[lane]).is_some();
        let known = self.walled_lanes.get_or_init(|| (0..lanes.len()).filter(is_walled).collect());
        let mut walled = known.iter().copied().filter(is_walled);
        let lane = &lanes[walled.next()?];
        let place @ [x, y] = self.wall_on(lane)?;
        let fault = match self.grid().contains(self.grid().to_local(place)) {
            true => "runs through an obstacle",
            false => "is off the map",
        };
        let others = match walled.count() {
            0 => String::new(),
            count => format!(", and {count} more are blocked too"),
        };
        let text = format!("the lane {} {fault} at ({x:.1}, {y:.1}){others}", lane.name);
        Some(Notice::new(Topic::WalledLane, Some(place), text))
    }

    fn wall_on(&self, lane: &Lane) -> Option<Point> {
        let (grid, walls) = (self.grid(), self.map.blocking().walls());
        let is_blocked = |pair: &&[Vec2]| {
            let may_leave =
                self.settings.partial_paths && !pair.iter().all(|&at| grid.contains(at));
            !may_leave && !grid.segment_is_clear(pair[0], pair[1], 0.0, walls)
        };
        let line: Vec<Vec2> = lane.points.iter().map(|&point| grid.to_local(point)).collect();
        let fine = dense(line.windows(2).find(is_blocked)?, 0.1);
        fine.windows(2).find(is_blocked).map(|pair| grid.to_map(pair[1]))
    }
}
