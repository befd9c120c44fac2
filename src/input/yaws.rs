//! The yaws beside a route's points. One that is broken or in doubt is `None`, and never an error.

use super::axes::Axes;
use super::names::{self, OTHER, PLAIN, POSITION};
use crate::support::geometry::Point;

/// The surest first: beside `psi`, `theta` is a pitch.
const YAWS: [&str; 4] = ["yaw", "psi", "heading", "theta"];
pub const ORIENTATIONS: [&str; 8] =
    ["orientation", "rotation", "quaternion", "orient", "ori", "rot", "quat", "q"];

/// A full turn in radians, rounded up.
pub const TURN: f64 = 6.3;

/// A point, and its yaw if the file gives one.
pub type FilePose = (Point, Option<f64>);

/// Which of a row's cells, or of a mapping's values, give the yaw.
#[derive(Clone, Copy)]
pub enum YawColumns {
    /// With the radians in its unit, if that is named.
    Angle(usize, Option<f64>),
    /// x, y, z and w. A turn in the plane needs only the last two.
    Quaternion([Option<usize>; 4]),
}

impl YawColumns {
    /// Beside a fix, any angle but a `yaw` may be a compass's, clockwise from north.
    pub fn named(names: &[impl AsRef<str>], axes: Axes) -> Option<Self> {
        let words: Vec<_> = names.iter().map(|name| names::words(name.as_ref())).collect();
        quaternion_columns(&words).or_else(|| {
            let ranks = words.iter().enumerate().filter_map(|(at, words)| Some((rank(words)?, at)));
            let (_, column) =
                ranks.min().filter(|((rank, _), _)| *rank == 0 || axes == Axes::Metres)?;
            Some(Self::Angle(column, unit(names[column].as_ref())))
        })
    }

    /// In TUM's layout and in an echoed pose, x and y follow a stamp, and z and a quaternion follow them.
    pub fn in_standard_layout([x, y]: [usize; 2]) -> Option<Self> {
        (y == x + 1).then(|| Self::Quaternion([3, 4, 5, 6].map(|offset| Some(x + offset))))
    }

    pub fn note_units(&mut self, cells: &[String]) {
        if let Self::Angle(column, own) = self {
            *own = own.or_else(|| unit(cells.get(*column)?));
        }
    }

    pub fn read(self, number: impl Fn(usize) -> Option<f64>) -> Option<f64> {
        match self {
            Self::Angle(column, Some(unit)) => Some(number(column)? * unit),
            // More than a turn could be degrees, or radians that were never wrapped.
            Self::Angle(column, None) => number(column).filter(|yaw| yaw.abs() <= TURN),
            Self::Quaternion(columns) => {
                let [x, y, z, w] = columns.map(|column| column.map_or(Some(0.0), &number));
                of_quaternion([x?, y?, z?, w?])
            }
        }
    }
}

/// It may have any length but zero, which is a field that was never set.
pub fn of_quaternion([x, y, z, w]: [f64; 4]) -> Option<f64> {
    let norm = x * x + y * y + z * z + w * w;
    norm.is_normal().then(|| (2.0 * (w * z + x * y)).atan2(w * w + x * x - y * y - z * z))
}

/// The radians in the unit that `name` has in it.
fn unit(name: &str) -> Option<f64> {
    let degree = name.contains('°').then_some(1f64.to_radians());
    degree.or_else(|| names::words(name).iter().find_map(|word| radians_in(word)))
}

fn radians_in(word: &str) -> Option<f64> {
    match word.trim_end_matches('s') {
        "rad" | "radian" => Some(1.0),
        "deg" | "degree" => Some(1f64.to_radians()),
        _ => None,
    }
}

/// How surely a name is the robot's yaw, the surest least. `yaw_rate` and `goal_yaw` are none.
fn rank(words: &[String]) -> Option<(usize, usize)> {
    let (rank, at) = YAWS.iter().enumerate().find_map(|(rank, yaw)| {
        Some((rank, words.iter().position(|word| word.trim_end_matches('s') == *yaw)?))
    })?;
    let is_plain = |word: &String| {
        let lists = [&PLAIN[..], &POSITION, &ORIENTATIONS, &["in", "angle", "euler"]];
        lists.iter().any(|list| list.contains(&word.as_str())) || radians_in(word).is_some()
    };
    let is_own = match &words[..at] {
        [path @ .., last] if last == "orientation" => !is_of_another(path),
        before => before.iter().all(is_plain),
    };
    (is_own && words[at + 1..].iter().all(is_plain)).then_some((rank, words.len()))
}

fn is_of_another(words: &[String]) -> bool {
    words.iter().any(|word| OTHER.contains(&word.as_str()))
}

/// The only name such as `qw`, `q_RS_w` or `pose.orientation.w`, and those that differ in the last letter.
fn quaternion_columns(names: &[Vec<String>]) -> Option<YawColumns> {
    let stem = |words: &Vec<String>| {
        let stem = words.last()?.ends_with('w').then(|| words.concat())?;
        let stem = stem.strip_suffix('w')?;
        let is_named = words[0] == "q" || ORIENTATIONS.iter().any(|name| stem.ends_with(name));
        (is_named && !is_of_another(words)).then(|| stem.to_owned())
    };
    let [stem] = &names.iter().filter_map(stem).collect::<Vec<_>>()[..] else { return None };
    let columns = ["x", "y", "z", "w"]
        .map(|axis| names.iter().position(|words| words.concat().strip_suffix(axis) == Some(stem)));
    columns[2].map(|_| YawColumns::Quaternion(columns))
}
