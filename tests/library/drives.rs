//! How a drive is asked for makes no difference to what is driven.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use fastrand::Rng;
use hstar::{
    Error, FollowMode, Footprint, Navigator, Planner, Point, Query, Reference, ReferenceKind,
    Request, Settings,
};

use crate::body_checks::{CAR, RECTANGLE, assert_drivable, runs};
use crate::lines::{recorded, spaced};
use crate::maps::clutter;
use crate::oracle::{distance, frechet, length};
use crate::properties::{for_each_case, roomy_reference};
use crate::{in_a_corridor, on_costmap, room, settings};

const LAP: [Point; 5] = [[2.0, 1.5], [10.0, 1.5], [10.0, 6.5], [2.0, 6.5], [2.0, 1.5]];

/// A robot that drives exactly what it is handed, at half a metre a second.
struct Caller {
    navigator: Navigator,
    pose: (Point, Option<f64>),
    seconds: f64,
    period: f64,
    drive: Option<u64>,
}

impl Caller {
    fn new(reference: &[Point], period: f64) -> Self {
        let mut navigator = Navigator::default();
        navigator.follow(reference);
        Self { navigator, pose: (reference[0], None), seconds: 0.0, period, drive: None }
    }

    /// Returns the first answer and the trail. `before` runs before each request.
    fn drive(
        &mut self,
        planner: &Planner,
        mut before: impl FnMut(&mut Navigator),
    ) -> [Vec<Point>; 2] {
        let (mut first, mut trail) = (None, vec![self.pose.0]);
        while length(&trail) < 200.0 {
            before(&mut self.navigator);
            self.seconds += self.period;
            let mut request = Request::new(self.pose.0);
            (request.heading, request.drive) = (self.pose.1, self.drive);
            request.now = Some(Duration::from_secs_f64(self.seconds));
            let route = self.navigator.plan_ahead(planner, request).unwrap().routes.remove(0);
            let is_far = |&at: &usize| length(&route.points[..=at]) >= 0.5 * self.period;
            let reached = (0..route.points.len()).find(is_far).unwrap_or(route.points.len() - 1);
            self.pose = (route.points[reached], Some(route.headings[reached]));
            trail.extend(&route.points[1..=reached]);
            let has_arrived = length(&route.points[reached..]) < 0.2;
            first.get_or_insert(route.points);
            if has_arrived {
                return [first.unwrap(), trail];
            }
        }
        panic!("it is still under way at {:?}", self.pose);
    }
}

fn both_modes() -> [Settings; 2] {
    [in_a_corridor(|s| s.robot_radius = 0.2), on_costmap(|s| s.robot_radius = 0.2)]
}

/// The trail stops up to 0.2 m short, and poses are 0.05 m apart.
const SAME: f64 = 0.26;

#[test]
fn on_a_map_that_never_changes_the_first_answer_is_driven() {
    for_each_case(|rng| {
        let grid = clutter(rng, 240, 0.05, 16, 20);
        let Some(reference) = roomy_reference(rng, &grid, 0.4) else { return };
        let settings = settings(|s| {
            s.alpha = *rng.choice(&[0.0, 0.5, 3.0, 10.0, f64::INFINITY]).unwrap();
            s.max_deviation = *rng.choice(&[0.3, 1.0, 3.0, f64::INFINITY, f64::INFINITY]).unwrap();
            s.alternatives = rng.u32(..2);
        });
        let planner = Planner::new(&grid, &settings).unwrap();
        let [first, trail] = Caller::new(&reference, 0.8).drive(&planner, |_| ());
        assert!(
            frechet(&first, &trail) < SAME,
            "{} m off for {settings:?}",
            frechet(&first, &trail)
        );
    });
}

#[test]
fn the_period_of_replanning_does_not_change_what_is_driven() {
    let passes = [[2.0, 2.0], [9.0, 2.0], [9.0, 3.0], [2.0, 3.0], [2.0, 4.0], [9.0, 4.0]];
    for settings in both_modes() {
        let planner = Planner::new(&room(&[[5.0, 6.2, 5.4, 6.6]]), &settings).unwrap();
        for (reference, period) in [&LAP[..], &passes]
            .into_iter()
            .flat_map(|own| [0.1, 0.5, 1.0, 2.0, 3.7, 10.0].map(|period| (own, period)))
        {
            let [first, trail] = Caller::new(reference, period).drive(&planner, |_| ());
            assert!(
                frechet(&first, &trail) < SAME,
                "every {period} s, it strays {} m",
                frechet(&first, &trail)
            );
        }
    }
}

