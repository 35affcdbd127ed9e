//! What a header says of the ISO 20022 message that follows it.

use crate::violation::quoted;
use crate::{Code, Violation};

const SHAPE: &[u8] = b"aaaa.000.000.00";

/// The first id such as `pain.001.001.03` in a text. The namespaces of ISO, of Swift and of
/// national guidelines all contain one.
pub fn message_id(text: &str) -> Option<&str> {
    let fits = |(byte, shape): (u8, &u8)| match shape {
        b'a' => byte.is_ascii_lowercase(),
        b'0' => byte.is_ascii_digit(),
        _ => byte == *shape,
    };
    let mut parts = (0..text.len()).filter_map(|start| text.get(start..start + SHAPE.len()));
    parts.find(|part| part.bytes().zip(SHAPE).all(fits))
}

/// A header's word that has not been held to yet.
#[derive(Clone, Debug)]
pub struct Announcement {
    pub(super) value: String,
    /// The finding if it proves false, as yet without what was found and expected.
    pub(super) finding: Violation,
}

impl Announcement {
    /// The finding, if a message of this namespace is not the one announced. Schemes may add
    /// their name to the id, as in `pacs.008.001.08CORE`.
    pub(crate) fn check(self, namespace: &str) -> Option<Violation> {
        let id = message_id(namespace)?;
        let after = self.value.split_once(id).map(|(_, after)| after);
        if after.is_some_and(|after| !after.starts_with(|c: char| c.is_ascii_digit())) {
            return None;
        }
        let found = quoted(&self.value);
        Some(self.broken(found, format!("{}, which follows", quoted(id))))
    }

    /// The finding if no message follows.
    pub(crate) fn unfulfilled(self) -> Violation {
        let expected = format!("a message {}", quoted(&self.value));
        self.broken("the end of the file".to_owned(), expected)
    }

    fn broken(self, found: String, expected: String) -> Violation {
        let worded = Violation::mismatch(Code::Rule, &self.finding.message, found, expected);
        Violation {
            message: worded.message,
            found: worded.found,
            expected: worded.expected,
            ..self.finding
        }
    }
}
