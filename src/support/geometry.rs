//! Points, and the little plane geometry that every stage uses.

use std::f64::consts::{PI, TAU};

/// `[x, y]` in metres, in the map's frame.
pub type Point = [f64; 2];

/// Metres in the grid's own frame, whose origin is the outer corner of cell (0, 0).
pub type Vec2 = nalgebra::Vector2<f64>;

/// Mesh coordinates are multiples of this, about half a millimetre, and under 2¹⁵ m. Differences
/// then have 26 bits, so [`turn`] is exact in `f64` and no two stages disagree about a side.
pub const QUANTUM: f64 = 1.0 / 2048.0;

pub fn quantize(point: Vec2) -> Vec2 {
    // Adding 1.5 × 2⁵² quanta leaves no bits for a fraction of one; `round` is a slow call.
    const SHIFT: f64 = QUANTUM * (3u64 << 51) as f64;
    point.map(|x| (x + SHIFT) - SHIFT)
}

/// Positive if `c` lies left of the line from `a` to `b`, negative if right, zero if on it.
pub fn turn(a: Vec2, b: Vec2, c: Vec2) -> f64 {
    (b - a).perp(&(c - a))
}

/// `direction` turned a quarter to the left.
pub fn left_of(direction: Vec2) -> Vec2 {
    Vec2::new(-direction.y, direction.x)
}

pub fn nearest_on_segment(point: Vec2, a: Vec2, b: Vec2) -> Vec2 {
    let (along, span) = ((point - a).dot(&(b - a)), (b - a).norm_squared());
    if along <= 0.0 {
        a
    } else if along >= span {
        b
    } else {
        a + (b - a) * (along / span)
    }
}

/// The same angle between −π and π.
pub fn wrapped(angle: f64) -> f64 {
    if angle.abs() <= PI { angle } else { (angle + PI).rem_euclid(TAU) - PI }
}

pub fn bearing(from: Vec2, to: Vec2) -> f64 {
    (to.y - from.y).atan2(to.x - from.x)
}

/// The shares of the way from `a` to `b` between which it is within `reach` of `point`.
pub fn within(a: Vec2, b: Vec2, point: Vec2, reach: f64) -> Option<[f64; 2]> {
    let (span, offset) = ((b - a).norm_squared(), point - a);
    if span == 0.0 {
        return (offset.norm() <= reach).then_some([0.0, 1.0]);
    }
    let middle = offset.dot(&(b - a)) / span;
    let half_squared = middle * middle + (reach * reach - offset.norm_squared()) / span;
    let half = (half_squared >= 0.0).then(|| half_squared.sqrt())?;
    let [from, to] = [(middle - half).max(0.0), (middle + half).min(1.0)];
    (from <= to).then_some([from, to])
}

/// The points of `line` that lie every `spacing` metres along it, and its corners.
pub fn dense(line: &[Vec2], spacing: f64) -> Vec<Vec2> {
    let mut points = Vec::with_capacity((length(line) / spacing) as usize + line.len());
    for pair in line.windows(2) {
        let count = ((pair[1] - pair[0]).norm() / spacing).ceil();
        points
            .extend((0..count as u32).map(|done| pair[0].lerp(&pair[1], f64::from(done) / count)));
    }
    points.extend(line.last());
    points
}

/// `line` with its ends, and only those points between that are `spacing` metres from the last one kept.
pub fn thinned(line: &[Point], spacing: f64) -> Vec<Point> {
    let mut points = line[..line.len() - 1].to_vec();
    points.dedup_by(|point, kept| distance(*point, *kept) < spacing);
    points.push(line[line.len() - 1]);
    points
}

pub fn length(points: &[Vec2]) -> f64 {
    points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum()
}

/// Whether two segments cross, at an end of neither.
pub fn cross(first: [Vec2; 2], second: [Vec2; 2]) -> bool {
    let straddles = |[a, b]: [Vec2; 2], [c, d]: [Vec2; 2]| turn(a, b, c) * turn(a, b, d) < 0.0;
    straddles(first, second) && straddles(second, first)
}

pub fn crosses_itself(points: &[Vec2]) -> bool {
    points.windows(2).enumerate().any(|(i, s)| {
        let mut earlier = points[..i].windows(2);
        earlier.any(|t| t[0] == s[0] || cross([s[0], s[1]], [t[0], t[1]]))
    })
}

pub fn distance(a: Point, b: Point) -> f64 {
    (Vec2::from(a) - Vec2::from(b)).norm()
}

/// If the line turns at its middle point by more than the angle of `cosine`, the two points that cut that corner: on
/// each side `reach` from it, or a third of the shorter side.
pub fn corner_cut(
    [before, corner, after]: [Vec2; 3],
    reach: f64,
    cosine: f64,
) -> Option<[Vec2; 2]> {
    let (arriving, leaving) = (corner - before, after - corner);
    let reach = reach.min(arriving.norm().min(leaving.norm()) / 3.0);
    let is_sharp = arriving.dot(&leaving) < cosine * arriving.norm() * leaving.norm();
    is_sharp.then(|| [corner - arriving.normalize() * reach, corner + leaving.normalize() * reach])
}

/// Of some dozens of `points`, spread evenly among them, the one furthest from `line`, and how far.
pub fn furthest_from(line: &[Vec2], points: &[Vec2]) -> (Vec2, f64) {
    let gap = |point: Vec2| {
        let gaps = line
            .windows(2)
            .map(|pair| (nearest_on_segment(point, pair[0], pair[1]) - point).norm_squared());
        (point, gaps.fold(f64::INFINITY, f64::min).sqrt())
    };
    let samples = points.iter().step_by(points.len() / 48 + 1).copied();
    samples.map(gap).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}

/// The sides of a polygon.
pub fn sides(corners: &[Vec2]) -> impl Iterator<Item = [Vec2; 2]> {
    (0..corners.len()).map(|index| [corners[index], corners[(index + 1) % corners.len()]])
}

pub fn encloses(corners: &[Vec2], point: Vec2) -> bool {
    let is_to_the_right = |&[a, b]: &[Vec2; 2]| {
        (a.y > point.y) != (b.y > point.y) && (turn(a, b, point) > 0.0) == (b.y > a.y)
    };
    sides(corners).filter(is_to_the_right).count() % 2 == 1
}

/// The unit vector at `yaw`.
pub fn direction(yaw: f64) -> Vec2 {
    let (sin, cos) = yaw.sin_cos();
    Vec2::new(cos, sin)
}
