//! The value spaces.

use std::cmp::Ordering;

use compact_str::CompactString;

use super::calendar::{Fields, Moment};
use super::duration::{DurationFields, Extent};
use super::number::Decimal;
use super::{Builtin, Digits, binary, lexical};
use crate::Name;
use crate::xml::Prefixes;

/// A point of a value space: `1.0` equals `1.00`, but not the string `1.0`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Value {
    /// Of `anySimpleType`, `string` or a type derived from it.
    String(CompactString),
    Boolean(bool),
    Decimal(Decimal),
    /// The bits of the number. There is one zero and one NaN.
    Float(u32),
    /// The bits of the number. There is one zero and one NaN.
    Double(u64),
    Duration(Box<Extent>),
    /// Of any date or time type.
    Moment(Box<Moment>),
    HexBinary(Box<[u8]>),
    Base64Binary(Box<[u8]>),
    AnyUri(CompactString),
    QName(Box<Name>),
    Notation(Box<Name>),
    List(Box<[Value]>),
}

impl Value {
    /// The value of a text that is known to be in the lexical space of `primitive`.
    pub(super) fn of(primitive: Builtin, text: &str, prefixes: &dyn Prefixes) -> Option<Self> {
        let name = || {
            let (namespace, local) = lexical::resolve_qname(text, prefixes)?;
            Some(Box::new(Name::new(namespace, local)))
        };
        Some(match primitive {
            Builtin::AnySimpleType | Builtin::String => Self::String(text.into()),
            Builtin::Boolean => Self::Boolean(lexical::boolean(text)?),
            Builtin::Decimal => Self::Decimal(Decimal::from_checked(text)),
            // Adding zero turns -0 into 0.
            Builtin::Float => Self::Float(match text.parse::<f32>().ok()? {
                number if number.is_nan() => f32::NAN.to_bits(),
                number => (number + 0.0).to_bits(),
            }),
            Builtin::Double => Self::Double(match text.parse::<f64>().ok()? {
                number if number.is_nan() => f64::NAN.to_bits(),
                number => (number + 0.0).to_bits(),
            }),
            Builtin::Duration => Self::Duration(Box::new(DurationFields::parse(text)?.extent())),
            Builtin::HexBinary => Self::HexBinary(binary::decode_hex(text).collect()),
            Builtin::Base64Binary => Self::Base64Binary(binary::decode_base64(text).collect()),
            Builtin::AnyUri => Self::AnyUri(text.into()),
            Builtin::QName => Self::QName(name()?),
            Builtin::Notation => Self::Notation(name()?),
            kind => Self::Moment(Box::new(Fields::parse(kind, text)?.moment(kind))),
        })
    }

    /// The digits of a decimal.
    #[inline]
    pub(super) fn digits(&self) -> Option<Digits<'_>> {
        match self {
            Self::Decimal(decimal) => Some(decimal.digits()),
            _ => None,
        }
    }
}

/// XSD's order. It is partial for dates, times, durations and NaN, and absent for the other types.
impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            _ if self == other => Some(Ordering::Equal),
            (Self::Decimal(a), Self::Decimal(b)) => a.partial_cmp(b),
            (Self::Float(a), Self::Float(b)) => f32::from_bits(*a).partial_cmp(&f32::from_bits(*b)),
            (Self::Double(a), Self::Double(b)) => {
                f64::from_bits(*a).partial_cmp(&f64::from_bits(*b))
            }
            (Self::Duration(a), Self::Duration(b)) => a.compare(b),
            (Self::Moment(a), Self::Moment(b)) => a.compare(b),
            _ => None,
        }
    }
}
