//! The time from a changed grid in memory to the finished route, for a robot on its way to a goal.

use fastrand::Rng;
use hstar::{Grid, Navigator, Plan, Planner, Point, Request, Settings};

use super::changes::{inflated, window, with_box, with_flicker};
use super::support::{self, median, timed};

const JOURNEYS: usize = 9;

/// The side of a rolling window in metres, and the route's points by which the robot moves it.
const WINDOW: f64 = 20.0;
const MOVED: usize = 10;

pub const COLUMNS: [&str; 8] =
    ["no change", "box", "flicker", "window", "with costs: no change", "box", "flicker", "window"];

/// The median of each column, and the plans after a box, with no costs and with them.
pub fn measure(grid: &Grid) -> (Vec<f64>, Vec<Vec<Plan>>) {
    let plain = Settings::default();
    let mut weighted = plain.clone();
    (weighted.cost_weight, weighted.occupied_threshold) = (2.0, 100);
    let costs = inflated(grid, plain.robot_radius);
    let references = support::references(grid, JOURNEYS);

    let (mut medians, mut after_box) = (Vec::new(), Vec::new());
    for (map, settings) in [(grid, &plain), (&costs, &weighted)] {
        let planner = Planner::new(map, settings).unwrap();
        let ends = references.iter().map(|line| [line[0], line[line.len() - 1]]);
        let rows: Vec<_> = ends.map(|ends| journey(&planner, ends)).collect();
        let times =
            |column: usize| rows.iter().filter_map(move |row| Some(row[column].as_ref()?.1));
        medians.extend((0..4).map(|column| median(times(column))));
        after_box.push(rows.into_iter().filter_map(|[_, boxed, ..]| Some(boxed?.0)).collect());
    }
    (medians, after_box)
}

/// A change that leaves no route has no time.
fn journey(planner: &Planner, [start, goal]: [Point; 2]) -> [Option<(Plan, f64)>; 4] {
    let (map, route) =
        (planner.grid(), planner.plan(&[start, goal]).unwrap().routes.remove(0).points);
    let whole = |changed: Grid| replan(planner, &changed, [start; 2], goal);
    let moved = route[MOVED.min(route.len() - 1)];
    let is_in_sight =
        |point: &&Point| (0..2).all(|axis| (point[axis] - start[axis]).abs() < 0.4 * WINDOW);
    let near_goal = *route.iter().take_while(is_in_sight).last().unwrap();
    let rolling = Planner::new(&window(map, start, WINDOW), planner.settings()).unwrap();
    [
        whole(map.clone()),
        whole(with_box(map, route[route.len() / 2])),
        whole(with_flicker(map, start, &mut Rng::with_seed(1))),
        replan(&rolling, &window(map, moved, WINDOW), [start, moved], near_goal),
    ]
}

fn replan(
    planner: &Planner,
    changed: &Grid,
    [before, now]: [Point; 2],
    goal: Point,
) -> Option<(Plan, f64)> {
    let (settings, mut navigator) = (planner.settings(), Navigator::default());
    navigator.plan_to(planner, Request::new(before), goal).ok()?;
    let mut planner = planner.clone();
    let (plan, milliseconds) = timed(|| {
        planner.update(changed, settings)?;
        navigator.plan_to(&planner, Request::new(now), goal)
    });
    Some((plan.ok()?, milliseconds))
}
