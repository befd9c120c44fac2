//! Median times beside a grid A* and the polyanya crate, and where our time goes.

#[path = "support/grid_astar.rs"]
mod grid_astar;
mod support;

use std::collections::HashMap;

use grid_astar::GridAStar;
use hstar::Algorithm::{Auto, HStar, PRHStar};
use hstar::{Grid, Plan, Planner, Point, Stats};
use support::{Table, median, timed};

const REFERENCES: usize = 15;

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
    let mut table = Table::new("median ms", &COLUMNS);
    let (mut stages, mut gap) = (Vec::new(), 0.0);
    for (name, grid) in support::large_maps() {
        let (times, plans) = measure(&grid, &mut gap);
        let Stats { holes, vertices, .. } = plans[0].stats;
        table.add(&format!("{name}: {holes} holes, {vertices} vertices"), times.into());
        stages.push((name, stage_times(&plans)));
    }
    println!(
        "{table}\nAt alpha 0, our path is at most {:.4}% longer than polyanya's.",
        100.0 * gap
    );

    let names: Vec<&str> = stages[0].1.iter().map(|stage| stage.0).collect();
    let mut table = Table::new("median ms", &names);
    for (name, times) in stages {
        table.add(&name, times.iter().map(|stage| stage.1).collect());
    }
    println!("\n{table}");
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
