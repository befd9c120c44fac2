//! Graphs whose nodes name their frames. Only the caller has TF, so it moves those nodes.

use super::RouteNetwork;
use crate::support::error::{Error, Result};
use crate::support::geometry::{Point, distance};

/// One end of a straight lane, as its file has it.
pub struct FramedEnd {
    pub lane: usize,
    pub end: usize,
    pub frame: String,
    pub point: Point,
}

impl RouteNetwork {
    /// The points that must be transformed for the lanes to be in `frame`, each with its own frame.
    /// There are none once that is done. Until then, a [`Planner`](crate::Planner) refuses the network.
    pub fn points_to_place(&self, frame: &str) -> Vec<(&str, Point)> {
        let is_placed = self.frame.as_deref() == Some(plain(frame));
        let ends = if is_placed { &[] } else { &self.framed[..] };
        ends.iter().map(|end| (plain(&end.frame), end.point)).collect()
    }

    /// Takes the places in `frame` of [`points_to_place`](Self::points_to_place), in their order.
    pub fn place(&mut self, frame: &str, points: &[Point]) -> Result<()> {
        if points.len() != self.points_to_place(frame).len() {
            return Err(Error::Transform(format!("not all of {} is in '{frame}'", self.path)));
        }
        let Some((lanes, _)) = self.lanes.as_deref().filter(|_| !points.is_empty()) else {
            return Ok(());
        };
        let mut lanes = lanes.clone();
        for (end, &point) in self.framed.iter().zip(points) {
            let lane = &mut lanes[end.lane];
            lane.points[end.end] = point;
            // The ends may be in two frames.
            let length = distance(lane.points[0], lane.points[1]);
            lane.speed_limits.iter_mut().for_each(|limit| limit.to = length);
        }
        (self.lanes, self.frame) = (Self::new(lanes)?.lanes, Some(plain(frame).into()));
        Ok(())
    }

    /// Notes the ends that name a frame. Those in `map_frame` are in place as they are.
    pub(crate) fn set_frames(&mut self, framed: Vec<FramedEnd>, map_frame: &str) {
        let is_placed = framed.iter().all(|end| plain(&end.frame) == plain(map_frame));
        (self.framed, self.frame) = (framed.into(), is_placed.then(|| plain(map_frame).into()));
    }

    pub(super) fn is_placed(&self) -> bool {
        self.frame.is_some() || self.framed.is_empty()
    }

    pub(crate) fn check_frames(&self) -> Result<()> {
        if self.is_placed() {
            return Ok(());
        }
        let mut frames: Vec<&str> = self.framed.iter().map(|end| plain(&end.frame)).collect();
        frames.sort_unstable();
        frames.dedup();
        Err(Error::Transform(format!(
            "the nodes of {} are in the frame '{}', and map_frame is another",
            self.path,
            frames[..frames.len().min(5)].join("' and '")
        )))
    }
}

/// tf2 ignores a leading slash.
fn plain(frame: &str) -> &str {
    frame.trim_start_matches('/')
}
