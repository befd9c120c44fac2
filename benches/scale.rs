//! Time and memory over 10,000 updates, and from a hall of 500 pillars to one of 5,000.

#[allow(dead_code, reason = "this benchmark uses only the box")]
#[path = "support/changes.rs"]
mod changes;
mod support;

use hstar::Algorithm::{Auto, HStar};
use hstar::{Navigator, Planner, Request, Settings};

fn main() {
    updates();
    halls();
}

/// A box moves about a hall of 100 pillars, and the route across it is planned anew each time. Each
/// row has the same boxes and queries, so that only the planner's age differs.
fn updates() {
    let (grid, settings) = (support::maps::hall(10, 10), Settings::default());
    let mut planner = Planner::new(&grid, &settings).unwrap();
    println!("| updates | median ms to update | to plan | peak MB so far |\n|---|---|---|---|");
    for count in (2000..=10_000).step_by(2000) {
        let (mut navigator, mut rng) = (Navigator::default(), fastrand::Rng::with_seed(1));
        let replan = |_| {
            let changed = changes::with_box(&grid, [(); 2].map(|()| 3.0 + 14.0 * rng.f64()));
            planner.update(&changed, &settings).unwrap();
            let plan = navigator.plan_to(&planner, Request::new([2.0, 2.0]), [18.0, 16.0]);
            plan.map(|plan| [plan.stats.build_ms, plan.stats.plan_ms]).unwrap()
        };
        let times: Vec<[f64; 2]> = (0..2000).map(replan).collect();
        let [update, plan] =
            [0, 1].map(|part| support::median(times.iter().map(|both| both[part])));
        println!("| {count} | {update:.2} | {plan:.2} | {} |", peak_megabytes());
    }
}

fn halls() {
    println!(
        "\n| pillars | algorithm | build ms | first plan ms | both | peak MB so far |\n|---|---|---|---|---|---|"
    );
    for (columns, rows) in [(25, 20), (80, 63)] {
        let grid = support::maps::hall(columns, rows);
        // An S through the whole hall, along its aisles.
        let (right, middle, top) =
            (2.0 * (columns - 1) as f64, 2.0 * (rows / 2) as f64, 2.0 * (rows - 1) as f64);
        let reference =
            [[2.0, 2.0], [right, 2.0], [right, middle], [2.0, middle], [2.0, top], [right, top]];
        for algorithm in [HStar, Auto] {
            let mut settings = Settings::default();
            settings.algorithm = algorithm;
            let mut runs = [(); 7]
                .map(|()| Planner::new(&grid, &settings).unwrap().plan(&reference).unwrap().stats);
            runs.sort_by(|a, b| (a.build_ms + a.plan_ms).total_cmp(&(b.build_ms + b.plan_ms)));
            let (stats, total) = (&runs[3], runs[3].build_ms + runs[3].plan_ms);
            let mark = if stats.timed_out { " (out of time)" } else { "" };
            println!(
                "| {} | {algorithm:?} | {:.1} | {:.1}{mark} | {total:.1} | {} |",
                stats.holes,
                stats.build_ms,
                stats.plan_ms,
                peak_megabytes()
            );
        }
    }
}

fn peak_megabytes() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<u64>().ok()
    });
    kilobytes.map_or("unknown".into(), |kilobytes| (kilobytes / 1024).to_string())
}
