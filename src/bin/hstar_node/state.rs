//! The newest inputs, and the planner that is kept in step with them.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock};
use std::time::Duration;

use hstar::{Config, Error, Grid, Plan, Planner, Point, Result, Settings};
use r2r::geometry_msgs::msg::PoseStamped;
use r2r::nav_msgs::msg::Path;
use r2r::std_msgs::msg::Header;
use tokio::sync::{Notify, Semaphore};

use crate::frames::{Course, Frames};
use crate::health::Health;
use crate::ros::lock;
use crate::ros::spin::Handle;

/// The requests that plan at once. More wait their turn; the topics never wait for them.
const WORKERS: usize = 4;

/// How often a request is planned before newer maps, blocking each answer, make it fail.
const ATTEMPTS: usize = 3;

#[derive(Clone)]
pub struct Map {
    pub grid: Grid,
    pub frame: String,
    pub stamp: Duration,
}

/// The standing reference, as it arrived.
pub struct Reference {
    pub path: Path,
    /// A file gives no orientation for the goal.
    pub has_orientation: bool,
    /// It is transformed once, so that it stays put when its frame moves on.
    pub placed: OnceLock<(String, Arc<Course>)>,
}

pub struct Inputs {
    pub config: Config,
    pub map: Result<Map>,
    /// Counts the changes of `map`.
    pub map_revision: u64,
    pub reference: Option<Arc<Reference>>,
    /// Points clicked in RViz since the last goal.
    pub sketch: Vec<PoseStamped>,
    /// A refused input, to be published once in place of a plan.
    pub fault: Option<Error>,
    pub needs_plan: bool,
}

/// A planner, and the inputs that it was made from.
#[derive(Clone)]
pub struct Scene {
    pub planner: Planner,
    pub map: Map,
    pub config: Config,
    map_revision: u64,
}

#[derive(Default)]
struct Cache {
    planner: Option<Planner>,
    /// The map and settings last tried, and why they gave no planner.
    tried: Option<(u64, Settings)>,
    failure: Option<Error>,
}

pub struct State {
    pub ros: Arc<Handle>,
    pub frames: Mutex<Frames>,
    pub health: Mutex<Health>,
    /// Wakes the topics' task.
    pub changed: Notify,
    inputs: Mutex<Inputs>,
    cache: Mutex<Cache>,
    workers: Semaphore,
}

impl State {
    pub fn new(ros: Arc<Handle>) -> Self {
        let inputs = Inputs {
            config: Config::default(),
            map: Err(Error::NoMap),
            map_revision: 0,
            reference: None,
            sketch: Vec::new(),
            fault: None,
            needs_plan: true,
        };
        Self {
            ros,
            frames: Mutex::new(Frames::new()),
            health: Mutex::default(),
            changed: Notify::new(),
            inputs: Mutex::new(inputs),
            cache: Mutex::default(),
            workers: Semaphore::new(WORKERS),
        }
    }