#[test]
fn the_spacing_of_a_recording_does_not_change_what_is_driven() {
    let bend = (0..=60)
        .map(|step| f64::from(step) * 0.05)
        .map(|angle| [7.0 + 2.5 * angle.sin(), 4.0 - 2.5 * angle.cos()]);
    let way: Vec<Point> = [[1.0, 1.5]].into_iter().chain(bend).chain([[1.0, 7.0]]).collect();
    for settings in both_modes() {
        let planner = Planner::new(&room(&[[3.8, 1.2, 4.2, 1.7]]), &settings).unwrap();
        let trails = [0.02, 0.1, 0.3, 0.6].map(|metres| {
            let reference = recorded(&spaced(&way, metres), 0.005, &mut Rng::with_seed(1));
            let [_, trail] = Caller::new(&reference, 1.0).drive(&planner, |_| ());
            trail
        });
        assert!(trails.iter().all(|trail| frechet(trail, &trails[0]) < SAME));
    }
}

#[test]
fn a_reference_that_is_repeated_changes_nothing_in_its_last_metre_too() {
    for settings in both_modes() {
        let planner = Planner::new(&room(&[]), &settings).unwrap();
        let [_, once] = Caller::new(&LAP, 0.2).drive(&planner, |_| ());
        let [_, repeated] =
            Caller::new(&LAP, 0.2).drive(&planner, |navigator| navigator.follow(LAP));
        assert_eq!(repeated, once);
    }
}

#[test]
fn the_same_points_begin_another_lap_once_the_robot_has_arrived() {
    let (planner, mut caller) =
        (Planner::new(&room(&[]), &both_modes()[1]).unwrap(), Caller::new(&LAP, 1.0));
    for _ in 0..3 {
        assert!(length(&caller.drive(&planner, |_| ())[1]) > 24.0);
        caller.navigator.follow(LAP);
    }
}

#[test]
fn a_caller_that_numbers_its_drives_gets_another_lap_for_a_new_number_and_not_for_a_pause() {
    let (planner, mut caller) =
        (Planner::new(&room(&[]), &both_modes()[1]).unwrap(), Caller::new(&LAP, 1.0));
    for (drive, pause, is_a_lap) in [(7, 0.0, true), (7, 60.0, false), (8, 0.0, true)] {
        (caller.drive, caller.seconds) = (Some(drive), caller.seconds + pause);
        assert_eq!(length(&caller.drive(&planner, |_| ())[1]) > 24.0, is_a_lap);
    }
}

fn car(follow_mode: FollowMode) -> Settings {
    on_costmap(|s| {
        (s.footprint, s.min_turning_radius) = (Footprint::new(&CAR).unwrap(), 0.8);
        (s.reverse_weight, s.follow_mode) = (2.0, follow_mode);
    })
}

#[test]
fn a_route_that_was_taught_in_reverse_is_driven_in_reverse() {
    let points = spaced(&[[10.0, 4.0], [2.0, 4.0]], 0.1);
    for mode in [FollowMode::Corridor, FollowMode::Line] {
        let planner = Planner::new(&room(&[]), &car(mode)).unwrap();
        // Its own yaws show it, or else those at both ends.
        for (yaws, at_ends) in [(vec![0.0; points.len()], None), (Vec::new(), Some(0.0))] {
            let reference = Arc::new(Reference::new(points.clone(), &yaws, None).unwrap());
            let mut query = Query::of(&reference);
            (query.start_yaw, query.goal_yaw) = (at_ends, at_ends);
            let route = planner.answer(query).unwrap().routes.remove(0);
            assert_drivable(planner.grid(), planner.settings(), &route);
            assert!(
                matches!(runs(&route)[..], [run] if (run + 8.0).abs() < 0.01),
                "{:?}",
                runs(&route)
            );
        }
    }
}

