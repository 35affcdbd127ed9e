//! What every level is judged by.

use super::{Level, SetReader};
use crate::Code;
use crate::jobs::sdmx::Period;
use crate::jobs::sdmx::data::entry::{Layout, Values};
use crate::jobs::sdmx::data::findings::{Findings, Weight, quoted};
use crate::jobs::sdmx::data::placement::{self, Place};

impl SetReader {
    /// Checks where its values stand, its period, and the constraints.
    pub(super) fn check_level(&mut self, level: &mut Level, findings: &mut Findings) {
        self.check_placement(level, findings);
        self.read_period(level, findings);
        if self.regions.is_empty() || level.is_ruled_out || self.is_deletion() {
            return;
        }
        // A region can join a part of the key with an attribute of a group or of the data set.
        let (mut from_groups, dimensions) = (Values::default(), self.structure().dimensions);
        let inherits = matches!(level.place, Place::Series | Place::Observation)
            && self.regions_test(|column| column >= dimensions);
        if inherits {
            from_groups = self.all_values(level);
            self.groups.fill(&mut from_groups);
        }
        let value = |column| self.inherited(level, column).or(from_groups.get(column));
        match self.objection(&value, level.period.as_deref()) {
            Some(message) => {
                level.is_ruled_out = true;
                findings.report(Weight::Slip, Code::Constraint, message);
            }
            None if inherits && !level.has_children => self.keep_for_late_groups(level),
            None => {}
        }
    }

    /// Whether a region is bounded by a component for which `is_meant` holds.
    pub(super) fn regions_test(&self, is_meant: impl Fn(usize) -> bool) -> bool {
        self.regions.iter().any(|it| it.tests(&is_meant))
    }

    /// Why the first constraint that rules out these values does so.
    pub(super) fn objection<'v>(
        &self,
        value: &impl Fn(usize) -> Option<&'v str>,
        period: Option<&Period>,
    ) -> Option<String> {
        let mut all = self.regions.iter();
        all.find_map(|it| it.objection(self.structure(), value, period))
    }

    fn check_placement(&mut self, level: &Level, findings: &mut Findings) {
        let structure = &*self.set.structure;
        for (column, text) in level.values.iter() {
            let id = &structure.components[column].id;
            let is_key = column < structure.dimensions;
            let outer = || self.levels.iter().find_map(|it| it.values.get(column));
            if is_key && let Some(outer) = outer().filter(|outer| *outer != text) {
                let message = format!(
                    "`{id}` is {} here, but {} on an enclosing element",
                    quoted(text),
                    quoted(outer)
                );
                findings.report(Weight::Error, Code::Structure, message);
            }
            if !placement::fits(structure, self.layout, column, level.place)
                && self.misplaced.insert((column, level.place))
            {
                let found = placement::describe(structure, self.layout, level.place);
                let expected = placement::describe_all(structure, self.layout, column);
                findings.mismatch(
                    Weight::Slip,
                    Code::Structure,
                    &format!("`{id}` on the wrong level"),
                    found,
                    expected,
                );
            }
        }
    }

    /// Only values and attributes narrow a deletion, but its sender may have meant annotations to.
    pub(super) fn check_annotated_deletion(&self, level: &Level, findings: &mut Findings) {
        let structure = self.structure();
        let is_group = matches!(level.place, Place::Group(_) | Place::PartialKey)
            && self.layout != Layout::CrossSectional;
        let narrows = |it| it >= structure.dimensions && Some(it) != self.required_time_format();
        if is_group || level.has_children || level.values.columns().any(narrows) {
            return;
        }
        let whole = placement::describe(structure, self.layout, level.place);
        let message = format!("a deletion that gives only annotations deletes all of {whole}");
        findings.once(Weight::Warning, Code::Structure, message);
    }

    /// Gives the level its period, which may be inherited or depend on a start day.
    fn read_period(&mut self, level: &mut Level, findings: &mut Findings) {
        let structure = &*self.set.structure;
        let Some(time) = structure.time else { return };
        let is_own = level.values.get(time).is_some();
        let Some(start_day) = structure.start_day else {
            if !is_own {
                level.period = self.levels.last().and_then(|it| it.period.clone());
            }
            return;
        };
        // Only an observation, or a level without any, knows all that it inherits.
        if !level.has_children {
            let mut values = self.all_values(level);
            self.groups.fill(&mut values);
            let read = |text| {
                self.check
                    .period((structure, time), text, values.get(start_day), findings)
            };
            level.period = values.get(time).and_then(read);
        }
    }

    /// Reports the dimensions among `columns` that have no value. Gives whether all have one.
    pub(super) fn require(
        &self,
        level: &Level,
        columns: impl Iterator<Item = usize>,
        findings: &mut Findings,
    ) -> bool {
        // In a table of deletions, an empty cell would stand for every value.
        let lacks = |column: &usize| {
            self.inherited(level, *column)
                .is_none_or(|it| it.is_empty() && self.is_deletion())
        };
        let missing: Vec<_> = columns.filter(lacks).collect();
        if !missing.is_empty() {
            let mut message = format!(
                "the key has no value for {}",
                self.structure().ids(missing.iter().copied())
            );
            if self.is_deletion() {
                message += ", and a deletion by a partial key is not supported";
            }
            findings.report(self.weight_of_omission(), Code::KeyField, message);
        }
        missing.is_empty()
    }

    /// The weight of a key that comes twice. To delete something twice does no harm.
    pub(super) fn weight_of_repeat(&self) -> Weight {
        if self.is_deletion() {
            Weight::Warning
        } else {
            Weight::Slip
        }
    }

    /// A key as SDMX writes it, such as `A.OATS.2025`.
    pub(super) fn key_text(&self, level: &Level) -> String {
        let parts =
            (0..self.structure().dimensions).filter_map(|column| self.inherited(level, column));
        quoted(&parts.collect::<Vec<_>>().join("."))
    }
}
