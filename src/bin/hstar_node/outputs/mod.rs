//! What the node publishes: the latched topics here, and the [`diagnostics`].

pub mod diagnostics;
pub mod health;
pub mod markers;

use r2r::Publisher;
use r2r::hstar::msg::RouteSet;
use r2r::nav_msgs::msg::Path;
use r2r::visualization_msgs::msg::MarkerArray;

use crate::ros::latched;
use crate::ros::spin::Wiring;

pub struct Outputs {
    path: Publisher<Path>,
    routes: Publisher<RouteSet>,
    markers: Publisher<MarkerArray>,
    /// Whether the markers show the latest outcome.
    pub is_drawn: bool,
}

impl Outputs {
    pub fn new(wiring: &mut Wiring) -> r2r::Result<Self> {
        Ok(Self {
            path: wiring.node.create_publisher("~/path", latched(1))?,
            routes: wiring.node.create_publisher("~/routes", latched(1))?,
            markers: wiring.node.create_publisher("~/markers", latched(1))?,
            is_drawn: false,
        })
    }

    /// A failure empties the path, so that no stale one stands.
    pub fn publish(&self, routes: &RouteSet) -> r2r::Result<()> {
        let empty = Path { header: routes.header.clone(), poses: Vec::new() };
        self.path.publish(routes.routes.first().map_or(&empty, |answer| &answer.path))?;
        self.routes.publish(routes)
    }

    pub fn draw(&mut self, markers: &MarkerArray) -> r2r::Result<()> {
        self.is_drawn = true;
        self.markers.publish(markers)
    }
}
