//! References in YAML or JSON: lists of points, poses or waypoints.

use rustc_hash::FxHashSet;

use super::axes::Axes;
use super::document::{Content, Document, Element, Entry};
use super::names;
use super::reading::Reading;
use super::speeds::{SpeedColumn, Speeds};
use super::table::columns::{SAMPLE, Suitability, infer};
use super::text::{number, quoted};
use super::yaws::{self, FilePose, ORIENTATIONS, YawColumns};
use crate::settings::Value;
use crate::support::error::Result;
use crate::support::geometry::Point;

/// A list under one of these keys is the route, whatever other lists the file has.
const LISTS: [&str; 8] =
    ["poses", "waypoints", "points", "path", "goals", "route", "reference", "result"];
/// Keys under which an item's coordinates may lie.
const WRAPPERS: [&str; 4] = ["pose", "position", "point", "translation"];
/// More such keys, which beside a list of points only say where that route is.
const PLACES: [&str; 7] = ["pos", "xy", "location", "coordinates", "coords", "gps", "fix"];

/// The lists that a message names.
const MOST_NAMED: usize = 20;

/// The keys of a mapping that are looked at for lists of x and y.
const MOST_COLUMNS: usize = 32;

/// The node at fault, and the cause.
type Fault<'a> = (&'a Element, String);

pub fn parse(document: &Document, reading: &mut Reading) -> Result<Vec<FilePose>> {
    // An echo of poses is one document for each.
    let is_echo = document.roots.len() > 1 && is_point(&document.roots[0]);
    let root = if is_echo { &document.roots[0] } else { document.root()? };
    let poses = match is_echo {
        true => read_all(document.roots.iter(), reading),
        false => choose_list(root, reading.part).and_then(|list| read_list(list, root, reading)),
    };
    if let Some(frame) = root.get("header").and_then(|header| header.get("frame_id")?.scalar()) {
        reading.note_frame(&frame.to_string());
    }
    poses.map_err(|(node, cause)| document.error(node, cause))
}

