//! Numbers a content model's slots, and dissolves the groups that need no Rust type.
//!
//! The Rust types say only *one*, *optional* or *many*; the engine checks the exact bounds. Each
//! particle has a slot of its own, so reading greedily by slot always finds a child its place.

use crate::graph::{Compositor, Occurs, Particle, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cardinality {
    One,
    Optional,
    Many,
}

impl Cardinality {
    fn of(occurs: Occurs) -> Self {
        match occurs.min {
            _ if occurs.repeats() => Self::Many,
            0 => Self::Optional,
            _ => Self::One,
        }
    }
}

/// A particle, and the `count` slots from `first` on that it spans.
pub(super) struct SlotSpan<'g> {
    pub particle: &'g Particle,
    pub first: u32,
    pub count: u32,
    /// A group's particles that have slots.
    pub members: Vec<SlotSpan<'g>>,
    /// Whether one occurrence can be without elements.
    is_hollow: bool,
    /// Whether anything within it repeats.
    pub has_repeats: bool,
}

/// An element, wildcard or group that becomes one field or variant.
#[derive(Clone, Copy)]
pub(super) struct Part<'n> {
    pub node: &'n SlotSpan<'n>,
    pub cardinality: Cardinality,
    /// The bounds to document.
    pub occurs: Occurs,
}

impl Part<'_> {
    pub fn is_list(self) -> bool {
        self.cardinality == Cardinality::Many
    }

    /// The numbers of items that its `Vec` may have. One occurrence of a group can be empty or
    /// give several items, so a group's bounds are widened.
    pub fn list_bounds(self) -> Option<Occurs> {
        let Occurs { min, max } = self.occurs;
        let min = if self.node.is_hollow { 0 } else { min };
        let bounds = if self.node.has_repeats {
            Occurs::new(min.min(1), None)
        } else {
            Occurs::new(min, max)
        };
        self.is_list().then_some(bounds)
    }
}

impl<'g> SlotSpan<'g> {
    pub fn new(particle: &'g Particle, first: u32) -> Self {
        let mut node = Self {
            particle,
            first,
            count: 1,
            members: Vec::new(),
            is_hollow: false,
            has_repeats: false,
        };
        let Term::Group(group) = &particle.term else {
            return node;
        };
        node.count = 0;
        let mut emptiable = 0;
        for particle in &group.particles {
            let member = Self::new(particle, first + node.count);
            node.count += member.count;
            node.has_repeats |= member.has_repeats || particle.occurs.repeats();
            emptiable += usize::from(member.is_hollow || particle.occurs.min == 0);
            if member.count > 0 {
                node.members.push(member);
            }
        }
        node.is_hollow = match group.compositor {
            Compositor::Choice => emptiable > 0,
            Compositor::Sequence | Compositor::All => emptiable == group.particles.len(),
        };
        node
    }

    pub fn compositor(&self) -> Option<Compositor> {
        match &self.particle.term {
            Term::Group(group) => Some(group.compositor),
            Term::Element(_) | Term::Wildcard(_) => None,
        }
    }

    pub fn is_choice(&self) -> bool {
        self.compositor() == Some(Compositor::Choice)
    }

    /// Whether it has an `xs:all`, which is then the whole of it.
    pub fn has_all(&self) -> bool {
        self.compositor() == Some(Compositor::All) || self.members.iter().any(Self::has_all)
    }

    /// Itself as one part that occurs once.
    pub fn once(&self) -> Part<'_> {
        Part {
            node: self,
            cardinality: Cardinality::One,
            occurs: Occurs::ONCE,
        }
    }

    pub fn parts(&self) -> Vec<Part<'_>> {
        let mut parts = Vec::new();
        self.flatten(Cardinality::One, &mut parts);
        parts
    }

    fn flatten<'n>(&'n self, outer: Cardinality, parts: &mut Vec<Part<'n>>) {
        let own = self.particle.occurs;
        let mut cardinality = outer.max(Cardinality::of(own));
        if self.dissolves(cardinality) {
            for member in &self.members {
                member.flatten(cardinality, parts);
            }
            return;
        }
        if self.is_hollow {
            cardinality = cardinality.max(Cardinality::Optional);
        }
        let occurs = match outer {
            Cardinality::One => own,
            Cardinality::Optional => Occurs::new(0, own.max),
            Cardinality::Many => Occurs::ANY,
        };
        parts.push(Part {
            node: self,
            cardinality,
            occurs,
        });
    }

    fn dissolves(&self, cardinality: Cardinality) -> bool {
        let Some(compositor) = self.compositor() else {
            return false;
        };
        let is_single = self.members.len() == 1;
        match (compositor, cardinality) {
            _ if self.members.is_empty() => true,
            (Compositor::Choice, _) => is_single && cardinality == Cardinality::Many,
            (Compositor::All, _) | (Compositor::Sequence, Cardinality::One) => true,
            (Compositor::Sequence, Cardinality::Optional) => is_single || self.is_hollow,
            (Compositor::Sequence, Cardinality::Many) => is_single,
        }
    }
}
