//! What RViz shows.

use hstar::{Point, Route};
use r2r::geometry_msgs::msg::Vector3;
use r2r::std_msgs::msg::{ColorRGBA, Header};
use r2r::visualization_msgs::msg::{Marker, MarkerArray};

use crate::planning::snapshot::Snapshot;
use crate::{convert, palette};

/// Metres between the points of a line, which are thinned to keep the message small.
const LINE_SPACING: f64 = 0.1;

pub struct View<'a> {
    pub snapshot: Option<&'a Snapshot>,
    pub reference: &'a [Point],
    pub sketch: &'a [Point],
    pub routes: &'a [Route],
}

impl View<'_> {
    pub fn markers(&self, header: &Header) -> MarkerArray {
        let mut canvas = Canvas { header, markers: Vec::new() };
        if let Some(Snapshot { planner, config, .. }) = self.snapshot {
            let layers = [
                (config.node.show_mesh, "mesh", false, 0.01),
                (config.node.show_outlines, "outlines", true, 0.03),
            ];
            for (_, name, outlines_only, width) in layers.into_iter().filter(|layer| layer.0) {
                canvas.add(
                    name,
                    Marker::LINE_LIST as i32,
                    planner.mesh_edges(outlines_only).as_flattened(),
                    width,
                    [90, 140, 170],
                );
            }
        }
        canvas.line("reference", self.reference, 0.04, palette::REFERENCE);
        canvas.line("sketch", self.sketch, 0.04, [240, 200, 0]);
        canvas.add("sketch", Marker::SPHERE_LIST as i32, self.sketch, 0.2, [240, 200, 0]);
        for (index, route) in self.routes.iter().enumerate() {
            let (name, width) = if index == 0 { ("route", 0.1) } else { ("alternatives", 0.05) };
            canvas.line(name, &route.points, width, palette::route(index));
            // Routes share stretches, so their labels are spread along them.
            let at = route.points[route.points.len() * (index + 1) / (self.routes.len() + 1)];
            canvas.label(
                at,
                format!("{:.1} m, Δγ {:.2}", route.length, route.projection_difference),
                palette::route(index),
            );
        }
        if let Some(answer) = self.routes.first() {
            canvas.add(
                "other_side",
                Marker::SPHERE_LIST as i32,
                &answer.other_side,
                0.35,
                [224, 32, 58],
            );
        }

        let clear = Marker {
            header: header.clone(),
            action: Marker::DELETEALL as i32,
            ..Marker::default()
        };
        MarkerArray { markers: [clear].into_iter().chain(canvas.markers).collect() }
    }
}

struct Canvas<'a> {
    header: &'a Header,
    markers: Vec<Marker>,
}

impl Canvas<'_> {
    fn marker(&self, name: &str, kind: i32, scale: Vector3, colour: [u8; 3]) -> Marker {
        let [r, g, b] = colour.map(|channel| f32::from(channel) / 255.0);
        let mut pose = convert::pose([0.0; 2], 0.0);
        // Just above the map, which would otherwise flicker through.
        pose.position.z = 0.02;
        Marker {
            header: self.header.clone(),
            ns: name.into(),
            id: self.markers.iter().filter(|marker| marker.ns == name).count() as i32,
            type_: kind,
            pose,
            scale,
            color: ColorRGBA { r, g, b, a: 1.0 },
            ..Marker::default()
        }
    }

    fn add(&mut self, name: &str, kind: i32, points: &[Point], size: f64, colour: [u8; 3]) {
        if !points.is_empty() {
            let depth = if kind == Marker::SPHERE_LIST as i32 { size } else { 0.0 };
            let marker = self.marker(name, kind, Vector3 { x: size, y: depth, z: depth }, colour);
            self.markers.push(Marker {
                points: points.iter().copied().map(convert::point).collect(),
                ..marker
            });
        }
    }

    fn line(&mut self, name: &str, points: &[Point], width: f64, colour: [u8; 3]) {
        if let [before @ .., last] = points
            && !before.is_empty()
        {
            let mut thinned = before.to_vec();
            thinned.dedup_by(|point, kept| {
                (point[0] - kept[0]).hypot(point[1] - kept[1]) < LINE_SPACING
            });
            thinned.push(*last);
            self.add(name, Marker::LINE_STRIP as i32, &thinned, width, colour);
        }
    }

    fn label(&mut self, at: Point, text: String, colour: [u8; 3]) {
        let scale = Vector3 { x: 0.0, y: 0.0, z: 0.4 };
        let mut marker = self.marker("labels", Marker::TEXT_VIEW_FACING as i32, scale, colour);
        marker.pose.position = r2r::geometry_msgs::msg::Point { z: 0.5, ..convert::point(at) };
        self.markers.push(Marker { text, ..marker });
    }
}
