//! One plugin's settings, planner and navigator, from `configure` to `cleanup`.

use std::sync::Arc;
use std::time::Duration;

use hstar::display::{self, Click, View};
use hstar::{
    Activity, Config, Error, Failure, Navigator, Plan, Planner, Point, Reference, ReferenceKind,
    Request, Result, Value, input,
};

use crate::cancel::Cancel;
use crate::guard::guarded;
use crate::parameters;
use crate::types::{
    Answer, Applied, Costmap, FramedPoint, Marker, Pose, Progress, Setting, Status, Times,
};

#[derive(Default)]
pub struct Session {
    config: Config,
    planner: Option<Planner>,
    navigator: Navigator,
    /// Those of the standing reference. The node shares its own as a path, which has none.
    speeds: Vec<f64>,
    /// Clicks that have not been ended yet.
    sketch: Vec<Point>,
    /// The ends of the last request, and what came of it.
    last: Option<([Point; 2], std::result::Result<Plan, Failure>)>,
    /// As it was last told.
    progress: hstar::Progress,
    /// Whether the log has been told that the footprint is replaced.
    has_warned: bool,
}

pub fn new_session(is_replanned_to_the_end: bool) -> Box<Session> {
    let mut session = Session { config: Config::for_costmap(), ..Session::default() };
    session.navigator.is_replanned_to_the_end = is_replanned_to_the_end;
    Box::new(session)
}

impl Session {
    pub fn set(&mut self, settings: &[Setting]) -> Result<Applied> {
        guarded(|| {
            let mut config = self.config.clone();
            config.change(|config| {
                settings.iter().try_for_each(|Setting { name, value }| {
                    if !parameters::is_offered(name) {
                        return Err(Error::InvalidParameter(parameters::unknown_parameter(name)));
                    }
                    config.set(name, &Value::Text(value.clone()))
                })
            })?;
            let (old, new) = (&self.config.node, &config.node);
            // Naming the same file again reads it again.
            let is_named = |name: &str| settings.iter().any(|setting| setting.name == name);
            let mut applied = Applied {
                reference_frame: new.map_frame.clone(),
                speed_limit_topic: new.speed_limit_topic.clone(),
                ..Applied::default()
            };
            if new.reference_file.is_empty() {
                applied.has_reference = !old.reference_file.is_empty();
            } else if is_named("reference_file")
                || new.places_differently(old)
                || new.reference_part != old.reference_part
            {
                let loaded = input::read_poses(&new.reference_file, new)?;
                applied.has_reference = true;
                let yaws = loaded.value.yaws.into_iter().chain(std::iter::repeat(f64::NAN));
                let poses = loaded.value.points.into_iter().zip(yaws);
                applied.reference = poses.map(|([x, y], yaw)| Pose { x, y, yaw }).collect();
                applied.speeds = loaded.value.speeds;
                applied.speeds.resize(applied.reference.len(), 0.0);
                applied.warnings = loaded.warnings;
            }
            if is_named("route_network") {
                applied.warnings.extend_from_slice(config.planner.route_network.warnings());
            }
            self.navigator.goal_match_distance = new.goal_match_distance;
            self.navigator.goal_match = new.goal_match;
            self.config = config;
            Ok(applied)
        })
    }

    pub fn follow(&mut self, reference: &[Pose], speeds: &[f64]) -> Result<bool> {
        guarded(|| {
            let points: Vec<Point> = reference.iter().map(Pose::point).collect();
            let is_new = points != self.navigator.reference();
            let speeds = if is_new || !speeds.is_empty() { speeds } else { &self.speeds }.to_vec();
            if points.is_empty() {
                self.navigator.follow(points);
            } else {
                let yaws = reference.iter().map(|pose| pose.yaw.is_finite().then_some(pose.yaw));
                let yaws = yaws.collect::<Option<Vec<f64>>>().unwrap_or_default();
                let reference = Reference::new(points, &yaws, None)?.with_speeds(&speeds);
                self.navigator.teach(Arc::new(reference));
            }
            self.speeds = speeds;
            self.sketch.clear();
            self.last.take_if(|_| is_new);
            Ok(is_new)
        })
    }

