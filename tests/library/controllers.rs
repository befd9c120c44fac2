//! What Nav2's controllers, goal checker and trees need of the paths that they are handed.

use std::time::Duration;

use hstar::{Navigator, Plan, Planner, Point, Request};

use crate::oracle::{distance, frechet, length, tightest_turn};
use crate::{on_costmap, room};

const LAP: &[Point] = &[[2.0, 2.0], [8.0, 2.0], [8.0, 5.0], [2.0, 5.0], [2.0, 2.0]];
const SMALL_LAP: &[Point] = &[[2.0, 2.0], [5.0, 2.0], [5.0, 5.0], [2.0, 5.0], [2.0, 2.0]];
const PAST_ITS_GOAL: &[Point] = &[[1.0, 2.0], [9.0, 2.0], [9.0, 6.0], [5.0, 6.0], [5.0, 2.6]];
const THERE_AND_BACK: &[Point] = &[[2.0, 4.0], [10.0, 4.0], [2.0, 4.0]];
const EIGHT: &[Point] = &[[2.0, 2.0], [10.0, 6.0], [10.0, 2.0], [2.0, 6.0], [2.0, 2.0]];
const ROUTES: [&[Point]; 5] = [LAP, SMALL_LAP, PAST_ITS_GOAL, THERE_AND_BACK, EIGHT];

/// Metres from the last pose at which the goal checker ends a drive.
const ARRIVED: f64 = 0.25;

/// Metres from the last pose within which each controller heads straight for it.
const PURSUIT: f64 = 0.0;
const MPPI: f64 = 1.4;
const DWB: f64 = 1.5;

/// Lyrical's tree does not replan in this many last metres of a path.
const LYRICAL: f64 = 4.0;

struct Stack {
    planner: Planner,
    navigator: Navigator,
    pull: f64,
    unplanned: f64,
    /// The x at which the robot stands for ten seconds.
    waits_at: f64,
    trail: Vec<Point>,
    plans: Vec<Plan>,
    seconds: u64,
}

impl Stack {
    fn new(route: &[Point], pull: f64, unplanned: f64) -> Self {
        let planner = Planner::new(&room(&[]), &on_costmap(|s| s.robot_radius = 0.2)).unwrap();
        let mut navigator = Navigator::default();
        navigator.follow(route);
        let (trail, plans) = (vec![route[0]], Vec::new());
        Self {
            planner,
            navigator,
            pull,
            unplanned,
            waits_at: f64::INFINITY,
            trail,
            plans,
            seconds: 0,
        }
    }

    /// Drives half a metre a second to the route's end. `stamp` gives the goal's from the time.
    fn drive(&mut self, stamp: impl Fn(u64) -> u64) {
        let goal = *self.navigator.reference().last().unwrap();
        let mut path: Vec<Point> = Vec::new();
        let mut waiting = 0..10;
        for _ in 0..300 {
            self.seconds += 1;
            if path.is_empty() || length(&path) > self.unplanned {
                path = self.plan(goal, stamp(self.seconds));
            }
            let (end, mut driven) = (path[path.len() - 1], 0.0);
            while driven < 0.5 && (path[0][0] < self.waits_at || waiting.next().is_none()) {
                let (here, gap) = (path[0], distance(path[0], end));
                if gap <= ARRIVED {
                    return;
                } else if gap <= self.pull {
                    path = vec![[0, 1].map(|i| here[i] + 0.05 * (end[i] - here[i]) / gap), end];
                } else {
                    path.remove(0);
                }
                driven += distance(here, path[0]);
                self.trail.push(path[0]);
            }
        }
        panic!("it never arrives");
    }

    fn plan(&mut self, goal: Point, stamp: u64) -> Vec<Point> {
        let mut request = Request::new(self.trail[self.trail.len() - 1]);
        [request.now, request.sent] = [self.seconds, stamp].map(|s| Some(Duration::from_secs(s)));
        if let [.., from, to] = self.trail[..] {
            request.heading = Some((to[1] - from[1]).atan2(to[0] - from[0]));
        }
        self.plans.push(self.navigator.plan_to(&self.planner, request, goal).unwrap());
        self.plans[self.plans.len() - 1].routes[0].points.clone()
    }