/// The list that is `wanted` by its key, or else the one under a usual key, or else the only one.
fn choose_list<'a>(root: &'a Element, wanted: &str) -> std::result::Result<&'a Element, Fault<'a>> {
    let usual = under_usual_keys(root);
    if wanted.is_empty() && (holds_points(usual) || usual.items().is_some_and(is_flat)) {
        return Ok(usual);
    }
    let mut lists = Vec::new();
    find_lists(root, "", wanted, &mut lists);
    let keys =
        lists.iter().take(MOST_NAMED).map(|(key, _)| key.as_str()).collect::<Vec<_>>().join(", ");
    let chosen: Vec<_> = lists.iter().filter(|(key, _)| is_wanted(key, wanted)).collect();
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

fn is_wanted(key: &str, wanted: &str) -> bool {
    wanted.is_empty() || format!(".{key}.").contains(&format!(".{wanted}."))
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

/// Adds the lists of points in `node`, each with the keys that lead to it: the first few, and a few that are `wanted`.
fn find_lists<'a>(
    node: &'a Element,
    key: &str,
    wanted: &str,
    lists: &mut Vec<(String, &'a Element)>,
) {
    if holds_points(node) {
        if lists.len() < MOST_NAMED * (1 + usize::from(is_wanted(key, wanted))) {
            lists.push((key.into(), node));
        }
        return;
    }
    for (index, child) in node.children().enumerate() {
        if child.scalar().is_none() && !is_point(child) {
            let name =
                node.entries().get(index).map_or(index.to_string(), |(name, _)| name.to_string());
            // Cut short, since a long key is copied for each of its children.
            let key = if key.is_empty() { name } else { format!("{key:.500}.{name:.500}") };
            find_lists(child, &key, wanted, lists);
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

/// A list of every x, and one of every y, under keys that differ in just that. Or the same of degrees.
fn columns(node: &Element) -> Option<([&[Element]; 2], Axes)> {
    let twin = |(key, xs): &'_ Entry| {
        let key = format!("{key:.500}").to_lowercase();
        let mut twins =
            key.match_indices('x').map(|(at, _)| format!("{}y{}", &key[..at], &key[at + 1..]));
        twins.find(|twin| node.get(twin).is_some()).filter(|_| xs.items().is_some_and(is_flat))
    };
    let few = || node.entries().iter().take(MOST_COLUMNS);
    let metres =
        few().find_map(|entry| Some([entry.1.items()?, node.get(&twin(entry)?)?.items()?]));
    metres.map(|lists| (lists, Axes::Metres)).or_else(|| {
        let (keys, lists): (Vec<_>, Vec<_>) =
            few().filter_map(|(key, own)| Some((key, own.items()?))).unzip();
        Some((names::degrees(&keys).ok()??.map(|at| lists[at]), Axes::LongitudeFirst))
    })
}

fn read_list<'a>(
    list: &'a Element,
    root: &'a Element,
    reading: &mut Reading,
) -> std::result::Result<Vec<FilePose>, Fault<'a>> {
    match (columns(list), list.items()) {
        (Some(([xs, ys], axes)), _) if xs.len() == ys.len() => {
            reading.axes = axes;
            let points = xs.iter().zip(ys).map(|(x, y)| numbers([x, y], axes));
            if let Some((column, speeds)) = speed_key(list) {
                let speeds = speeds.items().filter(|own| own.len() == xs.len()).unwrap_or_default();
                speeds.iter().for_each(|own| add_speed(&mut reading.speeds, Some((column, own))));
            }
            let mut yaws = listed_yaws(list, xs.len(), axes);
            points.map(|point| Ok((point?, yaws.next().flatten()))).collect()
        }
        (Some(([xs, ys], axes)), _) => {
            let [x, y] = axes.names();
            Err((list, format!("there are {} of {x}, but {} of {y}", xs.len(), ys.len())))
        }
        (None, Some(items)) => match columns_of_rows(items, reading) {
            [0, 1] => {
                let mut poses = read_all(items.iter().chain(root.get("finish_pose")), reading)?;
                if let Some(route) = answer_with(list, root) {
                    poses
                        .iter_mut()
                        .zip(listed_yaws(route, items.len(), Axes::Metres))
                        .for_each(|(pose, yaw)| pose.1 = yaw);
                }
                Ok(poses)
            }
            own => items.iter().map(|row| cells(row, own)).collect(),
        },
        (None, None) => read_all(in_order(list.entries(), reading).into_iter(), reading),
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
fn listed_yaws(node: &Element, count: usize, axes: Axes) -> impl Iterator<Item = Option<f64>> {
    let columns = YawColumns::named(&node.keys(), axes);
    let list = move |at: usize| node.entries()[at].1.items().filter(|items| items.len() == count);
    (0..count).map(move |row| columns?.read(|at| list(at)?[row].number()))
}

/// Rows of three numbers or more are a table with no header. But `[x, y, …]` is the rule here, so a
/// doubt is only a warning.
fn columns_of_rows(items: &[Element], reading: &mut Reading) -> [usize; 2] {
    let row = |item: &Element| {
        item.items()?
            .iter()
            .take(MOST_COLUMNS)
            .map(|cell| Some(cell.number()?.to_string()))
            .collect()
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
    Ok((numbers(pair.into(), Axes::Metres)?, yaw))
}

/// Named points, less the fields among them that are none. Names that a writer has sorted as text are put back
/// in their natural order.
fn in_order<'a>(entries: &'a [Entry], reading: &mut Reading) -> Vec<&'a Element> {
    fn stem((name, _): &Entry) -> Option<&str> {
        names::numbered(name).map(|(stem, _)| stem)
    }
    let stems: FxHashSet<&str> =
        entries.iter().filter(|(_, item)| is_point(item)).filter_map(stem).collect();
    // A broken point shows by its name or its keys, and is an error.
    let (mut entries, others): (Vec<_>, Vec<_>) = entries.iter().partition(|entry @ (_, item)| {
        let has_an_axis = ["x", "y"].iter().any(|axis| item.get(axis).is_some());
        is_point(item) || has_an_axis || stem(entry).is_some_and(|own| stems.contains(own))
    });
    if let Some((name, item)) = others.iter().find(|(_, item)| could_be_a_point(item)) {
        reading.warn(
            None,
            format!(
                "{} is {}, which is no point, and is passed over",
                quoted(name),
                item.describe()
            ),
        );
    }
    if entries.is_sorted_by_key(|(name, _)| name) {
        entries.sort_by_key(|(name, _)| {
            (&**name != "start", &**name == "goal", names::numbered(name).unwrap_or((name, 0)))
        });
    }
    entries.into_iter().map(|(_, item)| item).collect()
}

/// Whether what is no point may have been meant as one: it is blank, or has numbers in a list or a text.
fn could_be_a_point(item: &Element) -> bool {
    let words = item.text().unwrap_or("").split([' ', ',', ';', '(', ')', '[', ']']);
    item.is_null()
        || words.filter_map(number).nth(1).is_some()
        || item.items().is_some_and(|items| items.iter().any(|own| own.number().is_some()))
        || wrapped(item).next().is_some()
}

fn read_all<'a>(
    items: impl Iterator<Item = &'a Element>,
    reading: &mut Reading,
) -> std::result::Result<Vec<FilePose>, Fault<'a>> {
    let read = |(index, item)| {
        let numbered = |(at, cause)| (at, format!("point {}: {cause}", index + 1));
        let (point, axes) = point(item).map_err(numbered)?;
        if std::mem::replace(&mut reading.axes, axes) != axes && index > 0 {
            return Err(numbered((item, "points in metres and in degrees are mixed".into())));
        }
        add_speed(&mut reading.speeds, speed_key(item));
        Ok((point, yaw(item, axes)))
    };
    items.enumerate().map(read).collect()
}

/// Whether it is meant as a point, though it may be a broken one.
fn is_point(item: &Element) -> bool {
    let is_a_number = |part: &&Element| part.number().is_some();
    locate(item).is_some_and(|Located { pair, axes, .. }| {
        // A receiver with no fix gives NaN for both.
        pair.iter().any(is_a_number) || axes != Axes::Metres && pair[0].scalar().is_some()
    })
}

/// Where an item has its coordinates.
struct Located<'a> {
    /// The list or mapping that they are in.
    holder: &'a Element,
    pair: [&'a Element; 2],
    axes: Axes,
}

fn locate(item: &Element) -> Option<Located<'_>> {
    let own = |pair, axes| Located { holder: item, pair, axes };
    if let (Some([x, y, ..]), ..) | (_, Some(x), Some(y)) =
        (item.items(), item.get("x"), item.get("y"))
    {
        return item
            .items()
            .is_none_or(|_| x.scalar().is_some())
            .then(|| own([x, y], Axes::Metres));
    }
    wrapped(item).find_map(locate).or_else(|| {
        let keys = item.keys();
        let pair = names::axes(&keys).ok()??;
        Some(own(pair.map(|at| &item.entries()[at].1), names::meaning(pair.map(|at| keys[at]))))
    })
}

