//! Finding the triangle at a point, and the walls near one.

use static_aabb2d_index::{StaticAABB2DIndex, StaticAABB2DIndexBuilder};

use super::{FaceId, Location, Mesh};
use crate::error::{Error, Result};
use crate::geometry::{QUANTUM, Vec2, left_of, nearest_on_segment, quantize};

/// A piece of outline, with the free space on its left.
#[derive(Clone, Copy)]
pub struct Wall(pub [Vec2; 2]);

impl Wall {
    pub fn nearest(&self, point: Vec2) -> Vec2 {
        nearest_on_segment(point, self.0[0], self.0[1])
    }

    /// A point in the free space, a hair off the wall where that is nearest `point`.
    pub fn just_off(&self, point: Vec2) -> Vec2 {
        let foot = self.nearest(point);
        let inwards =
            (self.0[0].lerp(&self.0[1], 0.5) - foot).try_normalize(0.0).unwrap_or_default();
        foot + (self.normal() + inwards) * 2.0 * QUANTUM
    }

    /// The unit normal that points into the free space.
    pub fn normal(&self) -> Vec2 {
        left_of(self.0[1] - self.0[0]).normalize()
    }
}

/// The nearest of `walls` to `point`, and the nearest point on it.
pub fn nearest_wall(walls: &[Wall], point: Vec2) -> Option<(&Wall, Vec2)> {
    let feet = walls.iter().map(|wall| (wall, wall.nearest(point)));
    feet.min_by(|a, b| (a.1 - point).norm_squared().total_cmp(&(b.1 - point).norm_squared()))
}

pub struct MeshIndex {
    triangles: StaticAABB2DIndex<f64>,
    wall_boxes: StaticAABB2DIndex<f64>,
    walls: Vec<Wall>,
}

impl MeshIndex {
    pub fn new(mesh: &Mesh) -> Result<Self> {
        let walls: Vec<Wall> = mesh.rims().map(|edge| Wall(mesh.ends(edge.reversed()))).collect();
        Ok(Self {
            triangles: boxes(mesh.triangles().map(|triangle| mesh.corners(triangle)))?,
            wall_boxes: boxes(walls.iter().map(|wall| wall.0))?,
            walls,
        })
    }

    /// A location strictly inside a triangle, within a quantum or two of `point`.
    pub fn locate(&self, mesh: &Mesh, point: Vec2) -> Option<Location> {
        const NUDGES: [[f64; 2]; 5] =
            [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];
        let (low, high) = (point.add_scalar(-2.0 * QUANTUM), point.add_scalar(2.0 * QUANTUM));
        let near = self.triangles.query(low.x, low.y, high.x, high.y);
        NUDGES.iter().find_map(|&nudge| {
            let point = quantize(point) + Vec2::from(nudge) * QUANTUM;
            let mut locations =
                near.iter().map(|&i| Location { point, triangle: FaceId(i as u32) });
            locations.find(|&location| mesh.is_interior(location))
        })
    }

    /// Every wall within `reach` of `point`.
    pub fn walls_near(&self, point: Vec2, reach: f64) -> Vec<Wall> {
        let (low, high) = (point.add_scalar(-reach), point.add_scalar(reach));
        let near = self.wall_boxes.query_iter(low.x, low.y, high.x, high.y).map(|i| self.walls[i]);
        near.filter(|wall| (wall.nearest(point) - point).norm_squared() <= reach * reach).collect()
    }
}

fn boxes<const N: usize>(
    shapes: impl ExactSizeIterator<Item = [Vec2; N]>,
) -> Result<StaticAABB2DIndex<f64>> {
    let mut builder = StaticAABB2DIndexBuilder::new(shapes.len());
    for shape in shapes {
        let low = shape.iter().fold(shape[0], |low, point| low.inf(point));
        let high = shape.iter().fold(shape[0], |high, point| high.sup(point));
        builder.add(low.x, low.y, high.x, high.y);
    }
    builder.build().map_err(|error| Error::Internal(error.to_string()))
}
