//! Simple values: from checked text to Rust and back.

use std::borrow::Cow;
use std::fmt::{self, Write};

use compact_str::CompactString;

use super::output::Output;
use super::read::{Outcome, Reader};
use super::table::{Type, xs};
use super::term::Bind;
use super::write::Writer;
use crate::datatype::{Builtin, Datatype, Literal, Variety};
use crate::engine::Lexical;
use crate::violation::quoted;
use crate::xml::{Prefixes, is_xml_char};
use crate::{Name, ValueError};

/// A Rust type that stands for a simple type.
pub trait Simple: Sized {
    /// Takes over a value that the engine has checked.
    fn parse(value: &Lexical) -> Option<Self>;

    fn format(&self, output: &mut Output);
}

impl<'a> Lexical<'a> {
    /// Normalizes and checks a text.
    pub(super) fn check(
        text: &'a str,
        datatype: &'a Datatype,
        prefixes: &'a dyn Prefixes,
    ) -> Result<Self, Box<ValueError>> {
        let text = datatype.normalize(text);
        let checked = datatype.check(&text, prefixes)?;
        Ok(Self {
            text,
            datatype,
            checked,
            prefixes,
        })
    }

    /// The same text as a value of another type.
    pub(super) fn recheck(self, datatype: &'a Datatype) -> Option<Self> {
        let text = Cow::Owned(datatype.normalize(&self.text).into_owned());
        let checked = datatype.check(&text, self.prefixes).ok()?;
        Some(Self {
            text,
            datatype,
            checked,
            ..self
        })
    }

    #[inline]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The number of the union member that took the value, and the value as that member's.
    pub fn member(&self) -> Option<(u32, Lexical<'_>)> {
        let Variety::Union(members) = self.datatype.variety() else {
            return None;
        };
        let datatype = members.get(self.checked.member as usize)?;
        let value = match datatype.variety() {
            Variety::Union(_) => Lexical::check(&self.text, datatype, self.prefixes).ok()?,
            _ => Lexical {
                text: datatype.normalize(&self.text),
                datatype,
                checked: Default::default(),
                prefixes: self.prefixes,
            },
        };
        Some((self.checked.member, value))
    }
}

/// The variant for the code that a value has. The codes are in the order of the variants.
#[inline]
pub fn parse_code<T: Copy>(value: &Lexical, codes: &[&str], variants: &[T]) -> Option<T> {
    variants.get(find_code(value, codes)?).copied()
}

/// Which of these codes a value spells, or else equals.
#[inline]
pub(super) fn find_code(value: &Lexical, codes: &[&str]) -> Option<usize> {
    let likely = value.checked.code as usize;
    if codes.get(likely).is_some_and(|code| *code == value.text) {
        return Some(likely);
    }
    search_codes(value, codes)
}

fn search_codes(value: &Lexical, codes: &[&str]) -> Option<usize> {
    let of = |text| value.datatype.value(text, value.prefixes).ok();
    let spelt = codes.iter().position(|code| *code == value.text);
    spelt.or_else(|| codes.iter().position(|code| of(code) == of(&value.text)))
}

/// `FromStr` for a generated type.
pub fn parse<T: Simple>(table: &'static Type, text: &str) -> Result<T, ValueError> {
    let unbound = Literal::default();
    let datatype = table.datatype()?;
    check_survival(text, datatype).map_err(|error| *error)?;
    let value = Lexical::check(text, datatype, &unbound).map_err(|error| *error)?;
    T::parse(&value).ok_or_else(|| *unrepresentable(text, "a value of this type"))
}

/// Checks the value that a constructor was given.
pub fn check<T: Simple>(table: &'static Type, value: &T) -> Result<(), ValueError> {
    let (datatype, mut output) = (table.datatype()?, Output::default());
    value.format(&mut output);
    let formatted = output.error.take().map_or(Ok(()), Err);
    let checked = formatted
        .and_then(|()| check_survival(&output.text, datatype))
        .and_then(|()| datatype.check(&output.text, &output.scope));
    checked.map(drop).map_err(|error| *error)
}

/// `Display` for a generated type.
pub fn display<T: Simple>(value: &T, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut output = Output::default();
    value.format(&mut output);
    crate::datatype::pad(&output.text, f)
}

