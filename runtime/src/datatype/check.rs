//! Checks values. This is the hot path: a failure is a plain tag until someone asks why.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use super::calendar::{Fields, order_by_year};
use super::duration::DurationFields;
use super::{Bound, Builtin, Checked, Datatype, Digits, Facets, Value, Variety, binary, lexical};
use crate::xml::{Prefixes, is_name, is_ncname, is_nmtoken};

/// The constraint that a value breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    /// It is not of the built-in type, or an item or all members refuse it.
    Lexical,
    Length,
    TotalDigits,
    FractionDigits,
    Min,
    Max,
    Pattern,
    Enumeration,
}

#[inline]
fn require(holds: bool, fault: Fault) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(fault) }
}

/// The items of a collapsed list.
pub(super) fn items(text: &str) -> impl Iterator<Item = &str> {
    text.split(' ').filter(|item| !item.is_empty())
}

/// The sizes in bytes at which a string has a legal length, if that is all that it needs.
pub(super) fn free_sizes(variety: &Variety, facets: &Facets) -> Range<usize> {
    use Builtin::{AnySimpleType, NormalizedString, String, Token};
    let is_string = matches!(
        variety,
        Variety::Atomic(AnySimpleType | String | NormalizedString | Token)
    );
    if !is_string || facets.enumeration.is_some() || !facets.patterns.is_empty() {
        return 0..0;
    }
    let size = |bytes: u64| usize::try_from(bytes).unwrap_or(usize::MAX);
    // A character has one to four bytes.
    let (min, max) = facets.lengths();
    size(min.saturating_mul(4).saturating_sub(3))..size(max.unwrap_or(u64::MAX).saturating_add(1))
}

impl Datatype {
    pub(super) fn test(&self, text: &str, prefixes: &dyn Prefixes) -> Result<Checked, Fault> {
        match &self.variety {
            Variety::Atomic(builtin) => self.test_atomic(*builtin, text, prefixes)?,
            Variety::List(item) => self.test_list(item, text, prefixes)?,
            Variety::Union(members) => return Ok(self.test_union(members, text, prefixes)?.0),
        }
        let code = self.test_shared(self, text, prefixes)?;
        Ok(Checked { member: 0, code })
    }

    /// The facets that every variety has, on a text that `actual` has normalized and accepted.
    #[inline(always)]
    fn test_shared(
        &self,
        actual: &Self,
        text: &str,
        prefixes: &dyn Prefixes,
    ) -> Result<u32, Fault> {
        let code = match &self.facets.enumeration {
            Some(codes) => codes
                .find(text, || actual.value_of(text, prefixes))
                .ok_or(Fault::Enumeration)?,
            None => 0,
        };
        for pattern in &self.facets.patterns {
            require(pattern.is_match(text), Fault::Pattern)?;
        }
        Ok(code)
    }

    #[inline]
    fn test_atomic(
        &self,
        builtin: Builtin,
        text: &str,
        prefixes: &dyn Prefixes,
    ) -> Result<(), Fault> {
        use Builtin::*;
        let lexical = |valid| require(valid, Fault::Lexical);
        match builtin {
            AnySimpleType | String | NormalizedString | Token => {}
            Language => lexical(lexical::is_language(text))?,
            NmToken => lexical(is_nmtoken(text))?,
            Name => lexical(is_name(text))?,
            NcName | Id | IdRef | Entity => lexical(is_ncname(text))?,
            AnyUri => lexical(lexical::is_uri(text))?,
            Boolean => return lexical(lexical::boolean(text).is_some()),
            QName | Notation => return lexical(lexical::resolve_qname(text, prefixes).is_some()),
            HexBinary => return self.test_length(binary::hex_length(text).ok_or(Fault::Lexical)?),
            Base64Binary => {
                return self.test_length(binary::base64_length(text).ok_or(Fault::Lexical)?);
            }
            Float | Double | Duration | DateTime | Time | Date | GYearMonth | GYear | GMonthDay
            | GDay | GMonth => {
                lexical(match builtin {
                    Float | Double => lexical::is_float(text),
                    Duration => DurationFields::parse(text).is_some(),
                    _ => Fields::parse(builtin, text).is_some(),
                })?;
                if self.facets.min.is_none() && self.facets.max.is_none() {
                    return Ok(());
                }
                return self.test_range(|bound| {
                    let is_dated = matches!(builtin, DateTime | Date | GYearMonth | GYear);
                    match order_by_year(text, &bound.text) {
                        Some(order) if is_dated => Some(order),
                        _ => Value::of(builtin, text, prefixes)?.partial_cmp(&bound.value),
                    }
                });
            }
            Decimal => return self.test_number(Digits::parse(text)),
            _ => return self.test_number(Digits::parse_integer(text)),
        }
        self.test_characters(text)
    }

