//! What RViz shows: the routes, and in words what they are and what went wrong.

use std::f64::consts::TAU;

use super::canvas::{Canvas, Colour, Layer, Marker};
use super::{palette, strokes, words};
use crate::navigator::{Activity, Navigator, Progress};
use crate::planner::{Plan, Planner, Route};
use crate::settings::Config;
use crate::support::error::{Error, Failure};
use crate::support::geometry::{Point, distance};

const INK: Colour = [32, 36, 44];
/// It shows on free and on blocked cells.
const ENDS: Colour = [160, 80, 200];
const WARNING: Colour = [150, 80, 0];
const SKETCH: Colour = [170, 120, 0];

pub struct View<'a> {
    pub planner: Option<&'a Planner>,
    pub config: &'a Config,
    /// The standing reference, or else the two ends of a goal alone.
    pub reference: &'a [Point],
    pub is_goal_alone: bool,
    /// The part of the reference that is behind the robot.
    pub passed: &'a [Point],
    /// The parts of it that are not driven. See [`missed`].
    pub missed: &'a [Vec<Point>],
    pub progress: &'a Progress,
    pub robot: Option<Point>,
    pub sketch: &'a [Point],
    /// None while nothing has been asked.
    pub outcome: Option<&'a Result<Plan, Failure>>,
}

/// The parts of the standing reference that the drive has left behind undriven, or that its route leaves out.
pub fn missed(
    navigator: &Navigator,
    progress: &Progress,
    outcome: Option<&Result<Plan, Failure>>,
) -> Vec<Vec<Point>> {
    let ahead = outcome.into_iter().flatten().flat_map(|plan| &plan.routes[0].missed);
    let stretches = progress.missed.iter().chain(ahead).map(|&stretch| navigator.stretch(stretch));
    stretches.filter(|points| !points.is_empty()).collect()
}

