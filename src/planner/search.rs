//! The one search. It plans a whole route, and any interval of one that has to be replaced.

use super::draft::Draft;
use super::driving::Driving;
use super::ends::Placed;
use super::local::{self, LocalQuery};
use super::report::Report;
use super::task::Task;
use super::verify::Verdict;
use super::{ends, narrows, plain, turns, verify};
use crate::reference::Itinerary;
use crate::shaping::{Selection, Shape, Shaper};
use crate::support::error::Result;
use crate::support::geometry::Vec2;
use crate::tracing::{self, Laid};

/// The best routes along `reference`, which runs from the task's start to its goal.
pub fn search(task: Task, reference: Itinerary) -> Result<Draft> {
    let query = LocalQuery::new(task, reference);
    plain::search(&query).map_or_else(|| on_mesh(query), Ok)
}

/// The same for a caller that has made the mesh already, as a held line has for a way round.
pub fn search_on_mesh(task: Task, reference: Itinerary) -> Result<Draft> {
    on_mesh(LocalQuery::new(task, reference))
}

fn on_mesh(query: LocalQuery) -> Result<Draft> {
    let task = query.task;
    let map = task.prepared()?;
    let query = query.with_time_left();
    let previous = query.previous.as_deref();
    let placed = ends::place(&query, map).map_err(|error| narrows::name(error, &query))?;
    let laid = tracing::lay(&placed.scene, &placed.reference, previous)?;
    task.budget.note("reference");

    // A disc is done in one round. Where a body proves not to get through, the place is closed,
    // and the next round goes round it as round any obstacle.
    let (mut rerouted, mut blockages) = (None, Vec::new());
    let (shapes, own_class, choice, effort) = loop {
        let (placed, laid) = rerouted.as_ref().map_or((&placed, &laid), |(a, b)| (a, b));
        let classes = task.planner.searches.classes(placed, laid, previous);
        task.budget.note("search");
        let (scene, corridor) = (&placed.scene, laid.corridor.as_ref());
        let selection =
            Selection::new(Shaper { scene, corridor, is_a_guide: placed.body.is_some() }, &classes);
        let Some(mut driving) = Driving::new(&query, placed, laid, &classes, &selection) else {
            break (selection.shapes(), selection.own_class(), selection.choice(), classes.effort);
        };
        if let Some(blockage) = driving.follow()? {
            blockages.push(blockage);
            if let Some(closed) = narrows::close(&query, &placed.scene, &blockages)? {
                let laid = tracing::lay(&closed.scene, &closed.reference, previous)?;
                rerouted = Some((closed, laid));
                continue;
            }
        }
        break (
            driving.finish(&mut blockages)?,
            selection.own_class(),
            selection.choice(),
            classes.effort,
        );
    };

    let (latest, latest_laid) = rerouted.as_ref().map_or((&placed, &laid), |(a, b)| (a, b));
    let mut found = finished(&query, latest, latest_laid, shapes)?;
    for (shape, _) in found.iter_mut().filter(|_| rerouted.is_some()) {
        (shape.winding, shape.difference) = laid.class_of(&placed.scene, &shape.corners)?;
    }
    task.budget.note("shaping");

    let blockage = blockages.first().copied().or_else(|| narrows::on_reference(&placed));
    let report =
        Report { query: &query, placed: &placed, laid: &laid, own_class, choice, blockage, effort };
    let mut draft = report.draft(found)?;
    draft.previous_difference =
        previous.and_then(|line| Some(laid.class_of(&placed.scene, line).ok()?.1));
    task.budget.note("verifying");
    Ok(draft)
}

/// Rounds the turns of each of `shapes`, and holds it against the reference. An alternative that fails is left out.
fn finished(
    query: &LocalQuery,
    placed: &Placed,
    laid: &Laid,
    shapes: Vec<Shape>,
) -> Result<Vec<(Shape, Verdict)>> {
    let (scene, corridor, mut found) = (&placed.scene, laid.corridor.as_ref(), Vec::new());
    for mut shape in shapes {
        turns::round(query, scene.ground(), scene.locations(), corridor, &mut shape)?;
        match verify::verify(placed, &shape.corners) {
            Ok(verdict) => found.push((shape, verdict)),
            Err(error) if found.is_empty() => return Err(error),
            Err(_) => {}
        }
    }
    Ok(found)
}

/// The taut line between the task's ends for the disc within the robot. It takes far less than a search.
pub fn shortest(task: Task) -> Result<Vec<Vec2>> {
    let map = task.prepared()?;
    let query = LocalQuery::new(task, Itinerary::own(task.ends().into()));
    let scene = ends::place(&query, map)?.scene;
    let line = tracing::trace(&scene, &query.reference.line.ends(), false)?.line;
    Ok(line.into_iter().map(|point| query.grid.to_map(point).into()).collect())
}

/// Δγ between `reference` and `line`, which is given its ends. With a route in use, the reference is laid
/// as a search would lay it.
pub fn difference(task: Task, reference: Itinerary, line: &[Vec2]) -> Result<f64> {
    let map = task.prepared()?;
    let query = LocalQuery::new(task, reference);
    let Placed { scene, reference, .. } = ends::place(&query, map)?;
    let laid = match query.previous.as_deref() {
        previous @ Some(_) => tracing::lay(&scene, &reference, previous)?,
        None => {
            Laid { traced: tracing::trace(&scene, &reference.line.points, false)?, corridor: None }
        }
    };
    Ok(laid.class_of(&scene, &local::line(query.grid, line))?.1)
}