    pub fn has_reference(&self) -> bool {
        !self.navigator.reference().is_empty()
    }

    pub fn resume(&mut self, metres: f64) -> Result<()> {
        guarded(|| self.navigator.resume(metres))
    }

    pub fn progress(&mut self, robot: Pose, now: f64, is_over: bool) -> Result<Progress> {
        self.progress = guarded(|| Ok(self.navigator.progress(request(robot, now))))?;
        self.progress.speed_limit.take_if(|_| is_over);
        if is_over && self.progress.activity != Activity::Arrived {
            self.progress.activity = Activity::Idle;
        }
        Ok((&self.progress).into())
    }

    pub fn click(&mut self, at: Pose) -> Result<bool> {
        hstar::check_reference(&[at.point(); 2])?;
        match Click::after(&self.sketch, at.point()) {
            Click::Adds => self.sketch.push(at.point()),
            Click::Ends => {
                let clicks = std::mem::take(&mut self.sketch);
                let reference = Reference::new(clicks, &[], Some(ReferenceKind::Clicks))?;
                self.navigator.teach(Arc::new(reference));
                self.last = None;
            }
            Click::Overflows => {
                return Err(Error::InvalidReference("it has too many clicks; end it".into()));
            }
        }
        Ok(self.sketch.is_empty())
    }

    pub fn markers(&self) -> Vec<Marker> {
        let (ends, outcome) = self.last.as_ref().map(|(ends, outcome)| (ends, outcome)).unzip();
        let alone = ends.filter(|&&[_, goal]| !self.navigator.leads_to(goal));
        let (passed, missed) = match alone {
            Some(_) => Default::default(),
            None => {
                (self.navigator.passed(), display::missed(&self.navigator, &self.progress, outcome))
            }
        };
        let view = View {
            planner: self.planner.as_ref(),
            config: &self.config,
            reference: alone.map_or(self.navigator.reference(), |ends| ends),
            is_goal_alone: alone.is_some(),
            passed: &passed,
            missed: &missed,
            progress: &self.progress,
            robot: ends.map(|&[start, _]| start),
            sketch: &self.sketch,
            outcome,
        };
        guarded(|| Ok(view.markers().into_iter().map(marker).collect())).unwrap_or_default()
    }

    pub fn plan(
        &mut self,
        costmap: &Costmap,
        costs: &[u8],
        start: Pose,
        goals: &[Pose],
        times: Times,
        cancel: &Cancel,
    ) -> Answer {
        let poses: Vec<Point> = [start].iter().chain(goals).map(Pose::point).collect();
        let yaws: Vec<f64> = goals.iter().map(|goal| goal.yaw).collect();
        let mut warning = None;
        let outcome = guarded(|| {
            let (grid, mut settings) = (costmap.grid(costs)?, self.config.planner.clone());
            warning = costmap.describe_robot(&grid, &mut settings)?;
            let planner = match &mut self.planner {
                Some(planner) => planner.update(&grid, &settings).map(|_| planner.clone())?,
                None => self.planner.insert(Planner::new(&grid, &settings)?).clone(),
            };
            let mut request = request(start, times.now);
            request.goal_yaws = &yaws;
            request.sent = Duration::try_from_secs_f64(times.sent).ok();
            request.drive = (times.drive > 0).then_some(times.drive);
            request.cancel = Some(&cancel.0);
            match poses[1..] {
                [goal] => self.navigator.plan_to(&planner, request, goal).map(|leg| vec![leg]),
                ref goals => self.navigator.plan_through(&planner, request, goals),
            }
        });
        if cancel.is_requested() {
            return failure(Status::PlannerCancelled, "the plan was cancelled");
        }
        let outcome = outcome.map_err(|error| self.explain(error, &poses));
        let mut answer = match &outcome {
            Ok(legs) => success(legs),
            Err(Failure { error, text, .. }) => failure(self.status(error), text),
        };
        let has_warned = std::mem::replace(&mut self.has_warned, warning.is_some());
        answer.warnings.extend(warning.filter(|_| !has_warned));
        let first_leg = outcome.map(|legs| legs.into_iter().next()).transpose();
        self.last = first_leg.map(|leg| ([poses[0], poses[poses.len() - 1]], leg));
        answer
    }

