//! A recording under way: its poses, its gaps, and the file that keeps them if the node ends.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use hstar::{Point, Result};

use crate::files;

/// Metres that the robot must move for another point, so that standing still records no noise.
const SPACING: f64 = 0.1;

/// A longer step between two looks at the robot was not seen being driven.
const LEAP: f64 = 0.7;

/// The file is forced on to the disk after this many points, against a loss of power.
const SYNC: usize = 10;

const HEADER: &str = "x,y,yaw\n";

/// A point and a yaw.
pub type Pose = (Point, f64);

pub struct Recording {
    pub frame: String,
    pub poses: Vec<Pose>,
    /// Where the robot was last seen, which need not be far enough on to be a point.
    latest: Pose,
    /// Whether it has not been seen since.
    is_lost: bool,
    /// What its owner must be told, a sentence each.
    pub faults: Vec<String>,
    map_frame: String,
    /// One that could not be saved is kept, but grows no more.
    pub is_running: bool,
    /// Each point is written there as it comes. The file is let go when that fails.
    pub journal: PathBuf,
    file: Option<File>,
}

impl Recording {
    pub fn new(frame: String, first: Pose, journal: PathBuf) -> Result<Self> {
        let create = || {
            let mut file = File::create_new(&journal)?;
            file.write_all((HEADER.to_owned() + &row(first)).as_bytes()).map(|()| file)
        };
        let file = create().map_err(|error: std::io::Error| {
            files::failed(&journal, format!("cannot write it: {}", error.kind()))
        })?;
        Ok(Self {
            map_frame: frame.clone(),
            frame,
            poses: vec![first],
            latest: first,
            is_lost: false,
            faults: Vec::new(),
            is_running: true,
            journal,
            file: Some(file),
        })
    }

    /// Takes one look at the robot, which has a `pose` unless it is lost, and at the map's frame.
    pub fn add(&mut self, pose: Option<Pose>, map_frame: &str) {
        let from = place(self.latest);
        if self.map_frame != map_frame {
            self.map_frame = map_frame.into();
            let own = &self.frame;
            self.faults.push(format!(
                "the map's frame became '{map_frame}' at {from}, and the recording stays in '{own}'"
            ));
        }
        let was_lost = std::mem::replace(&mut self.is_lost, pose.is_none());
        let Some(pose) = pose else { return };
        let metres = distance(std::mem::replace(&mut self.latest, pose), pose);
        if was_lost || metres > LEAP {
            let cause = if was_lost { "was stale or missing" } else { "jumped" };
            self.faults.push(format!(
                "there is a gap of {metres:.1} m from {from} to {}, where the robot's pose {cause}",
                place(pose)
            ));
        }
        if self.poses.last().is_none_or(|&last| distance(last, pose) >= SPACING) {
            self.push(pose);
        }
    }

    /// Ends it where the robot was last seen.
    pub fn finish(&mut self) {
        if std::mem::take(&mut self.is_lost) {
            self.faults.push(format!(
                "there is a gap from {} to the end, where the robot's pose was stale or missing",
                place(self.latest)
            ));
        }
        if self.poses.last().is_some_and(|last| last.0 != self.latest.0) {
            self.push(self.latest);
        }
        self.is_running = false;
    }

    /// The file that holds all of it, if one does.
    pub fn kept_in(&self) -> Option<&Path> {
        self.file.as_ref().map(|_| self.journal.as_path())
    }

    /// For one that is saved, or holds nothing.
    pub fn discard(self) {
        // One that stays behind does no harm.
        let _ = std::fs::remove_file(self.journal);
    }

    pub fn as_csv(&self) -> String {
        std::iter::once(HEADER.into()).chain(self.poses.iter().copied().map(row)).collect()
    }

    fn push(&mut self, pose: Pose) {
        self.poses.push(pose);
        let Some(file) = &mut self.file else { return };
        let is_due = self.poses.len().is_multiple_of(SYNC);
        let written = file.write_all(row(pose).as_bytes());
        if let Err(error) = written.and_then(|()| if is_due { file.sync_data() } else { Ok(()) }) {
            self.file = None;
            self.faults.push(format!(
                "{} could not be written after {}: {}",
                self.journal.display(),
                place(pose),
                error.kind()
            ));
        }
    }
}

fn row(([x, y], yaw): Pose) -> String {
    format!("{x:.4},{y:.4},{yaw:.4}\n")
}

fn place(([x, y], _): Pose) -> String {
    format!("({x:.1}, {y:.1})")
}

fn distance((a, _): Pose, (b, _): Pose) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}
