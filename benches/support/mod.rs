//! The benchmarks' maps and queries.
//!
//! `HSTAR_MAPS` names a folder, which is searched one level deep for map_server YAML files.
//! Without it, the maps are generated.

#![allow(dead_code, reason = "each benchmark uses a part")]

#[path = "../../tests/support/maps.rs"]
pub mod maps;
mod table;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fastrand::Rng;
use hstar::{Grid, Planner, Point, Settings, Stats};
use nalgebra::{Point2, Similarity2, Vector2};
#[allow(unused_imports, reason = "each benchmark uses a part")]
pub use table::Table;

pub fn all_maps() -> Box<dyn Iterator<Item = (String, Grid)>> {
    let Some(folder) = std::env::var_os("HSTAR_MAPS") else {
        let clutter = |side, count| maps::clutter(&mut Rng::with_seed(1), side, 0.05, count, 50);
        let generated = [
            ("clutter_25m", clutter(500, 40)),
            ("clutter_80m", clutter(1600, 400)),
            ("hall_100", maps::hall(10, 10)),
        ];
        return Box::new(generated.into_iter().map(|(name, grid)| (name.into(), grid)));
    };
    let entries =
        |folder: &Path| folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut files: Vec<PathBuf> = entries(folder.as_ref())
        .flat_map(|path| entries(&path).chain([path.clone()]).collect::<Vec<_>>())
        .collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "yaml"));
    files.sort();
    assert!(!files.is_empty(), "there is no YAML file in {}", folder.display());
    Box::new(files.into_iter().filter_map(move |file| {
        let grid = hstar::input::read_map(&file)
            .inspect_err(|error| eprintln!("skipped {error}"))
            .ok()?
            .value;
        Some((
            file.strip_prefix(&folder)
                .ok()?
                .with_extension("")
                .iter()
                .next()?
                .to_string_lossy()
                .into(),
            grid,
        ))
    }))
}

/// Those of at least 600,000 cells, if there are any.
pub fn large_maps() -> Vec<(String, Grid)> {
    let (large, small): (Vec<_>, _) =
        all_maps().partition(|(_, grid)| grid.cells().len() >= 600_000);
    if large.is_empty() { small } else { large }
}

/// The default settings with no margin, so that lengths compare with other planners'.
pub fn taut() -> Settings {
    let mut settings = Settings::default();
    settings.preferred_margin = 0.0;
    settings
}

pub fn cells_to_map(grid: &Grid) -> Similarity2<f64> {
    let [x, y, yaw] = grid.origin();
    Similarity2::new(Vector2::new(x, y), yaw, grid.resolution())
}

/// Dense references through one or two random stops in the map's largest region.
pub fn references(grid: &Grid, count: usize) -> Vec<Vec<Point>> {
    let (mut settings, mut rng) = (Settings::default(), Rng::with_seed(seed()));
    let planner = Planner::new(grid, &settings).unwrap();
    let Some(&[home, _]) = planner.mesh_edges(true).first() else { return Vec::new() };
    settings.robot_radius += 0.1;
    let mut stop = || {
        let cell = |rng: &mut Rng| {
            Point2::new(
                rng.usize(..grid.width()) as f64 + 0.5,
                rng.usize(..grid.height()) as f64 + 0.5,
            )
        };
        let mut points = (0..100_000).map(|_| Point::from(cells_to_map(grid) * cell(&mut rng)));
        points.find(|&point| {
            grid.is_clear(&[point], &settings) && planner.plan(&[home, point]).is_ok()
        })
    };
    let reference = |index: usize| {
        let stops: Vec<Point> = (0..3 + index % 2).map(|_| stop()).collect::<Option<_>>()?;
        Some(
            stops
                .windows(2)
                .flat_map(|leg| planner.plan(leg).unwrap().routes.remove(0).points)
                .collect(),
        )
    };
    (0..count).map_while(reference).collect()
}

fn seed() -> u64 {
    std::env::var("HSTAR_SEED")
        .map_or(1, |seed| seed.parse().expect("HSTAR_SEED is a whole number"))
}

pub fn stage_names(stats: &Stats) -> Vec<&'static str> {
    let mut names: Vec<_> = stats.stages.iter().map(|stage| stage.0).collect();
    let mut seen = HashSet::new();
    names.retain(|name| seen.insert(*name));
    names
}

/// A stage that was retried is listed once for each try.
pub fn stage_time(stats: &Stats, name: &str) -> Duration {
    stats.stages.iter().filter(|stage| stage.0 == name).map(|stage| stage.1).sum()
}

/// The result of `job`, and its milliseconds.
pub fn timed<T>(job: impl FnOnce() -> T) -> (T, f64) {
    let began = Instant::now();
    (std::hint::black_box(job()), 1e3 * began.elapsed().as_secs_f64())
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}
