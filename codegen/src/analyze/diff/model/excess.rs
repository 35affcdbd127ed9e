//! Finds the sequences of children that only the source accepts, one for each thing that is wrong.

use std::collections::BTreeSet;
use std::ops::Range;

use super::matching::{SOURCE, TARGET};
use super::{ChildElement, Model};
use crate::Name;
use crate::analyze::diff::TooLarge;
use crate::analyze::diff::automaton::{Expr, Symbol, Word};
use crate::analyze::diff::view::ValidatedBy;
use crate::graph::{Occurs, ProcessContents};

/// The most children that a search is asked to add so that a witness has only one violation.
const MAX_DEMANDS: usize = 8;

/// A sequence of children that only the source accepts, unless the search for it grew too large.
pub struct Excess {
    /// The element whose number is wrong; `None` if it is the order or grouping.
    pub name: Option<Name>,
    /// Whether the element is one that the source can do without, and the target has no place for.
    pub is_lost: bool,
    pub word: Result<Word, TooLarge>,
}

impl Model<'_> {
    /// Each way in which the source allows more than the target. An empty list proves that the
    /// target accepts all that the source does.
    pub fn excesses(&mut self) -> Vec<Excess> {
        let unnamed = |word| Excess {
            name: None,
            is_lost: false,
            word,
        };
        if self.is_oversized {
            return vec![unnamed(Err(TooLarge))];
        }
        if self.source == self.target || self.source == Expr::NEVER {
            return Vec::new();
        }
        let (mut wrong, mut lost, mut miscounted) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
        // What the target requires and the source leaves optional.
        let mut demanded = Word::new();
        let firsts = Vec::from_iter(
            self.names()
                .flat_map(|symbols| std::iter::repeat_n(symbols.start, symbols.len())),
        );
        let counts = [self.source, self.target].map(|expr| {
            self.automata
                .counts(expr, &|symbol| firsts[symbol as usize])
        });
        for symbols in self.names() {
            let name = &self.alphabet[symbols.start as usize].name;
            let [(fewest, most), (needed, allowed)] = [SOURCE, TARGET].map(|side| {
                counts[side]
                    .get(&symbols.start)
                    .copied()
                    .unwrap_or_default()
            });
            let wanted = match (fewest < needed, most > allowed) {
                (false, false) => continue,
                (true, _) => 0,
                (false, true) => allowed + 1,
            };
            if fewest == 0 && needed > 0 && most > 0 {
                demanded.push(symbols.start);
            }
            if allowed == 0 && fewest == 0 {
                lost.insert(name.clone())
            } else {
                miscounted.insert(name.clone())
            };
            wrong.push((symbols, wanted));
        }
        // Not every validator lets an `xsi:type` satisfy a strict wildcard, so that is a last resort.
        let needs_type = Some(ValidatedBy::Wildcard(ProcessContents::Strict));
        wrong
            .sort_by_key(|(symbols, _)| self.alphabet[symbols.start as usize].source == needs_type);
        let mut excesses = Vec::new();
        for (symbols, wanted) in wrong {
            let name = self.alphabet[symbols.start as usize].name.clone();
            excesses.push(Excess {
                is_lost: lost.contains(&name),
                name: Some(name),
                word: self.miscount(symbols, wanted, &demanded),
            });
        }
        excesses.extend(self.misordered(&lost, &miscounted).transpose().map(unnamed));
        excesses
    }

    /// Children with at least `wanted` of the counted symbols, or with as few as possible if
    /// `wanted` is 0. Where it is cheap, they include the `demanded` symbols, which the target
    /// requires.
    fn miscount(
        &mut self,
        counted: Range<Symbol>,
        wanted: u64,
        demanded: &[Symbol],
    ) -> Result<Word, TooLarge> {
        let word = self.automata.word(self.source, &counted, wanted)?;
        let mut needs: Word = demanded
            .iter()
            .copied()
            .filter(|s| !counted.contains(s))
            .collect();
        let own = word.iter().filter(|symbol| counted.contains(symbol));
        if needs.is_empty() || needs.len() + own.clone().count() > MAX_DEMANDS {
            return Ok(word);
        }
        let (mut filled, times) = (word.clone(), own.clone().count() as u64);
        let mut is_complete = true;
        for &symbol in &needs {
            match self.with_symbol(&filled, symbol) {
                Some(longer) => filled = longer,
                None => is_complete = false,
            }
        }
        if is_complete {
            return Ok(filled);
        }
        // A demanded child may need companions. Where it excludes the counted one, a search would
        // visit the whole model in vain, so it gets few states.
        needs.extend(own);
        let (having, set) = (self.having(&needs), self.automata.set(counted));
        let one = self.automata.sequence(&[Expr::ANYTHING, set]);
        let more = self
            .automata
            .repeat(one, Occurs::new(times + 1, Some(times + 1)));
        let more = self.automata.sequence(&[more, Expr::ANYTHING]);
        let fuller = self.automata.and(&[self.source, having]);
        let found = self.automata.quickly(|it| it.counterexample(fuller, more));
        Ok(found.ok().flatten().unwrap_or(filled))
    }

    /// Children whose order or grouping the target rejects. The `lost` and `miscounted` names have
    /// been reported already, so the first are left out and the second are ignored.
    fn misordered(
        &mut self,
        lost: &BTreeSet<Name>,
        miscounted: &BTreeSet<Name>,
    ) -> Result<Option<Word>, TooLarge> {
        let kept = |child: &ChildElement| !miscounted.contains(&child.name);
        let source = self.build(SOURCE, &|child, own| {
            kept(child).then_some(child.source == Some(own) && !lost.contains(&child.name))
        });
        let target = self.build(TARGET, &|child, _| kept(child).then_some(true));
        let Some(word) = self.automata.counterexample(source, target)? else {
            return Ok(None);
        };
        let overlooked: Word = miscounted
            .iter()
            .flat_map(|name| self.named(name))
            .collect();
        let overlooked = self.automata.set(overlooked);
        let filler = self.automata.repeat(overlooked, Occurs::ANY);
        let mut parts = vec![filler];
        for symbol in word {
            parts.extend([self.automata.set([symbol]), filler]);
        }
        let filled = self.automata.sequence(&parts);
        let complete = self.automata.and(&[self.source, filled]);
        self.automata.example(complete)
    }
}
