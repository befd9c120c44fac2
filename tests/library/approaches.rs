//! The straight at the end of a route.

use std::f64::consts::{FRAC_PI_2, PI};

use hstar::{
    FollowMode, Footprint, Grid, Navigator, Plan, Planner, Point, Query, Request, Route, Settings,
};

use crate::oracle::distance;
use crate::{on_costmap, room};

const GOAL: Point = [7.0, 4.0];

/// A disc, a rectangle and a car.
fn robots() -> [Settings; 3] {
    let rectangle = vec![[0.4, 0.25], [-0.4, 0.25], [-0.4, -0.25], [0.4, -0.25]];
    [(vec![], 0.0), (rectangle.clone(), 0.0), (rectangle, 0.6)].map(|(corners, radius)| {
        on_costmap(|s| {
            (s.robot_radius, s.approach_distance, s.min_turning_radius) = (0.2, 1.5, radius);
            s.footprint = Footprint::new(&corners[..]).unwrap();
        })
    })
}

fn plan(grid: &Grid, reference: &[Point], yaw: f64, settings: &Settings) -> Plan {
    let mut query = Query::new(reference);
    (query.start_yaw, query.goal_yaw) = (Some(0.0), Some(yaw));
    Planner::new(grid, settings).unwrap().answer(query).unwrap()
}

/// The metres at the end of `route` that are straight, forwards and at `yaw`.
fn straight(route: &Route, yaw: f64) -> f64 {
    let steps = route.points.windows(2).zip(&route.headings).rev();
    let is_straight = |&(pair, heading): &(&[Point], &f64)| {
        let way = (pair[1][1] - pair[0][1]).atan2(pair[1][0] - pair[0][0]);
        [way, *heading].iter().all(|own| (own - yaw).cos() > 1.0 - 1e-6)
    };
    steps.take_while(is_straight).map(|(pair, _)| distance(pair[0], pair[1])).sum()
}

#[test]
fn every_robot_comes_to_every_goal_straight() {
    for (number, mut settings) in robots().into_iter().enumerate() {
        for mode in [FollowMode::Line, FollowMode::Corridor] {
            settings.follow_mode = mode;
            for reference in [&[[1.0, 1.0], GOAL][..], &[[1.0, 1.0], [3.0, 1.0], [3.0, 4.0], GOAL]]
            {
                for yaw in [0.0, 0.3, FRAC_PI_2, PI, -2.0] {
                    let plan = plan(&room(&[]), reference, yaw, &settings);
                    let route = &plan.routes[0];
                    let case = format!("robot {number}, {mode:?}, {reference:?}, {yaw}");
                    assert!(straight(route, yaw) > 1.499, "{case}: {}", straight(route, yaw));
                    assert!(distance(route.points[route.points.len() - 1], GOAL) < 1e-9, "{case}");
                    assert!(route.length < 18.0, "{case}: {}", route.length);
                }
            }
        }
    }
}

#[test]
fn a_straight_that_does_not_fit_is_as_long_as_fits_with_a_warning() {
    for (number, settings) in robots().into_iter().enumerate() {
        let plan = plan(&room(&[[6.0, 2.4, 8.0, 2.6]]), &[[1.0, 4.0], GOAL], FRAC_PI_2, &settings);
        let metres = straight(&plan.routes[0], FRAC_PI_2);
        assert!(metres < 1.21 && (metres > 1.05 || number > 0), "{metres}");
        assert!(plan.warnings().concat().contains("of approach_distance fit"));
    }
}

#[test]
fn a_robot_on_the_straight_is_not_sent_back_to_its_beginning() {
    for (number, settings) in robots().into_iter().enumerate() {
        for taught in [&[GOAL][..], &[[1.0, 1.0], [3.0, 1.0], [3.0, 4.0], GOAL]] {
            let planner = Planner::new(&room(&[]), &settings).unwrap();
            let (mut navigator, mut request) = (Navigator::default(), Request::new([1.0, 1.0]));
            (request.heading, request.goal_yaws) = (Some(0.0), &[FRAC_PI_2]);
            navigator.follow(taught);
            let (mut last, mut done) = (f64::INFINITY, 0.0);
            for _ in 0..60 {
                let route = navigator.plan_ahead(&planner, request).unwrap().routes.remove(0);
                let progress = navigator.progress(request);
                assert!(
                    route.length < last + 0.05 && progress.done >= done,
                    "robot {number} at {:?}: {} m left after {last}, {} done after {done}",
                    request.start,
                    route.length,
                    progress.done
                );
                assert!(route.length < 0.7 || progress.activity != hstar::Activity::Arrived);
                let next = route.points.len().min(7) - 1;
                request.start = [route.points[next][0] + 0.02, route.points[next][1]];
                (request.heading, last, done) =
                    (Some(route.headings[next]), route.length, progress.done);
            }
            assert!(distance(request.start, GOAL) < 0.1);
        }
    }
}