#[test]
fn the_jitter_of_a_stop_is_no_shunt_and_no_warning() {
    for (mode, seed) in [FollowMode::Corridor, FollowMode::Line]
        .into_iter()
        .flat_map(|mode| (0..8).map(move |seed| (mode, seed)))
    {
        let stop = recorded(&[[6.0, 4.0]; 60], 0.15, &mut Rng::with_seed(seed));
        let points =
            [spaced(&[[1.0, 4.0], [6.0, 4.0]], 0.1), stop, spaced(&[[6.0, 4.0], [11.0, 4.0]], 0.1)]
                .concat();
        let plan = Planner::new(&room(&[]), &car(mode)).unwrap().plan(&points).unwrap();
        assert!(matches!(runs(&plan.routes[0])[..], [run] if (run - 10.0).abs() < 0.1));
        assert_eq!(plan.warnings(), [""; 0]);
    }
}

#[test]
fn a_kind_that_the_caller_gives_is_not_guessed() {
    // Clicks say nothing of what lies between them, but a recording does however sparse it is.
    let (grid, points) = (room(&[[5.8, 0.0, 6.2, 6.0]]), [[1.0, 1.0], [11.0, 1.0]]);
    let planner = Planner::new(&grid, &settings(|s| s.max_deviation = 0.5)).unwrap();
    let warnings = [ReferenceKind::Clicks, ReferenceKind::Recording].map(|kind| {
        let reference = Arc::new(Reference::new(points, &[], Some(kind)).unwrap());
        planner.answer(Query::of(&reference)).unwrap().warnings().len()
    });
    assert_eq!(warnings, [0, 1]);
}

#[test]
fn a_click_that_is_too_near_a_wall_does_not_hold_up_the_one_beside_it() {
    let grid = room(&[[4.0, 3.0, 8.0, 4.0]]);
    for step in 0..30 {
        let clicks = [[7.0, 1.0], [7.7, 4.1], [8.2, 4.4], [1.0, 3.0]];
        let settings =
            settings(|s| (s.alpha, s.max_deviation) = (10.0, 0.2 + 0.01 * f64::from(step)));
        let route = crate::plan(&grid, &clicks, &settings).unwrap().routes.remove(0);
        assert!(
            route.points.iter().any(|&at| distance(at, clicks[2]) <= settings.max_deviation + 0.06)
        );
    }
}

#[test]
fn a_cancelled_request_searches_next_to_nothing() {
    for_each_case(|rng| {
        let grid = clutter(rng, 400, 0.05, 80, 14);
        let Some(reference) = roomy_reference(rng, &grid, 0.6) else { return };
        let settings = on_costmap(|s| {
            s.follow_mode = *rng.choice(&[FollowMode::Corridor, FollowMode::Cover]).unwrap();
            s.footprint = Footprint::new(if rng.bool() { &RECTANGLE } else { &[] }).unwrap();
        });
        let (cancel, mut query) = (AtomicBool::new(true), Query::new(&reference));
        query.cancel = Some(&cancel);
        match Planner::new(&grid, &settings).unwrap().answer(query) {
            // A search reads the clock once in 512 nodes.
            Ok(plan) => assert!(plan.stats.visited < 4 * 512, "{}", plan.stats.visited),
            Err(error) => assert_eq!(error, Error::TimedOut),
        }
    });
}

#[test]
fn with_no_corridor_a_change_far_off_does_not_alter_the_sides_that_are_driven() {
    for_each_case(|rng| {
        let mut grids = [(); 2].map(|()| clutter(&mut rng.clone(), 240, 0.05, 16, 20));
        // A notch in a corner of the map is no obstacle to pass, but has every replan search again.
        grids[1].patch([0, 0], [4, 4], &[100; 16]).unwrap();
        let Some(reference) = roomy_reference(rng, &grids[1], 0.4) else { return };
        let settings = settings(|s| s.alpha = *rng.choice(&[1.0, 3.0, 10.0]).unwrap());
        let (mut planner, mut navigator) =
            (Planner::new(&grids[0], &settings).unwrap(), Navigator::default());
        navigator.follow(reference.clone());
        let mut route =
            navigator.plan_ahead(&planner, Request::new(reference[0])).unwrap().routes.remove(0);
        let (first, mut driven) = (route.length, 0.0);
        for grid in grids.iter().cycle() {
            if route.points.len() <= 20 || driven > first {
                break;
            }
            driven += length(&route.points[..=10]);
            let mut request = Request::new(route.points[10]);
            request.heading = Some(route.headings[10]);
            planner.update(grid, &settings).unwrap();
            route = navigator.plan_ahead(&planner, request).unwrap().routes.remove(0);
        }
        assert!(driven + route.length < first + settings.switch_gain, "{driven} m of {first}");
    });
}
