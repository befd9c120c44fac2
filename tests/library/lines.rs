//! Single plans that hold a line or cover it, and the swerves that they make.

use fastrand::Rng;
use hstar::{
    Error, FollowMode, Footprint, Grid, Navigator, Plan, Planner, Point, Query, Request, Route,
    Settings,
};

use crate::body_checks::{CAR, RECTANGLE, assert_drivable};
use crate::maps::{clutter, with_costs};
use crate::oracle::{clearance, distance, frechet, length};
use crate::properties::for_each_case;
use crate::{on_costmap, plan, room, settings};

const LANE: [Point; 2] = [[1.0, 4.0], [11.0, 4.0]];

/// It takes 0.5 m to pass on the left, with the radius, and 0.8 m on the right.
const BOX: [f64; 4] = [5.5, 3.4, 6.5, 4.3];

const ROBOTS: [(&[Point], f64); 3] = [(&[], 0.0), (&RECTANGLE, 0.0), (&CAR, 0.8)];

/// Points some `metres` apart along `line`, and its last.
pub fn spaced(line: &[Point], metres: f64) -> Vec<Point> {
    let (mut points, mut next) = (Vec::new(), 0.0);
    for pair in line.windows(2) {
        let side = distance(pair[0], pair[1]);
        while next < side - 1e-9 {
            points.push(
                [0, 1].map(|axis| pair[0][axis] + (pair[1][axis] - pair[0][axis]) * next / side),
            );
            next += metres;
        }
        next -= side;
    }
    points.extend(line.last());
    points
}

/// Each inner point is off by up to `noise` along each axis.
pub fn recorded(line: &[Point], noise: f64, rng: &mut Rng) -> Vec<Point> {
    let mut points = line.to_vec();
    for point in &mut points[1..line.len() - 1] {
        *point = point.map(|metres| metres + noise * (2.0 * rng.f64() - 1.0));
    }
    points
}

pub fn gap(point: Point, line: &[Point]) -> f64 {
    line.iter().map(|&own| distance(own, point)).fold(f64::INFINITY, f64::min)
}

fn holding(mode: FollowMode, (corners, turning_radius): (&[Point], f64)) -> Settings {
    settings(|s| {
        (s.follow_mode, s.max_deviation, s.preferred_margin, s.alpha) = (mode, 1.0, 0.1, 10.0);
        (s.footprint, s.min_turning_radius) = (Footprint::new(corners).unwrap(), turning_radius);
        s.preferred_turning_radius = 0.4;
    })
}

#[track_caller]
fn planned(grid: &Grid, reference: &[Point], settings: &Settings) -> Plan {
    let plan = plan(grid, reference, settings).unwrap();
    match settings.footprint.corners() {
        [] => assert!(clearance(grid, &plan.routes[0].points, 1.0) >= settings.robot_radius - 1e-6),
        _ => assert_drivable(grid, settings, &plan.routes[0]),
    }
    plan
}

/// The furthest that it goes to the left of [`LANE`], or to the right if negative.
fn widest(route: &Route) -> f64 {
    route.points.iter().map(|[_, y]| y - 4.0).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap()
}

#[test]
fn on_free_floor_a_noisy_slalom_is_held_without_its_noise_and_with_no_search() {
    let slalom: Vec<Point> = (0..=1000)
        .map(|step| f64::from(step) / 100.0)
        .map(|x| [1.0 + x, 4.0 + 0.8 * x.sin()])
        .collect();
    for robot in ROBOTS {
        let reference = recorded(&spaced(&slalom, 0.1), 0.03, &mut Rng::with_seed(3));
        let Plan { routes, stats, .. } =
            planned(&room(&[]), &reference, &holding(FollowMode::Line, robot));
        assert!(routes[0].points.iter().all(|&at| gap(at, &slalom) < 0.04));
        assert!((routes[0].length / length(&slalom) - 1.0).abs() < 0.005);
        assert!(
            stats.visited == 0 && routes[0].missed.is_empty() && routes[0].swerves().is_empty()
        );
    }
}

#[test]
fn a_right_angle_is_cut_by_an_arc_of_the_radius_that_the_robot_needs() {
    let corner = [[1.0, 1.0], [8.0, 1.0], [8.0, 7.0]];
    for (robot, radius) in ROBOTS.into_iter().zip([0.4, 0.4, 0.8]) {
        for reference in [corner.to_vec(), spaced(&corner, 0.1)] {
            let route =
                planned(&room(&[]), &reference, &holding(FollowMode::Line, robot)).routes.remove(0);
            assert!((gap(corner[1], &route.points) - radius * (2f64.sqrt() - 1.0)).abs() < 0.005);
        }
    }
}

