//! A seed line → the best curve near it, in its class.
//!
//! The line is an elastic band of control points. A sweep lets every one stay or step to either side, and finds
//! the best of all those lines at once by dynamic programming. Sweeps run from coarse to fine. All
//! that is asked of a route is in one measure, [`ElasticBand::link`], so nothing is traded away later.

use std::ops::Range;

use crate::map::grid::Rates;
use crate::map::homology::tracking::Tracked;
use crate::map::mesh::Location;
use crate::map::mesh::index::{MeshIndex, Wall, nearest_wall};
use crate::map::{Ground, Walls};
use crate::reference::corridor::Corridor;
use crate::support::clock::Deadline;
use crate::support::geometry::{QUANTUM, Vec2, corner_cut, cross, left_of, quantize};

/// From coarse to fine, the metres between control points and those of their steps.
const LEVELS: [(f64, f64); 6] =
    [(1.0, 0.25), (1.0, 0.125), (0.5, 0.125), (0.5, 0.06), (0.25, 0.05), (0.25, 0.02)];

/// The most sweeps with one step, and the gain in metres below which a stretch counts as settled.
const SWEEPS: usize = 8;
const IDLE: f64 = 0.004;

/// A line that bends by less than this many radians is straight.
const STRAIGHT: f64 = 0.03;

/// Metres that a bend costs for each unit of its squared curvature, integrated. It keeps noise in
/// the costs from showing in the route.
const STIFFNESS: f64 = 0.02;

/// The extra rate at a wall, which falls to none at the margin. It outweighs any saving in length.
const MARGIN_RATE: f64 = 8.0;

/// The last straightening removes wobbles up to this many metres, for this share more weight.
const WOBBLE: f64 = 0.02;
const WOBBLE_COST: f64 = 0.003;

/// Metres along each side that rounding cuts off a corner at first, and the cosine of the 6° that it
/// leaves. No `preferred_turning_radius` finds that too tight.
const ROUNDING: f64 = 0.1;
const GENTLE: f64 = 0.994;

#[derive(Clone, Copy)]
struct ControlPoint {
    at: Tracked,
    /// The place on the reference that goes with it, in a corridor.
    place: f64,
}

impl ControlPoint {
    fn point(&self) -> Vec2 {
        self.at.point()
    }
}

/// A control point where it is, and stepped left and right.
type Choices = [Option<ControlPoint>; 3];

#[derive(Clone, Copy)]
pub struct ElasticBand<'a> {
    pub ground: Ground<'a>,
    pub rates: Rates<'a>,
    /// The metres to keep from the walls of a mesh.
    pub margin: Option<(f64, &'a MeshIndex)>,
    pub corridor: Option<&'a Corridor>,
    pub deadline: Deadline<'a>,
}

