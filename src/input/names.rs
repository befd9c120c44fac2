//! What the names of columns and keys mean.

use super::axes::Axes;

/// Words that say no more than that a coordinate is one, in metres.
pub const PLAIN: [&str; 8] =
    ["m", "meters", "metres", "field", "ref", "map", "coord", "coordinate"];
pub const POSITION: [&str; 8] =
    ["p", "t", "pos", "position", "pose", "point", "trans", "translation"];

/// Words that make a position another than the robot's own, or a name more than one.
pub const OTHER: [&str; 8] = ["x", "y", "z", "target", "goal", "desired", "error", "err"];

/// Words that say no more than that a latitude or a longitude is one, in degrees.
const DEGREES: [&str; 14] = [
    "deg", "degree", "degrees", "dd", "dec", "decimal", "in", "wgs", "84", "wgs84", "n", "north",
    "e", "east",
];
const LONGITUDE_AND_LATITUDE: [&[&str]; 2] =
    [&["longitude", "lon", "lng", "long"], &["latitude", "lat"]];

/// The letters of a name that are looked at.
const LONGEST: usize = 256;

/// The words of a name in lower case: `Pos_x [m]` and `posX` both begin with `pos` and `x`.
pub fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut was_lower) = (String::new(), false);
    for letter in name.chars().take(LONGEST) {
        spaced.extend((was_lower && letter.is_uppercase()).then_some(' '));
        spaced.extend(letter.to_lowercase());
        was_lower = letter.is_lowercase();
    }
    let words = spaced.split(|letter: char| !letter.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}

/// How surely `name` is the position along `axis` in metres: 3 for `pos_x [m]`, 2 for `px`, 1 for
/// `odom/position/x` and `p_RS_x`, and otherwise 0.
fn sureness(name: &str, axis: &str) -> u8 {
    let words = words(name);
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let is_fused = |word: &&str| {
        word.strip_suffix(axis)
            .or(word.strip_prefix(axis))
            .is_some_and(|rest| POSITION.contains(&rest))
    };
    let own = words.iter().position(|word| *word == axis);
    let Some(at) = own.or_else(|| words.iter().position(is_fused)) else { return 0 };
    let are_plain = |words: &[&str]| {
        let is_plain =
            |word: &&str| PLAIN.contains(word) || POSITION.contains(word) || *word == "in";
        words.iter().all(is_plain) && words.last() != Some(&"in")
    };
    match &words[..at] {
        _ if !are_plain(&words[at + 1..]) => 0,
        before if are_plain(before) => 2 + u8::from(own.is_some()),
        before if before.iter().any(|word| OTHER.contains(word)) => 0,
        [.., "position" | "translation"] => 1,
        ["p", frames @ ..] => u8::from(frames.iter().all(|frame| frame.len() <= 2)),
        _ => 0,
    }
}

/// How surely `name` is one of `spellings` in degrees: 2 for `Lat (deg)`, 1 for `gps/latitude`, and 0 for `lat_std`.
fn sureness_of_degrees(name: &str, spellings: &[&str]) -> u8 {
    let words = words(name);
    let Some(at) = words.iter().position(|word| spellings.contains(&word.as_str())) else {
        return 0;
    };
    let is_own = words[at + 1..].iter().all(|word| DEGREES.contains(&word.as_str()))
        && !words[..at].iter().any(|word| OTHER.contains(&word.as_str()));
    u8::from(is_own) + u8::from(is_own && at == 0)
}

/// Which of `names` are the surest, if any is sure at all.
fn surest(names: &[impl AsRef<str>], sureness: impl Fn(&str) -> u8) -> Vec<usize> {
    let scores: Vec<u8> = names.iter().map(|name| sureness(name.as_ref())).collect();
    let best = scores.iter().copied().max().unwrap_or(0).max(1);
    (0..names.len()).filter(|&index| scores[index] == best).collect()
}

/// Which of `names` are x and y, or else the longitude and the latitude.
/// Where x and y come twice, it is the pair that follows `position`.
pub fn axes(names: &[impl AsRef<str>]) -> Result<Option<[usize; 2]>, String> {
    let name = |index: usize| names[index].as_ref();
    let [xs, ys] = ["x", "y"].map(|axis| surest(names, |name| sureness(name, axis)));
    let follows_position = |&&x: &&usize| {
        x > 0
            && ys.contains(&(x + 1))
            && ["position", "translation"].contains(&&*name(x - 1).to_lowercase())
    };
    match (&xs[..], &ys[..], &xs.iter().filter(follows_position).collect::<Vec<_>>()[..]) {
        ([], ..) | (_, [], _) => degrees(names),
        (&[x], &[y], _) => Ok(Some([x, y])),
        (_, _, &[&x]) => Ok(Some([x, x + 1])),
        _ => Err("more than one column could be x or y".into()),
    }
}

pub fn degrees(names: &[impl AsRef<str>]) -> Result<Option<[usize; 2]>, String> {
    let [easts, norths] =
        LONGITUDE_AND_LATITUDE.map(|own| surest(names, |name| sureness_of_degrees(name, own)));
    match (&easts[..], &norths[..]) {
        ([], _) | (_, []) => Ok(None),
        (&[east], &[north]) => Ok(Some([east, north])),
        _ => Err("more than one column could be the latitude or the longitude".into()),
    }
}

/// What the numbers under these two names are.
pub fn meaning(pair: [&str; 2]) -> Axes {
    match degrees(&pair) {
        Ok(Some([0, 1])) => Axes::LongitudeFirst,
        Ok(Some([1, 0])) => Axes::LatitudeFirst,
        _ => Axes::Metres,
    }
}

pub fn is_a_count(name: &str) -> bool {
    words(name)
        .iter()
        .any(|word| ["t", "time", "timestamp", "stamp", "id", "index"].contains(&word.as_str()))
}

/// Whether `name` is the unit of these `axes`, as a row of units has it.
pub fn is_unit(name: &str, axes: Axes) -> bool {
    let metres = ["m", "meter", "meters", "metre", "metres"];
    match (axes, &words(name)[..]) {
        (Axes::Metres, [word]) => metres.contains(&word.as_str()),
        (Axes::Metres, _) => false,
        (_, []) => name.contains('°'),
        (_, words) => {
            words[0].starts_with('d') && words.iter().all(|word| DEGREES.contains(&word.as_str()))
        }
    }
}

/// What stands before the last number in `name`, and that number.
pub fn numbered(name: &str) -> Option<(&str, u64)> {
    let name = name.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    Some((stem, name[stem.len()..].parse().ok()?))
}
