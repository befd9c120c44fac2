//! Things that should make no difference to a route.

use hstar::{Footprint, Navigator, Planner, Point, Request};

use crate::body_checks::{CAR, RECTANGLE};
use crate::maps::clutter;
use crate::oracle::{distance, frechet, length};
use crate::properties::{for_each_case, roomy_reference};
use crate::{on_costmap, plan, room, settings};

fn dense(corners: &[Point]) -> Vec<Point> {
    let steps = corners.windows(2).flat_map(|pair| {
        let count = (distance(pair[0], pair[1]) / 0.05).ceil();
        let at = move |share: f64| [0, 1].map(|i| pair[0][i] + share * (pair[1][i] - pair[0][i]));
        (1..=count as u32).map(move |done| at(f64::from(done) / count))
    });
    [corners[0]].into_iter().chain(steps).collect()
}

#[test]
fn a_line_and_its_corners_alone_give_the_same_route() {
    for_each_case(|rng| {
        let grid = clutter(rng, 240, 0.05, 12, 25);
        let Some(corners) = roomy_reference(rng, &grid, 0.5) else { return };
        let settings = settings(|s| s.max_deviation = 0.3 + rng.f64());
        let [sparse, dense] = [&corners, &dense(&corners)]
            .map(|line| plan(&grid, line, &settings).unwrap().routes.remove(0));
        assert!((sparse.length - dense.length).abs() < 0.02 * dense.length + 0.05);
        // At a fold, lines of one length can turn back at quite different places.
        let gap = frechet(&sparse.points, &dense.points);
        assert!(gap < 0.7 * settings.max_deviation, "{gap} m for {corners:?}");
    });
}

#[test]
fn a_tiny_footprint_gives_the_route_of_a_disc_in_open_space() {
    let tiny = [[0.02, 0.02], [0.02, -0.02], [-0.02, -0.02], [-0.02, 0.02]];
    for_each_case(|rng| {
        let corners: Vec<Point> =
            (0..5).map(|_| [1.0 + 10.0 * rng.f64(), 1.0 + 6.0 * rng.f64()]).collect();
        let disc = settings(|s| (s.robot_radius, s.max_deviation) = (0.02, 0.2 + rng.f64()));
        let mut body = disc.clone();
        body.footprint = Footprint::new(&tiny).unwrap();
        let [disc, body] =
            [disc, body].map(|own| plan(&room(&[]), &corners, &own).unwrap().routes.remove(0));
        assert!((body.length - disc.length).abs() < 0.03 * disc.length + 0.1);
        assert!(frechet(&body.points, &disc.points) < 0.3);
    });
}

#[test]
fn a_replan_on_an_unchanged_map_gives_the_rest_of_the_last_route() {
    let grid = room(&[[4.0, 1.2, 4.6, 1.8], [4.5, 3.5, 7.5, 4.2], [9.0, 6.2, 9.4, 6.6]]);
    let taught = [[1.0, 1.5], [10.5, 1.5], [10.5, 6.5], [2.0, 6.5], [2.0, 4.0]];
    for (corners, turning_radius) in [(&[][..], 0.0), (&RECTANGLE, 0.0), (&CAR, 0.8)] {
        let settings = on_costmap(|s| {
            (s.footprint, s.min_turning_radius) =
                (Footprint::new(corners).unwrap(), turning_radius);
            s.robot_radius = 0.2;
        });
        let planner = Planner::new(&grid, &settings).unwrap();
        for reference in [&taught[..], &[]] {
            let mut navigator = Navigator::default();
            navigator.follow(reference);
            let mut plan_from = |start, heading| {
                let mut request = Request::new(start);
                request.heading = Some(heading);
                let goal = if reference.is_empty() { taught[2] } else { taught[4] };
                navigator.plan_to(&planner, request, goal).unwrap().routes.remove(0)
            };
            let mut route = plan_from(taught[0], 0.0);
            while route.length > 1.5 {
                let next = (1..).find(|&at| length(&route.points[..=at]) >= 0.7).unwrap();
                let again = plan_from(route.points[next], route.headings[next]);
                let gap = frechet(&route.points[next..], &again.points);
                assert!(gap < 0.15, "{corners:?} moves {gap} m at {:?}", again.points[0]);
                route = again;
            }
        }
    }
}