fn wrapped(item: &Element) -> impl Iterator<Item = &Element> {
    let is_a_route = |own: &Element| own.items().and_then(<[_]>::first).is_some_and(is_point);
    let places = if item.children().any(is_a_route) { &[][..] } else { &PLACES };
    WRAPPERS.iter().chain(places).filter_map(|key| item.get(key))
}

/// The next step from `item` to its coordinates.
fn inner(item: &Element) -> Option<&Element> {
    let has_own = item.get("x").is_some() && item.get("y").is_some();
    wrapped(item).find(|own| !has_own && locate(own).is_some())
}

fn point(item: &Element) -> std::result::Result<(Point, Axes), Fault<'_>> {
    let is_whole = |node: &Element| matches!(node.scalar(), Some(Value::Integer(_)));
    let is_four_whole = |own: &[Element]| own.len() == 4 && own.iter().all(is_whole);
    let cause = match locate(item) {
        Some(Located { holder, .. }) if holder.items().is_some_and(is_four_whole) => {
            "four whole numbers may be two with decimal commas; use decimal points".into()
        }
        Some(Located { pair, axes, .. }) => return Ok((numbers(pair, axes)?, axes)),
        None if item.text() == Some("...") => {
            "the list was cut short; echo it again with --full-length".into()
        }
        None => format!(
            "expected [x, y], x and y keys, or latitude and longitude, but found {}",
            item.describe()
        ),
    };
    Err((item, cause))
}

/// It may stand beside the coordinates, or beside any key that leads to them.
fn yaw(item: &Element, axes: Axes) -> Option<f64> {
    let orientation = ORIENTATIONS.iter().find_map(|key| item.get(key));
    let turned = orientation.and_then(|own| quaternion_yaw(own).or_else(|| named_yaw(own, axes)));
    turned.or_else(|| named_yaw(item, axes)).or_else(|| yaw(inner(item)?, axes))
}

/// As in a ROS message, an x, y or z that is left out is zero. A list is not read: w could be at either end.
fn quaternion_yaw(node: &Element) -> Option<f64> {
    let [x, y, z] = ["x", "y", "z"].map(|key| node.get(key).map_or(Some(0.0), Element::number));
    yaws::of_quaternion([x?, y?, z?, node.get("w")?.number()?])
}

fn named_yaw(node: &Element, axes: Axes) -> Option<f64> {
    YawColumns::named(&node.keys(), axes)?.read(|at| node.entries()[at].1.number())
}

/// Like a yaw, it may stand beside any key that leads to the coordinates.
fn speed_key(item: &Element) -> Option<(SpeedColumn, &Element)> {
    let column = SpeedColumn::named(&item.keys());
    column.map(|own| (own, &item.entries()[own.index].1)).or_else(|| speed_key(inner(item)?))
}

/// A velocity that is a vector is no limit.
fn add_speed(speeds: &mut Speeds, speed: Option<(SpeedColumn, &Element)>) {
    let cell = speed.and_then(|(column, node)| Some((column, node.scalar()?.to_string())));
    speeds.push(cell.as_ref().map(|(column, text)| (*column, text.as_str())));
}

fn numbers([x, y]: [&Element; 2], axes: Axes) -> std::result::Result<Point, Fault<'_>> {
    let number = |node, name| {
        Element::number(node)
            .ok_or_else(|| (node, format!("{name} is {}, not a finite number", node.describe())))
    };
    let [first, second] = axes.names();
    Ok([number(x, first)?, number(y, second)?])
}