    /// The spin thread waits for this lock, so hold it briefly.
    pub fn inputs(&self) -> MutexGuard<'_, Inputs> {
        lock(&self.inputs)
    }

    /// Changes the inputs and asks for a replan. An error is published in its place.
    pub fn change(&self, change: impl FnOnce(&mut Inputs) -> Result<()>) {
        let mut inputs = self.inputs();
        inputs.fault = change(&mut inputs).err();
        inputs.needs_plan = true;
        inputs.fault.iter().for_each(|error| self.ros.log.failure(error));
        self.changed.notify_one();
    }

    /// The planner for the newest map and settings. This blocks while one is built.
    pub fn scene(&self) -> Result<Scene> {
        let mut cache = lock(&self.cache);
        let (map, map_revision, config) = {
            let inputs = self.inputs();
            (inputs.map.clone()?, inputs.map_revision, inputs.config.clone())
        };
        let wanted = Some((map_revision, config.planner.clone()));
        if cache.tried != wanted {
            let is_rebuilt = match &mut cache.planner {
                Some(planner) => planner.update(&map.grid, &config.planner),
                None => Planner::new(&map.grid, &config.planner)
                    .map(|planner| cache.planner.replace(planner).is_none()),
            };
            lock(&self.health).builds += u64::from(is_rebuilt == Ok(true));
            (cache.tried, cache.failure) = (wanted, is_rebuilt.err());
        }
        cache.failure.clone().map_or(Ok(()), Err)?;
        Ok(Scene { planner: cache.planner.clone().ok_or(Error::NoMap)?, map, config, map_revision })
    }

    pub fn header(&self, frame: &str) -> Header {
        Header { stamp: self.ros.stamp(), frame_id: frame.into() }
    }

    pub fn robot(&self, scene: &Scene) -> Result<Point> {
        let node = &scene.config.node;
        let age = Duration::try_from_secs_f64(node.max_pose_age).unwrap_or(Duration::MAX);
        lock(&self.frames).position(
            &scene.map.frame,
            &node.robot_frame,
            self.ros.clock.now().saturating_sub(age),
        )
    }

    pub fn course(&self, scene: &Scene, header: &Header, poses: &[PoseStamped]) -> Result<Course> {
        lock(&self.frames).course(&scene.map.frame, header, poses)
    }

    /// The standing reference in the map's frame. It is the same `Arc` for as long as it stands.
    pub fn standing(&self, scene: &Scene) -> Result<Arc<Course>> {
        let reference = self.inputs().reference.clone().ok_or(Error::NoReference)?;
        if let Some((_, course)) =
            reference.placed.get().filter(|(frame, _)| *frame == scene.map.frame)
        {
            return Ok(course.clone());
        }
        let mut course = self.course(scene, &reference.path.header, &reference.path.poses)?;
        course.goal.take_if(|_| !reference.has_orientation);
        let course = Arc::new(course);
        reference.placed.get_or_init(|| (scene.map.frame.clone(), course.clone()));
        Ok(course)
    }

    /// Runs `job` for a service or an action, on the newest scene. `job` also returns its plans,
    /// and is run again if a map that arrived meanwhile blocks one.
    pub async fn request<T: Send + 'static>(
        self: &Arc<Self>,
        job: impl Fn(&Self, &Scene) -> Result<(T, Vec<Plan>)> + Send + 'static,
    ) -> Result<T> {
        let (state, _turn) = (self.clone(), self.workers.acquire().await);
        let outcome = off_thread(move || {
            for _ in 0..ATTEMPTS {
                let scene = state.scene()?;
                let (answer, plans) = job(&state, &scene)?;
                let inputs = state.inputs();
                if plans
                    .iter()
                    .flat_map(|plan| &plan.routes)
                    .all(|route| inputs.allows(&scene, &route.points))
                {
                    plans.iter().for_each(|plan| lock(&state.health).note_plan(plan));
                    return Ok(answer);
                }
            }
            Err(Error::MapChanged)
        });
        outcome.await.inspect_err(|error| {
            self.ros.log.failure(error);
            lock(&self.health).note_error(error);
        })
    }
}

#[cfg(feature = "nav2")]
impl Scene {
    /// The scene with a planner that seeks no alternatives, and searches for at most `seconds`.
    pub fn answer_only(&self, seconds: f64) -> Result<Self> {
        let (mut scene, mut settings) = (self.clone(), self.config.planner.clone());
        (settings.alternatives, settings.time_budget) = (0, settings.time_budget.min(seconds));
        scene.planner.update(&self.map.grid, &settings)?;
        Ok(scene)
    }
}

impl Inputs {
    pub fn set_map(&mut self, map: Result<Map>) {
        self.map = map;
        self.map_revision += 1;
    }

    /// An empty path clears the standing reference, and with it the published path.
    pub fn set_reference(&mut self, path: Path, has_orientation: bool) -> Result<()> {
        self.sketch.clear();
        self.reference = (!path.poses.is_empty())
            .then(|| Arc::new(Reference { path, has_orientation, placed: OnceLock::new() }));
        self.reference.as_ref().map(drop).ok_or(Error::NoReference)
    }

    /// Whether a route that was planned in `scene` is clear of the newest map.
    pub fn allows(&self, scene: &Scene, route: &[Point]) -> bool {
        let is_same =
            self.map_revision == scene.map_revision && self.config.planner == scene.config.planner;
        is_same
            || self.map.as_ref().is_ok_and(|map| {
                map.frame == scene.map.frame && map.grid.is_clear(route, &self.config.planner)
            })
    }
}

/// Runs `job` where it may block. If it panics, it fails and the node lives.
pub async fn off_thread<T: Send + 'static>(
    job: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(job)
        .await
        .unwrap_or_else(|panic| Err(Error::Internal(panic.to_string())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_fails_one_job_and_the_next_gets_the_lock() {
        let shared = Arc::new(Mutex::new(7));
        let held = shared.clone();
        let failed = off_thread::<()>(move || panic!("while holding {}", lock(&held))).await;
        assert!(matches!(failed, Err(Error::Internal(cause)) if cause.contains("while holding 7")));
        assert_eq!(off_thread(move || Ok(*lock(&shared))).await, Ok(7));
    }
}
