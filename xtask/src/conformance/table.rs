//! The results of one suite.

use std::fmt;

/// How many misses of one row are printed.
const SHOWN: usize = 25;

#[derive(Default)]
pub struct Table {
    rows: Vec<Row>,
    notes: Vec<String>,
}

/// One check over many cases.
pub struct Row {
    check: String,
    passed: usize,
    excused: usize,
    misses: Vec<String>,
}

impl Table {
    /// The row of this check, added on first use. A row without cases fails.
    pub fn row(&mut self, check: &str) -> &mut Row {
        let found = self.rows.iter().position(|row| row.check == check);
        let index = found.unwrap_or_else(|| {
            self.rows.push(Row {
                check: check.to_owned(),
                passed: 0,
                excused: 0,
                misses: Vec::new(),
            });
            self.rows.len() - 1
        });
        &mut self.rows[index]
    }

    /// Adds a line below the rows, for a figure that is no pass or miss.
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub fn passed(&self) -> bool {
        let passed = |row: &Row| row.misses.is_empty() && row.passed > 0;
        !self.rows.is_empty() && self.rows.iter().all(passed)
    }
}

impl Row {
    /// Counts one case; an `Err` is a miss, with its reason.
    pub fn record(&mut self, case: impl fmt::Display, outcome: anyhow::Result<()>) {
        match outcome {
            Ok(()) => self.passed += 1,
            Err(reason) => self.misses.push(format!("{case}: {reason:#}")),
        }
    }

    /// Counts a case that is listed as a known miss. Passing is then a miss, so the list only shrinks.
    pub fn record_known_miss(&mut self, case: impl fmt::Display, outcome: anyhow::Result<()>) {
        match outcome {
            Ok(()) => self
                .misses
                .push(format!("{case}: passes; take it off the known misses")),
            Err(_) => self.excused += 1,
        }
    }
}

/// The alternate form, `{:#}`, lists every miss.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = if f.alternate() { usize::MAX } else { SHOWN };
        let width = self
            .rows
            .iter()
            .map(|row| row.check.len())
            .max()
            .unwrap_or(0);
        for row in &self.rows {
            let total = row.passed + row.excused + row.misses.len();
            let share = 100.0 * row.passed as f64 / total.max(1) as f64;
            write!(
                f,
                "  {:width$} {:>6} / {total:<6} {share:>6.2}%",
                row.check, row.passed
            )?;
            if row.excused > 0 {
                write!(f, "  ({} known)", row.excused)?;
            }
            writeln!(f)?;
            for miss in row.misses.iter().take(shown) {
                writeln!(f, "    MISS {miss}")?;
            }
            if row.misses.len() > shown {
                writeln!(f, "    and {} more", row.misses.len() - shown)?;
            }
        }
        self.notes
            .iter()
            .try_for_each(|note| writeln!(f, "  {note}"))
    }
}
