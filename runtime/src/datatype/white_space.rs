//! White-space normalization.

use std::borrow::Cow;

/// The values of the `whiteSpace` facet, from the weakest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum WhiteSpace {
    /// The text stays as it is.
    #[default]
    Preserve,
    /// Tabs and line ends become spaces.
    Replace,
    /// Each run of white space becomes one space, and the ends are trimmed.
    Collapse,
}

const SPACES: [char; 4] = [' ', '\t', '\n', '\r'];

impl WhiteSpace {
    /// The facet's value as a schema writes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Preserve => "preserve",
            Self::Replace => "replace",
            Self::Collapse => "collapse",
        }
    }

    /// Normalizes a text. It allocates only if white space inside the text changes.
    #[inline]
    pub fn apply(self, raw: &str) -> Cow<'_, str> {
        // Without an early exit the search is vectorized.
        if self == Self::Preserve || raw.bytes().fold(u8::MAX, u8::min) > b' ' {
            return Cow::Borrowed(raw);
        }
        if self == Self::Replace {
            replace(raw)
        } else {
            collapse(raw)
        }
    }
}

fn replace(raw: &str) -> Cow<'_, str> {
    match memchr::memchr3(b'\t', b'\n', b'\r', raw.as_bytes()) {
        Some(_) => Cow::Owned(raw.replace(SPACES, " ")),
        None => Cow::Borrowed(raw),
    }
}

fn collapse(raw: &str) -> Cow<'_, str> {
    let text = raw.trim_matches(SPACES);
    let pairs = text.bytes().zip(text.bytes().skip(1));
    if !pairs.fold(false, |odd, (a, b)| {
        odd | (a < b' ') | ((a == b' ') & (b == b' '))
    }) {
        return Cow::Borrowed(text);
    }
    let mut collapsed = String::with_capacity(text.len());
    for word in text.split(SPACES).filter(|word| !word.is_empty()) {
        if !collapsed.is_empty() {
            collapsed.push(' ');
        }
        collapsed.push_str(word);
    }
    Cow::Owned(collapsed)
}
