//! An SVG of the map, the reference and the routes, with a legend.

use std::io::Cursor;

use base64::Engine;
use hstar::display::{palette, strokes};
use hstar::{Error, Grid, Plan, Planner, Point, Reference, Result, Settings};
use nalgebra::{Point2, Similarity2, Vector2};
use svg::node::element::{Circle, Group, Image, Path, Polyline, Rectangle, Text};
use svg::{Document, Node};

use crate::report;

/// In pixels: the most that the map takes, the border, and a line of the legend.
const ROOM: [f64; 2] = [900.0, 800.0];
const BORDER: f64 = 14.0;
const LINE: f64 = 22.0;

/// In pixels too: a dash, the most that a letter takes on average, and the scale bar with its label.
const DASH: f64 = 9.0;
const LETTER: f64 = 8.0;
const SCALE_BAR: f64 = 230.0;

const MESH: [u8; 3] = [150, 170, 200];

/// The longest side of the embedded image, in its own pixels.
const RASTER: usize = 2000;

/// The class and colour of the open lanes, and of the closed ones.
const LANES: [(&str, [u8; 3]); 2] = [("lanes", palette::LANE), ("closed_lanes", palette::CLOSED)];

pub fn draw(
    planner: &Planner,
    reference: &Reference,
    plan: &Plan,
    title: &str,
    shows_mesh: bool,
) -> Result<String> {
    let (view, reversing) = (View::new(planner.grid(), plan), plan.routes[0].reversing());

    let legend_top = view.size.y + BORDER + LINE;
    let lanes = strokes::lanes(planner.settings(), 7.0 / view.scale);
    let (legend, rows, legend_width) =
        legend(plan, lanes.each_ref().map(|own| !own.is_empty()), title, legend_top);
    let width = view.size.x.max(legend_width) + 2.0 * BORDER;
    let height = legend_top + LINE * rows as f64 + BORDER;

    let mut scene = Group::new().add(view.map(planner)?);
    let pixels =
        |points: &[Point]| points.iter().map(|&point| view.pixel(point)).collect::<Vec<_>>();
    if shows_mesh {
        let edges = pixels(planner.mesh_edges(false).as_flattened());
        scene = scene.add(lane_strokes(&edges, ("mesh", MESH)).set("stroke-width", 0.5));
    }
    for (ends, kind) in lanes.iter().zip(LANES).filter(|(ends, _)| !ends.is_empty()) {
        scene = scene.add(lane_strokes(&pixels(ends.as_flattened()), kind));
    }

    for stretch in strokes::on_lanes(&plan.chain) {
        scene = scene.add(chain(&pixels(stretch)));
    }
    for (index, route) in plan.routes.iter().enumerate().rev() {
        scene = scene.add(line(&pixels(&route.points), Some(index)));
    }
    let answer = &plan.routes[0];
    for stretch in answer.swerves() {
        scene = scene.add(swerve(&pixels(&answer.points[stretch])));
    }
    // Where routes run together, each alternative shows in dashes of its own.
    let count = plan.routes.len() as f64;
    for (index, route) in plan.routes.iter().enumerate().skip(1) {
        let dashes = line(&pixels(&route.points), Some(index)).set("class", "shared");
        let pattern = (0.0, DASH * index as f64, DASH, DASH * (count - 1.0 - index as f64));
        scene = scene.add(dashes.set("stroke-dasharray", pattern));
    }
    if plan.chain.is_empty() {
        scene = scene.add(line(&pixels(reference.points()), None).set("stroke-width", 1.5));
    }
    let chain = Reference::new(plan.chain.clone(), &[], None);
    for &stretch in &answer.missed {
        scene = scene.add(missed(&pixels(&chain.as_ref().unwrap_or(reference).between(stretch))));
    }
    for stretch in reversing {
        scene = scene.add(backwards(&pixels(&answer.points[stretch])));
    }
    for mut corners in answer.footprints(planner.grid(), planner.settings()) {
        corners.push(corners[0]);
        scene = scene.add(outline(&pixels(&corners)));
    }
    for &obstacle in &answer.other_side {
        scene = scene.add(dot(view.pixel(obstacle), 4.0, &hex(palette::ALERT)));
    }
    let ends =
        [answer.points[0], answer.points[answer.points.len() - 1]].map(|end| view.pixel(end));
    for (end, name, rise) in [(ends[0], "start", 22.0), (ends[1], "goal", -12.0)] {
        let label = |halo| {
            text(name, end + Vector2::y() * rise)
                .set("text-anchor", "middle")
                .set("stroke", halo)
                .set("stroke-width", 3)
        };
        scene = scene.add(dot(end, 6.0, "#20242c")).add(label("white")).add(label("none"));
    }

    let document = Document::new()
        .set("viewBox", (0, 0, width.ceil(), height.ceil()))
        .set("width", width.ceil())
        .set("height", height.ceil())
        .set("font-family", "DejaVu Sans, Verdana, sans-serif")
        .set("font-size", 13)
        .add(Rectangle::new().set("width", "100%").set("height", "100%").set("fill", "white"))
        .add(scene)
        .add(legend)
        .add(view.scale_bar(Point2::new(width - BORDER, legend_top)));
    Ok(document.to_string() + "\n")
}

