//! The lanes as a graph. Each lane is a row of stations, with one wherever it crosses or touches another.
//! A *step* leads from a station to the next of its lane, and has the number of the first.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Lane;
use crate::support::error::Result;
use crate::support::geometry::{Vec2, nearest_on_segment};
use crate::support::limits;
use crate::support::polyline::Polyline;

/// Stations are at most this many metres apart. A recording's points are thinned to half of it.
const SPACING: f64 = 0.5;

/// Lanes touch where they come within this many metres.
pub const TOUCH: f64 = 0.25;

/// The side of the squares by which stations are found. The middles of steps that touch are no further apart.
const SQUARE: f64 = SPACING + TOUCH;

/// Places that are fewer metres apart are one station.
const SAME: f64 = 1e-3;

/// Where more lanes than this lie on each other, a step is joined only to some of them.
const MOST_TOUCHING: usize = 48;

type Numbers = SmallVec<[u32; 4]>;

#[derive(Clone)]
pub struct Station {
    /// In the map's frame.
    pub point: Vec2,
    /// The number of its lane, and the metres along that.
    pub lane: usize,
    pub mark: f64,
    /// The steps of other lanes, or of another pass of its own, that may be taken from here.
    pub changes: Numbers,
}

/// In the order of their lanes, and along each.
pub struct Stations {
    pub all: Vec<Station>,
    /// The steps, by where their middles are.
    squares: FxHashMap<[i64; 2], Numbers>,
}

impl Stations {
    pub fn new(lanes: &[Lane]) -> Result<Self> {
        let plain = Self::of(lanes.iter().enumerate().flat_map(spaced).collect());
        let mut touches = Vec::new();
        for step in plain.steps() {
            touches.extend(plain.touches(step));
            limits::LANE_TOUCHES.check(touches.len())?;
        }
        let mut all: Vec<Station> = touches.iter().flatten().map(|&at| plain.on(at)).collect();
        all.extend(plain.all.iter().cloned());
        all.sort_unstable_by(|a, b| a.lane.cmp(&b.lane).then(a.mark.total_cmp(&b.mark)));
        all.dedup_by(|next, kept| next.lane == kept.lane && next.mark - kept.mark < SAME);
        let mut own = Self::of(all);
        for places in touches {
            let [a, b] = places.map(|at| plain.on(at)).map(|at| own.last_at(at.lane, at.mark));
            for (from, to) in [(a, b), (b, a)] {
                if from != to && own.is_a_step(to) && !own[from].changes.contains(&to) {
                    own.all[from as usize].changes.push(to);
                }
            }
        }
        Ok(own)
    }

    fn of(all: Vec<Station>) -> Self {
        let (mut own, mut squares) =
            (Self { all, squares: FxHashMap::default() }, FxHashMap::<_, Numbers>::default());
        for step in own.steps() {
            squares.entry(square(own.on((step, 0.5)).point)).or_default().push(step);
        }
        own.squares = squares;
        own
    }

    /// For each pass of a lane that touches a step, the places on both at which they are nearest.
    fn touches(&self, step: u32) -> Vec<[(u32, f64); 2]> {
        let own = &self[step];
        let is_apart = |&other: &u32| {
            self[other].lane != own.lane || (self[other].mark - own.mark).abs() > 2.0 * SQUARE
        };
        let others = self.near(self.on((step, 0.5)).point, SQUARE).filter(is_apart);
        let nearest = |other: u32| {
            let ([a, b], gap) = nearest_shares(self.ends(step), self.ends(other));
            (gap <= TOUCH).then_some((other, gap, [(step, a), (other, b)]))
        };
        let mut found: Vec<_> =
            others.take(MOST_TOUCHING.pow(2)).filter_map(nearest).take(8 * MOST_TOUCHING).collect();
        found.sort_by_key(|own| own.0);
        let passes = found.chunk_by(|a, b| a.0 + 1 == b.0).take(MOST_TOUCHING).flat_map(|pass| {
            let least = pass.iter().map(|own| own.1).fold(TOUCH, f64::min);
            pass.iter().filter(move |own| own.1 <= least + SAME).map(|own| own.2)
        });
        passes.collect()
    }

    pub fn steps(&self) -> impl Iterator<Item = u32> {
        (0..self.all.len() as u32).filter(|&station| self.is_a_step(station))
    }

