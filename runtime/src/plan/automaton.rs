//! A content model as a position automaton: a state for each slot, and counters in place of
//! unrolled repetitions.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use compact_str::CompactString;

use super::{Compositor, ElementIndex, NameMap, Occurs, Particle, Plan, Term, Wildcard};
use crate::xml::NamespaceId;

/// Rows longer than this get an index by name.
const SCANNED: usize = 24;

#[derive(Debug)]
pub(crate) struct Automaton {
    pub(super) nodes: Vec<Node>,
    pub slots: Vec<Slot>,
    pub(super) counting: Counting,
    /// Whether siblings of one name can be apart, so that a run's length is not their index.
    pub interleaves: bool,
    /// The start state, then one state for each slot.
    rows: Vec<OnceLock<Row>>,
}

/// What a cursor must remember besides its state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Counting {
    /// How often the current slot has occurred in a row.
    Run,
    /// Every possible reading of this many nested counters.
    Nested(usize),
    /// Which slots of an `xs:all` have occurred.
    All,
}

#[derive(Debug)]
pub(super) struct Node {
    pub parent: Option<usize>,
    pub occurs: Occurs,
    /// Whether one occurrence can be empty.
    pub hollow: bool,
    /// How many counters there are from the root down to here, this node's included.
    pub counters: usize,
    kind: Kind,
}

#[derive(Debug)]
enum Kind {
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

/// The ways out of one state.
#[derive(Debug)]
pub(crate) struct Row {
    /// In the order of the model, so the likeliest name comes first.
    pub transitions: Vec<Transition>,
    /// Whether the content may end here, counters aside.
    pub(super) accepting: bool,
    /// The bounds on the state's own run.
    pub(super) min: u64,
    pub(super) max: u64,
    first_by_name: Option<NameMap<usize>>,
}

#[derive(Debug)]
pub(crate) struct Transition {
    pub namespace: NamespaceId,
    pub local: CompactString,
    /// `None` for a wildcard.
    pub element: Option<ElementIndex>,
    pub slot: u32,
    /// The highest node involved: the one that repeats, or the sequence that moves on.
    pub(super) pivot: usize,
    pub(super) repeats_pivot: bool,
    /// Whether the slot itself repeats.
    pub(super) continues_run: bool,
}

impl Node {
    pub fn is_counted(&self) -> bool {
        self.occurs.min > 1 || self.occurs.max.is_some_and(|max| max > 1)
    }

    pub fn is_emptiable(&self) -> bool {
        self.hollow || self.occurs.min == 0
    }
}

impl Row {
    /// The transitions, less a leading part that cannot match this name.
    #[inline]
    pub(super) fn transitions_for(&self, namespace: NamespaceId, local: &str) -> &[Transition] {
        let first = self
            .first_by_name
            .as_ref()
            .and_then(|map| map.get(namespace, local));
        self.transitions
            .get(first.unwrap_or(0)..)
            .unwrap_or_default()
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
        let mut node = Node {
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
        }
        self.interleaves |= repeats;
        self.nodes[index].kind = Kind::Group(compositor, children);
    }

    /// The row of the start state (0) or of a slot (its number plus one).
    #[inline]
    pub(super) fn row(&self, state: u32, plan: &Plan) -> &Row {
        self.rows[state as usize].get_or_init(|| self.build_row(state, plan))
    }

    #[cold]
    fn build_row(&self, state: u32, plan: &Plan) -> Row {
        let mut row = Row {
            transitions: Vec::new(),
            accepting: true,
            min: 0,
            max: 0,
            first_by_name: None,
        };
        match state.checked_sub(1).map(|slot| &self.slots[slot as usize]) {
            None => {
                self.enter(0, (0, false), plan, &mut row);
                row.accepting = self.nodes[0].is_emptiable();
            }
            Some(slot) => {
                row.min = slot.occurs.min;
                row.max = slot.occurs.max.unwrap_or(u64::MAX);
                self.follow(slot.node, plan, &mut row);
            }
        }
        if row.transitions.len() > SCANNED && row.transitions.iter().all(|t| t.element.is_some()) {
            let mut map = NameMap::default();
            for (index, transition) in row.transitions.iter().enumerate() {
                map.insert(transition.namespace, &transition.local, index);
            }
            row.first_by_name = Some(map);
        }
        row
    }

    /// Adds what can follow a slot, climbing until a required particle stands in the way.
    fn follow(&self, mut index: usize, plan: &Plan, row: &mut Row) {
        loop {
            if self.nodes[index].occurs.repeats() {
                self.enter(index, (index, true), plan, row);
            }
            let Some(parent) = self.nodes[index].parent else {
                return;
            };
            if let Kind::Group(Compositor::Sequence, children) = &self.nodes[parent].kind {
                for &sibling in children.iter().filter(|sibling| **sibling > index) {
                    self.enter(sibling, (parent, false), plan, row);
                    if !self.nodes[sibling].is_emptiable() {
                        row.accepting = false;
                        return;
                    }
                }
            }
            index = parent;
        }
    }

    /// Adds a transition to each slot that a node can start with.
    fn enter(&self, index: usize, via: (usize, bool), plan: &Plan, row: &mut Row) {
        match &self.nodes[index].kind {
            Kind::Slot(slot) => row
                .transitions
                .extend(self.transitions_to(*slot, via, plan)),
            Kind::Group(compositor, children) => {
                for &child in children {
                    self.enter(child, via, plan, row);
                    if *compositor == Compositor::Sequence && !self.nodes[child].is_emptiable() {
                        break;
                    }
                }
            }
        }
    }

    fn transitions_to(
        &self,
        slot: u32,
        (pivot, repeats_pivot): (usize, bool),
        plan: &Plan,
    ) -> Vec<Transition> {
        let target = &self.slots[slot as usize];
        let transition = |element: Option<ElementIndex>| {
            let declaration = element.map(|element| plan.element(element));
            Transition {
                namespace: declaration.map_or(NamespaceId::UNKNOWN, |d| d.namespace),
                local: declaration.map_or("", |d| d.name.local()).into(),
                element,
                slot,
                pivot,
                repeats_pivot,
                continues_run: repeats_pivot && pivot == target.node,
            }
        };
        let substitutes = target
            .element
            .iter()
            .flat_map(|head| &plan.element(*head).substitutes);
        let members = substitutes.map(|member| transition(Some(*member)));
        std::iter::once(transition(target.element))
            .chain(members)
            .collect()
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
