//! What the node publishes: the latched topics here, the [`progress`] and the [`diagnostics`].

pub mod diagnostics;
pub mod health;
pub mod markers;
pub mod progress;
pub mod reported;
mod speed_limit;

use std::sync::Arc;

use hstar::Point;
use r2r::Publisher;
use r2r::hstar::msg::RouteSet;
use r2r::nav_msgs::msg::Path;
use r2r::std_msgs::msg::Header;
use r2r::visualization_msgs::msg::MarkerArray;

use crate::convert;
use crate::inputs::frames::PlacedPath;
use crate::ros::latched;
use crate::ros::spin::Wiring;

pub struct Outputs {
    path: Publisher<Path>,
    routes: Publisher<RouteSet>,
    markers: Publisher<MarkerArray>,
    reference: Publisher<Path>,
    /// The points that stand on `~/reference`.
    shared: Arc<[Point]>,
    /// Whether the markers show the latest outcome.
    pub is_drawn: bool,
}

impl Outputs {
    pub fn new(wiring: &mut Wiring) -> r2r::Result<Self> {
        Ok(Self {
            path: wiring.node.create_publisher("~/path", latched(1))?,
            routes: wiring.node.create_publisher("~/routes", latched(1))?,
            markers: wiring.node.create_publisher("~/markers", latched(1))?,
            reference: wiring.node.create_publisher("~/reference", latched(1))?,
            shared: Arc::default(),
            is_drawn: false,
        })
    }

    /// A failure empties the path, so that no stale one stands.
    pub fn publish(&self, routes: &RouteSet) -> r2r::Result<()> {
        let empty = Path { header: routes.header.clone(), poses: Vec::new() };
        self.path.publish(routes.routes.first().map_or(&empty, |answer| &answer.path))?;
        self.routes.publish(routes)
    }

    /// Publishes the standing reference, if it is new.
    pub fn share_reference(&mut self, reference: &PlacedPath, header: Header) -> r2r::Result<()> {
        let PlacedPath { points, headings } = reference;
        if Arc::ptr_eq(points, &self.shared) || (points.is_empty() && self.shared.is_empty()) {
            return Ok(());
        }
        self.shared = points.clone();
        let poses = convert::facing(points, headings, &header);
        self.reference.publish(&Path { header, poses })
    }

    pub fn draw(&mut self, markers: &MarkerArray) -> r2r::Result<()> {
        self.is_drawn = true;
        self.markers.publish(markers)
    }
}
