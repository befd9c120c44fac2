//! The shortest path in a homotopy class: Lee and Preparata's funnel, run through a sleeve.

use std::collections::VecDeque;

use super::path::push_reduced;
use super::{EdgeId, EdgePath, FaceId, Location, Mesh, VertexId};
use crate::support::geometry::{self, Vec2, turn};

/// The side on which a path has an obstacle as it passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    /// The sign of [`turn`] for a bend towards this side.
    pub fn sign(self) -> f64 {
        if self == Self::Left { 1.0 } else { -1.0 }
    }
}

/// A path pulled tight.
#[derive(Clone)]
pub struct Taut {
    /// The start, each corner's point, and the goal.
    pub points: Vec<Vec2>,
    pub corners: Vec<(VertexId, Side)>,
    pub length: f64,
}

/// Tightens `path`, which runs from a corner of `start`'s triangle to a corner of `goal`'s.
pub fn tighten(mesh: &Mesh, start: Location, path: &EdgePath, goal: Location) -> Taut {
    let mut funnel = Funnel {
        chains: Default::default(),
        taut: Taut { points: vec![start.point], corners: Vec::new(), length: 0.0 },
    };
    let mut previous: Option<EdgeId> = None;
    for portal in sleeve(mesh, start.triangle, path, goal.triangle) {
        let (left, right) = (mesh.head(portal), mesh.tail(portal));
        if previous.is_none_or(|edge| mesh.head(edge) != left) {
            funnel.add(Side::Left, left, mesh.point(left));
        }
        if previous.is_none_or(|edge| mesh.tail(edge) != right) {
            funnel.add(Side::Right, right, mesh.point(right));
        }
        previous = Some(portal);
    }
    funnel.close(goal.point)
}

/// The sides by which a traveller beside `path` leaves one triangle after another, with no
/// step that is undone by the next.
pub fn sleeve(mesh: &Mesh, start: FaceId, path: &EdgePath, goal: FaceId) -> Vec<EdgeId> {
    let mut portals = Vec::new();
    let mut swing = |vertex: VertexId, from: FaceId, to: FaceId| {
        let slot = |triangle| {
            let leaving = mesh.sides(triangle).into_iter().find(|&side| mesh.tail(side) == vertex);
            mesh.edges[leaving.expect("the path touches its triangles").index()].slot as usize
        };
        let (fan, from, to) = (mesh.fan(vertex), slot(from), slot(to));
        (from + 1..=to).for_each(|slot| push_reduced(&mut portals, fan[slot].reversed()));
        (to + 1..=from).rev().for_each(|slot| push_reduced(&mut portals, fan[slot]));
    };
    let mut triangle = start;
    for &edge in path.edges() {
        let beside = if mesh.is_wall(edge) { mesh.left(edge) } else { mesh.right(edge) };
        swing(mesh.tail(edge), triangle, beside);
        triangle = beside;
    }
    swing(path.end(mesh), triangle, goal);
    portals
}

/// The shortest paths to both ends of the latest portal. They share `taut`, whose last point is
/// the apex, and then part into a left and a right chain.
struct Funnel {
    chains: [VecDeque<(VertexId, Vec2)>; 2],
    taut: Taut,
}

impl Funnel {
    fn apex(&self) -> Vec2 {
        self.taut.points[self.taut.points.len() - 1]
    }

    fn add(&mut self, side: Side, vertex: VertexId, point: Vec2) {
        let apex = self.apex();
        let own = &mut self.chains[side as usize];
        while let Some(&(_, last)) = own.back() {
            let before = own.len().checked_sub(2).map_or(apex, |index| own[index].1);
            if side.sign() * turn(before, last, point) > 0.0 {
                break;
            }
            own.pop_back();
        }
        if own.is_empty() {
            let other = if side == Side::Left { Side::Right } else { Side::Left };
            while let Some(&(_, first)) = self.chains[other as usize].front()
                && other.sign() * turn(self.apex(), first, point) > 0.0
            {
                self.advance(other);
            }
        }
        self.chains[side as usize].push_back((vertex, point));
    }

    fn advance(&mut self, side: Side) {
        if let Some((vertex, point)) = self.chains[side as usize].pop_front() {
            self.taut.points.push(point);
            self.taut.corners.push((vertex, side));
        }
    }

    fn close(mut self, goal: Vec2) -> Taut {
        self.add(Side::Left, VertexId::default(), goal);
        while self.chains[Side::Left as usize].len() > 1 {
            self.advance(Side::Left);
        }
        self.taut.points.push(goal);
        self.taut.length = geometry::length(&self.taut.points);
        self.taut
    }
}
