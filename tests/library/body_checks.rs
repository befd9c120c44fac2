//! What must hold of every route for a body, checked by methods that the planner does not use.

use std::f64::consts::{PI, TAU};

use hstar::{Footprint, Grid, Plan, Planner, Point, Query, Result, Route, Settings};

use crate::oracle::{clearance, distance, length};

/// 0.9 m × 0.62 m, and a car of 0.8 m × 0.5 m with its origin between the rear wheels.
pub const RECTANGLE: [Point; 4] = [[0.45, 0.31], [0.45, -0.31], [-0.45, -0.31], [-0.45, 0.31]];
pub const CAR: [Point; 4] = [[0.6, 0.25], [0.6, -0.25], [-0.2, -0.25], [-0.2, 0.25]];

/// x, y and yaw.
pub type Pose = [f64; 3];

pub fn body(
    corners: &[Point],
    turning_radius: f64,
    change: impl FnOnce(&mut Settings),
) -> Settings {
    crate::settings(|settings| {
        settings.footprint = Footprint::new(corners).unwrap();
        settings.min_turning_radius = turning_radius;
        change(settings);
    })
}

pub fn angle_between(a: f64, b: f64) -> f64 {
    (b - a + PI).rem_euclid(TAU) - PI
}

/// Plans from `start` by `via` to `goal`, and checks every route.
pub fn drive(
    grid: &Grid,
    settings: &Settings,
    start: Pose,
    via: &[Point],
    goal: Pose,
) -> Result<Plan> {
    let reference = [&[[start[0], start[1]]], via, &[[goal[0], goal[1]]]].concat();
    let mut query = Query::new(&reference);
    (query.start_yaw, query.goal_yaw) = (Some(start[2]), Some(goal[2]));
    let plan = Planner::new(grid, settings)?.answer(query)?;
    for route in &plan.routes {
        assert_drivable(grid, settings, route);
        let last = route.points.len() - 1;
        for (index, [x, y, yaw], moved) in
            [(0, start, plan.stats.start_moved), (last, goal, plan.stats.goal_moved)]
        {
            assert!((distance(route.points[index], [x, y]) - moved).abs() < 1e-4);
            let most = 1e-4 + if index == 0 { 0.0 } else { settings.goal_yaw_tolerance };
            assert!(angle_between(route.headings[index], yaw).abs() < most, "an end faces wrongly");
        }
    }
    Ok(plan)
}

#[track_caller]
pub fn assert_drivable(grid: &Grid, settings: &Settings, route: &Route) {
    assert_eq!(route.points.len(), route.headings.len());
    assert!((length(&route.points) - route.length).abs() < 1e-4);
    assert!(route.is_clear(grid, settings), "it fails the planner's own check");
    for (pair, yaws) in route.points.windows(2).zip(route.headings.windows(2)) {
        let (step, turn) = (distance(pair[0], pair[1]), angle_between(yaws[0], yaws[1]));
        let way = (pair[1][1] - pair[0][1]).atan2(pair[1][0] - pair[0][0]);
        assert!(step <= settings.path_spacing + 1e-5 && turn.abs() <= 0.11);
        assert!(step < 1e-3 || (way - yaws[0] - turn / 2.0).sin().abs() < 0.02, "it slides");
        assert!(
            settings.min_turning_radius * turn.abs() <= 1.001 * step + 1e-4,
            "it turns too tightly"
        );
    }
    let runs = runs(route);
    if let [first, ref rest @ ..] = runs[..] {
        let may_back_out = settings.min_turning_radius == 0.0 && settings.escape_distance > 0.0;
        let is_forward = (first > 0.0 || may_back_out) && rest.iter().all(|&run| run > 0.0);
        assert!(is_forward || settings.reverse_weight.is_finite(), "it reverses: {runs:?}");
        // On a replan, the first may be nearly done.
        assert!(rest.iter().all(|run| run.abs() > 0.28), "cusps are too close: {runs:?}");
    }
    match settings.footprint.corners() {
        [] => assert!(clearance(grid, &route.points, 1.0) >= settings.robot_radius),
        corners => assert_eq!(contact(grid, corners, route), None),
    }
}

/// The metres of each stretch from cusp to cusp, negative if it is driven backwards.
pub fn runs(route: &Route) -> Vec<f64> {
    let step = |(pair, yaw): (&[Point], &f64)| {
        let ahead = (pair[1][0] - pair[0][0]) * yaw.cos() + (pair[1][1] - pair[0][1]) * yaw.sin();
        distance(pair[0], pair[1]).copysign(ahead)
    };
    let steps = route.points.windows(2).zip(&route.headings).map(step);
    let steps: Vec<f64> = steps.filter(|step| step.abs() > 1e-5).collect();
    steps.chunk_by(|a, b| a * b > 0.0).map(|run| run.iter().sum()).collect()
}

/// A pose, on the route or between two of its own, at which the footprint is on a blocked cell.
pub fn contact(grid: &Grid, corners: &[Point], route: &Route) -> Option<Pose> {
    let between = |(pair, yaws): (&[Point], &[f64])| {
        let ([a, b], yaw, turn) = ([pair[0], pair[1]], yaws[0], angle_between(yaws[0], yaws[1]));
        let count = (distance(a, b) / 0.02).max(turn.abs() / 0.02).ceil().max(1.0);
        (0..=count as u32).map(move |index| {
            let share = f64::from(index) / count;
            [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), yaw + share * turn]
        })
    };
    let mut poses = route.points.windows(2).zip(route.headings.windows(2)).flat_map(between);
    poses.find(|&pose| touches(grid, corners, pose))
}

/// Whether a corner of the footprint is on a blocked cell, or a corner of one within the footprint.
pub fn touches(grid: &Grid, corners: &[Point], [x, y, yaw]: Pose) -> bool {
    let [left, bottom, turned] = grid.origin();
    let into = |[x, y]: Point, angle: f64| {
        [x * angle.cos() + y * angle.sin(), y * angle.cos() - x * angle.sin()]
    };
    let ([x, y], yaw, cell) =
        (into([x - left, y - bottom], turned), yaw - turned, grid.resolution());
    let is_blocked = |column: i64, row: i64| {
        !(0..grid.width() as i64).contains(&column)
            || !(0..grid.height() as i64).contains(&row)
            || grid.cells()[row as usize * grid.width() + column as usize] == 100
    };
    let index = |metres: f64| (metres / cell).floor() as i64;
    let reach = corners.iter().map(|[x, y]| x.hypot(*y)).fold(0.0, f64::max);
    let near = |centre: f64| index(centre - reach)..=index(centre + reach);
    let cells = near(y).flat_map(|row| near(x).map(move |column| (column, row)));
    let covers = |(column, row): (i64, i64)| {
        [(0, 0), (0, 1), (1, 0), (1, 1)].iter().any(|(right, up)| {
            holds(
                corners,
                into([(column + right) as f64 * cell - x, (row + up) as f64 * cell - y], yaw),
            )
        })
    };
    corners
        .iter()
        .map(|&corner| into(corner, -yaw))
        .any(|[dx, dy]| is_blocked(index(x + dx), index(y + dy)))
        || cells.filter(|&(column, row)| is_blocked(column, row)).any(covers)
}

fn holds(corners: &[Point], [x, y]: Point) -> bool {
    let sides = corners.iter().zip(corners.iter().cycle().skip(1));
    let crosses = |(a, b): &(&Point, &Point)| {
        (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
    };
    sides.filter(crosses).count() % 2 == 1
}
