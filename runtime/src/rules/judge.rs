//! Judges a rule by its cells, and describes a breach.

use std::borrow::Cow;

use super::cell::{Cell, project, spell, stands};
use super::event::Content;
use super::program::{Compiled, Query, Shortcut, Side, Slot};
use super::statement::Mismatch;
use super::{CodeSets, Condition, Domain, Operand, Prolog, Relation, Total};
use crate::Position;
use crate::violation::quoted;

/// What the tokenizer learnt before the root.
pub(crate) struct PrologFacts {
    pub encoding: &'static str,
    pub declares_encoding: bool,
    pub doctype: Option<Position>,
}

/// The latest element at a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    /// Unique in the document. A cell that bears another serial is stale, so none is cleared.
    pub serial: u64,
    /// The characters of markup that had ended before it started.
    pub markup: u64,
    /// For a step with an index: the parent whose children are being counted, and how many.
    pub siblings: (u64, u64),
}

/// The state of one tree.
#[derive(Clone, Copy)]
pub(super) struct Facts<'a> {
    pub marks: &'a [Mark],
    pub cells: &'a [Cell],
    pub prolog: Option<&'a PrologFacts>,
    pub codes: Option<&'a CodeSets>,
    /// The characters of markup that have ended so far, if a rule measures them.
    pub markup: u64,
    /// What the context holds.
    pub own: Content<'a>,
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
    #[inline(always)]
    pub fn is_broken(&self, rule: &Compiled) -> bool {
        let holds = match rule.shortcut {
            Some(Shortcut::Passes(check)) => self.own.value().is_some_and(|it| check.passes(it)),
            Some(Shortcut::Present(slot)) => self.seen(slot) > 0,
            Some(Shortcut::Reconciles(ledger, total)) => self.mismatch(ledger, total).is_none(),
            None => false,
        };
        !holds && self.is_certainly_broken(rule)
    }

    #[inline(never)]
    fn is_certainly_broken(self, rule: &Compiled) -> bool {
        self.is_certain(&rule.when, false) && self.is_certain(&rule.require, true)
    }

    /// Whether the rule certainly applies.
    pub fn applies(&self, rule: &Compiled) -> bool {
        self.is_certain(&rule.when, false)
    }

    /// A breach that points at the node whose value a cell has kept.
    pub fn citing(self, slot: Slot) -> Breach<'a> {
        let cited = self.cell(slot).filter(|_| slot.is_cited);
        Breach {
            mismatch: None,
            position: cited.and_then(|cell| cell.position),
            trail: cited.map_or(&[], |cell| &cell.trail),
        }
    }

    /// Whether a condition certainly holds or, if it is required, certainly fails.
    #[inline(always)]
    fn is_certain(&self, condition: &Condition<Vec<Query>>, is_required: bool) -> bool {
        // All of several fail, and any of several holds, as soon as one does.
        let one_decides = matches!(condition, Condition::All(_)) == is_required;
        for query in condition.tests() {
            if (self.holds(query, is_required) == Some(!is_required)) == one_decides {
                return one_decides;
            }
        }
        !one_decides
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

    /// How a total of the statement, entry or batch that has just ended is wrong, if it is.
    #[inline]
    fn mismatch(self, ledger: Slot, total: Total) -> Option<&'a Mismatch> {
        self.cell(ledger)?.ledger.as_ref()?.mismatch(total)
    }

    #[inline(never)]
    fn is_in_code_set(&self, name: &str) -> Option<bool> {
        self.codes?.contains(name, self.own.value()?)
    }

    /// `None` if it cannot be told, as when a comparison lacks a value.
    #[inline(always)]
    fn holds(&self, query: &Query, is_required: bool) -> Option<bool> {
        Some(match query {
            Query::Present(slot, _) => self.seen(*slot) > 0,
            Query::Absent(slot, _) => self.seen(*slot) == 0,
            Query::Filled => match self.own {
                Content::Empty => false,
                Content::Children => true,
                Content::Invalid => return None,
                Content::Value { normalized, .. } => !normalized.trim_ascii_start().is_empty(),
            },
            Query::InCodeSet(name) => self.is_in_code_set(name)?,
            Query::Recalled => return None,
            Query::Reconciles(ledger, total) => self.mismatch(*ledger, *total).is_none(),
            Query::Filtered(slot, _) => match self.cell(*slot) {
                None => is_required,
                Some(cell) if is_required => cell.passed == cell.seen,
                Some(cell) => cell.passed > 0,
            },
            Query::Own(operand, predicate) => {
                project(*operand, self.own).map_or(is_required, |text| predicate.passes(&text))
            }
            Query::Compare(left, relation, right, domain) => {
                self.compare(left, *relation, right, *domain)?
            }
            Query::Prolog(Prolog::Utf8) => self.prolog?.encoding == "UTF-8",
            Query::Prolog(Prolog::EncodingDeclared) => self.prolog?.declares_encoding,
            Query::Prolog(Prolog::NoDoctype) => self.prolog?.doctype.is_none(),
        })
    }

    #[inline(never)]
    fn compare(
        &self,
        left: &Side,
        relation: Relation,
        right: &Side,
        domain: Domain,
    ) -> Option<bool> {
        stands(&self.value(left)?, relation, &self.value(right)?, domain)
    }

    fn value<'s>(&self, side: &'s Side) -> Option<Cow<'s, str>>
    where
        'a: 's,
    {
        let slot = match (&side.operand, side.slot) {
            (Operand::Literal(constant), _) => return Some(constant.into()),
            (_, slot) => slot?,
        };
        match (&side.operand, self.cell(slot)) {
            (Operand::MarkupLength, _) => Some(spell(self.markup - self.marks[slot.scope].markup)),
            (_, Some(Cell { spoilt: true, .. })) => None,
            (Operand::Sum(_), Some(cell @ Cell { seen: 1.., .. })) => {
                Some(cell.sum.text().map_or("no number".into(), Cow::from))
            }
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
            Query::Filled => (None, "nothing".to_owned(), "content".to_owned()),
            Query::InCodeSet(name) => {
                let found = quoted(self.own.value().unwrap_or_default());
                (None, found, format!("a code of {name}"))
            }
            Query::Reconciles(ledger, total) => {
                let mismatch = self.mismatch(*ledger, *total).cloned();
                return Breach {
                    mismatch: mismatch.map(|it| (it.stated, it.computed)),
                    ..Breach::default()
                };
            }
            Query::Filtered(slot, expected) => {
                let found = quoted(self.kept(*slot).unwrap_or_default());
                (Some(*slot), found, expected.clone())
            }
            Query::Own(operand, predicate) => {
                let found = quoted(&project(*operand, self.own).unwrap_or_default());
                (None, found, predicate.expected())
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
            Query::Recalled => return Breach::default(),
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
        let (value, path) = (quoted(&value), side.operand.source());
        let number = value.trim_matches('"');
        match side.operand {
            Operand::Count(_) => format!("{number} (the number of {path})"),
            Operand::Sum(_) => format!("{number} (the sum of {path})"),
            Operand::FractionDigits(_) if number == "1" => "1 fraction digit".to_owned(),
            Operand::FractionDigits(_) => format!("{number} fraction digits"),
            Operand::Length(_) | Operand::MarkupLength => format!("{number} characters"),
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
