//! What the names of columns and keys mean.

/// Words that say no more than that a coordinate is one, in metres.
pub const PLAIN: [&str; 8] =
    ["m", "meters", "metres", "field", "ref", "map", "coord", "coordinate"];
pub const POSITION: [&str; 8] =
    ["p", "t", "pos", "position", "pose", "point", "trans", "translation"];

/// Words that make a position another than the robot's own, or a name more than one.
pub const OTHER: [&str; 8] = ["x", "y", "z", "target", "goal", "desired", "error", "err"];

pub const DEGREES: &str =
    "latitude and longitude, in degrees; convert them to metres in the map's frame";

/// The words of a name in lower case: `Pos_x [m]` and `posX` both begin with `pos` and `x`.
pub fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut was_lower) = (String::new(), false);
    for letter in name.chars() {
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

/// Which of `names` are x and y. Where those come twice, it is the pair that follows `position`.
pub fn axes(names: &[impl AsRef<str>]) -> Result<Option<[usize; 2]>, String> {
    let name = |index: usize| names[index].as_ref();
    let [xs, ys] = ["x", "y"].map(|axis| {
        let scores: Vec<u8> = (0..names.len()).map(|index| sureness(name(index), axis)).collect();
        let best = scores.iter().copied().max().unwrap_or(0).max(1);
        (0..names.len()).filter(|&index| scores[index] == best).collect::<Vec<_>>()
    });
    let follows_position = |&&x: &&usize| {
        x > 0
            && ys.contains(&(x + 1))
            && ["position", "translation"].contains(&&*name(x - 1).to_lowercase())
    };
    match (&xs[..], &ys[..], &xs.iter().filter(follows_position).collect::<Vec<_>>()[..]) {
        ([], ..) | (_, [], _) => Ok(None),
        (&[x], &[y], _) => Ok(Some([x, y])),
        (_, _, &[&x]) => Ok(Some([x, x + 1])),
        _ => Err("more than one column could be x or y".into()),
    }
}

pub fn is_a_count(name: &str) -> bool {
    words(name)
        .iter()
        .any(|word| ["t", "time", "timestamp", "stamp", "id", "index"].contains(&word.as_str()))
}

pub fn are_degrees(names: &[impl AsRef<str>]) -> bool {
    let words: Vec<String> = names.iter().flat_map(|name| words(name.as_ref())).collect();
    let has = |spellings: &[&str]| words.iter().any(|word| spellings.contains(&word.as_str()));
    has(&["lat", "latitude"]) && has(&["lon", "lng", "long", "longitude"])
}

/// Whether `name` is the unit of metres, as a row of units has it.
pub fn is_metres(name: &str) -> bool {
    matches!(&words(name)[..], [word] if ["m", "meter", "meters", "metre", "metres"].contains(&word.as_str()))
}

/// What stands before the last number in `name`, and that number.
pub fn numbered(name: &str) -> Option<(&str, u64)> {
    let name = name.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    Some((stem, name[stem.len()..].parse().ok()?))
}
