//! Which delimiter a table has, which columns hold x and y, and whether a row fits them.

use rustc_hash::FxHashMap;

use super::cells::{Line, Splitter, is_comment};
use crate::input::axes::Axes;
use crate::input::names;
use crate::input::reading::Reading;
use crate::input::speeds::SpeedColumn;
use crate::input::text::{number, quoted};
use crate::input::yaws::YawColumns;
use crate::support::error::Result;
use crate::support::geometry::Point;

/// In this order, so that a comma is taken as a decimal comma wherever it can be one.
const DELIMITERS: [u8; 5] = *b";\t|, ";

/// The lines that may come before the header or the first point.
const LONGEST_PREAMBLE: usize = 1000;

pub const HOW_TO_SAY: &str =
    "name the columns x and y in a header, or give them with reference_part (--columns X,Y)";

/// The columns that a user has asked for.
enum Wanted {
    Unsaid,
    Names([String; 2]),
    Numbers([usize; 2]),
}

/// Those of x and y, and the others.
type Columns = ([usize; 2], Extras);

/// What the first two hold, and those of the yaw and of the speed.
type Extras = (Axes, Option<YawColumns>, Option<SpeedColumn>);

pub struct Layout {
    pub splitter: Splitter,
    /// The columns of x and y.
    pub columns: [usize; 2],
    pub axes: Axes,
    pub yaw: Option<YawColumns>,
    pub speed: Option<SpeedColumn>,
    pub width: usize,
    /// Whether a header or the user has named them. If not, they are only the first two numbers.
    pub is_named: bool,
    /// The number of the first line that can hold a point.
    pub first_row: usize,
}

impl Wanted {
    fn new(part: &str) -> Option<Self> {
        let Some((x, y)) = part.split_once([',', ';']) else {
            return part.is_empty().then_some(Self::Unsaid);
        };
        Some(match [x, y].map(|column| column.trim().parse::<usize>()) {
            [Ok(x), Ok(y)] => Self::Numbers([x.checked_sub(1)?, y.checked_sub(1)?]),
            _ => Self::Names([x, y].map(|name| name.trim().to_owned())),
        })
    }

    /// The columns, if `cells` are a header that has them.
    fn in_header(&self, cells: &[String]) -> std::result::Result<Option<[usize; 2]>, String> {
        let column = |name: &String| cells.iter().position(|cell| cell.eq_ignore_ascii_case(name));
        match self {
            Self::Unsaid => names::axes(cells).map_err(|cause| format!("{cause}; {HOW_TO_SAY}")),
            Self::Names([x, y]) => Ok(column(x).zip(column(y)).map(Into::into)),
            Self::Numbers(_) => Ok(None),
        }
    }

    /// The columns, if `cells` are a row of points: those asked for, or the first numbers after labels.
    fn in_row(&self, cells: &[String]) -> Option<[usize; 2]> {
        let are_numbers = |pair: &[usize; 2]| {
            pair.iter().all(|&at| cells.get(at).and_then(|cell| number(cell)).is_some())
        };
        let is_label = |cell: &String| !cell.contains(['[', '{', ';', ',']) && !cell.contains(": ");
        match self {
            Self::Numbers(columns) => Some(*columns).filter(are_numbers),
            Self::Names(_) => None,
            Self::Unsaid => {
                let firsts = 0..=cells.iter().take_while(|cell| is_label(cell)).count();
                firsts.map(|x| [x, x + 1]).find(are_numbers)
            }
        }
    }
}

pub fn find_layout<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    reading: &mut Reading,
) -> Result<Option<Layout>> {
    let misspelt =
        "reference_part must be two columns of this table, by name or counted from 1, such as 2,3";
    let wanted = Wanted::new(reading.part).ok_or_else(|| reading.error(None, misspelt))?;
    let mut splitters = DELIMITERS.map(Splitter::new);
    let mut preamble: Vec<Line> = Vec::new();
    let mut headers_by_width = FxHashMap::default();
    for (line, text) in lines {
        for splitter in splitters.iter_mut().filter(|_| !is_comment(text)) {
            let mut cells = splitter.split(text);
            // Between spaces, another language's mark for a comment would shift a header by a column.
            if splitter.delimiter == b' '
                && cells.first().is_some_and(|first| ["%", "//"].contains(&first.as_str()))
                && !cells.iter().any(|cell| number(cell).is_some())
            {
                cells.remove(0);
            }
            let layout = |columns, (axes, yaw, speed): Extras, is_named, first_row| Layout {
                splitter: Splitter::new(splitter.delimiter),
                columns,
                axes,
                yaw,
                speed,
                width: cells.len(),
                is_named,
                first_row,
            };
            // Prose can hold an x and a y, or numbers, but a header or a row is not just a title.
            let is_prose = splitter.delimiter == b' ' && text.contains([',', ';']);
            if let Some(columns) =
                wanted.in_header(&cells).map_err(|cause| reading.error(line, cause))?
            {
                if !is_prose {
                    return Ok(Some(layout(
                        columns,
                        extras_in_header(&cells, columns),
                        true,
                        line + 1,
                    )));
                }
            } else if cells.iter().filter(|cell| number(cell).is_some()).count() >= 2 {
                let header = headers_by_width.get(&cells.len()).copied();
                let own = || {
                    wanted
                        .in_row(&cells)
                        .filter(|[x, _]| *x == 0 || !is_prose || !text.contains(", "))
                };
                let Some((columns, mut extras)) =
                    header.or_else(|| Some((own()?, Extras::default())))
                else {
                    continue;
                };
                if let (Wanted::Numbers(_), Some((_, above))) = (&wanted, preamble.last()) {
                    let names = Splitter::new(splitter.delimiter)
                        .split(above.trim_start_matches(['#', ' ']));
                    let is_as_wide = names.len() == cells.len();
                    extras = extras_in_header(if is_as_wide { &names } else { &[] }, columns);
                }
                let mut layout = layout(
                    columns,
                    extras,
                    header.is_some() || !matches!(wanted, Wanted::Unsaid),
                    line,
                );
                check_titles(&preamble, &mut layout, reading)?;
                return Ok(Some(layout));
            }
        }
        if preamble.len() < LONGEST_PREAMBLE {
            preamble.push((line, text));
            if is_comment(text) {
                headers_by_width.extend(commented_headers(text, &mut splitters, &wanted));
            }
        } else if !is_comment(text) {
            break;
        }
    }
    let stray = preamble.iter().find(|(_, text)| !is_comment(text));
    stray.map_or(Ok(None), |&(line, text)| {
        let expected = match wanted {
            Wanted::Unsaid => {
                "a header with x and y or latitude and longitude, or two numbers".into()
            }
            _ => format!("the columns {}", reading.part),
        };
        Err(reading.error(line, format!("expected {expected}, but found {}", quoted(text))))
    })
}