#[test]
fn costs_do_not_pull_it_off_and_auto_holds_it_only_in_a_narrow_corridor() {
    let dear = with_costs(&room(&[]), |[_, y]| if (y - 4.0).abs() < 0.4 { 80 } else { 0 });
    let aside = |reach| {
        widest(
            &planned(&dear, &spaced(&LANE, 0.1), &on_costmap(|s| s.max_deviation = reach)).routes
                [0],
        )
        .abs()
    };
    assert!(aside(1.0) < 1e-9 && aside(1.1) > 0.39);
}

#[test]
fn a_box_is_passed_by_the_same_short_swerve_between_clicks_and_on_a_recording() {
    for robot in ROBOTS {
        let [clicked, recorded] = [LANE.to_vec(), spaced(&LANE, 0.1)].map(|line| {
            planned(&room(&[BOX]), &line, &holding(FollowMode::Line, robot)).routes.remove(0)
        });
        assert!(frechet(&clicked.points, &recorded.points) < 0.03);
        assert!(clicked.headings.iter().all(|yaw| yaw.abs() <= 45f64.to_radians()));
        assert!((0.6..0.9).contains(&widest(&clicked)));
        let [swerve] = &clicked.swerves()[..] else { panic!("{:?}", clicked.swerves()) };
        assert!(length(&clicked.points[swerve.clone()]) < 5.0);
        // What is missed is where the route is over 0.1 m off.
        let [[from, to]] = clicked.missed[..] else { panic!("{:?}", clicked.missed) };
        assert!(
            [from, to]
                .iter()
                .all(|metres| (gap([1.0 + metres, 4.0], &clicked.points) - 0.1).abs() < 0.04)
        );
    }
}

#[test]
fn a_line_that_grazes_a_wall_is_shifted_to_the_margin_unless_that_gains_nothing() {
    let (wall, other) = ([4.0, 4.25, 8.0, 5.0], [4.0, 3.0, 8.0, 3.75]);
    let aside = |boxes: &[[f64; 4]]| {
        widest(&planned(&room(boxes), &LANE, &holding(FollowMode::Line, ROBOTS[0])).routes[0])
    };
    assert!((-0.08..=-0.049).contains(&aside(&[wall])) && aside(&[wall, other]) == 0.0);
}

#[test]
fn two_clicks_with_a_wall_between_them_take_the_cheapest_way_and_a_warning_says_how_far() {
    let plan = planned(
        &room(&[[5.9, 0.0, 6.1, 6.5]]),
        &[[1.0, 1.0], [11.0, 1.0]],
        &holding(FollowMode::Line, ROBOTS[0]),
    );
    assert!(plan.routes[0].length < 2.0 * 5f64.hypot(5.9) + 0.3);
    assert!(
        matches!(&plan.warnings()[..], [text] if text.contains("strays 5.8 m")),
        "{:?}",
        plan.warnings()
    );
}

#[test]
fn cover_drives_both_ends_of_a_shut_aisle_and_line_drives_neither() {
    let grid = room(&[[2.5, 2.9, 9.5, 3.1], [2.5, 4.9, 9.5, 5.1], [5.8, 3.0, 6.2, 5.0]]);
    for robot in &ROBOTS[..2] {
        let [line, cover] = [FollowMode::Line, FollowMode::Cover].map(|mode| {
            planned(&grid, &spaced(&LANE, 0.1), &holding(mode, *robot)).routes.remove(0)
        });
        for place in [[4.0, 4.0], [8.0, 4.0]] {
            assert!(gap(place, &cover.points) < 0.1 && gap(place, &line.points) > 0.5);
        }
        assert!(cover.missed.iter().all(|&[from, to]| from > 3.0 && to < 7.0));
        assert!(cover.missed.iter().any(|&[from, to]| from < 4.8 && to > 5.2));
    }
}

#[test]
fn a_part_that_cannot_be_reached_is_left_out_and_told() {
    let pen =
        [[4.0, 2.0, 4.1, 6.0], [8.0, 2.0, 8.1, 6.0], [4.0, 2.0, 8.1, 2.1], [4.0, 5.9, 8.1, 6.0]];
    let route = planned(&room(&pen), &spaced(&LANE, 0.1), &holding(FollowMode::Cover, ROBOTS[0]))
        .routes
        .remove(0);
    assert!(
        matches!(route.missed[..], [[from, to]] if (2.0..3.0).contains(&from) && (7.1..8.1).contains(&to))
    );
}

