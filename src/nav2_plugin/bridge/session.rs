//! One plugin's settings, planner and navigator, from `configure` to `cleanup`.

use std::time::Duration;

use hstar::{
    Config, Error, Footprint, Grid, Navigator, Plan, Planner, Point, Request, Result, Value, input,
};

use crate::cancel::Cancel;
use crate::guard::guarded;
use crate::parameters;
use crate::types::{Answer, Applied, Costmap, Pose, Setting, Status};

pub struct Session {
    config: Config,
    planner: Option<Planner>,
    navigator: Navigator,
}

pub fn new_session() -> Box<Session> {
    Box::new(Session {
        config: Config::for_costmap(),
        planner: None,
        navigator: Navigator::default(),
    })
}

impl Session {
    pub fn set(&mut self, settings: &[Setting]) -> Result<Applied> {
        guarded(|| {
            let mut config = self.config.clone();
            for Setting { name, value } in settings {
                if !parameters::is_offered(name) {
                    return Err(Error::InvalidParameter(parameters::unknown_parameter(name)));
                }
                config.set(name, &Value::Text(value.clone()))?;
            }
            let (old, new) = (&self.config.node, &config.node);
            // Naming the same file again reads it again.
            let is_named = settings.iter().any(|setting| setting.name == "reference_file");
            let mut applied =
                Applied { reference_frame: new.map_frame.clone(), ..Applied::default() };
            if new.reference_file.is_empty() {
                applied.has_reference = !old.reference_file.is_empty();
            } else if is_named
                || new.map_frame != old.map_frame
                || new.reference_part != old.reference_part
            {
                let loaded = input::read_reference_with(&new.reference_file, new)?;
                applied.has_reference = true;
                applied.reference =
                    loaded.value.iter().map(|&[x, y]| Pose { x, y, yaw: 0.0 }).collect();
                applied.warnings = loaded.warnings;
            }
            self.navigator.goal_match_distance = new.goal_match_distance;
            self.config = config;
            Ok(applied)
        })
    }

    pub fn follow(&mut self, reference: &[Pose]) -> Result<()> {
        guarded(|| {
            let points: Vec<Point> = reference.iter().map(Pose::point).collect();
            if !points.is_empty() {
                hstar::check_reference(&points)?;
            }
            self.navigator.follow(points);
            Ok(())
        })
    }

    pub fn plan(
        &mut self,
        costmap: &Costmap,
        costs: &[u8],
        start: Pose,
        goals: &[Pose],
        seconds: f64,
        cancel: &Cancel,
    ) -> Answer {
        let poses: Vec<Point> = [start].iter().chain(goals).map(Pose::point).collect();
        let yaws: Vec<f64> = goals.iter().map(|goal| goal.yaw).collect();
        let outcome = guarded(|| {
            let planner = self.planner_for(costmap, costs)?;
            let mut request = Request::new(start.point());
            request.heading = Some(start.yaw);
            request.goal_yaws = &yaws;
            request.now = Duration::try_from_secs_f64(seconds).ok();
            request.cancel = Some(&cancel.0);
            match poses[1..] {
                [goal] => self.navigator.plan_to(&planner, request, goal).map(|leg| vec![leg]),
                ref goals => self.navigator.plan_through(&planner, request, goals),
            }
        });
        match outcome {
            _ if cancel.is_requested() => {
                failure(Status::PlannerCancelled, "the plan was cancelled")
            }
            Ok(legs) => success(&legs),
            Err(error) => {
                let status = self.status(&error);
                let explain = || {
                    Ok(self.planner.as_ref().map(|planner| planner.explain(error.clone(), &poses)))
                };
                failure(status, &guarded(explain).ok().flatten().unwrap_or(error.into()).text)
            }
        }
    }

    fn planner_for(&mut self, costmap: &Costmap, costs: &[u8]) -> Result<Planner> {
        let Costmap { width, height, resolution, origin_x, origin_y, .. } = *costmap;
        let grid = Grid::from_costmap(width, height, resolution, [origin_x, origin_y, 0.0], costs)?;
        let mut settings = self.config.planner.clone();
        // Inscribed cells stand for as much of the robot as the inflation reaches.
        settings.robot_radius = (costmap.inscribed_radius - costmap.inflation_radius).max(0.0);
        if settings.footprint.corners().is_empty() {
            let corners: Vec<Point> = costmap.footprint.iter().map(Pose::point).collect();
            settings.footprint =
                Some(Footprint::new(&corners)?).filter(|own| !own.is_round()).unwrap_or_default();
        }
        match &mut self.planner {
            Some(planner) => planner.update(&grid, &settings).map(|_| planner.clone()),
            None => Ok(self.planner.insert(Planner::new(&grid, &settings)?).clone()),
        }
    }

    fn status(&self, error: &Error) -> Status {
        match error {
            _ if self.config.planner.tried_to_avoid(error) => Status::NoValidPathCouldBeFound,
            Error::StartOutsideMap => Status::StartOutsideMapBounds,
            Error::GoalOutsideMap => Status::GoalOutsideMapBounds,
            Error::StartOccupied => Status::StartOccupied,
            Error::GoalOccupied => Status::GoalOccupied,
            Error::Unreachable | Error::Undrivable { .. } => Status::NoValidPathCouldBeFound,
            Error::TimedOut => Status::PlannerTimedOut,
            _ => Status::PlannerException,
        }
    }
}

impl Pose {
    fn point(&self) -> Point {
        [self.x, self.y]
    }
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
