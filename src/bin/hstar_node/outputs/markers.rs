//! The library's markers as a message.

use hstar::display;
use r2r::geometry_msgs::msg::Vector3;
use r2r::std_msgs::msg::{ColorRGBA, Header};
use r2r::visualization_msgs::msg::{Marker, MarkerArray};

use crate::convert;

/// It first clears those that stand.
pub fn message(markers: Vec<display::Marker>, header: &Header) -> MarkerArray {
    let blank = || Marker { header: header.clone(), ..Marker::default() };
    let convert = |marker: display::Marker| {
        let ([x, y, z], [r, g, b]) = (marker.scale, marker.colour);
        let mut pose = convert::pose([marker.position[0], marker.position[1]], 0.0);
        pose.position.z = marker.position[2];
        Marker {
            ns: marker.namespace.into(),
            id: marker.id,
            type_: marker.kind as i32,
            pose,
            scale: Vector3 { x, y, z },
            color: ColorRGBA { r, g, b, a: 1.0 },
            points: marker.points.into_iter().map(convert::point).collect(),
            text: marker.text,
            ..blank()
        }
    };
    let clear = Marker { action: Marker::DELETEALL as i32, ..blank() };
    MarkerArray { markers: [clear].into_iter().chain(markers.into_iter().map(convert)).collect() }
}
