//! Time and memory over 10,000 replans, and from a hall of 500 pillars to one of 5,000.

#[allow(dead_code, reason = "this benchmark uses a part")]
#[path = "support/costmap.rs"]
mod costmap;
mod support;

use costmap::Costmap;
use hstar::Algorithm::{Auto, HStar};
use hstar::{Config, Navigator, Planner, Request, Settings};

fn main() {
    println!("| pillars | replans | median ms | mean ms | peak MB so far |\n|---|---|---|---|---|");
    replans(10, 10_000);
    replans(32, 4000);
    halls();
}

/// With the plugin's defaults, a box moves about a square hall, and the route across it is planned anew
/// each time. Each row has the same boxes, so that only the planner's age differs.
fn replans(side: usize, count: usize) {
    let (costmap, far) = (Costmap::new(&support::maps::hall(side, side), true), 2.0 * side as f64);
    let (settings, mut navigator) = (Config::for_costmap().planner, Navigator::default());
    let mut planner = Planner::new(&costmap.grid(), &settings).unwrap();
    for done in (2000..=count).step_by(2000) {
        let mut rng = fastrand::Rng::with_seed(1);
        let replan = |_| {
            let changed = costmap.with_box([(); 2].map(|()| 3.0 + (far - 8.0) * rng.f64()));
            let (_, milliseconds) = support::timed(|| {
                planner.update(&changed.grid(), &settings).unwrap();
                navigator.plan_to(&planner, Request::new([2.0; 2]), [far - 2.0, far - 4.0]).unwrap()
            });
            milliseconds
        };
        let times: Vec<f64> = (0..2000).map(replan).collect();
        let (mean, median) =
            (times.iter().sum::<f64>() / 2000.0, support::median(times.into_iter()));
        println!("| {} | {done} | {median:.2} | {mean:.2} | {} |", side * side, peak_megabytes());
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
