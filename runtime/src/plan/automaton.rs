//! A content model as a position automaton: a state for each slot, and counters in place of
//! unrolled repetitions.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::row::Row;
use super::{Compositor, ElementIndex, Occurs, Particle, Plan, Term, Wildcard};
use crate::xml::NamespaceId;

#[derive(Debug)]
pub(crate) struct Automaton {
    pub(super) nodes: Vec<ParticleState>,
    pub slots: Vec<Slot>,
    pub(super) counting: Counting,
    /// Whether siblings of one name can be apart, so that a run's length is not their index.
    pub interleaves: bool,
    /// The start state, then one state for each slot.
    pub(super) rows: Vec<OnceLock<Arc<Row>>>,
}

/// What a cursor must remember besides its state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Counting {
    /// How often the current slot has occurred in a row.
    Run,
    /// Every possible reading of this many nested counters.
    Nested(usize),
    /// How often each slot of an `xs:all` has occurred.
    All,
}

#[derive(Debug)]
pub(super) struct ParticleState {
    pub parent: Option<usize>,
    pub occurs: Occurs,
    /// Whether one occurrence can be empty.
    pub hollow: bool,
    /// How many counters there are from the root down to here, this node's included.
    pub counters: usize,
    pub kind: Kind,
}

#[derive(Debug)]
pub(super) enum Kind {
    Slot(u32),
    Group(Compositor, Vec<usize>),
}

#[derive(Debug)]
pub(crate) struct Slot {
    pub(super) node: usize,
    pub occurs: Occurs,
    /// Whether it or a group around it repeats.
    pub repeats: bool,
    pub element: Option<ElementIndex>,
    pub wildcard: Option<Box<Wildcard>>,
}

impl ParticleState {
    pub fn is_counted(&self) -> bool {
        self.occurs.min > 1 || self.occurs.max.is_some_and(|max| max > 1)
    }

    pub fn is_emptiable(&self) -> bool {
        self.hollow || self.occurs.min == 0
    }
}

impl Automaton {
    pub fn new(particle: &Particle, plan: &Plan) -> Self {
        let mut automaton = Self {
            nodes: Vec::new(),
            slots: Vec::new(),
            counting: Counting::Run,
            interleaves: false,
            rows: Vec::new(),
        };
        automaton.add(particle, None, false);
        automaton
            .rows
            .resize_with(automaton.slots.len() + 1, OnceLock::new);
        if let Counting::Nested(depth) = &mut automaton.counting {
            *depth = automaton
                .nodes
                .iter()
                .map(|node| node.counters)
                .max()
                .unwrap_or(1);
        }
        let mut names = BTreeSet::new();
        automaton.interleaves |= automaton.slots.iter().any(|slot| {
            let element = slot.element.map(|element| plan.element(element));
            element.is_none_or(|e| !e.substitutes.is_empty() || !names.insert(e.name.local()))
        });
        automaton
    }

    fn add(&mut self, particle: &Particle, parent: Option<usize>, in_loop: bool) -> usize {
        let index = self.nodes.len();
        let mut node = ParticleState {
            parent,
            occurs: particle.occurs,
            hollow: false,
            counters: parent.map_or(0, |parent| self.nodes[parent].counters),
            kind: Kind::Slot(self.slots.len() as u32),
        };
        let is_group = matches!(particle.term, Term::Group(..));
        if node.is_counted() {
            node.counters += 1;
            if is_group || in_loop {
                self.counting = Counting::Nested(0);
            }
        }
        self.nodes.push(node);
        let repeats = in_loop || particle.occurs.repeats();
        let (element, wildcard) = match &particle.term {
            Term::Element(element) => (Some(*element), None),
            Term::Wildcard(wildcard) => (None, Some(wildcard.clone())),
            Term::Group(compositor, particles) => {
                self.add_children(index, *compositor, particles, repeats);
                return index;
            }
        };
        self.slots.push(Slot {
            node: index,
            occurs: particle.occurs,
            repeats,
            element,
            wildcard,
        });
        index
    }

    fn add_children(
        &mut self,
        index: usize,
        compositor: Compositor,
        particles: &[Particle],
        repeats: bool,
    ) {
        let children: Vec<usize> = particles
            .iter()
            .map(|p| self.add(p, Some(index), repeats))
            .collect();
        let mut emptiable = children
            .iter()
            .map(|child| self.nodes[*child].is_emptiable());
        self.nodes[index].hollow = match compositor {
            Compositor::Choice => emptiable.any(|empty| empty),
            Compositor::Sequence | Compositor::All => emptiable.all(|empty| empty),
        };
        if compositor == Compositor::All && !children.is_empty() {
            self.counting = Counting::All;
            self.interleaves |= particles.iter().any(|member| member.occurs.repeats());
        }
        self.interleaves |= repeats;
        self.nodes[index].kind = Kind::Group(compositor, children);
    }

    /// Every slot that takes this name, wherever it is in the model, with the declaration.
    pub fn slots_named(
        &self,
        namespace: NamespaceId,
        local: &str,
        plan: &Plan,
    ) -> Vec<(u32, ElementIndex)> {
        let slots = (0..).zip(&self.slots).filter_map(|(number, slot)| {
            let head = slot.element?;
            let mut members = std::iter::once(&head).chain(&plan.element(head).substitutes);
            let member = members.find(|member| {
                let member = plan.element(**member);
                member.namespace == namespace && member.name.local() == local
            });
            Some((number, *member?))
        });
        slots.collect()
    }
}
