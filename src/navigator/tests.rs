//! Deadlines, by the crate's given clock. It counts work, so these give the same on any machine.

use fastrand::Rng;

use crate::support::clock::given;
use crate::{Config, Error, FollowMode, Footprint, Grid, Navigator, Planner, Point, Request};

const TOUR: [Point; 5] = [[1.0, 1.0], [19.0, 1.0], [1.0, 19.0], [10.0, 19.0], [19.0, 19.0]];

/// A hall of 20 m with posts on a lattice, each moved a little. Every gap is over a metre wide.
fn hall(rng: &mut Rng) -> Grid {
    let mut grid = Grid::new(200, 200, 0.1, [0.0; 3], vec![0; 200 * 200]).unwrap();
    for (column, row) in (1..7).flat_map(|column| (1..7).map(move |row| (column, row))) {
        let corner = [column, row].map(|step| 27 * step + rng.usize(..5));
        grid.patch(corner, [6, 6], &[100; 36]).unwrap();
    }
    grid
}

#[test]
fn a_cars_work_in_clutter_follows_the_hard_places_and_not_the_length() {
    for seed in 0..8 {
        // 100 m square, with staggered racks and 2,500 specks, but none near the ends.
        let mut grid = Grid::new(2000, 2000, 0.05, [0.0; 3], vec![0; 2000 * 2000]).unwrap();
        for (column, row) in (0..7).flat_map(|column| (1..18).map(move |row| (column, row))) {
            let corner = [120 + 250 * column + 40 * (row % 2), 110 * row];
            grid.patch(corner, [180, 20], &[100; 3600]).unwrap();
        }
        let mut rng = Rng::with_seed(seed);
        for _ in 0..2500 {
            grid.patch([(); 2].map(|()| rng.usize(80..1920)), [1, 1], &[100]).unwrap();
        }
        let mut settings = Config::for_costmap().planner;
        settings.footprint =
            Footprint::new(&[[0.6, 0.25], [0.6, -0.25], [-0.3, -0.25], [-0.3, 0.25]]).unwrap();
        (settings.min_turning_radius, settings.reverse_weight) = (0.8, 2.0);
        (settings.follow_mode, settings.time_budget) = (FollowMode::Corridor, 100.0);
        let plan =
            Planner::new(&grid, &settings).unwrap().plan(&[[1.5, 1.5], [98.5, 98.5]]).unwrap();
        assert!(!plan.stats.timed_out && plan.routes[0].is_clear(&grid, &settings));
        assert!(plan.routes[0].length < 155.0, "{} m", plan.routes[0].length);
    }
}

#[test]
fn a_request_keeps_one_deadline_counts_all_its_time_and_never_calls_the_goal_unreachable() {
    let (mut rng, mut late) = (Rng::with_seed(1), 0);
    for round in 0..48 {
        let mut settings = Config::for_costmap().planner;
        settings.time_budget = [0.0, 0.002, 0.02, 0.2][round % 4];
        settings.follow_mode =
            [FollowMode::Corridor, FollowMode::Line, FollowMode::Cover][round % 3];
        if round >= 12 {
            settings.footprint =
                Footprint::new(&[[0.5, 0.2], [0.5, -0.2], [-0.2, -0.2], [-0.2, 0.2]]).unwrap();
            settings.min_turning_radius = if round >= 30 { 0.6 } else { 0.0 };
        }
        let (mut planner, mut navigator) =
            (Planner::new(&hall(&mut rng), &settings).unwrap(), Navigator::default());
        navigator.follow(if rng.bool() { &TOUR[..] } else { &[] });
        for _ in 0..3 {
            planner.update(&hall(&mut rng), &settings).unwrap();
            let began = given::now();
            let outcome = navigator.plan_to(&planner, Request::new(TOUR[0]), TOUR[4]);
            let spent = (given::now() - began).as_secs_f64();
            assert!(spent <= settings.time_budget + 1.0 + 1e-9, "{spent} s in round {round}");
            match outcome {
                Ok(plan) => {
                    assert!(plan.routes[0].is_clear(planner.grid(), &settings));
                    assert!(plan.stats.plan_ms + plan.stats.build_ms >= 1e3 * spent - 1e-6);
                    late += u32::from(plan.stats.timed_out);
                }
                Err(error) => assert_eq!(error, Error::TimedOut, "in round {round}"),
            }
        }
    }
    assert!(late > 0, "no search was stopped");
}
