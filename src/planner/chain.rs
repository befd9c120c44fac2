//! The way through the route network, which takes the place of a reference of two ends.

use super::local::LocalQuery;
use super::notice::{Notice, Topic};
use super::plan::{Plan, Query};
use super::{Planner, ends};
use crate::map::Cause;
use crate::network::Lane;
use crate::reference::Reference;
use crate::search::costs;
use crate::support::error::Result;
use crate::support::geometry::{Point, Vec2, dense};

#[derive(Clone)]
pub struct Chain {
    /// None if the direct way is the cheapest.
    pub stations: Vec<u32>,
    /// The start, those, and the goal. A stretch off the lanes has only its ends, as between two clicks.
    pub points: Vec<Point>,
    pub notices: Vec<Notice>,
}

impl Chain {
    pub fn is_direct(&self) -> bool {
        self.stations.is_empty()
    }

    /// Adds itself to a `plan` that follows it.
    pub fn sign(&self, mut plan: Plan) -> Plan {
        plan.chain = if self.is_direct() { Vec::new() } else { self.points.clone() };
        plan.notices.extend(self.notices.iter().cloned());
        plan
    }
}

impl Planner {
    pub(crate) fn has_lanes(&self) -> bool {
        self.settings.route_network.stations().is_some()
    }

    /// The cheapest chain between `ends`. It keeps to the one `in_use` unless another is clearly cheaper.
    pub(crate) fn chain(
        &self,
        ends: [Point; 2],
        query: Query,
        in_use: Option<&Chain>,
    ) -> Result<Chain> {
        let reference = Reference::own(&ends)?;
        let query = Query { cleaned: Some(&reference), ..query };
        let query = LocalQuery::new(query, self.grid(), &self.settings, self.body.as_deref())?;
        let scene = ends::place(&query, self.map.prepared()?)?.scene;
        let is_on_map = scene.ends[1].cause != Cause::BeyondTheMap;
        let all = self.settings.route_network.stations().filter(|_| is_on_map);
        let in_use = in_use.map(|chain| &chain.stations[..]);
        let found = all.and_then(|all| Some((all, costs::cheapest_chain(&scene, all, in_use)?)));

        let warning = match &found {
            None if !is_on_map => Some("the goal is beyond the map, so route_network is not used"),
            None => {
                Some("no way through route_network was found within time_budget, so it is not used")
            }
            Some((_, stations))
                if !stations.is_empty() && self.settings.max_deviation.is_infinite() =>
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
        Ok(Chain {
            points: [ends[0]].into_iter().chain(inner).chain([ends[1]]).collect(),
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
