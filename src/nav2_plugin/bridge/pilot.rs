//! The planner and the navigator, which take in what has arrived and answer the server's requests.

use std::sync::Arc;
use std::time::Duration;

use hstar::{
    Config, Error, Failure, Navigator, Overrides, Plan, Planner, Point, Request, Result, nav2,
};

use crate::cancel::Cancel;
use crate::ffi::Frames;
use crate::frames::{self, Placer};
use crate::guard::guarded;
use crate::inbox::Inbox;
use crate::teaching::Teacher;
use crate::types::{Answer, Costmap, Moment, Pose, Query};

pub struct Pilot {
    pub inbox: Arc<Inbox>,
    pub config: Config,
    overrides: Overrides,
    pub planner: Option<Planner>,
    pub navigator: Navigator,
    pub teacher: Teacher,
    /// The ends of the last request, and what came of it.
    pub last: Option<([Point; 2], std::result::Result<Plan, Failure>)>,
    /// Where the last answer ends.
    end: Option<Point>,
    /// Whether the log has been told that the footprint is replaced.
    has_warned: bool,
    /// Whether the markers are out of date.
    pub has_changed: bool,
}

impl Pilot {
    pub fn new(is_replanned_to_the_end: bool, inbox: Arc<Inbox>) -> Self {
        let mut navigator = Navigator::default();
        navigator.is_replanned_to_the_end = is_replanned_to_the_end;
        Self {
            inbox,
            config: Config::for_costmap(),
            overrides: Overrides::default(),
            planner: None,
            navigator,
            teacher: Teacher::default(),
            last: None,
            end: None,
            has_warned: false,
            has_changed: true,
        }
    }

    /// Takes in what has arrived. It fails while the newest reference has no transform to `frame`.
    pub fn catch_up(&mut self, frames: &Frames, frame: &str) -> Result<()> {
        self.retune();
        let outcome = self.teacher.catch_up(&mut self.navigator, &self.inbox, frames, frame);
        self.has_changed |= std::mem::take(&mut self.teacher.has_learnt);
        if std::mem::take(&mut self.teacher.has_new_route) {
            self.last = None;
        }
        outcome
    }

    fn retune(&mut self) {
        let mut mail = self.inbox.open();
        let (is_retuned, network) = (std::mem::take(&mut mail.is_retuned), mail.network.take());
        if !is_retuned && network.is_none() {
            return;
        }
        let old = std::mem::replace(&mut self.config, mail.tuned.clone());
        drop(mail);
        self.config.planner.route_network = network.unwrap_or(old.planner.route_network);
        self.navigator.goal_match_distance = self.config.node.goal_match_distance;
        self.navigator.goal_match = self.config.node.goal_match;
        self.overrides.news(&self.config).into_iter().for_each(|news| self.inbox.warn(news));
        self.has_changed = true;
    }

    pub fn answer(
        &mut self,
        query: &Query,
        (costmap, costs): (&Costmap, &[u8]),
        moment: &Moment,
        frames: &Frames,
        cancel: &Cancel,
    ) -> Answer {
        let goals = match guarded(|| self.prepare(query, frames, &moment.global_frame)) {
            Ok(goals) => goals,
            Err(error) => return Answer::failed(&error.into(), &self.config.planner),
        };
        let start = query.start.flat();
        let points: Vec<Point> = [start].iter().chain(&goals).map(Pose::point).collect();
        let yaws: Vec<f64> = goals.iter().map(|goal| goal.yaw).collect();
        let mut request = request(start, moment);
        request.goal_yaws = &yaws;
        request.sent = time(query.goal.header.stamp);
        request.drive = self.inbox.open().goals.drive_of_a_plan();
        request.cancel = Some(&cancel.0);
        let outcome = guarded(|| {
            let planner = self.planner_on(costmap, costs)?;
            match points[1..] {
                [goal] => self.navigator.plan_to(&planner, request, goal).map(|leg| vec![leg]),
                ref goals => self.navigator.plan_through(&planner, request, goals),
            }
        });
        if cancel.is_requested() {
            return Answer::cancelled();
        }
        let outcome = outcome.map_err(|error| self.explain(error, &points));
        let answer = match &outcome {
            Ok(legs) => Answer::planned(self.hand_over(legs)),
            Err(failure) => Answer::failed(failure, &self.config.planner),
        };
        let first_leg = outcome.map(|legs| legs.into_iter().next()).transpose();
        self.last = first_leg.map(|leg| ([points[0], points[points.len() - 1]], leg));
        self.has_changed = true;
        answer
    }

    /// Brings all into `frame`, and returns any via poses and then the goal.
    fn prepare(&mut self, query: &Query, frames: &Frames, frame: &str) -> Result<Vec<Pose>> {
        self.catch_up(frames, frame)?;
        self.place_network(frames, frame).map_err(frames::of("route_network"))?;
        let via = Placer::new(frames, frame).place_path(&query.via);
        Ok([via.map_err(frames::of("a via point"))?, vec![query.goal.pose.flat()]].concat())
    }

    fn place_network(&mut self, frames: &Frames, frame: &str) -> Result<()> {
        let (network, mut placer) =
            (&mut self.config.planner.route_network, Placer::new(frames, frame));
        let place = |(source, point)| Ok(placer.place_flat(source, Pose::at(point))?.point());
        let places = network.points_to_place(frame).into_iter().map(place);
        network.place(frame, &places.collect::<Result<Vec<Point>>>()?)
    }

    fn planner_on(&mut self, costmap: &Costmap, costs: &[u8]) -> Result<Planner> {
        let (grid, mut settings) = (costmap.grid(costs)?, self.config.planner.clone());
        let warning = costmap.describe_robot(&grid, &mut settings)?;
        let has_warned = std::mem::replace(&mut self.has_warned, warning.is_some());
        warning.into_iter().filter(|_| !has_warned).for_each(|text| self.inbox.warn(text));
        match &mut self.planner {
            Some(planner) => planner.update(&grid, &settings).map(|_| planner.clone()),
            None => Ok(self.planner.insert(Planner::new(&grid, &settings)?).clone()),
        }
    }

    fn hand_over(&mut self, legs: &[Plan]) -> Vec<Pose> {
        legs.iter().flat_map(Plan::news).for_each(|warning| self.inbox.warn(warning));
        let mut poses = nav2::joined(legs);
        if self.config.planner.reverse_weight.is_finite() {
            poses = nav2::joinable(&poses, self.end);
        }
        self.end = poses.last().map(|&(point, _)| point);
        poses.into_iter().map(|([x, y], yaw)| Pose { x, y, yaw }).collect()
    }

    fn explain(&self, error: Error, points: &[Point]) -> Failure {
        let explain = || Ok(self.planner.as_ref().map(|own| own.explain(error.clone(), points)));
        let failure = guarded(explain).ok().flatten().unwrap_or(error.into());
        self.inbox.open().datum.explain(failure)
    }
}

pub fn request<'a>(robot: Pose, moment: &Moment) -> Request<'a> {
    let mut request = Request::new(robot.point());
    request.heading = Some(robot.yaw);
    request.now = time(moment.now);
    request
}

pub fn time(nanoseconds: i64) -> Option<Duration> {
    nanoseconds.try_into().ok().map(Duration::from_nanos)
}
