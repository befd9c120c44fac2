//! The one way out. Only this check makes a [`Route`], and nothing alters one afterwards.
//!
//! The contract is the same for every robot, and for a route that was searched, kept or mended: each
//! step is a move that the robot can make and is clear on the latest grid, it reverses only where it
//! may, and it keeps within the swerve limits.

pub mod route;

use std::ops::Range;

use super::draft::{Draft, Proposal};
use super::plan::Plan;
use super::task::Task;
use crate::network::SpeedLimit;
use crate::search::cost;
use crate::settings::Settings;
use crate::support::error::{Error, Result};
use crate::support::geometry::{bearing, dense, wrapped};
use crate::track::{self, Onward, Room, Track, Waypoint};
use crate::vehicle::{Pose, stretches};
use route::Route;

impl Draft {
    /// The plan that is handed out. An alternative that fails the check is left out.
    pub fn release(self, task: &Task) -> Result<Plan> {
        self.release_in(task, 1.0)
    }

    /// With a `gear` of −1 its routes are driven from their far ends, which sweeps the same ground.
    pub fn release_in(mut self, task: &Task, gear: f64) -> Result<Plan> {
        if task.settings().path_spacing > self.track().spacing() {
            self.unfold();
        }
        let Self { answer, onward, alternatives, notices, mut stats, chain, rules, is_cut, .. } =
            self;
        let task = &Task { rules: Some(&rules), ..*task };
        let (end, mut routes) = (answer.track.end(), vec![route(task, answer, !is_cut, gear)?]);
        onward.iter().try_for_each(|onward| lengthen(task, &mut routes[0], end, onward))?;
        routes.extend(alternatives.into_iter().filter_map(|own| route(task, own, true, gear).ok()));
        task.budget.note("exit");
        let (build, own) = (task.planner.map.build(), task.budget.take_stages());
        (stats.build_ms, stats.plan_ms) = (build.milliseconds(), own.milliseconds());
        stats.stages = [build.stages, own.stages].concat();
        let Settings { algorithm, alpha, .. } = *task.settings();
        Ok(Plan { routes, algorithm, alpha, reference_projection: None, stats, chain, notices })
    }
}

fn route(
    task: &Task,
    Proposal { track, figures }: Proposal,
    arrives: bool,
    gear: f64,
) -> Result<Route> {
    check(task, &track)?;
    let spacing = task.settings().path_spacing;
    let respaced = (spacing > track.spacing()).then(|| respaced(&track, spacing));
    let waypoints = respaced.as_deref().unwrap_or(&track);
    let mut poses = track::poses(waypoints);
    poses.resize(poses.len().max(2), poses[0]);
    if task.inspector.body.is_none() {
        face_forward(&mut poses, task.goal.yaw.filter(|_| arrives));
    }
    if gear < 0.0 {
        poses[0].yaw = task.start.yaw.unwrap_or(poses[0].yaw);
        poses.reverse();
    }
    let weighted_length = track.weight();
    Ok(Route {
        points: poses.iter().map(|pose| pose.point.into()).collect(),
        headings: poses.iter().map(|pose| wrapped(pose.yaw)).collect(),
        length: track.length(),
        weighted_length,
        projection_difference: figures.difference,
        projection: None,
        cost: cost(weighted_length, figures.difference, figures.alpha),
        same_class: figures.other_side.is_empty(),
        alpha_range: figures.alpha_range,
        other_side: figures.other_side,
        deviation: figures.deviation,
        missed: figures.missed,
        speed_limits: SpeedLimit::merged(speed_limits(task, &track)),
        swerves: swerves(waypoints),
    })
}

fn check(task: &Task, track: &Track) -> Result<()> {
    let (inspector, settings) = (task.inspector, task.settings());
    let reverses_unbidden = inspector.body.is_some_and(|body| !body.reverses()) && {
        let mut later = stretches::split(&track::poses(track))
            .into_iter()
            .skip(usize::from(settings.may_back_out()));
        later.any(|(_, gear)| gear < 0.0)
    };
    let fault = if !inspector.vouches_for(track) {
        "a route cannot be driven safely"
    } else if reverses_unbidden {
        "a route reverses where it may not"
    } else if !track.iter().all(|own| task.swerve_limits([own.along; 2]).allow(own.aside)) {
        "a route leaves the swerve limits"
    } else {
        return Ok(());
    };
    Err(Error::Internal(fault.into()))
}

