//! Seeded hunts for geometry faults. `HSTAR_CASES=5000` makes them long, and `HSTAR_SEED` sets the
//! first case.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use hstar::{Algorithm, Grid, Planner, Point, Settings};

use crate::checks::{SLACK, checked_plan};
use crate::maps::{clutter, drawn};
use crate::oracle::{at_cell, clearance, distance, sharpest_turn};
use crate::settings;

pub fn for_each_case(case: impl Fn(&mut Rng)) {
    let number = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let first: u64 = number("HSTAR_SEED", 0);
    for seed in first..first + number("HSTAR_CASES", 60) {
        let outcome = catch_unwind(AssertUnwindSafe(|| case(&mut Rng::with_seed(seed))));
        assert!(outcome.is_ok(), "it fails with HSTAR_SEED={seed}");
    }
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// Turned, and moved as far as UTM coordinates go.
fn placed_anywhere(rng: &mut Rng, grid: &Grid) -> Grid {
    let yaw = 7.0 * rng.f64();
    let origin = pick(rng, &[[0.0; 3], [-3.2, 1.7, yaw], [683_211.3, 5_248_730.9, yaw]]);
    Grid::new(grid.width(), grid.height(), grid.resolution(), origin, grid.cells().to_vec())
        .unwrap()
}

fn awkward_map(rng: &mut Rng) -> Grid {
    let (side, period) = (rng.usize(24..64), rng.usize(2..9));
    let (resolution, density) =
        (pick(rng, &[0.02, 0.05, 0.1, 0.25, 1.0]), 0.002 + 0.2 * rng.f64().powi(3));
    let kind = rng.u8(..6);
    drawn(side, side, resolution, |x, y| {
        let depth = x.min(y).min(side - 1 - x).min(side - 1 - y);
        match kind {
            0 => rng.f64() < density,
            1 => (x / period + y / period) % 2 == 0 && (x / period * 7 + y / period * 3) % 5 > 1,
            2 => (x + y) % (3 * period) == 0 && rng.f64() > density,
            3 => (x % (2 * period) == 0 || y % (2 * period) == 0) && rng.u8(..4) > 0,
            4 => depth % (period + 2) == period && rng.f64() > density / 4.0,
            _ => x % (period + 2) == 0 && y % (period + 2) == 0,
        }
    })
}

fn any_settings(rng: &mut Rng, resolution: f64) -> Settings {
    settings(|s| {
        s.robot_radius = pick(rng, &[0.0, 0.0, 0.01, 0.2, resolution / 2.0, resolution]);
        s.preferred_margin = pick(rng, &[0.0, 0.02, 0.15, 0.6]);
        s.alpha = pick(rng, &[0.0, 0.5, 3.0, f64::INFINITY]);
        s.algorithm =
            pick(rng, &[Algorithm::Auto, Algorithm::Auto, Algorithm::HStar, Algorithm::PRHStar]);
        s.alternatives = pick(rng, &[0, 0, 2]);
    })
}

/// Anywhere, on the cells' corners and centres, or on the mesh's own vertices and edges.
fn any_reference(rng: &mut Rng, grid: &Grid, mesh: &[[Point; 2]]) -> Vec<Point> {
    let kind = rng.u8(..3);
    let point = |_| {
        let [x, y] = [grid.width(), grid.height()].map(|cells| rng.f64() * cells as f64);
        match (kind, rng.choice(mesh)) {
            (0, _) | (_, None) => at_cell(grid, x, y),
            (1, _) => at_cell(grid, (2.0 * x).round() / 2.0, (2.0 * y).round() / 2.0),
            (_, Some(&[a, b])) => {
                pick(rng, &[a, b, [0, 1].map(|axis| f64::midpoint(a[axis], b[axis]))])
            }
        }
    };
    let mut points: Vec<Point> = (0..7).map(point).collect();
    points.truncate(rng.usize(2..=7));
    if rng.u8(..5) == 0 {
        points.push(points[0]);
    }
    points
}

/// A random walk by straight lines that keep `room`. It crosses itself and winds freely.
pub fn roomy_reference(rng: &mut Rng, grid: &Grid, room: f64) -> Option<Vec<Point>> {
    let (wanted, mut points) = (rng.usize(2..14), Vec::<Point>::new());
    let with_room = settings(|s| s.robot_radius = room + 0.01);
    for _ in 0..400 {
        let next = at_cell(grid, rng.f64() * grid.width() as f64, rng.f64() * grid.height() as f64);
        if points.len() < wanted
            && grid.is_clear(&[*points.last().unwrap_or(&next), next], &with_room)
        {
            points.push(next);
        }
    }
    (points.len() > 1).then_some(points)
}

#[test]
fn awkward_maps_give_sound_routes_or_clear_refusals() {
    for_each_case(|rng| {
        let grid = awkward_map(rng);
        let (grid, settings) = (placed_anywhere(rng, &grid), any_settings(rng, grid.resolution()));
        let planner = Planner::new(&grid, &settings).unwrap();
        let mesh = planner.mesh_edges(false);
        for _ in 0..4 {
            checked_plan(&planner, &grid, &any_reference(rng, &grid, &mesh), &settings);
        }
        if let Some(reference) = roomy_reference(rng, &grid, settings.robot_radius + SLACK) {
            assert!(checked_plan(&planner, &grid, &reference, &settings).is_some());
        }
    });
}

#[test]
fn classes_agree_with_winding_numbers_and_clearance_is_kept() {
    for_each_case(|rng| {
        let grid = clutter(rng, 200, 0.05, 25, 14);
        let (grid, settings) = (placed_anywhere(rng, &grid), any_settings(rng, 0.05));
        let reference = roomy_reference(rng, &grid, settings.robot_radius + SLACK).unwrap();
        assert!(
            checked_plan(&Planner::new(&grid, &settings).unwrap(), &grid, &reference, &settings)
                .is_some()
        );
    });
}

#[test]
fn auto_is_repeatable_and_no_dearer_than_its_parts() {
    for_each_case(|rng| {
        let grid = clutter(rng, 200, 0.05, 20, 20);
        let Some(reference) = roomy_reference(rng, &grid, 0.3) else { return };
        let (alpha, margin) = (pick(rng, &[0.3, 1.0, 3.0, 10.0]), pick(rng, &[0.0, 0.15]));
        let answer = |algorithm, alpha| {
            let settings = settings(|s| {
                (s.algorithm, s.alpha, s.preferred_margin) = (algorithm, alpha, margin)
            });
            crate::plan(&grid, &reference, &settings).unwrap().routes.remove(0)
        };
        let auto = answer(Algorithm::Auto, alpha);
        assert_eq!(auto, answer(Algorithm::Auto, alpha));
        for part in [
            answer(Algorithm::HStar, alpha),
            answer(Algorithm::Auto, 0.0),
            answer(Algorithm::Auto, f64::INFINITY),
        ] {
            let cost = part.length + alpha * part.projection_difference;
            assert!(auto.cost <= cost + 1e-6, "{} against {cost}", auto.cost);
        }
    });
}

#[test]
fn the_margin_is_kept_with_gentle_turns_wherever_there_is_room() {
    for_each_case(|rng| {
        let (grid, margin) = (clutter(rng, 240, 0.05, 14, 24), pick(rng, &[0.05, 0.15, 0.3, 0.6]));
        let settings = settings(|s| (s.alpha, s.preferred_margin) = (f64::INFINITY, margin));
        let Some(reference) = roomy_reference(rng, &grid, 0.2 + margin + SLACK) else { return };
        let planner = Planner::new(&grid, &settings).unwrap();
        let points =
            checked_plan(&planner, &grid, &reference, &settings).unwrap().routes.remove(0).points;
        let least = clearance(&grid, &points, 1.0);
        assert!(least >= 0.2 + margin - 0.01, "it keeps {least} m with a margin of {margin}");
        assert!(sharpest_turn(&points) <= 20.0, "it turns {}°", sharpest_turn(&points));
        assert!(points.windows(2).all(|pair| distance(pair[0], pair[1]) > 0.0));
    });
}
