//! XSD 1.1's assertions are not evaluated, so no verdict that depends on one is `compatible`.

use std::collections::BTreeSet;

use super::assemble::Entry;
use super::change::Outcome;
use super::{Change, Kind, Side};
use crate::emit::outline::outline;
use crate::graph::Graph;

/// The change that stands for all assertions, unless they are known to mean what they meant.
pub fn undecided(old: &Graph, new: &Graph, has_other_changes: bool) -> Option<Entry> {
    let (before, after) = (assertions(old), assertions(new));
    if before.is_empty() && after.is_empty() {
        return None;
    }
    // An assertion can look at anything inside its element, and types inherit it.
    let is_rest_equal = !has_other_changes && outline(old) == outline(new);
    let changed = before.symmetric_difference(&after);
    let contexts: BTreeSet<_> = changed.map(|(_, context, _)| *context).collect();
    let message = match (contexts.is_empty(), is_rest_equal) {
        (true, true) => return None,
        (true, false) => "the other changes may affect its assertions".to_owned(),
        (false, _) => format!(
            "assertions changed in {}",
            Vec::from_iter(contexts).join(", ")
        ),
    };
    let mut change = Change::new(Kind::Content, "schema".into(), message);
    for (side, source, target) in [(Side::Old, &before, &after), (Side::New, &after, &before)] {
        let is_met = target.is_empty() || (is_rest_equal && target.is_subset(source));
        if !is_met {
            let reason = "assertions are not evaluated".into();
            change.record(side, Outcome::Undecided(reason));
        }
    }
    Some(Entry::new(change))
}

/// The namespace, context and test of each.
fn assertions(graph: &Graph) -> BTreeSet<(&str, &str, &str)> {
    let all = graph.assertions.iter();
    all.map(|it| (&*it.namespace, &*it.context, &*it.test))
        .collect()
}
