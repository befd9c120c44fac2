//! The time from a costmap in memory to the finished route, for new goals and for replans, beside a
//! grid A*.

#[path = "support/costmap.rs"]
mod costmap;
#[path = "support/grid_astar.rs"]
mod grid_astar;
mod support;

use costmap::{Costmap, INSCRIBED, LETHAL};
use fastrand::Rng;
use grid_astar::GridAStar;
use hstar::{Config, Footprint, Grid, Navigator, Planner, Point, Request, Route, Settings};
use support::{Table, median, timed};

const JOURNEYS: usize = 15;

/// Each has this many replans, between which the robot drives this many poses.
const REPLANS: usize = 4;
const STRIDE: usize = 10;

/// The side of a rolling window, in metres.
const WINDOW: f64 = 20.0;

const RECTANGLE: [Point; 4] = [[0.35, 0.22], [-0.35, 0.22], [-0.35, -0.22], [0.35, -0.22]];

fn main() {
    let columns =
        ["grid A*", "new goal", "scan", "box", "cleared", "window", "taught", "rectangle"];
    let mut plugin = Table::new("median ms, the plugin's defaults", &columns);
    let mut plain = Table::new("median ms, no costs", &[&columns[..6], &["reference"]].concat());
    for (name, map) in support::large_maps() {
        let references = support::references(&map, JOURNEYS);
        let (costmap, settings) = (Costmap::new(&map, true), Config::for_costmap().planner);
        let rate = |&cost: &u8| match cost {
            INSCRIBED | LETHAL => 0,
            _ => 128 + u16::from(cost),
        };
        let rates = costmap.costs.iter().map(rate).collect();
        let yardstick = GridAStar::weighted(costmap.width, rates, costmap.cells_to_map);
        let mut row = plain_goals(&costmap, &settings, &yardstick, &references);

        let taught = Robot::new(&costmap, &settings);
        row.push(median(
            references.iter().flat_map(|line| taught.clone().teach(line).scans(&costmap)),
        ));
        let mut settings = settings.clone();
        settings.footprint = Footprint::new(&RECTANGLE).unwrap();
        let body = Robot::new(&costmap, &settings);
        row.push(median(
            references.iter().flat_map(|line| body.clone().send(line).scans(&costmap)),
        ));
        plugin.add(&name, row);

        let (costmap, settings) = (Costmap::new(&map, false), Settings::default());
        let yardstick = GridAStar::new(&map, costmap.cells_to_map, &settings);
        let mut row = plain_goals(&costmap, &settings, &yardstick, &references);
        let planner = Planner::new(&costmap.grid(), &settings).unwrap();
        row.push(median(
            references.iter().filter_map(|line| past_a_box(&costmap, planner.clone(), line)),
        ));
        plain.add(&name, row);
    }
    println!("{plugin}\n{plain}\n{}", held_lines());
}

/// The milliseconds from a map with a new box on the route along `line` to the route round it.
fn past_a_box(costmap: &Costmap, mut planner: Planner, line: &[Point]) -> Option<f64> {
    let (route, settings) =
        (planner.plan(line).ok()?.routes.remove(0).points, planner.settings().clone());
    let grid = costmap.with_box(route[route.len() / 2]).grid();
    let (plan, milliseconds) =
        timed(|| planner.update(&grid, &settings).and_then(|_| planner.plan(line)));
    plan.ok().map(|_| milliseconds)
}

/// Replans on passes of 100 m across an open floor, 1 m apart.
fn held_lines() -> Table {
    let mut table =
        Table::new("median ms, a held line", &["clear", "copying out", "rectangle, box"]);
    let floor = Costmap::new(&support::maps::drawn(2200, 2200, 0.05, |_, _| false), true);
    for (name, passes) in [("100 m", 1), ("10 km", 100)] {
        let pass = |at: u32| {
            [[5.0, 105.0], [105.0, 5.0]][at as usize % 2].map(|x| [x, 5.0 + f64::from(at)])
        };
        let line: Vec<Point> = (0..passes).flat_map(pass).collect();
        let mut settings = Config::for_costmap().planner;
        let mut robot = Robot::new(&floor, &settings).teach(&line);
        let clear = robot.clone().drive(|[x, _]| floor.with_box([x, 108.0]));
        robot.plan(None);
        let route = robot.route.unwrap();
        let copies = (0..REPLANS).map(|_| timed(|| route.clone()).1);
        settings.footprint = Footprint::new(&RECTANGLE).unwrap();
        let boxed = Robot::new(&floor, &settings)
            .teach(&line)
            .drive(|[x, _]| floor.with_box([x + 3.0, 5.0]));
        table.add(name, vec![median(clear.into_iter()), median(copies), median(boxed.into_iter())]);
    }
    table
}

