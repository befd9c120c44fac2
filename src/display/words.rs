//! What the text in RViz says.

use super::canvas::Colour;
use super::palette;
use crate::planner::Route;

/// Letters in a line of a message.
const WIDTH: usize = 44;

/// A line for each route, and one for the rest of what is drawn.
pub fn legend(
    routes: &[Route],
    alpha: f64,
    has_reference: bool,
    has_passed: bool,
) -> Vec<(String, Colour)> {
    let describe = |(index, route): (usize, &Route)| {
        let sides = match route.other_side.len() {
            0 if has_reference => ", keeps the reference's sides".into(),
            0 => String::new(),
            1 => ", 1 obstacle on the other side".into(),
            count => format!(", {count} obstacles on the other side"),
        };
        let text = match index {
            0 => format!("ANSWER at alpha {alpha}: {:.1} m{sides}", route.length),
            _ => {
                format!("alternative {index}: {:.1} m{sides}; {}", route.length, when_chosen(route))
            }
        };
        (text, palette::route(index))
    };
    let mut lines: Vec<_> = routes.iter().enumerate().map(describe).collect();
    if has_reference {
        lines.push(("grey: the reference".into(), palette::REFERENCE));
    }
    if has_passed {
        lines.push(("blue: what the robot has done of it".into(), palette::PASSED));
    }
    if routes.first().is_some_and(|answer| !answer.reversing().is_empty()) {
        lines.push(("yellow: driven backwards".into(), palette::REVERSING));
    }
    if routes.first().is_some_and(|answer| !answer.other_side.is_empty()) {
        lines.push((
            "red dots: obstacles that the answer passes on the other side".into(),
            palette::ALERT,
        ));
    }
    lines
}

pub fn departures(has_swerves: bool, has_missed: bool) -> impl Iterator<Item = (String, Colour)> {
    let lines = [
        (has_swerves, "orange: where the route leaves the line", palette::SWERVE),
        (has_missed, "pink: what is missed of the line", palette::MISSED),
    ];
    lines.into_iter().filter(|line| line.0).map(|(_, text, colour)| (text.into(), colour))
}

pub fn lanes(
    [has_open, has_closed]: [bool; 2],
    has_chain: bool,
) -> impl Iterator<Item = (String, Colour)> {
    // The lanes' own colour is too pale to read.
    let lines = [
        (has_open, "light blue: the lanes", palette::REFERENCE),
        (has_closed, "red, with a cross: closed lanes", palette::CLOSED),
        (has_chain, "purple: the chain of lanes in use", palette::CHAIN),
    ];
    lines.into_iter().filter(|line| line.0).map(|(_, text, colour)| (text.into(), colour))
}

fn when_chosen(route: &Route) -> String {
    match route.alpha_range {
        None => "no alpha chooses it".into(),
        Some([0.0, to]) => format!("chosen for alpha below {to:.1}"),
        Some([from, f64::INFINITY]) => format!("chosen for alpha above {from:.1}"),
        Some([from, to]) => format!("chosen for alpha {from:.1} to {to:.1}"),
    }
}

pub fn wrapped(message: &str, colour: Colour) -> Vec<(String, Colour)> {
    let mut lines: Vec<String> = Vec::new();
    for word in message.split_whitespace() {
        match lines.last_mut().filter(|line| line.len() + word.len() < WIDTH) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines.into_iter().map(|line| (line, colour)).collect()
}
