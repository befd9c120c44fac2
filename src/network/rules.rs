//! What holds on a stretch of a lane or a route: how fast the robot may go, and how far it may swerve.

use serde::Serialize;

use crate::support::geometry::{Point, distance};

/// A limit to the robot's speed on one stretch.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SpeedLimit {
    /// Where it begins, in metres along the lane or the route.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
    /// In m/s, unless it is a `percentage`.
    pub limit: f64,
    /// Whether `limit` is a percentage of the robot's top speed.
    pub percentage: bool,
}

impl SpeedLimit {
    /// A limit of some m/s between two places.
    pub fn absolute([from, to]: [f64; 2], limit: f64) -> Self {
        Self { from, to, limit, percentage: false }
    }

    /// The same as a percentage of the robot's top speed.
    pub fn relative(stretch: [f64; 2], percent: f64) -> Self {
        Self { percentage: true, ..Self::absolute(stretch, percent) }
    }

    /// The limits of a line that has one of `speeds` at each of its `points`. Each holds as far as the next
    /// point. As in Nav2, 0 is no limit, and neither is a speed that is not finite. The sign is dropped.
    pub fn along(points: &[Point], speeds: &[f64]) -> Vec<Self> {
        let steps = points.windows(2).scan(0.0, |mark, pair| {
            Some([std::mem::replace(mark, *mark + distance(pair[0], pair[1])), *mark])
        });
        Self::of_steps(steps.zip(speeds.iter().copied()))
    }

    pub(crate) fn of_steps(steps: impl Iterator<Item = ([f64; 2], f64)>) -> Vec<Self> {
        let limited = steps.filter(|(_, speed)| speed.is_normal());
        Self::merged(limited.map(|(stretch, speed)| Self::absolute(stretch, speed.abs())))
    }

    /// Those of `all` that have some length, with each run of equal ones as one.
    pub(crate) fn merged(all: impl Iterator<Item = Self>) -> Vec<Self> {
        let mut all: Vec<Self> = all.filter(|own| own.from < own.to).collect();
        all.sort_by(|a, b| a.percentage.cmp(&b.percentage).then(a.from.total_cmp(&b.from)));
        all.dedup_by(|next, kept| {
            let goes_on = (next.limit, next.percentage) == (kept.limit, kept.percentage)
                && next.from <= kept.to + 1e-6;
            kept.to = if goes_on { kept.to.max(next.to) } else { kept.to };
            goes_on
        });
        all.sort_by(|a, b| a.from.total_cmp(&b.from));
        all
    }

    /// The same between the places that `place` makes of its own.
    pub(crate) fn moved(self, place: impl Fn(f64) -> f64) -> Self {
        Self { from: place(self.from), to: place(self.to), ..self }
    }
}

/// Metres by which a swerve may pass its limit through rounding alone.
const ON_THE_LINE: f64 = 0.005;

/// The metres that the robot may leave a held line to either side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SwerveLimits {
    pub left: f64,
    pub right: f64,
}

impl SwerveLimits {
    pub const NONE: Self = Self { left: f64::INFINITY, right: f64::INFINITY };

    /// Whether it may be some metres to the left, or to the right if they are negative.
    pub fn allow(self, aside: f64) -> bool {
        (-self.right - ON_THE_LINE..=self.left + ON_THE_LINE).contains(&aside)
    }

    pub fn are_set(self) -> bool {
        self.left.min(self.right).is_finite()
    }

    pub fn and(self, other: Self) -> Self {
        Self { left: self.left.min(other.left), right: self.right.min(other.right) }
    }
}

/// Those of a reference, by the metres along it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rules {
    pub speeds: Vec<SpeedLimit>,
    /// Each holds from its mark to the next, in place of the parameters.
    pub swerves: Vec<(f64, SwerveLimits)>,
}

impl Rules {
    /// The same with each mark where `place` puts it.
    pub fn moved(&self, place: impl Fn(f64) -> f64) -> Self {
        Self {
            speeds: SpeedLimit::merged(self.speeds.iter().map(|own| own.moved(&place))),
            swerves: self.swerves.iter().map(|&(mark, limits)| (place(mark), limits)).collect(),
        }
    }

    /// The lowest speed limit on a stretch. The robot's top speed is not known, so 100% counts as 1 m/s.
    pub fn speed_limit(&self, [from, to]: [f64; 2]) -> Option<SpeedLimit> {
        let met = self.speeds.iter().filter(|own| own.from <= to && from < own.to);
        let speed = |own: &SpeedLimit| if own.percentage { own.limit / 100.0 } else { own.limit };
        met.min_by(|a, b| speed(a).total_cmp(&speed(b))).copied()
    }
    /// The tightest limits on a stretch, unless it has none of its own.
    pub fn swerve_limits(&self, [from, to]: [f64; 2]) -> Option<SwerveLimits> {
        let first = self.swerves.partition_point(|&(mark, _)| mark <= from).checked_sub(1)?;
        let later = self.swerves[first + 1..].iter().take_while(|&&(mark, _)| mark < to);
        Some(later.fold(self.swerves[first].1, |all, &(_, own)| all.and(own)))
    }
}
