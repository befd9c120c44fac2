//! The one collision check of finished poses: against the grid's own cells, with the robot's own shape.

use std::sync::Arc;

use super::{Room, Track, Waypoint, points};
use crate::map::LatestMap;
use crate::map::grid::{Grid, Patch, Rates};
use crate::settings::Settings;
use crate::support::geometry::{Vec2, bearing, left_of, length, wrapped};
use crate::vehicle::{Body, LEAST_SIZE, Pose, stretches};

/// Metres of margin whose lack is only rounding.
const SHORTFALL: f64 = 0.01;

/// Metres by which a step may slide sideways through rounding.
pub const SLIDE: f64 = 1e-4;

/// One look at the floor round the robot serves for this many metres of open track.
const GLANCE: f64 = 0.5;

#[derive(Clone, Copy)]
pub struct Inspector<'a> {
    pub map: &'a LatestMap,
    pub settings: &'a Settings,
    /// None for a disc that turns on the spot, which faces along its track.
    pub body: Option<&'a Body>,
    /// The metres that a step must keep to be [`Room::Clear`].
    pub margin: f64,
    /// The most metres between waypoints.
    pub spacing: f64,
}

/// The waypoints whose room is not what it was.
#[derive(Default)]
pub struct Renewal {
    pub worse: Vec<usize>,
    pub better: Vec<usize>,
}

