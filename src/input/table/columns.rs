//! Which columns hold x and y in a table with no header.
//!
//! They are known in a standard layout, which its numbers must bear out. Otherwise they are the first
//! two numbers, unless the first could be a time, a count or a distance, and the next two a route.

use crate::input::text::number;
use crate::input::yaws::TURN;
use crate::support::geometry::wrapped;

/// The rows and columns that are looked at.
pub const SAMPLE: usize = 5000;
const WIDTH: usize = 24;

/// How far rounding may put the length of a quaternion, or of a row of a rotation, from 1.
const UNIT: f64 = 0.01;

/// No coordinate is this large, and seconds since 1970 are.
const EPOCH: f64 = 1e8;

/// A third column that keeps within these metres is a height.
const FLAT: f64 = 0.3;

/// Fewer rows than this, in uneven steps, are clicked waypoints far more often than a recording.
const FEW: usize = 20;

const DOUBT: &str = "the first column could be x or a row number, a time or a distance";

pub enum Suitability {
    /// The columns, and the one with their frame if there is one.
    Known([usize; 2], Option<usize>),
    Likely([usize; 2], &'static str),
    Doubtful(&'static str),
}

/// Rows of numbers, with NaN for a cell that is none.
struct Excerpt(Vec<[f64; WIDTH]>);

/// `first` is the first of two numbers side by side.
pub fn infer(rows: &[Vec<String>], first: usize) -> Suitability {
    let value =
        |row: &Vec<String>, column: usize| row.get(first + column).and_then(|cell| number(cell));
    let numbers = |row| std::array::from_fn(|column| value(row, column).unwrap_or(f64::NAN));
    let sample = Excerpt(rows.iter().map(numbers).collect());
    let width = sample.0[0].iter().take_while(|value| !value.is_nan()).count();
    let at = |x: usize, y: usize| [first + x, first + y];

    if let Some(x) = sample.after_ros_header().filter(|_| first == 0) {
        Suitability::Known(at(x, x + 1), Some(2))
    } else if [12, 16].contains(&width)
        && [0, 4, 8].into_iter().all(|row| sample.is_unit(row..row + 3))
    {
        match sample.spread(11) <= sample.spread(7) {
            true => Suitability::Known(at(3, 7), None),
            false => Suitability::Doubtful(
                "these are KITTI pose matrices in a camera's frame, in which the floor is columns 4 and 12",
            ),
        }
    } else if width == 8 && sample.rises(0) && sample.is_unit(4..8) {
        // A pose and then a column of small numbers also ends in four of unit length.
        match sample.is_unit(3..7) && sample.0[0][0] < EPOCH {
            false => Suitability::Known(at(1, 2), None),
            true if sample.spread(2) == 0.0 => Suitability::Known(at(0, 1), None),
            true => Suitability::Doubtful(DOUBT),
        }
    } else if width >= 3 && sample.could_begin_with_a_count() {
        match sample.0.len() < FEW && !sample.is_steady() {
            true => Suitability::Likely(at(0, 1), DOUBT),
            false => Suitability::Doubtful(DOUBT),
        }
    } else {
        Suitability::Known(at(0, 1), None)
    }
}

impl Excerpt {
    fn column(&self, column: usize) -> impl Iterator<Item = f64> {
        self.0.iter().map(move |row| row[column])
    }

    fn steps(&self, column: usize) -> impl Iterator<Item = f64> {
        self.0.windows(2).map(move |pair| pair[1][column] - pair[0][column])
    }

    fn spread(&self, column: usize) -> f64 {
        self.column(column).fold(f64::MIN, f64::max) - self.column(column).fold(f64::MAX, f64::min)
    }

    /// A recording's stamps are sometimes a little out of order.
    fn rises(&self, column: usize) -> bool {
        self.steps(column).filter(|step| *step < 0.0).count() <= self.0.len() / 100
    }

    fn is_unit(&self, columns: std::ops::Range<usize>) -> bool {
        let norm = |row: &[f64; WIDTH]| {
            row[columns.clone()].iter().map(|value| value * value).sum::<f64>()
        };
        self.0.iter().all(|row| (norm(row).sqrt() - 1.0).abs() <= UNIT)
    }

    /// Where the position begins, if rows are as `ros2 topic echo --csv` prints a stamped message: seconds,
    /// nanoseconds, one frame or two, and then a point or a pose.
    fn after_ros_header(&self) -> Option<usize> {
        let is_whole =
            |column| self.column(column).all(|value| value >= 0.0 && value.fract() == 0.0);
        let x = (2..=4).find(|&column| !self.0[0][column].is_nan()).filter(|&column| column > 2)?;
        let is_a_time = self.column(0).chain(self.column(1)).any(|value| value >= 1e5)
            || self.spread(0) + self.spread(1) == 0.0;
        let is_placed = self.is_unit(x + 3..x + 7) || is_a_time && !self.0[0][x + 2].is_nan();
        (is_whole(0) && is_whole(1) && is_placed).then_some(x)
    }

    /// Whether the first column is a clock or a counter by its looks.
    fn is_steady(&self) -> bool {
        let mean = self.spread(0) / (self.0.len() - 1) as f64;
        let is_even = self.steps(0).all(|step| (step - mean).abs() <= 0.25 * mean);
        let mut moves = self.steps(0).zip(self.steps(1).zip(self.steps(2)));
        let is_distance = moves.all(|(step, (x, y))| (step - x.hypot(y)).abs() <= 0.05 * step);
        is_even || is_distance || self.0[0][0].abs() >= EPOCH
    }

    fn could_begin_with_a_count(&self) -> bool {
        let counts_from = |first: f64| {
            self.column(0).zip(0..).all(|(value, row)| value == first + f64::from(row))
        };
        if self.0[0][0].abs() >= EPOCH
            || self.0.len() >= 3 && (counts_from(0.0) || counts_from(1.0))
        {
            return true;
        }
        self.0.len() >= 3 && self.rises(0) && !self.has_third_of_a_pose()
    }

    /// Whether what follows the first two columns is what follows an x and a y: a height, a heading
    /// or a quaternion. After a clock, a column that hardly moves is as likely a y.
    fn has_third_of_a_pose(&self) -> bool {
        let spread = self.spread(2);
        let is_level = spread == 0.0 && self.0[0][2] == 0.0 || spread <= FLAT && !self.is_steady();
        let is_heading = (spread > FLAT || spread == 0.0) && self.is_heading(1.0)
            || spread > 30.0 && self.is_heading(1f64.to_radians());
        is_level || is_heading || self.is_unit(2..4) || self.is_unit(3..7) && !self.is_unit(4..8)
    }

    /// Whether the third column, in `unit`s of a radian, faces along the first two or by the compass.
    fn is_heading(&self, unit: f64) -> bool {
        let yaws = || self.column(2).map(|yaw| yaw * unit);
        let moves =
            || self.steps(0).zip(self.steps(1)).zip(yaws()).filter(|((x, y), _)| x.hypot(*y) > 0.0);
        let along = moves().filter(|((x, y), yaw)| wrapped(y.atan2(*x) - yaw).abs() < 0.3).count();
        let is_by_compass = yaws().all(|yaw| (4.0 * yaw).sin().abs() < 0.02);
        yaws().all(|yaw| yaw.abs() <= TURN) && (is_by_compass || 10 * along >= 9 * moves().count())
    }
}
