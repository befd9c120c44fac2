//! Turns that are too tight for the robot or its controller, replaced by the Dubins curves that keep
//! nearest to them. A fold becomes a bulb, and a corner at a wall is swung out of.

use crate::planner::task::Task;
use crate::support::error::Result;
use crate::support::geometry::{Vec2, wrapped};
use crate::support::polyline::Polyline;
use crate::track::{self, Waypoint, driven, first_gear};
use crate::vehicle::{Move, Moves, TIGHT};

/// A curve may begin and end up to this many radii from a tight turn, at places a third of one apart.
const RUN_UP: f64 = 4.0;

/// Each radian that a curve turns more, and each radius of line that it replaces, counts as straying by
/// these shares of its radius.
const WIGGLE: f64 = 0.25;
const REPLACING: f64 = 0.1;

/// One between two waypoints.
struct Bend {
    ends: [usize; 2],
    moves: Moves,
    strays: f64,
    score: f64,
}

/// `line`, with no curve in it further than `reach` from what that replaces. Turns at its very ends stay,
/// and so do those of half the preferred radius, as between close passes.
pub fn eased(task: Task, line: &[Waypoint], reach: f64) -> Result<Vec<Waypoint>> {
    let (least, preferred) =
        (task.settings().min_turning_radius, task.settings().preferred_turning_radius);
    let radii = [least.max(preferred), least.max(preferred / 2.0)];
    let (mut done, mut rest) = (vec![line[0]], line);
    while let Some([from, to]) = next_tight(rest, radii[1], least) {
        task.check_time()?;
        // A curve may begin on the one before it, so both sides of the turn are put in one list.
        done.extend(&rest[1..=from]);
        let behind = run_up(done.iter().rev(), radii[0]);
        let ahead = to + run_up(rest[to..].iter(), radii[0]);
        let round = [&done[done.len() - 1 - behind..], &rest[from + 1..=ahead]].concat();
        let is_at_an_end = least == 0.0 && (done.len() == 1 || to + 1 == rest.len());
        let found = (!is_at_an_end)
            .then(|| best_curve(task, &round, [behind, behind + to - from], radii, reach));
        let end = match found.flatten() {
            Some((curve, [start, end])) => {
                done.truncate(done.len() - 1 - behind + start);
                done.extend(curve);
                from + end - behind
            }
            None => {
                done.extend(&rest[from + 1..=to]);
                to
            }
        };
        rest = &rest[end..];
    }
    done.extend(&rest[1..]);
    Ok(done)
}

/// The radians by which a step turns more than `radius` allows.
fn excess(step: &[Waypoint], radius: f64) -> f64 {
    let (turn, metres) =
        (wrapped(step[1].pose.yaw - step[0].pose.yaw), (step[1].point() - step[0].point()).norm());
    (turn.abs() - 1.001 * metres / radius - 1e-6).max(0.0)
}

fn is_tight(stretch: &[Waypoint], radius: f64, least: f64) -> bool {
    let sum = |radius: f64| stretch.windows(2).map(|step| excess(step, radius)).sum::<f64>();
    radius > 0.0 && sum(radius) > TIGHT || least > 0.0 && sum(least) > 0.0
}

/// The first run of steps that are tighter than `radius` and less than that apart, if it matters.
fn next_tight(line: &[Waypoint], radius: f64, least: f64) -> Option<[usize; 2]> {
    let mut tight = (0..line.len() - 1)
        .filter(|&at| radius > 0.0 && excess(&line[at..], radius) > 0.0)
        .peekable();
    loop {
        let from = tight.next()?;
        let mut to = from + 1;
        while let Some(next) =
            tight.next_if(|&next| line[next].along - line[to].along < radius / 2.0)
        {
            to = next + 1;
        }
        if is_tight(&line[from..=to], radius, least) {
            return Some([from, to]);
        }
    }
}

/// How many steps from the first of `waypoints` are within the run-up, and in one gear.
fn run_up<'a>(waypoints: impl Iterator<Item = &'a Waypoint> + Clone, radius: f64) -> usize {
    let (mut left, mut gear) = (RUN_UP * radius, 0.0);
    let goes_on = |(from, to): &(&Waypoint, &Waypoint)| {
        let own = from.pose.gear_to(to.pose);
        left -= (to.point() - from.point()).norm();
        gear = if gear == 0.0 { own } else { gear };
        left >= 0.0 && own * gear >= 0.0
    };
    waypoints.clone().zip(waypoints.skip(1)).take_while(goes_on).count()
}

