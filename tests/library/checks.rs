//! What must hold of every plan, whatever the map and the reference.

use hstar::{Error, Grid, Plan, Planner, Point, Settings};

use crate::oracle::{are_homologous, clearance, distance, length};

/// A gap that a disc of the robot's radius plus this can pass is always open.
pub const SLACK: f64 = 0.075;

pub fn checked_plan(
    planner: &Planner,
    grid: &Grid,
    reference: &[Point],
    settings: &Settings,
) -> Option<Plan> {
    let radius = settings.robot_radius;
    // The oracle samples lines, so it may overstate a clearance by a few millimetres.
    let has_room = clearance(grid, reference, radius + 0.1) >= radius + SLACK + 0.005;
    let plan = match planner.plan(reference) {
        Ok(plan) => plan,
        Err(error) => {
            assert!(!has_room && !matches!(error, Error::Internal(_) | Error::TimedOut), "{error}");
            return None;
        }
    };

    let (start, goal) = (reference[0], reference[reference.len() - 1]);
    for (index, route) in plan.routes.iter().enumerate() {
        let points = &route.points;
        let least = clearance(grid, points, radius + 0.01);
        assert!(
            least >= radius - 1e-6 && least > 0.0,
            "route {index} passes {least} m from an obstacle"
        );
        assert!(grid.is_clear(points, settings), "route {index} fails the planner's own check");
        assert!((length(points) - route.length).abs() < 1e-5);
        assert!(
            points
                .windows(2)
                .all(|pair| distance(pair[0], pair[1]) <= settings.path_spacing + 1e-6)
        );
        for (end, wanted, moved) in [
            (points[0], start, plan.stats.start_moved),
            (points[points.len() - 1], goal, plan.stats.goal_moved),
        ] {
            assert!(
                (distance(end, wanted) - moved).abs() < 1e-6
                    && moved <= settings.snap_tolerance + 1e-9
            );
            assert!(
                end == wanted || clearance(grid, &[wanted; 2], radius) < radius,
                "an end with room was moved"
            );
        }
        assert_eq!(route.same_class, route.projection_difference == 0.0);
        if has_room {
            assert_eq!(route.same_class, are_homologous(grid, points, reference));
        }
        assert!(plan.routes[..index].iter().all(|other| !are_homologous(
            grid,
            points,
            &other.points
        )));
    }
    assert!(plan.routes[0].same_class || settings.alpha.is_finite());
    Some(plan)
}
