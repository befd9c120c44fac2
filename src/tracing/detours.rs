//! The stretches of a reference that a route need not follow: where it is blocked, with room to
//! swerve out and back, and between two clicks that a wall parts.

use super::trace::Tracer;
use crate::map::Scene;
use crate::map::space::BLOCK;
use crate::reference::Itinerary;
use crate::support::error::{Error, Result};
use crate::support::geometry::{Vec2, cross, quantize, within};
use crate::support::polyline::Polyline;

/// A swerve takes this many metres along the reference for each metre that it leaves it by.
const SWERVE: f64 = 2.0;

/// Each as the marks of its ends, which the robot can reach. They are in order, and do not overlap.
pub fn find(scene: &Scene, reference: &Itinerary) -> Result<Vec<[f64; 2]>> {
    let line = &reference.line;
    let blocked = blocked(scene, line)?;
    let walled = (0..line.points.len() - 1).filter_map(|segment| {
        reference.clicks(segment).filter(|&clicks| are_parted_by_a_wall(scene, clicks))?;
        let is_joining = reference.behind.is_some() && segment <= 1;
        let [from, to] = if is_joining { [0, 2] } else { [segment, segment + 1] };
        Some([line.marks[from], line.marks[to]])
    });
    let mut stretches: Vec<[f64; 2]> = walled.collect();
    let walls = stretches.len();

    // No swerve leaves out a corner that can be reached, or a click beside a wall.
    let is_free = |&mark: &f64| !overlaps(&blocked, [mark; 2]);
    let corners = reference.checkpoints.iter().filter(|checkpoint| checkpoint.is_corner);
    let stops = corners.map(|corner| reference.mark(corner)).chain(stretches.concat());
    let mut stops: Vec<f64> = stops.filter(is_free).chain([0.0, line.length()]).collect();
    stops.sort_by(f64::total_cmp);
    let limits = |[from, to]: [f64; 2]| {
        let after = stops.partition_point(|&stop| stop < to).min(stops.len() - 1);
        [stops[stops.partition_point(|&stop| stop <= from) - 1], stops[after]]
    };

    let offset = reference.offset();
    if offset > reference.reach && stretches.first().is_none_or(|first| first[0] > 0.0) {
        stretches.push([0.0, limits([offset; 2])[1].min(offset + SWERVE * offset)]);
    }
    for &stretch in &blocked {
        let holds = |other: &[f64; 2]| other[0] <= stretch[0] && stretch[1] <= other[1];
        if !stretches[..walls].iter().chain(stretches[walls..].last()).any(holds) {
            stretches.push(with_swerves(scene, line, stretch, limits(stretch))?);
        }
    }
    stretches.sort_by(|a, b| a[0].total_cmp(&b[0]));
    stretches.dedup_by(|next, kept| {
        let overlaps = next[0] < kept[1];
        kept[1] = if overlaps { kept[1].max(next[1]) } else { kept[1] };
        overlaps
    });
    Ok(stretches)
}

/// Whether `stretch` reaches into any of `sorted`.
fn overlaps(sorted: &[[f64; 2]], [from, to]: [f64; 2]) -> bool {
    sorted.get(sorted.partition_point(|other| other[1] <= from)).is_some_and(|other| other[0] < to)
}

/// The stretches on which `line` leaves the mesh, each from a point on it to the next.
fn blocked(scene: &Scene, line: &Polyline) -> Result<Vec<[f64; 2]>> {
    let walk = |from, to| {
        let is_on_map = scene.grid.contains(to);
        is_on_map.then(|| scene.region.mesh.walk_by(from, quantize(to), |_| ())).flatten()
    };
    let (mut stretches, mut reached, mut steps) = (Vec::new(), 0.0, 0);
    let mut at = Some(scene.ends[0].location);
    for (ends, marks) in line.points.windows(2).zip(line.marks.windows(2)) {
        if let Some(next) = at.and_then(|at| walk(at, ends[1])) {
            (at, reached) = (Some(next), marks[1]);
            continue;
        }
        let samples = shares_on_map(scene, [ends[0], ends[1]])
            .map(|share| (ends[0].lerp(&ends[1], share), marks[0] + share * (marks[1] - marks[0])));
        for (point, mark) in samples.chain([(ends[1], marks[1])]) {
            steps += 1;
            if scene.last_call.passed_at(steps) {
                return Err(Error::TimedOut);
            }
            let walked = at.and_then(|at| walk(at, point));
            at = walked.or_else(|| scene.region.locate(point));
            if at.is_some() {
                stretches.extend(walked.is_none().then_some([reached, mark]));
                reached = mark;
            }
        }
    }
    Ok(stretches)
}

/// Inner places of a segment, about a block apart, as far as it could be on the map.
fn shares_on_map(scene: &Scene, [a, b]: [Vec2; 2]) -> impl Iterator<Item = f64> {
    let middle = scene.grid.extent() / 2.0;
    let [from, to] = within(a, b, middle, middle.norm()).unwrap_or_default();
    let count = (((to - from) * (b - a).norm()).min(2.0 * middle.norm()) / BLOCK).ceil();
    (1..count as u32).map(move |done| from + (to - from) * f64::from(done) / count)
}

/// A wall is an obstacle whose size is over half of the distance between the clicks. A smaller one
/// merely stands in the way.
fn are_parted_by_a_wall(scene: &Scene, clicks @ [a, b]: [Vec2; 2]) -> bool {
    let mesh = &scene.region.mesh;
    let is_wall = |hole: usize| {
        let sides = || mesh.rim(mesh.hole(hole)).map(|edge| mesh.ends(edge));
        let bounds =
            |[low, high]: [Vec2; 2], [tail, _]: [Vec2; 2]| [low.inf(&tail), high.sup(&tail)];
        sides().find(|&side| cross(side, clicks)).is_some_and(|[first, _]| {
            let [low, high] = sides().fold([first; 2], bounds);
            (high - low).norm() > (b - a).norm() / 2.0
        })
    };
    scene.grid.contains(a)
        && scene.grid.contains(b)
        && !scene.sees(a, b)
        && (0..=mesh.hole_count()).rev().any(is_wall)
}

/// A blocked stretch, made long enough to swerve to each bend of the shortest way round it.
fn with_swerves(
    scene: &Scene,
    line: &Polyline,
    stretch: [f64; 2],
    limits: [f64; 2],
) -> Result<[f64; 2]> {
    let [Some(from), Some(to)] = stretch.map(|mark| scene.locate_near(line.at(mark))) else {
        return Ok(stretch);
    };
    let way = Tracer::new(scene, from, false, None).finish(to)?.line;
    // Costs keep a route some way further off than the shortest way is.
    let room = scene.margin + if scene.rates().are_flat() { 0.0 } else { 2.0 * BLOCK };
    Ok(way.iter().fold(stretch, |[from, to], &bend| {
        let (mark, gap) = line.nearest(bend, limits);
        let run = SWERVE * (gap + room);
        [from.min(mark - run).max(limits[0]), to.max(mark + run).min(limits[1])]
    }))
}