    #[inline]
    fn test_characters(&self, text: &str) -> Result<(), Fault> {
        // A character has one to four bytes, which mostly settles it without counting.
        let (min, max) = self.facets.lengths();
        let bytes = text.len() as u64;
        if bytes.div_ceil(4) >= min && max.is_none_or(|max| bytes <= max) {
            return Ok(());
        }
        self.test_length(if text.is_ascii() {
            text.len()
        } else {
            text.chars().count()
        })
    }

    #[inline]
    fn test_length(&self, length: usize) -> Result<(), Fault> {
        let (min, max) = self.facets.lengths();
        require(
            (min..=max.unwrap_or(u64::MAX)).contains(&(length as u64)),
            Fault::Length,
        )
    }

    #[inline]
    fn test_number(&self, digits: Option<Digits>) -> Result<(), Fault> {
        let digits = digits.ok_or(Fault::Lexical)?;
        let within =
            |count: usize, limit: Option<u64>| limit.is_none_or(|limit| count as u64 <= limit);
        require(
            within(digits.fraction.len(), self.facets.fraction_digits),
            Fault::FractionDigits,
        )?;
        require(
            within(digits.total(), self.facets.total_digits),
            Fault::TotalDigits,
        )?;
        self.test_range(|bound| Some(digits.cmp(&bound.value.digits()?)))
    }

    #[inline]
    fn test_range(&self, order: impl Fn(&Bound) -> Option<Ordering>) -> Result<(), Fault> {
        let within = |bound: &Option<Bound>, side| {
            bound
                .as_ref()
                .is_none_or(|bound| bound.admits(order(bound), side))
        };
        require(within(&self.facets.min, Ordering::Greater), Fault::Min)?;
        require(within(&self.facets.max, Ordering::Less), Fault::Max)
    }

    fn test_list(&self, item: &Self, text: &str, prefixes: &dyn Prefixes) -> Result<(), Fault> {
        let mut count = 0;
        for text in items(text) {
            require(item.test(text, prefixes).is_ok(), Fault::Lexical)?;
            count += 1;
        }
        self.test_length(count)
    }

    /// Also gives the actual type, so that nested unions try each member only once.
    fn test_union<'a>(
        &self,
        members: &'a [Arc<Self>],
        text: &str,
        prefixes: &dyn Prefixes,
    ) -> Result<(Checked, &'a Self), Fault> {
        let (member, actual) = first_member(members, text, prefixes).ok_or(Fault::Lexical)?;
        let code = self.test_shared(actual, &actual.normalize(text), prefixes)?;
        Ok((Checked { member, code }, actual))
    }

    /// The atomic or list type that gives a valid text its value: for a union, a member.
    pub fn actual(&self, text: &str, prefixes: &dyn Prefixes) -> &Self {
        match &self.variety {
            Variety::Union(members) => {
                first_member(members, text, prefixes).map_or(self, |(_, actual)| actual)
            }
            _ => self,
        }
    }

    /// The value of a text that is known to be in the lexical space.
    pub(crate) fn value_of(&self, text: &str, prefixes: &dyn Prefixes) -> Option<Value> {
        match &self.variety {
            Variety::Atomic(builtin) => Value::of(builtin.primitive(), text, prefixes),
            Variety::List(item) => {
                let values = items(text).map(|text| item.value_of(text, prefixes));
                values.collect::<Option<_>>().map(Value::List)
            }
            Variety::Union(members) => {
                let (_, actual) = first_member(members, text, prefixes)?;
                actual.value_of(&actual.normalize(text), prefixes)
            }
        }
    }
}

/// The index of the first member that accepts the text, and the atomic or list type that does.
fn first_member<'a>(
    members: &'a [Arc<Datatype>],
    text: &str,
    prefixes: &dyn Prefixes,
) -> Option<(u32, &'a Datatype)> {
    (0..).zip(members).find_map(|(index, member)| {
        let actual = match &member.variety {
            Variety::Union(inner) => member.test_union(inner, text, prefixes).ok()?.1,
            _ => member
                .test(&member.normalize(text), prefixes)
                .map(|_| &**member)
                .ok()?,
        };
        Some((index, actual))
    })
}
