//! The character classes of XML 1.0, fifth edition.

/// Whether a document may contain `c`.
pub fn is_xml_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

/// Whether `text` is a name without a colon.
pub fn is_ncname(text: &str) -> bool {
    !text.is_empty() && ncname_end(text, 0, &mut true) == text.len()
}

/// XML's `PubidChar`, in a text whose line ends are LF.
pub(crate) fn is_public_id_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || " \n-'()+,./:=?;!*#@$_%".contains(c)
}

/// XML's `NameStartChar`.
pub(crate) const NAME_START: &[(char, char)] = &[
    ('a', 'z'),
    ('A', 'Z'),
    (':', ':'),
    ('_', '_'),
    ('\u{C0}', '\u{D6}'),
    ('\u{D8}', '\u{F6}'),
    ('\u{F8}', '\u{2FF}'),
    ('\u{370}', '\u{37D}'),
    ('\u{37F}', '\u{1FFF}'),
    ('\u{200C}', '\u{200D}'),
    ('\u{2070}', '\u{218F}'),
    ('\u{2C00}', '\u{2FEF}'),
    ('\u{3001}', '\u{D7FF}'),
    ('\u{F900}', '\u{FDCF}'),
    ('\u{FDF0}', '\u{FFFD}'),
    ('\u{10000}', '\u{EFFFF}'),
];

/// What XML's `NameChar` adds to [`NAME_START`].
pub(crate) const NAME_MORE: &[(char, char)] = &[
    ('0', '9'),
    ('-', '.'),
    ('\u{B7}', '\u{B7}'),
    ('\u{300}', '\u{36F}'),
    ('\u{203F}', '\u{2040}'),
];

fn within(ranges: &[(char, char)], c: char) -> bool {
    ranges
        .iter()
        .any(|(first, last)| (*first..=*last).contains(&c))
}

pub(crate) fn is_nmtoken(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c == ':' || is_name_char(c))
}

pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(|c| within(NAME_START, c)) && is_nmtoken(text)
}

fn is_name_start(c: char) -> bool {
    c != ':' && within(NAME_START, c)
}

pub(super) fn is_name_char(c: char) -> bool {
    is_name_start(c) || within(NAME_MORE, c)
}

#[inline(always)]
pub(super) fn is_blank(byte: u8) -> bool {
    (byte == b' ') | (byte == b'\n') | (byte == b'\t')
}

#[inline(always)]
fn is_letter(byte: u8) -> bool {
    ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte == b'_')
}

/// The end of the NCName at `from`, which is `from` if there is none.
/// Clears `is_ascii` if the name may have other characters.
#[inline(always)]
pub(super) fn ncname_end(text: &str, from: usize, is_ascii: &mut bool) -> usize {
    let bytes = text.as_bytes();
    if let Some(end) = ascii_ncname_end(bytes, from)
        && bytes.get(end).is_none_or(u8::is_ascii)
    {
        return end;
    }
    *is_ascii = false;
    unicode_ncname_end(text, from)
}

/// The end of the ASCII that an NCName at `from` starts with, if there is any.
#[inline(always)]
pub(super) fn ascii_ncname_end(bytes: &[u8], from: usize) -> Option<usize> {
    if !is_letter(*bytes.get(from)?) {
        return None;
    }
    Some(find(bytes, from, |byte| {
        !(is_letter(byte) | (byte.wrapping_sub(b'0') < 10) | (byte.wrapping_sub(b'-') < 2))
    }))
}

#[cold]
fn unicode_ncname_end(text: &str, from: usize) -> usize {
    let rest = text.get(from..).unwrap_or_default();
    if !rest.starts_with(is_name_start) {
        return from;
    }
    from + rest.find(|c| !is_name_char(c)).unwrap_or(rest.len())
}

/// The first byte at or after `from` that `stops`, or else the length.
///
/// Sixteen bytes are classified at once, which becomes vector code if `stops` has no branch.
#[inline(always)]
pub(super) fn find(bytes: &[u8], from: usize, stops: impl Fn(u8) -> bool) -> usize {
    let mut at = from;
    while let Some(block) = bytes.get(at..).and_then(<[u8]>::first_chunk::<16>) {
        let mut marks = [0; 16];
        let mut lane = 0;
        while lane < 16 {
            marks[lane] = if stops(block[lane]) { 0xff } else { 0 };
            lane += 1;
        }
        let passed = u128::from_le_bytes(marks).trailing_zeros() as usize / 8;
        at += passed;
        if passed < 16 {
            return at;
        }
    }
    while bytes.get(at).is_some_and(|&byte| !stops(byte)) {
        at += 1;
    }
    at
}

/// Whether two names are the same. For short ones this beats a call of `memcmp`.
#[inline(always)]
pub(crate) fn same(a: &[u8], b: &[u8]) -> bool {
    /// Compares the first and the last `N` bytes, which may overlap.
    #[inline(always)]
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        (a.first_chunk::<N>() == b.first_chunk()) & (a.last_chunk::<N>() == b.last_chunk())
    }
    a.len() == b.len()
        && match a.len() {
            // `memcmp` can take very long over the dangling pointer of an empty slice.
            0 | 1 => a.first() == b.first(),
            2..=4 => ends::<2>(a, b),
            5..=8 => ends::<4>(a, b),
            9..=16 => ends::<8>(a, b),
            17..=32 => ends::<16>(a, b),
            _ => a == b,
        }
}
