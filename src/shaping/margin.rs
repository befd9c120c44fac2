//! A taut path → the shortest path near it that keeps a margin from the outlines.
//!
//! The path is a string held by pins. Each pass pushes the points that are too near a wall out to
//! the margin, or to the middle of the passage if that comes first, and pins them. It then frees
//! the pins that the string no longer bends round. So straight stretches stay straight, and
//! corners become arcs.

use crate::map::mesh::funnel::{Side, Taut};
use crate::map::mesh::index::{MeshIndex, Wall, nearest_wall};
use crate::support::clock::Deadline;
use crate::support::geometry::{QUANTUM, Vec2, left_of, turn};

const PASSES: usize = 12;

/// The share of the way to a passage's middle that is insisted on. The rest lets the path run
/// straight between rough walls.
const MIDDLE: f64 = 0.9;

/// Metres of margin gained for each metre from an end that lacks it.
const RAMP: f64 = 0.3;

#[derive(Clone, Copy)]
struct Pin {
    point: Vec2,
    /// Where the wall that holds it lies. The path's ends have none.
    side: Option<Side>,
    /// Whether the stretch that leads to it needs no more pins.
    is_settled: bool,
}

pub struct Margin<'a> {
    index: &'a MeshIndex,
    margin: f64,
    /// The path's ends, and their distances from the walls.
    ends: [(Vec2, f64); 2],
}

impl<'a> Margin<'a> {
    pub fn new(index: &'a MeshIndex, taut: &Taut, margin: f64) -> Self {
        let ends = [taut.points[0], taut.points[taut.points.len() - 1]].map(|end| {
            let walls = index.walls_near(end, margin);
            (end, nearest_wall(&walls, end).map_or(margin, |(_, foot)| (end - foot).norm()))
        });
        Self { index, margin, ends }
    }

    /// The caller must check the result against the mesh. `None` if time runs out.
    pub fn relax(&self, taut: &Taut, deadline: Deadline) -> Option<Vec<Vec2>> {
        let mut pins = first_pins(taut);
        for pass in 1..=PASSES {
            let mut pinned = vec![pins[0]];
            for pair in pins.windows(2) {
                let mut end = pair[1];
                if !end.is_settled {
                    if deadline.passed() {
                        return None;
                    }
                    let before = pinned.len();
                    self.pin_between(pair[0].point, end.point, &mut pinned);
                    end.is_settled = pinned.len() == before;
                }
                if pass == 1 && end.side.is_some() {
                    let pushed =
                        self.push(end.point, &self.index.walls_near(end.point, self.reach()));
                    end = Pin {
                        point: pushed.map_or(end.point, |(point, _)| point),
                        is_settled: false,
                        ..end
                    };
                }
                pinned.push(end);
            }
            if pass > 1 && pinned.len() == pins.len() {
                break;
            }
            pins = pull_tight(pinned);
        }
        Some(pins.iter().map(|pin| pin.point).collect())
    }

    /// Walls further than this from a point have no say in where it is pushed.
    fn reach(&self) -> f64 {
        2.0 * self.margin / MIDDLE
    }

    fn pin_between(&self, from: Vec2, to: Vec2, pins: &mut Vec<Pin>) {
        /// The samples that share one look-up of the walls.
        const BATCH: usize = 16;
        let length = (to - from).norm();
        let count = ((length / (self.margin / 3.0).max(0.02)).ceil() as usize).max(2);
        let sample = |index: usize| from.lerp(&to, index as f64 / count as f64);
        for first in (1..count).step_by(BATCH) {
            let last = (first + BATCH).min(count) - 1;
            let half = (sample(last) - sample(first)) / 2.0;
            let walls = self.index.walls_near(sample(first) + half, half.norm() + self.reach());
            for point in (first..=last).map(sample) {
                if let Some((point, away)) = self.push(point, &walls) {
                    let side = if (to - from).perp(&away) > 0.0 { Side::Right } else { Side::Left };
                    pins.push(Pin { point, side: Some(side), is_settled: false });
                }
            }
        }
    }

    /// Where `point` should be, and the direction away from its wall, if it is too near one.
    fn push(&self, point: Vec2, walls: &[Wall]) -> Option<(Vec2, Vec2)> {
        // A chord across 12° of an arc sags by this much, so no sharper bend is left unpinned.
        let tolerance = (0.0055 * self.margin).max(QUANTUM / 8.0);
        let (wall, foot) = nearest_wall(walls, point)?;
        let distance = (point - foot).norm();
        if distance > self.margin - tolerance {
            return None;
        }
        let is_at_corner = wall.0.contains(&foot) && distance > QUANTUM / 8.0;
        let away = if is_at_corner { (point - foot) / distance } else { wall.normal() };

        let ramp = |&(end, room): &(Vec2, f64)| room + RAMP * (point - end).norm();
        let wanted = self.ends.iter().map(ramp).fold(self.margin, f64::min);
        let room = MIDDLE * largest_disc(walls, foot, away, wanted / MIDDLE);
        ((point - foot).dot(&away) < room - tolerance).then(|| (foot + away * room, away))
    }
}

/// The radius, at most `radius`, of the largest empty disc that touches a wall at `foot` and has
/// its centre in direction `away`.
fn largest_disc(walls: &[Wall], foot: Vec2, away: Vec2, mut radius: f64) -> f64 {
    for _ in 0..8 {
        let centre = foot + away * radius;
        match nearest_wall(walls, centre) {
            Some((_, other)) if (other - centre).norm() < 0.999 * radius => {
                radius = (other - foot).norm_squared() / (2.0 * (other - foot).dot(&away));
            }
            _ => break,
        }
    }
    radius
}

/// The taut path's points, with each corner a hair off its wall so that "away" has a meaning.
fn first_pins(taut: &Taut) -> Vec<Pin> {
    let mut pins: Vec<Pin> =
        taut.points.iter().map(|&point| Pin { point, side: None, is_settled: false }).collect();
    for ((pin, around), &(_, side)) in
        pins[1..].iter_mut().zip(taut.points.windows(3)).zip(&taut.corners)
    {
        let heading = (around[1] - around[0]).normalize() + (around[2] - around[1]).normalize();
        pin.point -=
            left_of(heading).try_normalize(0.0).unwrap_or_default() * side.sign() * QUANTUM;
        pin.side = Some(side);
    }
    pins
}

/// Frees every pin that the path does not bend round.
fn pull_tight(pins: Vec<Pin>) -> Vec<Pin> {
    let mut kept: Vec<Pin> = Vec::with_capacity(pins.len());
    for mut pin in pins {
        while let [.., before, last] = kept[..]
            && let Some(side) = last.side
            && (side.sign() * turn(before.point, last.point, pin.point) <= 1e-12
                || (last.point - pin.point).norm() < 4.0 * QUANTUM)
        {
            kept.pop();
            pin.is_settled = false;
        }
        kept.push(pin);
    }
    kept
}
