//! How often a content model has certain symbols, and words with that many, without a search.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{Automata, Expr, Node, Symbol, TooLarge, Word};

/// The most children that one element of a witness has.
const MAX_WORD: usize = 2_000_000;

impl Automata {
    /// The parts of a content model that all occur in its words.
    fn factors(&self, expr: Expr) -> Vec<Expr> {
        match self.node(expr) {
            Node::All(members) => members.to_vec(),
            Node::Sequence(..) => self.items(expr),
            _ => Vec::new(),
        }
    }

    /// The symbols that occur in the words of a content model.
    pub fn symbols(&self, expr: Expr) -> BTreeSet<Symbol> {
        let (mut symbols, mut pending) = (BTreeSet::new(), vec![expr]);
        while let Some(expr) = pending.pop() {
            match self.node(expr) {
                Node::Set(set) => symbols.extend(set.iter()),
                Node::Choice(items) => pending.extend(items.iter()),
                Node::Repeat(body, _) => pending.push(*body),
                _ => pending.extend(self.factors(expr)),
            }
        }
        symbols
    }

    /// The fewest and the most symbols of `counted` in one word; `u64::MAX` is unbounded.
    pub fn count(&self, expr: Expr, counted: &Range<Symbol>) -> (u64, u64) {
        match self.node(expr) {
            Node::Set(set) => {
                let before = |bound: Symbol| set.partition_point(|symbol| *symbol < bound);
                let hits = before(counted.end) - before(counted.start);
                (u64::from(hits == set.len()), u64::from(hits > 0))
            }
            Node::Choice(items) => (items.iter().map(|item| self.count(*item, counted)))
                .fold((u64::MAX, 0), |a, b| (a.0.min(b.0), a.1.max(b.1))),
            Node::Repeat(body, occurs) => {
                let (fewest, most) = self.count(*body, counted);
                let max = occurs.max.unwrap_or(u64::MAX);
                (fewest.saturating_mul(occurs.min), most.saturating_mul(max))
            }
            _ => (self
                .factors(expr)
                .iter()
                .map(|item| self.count(*item, counted)))
            .fold((0, 0), |a, b| {
                (b.0.saturating_add(a.0), b.1.saturating_add(a.1))
            }),
        }
    }

    /// A word with at least `wanted` symbols of `counted`, which [`count`](Self::count) must
    /// allow. With none wanted, it has as few as possible and is otherwise the lightest.
    pub fn word(&self, expr: Expr, counted: &Range<Symbol>, wanted: u64) -> Result<Word, TooLarge> {
        let mut word = Word::new();
        self.extend(&mut word, expr, counted, wanted)?;
        Ok(word)
    }

    fn extend(
        &self,
        word: &mut Word,
        expr: Expr,
        counted: &Range<Symbol>,
        mut wanted: u64,
    ) -> Result<(), TooLarge> {
        match self.node(expr) {
            Node::Set(set) => word.extend(set.iter().min_by_key(|symbol| {
                (
                    counted.contains(symbol) != (wanted > 0),
                    self.weights[**symbol as usize],
                )
            })),
            Node::Choice(items) => {
                let best = items.iter().min_by_key(|item| {
                    let (fewest, most) = self.count(**item, counted);
                    let excess = if wanted == 0 { fewest } else { 0 };
                    (most < wanted, excess, self.weight(**item))
                });
                self.extend(word, best.copied().unwrap_or(Expr::EMPTY), counted, wanted)?;
            }
            Node::Repeat(body, occurs) => {
                let most = self.count(*body, counted).1.max(1);
                let rounds = wanted.div_ceil(most);
                let runs = [
                    (wanted / most, most),
                    (rounds - wanted / most, wanted % most),
                    (occurs.min.saturating_sub(rounds), 0),
                ];
                for (times, each) in runs.into_iter().filter(|(times, _)| *times > 0) {
                    let round = self.word(*body, counted, each)?;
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
        match word.len() > MAX_WORD {
            true => Err(TooLarge),
            false => Ok(()),
        }
    }
}
