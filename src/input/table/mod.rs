//! References as delimited text.
//!
//! The first line that holds a header or two numbers fixes the delimiter. The header names the
//! columns, or else the numbers must show them. From there on, every row that is not blank or a
//! comment must hold a point.

mod ambiguity;
mod cells;
pub mod columns;
mod layout;

use self::ambiguity::Ambiguity;
use self::cells::{Line, is_comment, rows};
use self::columns::Suitability;
use self::layout::{HOW_TO_SAY, Layout, find_layout, read_point, read_yaw, speed_cell};
use super::axes::Axes;
use super::names;
use super::reading::Reading;
use super::text::number;
use super::yaws::{FilePose, YawColumns};
use crate::support::error::Result;
use crate::support::limits;

/// The cells that `ros2 topic echo --csv` prints for a header, and for a stamped pose.
const HEADER: usize = 3;
const STAMPED_POSE: usize = 10;
/// The same for a `NavSatFix`, and those of them that are its latitude and longitude.
const FIX: (usize, [usize; 2]) = (18, [5, 6]);

/// The bytes of rows after which no more are looked at to choose the columns.
const SAMPLE_BYTES: usize = 4 << 20;

pub fn parse(text: &str, reading: &mut Reading) -> Result<Vec<FilePose>> {
    let is_blank = |line: &str| line.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c));
    let lines = || rows(text).filter(|(_, line)| !is_blank(line));
    for (line, row) in lines().filter(|(_, row)| row.len() > limits::ROW_CELLS.most) {
        let cells = row.split(|c: char| c.is_whitespace() || ",;|".contains(c)).count();
        limits::ROW_CELLS.check(cells).map_err(|error| reading.error(line, error))?;
    }
    let Some(mut layout) = find_layout(lines(), reading)? else { return Ok(Vec::new()) };
    let first_row = layout.first_row;
    let body = || lines().filter(move |&(line, row)| line >= first_row && !is_comment(row));

    if !layout.is_named {
        let sample = sample(body(), &mut layout);
        if is_a_path(&sample[0]) {
            return read_path(&sample, first_row, reading);
        } else if is_a_fix(&sample[0]) {
            (layout.columns, layout.axes, layout.is_named) = (FIX.1, Axes::LatitudeFirst, true);
        } else {
            choose_columns(&sample, &mut layout, reading)?;
        }
    }
    reading.axes = layout.axes;
    read_rows(body(), &mut layout, reading)
}

/// The first rows: two at least, if there are two.
fn sample<'a>(rows: impl Iterator<Item = Line<'a>>, layout: &mut Layout) -> Vec<Vec<String>> {
    let (mut sample, mut bytes) = (Vec::new(), 0);
    for (_, row) in rows.take(columns::SAMPLE) {
        sample.push(layout.splitter.split(row));
        bytes += row.len();
        if bytes > SAMPLE_BYTES && sample.len() > 1 {
            break;
        }
    }
    sample
}

fn choose_columns(
    sample: &[Vec<String>],
    layout: &mut Layout,
    reading: &mut Reading,
) -> Result<()> {
    match columns::infer(sample, layout.columns[0]) {
        Suitability::Known(columns, frame) => {
            layout.is_named = columns != layout.columns;
            layout.columns = columns;
            layout.yaw = YawColumns::in_standard_layout(columns).filter(|_| layout.is_named);
            frame.into_iter().for_each(|column| reading.note_frame(&sample[0][column]));
        }
        Suitability::Likely([x, y], doubt) => {
            reading.warn(
                layout.first_row,
                format!("columns {} and {} are taken as x and y, though {doubt}", x + 1, y + 1),
            );
        }
        Suitability::Doubtful(doubt) => {
            return Err(reading.error(layout.first_row, format!("{doubt}; {HOW_TO_SAY}")));
        }
    }
    Ok(())
}

fn read_rows<'a>(
    rows: impl Iterator<Item = Line<'a>>,
    layout: &mut Layout,
    reading: &mut Reading,
) -> Result<Vec<FilePose>> {
    let (mut poses, mut ambiguity) = (Vec::new(), Ambiguity::default());
    for (index, (line, row)) in rows.enumerate() {
        let cells = layout.splitter.split(row);
        let is_unit = |&column: &usize| {
            cells.get(column).is_some_and(|cell| cell == "-" || names::is_unit(cell, layout.axes))
        };
        if index == 0 && layout.columns.iter().all(is_unit) {
            layout.yaw.iter_mut().for_each(|yaw| yaw.note_units(&cells));
            layout.speed.iter_mut().for_each(|speed| speed.note_units(&cells));
            continue;
        }
        let point = read_point(&cells, layout).map_err(|cause| reading.error(line, cause))?;
        poses.push((point, read_yaw(&cells, layout)));
        reading.speeds.push(speed_cell(&cells, layout));
        ambiguity.note(line, &cells, layout);
        limits::REFERENCE_POINTS.check(poses.len())?;
    }
    ambiguity
        .verdict(layout, poses.len())
        .map_or(Ok(poses), |(line, cause)| Err(reading.error(line, cause)))
}

/// Whether `cells` begin with a ROS header.
fn is_header(cells: &[String]) -> bool {
    cells[..2].iter().all(|cell| cell.parse::<u32>().is_ok()) && number(&cells[2]).is_none()
}

/// Whether `cells` are a `NavSatFix`: a header, and then a status and a service, which are whole.
fn is_a_fix(cells: &[String]) -> bool {
    let is_whole = |cell: &String| cell.parse::<i32>().is_ok();
    cells.len() == FIX.0 && is_header(cells) && cells[HEADER..FIX.1[0]].iter().all(is_whole)
}

/// Whether `cells` are a whole `nav_msgs/Path`: a header, and then poses with headers of their own.
fn is_a_path(cells: &[String]) -> bool {
    cells.len() > HEADER + STAMPED_POSE && is_header(cells) && is_header(&cells[HEADER..])
}

fn read_path(rows: &[Vec<String>], line: usize, reading: &mut Reading) -> Result<Vec<FilePose>> {
    let [cells] = rows else {
        return Err(reading.error(line, "each row is a whole path; keep only one"));
    };
    reading.note_frame(&cells[2]);
    let read = |pose: &[String]| match pose {
        [_, _, _, x, y, _, _, _, _, _] => {
            let yaw =
                YawColumns::in_standard_layout([HEADER, HEADER + 1])?.read(|at| number(&pose[at]));
            Some(([number(x)?, number(y)?], yaw))
        }
        _ => None,
    };
    let poses: Option<Vec<FilePose>> = cells[HEADER..].chunks(STAMPED_POSE).map(read).collect();
    poses.ok_or_else(|| {
        reading.error(line, "the path is broken or cut short; echo it again with --full-length")
    })
}
