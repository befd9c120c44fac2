//! The time that choosing a chain adds to a plan, on a network of 10,000 edges.

#[allow(dead_code, reason = "this benchmark uses a part")]
#[path = "support/costmap.rs"]
mod costmap;
mod support;

use costmap::Costmap;
use hstar::{Config, Lane, Planner, RouteNetwork};
use support::{median, timed};

/// The hall has this many aisles each way, 2 m apart.
const AISLES: usize = 72;

fn main() {
    let costmap = Costmap::new(&support::maps::hall(AISLES + 1, AISLES + 1), true);
    let junction = |[x, y]: [usize; 2]| [2.0 * (x + 1) as f64, 2.0 * (y + 1) as f64];
    let mut lanes = Vec::new();
    for (aisle, step) in (0..AISLES).flat_map(|aisle| (1..AISLES).map(move |step| (aisle, step))) {
        // One-way, and each against the one beside it.
        let [from, to] = if aisle % 2 == 0 { [step - 1, step] } else { [step, step - 1] };
        lanes.push(Lane::new("across", [[from, aisle], [to, aisle]].map(junction)));
        lanes.push(Lane::new("up", [[aisle, to], [aisle, from]].map(junction)));
    }
    let (count, mut settings) = (lanes.len(), Config::for_costmap().planner);
    let (network, build) = timed(|| RouteNetwork::new(lanes).unwrap());
    settings.route_network = network;
    let (planner, mut rng) =
        (Planner::new(&costmap.grid(), &settings).unwrap(), fastrand::Rng::with_seed(1));

    let plan = |_| {
        let ends = [(); 2].map(|()| junction([(); 2].map(|()| rng.usize(..AISLES))));
        let plan = planner.plan(&ends).unwrap();
        let chain = 1e3 * support::stage_time(&plan.stats, "chain").as_secs_f64();
        [chain, plan.stats.plan_ms, plan.routes[0].length]
    };
    let rows: Vec<[f64; 3]> = (0..200).map(plan).collect();
    let [chain, whole, metres] = [0, 1, 2].map(|column| median(rows.iter().map(|row| row[column])));
    let most = rows.iter().map(|row| row[0]).fold(0.0, f64::max);
    println!("{count} edges are made ready in {build:.0} ms. The median route has {metres:.0} m.");
    println!(
        "Its plan takes {whole:.2} ms, and its chain {chain:.2} ms of that; the slowest chain {most:.2} ms."
    );
}