    pub fn refresh_network(&mut self) -> Vec<String> {
        match guarded(|| self.config.refresh_network()) {
            Ok(true) => self.config.planner.route_network.warnings().to_vec(),
            Ok(false) => Vec::new(),
            Err(error) => vec![format!("{error}; the network stays as it was")],
        }
    }

    pub fn points_to_place(&self, frame: &str) -> Vec<FramedPoint> {
        let points = self.config.planner.route_network.points_to_place(frame).into_iter();
        points.map(|(frame, [x, y])| FramedPoint { frame: frame.into(), x, y }).collect()
    }

    pub fn place_network(&mut self, frame: &str, places: &[Pose]) -> Result<()> {
        let points: Vec<Point> = places.iter().map(Pose::point).collect();
        guarded(|| self.config.planner.route_network.place(frame, &points))
    }

    fn explain(&self, error: Error, poses: &[Point]) -> Failure {
        let explain = || Ok(self.planner.as_ref().map(|own| own.explain(error.clone(), poses)));
        self.config.node.datum.explain(guarded(explain).ok().flatten().unwrap_or(error.into()))
    }

    fn status(&self, error: &Error) -> Status {
        match error {
            _ if self.config.planner.tried_to_avoid(error) => Status::NoValidPathCouldBeFound,
            Error::StartOutsideMap => Status::StartOutsideMapBounds,
            Error::GoalOutsideMap => Status::GoalOutsideMapBounds,
            Error::StartOccupied => Status::StartOccupied,
            // No stock tree spins or backs up at this one.
            Error::GoalOccupied | Error::Waiting { .. } => Status::GoalOccupied,
            Error::Unreachable
            | Error::Undrivable { .. }
            | Error::Blocked { .. }
            | Error::NoLanes { .. } => Status::NoValidPathCouldBeFound,
            Error::Transform(_) => Status::PlannerTFError,
            Error::TimedOut => Status::PlannerTimedOut,
            _ => Status::PlannerException,
        }
    }
}

fn request<'a>(robot: Pose, now: f64) -> Request<'a> {
    let mut request = Request::new(robot.point());
    request.heading = Some(robot.yaw);
    request.now = Duration::try_from_secs_f64(now).ok();
    request
}

fn marker(own: display::Marker) -> Marker {
    let display::Marker { namespace, id, kind, position, scale, colour, points, text } = own;
    let points = points.into_iter().map(Pose::at).collect();
    Marker { ns: namespace.into(), id, kind: kind as i32, position, scale, colour, points, text }
}

/// Each leg begins where the one before ends.
fn success(legs: &[Plan]) -> Answer {
    let mut poses = Vec::new();
    for route in legs.iter().map(|leg| &leg.routes[0]) {
        let pose = |(&[x, y], &yaw): (&Point, &f64)| Pose { x, y, yaw };
        let shared = usize::from(!poses.is_empty());
        poses.extend(route.points.iter().zip(&route.headings).skip(shared).map(pose));
    }
    let warnings = legs.iter().flat_map(Plan::news).map(String::from).collect();
    Answer { status: Status::Planned, cause: String::new(), poses, warnings }
}

fn failure(status: Status, cause: &str) -> Answer {
    Answer { status, cause: cause.into(), poses: Vec::new(), warnings: Vec::new() }
}
