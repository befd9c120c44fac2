//! References in YAML or JSON: lists of points, poses or waypoints.

use super::document::{Content, Document, Element};
use super::names;
use super::reading::Reading;
use super::speeds::{SpeedColumn, Speeds};
use super::table::columns::{SAMPLE, Suitability, infer};
use super::yaws::{self, FilePose, ORIENTATIONS, YawColumns};
use crate::settings::Value;
use crate::support::error::Result;
use crate::support::geometry::Point;

/// A list under one of these keys is the route, whatever other lists the file has.
const LISTS: [&str; 8] =
    ["poses", "waypoints", "points", "path", "goals", "route", "reference", "result"];
/// Keys under which an item's coordinates may lie.
const WRAPPERS: [&str; 4] = ["pose", "position", "point", "translation"];
/// A key with one of these words in it may stand among named points.
const REMARKS: [&str; 4] = ["frame", "count", "name", "description"];

/// The keys of a mapping that are looked at for lists of x and y.
const MOST_COLUMNS: usize = 32;

/// The node at fault, and the cause.
type Fault<'a> = (&'a Element, String);

pub fn parse(document: &Document, reading: &mut Reading) -> Result<Vec<FilePose>> {
    // An echo of poses is one document for each.
    let is_echo = document.roots.len() > 1 && is_point(&document.roots[0]);
    let root = if is_echo { &document.roots[0] } else { document.root()? };
    if let Some(frame) = root.get("header").and_then(|header| header.get("frame_id")?.scalar()) {
        reading.note_frame(&frame.to_string());
    }
    let poses = match is_echo {
        true => read_all(document.roots.iter(), &mut reading.speeds),
        false => choose_list(root, reading.part).and_then(|list| read_list(list, root, reading)),
    };
    poses.map_err(|(node, cause)| document.error(node, cause))
}

/// The list that is `wanted` by its key, or else the one under a usual key, or else the only one.
fn choose_list<'a>(root: &'a Element, wanted: &str) -> std::result::Result<&'a Element, Fault<'a>> {
    let usual = under_usual_keys(root);
    if wanted.is_empty() && (holds_points(usual) || usual.items().is_some_and(is_flat)) {
        return Ok(usual);
    }
    let mut lists = Vec::new();
    find_lists(root, String::new(), &mut lists);
    let keys = lists.iter().take(20).map(|(key, _)| key.as_str()).collect::<Vec<_>>().join(", ");
    let is_wanted = |key: &str| format!(".{key}.").contains(&format!(".{wanted}."));
    let chosen: Vec<_> =
        lists.iter().filter(|(key, _)| wanted.is_empty() || is_wanted(key)).collect();
    match (&chosen[..], &lists[..]) {
        ([(_, list)], _) => Ok(list),
        (_, []) if usual.items().is_some() => Ok(usual),
        (_, []) => Err((usual, "expected a list of points, but the file has none".into())),
        ([], _) => {
            Err((root, format!("there is no list of points under '{wanted}', only under {keys}")))
        }
        _ => Err((
            root,
            format!(
                "several lists could be the route: {keys}; choose one with reference_part (--key)"
            ),
        )),
    }
}

fn is_flat(items: &[Element]) -> bool {
    items.iter().all(|item| item.scalar().is_some())
}

fn under_usual_keys(node: &Element) -> &Element {
    let answer =
        || node.get("routes")?.items()?.first().filter(|route| route.get("same_class").is_some());
    let only_child = || if let [(_, child)] = node.entries() { Some(child) } else { None };
    let usual = LISTS.iter().filter_map(|key| node.get(key)).find(|child| child.scalar().is_none());
    usual.or_else(answer).or_else(only_child).map_or(node, under_usual_keys)
}

