//! Names that share a Rust scope, and who gives way when two collide.

use std::collections::BTreeMap;

use crate::emit::rust::identifier::{Case, Scope, is_legal, is_prelude, spelling};
use crate::emit::rust::model::Label;

/// The labels that share a Rust scope, in the order of their claims.
pub struct Siblings<'m> {
    pub labels: Vec<&'m mut Label>,
    /// What the key of a rename says before one of their names: `Type/`, or nothing for items.
    pub owners: Vec<String>,
    pub reserved: Vec<&'static str>,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Item,
    Field,
    Variant,
}

impl Role {
    pub fn case(self) -> Case {
        match self {
            Self::Item | Self::Variant => Case::Pascal,
            Self::Field => Case::Snake,
        }
    }

    /// Whether a name from a user's file will do. The case keeps types and parameters apart.
    pub fn admits(self, name: &str) -> bool {
        is_legal(name)
            && name.starts_with(char::is_uppercase) == (self != Self::Field)
            && !(self == Self::Item && is_prelude(name))
    }
}

impl Siblings<'_> {
    /// Names the labels. `earlier` has the name that each had before, and `held` names are taken.
    pub fn name(self, earlier: Vec<Option<&str>>, held: &[&str]) {
        let mut scope = Scope::with(&[self.reserved.as_slice(), held].concat());
        let (mut first_spellings, mut newcomers) = (BTreeMap::new(), Vec::new());
        for (label, earlier) in self.labels.into_iter().zip(earlier) {
            match earlier.filter(|name| self.role.admits(name) && scope.reserve(name)) {
                Some(name) => {
                    let wanted = std::mem::replace(&mut label.rust, name.to_owned());
                    first_spellings.entry(wanted).or_insert(label.xml.clone());
                }
                None => newcomers.push(label),
            }
        }
        for label in newcomers {
            // How a name is spelt cannot set it apart from one that is spelt the same.
            let first = first_spellings
                .entry(label.rust.clone())
                .or_insert_with(|| label.xml.clone());
            let is_repeat = *first == label.xml
                && label.xml.as_deref().map(spelling) == Some(&label.distinction);
            let distinction = match (is_repeat, self.role) {
                (false, _) => &label.distinction,
                (true, Role::Item) => "Type",
                (true, Role::Field | Role::Variant) => "",
            };
            label.rust = scope.take(&label.rust, distinction, self.role.case());
        }
    }
}
