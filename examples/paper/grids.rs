//! The paper's complexes: 19 × 19 nodes over [-1, 1]², less the nodes of the holes.

use hstar::{Point, Surface};

const SIDE: usize = 19;

/// (column, row)
type Node = (usize, usize);

/// A complex and the reference on it.
pub struct Experiment {
    pub surface: Surface,
    pub reference: Vec<usize>,
}

pub fn point(vertex: usize) -> Point {
    [vertex % SIDE, vertex / SIDE].map(|index| index as f64 / 9.0 - 1.0)
}

fn vertex((column, row): Node) -> usize {
    row * SIDE + column
}

/// The grid's triangles that touch no removed node. The diagonals alternate.
fn triangles(is_removed: impl Fn(Node) -> bool) -> Vec<[usize; 3]> {
    let squares = (0..SIDE - 1).flat_map(|row| (0..SIDE - 1).map(move |column| (column, row)));
    let halves = squares.flat_map(|(c, r)| {
        let [a, b, d, e] = [(c, r), (c + 1, r), (c + 1, r + 1), (c, r + 1)];
        if (c + r) % 2 == 0 { [[a, b, e], [b, d, e]] } else { [[a, b, d], [a, d, e]] }
    });
    halves
        .filter(|half| !half.iter().any(|&node| is_removed(node)))
        .map(|half| half.map(vertex))
        .collect()
}

fn surface(triangles: &[[usize; 3]]) -> Surface {
    let points: Vec<Point> = (0..SIDE * SIDE).map(point).collect();
    Surface::new(&points, triangles).expect("the grid is a disc with holes")
}

pub fn five_hole_triangles() -> Vec<[usize; 3]> {
    let centres = [(4, 4), (14, 4), (4, 14), (14, 14), (9, 9)];
    triangles(|(c, r)| centres.iter().any(|&(x, y)| c.abs_diff(x) <= 1 && r.abs_diff(y) <= 1))
}

/// The S-shaped reference. Where shortest paths tie, the paper's passes above the middle holes,
/// which the key points at the top of each of them ensure.
fn reference(surface: &Surface, row: usize, above: &[Node]) -> Vec<usize> {
    let key_points =
        [&[(0, 0), (18, 0), (18, row)], above, &[(0, row), (0, 18), (18, 18)]].concat();
    surface
        .join(&key_points.into_iter().map(vertex).collect::<Vec<_>>())
        .expect("the key points are on the grid")
}

pub fn five_holes() -> Experiment {
    let surface = surface(&five_hole_triangles());
    Experiment { reference: reference(&surface, 10, &[(9, 11)]), surface }
}

/// The first `count` of nine cross-shaped holes, with the one reference that serves all nine.
pub fn crosses(count: usize) -> Experiment {
    let centres = [(9, 9), (4, 4), (14, 4), (14, 14), (4, 14), (4, 9), (14, 9), (9, 4), (9, 14)];
    let with = |count: usize| {
        surface(&triangles(|(c, r)| {
            centres[..count].iter().any(|&(x, y)| c.abs_diff(x) + r.abs_diff(y) <= 1)
        }))
    };
    Experiment {
        surface: with(count),
        reference: reference(&with(9), 9, &[(14, 11), (9, 11), (4, 11)]),
    }
}
