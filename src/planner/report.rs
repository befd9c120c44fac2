//! The end of a search: its routes in the map's frame, and in words what had to be adjusted.

use super::draft::{Draft, Figures, Proposal};
use super::ends::Placed;
use super::local::LocalQuery;
use super::notice::{Notice, Topic};
use super::plan::Stats;
use super::verify::{Miss, ROUNDING, Verdict};
use crate::map::{Cause, End, Scene};
use crate::reference::corridor::Corridor;
use crate::reference::frechet::MEASURING_REACH;
use crate::search::Effort;
use crate::shaping::{Choice, Shape};
use crate::support::error::Result;
use crate::support::geometry::{self, Point, Vec2, furthest_from, left_of, wrapped};
use crate::support::limits;
use crate::tracing::Laid;
use crate::track::{SLIDE, Waypoint};
use crate::vehicle::gaps::Blockage;
use crate::vehicle::{Pose, stretches};

/// A part that is left out is large if it reaches further from the route than this share of the
/// reference's length, taken within these metres.
const LARGE_SHARE: f64 = 0.2;
const LARGE: [f64; 2] = [1.0, 2.5];

pub struct Report<'a> {
    pub query: &'a LocalQuery<'a>,
    pub placed: &'a Placed<'a>,
    pub laid: &'a Laid,
    /// The best line known in the reference's class, and the metres that the answer saves on it.
    pub own_class: (Vec<Vec2>, f64),
    pub choice: Option<Choice>,
    /// What kept a body from the reference or from the disc's route.
    pub blockage: Option<Blockage>,
    pub effort: Effort,
}

