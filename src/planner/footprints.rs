//! The places on a route at which a picture should show the robot.

use super::exit::route::Route;
use crate::map::grid::Grid;
use crate::settings::Settings;
use crate::support::geometry::Point;
use crate::vehicle::Body;

/// How many tight places are shown, and how many poses are looked at to find them.
const TIGHTEST: usize = 3;
const SAMPLES: usize = 1000;

impl Route {
    /// The corners of the footprint at the start, the goal and the few tightest places between them.
    /// Nothing for a disc.
    pub fn footprints(&self, grid: &Grid, settings: &Settings) -> Vec<Vec<Point>> {
        let Some(body) = Body::of(settings).filter(|body| body.reach > 0.0) else {
            return Vec::new();
        };
        let poses = self.poses(grid);
        let samples = poses.iter().step_by(poses.len() / SAMPLES + 1);
        let mut rooms: Vec<_> =
            samples.map(|&pose| (body.room(grid, pose, body.reach), pose)).collect();
        rooms.retain(|(room, _)| *room < 0.9 * body.reach);
        rooms.sort_by(|a, b| a.0.total_cmp(&b.0));

        let mut shown: Vec<_> = poses.first().into_iter().chain(poses.last()).copied().collect();
        for (_, pose) in rooms {
            let is_apart =
                shown.iter().all(|other| (other.point - pose.point).norm() > 3.0 * body.reach);
            if is_apart && shown.len() < 2 + TIGHTEST {
                shown.push(pose);
            }
        }
        let outline = settings.footprint.vectors();
        shown.iter().map(|pose| pose.place(&outline).map(|at| grid.to_map(at)).collect()).collect()
    }
}
