//! Planning over time: replans, legs, and progress along a reference.

use fastrand::Rng;
use hstar::{Error, Navigator, Plan, Planner, Point, Request};

use crate::driving::Robot;
use crate::maps::clutter;
use crate::oracle::{are_homologous, clearance, distance, length, winding};
use crate::properties::for_each_case;
use crate::{room, settings};

const CRATE: [f64; 4] = [5.0, 3.0, 7.0, 5.0];
const WEST: Point = [1.0, 4.0];
const EAST: Point = [11.0, 4.0];

fn is_above(plan: &Plan) -> bool {
    plan.routes[0].points.iter().any(|&[x, y]| (5.9..6.1).contains(&x) && y > 4.0)
}

fn changes(sides: &[bool]) -> usize {
    sides.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

fn jittered(rng: &mut Rng, [x, y]: Point) -> Point {
    [x, y + 0.2 * rng.f64() - 0.1]
}

#[test]
fn hold_alpha_limits_how_firmly_a_replan_holds_its_side() {
    // Once the crate has grown, below is about 2 m shorter.
    for (hold_alpha, holds) in [(f64::INFINITY, true), (0.2, false)] {
        let settings = settings(|s| (s.alpha, s.hold_alpha) = (10.0, hold_alpha));
        let mut navigator = Navigator::default();
        let mut side = |grid| {
            let planner = Planner::new(&grid, &settings).unwrap();
            is_above(&navigator.plan_to(&planner, Request::new(WEST), EAST).unwrap())
        };
        assert!(side(room(&[[5.0, 0.0, 7.0, 6.5]])));
        assert_eq!(side(room(&[[5.0, 3.5, 7.0, 6.5]])), holds);
    }
}

#[test]
fn hold_alpha_leaves_a_standing_reference_alone() {
    let planner =
        Planner::new(&room(&[CRATE]), &settings(|s| (s.alpha, s.hold_alpha) = (10.0, 0.0)))
            .unwrap();
    let mut navigator = Navigator::default();
    navigator.follow([[1.0, 2.0], [6.0, 7.0], [11.0, 2.0]]);
    let mut to =
        |goal| is_above(&navigator.plan_to(&planner, Request::new([1.0, 2.0]), goal).unwrap());
    assert!(to([11.0, 2.3]));
    assert!(!to([11.0, 1.0]), "the reference ends elsewhere");
}

#[test]
fn legs_that_are_asked_for_one_by_one_each_hold_their_side() {
    // The first and the third leg have the same goal.
    let planner = Planner::new(&room(&[CRATE]), &settings(|_| ())).unwrap();
    let legs = [(WEST, EAST), (EAST, [3.5, 4.0]), ([4.0, 4.0], EAST)];
    let (mut navigator, mut rng) = (Navigator::default(), Rng::with_seed(1));
    let mut sides = [(); 3].map(|()| Vec::new());
    for _ in 0..40 {
        for (sides, (start, goal)) in sides.iter_mut().zip(legs) {
            let request = Request::new(jittered(&mut rng, start));
            sides.push(is_above(&navigator.plan_to(&planner, request, goal).unwrap()));
        }
    }
    assert_eq!(sides.map(|sides| changes(&sides)), [0; 3]);
}

#[test]
fn after_a_long_diversion_the_sides_are_chosen_afresh() {
    let post = [9.4, 4.6, 9.6, 4.8];
    let mut robot = Robot::new(&room(&[post]), &settings(|s| s.alpha = 10.0), WEST, 0);
    robot.drive_to(EAST, |robot| {
        if robot.at[0] > 2.0 {
            robot.see(&room(&[post, [8.0, 0.0, 8.1, 7.0]]));
        }
    });
    assert!(robot.trail.iter().any(|&[x, y]| x > 9.5 && y > 5.0), "it went back below the post");
}

#[test]
fn a_goal_asked_for_from_elsewhere_gets_the_shortest_way() {
    let planner = Planner::new(&room(&[CRATE]), &settings(|s| s.alpha = f64::INFINITY)).unwrap();
    let mut navigator = Navigator::default();
    assert!(is_above(&navigator.plan_to(&planner, Request::new([1.0, 7.0]), EAST).unwrap()));
    assert!(!is_above(&navigator.plan_to(&planner, Request::new([4.0, 1.0]), EAST).unwrap()));
}

#[test]
fn a_leg_begins_where_a_taken_via_pose_was_replaced() {
    let planner = Planner::new(&room(&[CRATE]), &settings(|s| s.goal_tolerance = 0.5)).unwrap();
    let goals = [[5.1, 4.0], [1.0, 1.0]];
    let legs = Navigator::default().plan_through(&planner, Request::new(WEST), &goals).unwrap();
    assert_eq!(legs[0].routes[0].points.last(), legs[1].routes[0].points.first());
    assert!((legs[0].stats.goal_moved - 0.3).abs() < 0.01 && legs[1].stats.start_moved == 0.0);
}

#[test]
fn a_moved_goal_is_news_once() {
    let mut robot = Robot::new(&room(&[CRATE]), &settings(|s| s.goal_tolerance = 0.5), WEST, 0);
    let plans = robot.drive_to([5.1, 4.0], |_| ());
    assert!(plans.len() > 5 && plans.iter().all(|plan| plan.warnings().len() == 1));
    assert_eq!(plans.iter().flat_map(Plan::news).count(), 1);
}

#[test]
fn a_goal_that_someone_takes_is_approached_from_the_front() {
    let settings = settings(|s| s.goal_tolerance = 0.5);
    let mut robot = Robot::new(&room(&[]), &settings, WEST, 0);
    // All that the laser sees of them is the near side, so there seems to be room just behind.
    robot.drive_to([8.0, 4.0], |robot| {
        if robot.at[0] > 5.0 {
            robot.see(&room(&[[7.85, 3.85, 7.9, 4.15]]));
        }
    });
    assert!(robot.trail.iter().all(|[x, _]| *x < 7.7));
}

#[test]
fn with_no_reference_there_is_nothing_to_plan_along() {
    let planner = Planner::new(&room(&[]), &settings(|_| ())).unwrap();
    let mut navigator = Navigator::default();
    assert_eq!(navigator.plan_whole(&planner).err(), Some(Error::NoReference));
    assert_eq!(navigator.plan_ahead(&planner, Request::new(WEST)).err(), Some(Error::NoReference));
}

#[test]
fn a_reference_that_crosses_itself_is_driven_whole() {
    let reference = [[1.0, 2.0], [8.0, 2.0], [8.0, 6.0], [4.0, 6.0], [4.0, 1.0], [11.0, 1.0]];
    for seed in 0..10 {
        let mut robot =
            Robot::new(&room(&[CRATE]), &settings(|s| s.alpha = 10.0), reference[0], seed);
        robot.navigator.follow(reference);
        robot.drive_to(reference[5], |_| ());
        assert_eq!(winding(&robot.trail, &reference, [6.0, 4.0]), 0);
    }
}

#[test]
fn an_obstacle_that_flickers_is_passed_without_a_flip() {
    for seed in 0..10 {
        let (mut robot, mut rng) =
            (Robot::new(&room(&[]), &settings(|_| ()), WEST, seed), Rng::with_seed(seed));
        let flanks = [[5.5, 3.4, 6.5, 4.5], [5.5, 3.5, 6.5, 4.6]];
        let plans = robot.drive_to(EAST, |robot| robot.see(&room(&[flanks[rng.usize(..2)]])));
        let before_it = plans.iter().filter(|plan| plan.routes[0].points[0][0] < 5.8);
        assert_eq!(changes(&before_it.map(is_above).collect::<Vec<_>>()), 0);
    }
}

#[test]
fn random_drives_arrive_by_the_way_that_was_first_planned() {
    for_each_case(|rng| {
        let grid = clutter(rng, 200, 0.05, 25, 14);
        let [start, goal] = [(); 2].map(|()| [10.0 * rng.f64(), 10.0 * rng.f64()]);
        let settings = settings(|s| (s.goal_tolerance, s.escape_distance) = (0.5, 0.3));
        let mut robot = Robot::new(&grid, &settings, start, rng.u64(..));
        if clearance(&grid, &[start; 2], 0.3) < 0.3 || robot.planner.plan(&[start, goal]).is_err() {
            return;
        }
        let first = robot.drive_to(goal, |_| ()).remove(0).routes.remove(0);
        assert!(distance(robot.at, goal) <= 0.5 + 0.35);
        assert!(length(&robot.trail) <= 1.1 * first.length + 0.2);
        assert!(are_homologous(&grid, &robot.trail, &first.points));
    });
}
