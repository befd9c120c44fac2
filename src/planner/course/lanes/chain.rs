//! A way through the route network, as a reference with the rules of its lanes.

use std::sync::Arc;

use super::conduct::{self, IN_LANE};
use crate::network::{RouteNetwork, Rules, SpeedLimit, SwerveLimits, TOUCH};
use crate::planner::{ON_ROUTE, Task};
use crate::reference::Reference;
use crate::reference::corridor::Corridor;
use crate::search::lanes::Passage;
use crate::search::tariff::Tariff;
use crate::support::error::Result;
use crate::support::geometry::{Point, Vec2};
use crate::track::{Inspector, JOINED, Track, Waypoint};

/// A chain that stays within this many metres of another is the same.
const SAME_CHAIN: f64 = 1.0;

/// A change of lanes across a gap is drawn out over this many times its width.
const SLANT: f64 = 2.0;

/// A change of lanes is no turn if the cosine between them is at least this.
const STRAIGHT_ON: f64 = 0.9;

#[derive(Clone)]
pub struct Chain {
    /// There are none on the direct way.
    pub steps: Vec<Step>,
    /// The start, their ends, and the goal. A stretch off the lanes has only its ends, as between two clicks.
    pub points: Vec<Point>,
    /// The same to be followed. A held line leaves out an end that is beside its lane: that is no corner.
    pub reference: Arc<Reference>,
    /// Whether it is held as a line, which strict lanes always are.
    pub is_held: bool,
    network: RouteNetwork,
}

/// A part of one step of a lane.
#[derive(Clone, Copy)]
pub struct Step {
    pub number: u32,
    pub share: f64,
    /// In metres along the chain's reference.
    pub along: [f64; 2],
}

impl Chain {
    /// The one from `start` by some `passages` to the task's goal.
    pub fn new(task: Task, tariff: &Tariff, start: Vec2, passages: &[Passage]) -> Result<Self> {
        let (settings, stations) = (task.settings(), tariff.stations);
        let is_held = !passages.is_empty() && (settings.holds_the_line() || tariff.is_strict());
        let (mut points, mut numbers, mut slant) = (vec![start], Vec::new(), (start, 0.0));
        for (at, &(step, shares)) in passages.iter().enumerate() {
            let [from, to] = shares.map(|share| stations.on((step, share)).point);
            let (last, gap) = (points.len() - 1, (from - points[points.len() - 1]).norm());
            let is_a_change =
                at > 0 && stations.onward(passages[at - 1].0 + 1).any(|own| own == step);
            match is_a_change {
                false => points.push(from),
                true if step != passages[at - 1].0 + 1 => slant = (from, SLANT * gap.min(TOUCH)),
                true => {}
            }
            let first = if is_a_change { last } else { last + 1 };
            if (to - slant.0).norm() >= slant.1 || at + 1 == passages.len() {
                points.push(to);
                slant.1 = 0.0;
            }
            numbers.push([first, points.len() - 1]);
        }
        points.push(task.goal.point);

        let is_beside =
            |at: usize, metres| is_held && (points[at] - points[at + 1]).norm() <= metres;
        let first = usize::from(is_beside(0, ON_ROUTE));
        let end = points.len() - usize::from(is_beside(points.len() - 2, JOINED));
        let points: Vec<Point> = points.into_iter().map(Into::into).collect();
        let mut reference = Reference::new(&points[first..end], &[], None)?;
        let step = |(&(number, [from, to]), ends): (&Passage, [usize; 2])| Step {
            number,
            share: to - from,
            along: ends.map(|end| reference.mark_of(end - first)),
        };
        let steps: Vec<Step> = passages.iter().zip(numbers).map(step).collect();
        reference.rules = rules(tariff, &reference, passages, &steps).into();
        let network = settings.route_network.clone();
        Ok(Self { steps, points, reference: reference.into(), is_held, network })
    }

    pub fn is_direct(&self) -> bool {
        self.steps.is_empty()
    }

    /// Its steps that end after some `metres`.
    pub fn after(&self, metres: f64) -> &[Step] {
        &self.steps[self.steps.partition_point(|own| own.along[1] <= metres)..]
    }

    /// The step some `metres` along it, unless that is off the lanes.
    pub fn step_at(&self, metres: f64) -> Option<&Step> {
        let last = self.steps.last().filter(|own| own.along[1] >= metres - 1e-6);
        self.after(metres).first().or(last).filter(|own| own.along[0] <= metres)
    }

