//! A series: its key, and whether it has come before.

use super::{Level, SetReader};
use crate::Code;
use crate::jobs::sdmx::data::entry::{Entry, Layout};
use crate::jobs::sdmx::data::findings::Findings;
use crate::jobs::sdmx::data::time_range::Range;
use crate::read::sdmx::model::Version;

impl SetReader {
    pub(super) fn settle_series(&mut self, level: &mut Level, findings: &mut Findings) {
        self.follow_key(level, findings);
        self.check_level(level, findings);
        let (dimensions, varying) = (self.structure().dimensions, self.varying());
        let key = (0..dimensions).filter(|column| Some(*column) != varying);
        self.series_key = None;
        if self.require(level, key.clone(), findings) {
            let (index, is_new) = self.index_of_key(level, varying);
            self.series_key = Some(index);
            // The other versions let a series come in several parts.
            if !is_new && (self.version, self.structure().version) == (Version::V2_1, Version::V2_1)
            {
                let message = format!("the series {} comes twice", self.key_text(level));
                findings.report(self.weight_of_repeat(), Code::Duplicate, message);
            }
        }
        self.state_enclosing_group(level, findings);
        self.range = Range::default();

        let mut values = level.values.clone();
        for outer in &self.levels {
            values.inherit(&outer.values.only(|column| column < dimensions));
        }
        if self.is_deletion() {
            values.retain(|column| Some(column) != self.required_time_format());
        }
        self.is_in_series = level.has_children;
        self.entries.push_back(if level.has_children {
            Entry::Series(values)
        } else {
            Entry::BareSeries(values)
        });
    }

    /// A key that leaves out just one dimension shows which one varies.
    fn follow_key(&mut self, level: &Level, findings: &mut Findings) {
        if self
            .varying()
            .is_none_or(|varying| level.values.get(varying).is_none())
        {
            return;
        }
        let mut missing =
            (0..self.structure().dimensions).filter(|it| self.inherited(level, *it).is_none());
        if let (Some(only), None) = (missing.next(), missing.next()) {
            self.change_layout(Layout::Series(only), findings);
        }
    }

    /// Remembers the key of a level, less one dimension. Gives its index and whether it is new.
    pub(super) fn index_of_key(&mut self, level: &Level, without: Option<usize>) -> (usize, bool) {
        let levels = &self.levels;
        let value = |column| {
            let outer = || levels.iter().rev().find_map(|it| it.values.get(column));
            level
                .values
                .get(column)
                .or_else(outer)
                .filter(|_| Some(column) != without)
        };
        self.keys.key((0..self.set.structure.dimensions).map(value))
    }
}
