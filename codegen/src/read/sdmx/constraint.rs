//! Constraints on the content of data, as plain data.

use std::collections::{BTreeMap, BTreeSet};

use super::model::{Artefact, Header, Item};

/// A constraint on what is allowed. Those that only describe the data at hand are not read.
pub(crate) struct Constraint {
    pub header: Header,
    pub attached_to: Vec<Artefact>,
    /// The element, such as `DataProvider`, that attaches it to data in a way that is not followed.
    /// Such a constraint is not read any further.
    pub other_attachment: Option<String>,
    pub regions: Vec<Region>,
    /// What it states beyond its regions, such as "key sets".
    pub other_parts: BTreeSet<&'static str>,
}

/// A cube region: the data that meets all of its selections.
pub(crate) struct Region {
    /// Whether the region is allowed, as opposed to ruled out.
    pub include: bool,
    pub selections: Vec<Selection>,
}

/// The values that one component has in a region.
pub(crate) struct Selection {
    pub component: String,
    /// Whether the listed values are in the region, as opposed to all others.
    pub include: bool,
    pub members: Vec<Member>,
    pub from: Option<Bound>,
    pub to: Option<Bound>,
}

/// One end of a range of time.
pub(crate) struct Bound {
    pub period: String,
    pub is_inclusive: bool,
}

#[derive(Clone)]
pub(crate) struct Member {
    /// A value, in which `%` stands for any text.
    pub pattern: String,
    pub cascade: Cascade,
}

/// Whether the codes below a member are meant too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cascade {
    None,
    Descendants,
    OnlyDescendants,
}

impl Member {
    pub fn is_wildcard(&self) -> bool {
        self.pattern.contains('%')
    }

    pub fn matches(&self, value: &str) -> bool {
        let mut parts = self.pattern.split('%');
        let Some(mut rest) = parts.next().and_then(|first| value.strip_prefix(first)) else {
            return false;
        };
        let Some(last) = parts.next_back() else {
            return rest.is_empty();
        };
        for part in parts {
            match rest.split_once(part) {
                Some((_, after)) => rest = after,
                None => return false,
            }
        }
        rest.ends_with(last)
    }
}

/// The values that the members name, with wildcards and hierarchies expanded over `codes`.
pub(crate) fn select(members: &[Member], codes: &[Item]) -> BTreeSet<String> {
    let mut selected = BTreeSet::new();
    let mut parents = Vec::new();
    for member in members {
        let mut ids = vec![member.pattern.as_str()];
        if member.is_wildcard() {
            let all = codes.iter().map(|code| code.id.as_str());
            ids = all.filter(|id| member.matches(id)).collect();
        }
        if member.cascade != Cascade::OnlyDescendants {
            selected.extend(ids.iter().map(|id| (*id).to_owned()));
        }
        if member.cascade != Cascade::None {
            parents.extend(ids);
        }
    }
    let mut children: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for code in codes {
        if let Some(parent) = &code.parent {
            children.entry(parent).or_default().push(&code.id);
        }
    }
    // Each parent's children are taken out, so a circle of parents ends.
    while let Some(parent) = parents.pop() {
        for child in children.remove(parent).unwrap_or_default() {
            selected.insert(child.to_owned());
            parents.push(child);
        }
    }
    selected
}
