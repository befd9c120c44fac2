//! The figures, as SVG.

use std::path::Path;

use hstar::Point;
use plotters::prelude::*;

use crate::grids::point;

pub type Outcome = Result<(), Box<dyn std::error::Error>>;

const COLOURS: [RGBColor; 4] =
    [RGBColor(0, 158, 115), RGBColor(120, 70, 200), RGBColor(204, 121, 167), RGBColor(230, 159, 0)];

/// A chart's title, and a line for each algorithm.
pub struct Panel {
    pub title: &'static str,
    pub lines: Vec<(&'static str, Vec<Point>)>,
}

pub fn charts(file: &Path, x_label: &str, panels: &[Panel]) -> Outcome {
    let page = SVGBackend::new(file, (360 * panels.len() as u32, 320)).into_drawing_area();
    page.fill(&WHITE)?;
    let areas = page.split_evenly((1, panels.len()));
    for (place, (area, panel)) in areas.iter().zip(panels).enumerate() {
        let most = |axis: usize| {
            panel.lines.iter().flat_map(|line| &line.1).map(|point| point[axis]).fold(0.0, f64::max)
        };
        let mut chart = ChartBuilder::on(area)
            .caption(panel.title, ("sans-serif", 18))
            .margin(10)
            .x_label_area_size(36)
            .y_label_area_size(40)
            .build_cartesian_2d(0.0..most(0), 0.0..1.08 * most(1))?;
        chart
            .configure_mesh()
            .x_desc(x_label)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .draw()?;
        // Lines often coincide, so each is thinner than the one beneath it.
        for (index, ((name, points), colour)) in panel.lines.iter().zip(COLOURS).enumerate() {
            let style = colour.stroke_width([7, 4, 2, 1][index]);
            let series =
                chart.draw_series(LineSeries::new(points.iter().map(|&[x, y]| (x, y)), style))?;
            series
                .label(*name)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], style));
        }
        if place == 0 {
            chart.configure_series_labels().position(SeriesLabelPosition::LowerRight).draw()?;
        }
    }
    Ok(page.present()?)
}

/// The complex once for each titled path, with the reference in blue.
pub fn paths(
    file: &Path,
    triangles: &[[usize; 3]],
    reference: &[usize],
    paths: &[(String, Vec<usize>)],
) -> Outcome {
    let page = SVGBackend::new(file, (180 * paths.len() as u32, 200)).into_drawing_area();
    page.fill(&WHITE)?;
    let line = |vertices: &[usize]| {
        vertices.iter().map(|&vertex| point(vertex).into()).collect::<Vec<(f64, f64)>>()
    };
    for (area, (title, path)) in page.split_evenly((1, paths.len())).iter().zip(paths) {
        let mut chart = ChartBuilder::on(area)
            .caption(title, ("sans-serif", 16))
            .margin(8)
            .build_cartesian_2d(-1.0..1.0, -1.0..1.0)?;
        chart.draw_series(
            triangles.iter().map(|triangle| Polygon::new(line(triangle), RGBColor(215, 215, 220))),
        )?;
        chart
            .draw_series(LineSeries::new(line(reference), RGBColor(0, 114, 178).stroke_width(2)))?;
        chart.draw_series(LineSeries::new(line(path), COLOURS[0].stroke_width(3)))?;
    }
    Ok(page.present()?)
}
