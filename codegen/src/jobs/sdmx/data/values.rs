//! Judges single values by the representations of their components.

use std::rc::Rc;

use compact_str::CompactString;
use venetian_runtime::internal::datatype::Datatype;
use venetian_runtime::internal::xml::Prefixes;

use super::findings::{Findings, Weight, quoted};
use super::keys::{QuickMap, quick_map};
use crate::Code;
use crate::jobs::sdmx::structure::Check;
use crate::jobs::sdmx::{Period, PeriodError, Structure};
use crate::read::sdmx::model::{Representation, Version};

/// How many periods are kept, so that they need not be read again.
const MOST_PERIODS: usize = 1 << 15;

/// No text type of SDMX holds a qualified name.
struct NoPrefixes;

impl Prefixes for NoPrefixes {
    fn namespace_of(&self, prefix: &str) -> Option<&str> {
        prefix.is_empty().then_some("")
    }
}

pub(super) struct ValueCheck {
    /// The version of the message.
    version: Version,
    /// The periods that have passed, all under `start_day`.
    periods: QuickMap<CompactString, Rc<Period>>,
    start_day: Option<String>,
    /// For each column, whether it has been named as unchecked.
    is_named: Vec<bool>,
}

impl ValueCheck {
    pub fn new(structure: &Structure, version: Version) -> Self {
        Self {
            version,
            periods: quick_map(),
            start_day: None,
            is_named: vec![false; structure.components.len()],
        }
    }

    #[inline]
    pub fn value(
        &mut self,
        structure: &Structure,
        column: usize,
        text: &str,
        findings: &mut Findings,
    ) {
        let component = &structure.components[column];
        match &component.check {
            Check::Datatype(datatype) => by_datatype(datatype, &component.id, text, findings),
            Check::Impossible(why) if !self.is_named[column] => {
                self.is_named[column] = true;
                findings.unchecked(format!(
                    "the values of `{}` are not checked: {why}",
                    component.id
                ));
            }
            Check::Impossible(_) | Check::Nothing => {}
        }
    }

    /// Reads a value of the time dimension, which is in `column`.
    #[inline]
    pub fn period(
        &mut self,
        (structure, column): (&Structure, usize),
        text: &str,
        start_day: Option<&str>,
        findings: &mut Findings,
    ) -> Option<Rc<Period>> {
        if self.start_day.as_deref() != start_day || self.periods.len() == MOST_PERIODS {
            self.start_day = start_day.map(str::to_owned);
            self.periods.clear();
        }
        if let Some(known) = self.periods.get(text) {
            return Some(Rc::clone(known));
        }
        let read = Period::of_data(text, start_day);
        let (period, expected) = match read {
            Ok(period) => match self.objection(structure, column, &period) {
                Some(expected) => (Some(Rc::new(period)), expected),
                None => {
                    let period = Rc::new(period);
                    self.periods.insert(text.into(), Rc::clone(&period));
                    return Some(period);
                }
            },
            Err(error @ PeriodError::StartDay) => {
                let found = quoted(start_day.unwrap_or_default());
                findings.mismatch(
                    Weight::Slip,
                    Code::Datatype,
                    "invalid start day",
                    found,
                    error.to_string(),
                );
                return None;
            }
            Err(error) => (None, error.to_string()),
        };
        if !findings.schema_objected {
            findings.mismatch(
                Weight::Slip,
                Code::Datatype,
                "invalid period",
                quoted(text),
                expected,
            );
        }
        period
    }

    /// What would have been right, if this is not a period of the right kind.
    fn objection(&self, structure: &Structure, column: usize, period: &Period) -> Option<String> {
        // Data that was converted keeps the spelling of its structure's version.
        let is_converted =
            structure.version < self.version && period.is_spelt_as_in(structure.version);
        if !period.is_spelt_as_in(self.version) && !is_converted {
            return Some(format!("a period as SDMX {} spells it", self.version));
        }
        let Representation::Text(format) = &structure.components[column].representation else {
            return None;
        };
        let text_type = format.text_type.as_deref()?;
        (!period.is_of_type(text_type)).then(|| format!("a period of the type {text_type}"))
    }
}

#[inline]
pub(super) fn by_datatype(datatype: &Datatype, id: &str, text: &str, findings: &mut Findings) {
    if let Err(error) = datatype.check(&datatype.normalize(text), &NoPrefixes) {
        let problem = format!("invalid value of `{id}`");
        findings.mismatch(
            Weight::Slip,
            error.code,
            &problem,
            error.found,
            error.expected,
        );
    }
}
