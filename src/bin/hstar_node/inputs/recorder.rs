//! `~/record`: teaching a route by driving it.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, UNIX_EPOCH};

use hstar::input::expand_home;
use hstar::{Error, Result};
use r2r::nav_msgs::msg::Path;
use r2r::std_srvs::srv::SetBool;

use super::recording::Recording;
use super::{Source, Teaching, network};
use crate::convert;
use crate::files::{self, Staged};
use crate::ros::lock;
use crate::ros::spin::Wiring;
use crate::state::State;

const PERIOD: Duration = Duration::from_millis(50);

/// A reply tells of this many faults, and the log of all.
const TOLD: usize = 3;

pub struct Recorder {
    state: Arc<State>,
    recording: Mutex<Option<Recording>>,
}

pub fn serve(wiring: &mut Wiring, state: &Arc<State>) -> r2r::Result<Arc<Recorder>> {
    let recorder = Arc::new(Recorder { state: state.clone(), recording: Mutex::default() });
    let served = recorder.clone();
    wiring.serve::<SetBool::Service>("~/record", move |request| {
        let recorder = served.clone();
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
    })?;
    Ok(recorder)
}

impl Recorder {
    /// Says where a recording is that the node's end leaves unsaved.
    pub fn leave(&self) {
        let Some(mut recording) = lock(&self.recording).take() else { return };
        if recording.poses.len() < 2 {
            return recording.discard();
        }
        recording.finish();
        let (log, count) = (&self.state.ros.log, recording.poses.len());
        match recording.kept_in() {
            Some(file) => log.warn(&format!(
                "the node ends with an unsaved recording, whose {count} points are in {}",
                file.display()
            )),
            None => log.error(&format!(
                "the node ends with an unsaved recording, which no file holds:\n{}",
                recording.as_csv()
            )),
        }
    }

    fn start(self: &Arc<Self>) -> std::result::Result<String, String> {
        let mut slot = lock(&self.recording);
        let unsaved = match slot.as_ref().map(|own| (own.is_running, own.kept_in())) {
            None => String::new(),
            Some((true, _)) => return Err("a recording is running already; stop it first".into()),
            Some((_, None)) => {
                return Err(
                    "the last recording is not saved; set recording_file, and stop again".into()
                );
            }
            Some((_, Some(file))) => {
                format!(". The last recording was not saved, and stays in {}", file.display())
            }
        };
        let frame = self.state.inputs().frame().to_owned();
        // These faults are better found before the drive than after it.
        let first = self.state.robot(&frame).map_err(|error| error.to_string())?;
        self.staged(String::new()).map_err(|error| error.to_string())?;
        let begin =
            |folder| Recording::new(frame.clone(), first, new_file(folder, "hstar_unsaved")?);
        let recording = begin(ros_home())
            .or_else(|_| begin(std::env::temp_dir()))
            .map_err(|error| error.to_string())?;

        let message = format!(
            "recording the robot's way in the frame '{frame}'. Until it is saved, it is kept in {}{unsaved}",
            recording.journal.display()
        );
        *slot = Some(recording);
        let recorder = self.clone();
        std::thread::spawn(move || {
            while recorder.sample() {
                std::thread::sleep(PERIOD);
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
        let (log, known) = (&self.state.ros.log, recording.faults.len());
        let pose = self.state.robot(&recording.frame).inspect_err(|error| log.failure(error));
        let frame = self.state.inputs().frame().to_owned();
        recording.add(pose.ok(), &frame);
        recording.faults[known..]
            .iter()
            .for_each(|fault| log.warn(&format!("in the recording, {fault}")));
        true
    }

    fn stop(&self) -> std::result::Result<String, String> {
        self.sample();
        let mut slot = lock(&self.recording);
        let mut recording = slot.take().ok_or("no recording is running")?;
        let has_moved = recording.poses.len() > 1;
        recording.finish();
        let (count, faults) = (recording.poses.len(), told(&recording.faults));
        if !has_moved {
            recording.discard();
            return Err(format!(
                "the robot did not move, so the reference stays as it was{faults}"
            ));
        }

        let header = self.state.header(&recording.frame);
        let (points, yaws): (Vec<_>, Vec<_>) = recording.poses.iter().copied().unzip();
        let path = Path { poses: convert::facing(&points, &yaws, &header), header };
        self.state.change(|inputs| inputs.set_reference(path, Source::Points(Teaching::RECORDED)));
        match self
            .staged(recording.as_csv())
            .and_then(|(file, staged)| staged.commit().map(|()| file))
        {
            Ok(file) => {
                recording.discard();
                let lane = self.add_to_network(&file).map_err(|error| error + &faults)?;
                Ok(format!(
                    "the reference is now a recording of {count} points, saved as {}{lane}{faults}",
                    file.display()
                ))
            }
            Err(error) => {
                let kept = recording
                    .kept_in()
                    .map(|file| format!(". Meanwhile it is kept in {}", file.display()));
                *slot = Some(recording);
                Err(format!(
                    "the recording is now the reference, but is not saved: {error}. Set recording_file, and stop again{}{faults}",
                    kept.unwrap_or_default()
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
            "" => {
                let network = expand_home(config.planner.route_network.path().as_ref());
                new_file(if network.is_dir() { network } else { ros_home() }, "hstar_route")?
            }
            name => expand_home(name.as_ref()),
        };
        let inputs = [&lock(&self.state.files_read), config.planner.route_network.files()].concat();
        Ok((file.clone(), Staged::new(&file, contents, &inputs)?))
    }
}

fn ros_home() -> PathBuf {
    std::env::var_os("ROS_HOME").map_or_else(|| expand_home("~/.ros".as_ref()), PathBuf::from)
}

fn new_file(folder: PathBuf, name: &str) -> Result<PathBuf> {
    std::fs::create_dir_all(&folder).map_err(|error| files::failed(&folder, error))?;
    let now = UNIX_EPOCH.elapsed().map_err(|error| Error::Internal(error.to_string()))?;
    Ok(folder.join(format!("{name}_{}.csv", now.as_millis())))
}

/// What a reply adds about the `faults` of a recording.
fn told(faults: &[String]) -> String {
    match faults.len() {
        0 => String::new(),
        1..=TOLD => format!(". Check it before it is driven: {}", faults.join("; ")),
        count => format!("{}; and {} more, which the log has", told(&faults[..TOLD]), count - TOLD),
    }
}