/// The curve for the `tight` part of `round`, and the waypoints that it runs between. It has the wider
/// radius if that has room. Where the turn itself is blocked, that says nothing of its shape.
fn best_curve(
    task: Task,
    round: &[Waypoint],
    tight @ [_, to]: [usize; 2],
    radii: [f64; 2],
    reach: f64,
) -> Option<(Vec<Waypoint>, [usize; 2])> {
    let (inspector, mut unchecked) = (task.inspector, None);
    let has_cusp = first_gear(round) != first_gear(&round[to..]) && to + 1 < round.len();
    (!has_cusp).then_some(())?;
    for radius in radii.into_iter().take(1 + usize::from(radii[1] < radii[0])) {
        let bends = bends(round, tight, radius, reach);
        let Some(most) = bends.first().map(|best| best.strays + radius) else { continue };
        let curves = bends.iter().filter(|bend| bend.strays <= most);
        let curves = curves.map(|bend| {
            (driven(bend.ends.map(|at| round[at]), &bend.moves, inspector.spacing), bend.ends)
        });
        for pad in [inspector.margin, 0.0] {
            if let Some(found) = curves.clone().find(|(curve, _)| inspector.allows(curve, pad)) {
                return Some(found);
            }
        }
        unchecked = unchecked.or(curves.clone().next());
    }
    unchecked.filter(|_| !inspector.allows(round, 0.0))
}

/// All that stray by no more than `reach`, the best first.
fn bends(round: &[Waypoint], [from, to]: [usize; 2], radius: f64, reach: f64) -> Vec<Bend> {
    let (line, gear) = (Polyline::new(track::points(round)), first_gear(round));
    let spread = |indexes: &mut dyn Iterator<Item = usize>| {
        let mut spread: Vec<usize> = indexes.collect();
        spread.dedup_by(|next, kept| (line.marks[*next] - line.marks[*kept]).abs() < radius / 3.0);
        spread
    };
    let (starts, ends) = (spread(&mut (0..=from).rev()), spread(&mut (to..round.len())));
    let samples = spread(&mut (from..=to));
    let mut bends = Vec::new();
    for (before, after) in
        (0..starts.len()).flat_map(|before| (0..ends.len()).map(move |after| (before, after)))
    {
        let (start, end) = (starts[before], ends[after]);
        let Some(moves) = round[start].pose.connect_in(gear, round[end].pose, radius) else {
            continue;
        };
        let replaced = starts[..=before].iter().rev().chain(&samples).chain(&ends[..=after]);
        let replaced: Vec<Vec2> = replaced.map(|&at| line.points[at]).collect();
        let strays = hausdorff(replaced, coarse(round[start], &moves, radius));
        let wiggle = moves.iter().map(|step| step.turn.abs()).sum::<f64>()
            - track::turning(&round[start..=end]);
        let score =
            strays + WIGGLE * radius * wiggle + REPLACING * (line.marks[end] - line.marks[start]);
        bends.extend((strays <= reach).then_some(Bend {
            ends: [start, end],
            moves,
            strays,
            score,
        }));
    }
    bends.sort_by(|a, b| a.score.total_cmp(&b.score));
    bends
}

fn coarse(start: Waypoint, moves: &Moves, radius: f64) -> Vec<Vec2> {
    let mut poses = vec![start.pose];
    for step in moves {
        let most = Move { length: radius / 2.0, turn: f64::INFINITY };
        poses.extend(step.poses(poses[poses.len() - 1], most).filter(|_| !step.goes_nowhere()));
    }
    poses.iter().chain(poses.last()).map(|pose| pose.point).collect()
}

fn hausdorff(first: Vec<Vec2>, second: Vec<Vec2>) -> f64 {
    let [first, second] = [first, second].map(Polyline::new);
    let furthest = |own: &Polyline, other: &Polyline| {
        own.points.iter().map(|&at| other.gap(at)).fold(0.0, f64::max)
    };
    furthest(&first, &second).max(furthest(&second, &first))
}
