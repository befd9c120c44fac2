//! References as delimited text.
//!
//! The first line that holds a header or two numbers fixes the delimiter and the columns. From
//! there on, every row that is not blank or a comment must hold a point.

use std::path::Path;

use super::text::{number, quoted};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::limits;

/// In this order, so that a comma is taken as a decimal comma wherever it can be one.
const DELIMITERS: [u8; 5] = *b";\t|, ";

/// The lines that may come before the header or the first point.
const LONGEST_PREAMBLE: usize = 1000;

/// The lines that one quoted cell may run over.
const LONGEST_CELL: usize = 20;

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

type Line<'a> = (usize, &'a str);

struct Layout {
    splitter: Splitter,
    /// The columns of x and y.
    columns: [usize; 2],
    width: usize,
    has_header: bool,
    /// The number of the first line that can hold a point.
    first_row: usize,
}

pub fn parse(text: &str, path: &Path, warnings: &mut Vec<String>) -> Result<Vec<Point>> {
    let is_blank = |line: &str| line.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c));
    let lines = || rows(text).filter(|(_, line)| !is_blank(line));
    let Some(mut layout) = find_layout(lines(), path, warnings)? else { return Ok(Vec::new()) };

    let (mut points, mut doubts) = (Vec::new(), Doubts::default());
    let first_row = layout.first_row;
    for (line, row) in lines().filter(|&(line, row)| line >= first_row && !is_comment(row)) {
        let cells = layout.splitter.split(row);
        let point =
            read_point(&cells, &layout).map_err(|cause| Error::file(path, Some(line), cause))?;
        doubts.note(line, &cells, &layout, points.len());
        points.push(point);
        limits::REFERENCE_POINTS.check(points.len())?;
    }
    doubts
        .verdict(&layout, points.len())
        .map_or(Ok(points), |(line, cause)| Err(Error::file(path, Some(line), cause)))
}

/// The lines of `text`, joined where a quoted cell runs over several.
fn rows(text: &str) -> impl Iterator<Item = Line<'_>> {
    let has_odd_quotes = |line: &str| line.matches('"').count() % 2 == 1;
    let (mut rest, mut number) = (text, 1);
    std::iter::from_fn(move || {
        let mut lines = rest.split_inclusive('\n');
        let first = lines.next()?;
        let before_quote = first.rsplit_once('"').map_or("", |(before, _)| before);
        let opens_cell = before_quote.is_empty() || before_quote.ends_with([',', ';', '\t']);
        let is_open = has_odd_quotes(first) && opens_cell && !is_comment(first);
        let more = is_open.then(|| lines.take(LONGEST_CELL).position(has_odd_quotes)).flatten();
        let count = more.map_or(1, |more| more + 2);
        let row;
        (row, rest) = rest.split_at(rest.split_inclusive('\n').take(count).map(str::len).sum());
        number += count;
        Some((number - count, row.trim_end_matches('\n')))
    })
}

/// A spreadsheet's error, such as `#DIV/0!` or `#N/A`, begins a broken row and not a comment.
fn is_comment(line: &str) -> bool {
    let Some(rest) = line.trim_start().strip_prefix('#') else { return false };
    let mut cells = rest.split([',', ';', '\t']);
    let (first, second) = (cells.next().unwrap_or(""), cells.next().unwrap_or(""));
    let is_error = first.starts_with(|c: char| c.is_uppercase() || c == '#')
        && !first.contains(|c: char| c.is_lowercase() || c == ' ');
    !(is_error && (number(second).is_some() || second.starts_with('#')))
}

