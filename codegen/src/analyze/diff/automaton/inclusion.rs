//! Decides whether one language lies within another: from the structure of the expressions if
//! possible, and otherwise by a search.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rustc_hash::FxHashSet;

use super::{Automata, Expr, ExprKind, Symbol, Word};
use crate::analyze::diff::budget::{STEPS_PER_STATE, TooLarge};
use crate::graph::Occurs;

/// A repetition with a bound above this is compared as a whole, not unrolled.
const LARGE: u64 = 8;
const MAX_NESTING: usize = 24;
/// The alternatives that are tried one by one in a proof.
const MAX_ALTERNATIVES: usize = 32;

/// What is left of both languages, with the state and the symbol that led there.
type State = ((Expr, Expr), usize, Symbol);

impl Automata {
    /// A word of low weight in the language, if it has any.
    pub fn example(&mut self, expr: Expr) -> Result<Option<Word>, TooLarge> {
        self.counterexample(expr, Expr::NEVER)
    }

    /// A word of low weight that `inner` has and `outer` lacks. `None` proves that there is none.
    pub fn counterexample(&mut self, inner: Expr, outer: Expr) -> Result<Option<Word>, TooLarge> {
        self.metered(|automata| automata.search(inner, outer))
    }

    /// An A* search over pairs of derivatives. The weight that `inner` still needs is the estimate.
    fn search(&mut self, inner: Expr, outer: Expr) -> Result<Option<Word>, TooLarge> {
        let mut states: Vec<State> = vec![((inner, outer), 0, 0)];
        let mut expanded = FxHashSet::default();
        let mut queue = BinaryHeap::from([(Reverse(0), 0_u64, Reverse(0))]);
        while let Some((Reverse(best), spent, Reverse(index))) = queue.pop() {
            let ((inner, outer), ..) = states[index];
            if !expanded.insert((inner, outer)) {
                continue;
            }
            if self.is_nullable(inner) && !self.is_nullable(outer) {
                return Ok(Some(spell(&states, index)));
            }
            if self.proves(inner, outer) {
                continue;
            }
            let mut targets = FxHashSet::default();
            for symbol in 0..self.weights.len() as Symbol {
                if expanded.len() > self.budget.states() || self.is_exhausted() {
                    return Err(TooLarge);
                }
                let next = self.derive(inner, symbol)?;
                if next == Expr::NEVER {
                    continue;
                }
                let state = (next, self.derive(outer, symbol)?);
                let spent = spent.saturating_add(self.weights[symbol as usize]);
                if !expanded.contains(&state) && targets.insert((state, spent)) {
                    let estimate = spent.saturating_add(self.weight(next));
                    queue.push((Reverse(estimate), spent, Reverse(states.len())));
                    states.push((state, index, symbol));
                    self.work += STEPS_PER_STATE / 20;
                    // Stop at once: the other states in the queue could only give a word that is
                    // one symbol shorter.
                    if estimate <= best.saturating_add(1)
                        && self.is_nullable(next)
                        && !self.is_nullable(state.1)
                    {
                        return Ok(Some(spell(&states, states.len() - 1)));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Whether the structure of the expressions proves inclusion. If not, inclusion may still hold.
    fn proves(&mut self, inner: Expr, outer: Expr) -> bool {
        if inner == outer || inner == Expr::NEVER || outer == Expr::ANYTHING {
            return true;
        }
        if inner == Expr::EMPTY {
            return self.is_nullable(outer);
        }
        let lacks_empty = self.is_nullable(inner) && !self.is_nullable(outer);
        if outer == Expr::NEVER || lacks_empty || self.is_exhausted() {
            return false;
        }
        self.work += 1;
        if let Some(known) = self.proofs.get(&(inner, outer)) {
            return *known;
        }
        self.work += 4;
        // A nested search can ask this same question again, and must not loop.
        self.proofs.insert((inner, outer), false);
        let proved = self.proves_by_shape(inner, outer);
        self.proofs.insert((inner, outer), proved);
        proved
    }

    fn proves_by_shape(&mut self, inner: Expr, outer: Expr) -> bool {
        match (self.kind(inner).clone(), self.kind(outer).clone()) {
            (ExprKind::Set(some), ExprKind::Set(all)) => {
                some.iter().all(|s| all.binary_search(s).is_ok())
            }
            (ExprKind::Choice(items), _) => items.iter().all(|item| self.proves(*item, outer)),
            (_, ExprKind::And(items)) => items.iter().all(|item| self.proves(inner, *item)),
            (_, ExprKind::Choice(items)) if items.binary_search(&inner).is_ok() => true,
            (ExprKind::And(items), _) => items.iter().any(|item| self.proves(*item, outer)),
            (ExprKind::Replace(inner), ExprKind::Replace(outer)) => self.proves(inner, outer),
            (ExprKind::Collapse(inner, a), ExprKind::Collapse(outer, b)) => {
                a == b && self.proves(inner, outer)
            }
            (ExprKind::Repeat(body, bounds), ExprKind::Repeat(wider, room))
                if within(bounds, room) =>
            {
                self.proves(body, wider) || (is_large(bounds) && self.includes(body, wider))
            }
            (ExprKind::Repeat(body, Occurs::OPTIONAL), _) => self.proves(body, outer),
            (_, ExprKind::Choice(items)) => {
                let mut tried = items.iter().take(MAX_ALTERNATIVES);
                tried.any(|item| self.proves(inner, *item))
            }
            (_, ExprKind::Repeat(body, room)) => room.min <= 1 && self.proves(inner, body),
            (ExprKind::All(items), ExprKind::All(members)) => self.fills(&items, &members),
            (_, ExprKind::All(members)) => self.fills(&self.items(inner), &members),
            (_, ExprKind::Sequence(..)) => {
                self.aligns(inner, outer) || self.skips_counter(inner, outer)
            }
            _ => false,
        }
    }

    /// Whether each item fits a different member of an `all` group, and the remaining members are
    /// optional.
    fn fills(&mut self, items: &[Expr], members: &[Expr]) -> bool {
        let mut free = BTreeSet::from_iter(members.iter().copied());
        self.work += members.len();
        for item in items {
            let same = free.get(item).copied();
            match same.or_else(|| {
                free.iter()
                    .copied()
                    .find(|member| self.proves(*item, *member))
            }) {
                Some(member) => free.remove(&member),
                None => return false,
            };
        }
        free.iter().all(|member| self.is_nullable(*member))
    }

    /// Whether the items fit those of the outer sequence in order, passing only optional ones.
    fn aligns(&mut self, inner: Expr, outer: Expr) -> bool {
        let mut items = self.items(inner).into_iter().peekable();
        let slots = self.items(outer);
        self.work += slots.len();
        let fits = slots.into_iter().all(|slot| {
            items.next_if(|item| self.proves(*item, slot)).is_some() || self.is_nullable(slot)
        });
        fits && items.next().is_none()
    }

    /// If both sides start with a large repetition that fits, compares only what follows it.
    fn skips_counter(&mut self, inner: Expr, outer: Expr) -> bool {
        let ExprKind::Sequence(slot, after) = *self.kind(outer) else {
            return false;
        };
        let ExprKind::Sequence(head, tail) = *self.kind(inner) else {
            return false;
        };
        matches!(*self.kind(head), ExprKind::Repeat(_, bounds) if is_large(bounds))
            && self.proves(head, slot)
            && (self.proves(tail, after) || self.includes(tail, after))
    }

    fn includes(&mut self, inner: Expr, outer: Expr) -> bool {
        if self.nesting == MAX_NESTING {
            return false;
        }
        self.nesting += 1;
        let included = self.search(inner, outer) == Ok(None);
        self.nesting -= 1;
        self.proofs.insert((inner, outer), included);
        included
    }
}

/// The word that leads to a state.
fn spell(states: &[State], index: usize) -> Word {
    let back = std::iter::successors(Some(index), |at| Some(states[*at].1));
    let mut word: Word = back
        .take_while(|at| *at > 0)
        .map(|at| states[at].2)
        .collect();
    word.reverse();
    word
}

fn within(bounds: Occurs, room: Occurs) -> bool {
    room.min <= bounds.min
        && room
            .max
            .is_none_or(|room| bounds.max.is_some_and(|max| max <= room))
}

fn is_large(bounds: Occurs) -> bool {
    bounds.max.unwrap_or(bounds.min) > LARGE
}