impl<'a> Inspector<'a> {
    pub fn grid(&self) -> &'a Grid {
        &self.map.grid
    }

    /// How far the robot reaches from its origin.
    pub fn reach(&self) -> f64 {
        self.body.map_or(self.settings.robot_radius, |body| body.reach.max(body.inscribed))
    }

    /// The scale of its manoeuvres, in metres.
    pub fn size(&self) -> f64 {
        self.body.map_or(LEAST_SIZE, Body::size)
    }

    /// The radius of a turn that is easy for the robot and its controller.
    pub fn gentle_radius(&self) -> f64 {
        self.size().max(self.settings.preferred_turning_radius)
    }

    /// Checks `waypoints`, and adds more where they are too far apart.
    pub fn sweep(&self, waypoints: &[Waypoint]) -> Track {
        let (first, rates) = (waypoints[0], Rates::new(self.grid(), self.settings));
        let mut all = Vec::with_capacity(
            waypoints.len() + (length(&points(waypoints)) / self.spacing) as usize,
        );
        all.push(Waypoint { mark: 0.0, surcharge: 0.0, room: self.room([first.pose; 2]), ..first });
        let (mut looked_to, mut is_open) = (0.0, false);
        for next in &waypoints[1..] {
            let (count, last) = (all.len(), all[all.len() - 1]);
            let (mut step, metres) = ([last.pose, next.pose], (next.point() - last.point()).norm());
            if self.body.is_none() {
                if metres == 0.0 {
                    continue;
                }
                let yaw = bearing(last.point(), next.point());
                (all[count - 1].pose.yaw, step[0].yaw, step[1].yaw) = (yaw, yaw, yaw);
            }
            if last.mark + metres > looked_to && metres < GLANCE {
                (looked_to, is_open) = (last.mark + GLANCE, self.is_open_round(last.point()));
            }
            let parts = (metres / self.spacing - 1e-9).ceil().max(1.0);
            let is_clear = self.is_a_move(step)
                && (is_open && last.mark + metres <= looked_to
                    || parts > 1.0 && step[0].yaw == step[1].yaw && self.keeps(step, self.margin));
            for done in 1..=parts as u32 {
                let (share, before) = (f64::from(done) / parts, all[all.len() - 1].pose);
                let pose = if share < 1.0 { between(step, share) } else { step[1] };
                all.push(Waypoint {
                    pose,
                    along: last.along + share * (next.along - last.along),
                    aside: last.aside + share * (next.aside - last.aside),
                    mark: last.mark + share * metres,
                    surcharge: self.surcharge(rates, [before, pose]),
                    room: if is_clear { Room::Clear } else { self.room([before, pose]) },
                });
            }
        }
        Track {
            waypoints: Arc::new(all),
            checked_on: self.grid().id(),
            spacing: self.spacing,
            has_own_yaws: self.body.is_some(),
        }
    }

    /// What holds every change to the cells since `track` was checked, if that is known.
    pub fn changes(&self, track: &Track) -> Option<&'a [Patch]> {
        self.map.changes_since(&track.checked_on)
    }

    /// Checks `track` again wherever the cells near it may have changed.
    pub fn renew(&self, track: &mut Track) -> Renewal {
        let mut near: Vec<usize> = match self.changes(track) {
            Some(patches) => {
                let reach = self.reach() + self.margin + self.grid().resolution();
                patches.iter().flat_map(|patch| self.beside(track, patch, reach)).collect()
            }
            None => (0..track.len()).collect(),
        };
        near.sort_unstable();
        near.dedup();
        let (mut renewal, rates) = (Renewal::default(), Rates::new(self.grid(), self.settings));
        for at in near {
            let step = [track[at.saturating_sub(1)].pose, track[at].pose];
            let (room, surcharge) = (self.room(step), self.surcharge(rates, step));
            renewal.worse.extend((room > track[at].room).then_some(at));
            renewal.better.extend((room < track[at].room).then_some(at));
            if (room, surcharge) != (track[at].room, track[at].surcharge) {
                let own = &mut Arc::make_mut(&mut track.waypoints)[at];
                (own.room, own.surcharge) = (room, surcharge);
            }
        }
        track.checked_on = self.grid().id();
        renewal
    }

    /// Whether the robot can drive all of `track` on the latest grid.
    pub fn vouches_for(&self, track: &Track) -> bool {
        self.has_checked(track) && track.is_passable()
    }

    /// Whether what `track` knows of its steps holds on the latest grid.
    pub fn has_checked(&self, track: &Track) -> bool {
        self.grid().is(&track.checked_on)
    }

    /// The waypoints whose steps come within `reach` of `patch`.
    pub fn beside(&self, track: &Track, patch: &Patch, reach: f64) -> Vec<usize> {
        let (mut near, mut at) = (Vec::new(), 0);
        while at < track.len() {
            let point = self.grid().to_local(track[at].point().into());
            let spare = patch.gap(self.grid(), point) - reach - track.spacing;
            near.extend((spare <= 0.0).then_some(at));
            at += ((spare / track.spacing) as usize).max(1);
        }
        near
    }

    /// Whether the robot can drive `waypoints`, and keeps `pad` metres from everything.
    pub fn allows(&self, waypoints: &[Waypoint], pad: f64) -> bool {
        let mut steps = waypoints.windows(2).map(|pair| [pair[0].pose, pair[1].pose]);
        steps.all(|step| self.is_a_move(step) && self.keeps(step, pad))
    }

    /// Whether it keeps `pad` metres from blocked cells and the map's edge all through a step.
    pub fn keeps(&self, step: [Pose; 2], pad: f64) -> bool {
        let [from, to] = step.map(|pose| Pose::on(self.grid(), pose.point.into(), pose.yaw));
        let radius = self.settings.robot_radius + pad;
        match self.body {
            Some(body) => body.can_step(self.grid(), [from, to], pad),
            None => self.grid().segment_is_clear(from.point, to.point, radius, self.map.blocking()),
        }
    }

    /// Whether the disc within the robot can move straight along `line`.
    pub fn fits_between(&self, line: [Vec2; 2]) -> bool {
        let [from, to] = line.map(|point| self.grid().to_local(point.into()));
        self.grid().segment_is_clear(from, to, self.map.radius(), self.map.blocking())
    }

    /// Whether no wall lies on `line`. A costmap's inscribed cells are none.
    pub fn sees(&self, line: [Vec2; 2]) -> bool {
        let [from, to] = line.map(|point| self.grid().to_local(point.into()));
        self.grid().segment_is_clear(from, to, 0.0, self.map.blocking().walls())
    }

    /// Whether the robot neither slides nor turns too tightly.
    pub fn is_a_move(&self, [from, to]: [Pose; 2]) -> bool {
        self.body.is_none_or(|body| {
            let (step, turn) = (to.point - from.point, wrapped(to.yaw - from.yaw));
            let ahead = Pose { yaw: from.yaw + turn / 2.0, ..from }.forward();
            ahead.perp(&step).abs() <= SLIDE
                && body.turning_radius * turn.abs() <= 1.001 * step.norm() + 1e-4
        })
    }

    fn room(&self, step: [Pose; 2]) -> Room {
        let margin = (self.margin - SHORTFALL).max(0.0);
        match self.is_a_move(step) {
            true if self.keeps(step, margin) => Room::Clear,
            true if margin > 0.0 && self.keeps(step, 0.0) => match self.gains_by_a_shift(step[1]) {
                true => Room::Cramped,
                false => Room::Clear,
            },
            _ => Room::Blocked,
        }
    }

    /// Whether a cell to one side of `pose` gives half a cell more room.
    fn gains_by_a_shift(&self, pose: Pose) -> bool {
        let room = (1..=4).fold(0.0, |room, halvings| {
            let more = room + self.margin / f64::from(1 << halvings);
            if self.keeps([pose; 2], more) { more } else { room }
        });
        let cell = self.grid().resolution();
        [cell, -cell].into_iter().any(|by| {
            let shifted = Pose { point: pose.point + left_of(pose.forward()) * by, ..pose };
            self.keeps([shifted; 2], room + cell / 2.0)
        })
    }

    fn is_open_round(&self, point: Vec2) -> bool {
        let (middle, half) =
            (self.grid().to_local(point.into()), self.reach() + self.margin + GLANCE);
        let corners = [middle.add_scalar(-half), middle.add_scalar(half)];
        self.grid().box_is_clear(corners, self.map.blocking())
    }

    fn surcharge(&self, rates: Rates, step: [Pose; 2]) -> f64 {
        if rates.are_flat() && self.settings.reverse_weight.is_infinite() {
            return 0.0;
        }
        let local = step.map(|pose| Pose::on(self.grid(), pose.point.into(), pose.yaw));
        stretches::weigh(&local, rates, self.settings.reverse_weight)
            - (local[1].point - local[0].point).norm()
    }
}

/// The pose at a `share` of the line or the arc of a step.
fn between([from, to]: [Pose; 2], share: f64) -> Pose {
    if from.yaw == to.yaw {
        return Pose { point: from.point.lerp(&to.point, share), ..from };
    }
    let arc = from.arc_to(to);
    let (pose, miss) = (from.after(arc.part(share)), to.point - from.after(arc).point);
    Pose { point: pose.point + miss * share, ..pose }
}
