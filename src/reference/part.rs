//! Parts of a reference: the way to a stop that lies along it, and the way to an approach.

use super::gears::{Gearing, after_cusps};
use super::{Reference, lap};
use crate::network::{SpeedLimit, SwerveLimits};
use crate::support::geometry::{Vec2, direction};
use crate::support::polyline::Polyline;

/// A robot within this many metres of the line is on it. So is one at a stop, and it drives no lap for that.
const ON_IT: f64 = 0.5;

/// A stop lies on each pass that is no more than this many metres further from it than the nearest.
const SAME_LINE: f64 = 0.2;

impl Reference {
    /// The metres to the place of `robot`, which had `done` some. Of the passes that are about as near as any,
    /// it is on the first from there on that runs its way.
    pub(crate) fn place_of(&self, robot: Vec2, yaw: Option<f64>, done: f64) -> f64 {
        let (line, near) = (&self.line, self.line.gap(robot) + ON_IT);
        let is_opposed = |mark: f64| {
            let way = line.at(mark + ON_IT) - line.at(mark - ON_IT);
            self.gearing.cusps.is_empty() && yaw.is_some_and(|yaw| way.dot(&direction(yaw)) < 0.0)
        };
        let is_done = |mark: f64| mark < done - ON_IT;
        let is_over = |mark: f64| self.period().is_some() && mark > self.length() - ON_IT;
        let passes = self.passes(robot, near).into_iter();
        passes.min_by_key(|&mark| (is_opposed(mark), is_over(mark), is_done(mark))).unwrap_or(done)
    }

    /// The metres to the first pass after `from` that comes within `reach` of `stop`. On a lap they may be those
    /// of the next round.
    pub(crate) fn stop_at(&self, stop: Vec2, from: f64, reach: f64) -> Option<f64> {
        let passes = self.passes(stop, reach.min(self.line.gap(stop) + SAME_LINE));
        let later =
            self.period().into_iter().flat_map(|own| passes.iter().map(move |mark| mark + own));
        passes.iter().copied().chain(later).find(|&mark| mark >= from - ON_IT)
    }

    /// What lies between two marks. On a lap the second may be in the next round.
    pub(crate) fn part(&self, [from, to]: [f64; 2]) -> Self {
        let (line, period) = (&self.line, self.period().unwrap_or(0.0));
        let round = line.marks.iter().copied().enumerate();
        let next = round.clone().map(|(at, mark)| (at, mark + period));
        let all = round.chain(next.filter(|&(_, mark)| mark > self.length()));
        let inner: Vec<usize> =
            all.filter(|&(_, mark)| from < mark && mark < to).map(|own| own.0).collect();
        let end = line.at(if to > self.length() { to - period } else { to });
        let points = inner.iter().map(|&at| line.points[at]);
        let points: Vec<Vec2> = [line.at(from)].into_iter().chain(points).chain([end]).collect();

        let segments = [line.segment_at(from)].into_iter().chain(inner.iter().copied());
        let Gearing { cusps, first } = &self.gearing;
        let passed = cusps.partition_point(|&at| line.marks[at] <= from);
        let cusps =
            (1..).zip(&inner).filter(|(_, at)| cusps.contains(at)).map(|own| own.0).collect();
        let mut rules = self.rules.moved(|mark| mark.clamp(from, to.max(from)) - from);
        let again =
            self.rules.moved(|mark| (mark + period).clamp(self.length().min(to), to) - from);
        rules.speeds = SpeedLimit::merged(rules.speeds.into_iter().chain(again.speeds));
        Self {
            points: points.iter().map(|&point| point.into()).collect(),
            numbers: (0..points.len()).collect(),
            line: Polyline::new(points),
            is_clicked: segments.map(|at| self.is_clicked[at % self.is_clicked.len()]).collect(),
            jumps: Vec::new(),
            gearing: Gearing { cusps, first: first.map(|gear| after_cusps(gear, passed)) },
            rules: rules.into(),
        }
    }

    /// The same as far as it leads towards `point`, where an approach of some `metres` begins. If that is not
    /// beside it, it is left early enough to get there at a slant, and no swerve limit holds on the way.
    pub(crate) fn led_to(&self, point: Vec2, metres: f64) -> Self {
        let mark = self.nearest(point, (self.length() - 2.0 * metres).max(0.0));
        let gap = (self.at(mark) - point).norm();
        let end = if gap <= ON_IT { mark } else { (mark - gap).max(0.0) };
        let mut own = Self { rules: self.rules.clone(), ..self.part([0.0, end]) };
        if gap > ON_IT {
            own.line.push(point);
            own.is_clicked.push(true);
            let swerves = &mut std::sync::Arc::make_mut(&mut own.rules).swerves;
            swerves.retain(|&(mark, _)| mark < end);
            swerves.push((end, SwerveLimits::NONE));
        }
        own
    }

    /// The metres from a place on a lap to the same place in the next round.
    pub(crate) fn period(&self) -> Option<f64> {
        lap::size(&self.line)?;
        let (end, length) = (self.at(f64::INFINITY), self.length());
        Some(length - self.line.nearest(end, [0.0, ON_IT.min(length / 4.0)]).0)
    }

    /// The mark nearest `point` on each pass that comes within `reach` of it.
    fn passes(&self, point: Vec2, reach: f64) -> Vec<f64> {
        let feet: Vec<(f64, f64)> = self.line.feet(point, [0.0, self.length()]).collect();
        let is_one_pass =
            |a: &(f64, f64), b: &(f64, f64)| b.0 - a.0 <= 2.0 * reach && a.1.max(b.1) <= reach;
        let nearest = |pass: &[(f64, f64)]| pass.iter().copied().min_by(|a, b| a.1.total_cmp(&b.1));
        let all = feet.chunk_by(is_one_pass).filter_map(nearest);
        all.filter(|&(_, gap)| gap <= reach).map(|(mark, _)| mark).collect()
    }
}
