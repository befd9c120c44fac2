//! Telling a graph from a route. A graph's nodes look like a route's points, but their order means nothing.

use super::document::Element;
use super::geojson;

/// Keys that only a graph has.
const EDGES: [&str; 4] = ["edges", "neighbors", "neighbours", "successors"];
/// Keys that show a graph where one of each stands beside the other.
const NODES: [&str; 2] = ["nodes", "vertices"];
const LINKS: [&str; 4] = ["lanes", "links", "arcs", "connections"];

/// The elements that open a graph in XML.
const TAGS: [&str; 3] = ["graphml", "gexf", "osm"];

#[derive(Clone, Copy, PartialEq)]
pub enum GraphFormat {
    Nav2,
    OpenRmf,
    Other,
}

impl GraphFormat {
    pub fn of(root: &Element) -> Option<Self> {
        let is_an_edge =
            |own| ["startid", "endid"].iter().any(|key| geojson::property(own, key).is_some());
        let levels = root.get("levels").map_or(&[][..], Element::entries);
        if geojson::features(root).iter().any(is_an_edge) {
            Some(Self::Nav2)
        } else if levels.iter().any(|(_, level)| level.get("lanes").is_some()) {
            Some(Self::OpenRmf)
        } else {
            // A VDA 5050 order has nodes and edges too, but in the order in which they are driven.
            (root.get("orderId").is_none() && holds_edges(root)).then_some(Self::Other)
        }
    }

    pub fn of_xml(root: &str) -> Option<Self> {
        TAGS.contains(&root).then_some(Self::Other)
    }

    /// Why it is no route.
    pub fn refusal(self) -> &'static str {
        match self {
            Self::Nav2 | Self::OpenRmf => {
                "this is a route graph, and not one route; give it as route_network (--route-network)"
            }
            Self::Other => {
                "this is a graph, in a format that hstar does not read; route_network takes Nav2's route graphs, Open-RMF's nav graphs, or a file for each lane"
            }
        }
    }
}

fn holds_edges(node: &Element) -> bool {
    let is_filled = |own: &Element| own.children().next().is_some();
    let has = |keys: &[&str]| keys.iter().any(|key| node.get(key).is_some_and(is_filled));
    node.children().any(is_filled)
        && (has(&EDGES) || has(&NODES) && has(&LINKS) || node.children().any(holds_edges))
}
