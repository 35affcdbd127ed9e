//! The cases that a suite is known to miss.

use std::collections::BTreeSet;

use anyhow::{Result, anyhow};

use super::Table;

/// A list of cases, one a line, under comments that give the reasons.
pub struct KnownMisses {
    listed: BTreeSet<&'static str>,
    unseen: BTreeSet<&'static str>,
}

impl KnownMisses {
    pub fn new(list: &'static str) -> Self {
        let is_case = |line: &&str| !line.is_empty() && !line.starts_with('#');
        let listed: BTreeSet<_> = list.lines().filter(is_case).collect();
        let unseen = listed.clone();
        Self { listed, unseen }
    }

    pub fn contains(&self, case: &str) -> bool {
        self.listed.contains(case)
    }

    pub fn record(&mut self, table: &mut Table, check: &str, case: &str, outcome: Result<()>) {
        self.unseen.remove(case);
        if self.contains(case) {
            table.row(check).record_known_miss(case, outcome);
        } else {
            table.row(check).record(case, outcome);
        }
    }

    /// Fails for a listed case that the suite does not have.
    pub fn finish(self, table: &mut Table) {
        for case in self.unseen {
            let row = table.row("known misses are cases");
            row.record(case, Err(anyhow!("not in the suite")));
        }
    }
}
