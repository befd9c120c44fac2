//! `~/record`: teaching a route by driving it.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, UNIX_EPOCH};

use hstar::input::expand_home;
use hstar::{Error, Point, Result};
use r2r::nav_msgs::msg::Path;
use r2r::std_srvs::srv::SetBool;

use super::{Source, Teaching, network};
use crate::convert;
use crate::files::{self, Staged};
use crate::ros::lock;
use crate::ros::spin::Wiring;
use crate::state::State;

const PERIOD: Duration = Duration::from_millis(50);

/// Metres that the robot must move for another point, so that standing still records no noise.
const SPACING: f64 = 0.1;

struct Recording {
    frame: String,
    /// Each is a point and a yaw.
    poses: Vec<(Point, f64)>,
    /// Where the robot was last seen, which need not be far enough on to be a point.
    latest: (Point, f64),
    /// A recording that could not be saved is kept, but grows no more.
    is_running: bool,
}

struct Recorder {
    state: Arc<State>,
    recording: Mutex<Option<Recording>>,
}

pub fn serve(wiring: &mut Wiring, state: &Arc<State>) -> r2r::Result<()> {
    let recorder = Arc::new(Recorder { state: state.clone(), recording: Mutex::default() });
    wiring.serve::<SetBool::Service>("~/record", move |request| {
        let recorder = recorder.clone();
        tokio::task::spawn_blocking(move || {
            let outcome = if request.message.data { recorder.start() } else { recorder.stop() };
            let ros = &recorder.state.ros;
            match &outcome {
                Ok(message) => ros.log.info(message),
                Err(message) => ros.log.warn(message),
            }
            let success = outcome.is_ok();
            let message = outcome.unwrap_or_else(|message| message);
            ros.sent(request.respond(SetBool::Response { success, message }));
        });
    })
}

impl Recorder {
    fn start(self: &Arc<Self>) -> std::result::Result<String, String> {
        let mut recording = lock(&self.recording);
        if recording.as_ref().is_some_and(|recording| recording.is_running) {
            return Err("a recording is running already; stop it first".into());
        }
        let frame = self.state.inputs().frame().to_owned();
        // Both faults are better found before the drive than after it.
        let latest = self.state.robot(&frame).map_err(|error| error.to_string())?;
        self.staged(String::new()).map_err(|error| error.to_string())?;

        let message = format!("recording the robot's way in the frame '{frame}'");
        *recording = Some(Recording { frame, poses: vec![latest], latest, is_running: true });
        let recorder = self.clone();
        tokio::spawn(async move {
            while recorder.sample() {
                tokio::time::sleep(PERIOD).await;
            }
        });
        Ok(message)
    }

    /// Returns whether the recording is running.
    fn sample(&self) -> bool {
        let mut recording = lock(&self.recording);
        let Some(recording) = recording.as_mut().filter(|recording| recording.is_running) else {
            return false;
        };
        match self.state.robot(&recording.frame) {
            Ok(pose) => recording.add(pose),
            Err(error) => self.state.ros.log.failure(&error),
        }
        true
    }

    fn stop(&self) -> std::result::Result<String, String> {
        self.sample();
        let mut slot = lock(&self.recording);
        let mut recording = slot.take().ok_or("no recording is running")?;
        if recording.poses.len() < 2 {
            return Err("the robot did not move, so the reference stays as it was".into());
        }
        recording.is_running = false;
        recording.poses.push(recording.latest);
        recording.poses.dedup_by_key(|(at, _)| *at);

        let header = self.state.header(&recording.frame);
        let (points, yaws): (Vec<_>, Vec<_>) = recording.poses.iter().copied().unzip();
        let path = Path { poses: convert::facing(&points, &yaws, &header), header };
        self.state.change(|inputs| inputs.set_reference(path, Source::Points(Teaching::RECORDED)));
        let count = points.len();
        match self
            .staged(recording.as_csv())
            .and_then(|(file, staged)| staged.commit().map(|()| file))
        {
            Ok(file) => Ok(format!(
                "the reference is now a recording of {count} points, saved as {}{}",
                file.display(),
                self.add_to_network(&file)?
            )),
            Err(error) => {
                *slot = Some(recording);
                Err(format!(
                    "the recording is now the reference, but is not saved: {error}. Set recording_file, and stop again"
                ))
            }
        }
    }

    /// Reads the network again, and says what came of that for the new `file`.
    fn add_to_network(&self, file: &std::path::Path) -> std::result::Result<&'static str, String> {
        network::refresh(&self.state).map_err(|error| {
            format!("the recording is saved, but the network stays as it was: {error}")
        })?;
        self.state.change(|_| Ok(()));
        let folder = expand_home(self.state.inputs().config.planner.route_network.path().as_ref());
        let is_a_lane = file == folder || folder.is_dir() && file.parent() == Some(&folder);
        Ok(if is_a_lane { ", which is a lane of the network" } else { "" })
    }

    fn staged(&self, contents: String) -> Result<(PathBuf, Staged)> {
        let config = self.state.inputs().config.clone();
        let file = match &config.node.recording_file[..] {
            "" => new_file(expand_home(config.planner.route_network.path().as_ref()))?,
            name => expand_home(name.as_ref()),
        };
        Ok((file.clone(), Staged::new(&file, contents, &[])?))
    }
}

/// In the `network` if that is a folder, and otherwise in ROS's home.
fn new_file(network: PathBuf) -> Result<PathBuf> {
    let home =
        std::env::var_os("ROS_HOME").map_or_else(|| expand_home("~/.ros".as_ref()), PathBuf::from);
    let folder = if network.is_dir() { network } else { home };
    std::fs::create_dir_all(&folder).map_err(|error| files::failed(&folder, error))?;
    let now = UNIX_EPOCH.elapsed().map_err(|error| Error::Internal(error.to_string()))?;
    Ok(folder.join(format!("hstar_route_{}.csv", now.as_millis())))
}

impl Recording {
    fn add(&mut self, pose @ (at, _): (Point, f64)) {
        self.latest = pose;
        if self
            .poses
            .last()
            .is_none_or(|(last, _)| (at[0] - last[0]).hypot(at[1] - last[1]) >= SPACING)
        {
            self.poses.push(pose);
        }
    }

    fn as_csv(&self) -> String {
        let rows = self.poses.iter().map(|([x, y], yaw)| format!("{x:.4},{y:.4},{yaw:.4}\n"));
        std::iter::once("x,y,yaw\n".to_owned()).chain(rows).collect()
    }
}
