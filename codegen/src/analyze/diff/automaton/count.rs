//! Counts how often symbols can occur in a content model, and builds words with a given count.
//! Neither needs a search.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Automata, Expr, ExprKind, Symbol, Word};
use crate::analyze::diff::TooLarge;
use crate::graph::Occurs;

/// The most children that one element of a witness has.
const MAX_WORD: usize = 2_000_000;
/// The steps that building a word costs, for each symbol of the word and of the alphabet.
const STEPS_PER_SYMBOL: usize = 4;

/// The fewest and the most of some symbols in one word; `u64::MAX` is unbounded.
pub type Count = (u64, u64);

impl Automata {
    /// The parts of a sequence or an `all` group, each of which contributes to every word.
    fn factors(&self, expr: Expr) -> Vec<Expr> {
        match self.kind(expr) {
            ExprKind::All(members) => members.to_vec(),
            ExprKind::Sequence(..) => self.items(expr),
            _ => Vec::new(),
        }
    }

    /// The symbols that occur in the words of a content model.
    pub fn symbols(&self, expr: Expr) -> BTreeSet<Symbol> {
        let (mut symbols, mut pending) = (BTreeSet::new(), vec![expr]);
        while let Some(expr) = pending.pop() {
            match self.kind(expr) {
                ExprKind::Set(set) => symbols.extend(set.iter()),
                ExprKind::Choice(items) => pending.extend(items.iter()),
                ExprKind::Repeat(body, _) => pending.push(*body),
                _ => pending.extend(self.factors(expr)),
            }
        }
        symbols
    }

    /// The [`count`](Self::count) of every class of symbols that occurs, in one pass.
    pub fn counts(
        &self,
        expr: Expr,
        class: &impl Fn(Symbol) -> Symbol,
    ) -> FxHashMap<Symbol, Count> {
        let mut counts = FxHashMap::default();
        match self.kind(expr) {
            ExprKind::Set(set) => {
                let is_sure = set.iter().all(|symbol| class(*symbol) == class(set[0]));
                counts.extend(
                    set.iter()
                        .map(|symbol| (class(*symbol), (is_sure.into(), 1))),
                );
            }
            ExprKind::Choice(items) => {
                let mut merged = FxHashMap::<_, (Count, usize)>::default();
                for (key, (fewest, most)) in items.iter().flat_map(|item| self.counts(*item, class))
                {
                    let (known, branches) = merged.entry(key).or_insert(((fewest, most), 0));
                    *known = (known.0.min(fewest), known.1.max(most));
                    *branches += 1;
                }
                counts.extend(merged.into_iter().map(|(key, ((fewest, most), branches))| {
                    (
                        key,
                        (if branches == items.len() { fewest } else { 0 }, most),
                    )
                }));
            }
            ExprKind::Repeat(body, occurs) => {
                counts = self.counts(*body, class);
                for count in counts.values_mut() {
                    *count = times(*count, *occurs);
                }
            }
            _ => {
                let factors = self.factors(expr).into_iter();
                for (key, count) in factors.flat_map(|item| self.counts(item, class)) {
                    let known = counts.entry(key).or_default();
                    *known = plus(*known, count);
                }
            }
        }
        counts
    }

    /// How many symbols of `counted` a word can have.
    pub(super) fn count(&self, expr: Expr, counted: &Range<Symbol>) -> Count {
        match self.kind(expr) {
            ExprKind::Set(set) => {
                let before = |bound: Symbol| set.partition_point(|symbol| *symbol < bound);
                let hits = before(counted.end) - before(counted.start);
                (u64::from(hits == set.len()), u64::from(hits > 0))
            }
            ExprKind::Choice(items) => (items.iter().map(|item| self.count(*item, counted)))
                .fold((u64::MAX, 0), |a, b| (a.0.min(b.0), a.1.max(b.1))),
            ExprKind::Repeat(body, occurs) => times(self.count(*body, counted), *occurs),
            _ => {
                let factors = self.factors(expr).into_iter();
                factors
                    .map(|item| self.count(item, counted))
                    .fold((0, 0), plus)
            }
        }
    }

    /// A word with at least `wanted` symbols of `counted`, which [`count`](Self::count) must
    /// allow. With none wanted, it has as few as possible and is otherwise the lightest.
    pub fn word(&self, expr: Expr, counted: &Range<Symbol>, wanted: u64) -> Result<Word, TooLarge> {
        self.budget.spend(self.weights.len() * STEPS_PER_SYMBOL)?;
        let mut word = Word::new();
        self.extend(&mut word, expr, counted, wanted)?;
        self.budget.spend(word.len() * STEPS_PER_SYMBOL)?;
        Ok(word)
    }

    fn extend(
        &self,
        word: &mut Word,
        expr: Expr,
        counted: &Range<Symbol>,
        mut wanted: u64,
    ) -> Result<(), TooLarge> {
        match self.kind(expr) {
            ExprKind::Set(set) => word.extend(set.iter().min_by_key(|symbol| {
                (
                    counted.contains(symbol) != (wanted > 0),
                    self.weights[**symbol as usize],
                )
            })),
            ExprKind::Choice(items) => {
                let best = items.iter().min_by_key(|item| {
                    let (fewest, most) = self.count(**item, counted);
                    let excess = if wanted == 0 { fewest } else { 0 };
                    (most < wanted, excess, self.weight(**item))
                });
                self.extend(word, best.copied().unwrap_or(Expr::EMPTY), counted, wanted)?;
            }
            ExprKind::Repeat(body, occurs) => {
                let most = self.count(*body, counted).1.max(1);
                let rounds = wanted.div_ceil(most);
                let runs = [
                    (wanted / most, most),
                    (rounds - wanted / most, wanted % most),
                    (occurs.min.saturating_sub(rounds), 0),
                ];
                for (times, each) in runs.into_iter().filter(|(times, _)| *times > 0) {
                    let mut round = Word::new();
                    self.extend(&mut round, *body, counted, each)?;
                    if times.saturating_mul(round.len() as u64) > MAX_WORD as u64 {
                        return Err(TooLarge);
                    }
                    word.extend(round.repeat(times as usize));
                }
            }
            _ => {
                for item in self.factors(expr) {
                    let share = wanted.min(self.count(item, counted).1);
                    self.extend(word, item, counted, share)?;
                    wanted -= share;
                }
            }
        }
        if word.len() > MAX_WORD {
            Err(TooLarge)
        } else {
            Ok(())
        }
    }
}

fn plus(a: Count, b: Count) -> Count {
    (a.0.saturating_add(b.0), a.1.saturating_add(b.1))
}

fn times((fewest, most): Count, occurs: Occurs) -> Count {
    let max = occurs.max.unwrap_or(u64::MAX);
    (fewest.saturating_mul(occurs.min), most.saturating_mul(max))
}
