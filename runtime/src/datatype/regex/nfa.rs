//! A Thompson automaton over characters.

use regex_syntax::hir::ClassUnicode;

use super::Expression;
use super::class::contains;

pub(super) type StateId = u32;

const ACCEPT: StateId = 0;

#[derive(Clone, Copy, Debug)]
enum State {
    Accept,
    Read { class: u32, next: StateId },
    Fork(StateId, StateId),
}

#[derive(Debug)]
pub(super) struct Nfa {
    states: Vec<State>,
    start: StateId,
    pub(super) classes: Vec<ClassUnicode>,
}

impl Nfa {
    pub(super) fn new(root: &Expression, classes: Vec<ClassUnicode>) -> Self {
        let mut nfa = Self {
            states: vec![State::Accept],
            start: ACCEPT,
            classes,
        };
        nfa.start = nfa.compile(root, ACCEPT);
        nfa
    }

    fn add(&mut self, state: State) -> StateId {
        self.states.push(state);
        self.states.len() as StateId - 1
    }

    /// Gives the state that matches `node` and goes on to `next`.
    fn compile(&mut self, node: &Expression, next: StateId) -> StateId {
        match node {
            Expression::Class(class) => self.add(State::Read {
                class: *class as u32,
                next,
            }),
            Expression::Sequence(nodes) => {
                let backwards = nodes.iter().rev();
                backwards.fold(next, |next, node| self.compile(node, next))
            }
            Expression::Choice(nodes) => {
                let entries: Vec<_> = nodes.iter().map(|node| self.compile(node, next)).collect();
                let entries = entries.into_iter();
                let entry = entries.reduce(|a, b| self.add(State::Fork(a, b)));
                entry.unwrap_or(next)
            }
            Expression::Repeat { node, min, max } => self.repeat(node, *min, *max, next),
        }
    }

    fn repeat(&mut self, node: &Expression, min: u32, max: Option<u32>, next: StateId) -> StateId {
        let (required, tail) = match max {
            Some(max) => {
                let optional = (min..max).fold(next, |rest, _| {
                    let body = self.compile(node, rest);
                    self.add(State::Fork(body, next))
                });
                (min, optional)
            }
            None => {
                let again = self.add(State::Accept);
                let body = self.compile(node, again);
                self.states[again as usize] = State::Fork(body, next);
                min.checked_sub(1).map_or((0, again), |rest| (rest, body))
            }
        };
        (0..required).fold(tail, |next, _| self.compile(node, next))
    }

    /// Follows every path at once: slower than a table, but still linear in the text.
    pub(super) fn is_match(&self, text: &str) -> bool {
        let mut walker = Walker::new(self);
        let (mut current, mut next) = (walker.start(), Vec::new());
        for c in text.chars() {
            walker.step(
                &current,
                |class| contains(&self.classes[class], c),
                &mut next,
            );
            if next.is_empty() {
                return false;
            }
            std::mem::swap(&mut current, &mut next);
        }
        accepts(&current)
    }
}

pub(super) fn accepts(states: &[StateId]) -> bool {
    states.contains(&ACCEPT)
}

/// Moves sets of states.
pub(super) struct Walker<'a> {
    nfa: &'a Nfa,
    /// The round in which each state was last reached.
    seen: Vec<usize>,
    round: usize,
    pending: Vec<StateId>,
    /// The states looked at so far.
    pub(super) work: usize,
}

impl<'a> Walker<'a> {
    pub(super) fn new(nfa: &'a Nfa) -> Self {
        Self {
            nfa,
            seen: vec![0; nfa.states.len()],
            round: 0,
            pending: Vec::new(),
            work: 0,
        }
    }

    pub(super) fn start(&mut self) -> Vec<StateId> {
        let mut states = Vec::new();
        self.pending.push(self.nfa.start);
        self.close(&mut states);
        states
    }

    /// Reads a character that lies in the classes for which `holds` is true.
    pub(super) fn step(
        &mut self,
        from: &[StateId],
        holds: impl Fn(usize) -> bool,
        to: &mut Vec<StateId>,
    ) {
        self.work += from.len() + 1;
        for id in from {
            if let State::Read { class, next } = self.nfa.states[*id as usize]
                && holds(class as usize)
            {
                self.pending.push(next);
            }
        }
        self.close(to);
    }

    fn close(&mut self, reached: &mut Vec<StateId>) {
        reached.clear();
        self.round += 1;
        while let Some(id) = self.pending.pop() {
            self.work += 1;
            if std::mem::replace(&mut self.seen[id as usize], self.round) != self.round {
                match self.nfa.states[id as usize] {
                    State::Fork(a, b) => self.pending.extend([a, b]),
                    _ => reached.push(id),
                }
            }
        }
    }
}