/// The part of the grid that is shown, and where it goes.
struct View {
    /// The first cell and the one after the last, by column and by row.
    cells: [[usize; 2]; 2],
    cells_to_map: Similarity2<f64>,
    /// The map point at the picture's top left, and pixels to a metre.
    corner: Point2<f64>,
    scale: f64,
    size: Vector2<f64>,
}

impl View {
    /// Crops to the known cells and the routes.
    fn new(grid: &Grid, plan: &Plan) -> Self {
        let [x, y, yaw] = grid.origin();
        let cells_to_map = Similarity2::new(Vector2::new(x, y), yaw, grid.resolution());
        let known = grid.cells().chunks(grid.width()).enumerate().flat_map(|(y, row)| {
            let ends =
                [row.iter().position(|&cell| cell >= 0), row.iter().rposition(|&cell| cell >= 0)];
            ends.into_iter().flatten().map(move |x| Point2::new(x as f64, y as f64))
        });
        let routes = plan.routes.iter().flat_map(|route| &route.points);
        let [low, high] = bounds(
            known.chain(routes.map(|&point| cells_to_map.inverse_transform_point(&point.into()))),
        );
        let cells = [(0, grid.width()), (1, grid.height())]
            .map(|(axis, count)| [low[axis] as usize, count.min(high[axis] as usize + 1)]);

        let corners = cells[0]
            .into_iter()
            .flat_map(|x| cells[1].map(|y| cells_to_map * Point2::new(x as f64, y as f64)));
        let [low, high] = bounds(corners);
        let scale = (ROOM[0] / (high.x - low.x)).min(ROOM[1] / (high.y - low.y));
        Self {
            cells,
            cells_to_map,
            corner: Point2::new(low.x, high.y),
            scale,
            size: (high - low) * scale,
        }
    }

    fn pixel(&self, [x, y]: Point) -> Point2<f64> {
        Point2::new(
            BORDER + (x - self.corner.x) * self.scale,
            BORDER + (self.corner.y - y) * self.scale,
        )
    }

