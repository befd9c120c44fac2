//! What the lanes cost one robot at one request, in metres of a plain lane. What it may not do is infinite.

use rustc_hash::FxHashSet;

use crate::network::{Lane, Station, Stations, SwerveLimits, TOUCH};
use crate::settings::Settings;
use crate::support::geometry::Vec2;
use crate::support::polyline::Polyline;

/// With strict lanes, what a metre beside them counts as: at the ends, and across a gap between two.
const STRICT_FLOOR: f64 = 3.0;

/// At a higher weight, the lanes' own costs would drown in rounding.
const MOST_FLOOR: f64 = 1e4;

/// A robot that is inside a closed lane leaves it as soon as it can, since a metre there counts so.
const CLOSED: f64 = 100.0;

/// A turn that has proved impossible is banned within this many metres.
const JUNCTION: f64 = 1.5;

pub struct Tariff<'a> {
    pub lanes: &'a [Lane],
    pub stations: &'a Stations,
    settings: &'a Settings,
    /// For each lane.
    pub closed: Vec<bool>,
    /// The steps of the chain in use. To leave them costs `switch_gain` metres off the lanes.
    pub in_use: FxHashSet<u32>,
    pub banned_steps: FxHashSet<u32>,
    /// Steps from which the robot cannot turn to its goal.
    pub banned_exits: FxHashSet<u32>,
    /// From one lane to another, near a place.
    pub banned_turns: Vec<([usize; 2], Vec2)>,
    /// For each lane that has a fixed cost, that of a metre.
    fixed: Vec<Option<f64>>,
}

impl<'a> Tariff<'a> {
    /// There is none without lanes.
    pub fn new(settings: &'a Settings) -> Option<Self> {
        let (network, lanes) = (&settings.route_network, settings.route_network.lanes());
        let fixed = |lane: &Lane| Some(lane.cost? / Polyline::of(&lane.points).length());
        Some(Self {
            lanes,
            stations: network.stations()?,
            settings,
            closed: network.closed(&settings.closed_lanes),
            in_use: FxHashSet::default(),
            banned_steps: FxHashSet::default(),
            banned_exits: FxHashSet::default(),
            banned_turns: Vec::new(),
            fixed: lanes.iter().map(fixed).collect(),
        })
    }

    pub fn bans(&self) -> usize {
        self.banned_steps.len() + self.banned_exits.len() + self.banned_turns.len()
    }

    pub fn is_strict(&self) -> bool {
        self.settings.off_route_weight.is_infinite()
    }

    /// What a metre off the lanes costs.
    pub fn floor(&self) -> f64 {
        if self.is_strict() { STRICT_FLOOR } else { self.settings.off_route_weight.min(MOST_FLOOR) }
    }

    /// No metre of any lane costs less.
    pub fn least_rate(&self) -> f64 {
        self.fixed.iter().flatten().copied().fold(1.0, f64::min)
    }

    pub fn step(&self, step: u32) -> f64 {
        let (from, to) = (&self.stations[step], &self.stations[step + 1]);
        let (metres, middle) = ((to.point - from.point).norm(), (from.mark + to.mark) / 2.0);
        let limits = self.lanes[from.lane].speed_limits.iter().filter(|own| own.percentage);
        let slowed = limits.filter(|own| (own.from..=own.to).contains(&middle));
        let cost = match self.fixed[from.lane] {
            _ if self.banned_steps.contains(&step) => f64::INFINITY,
            Some(rate) => rate * (to.mark - from.mark),
            None => metres * slowed.map(|own| 100.0 / own.limit).fold(1.0, f64::max),
        };
        cost + if self.closed[from.lane] { CLOSED * metres } else { 0.0 }
    }

    /// What a metre of `step` costs.
    pub fn rate(&self, step: u32) -> f64 {
        let [from, to] = self.stations.ends(step);
        self.step(step) / (to - from).norm().max(f64::MIN_POSITIVE)
    }

    /// The toll for beginning a chain on `step`. The lane that the robot is on has been paid for.
    pub fn start(&self, step: u32) -> f64 {
        if self.in_use.contains(&step) {
            return 0.0;
        }
        self.lanes[self.stations[step].lane].penalty + self.switch()
    }

    /// The toll for coming on to `step` from the floor, or across a gap after the step `before`.
    pub fn entry(&self, before: Option<u32>, step: u32) -> f64 {
        let is_new = |step: u32| !self.in_use.contains(&step);
        self.admission(step)
            + if is_new(step) && !before.is_some_and(is_new) { self.switch() } else { 0.0 }
    }

    /// The toll for going on by the step `to` after the step `from`.
    pub fn turn(&self, [from, to]: [u32; 2]) -> f64 {
        let (end, start) = (&self.stations[from + 1], &self.stations[to]);
        let leaves = self.in_use.contains(&from) && !self.in_use.contains(&to);
        let switch = if leaves { self.switch() } else { 0.0 };
        if to == from + 1 {
            return switch;
        }
        let is_banned = |&(lanes, place): &([usize; 2], Vec2)| {
            lanes == [end.lane, start.lane] && (place - end.point).norm() <= JUNCTION
        };
        if self.banned_turns.iter().any(is_banned) || self.skips_closed(end, start) {
            return f64::INFINITY;
        }
        let angle = self.stations.direction(from).angle(&self.stations.direction(to));
        let admission = if end.lane == start.lane { 0.0 } else { self.admission(to) };
        let gap = (start.point - end.point).norm();
        switch + admission + self.floor().max(STRICT_FLOOR) * gap + self.corner(angle)
    }

    /// What it costs to turn by some radians off the lanes, which is nothing on the spot.
    pub fn swing(&self, angle: f64) -> f64 {
        self.floor() * self.settings.min_turning_radius * angle.abs()
    }

    /// A corner that a car cannot round within its corridor takes a loop off the lanes.
    fn corner(&self, angle: f64) -> f64 {
        let Settings { min_turning_radius: radius, max_deviation, off_route_weight, .. } =
            *self.settings;
        let cut = radius * ((angle / 2.0).cos().max(1e-9).recip() - 1.0);
        let is_rounded = cut <= max_deviation.min(1.0).max(radius / 2.0);
        if is_rounded { 0.0 } else { off_route_weight * radius * std::f64::consts::TAU }
    }

    pub fn swerve_limits(&self, step: u32) -> SwerveLimits {
        let (lane, own) = (&self.lanes[self.stations[step].lane], self.settings.swerve_limits());
        SwerveLimits {
            left: lane.max_swerve_left.unwrap_or(own.left),
            right: lane.max_swerve_right.unwrap_or(own.right),
        }
    }

    /// Whether the gap between two stations is only a short lane that is closed.
    fn skips_closed(&self, from: &Station, to: &Station) -> bool {
        let (gap, middle) = (to.point - from.point, from.point.lerp(&to.point, 0.5));
        let bridges = |step: u32| {
            let lane = self.stations[step].lane;
            self.closed[lane]
                && lane != from.lane
                && self.stations.foot(step, middle).1 < gap.norm() / 4.0
                && self.stations.direction(step).dot(&gap) > 0.9 * gap.norm()
        };
        gap != Vec2::zeros() && self.stations.near(middle, TOUCH).any(bridges)
    }

    fn admission(&self, step: u32) -> f64 {
        let lane = self.stations[step].lane;
        if self.closed[lane] { f64::INFINITY } else { self.lanes[lane].penalty }
    }

    fn switch(&self) -> f64 {
        if self.in_use.is_empty() { 0.0 } else { self.settings.switch_gain * self.floor() }
    }
}
