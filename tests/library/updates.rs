//! Planners that follow a changing map.

use fastrand::Rng;
use hstar::{Grid, Planner, Point};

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

#[test]
fn after_any_run_of_edits_it_plans_exactly_as_a_new_planner_does() {
    for_each_case(|rng| {
        let resolution = [0.03, 0.05, 0.2][rng.usize(..3)];
        let mut grid = maps::clutter(rng, 100, resolution, 10, 15);
        let settings = settings(|s| {
            s.robot_radius = resolution * rng.f64() * 4.0;
            s.alpha = [0.0, 2.0, f64::INFINITY][rng.usize(..3)];
            s.alternatives = rng.u32(..2);
        });
        let mut planner = Planner::new(&grid, &settings).unwrap();
        for _ in 0..30 {
            edit(&mut grid, rng);
            planner.update(&grid, &settings).unwrap();
            let reference: [Point; 3] =
                [(); 3].map(|()| [(); 2].map(|()| rng.f64() * 100.0 * resolution));
            let fresh = Planner::new(&grid, &settings).unwrap().plan(&reference);
            let updated = checked_plan(&planner, &grid, &reference, &settings);
            assert_eq!(updated.map(|plan| plan.routes), fresh.ok().map(|plan| plan.routes));
        }
    });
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
    assert_eq!(built_stages(&grid), ["runs"], "a change of costs rebuilds nothing");
    grid.patch([0, 0], [1, 1], &[100]).unwrap();
    let stages = built_stages(&grid);
    assert!(stages.contains(&"triangulation") && !stages.contains(&"basis and tangents"));
}
