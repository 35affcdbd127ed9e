//! Content that no declaration judged.

use std::fmt;

use crate::violation::{Printable, shortened};

/// How many namespaces are told apart, and by how many characters. A document chooses both.
const NAMESPACES: usize = 100;
const LENGTH: usize = 1024;

/// The content of one namespace that no declaration judged, such as that under a wildcard
/// whose schema is not loaded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unchecked {
    /// The namespace, empty for none. After 100 different ones, `*` stands for all the rest.
    pub namespace: String,
    /// How many elements went unchecked, at any depth.
    pub elements: u64,
    /// How many attributes went unchecked on elements that were checked.
    pub attributes: u64,
}

/// The entry of a namespace, which is added if it is new.
pub(super) fn entry<'a>(list: &'a mut Vec<Unchecked>, namespace: &str) -> &'a mut Unchecked {
    let mut namespace = std::borrow::Cow::from(namespace);
    if namespace.len() > LENGTH {
        namespace = shortened(&namespace, LENGTH).into_owned().into();
    }
    let find = |wanted: &str| list.iter().position(|known| known.namespace == wanted);
    let mut index = find(&namespace);
    if index.is_none() && list.len() >= NAMESPACES {
        namespace = "*".into();
        index = find(&namespace);
    }
    let index = index.unwrap_or_else(|| {
        list.push(Unchecked {
            namespace: namespace.into_owned(),
            elements: 0,
            attributes: 0,
        });
        list.len() - 1
    });
    &mut list[index]
}

/// Reads as "3 elements of urn:example".
impl fmt::Display for Unchecked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        for (count, noun) in [(self.elements, "element"), (self.attributes, "attribute")] {
            if count > 0 {
                let plural = if count == 1 { "" } else { "s" };
                write!(f, "{separator}{count} {noun}{plural}")?;
                separator = " and ";
            }
        }
        match self.namespace.as_str() {
            "" => f.write_str(" of no namespace"),
            "*" => f.write_str(" of other namespaces"),
            namespace => write!(f, " of {}", Printable(namespace)),
        }
    }
}
