//! A line of points that knows how far along it each one is. Such a distance is called a mark.

use super::geometry::{Point, Vec2, nearest_on_segment, turn};

/// It has at least two points.
#[derive(Clone, Debug)]
pub struct Polyline {
    pub points: Vec<Vec2>,
    pub marks: Vec<f64>,
}

impl Polyline {
    pub fn new(points: Vec<Vec2>) -> Self {
        let (mut last, mut mark) = (points[0], 0.0);
        let next = |&point: &Vec2| {
            mark += (point - std::mem::replace(&mut last, point)).norm();
            mark
        };
        Self { marks: points.iter().map(next).collect(), points }
    }

    pub fn of(points: &[Point]) -> Self {
        Self::new(points.iter().map(|&point| point.into()).collect())
    }

    pub fn push(&mut self, point: Vec2) {
        self.marks.push(self.length() + (point - self.ends()[1]).norm());
        self.points.push(point);
    }

    pub fn length(&self) -> f64 {
        self.marks[self.marks.len() - 1]
    }

    pub fn ends(&self) -> [Vec2; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }

    /// The number of the segment that leads on from `mark`, or else of the last.
    pub fn segment_at(&self, mark: f64) -> usize {
        self.marks.partition_point(|&own| own <= mark).clamp(1, self.marks.len() - 1) - 1
    }

    pub fn at(&self, mark: f64) -> Vec2 {
        self.on_segment(self.segment_at(mark), mark)
    }

    fn on_segment(&self, segment: usize, mark: f64) -> Vec2 {
        let (from, to) = (self.marks[segment], self.marks[segment + 1]);
        let share = if mark < to { ((mark - from) / (to - from)).max(0.0) } else { 1.0 };
        self.points[segment].lerp(&self.points[segment + 1], share)
    }

    /// The stretch between two marks, its ends included.
    pub fn between(&self, [from, to]: [f64; 2]) -> Vec<Vec2> {
        let first = self.segment_at(from) + 1;
        let inner = first..self.marks.partition_point(|&mark| mark < to).max(first);
        [&[self.at(from)], &self.points[inner], &[self.at(to)]].concat()
    }

    /// For each segment of a stretch: the mark that is nearest `point`, and how far from it that is.
    pub fn feet(
        &self,
        point: Vec2,
        [from, to]: [f64; 2],
    ) -> impl Iterator<Item = (f64, f64)> + Clone {
        (self.segment_at(from)..=self.segment_at(to.max(from))).map(move |segment| {
            let tail = self.points[segment];
            let foot = nearest_on_segment(point, tail, self.points[segment + 1]);
            let mark = (self.marks[segment] + (foot - tail).norm()).min(to).max(from);
            (mark, (self.on_segment(segment, mark) - point).norm())
        })
    }

    /// The mark of a stretch that is nearest `point`, and how far from it that is.
    pub fn nearest(&self, point: Vec2, stretch: [f64; 2]) -> (f64, f64) {
        first_least(self.feet(point, stretch))
    }

    /// The mark that is nearest `point`, and how far to the left of it that is.
    pub fn aside(&self, point: Vec2) -> (f64, f64) {
        let (mark, gap) = self.nearest(point, [0.0, self.length()]);
        let segment = self.segment_at(mark);
        (mark, gap.copysign(turn(self.points[segment], self.points[segment + 1], point)))
    }

    /// How far `point` is from the whole line.
    pub fn gap(&self, point: Vec2) -> f64 {
        self.nearest(point, [0.0, self.length()]).1
    }

    /// The mark nearest `point` on the first pass, from `from` on, that comes within `slack` of the
    /// nearest of all.
    pub fn first_pass(&self, point: Vec2, from: f64, slack: f64) -> f64 {
        if point == self.at(from) {
            return from;
        }
        let feet = self.feet(point, [from, self.length()]);
        let near = first_least(feet.clone()).1 + slack;
        let entry = feet.clone().find(|&(_, gap)| gap <= near).map_or(from, |(mark, _)| mark);
        let mut onward = self.segment_at(entry) + 1..self.points.len();
        let beyond = onward.find(|&index| (self.points[index] - point).norm() > near);
        self.nearest(point, [entry, beyond.map_or(self.length(), |index| self.marks[index])]).0
    }
}

/// A visit comes back along the very same line, and rounding must not choose the way back.
fn first_least(feet: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    feet.reduce(|best, next| if next.1 < best.1 - 1e-6 { next } else { best }).unwrap_or_default()
}
