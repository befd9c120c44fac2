//! A costmap and its robot, as the library's grid and settings.

use hstar::{Footprint, Grid, Point, Result, Settings};

use crate::types::{Costmap, Pose};

impl Costmap {
    pub fn grid(&self, costs: &[u8]) -> Result<Grid> {
        let origin = [self.origin_x, self.origin_y, 0.0];
        Grid::from_costmap(self.width, self.height, self.resolution, origin, costs)
    }

    /// Gives `settings` the robot's size. Also returns a warning if its footprint is not used as it is.
    pub fn describe_robot(&self, grid: &Grid, settings: &mut Settings) -> Result<Option<String>> {
        settings.robot_radius = grid.uninflated_radius(self.inscribed_radius);
        let [padded, bare] = [&self.footprint, &self.unpadded_footprint]
            .map(|corners| corners.iter().map(Pose::point).collect::<Vec<Point>>());
        // Padding makes a rounded square of a disc. `getUseRadius` would miss a polygon that was
        // published later.
        let is_disc = || Footprint::enclosing(&bare).is_ok_and(|bare| bare.is_round());
        if !settings.footprint.corners().is_empty() || padded.is_empty() || is_disc() {
            return Ok(None);
        }
        let exact = Footprint::new(&padded);
        settings.footprint = exact.clone().or_else(|_| Footprint::enclosing(&padded))?;
        Ok(exact.err().map(|_| {
            "the costmap's footprint is no simple polygon of 3 to 64 corners, so its convex hull is planned for".into()
        }))
    }
}
