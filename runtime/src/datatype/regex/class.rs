//! Sets of characters, kept symbolic until a value needs them.

use regex_syntax::hir::{self, ClassUnicode, ClassUnicodeRange, HirKind};

use crate::xml::{NAME_MORE, NAME_START};

/// The characters for which an expansion must be right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reach {
    Ascii,
    Unicode,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Class {
    Range(char, char),
    Ranges(&'static [(char, char)]),
    /// A Unicode general category, of one or two letters.
    Category(&'static str),
    Union(Vec<Class>),
    Not(Box<Class>),
    Difference(Box<Class>, Box<Class>),
}

/// Each general category with its ASCII members, so that ASCII needs no Unicode table.
const CATEGORIES: &[(&str, &str)] = &[
    ("Lu", "ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
    ("Ll", "abcdefghijklmnopqrstuvwxyz"),
    ("Lt", ""),
    ("Lm", ""),
    ("Lo", ""),
    ("Mn", ""),
    ("Mc", ""),
    ("Me", ""),
    ("Nd", "0123456789"),
    ("Nl", ""),
    ("No", ""),
    ("Pc", "_"),
    ("Pd", "-"),
    ("Ps", "([{"),
    ("Pe", ")]}"),
    ("Pi", ""),
    ("Pf", ""),
    ("Po", "!\"#%&'*,./:;?@\\"),
    ("Zs", " "),
    ("Zl", ""),
    ("Zp", ""),
    ("Sm", "+<=>|~"),
    ("Sc", "$"),
    ("Sk", "^`"),
    ("So", ""),
    (
        "Cc",
        "\0\x01\x02\x03\x04\x05\x06\x07\x08\t\n\x0b\x0c\r\x0e\x0f\x10\x11\x12\x13\x14\x15\x16\
         \x17\x18\x19\x1a\x1b\x1c\x1d\x1e\x1f\x7f",
    ),
    ("Cf", ""),
    ("Co", ""),
    ("Cn", ""),
];

impl Class {
    pub(super) fn single(c: char) -> Self {
        Self::Range(c, c)
    }

    pub(super) fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    /// The class of `.`.
    pub(super) fn dot() -> Self {
        Self::Ranges(&[('\n', '\n'), ('\r', '\r')]).negated()
    }

    /// The class of `\s`, `\S` and their like.
    pub(super) fn escape(letter: char) -> Option<Self> {
        let class = match letter.to_ascii_lowercase() {
            's' => Self::Ranges(&[('\t', '\n'), ('\r', '\r'), (' ', ' ')]),
            'i' => Self::Ranges(NAME_START),
            'c' => Self::Union(vec![Self::Ranges(NAME_START), Self::Ranges(NAME_MORE)]),
            'd' => Self::Category("Nd"),
            'w' => Self::Union(["P", "Z", "C"].map(Self::Category).into()).negated(),
            _ => return None,
        };
        Some(if letter.is_ascii_uppercase() {
            class.negated()
        } else {
            class
        })
    }

    /// The class of `\p{name}`.
    pub(super) fn property(name: &str) -> Option<Self> {
        if let Some(block) = name.strip_prefix("Is") {
            return super::blocks::block(block).map(Self::Ranges);
        }
        let names = CATEGORIES.iter().flat_map(|(name, _)| [*name, &name[..1]]);
        names.into_iter().find(|n| *n == name).map(Self::Category)
    }

    pub(super) fn expand(&self, reach: Reach) -> ClassUnicode {
        match self {
            Self::Range(first, last) => of_ranges([(*first, *last)]),
            Self::Ranges(ranges) => of_ranges(ranges.iter().copied()),
            Self::Category(name) => category(name, reach),
            Self::Union(classes) => {
                let parts = classes.iter().map(|class| class.expand(reach));
                ClassUnicode::new(parts.flat_map(|part| part.ranges().to_vec()))
            }
            Self::Not(class) => {
                let mut all = of_ranges([('\0', char::MAX)]);
                all.difference(&class.expand(reach));
                all
            }
            Self::Difference(kept, taken) => {
                let mut set = kept.expand(reach);
                set.difference(&taken.expand(reach));
                set
            }
        }
    }
}

fn of_ranges(ranges: impl IntoIterator<Item = (char, char)>) -> ClassUnicode {
    let ranges = ranges.into_iter();
    ClassUnicode::new(ranges.map(|(first, last)| ClassUnicodeRange::new(first, last)))
}

fn category(name: &str, reach: Reach) -> ClassUnicode {
    if reach == Reach::Ascii {
        let parts = CATEGORIES.iter().filter(|(part, _)| part.starts_with(name));
        return of_ranges(parts.flat_map(|(_, ascii)| ascii.chars()).map(|c| (c, c)));
    }
    // Parsing is the only way to regex-syntax's tables. A class of one comes back as a literal.
    match regex_syntax::parse(&format!(r"\p{{gc={name}}}")).map(hir::Hir::into_kind) {
        Ok(HirKind::Class(hir::Class::Unicode(class))) => class,
        Ok(HirKind::Literal(hir::Literal(bytes))) => {
            of_ranges(String::from_utf8_lossy(&bytes).chars().map(|c| (c, c)))
        }
        _ => ClassUnicode::empty(),
    }
}

pub(super) fn contains(class: &ClassUnicode, c: char) -> bool {
    let ranges = class.ranges();
    let index = ranges.partition_point(|range| range.end() < c);
    ranges.get(index).is_some_and(|range| range.start() <= c)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ascii_categories_agree_with_unicode() {
        for name in CATEGORIES.iter().flat_map(|(name, _)| [*name, &name[..1]]) {
            let mut full = category(name, Reach::Unicode);
            assert!(!full.ranges().is_empty(), "{name}");
            full.intersect(&of_ranges([('\0', '\x7f')]));
            assert_eq!(full, category(name, Reach::Ascii), "{name}");
        }
    }
}