impl Report<'_> {
    /// `shapes` are the answer and its alternatives.
    pub fn draft(&self, found: Vec<(Shape, Verdict)>) -> Result<Draft> {
        let (Placed { scene, reference, body }, dropped) = (self.placed, &self.laid.traced.dropped);
        scene.region.harmonics.check()?;
        let routes = found.iter().map(|(shape, verdict)| self.proposal(shape, verdict));
        let mut routes = routes.collect::<Result<Vec<_>>>()?;
        let (answer, (shape, verdict)) = (routes.remove(0), &found[0]);
        let [start, goal] = self.ends(shape);
        let timed_out = self.effort.cut_short
            || scene.last_call.passed()
            || body.is_some() && scene.deadline.passed();

        let mut notices = vec![
            self.moved(Topic::Start, start),
            self.moved(Topic::Goal, goal),
            self.backing_out(shape),
            self.not_the_best(),
        ];
        // That a replan leaves its own last answer is no news to anyone.
        if reference.is_given {
            notices.extend([
                self.skipped(dropped),
                Notice::jumps(
                    &reference
                        .jumps
                        .iter()
                        .map(|&at| scene.grid.to_map(at).into())
                        .collect::<Vec<_>>(),
                ),
                self.changed_sides(&answer.figures.other_side),
                self.swallowed(answer.track.length(), verdict).or_else(|| self.left_out(shape)),
            ]);
            notices.extend(verdict.misses.iter().map(|&miss| Some(self.missed(miss))));
        }
        notices.push(timed_out.then(|| {
            let text =
                "the search stopped at time_budget or its limit of states; this is its best so far";
            Notice::new(Topic::TimedOut, None, text.into())
        }));
        let stats = Stats {
            holes: scene.region.mesh.hole_count(),
            vertices: scene.region.mesh.vertex_count(),
            visited: self.effort.visited,
            build_ms: 0.0,
            plan_ms: 0.0,
            timed_out,
            start_moved: start.1,
            goal_moved: goal.1,
            dropped_points: dropped.len() + reference.jumps.len(),
            stages: Vec::new(),
        };
        let notices = notices.into_iter().flatten().collect();
        Ok(Draft { alternatives: routes, notices, stats, ..Draft::new(answer) })
    }

    fn proposal(&self, shape: &Shape, verdict: &Verdict) -> Result<Proposal> {
        let (LocalQuery { task, grid, .. }, reference) = (self.query, &self.placed.reference);
        let poses = geometry::length(&shape.corners) / task.inspector.spacing;
        limits::POSES.check((poses as usize).saturating_add(shape.corners.len()))?;
        let in_map = |pose: Pose| Pose {
            point: grid.to_map(pose.point).into(),
            yaw: if self.placed.body.is_some() { pose.yaw + grid.origin()[2] } else { 0.0 },
        };
        let mut waypoints: Vec<Waypoint> =
            poses_of(shape).into_iter().map(|pose| Waypoint::new(in_map(pose), 0.0)).collect();
        // An end that was not moved is the very point asked for, without the rounding of two transforms.
        let last = waypoints.len() - 1;
        for ((index, asked), (_, moved)) in
            [(0, task.start), (last, task.goal)].into_iter().zip(self.ends(shape))
        {
            if moved == 0.0 {
                waypoints[index].pose.point = asked.point;
            }
            // So is a yaw, where another stretch of the route is to meet it.
            if let Some(yaw) =
                asked.yaw.filter(|yaw| wrapped(yaw - waypoints[index].pose.yaw).abs() < 1e-5)
            {
                waypoints[index].pose.yaw = yaw;
            }
        }

        let mut track = task.inspector.sweep(&waypoints);
        let (mut passes, mut done) =
            (verdict.passes.iter().zip(&reference.checkpoints).peekable(), 0.0);
        track.label(|waypoint| {
            while let Some((_, passed)) = passes.next_if(|((mark, _), _)| *mark <= waypoint.mark) {
                done = self.query.reference.mark(passed);
            }
            (self.query.reference.along(done), 0.0)
        });
        let differing = shape.winding.iter().enumerate().filter(|(_, turns)| **turns != 0);
        let figures = Figures {
            difference: shape.difference,
            other_side: differing.map(|(hole, _)| point_in(&self.placed.scene, hole)).collect(),
            alpha_range: shape.alpha_range,
            deviation: verdict.deviation,
            alpha: self.query.settings.alpha,
            ..Figures::default()
        };
        Ok(Proposal { track, figures })
    }

    /// The ends of `shape`, and the metres that each was moved. They are the scene's, unless a car
    /// misses its goal by a little.
    fn ends(&self, shape: &Shape) -> [(End, f64); 2] {
        [0, 1].map(|which| {
            let (mut end, point) =
                (self.placed.scene.ends[which], shape.corners[which * (shape.corners.len() - 1)]);
            if (point - end.point).norm() > SLIDE / 2.0 {
                (end.point, end.cause) = (point, Cause::NearMiss);
            }
            match self.query.task.beyond.filter(|_| which == 1) {
                Some(goal) => (
                    End { cause: Cause::BeyondTheMap, ..end },
                    (end.point - self.query.grid.to_local(goal.into())).norm(),
                ),
                None => (end, (end.point - self.query.reference.line.ends()[which]).norm()),
            }
        })
    }

    fn at(&self, topic: Topic, place: Vec2, text: impl FnOnce(String) -> String) -> Notice {
        Notice::at(topic, self.query.grid.to_map(place), text)
    }

    fn moved(&self, topic: Topic, (end, moved): (End, f64)) -> Option<Notice> {
        let metres = (moved > 0.0).then_some(moved.max(0.001))?;
        let name = if topic == Topic::Start { "start" } else { "goal" };
        let cause = match end.cause {
            Cause::TooNear => "too near an obstacle",
            Cause::Blocked => "blocked",
            Cause::Unreachable => "unreachable",
            Cause::NoWayThrough => "too tight to drive through or turn in",
            Cause::NearMiss => "so close beside the way that only a loop could reach it",
            Cause::BeyondTheMap => {
                return Some(Notice::partial(self.query.grid.to_map(end.point), metres));
            }
        };
        Some(self.at(topic, end.point, |_| {
            format!("the {name} was {cause}, and was moved {metres:.3} m")
        }))
    }

    fn backing_out(&self, shape: &Shape) -> Option<Notice> {
        self.placed.body.filter(|(body, _)| !body.reverses())?;
        let (range, _) =
            stretches::split(&poses_of(shape)).into_iter().rfind(|(_, gear)| *gear < 0.0)?;
        let stretch = &shape.corners[range];
        Some(self.at(Topic::BackingOut, stretch[stretch.len() - 1], |place| {
            format!(
                "the robot has no room to turn, so the route backs out {:.1} m to {place}; the controller must be able to reverse",
                geometry::length(stretch)
            )
        }))
    }

    /// In a corridor no point is skipped: the route comes as near as it can.
    fn skipped(&self, dropped: &[Vec2]) -> Option<Notice> {
        let first = dropped.first().filter(|_| self.laid.corridor.is_none())?;
        let text =
            |_| format!("blocked or unreachable reference points were skipped: {}", dropped.len());
        Some(self.at(Topic::SkippedPoints, *first, text))
    }

    /// What someone who studies the paper's algorithms must know of the answer.
    fn not_the_best(&self) -> Option<Notice> {
        let (algorithm, alpha) = (self.query.settings.algorithm, self.query.settings.alpha);
        let text = match self.choice? {
            Choice::Missed([found, best]) => format!(
                "the search missed a cheaper route: {algorithm} answers at a cost of {found:.1}, and another costs {best:.1}; set algorithm to auto or exact to get it"
            ),
            Choice::StandIn if alpha.is_infinite() => format!(
                "this is not {algorithm}'s own answer: it found no route in the reference's class, which an alpha of inf demands, so the reference itself was pulled taut as a fallback"
            ),
            Choice::StandIn => format!(
                "this is not {algorithm}'s own answer: it found no route within max_deviation and time_budget, so the cheapest that is known is the fallback"
            ),
            Choice::Kept => return None,
        };
        Some(Notice::new(Topic::Algorithm, None, text))
    }

    fn changed_sides(&self, other_side: &[Point]) -> Option<Notice> {
        let is_diverted = |blockage: &Blockage| blockage.is_certain || !other_side.is_empty();
        if let Some(Blockage { cause, place, .. }) = self.blockage.filter(is_diverted) {
            return Some(self.at(Topic::Sides, place, |place| {
                format!("the preferred sides cannot be driven: {cause} near {place}, so the route takes the best that can")
            }));
        }
        let count = match other_side.len() {
            0 => return None,
            1 => "1 obstacle".into(),
            count => format!("{count} obstacles"),
        };
        let advice = "a higher alpha keeps the reference's sides";
        let reason = match (self.choice, self.own_class.1) {
            (Some(Choice::Missed(_)), _) => String::new(),
            (Some(Choice::Kept), _) => {
                ", as the route in use did; no other saves switch_gain".into()
            }
            (_, metres) if metres > 0.0 => format!(", which saves {metres:.1} m; {advice}"),
            _ => format!(", which is no shorter but costs less; {advice}"),
        };
        let text = format!("the route passes {count} on the other side than the reference{reason}");
        Some(Notice::new(Topic::Sides, Some(other_side[0]), text))
    }

    fn missed(&self, Miss { place, metres, is_blocked, .. }: Miss) -> Notice {
        let cause = if is_blocked {
            "the reference is blocked"
        } else {
            "the robot cannot drive the reference"
        };
        let is_past = metres > self.placed.reference.reach + ROUNDING;
        let past = if is_past { ", past max_deviation" } else { "" };
        self.at(Topic::Detour, place, |place| {
            format!("{cause} near {place}, so the route strays {metres:.1} m from it{past}")
        })
    }

    /// The run of corners over which the route falls furthest short of three quarters of the
    /// reference. One corner alone costs at most twice `max_deviation`, and is no news.
    fn swallowed(&self, length: f64, verdict: &Verdict) -> Option<Notice> {
        let (reference, reach) = (&self.placed.reference, self.query.settings.max_deviation);
        let [start, goal] = reference.line.ends();
        let inner = reference.checkpoints.iter().zip(&verdict.passes);
        // A cusp is passed later than the corners beside it.
        let inner = inner
            .filter(|(checkpoint, _)| !checkpoint.is_cusp)
            .map(|(checkpoint, &pass)| (reference.line.points[checkpoint.index], pass));
        let stops: Vec<_> = [(start, (0.0, true))]
            .into_iter()
            .chain(inner)
            .chain([(goal, (length, true))])
            .collect();

        // Each run is its first stop and its last, the metres taught between them and those driven.
        let shortfall = |(_, _, taught, driven): (usize, usize, f64, f64)| 0.75 * taught - driven;
        let runs = (1..stops.len()).scan((0, 0, 0.0, 0.0), |run, last| {
            let [(from, (before, was_kept)), (to, (after, is_kept))] =
                [stops[last - 1], stops[last]];
            let (first, _, taught, driven) =
                if shortfall(*run) > 0.0 { *run } else { (last - 1, 0, 0.0, 0.0) };
            *run = match was_kept && is_kept {
                true => {
                    (first, last, taught + (to - from).norm(), driven + (after - before).max(0.0))
                }
                false => (last, last, 0.0, 0.0),
            };
            Some(*run)
        });
        let worst = runs.max_by(|&a, &b| shortfall(a).total_cmp(&shortfall(b)));
        let (first, last, taught, driven) = worst.filter(|&run| shortfall(run) > 2.0 * reach)?;
        let keeping = (taught / (20.0 * (last - first) as f64)).min(reach / 2.0).max(0.01);
        let what = if reference.is_lap && last - first + 1 == stops.len() {
            "the lap"
        } else {
            "much of the reference"
        };
        Some(self.at(Topic::LeftOut, stops[first.midpoint(last)].0, |place| {
            format!("the route leaves out {what} near {place}, and drives only {driven:.1} of {taught:.1} m there; a lower max_deviation, of {keeping:.2} m, keeps it")
        }))
    }

    /// What even the reference's own class leaves out, so that no alpha would bring it back.
    fn left_out(&self, answer: &Shape) -> Option<Notice> {
        let (reference, line) = (&self.placed.reference, &self.laid.traced.line);
        let large = (LARGE_SHARE * reference.line.length()).clamp(LARGE[0], LARGE[1]);
        if reference.line.points.len() == 2 || reference.reach <= large || self.blockage.is_some() {
            return None;
        }
        let mut outline = line.clone();
        outline.dedup_by(|point, kept| (*point - *kept).norm_squared() < 0.25);
        outline.push(line[line.len() - 1]);
        let route = if answer.difference == 0.0 { &answer.corners } else { &self.own_class.0 };
        let (place, gap) = furthest_from(route, &outline);
        let metres = match gap > large {
            true => gap,
            false if Corridor::uniform(&outline, large).admits(route) => return None,
            false => Corridor::uniform(&outline, MEASURING_REACH).deviation(route, large),
        };
        let advice =
            if reference.reach.is_finite() { "a lower max_deviation" } else { "max_deviation" };
        Some(self.at(Topic::LeftOut, place, |place| {
            format!("the route leaves out a part of the reference near {place}, by {metres:.1} m; {advice} keeps it")
        }))
    }
}

/// A disc has no yaws.
fn poses_of(Shape { corners, headings, .. }: &Shape) -> Vec<Pose> {
    let yaws = headings.iter().chain(std::iter::repeat(&0.0));
    corners.iter().zip(yaws).map(|(&point, &yaw)| Pose { point, yaw }).collect()
}

/// The middle of a hole, or if that is outside it, a point behind its first wall.
fn point_in(scene: &Scene, hole: usize) -> Point {
    let mesh = &scene.region.mesh;
    let walls = || mesh.rim(mesh.hole(hole)).map(|edge| mesh.ends(edge));
    let outline: Vec<Vec2> = walls().map(|[tail, _]| tail).collect();
    let middle = outline.iter().sum::<Vec2>() / outline.len() as f64;
    let behind =
        |[a, b]: [Vec2; 2]| a.lerp(&b, 0.5) + left_of(b - a).normalize() * scene.map.radius;
    let outside = (!geometry::encloses(&outline, middle)).then(|| walls().next()).flatten();
    scene.grid.to_map(outside.map_or(middle, behind))
}
