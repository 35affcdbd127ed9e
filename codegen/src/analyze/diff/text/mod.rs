//! Decides whether one simple type, the outer, accepts every text that another, the inner, does.

mod candidates;
mod language;
mod lexical;
mod number;

use std::cmp::Ordering;
use std::sync::Arc;

pub use candidates::{Endings, neighbours};
use language::{Language, Search};
use lexical::Fit;
use venetian_runtime::internal::datatype::{Bound, Facets, Reference, Variety, WhiteSpace};

use super::namespaces::NamespaceSwap;
use super::{Budget, TooLarge, UndecidedReason};
use crate::analyze::sample::{Texts, pinned};
use crate::graph::{Builtin, Datatype, Literal};

/// How many random values are tried as a last resort.
const SAMPLES: usize = 64;
/// The steps that it costs to find a sample of a type, and to compare the type with one member of a
/// union.
const STEPS_PER_TYPE: usize = 2_000;
const STEPS_PER_MEMBER: usize = 200;

/// A text that only the inner type accepts; `Ok(None)` proves that there is none.
pub type Outcome = Result<Option<Literal>, UndecidedReason>;

/// Compares the types of one schema with those of the other.
pub struct Comparer<'a> {
    pub swap: &'a NamespaceSwap,
    pub budget: &'a Budget,
    pub endings: &'a Endings,
}

pub fn accepts(datatype: &Datatype, literal: &Literal) -> bool {
    datatype.accepts(&datatype.normalize(&literal.text), literal)
}

/// A union's members, where it adds no facets of its own; else the type itself.
pub fn alternatives(datatype: &Datatype) -> Vec<&Datatype> {
    match datatype.variety() {
        Variety::Union(members)
            if datatype.facets().enumeration.is_none() && !datatype.has_patterns() =>
        {
            members
                .iter()
                .flat_map(|member| alternatives(member))
                .collect()
        }
        _ => vec![datatype],
    }
}

/// The atomic and list types that a type is a union of, or the type itself.
fn basic_members(datatype: &Datatype) -> Vec<&Datatype> {
    match datatype.variety() {
        Variety::Union(members) => members.iter().flat_map(|m| basic_members(m)).collect(),
        _ => vec![datatype],
    }
}

/// The codes of a type, or else of its members.
pub fn codes(datatype: &Datatype) -> Vec<&Literal> {
    let lists = alternatives(datatype)
        .into_iter()
        .flat_map(|d| &d.facets().enumeration);
    lists.flat_map(|codes| codes.literals()).collect()
}

/// Whether a value of the type can be or contain an ID, IDREF or ENTITY, as `reference` says.
pub fn holds(datatype: &Datatype, reference: Reference) -> bool {
    basic_members(datatype)
        .iter()
        .any(|member| match (member.variety(), reference) {
            (Variety::List(item), _) => holds(item, reference),
            (Variety::Atomic(Builtin::Id), Reference::Id) => true,
            (Variety::Atomic(Builtin::IdRef), Reference::IdRef) => true,
            (Variety::Atomic(Builtin::Entity), Reference::Entity) => true,
            _ => false,
        })
}

fn primitive(builtin: Builtin) -> Builtin {
    match builtin.primitive() {
        Builtin::AnySimpleType => Builtin::String,
        primitive => primitive,
    }
}

pub fn is_string(datatype: &Datatype) -> bool {
    matches!(datatype.variety(), Variety::Atomic(builtin) if primitive(*builtin) == Builtin::String)
}