impl View<'_> {
    pub fn markers(&self) -> Vec<Marker> {
        let [low, high] = self.bounds();
        let mut canvas =
            Canvas::new(((high[0] - low[0]).max(high[1] - low[1]) / 60.0).clamp(0.2, 2.0));
        self.draw_mesh(&mut canvas);
        let lanes = strokes::lanes(&self.config.planner, 0.6 * canvas.unit);
        self.draw_lanes(&mut canvas, &lanes);
        self.draw_lines(&mut canvas);

        let middle = [0, 1].map(|axis| f64::midpoint(low[axis], high[axis]));
        let alpha = self.planner.map_or(0.0, |planner| planner.settings().alpha);
        let mut legend = words::legend(
            self.routes(),
            alpha,
            !self.is_goal_alone && !self.reference.is_empty(),
            !self.passed.is_empty(),
        );
        let has_swerves = self.routes().first().is_some_and(|answer| !answer.swerves().is_empty());
        legend.extend(words::departures(has_swerves, !self.missed.is_empty()));
        legend.extend(words::lanes(lanes.map(|own| !own.is_empty()), !self.chain().is_empty()));
        let mut top = self.lowest().unwrap_or(low[1]) - 3.0 * canvas.unit;
        for (name, lines) in [("progress", self.progress_in_words()), ("legend", legend)] {
            if !lines.is_empty() {
                let height = canvas.measure(&lines)[1];
                canvas.text(name, [middle[0], top - height / 2.0], &lines);
                top -= height + 0.3 * canvas.unit;
            }
        }
        self.draw_ends(&mut canvas);
        self.draw_labels(&mut canvas);
        self.draw_messages(&mut canvas, middle);
        canvas.finish()
    }

    fn progress_in_words(&self) -> Vec<(String, Colour)> {
        match self.progress.activity {
            Activity::Idle => Vec::new(),
            Activity::Waiting => vec![(self.progress.to_string(), WARNING)],
            _ => vec![(self.progress.to_string(), INK)],
        }
    }

    fn routes(&self) -> &[Route] {
        self.outcome.and_then(|outcome| outcome.as_ref().ok()).map_or(&[], |plan| &plan.routes)
    }

    fn chain(&self) -> &[Point] {
        self.outcome.and_then(|outcome| outcome.as_ref().ok()).map_or(&[], |plan| &plan.chain)
    }

    /// Some of the points of every line.
    fn drawn(&self) -> impl Iterator<Item = Point> {
        let lines = self
            .routes()
            .iter()
            .map(|route| &route.points[..])
            .chain([self.reference, self.sketch]);
        lines.flat_map(|line| line.iter().step_by(line.len() / 400 + 1).chain(line.last())).copied()
    }

    fn lowest(&self) -> Option<f64> {
        self.drawn().map(|[_, y]| y).min_by(f64::total_cmp)
    }

    /// The low and high corners of what is drawn. The map is taken in unless it is much larger, since
    /// someone then has it all in view.
    fn bounds(&self) -> [Point; 2] {
        let of = |points: &mut dyn Iterator<Item = Point>| {
            let first = points.next()?;
            Some(points.fold([first; 2], |[low, high], [x, y]| {
                [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
            }))
        };
        let map = self.planner.map(|planner| planner.grid().corners());
        let map = map.and_then(|corners| of(&mut corners.into_iter()));
        let whole = map.filter(|[low, high]| distance(*low, *high) <= 60.0);
        whole.or_else(|| of(&mut self.drawn())).or(map).unwrap_or_default()
    }

    fn draw_mesh(&self, canvas: &mut Canvas) {
        let Some(planner) = self.planner else { return };
        for (is_shown, name, outlines_only, width) in [
            (self.config.node.show_mesh, "mesh", false, 0.02),
            (self.config.node.show_outlines, "outlines", true, 0.06),
        ] {
            if is_shown {
                canvas.segments(
                    name,
                    &planner.mesh_edges(outlines_only),
                    Layer::Mesh,
                    width,
                    [90, 140, 170],
                );
            }
        }
    }

    fn draw_lanes(&self, canvas: &mut Canvas, [open, closed]: &[Vec<[Point; 2]>; 2]) {
        canvas.segments("lanes", open, Layer::Lanes, 0.12, palette::LANE);
        canvas.segments("closed_lanes", closed, Layer::ClosedLanes, 0.14, palette::CLOSED);
        // Wider than the route, which lies on it.
        for stretch in strokes::on_lanes(self.chain()) {
            canvas.line("chain", stretch, Layer::Chain.height(), 0.7, palette::CHAIN);
        }
    }

    fn draw_lines(&self, canvas: &mut Canvas) {
        if !self.is_goal_alone {
            canvas.line(
                "reference",
                self.reference,
                Layer::Reference.height(),
                0.2,
                palette::REFERENCE,
            );
        }
        canvas.line("passed", self.passed, Layer::Passed.height(), 0.2, palette::PASSED);
        for stretch in self.missed {
            canvas.line("missed", stretch, Layer::Missed.height(), 0.26, palette::MISSED);
        }
        canvas.line("sketch", self.sketch, Layer::Arrows.height(), 0.15, SKETCH);
        canvas.dots("sketch", self.sketch, 0.6, SKETCH);
        let Some((answer, alternatives)) = self.routes().split_first() else { return };
        for (index, route) in (1..).zip(alternatives) {
            let height = Layer::Alternatives.height() + 0.005 * index as f64;
            canvas.line("alternatives", &route.points, height, 0.16, palette::route(index));
        }
        canvas.line("route", &answer.points, Layer::Answer.height(), 0.34, palette::route(0));
        for stretch in answer.swerves() {
            let (points, height) = (&answer.points[stretch], Layer::Swerves.height());
            canvas.line("swerves", points, height, 0.34, palette::SWERVE);
        }
        for stretch in answer.reversing() {
            let (points, height) = (&answer.points[stretch], Layer::Arrows.height());
            canvas.line("reversing", points, height, 0.2, palette::REVERSING);
        }
        canvas.segments(
            "direction",
            &strokes::arrowheads(&answer.points, 0.8 * canvas.unit),
            Layer::Arrows,
            0.16,
            palette::route(0),
        );
        if let Some(planner) = self.planner {
            let shapes = answer.footprints(planner.grid(), planner.settings());
            let sides: Vec<[Point; 2]> = shapes.iter().flat_map(|corners| sides(corners)).collect();
            canvas.segments("footprints", &sides, Layer::Arrows, 0.08, INK);
        }
        canvas.dots("other_side", &answer.other_side, 0.8, palette::ALERT);
    }

    /// The ends of the answer, or with none, those that were asked for.
    fn ends(&self) -> Option<[Point; 2]> {
        match self.routes().first() {
            Some(answer) => Some([answer.points[0], *answer.points.last()?]),
            None => Some([self.robot.unwrap_or(*self.reference.first()?), *self.reference.last()?]),
        }
    }

    fn draw_ends(&self, canvas: &mut Canvas) {
        let Some(ends) = self.ends() else { return };
        canvas.dots("ends", &ends, 0.8, ENDS);
        for (end, name) in ends.into_iter().zip(["start", "goal"]) {
            self.write_near(canvas, "ends", end, &[(name.into(), INK)]);
        }
    }

    /// Names each route where it is furthest from the others.
    fn draw_labels(&self, canvas: &mut Canvas) {
        let routes = self.routes();
        let samples = |route: &Route| {
            route.points.iter().step_by(route.points.len() / 60 + 1).copied().collect::<Vec<_>>()
        };
        let samples: Vec<Vec<Point>> = routes.iter().map(samples).collect();
        for (index, own) in samples.iter().enumerate().filter(|_| routes.len() > 1) {
            let others = || samples[..index].iter().chain(&samples[index + 1..]).flatten();
            let apart = |&point: &Point| {
                others().map(|&other| distance(point, other)).fold(f64::INFINITY, f64::min)
            };
            let Some(at) = own.iter().copied().max_by(|a, b| apart(a).total_cmp(&apart(b))) else {
                continue;
            };
            let name = if index == 0 { "ANSWER".into() } else { index.to_string() };
            self.write_near(canvas, "labels", at, &[(name, palette::route(index))]);
        }
    }

    fn draw_messages(&self, canvas: &mut Canvas, middle: Point) {
        let mut say = |text: &str, place: Option<Point>, colour| {
            let at = self.write_near(
                canvas,
                "messages",
                place.unwrap_or(middle),
                &words::wrapped(text, colour),
            );
            canvas.segments(
                "messages",
                place.map(|place| [place, at]).as_slice(),
                Layer::Dots,
                0.08,
                colour,
            );
        };
        match self.outcome {
            Some(Ok(plan)) => {
                plan.notices.iter().for_each(|notice| say(&notice.text, notice.place, WARNING))
            }
            Some(Err(Failure { error: Error::Waiting { .. }, text, place })) => {
                say(text, *place, WARNING)
            }
            Some(Err(failure)) if failure.error != Error::NoReference => {
                say(&format!("No route: {failure}"), failure.place, palette::ALERT)
            }
            _ if !self.sketch.is_empty() => {}
            None if !self.reference.is_empty() => {
                say("Send a goal here to drive the route", self.reference.last().copied(), INK)
            }
            // With no map there is no knowing where the user is looking.
            _ if self.planner.is_none() => {}
            _ => say("Click a route with Publish Point, or set a 2D Goal Pose", None, INK),
        }
        if let [_, .., last] = self.sketch {
            say("Click here again to end the route", Some(*last), SKETCH);
        }
    }

    /// Writes `lines` as near to `place` as it can without covering text or a line, and returns where.
    fn write_near(
        &self,
        canvas: &mut Canvas,
        name: &'static str,
        place: Point,
        lines: &[(String, Colour)],
    ) -> Point {
        let size = canvas.measure(lines);
        let around = |step: u32| {
            let (gap, angle) =
                (canvas.unit * (0.7 + 1.5 * f64::from(step / 8)), f64::from(step) * TAU / 8.0);
            let direction = [angle.sin(), angle.cos()].map(f64::round);
            [0, 1].map(|axis| place[axis] + direction[axis] * (size[axis] / 2.0 + gap))
        };
        let covered = |centre: Point| {
            let is_under = |point: &Point| {
                (0..2).all(|axis| (point[axis] - centre[axis]).abs() < size[axis] / 2.0)
            };
            self.drawn().filter(is_under).count()
        };
        let [low, high] = self.bounds();
        let is_out_of_view = |centre: Point| {
            (0..2).any(|axis| {
                let reach = size[axis] / 2.0 - 2.0 * canvas.unit;
                centre[axis] - reach < low[axis] || centre[axis] + reach > high[axis]
            })
        };
        let faults = |&centre: &Point| {
            (canvas.is_taken(centre, size), is_out_of_view(centre), covered(centre))
        };
        let centre = (0..48).map(around).min_by_key(faults).unwrap_or(place);
        canvas.text(name, centre, lines);
        centre
    }
}

fn sides(corners: &[Point]) -> impl Iterator<Item = [Point; 2]> {
    corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}
