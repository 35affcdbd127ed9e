//! One element's progress through its content model.

use super::automaton::{Automaton, Counting};
use super::row::{Row, Transition};
use super::{ElementIndex, Plan};
use crate::xml::{NamespaceId, Sighted, Tag, same};

/// How many transitions a short way tries, before the general way takes over.
const NEAR: usize = 64;

#[derive(Clone, Debug, Default)]
pub(crate) struct Cursor {
    /// 0 at the start, else the last slot's number plus one.
    state: u32,
    /// How often that slot has occurred in a row.
    pub run: u64,
    /// Set once an error has made the counts meaningless.
    uncounted: bool,
    readings: Vec<Vec<u64>>,
    /// In an `xs:all`, how often each slot has occurred.
    seen: Vec<u64>,
}

/// A child's name, as a cursor compares it.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    pub namespace: NamespaceId,
    pub local: &'a str,
    tag: &'a Tag<'a>,
}

/// Where a transition leads.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    /// `None` for a wildcard.
    pub element: Option<ElementIndex>,
    pub slot: u32,
}

impl From<&Transition> for Target {
    #[inline]
    fn from(&Transition { element, slot, .. }: &Transition) -> Self {
        Self { element, slot }
    }
}

impl<'a> Step<'a> {
    #[inline]
    pub fn new(tag: &'a Tag<'a>) -> Self {
        Self {
            namespace: tag.namespace,
            local: tag.local,
            tag,
        }
    }

    #[inline(always)]
    fn takes(&self, transition: &Transition, automaton: &Automaton) -> bool {
        match transition.element {
            Some(_) => transition.namespace == self.namespace && transition.local == self.local,
            None => {
                let wildcard = &automaton.slots[transition.slot as usize].wildcard;
                wildcard
                    .as_ref()
                    .is_some_and(|w| w.namespaces.admits(self.tag.uri()))
            }
        }
    }
}

impl Cursor {
    #[inline]
    pub fn reset(&mut self) {
        self.state = 0;
        self.run = 0;
        self.uncounted = false;
    }

    /// The slot of the last child.
    pub fn slot(&self) -> Option<u32> {
        self.state.checked_sub(1)
    }

    /// How many readings of nested counters are open.
    #[inline]
    pub fn readings(&self) -> usize {
        self.readings.len()
    }

    /// Takes a child, or stays where it is.
    #[inline]
    pub fn advance(&mut self, automaton: &Automaton, plan: &Plan, step: Step) -> Option<Target> {
        let row = automaton.row(self.row_state(automaton), plan);
        let mut named = (row.transitions_for(step.namespace, step.local).iter())
            .filter(|t| step.takes(t, automaton));
        let transition = match automaton.counting {
            Counting::Run => named.find(|t| self.run_allows(&row, t))?,
            Counting::Nested(depth) => self.advance_nested(automaton, named, depth)?,
            Counting::All => self.advance_all(automaton, named)?,
        };
        self.follow(transition);
        Some(transition.into())
    }

    /// Like [`advance`](Self::advance), but takes only a plain element of a model without nested
    /// counters, in a state that has been reached before. Gives its slot and declaration.
    #[inline(always)]
    pub fn advance_plain(
        &mut self,
        automaton: &Automaton,
        namespace: NamespaceId,
        local: &str,
    ) -> Option<(u32, ElementIndex)> {
        let row = self.plain_row(automaton)?;
        for transition in row.transitions_for(namespace, local) {
            let element = transition.element?;
            if same(transition.local.as_bytes(), local.as_bytes())
                && transition.namespace == namespace
            {
                return Some((self.follow_plain(row, transition)?, element));
            }
        }
        None
    }

    /// Like [`advance_plain`](Self::advance_plain), for an element that has the name of this
    /// declaration. The model must not interleave: each name has one slot, and none is compared.
    #[inline(always)]
    pub fn advance_declared(
        &mut self,
        automaton: &Automaton,
        element: ElementIndex,
    ) -> Option<(u32, ElementIndex)> {
        let row = self.plain_row(automaton)?;
        for transition in &row.transitions[..row.transitions.len().min(NEAR)] {
            if transition.element == Some(element) {
                return Some((self.follow_plain(row, transition)?, element));
            }
        }
        None
    }

