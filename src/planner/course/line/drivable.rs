//! A reference as this robot can drive it: its noise smoothed out, its corners rounded, a yaw for each pose.
//!
//! Each corner becomes an arc of `preferred_turning_radius` or `min_turning_radius`, cut by no more
//! than `max_deviation`.

use std::f64::consts::PI;

use super::easing::eased;
use crate::planner::task::Task;
use crate::reference::Itinerary;
use crate::reference::gears::after_cusps;
use crate::reference::smoothing::{self, Vertex};
use crate::support::error::Result;
use crate::support::geometry::{bearing, direction, wrapped};
use crate::support::limits;
use crate::track::{Fix, Inspector, JOINED, Track, Waypoint, driven, first_gear};
use crate::vehicle::{Move, POSE_TURN, Pose};

/// A corner may be cut by this many metres for nothing but smoothness.
const GRAZE: f64 = 0.01;

/// A corner of more radians is a fold, which an arc between its sides would mostly leave out.
const FOLD: f64 = 2.0;

/// A robot that can turn on the spot does so in place of an arc of fewer metres of radius.
const LEAST_RADIUS: f64 = 0.05;

pub fn line(task: Task, itinerary: &Itinerary) -> Result<Vec<Waypoint>> {
    let (inspector, count) = (task.inspector, itinerary.line.points.len());
    limits::POSES.check((itinerary.line.length() / inspector.spacing) as usize)?;
    let cusps = itinerary.checkpoints.iter().filter(|own| own.is_cusp && itinerary.gear.is_some());
    let ends: Vec<usize> =
        [0].into_iter().chain(cusps.map(|own| own.index)).chain([count - 1]).collect();
    let (width, mut line) = (smoothing::width(itinerary), Vec::<Waypoint>::new());
    for (number, ends) in ends.windows(2).enumerate() {
        let mut vertices = smoothing::smoothed(itinerary, [ends[0], ends[1]], width);
        vertices.dedup_by(|next, kept| (next.0 - kept.0).norm() < 1e-6);
        let gear = after_cusps(itinerary.gear.unwrap_or(1.0), number);
        let stretch = filleted(task, &vertices, gear, itinerary.reach);
        let stretch = eased(task, &stretch, itinerary.reach)?;
        // The two sides of a cusp are not quite in line.
        let lead = line.last().and_then(|cusp| inspector.leads(cusp.pose.into(), &stretch).next());
        let (lead, met) = lead.unwrap_or_else(|| (vec![stretch[0]], 0));
        let is_shared = line.last().is_some_and(|cusp| cusp.pose.yaw == lead[0].pose.yaw);
        line.extend(lead[usize::from(is_shared)..].iter().chain(&stretch[met + 1..]));
    }
    Ok(thinned(inspector, &line))
}

/// Straights, and at each corner an arc that cuts it by no more than `reach`, or else a turn on the spot.
fn filleted(task: Task, vertices: &[Vertex], gear: f64, reach: f64) -> Vec<Waypoint> {
    let (inspector, facing) = (task.inspector, if gear < 0.0 { PI } else { 0.0 });
    let ways: Vec<f64> = vertices.windows(2).map(|pair| bearing(pair[0].0, pair[1].0)).collect();
    let turns = ways.windows(2).map(|pair| wrapped(pair[1] - pair[0]));
    let turns: Vec<f64> = [0.0].into_iter().chain(turns).chain([0.0]).collect();
    // The metres of each side that an arc takes for each metre of its radius. Neighbours share a side so.
    let takes =
        |at: usize| if turns[at].abs() > FOLD { 0.0 } else { (turns[at].abs() / 2.0).tan() };
    let side = |at: usize| (vertices[at + 1].0 - vertices[at].0).norm();
    let widest = |at: usize| side(at) / (takes(at) + takes(at + 1));
    let on_side = |at: usize, metres: f64| {
        let [(point, from), (_, to)] = [vertices[at], vertices[at + 1]];
        let pose = Pose { point: point + direction(ways[at]) * metres, yaw: ways[at] + facing };
        Waypoint::new(pose, from + (to - from) * metres / side(at))
    };
    let yaw = ways.first().map_or(task.start.yaw.unwrap_or(0.0), |way| way + facing);
    let mut line = vec![Waypoint::new(Pose { point: vertices[0].0, yaw }, vertices[0].1)];
    for at in 1..vertices.len() {
        let corner = |radius: f64| {
            let (metres, turn) = (radius * takes(at), turns[at]);
            let ends = [on_side(at - 1, side(at - 1) - metres), on_side(at, metres)];
            driven(ends, &[Move { length: gear * radius * turn.abs(), turn }], inspector.spacing)
        };
        let arc = match at + 1 < vertices.len() {
            true => rounded(task, turns[at], [widest(at - 1).min(widest(at)), reach], corner),
            false => vec![Waypoint::new(
                Pose { point: vertices[at].0, yaw: ways[at - 1] + facing },
                vertices[at].1,
            )],
        };
        let from = line[line.len() - 1];
        let straight = Move { length: gear * (arc[0].point() - from.point()).norm(), turn: 0.0 };
        if !straight.goes_nowhere() {
            line.extend(&driven([from, arc[0]], &[straight], inspector.spacing)[1..]);
        }
        line.extend(&arc[1..]);
    }
    line
}

