//! What is published between plans, and when: the progress, the speed limit and the markers.

use hstar::display::{self, View};
use hstar::{Activity, Error, Progress};

use crate::ffi::Frames;
use crate::frames::Placer;
use crate::inbox::Inbox;
use crate::pilot::{Pilot, request};
use crate::types::{Marker, Moment, Pose, Report, SpeedLimit};

#[derive(Default)]
pub struct Reporter {
    /// As they were last reported.
    progress: Option<Progress>,
    speed_limit_topic: String,
    is_limited: bool,
    listeners: usize,
    fault: Option<Error>,
}

impl Reporter {
    pub fn report(
        &mut self,
        pilot: &mut Pilot,
        moment: &Moment,
        frames: &Frames,
        listeners: usize,
    ) -> Report {
        // The next plan reports a reference that has no transform.
        pilot.catch_up(frames, &moment.global_frame).ok();
        let is_over = pilot.inbox.open().goals.is_over();
        // The costmap reports a robot that has none, and the last progress stands.
        let robot = Placer::new(frames, &moment.global_frame)
            .place_flat(&moment.robot_frame, Pose::at([0.0; 2]));
        let news = robot.ok().map(|robot| progress(pilot, robot, moment, is_over));
        let news = news.filter(|own| self.progress.as_ref() != Some(own));
        let progress = news.iter().map(Into::into).collect();
        if let Some(news) = news {
            let words = news.to_string();
            pilot.has_changed |=
                self.progress.replace(news).is_none_or(|old| old.to_string() != words);
        }

        let topics = &pilot.config.node;
        let stays = !is_over && topics.speed_limit_topic == self.speed_limit_topic;
        let limit = self.progress.as_ref().and_then(|own| own.speed_limit).filter(|_| stays);
        self.speed_limit_topic.clone_from(&topics.speed_limit_topic);

        let has_new_listener = listeners > std::mem::replace(&mut self.listeners, listeners);
        let is_drawn =
            listeners > 0 && (std::mem::take(&mut pilot.has_changed) || has_new_listener);
        let markers = if is_drawn { self.markers(pilot) } else { Vec::new() };
        Report { progress, speed_limit: self.limit_to(limit), is_drawn, markers, ..self.silence() }
    }

    pub fn last_report(&mut self) -> Report {
        Report { speed_limit: self.limit_to(None), ..self.silence() }
    }

    /// The report in place of one that could not be made. The same `fault` is logged once.
    pub fn fail(&mut self, fault: Error, inbox: &Inbox) -> Report {
        if self.fault.replace(fault.clone()).as_ref() != Some(&fault) {
            inbox.warn(fault.to_string());
        }
        self.silence()
    }

    fn silence(&self) -> Report {
        Report { speed_limit_topic: self.speed_limit_topic.clone(), ..Report::default() }
    }

    /// A limit is repeated, since MPPI forgets it when it is retuned. It is lifted only once, since others
    /// may use the topic too.
    fn limit_to(&mut self, limit: Option<hstar::SpeedLimit>) -> Vec<SpeedLimit> {
        let was_limited = std::mem::replace(&mut self.is_limited, limit.is_some());
        let (limit, is_a_percentage) =
            limit.map_or((0.0, false), |own| (own.limit, own.percentage));
        Vec::from_iter(
            (was_limited || self.is_limited).then_some(SpeedLimit { limit, is_a_percentage }),
        )
    }

    fn markers(&self, pilot: &Pilot) -> Vec<Marker> {
        let (navigator, progress) = (&pilot.navigator, &self.progress.clone().unwrap_or_default());
        let (ends, outcome) = pilot.last.as_ref().map(|(ends, outcome)| (ends, outcome)).unzip();
        let alone = ends.filter(|&&[_, goal]| !navigator.leads_to(goal));
        let (passed, missed) = match alone {
            Some(_) => Default::default(),
            None => (navigator.passed(), display::missed(navigator, progress, outcome)),
        };
        let view = View {
            planner: pilot.planner.as_ref(),
            config: &pilot.config,
            reference: alone.map_or(navigator.reference(), |ends| ends),
            is_goal_alone: alone.is_some(),
            passed: &passed,
            missed: &missed,
            progress,
            robot: ends.map(|&[start, _]| start),
            sketch: &pilot.teacher.sketch,
            outcome,
        };
        view.markers().into_iter().map(marker).collect()
    }
}

/// A drive `is_over` once Nav2 has ended it.
fn progress(pilot: &Pilot, robot: Pose, moment: &Moment, is_over: bool) -> Progress {
    let mut progress = pilot.navigator.progress(request(robot, moment));
    progress.speed_limit.take_if(|_| is_over);
    if is_over && progress.activity != Activity::Arrived {
        progress.activity = Activity::Idle;
    }
    progress
}

fn marker(own: display::Marker) -> Marker {
    let display::Marker { namespace, id, kind, position, scale, colour, points, text } = own;
    let points = points.into_iter().map(Pose::at).collect();
    Marker { ns: namespace.into(), id, kind: kind as i32, position, scale, colour, points, text }
}