/// Adds the lists of points in `node`, each with the keys that lead to it.
fn find_lists<'a>(node: &'a Element, key: String, lists: &mut Vec<(String, &'a Element)>) {
    if holds_points(node) {
        return lists.push((key, node));
    }
    let items = node.items().unwrap_or_default().iter().enumerate();
    let items = items.map(|(index, item)| (index.to_string(), item));
    for (name, child) in
        node.entries().iter().map(|(name, child)| (name.clone(), child)).chain(items)
    {
        if child.scalar().is_none() && !is_point(child) {
            find_lists(child, if key.is_empty() { name } else { format!("{key}.{name}") }, lists);
        }
    }
}

/// A mapping with a list of points in it is no list itself, though it may name a start and a goal.
fn holds_points(node: &Element) -> bool {
    match &node.content {
        Content::List(items) => items.iter().any(is_point),
        Content::Map(entries) => {
            let children = || entries.iter().map(|(_, child)| child);
            let is_list = |child: &Element| !is_point(child) && holds_points(child);
            columns(node).is_some()
                || children().filter(|child| is_point(child)).count() >= 2
                    && !children().any(is_list)
        }
        _ => false,
    }
}

/// A list of every x, and one of every y, under keys that differ in just that.
fn columns(node: &Element) -> Option<[&[Element]; 2]> {
    let twin = |(key, xs): &'_ (String, Element)| {
        let key = key.to_lowercase();
        let mut twins =
            key.match_indices('x').map(|(at, _)| format!("{}y{}", &key[..at], &key[at + 1..]));
        twins.find(|twin| node.get(twin).is_some()).filter(|_| xs.items().is_some_and(is_flat))
    };
    let mut few = node.entries().iter().take(MOST_COLUMNS);
    few.find_map(|entry| Some([entry.1.items()?, node.get(&twin(entry)?)?.items()?]))
}

fn read_list<'a>(
    list: &'a Element,
    root: &'a Element,
    reading: &mut Reading,
) -> std::result::Result<Vec<FilePose>, Fault<'a>> {
    match (columns(list), list.items()) {
        (Some([xs, ys]), _) if xs.len() == ys.len() => {
            let points = xs.iter().zip(ys).map(|(x, y)| numbers([x, y]));
            if let Some((column, speeds)) = speed_key(list) {
                let speeds = speeds.items().filter(|own| own.len() == xs.len()).unwrap_or_default();
                speeds.iter().for_each(|own| add_speed(&mut reading.speeds, Some((column, own))));
            }
            let mut yaws = listed_yaws(list, xs.len());
            points.map(|point| Ok((point?, yaws.next().flatten()))).collect()
        }
        (Some([xs, ys]), _) => {
            Err((list, format!("there are {} of x, but {} of y", xs.len(), ys.len())))
        }
        (None, Some(items)) => match columns_of_rows(items, reading) {
            [0, 1] => {
                let mut poses =
                    read_all(items.iter().chain(root.get("finish_pose")), &mut reading.speeds)?;
                if let Some(route) = answer_with(list, root) {
                    poses
                        .iter_mut()
                        .zip(listed_yaws(route, items.len()))
                        .for_each(|(pose, yaw)| pose.1 = yaw);
                }
                Ok(poses)
            }
            own => items.iter().map(|row| cells(row, own)).collect(),
        },
        (None, None) => read_all(in_order(list.entries()).into_iter(), &mut reading.speeds),
    }
}

/// The route whose points are `list`, if the file is what `hstar plan --json` prints.
fn answer_with<'a>(list: &Element, root: &'a Element) -> Option<&'a Element> {
    let has_list =
        |route: &&Element| route.get("points").is_some_and(|own| std::ptr::eq(own, list));
    root.get("routes")?
        .items()?
        .iter()
        .find(has_list)
        .filter(|route| route.get("same_class").is_some())
}

