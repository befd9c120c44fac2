//! A taut path → the points that are published: margin, rounded corners, exact ends and spacing.

use super::margin::Band;
use crate::clock::Deadline;
use crate::error::Result;
use crate::geometry::{self, QUANTUM, Vec2, quantize};
use crate::limits;
use crate::mesh::EdgePath;
use crate::prepared::{PreparedMap, Region};
use crate::reference::ends::End;
use crate::search::candidates::Candidate;

/// Corners are cut until none turns more than this: cos 18°.
const GENTLE: f64 = 0.951;

pub struct Shaper<'a> {
    pub map: &'a PreparedMap,
    pub region: &'a Region,
    pub ends: [End; 2],
    pub margin: f64,
    pub deadline: Deadline<'a>,
}

impl Shaper<'_> {
    /// The corners of the route, from the exact start to the exact goal.
    pub fn shape(&self, candidate: &Candidate) -> Vec<Vec2> {
        // A smaller margin stands in for one that fails the check, and the taut path for all.
        let margins = [1.0, 0.5, 0.25].map(|share| share * self.margin);
        let relaxed = margins.into_iter().filter(|&margin| margin > QUANTUM).find_map(|margin| {
            let band = Band::new(&self.region.index, &candidate.taut, margin);
            let points = band.relax(&candidate.taut, self.deadline)?;
            let rounded = round_corners(points.clone(), margin);
            [rounded, points].into_iter().find(|points| self.is_sound(points, candidate))
        });
        let mut points = relaxed.unwrap_or_else(|| candidate.taut.points.clone());
        if self.ends[0].point == self.ends[1].point && points.len() == 2 {
            return vec![self.ends[0].point; 2];
        }
        // The locations are these but for a rounding, for which the mesh has room and a stub has none.
        let last = points.len() - 1;
        (points[0], points[last]) = (self.ends[0].landing, self.ends[1].landing);
        for end in self.ends {
            self.join(end.point, &mut points);
            points.reverse();
        }
        points.dedup();
        points.resize(points.len().max(2), self.ends[1].point);
        points
    }

    /// Whether `points` stay on the mesh, and in the candidate's class.
    fn is_sound(&self, points: &[Vec2], candidate: &Candidate) -> bool {
        let (mesh, [start, goal]) = (&self.region.mesh, self.ends.map(|end| end.location));
        let mut path = EdgePath::new(mesh.vertex_at(start));
        let reached = points.iter().try_fold(start, |at, &point| {
            self.map.grid.contains(point).then(|| mesh.walk(at, quantize(point), &mut path))?
        });
        reached.is_some() && {
            path.step_to(mesh, mesh.vertex_at(goal));
            self.region.winding.key(path.edges()) == candidate.key
        }
    }

    /// Makes `points` begin at `end`, which may be a stub away from its first point.
    fn join(&self, end: Vec2, points: &mut Vec<Vec2>) {
        let (location, stub) = (points[0], (points[0] - end).norm());
        if stub == 0.0 {
            return;
        }
        // Merge at a shallow angle if that is clear. No obstacle fits between the two ways as
        // long as they are less than the robot's width apart.
        let mut along = 0.0;
        let mut merges = Vec::new();
        for (index, pair) in points.windows(2).enumerate() {
            let (length, left) = ((pair[1] - pair[0]).norm(), 4.0 * stub - along);
            merges.push((
                index,
                if length <= left { pair[1] } else { pair[0].lerp(&pair[1], left / length) },
            ));
            along += length;
            if length > left {
                break;
            }
        }
        let is_clear =
            |&(_, merge): &(usize, Vec2)| stub < 2.0 * self.map.radius && self.map.fits(end, merge);
        match merges.into_iter().take_while(is_clear).last() {
            Some((index, merge)) if merge == points[index + 1] => {
                drop(points.splice(..=index, [end]))
            }
            Some((index, merge)) => drop(points.splice(..=index, [end, merge])),
            None => drop(points.splice(..1, [end, location])),
        }
    }
}

/// Cuts the sharp corners that narrow places leave, by a small part of the margin.
fn round_corners(mut points: Vec<Vec2>, margin: f64) -> Vec<Vec2> {
    for _ in 0..4 {
        let mut cut = vec![points[0]];
        for around in points.windows(3) {
            let (before, after) = (around[1] - around[0], around[2] - around[1]);
            let reach = (before.norm().min(after.norm()) / 3.0).min(margin / 4.0);
            if before.dot(&after) >= GENTLE * before.norm() * after.norm() {
                cut.push(around[1]);
            } else {
                cut.extend([
                    around[1] - before.normalize() * reach,
                    around[1] + after.normalize() * reach,
                ]);
            }
        }
        cut.push(points[points.len() - 1]);
        points = cut;
    }
    points
}

/// The same line with no two points more than `spacing` apart.
pub fn space_out(corners: &[Vec2], spacing: f64) -> Result<Vec<Vec2>> {
    let count = ((geometry::length(corners) / spacing) as usize).saturating_add(corners.len());
    limits::POSES.check(count)?;
    let mut points = Vec::with_capacity(count);
    for pair in corners.windows(2) {
        let steps = (((pair[1] - pair[0]).norm() / spacing).ceil() as u32).max(1);
        let step = (pair[1] - pair[0]) / f64::from(steps);
        points.extend((0..steps).map(|index| pair[0] + step * f64::from(index)));
    }
    points.extend(corners.last());
    Ok(points)
}