impl ElasticBand<'_> {
    /// `seed` runs over the ground from `start`, within the corridor. If time runs out, it is returned
    /// as far as it got.
    pub fn relax(&self, start: Location, seed: &[Vec2]) -> Option<Vec<Vec2>> {
        let narrower = self.corridor.map(Corridor::inner);
        let inner = ElasticBand { corridor: narrower.as_ref(), ..*self };
        let controls = self.settle(&inner, self.thread(start, seed)?);
        let is_wobble = |[a, b, c]: [Vec2; 3]| {
            (b - a).dot(&(c - b)) > 0.0 && (c - a).perp(&(b - a)).abs() <= WOBBLE * (c - a).norm()
        };
        let controls = self.round_corners(self.thin(controls, WOBBLE_COST, is_wobble));
        Some(controls.iter().map(ControlPoint::point).collect())
    }

    fn thread(&self, start: Location, seed: &[Vec2]) -> Option<Vec<ControlPoint>> {
        let places = match self.corridor {
            Some(corridor) => corridor.matching(seed)?,
            None => vec![0.0; seed.len()],
        };
        let mut controls = vec![ControlPoint { at: Tracked::start(start), place: 0.0 }];
        for (&point, place) in seed.iter().zip(places).skip(1) {
            let at = match self.ground.walls {
                Walls::Mesh(tracker) => tracker.advance(controls[controls.len() - 1].at, point)?,
                _ => Tracked::start(Ground::anywhere(point)),
            };
            controls.push(ControlPoint { at, place });
        }
        Some(controls)
    }

    fn settle(&self, inner: &ElasticBand, mut controls: Vec<ControlPoint>) -> Vec<ControlPoint> {
        for (spacing, step) in LEVELS.into_iter().take_while(|_| !self.deadline.passed()) {
            self.match_nearest(&mut controls);
            controls = inner.thin(controls, 0.0, |[a, _, c]| (c - a).norm() <= spacing);
            let mut is_active;
            (controls, is_active) = self.subdivide(&controls, spacing);
            for _ in 0..SWEEPS {
                is_active = inner.sweep_active(&mut controls, &is_active, step);
            }
        }
        controls
    }

    /// Sweeps each run of active control points, and returns those near one that has moved.
    fn sweep_active(
        &self,
        controls: &mut [ControlPoint],
        is_active: &[bool],
        step: f64,
    ) -> Vec<bool> {
        let (count, mut end) = (controls.len(), 0);
        let mut next = vec![false; count];
        for run in is_active.chunk_by(|a, b| a == b) {
            let start = end;
            end += run.len();
            // The two fixed points at each end show the bends there.
            let (first, last) = (start.saturating_sub(2), count.min(end + 2));
            let moving = start.max(1) - first..end.min(count - 1) - first;
            if run[0] && !moving.is_empty() && !self.deadline.passed() {
                for moved in self.sweep(&mut controls[first..last], moving, step) {
                    next[(first + moved).saturating_sub(2)..count.min(first + moved + 3)]
                        .fill(true);
                }
            }
        }
        next
    }

    /// Pairs each control point with the nearest place that it may have, which gives it the most room.
    fn match_nearest(&self, controls: &mut [ControlPoint]) {
        let Some(corridor) = self.corridor else { return };
        for i in (1..controls.len() - 1).take_while(|_| !self.deadline.passed()) {
            let (before, after) = (controls[i - 1], controls[i + 1]);
            let control = ControlPoint {
                place: corridor.nearest(controls[i].point(), before.place, after.place),
                ..controls[i]
            };
            if self.stays_near(before, control) && self.stays_near(control, after) {
                controls[i] = control;
            }
        }
    }

    /// To read the clock takes as long as to weigh a link. Only in a corridor can one take much longer.
    fn is_late(&self, count: usize) -> bool {
        (self.corridor.is_some() || count % 64 == 63) && self.deadline.passed()
    }

    fn stays_near(&self, a: ControlPoint, b: ControlPoint) -> bool {
        self.corridor
            .is_none_or(|corridor| corridor.allows((a.point(), a.place), (b.point(), b.place)))
    }

    fn may_link(&self, a: ControlPoint, b: ControlPoint) -> bool {
        self.stays_near(a, b) && self.ground.joins(a.at, b.at)
    }

    /// What the straight way from `a` to `b` costs, or infinity if it may not be taken. `walls`
    /// are those that could be within the margin of it.
    fn link(&self, a: ControlPoint, b: ControlPoint, walls: &[Wall]) -> f64 {
        if self.may_link(a, b) { self.weigh(a.point(), b.point(), walls) } else { f64::INFINITY }
    }

    fn weigh(&self, a: Vec2, b: Vec2, walls: &[Wall]) -> f64 {
        let length = (b - a).norm();
        let weight = self.rates.weigh_smoothly(a, b, (length / 8.0).clamp(0.06, 0.12));
        let Some((margin, _)) = self.margin.filter(|_| !walls.is_empty()) else { return weight };
        let count = (length / 0.08) as u32 + 1;
        let lack = |index: u32| {
            let point = a.lerp(&b, (f64::from(index) + 0.5) / f64::from(count));
            let gap = nearest_wall(walls, point).map_or(margin, |(_, foot)| (point - foot).norm());
            (1.0 - gap / margin).max(0.0)
        };
        weight + MARGIN_RATE * length * (0..count).map(lack).sum::<f64>() / f64::from(count)
    }

    /// The walls that could be within the margin of a line up to `play` from that of `a` and `b`.
    fn walls_near(&self, a: ControlPoint, b: ControlPoint, play: f64) -> Vec<Wall> {
        let Some((margin, index)) = self.margin else { return Vec::new() };
        let half = (b.point() - a.point()) / 2.0;
        index.walls_near(a.point() + half, half.norm() + play + margin)
    }

    /// Takes out control points that `may_go`, where that adds at most the share `allowance` to the cost.
    fn thin(
        &self,
        mut controls: Vec<ControlPoint>,
        allowance: f64,
        may_go: impl Fn([Vec2; 3]) -> bool,
    ) -> Vec<ControlPoint> {
        let is_spare = |a: ControlPoint, b: ControlPoint, c: ControlPoint| {
            let points @ [first, middle, last] = [a, b, c].map(|control| control.point());
            if middle == first || middle == last {
                return self.may_link(a, c);
            }
            may_go(points) && {
                let walls = self.walls_near(a, c, (middle - first).norm());
                let by_it = self.weigh(first, middle, &walls) + self.weigh(middle, last, &walls);
                self.link(a, c, &walls) <= by_it * (1.0 + allowance) + 1e-9
            }
        };
        let mut is_late = false;
        // A pass takes out no two neighbours, so that the work on long straights stays small.
        loop {
            let (mut kept, mut next) = (vec![controls[0]], 1);
            while next < controls.len() {
                is_late = is_late || self.is_late(kept.len());
                next += usize::from(
                    next + 1 < controls.len()
                        && !is_late
                        && is_spare(controls[next - 1], controls[next], controls[next + 1]),
                );
                kept.push(controls[next]);
                next += 1;
            }
            if kept.len() == controls.len() {
                return kept;
            }
            controls = kept;
        }
    }

    /// Also returns which of the new points may gain by moving: all but those on straight, plain ground.
    fn subdivide(&self, controls: &[ControlPoint], spacing: f64) -> (Vec<ControlPoint>, Vec<bool>) {
        let bends = |at: usize| {
            let way = |from: usize| controls[from + 1].point() - controls[from].point();
            (1..controls.len() - 1).contains(&at) && {
                let (before, after) = (way(at - 1), way(at));
                before.perp(&after).abs() >= STRAIGHT * before.dot(&after)
            }
        };
        let (mut all, mut is_active, mut is_late) = (vec![controls[0]], vec![false], false);
        for (index, pair) in controls.windows(2).enumerate() {
            let ([a, b], first) = ([pair[0].point(), pair[1].point()], all.len() - 1);
            is_late = is_late || self.is_late(index);
            let is_plain = is_late
                || spacing < LEVELS[0].0
                    && !bends(index)
                    && !bends(index + 1)
                    && self.weigh(a, b, &self.walls_near(pair[0], pair[1], 0.0))
                        <= (b - a).norm() + 1e-9;
            // Sweeps stretch links a little, and those are not split again.
            let parts = if is_plain { 1 } else { ((b - a).norm() / spacing - 0.3).ceil() as u32 };
            for left in (2..=parts).rev() {
                all.extend(self.between(all[all.len() - 1], pair[1], f64::from(left).recip()));
            }
            all.push(pair[1]);
            is_active[first] |= !is_plain;
            is_active.resize(all.len(), !is_plain);
        }
        (all, is_active)
    }

    /// A control point at `share` of the way from `a` to `b`. Along a wall, rounding may put that point off
    /// the mesh, so its neighbours are tried too.
    fn between(&self, a: ControlPoint, b: ControlPoint, share: f64) -> Option<ControlPoint> {
        let aside = left_of(b.point() - a.point()).try_normalize(0.0)? * 2.0 * QUANTUM;
        [Vec2::zeros(), aside, -aside].into_iter().find_map(|nudge| {
            let at =
                self.ground.advance(a.at, quantize(a.point().lerp(&b.point(), share) + nudge))?;
            let nearest = self
                .corridor
                .map_or(0.0, |corridor| corridor.nearest(at.point(), a.place, b.place));
            let mut controls =
                [nearest, a.place, b.place].map(|place| ControlPoint { at, place }).into_iter();
            controls.find(|&control| self.stays_near(a, control) && self.may_link(control, b))
        })
    }

    fn choices(&self, [before, control, after]: [ControlPoint; 3], step: f64) -> Choices {
        let unit = |from: ControlPoint, to: ControlPoint| {
            (to.point() - from.point()).try_normalize(0.0).unwrap_or_default()
        };
        let (arriving, leaving) = (unit(before, control), unit(control, after));
        // Along the bisector, which at a hairpin is the way back.
        let bisector = if arriving.dot(&leaving) > 0.0 {
            left_of(arriving + leaving)
        } else {
            arriving - leaving
        };
        let aside = bisector.try_normalize(0.0).unwrap_or_default() * step;
        let moved = |by: Vec2| {
            Some(ControlPoint {
                at: self.ground.advance(control.at, quantize(control.point() + by))?,
                ..control
            })
        };
        [Some(control), moved(aside), moved(-aside)]
    }

    /// Lets the `moving` control points take a `step`, and returns those that do, unless they gain little.
    fn sweep(&self, controls: &mut [ControlPoint], moving: Range<usize>, step: f64) -> Vec<usize> {
        let last = controls.len() - 1;
        let choices: Vec<Choices> = (0..=last)
            .map(|i| match i {
                _ if !moving.contains(&i) => [Some(controls[i]), None, None],
                _ => self.choices([controls[i - 1], controls[i], controls[i + 1]], step),
            })
            .collect();

        // A state is a link: a choice for one control point and for the next, numbered 3 × first + second.
        let mut stage = self.links(&choices[0], &choices[1], step);
        let mut unmoved = stage[0].cost;
        let mut parents = Vec::with_capacity(last);
        for (count, pair) in choices[1..].windows(2).enumerate() {
            if self.is_late(count) {
                return Vec::new();
            }
            let mut next = self.links(&pair[0], &pair[1], step);
            unmoved += next[0].cost + bend(&stage[0], &next[0]);
            parents.push(std::array::from_fn::<usize, 9, _>(|state| {
                let ways = (0..3).map(|first| 3 * first + state / 3);
                let costs =
                    ways.map(|way| (way, stage[way].cost + bend(&stage[way], &next[state])));
                let (way, cost) =
                    costs.fold((0, f64::INFINITY), |a, b| if b.1 < a.1 { b } else { a });
                next[state].cost += cost;
                way
            }));
            stage = next;
        }

        let mut state =
            (0..9).min_by(|&a, &b| stage[a].cost.total_cmp(&stage[b].cost)).unwrap_or(0);
        let (gain, mut moved) = (unmoved - stage[state].cost, Vec::new());
        for (i, parents) in parents.iter().enumerate().rev() {
            controls[i + 1] = choices[i + 1][state / 3].unwrap_or(controls[i + 1]);
            moved.extend((state / 3 > 0 && gain >= IDLE).then_some(i + 1));
            state = parents[state];
        }
        moved
    }

    fn links(&self, from: &Choices, to: &Choices, step: f64) -> [BandLink; 9] {
        let walls =
            from[0].zip(to[0]).map(|(a, b)| self.walls_near(a, b, step)).unwrap_or_default();
        let ends = |state: usize| from[state / 3].zip(to[state % 3]);
        let span = |state: usize| ends(state).map_or(Vec2::zeros(), |(a, b)| b.point() - a.point());
        let lengths: [f64; 9] = std::array::from_fn(|state| span(state).norm());
        // The link that stands is known to be allowed.
        let exact = |state: usize| match ends(state) {
            Some((a, b)) if state == 0 => self.weigh(a.point(), b.point(), &walls),
            Some((a, b)) => self.link(a, b, &walls),
            None => f64::INFINITY,
        };
        // If the three that run side by side are clear, so are those that slant across between them.
        let abreast = [0, 4, 8].map(exact);
        let slants = [5, 7].map(|state| ends(state).map(|(a, b)| [a.point(), b.point()]));
        let is_strip = abreast.iter().all(|cost| cost.is_finite())
            && slants[0].zip(slants[1]).is_some_and(|(first, second)| cross(first, second));
        let rates = [0, 1, 2].map(|side| abreast[side] / lengths[4 * side]);
        std::array::from_fn(|state| {
            let (sides, length) = ([state / 3, state % 3], lengths[state]);
            let cost = match sides {
                [first, second] if first == second => abreast[first],
                _ if !is_strip => exact(state),
                _ if ends(state).is_some_and(|(a, b)| !self.stays_near(a, b)) => f64::INFINITY,
                [0, side] | [side, 0] => length * (rates[0] + rates[side]) / 2.0,
                _ => length * (rates[1] + 2.0 * rates[0] + rates[2]) / 4.0,
            };
            BandLink {
                cost,
                length,
                direction: span(state) * length.max(f64::MIN_POSITIVE).recip(),
            }
        })
    }

    /// Cuts each sharp corner that has room for it.
    fn round_corners(&self, mut controls: Vec<ControlPoint>) -> Vec<ControlPoint> {
        for _ in 0..4 {
            let mut cut = vec![controls[0]];
            for around in controls.windows(3) {
                let (before, corner, after) = (cut[cut.len() - 1], around[1], around[2]);
                let shares = corner_cut(
                    [around[0], corner, after].map(|control| control.point()),
                    ROUNDING,
                    GENTLE,
                );
                let ends =
                    shares.filter(|_| !self.deadline.passed()).and_then(|[first, second]| {
                        let share = |from: ControlPoint, to: ControlPoint, at: Vec2| {
                            (at - from.point()).norm() / (to.point() - from.point()).norm()
                        };
                        let first = self.between(before, corner, share(before, corner, first))?;
                        let second = self.between(corner, after, share(corner, after, second))?;
                        self.may_link(first, second).then_some([first, second])
                    });
                cut.extend(ends.as_ref().map_or(std::slice::from_ref(&corner), |ends| ends));
            }
            cut.push(controls[controls.len() - 1]);
            controls = cut;
        }
        controls
    }
}

struct BandLink {
    /// Its own at first, and then that of the cheapest line that ends with it.
    cost: f64,
    length: f64,
    direction: Vec2,
}

/// What the turn from one link to the next costs: about its angle squared over their length.
fn bend(from: &BandLink, to: &BandLink) -> f64 {
    let turn = (to.direction - from.direction).norm_squared();
    STIFFNESS * turn / f64::midpoint(from.length, to.length).max(0.1)
}
