//! Footprints and turning radii, in single plans.

use std::cell::Cell;
use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::atomic::AtomicBool;

use fastrand::Rng;
use hstar::{Config, Error, Footprint, Grid, Hindrance, Planner, Point, Query, Value};

use crate::body_checks::{CAR, Pose, RECTANGLE, assert_drivable, body, contact, drive, touches};
use crate::oracle::{are_homologous, clearance, distance, frechet};
use crate::properties::for_each_case;
use crate::{assert_says, maps, plan, room, settings};

/// A body of 0.6 m × 0.8 m with two forks, 0.6 m long and 0.5 m apart.
const FORKLIFT: [Point; 8] = [
    [-0.3, -0.4],
    [0.9, -0.4],
    [0.9, -0.25],
    [0.3, -0.25],
    [0.3, 0.25],
    [0.9, 0.25],
    [0.9, 0.4],
    [-0.3, 0.4],
];

/// A wall across the room at x = 5 to 7, with an opening between each pair of heights.
fn wall_with(openings: &[[f64; 2]]) -> Grid {
    let heights = [&[0.0], openings.as_flattened(), &[8.0]].concat();
    room(&heights.chunks(2).map(|part| [5.0, part[0], 7.0, part[1]]).collect::<Vec<_>>())
}

#[track_caller]
fn assert_stopped<T>(outcome: hstar::Result<T>, expected: Hindrance, near: Point, within: f64) {
    match outcome.err() {
        Some(Error::Undrivable { cause, place }) => {
            assert!(cause == expected && distance(place, near) <= within, "{cause} at {place:?}")
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_rectangle_takes_an_aisle_that_the_circle_round_it_cannot() {
    let (grid, ends) = (wall_with(&[[3.5, 4.6]]), [[1.0, 1.0], [11.0, 7.0]]);
    assert_eq!(
        plan(&grid, &ends, &settings(|s| s.robot_radius = 0.55)).err(),
        Some(Error::Unreachable)
    );
    let rectangle = body(&RECTANGLE, 0.0, |_| ());
    let route = plan(&grid, &ends, &rectangle).unwrap().routes.remove(0);
    assert_drivable(&grid, &rectangle, &route);
    assert!(route.length < 12.2, "{}", route.length);
    let grown = RECTANGLE.map(|corner| corner.map(|metres| metres + 0.07_f64.copysign(metres)));
    assert_eq!(contact(&grid, &grown, &route), None, "there is room for half the margin at least");
}

#[test]
fn a_turn_on_the_spot_is_several_poses_and_is_not_made_where_it_would_touch() {
    let rectangle = body(&RECTANGLE, 0.0, |_| ());
    let turned = drive(&room(&[]), &rectangle, [4.0, 4.0, 0.0], &[], [4.0, 4.0, PI]).unwrap();
    assert!(turned.routes[0].length < 1e-6 && turned.routes[0].points.len() > 30);

    let aisle = wall_with(&[[3.55, 4.45]]);
    let route =
        drive(&aisle, &rectangle, [6.0, 4.0, 0.0], &[], [2.0, 4.0, PI]).unwrap().routes.remove(0);
    assert!(route.points.iter().any(|[x, _]| *x > 7.0), "it has to leave the aisle to turn round");
}

#[test]
fn in_the_open_a_car_drives_dubins_curves() {
    for corners in [&CAR[..], &[]] {
        let car = body(corners, 1.0, |_| ());
        let length =
            |goal| drive(&room(&[]), &car, [4.0, 3.0, 0.0], &[], goal).unwrap().routes[0].length;
        let cases = [
            ([9.0, 3.0, 0.0], 5.0),
            ([4.0, 5.0, PI], PI),
            ([5.0, 6.0, FRAC_PI_2], 2.0 + FRAC_PI_2),
            ([2.0, 3.0, 0.0], 2.0 + TAU),
            ([4.0, 3.0, 0.0], 0.0),
        ];
        for (goal, shortest) in cases {
            assert!(
                (shortest - 0.01..=1.03 * shortest).contains(&length(goal)),
                "{goal:?}: {}",
                length(goal)
            );
        }
    }
}

#[test]
fn a_yaw_that_is_not_given_is_free() {
    let (grid, car) = (room(&[]), body(&CAR, 1.0, |_| ()));
    let route = plan(&grid, &[[9.0, 6.0], [5.0, 3.0]], &car).unwrap().routes.remove(0);
    assert_drivable(&grid, &car, &route);
    assert!((route.length - 5.0).abs() < 1e-3);
}

#[test]
fn a_robot_that_is_at_its_goal_stays_there_if_either_yaw_is_free() {
    let planner = Planner::new(&wall_with(&[[3.6, 4.4]]), &body(&CAR, 1.0, |_| ())).unwrap();
    for yaws in [(Some(PI), None), (None, Some(PI)), (None, None)] {
        let mut query = Query::new(&[[6.0, 4.0]; 2]);
        (query.start_yaw, query.goal_yaw) = yaws;
        let route = planner.answer(query).unwrap().routes.remove(0);
        assert!(route.length == 0.0 && route.points.len() == 2);
    }
}

#[test]
fn a_free_yaw_is_found_in_an_aisle_at_an_odd_angle() {
    let grid = maps::drawn(240, 160, 0.05, |x, y| (y as f64 - 68.0 - 0.1 * x as f64).abs() > 9.0);
    let long = body(&[[1.5, 0.3], [1.5, -0.3], [-1.5, -0.3], [-1.5, 0.3]], 0.0, |_| ());
    let plan = plan(&grid, &[[2.0, 3.625], [10.0, 4.425]], &long).unwrap();
    assert_drivable(&grid, &long, &plan.routes[0]);
    assert_eq!((plan.stats.start_moved, plan.stats.goal_moved), (0.0, 0.0));
}

#[test]
fn forks_pass_a_post_between_them() {
    let (grid, forklift) = (room(&[[8.6, 3.95, 8.7, 4.05]]), body(&FORKLIFT, 0.0, |_| ()));
    let plan = drive(&grid, &forklift, [2.0, 2.0, 1.0], &[], [8.0, 4.0, 0.0]).unwrap();
    assert_eq!(plan.stats.goal_moved, 0.0);
}

#[test]
fn a_side_that_is_too_narrow_gives_way_to_the_best_other_with_a_warning() {
    // The reference passes above a post, and then through a gap of 0.45 m.
    let grid = room(&[
        [2.8, 2.5, 3.2, 2.9],
        [6.0, 0.0, 6.3, 1.0],
        [6.0, 2.5, 6.3, 5.0],
        [6.0, 5.45, 6.3, 8.0],
    ]);
    for max_deviation in [f64::INFINITY, 1.0] {
        let car = body(&CAR, 0.6, |s| (s.alpha, s.max_deviation) = (f64::INFINITY, max_deviation));
        let via = [[3.0, 4.5], [5.0, 5.22], [7.5, 5.22]];
        let plan = drive(&grid, &car, [1.0, 1.5, 1.0], &via, [11.0, 2.0, 0.0]).unwrap();
        let (route, warnings) = (&plan.routes[0], plan.warnings().join("; "));
        assert!(warnings.contains("too narrow for the robot's width near (6."), "{warnings}");
        let best = [[1.0, 1.5], [3.0, 4.5], [5.0, 1.75], [7.0, 1.75], [11.0, 2.0]];
        assert!(are_homologous(&grid, &route.points, &best), "the post keeps its side");
    }
}

#[test]
fn a_bend_that_is_too_tight_gives_way_too() {
    // An aisle of 0.8 m turns a right angle round a block, which can be passed on its other side.
    let grid = room(&[[4.0, 2.0, 7.0, 5.0], [3.0, 5.8, 8.0, 8.0], [7.8, 3.0, 8.0, 8.0]]);
    let car = body(&CAR, 1.2, |s| s.alpha = f64::INFINITY);
    let via = [[3.5, 5.4], [7.4, 5.4], [7.4, 2.0]];
    let plan = drive(&grid, &car, [0.5, 5.4, 0.0], &via, [10.0, 1.0, 0.0]).unwrap();
    let warnings = plan.warnings().join("; ");
    assert!(!plan.routes[0].same_class && warnings.contains("no room for turning"), "{warnings}");
}

#[test]
fn with_no_way_the_error_names_width_or_turning_and_the_place() {
    let (west, east) = ([2.0, 4.0, 0.0], [10.0, 4.0, 0.0]);
    for (corners, width) in [(&RECTANGLE, 0.5), (&CAR, 0.45)] {
        let outcome =
            drive(&wall_with(&[[1.0, 1.0 + width]]), &body(corners, 0.0, |_| ()), west, &[], east);
        assert_stopped(outcome, Hindrance::Width, [6.0, 1.25], 1.1);
    }
    let dead_end = room(&[[8.0, 0.0, 12.0, 3.5], [8.0, 4.5, 12.0, 8.0]]);
    let outcome = drive(&dead_end, &body(&CAR, 0.8, |_| ()), east, &[], west);
    assert_says(outcome.clone(), "no room for turning near (");
    assert_stopped(outcome, Hindrance::Turning, [10.0, 4.0], 1.0);
}

#[test]
fn a_hopeless_search_ends_at_the_time_budget_or_on_cancelling() {
    let (grid, ends) = (maps::hall(60, 60), [[2.0, 2.0], [119.7, 118.0]]);
    let cancel = AtomicBool::new(true);
    for (time_budget, cancel) in [(0.05, None), (600.0, Some(&cancel))] {
        let planner =
            Planner::new(&grid, &body(&CAR, 0.8, |s| s.time_budget = time_budget)).unwrap();
        // The goal has its back to the map's edge.
        let mut query = Query::new(&ends);
        (query.goal_yaw, query.cancel) = (Some(PI), cancel);
        assert!(matches!(planner.answer(query), Err(Error::TimedOut | Error::Undrivable { .. })));
    }
}

#[test]
fn ends_move_until_the_footprint_has_room_and_a_car_has_a_way_in() {
    let (grid, west) = (room(&[[8.0, 0.0, 9.0, 8.0]]), [2.0, 4.0, 0.0]);
    let rectangle = body(&RECTANGLE, 0.0, |_| ());
    let nose_in_wall = drive(&grid, &rectangle, west, &[], [7.65, 4.0, 0.0]).unwrap();
    assert!((0.1..0.2).contains(&nose_in_wall.stats.goal_moved));
    let tail_in_wall = drive(&grid, &rectangle, [7.65, 4.0, PI], &[], west).unwrap();
    assert!((0.1..0.2).contains(&tail_in_wall.stats.start_moved));
    let strict = body(&RECTANGLE, 0.0, |s| s.snap_tolerance = 0.0);
    assert_eq!(drive(&grid, &strict, west, &[], [7.65, 4.0, 0.0]).err(), Some(Error::GoalOccupied));

    let car = body(&CAR, 0.6, |s| s.goal_tolerance = 1.0);
    let back_to_wall = drive(&grid, &car, west, &[], [7.7, 4.0, PI]).unwrap();
    assert!((0.4..=1.0).contains(&back_to_wall.stats.goal_moved));
}

#[test]
fn a_car_takes_a_cheap_lane() {
    let grid =
        maps::with_costs(
            &room(&[]),
            |[x, y]| if (3.0..9.0).contains(&x) && y < 5.0 { 80 } else { 0 },
        );
    let car = body(&CAR, 0.8, |s| s.cost_weight = 4.0);
    let route =
        drive(&grid, &car, [1.0, 2.0, 0.0], &[], [11.0, 2.0, 0.0]).unwrap().routes.remove(0);
    assert!(route.weighted_length < route.length + 0.5 && route.length < 15.5, "{route:?}");
}

#[test]
fn a_car_keeps_visits_and_laps_within_max_deviation_or_says_that_it_cannot() {
    let (grid, start, back) = (room(&[]), [1.0, 3.5, 0.0], [1.0, 4.5, PI]);
    let car = |max_deviation| body(&CAR, 0.8, |s| s.max_deviation = max_deviation);
    let lap = [[10.0, 3.5], [10.0, 7.0], [1.0, 7.0]];
    for (via, goal) in [(&[[10.0, 4.0]][..], back), (&lap, [1.0, 3.5, -FRAC_PI_2])] {
        let plan = drive(&grid, &car(1.0), start, via, goal).unwrap();
        let reference = [&[[1.0, 3.5]], via, &[[goal[0], goal[1]]]].concat();
        assert!(frechet(&plan.routes[0].points, &reference) <= 1.1);
        assert_eq!(plan.warnings(), [""; 0]);
    }
    let plan = drive(&grid, &car(0.3), start, &[[10.0, 4.0]], back).unwrap();
    assert!(plan.warnings()[0].contains("past max_deviation"), "{:?}", plan.warnings());
    assert!(
        plan.routes[0].points.iter().any(|[x, _]| *x > 9.6) && plan.routes[0].deviation < Some(1.6)
    );
}

#[test]
fn alternatives_are_drivable_and_in_classes_of_their_own() {
    let (grid, car) = (
        wall_with(&[[1.0, 2.0], [3.8, 4.25], [6.0, 7.2]]),
        body(&CAR, 0.8, |s| s.alternatives = 3),
    );
    let routes =
        drive(&grid, &car, [1.0, 4.0, 0.0], &[[6.0, 6.6]], [11.0, 4.0, 0.0]).unwrap().routes;
    assert!(routes.len() >= 2 && routes[0].same_class);
    assert!(!are_homologous(&grid, &routes[0].points, &routes[1].points));
    assert!(routes.iter().all(|route| route.cost >= routes[0].cost));
}

#[test]
fn the_check_against_a_newer_map_and_the_picture_use_the_footprint() {
    let (grid, rectangle) = (wall_with(&[[3.5, 4.5]]), body(&RECTANGLE, 0.0, |_| ()));
    let route =
        drive(&grid, &rectangle, [2.0, 4.0, 0.0], &[], [10.0, 4.0, 0.0]).unwrap().routes.remove(0);
    let at_the_nose = room(&[[10.4, 4.25, 10.45, 4.3]]);
    assert!(clearance(&at_the_nose, &route.points, 1.0) > 0.4);
    assert!(
        !route.is_clear(&at_the_nose, &rectangle)
            && !at_the_nose.is_clear(&route.points, &rectangle)
    );
    assert!(grid.is_clear(&route.points, &rectangle));

    let shown = route.footprints(&grid, &rectangle);
    assert!(
        distance(shown[0][0], [2.45, 4.31]) < 1e-6 && distance(shown[1][0], [10.45, 4.31]) < 1e-4
    );
    assert!((4.8..8.1).contains(&shown[2][0][0]), "the aisle is the tightest place");
}

#[test]
fn a_reversing_stretch_is_smoothed_with_the_footprint_facing_backwards() {
    let (grid, car) =
        (room(&[[5.0, 3.0, 7.0, 5.0]]), body(&CAR, 0.8, |s| s.preferred_margin = 0.0));
    let path = [[9.0, 4.0], [7.5, 5.8], [4.5, 5.8], [3.0, 4.0]];
    let planner = Planner::new(&grid, &car).unwrap();
    let route = planner
        .smooth(Query::new(&path), &[-0.9, 0.0, 0.9, 0.9])
        .unwrap()
        .remove(0)
        .routes
        .remove(0);
    assert_eq!(contact(&grid, &CAR, &route), None);
    assert!(route.points[0] == path[0] && route.headings.iter().all(|yaw| yaw.abs() < 1.2));
}

#[test]
fn a_bad_footprint_or_yaw_is_refused_with_the_cause() {
    let cases = [
        ("[[1, 0], [0, 1]", "a list of corners"),
        ("[[1, 0, 0], [0, 1, 0], [1, 1, 0]]", "a list of corners"),
        ("0.3", "a list of corners"),
        ("[[1, 0], [0, 1], [1, 0]]", "3 to 64 corners"),
        ("[[1, 1], [-1, -1], [1, -1], [-1, 1]]", "cross or touch itself"),
        ("[[0, 0], [1, 0], [2, 0]]", "cross or touch itself"),
        ("[[450, 310], [450, -310], [-450, 0]]", "in metres"),
        ("[[.nan, 0], [1, 1], [0, 1]]", "in metres"),
    ];
    let mut config = Config::default();
    for (text, cause) in cases {
        assert_says(config.set("footprint", &Value::Text(text.into())), cause);
    }
    for (text, count) in [("[ [.5, 0], [0, 1e-1], [0, -0.1], [.5, 0] ]", 3), ("[]", 0), ("", 0)] {
        config.set("footprint", &Value::Text(text.into())).unwrap();
        assert_eq!(config.planner.footprint.corners().len(), count);
    }
    let lost =
        drive(&room(&[]), &body(&CAR, 0.0, |_| ()), [2.0, 2.0, f64::NAN], &[], [5.0, 5.0, 0.0]);
    assert_says(lost, "a yaw must be in radians");
}

/// A polygon round a point that need not be the origin. Most are not convex.
fn random_footprint(rng: &mut Rng) -> Vec<Point> {
    let (count, centre) = (rng.u32(3..9), [0.4 * rng.f64() - 0.1, 0.2 * rng.f64() - 0.1]);
    let corner = |index: u32| {
        let (angle, reach) =
            (TAU * (f64::from(index) + 0.4 * rng.f64()) / f64::from(count), 0.1 + 0.35 * rng.f64());
        [centre[0] + reach * angle.cos(), centre[1] + reach * angle.sin()]
    };
    (0..count).map(corner).collect()
}

/// A drive of random arcs on which a footprint that is grown by 0.15 m touches nothing.
fn random_drive(rng: &mut Rng, grid: &Grid, corners: &[Point], radius: f64) -> Option<Vec<Pose>> {
    let shifts = [-0.15, 0.0, 0.15];
    let has_room = |[x, y, yaw]: Pose| {
        clearance(grid, &[[x, y]; 2], 0.2) > 0.15
            && shifts
                .iter()
                .all(|dx| shifts.iter().all(|dy| !touches(grid, corners, [x + dx, y + dy, yaw])))
    };
    let middle =
        grid.corners().iter().fold([0.0; 2], |sum, [x, y]| [sum[0] + x / 4.0, sum[1] + y / 4.0]);
    let mut poses = vec![[
        middle[0] + 6.0 * rng.f64() - 3.0,
        middle[1] + 6.0 * rng.f64() - 3.0,
        TAU * rng.f64(),
    ]];
    for _ in 0..60 {
        let turn = 0.05 * (1.6 * rng.f64() - 0.8) / radius.max(0.4);
        let step = |&[x, y, yaw]: &Pose| {
            Some([
                x + 0.05 * (yaw + turn / 2.0).cos(),
                y + 0.05 * (yaw + turn / 2.0).sin(),
                yaw + turn,
            ])
        };
        let arc: Vec<Pose> = std::iter::successors(poses.last().copied(), step).take(16).collect();
        if poses.len() < 200 && arc.iter().all(|&pose| has_room(pose)) {
            poses.extend(&arc[1..]);
        }
    }
    Some(poses).filter(|poses| poses.len() > 40)
}

#[test]
fn where_a_drive_exists_a_route_is_found_and_its_sweep_is_clear() {
    let driven = Cell::new(0);
    for_each_case(|rng| {
        let (count, cell) = (rng.usize(10..50), [0.05, 0.08][rng.usize(..2)]);
        let cells = maps::clutter(rng, (12.0 / cell) as usize, cell, count, 14);
        let origin = [rng.f64(), -3.0, [0.0, 2.0][rng.usize(..2)]];
        let grid =
            Grid::new(cells.width(), cells.height(), cell, origin, cells.cells().to_vec()).unwrap();
        let (corners, radius) = (random_footprint(rng), [0.0, 0.5, 1.0][rng.usize(..3)]);
        let Some(poses) = random_drive(rng, &grid, &corners, radius) else { return };

        let mut settings =
            body(&corners, radius, |s| s.alpha = [0.0, 2.0, f64::INFINITY][rng.usize(..3)]);
        settings.preferred_margin = [0.0, 0.15][rng.usize(..2)];
        settings.path_spacing = [0.05, f64::INFINITY][rng.usize(..2)];
        settings.max_deviation = [0.5, f64::INFINITY, f64::INFINITY][rng.usize(..3)];
        let line: Vec<Point> = poses.iter().map(|&[x, y, _]| [x, y]).collect();
        let plan =
            drive(&grid, &settings, poses[0], &line[1..line.len() - 1], poses[poses.len() - 1])
                .unwrap();
        let route = &plan.routes[0];
        assert_eq!((plan.stats.start_moved, plan.stats.goal_moved), (0.0, 0.0));
        assert_eq!(route.same_class, are_homologous(&grid, &route.points, &line));
        assert!(route.same_class || settings.alpha.is_finite());
        assert!(route.length <= 1.05 * 0.05 * poses.len() as f64 + 0.1, "longer than the drive");
        assert!(
            frechet(&route.points, &line) <= settings.max_deviation + 0.12
                || settings.path_spacing > 1.0
        );
        driven.set(driven.get() + 1);
    });
    assert!(driven.get() >= 20, "too few cases had a drive");
}

#[test]
fn the_planners_own_sweep_check_agrees_with_sampling() {
    let (open, mut verdicts) = (room(&[]), [0, 0]);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let corners = random_footprint(rng);
        let settings = body(&corners, 0.0, |s| s.path_spacing = f64::INFINITY);
        let mut pose = || [5.0 + 2.0 * rng.f64(), 3.0 + 2.0 * rng.f64(), TAU * rng.f64()];
        let route = drive(&open, &settings, pose(), &[], pose()).unwrap().routes.remove(0);
        let [x, y, _] = pose();
        let speck = room(&[[x, y, x + 0.05, y + 0.05]]);
        let is_clear = route.is_clear(&speck, &settings);
        assert!(!is_clear || contact(&speck, &corners, &route).is_none(), "seed {seed} touches");
        let around = room(&[[x - 0.05, y - 0.05, x + 0.1, y + 0.1]]);
        assert!(is_clear || contact(&around, &corners, &route).is_some(), "seed {seed} is far off");
        verdicts[usize::from(is_clear)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

#[test]
fn a_costmaps_circle_is_round_and_a_square_is_not() {
    let circle: Vec<Point> = (0..16)
        .map(|i| f64::from(i) * TAU / 16.0)
        .map(|a| [a.cos(), a.sin()].map(|v| 0.22 * v + 0.01 * (1e3 * v).round().clamp(-1.0, 1.0)))
        .collect();
    assert!(
        Footprint::new(&circle).unwrap().is_round()
            && !Footprint::new(&RECTANGLE).unwrap().is_round()
    );
}

#[test]
fn a_goal_with_its_back_to_a_wall_moves_until_the_robot_can_turn_into_it() {
    let settings = body(&RECTANGLE, 0.0, |s| s.goal_tolerance = 0.5);
    let plan = drive(&room(&[]), &settings, [6.0, 4.0, 0.0], &[], [6.0, 0.47, FRAC_PI_2]).unwrap();
    assert!((0.05..0.2).contains(&plan.stats.goal_moved), "{} m", plan.stats.goal_moved);
}
