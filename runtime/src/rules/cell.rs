//! What cells keep of the values that pass by, and how values are compared.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::check::minor_units;
use super::event::Content;
use super::program::{Action, Predicate, Projection, Reader};
use super::statement::Ledger;
use super::sum::Sum;
use super::{Domain, Operand, Relation};
use crate::Position;
use crate::datatype::calendar::{Fields, days_before};
use crate::datatype::{Builtin, Datatype, Digits, Literal};
use crate::violation::quoted;
use crate::xml::same;

/// How many of a list's values a message shows.
const SHOWN: usize = 12;

/// The bytes of the longest number or time that is added or compared. One value can be used
/// for every record, so a longer one could make the work quadratic.
const LONGEST: usize = 1024;

/// What is known of one operand within one element of its scope.
#[derive(Default)]
pub(super) struct Cell {
    pub serial: u64,
    pub seen: u64,
    /// The nodes counted, or the values that have passed a filter.
    pub passed: u64,
    /// Whether it met a value that the schema refused.
    pub spoilt: bool,
    /// The value kept, or the first that failed.
    pub text: String,
    pub sum: Sum,
    pub ledger: Option<Box<Ledger>>,
    pub position: Option<Position>,
    /// The nodes and sibling indexes from the cited node up to the context.
    pub trail: Vec<(usize, u64)>,
}

impl Cell {
    /// Starts afresh if the cell is left over from another element.
    #[inline]
    pub fn refresh(&mut self, serial: u64) {
        if self.serial != serial {
            (self.serial, self.seen, self.passed, self.spoilt) = (serial, 0, 0, false);
        }
    }

    /// Takes in a value, and tells whether it is the one that a finding would cite.
    #[inline(always)]
    pub fn read(&mut self, reader: &Reader, content: Content) -> bool {
        if let Action::Post(field) = reader.action {
            if self.seen == 0 {
                (self.seen, self.ledger) = (1, None);
            }
            self.ledger.get_or_insert_default().post(field, content);
            return false;
        }
        self.take(reader, content)
    }

    fn take(&mut self, reader: &Reader, content: Content) -> bool {
        let Some(text) = project(reader.operand, content) else {
            self.spoilt |= matches!(content, Content::Invalid);
            return false;
        };
        self.seen += 1;
        let is_notable = match &reader.action {
            Action::Keep => self.seen == 1,
            Action::Replace => true,
            Action::Post(_) => false,
            Action::Add => {
                self.add(&text);
                false
            }
            Action::Filter {
                predicate,
                is_required,
            } => {
                let passes = predicate.passes(&text);
                self.passed += u64::from(passes);
                !passes && *is_required && self.seen == self.passed + 1
            }
        };
        if is_notable {
            self.text.clear();
            match *text.as_bytes() {
                [only] => self.text.push(only.into()),
                _ => self.text.push_str(&text),
            }
        }
        is_notable
    }

    /// A term that is no number, or too long, leaves no sum, and so fails every comparison.
    fn add(&mut self, term: &str) {
        if self.seen == 1 {
            self.sum = Sum::default();
        }
        self.sum
            .add(Some(term).filter(|term| term.len() <= LONGEST));
    }
}

/// The operand's view of a value.
#[inline(always)]
pub(super) fn project(operand: Projection, content: Content<'_>) -> Option<Cow<'_, str>> {
    let Content::Value {
        raw,
        normalized: text,
    } = content
    else {
        return None;
    };
    Some(match operand {
        Operand::Raw(()) => raw.into(),
        Operand::Substring((), start, length) => {
            let rest = &text[offset(text, start.saturating_sub(1))..];
            rest[..offset(rest, length)].into()
        }
        Operand::Length(()) => spell(text.chars().count() as u64),
        Operand::FractionDigits(()) => spell(Digits::parse(text)?.fraction.len() as u64),
        Operand::MinorUnits(()) => spell(minor_units(text)?.into()),
        _ => text.into(),
    })
}

/// Where the text's character with this index starts, or else its end.
fn offset(text: &str, index: usize) -> usize {
    match text.get(..index) {
        Some(start) if start.is_ascii() => index,
        _ => (text.char_indices().nth(index)).map_or(text.len(), |(at, _)| at),
    }
}

/// A number as text, without allocating for the usual ones.
pub(super) fn spell(number: u64) -> Cow<'static, str> {
    match number {
        0..10 => "0123456789"[number as usize..][..1].into(),
        _ => number.to_string().into(),
    }
}

