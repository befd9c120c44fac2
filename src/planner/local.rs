//! What one search is asked, in its grid's own frame.

use super::task::Task;
use crate::map::grid::Grid;
use crate::reference::Itinerary;
use crate::settings::Settings;
use crate::support::clock::Deadline;
use crate::support::geometry::Vec2;
use crate::vehicle::Body;

#[derive(Clone)]
pub struct LocalQuery<'a> {
    pub task: Task<'a>,
    pub grid: &'a Grid,
    /// The planner's, as they apply to this reference and these ends.
    pub settings: Settings,
    pub body: Option<&'a Body>,
    pub reference: Itinerary,
    pub yaws: [Option<f64>; 2],
    pub joins: Option<f64>,
    pub previous: Option<Vec<Vec2>>,
    pub last_line: Vec<Vec2>,
    pub deadline: Deadline<'a>,
    pub last_call: Deadline<'a>,
}

impl<'a> LocalQuery<'a> {
    pub fn new(task: Task<'a>, reference: Itinerary) -> Self {
        let (grid, body, hints) = (task.planner.grid(), task.inspector.body, task.hints);
        let mut settings = reference.adapt(task.settings());
        if task.is_inner[0] {
            (settings.escape_distance, settings.alternatives) = (0.0, 0);
        }
        [settings.goal_tolerance, settings.goal_yaw_tolerance] = task.goal_tolerances();
        if task.is_inner[1] {
            settings.alternatives = 0;
        }
        let turned = |yaw: Option<f64>| yaw.map(|yaw| yaw - grid.origin()[2]);
        Self {
            task,
            grid,
            settings,
            body,
            reference: reference.transformed(|point| grid.to_local(point.into())),
            yaws: [task.start.yaw, task.goal.yaw].map(turned),
            joins: turned(task.joins),
            previous: (hints.previous.len() > 1).then(|| line(grid, hints.previous)),
            last_line: line(grid, hints.last_line),
            deadline: deadline(task),
            last_call: task.budget.last_call(),
        }
    }

    /// The same after the budget's clock has stood still.
    pub fn with_time_left(self) -> Self {
        Self { deadline: deadline(self.task), last_call: self.task.budget.last_call(), ..self }
    }
}

/// A line of the map's frame, in the grid's.
pub fn line(grid: &Grid, points: &[Vec2]) -> Vec<Vec2> {
    points.iter().map(|&point| grid.to_local(point.into())).collect()
}

/// Only a body's search can spend all its time and find nothing, so only that leaves some for another.
fn deadline(task: Task<'_>) -> Deadline<'_> {
    let leaves_time = task.is_a_first_try && task.inspector.body.is_some();
    if leaves_time { task.budget.halfway() } else { task.budget.deadline() }
}