    fn map(&self, planner: &Planner) -> Result<Image> {
        let grid = planner.grid();
        let [[left, right], [bottom, top]] = self.cells;
        let step = (right - left).max(top - bottom).div_ceil(RASTER);
        let [width, height] = [right - left, top - bottom].map(|cells| cells.div_ceil(step) as u32);
        // A pixel shows the darkest of its cells, so that thin walls stay.
        let mut raster = image::RgbImage::from_pixel(width, height, [255; 3].into());
        for (y, row) in
            grid.cells().chunks(grid.width()).skip(bottom).take(top - bottom).enumerate()
        {
            for (x, &cell) in row[left..right].iter().enumerate() {
                let pixel = &mut raster[((x / step) as u32, (y / step) as u32)].0;
                let colour = shade(cell, planner.settings());
                if colour[2] < pixel[2] {
                    *pixel = colour;
                }
            }
        }
        let mut png = Cursor::new(Vec::new());
        raster
            .write_to(&mut png, image::ImageFormat::Png)
            .map_err(|error| Error::Internal(error.to_string()))?;

        let place = |x: usize, y: usize| {
            self.pixel((self.cells_to_map * Point2::new(x as f64, y as f64)).into())
        };
        let origin = place(left, bottom);
        let (across, up) =
            (place(left + step, bottom) - origin, place(left, bottom + step) - origin);
        let matrix =
            [across.x, across.y, up.x, up.y, origin.x, origin.y].map(|value| format!("{value:.6}"));
        Ok(Image::new()
            .set("width", width)
            .set("height", height)
            .set("transform", format!("matrix({})", matrix.join(" ")))
            .set(
                "style",
                if across.norm() > 2.0 {
                    "image-rendering:optimizeSpeed;image-rendering:pixelated"
                } else {
                    ""
                },
            )
            .set(
                "href",
                format!(
                    "data:image/png;base64,{}",
                    base64::prelude::BASE64_STANDARD.encode(png.into_inner())
                ),
            ))
    }

    fn scale_bar(&self, right: Point2<f64>) -> Group {
        let metres = 10f64.powf((150.0 / self.scale).log10().floor());
        let left = right - Vector2::new(metres * self.scale, 0.0);
        let bar = Rectangle::new()
            .set("x", left.x)
            .set("y", left.y - 6.0)
            .set("width", right.x - left.x)
            .set("height", 3);
        Group::new()
            .add(bar)
            .add(text(&format!("{metres} m"), left - Vector2::x() * 6.0).set("text-anchor", "end"))
    }
}

/// Blocked cells are dark, unknown ones grey, and costs run from white to amber.
fn shade(cell: i8, settings: &Settings) -> [u8; 3] {
    match u8::try_from(cell) {
        Err(_) => [222; 3],
        Ok(value) if u32::from(value) >= settings.occupied_threshold => [52; 3],
        Ok(value) => [252, 252 - value / 4 * 3, 252 - value / 2 * 3],
    }
}

fn bounds(points: impl Iterator<Item = Point2<f64>>) -> [Point2<f64>; 2] {
    let none = [f64::INFINITY, f64::NEG_INFINITY].map(|far| Point2::new(far, far));
    points.fold(none, |[low, high], point| [low.inf(&point), high.sup(&point)])
}

/// Also returns the number of its rows below the title, and its width.
fn legend(plan: &Plan, has_lanes: [bool; 2], title: &str, top: f64) -> (Group, usize, f64) {
    let routes = plan.routes.iter().enumerate().map(|(index, route)| {
        let range = route
            .alpha_range
            .map_or(String::new(), |_| format!(", best for alpha {}", report::alpha_range(route)));
        let weighted = match report::is_weighted(plan) {
            true => format!(", weighted {:.1}", route.weighted_length),
            false => String::new(),
        };
        let marked = if index == 0 && !route.same_class {
            "; red dots are passed on the other side"
        } else {
            ""
        };
        (
            Some(index),
            format!(
                "{}: {:.1} m{weighted}, Δγ {:.2}{range}{marked}",
                report::name(index),
                route.length,
                route.projection_difference
            ),
        )
    });
    let sample = [0.0, 32.0].map(|x| Point2::new(x, -4.0));
    let mut rows: Vec<(Box<dyn Node>, String)> = Vec::new();
    for (kind, _) in LANES.into_iter().zip(has_lanes).filter(|(_, is_there)| *is_there) {
        rows.push((lane_strokes(&sample, kind).into(), kind.0.replace('_', " ")));
    }
    rows.push(match plan.chain.is_empty() {
        true => (line(&sample, None).into(), "reference".into()),
        false => (chain(&sample).into(), "the chain of lanes in use".into()),
    });
    rows.extend(routes.map(|(route, label)| (line(&sample, route).into(), label)));
    if !plan.routes[0].reversing().is_empty() {
        rows.push((backwards(&sample).into(), "driven backwards".into()));
    }
    if !plan.routes[0].swerves().is_empty() {
        rows.push((swerve(&sample).into(), "swerves".into()));
    }
    if !plan.routes[0].missed.is_empty() {
        let metres: f64 = plan.routes[0].missed.iter().map(|[from, to]| to - from).sum();
        rows.push((missed(&sample).into(), format!("missed: {metres:.1} m")));
    }
    let letters = |text: &str| LETTER * text.chars().count() as f64;
    let width = rows
        .iter()
        .map(|(_, label)| 42.0 + letters(label))
        .fold(1.15 * letters(title) + SCALE_BAR, f64::max);
    let title = text(title, Point2::new(BORDER, top)).set("font-weight", "bold");
    let (mut legend, count) = (Group::new().add(title), rows.len());
    for (row, (sample, label)) in (1..).zip(rows) {
        let place = format!("translate({BORDER} {:.0})", top + LINE * f64::from(row));
        let label = text(&label, Point2::new(42.0, 0.0));
        legend = legend.add(Group::new().set("transform", place).add(sample).add(label));
    }
    (legend, count, width)
}

