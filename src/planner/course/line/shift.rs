//! The swerve that needs no search: the line moved to one side, with a ramp on to that and one back.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use super::Span;
use super::laying::Laying;
use super::swerve::Swerve;
use crate::support::geometry::{left_of, wrapped};
use crate::track::{Room, Waypoint, driven, first_gear, turning};
use crate::vehicle::{LEAST_SIZE, PAD, Pose};

/// The shares of the margin that a shift may keep, and the metres of width that each is worse by. Round a
/// blockage it keeps twice the margin, so that the noise of a scan does not cramp it.
const ROOMS: [(f64, f64); 5] = [(2.0, 0.0), (1.0, 0.25), (0.5, 0.75), (0.25, 1.1), (0.0, 1.5)];

/// The most metres that a line is shifted. Ramps leave out as much of it, so to cover it is half of that.
const WIDEST: f64 = 2.5;

/// The metres between the places at which a ramp is tried.
const SLIDE: f64 = 0.1;

/// The line moved `aside` past `trouble`, with all of it within `bounds`.
#[derive(Clone, Copy)]
struct Shift {
    trouble: Span,
    bounds: Span,
    aside: f64,
    gear: f64,
}

/// Its waypoints, in the order of driving, and the numbers of those beside which it begins and ends.
type Ramp = (Vec<Waypoint>, Span);

