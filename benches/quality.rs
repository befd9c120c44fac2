//! How near each algorithm comes to the optimum that `exact` proves.

mod support;

use hstar::Algorithm::{self, Auto, Exact, HStar, PRHStar, RHStar};
use hstar::Planner;

const REFERENCES: usize = 20;
const ALPHAS: [f64; 5] = [0.3, 1.0, 3.0, 10.0, f64::INFINITY];
const ALGORITHMS: [(&str, Algorithm); 4] =
    [("auto", Auto), ("H*", HStar), ("RH*", RHStar), ("PRH*", PRHStar)];

/// A reference whose ends are this many metres apart may be a lap, which `auto` keeps at any cost.
const LAP_GAP: f64 = 0.5;

fn main() {
    let mut ratios: [Vec<f64>; 4] = Default::default();
    let (mut queries, mut cut_short) = (0, [0; 4]);
    for (name, grid) in support::all_maps() {
        let mut settings = support::taut();
        let mut planner = Planner::new(&grid, &settings).unwrap();
        let before = ratios[0].len();
        for (index, reference) in support::references(&grid, REFERENCES).iter().enumerate() {
            let ([x, y], [to_x, to_y]) = (reference[0], reference[reference.len() - 1]);
            if (to_x - x).hypot(to_y - y) <= LAP_GAP {
                continue;
            }
            for alpha in ALPHAS {
                let mut plan = |algorithm| {
                    (settings.algorithm, settings.alpha) = (algorithm, alpha);
                    planner.update(&grid, &settings).unwrap();
                    planner.plan(reference).unwrap()
                };
                queries += 1;
                let optimum = plan(Exact);
                if optimum.stats.timed_out {
                    continue;
                }
                for (place, (_, algorithm)) in ALGORITHMS.into_iter().enumerate() {
                    let found = plan(algorithm);
                    let ratio = (found.routes[0].cost + 1e-9) / (optimum.routes[0].cost + 1e-9);
                    if algorithm == Auto && ratio > 1.01 {
                        eprintln!(
                            "{name}, reference {index}, alpha {alpha}: auto is {ratio:.3} times the optimum"
                        );
                    }
                    ratios[place].push(ratio);
                    cut_short[place] += usize::from(found.stats.timed_out);
                }
            }
        }
        eprintln!("{name}: exact finished {} queries", ratios[0].len() - before);
    }

    println!("exact finished {} of {queries} queries\n", ratios[0].len());
    println!(
        "| algorithm | optimal | within 1% | within 5% | worst | out of time |\n|---|---|---|---|---|---|"
    );
    for (((name, _), ratios), cut_short) in ALGORITHMS.iter().zip(&ratios).zip(cut_short) {
        let share = |most: f64| {
            100.0 * ratios.iter().filter(|&&ratio| ratio <= most).count() as f64
                / ratios.len() as f64
        };
        let worst = ratios.iter().copied().fold(1.0, f64::max);
        println!(
            "| {name} | {:.1}% | {:.1}% | {:.1}% | {worst:.3}× | {cut_short} |",
            share(1.000_001),
            share(1.01),
            share(1.05)
        );
    }
}
