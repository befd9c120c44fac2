//! A Markdown table of times, which ends with the geometric mean of each column.

use std::fmt;

pub struct Table {
    heads: Vec<String>,
    rows: Vec<(String, Vec<f64>)>,
}

impl Table {
    pub fn new(title: &str, columns: &[&str]) -> Self {
        let heads = [&[title], columns].concat().into_iter().map(Into::into).collect();
        Self { heads, rows: Vec::new() }
    }

    pub fn add(&mut self, name: &str, times: Vec<f64>) {
        self.rows.push((name.into(), times));
    }

    fn geometric_means(&self) -> Vec<f64> {
        let logs = |column: usize| self.rows.iter().map(|row| row.1[column].ln()).sum::<f64>();
        (0..self.heads.len() - 1).map(|at| (logs(at) / self.rows.len() as f64).exp()).collect()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "| {} |\n|{}", self.heads.join(" | "), "---|".repeat(self.heads.len()))?;
        let cell = |&ms: &f64| if ms < 10.0 { format!("{ms:.2}") } else { format!("{ms:.0}") };
        let means = ("geometric mean".into(), self.geometric_means());
        self.rows.iter().chain([&means]).try_for_each(|(name, times)| {
            writeln!(f, "| {name} | {} |", times.iter().map(cell).collect::<Vec<_>>().join(" | "))
        })
    }
}
