//! Planners that follow a changing map.

use fastrand::Rng;
use hstar::{Grid, Plan, Planner, Point};

use crate::checks::checked_plan;
use crate::properties::for_each_case;
use crate::{maps, room, settings};

/// Paints or clears a speck, a box or a wall. Walls join and split obstacles and regions.
fn edit(grid: &mut Grid, rng: &mut Rng) {
    let side = grid.width();
    let size = match rng.u8(..4) {
        0 => [1, 1],
        1 => [rng.usize(1..side / 4), rng.usize(1..side / 4)],
        2 => [rng.usize(1..=side), rng.usize(1..8)],
        _ => [rng.usize(1..8), rng.usize(1..=side)],
    };
    let corner = size.map(|span| rng.usize(..=side - span));
    let value = if rng.u8(..3) == 0 { 100 } else { 0 };
    grid.patch(corner, size, &vec![value; size[0] * size[1]]).unwrap();
}

/// Each corner, as bits.
fn outlines(planner: &Planner) -> Vec<[u64; 2]> {
    let mut corners: Vec<_> =
        planner.mesh_edges(true).iter().map(|[from, _]| from.map(f64::to_bits)).collect();
    corners.sort_unstable();
    corners
}

#[test]
fn after_any_run_of_edits_it_plans_as_a_new_planner_does() {
    for_each_case(|rng| {
        let (resolution, side) = ([0.03, 0.05, 0.2][rng.usize(..3)], [100, 240][rng.usize(..2)]);
        let mut grid = maps::clutter(rng, side, resolution, side * side / 1000, 15);
        let settings = settings(|s| {
            s.robot_radius = resolution * rng.f64() * 4.0;
            s.alpha = [0.0, 2.0, f64::INFINITY][rng.usize(..3)];
            s.alternatives = rng.u32(..2);
        });
        let mut planner = Planner::new(&grid, &settings).unwrap();
        for _ in 0..30 {
            (0..rng.usize(1..3)).for_each(|_| edit(&mut grid, rng));
            planner.update(&grid, &settings).unwrap();
            let fresh = Planner::new(&grid, &settings).unwrap();
            assert!(outlines(&planner) == outlines(&fresh), "the outlines differ");

            let reference: [Point; 3] =
                [(); 3].map(|()| [(); 2].map(|()| rng.f64() * side as f64 * resolution));
            let cost = |plan: Plan| plan.routes[0].cost;
            let updated = checked_plan(&planner, &grid, &reference, &settings).map(cost);
            match (updated, fresh.plan(&reference).map(cost)) {
                (Some(a), Ok(b)) => assert!((a - b).abs() <= 0.01 * b, "it costs {a}, not {b}"),
                (updated, fresh) => assert!(updated.is_none() && fresh.is_err()),
            }
        }
    });
}

#[test]
fn ten_thousand_updates_leave_nothing_behind() {
    let (first, settings) = (maps::hall(4, 4), settings(|_| ()));
    let (mut grid, mut rng) = (first.clone(), Rng::with_seed(1));
    let mut planner = Planner::new(&first, &settings).unwrap();
    let size = |planner: &Planner| (outlines(planner), planner.mesh_edges(false).len());
    let at_first = size(&planner);
    for round in 0..10_000 {
        if round % 5 == 0 {
            grid = first.clone();
        }
        let corner = [(); 2].map(|()| rng.usize(..first.width() - 3));
        grid.patch(corner, [3, 3], &[100; 9]).unwrap();
        planner.update(&grid, &settings).unwrap();
        // A mesh is mended only when something reads it.
        assert!(!planner.mesh_edges(true).is_empty());
    }
    planner.update(&first, &settings).unwrap();
    assert!(size(&planner) == at_first);
}

#[test]
fn clones_that_plan_meanwhile_are_undisturbed() {
    let (first, settings) = (maps::hall(5, 5), settings(|s| s.alpha = 0.5));
    let reference = [[0.4, 0.4], [2.0, 8.0], [6.0, 2.0], [9.6, 9.6]];
    let expected = Planner::new(&first, &settings).unwrap().plan(&reference).unwrap().routes;
    let mut planner = Planner::new(&room(&[]), &settings).unwrap();
    planner.update(&first, &settings).unwrap();
    std::thread::scope(|scope| {
        for _ in 0..3 {
            let (clone, expected) = (planner.clone(), &expected);
            scope.spawn(move || {
                (0..20).for_each(|_| assert_eq!(clone.plan(&reference).unwrap().routes, *expected));
            });
        }
        let (mut grid, mut rng) = (first.clone(), Rng::with_seed(1));
        for _ in 0..20 {
            edit(&mut grid, &mut rng);
            planner.update(&grid, &settings).unwrap();
        }
    });
}

#[test]
fn build_ms_is_that_of_the_latest_grid() {
    let (mut grid, settings) = (room(&[[5.0, 3.0, 7.0, 5.0]]), settings(|_| ()));
    let mut planner = Planner::new(&grid, &settings).unwrap();
    let mut built_stages = |grid: &Grid| {
        planner.update(grid, &settings).unwrap();
        let stats = planner.plan(&[[1.0, 4.0], [11.0, 4.0]]).unwrap().stats;
        let built: Vec<_> =
            stats.stages.iter().take_while(|(name, _)| *name != "reference").collect();
        let seconds: f64 = built.iter().map(|(_, time)| time.as_secs_f64()).sum();
        assert!((stats.build_ms - 1e3 * seconds).abs() < 1e-9);
        built.iter().map(|(name, _)| *name).collect::<Vec<_>>()
    };
    assert!(built_stages(&grid).contains(&"basis and tangents"));
    grid.patch([0, 0], [1, 1], &[30]).unwrap();
    assert_eq!(built_stages(&grid), ["changes"], "a change of costs rebuilds nothing");
    grid.patch([0, 0], [1, 1], &[100]).unwrap();
    let stages = built_stages(&grid);
    assert!(stages.contains(&"triangulation") && !stages.contains(&"basis and tangents"));
}