/// The line of a route, or of the reference.
fn line(points: &[Point2<f64>], route: Option<usize>) -> Polyline {
    let mut shown = points.to_vec();
    shown.dedup_by(|point, kept| (*point - *kept).norm() < 2.0);
    let shown: Vec<String> =
        shown.iter().chain(points.last()).map(|p| format!("{:.1},{:.1}", p.x, p.y)).collect();
    Polyline::new()
        .set("points", shown.join(" "))
        .set("fill", "none")
        .set("stroke", hex(route.map_or(palette::REFERENCE, palette::route)))
        .set("stroke-width", if route == Some(0) { 4 } else { 2 })
        .set("stroke-dasharray", if route.is_none() { "6 5" } else { "none" })
        .set("stroke-linejoin", "round")
}

/// Each two of `ends` are one stroke.
fn lane_strokes(ends: &[Point2<f64>], (class, colour): (&str, [u8; 3])) -> Path {
    let stroke =
        |[a, b]: &[Point2<f64>; 2]| format!("M{:.1} {:.1}L{:.1} {:.1}", a.x, a.y, b.x, b.y);
    Path::new()
        .set("class", class)
        .set("d", ends.as_chunks().0.iter().map(stroke).collect::<String>())
        .set("stroke", hex(colour))
        .set("stroke-width", 2)
        .set("stroke-linecap", "round")
}

fn chain(points: &[Point2<f64>]) -> Polyline {
    line(points, Some(1)).set("class", "chain").set("stroke", hex(palette::CHAIN))
}

fn backwards(points: &[Point2<f64>]) -> Polyline {
    line(points, Some(0)).set("class", "reversing").set("stroke", hex(palette::REVERSING))
}

fn swerve(points: &[Point2<f64>]) -> Polyline {
    line(points, Some(0)).set("class", "swerve").set("stroke", hex(palette::SWERVE))
}

fn missed(points: &[Point2<f64>]) -> Polyline {
    line(points, Some(1)).set("class", "missed").set("stroke", hex(palette::MISSED))
}

fn outline(corners: &[Point2<f64>]) -> Polyline {
    line(corners, Some(0))
        .set("class", "footprint")
        .set("stroke", "#20242c")
        .set("stroke-width", 1.2)
}

fn hex([r, g, b]: [u8; 3]) -> String {
    format!("#{r:02x}{g:02x}{b:02x}")
}

fn dot(at: Point2<f64>, radius: f64, colour: &str) -> Circle {
    Circle::new()
        .set("cx", at.x.round())
        .set("cy", at.y.round())
        .set("r", radius)
        .set("fill", colour)
        .set("stroke", "white")
}

/// The svg crate escapes markup. Control characters cannot be escaped in XML, so they go.
fn text(content: &str, at: Point2<f64>) -> Text {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    Text::new(content.replace(is_forbidden, " ")).set("x", at.x.round()).set("y", at.y.round())
}
