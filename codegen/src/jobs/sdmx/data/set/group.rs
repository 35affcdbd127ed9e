//! The levels that give attributes to whole parts of a data set.

use super::{Level, SetReader};
use crate::Code;
use crate::jobs::sdmx::data::entry::{Entry, Layout, Values};
use crate::jobs::sdmx::data::findings::{Findings, Weight, quoted};
use crate::jobs::sdmx::data::placement::Place;

/// Every series is looked up once for each kind of partial key.
const MOST_KINDS_OF_KEY: usize = 256;

impl SetReader {
    pub(super) fn settle_data_set(
        &mut self,
        level: &mut Level,
        inner: Option<Place>,
        findings: &mut Findings,
    ) {
        self.check_level(level, findings);
        let is_whole_deletion = self.is_deletion() && inner.is_none() && level.values.is_empty();
        if is_whole_deletion {
            self.entries
                .push_back(Entry::Group(None, Values::default()));
        }
        // The dimensions that cross-sectional data gives here are handed down to each observation.
        let (key, attributes) = level.values.split(self.structure());
        self.state(None, attributes, findings);
        level.values = key;
    }

    pub(super) fn settle_group(&mut self, level: &mut Level, findings: &mut Findings) {
        let key = level.values.split(self.structure()).0;
        let groups = &self.structure().groups;
        let by_key = groups
            .iter()
            .position(|it| !key.is_empty() && it.columns.iter().copied().eq(key.columns()));
        if level.place == Place::Group(None) {
            level.place = Place::Group(by_key);
            if by_key.is_none() && !level.has_children {
                let message = format!(
                    "no group of `{}` has the key {}",
                    self.structure(),
                    self.structure().ids(key.columns())
                );
                findings.once(Weight::Slip, Code::Structure, message);
            }
        }
        self.check_level(level, findings);
        // A group that encloses its series may leave its key to them.
        if level.has_children {
            return;
        }
        let group = match level.place {
            Place::Group(Some(group)) => {
                self.require(
                    level,
                    self.structure().groups[group].columns.iter().copied(),
                    findings,
                );
                Some(group).filter(|it| {
                    self.structure().groups[*it]
                        .columns
                        .iter()
                        .copied()
                        .eq(key.columns())
                })
            }
            _ => by_key,
        };
        if key.is_empty() && level.place != Place::PartialKey {
            let message =
                "a group has no key, so no observation inherits its attributes".to_owned();
            return findings.once(Weight::Warning, Code::Structure, message);
        }
        if self.is_deletion() && !level.values.has_more_than_key(self.structure()) {
            let message =
                "a group deletes only the attributes that it gives, and this one gives none";
            findings.report(Weight::Warning, Code::Structure, message.to_owned());
        }
        self.state(group, self.all_values(level), findings);
    }

    /// Passes on the attributes of the group that encloses a series. If the group's dimensions
    /// are not known, they become the series' own.
    pub(super) fn state_enclosing_group(&mut self, series: &mut Level, findings: &mut Findings) {
        let Some(outer) = self.levels.last().filter(|it| it.place != Place::DataSet) else {
            return;
        };
        let mut values = outer.values.clone();
        let known = match outer.place {
            Place::Group(Some(group)) => Some((group, &self.structure().groups[group].columns)),
            _ => None,
        };
        match known.filter(|(_, columns)| !columns.is_empty()) {
            Some((group, columns)) => {
                values.update(&series.values.only(|column| columns.contains(&column)));
                self.state(Some(group), values, findings);
            }
            None => series.values.inherit(&values),
        }
    }

    /// A group or section of cross-sectional data. Its observations carry its values.
    pub(super) fn settle_cross_level(&mut self, level: &mut Level, findings: &mut Findings) {
        debug_assert_eq!(self.layout, Layout::CrossSectional);
        self.check_level(level, findings);
        if level.has_children {
            return;
        }
        let values = self.all_values(level);
        if self.is_deletion() && !values.has_more_than_key(self.structure()) {
            let time = self.structure().time;
            let key = (0..self.structure().dimensions).filter(|column| Some(*column) != time);
            if self.require(level, key, findings) {
                self.pass_on_cross_deletion(level);
            }
        } else {
            self.state(None, values, findings);
        }
    }

    /// Passes on the attributes in `values` that are new for its key.
    fn state(&mut self, group: Option<usize>, mut values: Values, findings: &mut Findings) {
        let structure = &*self.set.structure;
        if !values.has_more_than_key(structure) {
            return;
        }
        let (new, contrary) = self.groups.insert(structure, &values);
        if self.groups.kinds_of_key() > MOST_KINDS_OF_KEY {
            let message = format!(
                "partial keys combine dimensions in more than the limit of {MOST_KINDS_OF_KEY} ways"
            );
            findings.stop(Code::Limit, message);
        }
        for (column, text) in contrary.iter().filter(|_| !self.is_deletion()) {
            let id = &structure.components[column].id;
            let message = format!(
                "this key has another `{id}` already, so {} is left out",
                quoted(text)
            );
            findings.report(Weight::Slip, Code::Duplicate, message);
        }
        if !new.is_empty() {
            let dimensions = structure.dimensions;
            self.note_group(&new);
            values.retain(|column| column < dimensions || new.get(column).is_some());
            self.entries.push_back(Entry::Group(group, values));
        }
    }
}