/// The yaws in a mapping of lists, each of which must have `count` items.
fn listed_yaws(node: &Element, count: usize) -> impl Iterator<Item = Option<f64>> {
    let columns = yaw_keys(node);
    let list = move |at: usize| node.entries()[at].1.items().filter(|items| items.len() == count);
    (0..count).map(move |row| columns?.read(|at| list(at)?[row].number()))
}

/// Rows of three numbers or more are a table with no header. But `[x, y, …]` is the rule here, so a
/// doubt is only a warning.
fn columns_of_rows(items: &[Element], reading: &mut Reading) -> [usize; 2] {
    let row = |item: &Element| {
        item.items()?.iter().map(|cell| Some(cell.number()?.to_string())).collect()
    };
    let sample: Option<Vec<Vec<String>>> = items.iter().take(SAMPLE).map(row).collect();
    let Some(sample) = sample.filter(|rows| rows.first().is_some_and(|row| row.len() >= 3)) else {
        return [0, 1];
    };
    let doubt = match infer(&sample, 0) {
        Suitability::Likely(_, doubt) | Suitability::Doubtful(doubt) => doubt,
        Suitability::Known([0, 1], _)
            if sample.len() == 2 && sample[0].len() > 4 && sample[0].len() != 7 =>
        {
            "the two items could be every x and every y"
        }
        Suitability::Known(columns, _) => return columns,
    };
    reading
        .warn(None, format!("each item's first two numbers are taken as x and y, though {doubt}"));
    [0, 1]
}

fn cells(row: &Element, [x, y]: [usize; 2]) -> std::result::Result<FilePose, Fault<'_>> {
    let cell = |column: usize| row.items()?.get(column);
    let pair = cell(x).zip(cell(y)).ok_or((row, "this row is shorter than the first".into()))?;
    let yaw =
        YawColumns::in_standard_layout([x, y]).and_then(|own| own.read(|at| cell(at)?.number()));
    Ok((numbers(pair.into())?, yaw))
}

/// Named points, less the remarks among them. Names that a writer has sorted as text are put back
/// in their natural order.
fn in_order(entries: &[(String, Element)]) -> Vec<&Element> {
    fn stem((name, _): &(String, Element)) -> Option<&str> {
        names::numbered(name).map(|(stem, _)| stem)
    }
    let mut stems = entries.iter().filter(|(_, item)| is_point(item)).map(stem);
    let first = stems.next().flatten();
    let common = first.filter(|_| stems.all(|other| other == first));
    let is_remark = |entry: &&(String, Element)| {
        let is_apart = common.is_some() && stem(entry) != common;
        let is_named_so =
            names::words(&entry.0).iter().any(|word| REMARKS.contains(&word.as_str()));
        entry.1.scalar().is_some() && (is_apart || is_named_so)
    };
    let mut entries: Vec<_> = entries.iter().filter(|entry| !is_remark(entry)).collect();
    if entries.is_sorted_by_key(|(name, _)| name) {
        entries.sort_by_key(|(name, _)| {
            (name != "start", name == "goal", names::numbered(name).unwrap_or((name, 0)))
        });
    }
    entries.into_iter().map(|(_, item)| item).collect()
}

fn read_all<'a>(
    items: impl Iterator<Item = &'a Element>,
    speeds: &mut Speeds,
) -> std::result::Result<Vec<FilePose>, Fault<'a>> {
    let read = |(index, item)| {
        let numbered = |(at, cause)| (at, format!("point {}: {cause}", index + 1));
        add_speed(speeds, speed_key(item));
        Ok((point(item).map_err(numbered)?, yaw(item)))
    };
    items.enumerate().map(read).collect()
}

/// Whether it is meant as a point, though it may be a broken one.
fn is_point(item: &Element) -> bool {
    let pair = coordinates(unwrapped(item));
    pair.is_some_and(|pair| pair.iter().any(|part| part.number().is_some())) || is_in_degrees(item)
}

fn is_in_degrees(item: &Element) -> bool {
    let keys: Vec<_> = unwrapped(item).entries().iter().map(|(key, _)| key).collect();
    names::are_degrees(&keys)
}

