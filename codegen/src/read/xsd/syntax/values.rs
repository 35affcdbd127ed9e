//! The types of the attributes in the schema for schemas.

use venetian_runtime::internal::xml::is_ncname;

use crate::graph::{Builtin, Datatype, Literal};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Kept as written, while names, numbers and keywords lose their outer white space.
    Text,
    Uri,
    /// A URI that is not empty.
    Namespace,
    /// A wildcard's `namespace`.
    Namespaces,
    Language,
    NcName,
    QName,
    QNames,
    Boolean,
    Count,
    CountOrUnbounded,
    OneOf(&'static [&'static str]),
    /// `#all`, or a list of these.
    SetOf(&'static [&'static str]),
}

impl Kind {
    pub fn admits(self, value: &str) -> bool {
        let mut words = value.split_ascii_whitespace();
        match self {
            Self::Text => true,
            Self::Uri => is_builtin(Builtin::AnyUri, value),
            Self::Namespace => !value.is_empty() && Self::Uri.admits(value),
            Self::Namespaces => {
                matches!(value, "##any" | "##other")
                    || words.all(|word| {
                        matches!(word, "##local" | "##targetNamespace")
                            || (!word.starts_with("##") && Self::Uri.admits(word))
                    })
            }
            Self::Language => value.is_empty() || is_builtin(Builtin::Language, value),
            Self::NcName => is_ncname(value),
            Self::QName => value.splitn(2, ':').all(is_ncname),
            Self::QNames => words.all(|word| Self::QName.admits(word)),
            Self::Boolean => matches!(value, "true" | "false" | "1" | "0"),
            Self::Count => count(value).is_some(),
            Self::CountOrUnbounded => value == "unbounded" || count(value).is_some(),
            Self::OneOf(allowed) => allowed.contains(&value),
            Self::SetOf(allowed) => value == "#all" || words.all(|word| allowed.contains(&word)),
        }
    }

    pub fn expected(self) -> String {
        let listed = |words: &[&str]| format!("`{}`", words.join("`, `"));
        match self {
            Self::Text | Self::Uri => "a URI".into(),
            Self::Namespace => "a URI; for no namespace, leave the attribute out".into(),
            Self::Namespaces => {
                "`##any`, `##other`, or a list of URIs, `##targetNamespace` and `##local`".into()
            }
            Self::Language => "a language tag".into(),
            Self::NcName => "an XML name without a colon".into(),
            Self::QName => "one qualified name".into(),
            Self::QNames => "a list of qualified names".into(),
            Self::Boolean => "`true` or `false`".into(),
            Self::Count => "a non-negative integer".into(),
            Self::CountOrUnbounded => "a non-negative integer or `unbounded`".into(),
            Self::OneOf(allowed) => format!("one of {}", listed(allowed)),
            Self::SetOf(allowed) => format!("`#all` or a list of {}", listed(allowed)),
        }
    }
}

fn is_builtin(builtin: Builtin, value: &str) -> bool {
    let datatype = Datatype::builtin(builtin);
    datatype
        .check(&datatype.normalize(value), &Literal::default())
        .is_ok()
}

/// A non-negative integer. No document can reach one that is cut down to `u64::MAX`.
pub fn count(text: &str) -> Option<u64> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let value = is_number.then(|| digits.parse().unwrap_or(u64::MAX));
    value.filter(|value| *value == 0 || !text.starts_with('-'))
}
