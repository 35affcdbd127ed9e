//! The changes that a simple type allows in the text of a value.

use roxmltree::Node;
use venetian_runtime::internal::XML_NAMESPACE;
use venetian_runtime::internal::datatype::{Builtin, Datatype, Variety, WhiteSpace};
use venetian_runtime::internal::xml::Prefixes;

/// A value's text, and the prefixes that are in scope where it stands.
#[derive(Clone, Copy)]
pub struct Spelling<'a> {
    pub text: &'a str,
    pub prefixes: &'a dyn Prefixes,
}

/// The prefixes at an element.
pub struct InScope<'a>(pub Node<'a, 'a>);

impl Prefixes for InScope<'_> {
    fn namespace_of(&self, prefix: &str) -> Option<&str> {
        match prefix {
            "" => Some(self.0.default_namespace().unwrap_or("")),
            "xml" => Some(XML_NAMESPACE),
            _ => self.0.lookup_namespace_uri(Some(prefix)),
        }
    }
}

impl<'a> Spelling<'a> {
    fn with(self, text: &'a str) -> Self {
        Self { text, ..self }
    }

    /// The namespace and local name of a QName.
    pub fn expanded(self) -> Option<(&'a str, &'a str)> {
        let text = self.text.trim_ascii();
        let (prefix, local) = text.split_once(':').unwrap_or(("", text));
        Some((self.prefixes.namespace_of(prefix)?, local))
    }
}

/// White space may be normalized as the type's facet says, a QName may have another prefix, and
/// an integer or a boolean may take its canonical form. Text without a type must stay as it is.
pub fn is_kept(datatype: Option<&Datatype>, before: Spelling, after: Spelling) -> bool {
    let Some(datatype) = datatype else {
        return before.text == after.text;
    };
    let member = datatype.actual(before.text, before.prefixes);
    if !std::ptr::eq(member, datatype.actual(after.text, after.prefixes)) {
        return false;
    }
    let old = normalized(member.white_space(), before.text);
    let is_same = before.text == after.text || old == after.text;
    match member.variety() {
        Variety::Atomic(Builtin::QName | Builtin::Notation) => {
            before.expanded().is_some() && before.expanded() == after.expanded()
        }
        Variety::Atomic(builtin) => {
            is_same || canonical(*builtin, &old).is_some_and(|text| text == after.text)
        }
        Variety::List(item) => {
            let [old, new] =
                [before, after].map(|it| Vec::from_iter(it.text.split_ascii_whitespace()));
            let mut pairs = old.iter().zip(&new);
            old.len() == new.len()
                && pairs.all(|(old, new)| is_kept(Some(item), before.with(old), after.with(new)))
        }
        Variety::Union(_) => is_same,
    }
}

fn normalized(white_space: WhiteSpace, text: &str) -> String {
    match white_space {
        WhiteSpace::Preserve => text.to_owned(),
        WhiteSpace::Replace => text.replace(['\t', '\n', '\r'], " "),
        WhiteSpace::Collapse => Vec::from_iter(text.split_ascii_whitespace()).join(" "),
    }
}

/// The canonical form of the types that bindings hold as Rust's own integers and `bool`.
fn canonical(builtin: Builtin, text: &str) -> Option<String> {
    match (builtin, text) {
        (Builtin::Boolean, "1") => Some("true".into()),
        (Builtin::Boolean, "0") => Some("false".into()),
        _ if builtin.derives_from(Builtin::Integer) => Some(text.parse::<i128>().ok()?.to_string()),
        _ => None,
    }
}