/// The `corner` of some `turn`, with the radius that the robot prefers if that is within `widest`, cuts it
/// by no more than `reach`, and has room.
fn rounded(
    task: Task,
    turn: f64,
    [widest, reach]: [f64; 2],
    corner: impl Fn(f64) -> Vec<Waypoint>,
) -> Vec<Waypoint> {
    let (settings, cut) = (task.settings(), (turn / 2.0).cos().recip() - 1.0);
    let wanted = settings.preferred_turning_radius.max(settings.min_turning_radius);
    let radius = wanted.min(reach / cut).max(GRAZE / cut).min(widest);
    if turn.abs() > FOLD || turn == 0.0 || radius < LEAST_RADIUS {
        return corner(0.0);
    }
    let arc = corner(radius);
    let is_limited = |pad: f64| {
        let sharp = corner(0.0);
        let way = [&arc[..1], &sharp, &arc[arc.len() - 1..]].concat();
        !task.inspector.allows(&arc, pad)
            && way.windows(2).all(|pair| task.inspector.keeps([pair[0].pose, pair[1].pose], pad))
    };
    if radius * cut > 2.0 * GRAZE && is_limited(0.0) { corner(0.0) } else { arc }
}

/// Without the waypoints that slivers of straights and arcs leave, since controllers count poses.
fn thinned(inspector: Inspector, line: &[Waypoint]) -> Vec<Waypoint> {
    let mut kept = vec![line[0]];
    for pair in line[1..].windows(2) {
        let (from, [own, to]) = (kept[kept.len() - 1].pose, [pair[0].pose, pair[1].pose]);
        let arc = from.arc_to(to);
        let is_needless = arc.metres() <= inspector.spacing
            && arc.turn.abs() <= POSE_TURN
            && from.gear_to(own) == own.gear_to(to)
            && (from.after(arc).point - to.point).norm() < 2e-5;
        kept.extend((!is_needless).then_some(pair[0]));
    }
    kept.extend(line[1..].last());
    kept
}

/// The last metres of a line, which bend to a goal that is a little off its end.
#[derive(Clone)]
pub struct Tail {
    /// The number of its first waypoint, and its waypoints as they were taught, from the last to that.
    from: usize,
    backwards: Vec<Waypoint>,
    goal: Option<Fix>,
}

impl Tail {
    pub fn new(task: Task, line: &Track) -> Self {
        let from = line.index_from(line.len() - 1, -4.0 * (task.inspector.size() + JOINED));
        let backwards =
            line[from..].iter().rev().map(|own| Waypoint::new(own.pose, own.along)).collect();
        Self { from, backwards, goal: None }
    }

    /// Makes `line` end at the task's goal, and returns from where on that has changed it.
    pub fn lead_to_goal(&mut self, task: Task, line: &mut Track) -> Option<usize> {
        (self.goal.replace(task.goal) != Some(task.goal)).then_some(())?;
        let mut tail = self.led(task);
        tail.reverse();
        *line = line.part(0..=self.from);
        line.append(&task.inspector.sweep(&tail));
        Some(self.from)
    }

    /// To leave the line for the goal is to join it from there, backwards. Where the robot has no such way,
    /// the last step is one that it cannot make, and so is left to the search.
    fn led(&self, task: Task) -> Vec<Waypoint> {
        let (inspector, end, tolerance) =
            (task.inspector, self.backwards[0], task.goal_tolerances()[1]);
        let gap = |at: &usize| (self.backwards[*at].point() - task.goal.point).norm();
        let gear = first_gear(&self.backwards);
        let is_nearer = |&at: &usize| {
            gap(&(at + 1)) < gap(&at)
                && (inspector.body.is_none() || first_gear(&self.backwards[at..]) == gear)
        };
        let rest = &self.backwards[(0..self.backwards.len() - 1).take_while(is_nearer).count()..];
        let own = rest[0].pose.yaw;
        let yaw =
            task.goal.yaw.map_or(own, |yaw| yaw + wrapped(own - yaw).clamp(-tolerance, tolerance));
        let goal = Waypoint::new(Pose { point: task.goal.point, yaw }, end.along);
        let is_turned = inspector.body.is_some() && wrapped(yaw - own).abs() > 1e-9;
        if (goal.point() - rest[0].point()).norm() < 1e-9 && !is_turned {
            return [&[goal], &rest[rest.len().min(2) - 1..]].concat();
        }
        let mut leads: Vec<_> = inspector.leads(goal.pose.into(), rest).collect();
        let best = leads.iter().position(|(lead, _)| inspector.allows(lead, 0.0)).unwrap_or(0);
        let (mut lead, met) =
            if leads.is_empty() { (vec![goal, rest[0]], 0) } else { leads.swap_remove(best) };
        lead[0].along = end.along;
        [&lead, &rest[met + 1..]].concat()
    }
}
