//! The three experiments of "Efficient Path Planning with Soft Homology Constraints".
//!
//! `cargo run --release --example paper [FOLDER]` prints the tables and draws the figures.

mod grids;
mod plots;

use std::path::{Path, PathBuf};
use std::time::Instant;

use grids::Experiment;
use hstar::Algorithm::{self, Exact, HStar, PRHStar, RHStar};
use hstar::{Settings, SurfaceRoute};
use plots::{Outcome, Panel};

const ALGORITHMS: [(&str, Algorithm); 4] =
    [("H*", HStar), ("RH*", RHStar), ("PRH*", PRHStar), ("BLK", Exact)];

fn main() -> Outcome {
    let folder = std::env::args().nth(1).map_or("target/paper".into(), PathBuf::from);
    std::fs::create_dir_all(&folder)?;
    six_alphas(&folder)?;
    alpha_sweep(&folder)?;
    more_holes(&folder)?;
    println!("\nThe figures are in {}", folder.display());
    Ok(())
}

/// BLK solves the hard problem, whatever alpha the others are given.
fn run(experiment: &Experiment, algorithm: Algorithm, alpha: f64) -> SurfaceRoute {
    let mut settings = Settings::default();
    (settings.algorithm, settings.time_budget) = (algorithm, 60.0);
    settings.alpha = if algorithm == Exact { f64::INFINITY } else { alpha };
    experiment.surface.plan(&experiment.reference, &settings).expect("the settings are valid")
}

fn six_alphas(folder: &Path) -> Outcome {
    let five = grids::five_holes();
    println!(
        "Five holes\n\n| | alpha | length | Δγ | visits | median µs |\n|---|---|---|---|---|---|"
    );
    let alphas: [&[f64]; 4] =
        [&[0.0, 0.5, 1.6, 2.0, 5.0, 7.0], &[2.0, 5.0], &[2.0, 5.0], &[f64::INFINITY]];
    for ((name, algorithm), alphas) in ALGORITHMS.into_iter().zip(alphas) {
        for &alpha in alphas {
            let mut times = [0.0; 51].map(|_| {
                let began = Instant::now();
                std::hint::black_box(run(&five, algorithm, alpha));
                began.elapsed().as_secs_f64() * 1e6
            });
            times.sort_by(f64::total_cmp);
            let SurfaceRoute { length, projection_difference, visited, .. } =
                run(&five, algorithm, alpha);
            println!(
                "| {name} | {alpha} | {length:.6} | {projection_difference:.4} | {visited} | {:.0} |",
                times[25]
            );
        }
    }
    let paths: Vec<_> = alphas[0]
        .iter()
        .map(|&alpha| (format!("alpha = {alpha}"), run(&five, HStar, alpha).vertices))
        .collect();
    plots::paths(&folder.join("paths.svg"), &grids::five_hole_triangles(), &five.reference, &paths)
}

fn alpha_sweep(folder: &Path) -> Outcome {
    let five = grids::five_holes();
    let alphas = (0..30).map(|step| 6.0 * f64::from(step) / 29.0);
    let rows: Vec<Row> = alphas
        .map(|alpha| (alpha, ALGORITHMS.map(|(_, algorithm)| run(&five, algorithm, alpha))))
        .collect();
    print_rows("The alpha sweep", "alpha", 3, &rows);
    let difference = panel("projection difference", &rows, |route| route.projection_difference);
    let [length, visits] = length_and_visits(&rows);
    plots::charts(&folder.join("sweep.svg"), "alpha", &[length, difference, visits])
}

/// Each heuristic gets twenty alphas from 0 to 3, and keeps its shortest path in the reference's
/// class, or else its nearest.
fn more_holes(folder: &Path) -> Outcome {
    let row = |holes: usize| {
        let experiment = grids::crosses(holes);
        let best = |(_, algorithm)| {
            let routes =
                (0..20).map(|step| run(&experiment, algorithm, 3.0 * f64::from(step) / 19.0));
            let rank = |route: &SurfaceRoute| 1e6 * route.projection_difference + route.length;
            routes.min_by(|a, b| rank(a).total_cmp(&rank(b))).expect("there are twenty")
        };
        (holes as f64, ALGORITHMS.map(best))
    };
    let rows: Vec<Row> = (1..=9).map(row).collect();
    print_rows("One to nine holes", "holes", 0, &rows);
    plots::charts(&folder.join("holes.svg"), "holes", &length_and_visits(&rows))
}

/// The value on the x axis, and each algorithm's route.
type Row = (f64, [SurfaceRoute; 4]);

fn print_rows(title: &str, x_label: &str, decimals: usize, rows: &[Row]) {
    println!("\n{title}: length (visits), with * where the class is not the reference's\n");
    println!("| {x_label} | H* | RH* | PRH* | BLK |\n|---|---|---|---|---|");
    for (x, routes) in rows {
        let cell = |route: &SurfaceRoute| {
            let mark = if route.projection_difference > 0.0 { "*" } else { "" };
            format!("{:.6}{mark} ({})", route.length, route.visited)
        };
        println!("| {x:.decimals$} | {} |", routes.each_ref().map(cell).join(" | "));
    }
}

fn length_and_visits(rows: &[Row]) -> [Panel; 2] {
    [
        panel("length", rows, |route| route.length),
        panel("log10 of visits", rows, |route| (route.visited as f64).log10()),
    ]
}

fn panel(title: &'static str, rows: &[Row], figure: fn(&SurfaceRoute) -> f64) -> Panel {
    let line = |index: usize| {
        (ALGORITHMS[index].0, rows.iter().map(|(x, routes)| [*x, figure(&routes[index])]).collect())
    };
    Panel { title, lines: (0..ALGORITHMS.len()).map(line).collect() }
}
