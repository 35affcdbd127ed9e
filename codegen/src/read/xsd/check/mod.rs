//! The constraints that compare one part of a finished graph with another.

mod ambiguity;
mod attributes;
mod extension;
mod restriction;
mod shape;

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

pub use attributes::{AttributeSet, restricts_attributes};
pub use restriction::restricts_particle;

use super::item::{place, type_name};
use crate::graph::{
    Content, Derivation, ElementId, Graph, Group, Particle, Term, TypeId, ValueConstraint,
};
use crate::input::source::Span;
use crate::{Diagnostic, Name};

/// How many more particles the checks may look at. Once none is left they cut their work short,
/// and their verdicts mean nothing.
pub struct Effort(Cell<Option<usize>>);

impl Effort {
    pub fn new(particles: usize) -> Self {
        Self(Cell::new(Some(particles)))
    }

    /// Whether that many were left.
    fn take(&self, particles: usize) -> bool {
        self.0
            .set(self.0.get().and_then(|left| left.checked_sub(particles)));
        !self.is_exhausted()
    }

    pub fn is_exhausted(&self) -> bool {
        self.0.get().is_none()
    }
}

#[derive(Clone, Copy)]
pub struct Checker<'g> {
    pub graph: &'g Graph,
    /// For each head, its substitutes and the abstract members that would be such.
    pub members: &'g FxHashMap<ElementId, Vec<ElementId>>,
    /// The elements that had an error, so that nothing is known of their types.
    pub broken: &'g FxHashSet<ElementId>,
    pub effort: &'g Effort,
}

impl Checker<'_> {
    /// Checks the content model of a type that was built without an error.
    pub fn content(self, id: TypeId) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        let ty = &self.graph[id];
        let Some(complex) = ty.complex() else {
            return errors;
        };
        if let Content::Elements { particle, .. } = &complex.content {
            let leaves = particle.leaves();
            match self.consistent(&leaves) {
                Err(error) => errors.push(error),
                Ok(true) => errors.extend(ambiguity::check(self, particle).err()),
                Ok(false) => {}
            }
        }
        if ty.derivation == Derivation::Extension {
            errors.extend(self.extension(id, complex).err());
        }
        if ty.derivation == Derivation::Restriction
            && ty.base != TypeId::ANY
            && let Some(base) = self.graph[ty.base].complex()
            && let Err((problem, span)) = self.restricts(&complex.content, &base.content)
        {
            let message = format!(
                "not a restriction of {}: {problem}",
                type_name(self.graph, ty.base)
            );
            errors.push(Diagnostic::error(message).at(span.or(ty.meta.span.clone())));
        }
        errors
    }

    /// Checks a named group, whether or not a type uses it.
    pub fn group(self, group: &Group) -> Result<(), Diagnostic> {
        let leaves: Vec<_> = group.particles.iter().flat_map(Particle::leaves).collect();
        self.consistent(&leaves).map(drop)
    }

    /// Element Declarations Consistent. Says whether any two particles may compete at all.
    fn consistent(self, leaves: &[&Particle]) -> Result<bool, Diagnostic> {
        let mut seen: FxHashMap<&Name, (ElementId, &Particle)> = FxHashMap::default();
        seen.reserve(leaves.len());
        let mut may_compete = false;
        for leaf in leaves {
            let Term::Element(declared) = leaf.term else {
                may_compete = true;
                continue;
            };
            if !self.effort.take(1 + self.graph[declared].substitutes.len()) {
                break;
            }
            for id in matched(self.graph, declared) {
                let element = &self.graph[id];
                let Some((other, at)) = seen.insert(&element.name, (id, leaf)) else {
                    continue;
                };
                may_compete = true;
                if self.graph[other].ty != element.ty
                    && !self.broken.contains(&id)
                    && !self.broken.contains(&other)
                {
                    let message = format!(
                        "the element `{}` has two different types in one content model",
                        element.name.local()
                    );
                    return Err(with_other(
                        Diagnostic::error(message).at(leaf.span.clone()),
                        at,
                    ));
                }
            }
        }
        Ok(may_compete)
    }

    /// Derivation Valid (Restriction, Complex), for the content.
    fn restricts(self, derived: &Content, base: &Content) -> Result<(), (String, Option<Span>)> {
        let problem = match (derived, base) {
            // Simple content was compared when it was built.
            (Content::Simple(_), _) | (Content::Empty, Content::Empty) => return Ok(()),
            (_, Content::Simple(_)) => "the base has simple content",
            (Content::Empty, Content::Elements { particle, .. }) if particle.is_emptiable() => {
                return Ok(());
            }
            (Content::Empty, _) => "the content is empty, but the base requires elements",
            (
                Content::Elements { mixed: true, .. },
                Content::Empty | Content::Elements { mixed: false, .. },
            ) => "the content is mixed, but the base's is not",
            (Content::Elements { particle, .. }, Content::Empty)
                if particle.leaves().is_empty() =>
            {
                return Ok(());
            }
            (_, Content::Empty) => "the base's content is empty",
            (Content::Elements { particle, .. }, Content::Elements { particle: base, .. }) => {
                return restricts_particle(self, particle, base);
            }
        };
        Err((problem.into(), None))
    }
}

/// The declarations whose names a particle of this element claims.
fn matched(graph: &Graph, element: ElementId) -> impl Iterator<Item = ElementId> {
    std::iter::once(element).chain(graph[element].substitutes.iter().copied())
}

fn with_other(diagnostic: Diagnostic, other: &Particle) -> Diagnostic {
    match &other.span {
        Some(span) => diagnostic.with_help(format!("the other particle is at {}", place(span))),
        None => diagnostic,
    }
}

/// The value that `base` fixes, if `own` does not fix the same.
pub fn lost_fixed_value<'c>(
    graph: &Graph,
    (own_type, own): (TypeId, Option<&ValueConstraint>),
    (base_type, base): (TypeId, Option<&'c ValueConstraint>),
) -> Option<&'c str> {
    let base = base.filter(|base| base.fixed)?;
    let value = |ty, constraint: &ValueConstraint| {
        let datatype = graph.datatype(ty)?;
        datatype
            .value(
                &datatype.normalize(&constraint.value.text),
                &constraint.value,
            )
            .ok()
    };
    let is_kept = own.filter(|own| own.fixed).is_some_and(|own| {
        let same_in = |ty| value(ty, own).is_some_and(|own| Some(own) == value(ty, base));
        own.value == base.value || same_in(own_type) || same_in(base_type)
    });
    (!is_kept).then_some(&base.value.text)
}
