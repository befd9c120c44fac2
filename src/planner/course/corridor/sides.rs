//! Telling that a new route passes something on the other side than the one in use.

use std::ops::Range;

use super::Kept;
use crate::map::grid::Grid;
use crate::planner::draft::Draft;
use crate::planner::notice::Notice;
use crate::planner::task::Task;
use crate::support::geometry::{Vec2, sides};
use crate::track::Waypoint;

/// Only what stood there when the `kept` route was found, and still does, has sides.
pub fn switched(task: Task, kept: &Kept, new: &Draft) -> Option<Notice> {
    let (old, before) = (kept.draft.track(), kept.found_on.as_ref()?);
    (kept.goal == task.goal && !kept.draft.is_partial() && !new.is_partial()).then_some(())?;
    let pairs = old.iter().rev().zip(new.track().iter().rev());
    let shared = pairs.take_while(|(a, b)| a.point() == b.point()).count().saturating_sub(1);
    let [out, back] = [old, new.track()].map(|own| &own[..own.len() - shared]);
    let local = |own: &Waypoint| before.to_local(own.point().into());
    let outline: Vec<Vec2> = out.iter().chain(back.iter().rev()).map(local).collect();

    let (now, rule) = (task.inspector.grid(), task.inspector.map.blocking().allowing_unknown());
    let mut walls = enclosed(before, &outline).flat_map(|(y, columns)| {
        let is_wall = move |&x: &usize| rule.blocks(before.row(y)[x]);
        let middle =
            move |x: usize| Vec2::new(x as f64 + 0.5, y as f64 + 0.5) * before.resolution();
        columns.filter(is_wall).map(move |x| before.to_map(middle(x)))
    });
    let place = walls.find(|&at| rule.blocks(now.value_at(now.to_local(at))))?;
    let cause = match old.first_blocked().map(|at| old[at].point()) {
        Some(at) => format!("the route in use is blocked near ({:.1}, {:.1})", at.x, at.y),
        None => {
            let saving = kept.draft.answer.cost() - new.answer.cost();
            match saving > 0.0 {
                true => format!("that now costs {saving:.1} m less"),
                false => {
                    "the route in use has lost its room, or no longer follows the reference".into()
                }
            }
        }
    };
    Some(Notice::switched(place.into(), &cause))
}

/// The cells that a closed `outline` winds round, as rows and their columns.
fn enclosed(grid: &Grid, outline: &[Vec2]) -> impl Iterator<Item = (usize, Range<usize>)> {
    let cell = grid.resolution();
    let next = |metres: f64, most: usize| ((metres / cell + 0.5) as usize).min(most);
    // Each is a row, a column and whether the outline crosses there upwards.
    let mut crossings: Vec<(usize, usize, i32)> = Vec::new();
    for [a, b] in sides(outline) {
        for row in next(a.y.min(b.y), grid.height())..next(a.y.max(b.y), grid.height()) {
            let share = ((row as f64 + 0.5) * cell - a.y) / (b.y - a.y);
            let column = next(a.x + share * (b.x - a.x), grid.width());
            crossings.push((row, column, if b.y > a.y { 1 } else { -1 }));
        }
    }
    crossings.sort_unstable();
    let mut winding = 0;
    (1..crossings.len()).filter_map(move |at| {
        let ((row, from, sign), (_, to, _)) = (crossings[at - 1], crossings[at]);
        winding += sign;
        (winding != 0).then_some((row, from..to))
    })
}