    /// Whether a station is not the last of its lane.
    pub fn is_a_step(&self, station: u32) -> bool {
        self.all.get(station as usize + 1).is_some_and(|next| next.lane == self[station].lane)
    }

    /// The steps that may be taken from a station.
    pub fn onward(&self, station: u32) -> impl Iterator<Item = u32> {
        self.is_a_step(station).then_some(station).into_iter().chain(self[station].changes.clone())
    }

    pub fn ends(&self, step: u32) -> [Vec2; 2] {
        [self[step].point, self[step + 1].point]
    }

    /// The unit vector along a step.
    pub fn direction(&self, step: u32) -> Vec2 {
        (self[step + 1].point - self[step].point).try_normalize(0.0).unwrap_or_default()
    }

    /// The place some share of the way along a step.
    pub fn on(&self, (step, share): (u32, f64)) -> Station {
        self[step].towards(&self[step + 1], share)
    }

    /// The share of a step that is nearest `point`, and how far from it that is.
    pub fn foot(&self, step: u32, point: Vec2) -> (f64, f64) {
        foot(self.ends(step), point)
    }

    /// The last station of a `lane` that is no further along it than `mark`.
    pub fn last_at(&self, lane: usize, mark: f64) -> u32 {
        self.all.partition_point(|own| (own.lane, own.mark) <= (lane, mark)).max(1) as u32 - 1
    }

    /// The steps whose middles are within some `metres` of `point`, and others in the same squares.
    pub fn near(&self, point: Vec2, metres: f64) -> impl Iterator<Item = u32> {
        let [[left, bottom], [right, top]] =
            [-metres, metres].map(|shift| square(point.add_scalar(shift)));
        let squares = (left..=right).flat_map(move |x| (bottom..=top).map(move |y| [x, y]));
        squares.filter_map(|square| self.squares.get(&square)).flatten().copied()
    }
}

impl std::ops::Index<u32> for Stations {
    type Output = Station;

    fn index(&self, number: u32) -> &Station {
        &self.all[number as usize]
    }
}

impl Station {
    fn towards(&self, next: &Self, share: f64) -> Self {
        let mark = (self.mark + share * (next.mark - self.mark)).min(next.mark);
        Self { point: self.point.lerp(&next.point, share), mark, changes: Numbers::new(), ..*self }
    }
}

fn square(point: Vec2) -> [i64; 2] {
    point.map(|metres| (metres / SQUARE).floor() as i64).into()
}

fn spaced((number, lane): (usize, &Lane)) -> Vec<Station> {
    let Polyline { points, marks } = Polyline::of(&lane.points);
    let (last, mut row) = (points.len() - 1, Vec::<Station>::new());
    for (at, (point, mark)) in points.into_iter().zip(marks).enumerate() {
        let next = Station { point, lane: number, mark, changes: Numbers::new() };
        let Some(before) = row.last().cloned() else {
            row.push(next);
            continue;
        };
        let metres = (point - before.point).norm();
        if metres >= if at == last { SAME } else { SPACING / 2.0 } {
            let parts = (metres / SPACING).ceil();
            row.extend(
                (1..=parts as u32).map(|done| before.towards(&next, f64::from(done) / parts)),
            );
        }
    }
    row
}

fn foot([from, to]: [Vec2; 2], point: Vec2) -> (f64, f64) {
    let foot = nearest_on_segment(point, from, to);
    ((foot - from).norm() / (to - from).norm().max(f64::MIN_POSITIVE), (foot - point).norm())
}

/// The shares of two segments at which they are nearest each other, and how far apart they are there.
fn nearest_shares(a: [Vec2; 2], b: [Vec2; 2]) -> ([f64; 2], f64) {
    let (ways, offset) = ([a[1] - a[0], b[1] - b[0]], b[0] - a[0]);
    let crossing = [ways[1], ways[0]].map(|way| offset.perp(&way) / ways[0].perp(&ways[1]));
    if crossing.iter().all(|share| (0.0..=1.0).contains(share)) {
        return (crossing, 0.0);
    }
    let by_an_end = [0, 1].into_iter().flat_map(|end| {
        let [on_b, on_a] = [foot(b, a[end]), foot(a, b[end])];
        [([end as f64, on_b.0], on_b.1), ([on_a.0, end as f64], on_a.1)]
    });
    by_an_end.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}