/// Refuses a text that would not come back the same from XML.
pub(super) fn check_survival(text: &str, datatype: &Datatype) -> Result<(), Box<ValueError>> {
    check_characters(text)?;
    check_normalized(text, datatype)
}

#[inline]
pub(super) fn check_normalized(text: &str, datatype: &Datatype) -> Result<(), Box<ValueError>> {
    match normalizing_type(text, datatype).normalize(text) {
        Cow::Borrowed(same) if same.len() == text.len() => Ok(()),
        normalized if normalized == text => Ok(()),
        normalized => {
            let expected = format!(
                "{}, since this type normalizes white space",
                quoted(&normalized)
            );
            Err(unrepresentable(text, &expected))
        }
    }
}

/// A union leaves white space to the member that takes the text.
#[inline]
fn normalizing_type<'d>(text: &str, mut datatype: &'d Datatype) -> &'d Datatype {
    while let Variety::Union(members) = datatype.variety()
        && text.bytes().any(|byte| byte.is_ascii_whitespace())
        && let Ok(checked) = datatype.check(text, &Literal::default())
        && let Some(member) = members.get(checked.member as usize)
    {
        datatype = member;
    }
    datatype
}

pub(super) fn check_characters(text: &str) -> Result<(), Box<ValueError>> {
    match text.chars().find(|c| !is_xml_char(*c)) {
        None => Ok(()),
        Some(c) => Err(unrepresentable(
            text,
            &format!("no U+{:04X}, which XML cannot hold", u32::from(c)),
        )),
    }
}

pub(super) fn unrepresentable(text: &str, expected: &str) -> Box<ValueError> {
    Box::new(crate::datatype::unrepresentable(text, expected))
}

macro_rules! builtin {
    ($ty:ty, $builtin:ident, |$value:ident| $parse:expr, |$this:ident, $output:ident| $format:expr) => {
        impl Simple for $ty {
            #[inline]
            fn parse($value: &Lexical) -> Option<Self> {
                $parse
            }

            #[inline]
            fn format(&self, $output: &mut Output) {
                let $this = self;
                $format;
            }
        }

        impl Bind for $ty {
            fn table() -> Option<&'static Type> {
                Some(xs(Builtin::$builtin))
            }

            fn read(reader: &mut Reader, slot: u32) -> Outcome<Self> {
                reader.simple(slot)
            }

            fn write(&self, writer: &mut Writer, slot: u32) {
                writer.simple(slot, self);
            }
        }
    };
}

macro_rules! lexical {
    ($($name:ident),*) => {
        $(builtin!(crate::$name, $name, |value| Some(Self::from_checked(&value.text)), |this, output| output.push(this.as_str()));)*
    };
}

macro_rules! native {
    ($($ty:ty: $builtin:ident),*) => {
        // By way of `i128`, because an unsigned type may be written `-0`.
        $(builtin!($ty, $builtin, |value| value.text.parse::<i128>().ok()?.try_into().ok(), |this, output| write!(output.text, "{this}").ok());)*
    };
}

lexical!(
    Decimal, Integer, Boolean, Float, Double, Duration, DateTime, Date, Time
);
lexical!(
    GYearMonth,
    GYear,
    GMonthDay,
    GDay,
    GMonth,
    HexBinary,
    Base64Binary
);
native!(i64: Long, i32: Int, i16: Short, i8: Byte);
native!(u64: UnsignedLong, u32: UnsignedInt, u16: UnsignedShort, u8: UnsignedByte);
builtin!(
    String,
    AnySimpleType,
    |value| Some(value.text().into()),
    |this, output| output.push(this)
);
builtin!(
    CompactString,
    AnySimpleType,
    |value| Some(value.text().into()),
    |this, output| output.push(this)
);
builtin!(
    bool,
    Boolean,
    |value| Some(matches!(value.text(), "true" | "1")),
    |this, output| output.push(if *this { "true" } else { "false" })
);
builtin!(
    crate::QName,
    QName,
    |value| resolve(value),
    |this, output| output.push_qname(this)
);

fn resolve(value: &Lexical) -> Option<crate::QName> {
    let (prefix, local) = value.text.split_once(':').unwrap_or(("", &value.text));
    let name = Name::new(value.prefixes.namespace_of(prefix)?, local);
    Some(crate::QName::new(name).with_prefix(prefix))
}
