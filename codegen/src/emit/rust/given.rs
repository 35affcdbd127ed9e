//! The names that an earlier run gave, which this one keeps.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::ops::Bound;

use super::api::{Api, Entry};

/// What a field or variant asks for. It keeps its name for as long as this stays the same.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Claim {
    pub wanted: String,
    pub xml: Option<String>,
    /// What tells it from others with the same name in XML, or with none.
    pub of: Option<String>,
}

pub struct Given<'a> {
    modules: HashMap<&'a str, &'a str>,
    entries: BTreeMap<&'a str, &'a Entry>,
}

/// The names of one item's members. Equal claims get theirs in order.
#[derive(Default)]
pub struct GivenMembers<'a>(HashMap<Claim, VecDeque<&'a str>>);

impl<'a> Given<'a> {
    pub fn new(earlier: &'a Api) -> Self {
        let modules = earlier.modules.iter().filter_map(|module| {
            let name = module.given.as_deref().unwrap_or(&module.name);
            Some((module.namespace.as_deref()?, name))
        });
        let entries = earlier.entries.iter();
        Self {
            modules: modules.collect(),
            entries: entries.map(|entry| (entry.key.as_str(), entry)).collect(),
        }
    }

    /// The name of a namespace's module, which is empty for the root.
    pub fn module(&self, namespace: &str) -> Option<&'a str> {
        self.modules.get(namespace).copied()
    }

    pub fn entry(&self, key: &str) -> Option<&'a Entry> {
        self.entries.get(key).copied()
    }

    pub fn item(&self, key: &str) -> Option<&'a str> {
        let entry = self.entry(key)?;
        Some(entry.given.as_deref().unwrap_or(entry.module_and_name().1))
    }

    /// Whether a name was given to what has this key, or to a part of it.
    pub fn knows(&self, key: &str) -> bool {
        let start = format!("{key}/");
        let bounds = (Bound::Included(start.as_str()), Bound::Unbounded);
        let next = self.entries.range::<str, _>(bounds).next();
        self.entries.contains_key(key) || next.is_some_and(|(part, _)| part.starts_with(&start))
    }

    pub fn members(&self, key: &str) -> GivenMembers<'a> {
        let mut names = GivenMembers::default();
        for member in self.entry(key).iter().flat_map(|entry| &entry.members) {
            let name = member.given.as_deref().unwrap_or(&member.name);
            let claim = Claim {
                wanted: member.wanted.as_deref().unwrap_or(name).to_owned(),
                xml: member.xml.clone(),
                of: member.of.clone(),
            };
            names.0.entry(claim).or_default().push_back(name);
        }
        names
    }
}

impl<'a> GivenMembers<'a> {
    pub fn take(&mut self, claim: &Claim) -> Option<&'a str> {
        self.0.get_mut(claim)?.pop_front()
    }
}
