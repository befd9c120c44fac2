//! Tables that could be read in two ways, which are refused.

use super::layout::Layout;
use crate::input::text::number;

/// Signs, gathered over all rows, that a table could be read in another way.
#[derive(Default)]
pub struct Ambiguity {
    has_decimal_point: bool,
    /// A line with a number such as 1,234.
    grouped: Option<usize>,
    /// The latest line, if it is labelled as a sum.
    total: Option<usize>,
    whole_rows: usize,
    /// A line that has a number where the first row has its label.
    unlabelled: Option<usize>,
}

impl Ambiguity {
    pub fn note(&mut self, line: usize, cells: &[String], layout: &Layout) {
        for cell in layout.columns.map(|column| &cells[column]) {
            self.has_decimal_point |= cell.contains('.');
            if cell.split_once(',').is_some_and(|(_, decimals)| decimals.len() == 3) {
                self.grouped.get_or_insert(line);
            }
        }
        let is_sum = ["total", "sum"].iter().any(|label| cells[0].eq_ignore_ascii_case(label));
        self.total = is_sum.then_some(line);
        self.whole_rows += usize::from(cells.iter().all(|cell| cell.parse::<i64>().is_ok()));
        let label = layout.columns[0].checked_sub(1).filter(|_| !layout.is_named);
        if label.is_some_and(|column| number(&cells[column]).is_some()) {
            self.unlabelled.get_or_insert(line);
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
        if let Some(line) = self.unlabelled {
            return Some((
                line,
                "this row has a number where the first has a label, so one of them is broken",
            ));
        }
        let could_be_decimal =
            layout.width >= 4 && layout.splitter.delimiter == b',' && self.whole_rows == rows;
        (!layout.is_named && could_be_decimal).then_some((
            layout.first_row,
            "these commas could be decimal commas; add a header that names the columns x and y",
        ))
    }
}