#[test]
fn limits_choose_the_side_take_the_margin_and_are_never_lifted() {
    let limited = |left, right| {
        let mut settings = holding(FollowMode::Line, ROBOTS[0]);
        (settings.max_swerve_left, settings.max_swerve_right) = (left, right);
        plan(&room(&[BOX]), &LANE, &settings).map(|plan| widest(&plan.routes[0]))
    };
    assert!((-1.1..=-0.8).contains(&limited(0.3, 1.1).unwrap()));
    assert!((0.5..=0.53).contains(&limited(0.53, 0.0).unwrap()));
    let error = limited(0.45, 0.75).unwrap_err();
    assert!(matches!(error, Error::Blocked { place } if distance(place, [5.3, 4.0]) < 0.1));
    assert!(error.to_string().contains("max_swerve_left"));
}

#[test]
fn among_any_clutter_a_line_is_driven_safely_within_its_limits_or_refused() {
    for_each_case(|rng| {
        let (grid, robot) = (clutter(rng, 240, 0.05, 8, 20), *rng.choice(&ROBOTS).unwrap());
        let (y, mode) =
            (3.0 + 6.0 * rng.f64(), *rng.choice(&[FollowMode::Line, FollowMode::Cover]).unwrap());
        let mut settings = holding(mode, robot);
        let limits = [(); 2].map(|()| if rng.bool() { 2.0 * rng.f64() } else { f64::INFINITY });
        [settings.max_swerve_left, settings.max_swerve_right] = limits;
        settings.snap_tolerance = 0.0;
        let line = spaced(&[[1.0, y], [11.0, y]], if rng.bool() { 0.1 } else { 10.0 });
        match plan(&grid, &line, &settings) {
            Ok(_) => {
                let route = planned(&grid, &line, &settings).routes.remove(0);
                assert!(
                    route
                        .points
                        .iter()
                        .all(|at| (-limits[1] - 0.01..=limits[0] + 0.01).contains(&(at[1] - y)))
                );
            }
            Err(error) => {
                assert!(!matches!(error, Error::Internal(_) | Error::TimedOut), "{error}")
            }
        }
    });
}

const PASSES: [Point; 8] = [
    [2.0, 2.0],
    [10.0, 2.0],
    [10.0, 2.5],
    [2.0, 2.5],
    [2.0, 3.0],
    [10.0, 3.0],
    [10.0, 3.5],
    [2.0, 3.5],
];

#[test]
fn a_robot_beside_close_passes_joins_the_one_that_it_faces_along() {
    for robot in &ROBOTS[..2] {
        let planner = Planner::new(&room(&[]), &holding(FollowMode::Cover, *robot)).unwrap();
        for (heading, done) in [(0.0, 21.0), (3.1, 12.5)] {
            let (mut navigator, mut request) = (Navigator::default(), Request::new([6.0, 2.75]));
            navigator.follow(PASSES);
            request.heading = Some(heading);
            let route = navigator.plan_ahead(&planner, request).unwrap().routes.remove(0);
            assert!((navigator.progress(request).done - done).abs() < 0.1);
            assert!(route.headings[..20].iter().all(|yaw| (yaw - heading).cos() > 0.7));
        }
    }
}

#[test]
fn a_plan_resumes_at_its_place_from_anywhere_and_refuses_one_that_is_not_on_the_line() {
    let planner = Planner::new(&room(&[]), &holding(FollowMode::Line, ROBOTS[0])).unwrap();
    let mut query = Query::new(&PASSES);
    query.resume_at = Some(20.0);
    assert!(distance(planner.answer(query).unwrap().routes[0].points[0], [5.0, 3.0]) < 1e-9);
    for metres in [-1.0, 40.0, f64::NAN] {
        query.resume_at = Some(metres);
        assert!(matches!(planner.answer(query), Err(Error::InvalidParameter(_))));
    }
    for robot in [[9.0, 7.0], [1.0, 1.0], [5.0, 2.4]] {
        let mut navigator = Navigator::default();
        navigator.follow(PASSES);
        navigator.resume(20.0).unwrap();
        let route = navigator.plan_ahead(&planner, Request::new(robot)).unwrap().routes.remove(0);
        assert!(
            [[5.9, 3.0], [9.0, 3.0]].iter().all(|&place| gap(place, &route.points) < 0.1),
            "from {robot:?}"
        );
        let mut request = Request::new(route.points[6]);
        request.heading = Some(route.headings[6]);
        assert!(
            (navigator.progress(request).done - 20.0).abs() < 0.35,
            "{}",
            navigator.progress(request)
        );
    }
}

