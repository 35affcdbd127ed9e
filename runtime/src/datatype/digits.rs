//! Decimal numbers of any size, read in place.

use std::cmp::Ordering;

/// The significant digits of a decimal. Equal numbers have equal digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Digits<'a> {
    /// False for zero.
    pub(crate) negative: bool,
    /// Without leading zeros.
    pub(crate) whole: &'a [u8],
    /// Without trailing zeros.
    pub(crate) fraction: &'a [u8],
}

impl<'a> Digits<'a> {
    #[inline]
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let (minus, unsigned) = match text.as_bytes() {
            [b'-', rest @ ..] => (true, rest),
            [b'+', rest @ ..] | rest => (false, rest),
        };
        let length = unsigned.iter().take_while(|b| b.is_ascii_digit()).count();
        let (mut whole, rest) = unsigned.split_at(length);
        let mut fraction = match rest {
            [] => rest,
            [b'.', fraction @ ..] if fraction.iter().all(u8::is_ascii_digit) => fraction,
            _ => return None,
        };
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        while let [b'0', rest @ ..] = whole {
            whole = rest;
        }
        while let [rest @ .., b'0'] = fraction {
            fraction = rest;
        }
        Some(Self {
            negative: minus && !(whole.is_empty() && fraction.is_empty()),
            whole,
            fraction,
        })
    }

    #[inline]
    pub(crate) fn parse_integer(text: &'a str) -> Option<Self> {
        Self::parse(text).filter(|_| !text.bytes().any(|byte| byte == b'.'))
    }

    /// The number that `totalDigits` bounds.
    pub(crate) fn total(&self) -> usize {
        self.whole.len() + self.fraction.len()
    }
}

impl Ord for Digits<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let magnitude = |a: &Self, b: &Self| {
            (a.whole.len().cmp(&b.whole.len()))
                .then_with(|| a.whole.iter().cmp(b.whole))
                .then_with(|| a.fraction.iter().cmp(b.fraction))
        };
        match (self.negative, other.negative) {
            (false, false) => magnitude(self, other),
            (true, true) => magnitude(other, self),
            (true, false) => Ordering::Less,
            (false, true) => Ordering::Greater,
        }
    }
}

impl PartialOrd for Digits<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
