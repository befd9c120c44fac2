//! The sparse construction against the paper's dense one.

use std::sync::Arc;

use fastrand::Rng;
use nalgebra::{DMatrix, DVector};

use super::harmonic::{Harmonics, Weights};
use super::vector::LANES;
use super::winding::Winding;
use crate::map::grid::{Blocking, Grid};
use crate::map::mesh::{EdgeId, Mesh, Triangulation};
use crate::map::space::{FreeSpace, Outlines, Runs, SLACK};
use crate::settings::Settings;
use crate::support::geometry::Vec2;
use crate::support::rows::Rows;

/// The mesh of a room with a pillar in some of its 2 m squares, and the number of pillars.
fn pillared_room(seed: u64, squares: usize) -> (Arc<Mesh>, usize) {
    let (mut rng, side) = (Rng::with_seed(seed), 20 * squares);
    let mut cells = vec![0; side * side];
    let pillars: Vec<usize> = (0..squares * squares).filter(|_| rng.u8(..4) > 0).collect();
    for square in &pillars {
        let [x, y] =
            [square % squares, square / squares].map(|place| 20 * place + rng.usize(7..12));
        cells[y * side + x..][..rng.usize(1..3)].fill(100);
    }
    let grid = Grid::new(side, side, 0.1, [0.0; 3], cells).unwrap();
    let runs = Runs::new(&grid, Blocking::new(&Settings::default())).unwrap();
    let space = FreeSpace::new(runs, 0.2, SLACK, None).unwrap();
    let outlines = Outlines::new(&space, space.largest_region().unwrap(), 1.0, None).unwrap();
    (meshed(&outlines.rings.map(|corner| corner.point)), pillars.len())
}

fn meshed(rings: &Rows<Vec2>) -> Arc<Mesh> {
    Arc::new(Triangulation::new(rings).unwrap().mesh(rings).unwrap())
}

/// H, as wide as its blocks are.
fn basis(mesh: &Mesh, harmonics: &Harmonics) -> DMatrix<f64> {
    DMatrix::from_fn(mesh.edges().len(), harmonics.basis().width() * LANES, |pair, column| {
        f64::from(harmonics.basis().of_edge(EdgeId(2 * pair as u32)).1.as_flattened()[column])
    })
}

fn chain(mesh: &Mesh, edges: &[EdgeId]) -> DVector<f64> {
    let mut chain = DVector::zeros(mesh.edges().len());
    edges.iter().for_each(|edge| chain[edge.pair()] += f64::from(edge.sign()));
    chain
}

/// L₁ = ∂₁ᵀ∂₁ + ∂₂∂₂ᵀ
fn hodge_laplacian(mesh: &Mesh) -> DMatrix<f64> {
    let mut edge_boundaries = DMatrix::<f64>::zeros(mesh.vertex_count(), mesh.edges().len());
    for edge in mesh.edges() {
        edge_boundaries[(mesh.head(edge).index(), edge.pair())] = 1.0;
        edge_boundaries[(mesh.tail(edge).index(), edge.pair())] = -1.0;
    }
    let columns: Vec<_> =
        mesh.triangles().map(|triangle| chain(mesh, &mesh.sides(triangle))).collect();
    let triangle_boundaries = DMatrix::from_columns(&columns);
    edge_boundaries.transpose() * edge_boundaries
        + &triangle_boundaries * triangle_boundaries.transpose()
}

/// Random winding numbers, and loops round the holes that have them.
fn loops(mesh: &Mesh, rng: &mut Rng) -> (Vec<i32>, Vec<EdgeId>) {
    let turns: Vec<i32> = (0..mesh.hole_count()).map(|_| rng.i32(-2..=2)).collect();
    let rims = turns.iter().enumerate().flat_map(|(hole, &turns)| {
        let rim = mesh
            .rim(mesh.hole(hole))
            .map(move |edge| if turns < 0 { edge.reversed() } else { edge });
        rim.collect::<Vec<_>>().repeat(turns.unsigned_abs() as usize)
    });
    (turns.clone(), rims.collect())
}

#[test]
fn the_basis_is_an_orthonormal_basis_of_the_kernel_of_the_dense_laplacian() {
    for seed in 0..8 {
        let (mesh, pillars) = pillared_room(seed, 2 + seed as usize % 2);
        let eigen = hodge_laplacian(&mesh).symmetric_eigen();
        let null: Vec<usize> =
            (0..eigen.eigenvalues.len()).filter(|&i| eigen.eigenvalues[i] < 1e-9).collect();
        let kernel = eigen.eigenvectors.select_columns(&null);
        assert_eq!((mesh.hole_count(), kernel.ncols()), (pillars, pillars));

        // Equal projectors mean equal spans, and columns that are orthonormal or zero.
        let ours = basis(&mesh, &Harmonics::new(&mesh, Weights::Unit, 64));
        assert!((&ours * ours.transpose() - &kernel * kernel.transpose()).amax() < 1e-5);
        assert_eq!(ours.column_iter().filter(|column| column.norm() > 0.5).count(), pillars);
    }
}

#[test]
fn loops_have_their_winding_numbers_and_the_length_of_their_projection() {
    for seed in 0..20 {
        let (mesh, _) = pillared_room(seed, 5);
        let (turns, edges) = loops(&mesh, &mut Rng::with_seed(seed));
        assert_eq!(Winding::new(&mesh).between(&edges, &[]), turns);

        let harmonics = Harmonics::new(&mesh, Weights::Geometric, 64);
        let projected = (basis(&mesh, &harmonics).transpose() * chain(&mesh, &edges)).norm();
        assert!((harmonics.difference(&turns) / projected - 1.0).abs() < 1e-4);
    }
}

#[test]
fn a_projected_basis_is_near_the_exact_difference() {
    let (mesh, pillars) = pillared_room(1, 16);
    assert!(pillars > 64);
    let (harmonics, mut rng) = (Harmonics::new(&mesh, Weights::Geometric, 64), Rng::with_seed(1));
    let ratio = |_| {
        let (turns, edges) = loops(&mesh, &mut rng);
        super::vector::norm(&harmonics.project(1.0, &edges)) / harmonics.difference(&turns)
    };
    let ratios = [(); 50].map(ratio);
    // With 64 columns, one standard deviation is 1 / √128.
    let spread = (ratios.iter().map(|ratio| (ratio - 1.0).powi(2)).sum::<f64>() / 50.0).sqrt();
    assert!(spread < 0.13, "{spread}");
    assert!((ratios.iter().sum::<f64>() / 50.0 - 1.0).abs() < 0.05);
}

#[test]
fn the_difference_round_a_ring_is_near_the_continuous_one() {
    use std::f64::consts::TAU;
    let circle = |radius: f64, points: u32, turn: f64| {
        let point = |index| f64::from(index) * turn / f64::from(points);
        (0..points).map(point).map(|angle| Vec2::new(angle.cos(), angle.sin()) * radius).collect()
    };
    for (inner, points) in [(0.5, 8), (0.5, 24), (2.0, 12), (2.0, 40)] {
        let mesh =
            meshed(&Rows::from_lists(&[circle(4.0, points, TAU), circle(inner, points, -TAU)]));
        let ours = Harmonics::new(&mesh, Weights::Geometric, 64).difference(&[1]);
        // The square root of a coaxial line's capacitance.
        let continuous = (TAU / (4.0_f64 / inner).ln()).sqrt();
        assert!((ours / continuous - 1.0).abs() < 0.25, "{ours} against {continuous}");
    }
}
