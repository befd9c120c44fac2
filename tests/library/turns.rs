//! `preferred_turning_radius`.

use hstar::{Footprint, Navigator, Planner, Point, Request, Settings};

use crate::body_checks::{RECTANGLE, assert_drivable};
use crate::maps::clutter;
use crate::oracle::{clearance, distance, frechet, length, tightest_turn};
use crate::properties::{for_each_case, roomy_reference};
use crate::{plan, room, settings};

fn rounded(corners: &[Point], radius: f64) -> Settings {
    settings(|s| {
        (s.preferred_turning_radius, s.max_deviation) = (radius, 1.0);
        s.footprint = Footprint::new(corners).unwrap();
    })
}

#[test]
fn corners_and_folds_are_rounded_for_every_robot() {
    let corner = [[2.0, 2.0], [9.0, 2.0], [9.0, 6.0]];
    let fold = [[2.0, 4.0], [10.0, 4.0], [4.0, 4.0]];
    for (reference, corners) in [corner, fold].iter().flat_map(|r| [(r, &[][..]), (r, &RECTANGLE)])
    {
        for radius in [0.4, 0.7] {
            let settings = rounded(corners, radius);
            let route = plan(&room(&[]), reference, &settings).unwrap().routes.remove(0);
            let tightest = tightest_turn(&route.points);
            assert!(tightest >= 0.85 * radius, "{tightest} m for {radius} on {reference:?}");
            assert!(frechet(&route.points, reference) <= 1.05);
            if !corners.is_empty() {
                assert_drivable(&room(&[]), &settings, &route);
            }
        }
    }
}

#[test]
fn a_fold_is_rounded_from_wherever_the_robot_is() {
    let planner = Planner::new(&room(&[]), &rounded(&[], 0.4)).unwrap();
    for step in (0..30).map(f64::from) {
        let mut navigator = Navigator::default();
        navigator.follow([[2.0, 4.0], [10.0, 4.0], [4.0, 4.0], [4.0, 7.0]]);
        let request = Request::new([2.0 + 0.11 * step, 4.0 + 0.002 * step]);
        let route = navigator.plan_ahead(&planner, request).unwrap().routes.remove(0);
        assert!(tightest_turn(&route.points) >= 0.35, "from {:?}", request.start);
    }
}

#[test]
fn a_fold_with_no_room_to_round_it_stays_sharp() {
    let aisle = room(&[[4.0, 0.0, 12.0, 3.7], [4.0, 4.3, 12.0, 8.0]]);
    let visit = [[2.0, 4.0], [10.0, 4.0], [2.0, 4.0]];
    let plan = plan(&aisle, &visit, &rounded(&[], 0.4)).unwrap();
    assert!(plan.warnings().is_empty() && frechet(&plan.routes[0].points, &visit) <= 1.05);
}

#[test]
fn legs_join_smoothly_whether_asked_for_together_or_one_by_one() {
    let planner = Planner::new(&room(&[]), &rounded(&[], 0.4)).unwrap();
    let (start, goals) = ([2.0, 2.0], [[8.0, 2.0], [8.0, 6.0], [7.0, 3.0]]);
    let together = Navigator::default().plan_through(&planner, Request::new(start), &goals);
    let (mut navigator, mut from) = (Navigator::default(), start);
    let one_by_one = goals.map(|goal| {
        let request = Request::new(std::mem::replace(&mut from, goal));
        navigator.plan_to(&planner, request, goal).unwrap()
    });
    for legs in [&together.unwrap()[..], &one_by_one] {
        let mut path: Vec<Point> = legs.iter().flat_map(|l| l.routes[0].points.clone()).collect();
        path.dedup();
        assert!(tightest_turn(&path) >= 0.35, "{} m", tightest_turn(&path));
        assert!(goals.iter().all(|goal| path.contains(goal)) && length(&path) < 15.5);
    }
}

#[test]
fn rounding_causes_no_failure_no_loop_and_no_missed_corner() {
    for_each_case(|rng| {
        let grid = clutter(rng, 200, 0.05, 25, 14);
        let Some(reference) = roomy_reference(rng, &grid, 0.3) else { return };
        let radius = 0.1 + 2.0 * rng.f64().powi(2);
        let [sharp, round] = [0.0, radius]
            .map(|radius| plan(&grid, &reference, &rounded(&[], radius)).unwrap().routes.remove(0));
        assert!(clearance(&grid, &round.points, 1.0) >= Settings::default().robot_radius - 1e-6);
        assert!(frechet(&round.points, &reference) <= 1.05);
        assert!(distance(round.points[0], sharp.points[0]) < 1e-6);
        let half_circles = (round.length - sharp.length) / (std::f64::consts::PI * radius);
        assert!(half_circles < reference.len() as f64 - 1.0, "{reference:?} at {radius}");
    });
}
