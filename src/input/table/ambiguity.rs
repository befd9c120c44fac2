//! Tables that could be read in two ways, which are refused.

use super::layout::Layout;

/// Signs, gathered over all rows, that a table could be read in another way.
#[derive(Default)]
pub struct Ambiguity {
    has_decimal_point: bool,
    /// A line with a number such as 1,234.
    grouped: Option<usize>,
    /// The latest line, if it is labelled as a sum.
    total: Option<usize>,
    whole_rows: usize,
    counted_rows: [usize; 2],
}

impl Ambiguity {
    pub fn note(&mut self, line: usize, cells: &[String], layout: &Layout, index: usize) {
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

    pub fn verdict(&self, layout: &Layout, rows: usize) -> Option<(usize, &'static str)> {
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
