//! Median times beside a grid A* and the polyanya crate, where our time goes, and the time from a
//! changed map to its route.

#[path = "support/changes.rs"]
mod changes;
#[path = "support/grid_astar.rs"]
mod grid_astar;
#[path = "support/replans.rs"]
mod replans;
mod support;

use std::collections::HashMap;

use grid_astar::GridAStar;
use hstar::Algorithm::{Auto, HStar, PRHStar};
use hstar::{Grid, Plan, Planner, Point};
use support::{median, timed};

const REFERENCES: usize = 15;

/// Maps with fewer cells are left out, if the folder has larger ones.
const LARGE: usize = 600_000;

const COLUMNS: [&str; 8] = [
    "build",
    "hstar",
    "auto",
    "auto with margin",
    "prhstar",
    "auto at alpha 0",
    "polyanya",
    "grid A*",
];

fn main() {
    let mut maps: Vec<(String, Grid)> = support::all_maps().collect();
    if maps.iter().any(|(_, grid)| grid.cells().len() >= LARGE) {
        maps.retain(|(_, grid)| grid.cells().len() >= LARGE);
    }
    println!(
        "| median ms | holes | vertices | {} |\n|{}",
        COLUMNS.join(" | "),
        "---|".repeat(COLUMNS.len() + 3)
    );
    let (mut rows, mut stages, mut gap) = (Vec::<[f64; 8]>::new(), Vec::new(), 0.0);
    for (name, grid) in &maps {
        let (times, plans) = measure(grid, &mut gap);
        let stats = &plans[0].stats;
        println!("| {name} | {} | {} | {} |", stats.holes, stats.vertices, cells(&times));
        rows.push(times);
        stages.push((name.clone(), stage_times(&plans)));
    }
    println!("| geometric mean | | | {} |", cells(&geometric_means(&rows)));
    println!("\nAt alpha 0, our path is at most {:.4}% longer than polyanya's.", 100.0 * gap);

    print_stages("median ms", &stages);

    let columns = [&replans::COLUMNS[..], &["grid A*"]].concat();
    println!(
        "\n| median ms to replan | {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len() + 1)
    );
    stages.clear();
    let row = |((name, grid), times): (&(String, Grid), &[f64; 8])| {
        let (medians, after_box) = replans::measure(grid);
        let runs = after_box.iter().zip(["", " with costs"]);
        for (plans, suffix) in runs.filter(|(plans, _)| !plans.is_empty()) {
            stages.push((format!("{name}{suffix}"), stage_times(plans)));
        }
        let row = [medians, vec![times[7]]].concat();
        println!("| {name} | {} |", cells(&row));
        row
    };
    let replans: Vec<Vec<f64>> = maps.iter().zip(&rows).map(row).collect();
    println!("| geometric mean | {} |", cells(&geometric_means(&replans)));
    print_stages("median ms after a box", &stages);
}

fn print_stages(title: &str, rows: &[(String, Vec<(&str, f64)>)]) {
    let Some((_, first)) = rows.first() else { return };
    let names: Vec<&str> = first.iter().map(|stage| stage.0).collect();
    println!("\n| {title} | {} |\n|{}", names.join(" | "), "---|".repeat(names.len() + 1));
    for (name, times) in rows {
        println!("| {name} | {} |", cells(&times.iter().map(|stage| stage.1).collect::<Vec<_>>()));
    }
}

/// The median of each column, and the plans of `auto` with its margin. `gap` is raised to the
/// largest relative excess of our shortest path over polyanya's.
fn measure(grid: &Grid, gap: &mut f64) -> ([f64; 8], Vec<Plan>) {
    let taut = support::taut();
    let yardstick = GridAStar::new(grid, support::cells_to_map(grid), &taut);
    let navmesh = navmesh(&Planner::new(grid, &taut).unwrap());
    let (mut rows, mut plans) = (Vec::new(), Vec::new());
    for reference in support::references(grid, REFERENCES) {
        let ends = [reference[0], reference[reference.len() - 1]];
        let plan = |algorithm, alpha, margin, reference: &[Point]| {
            let mut settings = taut.clone();
            (settings.algorithm, settings.alpha, settings.preferred_margin) =
                (algorithm, alpha, margin);
            // A fresh planner, since one keeps the tangents that earlier queries found.
            Planner::new(grid, &settings).unwrap().plan(reference).unwrap()
        };
        let ours = [(HStar, 0.0), (Auto, 0.0), (Auto, 0.15), (PRHStar, 0.0)]
            .map(|(algorithm, margin)| plan(algorithm, 2.0, margin, &reference));
        let shortest = plan(Auto, 0.0, 0.0, &ends);

        let [start, goal] =
            ends.map(|end| polyanya::Coords::on_mesh(end.map(|metres| metres as f32).into()));
        let (any_angle, any_angle_ms) = timed(|| navmesh.path(start, goal));
        *gap = any_angle
            .map_or(*gap, |path| gap.max(shortest.routes[0].length / f64::from(path.length) - 1.0));
        let [hstar, auto, margin, pruned] = ours.each_ref().map(|plan| plan.stats.plan_ms);
        let stats = &shortest.stats;
        rows.push([
            stats.build_ms,
            hstar,
            auto,
            margin,
            pruned,
            stats.plan_ms,
            any_angle_ms,
            timed(|| yardstick.search(ends)).1,
        ]);
        plans.push(ours[2].clone());
    }
    (std::array::from_fn(|column| median(rows.iter().map(|row| row[column]))), plans)
}

/// polyanya's mesh of our own free space, with its triangles merged as it advises.
fn navmesh(planner: &Planner) -> polyanya::Mesh {
    let bits = |point: Point| point.map(f64::to_bits);
    let edges = planner.mesh_edges(true);
    let mut next: HashMap<_, _> = edges.iter().map(|&[from, to]| (bits(from), to)).collect();
    let mut rings = edges.iter().filter_map(|&[first, _]| {
        let ring: Vec<_> = std::iter::successors(Some(first), |&point| next.remove(&bits(point)))
            .skip(1)
            .collect();
        (!ring.is_empty()).then(|| {
            ring.into_iter()
                .map(|point| point.map(|metres| metres as f32).into())
                .collect::<Vec<_>>()
        })
    });
    let mut triangulation = polyanya::Triangulation::from_outer_edges(&rings.next().unwrap());
    triangulation.add_obstacles(rings);
    let mut mesh = triangulation.as_navmesh();
    while mesh.merge_polygons() {}
    mesh.bake();
    mesh
}

fn stage_times(plans: &[Plan]) -> Vec<(&'static str, f64)> {
    let time = |plan: &Plan, name| 1e3 * support::stage_time(&plan.stats, name).as_secs_f64();
    support::stage_names(&plans[0].stats)
        .into_iter()
        .map(|name| (name, median(plans.iter().map(|plan| time(plan, name)))))
        .collect()
}

fn geometric_means(rows: &[impl AsRef<[f64]>]) -> Vec<f64> {
    let logs = |column: usize| rows.iter().map(|row| row.as_ref()[column].ln()).sum::<f64>();
    (0..rows[0].as_ref().len()).map(|column| (logs(column) / rows.len() as f64).exp()).collect()
}

fn cells(times: &[f64]) -> String {
    let cell = |&ms: &f64| if ms < 10.0 { format!("{ms:.2}") } else { format!("{ms:.0}") };
    times.iter().map(cell).collect::<Vec<_>>().join(" | ")
}
