//! Lanes as rules: their direction, their costs and limits, and what happens when one is closed or blocked.

use std::time::Duration;

use hstar::{
    Error, Grid, Lane, Navigator, Plan, Planner, Point, Request, RouteNetwork, Settings, SpeedLimit,
};

use crate::driving::Robot;
use crate::oracle::{distance, frechet, length};
use crate::properties::for_each_case;
use crate::{maps, on_costmap, plan, room};

const RING: [Point; 5] = [[2.0, 2.0], [10.0, 2.0], [10.0, 6.0], [2.0, 6.0], [2.0, 2.0]];
const DIRECT: [Point; 2] = [[1.0, 2.0], [11.0, 2.0]];
const ROUND: [Point; 4] = [[3.0, 2.0], [3.0, 6.0], [11.0, 6.0], [11.0, 2.0]];
const BOX: [f64; 4] = [6.8, 1.6, 7.2, 2.4];

fn lanes(lines: &[&[Point]]) -> Vec<Lane> {
    (1..).zip(lines).map(|(number, &points)| Lane::new(format!("{number}"), points)).collect()
}

fn weighted(lanes: Vec<Lane>, weight: f64) -> Settings {
    on_costmap(|s| {
        (s.robot_radius, s.off_route_weight) = (0.2, weight);
        s.route_network = RouteNetwork::new(lanes).unwrap();
    })
}

fn strict(lanes: Vec<Lane>) -> Settings {
    weighted(lanes, f64::INFINITY)
}

/// The two ways from one end of the room to the other, with a `rule` on the direct one.
fn two_ways(rule: impl FnOnce(&mut Lane)) -> Vec<Lane> {
    let mut all = lanes(&[&[DIRECT[0], ROUND[0]], &[ROUND[0], DIRECT[1]], &ROUND]);
    rule(&mut all[1]);
    all
}

fn no_swerve(lane: &mut Lane) {
    (lane.max_swerve_left, lane.max_swerve_right) = (Some(0.1), Some(0.1));
}

fn goes_round(line: &[Point]) -> bool {
    line.iter().any(|at| at[1] > 5.5)
}

fn points(plan: hstar::Result<Plan>) -> Vec<Point> {
    plan.unwrap().routes.remove(0).points
}

fn open_floor() -> Grid {
    maps::drawn(300, 300, 0.1, |_, _| false)
}

#[test]
fn strict_lanes_lead_all_the_way_round_to_a_goal_just_behind() {
    let route = points(plan(&room(&[]), &[[6.0, 2.0], [5.6, 2.0]], &strict(lanes(&[&RING]))));
    let lawful = [&[[6.0, 2.0]], &RING[1..], &[[5.6, 2.0]]].concat();
    assert!(frechet(&route, &lawful) < 0.3);
}

#[test]
fn strict_lanes_are_changed_only_where_they_touch() {
    let ends = [[1.0, 2.0], [6.0, 7.0]];
    let across = |gap: f64| strict(lanes(&[&DIRECT, &[[6.0, 2.0 + gap], [6.0, 7.0]]]));
    for gap in [-1.0, 0.0, 0.24] {
        let route = points(plan(&room(&[]), &ends, &across(gap)));
        assert!(frechet(&route, &[ends[0], [6.0, 2.0], ends[1]]) < 0.3, "at {gap}");
    }
    assert!(matches!(plan(&room(&[]), &ends, &across(0.3)), Err(Error::NoLanes { .. })));
    let back = plan(&room(&[]), &[ends[1], ends[0]], &across(0.0));
    assert!(matches!(back, Err(Error::NoLanes { .. })));
}

#[test]
fn strict_lanes_are_joined_at_the_nearest_that_is_not_behind_a_wall() {
    let upper = DIRECT.map(|[x, _]| [x, 4.5]);
    let settings = strict(lanes(&[&DIRECT, &upper, &[upper[1], DIRECT[1]]]));
    let route = points(plan(&room(&[[0.0, 2.5, 10.0, 2.6]]), &[[2.0, 3.0], DIRECT[1]], &settings));
    assert!(frechet(&route, &[[2.0, 3.0], [2.0, 4.5], upper[1], DIRECT[1]]) < 0.4);
}

