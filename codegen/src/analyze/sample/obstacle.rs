//! Says why an element has no instance.

use rustc_hash::FxHashSet;

use super::Sampler;
use crate::Diagnostic;
use crate::graph::{Content, ElementId, Particle, Term};

impl Sampler<'_> {
    /// Follows required content down to the first thing that cannot be made.
    pub(super) fn obstacle(&self, root: ElementId) -> Diagnostic {
        let (mut id, mut seen) = (root, FxHashSet::default());
        let (reason, span) = loop {
            let element = &self.graph[id];
            let name = element.name.local();
            let here = |reason: &str| (format!("`{name}` {reason}"), element.meta.span.clone());
            let complex = self.graph[element.ty].complex();
            let particle = match complex.map(|complex| &complex.content) {
                _ if !seen.insert(id) => break here("must contain itself without end"),
                _ if element.is_abstract => {
                    break here("is abstract, and nothing can stand for it");
                }
                _ if complex.is_some_and(|complex| complex.is_abstract) => {
                    break here("has an abstract type, and no derived type can stand for it");
                }
                Some(Content::Elements { particle, .. }) if self.blocks(particle) => {
                    self.innermost(particle)
                }
                Some(Content::Elements { .. }) if self.costs.nil(element.ty).is_some() => {
                    break here("needs elements nested deeper than a document may be");
                }
                _ => break here("needs a value, and none was found that fits all facets"),
            };
            let lacking = match particle.term {
                Term::Element(child) => {
                    id = child;
                    continue;
                }
                Term::Wildcard(_) => "a declared element for its wildcard, and none fits",
                Term::Group(_) => "one branch of a choice that has none",
            };
            break (
                format!("`{name}` needs {lacking}"),
                particle.span.clone().or(element.meta.span.clone()),
            );
        };
        let root = self.graph[root].name.local();
        Diagnostic::error(format!("`{root}` admits no document: {reason}")).at(span)
    }

    fn blocks(&self, particle: &Particle) -> bool {
        particle.occurs.min > 0 && self.costs.term(&particle.term).is_none()
    }

    fn innermost<'a>(&self, mut particle: &'a Particle) -> &'a Particle {
        while let Term::Group(group) = &particle.term
            && let Some(inner) = group.particles.iter().find(|inner| self.blocks(inner))
        {
            particle = inner;
        }
        particle
    }
}