/// Each way to read a comment as a header, the likeliest last: its width, and its columns.
fn commented_headers(
    comment: &str,
    splitters: &mut [Splitter],
    wanted: &Wanted,
) -> Vec<(usize, Columns)> {
    let names = comment.rsplit(':').next().unwrap_or(comment).trim_start_matches(['#', ' ', '\t']);
    let readings = splitters.iter_mut().rev().map(|splitter| splitter.split(names));
    let header = |names: Vec<String>| {
        let columns = wanted.in_header(&names).ok()??;
        Some((names.len(), (columns, extras_in_header(&names, columns))))
    };
    readings.filter_map(header).collect()
}

/// The yaw and the speed belong to the header's own x and y, and not to other `columns` that a user has asked for.
fn extras_in_header(header: &[String], columns: [usize; 2]) -> Extras {
    let axes = names::meaning(columns.map(|at| header.get(at).map_or("", String::as_str)));
    let is_own =
        |own: [usize; 2]| own == columns || axes != Axes::Metres && own == [columns[1], columns[0]];
    match names::axes(header).is_ok_and(|own| own.is_none_or(is_own)) {
        true => (axes, YawColumns::named(header, axes), SpeedColumn::named(header)),
        false => (axes, None, None),
    }
}

/// Above the points and with no header between, a line could be a broken row or a header in
/// other terms. Only what can be neither is passed over, and not in silence.
fn check_titles(preamble: &[Line], layout: &mut Layout, reading: &mut Reading) -> Result<()> {
    for &(line, text) in preamble {
        let cells = layout.splitter.split(text.trim_start_matches(['#', ' ']));
        let is_as_wide = cells.len() == layout.width;
        if is_comment(text) {
            let are_names = cells.iter().all(|cell| number(cell).is_none() && !cell.contains(' '));
            // Between spaces, any few words of prose would pass for names.
            let is_prose = layout.splitter.delimiter == b' '
                && !cells.first().is_some_and(|first| names::is_a_count(first));
            if layout.is_named || is_prose || !are_names || !is_as_wide {
                continue;
            }
        } else if !text.contains(char::is_alphabetic)
            || cells.iter().any(|cell| number(cell).is_some())
        {
            read_point(&cells, layout).map_err(|cause| reading.error(line, cause))?;
        }
        if !is_as_wide {
            reading.warn(line, format!("{} is taken as a title", quoted(text)));
        } else if reading.part.is_empty() {
            let cause = format!(
                "the header {} has no columns x and y in metres, or latitude and longitude in degrees; {HOW_TO_SAY}",
                quoted(text)
            );
            return Err(reading.error(line, cause));
        }
    }
    Ok(())
}

pub fn read_yaw(cells: &[String], layout: &Layout) -> Option<f64> {
    layout.yaw.filter(|_| !is_shifted(cells, layout))?.read(|column| number(cells.get(column)?))
}

pub fn speed_cell<'a>(cells: &'a [String], layout: &Layout) -> Option<(SpeedColumn, &'a str)> {
    let column = layout.speed.filter(|_| !is_shifted(cells, layout))?;
    Some((column, cells.get(column.index)?))
}

/// Between spaces, a missing cell shifts those after it.
fn is_shifted(cells: &[String], layout: &Layout) -> bool {
    layout.splitter.delimiter == b' ' && cells.len() < layout.width
}

pub fn read_point(cells: &[String], layout: &Layout) -> std::result::Result<Point, String> {
    let coordinate = |name, column: usize| match cells.get(column).filter(|cell| !cell.is_empty()) {
        None => Err(format!("{name} is missing")),
        Some(cell) => {
            number(cell).ok_or_else(|| format!("{name} is {}, not a finite number", quoted(cell)))
        }
    };
    let [x, y] = layout.axes.names();
    let point = [coordinate(x, layout.columns[0])?, coordinate(y, layout.columns[1])?];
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
