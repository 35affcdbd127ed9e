//! Documents that may break an identity constraint of the target.

use std::collections::{BTreeSet, VecDeque};

use super::elements::{Counterpart, text_of};
use super::values::{REFERENCE_CODES, common_values, datatype};
use super::{Attempt, Walk};
use crate::analyze::diff::pair::{Text, Topic};
use crate::analyze::diff::party::{Governor, Ty};
use crate::analyze::diff::sketch::{Sketch, Step};
use crate::analyze::diff::{Direction, Doubt};
use crate::analyze::sample::passes;
use crate::graph::{Identity, Literal, Path, ProcessContents};

/// How many of the places that a selector reaches are tried.
const PLACES: usize = 8;

/// The rest of a witness has plain values, so a reference needs an unusual one to dangle.
#[derive(Clone, Copy)]
enum Flavour {
    Plain,
    Unusual,
}

/// An element that a path reaches, and the steps to it.
#[derive(Clone)]
struct Reached {
    steps: Vec<Step>,
    governors: (Governor, Governor),
}

impl Reached {
    fn above(&self, sketch: Sketch) -> Sketch {
        self.steps.iter().rev().fold(sketch, Sketch::above)
    }
}

impl<'a> Walk<'a> {
    pub(super) fn identities(&mut self, ours: Governor, theirs: Governor) {
        let direction = self.direction;
        let known = direction.source.identities(ours);
        for (index, identity) in known.iter().enumerate() {
            if direction.strands_references(identity, theirs) {
                let attempts = vec![Attempt::One(Sketch::default())];
                self.suspect(
                    Topic::Identity(direction.side, index),
                    attempts,
                    REFERENCE_CODES,
                    Doubt::Identity,
                );
            }
        }
        for (index, identity) in direction.target.identities(theirs).iter().enumerate() {
            if known.iter().any(|known| direction.implies(known, identity))
                || direction.is_vacuous(ours, identity) == Some(true)
            {
                continue;
            }
            let scope = Reached {
                steps: Vec::new(),
                governors: (ours, theirs),
            };
            let mut has_unknowns = false;
            let mut rows = Vec::new();
            for path in &identity.selector {
                rows.extend(self.reach(&scope, &direction.crossing.path(path), &mut has_unknowns));
            }
            if !rows.is_empty() || has_unknowns {
                let attempts = self.clashes(&rows[..rows.len().min(PLACES)], identity);
                let topic = Topic::Identity(direction.side.other(), index);
                self.suspect(topic, attempts, REFERENCE_CODES, Doubt::Identity);
            }
        }
    }

    /// Rows without fields, with fields that refer to nothing or repeat, and with equal fields.
    fn clashes(&mut self, rows: &[Reached], identity: &Identity) -> Vec<Attempt> {
        let (mut attempts, mut filled) = (Vec::new(), Vec::<Sketch>::new());
        for row in rows {
            let fields: Vec<_> = identity
                .fields
                .iter()
                .filter_map(|field| self.field(row, field, Flavour::Plain))
                .collect();
            let full = fields
                .iter()
                .cloned()
                .fold(Sketch::default(), |all, field| {
                    all.merged(field, usize::MAX)
                });
            let full = row.above(full);
            attempts.push(Attempt::Twins(full.clone(), full.clone()));
            attempts.extend(
                filled
                    .iter()
                    .take(2)
                    .map(|other| Attempt::Twins(other.clone(), full.clone())),
            );
            attempts.extend([
                Attempt::One(full.clone()),
                Attempt::One(row.above(Sketch::default())),
            ]);
            let unusual = identity
                .fields
                .first()
                .and_then(|field| self.field(row, field, Flavour::Unusual));
            attempts.extend(unusual.map(|first| {
                let rest = fields.iter().skip(1).cloned();
                Attempt::One(
                    row.above(rest.fold(first, |all, field| all.merged(field, usize::MAX))),
                )
            }));
            for field in fields {
                let omitted = field.attributes.first().map(|(name, _)| name.clone());
                let lacking = Sketch {
                    types: field.types,
                    omitted,
                    ..Sketch::default()
                };
                attempts.push(Attempt::One(row.above(lacking)));
                attempts.push(Attempt::Twins(row.above(field.clone()), row.above(field)));
            }
            filled.push(full);
        }
        attempts
    }

