//! Judges data by the constraints again, if attributes that it inherits have come after it.

use std::io;

use super::{Level, SetReader};
use crate::Code;
use crate::jobs::sdmx::data::entry::{DataSet, Entry, Values};
use crate::jobs::sdmx::data::findings::{Findings, Weight};
use crate::jobs::sdmx::data::recording::Recording;
use crate::jobs::sdmx::{Period, Role};

/// The data that has passed the constraints, but lacks an attribute that they test.
pub(super) struct Undecided {
    recording: io::Result<Recording>,
    /// Whether a group has given such an attribute since.
    is_outdated: bool,
}

impl Undecided {
    fn new(set: &DataSet) -> Self {
        // Where groups must come first, a temporary file would nearly always be written in vain.
        let recording = if set.allows_late_groups {
            Ok(Recording::default())
        } else {
            Err(io::Error::other("this format has no place for them there"))
        };
        Self {
            recording,
            is_outdated: false,
        }
    }
}

impl SetReader {
    /// Keeps a level that has passed, if a later group could change that.
    pub(super) fn keep_for_late_groups(&mut self, level: &Level) {
        let structure = &*self.set.structure;
        let is_attribute = |column: usize| structure.components[column].role == Role::Attribute;
        if !self.regions_test(|it| is_attribute(it) && self.inherited(level, it).is_none()) {
            return;
        }
        let entry = Entry::Observation(self.all_values(level));
        let undecided = (self.undecided).get_or_insert_with(|| Undecided::new(&self.set));
        if let Ok(recording) = &mut undecided.recording
            && let Err(error) = recording.push(entry)
        {
            undecided.recording = Err(error);
        }
    }

    /// Notes that a group has given these attributes.
    pub(super) fn note_group(&mut self, attributes: &Values) {
        let is_tested = self.regions_test(|column| attributes.get(column).is_some());
        if let Some(undecided) = &mut self.undecided {
            undecided.is_outdated |= is_tested;
        }
    }

    /// Judges what was kept, once the data set has ended and all its groups are known.
    pub(super) fn judge_by_late_groups(&mut self, findings: &mut Findings) {
        let Some(undecided) = self.undecided.take().filter(|it| it.is_outdated) else {
            return;
        };
        if let Err(why) = (undecided.recording).and_then(|it| self.judge_again(it, findings)) {
            findings.unchecked(format!(
                "the constraints do not see the attributes that follow their data: {why}"
            ));
        }
    }

    fn judge_again(&mut self, recording: Recording, findings: &mut Findings) -> io::Result<()> {
        for entry in recording.into_entries()? {
            let Entry::Observation(mut values) = entry? else {
                continue;
            };
            self.groups.fill(&mut values);
            let period = self.period_in(&values);
            if let Some(message) = self.objection(&|it| values.get(it), period.as_ref()) {
                findings.once(Weight::Slip, Code::Constraint, message);
            }
            if findings.has_stopped {
                break;
            }
        }
        Ok(())
    }

    /// A period that cannot be read has been reported where it stands.
    fn period_in(&self, values: &Values) -> Option<Period> {
        let text = values.get(self.structure().time?)?;
        let start_day = self.structure().start_day.and_then(|it| values.get(it));
        Period::of_data(text, start_day).ok()
    }
}
