//! Regular languages over numbered symbols, for content models and for text alike.
//!
//! Expressions are interned, and the states of an automaton are their derivatives, made on
//! demand. So a bound of 999999 is a number in one node, and costs only where it is explored.

mod count;
mod derive;
mod inclusion;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Budget;
use crate::graph::Occurs;

/// The derivatives that are kept from one search to the next.
const MAX_REMEMBERED: usize = 1 << 20;

pub type Symbol = u32;
pub type Word = Vec<Symbol>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Expr(u32);

impl Expr {
    /// No word at all.
    pub const NEVER: Self = Self(0);
    /// The empty word.
    pub const EMPTY: Self = Self(1);
    /// Every word.
    pub const ANYTHING: Self = Self(2);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum ExprKind {
    Never,
    Empty,
    Not(Expr),
    /// One of these sorted symbols.
    Set(Rc<[Symbol]>),
    /// The head is never a sequence itself.
    Sequence(Expr, Expr),
    Choice(Rc<[Expr]>),
    And(Rc<[Expr]>),
    /// The members in any order, interleaved if they repeat. No two match the same symbol.
    All(Rc<[Expr]>),
    Repeat(Expr, Occurs),
    /// The texts that match after white space is replaced.
    Replace(Expr),
    /// The texts that match after white space is collapsed.
    Collapse(Expr, Gap),
}

/// How much white space has just been read while collapsing: that at the start of the text, none,
/// or some that becomes one space if more text follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Gap {
    Leading,
    None,
    Pending,
}

struct Entry {
    kind: ExprKind,
    nullable: bool,
    /// The weight of the lightest word; an estimate under `And` and `Not`.
    weight: u64,
}

/// The expressions over one alphabet.
pub struct Automata {
    entries: Vec<Entry>,
    ids: FxHashMap<ExprKind, Expr>,
    /// The weight of each symbol. Searches prefer words of low weight, and then low symbols.
    weights: Vec<u64>,
    /// The symbols that are white space, the space first.
    blanks: Vec<Symbol>,
    derivatives: FxHashMap<(Expr, Symbol), Expr>,
    proofs: FxHashMap<(Expr, Expr), bool>,
    budget: Budget,
    /// What the current search has cost and may cost, and how deep its sub-searches nest.
    work: usize,
    allowance: usize,
    nesting: usize,
}

impl Automata {
    pub fn new(weights: Vec<u64>, blanks: Vec<Symbol>, budget: Budget) -> Self {
        let mut automata = Self {
            entries: Vec::new(),
            ids: FxHashMap::default(),
            weights,
            blanks,
            derivatives: FxHashMap::default(),
            proofs: FxHashMap::default(),
            budget,
            work: 0,
            allowance: 0,
            nesting: 0,
        };
        for kind in [ExprKind::Never, ExprKind::Empty, ExprKind::Not(Expr::NEVER)] {
            automata.intern(kind);
        }
        automata
    }

    /// Runs a search within the budget.
    fn metered<T>(&mut self, search: impl FnOnce(&mut Self) -> T) -> T {
        (self.work, self.allowance) = (0, self.budget.allowance());
        let outcome = search(self);
        self.budget.settle(self.work);
        if self.derivatives.len() > MAX_REMEMBERED {
            self.derivatives = FxHashMap::default();
        }
        outcome
    }

    /// Runs searches that have a fallback, on fewer states.
    pub fn quickly<T>(&mut self, searches: impl FnOnce(&mut Self) -> T) -> T {
        let quick = self.budget.quick();
        let full = std::mem::replace(&mut self.budget, quick);
        let outcome = searches(self);
        self.budget = full;
        outcome
    }

    fn is_exhausted(&self) -> bool {
        self.work > self.allowance
    }

    pub fn is_nullable(&self, expr: Expr) -> bool {
        self.entries[expr.0 as usize].nullable
    }

    fn kind(&self, expr: Expr) -> &ExprKind {
        &self.entries[expr.0 as usize].kind
    }

    fn weight(&self, expr: Expr) -> u64 {
        self.entries[expr.0 as usize].weight
    }

    fn intern(&mut self, kind: ExprKind) -> Expr {
        if let Some(expr) = self.ids.get(&kind) {
            return *expr;
        }
        let nullable = |expr: &Expr| self.is_nullable(*expr);
        let weight = |expr: &Expr| self.weight(*expr);
        let (nullable, weight) = match &kind {
            ExprKind::Never => (false, None),
            ExprKind::Empty => (true, Some(0)),
            ExprKind::Not(inner) => (!nullable(inner), Some(0)),
            ExprKind::Set(symbols) => (
                false,
                symbols.iter().map(|s| self.weights[*s as usize]).min(),
            ),
            ExprKind::Sequence(head, tail) => (
                nullable(head) && nullable(tail),
                weight(head).checked_add(weight(tail)),
            ),
            ExprKind::Choice(items) => (items.iter().any(nullable), items.iter().map(weight).min()),
            ExprKind::And(items) => (items.iter().all(nullable), items.iter().map(weight).max()),
            ExprKind::All(items) => (
                items.iter().all(nullable),
                items.iter().map(weight).try_fold(0, u64::checked_add),
            ),
            ExprKind::Repeat(body, occurs) => {
                (occurs.min == 0, weight(body).checked_mul(occurs.min))
            }
            ExprKind::Replace(inner) | ExprKind::Collapse(inner, _) => {
                (nullable(inner), Some(weight(inner)))
            }
        };
        let expr = Expr(self.entries.len() as u32);
        self.ids.insert(kind.clone(), expr);
        self.entries.push(Entry {
            kind,
            nullable,
            weight: weight.unwrap_or(u64::MAX),
        });
        expr
    }

