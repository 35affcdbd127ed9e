//! The values under a table's keys. A wrong one is reported and gives `None`, so that reading
//! goes on.

use crate::Diagnostic;
use crate::iso20022::model::Place;
use crate::iso20022::problems::Problems;
use crate::toml_node::Node;

pub(super) struct Reader<'r> {
    pub problems: &'r mut Problems,
}

impl Reader<'_> {
    pub fn ok<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.problems.push(error)).ok()
    }

    /// Checks that this is a table, and reports each of its keys that is not one of these.
    pub fn table(&mut self, node: Node, keys: &[&str]) -> Option<()> {
        let errors = self.ok(node.unknown_keys(keys))?;
        errors.for_each(|error| self.problems.push(error));
        Some(())
    }

    /// The entries of a table whose keys are the user's own names.
    pub fn entries<'a>(&mut self, owner: Node<'a>, key: &str) -> Vec<(&'a str, Place, Node<'a>)> {
        let entries = self
            .optional(owner, key, Node::entries)
            .into_iter()
            .flatten();
        entries
            .map(|(name, range, node)| (name, node.source.span(range).into(), node))
            .collect()
    }

    pub fn optional<'a, T>(
        &mut self,
        table: Node<'a>,
        key: &str,
        read: impl FnOnce(Node<'a>) -> Result<T, Diagnostic>,
    ) -> Option<T> {
        self.ok(read(table.get(key)?))
    }

    pub fn string(&mut self, table: Node, key: &str) -> Option<String> {
        self.optional(table, key, Node::string).map(str::to_owned)
    }

    pub fn required(&mut self, table: Node, key: &str) -> Option<String> {
        self.ok(table.required(key))?;
        self.string(table, key)
    }

    pub fn doc(&mut self, table: Node) -> Option<String> {
        crate::iso20022::prose(self.optional(table, "doc", Node::string)?)
    }

    /// The items of an array that `read` accepts; none if the key is absent.
    pub fn list<'a, T>(
        &mut self,
        table: Node<'a>,
        key: &str,
        mut read: impl FnMut(&mut Self, Node<'a>) -> Option<T>,
    ) -> Vec<T> {
        let items = self.optional(table, key, Node::array).into_iter().flatten();
        items.filter_map(|item| read(self, item)).collect()
    }

    /// The strings of an array, with their places.
    pub fn strings(&mut self, table: Node, key: &str) -> Vec<(String, Place)> {
        self.list(table, key, |reader, item| {
            Some((reader.ok(item.string())?.to_owned(), item.span().into()))
        })
    }
}