fn find_layout<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    path: &Path,
    warnings: &mut Vec<String>,
) -> Result<Option<Layout>> {
    let mut splitters = DELIMITERS.map(Splitter::new);
    let mut preamble: Vec<Line> = Vec::new();
    for (line, text) in lines {
        for splitter in splitters.iter_mut().filter(|_| !is_comment(text)) {
            let cells = splitter.split(text);
            let mut layout = Layout {
                splitter: Splitter::new(splitter.delimiter),
                columns: [0, 1],
                width: cells.len(),
                has_header: false,
                first_row: line,
            };
            if let Some(columns) =
                named_columns(&cells).map_err(|cause| Error::file(path, Some(line), cause))?
            {
                // Prose can hold an x and a y, but a header is not just a title.
                if splitter.delimiter != b' ' || !text.contains([',', ';']) {
                    return Ok(Some(Layout {
                        columns,
                        has_header: true,
                        first_row: line + 1,
                        ..layout
                    }));
                }
            } else if cells.iter().filter(|cell| number(cell).is_some()).count() >= 2 {
                if let Some(columns) = commented_header(&preamble, cells.len()) {
                    (layout.columns, layout.has_header) = (columns, true);
                } else if cells[..2].iter().any(|cell| number(cell).is_none()) {
                    continue;
                }
                check_titles(&preamble, &mut layout, path, warnings)?;
                return Ok(Some(layout));
            }
        }
        if preamble.len() < LONGEST_PREAMBLE {
            preamble.push((line, text));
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

/// The columns named in the last comment that has as many names as a row has cells.
fn commented_header(preamble: &[Line], width: usize) -> Option<[usize; 2]> {
    let comments = preamble.iter().rev().filter(|(_, text)| is_comment(text));
    let mut headers = comments.flat_map(|(_, text)| {
        let names = text.rsplit(':').next().unwrap_or(text).trim_start_matches(['#', ' ', '\t']);
        DELIMITERS.map(|delimiter| Splitter::new(delimiter).split(names))
    });
    headers.find_map(|names| named_columns(&names).ok()?.filter(|_| names.len() == width))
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

fn read_point(cells: &[String], layout: &Layout) -> std::result::Result<Point, String> {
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

/// Signs, gathered over all rows, that a table could be read in another way.
#[derive(Default)]
struct Doubts {
    has_decimal_point: bool,
    /// A line with a number such as 1,234.
    grouped: Option<usize>,
    /// The latest line, if it is labelled as a sum.
    total: Option<usize>,
    whole_rows: usize,
    counted_rows: [usize; 2],
}

impl Doubts {
    fn note(&mut self, line: usize, cells: &[String], layout: &Layout, index: usize) {
        for cell in layout.columns.map(|column| &cells[column]) {
            self.has_decimal_point |= cell.contains('.');
            if cell.split_once(',').is_some_and(|(_, decimals)| decimals.len() == 3) {
                self.grouped.get_or_insert(line);
            }
        }
        let is_sum = ["total", "sum"].iter().any(|label| cells[0].eq_ignore_ascii_case(label));
        self.total = is_sum.then_some(line);
        self.whole_rows += usize::from(cells.iter().all(|cell| cell.parse::<i64>().is_ok()));
        for (first, count) in self.counted_rows.iter_mut().enumerate() {
            *count += usize::from(cells[0].parse() == Ok(first + index));
        }
    }

    fn verdict(&self, layout: &Layout, rows: usize) -> Option<(usize, &'static str)> {
        if let Some(line) = self.grouped.filter(|_| self.has_decimal_point) {
            return Some((
                line,
                "this comma could mark decimals or thousands; use decimal points throughout",
            ));
        }
        if let Some(line) = self.total {
            return Some((
                line,
                "this row looks like a total, and would become the goal; remove or rename it",
            ));
        }
        let cause = if layout.has_header {
            return None;
        } else if layout.width >= 4 && layout.splitter.delimiter == b',' && self.whole_rows == rows
        {
            "these commas could be decimal commas; add a header that names the columns x and y"
        } else if layout.width >= 3 && rows >= 3 && self.counted_rows.contains(&rows) {
            "the first column could be x or a row number; add a header that names the columns x and y"
        } else {
            return None;
        };
        Some((layout.first_row, cause))
    }
}

/// Splits a line into trimmed cells, less a trailing comment and trailing empty cells.
struct Splitter {
    delimiter: u8,
    reader: csv_core::Reader,
}

impl Splitter {
    fn new(delimiter: u8) -> Self {
        Self { delimiter, reader: csv_core::ReaderBuilder::new().delimiter(delimiter).build() }
    }

    fn split(&mut self, line: &str) -> Vec<String> {
        let line =
            line.split_once(" #").filter(|_| !line.contains('"')).map_or(line, |(row, _)| row);
        let mut cells = if self.delimiter == b' ' {
            line.split_whitespace().map(String::from).collect()
        } else {
            self.delimited(line)
        };
        for cell in &mut cells {
            *cell = cell.trim().trim_matches(['"', '\'']).to_owned();
        }
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }

    fn delimited(&mut self, line: &str) -> Vec<String> {
        let (mut input, mut cell, mut filled) = (line.as_bytes(), vec![0; line.len() + 1], 0);
        let mut cells = Vec::new();
        self.reader.reset();
        loop {
            let (outcome, read, written) = self.reader.read_field(input, &mut cell[filled..]);
            (input, filled) = (&input[read..], filled + written);
            match outcome {
                csv_core::ReadFieldResult::InputEmpty => {}
                csv_core::ReadFieldResult::Field { .. } => {
                    cells.push(
                        String::from_utf8_lossy(&cell[..std::mem::take(&mut filled)]).into_owned(),
                    );
                }
                _ => return cells,
            }
        }
    }
}
