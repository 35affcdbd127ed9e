//! Turns the values of one data set into checked entries, whatever its format.
//!
//! Values gather on the innermost open level. A level is *settled*, which means judged and
//! passed on, when a level opens inside it or when it ends.

mod checks;
mod group;
mod late;
mod observation;
mod series;

use std::collections::{HashSet, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use late::Undecided;

use super::entry::{Action, DataSet, Entry, Layout, Values};
use super::findings::{Findings, Weight, quoted};
use super::groups::Groups;
use super::keys::Keys;
use super::message::Syntax;
use super::placement::Place;
use super::regions::{self, Regions};
use super::select::Selection;
use super::time_range::Range;
use super::values::ValueCheck;
use crate::Code;
use crate::jobs::sdmx::{Period, Structure};
use crate::read::sdmx::model::{OBS_VALUE, TIME_PERIOD, Version};

/// An open element that gives values.
struct Level {
    place: Place,
    values: Values,
    period: Option<Rc<Period>>,
    is_settled: bool,
    has_children: bool,
    has_annotations: bool,
    /// Whether a constraint has ruled it out, so that its parts need no findings of their own.
    is_ruled_out: bool,
}

pub(super) struct SetReader {
    pub set: Arc<DataSet>,
    pub syntax: Syntax,
    pub version: Version,
    pub has_explicit_measures: bool,
    /// The entries that are ready.
    pub entries: VecDeque<Entry>,
    /// The layout that the data has turned out to have.
    layout: Layout,
    is_layout_stated: bool,
    levels: Vec<Level>,
    check: ValueCheck,
    regions: Vec<Regions>,
    undecided: Option<Undecided>,
    keys: Keys,
    groups: Groups,
    /// The index among the keys of the open series, if its key is whole.
    series_key: Option<usize>,
    /// Whether the last series that was passed on still holds for the entries that follow.
    is_in_series: bool,
    range: Range,
    misplaced: HashSet<(usize, Place)>,
}

impl SetReader {
    pub fn new(
        selection: Selection,
        syntax: Syntax,
        version: Version,
        findings: &mut Findings,
    ) -> Self {
        let set = selection.set;
        let mut reader = Self {
            syntax,
            version,
            has_explicit_measures: selection.has_explicit_measures,
            entries: [Entry::DataSet(Arc::clone(&set))].into(),
            layout: set.layout,
            is_layout_stated: selection.is_layout_stated,
            levels: Vec::new(),
            check: ValueCheck::new(&set.structure, version),
            regions: regions::claimed(&set.structure, &selection.claimed, findings),
            undecided: None,
            keys: Keys::default(),
            groups: Groups::default(),
            series_key: None,
            is_in_series: false,
            range: Range::default(),
            misplaced: HashSet::new(),
            set,
        };
        reader.open(Place::DataSet, findings);
        reader
    }

    #[inline]
    pub fn structure(&self) -> &Structure {
        &self.set.structure
    }

    /// The weight of a fault that leaves something out. A deletion would then delete more.
    pub fn weight_of_omission(&self) -> Weight {
        if self.is_deletion() {
            Weight::Error
        } else {
            Weight::Slip
        }
    }

    #[inline]
    fn is_deletion(&self) -> bool {
        self.set.action == Action::Delete
    }

    /// Compact data must state its time format, so in a deletion that is not meant to go.
    fn required_time_format(&self) -> Option<usize> {
        let is_compact = self.syntax == Syntax::Specific && self.version.has_key_families();
        self.structure().time_format.filter(|_| is_compact)
    }

    /// The column of the dimension that varies within a series.
    pub fn varying(&self) -> Option<usize> {
        match self.layout {
            Layout::Series(column) => Some(column),
            Layout::Flat | Layout::CrossSectional => None,
        }
    }

    /// Reads on as cross-sectional data. In a message group, only a section may show that.
    pub fn become_cross_sectional(&mut self) {
        (self.syntax, self.layout) = (Syntax::CrossSectional, Layout::CrossSectional);
    }

    /// The column of the component that the data names so. An unknown name is reported.
    #[inline]
    pub fn column(&self, id: &str, findings: &mut Findings) -> Option<usize> {
        self.structure()
            .column(id)
            .or_else(|| self.column_by_custom(id, findings))
    }

    /// The time dimension and the measure also go by the names that the standard fixes.
    #[cold]
    fn column_by_custom(&self, id: &str, findings: &mut Findings) -> Option<usize> {
        let (structure, is_cross) = (self.structure(), self.syntax == Syntax::CrossSectional);
        let column = match id {
            TIME_PERIOD => structure.time,
            OBS_VALUE => structure.measure(),
            "time" if self.version.has_key_families() => structure.time,
            "value" if is_cross => structure.measure(),
            _ => None,
        };
        let Some(column) = column else {
            let message = format!(
                "`{structure}` has no component {}, so its values are left out",
                quoted(id)
            );
            findings.once(self.weight_of_omission(), Code::Structure, message);
            return None;
        };
        // In a message group, `time` comes before the section that shows the format.
        if self.version.has_key_families() && !is_cross && id != "time" {
            let own = &structure.components[column].id;
            findings.once(
                Weight::Warning,
                Code::Structure,
                format!("`{id}` is read as the key family's `{own}`"),
            );
        }
        Some(column)
    }

    /// Takes a value for the innermost level.
    #[inline]
    pub fn give(&mut self, column: usize, text: &str, findings: &mut Findings) {
        let structure = &*self.set.structure;
        let Some(level) = self.levels.last_mut() else {
            return;
        };
        let id = &structure.components[column].id;
        if level.is_settled {
            let message = format!("`{id}` comes after the data that it is for");
            return findings.report(Weight::Error, Code::Structure, message);
        }
        match level.values.set(column, text) {
            None => {}
            Some(earlier) if earlier == text => {
                findings.slip_of_form(Code::Duplicate, format!("`{id}` is given twice"))
            }
            Some(earlier) => {
                let message = format!(
                    "`{id}` is given twice, as {} and as {}",
                    quoted(&earlier),
                    quoted(text)
                );
                findings.report(Weight::Error, Code::Duplicate, message);
            }
        }
        if structure.time == Some(column) {
            // A start day may still follow, and then the period waits for the level's end.
            if structure.start_day.is_none() {
                level.period = self.check.period((structure, column), text, None, findings);
            }
        } else if !(self.has_explicit_measures && structure.measure() == Some(column)) {
            self.check.value(structure, column, text, findings);
        }
    }

    /// Notes that the innermost level has annotations.
    pub fn annotate(&mut self) {
        if let Some(level) = self.levels.last_mut() {
            level.has_annotations = true;
        }
    }

    /// Settles the innermost level, because one of this place is about to open in it.
    #[inline]
    pub fn prepare(&mut self, inner: Place, findings: &mut Findings) {
        if let Some(level) = self.levels.last_mut() {
            level.has_children = true;
            if !level.is_settled {
                self.settle(Some(inner), findings);
            }
        }
    }

    #[inline]
    pub fn open(&mut self, place: Place, findings: &mut Findings) {
        let outer = self.levels.last();
        let is_ruled_out = outer.is_some_and(|it| it.is_ruled_out);
        let is_in_series = outer.is_some_and(|it| it.place == Place::Series);
        match (self.layout, place) {
            (Layout::Flat, Place::Series) => {
                let structure = self.structure();
                let varying = structure
                    .time
                    .unwrap_or(structure.dimensions.saturating_sub(1));
                self.change_layout(Layout::Series(varying), findings);
            }
            (Layout::Series(_), Place::Observation) if !is_in_series => {
                self.change_layout(Layout::Flat, findings)
            }
            _ => {}
        }
        self.levels.push(Level {
            place,
            values: Values::default(),
            period: None,
            is_settled: false,
            has_children: false,
            has_annotations: false,
            is_ruled_out,
        });
    }

    #[inline]
    pub fn close(&mut self, findings: &mut Findings) {
        if self.levels.last().is_some_and(|it| !it.is_settled) {
            self.settle(None, findings);
        }
        self.levels.pop();
        if self.levels.is_empty() {
            self.judge_by_late_groups(findings);
        }
    }

    /// `inner` is the place of the level that opens, if the level has not ended.
    fn settle(&mut self, inner: Option<Place>, findings: &mut Findings) {
        let Some(mut level) = self.levels.pop() else {
            return;
        };
        level.is_settled = true;
        if level.has_annotations && self.is_deletion() {
            self.check_annotated_deletion(&level, findings);
        }
        match level.place {
            Place::Observation => self.settle_observation(&mut level, findings),
            Place::DataSet => self.settle_data_set(&mut level, inner, findings),
            _ if self.layout == Layout::CrossSectional => {
                self.settle_cross_level(&mut level, findings)
            }
            Place::Series => self.settle_series(&mut level, findings),
            Place::Group(_) | Place::PartialKey => self.settle_group(&mut level, findings),
        }
        self.levels.push(level);
    }

    fn change_layout(&mut self, found: Layout, findings: &mut Findings) {
        let words = |layout| match layout {
            Layout::Series(column) => {
                format!("series along `{}`", self.structure().components[column].id)
            }
            _ => "observations without series".to_owned(),
        };
        if self.is_layout_stated || self.version.has_key_families() {
            let message = format!(
                "the message announces {}, but the data set has {}",
                words(self.layout),
                words(found)
            );
            findings.once(Weight::Slip, Code::Structure, message);
        }
        (self.layout, self.is_layout_stated) = (found, false);
    }

    /// The value that `level` has or inherits from the open levels.
    #[inline]
    fn inherited<'a>(&'a self, level: &'a Level, column: usize) -> Option<&'a str> {
        let outer = || {
            self.levels
                .iter()
                .rev()
                .find_map(|it| it.values.get(column))
        };
        level.values.get(column).or_else(outer)
    }

    /// The values of `level`, with all that it inherits from the open levels.
    fn all_values(&self, level: &Level) -> Values {
        let mut values = level.values.clone();
        for outer in self.levels.iter().rev() {
            values.inherit(&outer.values);
        }
        values
    }
}