fn plain_goals(
    costmap: &Costmap,
    settings: &Settings,
    yardstick: &GridAStar,
    references: &[Vec<Point>],
) -> Vec<f64> {
    let (parked, mut times) = (Robot::new(costmap, settings), [const { Vec::new() }; 6]);
    for line in references {
        let mut robot = parked.clone().send(line);
        let last_box = costmap.with_box(line[line.len() / 2]).grid();
        robot.planner.update(&last_box, settings).unwrap();
        let Some(first) = robot.plan(Some(costmap)) else { continue };
        let route = robot.route.clone().unwrap().points;
        times[0].push(timed(|| yardstick.search([robot.at, robot.goal])).1);
        times[1].push(first);
        times[2].extend(robot.clone().scans(costmap));
        if let Some(&ahead) = route.get(6 * STRIDE).filter(|_| route.len() > 12 * STRIDE) {
            robot.at = route[STRIDE];
            times[3].extend(robot.plan(Some(&costmap.with_box(ahead))));
            times[4].extend(robot.plan(Some(costmap)));
        }

        let is_in_sight =
            |point: &&Point| (0..2).all(|axis| (point[axis] - route[0][axis]).abs() < 0.4 * WINDOW);
        let ends = [route[0], *route.iter().take_while(is_in_sight).last().unwrap()];
        let rolling = Robot::new(&costmap.window(route[0], WINDOW), settings).send(&ends);
        times[5].extend(rolling.drive(|at| costmap.window(at, WINDOW)));
    }
    times.map(|own| median(own.into_iter())).into()
}

#[derive(Clone)]
struct Robot {
    planner: Planner,
    navigator: Navigator,
    at: Point,
    heading: Option<f64>,
    goal: Point,
    route: Option<Route>,
}

impl Robot {
    fn new(costmap: &Costmap, settings: &Settings) -> Self {
        let planner = Planner::new(&costmap.grid(), settings).unwrap();
        let (navigator, [at, goal]) = Default::default();
        Self { planner, navigator, at, heading: None, goal, route: None }
    }

    /// From one end of `line` to the other.
    fn send(self, line: &[Point]) -> Self {
        Self { at: line[0], goal: line[line.len() - 1], ..self }
    }

    fn teach(mut self, line: &[Point]) -> Self {
        self.navigator.follow(line);
        self.send(line)
    }

    /// Its milliseconds, unless there is no route. They include those of taking in any new `costmap`.
    fn plan(&mut self, costmap: Option<&Costmap>) -> Option<f64> {
        let (settings, mut request) = (self.planner.settings().clone(), Request::new(self.at));
        request.heading = self.heading;
        let (plan, milliseconds) = timed(|| {
            let grid: Option<Grid> = costmap.map(Costmap::grid);
            grid.map(|grid| self.planner.update(&grid, &settings)).transpose()?;
            self.navigator.plan_to(&self.planner, request, self.goal)
        });
        self.route = Some(plan.ok()?.routes.remove(0));
        Some(milliseconds)
    }

    fn scans(self, costmap: &Costmap) -> Vec<f64> {
        let mut rng = Rng::with_seed(1);
        self.drive(|at| costmap.with_scan(at, &mut rng))
    }

    /// The times of its replans, each on the costmap that it `sees` from there.
    fn drive(mut self, mut sees: impl FnMut(Point) -> Costmap) -> Vec<f64> {
        self.plan(None);
        let replan = |_| {
            let route = self.route.take()?;
            (self.at, self.heading) = (*route.points.get(STRIDE)?, Some(route.headings[STRIDE]));
            self.plan(Some(&sees(self.at)))
        };
        (0..REPLANS).map_while(replan).collect()
    }
}
