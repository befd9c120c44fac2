//! Leading a robot that is a little off a track on to it, with no search.

use std::f64::consts::FRAC_PI_2;

use super::{Fix, Inspector, Track, Waypoint, driven, first_gear, points, turning};
use crate::support::geometry::wrapped;
use crate::support::polyline::Polyline;
use crate::vehicle::Pose;

/// A robot that is more than this many metres off a track needs a search to get to it.
pub const JOINED: f64 = 0.5;

/// It takes this many metres along the track to close each metre of the gap, and fewer if it must.
const SLANTS: [f64; 2] = [5.0, 2.0];

/// Metres by which a curve may swing further off the track than the robot is.
const SWING: f64 = 0.1;

/// A car that has turned more than this many radians off its track is not on it.
const ON_TRACK: f64 = 0.6;

/// Waypoints from the robot to one of a track's, and the number of that.
type Lead = (Vec<Waypoint>, usize);

impl Inspector<'_> {
    /// From `robot` on to `track`, whose first waypoint is its place, and along that to its end.
    ///
    /// Close before a cusp or the goal, a body could regain its track only by a loop or a pirouette.
    /// The answer then begins on the track, and the controller closes the gap.
    pub fn join(&self, robot: Fix, track: &Track) -> Option<Track> {
        let (first, gap) = (track[0].pose, (track[0].point() - robot.point).norm());
        let turned = self.body.and(robot.yaw).map_or(0.0, |yaw| wrapped(yaw - first.yaw).abs());
        if gap == 0.0 && turned < 1e-9 {
            return Some(track.clone());
        }
        (gap <= JOINED).then_some(())?;
        if let Some((lead, end)) = self.leads(robot, track).find(|(lead, _)| self.allows(lead, 0.0))
        {
            let mut joined = self.sweep(&lead);
            joined.extend(track, end..=track.len() - 1);
            return Some(joined);
        }
        let is_on_it = gap <= self.settings.snap_tolerance && turned <= ON_TRACK;
        self.body.filter(|_| is_on_it).map(|_| track.clone())
    }

    /// The ways on to `track` that the robot could drive on an empty floor, the best first.
    pub fn leads<'a>(
        &'a self,
        robot: Fix,
        track: &'a [Waypoint],
    ) -> Box<dyn Iterator<Item = Lead> + 'a> {
        let pose = Pose { point: robot.point, yaw: robot.yaw.unwrap_or(track[0].pose.yaw) };
        let (robot, gap) = (Waypoint { pose, ..track[0] }, (track[0].point() - pose.point).norm());
        let Some(body) = self.body else {
            let ends = SLANTS.map(|slant| index_after(track, slant * gap)).into_iter().chain([0]);
            return Box::new(ends.map(move |end| (slanted(robot, &track[..=end]), end)));
        };
        let (size, track) =
            (body.size(), until_it_stops(track, 3.0 * body.size() + SLANTS[0] * gap));
        let radii =
            [self.gentle_radius(), body.turning_radius].into_iter().filter(|&own| own > 0.0);
        let arcs = radii.flat_map(move |radius| {
            [1.0, 2.0, 3.0].map(|sizes| (radius, sizes * size + SLANTS[1] * gap))
        });
        let spins = SLANTS.map(|slant| (0.0, slant * gap)).into_iter();
        let ways = arcs.chain(spins.filter(|_| body.turning_radius == 0.0));
        Box::new(ways.filter_map(move |(radius, metres)| {
            let end = index_after(track, metres);
            Some((self.curve(robot, &track[..=end], radius)?, end))
        }))
    }

    /// The shortest way of `radius` to the end of `track`, if that keeps beside it and is no loop.
    fn curve(&self, robot: Waypoint, track: &[Waypoint], radius: f64) -> Option<Vec<Waypoint>> {
        let (first, end) = (track[0].pose, track[track.len() - 1]);
        let moves = robot.pose.connect_in(first_gear(track), end.pose, radius)?;
        let needed = turning(track) + wrapped(robot.pose.yaw - first.yaw).abs();
        (moves.iter().map(|step| step.turn.abs()).sum::<f64>() <= needed + FRAC_PI_2)
            .then_some(())?;
        let line = Polyline::new([&[first.point], &points(track)[..]].concat());
        let (curve, gap) = (driven([robot, end], &moves, self.spacing), line.gap(robot.point()));
        curve.iter().all(|own| line.gap(own.point()) <= gap + SWING).then_some(curve)
    }
}

/// The number of the first waypoint that is over `metres` along, or else of the last.
fn index_after(track: &[Waypoint], mut metres: f64) -> usize {
    let is_over = |pair: &[Waypoint]| {
        metres -= (pair[1].point() - pair[0].point()).norm();
        metres < 0.0
    };
    track.windows(2).position(is_over).map_or(track.len() - 1, |before| before + 1)
}

/// Up to `metres` of `track`, as far as it next changes gear or turns on the spot.
fn until_it_stops(track: &[Waypoint], metres: f64) -> &[Waypoint] {
    let (track, gear) = (&track[..=index_after(track, metres)], first_gear(track));
    let gears = track.windows(2).map(|pair| pair[0].pose.gear_to(pair[1].pose)).enumerate();
    let stop = gears.skip_while(|&(_, own)| own == 0.0).find(|&(_, own)| own != gear);
    &track[..=stop.map_or(track.len() - 1, |(at, _)| at)]
}

/// `track`, shifted to begin at `robot` and ever less after that. The gap closes fastest at first, so it
/// closes however often this is done.
fn slanted(robot: Waypoint, track: &[Waypoint]) -> Vec<Waypoint> {
    let (offset, line) = (robot.point() - track[0].point(), Polyline::new(points(track)));
    let shifted = track.iter().zip(&line.marks).skip(1).map(|(own, mark)| {
        let left = (1.0 - mark / line.length()).max(0.0);
        Waypoint { pose: Pose { point: own.point() + offset * left * left, ..own.pose }, ..*own }
    });
    [robot].into_iter().chain(shifted).chain((track.len() == 1).then_some(track[0])).collect()
}
