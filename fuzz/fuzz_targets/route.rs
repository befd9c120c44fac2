//! Any small grid and reference give sound routes or a clear refusal.

#![no_main]

#[path = "../../tests/library/checks.rs"]
mod checks;
#[allow(dead_code)]
#[path = "../../tests/support/oracle.rs"]
mod oracle;

use hstar::{Algorithm, Grid, Planner, Settings};

const SIDE: usize = 24;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&[scale, radius, shape, search], rest)) = bytes.split_first_chunk() else { return };
    let Some((points, bits)) = rest.split_first_chunk::<10>() else { return };
    let pick = |choices: [f64; 4], byte: u8| choices[usize::from(byte % 4)];

    let resolution = pick([0.03, 0.05, 0.25, 0.5], scale);
    let cell =
        |cell: usize| 100 * bits.get(cell / 8).map_or(0, |byte| byte >> (cell % 8) & 1) as i8;
    let cells = (0..SIDE * SIDE).map(cell).collect();
    let grid = Grid::new(SIDE, SIDE, resolution, [0.0, 0.0, f64::from(scale / 4)], cells).unwrap();

    let mut settings = Settings::default();
    settings.robot_radius = resolution * f64::from(radius % 32) / 16.0;
    settings.preferred_margin = pick([0.0, 0.01, 0.15, 1.0], shape);
    settings.alternatives = u32::from(shape / 128);
    settings.alpha = pick([0.0, 0.3, 3.0, f64::INFINITY], search);
    settings.algorithm = if search < 128 { Algorithm::Auto } else { Algorithm::PRHStar };
    settings.time_budget = 60.0;

    // Eighths of a cell, some of them off the map.
    let point =
        |pair: &[u8]| oracle::at_cell(&grid, f64::from(pair[0]) / 8.0, f64::from(pair[1]) / 8.0);
    let reference: Vec<_> = points.chunks(2).map(point).collect();
    checks::checked_plan(&Planner::new(&grid, &settings).unwrap(), &grid, &reference, &settings);
});