#[test]
fn a_strict_chain_costs_no_more_than_the_best_edges_with_their_rules() {
    for_each_case(|rng| {
        // A grid of streets, which meet only at their ends.
        let node = |at: usize| [3.0 + 4.0 * (at % 6) as f64, 3.0 + 4.0 * (at / 6) as f64];
        let streets = (0..36).flat_map(|at| [[at, at + 1], [at, at + 6]]);
        let streets = streets.filter(|&[a, b]| b < 36 && distance(node(a), node(b)) < 5.0);
        let (mut all, mut edges, mut closed) = (Vec::new(), Vec::new(), String::new());
        for edge in streets.flat_map(|[a, b]| [[a, b], [b, a]]) {
            let mut lane = Lane::new(format!("{}", all.len()), edge.map(node));
            let mut cost = 4.0;
            match rng.u8(..8) {
                0 => (lane.cost, cost) = (Some(1.0), 1.0),
                1 => (lane.penalty, cost) = (7.0, 11.0),
                2 => {
                    (lane.speed_limits, cost) = (vec![SpeedLimit::relative([0.0, 4.0], 40.0)], 10.0)
                }
                3 => (closed, cost) = (format!("{closed},{}", lane.name), f64::INFINITY),
                _ => {}
            }
            all.push(lane);
            edges.push((edge, cost));
        }
        let mut least = [f64::INFINITY; 36];
        least[0] = 0.0;
        for &([from, to], cost) in edges.iter().cycle().take(36 * edges.len()) {
            least[to] = least[to].min(least[from] + cost);
        }
        let mut settings = strict(all);
        settings.closed_lanes = closed;
        let goal = rng.usize(1..36);
        let chain = match plan(&open_floor(), &[node(0), node(goal)], &settings) {
            Err(Error::NoLanes { .. }) => return assert!(least[goal].is_infinite()),
            plan => plan.unwrap().chain,
        };
        let mut nodes: Vec<usize> = chain
            .iter()
            .filter_map(|&at| (0..36).find(|&own| distance(node(own), at) < 1e-6))
            .collect();
        nodes.dedup();
        let cost = |pair: &[usize]| edges.iter().find(|own| own.0 == pair).unwrap().1;
        let total: f64 = nodes.windows(2).map(cost).sum();
        assert!((total - least[goal]).abs() < 1e-6, "it costs {total}, not {}", least[goal]);
    });
}

#[test]
fn the_rules_of_a_lane_count_at_any_weight() {
    type Rule = fn(&mut Lane);
    let rules: [(Rule, bool); 5] = [
        (|lane| lane.speed_limits = vec![SpeedLimit::relative([0.0, 8.0], 80.0)], false),
        (|lane| lane.speed_limits = vec![SpeedLimit::absolute([0.0, 8.0], 0.1)], false),
        (|lane| lane.speed_limits = vec![SpeedLimit::relative([0.0, 8.0], 25.0)], true),
        (|lane| lane.penalty = 20.0, true),
        (|lane| lane.cost = Some(30.0), true),
    ];
    for (number, (rule, is_dear)) in rules.into_iter().enumerate() {
        for weight in [3.0, f64::INFINITY] {
            let route = points(plan(&room(&[]), &DIRECT, &weighted(two_ways(rule), weight)));
            assert_eq!(goes_round(&route), is_dear, "rule {number} at {weight}");
        }
    }
}

#[test]
fn driving_against_a_lane_is_the_last_resort_and_is_warned_of() {
    let ends = [[8.0, 2.0], [4.0, 2.0]];
    // Straight back is 4 m at 3, and the ring is 20 m.
    let lawful = plan(&room(&[]), &ends, &weighted(lanes(&[&RING]), 3.0)).unwrap();
    assert!(goes_round(&lawful.routes[0].points) && lawful.notices.is_empty());
    let only = plan(&room(&[]), &ends, &weighted(lanes(&[&DIRECT]), 3.0)).unwrap();
    assert!(only.warnings().concat().contains("against the lane 1"), "{:?}", only.warnings());
}

