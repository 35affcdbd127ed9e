//! Typed and located access to TOML values.

use std::ops::Range;
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::Diagnostic;
use crate::iso20022::model::Place;
use crate::iso20022::problems::Problems;
use crate::source::Source;

pub(super) type Value<'v> = Spanned<DeValue<'v>>;

/// Reads values. A wrong one is reported and gives `None`, so that reading goes on.
pub(super) struct Reader<'r> {
    pub source: &'r Arc<Source>,
    pub problems: &'r mut Problems,
}

/// A table whose keys have been checked.
pub(super) struct Fields<'v> {
    table: &'v DeTable<'v>,
    pub place: Place,
}

impl<'v> Fields<'v> {
    pub fn get(&self, key: &str) -> Option<&'v Value<'v>> {
        self.table.get(key)
    }
}

impl Reader<'_> {
    pub fn place(&self, range: Range<usize>) -> Place {
        self.source.span(range).into()
    }

    pub fn report(&mut self, range: Range<usize>, problem: Diagnostic) {
        self.problems.add(self.source.span(range), problem);
    }

    pub fn mismatch<T>(&mut self, value: &Value, expected: &str) -> Option<T> {
        let found = match value.get_ref() {
            DeValue::String(text) => format!("{text:?}"),
            other => format!("a TOML {}", other.type_str()),
        };
        self.report(
            value.span(),
            Diagnostic::error(format!("expected {expected}, found {found}")),
        );
        None
    }

    /// The entries of a table whose keys are the user's own names.
    pub fn entries<'v>(
        &mut self,
        value: Option<&'v Value<'v>>,
    ) -> Vec<(&'v str, Place, &'v Value<'v>)> {
        let table = value.and_then(|value| self.as_table(value));
        let entries = table.into_iter().flatten();
        entries
            .map(|(key, value)| (key.get_ref().as_ref(), self.place(key.span()), value))
            .collect()
    }

    fn as_table<'v>(&mut self, value: &'v Value<'v>) -> Option<&'v DeTable<'v>> {
        value
            .get_ref()
            .as_table()
            .or_else(|| self.mismatch(value, "a table"))
    }

    pub fn fields<'v>(&mut self, value: &'v Value<'v>, keys: &[&str]) -> Option<Fields<'v>> {
        let table = self.as_table(value)?;
        for key in table
            .keys()
            .filter(|key| !keys.contains(&key.get_ref().as_ref()))
        {
            let problem = Diagnostic::error(format!("unknown key `{}`", key.get_ref()))
                .with_help(format!("the keys here are {}", keys.join(", ")))
                .suggest(key.get_ref(), keys.iter().copied());
            self.report(key.span(), problem);
        }
        let place = self.place(value.span());
        Some(Fields { table, place })
    }

    pub fn as_string(&mut self, value: &Value) -> Option<String> {
        let text = value
            .get_ref()
            .as_str()
            .or_else(|| self.mismatch(value, "a string"));
        text.map(str::to_owned)
    }

    pub fn located_string(&mut self, value: &Value) -> Option<(String, Place)> {
        Some((self.as_string(value)?, self.place(value.span())))
    }

    pub fn string(&mut self, fields: &Fields, key: &str) -> Option<String> {
        self.as_string(fields.get(key)?)
    }

    pub fn doc(&mut self, fields: &Fields) -> Option<String> {
        crate::iso20022::prose(&self.string(fields, "doc")?)
    }

    pub fn required(&mut self, fields: &Fields, key: &str) -> Option<String> {
        if fields.get(key).is_none() {
            self.problems
                .error(&fields.place, format!("the key `{key}` is missing"));
        }
        self.string(fields, key)
    }

    pub fn flag(&mut self, fields: &Fields, key: &str) -> Option<bool> {
        let value = fields.get(key)?;
        value
            .get_ref()
            .as_bool()
            .or_else(|| self.mismatch(value, "true or false"))
    }

    /// A string, number or date, digit for digit as it was written.
    pub fn literal(&mut self, value: &Value) -> Option<String> {
        match value.get_ref() {
            DeValue::String(text) => Some(text.to_string()),
            DeValue::Integer(number) if number.radix() == 10 => Some(number.as_str().to_owned()),
            DeValue::Float(number) => Some(number.as_str().to_owned()),
            DeValue::Datetime(_) | DeValue::Boolean(_) => {
                self.source.text.get(value.span()).map(str::to_owned)
            }
            _ => self.mismatch(value, "a string, a decimal number or a date"),
        }
    }

    /// The items of an array that `read` accepts; none if the key is absent.
    pub fn list<'v, T>(
        &mut self,
        fields: &Fields<'v>,
        key: &str,
        mut read: impl FnMut(&mut Self, &'v Value<'v>) -> Option<T>,
    ) -> Vec<T> {
        let array = fields.get(key).and_then(|value| {
            let array = value.get_ref().as_array();
            array.or_else(|| self.mismatch(value, "an array"))
        });
        let items = array.into_iter().flat_map(|array| array.iter());
        items.filter_map(|item| read(self, item)).collect()
    }
}