fn unwrapped(item: &Element) -> &Element {
    inner(item).map_or(item, unwrapped)
}

fn inner(item: &Element) -> Option<&Element> {
    let has_own = item.get("x").is_some() && item.get("y").is_some();
    WRAPPERS.iter().find_map(|key| item.get(key)).filter(|_| !has_own)
}

fn coordinates(item: &Element) -> Option<[&Element; 2]> {
    if let (Some([x, y, ..]), ..) | (_, Some(x), Some(y)) =
        (item.items(), item.get("x"), item.get("y"))
    {
        return item.items().is_none_or(|_| x.scalar().is_some()).then_some([x, y]);
    }
    let keys: Vec<_> = item.entries().iter().map(|(key, _)| key).collect();
    Some(names::axes(&keys).ok()??.map(|index| &item.entries()[index].1))
}

fn point(item: &Element) -> std::result::Result<Point, Fault<'_>> {
    let item = unwrapped(item);
    let is_whole = |node: &Element| matches!(node.scalar(), Some(Value::Integer(_)));
    let cause = match (coordinates(item), item.items()) {
        (_, Some(four @ [_, _, _, _])) if four.iter().all(is_whole) => {
            "four whole numbers may be two with decimal commas; use decimal points".into()
        }
        (Some(pair), _) => return numbers(pair),
        _ if is_in_degrees(item) => format!("it has {}", names::DEGREES),
        _ if item.scalar() == Some(&Value::Text("...".into())) => {
            "the list was cut short; echo it again with --full-length".into()
        }
        _ => format!("expected [x, y], or x and y keys, but found {}", item.describe()),
    };
    Err((item, cause))
}

/// It may stand beside the coordinates, or beside any key that leads to them.
fn yaw(item: &Element) -> Option<f64> {
    let orientation = ORIENTATIONS.iter().find_map(|key| item.get(key));
    let turned = orientation.and_then(|own| quaternion_yaw(own).or_else(|| named_yaw(own)));
    turned.or_else(|| named_yaw(item)).or_else(|| yaw(inner(item)?))
}

/// As in a ROS message, an x, y or z that is left out is zero. A list is not read: w could be at either end.
fn quaternion_yaw(node: &Element) -> Option<f64> {
    let [x, y, z] = ["x", "y", "z"].map(|key| node.get(key).map_or(Some(0.0), Element::number));
    yaws::of_quaternion([x?, y?, z?, node.get("w")?.number()?])
}

fn named_yaw(node: &Element) -> Option<f64> {
    yaw_keys(node)?.read(|at| node.entries()[at].1.number())
}

fn yaw_keys(node: &Element) -> Option<YawColumns> {
    YawColumns::named(&node.entries().iter().map(|(key, _)| key).collect::<Vec<_>>())
}

/// Like a yaw, it may stand beside any key that leads to the coordinates.
fn speed_key(item: &Element) -> Option<(SpeedColumn, &Element)> {
    let column = SpeedColumn::named(&item.entries().iter().map(|(key, _)| key).collect::<Vec<_>>());
    column.map(|own| (own, &item.entries()[own.index].1)).or_else(|| speed_key(inner(item)?))
}

/// A velocity that is a vector is no limit.
fn add_speed(speeds: &mut Speeds, speed: Option<(SpeedColumn, &Element)>) {
    let cell = speed.and_then(|(column, node)| Some((column, node.scalar()?.to_string())));
    speeds.push(cell.as_ref().map(|(column, text)| (*column, text.as_str())));
}

fn numbers([x, y]: [&Element; 2]) -> std::result::Result<Point, Fault<'_>> {
    let number = |node, name| {
        Element::number(node)
            .ok_or_else(|| (node, format!("{name} is {}, not a finite number", node.describe())))
    };
    Ok([number(x, "x")?, number(y, "y")?])
}