#[test]
fn a_lane_that_is_blocked_beyond_its_limits_is_left_out() {
    for weight in [3.0, f64::INFINITY] {
        let route =
            |rule: fn(&mut Lane)| plan(&room(&[BOX]), &DIRECT, &weighted(two_ways(rule), weight));
        assert!(!goes_round(&points(route(|_| ()))) && goes_round(&points(route(no_swerve))));
        let mut alone = lanes(&[&DIRECT]);
        no_swerve(&mut alone[0]);
        let outcome = plan(&room(&[BOX]), &DIRECT, &weighted(alone, weight));
        assert!(matches!(outcome, Err(Error::Blocked { .. })), "at {weight}");
    }
}

#[test]
fn a_swerve_keeps_out_of_the_oncoming_lane() {
    let oncoming = [[11.0, 2.8], [1.0, 2.8]];
    // The box reaches further to the right, so the left would be shorter.
    let grid = room(&[[6.8, 1.2, 7.2, 2.3]]);
    let route = points(plan(&grid, &DIRECT, &strict(lanes(&[&DIRECT, &oncoming]))));
    assert!(route.iter().all(|at| at[1] < 2.41));
}

#[test]
fn a_blocked_lane_is_waited_at_as_patience_says_and_used_again_once_free() {
    let mut settings = strict(two_ways(no_swerve));
    settings.patience = 2.0;
    let (blocked, free) = (
        Planner::new(&room(&[BOX]), &settings).unwrap(),
        Planner::new(&room(&[]), &settings).unwrap(),
    );
    let mut navigator = Navigator::default();
    let mut ask = |planner: &Planner, seconds| {
        let mut request = Request::new(DIRECT[0]);
        request.now = Some(Duration::from_secs(seconds));
        match navigator.plan_to(planner, request, DIRECT[1]) {
            Err(Error::Waiting { .. }) => Vec::new(),
            plan => points(plan),
        }
    };
    // The way round adds 8 m, which is 16 s.
    let turned = (0..30).position(|seconds| goes_round(&ask(&blocked, seconds)));
    assert!(matches!(turned, Some(15..=17)), "{turned:?}");
    assert!(goes_round(&ask(&blocked, 20)));
    assert!(frechet(&ask(&free, 21), &DIRECT) < 0.1);
}

#[test]
fn closing_a_lane_takes_effect_at_the_next_plan_and_the_drive_goes_on() {
    let mut robot = Robot::new(&room(&[]), &strict(two_ways(|_| ())), DIRECT[0], 0);
    let mut done = Vec::new();
    robot.drive_to(DIRECT[1], |robot| {
        done.push(robot.navigator.progress(Request::new(robot.at)).done);
        let mut settings = robot.planner.settings().clone();
        if robot.seconds == 2 {
            settings.closed_lanes = "2".into();
        }
        if robot.seconds == 12 {
            let more = [lanes(&[&[[1.0, 7.0], [2.0, 7.0]]]), two_ways(|_| ())].concat();
            settings.route_network = RouteNetwork::new(more).unwrap();
        }
        robot.planner.update(&room(&[]), &settings).unwrap();
    });
    assert!(frechet(&robot.trail, &[&DIRECT[..1], &ROUND].concat()) < 0.4);
    assert!(done.is_sorted() && done[done.len() - 1] > 17.0, "{done:?}");
}

#[test]
fn a_closed_lane_is_left_but_not_entered_and_an_unknown_one_is_named() {
    let mut settings = strict(lanes(&[&[DIRECT[0], ROUND[0]], &ROUND]));
    settings.closed_lanes = "1, 7".into();
    let out = plan(&room(&[]), &[[2.0, 2.0], DIRECT[1]], &settings).unwrap();
    assert!(out.warnings().concat().contains("closed_lanes names 7"));
    settings.closed_lanes = "2".into();
    assert!(matches!(plan(&room(&[]), &DIRECT, &settings), Err(Error::NoLanes { .. })));
}

