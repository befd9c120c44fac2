//! References made with RViz's own tools: Publish Point clicks, ended by a second click on the
//! last, or by a 2D Goal Pose. Under Nav2 that also starts the robot.

use hstar::display::Click;
use hstar::{GoalMatch, Navigator};
use r2r::geometry_msgs::msg::{PointStamped, Pose, PoseStamped};
use r2r::nav_msgs::msg::Path;
use r2r::std_msgs::msg::Header;

use super::{Source, Standing, Teaching};
use crate::convert;
use crate::ros::lock;
use crate::state::State;

pub fn add_click(state: &State, click: PointStamped) {
    let mut inputs = state.inputs();
    // A click in another frame is near none.
    let place = |PoseStamped { header, pose }: &PoseStamped| match header.frame_id
        == click.header.frame_id
    {
        true => [pose.position.x, pose.position.y],
        false => [f64::INFINITY; 2],
    };
    let earlier: Vec<_> = inputs.sketch.iter().map(place).collect();
    match Click::after(&earlier, [click.point.x, click.point.y]) {
        Click::Adds => {}
        Click::Ends => {
            let poses = std::mem::take(&mut inputs.sketch);
            drop(inputs);
            return state.change(|inputs| {
                inputs.set_reference(
                    Path { poses, ..Path::default() },
                    Source::Points(Teaching::CLICKED),
                )
            });
        }
        Click::Overflows => {
            return state.ros.log.throttled("the sketch is full; end it with a goal");
        }
    }
    inputs.sketch.push(PoseStamped {
        header: click.header,
        pose: Pose { position: click.point, ..Pose::default() },
    });
    state.changed.notify_one();
}

/// With no clicks before it, a goal is reached by a taught route that ends near it, and otherwise
/// from where the robot is.
pub fn add_goal(state: &State, goal: PoseStamped) {
    let taught = taught_route_to(state, &goal);
    state.change(|inputs| {
        let route = inputs
            .reference
            .clone()
            .filter(|own| own.source != Source::Goal && inputs.sketch.is_empty());
        if route.is_some() && inputs.config.node.goal_match == GoalMatch::Anywhere {
            inputs.stop = Some(goal);
            return Ok(());
        }
        let clicks = std::mem::take(&mut inputs.sketch);
        let taught = taught.filter(|_| clicks.is_empty());
        // A route that is only extended is still the one to resume on.
        let resume = inputs.resume.clone().filter(|_| taught.is_some());
        let mut speeds =
            route.filter(|_| taught.is_some()).map_or(Vec::new(), |own| own.speeds.clone());
        speeds.extend(speeds.last().copied());
        let (mut poses, teaching) = taught.unwrap_or((clicks, Teaching::CLICKED));
        let source = if poses.is_empty() { Source::Goal } else { Source::Sketch(teaching) };
        if poses.is_empty() && !inputs.config.node.start_from_robot {
            poses.push(PoseStamped::default());
            poses[0].header.frame_id.clone_from(&inputs.config.node.robot_frame);
        }
        poses.push(goal);
        inputs.set_reference_with(Path { poses, ..Path::default() }, source, speeds)?;
        inputs.resume = resume.or(inputs.resume.take());
        Ok(())
    });
}

/// The standing reference, if it is more than two ends and leads to `goal`. Nav2 takes its goals
/// from the same topic, and sending the robot along a taught route must not erase that route.
fn taught_route_to(state: &State, goal: &PoseStamped) -> Option<(Vec<PoseStamped>, Teaching)> {
    let reference = state.inputs().reference.clone()?;
    let (frame, Standing { path, source, .. }) =
        reference.placed.get().filter(|(_, own)| own.path.points.len() > 2)?;
    let goal = lock(&state.frames).place(frame, &goal.header, std::slice::from_ref(goal)).ok()?;
    let mut navigator = Navigator::default();
    navigator.goal_match_distance = state.inputs().config.node.goal_match_distance;
    navigator.follow(path.points.clone());
    let header = Header { frame_id: frame.clone(), ..Header::default() };
    navigator
        .leads_to(goal.points[0])
        .then(|| (convert::facing(&path.points, &path.headings, &header), source.teaching()))
}
