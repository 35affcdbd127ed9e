//! What cells keep of the values that pass by, and what rules make of it.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::check::minor_units;
use super::evaluator::{Content, Mark};
use super::program::{Action, Compiled, Predicate, Query, Reader, Side, Slot};
use super::{Condition, Domain, Operand, Prolog, Relation};
use crate::datatype::{Datatype, Digits, Literal};
use crate::error::quoted;
use crate::{Decimal, Position};

/// How many of a list's values a message shows.
const SHOWN: usize = 12;

/// The bytes of the longest number or time that is added or compared. One value can be used
/// for every record, so a longer one could make the work quadratic.
const LONGEST: usize = 1024;

/// What the tokenizer learnt before the root.
pub(crate) struct PrologFacts {
    pub encoding: &'static str,
    pub declares_encoding: bool,
    pub doctype: Option<Position>,
}

/// What is known of one operand within one element of its scope.
#[derive(Default)]
pub(super) struct Cell {
    serial: u64,
    pub seen: u64,
    passed: u64,
    /// Whether it met a value that the schema refused.
    spoilt: bool,
    /// The value kept, or the first that failed.
    text: String,
    sum: Option<Decimal>,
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
    #[inline]
    pub fn read(&mut self, reader: &Reader, content: Content) -> bool {
        let Content::Value { raw, normalized } = content else {
            self.spoilt |= matches!(content, Content::Invalid);
            return false;
        };
        let Some(text) = project(reader.operand, raw, normalized) else {
            return false;
        };
        self.seen += 1;
        let is_notable = match &reader.action {
            Action::Keep => self.seen == 1,
            Action::Add => {
                self.add(&text);
                false
            }
            Action::Filter(predicate) => {
                let passes = predicate.passes(&text);
                self.passed += u64::from(passes);
                !passes && self.seen == self.passed + 1
            }
        };
        if is_notable {
            self.text.clear();
            self.text.push_str(&text);
        }
        is_notable
    }

    /// A term that is no number, or too long, leaves no sum, and so fails every comparison.
    fn add(&mut self, term: &str) {
        let term = Some(term).filter(|term| term.len() <= LONGEST);
        let term = term.and_then(|term| term.parse::<Decimal>().ok());
        self.sum = match self.seen {
            1 => term,
            _ => self.sum.take().zip(term).map(|(sum, term)| sum + term),
        };
    }
}