#[test]
fn a_car_is_not_sent_through_a_junction_at_which_it_cannot_turn() {
    // A slot of 0.7 m leads off an aisle of 0.7 m. The way round has open floor at its corners.
    let walls = [[3.0, 0.0, 7.0, 1.65], [3.0, 2.35, 4.65, 4.5], [5.35, 2.35, 7.0, 4.5]];
    let round = [DIRECT[0], [10.0, 2.0], [10.0, 6.5], [2.0, 6.5]];
    let mut settings = strict(lanes(&[&round, &[[5.0, 2.0], [5.0, 6.5]]]));
    let is_long = |settings: &Settings| {
        length(&points(plan(&room(&walls), &[round[0], round[3]], settings))) > 18.0
    };
    assert!(!is_long(&settings));
    settings.min_turning_radius = 1.2;
    assert!(is_long(&settings));
}

#[test]
fn a_speed_limit_is_given_along_the_route_and_comes_into_force_early() {
    let limit = SpeedLimit::absolute([2.0, 5.0], 0.3);
    let lanes = two_ways(|lane| lane.speed_limits = vec![limit]);
    let mut in_a_corridor = weighted(lanes.clone(), 3.0);
    in_a_corridor.follow_mode = hstar::FollowMode::Corridor;
    [strict(lanes), in_a_corridor].iter().for_each(assert_slows);
}

/// From x = 5 to x = 8.
fn assert_slows(settings: &Settings) {
    let told = &plan(&room(&[]), &DIRECT, settings).unwrap().routes[0].speed_limits;
    assert!(
        matches!(told[..], [own] if (own.from - 4.0).abs() < 0.11 && (own.to - 7.0).abs() < 0.11)
    );

    let mut robot = Robot::new(&room(&[]), settings, DIRECT[0], 0);
    robot.drive_to(DIRECT[1], |robot| {
        let now = robot.navigator.progress(Request::new(robot.at)).speed_limit.map(|own| own.limit);
        match robot.at[0] {
            4.0..7.9 => assert_eq!(now, Some(0.3)),
            ..3.0 | 8.1.. => assert_eq!(now, None),
            _ => {}
        }
    });
}

#[test]
fn lanes_are_kept_to_when_there_is_no_time_to_search_the_floor() {
    let mut settings = weighted(lanes(&[&[[2.0, 2.0], [28.0, 2.0], [28.0, 28.0]]]), 3.0);
    settings.time_budget = 0.0;
    match plan(&open_floor(), &[[2.0, 2.0], [28.0, 28.0]], &settings) {
        Ok(plan) => assert!(plan.routes[0].length > 51.0),
        Err(error) => assert!(matches!(error, Error::TimedOut)),
    }
}

#[test]
fn a_goal_that_no_lane_could_lead_to_fails_for_its_own_reason() {
    let (grid, settings) =
        (room(&[[5.0, 3.0, 8.0, 6.0], [0.0, 6.5, 12.0, 6.6]]), strict(lanes(&[&DIRECT])));
    assert!(matches!(plan(&grid, &[DIRECT[0], [6.5, 4.5]], &settings), Err(Error::GoalOccupied)));
    assert!(matches!(plan(&grid, &[DIRECT[0], [6.5, 7.5]], &settings), Err(Error::Unreachable)));
}

#[test]
fn a_route_that_runs_in_a_dear_lane_has_its_limit_and_pays_its_penalty() {
    for (percent, boxes) in [(20.0, &[][..]), (30.0, &[]), (50.0, &[BOX])] {
        let mut alone = lanes(&[&DIRECT]);
        alone[0].speed_limits = vec![SpeedLimit::relative([0.0, 10.0], percent)];
        let planner = Planner::new(&room(boxes), &weighted(alone, 3.0)).unwrap();
        let plan =
            Navigator::default().plan_to(&planner, Request::new(DIRECT[0]), DIRECT[1]).unwrap();
        let (route, told) = (&plan.routes[0], &plan.routes[0].speed_limits);
        assert!(
            matches!(told[..], [own] if own.to - own.from > route.length - 0.2),
            "{percent}: {told:?}"
        );
    }
    // Straight across counts as 8 m at 3, and the way round as 16 m and 12 more.
    let mut dear = two_ways(|lane| lane.penalty = 100.0);
    dear[2].penalty = 12.0;
    assert!(goes_round(&points(plan(&room(&[]), &DIRECT, &weighted(dear, 3.0)))));
}