    /// The transition that [`advance_plain`](Self::advance_plain) would take for this name.
    #[inline(always)]
    pub fn expect<'a>(
        &self,
        automaton: &'a Automaton,
        name: &Sighted,
    ) -> Option<(&'a Transition, ElementIndex)> {
        let row = self.plain_row(automaton)?;
        for transition in &row.transitions[..row.transitions.len().min(NEAR)] {
            if name.has(transition.initials) {
                let element = transition.element?;
                if name.is(transition.initials, || &transition.local)
                    && transition.namespace == name.namespace
                {
                    let is_open = transition.is_plain && self.run_allows(row, transition);
                    return is_open.then_some((transition, element));
                }
            }
        }
        None
    }

    /// Gives the slot.
    #[inline(always)]
    fn follow_plain(&mut self, row: &Row, transition: &Transition) -> Option<u32> {
        if !transition.is_plain || !self.run_allows(row, transition) {
            return None;
        }
        self.follow(transition);
        Some(transition.slot)
    }

    /// Whether the content may end here, as far as that can be told at a glance.
    #[inline(always)]
    pub fn plainly_accepts(&self, automaton: &Automaton) -> bool {
        self.plain_row(automaton)
            .is_some_and(|row| row.accepting && self.run >= row.min)
    }

    #[inline(always)]
    fn plain_row<'a>(&self, automaton: &'a Automaton) -> Option<&'a Row> {
        let row = automaton.rows.get(self.state as usize)?.get()?;
        matches!(automaton.counting, Counting::Run).then_some(row)
    }

    #[inline(always)]
    pub fn follow(&mut self, transition: &Transition) {
        self.run = if transition.continues_run {
            self.run + 1
        } else {
            1
        };
        self.state = transition.slot + 1;
    }

    /// Any member of an `xs:all` may follow any other, as at the start.
    #[inline]
    fn row_state(&self, automaton: &Automaton) -> u32 {
        match automaton.counting {
            Counting::All => 0,
            _ => self.state,
        }
    }

    #[inline]
    fn run_allows(&self, row: &Row, transition: &Transition) -> bool {
        if transition.continues_run {
            self.run < row.max
        } else {
            self.run >= row.min
        }
    }

    fn advance_nested<'r>(
        &mut self,
        automaton: &Automaton,
        mut transitions: impl Iterator<Item = &'r Transition>,
        depth: usize,
    ) -> Option<&'r Transition> {
        let Some(from) = self.slot().filter(|_| !self.uncounted) else {
            self.readings = vec![vec![1; depth]];
            return transitions.next();
        };
        let mut taken: Option<&Transition> = None;
        let mut readings = Vec::new();
        for transition in transitions {
            if taken.is_some_and(|taken| taken.slot != transition.slot) {
                continue;
            }
            for next in self
                .readings
                .iter()
                .filter_map(|r| automaton.recount(from, transition, r))
            {
                readings.push(next);
                taken.get_or_insert(transition);
            }
        }
        let taken = taken?;
        automaton.prune(taken.slot, &mut readings);
        self.readings = readings;
        Some(taken)
    }

    fn advance_all<'r>(
        &mut self,
        automaton: &Automaton,
        mut transitions: impl Iterator<Item = &'r Transition>,
    ) -> Option<&'r Transition> {
        if self.state == 0 {
            self.seen.clear();
            self.seen.resize(automaton.slots.len(), 0);
        }
        let transition = transitions.find(|t| self.has_room(automaton, t.slot))?;
        self.seen[transition.slot as usize] += 1;
        Some(transition)
    }

    /// Whether a member of an `xs:all` may occur once more.
    fn has_room(&self, automaton: &Automaton, slot: u32) -> bool {
        let max = automaton.slots[slot as usize].occurs.max;
        max.is_none_or(|max| self.seen[slot as usize] < max)
    }

    /// Whether the content may end here.
    #[inline]
    pub fn accepts(&self, automaton: &Automaton, plan: &Plan) -> bool {
        let (Some(slot), false) = (self.slot(), automaton.counting == Counting::Run) else {
            let row = automaton.row(self.state, plan);
            return row.accepting && self.run >= row.min;
        };
        if automaton.counting == Counting::All {
            let mut slots = automaton.slots.iter().zip(&self.seen);
            return slots.all(|(slot, seen)| *seen >= slot.occurs.min);
        }
        automaton.row(self.state, plan).accepting
            && (self.uncounted
                || self
                    .readings
                    .iter()
                    .any(|r| automaton.may_leave(slot, None, r)))
    }

    /// Where the next child could go.
    pub fn open(&self, automaton: &Automaton, plan: &Plan) -> Vec<Target> {
        let row = automaton.row(self.row_state(automaton), plan);
        let allows = |t: &&Transition| match (automaton.counting, self.slot()) {
            (_, None) => true,
            (Counting::Run, _) => self.run_allows(&row, t),
            (Counting::All, _) => self.has_room(automaton, t.slot),
            (Counting::Nested(_), Some(from)) => {
                self.uncounted
                    || self
                        .readings
                        .iter()
                        .any(|r| automaton.recount(from, t, r).is_some())
            }
        };
        row.transitions
            .iter()
            .filter(allows)
            .map(Target::from)
            .collect()
    }

    /// Whether the order of the slots matters.
    pub fn is_ordered(automaton: &Automaton) -> bool {
        automaton.counting != Counting::All
    }

    /// After an error: goes on as if `slot` had just been reached.
    pub fn jump(&mut self, slot: u32) {
        self.state = slot + 1;
        self.run = 1;
        self.give_up_counting();
    }

    /// After an error: stops checking nested counts.
    pub fn give_up_counting(&mut self) {
        self.uncounted = true;
        self.readings.clear();
    }
}