    /// The name of the lane there.
    pub fn lane_at(&self, metres: f64) -> Option<&str> {
        let lane = self.network.stations()?[self.step_at(metres)?.number].lane;
        Some(&self.network.lanes()[lane].name)
    }

    pub fn is_of(&self, network: &RouteNetwork) -> bool {
        self.network == *network
    }

    /// The same in the task's network, unless a lane after `done` metres has changed there, or one that the
    /// robot has yet to enter is closed.
    pub fn renewed(self: &Arc<Self>, task: Task, tariff: &Tariff, done: f64) -> Option<Arc<Self>> {
        let (network, mut own) = (&task.settings().route_network, self.clone());
        if !self.is_of(network) {
            let (stations, mut steps, mut known) = (self.network.stations()?, Vec::new(), None);
            for step in self.after(done).iter().chain(self.steps.last()) {
                let middle = stations.on((step.number, 0.5));
                let lane = match known {
                    Some((former, lane)) if former == middle.lane => lane,
                    _ => {
                        let former = &self.network.lanes()[middle.lane];
                        tariff.lanes.iter().position(|lane| lane == former)?
                    }
                };
                known = Some((middle.lane, lane));
                steps.push(Step { number: tariff.stations.last_at(lane, middle.mark), ..*step });
            }
            steps.dedup_by_key(|step| step.along);
            own = Arc::new(Self { steps, network: network.clone(), ..Self::clone(self) });
        }
        let lane = |step: &Step| tariff.stations[step.number].lane;
        let current = own.step_at(done).map(lane);
        let mut later = own.after(done).iter().map(lane).skip_while(|&own| Some(own) == current);
        (!later.any(|lane| tariff.closed[lane])).then(|| own.clone())
    }

    /// Whether it is what is left of `other` after `done` metres.
    pub fn goes_on(&self, other: &Self, done: f64) -> bool {
        if self.is_direct() || other.is_direct() {
            return self.is_direct() && other.after(done).is_empty();
        }
        let line: Vec<Vec2> = self.points.iter().map(|&point| point.into()).collect();
        let rest = other.reference.between([done, other.reference.length()]);
        let rest: Vec<Vec2> =
            [line[0]].into_iter().chain(rest.into_iter().map(Vec2::from)).collect();
        Corridor::uniform(&rest, SAME_CHAIN).admits(&line)
    }

    /// The last waypoint of `track` before that parts from it.
    pub fn parting(&self, track: &Track) -> usize {
        let mut done = 0.0;
        let is_on = |own: &&Waypoint| {
            done = self.reference.place_after(done, own.point());
            own.is_off_the_line() || (self.reference.at(done) - own.point()).norm() <= IN_LANE
        };
        track.iter().take_while(is_on).count().saturating_sub(1)
    }

    /// What is left of it after `done` metres costs so much, as it is drawn.
    pub fn cost(&self, tariff: &Tariff, done: f64) -> f64 {
        let (steps, lane) = (self.after(done), |step: &Step| tariff.stations[step.number].lane);
        let left = |&Step { along: [from, to], .. }: &Step| ((to - done) / (to - from)).min(1.0);
        let driving = steps.iter().map(|own| left(own) * own.share * tariff.step(own.number));
        let is_paid = steps.first().is_some_and(|own| tariff.in_use.contains(&own.number));
        let entered = steps.chunk_by(|a, b| lane(a) == lane(b)).skip(usize::from(is_paid));
        let penalties = entered.map(|run| tariff.lanes[lane(&run[0])].penalty);
        let on_lanes: f64 = steps.iter().map(|own| own.along[1] - own.along[0].max(done)).sum();
        let floor = tariff.floor() * (self.reference.length() - done - on_lanes).max(0.0);
        driving.chain(penalties).sum::<f64>() + floor
    }

    /// The stretches of its lanes that `track` leaves by more than a lane's width, or than its corridor's.
    pub fn strayed(&self, track: &Track, corridor: f64) -> Vec<[f64; 2]> {
        let is_astray = |own: &Waypoint| {
            let gap = || (own.point() - self.reference.at(own.along)).norm();
            let is_off = if self.is_held { own.aside.abs() > IN_LANE } else { gap() > corridor };
            is_off && self.step_at(own.along).is_some()
        };
        let runs = track.chunk_by(|a, b| is_astray(a) == is_astray(b));
        runs.filter(|run| is_astray(&run[0]))
            .map(|run| [run[0].along, run[run.len() - 1].along])
            .collect()
    }