impl Comparer<'_> {
    pub fn compare(&self, inner: &Datatype, outer: &Datatype) -> Outcome {
        if self.same(inner, outer) {
            return Ok(None);
        }
        let mut outcome = Ok(None);
        for member in alternatives(inner) {
            match self.compare_member(member, outer) {
                Ok(None) => {}
                Ok(found) => return Ok(found),
                reason => outcome = reason,
            }
        }
        outcome
    }

    /// Whether the outer type accepts a text of the inner one's schema.
    pub fn admits(&self, outer: &Datatype, literal: &Literal) -> bool {
        accepts(outer, &self.swap.literal(literal))
    }

    fn compare_member(&self, inner: &Datatype, outer: &Datatype) -> Outcome {
        let refutes = |literal: &Literal| accepts(inner, literal) && !self.admits(outer, literal);
        let first =
            |texts: Vec<Literal>| texts.iter().map(|text| pinned(inner, text)).find(refutes);
        let listed = codes(inner);
        if let Some(code) = first(listed.iter().copied().cloned().collect()) {
            return Ok(Some(code));
        }
        let one_spelling =
            inner.white_space() == WhiteSpace::Preserve || self.same_values(inner, outer);
        // What a QName means depends on the document around it.
        if !listed.is_empty() && is_string(inner) && one_spelling && !outer.holds_qnames() {
            return Ok(None);
        }
        let members = alternatives(outer);
        if members.iter().any(|member| self.same(inner, member)) {
            return Ok(None);
        }
        self.budget.spend(members.len() * STEPS_PER_MEMBER)?;
        let accepted: Vec<_> = members
            .iter()
            .map(|outer| self.given(inner, outer))
            .collect();
        if accepted.contains(&Language::ANYTHING) {
            return Ok(None);
        }
        self.budget.spend(STEPS_PER_TYPE)?;
        let mut texts = Texts::new(0);
        let item = match inner.variety() {
            Variety::List(item) => texts.value(item, true),
            _ => None,
        };
        let long = candidates::lengths(inner, item.as_ref().map(|item| &*item.text), outer);
        let plain = texts.value(inner, true);
        if plain.is_none() && self.is_contradictory(inner) {
            return Ok(None);
        }
        if let Some(found) = first(plain.iter().cloned().chain(long).collect()) {
            return Ok(Some(found));
        }
        let sample = plain.map(|plain| plain.text).unwrap_or_default();
        if let Some(found) = first(self.endings.spliced(&sample)) {
            return Ok(Some(found));
        }
        let (possible, accepted) = (Fit::Superset.of(inner), Language::Any(accepted));
        let mut quick = Search::new(&possible, &accepted, &sample, self.budget.quick())?;
        let mut searched = quick.after("");
        if searched.is_err() {
            // With many patterns, a search from nothing is too large, but one from the start of a
            // valid text often succeeds.
            for start in candidates::starts(&sample) {
                if let Ok(Some(text)) = quick.after(start)
                    && let Some(found) = first(vec![text.as_str().into()])
                {
                    self.endings
                        .remember(text.strip_prefix(start).unwrap_or(&text));
                    return Ok(Some(found));
                }
            }
            searched = possible.outside(&accepted, self.budget.clone());
        }
        let (suspect, reason) = match searched {
            Ok(None) => return Ok(None),
            Ok(Some(text)) => (vec![Literal::from(&*text)], UndecidedReason::Values),
            Err(limit) => (Vec::new(), limit.into()),
        };
        let found = first(suspect)
            .or_else(|| first(candidates::edges(inner, outer)))
            .or_else(|| {
                let sure = Fit::Subset
                    .of(inner)
                    .outside(&Fit::Superset.of(outer), self.budget.clone());
                first(vec![sure.ok()??.as_str().into()])
            })
            .or_else(|| {
                (0..SAMPLES)
                    .map_while(|_| texts.value(inner, false))
                    .find(refutes)
            });
        found.map(Some).ok_or(reason)
    }

    /// Whether it can be proved that no text matches all the patterns. All at once are too much for
    /// a search, so this starts with the base's and adds the others one by one, the most derived
    /// first.
    pub fn is_contradictory(&self, datatype: &Datatype) -> bool {
        let Some((first, later)) = datatype.facets().patterns.split_first() else {
            return false;
        };
        let mut parts = vec![Language::from(&first.hir())];
        for pattern in later.iter().rev() {
            parts.push(Language::from(&pattern.hir()));
            match Language::All(parts.clone()).outside(&Language::NOTHING, self.budget.quick()) {
                Ok(Some(_)) => {}
                Ok(None) => return true,
                Err(TooLarge) => break,
            }
        }
        false
    }

    /// Texts that `outer` is sure to accept, provided that `inner` does.
    fn given(&self, inner: &Datatype, outer: &Datatype) -> Language {
        let form = match (inner.variety(), outer.variety()) {
            (Variety::Atomic(a), Variety::Atomic(b)) if self.same_values(inner, outer) => {
                if a.derives_from(*b) {
                    Language::ANYTHING
                } else {
                    Fit::Subset.builtin(*b)
                }
            }
            (Variety::List(a), Variety::List(b)) => match self.compare(a, b) {
                Ok(None) => Language::ANYTHING,
                _ => lexical::list(Fit::Subset.of(b), 0, None),
            },
            (Variety::Union(a), Variety::Union(b)) if self.same_members(a, b) => Language::ANYTHING,
            _ => return Fit::Subset.of(outer),
        };
        Fit::Subset.restricted(form, outer, &self.further(inner, outer))
    }

    /// The facets of `outer` that those of `inner`, a type of the same kind, do not imply.
    fn further(&self, inner: &Datatype, outer: &Datatype) -> Facets {
        let (known, mut facets) = (inner.facets(), outer.facets().clone());
        facets.patterns.retain(|pattern| {
            known
                .patterns
                .iter()
                .all(|k| k.sources() != pattern.sources())
        });
        let mut counterparts = known.patterns.iter().filter(|pattern| {
            outer
                .facets()
                .patterns
                .iter()
                .all(|other| other.sources() != pattern.sources())
        });
        facets.patterns.retain(|pattern| {
            let known = counterparts
                .next()
                .map(|known| Language::from(&known.hir()));
            known.is_none_or(|known| {
                known.outside(&Language::from(&pattern.hir()), self.budget.quick()) != Ok(None)
            })
        });
        // A pattern can reject a number as the schema spells it, and accept it in another spelling.
        let is_possible = |code: &&Literal| !is_string(inner) || accepts(inner, code);
        let mut listed = codes(inner).into_iter().filter(is_possible);
        if known.enumeration.is_some()
            && self.same_values(inner, outer)
            && listed.all(|c| self.admits(outer, c))
        {
            // Only patterns can tell the spellings of one value apart.
            return Facets {
                white_space: facets.white_space,
                patterns: facets.patterns,
                ..Facets::default()
            };
        }
        let exceeds = |known: Option<u64>, most: &u64| known.is_none_or(|known| known > *most);
        let ((least, most), (min, max)) = (known.lengths(), facets.lengths());
        Facets {
            length: None,
            min_length: Some(min).filter(|min| least < *min),
            max_length: max.filter(|max| exceeds(most, max)),
            total_digits: facets
                .total_digits
                .filter(|max| exceeds(known.total_digits, max)),
            fraction_digits: facets
                .fraction_digits
                .filter(|max| exceeds(known.fraction_digits, max)),
            min: facets
                .min
                .filter(|min| !implies(known.min.as_ref(), min, Ordering::Greater)),
            max: facets
                .max
                .filter(|max| !implies(known.max.as_ref(), max, Ordering::Less)),
            ..facets
        }
    }

    /// Whether the two types have the same built-in types and the same facets.
    pub fn same(&self, a: &Datatype, b: &Datatype) -> bool {
        let (x, y) = (a.facets(), b.facets());
        let plain = |f: &Facets| {
            (
                f.white_space,
                f.lengths(),
                f.total_digits,
                f.fraction_digits,
            )
        };
        let same_variety = match (a.variety(), b.variety()) {
            (Variety::Atomic(a), Variety::Atomic(b)) => a == b,
            (Variety::List(a), Variety::List(b)) => self.same(a, b),
            (Variety::Union(a), Variety::Union(b)) => self.same_members(a, b),
            _ => false,
        };
        let same_codes = || match (&x.enumeration, &y.enumeration) {
            (Some(ours), Some(theirs)) => {
                let swapped = ours.literals().iter().map(|code| self.swap.literal(code));
                swapped.eq(theirs.literals().iter().cloned())
            }
            (ours, theirs) => ours.is_none() && theirs.is_none(),
        };
        same_variety
            && plain(x) == plain(y)
            && (&x.min, &x.max) == (&y.min, &y.max)
            && x.patterns
                .iter()
                .map(|p| p.sources())
                .eq(y.patterns.iter().map(|p| p.sources()))
            && same_codes()
    }

    fn same_members(&self, a: &[Arc<Datatype>], b: &[Arc<Datatype>]) -> bool {
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| self.same(a, b))
    }

    /// Whether a text that both types accept has the same value under both.
    pub fn same_values(&self, a: &Datatype, b: &Datatype) -> bool {
        let kind = |member: &Datatype| match member.variety() {
            Variety::Atomic(builtin) => Some((primitive(*builtin), member.white_space())),
            _ => None,
        };
        match (a.variety(), b.variety()) {
            (Variety::List(a), Variety::List(b)) => self.same_values(a, b),
            (Variety::Union(a), Variety::Union(b)) if self.same_members(a, b) => true,
            _ => {
                let mut kinds = basic_members(a)
                    .into_iter()
                    .chain(basic_members(b))
                    .map(kind);
                kinds
                    .next()
                    .flatten()
                    .is_some_and(|first| kinds.all(|kind| kind == Some(first)))
            }
        }
    }
}

/// Whether whatever is within the `known` bound is within `bound`.
fn implies(known: Option<&Bound>, bound: &Bound, inside: Ordering) -> bool {
    known.is_some_and(|known| match known.value.partial_cmp(&bound.value) {
        Some(Ordering::Equal) => bound.inclusive || !known.inclusive,
        order => order == Some(inside),
    })
}

#[cfg(test)]
mod tests;
