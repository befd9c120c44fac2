//! What every format's reader is given, and where it leaves its warnings.

use std::path::{Path, PathBuf};

use super::Loaded;
use super::axes::Axes;
use super::speeds::Speeds;
use super::text::quoted;
use crate::settings::{Datum, NodeSettings};
use crate::support::error::Error;

/// One reading of one file.
pub struct Reading<'a> {
    pub path: &'a Path,
    /// See `reference_part`.
    pub part: &'a str,
    map_frame: &'a str,
    pub datum: Datum,
    /// What the numbers of the file's points are.
    pub axes: Axes,
    pub speeds: Speeds,
    pub warnings: Vec<String>,
    pub files: Vec<PathBuf>,
}

impl<'a> Reading<'a> {
    pub fn new(path: &'a Path, settings: &'a NodeSettings) -> Self {
        let NodeSettings { reference_part, map_frame, datum, .. } = settings;
        Self {
            path,
            part: reference_part.trim(),
            map_frame,
            datum: *datum,
            axes: Axes::Metres,
            speeds: Speeds::default(),
            warnings: Vec::new(),
            files: vec![path.to_owned()],
        }
    }

    pub fn loaded<T>(self, value: T) -> Loaded<T> {
        Loaded { value, warnings: self.warnings, files: self.files }
    }

    pub fn error(&self, line: impl Into<Option<usize>>, cause: impl ToString) -> Error {
        Error::file(self.path, line.into(), cause)
    }

    pub fn warn(&mut self, line: impl Into<Option<usize>>, cause: impl ToString) {
        self.warnings.push(self.error(line, cause).to_string());
    }

    /// One for each of `count` points, or none at all.
    pub fn take_speeds(&mut self, count: usize) -> Vec<f64> {
        std::mem::take(&mut self.speeds).finish(count, |cause| self.warn(None, cause))
    }

    /// The frame of a fix is its antenna's, and says nothing of where it is.
    pub fn note_frame(&mut self, frame: &str) {
        let own = ["", self.map_frame.trim_start_matches('/')];
        if self.axes == Axes::Metres && !own.contains(&frame.trim_start_matches('/')) {
            self.warn(
                None,
                format!(
                    "the points are in frame {}, and are taken to be in the map's",
                    quoted(frame)
                ),
            );
        }
    }
}
