//! Documents that may break an identity constraint of the target.

use std::collections::{BTreeSet, VecDeque};

use super::elements::{Counterpart, text_of};
use super::values::{REFERENCE_CODES, common_values, datatype};
use super::{Attempt, Walk};
use crate::analyze::diff::pair::{Text, Topic};
use crate::analyze::diff::sketch::{Sketch, Step};
use crate::analyze::diff::view::{ElementType, ValidatedBy};
use crate::analyze::diff::{Direction, UndecidedReason};
use crate::analyze::sample::passes;
use crate::graph::{Identity, Literal, Path, ProcessContents};

/// How many of the places that a selector reaches are tried.
const PLACES: usize = 8;

/// Which value a field gets. The rest of a witness has plain values, so a reference needs an
/// unusual one in order to point at nothing.
#[derive(Clone, Copy)]
enum FieldValue {
    Plain,
    Unusual,
}

/// An element that a path reaches, and the steps to it.
#[derive(Clone)]
struct Reached {
    steps: Vec<Step>,
    declarations: (ValidatedBy, ValidatedBy),
}

impl Reached {
    fn above(&self, sketch: Sketch) -> Sketch {
        self.steps.iter().rev().fold(sketch, Sketch::above)
    }
}

impl<'a> Walk<'a> {
    pub(super) fn identities(&mut self, ours: ValidatedBy, theirs: ValidatedBy) {
        let direction = self.direction;
        let known = direction.source.identities(ours);
        for (index, identity) in known.iter().enumerate() {
            if direction.moves_referenced_key(identity, theirs) {
                let attempts = vec![Attempt::One(Sketch::default())];
                self.suspect(
                    Topic::Identity(direction.side, index),
                    attempts,
                    REFERENCE_CODES,
                    UndecidedReason::Identity,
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
                declarations: (ours, theirs),
            };
            let mut has_unknowns = false;
            let mut rows = Vec::new();
            for path in &identity.selector {
                rows.extend(self.reach(&scope, &direction.swap.path(path), &mut has_unknowns));
            }
            if !rows.is_empty() || has_unknowns {
                let attempts = self.clashes(&rows[..rows.len().min(PLACES)], identity);
                let topic = Topic::Identity(direction.side.other(), index);
                self.suspect(topic, attempts, REFERENCE_CODES, UndecidedReason::Identity);
            }
        }
    }

    /// Sketches that may break the constraint. A row is an element that the selector reaches: it
    /// may lack a field, repeat one, refer to nothing, or equal another row.
    fn clashes(&mut self, rows: &[Reached], identity: &Identity) -> Vec<Attempt> {
        let (mut attempts, mut filled) = (Vec::new(), Vec::<Sketch>::new());
        for row in rows {
            let fields: Vec<_> = identity
                .fields
                .iter()
                .filter_map(|field| self.field(row, field, FieldValue::Plain))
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
                .and_then(|field| self.field(row, field, FieldValue::Unusual));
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

    /// The sketch of a row that has a value in this field.
    fn field(
        &mut self,
        row: &Reached,
        alternatives: &[Path],
        choice: FieldValue,
    ) -> Option<Sketch> {
        let start = Reached {
            steps: Vec::new(),
            declarations: row.declarations,
        };
        for path in alternatives {
            let path = self.direction.swap.path(path);
            for holder in self.reach(&start, &path, &mut false) {
                for types in self.typings(holder.declarations) {
                    if let Some(sketch) = self.filled(holder.declarations, types, &path, choice) {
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
        declarations: (ValidatedBy, ValidatedBy),
        types: (ElementType, ElementType),
        path: &Path,
        choice: FieldValue,
    ) -> Option<Sketch> {
        let Direction {
            source,
            target,
            swap,
            ..
        } = self.direction;
        let Some(test) = &path.attribute else {
            let ours = text_of(source, declarations.0, types.0);
            let theirs = text_of(target, declarations.1, types.1);
            return self.value(ours, theirs, choice).map(Sketch::text);
        };
        let mut names = source
            .uses(types.0)
            .iter()
            .map(|usage| &source[usage.attribute].name);
        let name = names.find(|name| passes(test, name))?;
        let ours = source.attribute(types.0, name)?;
        let theirs = target.attribute(types.1, &swap.attribute(name))?;
        let value = self.value(ours.text, theirs.text, choice);
        Some(Sketch::attribute(name.clone(), value))
    }

    fn value(&self, ours: Text, theirs: Text, choice: FieldValue) -> Option<Literal> {
        let (direction, comparer) = (self.direction, self.direction.comparer());
        let (ours, theirs) = (
            datatype(direction.source, ours)?,
            datatype(direction.target, theirs)?,
        );
        let mut values = common_values(&comparer, &ours, &theirs);
        let plain = values.next()?;
        match choice {
            FieldValue::Plain => Some(plain),
            FieldValue::Unusual => values.find(|value| *value != plain),
        }
    }

    /// The types that the source can give an element, each with the target's.
    pub fn typings(
        &self,
        (ours, theirs): (ValidatedBy, ValidatedBy),
    ) -> Vec<(ElementType, ElementType)> {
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

    /// The declared elements that a path's steps reach. Sets `has_unknowns` if a wildcard on the
    /// way may admit others.
    fn reach(&mut self, start: &Reached, path: &Path, has_unknowns: &mut bool) -> Vec<Reached> {
        let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
        let mut pending = VecDeque::from([(start.clone(), 0)]);
        while let Some((from, taken)) = pending.pop_front() {
            let is_free = path.descendant && taken == 0;
            let test = path.steps.get(taken);
            if test.is_none() {
                found.push(from.clone());
            }
            if from.steps.len() > 2 * crate::Limits::default().depth || (test.is_none() && !is_free)
            {
                continue;
            }
            for types in self.typings(from.declarations) {
                for child in self.model(types).alphabet.clone() {
                    let Some(ours @ ValidatedBy::Declaration(_)) = child.source else {
                        *has_unknowns |= child.source.is_some();
                        continue;
                    };
                    let declarations = (
                        ours,
                        child
                            .target
                            .unwrap_or(ValidatedBy::Wildcard(ProcessContents::Skip)),
                    );
                    let advanced = test
                        .is_some_and(|test| passes(test, &child.name))
                        .then_some(taken + 1);
                    for taken in advanced.into_iter().chain(is_free.then_some(0)) {
                        if seen.insert((declarations, taken)) {
                            let steps = [
                                &from.steps[..],
                                &[Step::As(types.0, types.1), Step::Child(child.clone())],
                            ];
                            pending.push_back((
                                Reached {
                                    steps: steps.concat(),
                                    declarations,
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
