//! Which delimiter a table has, which columns hold x and y, and whether a row fits them.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::cells::{Line, Splitter, is_comment};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::input::text::{number, quoted};

/// In this order, so that a comma is taken as a decimal comma wherever it can be one.
const DELIMITERS: [u8; 5] = *b";\t|, ";

/// The lines that may come before the header or the first point.
const LONGEST_PREAMBLE: usize = 1000;

/// Words that may stand beside `x` or `y` in a column's name.
const QUALIFIERS: [&str; 13] = [
    "m",
    "meters",
    "metres",
    "pos",
    "position",
    "pose",
    "point",
    "field",
    "ref",
    "map",
    "coord",
    "coordinate",
    "in",
];

pub struct Layout {
    pub splitter: Splitter,
    /// The columns of x and y.
    pub columns: [usize; 2],
    pub width: usize,
    pub has_header: bool,
    /// The number of the first line that can hold a point.
    pub first_row: usize,
}

pub fn find_layout<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    path: &Path,
    warnings: &mut Vec<String>,
) -> Result<Option<Layout>> {
    let mut splitters = DELIMITERS.map(Splitter::new);
    let mut preamble: Vec<Line> = Vec::new();
    let mut headers_by_width = FxHashMap::default();
    for (line, text) in lines {
        for splitter in splitters.iter_mut().filter(|_| !is_comment(text)) {
            let cells = splitter.split(text);
            let layout = |header: Option<[usize; 2]>, first_row| Layout {
                splitter: Splitter::new(splitter.delimiter),
                columns: header.unwrap_or([0, 1]),
                width: cells.len(),
                has_header: header.is_some(),
                first_row,
            };
            if let Some(columns) =
                named_columns(&cells).map_err(|cause| Error::file(path, Some(line), cause))?
            {
                // Prose can hold an x and a y, but a header is not just a title.
                if splitter.delimiter != b' ' || !text.contains([',', ';']) {
                    return Ok(Some(layout(Some(columns), line + 1)));
                }
            } else if cells.iter().filter(|cell| number(cell).is_some()).count() >= 2 {
                let header = headers_by_width.get(&cells.len()).copied();
                if header.is_none() && cells[..2].iter().any(|cell| number(cell).is_none()) {
                    continue;
                }
                let mut layout = layout(header, line);
                check_titles(&preamble, &mut layout, path, warnings)?;
                return Ok(Some(layout));
            }
        }
        if preamble.len() < LONGEST_PREAMBLE {
            preamble.push((line, text));
            if is_comment(text) {
                headers_by_width.extend(commented_headers(text, &mut splitters));
            }
        } else if !is_comment(text) {
            break;
        }
    }
    let stray = preamble.iter().find(|(_, text)| !is_comment(text));
    stray.map_or(Ok(None), |&(line, text)| {
        let cause = format!(
            "expected a header with columns x and y, or two numbers, but found {}",
            quoted(text)
        );
        Err(Error::file(path, Some(line), cause))
    })
}

/// Each way to read a comment as a header, the likeliest last: its width, and the columns of x and y.
fn commented_headers(comment: &str, splitters: &mut [Splitter]) -> Vec<(usize, [usize; 2])> {
    let names = comment.rsplit(':').next().unwrap_or(comment).trim_start_matches(['#', ' ', '\t']);
    let readings = splitters.iter_mut().rev().map(|splitter| splitter.split(names));
    readings.filter_map(|names| Some((names.len(), named_columns(&names).ok()??))).collect()
}

/// Above the points and with no header between, a line could be a broken row or a header in
/// other terms. Only what can be neither is passed over, and not in silence.
fn check_titles(
    preamble: &[Line],
    layout: &mut Layout,
    path: &Path,
    warnings: &mut Vec<String>,
) -> Result<()> {
    for &(line, text) in preamble {
        let cells = layout.splitter.split(text.trim_start_matches(['#', ' ']));
        if is_comment(text) {
            let are_names = cells.iter().all(|cell| number(cell).is_none() && !cell.contains(' '));
            if layout.has_header
                || layout.splitter.delimiter == b' '
                || !are_names
                || cells.len() != layout.width
            {
                continue;
            }
        } else if !text.contains(char::is_alphabetic)
            || cells.iter().any(|cell| number(cell).is_some())
        {
            read_point(&cells, layout).map_err(|cause| Error::file(path, Some(line), cause))?;
        }
        if cells.len() == layout.width {
            let cause = format!(
                "the header {} has no columns x and y in metres; name them so",
                quoted(text)
            );
            return Err(Error::file(path, Some(line), cause));
        }
        warnings.push(format!(
            "{}, line {line}: {} is taken as a title",
            path.display(),
            quoted(text)
        ));
    }
    Ok(())
}

fn named_columns(names: &[String]) -> std::result::Result<Option<[usize; 2]>, String> {
    let columns = ["x", "y"].map(|axis| {
        let is_axis = |name: &str| {
            let name = name.to_lowercase();
            let words = name.split(|c: char| !c.is_alphanumeric());
            words.filter(|word| !word.is_empty() && !QUALIFIERS.contains(word)).eq([axis])
        };
        (0..names.len()).filter(|&column| is_axis(&names[column])).collect::<Vec<_>>()
    });
    match [&columns[0][..], &columns[1][..]] {
        [&[x], &[y]] => Ok(Some([x, y])),
        [[], _] | [_, []] => Ok(None),
        _ => Err("more than one column could be x or y; rename the others".into()),
    }
}

pub fn read_point(cells: &[String], layout: &Layout) -> std::result::Result<Point, String> {
    let coordinate = |name, column: usize| match cells.get(column).filter(|cell| !cell.is_empty()) {
        None => Err(format!("{name} is missing")),
        Some(cell) => {
            number(cell).ok_or_else(|| format!("{name} is {}, not a finite number", quoted(cell)))
        }
    };
    let point = [coordinate("x", layout.columns[0])?, coordinate("y", layout.columns[1])?];
    // Surplus or missing cells may have shifted the coordinates out of their columns.
    let is_shifted = match layout.splitter.delimiter {
        _ if cells.len() > layout.width => {
            cells[layout.width..].iter().any(|cell| number(cell).is_some())
        }
        b' ' => {
            cells.len() < layout.width
                && layout.columns.contains(&(cells.len() - 1))
                && cells.len() > 2
        }
        _ => false,
    };
    if is_shifted {
        let (found, width) = (cells.len(), layout.width);
        return Err(format!(
            "the row has {found} cells where {width} are expected; with decimal commas, separate cells by semicolons"
        ));
    }
    Ok(point)
}
