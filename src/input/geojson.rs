//! GeoJSON's lines and points. Only a geometry's `type` is read, since robots' tools get the others wrong.

use super::axes::Axes;
use super::document::{Document, Element};
use super::drawings::Drawing;
use super::reading::Reading;
use super::yaws::FilePose;
use crate::support::error::Result;
use crate::support::geometry::Point;
use crate::support::limits::LANES;

/// A `reference_part` with one of these in it names a list, as in any other JSON.
const KEYS: [&str; 3] = ["features", "geometry", "coordinates"];

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Point,
    Points,
    Line,
    Lines,
}

pub fn is_one(root: &Element, part: &str) -> bool {
    let has_geometry = |feature| geometry(feature).get("type").is_some();
    let has_coordinates = |feature| geometry(feature).get("coordinates").is_some();
    features(root).iter().any(|own| has_geometry(own) && has_coordinates(own))
        && (root.get("features").is_some() || shape(root).is_some())
        && !part.split('.').any(|key| KEYS.contains(&key))
}

/// Those of a collection, or the file's one feature or bare geometry.
pub fn features(root: &Element) -> &[Element] {
    root.get("features").and_then(Element::items).unwrap_or(std::slice::from_ref(root))
}

fn geometry(feature: &Element) -> &Element {
    feature.get("geometry").unwrap_or(feature)
}

pub fn shape(feature: &Element) -> Option<Shape> {
    match geometry(feature).get("type")?.text()? {
        "Point" => Some(Shape::Point),
        "MultiPoint" => Some(Shape::Points),
        "LineString" => Some(Shape::Line),
        "MultiLineString" => Some(Shape::Lines),
        _ => None,
    }
}

pub fn has_lines(root: &Element) -> bool {
    features(root).iter().any(|own| matches!(shape(own), Some(Shape::Line | Shape::Lines)))
}

pub fn coordinates(feature: &Element) -> &Element {
    geometry(feature).get("coordinates").unwrap_or(feature)
}

/// Editors write null for a field that is not filled in.
pub fn property<'a>(feature: &'a Element, key: &str) -> Option<&'a Element> {
    feature.get("properties")?.get(key).filter(|own| !own.is_null())
}

pub fn position(node: &Element) -> Option<Point> {
    let [x, y, ..] = node.items()? else { return None };
    Some([x.number()?, y.number()?])
}

/// Each feature that is a line, or if there is none, all the points as one.
pub fn parse(document: &Document, reading: &mut Reading) -> Result<Vec<Drawing>> {
    let root = document.root()?;
    let has_lines = has_lines(root);
    let (mut drawings, mut points) = (Vec::new(), Vec::new());
    for (index, feature) in features(root).iter().enumerate() {
        let (own, line) = (coordinates(feature), |node| line(node, document));
        let parts = match shape(feature) {
            Some(Shape::Lines) if own.items().is_some() => {
                own.children().map(line).collect::<Result<_>>()?
            }
            Some(Shape::Line | Shape::Lines) => vec![line(own)?],
            Some(Shape::Point) if !has_lines => {
                points.push(pose(own, document)?);
                continue;
            }
            Some(Shape::Points) if !has_lines => {
                points.extend(line(own)?);
                continue;
            }
            _ => continue,
        };
        let name = property(feature, "name").and_then(Element::scalar);
        drawings.push(Drawing { name: name.map_or(index.to_string(), ToString::to_string), parts });
        LANES.check(drawings.len()).map_err(|error| reading.error(None, error))?;
    }
    if drawings.is_empty() && points.is_empty() {
        return Err(
            reading.error(None, "this GeoJSON has no lines or points; a polygon is no route")
        );
    } else if drawings.is_empty() {
        drawings.push(Drawing { name: "0".into(), parts: vec![points] });
    }
    let poses = drawings.iter().flat_map(|own| own.parts.iter().flatten());
    reading.axes = Axes::of_geojson(poses.map(|&(point, _)| point));
    Ok(drawings)
}

fn line(node: &Element, document: &Document) -> Result<Vec<FilePose>> {
    let items = node.items().ok_or_else(|| document.error(node, "this line has no coordinates"))?;
    items.iter().map(|item| pose(item, document)).collect()
}

fn pose(node: &Element, document: &Document) -> Result<FilePose> {
    position(node).map(|point| (point, None)).ok_or_else(|| {
        let broken = node.children().take(2).find(|own| own.number().is_none()).unwrap_or(node);
        document
            .error(broken, format!("expected two finite numbers, but found {}", broken.describe()))
    })
}
