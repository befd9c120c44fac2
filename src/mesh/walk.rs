//! Following a straight line through the mesh, triangle by triangle.

use super::{EdgePath, FaceId, Mesh, VertexId};
use crate::geometry::{Vec2, turn};

/// A quantized point, and a triangle that holds it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Location {
    pub point: Vec2,
    pub triangle: FaceId,
}

impl Mesh {
    /// The location that `from` reaches on a straight line to the quantized point `to`, or `None` if
    /// a wall is in the way. `path` ends at a corner of `from`'s triangle, and is led along.
    pub fn walk(&self, from: Location, to: Vec2, path: &mut EdgePath) -> Option<Location> {
        let offset = |point| turn(from.point, to, point);
        let mut triangle = from.triangle;
        loop {
            let exit = self.sides(triangle).into_iter().find(|&side| {
                let [right, left] = self.ends(side);
                turn(right, left, to) < 0.0 && offset(right) <= 0.0 && offset(left) >= 0.0
            });
            let Some(side) = exit else { return Some(Location { point: to, triangle }) };
            if self.is_wall(side) {
                // The line may only be grazing the wall's end.
                let ends = [self.tail(side), self.head(side)];
                let grazed = ends.into_iter().find(|&end| offset(self.point(end)) == 0.0)?;
                triangle = self.location_facing(grazed, to)?.triangle;
                path.step_to(self, grazed);
            } else {
                path.cross(self, side);
                triangle = self.right(side);
            }
        }
    }

    /// The location at `vertex` from which a walk towards `to` sets out, unless that is into a wall.
    pub fn location_facing(&self, vertex: VertexId, to: Vec2) -> Option<Location> {
        let point = self.point(vertex);
        let side = |edge| turn(point, self.point(self.head(edge)), to);
        let mut wedges = self.fan(vertex).windows(2);
        let wedge = wedges.find(|pair| side(pair[0]) >= 0.0 && side(pair[1]) <= 0.0)?;
        Some(Location { point, triangle: self.left(wedge[0]) })
    }

    /// The vertex that stands for `location` in an edge path: the nearest corner of its triangle.
    pub fn vertex_at(&self, location: Location) -> VertexId {
        let distance = |vertex| (self.point(vertex) - location.point).norm_squared();
        let [a, b, c] = self.sides(location.triangle).map(|side| self.head(side));
        let nearer = |a, b| if distance(a) <= distance(b) { a } else { b };
        nearer(nearer(a, b), c)
    }

    /// Whether `location` is inside its triangle and on none of its sides.
    pub fn is_interior(&self, location: Location) -> bool {
        surround(self.corners(location.triangle), location.point)
    }
}

/// Whether `point` is strictly inside an anticlockwise triangle.
pub fn surround([a, b, c]: [Vec2; 3], point: Vec2) -> bool {
    turn(a, b, point).min(turn(b, c, point)).min(turn(c, a, point)) > 0.0
}
