//! Short straight strokes that show which way a line is driven.

use crate::network::Lane;
use crate::reference::DENSE;
use crate::settings::Settings;
use crate::support::geometry::{Point, Vec2, distance, thinned};
use crate::support::polyline::Polyline;

/// Arrowheads are about this many times their size apart.
const PITCH: f64 = 11.0;

/// The two strokes of each arrowhead along `line`, which are `size` metres long.
pub fn arrowheads(line: &[Point], size: f64) -> Vec<[Point; 2]> {
    let line = Polyline::of(line);
    let count = if line.length() > size { (line.length() / (PITCH * size)).ceil() } else { 0.0 };
    let barbs = |index: u32| {
        // Wholly past the middle, so that those of a two-way lane stay apart.
        let share = line.length() / count;
        let mark = share * f64::from(index) + (0.5 * share + size).clamp(0.65 * share, share);
        let (tip, back) = (line.at(mark), line.at(mark - size / 2.0) - line.at(mark));
        [0.6, -0.6].map(|turn| {
            let (sin, cos) = (back.y.atan2(back.x) + turn).sin_cos();
            [tip, tip + size * Vec2::new(cos, sin)].map(Into::into)
        })
    };
    (0..count as u32).flat_map(barbs).collect()
}

/// The stretches of a chain that follow lanes. A straight line between them might cross walls.
pub fn on_lanes(chain: &[Point]) -> impl Iterator<Item = &[Point]> {
    chain.chunk_by(|a, b| distance(*a, *b) <= DENSE).filter(|stretch| stretch.len() > 1)
}

/// The open lanes with their arrowheads, and the closed ones with a cross too.
pub fn lanes(settings: &Settings, size: f64) -> [Vec<[Point; 2]>; 2] {
    let (network, mut strokes) = (&settings.route_network, [Vec::new(), Vec::new()]);
    for (Lane { points, .. }, is_closed) in
        network.lanes().iter().zip(network.closed(&settings.closed_lanes))
    {
        let (line, own) = (thinned(points, size / 2.0), &mut strokes[usize::from(is_closed)]);
        own.extend(line.windows(2).map(|pair| [pair[0], pair[1]]).chain(arrowheads(&line, size)));
        own.extend(is_closed.then(|| cross(&line, size)).into_iter().flatten());
    }
    strokes
}

/// Before the middle, where no arrowhead is. It shows which way of a two-way lane is closed.
fn cross(line: &[Point], size: f64) -> [[Point; 2]; 2] {
    let line = Polyline::of(line);
    let centre = line.at((0.3 * line.length()).min(0.3 * PITCH * size));
    [1.0, -1.0]
        .map(|slope| [0.6, -0.6].map(|side| (centre + side * size * Vec2::new(1.0, slope)).into()))
}
