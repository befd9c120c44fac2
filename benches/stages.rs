//! Criterion benchmarks of each stage of a build and a query, and of each algorithm.

mod support;

use std::time::Duration;

use criterion::Criterion;
use hstar::Algorithm::{Auto, HStar, PRHStar};
use hstar::{Planner, Settings};

fn main() {
    let quick = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(10))
        .measurement_time(Duration::from_millis(200));
    let mut criterion = quick.configure_from_args();
    for (name, grid) in support::all_maps() {
        let references = support::references(&grid, 8);
        let mut references = references.iter().cycle();
        let mut group = criterion.benchmark_group(name);
        let mut settings = Settings::default();
        let mut planner = Planner::new(&grid, &settings).unwrap();
        let Some(first) = references.next() else { continue };

        // The planner times its own stages. The build's come first, up to the reference's.
        let stages = support::stage_names(&planner.plan(first).unwrap().stats);
        let build_stages = stages.iter().position(|&stage| stage == "reference").unwrap();
        for (index, stage) in stages.into_iter().enumerate() {
            let mut once = |_| {
                let fresh = (index < build_stages).then(|| Planner::new(&grid, &settings).unwrap());
                let plan =
                    fresh.as_ref().unwrap_or(&planner).plan(references.next().unwrap()).unwrap();
                support::stage_time(&plan.stats, stage)
            };
            group.bench_function(stage, |bencher| {
                bencher.iter_custom(|runs| (0..runs).map(&mut once).sum())
            });
        }
        for algorithm in [Auto, HStar, PRHStar] {
            settings.algorithm = algorithm;
            planner.update(&grid, &settings).unwrap();
            group.bench_function(format!("query/{algorithm:?}"), |bencher| {
                bencher.iter(|| planner.plan(references.next().unwrap()))
            });
        }
    }
    criterion.final_summary();
}