    fn news(&self) -> Vec<&str> {
        self.plans.iter().flat_map(Plan::news).collect()
    }

    #[track_caller]
    fn assert_drove(&self, route: &[Point]) {
        let (strayed, news) = (frechet(&self.trail, route), self.news());
        assert!(
            strayed <= 1.2,
            "{strayed} m from {route:?} with a pull of {}: {news:?}",
            self.pull
        );
    }
}

#[test]
fn no_controller_is_drawn_to_the_end_early() {
    for route in ROUTES {
        for pull in [PURSUIT, MPPI, DWB] {
            let mut stack = Stack::new(route, pull, 0.0);
            stack.drive(|_| 0);
            stack.assert_drove(route);
        }
    }
}

#[test]
fn a_tree_that_stops_replanning_near_the_end_gets_the_whole_route_in_time() {
    for route in [LAP, PAST_ITS_GOAL, THERE_AND_BACK, EIGHT] {
        let mut stack = Stack::new(route, MPPI, LYRICAL);
        stack.drive(|_| 0);
        stack.assert_drove(route);
        assert_eq!(stack.news(), [""; 0]);
    }
}

#[test]
fn a_lap_of_any_size_is_driven_or_a_warning_says_what_to_change() {
    for (side, unplanned) in (2..10).flat_map(|halves| [0.0, LYRICAL].map(|own| (halves, own))) {
        let far = 2.0 + f64::from(side) / 2.0;
        let lap = [[2.0, 2.0], [far, 2.0], [far, far], [2.0, far], [2.0, 2.0]];
        let mut stack = Stack::new(&lap, DWB, unplanned);
        stack.drive(|_| 0);
        if !stack.news().iter().any(|text| text.contains("lower")) {
            stack.assert_drove(&lap);
        }
    }
}

#[test]
fn no_path_turns_tighter_than_mppi_can_follow() {
    for route in ROUTES {
        let mut stack = Stack::new(route, MPPI, 0.0);
        stack.drive(|_| 0);
        assert!(tightest_turn(&stack.plans[0].routes[0].points) >= 0.35, "{route:?}");
        for plan in &stack.plans {
            // A replan may join the turn in progress by a chord.
            let beyond_the_join = plan.routes[0].points.get(14..).unwrap_or_default();
            let tightest = tightest_turn(beyond_the_join);
            assert!(tightest >= 0.25, "{tightest} m on {route:?}");
        }
    }
}

const VISIT: &[Point] = &[[1.0, 4.0], [10.0, 4.0], [4.0, 4.0], [4.0, 7.5]];

/// A stack whose robot has come to `gap` metres before the tip of its path, and that path.
fn before_a_fold(gap: f64) -> (Stack, Vec<Point>) {
    let mut stack = Stack::new(VISIT, MPPI, 0.0);
    let path = stack.plan(VISIT[3], 0);
    let tip = path.iter().map(|[x, _]| *x).fold(0.0, f64::max);
    let way: Vec<Point> = path.iter().copied().take_while(|[x, _]| *x < tip - gap).collect();
    // After a pause, so that only the last 0.25 m show its pace.
    stack.seconds += 2;
    stack.trail.extend(&way[..way.len() - 5]);
    stack.plan(VISIT[3], 0);
    stack.trail.extend(&way[way.len() - 5..]);
    let path = stack.plan(VISIT[3], 0);
    (stack, path)
}

#[test]
fn a_fold_does_not_recede_before_a_controller_that_cuts_inside_it() {
    let (mut stack, first) = before_a_fold(0.6);
    let inside = first.iter().find(|point| distance(**point, first[0]) > 0.7).unwrap();
    let towards = |share: f64| [0, 1].map(|i| first[0][i] + share * (inside[i] - first[0][i]));
    let width = |path: &[Point]| {
        let fold = path.iter().filter(|[x, _]| *x > first[0][0]);
        fold.map(|[_, y]| (y - first[0][1]).abs()).fold(0.0, f64::max)
    };
    for step in 1..=10 {
        stack.trail.push(towards(f64::from(step) / 10.0));
        assert!(width(&stack.plan(VISIT[3], 0)) < width(&first) + 0.02, "at step {step}");
    }
}

