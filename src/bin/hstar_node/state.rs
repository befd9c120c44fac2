//! What the node's threads and tasks share.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

#[cfg(feature = "nav2")]
use hstar::nav2::GoalWatch;
use hstar::{Point, Request, Result};
use r2r::std_msgs::msg::Header;
use tokio::sync::Notify;

use crate::inputs::Inputs;
use crate::inputs::frames::Frames;
use crate::outputs::health::Health;
use crate::outputs::reported::ReportedDrive;
use crate::planning::cache::PlannerCache;
use crate::ros::lock;
use crate::ros::spin::Handle;

pub struct State {
    pub ros: Arc<Handle>,
    pub frames: Mutex<Frames>,
    pub planner: Mutex<PlannerCache>,
    /// The maps, references and parameter files that have been read. No recording replaces one.
    pub files_read: Mutex<Vec<PathBuf>>,
    pub health: Mutex<Health>,
    pub reported: Mutex<ReportedDrive>,
    #[cfg(feature = "nav2")]
    pub goals: Mutex<GoalWatch>,
    /// Wakes the topics' task.
    pub changed: Notify,
    inputs: Mutex<Inputs>,
}

impl State {
    pub fn new(ros: Arc<Handle>) -> Self {
        Self {
            ros,
            frames: Mutex::new(Frames::new()),
            planner: Mutex::default(),
            files_read: Mutex::default(),
            health: Mutex::default(),
            reported: Mutex::default(),
            #[cfg(feature = "nav2")]
            goals: Mutex::default(),
            changed: Notify::new(),
            inputs: Mutex::new(Inputs::new()),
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

    /// Where the robot is in `frame`, and its yaw.
    pub fn robot(&self, frame: &str) -> Result<(Point, f64)> {
        let node = self.inputs().config.node.clone();
        let age = Duration::try_from_secs_f64(node.max_pose_age).unwrap_or(Duration::MAX);
        lock(&self.frames).pose(frame, &node.robot_frame, self.ros.clock.now().saturating_sub(age))
    }

    /// A request from where the robot is now, in `frame`.
    pub fn request(&self, frame: &str) -> Result<Request<'static>> {
        let (position, yaw) = self.robot(frame)?;
        let mut request = Request::new(position);
        (request.heading, request.now) = (Some(yaw), Some(self.ros.clock.now()));
        Ok(request)
    }

    pub fn header(&self, frame: &str) -> Header {
        Header { stamp: self.ros.stamp(), frame_id: frame.into() }
    }
}