#[test]
fn progress_follows_a_pose_that_jumps_either_way() {
    let planner = Planner::new(&room(&[]), &holding(FollowMode::Cover, ROBOTS[0])).unwrap();
    let mut navigator = Navigator::default();
    navigator.follow(PASSES);
    for (place, done, missed) in
        [([2.0, 2.0], 0.0, 0.0), ([8.0, 3.0], 23.0, 23.0), ([4.0, 3.0], 19.0, 19.0)]
    {
        let mut request = Request::new(place);
        request.heading = Some(0.0);
        navigator.plan_ahead(&planner, request).unwrap();
        let progress = navigator.progress(request);
        assert!((progress.done - done).abs() < 0.1 && progress.total == 33.5, "{progress}");
        assert!(
            (progress.missed.iter().map(|[from, to]| to - from).sum::<f64>() - missed).abs() < 0.1,
            "{progress}"
        );
    }
}

#[test]
fn no_line_map_or_robot_gives_a_panic_or_an_internal_error() {
    for_each_case(|rng| {
        let mut settings = holding(
            *rng.choice(&[FollowMode::Line, FollowMode::Cover]).unwrap(),
            *rng.choice(&ROBOTS).unwrap(),
        );
        let mut any = |values: &[f64]| *rng.choice(values).unwrap();
        settings.time_budget = 0.3;
        settings.max_deviation = any(&[0.0, 0.2, 1.0, f64::INFINITY]);
        settings.preferred_turning_radius = any(&[0.0, 0.4, 3.0]);
        settings.preferred_margin = any(&[0.0, 0.1, 1.0]);
        settings.reverse_weight = any(&[2.0, f64::INFINITY]);
        settings.path_spacing = any(&[0.05, 0.05, 0.3, f64::INFINITY]);
        settings.max_swerve_left = any(&[0.0, 1.0, f64::INFINITY, f64::INFINITY]);
        (settings.goal_tolerance, settings.escape_distance) = (any(&[0.0, 0.5]), any(&[0.0, 0.3]));
        (settings.patience, settings.partial_paths) = (any(&[0.0, 1.0]), any(&[0.0, 1.0]) > 0.0);
        let mut clicks = vec![[1.0 + 10.0 * rng.f64(), 1.0 + 10.0 * rng.f64()]];
        for _ in 0..rng.usize(1..6) {
            let (from, stride) =
                (*rng.choice(&clicks).unwrap(), *rng.choice(&[0.0, 0.1, 3.0, 8.0]).unwrap());
            clicks.push(from.map(|metres| metres + stride * (rng.f64() - 0.5)));
        }
        let points = Some(spaced(&clicks, 0.1)).filter(|own| own.len() > 1 && rng.bool());
        let mut navigator = Navigator::default();
        navigator.follow(points.map_or(clicks.clone(), |own| recorded(&own, 0.02, rng)));
        let (mut grid, mut request) = (clutter(rng, 240, 0.05, 6, 20), Request::new(clicks[0]));
        let (mut planner, yaws) = (Planner::new(&grid, &settings).unwrap(), [6.0 * rng.f64()]);
        request.goal_yaws = &yaws[..rng.usize(..2)];
        for second in 0..8 {
            request.now = Some(std::time::Duration::from_secs(second));
            match navigator.plan_to(&planner, request, clicks[clicks.len() - 1]) {
                Ok(Plan { routes, .. }) => {
                    assert!(routes[0].is_clear(&grid, &settings));
                    let (reached, stray) =
                        (rng.usize(..routes[0].points.len().min(30)), 2.0 * rng.f64().powi(6));
                    request.start =
                        routes[0].points[reached].map(|metres| metres + stray * (rng.f64() - 0.5));
                    request.heading = Some(routes[0].headings[reached] + stray);
                }
                Err(error) => assert!(!matches!(error, Error::Internal(_)), "{error}"),
            }
            assert!(navigator.progress(request).done.is_finite());
            grid.patch(
                [(); 2].map(|()| rng.usize(..220)),
                [20, 20],
                &[100 * i8::from(rng.bool()); 400],
            )
            .unwrap();
            planner.update(&grid, &settings).unwrap();
        }
    });
}