    /// A row that has a value in this field.
    fn field(&mut self, row: &Reached, alternatives: &[Path], flavour: Flavour) -> Option<Sketch> {
        let start = Reached {
            steps: Vec::new(),
            governors: row.governors,
        };
        for path in alternatives {
            let path = self.direction.crossing.path(path);
            for holder in self.reach(&start, &path, &mut false) {
                for types in self.typings(holder.governors) {
                    if let Some(sketch) = self.filled(holder.governors, types, &path, flavour) {
                        return Some(holder.above(sketch.above(&Step::As(types.0, types.1))));
                    }
                }
            }
        }
        None
    }

    /// An element with a value in the text or the attribute that a field's path ends with.
    fn filled(
        &self,
        governors: (Governor, Governor),
        types: (Ty, Ty),
        path: &Path,
        flavour: Flavour,
    ) -> Option<Sketch> {
        let Direction {
            source,
            target,
            crossing,
            ..
        } = self.direction;
        let Some(test) = &path.attribute else {
            let ours = text_of(source, governors.0, types.0);
            let theirs = text_of(target, governors.1, types.1);
            return self.value(ours, theirs, flavour).map(Sketch::text);
        };
        let mut names = source
            .uses(types.0)
            .iter()
            .map(|usage| &source[usage.attribute].name);
        let name = names.find(|name| passes(test, name))?;
        let ours = source.attribute(types.0, name)?;
        let theirs = target.attribute(types.1, &crossing.attribute(name))?;
        let value = self.value(ours.text, theirs.text, flavour);
        Some(Sketch::attribute(name.clone(), value))
    }

    fn value(&self, ours: Text, theirs: Text, flavour: Flavour) -> Option<Literal> {
        let (direction, comparer) = (self.direction, self.direction.comparer());
        let (ours, theirs) = (
            datatype(direction.source, ours)?,
            datatype(direction.target, theirs)?,
        );
        let mut values = common_values(&comparer, &ours, &theirs);
        let plain = values.next()?;
        match flavour {
            Flavour::Plain => Some(plain),
            Flavour::Unusual => values.find(|value| *value != plain),
        }
    }

    /// The types that the source can give an element, each with the target's.
    pub fn typings(&self, (ours, theirs): (Governor, Governor)) -> Vec<(Ty, Ty)> {
        let paired = |ty| match self.direction.counterpart(ours, ty, theirs) {
            Counterpart::Type(counterpart) => (ty, counterpart),
            Counterpart::Rejected | Counterpart::Disregarded => (ty, None),
        };
        self.direction
            .source
            .types(ours)
            .into_iter()
            .map(paired)
            .collect()
    }

    /// The declared elements that a path's steps reach. Wildcards on the way may hide others.
    fn reach(&mut self, start: &Reached, path: &Path, has_unknowns: &mut bool) -> Vec<Reached> {
        let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
        let mut pending = VecDeque::from([(start.clone(), 0)]);
        while let Some((from, taken)) = pending.pop_front() {
            let is_free = path.descendant && taken == 0;
            let test = path.steps.get(taken);
            found.extend(test.is_none().then(|| from.clone()));
            if from.steps.len() > 2 * crate::Limits::default().depth || (test.is_none() && !is_free)
            {
                continue;
            }
            for types in self.typings(from.governors) {
                for letter in self.model(types).letters.clone() {
                    let Some(ours @ Governor::Declared(_)) = letter.source else {
                        *has_unknowns |= letter.source.is_some();
                        continue;
                    };
                    let governors = (
                        ours,
                        letter
                            .target
                            .unwrap_or(Governor::Undeclared(ProcessContents::Skip)),
                    );
                    let advanced = test
                        .is_some_and(|test| passes(test, &letter.name))
                        .then_some(taken + 1);
                    for taken in advanced.into_iter().chain(is_free.then_some(0)) {
                        if seen.insert((governors, taken)) {
                            let steps = [
                                &from.steps[..],
                                &[Step::As(types.0, types.1), Step::Child(letter.clone())],
                            ];
                            pending.push_back((
                                Reached {
                                    steps: steps.concat(),
                                    governors,
                                },
                                taken,
                            ));
                        }
                    }
                }
            }
        }
        found
    }
}
