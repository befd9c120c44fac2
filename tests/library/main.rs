//! The library and the command, through their public interfaces.

mod approaches;
mod bags;
mod blocked_ends;
mod bodies;
mod body_checks;
mod body_drives;
mod checks;
mod command;
mod controllers;
mod costmaps;
mod costs;
mod docs;
mod drives;
mod driving;
mod explanations;
mod fixes;
mod invariants;
mod lane_rules;
mod lines;
mod map_files;
#[path = "../support/maps.rs"]
mod maps;
mod missions;
mod navigation;
mod network_files;
mod networks;
#[path = "../support/oracle.rs"]
mod oracle;
mod outputs;
mod paper;
mod parameter_files;
mod places;
mod planning;
mod properties;
mod reference_files;
mod replans;
mod reversing;
mod shaping;
mod stops;
mod study;
mod taught_drives;
mod tight_places;
mod turns;
mod updates;

use std::path::{Path, PathBuf};

use hstar::{Config, Grid, Plan, Planner, Point, Result, Settings};

fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    // So that a slow machine changes no answer.
    settings.time_budget = 600.0;
    change(&mut settings);
    settings
}

/// As [`settings`], from the Nav2 plugin's defaults.
fn on_costmap(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Config::for_costmap().planner;
    settings.time_budget = 600.0;
    change(&mut settings);
    settings
}

/// The same for a reference that is the middle of a corridor.
fn in_a_corridor(change: impl FnOnce(&mut Settings)) -> Settings {
    on_costmap(|settings| {
        settings.follow_mode = hstar::FollowMode::Corridor;
        change(settings);
    })
}

fn plan(grid: &Grid, reference: &[Point], settings: &Settings) -> Result<Plan> {
    Planner::new(grid, settings)?.plan(reference)
}

/// 12 m × 8 m, with boxes `[left, bottom, right, top]`.
fn room(boxes: &[[f64; 4]]) -> Grid {
    maps::drawn(240, 160, 0.05, |x, y| {
        let [x, y] = [x, y].map(|cell| (cell as f64 + 0.5) * 0.05);
        boxes.iter().any(|&[left, bottom, right, top]| {
            (left..right).contains(&x) && (bottom..top).contains(&y)
        })
    })
}

fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A scratch folder.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[track_caller]
fn assert_says<T>(outcome: Result<T>, words: &str) {
    let message =
        outcome.err().unwrap_or_else(|| panic!("no error, but '{words}' was expected")).to_string();
    assert!(message.contains(words), "'{message}' does not say '{words}'");
}
