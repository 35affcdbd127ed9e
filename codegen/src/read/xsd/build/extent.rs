//! How large components are with their references expanded, and the limits on that.

use super::{Builder, Built, Reported};
use crate::graph::{AttributeUse, Wildcard};
use crate::input::past_limit;
use crate::read::xsd::item::Item;
use crate::read::xsd::syntax::Tag;
use crate::read::xsd::wildcard;

/// Groups share their particles, but each type has a copy of an attribute, which so costs more.
const ATTRIBUTE_COST: usize = 4;

/// How much of an attribute's name and value costs as much as a particle.
const BYTES_PER_PARTICLE: usize = 64;

/// How deep and how large something is with all its references expanded.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub depth: usize,
    pub size: usize,
}

impl Extent {
    pub fn beside(self, other: Self) -> Self {
        Self {
            depth: self.depth.max(other.depth),
            size: self.size.saturating_add(other.size),
        }
    }

    pub fn wrapped(self) -> Self {
        Self {
            depth: self.depth + 1,
            size: self.size.saturating_add(1),
        }
    }
}

#[derive(Clone)]
pub(super) struct Measured<T> {
    pub value: T,
    pub extent: Extent,
}

impl Builder<'_, '_> {
    pub(super) fn is_overspent(&self) -> bool {
        self.spent > self.limits.total_particles
    }

    /// Counts against the limit on all types together, which is reported once.
    pub(super) fn spend(&mut self, particles: usize, item: Item) -> Built<()> {
        if self.is_overspent() {
            return Err(Reported);
        }
        self.spent = self.spent.saturating_add(particles);
        if self.is_overspent() {
            let limit = self.limits.total_particles;
            let message =
                format!("all types together expand to more than the limit of {limit} particles");
            return Err(self.report(past_limit("total-particles", message).at(item.span())));
        }
        Ok(())
    }

    /// How many particles a copy of these counts as.
    pub(super) fn cost<'u>(
        &self,
        uses: impl Iterator<Item = &'u AttributeUse>,
        any: Option<&Wildcard>,
    ) -> usize {
        let cost = |usage: &AttributeUse| {
            let name = &self.graph[usage.attribute].name;
            let value = usage
                .constraint
                .as_ref()
                .map_or(0, |constraint| constraint.value.text.len());
            ATTRIBUTE_COST
                + (name.namespace().len() + name.local().len() + value) / BYTES_PER_PARTICLE
        };
        uses.map(cost).sum::<usize>() + ATTRIBUTE_COST * any.map_or(0, wildcard::size)
    }

    /// Runs one level of recursion, if the limit allows it.
    pub(super) fn nested<T>(
        &mut self,
        item: Item,
        build: impl FnOnce(&mut Self) -> Built<T>,
    ) -> Built<T> {
        if self.depth > self.limits.depth {
            return Err(self.too_deep(item));
        }
        self.depth += 1;
        let result = build(self);
        self.depth -= 1;
        result
    }

    pub(super) fn too_deep(&mut self, item: Item) -> Reported {
        let limit = self.limits.depth;
        let message =
            format!("derivations, groups or references nest deeper than the limit of {limit}");
        self.report(past_limit("depth", message).at(item.span()))
    }

    pub(super) fn within_limits(&mut self, extent: Extent, item: Item) -> Built<Extent> {
        let limit = self.limits.particles;
        if extent.depth > self.limits.depth {
            Err(self.too_deep(item))
        } else if extent.size > limit {
            let parts = match item.tag() {
                Tag::SimpleType => "member types",
                _ => "particles",
            };
            let message = format!("this expands to more than the limit of {limit} {parts}");
            Err(self.report(past_limit("particles", message).at(item.span())))
        } else {
            Ok(extent)
        }
    }
}
