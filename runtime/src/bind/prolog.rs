//! What a document keeps of its prolog.

use std::fmt;

use crate::xml::{is_ncname, is_public_id_char, is_xml_char};

/// Something that stands before the root element, and is written back.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum PrologItem {
    /// A processing instruction.
    Instruction {
        /// Its name, such as `xml-stylesheet`.
        target: String,
        /// The rest of it, such as `href="view.xsl"`.
        data: String,
    },
    /// A DOCTYPE, without its internal subset. What that declares is applied on reading.
    Doctype {
        /// The name that it gives the root.
        name: String,
        /// The public identifier, which needs a system identifier beside it.
        public_id: Option<String>,
        /// The system identifier. Nothing is ever read from there.
        system_id: Option<String>,
    },
}

impl PrologItem {
    /// The item of a well-formed processing instruction or DOCTYPE.
    pub(super) fn parse(markup: &str) -> Option<Self> {
        if let Some(instruction) = markup.strip_prefix("<?") {
            let (target, data) = word(instruction.split_once("?>")?.0);
            return Some(Self::Instruction {
                target: target.into(),
                data: data.into(),
            });
        }
        let (name, rest) = word(markup.strip_prefix("<!DOCTYPE")?.trim_ascii_start());
        let (public_id, system_id) = match word(rest) {
            ("PUBLIC", rest) => {
                let (public, rest) = literal(rest)?;
                (Some(public), Some(literal(rest)?.0))
            }
            ("SYSTEM", rest) => (None, Some(literal(rest)?.0)),
            _ => (None, None),
        };
        Some(Self::Doctype {
            name: name.into(),
            public_id,
            system_id,
        })
    }

    /// Whether its markup is well-formed, and reads back as the same item.
    pub(super) fn survives(&self) -> bool {
        let is_legal = match self {
            Self::Instruction { target, .. } => {
                is_ncname(target) && !target.eq_ignore_ascii_case("xml")
            }
            Self::Doctype {
                name, public_id, ..
            } => {
                name.split(':').count() <= 2
                    && name.split(':').all(is_ncname)
                    && public_id
                        .iter()
                        .flat_map(|id| id.chars())
                        .all(is_public_id_char)
            }
        };
        let markup = self.to_string();
        is_legal
            && markup.chars().all(|c| is_xml_char(c) && c != '\r')
            && Self::parse(&markup).as_ref() == Some(self)
    }
}

/// The name or keyword that a text starts with, and what follows the blanks after it.
fn word(text: &str) -> (&str, &str) {
    let end = text.find([' ', '\t', '\n', '[', '>']).unwrap_or(text.len());
    (&text[..end], text[end..].trim_ascii_start())
}

/// The quoted text that comes next, and what follows it.
fn literal(text: &str) -> Option<(String, &str)> {
    let (quote, rest) = text.trim_ascii_start().split_at_checked(1)?;
    let (inside, rest) = rest.split_once(quote)?;
    Some((inside.into(), rest))
}

/// The item as markup.
impl fmt::Display for PrologItem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Instruction { target, data } if data.is_empty() => write!(f, "<?{target}?>"),
            Self::Instruction { target, data } => write!(f, "<?{target} {data}?>"),
            Self::Doctype {
                name,
                public_id,
                system_id,
            } => {
                write!(f, "<!DOCTYPE {name}")?;
                match (public_id, system_id) {
                    (Some(public), _) => write!(f, " PUBLIC \"{public}\"")?,
                    (None, Some(_)) => f.write_str(" SYSTEM")?,
                    (None, None) => {}
                }
                match system_id {
                    Some(system) if system.contains('"') => write!(f, " '{system}'>"),
                    Some(system) => write!(f, " \"{system}\">"),
                    None => f.write_str(">"),
                }
            }
        }
    }
}
