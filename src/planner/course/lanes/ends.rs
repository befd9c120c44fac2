//! Where a way that keeps to the lanes joins them and leaves them: at the nearest that the robot can reach.

use super::conduct::{IN_LANE, runs_in_closed};
use crate::network::TOUCH;
use crate::planner::{Task, search};
use crate::search::lanes::{self, Foot, Passage};
use crate::search::tariff::Tariff;
use crate::support::error::{Error, Result};
use crate::support::geometry::{Vec2, direction, length};
use crate::track::Fix;

/// The passages from `start` to the task's goal. There are none if the goal is nearer than any lane.
pub fn keeping_to_lanes(task: Task, tariff: &Tariff, start: Fix) -> Result<Vec<Passage>> {
    let (entries, nearest) = feet(task, tariff, start)?;
    let apart = (task.goal.point - start.point).norm();
    let is_direct = |metres: f64| metres <= nearest.max(TOUCH) && !entries.is_empty();
    if is_direct(apart) && walk(task, [start.point, task.goal.point]).is_some_and(is_direct) {
        return Ok(Vec::new());
    }
    let mut exits = feet(task, tariff, task.goal)?.0;
    let place = |feet: &[Foot], own: Fix| -> Vec2 {
        feet.first().map_or(own.point, |foot| tariff.stations.on((foot.step, foot.share)).point)
    };
    let ends = [place(&entries, start).into(), place(&exits, task.goal).into()];
    exits.retain(|foot| {
        let place = tariff.stations.on((foot.step, foot.share));
        !tariff.banned_exits.contains(&foot.step)
            && !tariff.closed[place.lane]
            && !runs_in_closed(tariff, [place.point, task.goal.point])
    });
    lanes::cheapest(tariff, [&entries, &exits], task.budget.last_call())?
        .ok_or(Error::NoLanes { ends })
}

/// The places on the lanes that are as near to `end` as any, and the metres to them.
fn feet(task: Task, tariff: &Tariff, end: Fix) -> Result<(Vec<Foot>, f64)> {
    let (stations, steps) = (tariff.stations, nearest_steps(tariff, end.point));
    let (mut feet, mut least, has_lanes) = (Vec::new(), f64::INFINITY, !steps.is_empty());
    for (step, gap) in steps {
        if gap > least + TOUCH {
            break;
        }
        task.check_time()?;
        let share = stations.foot(step, end.point).0;
        let line = [end.point, stations.on((step, share)).point];
        let Some(metres) = (gap <= TOUCH).then_some(gap).or_else(|| walk(task, line)) else {
            continue;
        };
        let angle = end.yaw.map_or(0.0, |yaw| direction(yaw).angle(&stations.direction(step)));
        feet.push((
            metres,
            Foot { step, share, cost: tariff.floor() * metres + tariff.swing(angle) },
        ));
        least = least.min(metres);
    }
    if feet.is_empty() && has_lanes {
        return Err(Error::Unreachable);
    }
    let near = feet.into_iter().filter(|&(metres, _)| metres <= least + TOUCH);
    Ok((near.map(|(_, foot)| foot).collect(), least))
}

/// The step of each pass of the lanes that is nearest to `point`, and its metres from there, the nearest first.
/// A closed lane counts only for a point that is well inside it, and on no open one.
fn nearest_steps(tariff: &Tariff, point: Vec2) -> Vec<(u32, f64)> {
    let stations = tariff.stations;
    let gap = |step: u32| match stations.is_a_step(step) {
        true => stations.foot(step, point).1,
        false => f64::INFINITY,
    };
    let is_nearest_of_its_pass = |&(step, own): &(u32, f64)| {
        own <= gap(step + 1) && step.checked_sub(1).is_none_or(|before| own <= gap(before))
    };
    let mut steps: Vec<(u32, f64)> =
        stations.steps().map(|step| (step, gap(step))).filter(is_nearest_of_its_pass).collect();
    let is_open = |step: u32| !tariff.closed[stations[step].lane];
    let is_inside = |step: u32| stations.on((step, stations.foot(step, point).0)).mark > TOUCH;
    let is_on_open = steps.iter().any(|&(step, gap)| is_open(step) && gap <= TOUCH);
    steps.retain(|&(step, gap)| is_open(step) || !is_on_open && gap <= IN_LANE && is_inside(step));
    steps.sort_by(|a, b| a.1.total_cmp(&b.1));
    steps
}

/// The metres from one end of `line` to the other, unless walls part them. If an end is blocked or beyond the
/// map they are straight, and what comes of that shows when the chain is driven.
fn walk(task: Task, line: [Vec2; 2]) -> Option<f64> {
    let [start, goal] = line.map(|point| Fix { point, yaw: None });
    let is_straight = task.inspector.fits_between(line);
    match (!is_straight).then(|| search::shortest(Task { start, goal, ..task })) {
        Some(Err(Error::Unreachable)) => None,
        Some(Ok(way)) => Some(length(&way).max(length(&line))),
        _ => Some(length(&line)),
    }
}