#[test]
fn a_wall_between_two_clicks_is_not_waited_at_however_its_edge_flickers() {
    let mut settings = holding(FollowMode::Line, ROBOTS[0]);
    settings.patience = 10.0;
    let (mut navigator, clicks) = (Navigator::default(), [[1.0, 1.0], [11.0, 1.0]]);
    navigator.follow(clicks);
    for (second, face) in (0..).zip([5.8, 5.9, 5.8, 5.9]) {
        let planner =
            Planner::new(&room(&[[face, 0.0, 6.1, 6.5], [3.0, 0.0, 3.2, 0.7]]), &settings).unwrap();
        let mut request = Request::new(clicks[0]);
        request.now = Some(std::time::Duration::from_secs(second));
        let route = navigator.plan_to(&planner, request, clicks[1]).unwrap().routes.remove(0);
        assert_eq!(route.points.last(), Some(&clicks[1]));
    }
}

#[test]
fn a_taken_goal_is_stopped_short_of_on_the_line() {
    // The wall is 0.1 m within the reach of each robot's front.
    for (robot, front) in ROBOTS.into_iter().zip([0.2, RECTANGLE[0][0], CAR[0][0]]) {
        let mut settings = holding(FollowMode::Line, robot);
        settings.goal_tolerance = 0.5;
        let plan = planned(&room(&[[10.9 + front, 3.0, 12.0, 5.0]]), &LANE, &settings);
        assert!((0.05..0.25).contains(&plan.stats.goal_moved) && widest(&plan.routes[0]) == 0.0);
        assert!(plan.warnings().len() == 1 && plan.stats.visited == 0);
    }
}

#[test]
fn within_limits_the_far_end_of_a_visit_is_waited_for_and_not_left_out() {
    let visit = [[1.0, 4.0], [8.5, 4.0], [1.0, 4.1]];
    for robot in &ROBOTS[..2] {
        let mut settings = holding(FollowMode::Line, *robot);
        (settings.max_swerve_left, settings.max_swerve_right) = (0.2, 0.2);
        for reference in [visit.to_vec(), spaced(&visit, 0.1)] {
            assert!(matches!(
                plan(&room(&[BOX]), &reference, &settings),
                Err(Error::Blocked { .. })
            ));
        }
    }
}

#[test]
fn a_replan_on_a_long_line_is_all_that_is_left_of_it_and_sees_a_box_at_its_far_end() {
    let pass = |at: u32| {
        [[1.0, 11.0], [11.0, 1.0]][at as usize % 2].map(|x| [x, 1.0 + 0.25 * f64::from(at)])
    };
    let line: Vec<Point> = (0..24).flat_map(pass).collect();
    let settings = on_costmap(|s| (s.robot_radius, s.preferred_turning_radius) = (0.1, 0.0));
    let mut planner = Planner::new(&room(&[]), &settings).unwrap();
    let mut navigator = hstar::Navigator::default();
    let speeds: Vec<f64> = (0..48).map(|at| if at == 40 { 0.3 } else { 0.0 }).collect();
    navigator
        .teach(hstar::Reference::new(&line[..], &[], None).unwrap().with_speeds(&speeds).into());
    let whole = planner.plan(&line).unwrap().routes.remove(0);
    let mut ask = |planner: &Planner, at: usize| {
        let mut request = hstar::Request::new(whole.points[at]);
        request.heading = Some(whole.headings[at]);
        navigator.plan_to(planner, request, line[47]).unwrap().routes.remove(0)
    };
    // The last is a jump of 110 m.
    for at in [0, 10, 20, 2300] {
        let route = ask(&planner, at);
        assert!(
            route.points == whole.points[at..] && route.headings == whole.headings[at..],
            "at {at}"
        );
        assert!(
            (route.length - crate::oracle::length(&route.points)).abs() < 1e-6
                && route.cost == route.weighted_length
        );
        let [limit] = route.speed_limits[..] else { panic!("{:?}", route.speed_limits) };
        assert!(
            (route.length - limit.from - 40.75).abs() < 0.3
                && (limit.to - limit.from - 10.0).abs() < 0.2
        );
    }
    planner.update(&room(&[[6.0, 6.7, 6.2, 6.9]]), &settings).unwrap();
    let plan = navigator.plan_ahead(&planner, hstar::Request::new(whole.points[2310]));
    let route = plan.unwrap().routes.remove(0);
    assert!(
        planner.grid().is_clear(&route.points, &settings) && gap([6.1, 6.75], &route.points) < 0.6
    );
}
