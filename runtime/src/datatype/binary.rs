//! `hexBinary` and `base64Binary`.

const BASE64: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const SPACE: u8 = 0x40;
const ILLEGAL: u8 = 0x80;

/// The six bits of each Base64 character.
const SEXTETS: [u8; 256] = {
    let mut table = [ILLEGAL; 256];
    let mut index = 0;
    while index < BASE64.len() {
        table[BASE64[index] as usize] = index as u8;
        index += 1;
    }
    table[b' ' as usize] = SPACE;
    table
};

/// The number of octets, if the text is valid.
pub(crate) fn hex_length(text: &str) -> Option<usize> {
    let valid = text.len().is_multiple_of(2) && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    valid.then_some(text.len() / 2)
}

/// The number of octets, if the collapsed text is valid.
pub(crate) fn base64_length(text: &str) -> Option<usize> {
    let data = text.trim_end_matches(['=', ' ']);
    let padding = text[data.len()..].matches('=').count();
    let (mut seen, mut spaces) = (0, 0);
    for byte in data.bytes() {
        let sextet = SEXTETS[usize::from(byte)];
        seen |= sextet;
        spaces += usize::from(sextet == SPACE);
    }
    let sextets = data.len() - spaces;
    let unused_bits = *[0, 0b11, 0b1111].get(padding)?;
    let last = data
        .bytes()
        .next_back()
        .map_or(0, |byte| SEXTETS[usize::from(byte)]);
    let valid =
        seen & ILLEGAL == 0 && (sextets + padding).is_multiple_of(4) && last & unused_bits == 0;
    valid.then(|| (sextets + padding) / 4 * 3 - padding)
}

/// Packs groups of `width` bits into octets, dropping the bits left over.
fn octets(groups: impl Iterator<Item = u8>, width: u32) -> impl Iterator<Item = u8> {
    let (mut buffer, mut bits) = (0u32, 0);
    groups.filter_map(move |group| {
        buffer = buffer << width | u32::from(group);
        bits += width;
        bits = bits.checked_sub(8)?;
        Some((buffer >> bits) as u8)
    })
}

/// The octets of a valid text.
pub(crate) fn decode_hex(text: &str) -> impl Iterator<Item = u8> {
    octets(text.chars().filter_map(|c| Some(c.to_digit(16)? as u8)), 4)
}

/// The octets of a valid text.
pub(crate) fn decode_base64(text: &str) -> impl Iterator<Item = u8> {
    let sextets = text.bytes().map(|byte| SEXTETS[usize::from(byte)]);
    octets(sextets.filter(|sextet| *sextet < SPACE), 6)
}

pub(crate) fn encode_hex(bytes: &[u8]) -> String {
    let nibbles = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    nibbles
        .map(|nibble| char::from(b"0123456789ABCDEF"[usize::from(nibble)]))
        .collect()
}

pub(crate) fn encode_base64(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len().div_ceil(3) * 4);
    for chunk in bytes.chunks(3) {
        let byte = |index| chunk.get(index).copied().map_or(0, usize::from);
        let bits = byte(0) << 16 | byte(1) << 8 | byte(2);
        text.extend((0..4).map(|index| {
            if index <= chunk.len() {
                char::from(BASE64[bits >> (18 - 6 * index) & 63])
            } else {
                '='
            }
        }));
    }
    text
}
