//! A value as bytes that are equal exactly if the values are, for tables of keys.
//!
//! A string is its own UTF-8. Any other value starts with a byte that cannot start a character,
//! and the bytes that part items and fields never occur in UTF-8.

use super::{Digits, Value};

/// Stands between the fields of a key.
pub(crate) const NEXT_FIELD: u8 = 0xff;
const END_OF_ITEM: u8 = 0xfe;
const NEXT_PART: u8 = 0xfd;

impl Value {
    /// Appends the bytes that stand for the value.
    pub(crate) fn write_key(&self, out: &mut Vec<u8>) {
        out.extend(self.key_tag());
        match self {
            Self::String(text) | Self::AnyUri(text) => out.extend_from_slice(text.as_bytes()),
            Self::Boolean(value) => out.push(u8::from(*value)),
            Self::Decimal(number) => write_digits(number.digits(), out),
            Self::Float(bits) => write_octets(&bits.to_le_bytes(), out),
            Self::Double(bits) => write_octets(&bits.to_le_bytes(), out),
            Self::Duration(extent) => {
                write_digits(extent.months.digits(), out);
                out.push(NEXT_PART);
                write_digits(extent.seconds.digits(), out);
            }
            Self::Moment(moment) => {
                out.extend([moment.kind as u8, u8::from(moment.zoned)]);
                write_digits(moment.seconds.digits(), out);
            }
            Self::HexBinary(octets) | Self::Base64Binary(octets) => write_octets(octets, out),
            Self::QName(name) | Self::Notation(name) => {
                out.extend_from_slice(name.namespace().as_bytes());
                out.push(NEXT_PART);
                out.extend_from_slice(name.local().as_bytes());
            }
            Self::List(items) => {
                for item in items {
                    item.write_key(out);
                    out.push(END_OF_ITEM);
                }
            }
        }
    }

    fn key_tag(&self) -> Option<u8> {
        Some(match self {
            Self::String(_) => return None,
            Self::Boolean(_) => 0x80,
            Self::Decimal(_) => 0x81,
            Self::Float(_) => 0x82,
            Self::Double(_) => 0x83,
            Self::Duration(_) => 0x84,
            Self::Moment(_) => 0x85,
            Self::HexBinary(_) => 0x86,
            Self::Base64Binary(_) => 0x87,
            Self::AnyUri(_) => 0x88,
            Self::QName(_) => 0x89,
            Self::Notation(_) => 0x8a,
            Self::List(_) => 0x8b,
        })
    }
}

fn write_digits(digits: Digits, out: &mut Vec<u8>) {
    if digits.negative {
        out.push(b'-');
    }
    out.extend_from_slice(digits.whole);
    if !digits.fraction.is_empty() {
        out.push(b'.');
        out.extend_from_slice(digits.fraction);
    }
}

/// The highest octets take two bytes, so that none looks like a separator.
fn write_octets(octets: &[u8], out: &mut Vec<u8>) {
    const ESCAPE: u8 = NEXT_PART - 1;
    for &octet in octets {
        match octet.checked_sub(ESCAPE) {
            Some(rest) => out.extend([ESCAPE, rest]),
            None => out.push(octet),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::datatype::{Builtin, Datatype};
    use crate::xml::Scope;

    #[test]
    fn keys_are_equal_exactly_if_their_values_are() {
        let texts = "|0|-0|1|01|1.0|+1.00|-1|10|.1|1 0|true|NaN|a|a b|xml:a|FC|fc00|FD|FC01|FF|/w==\
            |2024|2024Z|2024-01|2024-01-01|2024-01-01T00:00:00Z|2024-01-01T01:00:00+01:00\
            |P1D|PT24H|P1M|P11MT1S|P1MT11S";
        let mut values = Vec::new();
        for &builtin in Builtin::ALL.iter() {
            let datatype = Datatype::builtin(builtin);
            let value = |text| datatype.value(text, &Scope::default()).ok();
            values.extend(texts.split('|').filter_map(value));
        }
        let key = |value: &Value| {
            let mut key = Vec::new();
            value.write_key(&mut key);
            key
        };
        let keys: Vec<_> = values.iter().map(key).collect();
        assert!(keys.len() > 300);
        for (a, key_of_a) in values.iter().zip(&keys) {
            assert!(!key_of_a.contains(&NEXT_FIELD), "{a:?}");
            for (b, key_of_b) in values.iter().zip(&keys) {
                assert_eq!(key_of_a == key_of_b, a == b, "{a:?} and {b:?}");
            }
        }
    }
}
