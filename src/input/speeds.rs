//! The speeds beside a route's points, which are limits. A route is of use without them, so one that is
//! broken is a warning.

use super::names;
use super::text::{number, quoted};

/// The surest first.
const SPEEDS: [&str; 5] = ["speed", "velocity", "vel", "v", "vx"];
/// These mark the column that is meant, where another holds what was measured.
const LIMITS: [&str; 6] = ["limit", "max", "maximum", "target", "desired", "ref"];

/// m/s below which a robot all but stands.
const CRAWL: f64 = 0.02;

/// Which of a row's cells, or of a mapping's values, is the speed.
#[derive(Clone, Copy)]
pub struct SpeedColumn {
    pub index: usize,
    /// The m/s in its unit.
    unit: f64,
}

impl SpeedColumn {
    /// `angular_velocity` and `speed_error` are none.
    pub fn named(names: &[impl AsRef<str>]) -> Option<Self> {
        let candidate = |(index, name): (usize, &_)| {
            let name: &str = AsRef::as_ref(name);
            let mut words = names::words(name);
            let is_a_limit = words.iter().any(|word| LIMITS.contains(&word.as_str()));
            words.retain(|word| !LIMITS.contains(&word.as_str()) && word != "abs" && word != "in");
            let (first, rest) = words.split_first().filter(|_| !name.contains('%'))?;
            let rank = SPEEDS.iter().position(|own| *own == first.trim_end_matches('s'))?;
            Some(((!is_a_limit, rank), Self { index, unit: unit(rest)? }))
        };
        let candidates = names.iter().enumerate().filter_map(candidate);
        candidates.min_by_key(|(rank, _)| *rank).map(|(_, column)| column)
    }

    pub fn note_units(&mut self, cells: &[String]) {
        let words = cells.get(self.index).map(|cell| names::words(cell));
        self.unit =
            words.filter(|own| !own.is_empty()).and_then(|own| unit(&own)).unwrap_or(self.unit);
    }
}

fn unit(words: &[String]) -> Option<f64> {
    match words.concat().as_str() {
        "" | "ms" | "mps" | "msec" | "mpers" => Some(1.0),
        "kmh" | "kph" | "kmph" => Some(1.0 / 3.6),
        "mph" => Some(0.44704),
        _ => None,
    }
}

/// The speeds of one file, as they are read.
#[derive(Default)]
pub struct Speeds {
    /// One for each point so far, with 0 for none.
    values: Vec<f64>,
    /// The first that was no number, and its point.
    broken: Option<(usize, String)>,
}

impl Speeds {
    /// Adds that of the next point. A blank one is none.
    pub fn push(&mut self, cell: Option<(SpeedColumn, &str)>) {
        let cell = cell.filter(|(_, text)| !text.trim().is_empty());
        let speed = cell.and_then(|(column, text)| Some(number(text)?.abs() * column.unit));
        self.values.push(speed.unwrap_or(0.0));
        if let (Some((_, text)), None, None) = (cell, speed, &self.broken) {
            self.broken = Some((self.values.len(), quoted(text)));
        }
    }

    /// One for each of `count` points, or none at all.
    pub fn finish(self, count: usize, mut warn: impl FnMut(String)) -> Vec<f64> {
        let Self { mut values, broken } = self;
        if let Some((point, text)) = broken {
            warn(format!(
                "the speed of point {point} is {text}, not a finite number, so it sets no limit"
            ));
        }
        // The last point's holds nowhere.
        values.resize(count, 0.0);
        if let Some(at) = values[..count - 1].iter().position(|&speed| speed > 0.0 && speed < CRAWL)
        {
            let (point, speed) = (at + 1, values[at]);
            warn(format!("speeds are limits, and that of point {point} is only {speed} m/s"));
        }
        if values.iter().any(|speed| *speed > 0.0) { values } else { Vec::new() }
    }
}
