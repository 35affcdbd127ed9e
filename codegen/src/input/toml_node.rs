//! TOML values that know their place, for located errors.

use std::ops::Range;
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use crate::Diagnostic;
use crate::input::source::{Source, Span};

#[derive(Clone, Copy)]
pub(crate) struct TomlValue<'a> {
    pub source: &'a Arc<Source>,
    pub value: &'a Spanned<DeValue<'a>>,
}

/// A key, its place and its value.
pub(crate) type Entry<'a> = (&'a str, Range<usize>, TomlValue<'a>);

pub(crate) fn parse(source: &Arc<Source>) -> Result<Spanned<DeValue<'_>>, Diagnostic> {
    match DeTable::parse(&source.text) {
        Ok(table) => Ok(Spanned::new(0..0, DeValue::Table(table.into_inner()))),
        Err(error) => {
            let span = source.span(error.span().unwrap_or_default());
            Err(Diagnostic::error(format!("not valid TOML: {}", error.message())).at(span))
        }
    }
}

impl<'a> TomlValue<'a> {
    pub fn span(self) -> Span {
        self.source.span(self.value.span())
    }

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span())
    }

    /// Places an error here.
    pub fn locate<T>(self, result: Result<T, Diagnostic>) -> Result<T, Diagnostic> {
        result.map_err(|diagnostic| diagnostic.at(self.span()))
    }

    fn mismatch(self, expected: &str) -> Diagnostic {
        let found = self.value.get_ref().type_str();
        self.error(format!("expected {expected}, found {found}"))
    }

    pub fn is_table(self) -> bool {
        self.value.get_ref().is_table()
    }

    pub fn is_number(self) -> bool {
        matches!(
            self.value.get_ref(),
            DeValue::Integer(_) | DeValue::Float(_)
        )
    }

    /// A table's keys in order, with their places and their values.
    pub fn entries(self) -> Result<Vec<Entry<'a>>, Diagnostic> {
        let table = self.value.get_ref().as_table();
        let table = table.ok_or_else(|| self.mismatch("a table"))?;
        let entries = table.iter();
        let entries = entries.map(|(key, value)| (&**key.get_ref(), key.span(), self.with(value)));
        let mut entries: Vec<_> = entries.collect();
        // Another crate of the user's build may turn on the feature `preserve_order` of `toml`.
        entries.sort_by_key(|(key, ..)| *key);
        Ok(entries)
    }

    /// Checks that this is a table with no other keys than these.
    pub fn only(self, keys: &[&str]) -> Result<(), Diagnostic> {
        self.unknown_keys(keys)?.next().map_or(Ok(()), Err)
    }

    /// An error for each key of this table that is not one of these.
    pub fn unknown_keys(
        self,
        keys: &[&str],
    ) -> Result<impl Iterator<Item = Diagnostic>, Diagnostic> {
        let table = self.value.get_ref().as_table();
        let is_known = |key: &Spanned<DeString>| keys.contains(&&**key.get_ref());
        // Nearly every table has none, and then its entries need not be sorted.
        let entries = match table {
            Some(table) if table.keys().all(is_known) => Vec::new(),
            _ => self.entries()?,
        };
        let others = entries.into_iter().filter(|(key, ..)| !keys.contains(key));
        Ok(
            others
                .map(move |(key, range, _)| unknown("key", key, keys).at(self.source.span(range))),
        )
    }

    pub fn get(self, key: &str) -> Option<Self> {
        Some(self.with(self.value.get_ref().get(key)?))
    }

    pub fn required(self, key: &str) -> Result<Self, Diagnostic> {
        self.get(key)
            .ok_or_else(|| self.error(format!("the key `{key}` is missing")))
    }

    /// The one of these keys that the table has, if any.
    pub fn one_of<'k>(self, keys: &[&'k str]) -> Result<Option<(&'k str, Self)>, Diagnostic> {
        let mut found = keys.iter().filter_map(|key| Some((*key, self.get(key)?)));
        match (found.next(), found.next()) {
            (Some((first, _)), Some((second, node))) => {
                Err(node.error(format!("`{first}` and `{second}` exclude each other")))
            }
            (only, _) => Ok(only),
        }
    }

    /// Like [`one_of`](Self::one_of), where one is required.
    pub fn choice<'k>(self, keys: &[&'k str]) -> Result<(&'k str, Self), Diagnostic> {
        self.one_of(keys)?
            .ok_or_else(|| self.error(format!("one of {} is missing", listed(keys))))
    }

    /// The items of an array, which may have none.
    pub fn array(self) -> Result<Vec<Self>, Diagnostic> {
        let array = self.value.get_ref().as_array();
        let array = array.ok_or_else(|| self.mismatch("an array"))?;
        Ok(array.iter().map(|item| self.with(item)).collect())
    }

    /// The items of an array, or else this one value.
    pub fn items(self) -> Result<Vec<Self>, Diagnostic> {
        match self.value.get_ref().as_array() {
            Some(array) if array.is_empty() => Err(self.error("this list is empty")),
            Some(_) => self.array(),
            None => Ok(vec![self]),
        }
    }

    pub fn boolean(self) -> Result<bool, Diagnostic> {
        let truth = self.value.get_ref().as_bool();
        truth.ok_or_else(|| self.mismatch("true or false"))
    }

    pub fn string(self) -> Result<&'a str, Diagnostic> {
        let text = self.value.get_ref().as_str();
        text.ok_or_else(|| self.mismatch("a string"))
    }

    /// A string, or a number, date or boolean as XML would spell it, digit for digit.
    pub fn constant(self) -> Result<String, Diagnostic> {
        match self.value.get_ref() {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Integer(number) if number.radix() == 10 => Ok(number.as_str().to_owned()),
            DeValue::Float(number) => Ok(number.as_str().to_owned()),
            DeValue::Boolean(truth) => Ok(truth.to_string()),
            DeValue::Datetime(_) => {
                let written = self.source.text.get(self.value.span()).unwrap_or_default();
                Ok(written.replace(' ', "T").to_ascii_uppercase())
            }
            _ => Err(self.mismatch("a string, a decimal number, a date or a boolean")),
        }
    }

    /// What this string stands for.
    pub fn named<T: Copy>(self, what: &str, names: &[(&str, T)]) -> Result<T, Diagnostic> {
        let text = self.string()?;
        let found = names.iter().find(|(name, _)| *name == text);
        found.map(|(_, value)| *value).ok_or_else(|| {
            let names: Vec<_> = names.iter().map(|(name, _)| *name).collect();
            unknown(what, text, &names).at(self.span())
        })
    }

    fn with(self, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self { value, ..self }
    }
}

fn unknown(what: &str, found: &str, known: &[&str]) -> Diagnostic {
    Diagnostic::error(format!("unknown {what} `{found}`"))
        .with_help(format!("expected one of {}", listed(known)))
        .suggest(found, known.iter().copied())
}

fn listed(names: &[&str]) -> String {
    format!("`{}`", names.join("`, `"))
}
