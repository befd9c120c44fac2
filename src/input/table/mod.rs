//! References as delimited text.
//!
//! The first line that holds a header or two numbers fixes the delimiter and the columns. From
//! there on, every row that is not blank or a comment must hold a point.

mod ambiguity;
mod cells;
mod layout;

use std::path::Path;

use self::ambiguity::Ambiguity;
use self::cells::{is_comment, rows};
use self::layout::{find_layout, read_point};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::limits;

pub fn parse(text: &str, path: &Path, warnings: &mut Vec<String>) -> Result<Vec<Point>> {
    let is_blank = |line: &str| line.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c));
    let lines = || rows(text).filter(|(_, line)| !is_blank(line));
    let Some(mut layout) = find_layout(lines(), path, warnings)? else { return Ok(Vec::new()) };

    let (mut points, mut ambiguity) = (Vec::new(), Ambiguity::default());
    let first_row = layout.first_row;
    for (line, row) in lines().filter(|&(line, row)| line >= first_row && !is_comment(row)) {
        let cells = layout.splitter.split(row);
        let point =
            read_point(&cells, &layout).map_err(|cause| Error::file(path, Some(line), cause))?;
        ambiguity.note(line, &cells, &layout, points.len());
        points.push(point);
        limits::REFERENCE_POINTS.check(points.len())?;
    }
    ambiguity
        .verdict(&layout, points.len())
        .map_or(Ok(points), |(line, cause)| Err(Error::file(path, Some(line), cause)))
}
