//! An automaton's rows, each built when a document first needs it.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use compact_str::CompactString;

use super::automaton::{Automaton, Kind};
use super::{Compositor, ElementIndex, NameMap, Plan};
use crate::datatype::Datatype;
use crate::xml::{Initials, NamespaceId};

/// Rows longer than this get an index by name.
const SCANNED: usize = 24;
/// How many transitions a plan keeps in such rows. A model can have the square of its size, so
/// further rows are built anew for each use.
const KEPT: usize = 1 << 20;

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
    pub initials: Initials,
    /// `None` for a wildcard.
    pub element: Option<ElementIndex>,
    pub slot: u32,
    /// The highest node involved: the one that repeats, or the sequence that moves on.
    pub(super) pivot: usize,
    pub(super) repeats_pivot: bool,
    /// Whether the slot itself repeats.
    pub(super) continues_run: bool,
    /// Whether it leads to a concrete element of a concrete type, without identity constraints.
    pub(super) is_plain: bool,
    /// The element's [leaf type](Plan::leaf_type).
    pub leaf: Option<Arc<Datatype>>,
}

impl Row {
    /// A wildcard has no name to be found by.
    fn index_by_name(&mut self) {
        if self.transitions.iter().all(|t| t.element.is_some()) {
            let mut map = NameMap::default();
            for (index, transition) in self.transitions.iter().enumerate() {
                map.insert(transition.namespace, &transition.local, index);
            }
            self.first_by_name = Some(map);
        }
    }

    /// The transitions, less a leading part that cannot match this name.
    #[inline]
    pub(super) fn transitions_for(&self, namespace: NamespaceId, local: &str) -> &[Transition] {
        let Some(map) = &self.first_by_name else {
            return &self.transitions;
        };
        let first = map.get(namespace, local).unwrap_or(0);
        self.transitions.get(first..).unwrap_or_default()
    }
}

impl Automaton {
    /// The row of the start state (0) or of a slot (its number plus one).
    #[inline]
    pub(super) fn row(&self, state: u32, plan: &Plan) -> Cow<'_, Arc<Row>> {
        match self.rows[state as usize].get() {
            Some(row) => Cow::Borrowed(row),
            None => self.new_row(state, plan),
        }
    }

    #[cold]
    fn new_row(&self, state: u32, plan: &Plan) -> Cow<'_, Arc<Row>> {
        let row = match self.twin(state) {
            Some(twin) => match self.row(twin, plan) {
                Cow::Borrowed(kept) => Arc::clone(kept),
                passing => return passing,
            },
            None => {
                let mut row = self.build_row(state, plan);
                let length = row.transitions.len();
                if length > SCANNED {
                    let add = |kept: usize| (kept < KEPT).then(|| kept + length);
                    let kept = &plan.kept_transitions;
                    if kept
                        .fetch_update(Ordering::Relaxed, Ordering::Relaxed, add)
                        .is_err()
                    {
                        return Cow::Owned(Arc::new(row));
                    }
                    row.index_by_name();
                }
                Arc::new(row)
            }
        };
        Cow::Borrowed(self.rows[state as usize].get_or_init(|| row))
    }

    /// An earlier state with the same row: what follows one single element of a choice follows all.
    fn twin(&self, state: u32) -> Option<u32> {
        let single = |node: usize| match self.nodes[node].kind {
            Kind::Slot(slot) if !self.nodes[node].occurs.repeats() => Some(slot + 1),
            _ => None,
        };
        let own = self.slots[state.checked_sub(1)? as usize].node;
        single(own)?;
        let Kind::Group(Compositor::Choice, siblings) = &self.nodes[self.nodes[own].parent?].kind
        else {
            return None;
        };
        siblings
            .iter()
            .find_map(|sibling| single(*sibling))
            .filter(|first| *first != state)
    }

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
                initials: declaration.map_or(Initials::ANY, |d| Initials::of(d.name.local())),
                element,
                slot,
                pivot,
                repeats_pivot,
                continues_run: repeats_pivot && pivot == target.node,
                is_plain: declaration.is_some_and(|it| {
                    !it.is_abstract && !plan.ty(it.ty).is_abstract && it.identities.is_empty()
                }),
                leaf: element.and_then(|it| plan.leaf_type(it)).cloned(),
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
}
