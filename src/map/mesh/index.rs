//! Finding the triangle at a point, and the walls near one.

use static_aabb2d_index::{StaticAABB2DIndex, StaticAABB2DIndexBuilder};

use super::{FaceId, Location, Mesh};
use crate::support::error::{Error, Result};
use crate::support::geometry::{QUANTUM, Vec2, left_of, nearest_on_segment, quantize};
use crate::support::rows::Rows;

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

/// Triangles and walls with near numbers lie near each other, so this many share one box.
const BATCH: usize = 8;

pub struct MeshIndex {
    triangles: StaticAABB2DIndex<f64>,
    wall_boxes: StaticAABB2DIndex<f64>,
    /// In batches, of which none spans two outlines.
    walls: Rows<Wall>,
}

impl MeshIndex {
    pub fn new(mesh: &Mesh) -> Result<Self> {
        let mut walls = Rows::new();
        for outline in (0..=mesh.hole_count()).map(|hole| mesh.hole(hole)) {
            for (index, edge) in mesh.rim(outline).enumerate() {
                if index > 0 && index % BATCH == 0 {
                    walls.end_row();
                }
                walls.items.push(Wall(mesh.ends(edge.reversed())));
            }
            walls.end_row();
        }
        let corners = |batch| triangles_of(mesh, batch).map(|triangle| mesh.corners(triangle));
        let ends = |batch| walls.row(batch).iter().map(|wall| wall.0);
        Ok(Self {
            triangles: boxes((0..mesh.triangle_count().div_ceil(BATCH)).map(corners))?,
            wall_boxes: boxes((0..walls.len()).map(ends))?,
            walls,
        })
    }

    /// A location strictly inside a triangle, within a quantum or two of `point`.
    pub fn locate(&self, mesh: &Mesh, point: Vec2) -> Option<Location> {
        const NUDGES: [[f64; 2]; 5] =
            [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];
        let (low, high) = (point.add_scalar(-2.0 * QUANTUM), point.add_scalar(2.0 * QUANTUM));
        let batches = self.triangles.query_iter(low.x, low.y, high.x, high.y);
        let near: Vec<FaceId> = batches.flat_map(|batch| triangles_of(mesh, batch)).collect();
        NUDGES.iter().find_map(|&nudge| {
            let point = quantize(point) + Vec2::from(nudge) * QUANTUM;
            let mut locations = near.iter().map(|&triangle| Location { point, triangle });
            locations.find(|&location| mesh.is_interior(location))
        })
    }

    /// Every wall within `reach` of `point`.
    pub fn walls_near(&self, point: Vec2, reach: f64) -> Vec<Wall> {
        let (low, high) = (point.add_scalar(-reach), point.add_scalar(reach));
        let batches = self.wall_boxes.query_iter(low.x, low.y, high.x, high.y);
        let near = batches.flat_map(|batch| self.walls.row(batch)).copied();
        near.filter(|wall| (wall.nearest(point) - point).norm_squared() <= reach * reach).collect()
    }
}

fn triangles_of(mesh: &Mesh, batch: usize) -> impl Iterator<Item = FaceId> + use<> {
    let numbers = batch * BATCH..mesh.triangle_count().min((batch + 1) * BATCH);
    numbers.map(|number| FaceId(number as u32))
}

fn boxes<const N: usize>(
    batches: impl ExactSizeIterator<Item = impl Iterator<Item = [Vec2; N]>>,
) -> Result<StaticAABB2DIndex<f64>> {
    let mut builder = StaticAABB2DIndexBuilder::new(batches.len());
    for batch in batches {
        let (mut low, mut high) = (Vec2::repeat(f64::INFINITY), Vec2::repeat(f64::NEG_INFINITY));
        for shape in batch {
            for point in shape {
                low = low.inf(&point);
                high = high.sup(&point);
            }
        }
        builder.add(low.x, low.y, high.x, high.y);
    }
    builder.build().map_err(|error| Error::Internal(error.to_string()))
}
