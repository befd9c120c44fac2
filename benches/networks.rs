//! The time that choosing a chain adds to a plan, on a network of 10,000 edges.

#[allow(dead_code, reason = "this benchmark uses a part")]
#[path = "support/costmap.rs"]
mod costmap;
mod support;

use costmap::Costmap;
use hstar::{Config, Grid, Lane, Planner, Point, RouteNetwork};
use support::{maps, median, timed};

fn main() {
    println!(
        "| site | edges | ms to build | median route m | chain ms | 95% within | whole plan ms |"
    );
    println!("|{}", "---|".repeat(7));
    // Three blocks of racks 1 m deep, with a lane each way in every aisle.
    let is_rack =
        |x: usize, y: usize| (60..80).contains(&(x % 80)) && (60..640).contains(&(y % 640));
    let (across, up) = ((0..27).map(|aisle| 1.5 + 4.0 * f64::from(aisle)), [1.5, 33.5, 65.5, 97.5]);
    let two_way = |ends: [Point; 2]| [ends, [ends[1], ends[0]]];
    let aisles = across.map(|x| [[x, 1.5], [x, 97.5]]).chain(up.map(|y| [[1.5, y], [105.5, y]]));
    let racks = maps::drawn(2140, 1980, 0.05, is_rack);
    measure("racks, 107 m × 99 m", &racks, aisles.flat_map(two_way), 0.6);
    measure(
        "open floor, 74 m square",
        &maps::drawn(1480, 1480, 0.05, |_, _| false),
        streets(1.0),
        1.0,
    );
    measure("5,329 pillars, 146 m square", &maps::hall(73, 73), streets(2.0), 2.0);
}

/// 72 each way and `pitch` apart. Each is one-way, against the one beside it.
fn streets(pitch: f64) -> impl Iterator<Item = [Point; 2]> {
    (1..=72).flat_map(move |street| {
        let (at, ends) = (pitch * f64::from(street), [pitch, 72.0 * pitch]);
        let [from, to] = if street % 2 == 0 { ends } else { [ends[1], ends[0]] };
        [[[from, at], [to, at]], [[at, to], [at, from]]]
    })
}

/// Each of `streets` is cut into edges of about `step` metres.
fn measure(name: &str, map: &Grid, streets: impl Iterator<Item = [Point; 2]>, step: f64) {
    let edges = streets.flat_map(|[from, to]| {
        let count = ((to[0] - from[0]).hypot(to[1] - from[1]) / step).round();
        let at =
            move |done: u32| [0, 1].map(|i| from[i] + (to[i] - from[i]) * f64::from(done) / count);
        (0..count as u32).map(move |done| Lane::new("", [at(done), at(done + 1)]))
    });
    let (lanes, mut settings) = (Vec::from_iter(edges), Config::for_costmap().planner);
    let (network, build) = timed(|| RouteNetwork::new(lanes.clone()).unwrap());
    settings.route_network = network;
    let planner = Planner::new(&Costmap::new(map, true).grid(), &settings).unwrap();

    let mut rng = fastrand::Rng::with_seed(1);
    let plan = |_| {
        let plan =
            planner.plan(&[(); 2].map(|()| lanes[rng.usize(..lanes.len())].points[0])).unwrap();
        let chain = 1e3 * support::stage_time(&plan.stats, "chain").as_secs_f64();
        [plan.routes[0].length, chain, plan.stats.plan_ms]
    };
    let mut rows: Vec<[f64; 3]> = (0..100).map(plan).collect();
    let [metres, chain, whole] = [0, 1, 2].map(|column| median(rows.iter().map(|row| row[column])));
    rows.sort_by(|a, b| a[1].total_cmp(&b[1]));
    let (edges, most) = (lanes.len(), rows[94][1]);
    println!(
        "| {name} | {edges} | {build:.0} | {metres:.0} | {chain:.1} | {most:.1} | {whole:.1} |"
    );
}
