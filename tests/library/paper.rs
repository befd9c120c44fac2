//! The figures of the authors' own program, on the paper's grids.

#[path = "../../examples/paper/grids.rs"]
mod grids;

use grids::Experiment;
use hstar::{Algorithm, Surface, SurfaceRoute};

use crate::{assert_says, oracle, settings};

fn run(experiment: &Experiment, algorithm: Algorithm, alpha: f64) -> SurfaceRoute {
    let settings = settings(|s| (s.algorithm, s.alpha) = (algorithm, alpha));
    experiment.surface.plan(&experiment.reference, &settings).unwrap()
}

fn figures(route: &SurfaceRoute) -> String {
    format!("{:.6} {:.4}", route.length, route.projection_difference)
}

#[test]
fn the_five_hole_complex_and_its_reference_are_the_papers() {
    let five = grids::five_holes();
    let reference: Vec<_> = five.reference.iter().map(|&vertex| grids::point(vertex)).collect();
    assert_eq!((grids::five_hole_triangles().len(), five.surface.holes()), (508, 5));
    assert!((oracle::length(&reference) - 8.092_047).abs() < 1e-6);
}

#[test]
fn hstar_gives_the_papers_lengths_and_differences() {
    let five = grids::five_holes();
    assert_eq!(
        [0.0, 0.5, 1.6, 2.0, 5.0, 7.0].map(|alpha| figures(&run(&five, Algorithm::HStar, alpha))),
        [
            "3.023689 2.9379",
            "3.218951 2.3993",
            "4.238015 1.6955",
            "6.199888 0.0000",
            "6.606205 0.0000",
            "6.606205 0.0000"
        ]
    );
}

#[test]
fn rollout_is_no_longer_than_the_authors() {
    let five = grids::five_holes();
    let cases = [
        (Algorithm::RHStar, 2.0, 6.199_888),
        (Algorithm::RHStar, 5.0, 6.357_023),
        (Algorithm::PRHStar, 2.0, 6.199_888),
        (Algorithm::PRHStar, 5.0, 6.291_935),
    ];
    for (algorithm, alpha, theirs) in cases {
        let route = run(&five, algorithm, alpha);
        assert!(route.projection_difference == 0.0 && route.length <= theirs + 1e-6);
    }
    assert!(
        run(&five, Algorithm::PRHStar, 2.0).visited < run(&five, Algorithm::RHStar, 2.0).visited
    );
}

#[test]
fn blk_gives_the_papers_shortest_homologous_lengths() {
    assert_eq!(
        figures(&run(&grids::five_holes(), Algorithm::Exact, f64::INFINITY)),
        "6.199888 0.0000"
    );
    let lengths = [
        3.023_689, 3.023_689, 3.674_563, 4.238_015, 6.199_888, 6.199_888, 6.460_237, 6.460_237,
        6.460_237,
    ];
    for (holes, length) in (1..).zip(lengths) {
        let route = run(&grids::crosses(holes), Algorithm::Exact, f64::INFINITY);
        assert_eq!(figures(&route), format!("{length:.6} 0.0000"));
    }
}

#[test]
fn exact_is_cheapest_and_fortified_rollout_never_loses_to_hstar() {
    let five = grids::five_holes();
    for alpha in (0..30).map(|step| f64::from(step) / 5.0) {
        let [exact, hstar, rollout, pruned] =
            [Algorithm::Exact, Algorithm::HStar, Algorithm::RHStar, Algorithm::PRHStar]
                .map(|algorithm| run(&five, algorithm, alpha))
                .map(|route| route.length + alpha * route.projection_difference);
        assert!(exact <= rollout.min(pruned) + 1e-5 && rollout.max(pruned) <= hstar + 1e-5);
    }
}

#[test]
fn a_mesh_that_is_no_disc_with_holes_is_refused() {
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [2.0, 0.0], [2.0, 1.0], [3.0, 3.0]];
    assert_says(Surface::new(&points, &[]), "one connected piece");
    assert_says(Surface::new(&points, &[[0, 1, 9]]), "does not exist");
    assert_says(Surface::new(&points, &[[0, 1, 3]]), "no finite area");
    assert_says(Surface::new(&points, &[[0, 1, 2], [0, 1, 4]]), "overlaps");
    assert_says(Surface::new(&points, &[[0, 1, 2], [1, 3, 4]]), "touches itself");
    assert_says(Surface::new(&points, &[[0, 1, 2], [3, 4, 5]]), "one connected piece");
    assert_says(Surface::new(&points, &[[0, 1, 2]]).unwrap().join(&[0, 5]), "in no triangle");
}