#[test]
fn a_checkpoint_that_the_controller_has_cut_closely_by_is_not_gone_back_for() {
    let (mut stack, path) = before_a_fold(0.3);
    let ([x, y], side) = (path[0], (path[10][1] - path[0][1]).signum());
    stack.trail.extend([[x - 0.02, y + 0.3 * side], [x - 0.05, y + 0.35 * side]]);
    assert!(stack.plan(VISIT[3], 0).iter().all(|point| point[0] < x + 0.1));
    assert!(distance([x, y], VISIT[1]) < 1.5);
}

#[test]
fn a_controller_that_stalls_before_a_fold_is_led_to_its_tip_unless_the_tree_would_stop_there() {
    for is_replanned in [true, false] {
        let (mut stack, whole) = before_a_fold(1.4);
        stack.navigator.is_replanned_to_the_end = is_replanned;
        let lengths = [(); 4].map(|()| {
            stack.seconds += 1;
            length(&stack.plan(VISIT[3], 0))
        });
        assert!((lengths[0] - length(&whole)).abs() < 0.2);
        assert_eq!((1.3..2.0).contains(&lengths[3]), is_replanned, "{lengths:?}");
        assert!(stack.news().len() == 1 && stack.news()[0].contains("prune_distance"));
    }
}

#[test]
fn a_robot_that_waits_before_a_fold_and_then_drives_on_does_not_arrive_there() {
    for waits_at in (0..12).map(|step| 7.4 + 0.1 * f64::from(step)) {
        let mut stack = Stack::new(VISIT, PURSUIT, 0.0);
        stack.waits_at = waits_at;
        stack.drive(|_| 0);
        stack.assert_drove(VISIT);
    }
}

#[test]
fn a_taken_via_pose_says_what_to_change() {
    let planner =
        Planner::new(&room(&[[5.8, 3.8, 6.2, 4.2]]), &on_costmap(|s| s.robot_radius = 0.2))
            .unwrap();
    let mut navigator = Navigator::default();
    let first = navigator.plan_to(&planner, Request::new([2.0, 4.0]), [6.0, 4.0]).unwrap();
    let from = Request::new(*first.routes[0].points.last().unwrap());
    let second = navigator.plan_to(&planner, from, [10.0, 5.0]).unwrap();
    assert!(second.news().any(|text| text.contains("RemovePassedGoals")));
}

#[test]
fn a_lap_whose_goal_is_sent_anew_begins_again_at_once() {
    for unplanned in [0.0, LYRICAL] {
        let mut stack = Stack::new(LAP, MPPI, unplanned);
        (1..=3).for_each(|lap| stack.drive(|_| lap));
        stack.assert_drove(&[LAP, LAP, LAP].concat());
    }
}

#[test]
fn a_stamp_that_changes_with_every_replan_begins_no_lap() {
    let mut stack = Stack::new(LAP, MPPI, 0.0);
    (0..2).for_each(|_| stack.drive(|now| now));
    stack.assert_drove(LAP);
}

#[test]
fn the_legs_after_a_partial_one_neither_fail_nor_skip_its_pose() {
    let planner = Planner::new(&room(&[]), &on_costmap(|s| s.partial_paths = true)).unwrap();
    let (mut navigator, mut start) = (Navigator::default(), [5.0, 4.0]);
    let lengths = [[20.0, 4.0], [20.0, 6.0], [2.0, 6.0]].map(|goal| {
        let leg = navigator.plan_to(&planner, Request::new(start), goal).unwrap().routes.remove(0);
        start = leg.points[leg.points.len() - 1];
        leg.length
    });
    assert!(lengths[0] > 6.0 && lengths[1..] == [0.0; 2] && start[0] > 11.0, "{lengths:?}");
}
