//! All the rules of a plan, from which the options choose.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::Rule;
use super::program::{Program, Tree};
use crate::index::{ElementIndex, TypeIndex};

/// The name of a set of rules that run only by choice, such as a payment scheme's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Profile(&'static str);

impl Profile {
    /// The rules for SEPA credit transfers and direct debits.
    pub const SEPA: Self = Self("sepa");

    /// The rules of the files that say `profile = "NAME"`.
    pub const fn named(name: &'static str) -> Self {
        Self(name)
    }

    /// Its name.
    pub const fn name(self) -> &'static str {
        self.0
    }
}

impl From<&'static str> for Profile {
    fn from(name: &'static str) -> Self {
        Self(name)
    }
}

/// Where the paths of a rule start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Anchor {
    /// At each element of exactly this type.
    Type(TypeIndex),
    /// At this element, when it is the root of a document.
    Root(ElementIndex),
}

/// One thing that a rulebook says about an anchor.
#[derive(Clone, Debug)]
pub enum Provision {
    /// A rule.
    Rule(Rule),
    /// The findings inside some elements are labelled with a key.
    Record {
        /// The path to those elements.
        context: String,
        /// The paths from there to the parts of the key.
        key: Vec<String>,
    },
    /// The profile of this name is written for the root.
    Profile(String),
    /// The root has rules that are not known here, which reports name in these words.
    Gap(String),
}

/// The rules of a plan. Each choice among them is compiled when a document first needs it.
#[derive(Debug, Default)]
pub struct Rulebook {
    provisions: Vec<(Anchor, Provision)>,
    without_profile: Programs,
    profiles: BTreeMap<String, Programs>,
}

#[derive(Debug, Default)]
struct Programs {
    without_codes: OnceLock<Program>,
    with_codes: OnceLock<Program>,
}

impl Rulebook {
    /// Adds a provision whose paths the generator has checked.
    pub fn add(&mut self, anchor: Anchor, provision: Provision) {
        if let Provision::Profile(name)
        | Provision::Rule(Rule {
            profile: Some(name),
            ..
        }) = &provision
        {
            self.profiles.entry(name.clone()).or_default();
        }
        self.provisions.push((anchor, provision));
    }

    /// The rules that run under this profile, with or without code sets.
    pub(crate) fn program(&self, profile: Option<Profile>, has_codes: bool) -> &Program {
        let profile = profile.map(Profile::name);
        let programs = profile.and_then(|name| self.profiles.get(name));
        let programs = programs.unwrap_or(&self.without_profile);
        let program = if has_codes {
            &programs.with_codes
        } else {
            &programs.without_codes
        };
        program.get_or_init(|| Program::new(self.trees(profile, has_codes)))
    }

    fn trees(&self, profile: Option<&str>, has_codes: bool) -> BTreeMap<Anchor, Tree> {
        let mut trees = BTreeMap::<Anchor, Tree>::new();
        for (anchor, provision) in &self.provisions {
            let tree = trees.entry(*anchor).or_default();
            match provision {
                Provision::Rule(rule) => {
                    let is_chosen = rule.profile.is_none() || rule.profile.as_deref() == profile;
                    if is_chosen && (has_codes || rule.code_set().is_none()) {
                        tree.add_rule(rule);
                    }
                }
                Provision::Record { context, key } => tree.add_record(context, key),
                Provision::Profile(name) => tree.has_profile |= Some(name.as_str()) == profile,
                Provision::Gap(gap) => tree.gaps.push(gap.clone()),
            }
        }
        trees
    }
}
