//! Declarations that a document asks for and the plan lacks.

use super::Validator;
use crate::xml::Tag;

/// What a further schema would have to declare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Need {
    /// A global element, for a wildcard.
    Element,
    /// A member of a substitution group, for an element that has no place.
    Substitute,
    /// The type that an `xsi:type` names.
    Type,
    /// A global attribute, for a wildcard.
    Attribute,
}

/// Hears of each need, with the namespace and the local name.
pub type OnNeed<'a> = &'a dyn Fn(Need, &str, &str);

impl Validator<'_> {
    pub fn lacks(&self, need: Need, namespace: &str, local: &str) {
        if let Some(on_need) = self.on_need {
            on_need(need, namespace, local);
        }
    }

    /// An element that its parent's model does not name may be a substitute from another schema.
    pub fn lacks_place(&self, tag: &Tag) {
        if self.plan.global_element(tag.namespace, tag.local).is_none() {
            self.lacks(Need::Substitute, tag.uri(), tag.local);
        }
    }
}