/// In metres along `track`. A swerve keeps the limit of the stretch that it passes.
fn speed_limits(task: &Task, track: &Track) -> impl Iterator<Item = SpeedLimit> {
    let limits = task.rules.into_iter().flat_map(|rules| &rules.speeds);
    limits.map(|limit| limit.moved(|along| track[track.index_along(along)].mark))
}

/// Copies out what a `route` that ends at `end` goes on by, and checks it in the same pass.
fn lengthen(
    task: &Task,
    route: &mut Route,
    end: Waypoint,
    Onward { line, from }: &Onward,
) -> Result<()> {
    let (first, rest) = (line[*from], &line[from + 1..]);
    let (mut is_safe, mut surcharge) =
        (task.inspector.has_checked(line) && first.point() == end.point(), 0.0);
    route.headings.pop();
    route.headings.push(wrapped(first.pose.yaw));
    route.points.reserve(rest.len());
    route.headings.extend(rest.iter().map(|own| {
        route.points.push(own.point().into());
        (is_safe, surcharge) =
            (is_safe && own.room() != Room::Blocked, surcharge + own.surcharge());
        wrapped(own.pose.yaw)
    }));
    if let (Some(last), None) = (route.headings.last_mut(), task.inspector.body) {
        *last = task.goal.yaw.map_or(*last, wrapped);
    }
    let later = speed_limits(task, line)
        .map(|own| own.moved(|mark| route.length + (mark - first.mark).max(0.0)));
    route.speed_limits = SpeedLimit::merged(route.speed_limits.iter().copied().chain(later));
    let metres = line.length() - first.mark;
    route.length += metres;
    route.weighted_length += metres + surcharge;
    route.cost += metres + surcharge;
    is_safe.then_some(()).ok_or_else(|| Error::Internal("a route cannot be driven safely".into()))
}

/// A disc faces its next pose, and turns to the goal's `yaw` on arriving.
fn face_forward(poses: &mut [Pose], yaw: Option<f64>) {
    let last = poses.len() - 1;
    if poses[0].point == poses[1].point {
        return poses.iter_mut().for_each(|pose| pose.yaw = yaw.unwrap_or(0.0));
    }
    poses[last].yaw = yaw.unwrap_or(bearing(poses[last - 1].point, poses[last].point));
}

/// The same way with the waypoints of each straight up to `spacing` apart.
fn respaced(track: &[Waypoint], spacing: f64) -> Vec<Waypoint> {
    let (mut all, mut first) = (Vec::new(), 0);
    for last in 1..track.len() {
        let (from, to) = (track[first].pose, track[last].pose);
        let goes_on = track.get(last + 1).is_some_and(|next| {
            let (behind, ahead) = (to.point - from.point, next.point() - to.point);
            (to.yaw - from.yaw).abs() < 1e-9
                && behind.dot(&ahead) > 0.0
                && behind.normalize().perp(&ahead).abs() < 1e-9
        });
        if !goes_on {
            let points = dense(&[from.point, to.point], spacing.min(f64::MAX));
            let inner = points.iter().take(points.len() - 1).skip(1);
            all.push(track[first]);
            all.extend(inner.map(|&point| track[first].at(Pose { point, ..from })));
            first = last;
        }
    }
    all.push(track[first]);
    all
}

/// Each with the waypoints at which it leaves the line and comes back.
fn swerves(waypoints: &[Waypoint]) -> Vec<Range<usize>> {
    let (mut swerves, mut first) = (Vec::new(), 0_usize);
    for run in waypoints.chunk_by(|a, b| a.is_off_the_line() == b.is_off_the_line()) {
        let end = first + run.len();
        swerves.extend(
            run[0].is_off_the_line().then(|| first.saturating_sub(1)..waypoints.len().min(end + 1)),
        );
        first = end;
    }
    swerves
}
