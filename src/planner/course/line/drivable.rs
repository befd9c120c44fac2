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
use crate::track::{Inspector, Waypoint, driven};
use crate::vehicle::{Move, POSE_TURN, Pose};

/// A corner may be cut by this many metres for nothing but smoothness.
const GRAZE: f64 = 0.01;

/// A corner of more radians is a fold, which an arc between its sides would mostly leave out.
const FOLD: f64 = 2.0;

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

/// The sides of a polyline, with the bearing of each and the turn at each vertex.
struct Sides<'a> {
    vertices: &'a [Vertex],
    ways: Vec<f64>,
    turns: Vec<f64>,
    /// The robot's yaw, less the bearing of the side that it is on.
    facing: f64,
}

impl<'a> Sides<'a> {
    fn new(vertices: &'a [Vertex], gear: f64) -> Self {
        let ways: Vec<f64> =
            vertices.windows(2).map(|pair| bearing(pair[0].0, pair[1].0)).collect();
        let turns = ways.windows(2).map(|pair| wrapped(pair[1] - pair[0]));
        let turns = [0.0].into_iter().chain(turns).chain([0.0]).collect();
        Self { vertices, ways, turns, facing: if gear < 0.0 { PI } else { 0.0 } }
    }

    fn length(&self, side: usize) -> f64 {
        (self.vertices[side + 1].0 - self.vertices[side].0).norm()
    }

    /// The metres of each side that an arc at the vertex `at` takes for each metre of its radius.
    fn taken(&self, at: usize) -> f64 {
        if self.turns[at].abs() > FOLD { 0.0 } else { (self.turns[at].abs() / 2.0).tan() }
    }

    /// The radius at which the arcs at both ends of a `side` take all of it.
    fn widest(&self, side: usize) -> f64 {
        self.length(side) / (self.taken(side) + self.taken(side + 1))
    }

    fn waypoint(&self, side: usize, metres: f64) -> Waypoint {
        let ([(point, from), (_, to)], way) =
            ([self.vertices[side], self.vertices[side + 1]], self.ways[side]);
        let pose = Pose { point: point + direction(way) * metres, yaw: way + self.facing };
        Waypoint::new(pose, from + (to - from) * metres / self.length(side))
    }

    /// Where an arc of some `radius` at the vertex `at` begins and ends.
    fn tangents(&self, at: usize, radius: f64) -> [Waypoint; 2] {
        let metres = radius * self.taken(at);
        [self.waypoint(at - 1, self.length(at - 1) - metres), self.waypoint(at, metres)]
    }

    fn end(&self) -> Waypoint {
        let ((point, along), way) =
            (self.vertices[self.ways.len()], self.ways[self.ways.len() - 1]);
        Waypoint::new(Pose { point, yaw: way + self.facing }, along)
    }
}

/// Straights, and at each corner an arc that cuts it by no more than `reach`, or else a turn on the spot.
fn filleted(task: Task, vertices: &[Vertex], gear: f64, reach: f64) -> Vec<Waypoint> {
    let (inspector, sides) = (task.inspector, Sides::new(vertices, gear));
    let yaw = sides.ways.first().map_or(task.start.yaw.unwrap_or(0.0), |way| way + sides.facing);
    let mut line = vec![Waypoint::new(Pose { point: vertices[0].0, yaw }, vertices[0].1)];
    for at in 1..vertices.len() {
        let turn = sides.turns[at];
        let arc = match at + 1 < vertices.len() {
            true => {
                rounded(task, turn, [sides.widest(at - 1).min(sides.widest(at)), reach], |radius| {
                    let arc = Move { length: gear * radius * turn.abs(), turn };
                    driven(sides.tangents(at, radius), &[arc], inspector.spacing)
                })
            }
            false => vec![sides.end()],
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
    if turn.abs() > FOLD || turn == 0.0 {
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