impl Laying<'_> {
    /// The narrowest shift past `trouble` that keeps a good distance, unless staying on the line is better.
    pub fn shift(&self, trouble @ [from, to]: Span, bounds: Span) -> Option<Swerve> {
        let (stretch, settings) = (&self.line[from..=to], self.task.settings());
        let is_limited = self.limits(trouble).are_set();
        let is_blocked = stretch[1..].iter().any(|own| own.room() == Room::Blocked);
        // A sharp corner that is blocked is cut, not driven round.
        (from >= bounds[0] && !(is_blocked && self.has_sharp_corner(trouble))).then_some(())?;
        let (straight, in_use) = (
            Shift { trouble, bounds, aside: 0.0, gear: first_gear(stretch) },
            self.side_in_use(trouble),
        );
        let (mut best, mut least) = (None, f64::INFINITY);
        // The margin gives way to the limits. With none, the search weighs a tight gap against a way round.
        let rooms = &ROOMS
            [usize::from(!is_blocked)..if is_blocked && !is_limited { 2 } else { ROOMS.len() }];
        for (level, &(share, price)) in rooms.iter().enumerate() {
            if !is_blocked && price < least && self.task.inspector.allows(stretch, self.pad(share))
            {
                return None;
            }
            for side in [1.0, -1.0] {
                let price = price + if side == -in_use { settings.switch_gain } else { 0.0 };
                let Some(shift) = self.narrowest(straight, side, self.pad(share), least - price)
                else {
                    continue;
                };
                let cost = price
                    + shift.aside.abs()
                    + if self.changes_sides(shift) { 2.0 * settings.alpha } else { 0.0 };
                if let Some(swerve) =
                    (cost < least).then(|| self.with_ramps(shift, &rooms[level..])).flatten()
                {
                    (best, least) = (Some(swerve), cost);
                }
            }
        }
        best
    }

    fn pad(&self, share: f64) -> f64 {
        (share * self.task.inspector.margin).max(PAD)
    }

    fn has_sharp_corner(&self, [from, to]: Span) -> bool {
        let radius = 1.1 * self.task.settings().preferred_turning_radius.max(LEAST_SIZE);
        let is_sharp = |step: &&[Waypoint]| radius * turning(step) > step[1].mark - step[0].mark;
        self.line[from..=to].windows(2).filter(is_sharp).map(turning).sum::<f64>() > FRAC_PI_4
    }

    /// 1 if the route in use passes `trouble` on the left, −1 on the right, and otherwise 0.
    fn side_in_use(&self, trouble @ [from, to]: Span) -> f64 {
        let former = self.in_use(trouble).map(|own| own.widest);
        let hinted = || {
            let middle = self.line[from.midpoint(to)].point();
            let nearest = self
                .task
                .hints
                .previous
                .iter()
                .min_by(|a, b| (*a - middle).norm().total_cmp(&(*b - middle).norm()))?;
            Some(self.beside(trouble, 0.0).0.aside(*nearest).1)
        };
        former.or_else(hinted).filter(|side| side.abs() > PAD).map_or(0.0, f64::signum)
    }

    /// The least shift to one `side`, within the limits and `most` metres, that keeps `pad` from everything.
    fn narrowest(&self, shift: Shift, side: f64, pad: f64, most: f64) -> Option<Shift> {
        let (inspector, limits, [from, to]) =
            (self.task.inspector, self.limits(shift.trouble), shift.trouble);
        let limit = if side > 0.0 { limits.left } else { limits.right };
        let most = most.min(limit).min(if self.is_covering() { WIDEST / 2.0 } else { WIDEST });
        let step = (inspector.grid().resolution() / 2.0).clamp(PAD, SLIDE / 2.0);
        let widths =
            (1..=(most / step).ceil() as u32).map(|count| (f64::from(count) * step).min(most));
        // What stopped one width is likely to stop the next.
        let mut tightest = from.midpoint(to);
        widths.map(|width| Shift { aside: side * width, ..shift }).find(|&shift| {
            let mut steps = [tightest.min(to - 1)].into_iter().chain(from..to);
            let stop = steps.find(|&at| !self.is_parallel_clear(shift, [at, at + 1], pad));
            tightest = stop.unwrap_or(tightest);
            stop.is_none()
        })
    }

    fn shifted(&self, shift: Shift, at: usize) -> Waypoint {
        let Waypoint { pose, along, .. } = self.line[at];
        let point = pose.point + left_of(pose.forward()) * shift.aside * shift.gear;
        Waypoint::new(Pose { point, ..pose }, along)
    }

    /// On the inside of a tight turn, a shifted line would run backwards.
    fn is_parallel_clear(&self, shift: Shift, [from, to]: Span, pad: f64) -> bool {
        (from..to).all(|at| {
            let step = [self.shifted(shift, at), self.shifted(shift, at + 1)];
            step[0].pose.gear_to(step[1].pose) * shift.gear >= 0.0
                && self.task.inspector.allows(&step, pad)
        })
    }

    /// Whether the line passes beside what is in the robot's way, and the shift on its other side.
    fn changes_sides(&self, shift: Shift) -> bool {
        let sees = |ends: [Waypoint; 2]| self.task.inspector.sees(ends.map(|own| own.point()));
        let mut steps = shift.trouble[0]..shift.trouble[1];
        steps.clone().all(|at| sees([self.line[at], self.line[at + 1]]))
            && !steps.all(|at| sees([self.line[at], self.shifted(shift, at)]))
    }

    /// Each ramp keeps the first of `rooms` that it can.
    fn with_ramps(&self, shift: Shift, rooms: &[(f64, f64)]) -> Option<Swerve> {
        let pads = || rooms.iter().map(|&(share, _)| self.pad(share));
        let (mut waypoints, [start, on]) = pads().find_map(|pad| self.ramp_on(shift, pad))?;
        let (back, [off, end]) = pads().find_map(|pad| self.ramp_off(shift, on, pad))?;
        waypoints.pop();
        waypoints.extend((on..off).map(|at| self.shifted(shift, at)).chain(back));
        // Where a ramp lies within a cramped stretch, the rest of that stays as it is.
        let span = [start.min(shift.trouble[0]), end.max(shift.trouble[1])];
        let all = [&self.line[span[0]..start], &waypoints, &self.line[end + 1..=span[1]]].concat();
        self.swerve(span, shift.trouble, &all)
    }

    /// The metres along the line that a ramp takes, if it turns gently and runs at 45° at most.
    fn run(&self, shift: Shift) -> f64 {
        let (radius, width) = (self.task.inspector.gentle_radius(), shift.aside.abs());
        let in_arcs = width.min(2.0 * radius * (1.0 - FRAC_PI_4.cos()));
        (4.0 * radius * in_arcs - in_arcs * in_arcs).sqrt() + width - in_arcs
            + self.task.inspector.spacing
    }

    /// The places for the shifted end of a ramp, from inside the trouble to beyond its `edge` in `direction`.
    fn slides(&self, shift: Shift, edge: usize, direction: f64) -> impl Iterator<Item = usize> {
        let [from, to] = shift.trouble.map(|at| self.line[at].mark);
        let (inside, outside) =
            (self.run(shift).min((to - from) / 2.0), 2.0 * self.task.inspector.size());
        let metres = (0..=((inside + outside) / SLIDE) as u32)
            .map(move |count| f64::from(count) * SLIDE - inside);
        metres.map(move |metres| {
            self.line.index_from(edge, direction * metres).clamp(shift.bounds[0], shift.bounds[1])
        })
    }

    /// The last ramp off the line that keeps `pad`.
    fn ramp_on(&self, shift: Shift, pad: f64) -> Option<Ramp> {
        let (inspector, [bound, _], [edge, _]) = (self.task.inspector, shift.bounds, shift.trouble);
        self.slides(shift, edge, -1.0).find_map(|on| {
            let start = self.line.index_from(on, -self.run(shift)).max(bound);
            let (from_robot, to) =
                (self.begins_at_robot(start, shift.trouble, bound), self.shifted(shift, on));
            let (start, mut from) =
                if from_robot { (bound, self.line[bound]) } else { (start, self.line[start]) };
            if from_robot {
                from.pose = Pose {
                    point: self.task.start.point,
                    yaw: self.task.start.yaw.unwrap_or(from.pose.yaw),
                };
            }
            // A robot that is close to the blockage already turns as hard as it must.
            let radii = [inspector.gentle_radius(), self.task.settings().min_turning_radius];
            let mut ramps =
                radii.into_iter().zip([FRAC_PI_2, PI]).take(1 + usize::from(from_robot));
            let ramp =
                ramps.find_map(|bends| self.ramp(shift, [from, to], [start, on], bends, pad))?;
            self.is_parallel_clear(shift, [on, edge], pad).then_some(ramp)
        })
    }

    /// The first ramp back to the line that keeps `pad`, and does not begin before the waypoint `on`.
    fn ramp_off(&self, shift: Shift, on: usize, pad: f64) -> Option<Ramp> {
        let ([_, bound], [_, edge]) = (shift.bounds, shift.trouble);
        self.slides(shift, edge, 1.0).filter(|&off| off >= on).find_map(|off| {
            let end = self.line.index_from(off, self.run(shift)).min(bound);
            let (ends, bends) = (
                [self.shifted(shift, off), self.line[end]],
                (self.task.inspector.gentle_radius(), FRAC_PI_2),
            );
            let ramp = self.ramp(shift, ends, [off, end], bends, pad)?;
            self.is_parallel_clear(shift, [edge, off], pad).then_some(ramp)
        })
    }

    /// The Dubins curve of `radius` between `ends`, unless it turns over `most` radians more than the line.
    fn ramp(
        &self,
        shift: Shift,
        ends: [Waypoint; 2],
        span: Span,
        (radius, most): (f64, f64),
        pad: f64,
    ) -> Option<Ramp> {
        let moves = ends[0].pose.connect_in(shift.gear, ends[1].pose, radius)?;
        let turned = wrapped(ends[0].pose.yaw - self.line[span[0]].pose.yaw).abs();
        let needed = turning(self.line.get(span[0]..=span[1])?) + turned;
        (moves.iter().map(|step| step.turn.abs()).sum::<f64>() <= needed + most).then_some(())?;
        let waypoints = driven(ends, &moves, self.task.inspector.spacing);
        self.task.inspector.allows(&waypoints, pad).then_some((waypoints, span))
    }
}
