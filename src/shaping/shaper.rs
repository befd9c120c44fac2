//! A class → its best curve, with exact ends.

use super::elastic::ElasticBand;
use super::margin::Margin;
use crate::map::{Region, Scene};
use crate::reference::corridor::Corridor;
use crate::search::candidates::{Candidate, Seed};
use crate::support::geometry::{QUANTUM, Vec2, corner_cut, furthest_from};

/// A seed is not shaped if it keeps within this many metres of a curve that has been.
const SAME_VALLEY: f64 = 0.7;

/// The cosine of the 18° past which a corner of a line with a margin is cut.
const SHARP: f64 = 0.951;

pub struct Shaper<'a> {
    pub scene: &'a Scene<'a>,
    pub corridor: Option<&'a Corridor>,
    /// Whether the curve only guides a body's, which is shaped as it is linked.
    pub is_a_guide: bool,
}

impl Shaper<'_> {
    /// The corners of the route, from the exact start to the exact goal.
    pub fn shape(&self, candidate: &Candidate) -> Vec<Vec2> {
        let curve = match candidate.seeds[..] {
            [] => self.with_margin(candidate),
            _ if self.is_a_guide && self.corridor.is_none() => None,
            _ => self.as_if_free(candidate).or_else(|| self.best_of(&candidate.seeds)),
        };
        let mut points = curve.unwrap_or_else(|| candidate.lightest_line().to_vec());
        if self.scene.ends[0].point == self.scene.ends[1].point && points.len() == 2 {
            return vec![self.scene.ends[0].point; 2];
        }
        // The locations are these but for a rounding, for which the mesh has room and a stub has none.
        let last = points.len() - 1;
        (points[0], points[last]) = (self.scene.ends[0].landing, self.scene.ends[1].landing);
        for end in self.scene.ends {
            self.join(end.point, &mut points);
            points.reverse();
        }
        points.dedup();
        points.resize(points.len().max(2), self.scene.ends[1].point);
        points
    }

    /// The curve that the class would have with no corridor, if there are no costs and it fits.
    fn as_if_free(&self, candidate: &Candidate) -> Option<Vec<Vec2>> {
        let corridor = self.corridor.filter(|_| self.scene.rates().are_flat())?;
        corridor.admits(&candidate.taut.points).then_some(())?;
        let curve = self.with_margin(candidate).unwrap_or_else(|| candidate.taut.points.clone());
        corridor.admits(&curve).then_some(curve)
    }

    /// Two seeds of one class can settle in different places: in a lane, and across the hall.
    fn best_of(&self, seeds: &[Seed]) -> Option<Vec<Vec2>> {
        let Scene { ref region, margin, deadline, last_call, .. } = *self.scene;
        let band = ElasticBand {
            ground: self.scene.ground(),
            rates: self.scene.rates(),
            margin: (margin > 0.0).then_some((margin, &region.index)),
            corridor: self.corridor,
            // A body's curve and the exit's check need the rest.
            deadline: deadline.halfway_to(last_call),
        };
        let mut curves: Vec<Vec<Vec2>> = Vec::new();
        for seed in seeds {
            if curves.iter().all(|curve| furthest_from(curve, &seed.line).1 > SAME_VALLEY) {
                curves.extend(band.relax(self.scene.ends[0].location, &seed.line));
            }
        }
        curves.into_iter().min_by(|a, b| band.rates.weigh(a).total_cmp(&band.rates.weigh(b)))
    }

    /// The taut path, moved off the walls. A smaller margin stands in for one that fails the check.
    fn with_margin(&self, candidate: &Candidate) -> Option<Vec<Vec2>> {
        let margins = [1.0, 0.5, 0.25].map(|share| share * self.scene.margin);
        margins.into_iter().filter(|&margin| margin > QUANTUM).find_map(|margin| {
            let points = Margin::new(&self.scene.region.index, &candidate.taut, margin)
                .relax(&candidate.taut, self.scene.last_call)?;
            let rounded = round_corners(points.clone(), margin);
            [rounded, points].into_iter().find(|points| self.is_sound(points, candidate))
        })
    }

    /// Whether `points` stay on the mesh, and in the candidate's class.
    fn is_sound(&self, points: &[Vec2], candidate: &Candidate) -> bool {
        let Region { mesh, winding, .. } = &*self.scene.region;
        let path = || mesh.path_along(self.scene.locations(), points);
        points.iter().all(|&point| self.scene.map.grid.contains(point))
            && path().is_some_and(|path| winding.key(path.edges()) == candidate.key)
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
        let is_clear = |&(_, merge): &(usize, Vec2)| {
            stub < 2.0 * self.scene.map.radius && self.scene.map.fits(end, merge)
        };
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
            match corner_cut([around[0], around[1], around[2]], margin / 4.0, SHARP) {
                Some(ends) => cut.extend(ends),
                None => cut.push(around[1]),
            }
        }
        cut.push(points[points.len() - 1]);
        points = cut;
    }
    points
}
