//! Text → rows → cells.

use crate::input::text::number;

/// The lines that one quoted cell may run over.
const LONGEST_CELL: usize = 20;

/// A row's line number and text.
pub type Line<'a> = (usize, &'a str);

/// The lines of `text`, joined where a quoted cell runs over several.
pub fn rows(text: &str) -> impl Iterator<Item = Line<'_>> {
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
pub fn is_comment(line: &str) -> bool {
    let Some(rest) = line.trim_start().strip_prefix('#') else { return false };
    let mut cells = rest.split([',', ';', '\t']);
    let (first, second) = (cells.next().unwrap_or(""), cells.next().unwrap_or(""));
    let is_error = first.starts_with(|c: char| c.is_uppercase() || c == '#')
        && !first.contains(|c: char| c.is_lowercase() || c == ' ');
    !(is_error && (number(second).is_some() || second.starts_with('#')))
}

/// Splits a line into trimmed cells, less a trailing comment and trailing empty cells.
pub struct Splitter {
    pub delimiter: u8,
    reader: csv_core::Reader,
}

impl Splitter {
    pub fn new(delimiter: u8) -> Self {
        Self { delimiter, reader: csv_core::ReaderBuilder::new().delimiter(delimiter).build() }
    }

    pub fn split(&mut self, line: &str) -> Vec<String> {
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
