//! Following a straight line through the mesh, triangle by triangle.

use super::{EdgeId, EdgePath, FaceId, Mesh, VertexId};
use crate::support::geometry::{Vec2, quantize, turn};

/// A quantized point, and a triangle that holds it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Location {
    pub point: Vec2,
    pub triangle: FaceId,
}

/// How a walk passes from one triangle to the next.
pub enum Step {
    /// Over this side of the first.
    Across(EdgeId),
    /// Round a corner of both, which it grazes.
    Round { vertex: VertexId, from: FaceId, to: FaceId },
}

impl Mesh {
    /// The location that `from` reaches on a straight line to the quantized point `to`, or `None` if
    /// a wall is in the way. `path` ends at a corner of `from`'s triangle, and is led along.
    pub fn walk(&self, from: Location, to: Vec2, path: &mut EdgePath) -> Option<Location> {
        self.walk_by(from, to, |step| match step {
            Step::Across(side) => path.cross(self, side),
            Step::Round { vertex, .. } => path.step_to(self, vertex),
        })
    }

    /// The edge path in the class of `line`, which runs between `ends`, unless it leaves the mesh.
    pub fn path_along(&self, [start, goal]: [Location; 2], line: &[Vec2]) -> Option<EdgePath> {
        let mut path = EdgePath::new(self.vertex_at(start));
        let last =
            line.iter().try_fold(start, |at, &point| self.walk(at, quantize(point), &mut path))?;
        (last.triangle == goal.triangle).then(|| {
            path.step_to(self, self.vertex_at(goal));
            path
        })
    }

    /// As [`walk`](Self::walk), telling `take` of each step.
    #[inline(always)]
    pub fn walk_by(
        &self,
        from: Location,
        to: Vec2,
        mut take: impl FnMut(Step),
    ) -> Option<Location> {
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
                let beyond = self.location_facing(grazed, to)?.triangle;
                take(Step::Round { vertex: grazed, from: triangle, to: beyond });
                triangle = beyond;
            } else {
                take(Step::Across(side));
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
