//! The character classes of XML 1.0, fifth edition.

/// Whether a document may contain `c`.
pub fn is_xml_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

/// Whether `text` is a name without a colon.
pub fn is_ncname(text: &str) -> bool {
    !text.is_empty() && ncname_end(text, 0, &mut true) == text.len()
}

fn is_name_start(c: char) -> bool {
    matches!(c,
        'A'..='Z' | '_' | 'a'..='z' | '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}'
        | '\u{f8}'..='\u{2ff}' | '\u{370}'..='\u{37d}' | '\u{37f}'..='\u{1fff}'
        | '\u{200c}'..='\u{200d}' | '\u{2070}'..='\u{218f}' | '\u{2c00}'..='\u{2fef}'
        | '\u{3001}'..='\u{d7ff}' | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}'
        | '\u{10000}'..='\u{effff}')
}

pub(super) fn is_name_char(c: char) -> bool {
    is_name_start(c)
        || matches!(c,
            '-' | '.' | '0'..='9' | '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}'..='\u{2040}')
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
    if bytes.get(from).is_some_and(|&byte| is_letter(byte)) {
        let end = find(bytes, from, |byte| {
            !(is_letter(byte) | (byte.wrapping_sub(b'0') < 10) | (byte.wrapping_sub(b'-') < 2))
        });
        if bytes.get(end).is_none_or(u8::is_ascii) {
            return end;
        }
    }
    *is_ascii = false;
    unicode_ncname_end(text, from)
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
            2..=4 => ends::<2>(a, b),
            5..=8 => ends::<4>(a, b),
            9..=16 => ends::<8>(a, b),
            17..=32 => ends::<16>(a, b),
            _ => a == b,
        }
}
