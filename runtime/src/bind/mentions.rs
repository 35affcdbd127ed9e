//! Finding the prefixes that a value uses, as an XPath does.

use crate::xml::{Prefixes, Scope};

/// Whether a colon stands before what may be a name, unlike in a time or after a URL's scheme.
/// Every value is asked, so eight bytes are searched for a colon at a time.
#[inline]
pub(super) fn may_mention(text: &[u8]) -> bool {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    let colons = |word: &[u8; 8]| {
        let zeroed = u64::from_ne_bytes(*word) ^ (ONES * u64::from(b':'));
        zeroed.wrapping_sub(ONES) & !zeroed & (ONES << 7) != 0
    };
    let has_colon = match text.last_chunk() {
        Some(last) => colons(last) || text.as_chunks().0.iter().any(colons),
        None => text.contains(&b':'),
    };
    has_colon && has_colon_before_name(text)
}

fn has_colon_before_name(text: &[u8]) -> bool {
    let pairs = text.iter().zip(text.get(1..).unwrap_or_default());
    // Without an early exit the search is vectorized.
    pairs.fold(false, |found, (&first, &next)| {
        found | ((first == b':') & ((next >= b'A') | (next == b'*')))
    })
}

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
    fn the_quick_test_finds_a_prefix_at_every_place() {
        for (before, after) in (1..20).flat_map(|before| (1..20).map(move |after| (before, after)))
        {
            let text = |middle| format!("{}{middle}{}", "a".repeat(before), "é".repeat(after));
            assert!(may_mention(text(":").as_bytes()));
            assert!(!may_mention(text(";").as_bytes()) && !may_mention(text(":/").as_bytes()));
        }
    }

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