impl Predicate {
    #[inline]
    pub(super) fn passes(&self, text: &str) -> bool {
        match self {
            Self::Listed {
                values,
                domain,
                wanted,
            } => {
                let is_equal = |value: &String| match domain {
                    Domain::Text => same(value.as_bytes(), text.as_bytes()),
                    _ => stands(text, Relation::Equal, value, *domain) == Some(true),
                };
                values.iter().any(is_equal) == *wanted
            }
            Self::Matches(pattern) => pattern.as_ref().is_some_and(|it| it.is_match(text)),
            Self::Passes(check) => check.passes(text),
        }
    }

    pub(super) fn expected(&self) -> String {
        match self {
            Self::Listed { values, wanted, .. } => {
                let shown: Vec<_> = values.iter().take(SHOWN).map(|it| quoted(it)).collect();
                let lead = match (wanted, values.len()) {
                    (true, 1) => "",
                    (true, _) => "one of ",
                    (false, 1) => "anything but ",
                    (false, _) => "none of ",
                };
                let more = if values.len() > SHOWN { ", …" } else { "" };
                format!("{lead}{}{more}", shown.join(", "))
            }
            Self::Matches(pattern) => {
                let source = pattern.as_ref().and_then(|it| it.sources().first());
                format!("a match for {}", quoted(source.map_or("", String::as_str)))
            }
            Self::Passes(check) => check.expected().to_owned(),
        }
    }
}

/// `None` if the values have no order, as with a time that has a zone and one that has not.
pub(super) fn stands(left: &str, relation: Relation, right: &str, domain: Domain) -> Option<bool> {
    let order = match domain {
        Domain::Text => left.cmp(right),
        // Counts and numbers of fraction digits mostly have one digit.
        Domain::Number
            if matches!(
                (left.as_bytes(), right.as_bytes()),
                ([b'0'..=b'9'], [b'0'..=b'9'])
            ) =>
        {
            left.as_bytes()[0].cmp(&right.as_bytes()[0])
        }
        _ if left.len().max(right.len()) > LONGEST => return Some(false),
        Domain::Number => match (Digits::parse(left), Digits::parse(right)) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => return Some(relation == Relation::Unequal),
        },
        Domain::Typed(builtin) => match (typed_order(left, right, builtin), relation) {
            (Some(order), _) => order,
            (None, Relation::Equal | Relation::Unequal) => {
                return Some(relation == Relation::Unequal);
            }
            (None, _) => return None,
        },
    };
    Some(match relation {
        Relation::Equal => order.is_eq(),
        Relation::Unequal => order.is_ne(),
        Relation::Less => order.is_lt(),
        Relation::AtMost => order.is_le(),
        Relation::Greater => order.is_gt(),
        Relation::AtLeast => order.is_ge(),
    })
}

fn typed_order(left: &str, right: &str, builtin: Builtin) -> Option<Ordering> {
    if let (Some(left), Some(right)) = (instant(left, builtin), instant(right, builtin)) {
        return Some(left.cmp(&right));
    }
    let value = |text| {
        Datatype::shared(builtin)
            .value(text, &Literal::default())
            .ok()
    };
    value(left)?.partial_cmp(&value(right)?)
}

/// The seconds and fraction digits of a `dateTime` with a zone and a four-digit year.
/// Those are nearly all, and need none of the arithmetic of unbounded years.
fn instant(text: &str, builtin: Builtin) -> Option<(i64, &str)> {
    let time = Fields::parse(Builtin::DateTime, text).filter(|_| builtin == Builtin::DateTime)?;
    let year = time.year.parse().ok().filter(|year| *year < 10_000)?;
    let days = days_before(year, time.month) + i64::from(time.day);
    let minutes =
        (days * 24 + i64::from(time.hour)) * 60 + i64::from(time.minute) - i64::from(time.offset?);
    Some((
        minutes * 60 + i64::from(time.second),
        time.fraction.trim_end_matches('0'),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::DateTime;

    #[test]
    fn the_quick_order_of_times_is_the_exact_one() {
        let times = [
            "1900-02-28T24:00:00Z",
            "1900-03-01T00:00:00.000Z",
            "1999-12-31T23:30:00.5-01:00",
            "2000-01-01T00:30:00.50Z",
            "2000-01-01T00:30:00.05Z",
            "2000-01-01T00:30:00.51Z",
            "2000-01-01T00:30:00",
            "2000-02-29T23:00:00-14:00",
            "2000-03-01T13:00:00Z",
            "12000-01-01T00:00:00Z",
            "-0001-01-01T00:00:00Z",
        ];
        let exact = |text: &str| text.parse::<DateTime>().unwrap();
        for (left, right) in times
            .iter()
            .flat_map(|left| times.map(|right| (left, right)))
        {
            let order = typed_order(left, right, Builtin::DateTime);
            assert_eq!(
                order,
                exact(left).partial_cmp(&exact(right)),
                "{left} {right}"
            );
        }
    }
}