    /// The items of a sequence; anything else is its own only item.
    fn items(&self, mut expr: Expr) -> Vec<Expr> {
        let mut items = Vec::new();
        while let ExprKind::Sequence(head, tail) = *self.kind(expr) {
            items.push(head);
            expr = tail;
        }
        if expr != Expr::EMPTY {
            items.push(expr);
        }
        items
    }

    pub fn set(&mut self, symbols: impl IntoIterator<Item = Symbol>) -> Expr {
        let mut symbols = Vec::from_iter(symbols);
        symbols.sort_unstable();
        symbols.dedup();
        if symbols.is_empty() {
            Expr::NEVER
        } else {
            self.intern(ExprKind::Set(symbols.into()))
        }
    }

    pub fn sequence(&mut self, parts: &[Expr]) -> Expr {
        if parts.contains(&Expr::NEVER) {
            return Expr::NEVER;
        }
        let mut tail = Expr::EMPTY;
        for part in parts.iter().rev() {
            if tail == Expr::EMPTY {
                tail = *part;
                continue;
            }
            for head in self.items(*part).into_iter().rev() {
                self.work += 1;
                tail = self.intern(ExprKind::Sequence(head, tail));
            }
        }
        tail
    }

    pub fn choice(&mut self, parts: &[Expr]) -> Expr {
        let (mut items, mut symbols) = (Vec::new(), Vec::new());
        let mut pending = parts.to_vec();
        while let Some(part) = pending.pop() {
            match self.kind(part) {
                _ if part == Expr::ANYTHING => return part,
                ExprKind::Never => {}
                ExprKind::Choice(inner) => pending.extend_from_slice(inner),
                ExprKind::Set(set) => symbols.extend_from_slice(set),
                _ => items.push(part),
            }
        }
        if !symbols.is_empty() {
            items.push(self.set(symbols));
        }
        self.unordered(items, Expr::NEVER, ExprKind::Choice)
    }

    pub fn and(&mut self, parts: &[Expr]) -> Expr {
        let mut items = Vec::new();
        for part in parts.iter().filter(|part| **part != Expr::ANYTHING) {
            match self.kind(*part) {
                ExprKind::Never => return Expr::NEVER,
                ExprKind::And(inner) => items.extend_from_slice(inner),
                _ => items.push(*part),
            }
        }
        self.unordered(items, Expr::ANYTHING, ExprKind::And)
    }

    pub fn all(&mut self, members: &[Expr]) -> Expr {
        if members.contains(&Expr::NEVER) {
            return Expr::NEVER;
        }
        let members = members.iter().copied().filter(|m| *m != Expr::EMPTY);
        self.unordered(members.collect(), Expr::EMPTY, ExprKind::All)
    }

    fn unordered(
        &mut self,
        mut items: Vec<Expr>,
        none: Expr,
        kind: fn(Rc<[Expr]>) -> ExprKind,
    ) -> Expr {
        items.sort_unstable();
        items.dedup();
        self.work += items.len();
        match items[..] {
            [] => none,
            [only] => only,
            _ => self.intern(kind(items.into())),
        }
    }

    pub fn not(&mut self, inner: Expr) -> Expr {
        match *self.kind(inner) {
            ExprKind::Not(twice) => twice,
            _ => self.intern(ExprKind::Not(inner)),
        }
    }

    pub fn repeat(&mut self, body: Expr, mut occurs: Occurs) -> Expr {
        if self.is_nullable(body) {
            occurs.min = 0;
        }
        match *self.kind(body) {
            _ if occurs.max == Some(0) || body == Expr::EMPTY => Expr::EMPTY,
            ExprKind::Never if occurs.min == 0 => Expr::EMPTY,
            ExprKind::Never => Expr::NEVER,
            _ if occurs.max == Some(1) && (occurs.min == 1 || self.is_nullable(body)) => body,
            // With an inner minimum of at most one, the counts that nested bounds allow have no gaps.
            ExprKind::Repeat(inner, bounds) if bounds.min <= 1 => {
                let max = occurs.max.zip(bounds.max).map(|(a, b)| a.saturating_mul(b));
                self.intern(ExprKind::Repeat(
                    inner,
                    Occurs::new(occurs.min * bounds.min, max),
                ))
            }
            _ => self.intern(ExprKind::Repeat(body, occurs)),
        }
    }

    pub fn replaced(&mut self, inner: Expr) -> Expr {
        match inner {
            Expr::NEVER | Expr::ANYTHING => inner,
            _ => self.intern(ExprKind::Replace(inner)),
        }
    }

    pub fn collapsed(&mut self, inner: Expr) -> Expr {
        self.collapsed_at(inner, Gap::Leading)
    }

    fn collapsed_at(&mut self, inner: Expr, gap: Gap) -> Expr {
        match inner {
            Expr::NEVER | Expr::ANYTHING => inner,
            _ => self.intern(ExprKind::Collapse(inner, gap)),
        }
    }
}

#[cfg(test)]
mod tests;
