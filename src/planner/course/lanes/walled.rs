//! Lanes that were drawn through walls.

use crate::network::Lane;
use crate::planner::Planner;
use crate::planner::notice::{Notice, Topic};
use crate::settings::Datum;
use crate::support::geometry::{Point, Vec2, dense};

impl Planner {
    /// Names the lanes that run through an obstacle, and have done since the first map that they were
    /// used on. The others have only met something on the way.
    pub(super) fn walled_lanes(&self) -> Option<Notice> {
        let lanes = self.settings.route_network.lanes();
        let is_walled = |&lane: &usize| self.wall_on(&lanes[lane]).is_some();
        let known = self.walled_lanes.get_or_init(|| (0..lanes.len()).filter(is_walled).collect());
        let mut walled = known.iter().copied().filter(is_walled);
        let lane = &lanes[walled.next()?];
        let place @ [x, y] = self.wall_on(lane)?;
        let (fault, doubt) = match self.grid().contains(self.grid().to_local(place)) {
            true => ("runs through an obstacle", String::new()),
            false if self.settings.route_network.has_fixes => {
                ("is off the map", format!("; {}", Datum::DOUBT))
            }
            false => ("is off the map", String::new()),
        };
        let others = match walled.count() {
            0 => String::new(),
            count => format!(", and {count} more are blocked too"),
        };
        let text = format!("the lane {} {fault} at ({x:.1}, {y:.1}){others}{doubt}", lane.name);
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
