//! An observation: its period, its measure, and whether it has come before.

use std::rc::Rc;

use super::{Level, SetReader};
use crate::Code;
use crate::jobs::sdmx::data::entry::{Entry, Layout, Values};
use crate::jobs::sdmx::data::findings::{Findings, Weight, quoted};
use crate::jobs::sdmx::data::message::Syntax;
use crate::jobs::sdmx::data::time_range::Step;
use crate::jobs::sdmx::data::values::by_datatype;

impl SetReader {
    pub(super) fn settle_observation(&mut self, level: &mut Level, findings: &mut Findings) {
        if self.syntax == Syntax::Specific && self.version.has_key_families() && !self.is_deletion()
        {
            self.follow_range(level, findings);
        }
        if self.has_explicit_measures {
            self.check_explicit_measure(level, findings);
        }
        self.check_level(level, findings);
        let (dimensions, time) = (self.structure().dimensions, self.structure().time);
        if self.layout == Layout::CrossSectional && self.is_deletion() {
            // Without a period, it deletes a whole series.
            if self.require(
                level,
                (0..dimensions).filter(|it| Some(*it) != time),
                findings,
            ) {
                self.pass_on_cross_deletion(level);
            }
            return;
        }
        self.check_key(level, findings);
        let values = match self.layout {
            Layout::Series(_) => std::mem::take(&mut level.values),
            _ if self.levels.iter().all(|it| it.values.is_empty()) => {
                std::mem::take(&mut level.values)
            }
            _ => self.all_values(level),
        };
        if self.is_in_series && self.varying().is_none() {
            self.is_in_series = false;
            self.entries.push_back(Entry::Series(Values::default()));
        }
        self.entries.push_back(Entry::Observation(values));
    }

    fn check_key(&mut self, level: &Level, findings: &mut Findings) {
        let (dimensions, time) = (self.structure().dimensions, self.structure().time);
        let last = self
            .varying()
            .or(time)
            .unwrap_or(dimensions.saturating_sub(1));
        let index = match self.varying() {
            Some(varying) => {
                let is_whole = self.require(level, [varying].into_iter(), findings);
                self.series_key.filter(|_| is_whole)
            }
            None if self.require(level, 0..dimensions, findings) => {
                Some(self.index_of_key(level, Some(last)).0)
            }
            None => None,
        };
        let Some(index) = index else { return };
        let number = match &level.period {
            Some(period) if Some(last) == time => self.keys.period(period.extent),
            _ => {
                let outer = || self.levels.iter().rev().find_map(|it| it.values.get(last));
                self.keys.text(level.values.get(last).or_else(outer))
            }
        };
        if !self.keys.insert(index, number) {
            let message = format!("the observation {} comes twice", self.key_text(level));
            findings.report(self.weight_of_repeat(), Code::Duplicate, message);
        }
    }

    /// Gives an observation of a time range its period, or checks the one that ends the range.
    fn follow_range(&mut self, level: &mut Level, findings: &mut Findings) {
        let Some(time) = self
            .structure()
            .time
            .filter(|time| self.varying() == Some(*time))
        else {
            return;
        };
        let stated = level.values.get(time);
        if stated.is_none() || self.range.is_open() {
            let step = self.step(level);
            let due = step.and_then(|step| self.range.next(step));
            match (stated, due) {
                (None, Some(due)) => {
                    level.values.set(time, due.as_str());
                    level.period = Some(Rc::new(due));
                    return;
                }
                (Some(stated), Some(due))
                    if level
                        .period
                        .as_ref()
                        .is_some_and(|it| it.extent != due.extent) =>
                {
                    let problem = "the last period of a time range is not the one that its observations reach";
                    findings.mismatch(
                        Weight::Slip,
                        Code::Structure,
                        problem,
                        quoted(stated),
                        quoted(due.as_str()),
                    );
                }
                _ => {}
            }
        }
        self.range.restart(level.period.clone());
    }

    /// The time format goes before the frequency.
    fn step(&self, level: &Level) -> Option<Step> {
        let value = |column: Option<usize>| self.inherited(level, column?).map(str::trim_ascii);
        let by_format = value(self.structure().time_format).and_then(Step::of_time_format);
        let by_frequency = value(self.structure().frequency).and_then(Step::of_frequency);
        match (by_format, by_frequency) {
            // Business days have the time format of all days.
            (_, Some(Step::BusinessDay)) => by_frequency,
            _ => by_format.or(by_frequency),
        }
    }

    /// An explicit measure's own representation takes the place of the primary measure's.
    fn check_explicit_measure(&mut self, level: &Level, findings: &mut Findings) {
        let structure = &*self.set.structure;
        let Some((column, text)) = structure
            .measure()
            .and_then(|it| Some((it, level.values.get(it)?)))
        else {
            return;
        };
        let own = structure.explicit_measures.as_ref();
        match own.and_then(|(dimension, types)| types.get_key_value(level.values.get(*dimension)?))
        {
            Some((measure, datatype)) => by_datatype(datatype, measure, text, findings),
            None => self.check.value(structure, column, text, findings),
        }
    }

    /// Passes on a cross-sectional deletion as one in a time series, which keeps what the
    /// observation deletes apart from what its section does.
    pub(super) fn pass_on_cross_deletion(&mut self, level: &Level) {
        let structure = self.structure();
        let all = self.all_values(level);
        let is_own = |column| column >= structure.dimensions && level.values.get(column).is_some();
        let is_inner = |column| Some(column) == structure.time || is_own(column);
        let entries = match structure.time {
            None => vec![Entry::Observation(all)],
            Some(time) if all.get(time).is_none() => {
                vec![Entry::BareSeries(
                    all.only(|column| Some(column) != structure.time_format),
                )]
            }
            Some(_) => {
                let series =
                    all.only(|column| !is_inner(column) && Some(column) != structure.time_format);
                vec![
                    Entry::Series(series),
                    Entry::Observation(all.only(is_inner)),
                ]
            }
        };
        self.entries.extend(entries);
    }
}