#[test]
fn an_earlier_goal_is_reached_by_the_lanes_again() {
    let mut robot = Robot::new(&room(&[]), &strict(lanes(&[&RING])), RING[0], 0);
    for goal in [[5.0, 2.0], [6.8, 2.0], [5.0, 2.0]] {
        robot.drive_to(goal, |_| ());
    }
    assert!(length(&robot.trail) > 25.0);
}

#[test]
fn a_patient_robot_waits_where_it_can_still_turn_off() {
    let mut settings = strict(two_ways(no_swerve));
    settings.patience = 2.0;
    let (planner, mut navigator) =
        (Planner::new(&room(&[BOX]), &settings).unwrap(), Navigator::default());
    let mut at = DIRECT[0];
    let turned = (0..30).position(|seconds| {
        let mut request = Request::new(at);
        request.now = Some(Duration::from_secs(seconds));
        let route = navigator
            .plan_to(&planner, request, DIRECT[1])
            .map(|own| points(Ok(own)))
            .unwrap_or_default();
        at = route.get(10).copied().unwrap_or(at);
        goes_round(&route)
    });
    assert!(matches!(turned, Some(15..=17)), "{turned:?}");
}

#[test]
fn nothing_leads_into_or_over_a_closed_lane() {
    let parts = [[DIRECT[0], [5.0, 2.0]], [[5.0, 2.0], [5.2, 2.0]], [[5.2, 2.0], DIRECT[1]]];
    let mut settings = strict(lanes(&parts.each_ref().map(|own| &own[..])));
    for (closed, ends) in
        [("2", DIRECT), ("3", [[6.0, 2.0], [10.0, 2.0]]), ("3", [DIRECT[0], [9.0, 2.6]])]
    {
        settings.closed_lanes = closed.into();
        assert!(
            matches!(plan(&room(&[]), &ends, &settings), Err(Error::NoLanes { .. })),
            "{ends:?}"
        );
    }
}

#[test]
fn an_approach_does_not_run_against_a_strict_lane() {
    let mut settings = strict(lanes(&[&DIRECT]));
    settings.approach_distance = 1.5;
    let mut query = hstar::Query::new(&[DIRECT[0], [6.0, 2.0]]);
    query.goal_yaw = Some(std::f64::consts::PI);
    let plan = Planner::new(&room(&[]), &settings).unwrap().answer(query).unwrap();
    assert!(plan.routes[0].length < 5.01 && plan.warnings().concat().contains("only 0.0 m"));
}

#[test]
fn any_weight_and_any_number_of_lanes_on_each_other_give_a_route() {
    let mut all = lanes(&[&DIRECT[..]; 400]);
    all.push(Lane::new("branch", [DIRECT[1], [11.0, 7.0]]));
    for weight in [1e18, f64::INFINITY] {
        let route =
            points(plan(&room(&[]), &[DIRECT[0], [11.0, 7.0]], &weighted(all.clone(), weight)));
        assert!(length(&route) > 14.5, "at {weight}");
    }
}

#[test]
fn a_car_that_cannot_turn_to_its_goal_comes_by_the_lane_that_faces_that_way() {
    let crossing = [[1.0, 4.0], [10.0, 4.0], [10.0, 7.0], [6.0, 7.0], [6.0, 1.0]];
    let mut settings = strict(lanes(&[&crossing]));
    (settings.min_turning_radius, settings.max_swerve_left, settings.max_swerve_right) =
        (1.0, 0.1, 0.1);
    let mut query = hstar::Query::new(&[[1.0, 4.0], [6.0, 4.0]]);
    (query.start_yaw, query.goal_yaw) = (Some(0.0), Some(-std::f64::consts::FRAC_PI_2));
    assert!(goes_round(&points(Planner::new(&room(&[]), &settings).unwrap().answer(query))));
}
