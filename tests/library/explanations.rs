//! What a person is told when an end cannot be used.

use hstar::{Error, Navigator, Planner, Point, Request};

use crate::{room, settings};

#[test]
fn an_error_about_an_end_says_which_pose_where_and_what_would_help() {
    let mut grid = room(&[[5.0, 3.0, 7.0, 5.0], [10.0, 0.0, 10.2, 8.0]]);
    grid.patch([20, 120], [20, 20], &[-1; 400]).unwrap();
    let planner = Planner::new(&grid, &settings(|s| s.goal_tolerance = 0.3)).unwrap();
    let (free, other) = ([2.0, 2.0], [8.0, 2.0]);
    let cases: [(&[Point], Error, [&str; 2]); 6] = [
        (
            &[[-1.0, 2.0], free],
            Error::StartOutsideMap,
            ["the start is outside the map: (-1.00, 2.00)", "x 0.0 to 12.0 and y 0.0 to 8.0"],
        ),
        (
            &[[6.0, 4.0], free],
            Error::StartOccupied,
            ["the start is occupied: (6.00, 4.00)", "escape_distance"],
        ),
        (
            &[free, [1.5, 6.5]],
            Error::GoalOccupied,
            ["the goal is in unknown space: (1.50, 6.50)", "allow_unknown"],
        ),
        (
            &[free, other, [6.0, 4.0], free, other],
            Error::GoalOccupied,
            ["via pose 2 of 3 is occupied: (6.00, 4.00)", "goal_tolerance, now 0.3 m"],
        ),
        (
            &[free, [13.0, 2.0], other],
            Error::GoalOutsideMap,
            ["via pose 1 of 1 is outside the map", "12.0"],
        ),
        (
            &[free, other, [11.0, 4.0]],
            Error::Unreachable,
            ["the goal is unreachable: (11.00, 4.00)", "wide enough"],
        ),
    ];
    for (poses, expected, phrases) in cases {
        let outcome =
            Navigator::default().plan_through(&planner, Request::new(poses[0]), &poses[1..]);
        let failure = planner.explain(outcome.unwrap_err(), poses);
        assert_eq!(failure.error, expected);
        assert!(phrases.iter().all(|phrase| failure.text.contains(phrase)), "{failure}");
        let [x, y] = failure.place.unwrap();
        assert!(failure.text.contains(&format!("({x:.2}, {y:.2})")));
    }
    assert_eq!(planner.explain(Error::TimedOut, &[free, other]).text, Error::TimedOut.to_string());
}
