//! The last metres of a line, which bend to a goal that is a little off its end.

use crate::planner::task::Task;
use crate::support::geometry::wrapped;
use crate::track::{Fix, JOINED, Track, Waypoint, first_gear};
use crate::vehicle::Pose;

#[derive(Clone)]
pub struct Tail {
    /// The number of its first waypoint, and its waypoints as they were taught, from the last to that.
    from: usize,
    backwards: Vec<Waypoint>,
    goal: Option<Fix>,
}

impl Tail {
    pub fn new(task: Task, line: &Track) -> Self {
        let from = line.index_from(line.len() - 1, -4.0 * (task.inspector.size() + JOINED));
        let backwards =
            line[from..].iter().rev().map(|own| Waypoint::new(own.pose, own.along)).collect();
        Self { from, backwards, goal: None }
    }

    /// Makes `line` end at the task's goal, and returns from where on that has changed it.
    pub fn lead_to_goal(&mut self, task: Task, line: &mut Track) -> Option<usize> {
        (self.goal.replace(task.goal) != Some(task.goal)).then_some(())?;
        let mut tail = self.led(task);
        tail.reverse();
        *line = line.part(0..=self.from);
        line.append(&task.inspector.sweep(&tail));
        Some(self.from)
    }

    /// To leave the line for the goal is to join it from there, backwards. Where the robot has no such way,
    /// the last step is one that it cannot make, and so is left to the search.
    fn led(&self, task: Task) -> Vec<Waypoint> {
        let (inspector, end, tolerance) =
            (task.inspector, self.backwards[0], task.goal_tolerances()[1]);
        let gap = |at: &usize| (self.backwards[*at].point() - task.goal.point).norm();
        let gear = first_gear(&self.backwards);
        let is_nearer = |&at: &usize| {
            gap(&(at + 1)) < gap(&at)
                && (inspector.body.is_none() || first_gear(&self.backwards[at..]) == gear)
        };
        let rest = &self.backwards[(0..self.backwards.len() - 1).take_while(is_nearer).count()..];
        let own = rest[0].pose.yaw;
        let yaw =
            task.goal.yaw.map_or(own, |yaw| yaw + wrapped(own - yaw).clamp(-tolerance, tolerance));
        let goal = Waypoint::new(Pose { point: task.goal.point, yaw }, end.along);
        let is_turned = inspector.body.is_some() && wrapped(yaw - own).abs() > 1e-9;
        if (goal.point() - rest[0].point()).norm() < 1e-9 && !is_turned {
            return [&[goal], &rest[rest.len().min(2) - 1..]].concat();
        }
        let mut leads: Vec<_> = inspector.leads(goal.pose.into(), rest).collect();
        let best = leads.iter().position(|(lead, _)| inspector.allows(lead, 0.0)).unwrap_or(0);
        let (mut lead, met) =
            if leads.is_empty() { (vec![goal, rest[0]], 0) } else { leads.swap_remove(best) };
        lead[0].along = end.along;
        [&lead, &rest[met + 1..]].concat()
    }
}
