//! The search of a plain goal on a costmap, which reads the cells and makes no mesh.
//!
//! Where costs keep a robot of no radius off the walls and no reference is given, the answer is simply the
//! cheapest line, and its class is of no interest. An end that has to move, a gap that is too narrow to
//! drive and a goal that cannot be reached are left to the mesh, which knows what to say of them.

use super::draft::{Draft, Figures, Proposal};
use super::local::LocalQuery;
use super::task::Task;
use super::turns;
use crate::map::{Ground, Walls};
use crate::reference::Itinerary;
use crate::reference::simplify::simplify;
use crate::search::Effort;
use crate::search::cells::{self, Bound, CostToGo};
use crate::settings::{Algorithm, Settings};
use crate::shaping::{ElasticBand, Shape};
use crate::support::geometry::{Vec2, dense, length};
use crate::support::limits;
use crate::support::polyline::Polyline;
use crate::track::Waypoint;
use crate::vehicle::Pose;

/// A blocked stretch of the route in use is searched again from this many metres before it to as many after it.
const RUN_UP: f64 = 3.0;

/// The route in use is shaped again from the few of its points that keep within this many metres of it.
const SIMPLE: f64 = 0.01;

/// The cells of `query`, if it is one for this search.
fn ground<'a>(query: &'a LocalQuery) -> Option<Ground<'a>> {
    let LocalQuery { task, grid, ref settings, ref reference, deadline, last_call, .. } = *query;
    let (blocking, ends) = (task.planner.map.blocking(), reference.line.ends());
    let is_plain = !reference.is_given
        && query.body.is_none()
        && query.previous.is_none()
        && (settings.algorithm, settings.alternatives) == (Algorithm::Auto, 0)
        && (settings.robot_radius, settings.preferred_margin) == (0.0, 0.0)
        && settings.cost_weight > 0.0;
    let ground = Ground { grid, settings, blocking, walls: Walls::Cells, deadline, last_call };
    (is_plain && ends[0] != ends[1] && ends.iter().all(|&end| ground.is_clear([end; 2])))
        .then_some(ground)
}

/// Whether it is known that no way between the task's ends is worth leaving a route of some `weight` for.
pub fn is_unbeaten(task: Task, weight: f64, known: Option<&CostToGo>) -> bool {
    let query = LocalQuery::new(task, Itinerary::own(task.ends().into()));
    let Settings { alpha, hold_alpha, .. } = *task.settings();
    let bound = Bound { weight: weight - alpha.min(hold_alpha), known };
    let found = ground(&query).and_then(|ground| {
        cells::cheapest(ground, query.reference.line.ends(), bound, &mut Effort::default())
    });
    found.is_some_and(|(line, _)| line.is_none())
}

/// `None` if the query is one for the mesh.
pub fn search(query: &LocalQuery) -> Option<Draft> {
    let (LocalQuery { task, grid, settings, reference, .. }, ground) = (query, ground(query)?);
    let (ends, mut effort) = (reference.line.ends(), Effort::default());
    // Other sides than those of the route in use cost `alpha`, as passing one small obstacle differently does.
    let in_use = match settings.alpha > 0.0 {
        true => shaped(ground, &repaired(ground, &reference.line.points, &mut effort)?),
        false => None,
    };
    let ((weight, corners), cost_to_go) = match in_use {
        Some(own) if task.is_inner.contains(&true) || settings.alpha.is_infinite() => (own, None),
        _ => {
            let weight = in_use.as_ref().map_or(f64::INFINITY, |own| own.0 - settings.alpha);
            let bound = Bound { weight, known: None };
            let (line, cost_to_go) = cells::cheapest(ground, ends, bound, &mut effort)?;
            let other = line.and_then(|line| shaped(ground, &line));
            (other.filter(|other| other.0 < weight).or(in_use)?, Some(cost_to_go.into()))
        }
    };
    task.budget.note("search");
    let (headings, winding, alpha_range) = (Vec::new(), Vec::new(), Some([0.0, f64::INFINITY]));
    let mut shape = Shape { corners, headings, weight, winding, difference: 0.0, alpha_range };
    turns::round(query, ground, ends.map(Ground::anywhere), None, &mut shape).ok()?;
    task.budget.note("shaping");

    limits::POSES.check((length(&shape.corners) / task.inspector.spacing) as usize).ok()?;
    let mut points: Vec<Vec2> = shape.corners.iter().map(|&at| grid.to_map(at).into()).collect();
    let last = points.len() - 1;
    [points[0], points[last]] = task.ends();
    let waypoints: Vec<Waypoint> =
        points.into_iter().map(|point| Waypoint::new(Pose { point, yaw: 0.0 }, 0.0)).collect();
    let figures = Figures { alpha: settings.alpha, alpha_range, ..Figures::default() };
    let mut draft = Draft::new(Proposal { track: task.inspector.sweep(&waypoints), figures });
    (draft.stats.visited, draft.cost_to_go) = (effort.visited, cost_to_go);
    task.budget.note("verifying");
    (draft.track().is_passable() && !ground.deadline.passed()).then_some(draft)
}

/// The best curve near `seed` and its weight, unless that is too near a wall. Costs mostly see to that, so the
/// cells are checked on the way only at the second try.
fn shaped(ground: Ground, seed: &[Vec2]) -> Option<(f64, Vec<Vec2>)> {
    let (rates, deadline) = (ground.rates(), ground.deadline);
    [Walls::Ignored, Walls::Cells].into_iter().find_map(|walls| {
        let band = ElasticBand {
            ground: Ground { walls, ..ground },
            rates,
            margin: None,
            corridor: None,
            deadline,
        };
        let line = band.relax(Ground::anywhere(seed[0]), seed)?;
        line.windows(2)
            .all(|pair| ground.is_clear([pair[0], pair[1]]))
            .then(|| (rates.weigh(&line), line))
    })
}

/// `line`, with the cheapest way in place of each stretch that is blocked.
fn repaired(ground: Ground, line: &[Vec2], effort: &mut Effort) -> Option<Vec<Vec2>> {
    let corners: Vec<Vec2> = simplify(line, SIMPLE).0.into_iter().map(|at| line[at]).collect();
    let line = Polyline::new(dense(&corners, RUN_UP / 6.0));
    let Polyline { points, marks } = &line;
    let is_blocked = |&at: &usize| !ground.is_clear([points[at], points[at + 1]]);
    let mut blocked = (0..points.len() - 1).filter(is_blocked).peekable();
    let (mut whole, mut done) = (Vec::new(), 0);
    while let Some(first) = blocked.next() {
        let mut last = first;
        while let Some(next) = blocked.next_if(|&at| marks[at] <= marks[last + 1] + 2.0 * RUN_UP) {
            last = next;
        }
        let from = line.segment_at(marks[first] - RUN_UP).max(done);
        let to = line.segment_at(marks[last + 1] + RUN_UP) + 1;
        whole.extend(&points[done..from]);
        whole.extend(cells::cheapest(ground, [points[from], points[to]], Bound::NONE, effort)?.0?);
        done = to + 1;
    }
    whole.extend(&points[done.min(points.len())..]);
    Some(whole)
}
