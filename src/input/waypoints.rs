//! References in YAML or JSON: lists of points, poses or waypoints.

use std::path::Path;

use super::document::{Content, Document, Node};
use crate::error::Result;
use crate::geometry::Point;
use crate::settings::Value;

/// Keys under which the list may lie.
const LISTS: [&str; 8] =
    ["poses", "waypoints", "points", "path", "goals", "route", "reference", "result"];
/// Keys under which an item's coordinates may lie.
const WRAPPERS: [&str; 4] = ["pose", "position", "point", "translation"];

pub fn parse(text: &str, path: &Path, warnings: &mut Vec<String>) -> Result<Vec<Point>> {
    let document = Document::parse(text, path)?;
    // An echo of clicked points is one document for each.
    if document.roots.len() > 1 && point(&document.roots[0]).is_ok() {
        return points(&document, document.roots.iter());
    }
    let root = document.root()?;
    let frame = root.get("header").and_then(|header| header.get("frame_id")?.scalar());
    if let Some(frame) =
        frame.map(Value::to_string).filter(|frame| !["", "map", "/map"].contains(&frame.as_str()))
    {
        warnings.push(format!(
            "{}: the points are in frame '{frame}', and are taken to be in the map's",
            path.display()
        ));
    }

    let list = find_list(root);
    let last = root.get("finish_pose");
    match &list.content {
        Content::List(items) => points(&document, items.iter().chain(last)),
        Content::Map(named) if named.iter().any(|(_, item)| point(item).is_ok()) => {
            points(&document, named.iter().map(|(_, item)| item))
        }
        _ => Err(document
            .error(list, format!("expected a list of points, or one under {}", LISTS.join(", ")))),
    }
}

fn find_list(node: &Node) -> &Node {
    let answer = || node.get("routes")?.items()?.first();
    let only_child = || if let [(_, child)] = node.entries() { Some(child) } else { None };
    LISTS
        .iter()
        .find_map(|key| node.get(key))
        .or_else(answer)
        .or_else(only_child)
        .map_or(node, find_list)
}

fn points<'a>(document: &Document, items: impl Iterator<Item = &'a Node>) -> Result<Vec<Point>> {
    let read = |(index, item)| {
        point(item)
            .map_err(|(at, cause)| document.error(at, format!("point {}: {cause}", index + 1)))
    };
    items.enumerate().map(read).collect()
}

/// On failure, the node at fault and the cause.
fn point(item: &Node) -> std::result::Result<Point, (&Node, String)> {
    let [x, y] = match (item.items(), item.get("x"), item.get("y")) {
        (Some([x, y, ..]), ..) | (_, Some(x), Some(y)) => [x, y],
        _ => {
            if let Some(inner) = WRAPPERS.iter().find_map(|key| item.get(key)) {
                return point(inner);
            }
            if item.scalar() == Some(&Value::Text("...".into())) {
                return Err((
                    item,
                    "the list was cut short; echo it again with --full-length".into(),
                ));
            }
            return Err((
                item,
                format!("expected [x, y], or x and y keys, but found {}", item.describe()),
            ));
        }
    };
    if let Some(four @ [_, _, _, _]) = item.items()
        && four.iter().all(|node| matches!(node.scalar(), Some(Value::Integer(_))))
    {
        return Err((
            item,
            "four whole numbers may be two with decimal commas; use decimal points".into(),
        ));
    }
    let number = |node, name| {
        Node::number(node)
            .ok_or_else(|| (node, format!("{name} is {}, not a finite number", node.describe())))
    };
    Ok([number(x, "x")?, number(y, "y")?])
}
