//! Laying a reference on today's map. The result is a route that is valid already, and a corridor
//! in which every other route is valid too. Later stages only improve on it.

mod detours;
mod trace;

use crate::map::space::BLOCK;
use crate::map::{Region, Scene};
use crate::reference::Itinerary;
use crate::reference::corridor::{Corridor, LEAST_REACH};
use crate::support::error::Result;
use crate::support::geometry::Vec2;
use trace::Tracer;
pub use trace::{Traced, trace};

pub struct Laid {
    /// The reference, with a way round whatever is on it.
    pub traced: Traced,
    /// There is one only if `max_deviation` applies.
    pub corridor: Option<Corridor>,
}

impl Laid {
    /// How often `line`, which runs between about the same ends, winds round each hole more than the
    /// reference does, and Δγ.
    pub fn class_of(&self, scene: &Scene, line: &[Vec2]) -> Result<(Vec<i32>, f64)> {
        let Region { winding, harmonics, .. } = &*scene.region;
        let winding =
            winding.between(trace(scene, line, false)?.path.edges(), self.traced.path.edges());
        let difference = harmonics.difference(&winding);
        harmonics.check().map(|()| (winding, difference))
    }
}

/// `previous` is what is left of the route in use, whose side of an obstacle is kept.
pub fn lay(scene: &Scene, reference: &Itinerary, previous: Option<&[Vec2]>) -> Result<Laid> {
    let Itinerary { line, reach, .. } = reference;
    let is_by_cost = scene.settings.alpha > 0.0 || reach.is_finite();
    let mut tracer = Tracer::new(scene, scene.ends[0].location, is_by_cost, previous);
    if reach.is_infinite() {
        tracer.follow(&line.points)?;
        return Ok(Laid { traced: tracer.finish(scene.ends[1].location)?, corridor: None });
    }

    tracer.offset = reference.offset();
    let reach = reach.max(LEAST_REACH);
    let mut corridor = Corridor::new(line.points[0]);
    let mut done = 0.0;
    for stretch in detours::find(scene, reference)? {
        follow_line(&mut corridor, reference, [done, stretch[0]], reach);
        line.between([done, stretch[0]])[1..]
            .iter()
            .try_for_each(|&point| tracer.lead_to(point))?;
        go_round(scene, reference, stretch, &mut tracer, &mut corridor)?;
        done = stretch[1];
    }
    follow_line(&mut corridor, reference, [done, line.length()], reach);
    tracer.follow(&line.between([done, line.length()]))?;
    Ok(Laid { traced: tracer.finish(scene.ends[1].location)?, corridor: Some(corridor) })
}

/// Extends the corridor along a stretch of the reference itself.
fn follow_line(
    corridor: &mut Corridor,
    reference: &Itinerary,
    [mut from, to]: [f64; 2],
    reach: f64,
) {
    for checkpoint in reference.checkpoints_in([from, to]) {
        let mark = reference.mark(checkpoint);
        corridor.extend(&reference.line.between([std::mem::replace(&mut from, mark), mark]), reach);
        corridor.add_gate(checkpoint.reach(reach), checkpoint.is_cusp);
    }
    corridor.extend(&reference.line.between([from, to]), reach);
}

/// Takes the cheapest way in place of a stretch of the reference, by the corners on it. The corridor
/// follows that way too, unless it has room for it as it is.
fn go_round(
    scene: &Scene,
    reference: &Itinerary,
    stretch: [f64; 2],
    tracer: &mut Tracer,
    corridor: &mut Corridor,
) -> Result<()> {
    let (line, reach) = (&reference.line, reference.reach.max(LEAST_REACH));
    // The way is known to a block, and has yet to be given its margin.
    let room = scene.margin + BLOCK;
    let first = tracer.line().len() - 1;
    let mut gates = Vec::new();
    for checkpoint in reference.checkpoints_in(stretch) {
        let point = line.points[checkpoint.index];
        if checkpoint.is_corner || reference.mark(checkpoint) == stretch[1] {
            let ends = [tracer.line()[tracer.line().len() - 1], line.at(stretch[1])];
            let nearest = tracer.lead_near(point, [reach - room, reach], ends)?;
            let gap = (nearest - point).norm();
            let reach =
                if gap < LEAST_REACH { checkpoint.reach(reach) } else { room.max(reach - gap) };
            gates.push((tracer.line().len() - 1, reach, checkpoint.is_cusp));
        }
    }
    tracer.lead_to(line.at(stretch[1]))?;
    line.between(stretch).into_iter().for_each(|point| tracer.count_if_blocked(point));

    let (way, spare) =
        (tracer.line(), Corridor::inner_reach(reach) - 2.0 * reach / 25.0 - scene.margin);
    if spare > LEAST_REACH && Corridor::uniform(&line.between(stretch), spare).admits(&way[first..])
    {
        follow_line(corridor, reference, stretch, reach);
        return Ok(());
    }
    let mut from = first;
    for (to, gate, is_cusp) in gates {
        corridor.extend(&way[std::mem::replace(&mut from, to)..=to], reach.max(room));
        corridor.add_gate(gate, is_cusp);
    }
    corridor.extend(&way[from..], reach.max(room));
    Ok(())
}
