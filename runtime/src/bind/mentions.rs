//! Finding the prefixes that a value uses, as an XPath does.

use crate::xml::{Prefixes, Scope};

/// The bindings of whatever stands in a text as the prefix of a name, each once.
pub(super) fn mentioned<'s>(text: &'s str, scope: &'s Scope) -> Vec<(&'s str, &'s str)> {
    let starts_name = |c: char| c.is_alphabetic() || c == '_';
    let is_in_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '.' | '·');
    let pieces = text.split(':');
    let mut bindings: Vec<_> = (pieces.clone().zip(pieces.skip(1)))
        .filter(|(_, after)| after.starts_with(|c| starts_name(c) || c == '*'))
        .filter_map(|(before, _)| {
            let word = &before[before.trim_end_matches(is_in_name).len()..];
            let prefix = word.trim_start_matches(|c| !starts_name(c));
            let uri = scope
                .namespace_of(prefix)
                .filter(|_| !matches!(prefix, "" | "xml"))?;
            Some((prefix, uri))
        })
        .collect();
    bindings.sort_unstable();
    bindings.dedup();
    bindings
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prefixes_are_found_wherever_a_name_can_start() {
        let mut scope = Scope::default();
        for prefix in ["a", "b", "c", "d", "http", "unused"] {
            scope.bind(prefix, "urn:x");
        }
        let text = "/a:Order[@b:id = 2-c:n]/child::d:* | a:x | nota:y | xml:lang | http://x";
        let found: Vec<_> = mentioned(text, &scope)
            .iter()
            .map(|(prefix, _)| *prefix)
            .collect();
        assert_eq!(found, ["a", "b", "c", "d"]);
    }
}