/// The operand's view of a value.
#[inline]
fn project<'a>(operand: Operand<()>, raw: &'a str, text: &'a str) -> Option<Cow<'a, str>> {
    Some(match operand {
        Operand::Raw(()) => raw.into(),
        Operand::Substring((), start, length) => {
            let rest = &text[offset(text, start.saturating_sub(1))..];
            rest[..offset(rest, length)].into()
        }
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
fn spell(number: u64) -> Cow<'static, str> {
    match number {
        0..10 => "0123456789"[number as usize..][..1].into(),
        _ => number.to_string().into(),
    }
}

impl Predicate {
    #[inline]
    fn passes(&self, text: &str) -> bool {
        match self {
            Self::Listed {
                values,
                domain,
                wanted,
            } => {
                let is_equal = |value: &String| match domain {
                    Domain::Text => value == text,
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
fn stands(left: &str, relation: Relation, right: &str, domain: Domain) -> Option<bool> {
    let order = match domain {
        Domain::Text => left.cmp(right),
        _ if left.len().max(right.len()) > LONGEST => return Some(false),
        Domain::Number => match (Digits::parse(left), Digits::parse(right)) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => return Some(relation == Relation::Unequal),
        },
        Domain::Typed(builtin) => {
            let value = |text| {
                Datatype::shared(builtin)
                    .value(text, &Literal::default())
                    .ok()
            };
            match (value(left)?.partial_cmp(&value(right)?), relation) {
                (Some(order), _) => order,
                (None, Relation::Equal | Relation::Unequal) => Ordering::Less,
                (None, _) => return None,
            }
        }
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

/// The state of one tree.
#[derive(Clone, Copy)]
pub(super) struct Facts<'a> {
    pub marks: &'a [Mark],
    pub cells: &'a [Cell],
    pub prolog: Option<&'a PrologFacts>,
}

/// The details of a finding.
#[derive(Default)]
pub(super) struct Breach<'a> {
    /// What was found and what was expected.
    pub mismatch: Option<(String, String)>,
    /// `None` to point at the context.
    pub position: Option<Position>,
    pub trail: &'a [(usize, u64)],
}

impl<'a> Facts<'a> {
    /// Only a rule that certainly applies and certainly fails is broken.
    #[inline]
    pub fn is_broken(self, rule: &Compiled) -> bool {
        let all = |condition: &Condition<Vec<Query>>, is_required| {
            let holds = |query| self.holds(query, is_required) == Some(!is_required);
            // What is required fails if any of all tests does, or if all of any do.
            match matches!(condition, Condition::All(_)) == is_required {
                true => condition.tests().iter().any(holds),
                false => condition.tests().iter().all(holds),
            }
        };
        all(&rule.when, false) && all(&rule.require, true)
    }

    /// The value that a cell has kept.
    pub fn kept(self, slot: Slot) -> Option<&'a str> {
        self.cell(slot)
            .filter(|cell| cell.seen > 0)
            .map(|cell| cell.text.as_str())
    }

    #[inline]
    fn cell(self, slot: Slot) -> Option<&'a Cell> {
        let cell = &self.cells[slot.cell];
        (cell.serial == self.marks[slot.scope].serial).then_some(cell)
    }

    #[inline]
    fn seen(self, slot: Slot) -> u64 {
        self.cell(slot).map_or(0, |cell| cell.seen)
    }

    /// `None` if it cannot be told, as when a comparison lacks a value.
    #[inline]
    fn holds(self, query: &Query, is_required: bool) -> Option<bool> {
        Some(match query {
            Query::Present(slot, _) => self.seen(*slot) > 0,
            Query::Absent(slot, _) => self.seen(*slot) == 0,
            Query::Filtered(slot, _) => match self.cell(*slot) {
                None => is_required,
                Some(cell) if is_required => cell.passed == cell.seen,
                Some(cell) => cell.passed > 0,
            },
            Query::Compare(left, relation, right, domain) => {
                stands(&self.value(left)?, *relation, &self.value(right)?, *domain)?
            }
            Query::Prolog(Prolog::Utf8) => self.prolog?.encoding == "UTF-8",
            Query::Prolog(Prolog::EncodingDeclared) => self.prolog?.declares_encoding,
            Query::Prolog(Prolog::NoDoctype) => self.prolog?.doctype.is_none(),
        })
    }

    fn value<'s>(self, side: &'s Side) -> Option<Cow<'s, str>>
    where
        'a: 's,
    {
        let Some(slot) = side.slot else {
            return Some(side.operand.text().into());
        };
        match (&side.operand, self.cell(slot)) {
            (_, Some(Cell { spoilt: true, .. })) => None,
            (Operand::Sum(_), Some(cell @ Cell { seen: 1.., .. })) => Some(
                cell.sum
                    .as_ref()
                    .map_or("no number", Decimal::as_str)
                    .into(),
            ),
            (Operand::Sum(_) | Operand::Count(_), _) => Some(spell(self.seen(slot))),
            _ => self.kept(slot).map(Cow::from),
        }
    }

    /// Describes the failure of a rule that is broken.
    pub fn explain(self, rule: &Compiled) -> Breach<'a> {
        let tests = rule.require.tests().iter();
        let failed = tests.filter(|query| self.holds(query, true) == Some(false));
        let mut breaches = failed.map(|query| self.breach(query));
        let Condition::Any(_) = rule.require else {
            return breaches.next().unwrap_or_default();
        };
        // Of alternatives, point at one that cites a node, and offer them all.
        let mut breaches: Vec<_> = breaches.collect();
        let mismatches = breaches.iter().filter_map(|it| it.mismatch.as_ref());
        let (mut found, expected): (Vec<_>, Vec<_>) = mismatches.cloned().unzip();
        found.dedup();
        breaches.sort_by_key(|breach| breach.position);
        Breach {
            mismatch: Some((found.join(" and "), expected.join(" or "))),
            ..breaches.pop().unwrap_or_default()
        }
    }

    fn breach(self, query: &Query) -> Breach<'a> {
        let (slot, found, expected) = match query {
            Query::Present(_, path) => (None, format!("no {path}"), path.clone()),
            Query::Absent(slot, path) => (Some(*slot), path.clone(), format!("no {path}")),
            Query::Filtered(slot, expected) => {
                let found = quoted(self.kept(*slot).unwrap_or_default());
                (Some(*slot), found, expected.clone())
            }
            Query::Compare(left, relation, right, _) => {
                let is_one = !matches!(left.operand, Operand::Count(_) | Operand::Sum(_));
                let expected = format!("{}{}", words(*relation), self.describe(right, true));
                (
                    left.slot.filter(|_| is_one),
                    self.describe(left, false),
                    expected,
                )
            }
            Query::Prolog(property) => return self.prolog_breach(*property),
        };
        let cited = slot
            .filter(|slot| slot.is_cited)
            .and_then(|slot| self.cell(slot));
        Breach {
            mismatch: Some((found, expected)),
            position: cited.and_then(|cell| cell.position),
            trail: cited.map_or(&[], |cell| &cell.trail),
        }
    }

    fn describe(self, side: &Side, with_source: bool) -> String {
        let value = self.value(side).unwrap_or_default();
        let (value, path) = (quoted(&value), side.operand.text().replace('|', " and "));
        let number = value.trim_matches('"');
        match side.operand {
            Operand::Count(_) => format!("{number} (the number of {path})"),
            Operand::Sum(_) => format!("{number} (the sum of {path})"),
            Operand::FractionDigits(_) if number == "1" => "1 fraction digit".to_owned(),
            Operand::FractionDigits(_) => format!("{number} fraction digits"),
            Operand::MinorUnits(_) => number.to_owned(),
            Operand::Literal(_) => value,
            _ if with_source => format!("{value} ({})", path.trim_start_matches("../")),
            _ => value,
        }
    }

    fn prolog_breach(self, property: Prolog) -> Breach<'a> {
        let start = Some(Position { line: 1, column: 1 });
        let (position, found, expected) = match (property, self.prolog) {
            (_, None) => return Breach::default(),
            (Prolog::Utf8, Some(prolog)) => (start, prolog.encoding, "UTF-8"),
            (Prolog::EncodingDeclared, _) => (start, "no encoding", "encoding=\"UTF-8\""),
            (Prolog::NoDoctype, Some(prolog)) => (prolog.doctype, "a DOCTYPE", "none"),
        };
        Breach {
            mismatch: Some((found.to_owned(), expected.to_owned())),
            position,
            trail: &[],
        }
    }
}

fn words(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "",
        Relation::Unequal => "anything but ",
        Relation::Less => "less than ",
        Relation::AtMost => "at most ",
        Relation::Greater => "more than ",
        Relation::AtLeast => "at least ",
    }
}