    /// The first turn from one lane to another on a stretch, as the two lanes and its place.
    pub fn junction(&self, tariff: &Tariff, [from, to]: [f64; 2]) -> Option<([usize; 2], Vec2)> {
        let stations = tariff.stations;
        let pairs = self.after(from).windows(2).take_while(|pair| pair[0].along[1] <= to);
        pairs.map(|pair| [pair[0].number, pair[1].number]).find_map(|[before, after]| {
            let lanes = [stations[before].lane, stations[after].lane];
            let turns = stations.direction(before).dot(&stations.direction(after)) < STRAIGHT_ON;
            (turns && lanes[0] != lanes[1]).then(|| (lanes, stations[before + 1].point))
        })
    }

    /// Whether the disc within the robot could drive a `stretch` of it.
    pub fn is_free(&self, inspector: Inspector, stretch: [f64; 2]) -> bool {
        let line = self.reference.between(stretch);
        line.windows(2).all(|pair| inspector.fits_between([pair[0].into(), pair[1].into()]))
    }

    /// Bans what stopped the robot at `place`. For a body that is first any junction there, or its way off
    /// the lanes. Otherwise it is the step before its nose. Returns whether only its turning radius can be to blame.
    pub fn ban(&self, task: Task, tariff: &mut Tariff, place: Vec2) -> bool {
        let (inspector, radius) = (task.inspector, task.settings().min_turning_radius);
        let (mark, reach) = (self.reference.nearest(place, 0.0), inspector.reach() + radius);
        let around = [mark - 2.0 * reach, mark + 2.0 * reach];
        let junction =
            self.junction(tariff, around).filter(|own| !tariff.banned_turns.contains(own));
        let exit = self.steps.last().filter(|own| own.along[1] <= around[1]);
        match (inspector.body, junction, exit) {
            (Some(_), Some(junction), _) => tariff.banned_turns.push(junction),
            (Some(_), _, Some(exit)) if tariff.banned_exits.insert(exit.number) => {}
            _ => {
                let step = self.step_at(mark + reach).or(self.step_at(mark));
                tariff.banned_steps.extend(step.map(|own| own.number));
                return false;
            }
        }
        radius > 0.0 && self.is_free(inspector, around)
    }
}

/// A stretch off the lanes has no swerve limits, but the speed limits of any lane that it runs in.
fn rules(tariff: &Tariff, reference: &Reference, passages: &[Passage], steps: &[Step]) -> Rules {
    let (mut speeds, mut swerves) = (Vec::new(), vec![(0.0, SwerveLimits::NONE)]);
    for (&(step, shares), &Step { along: [from, to], .. }) in passages.iter().zip(steps) {
        let [first, last] = shares.map(|share| tariff.stations.on((step, share)));
        let share = |mark: f64| ((mark - first.mark) / (last.mark - first.mark)).clamp(0.0, 1.0);
        let limits = tariff.lanes[first.lane].speed_limits.iter();
        let met = limits.filter(|own| own.from < last.mark && first.mark < own.to);
        speeds.extend(met.map(|own| own.moved(|mark| from + share(mark) * (to - from))));
        swerves.pop_if(|&mut (mark, _)| mark == from);
        swerves.extend([(from, conduct::swerve_limits(tariff, step)), (to, SwerveLimits::NONE)]);
    }
    let ends =
        [0.0].into_iter().chain(steps.iter().flat_map(|own| own.along)).chain([reference.length()]);
    for floor in ends.collect::<Vec<_>>().chunks(2).filter(|own| own[0] < own[1]) {
        for (ride, metres) in
            conduct::rides_along(tariff, [reference.at(floor[0]), reference.at(floor[1])])
        {
            let (middle, [from, to]) =
                (tariff.stations.on((ride.step, 0.5)), metres.map(|own| floor[0] + own));
            let limits = tariff.lanes[middle.lane].speed_limits.iter();
            let met = limits.filter(|own| (own.from..=own.to).contains(&middle.mark));
            speeds.extend(met.map(|&own| SpeedLimit { from, to, ..own }));
        }
    }
    swerves.dedup_by_key(|&mut (_, limits)| limits);
    Rules { speeds: SpeedLimit::merged(speeds.into_iter()), swerves }
}
