//! The values under a table's keys. A wrong one is reported and gives `None`, so that reading
//! goes on.

use crate::Diagnostic;
use crate::input::toml_node::TomlValue;
use crate::read::iso20022::model::Place;
use crate::read::iso20022::problems::Problems;

pub(super) struct Reader<'r> {
    pub problems: &'r mut Problems,
}

impl Reader<'_> {
    pub fn ok<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.problems.push(error)).ok()
    }

    /// Checks that this is a table, and reports each of its keys that is not one of these.
    pub fn table(&mut self, node: TomlValue, keys: &[&str]) -> Option<()> {
        let errors = self.ok(node.unknown_keys(keys))?;
        errors.for_each(|error| self.problems.push(error));
        Some(())
    }

    /// The entries of a table whose keys are the user's own names.
    pub fn entries<'a>(
        &mut self,
        owner: TomlValue<'a>,
        key: &str,
    ) -> Vec<(&'a str, Place, TomlValue<'a>)> {
        let entries = self
            .optional(owner, key, TomlValue::entries)
            .into_iter()
            .flatten();
        entries
            .map(|(name, range, node)| (name, node.source.span(range).into(), node))
            .collect()
    }

    pub fn optional<'a, T>(
        &mut self,
        table: TomlValue<'a>,
        key: &str,
        read: impl FnOnce(TomlValue<'a>) -> Result<T, Diagnostic>,
    ) -> Option<T> {
        self.ok(read(table.get(key)?))
    }

    pub fn string(&mut self, table: TomlValue, key: &str) -> Option<String> {
        self.optional(table, key, TomlValue::string)
            .map(str::to_owned)
    }

    pub fn required(&mut self, table: TomlValue, key: &str) -> Option<String> {
        self.ok(table.required(key))?;
        self.string(table, key)
    }

    pub fn doc(&mut self, table: TomlValue) -> Option<String> {
        crate::read::iso20022::prose(self.optional(table, "doc", TomlValue::string)?)
    }

    /// The items of an array that `read` accepts; none if the key is absent.
    pub fn list<'a, T>(
        &mut self,
        table: TomlValue<'a>,
        key: &str,
        mut read: impl FnMut(&mut Self, TomlValue<'a>) -> Option<T>,
    ) -> Vec<T> {
        let items = self
            .optional(table, key, TomlValue::array)
            .into_iter()
            .flatten();
        items.filter_map(|item| read(self, item)).collect()
    }

    /// The strings of an array, with their places.
    pub fn strings(&mut self, table: TomlValue, key: &str) -> Vec<(String, Place)> {
        self.list(table, key, |reader, item| {
            Some((reader.ok(item.string())?.to_owned(), item.span().into()))
        })
    }
}
