//! Two content models as automata over one alphabet.
//!
//! A comparison runs from a source schema to a target schema: does the target accept whatever
//! the source does? Names are the source's, and are crossed to ask the target.

mod matching;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

pub use matching::unknown_names;
use matching::{Matches, SOURCE, TARGET, matches};

use super::Direction;
use super::automaton::{Automata, Expr, Symbol, TooLarge, Word};
use super::party::{Governor, Ty};
use crate::Name;
use crate::graph::{Compositor, Occurs, Particle, ProcessContents, Term};

/// How many children a search is asked for, just to make a witness more telling.
const MAX_DEMANDS: usize = 8;

/// A child, and how each schema validates it. `None` has no place for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Letter {
    pub name: Name,
    pub source: Option<Governor>,
    pub target: Option<Governor>,
}

/// Children that only the source accepts, or the reason why that is unknown.
pub struct Excess {
    /// The element whose number is wrong; `None` if it is the order or grouping.
    pub name: Option<Name>,
    pub word: Result<Word, TooLarge>,
}

pub struct Model<'a> {
    /// Sorted by name.
    pub letters: Vec<Letter>,
    automata: Automata,
    particles: [Option<&'a Particle>; 2],
    matches: [Matches; 2],
    source: Expr,
    target: Expr,
}

impl<'a> Model<'a> {
    pub fn new(direction: &Direction<'a>, types: (Ty, Ty)) -> Self {
        let particles = [
            direction.source.particle(types.0),
            direction.target.particle(types.1),
        ];
        let matches = matches(direction, types, particles);
        let mut governors: BTreeMap<&Name, [Vec<Option<Governor>>; 2]> = BTreeMap::new();
        for side in [SOURCE, TARGET] {
            for leaf in particles[side]
                .iter()
                .flat_map(|particle| particle.leaves())
            {
                for (name, governor) in &matches[side][&std::ptr::from_ref(leaf)] {
                    let known = &mut governors.entry(name).or_default()[side];
                    known.extend((!known.contains(&Some(*governor))).then_some(Some(*governor)));
                }
            }
        }
        let mut letters = Vec::new();
        for (name, mut sides) in governors {
            sides
                .iter_mut()
                .filter(|side| side.is_empty())
                .for_each(|side| side.push(None));
            for source in sides[SOURCE].iter().copied() {
                let targets = sides[TARGET].iter().copied();
                letters.extend(targets.map(|target| Letter {
                    name: name.clone(),
                    source,
                    target,
                }));
            }
        }
        let size = |letter: &Letter| direction.source.size(letter.source?);
        let weights = letters.iter().map(|letter| size(letter).unwrap_or(1));
        let mut model = Self {
            automata: Automata::new(weights.collect(), Vec::new(), direction.limit),
            letters,
            particles,
            matches,
            source: Expr::NEVER,
            target: Expr::NEVER,
        };
        model.source = model.build(SOURCE, &|letter, own| Some(letter.source == Some(own)));
        model.target = model.build(TARGET, &|_, _| Some(true));
        model
    }

    /// Whether the source allows no children at all.
    pub fn is_emptiable(&self) -> bool {
        self.automata.is_nullable(self.source)
    }

    fn named(&self, name: &Name) -> Range<Symbol> {
        let start = self.letters.partition_point(|letter| letter.name < *name);
        let end = self.letters.partition_point(|letter| letter.name <= *name);
        start as Symbol..end as Symbol
    }

    /// `takes` says whether a particle matches a letter of its name; `None` erases the letter.
    fn build(&mut self, side: usize, takes: &dyn Fn(&Letter, Governor) -> Option<bool>) -> Expr {
        self.particles[side].map_or(Expr::EMPTY, |particle| self.compile(particle, side, takes))
    }

    fn compile(
        &mut self,
        particle: &Particle,
        side: usize,
        takes: &dyn Fn(&Letter, Governor) -> Option<bool>,
    ) -> Expr {
        let term = if let Term::Group(group) = &particle.term {
            let parts: Vec<_> = group
                .particles
                .iter()
                .map(|p| self.compile(p, side, takes))
                .collect();
            match group.compositor {
                Compositor::Sequence => self.automata.sequence(&parts),
                Compositor::Choice => self.automata.choice(&parts),
                Compositor::All => self.automata.all(&parts),
            }
        } else {
            let (mut symbols, mut erased) = (Vec::new(), Expr::NEVER);
            for (name, governor) in &self.matches[side][&std::ptr::from_ref(particle)] {
                for symbol in self.named(name) {
                    match takes(&self.letters[symbol as usize], *governor) {
                        Some(taken) => symbols.extend(taken.then_some(symbol)),
                        None => erased = Expr::EMPTY,
                    }
                }
            }
            let set = self.automata.set(symbols);
            self.automata.choice(&[set, erased])
        };
        self.automata.repeat(term, particle.occurs)
    }

    /// Each way in which the source allows more than the target. None proves inclusion.
    pub fn excesses(&mut self) -> Vec<Excess> {
        if self.source == self.target || self.source == Expr::NEVER {
            return Vec::new();
        }
        let (mut wrong, mut lost, mut miscounted) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
        // What the target requires and the source leaves optional.
        let mut demanded = Word::new();
        for name in BTreeSet::from_iter(self.letters.iter().map(|letter| letter.name.clone())) {
            let symbols = self.named(&name);
            let (fewest, most) = self.automata.count(self.source, &symbols);
            let (needed, allowed) = self.automata.count(self.target, &symbols);
            let wanted = match (fewest < needed, most > allowed) {
                (false, false) => continue,
                (true, _) => 0,
                (false, true) => allowed + 1,
            };
            demanded.extend((fewest == 0 && needed > 0 && most > 0).then_some(symbols.start));
            match allowed == 0 && fewest == 0 {
                true => lost.insert(name.clone()),
                false => miscounted.insert(name.clone()),
            };
            wrong.push((name, wanted));
        }
        // Not every validator lets an `xsi:type` satisfy a strict wildcard, so that is a last resort.
        let needs_type = Some(Governor::Undeclared(ProcessContents::Strict));
        wrong.sort_by_key(|(name, _)| {
            self.letters[self.named(name).start as usize].source == needs_type
        });
        let mut excesses = Vec::new();
        for (name, wanted) in wrong {
            let word = self.miscount(self.named(&name), wanted, &demanded);
            excesses.push(Excess {
                name: Some(name),
                word,
            });
        }
        let word = self.misordered(&lost, &miscounted).transpose();
        excesses.extend(word.map(|word| Excess { name: None, word }));
        excesses
    }

    /// Children with at least `wanted` of the counted symbols, or with as few as possible. They
    /// have the other `demanded` symbols too, if that is easy.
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
        let times = own.clone().count() as u64;
        needs.extend(own);
        let (having, set) = (self.having(&needs), self.automata.set(counted));
        let one = self.automata.sequence(&[Expr::ANYTHING, set]);
        let more = self
            .automata
            .repeat(one, Occurs::new(times + 1, Some(times + 1)));
        let more = self.automata.sequence(&[more, Expr::ANYTHING]);
        let fuller = self.automata.and(&[self.source, having]);
        Ok(self
            .automata
            .counterexample(fuller, more)
            .ok()
            .flatten()
            .unwrap_or(word))
    }

    /// Children without the `lost` names that the target rejects even if it overlooks the
    /// `miscounted` ones.
    fn misordered(
        &mut self,
        lost: &BTreeSet<Name>,
        miscounted: &BTreeSet<Name>,
    ) -> Result<Option<Word>, TooLarge> {
        let kept = |letter: &Letter| !miscounted.contains(&letter.name);
        let source = self.build(SOURCE, &|letter, own| {
            kept(letter).then_some(letter.source == Some(own) && !lost.contains(&letter.name))
        });
        let target = self.build(TARGET, &|letter, _| kept(letter).then_some(true));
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

    /// The letters whose governors need comparing, in the order of the source's particles.
    pub fn shared(&mut self) -> Vec<Letter> {
        let (mut shared, mut seen) = (Vec::new(), BTreeSet::new());
        let leaves = self.particles[SOURCE]
            .iter()
            .flat_map(|particle| particle.leaves());
        let names = leaves.flat_map(|leaf| &self.matches[SOURCE][&std::ptr::from_ref(leaf)]);
        let ranges: Vec<_> = names.map(|(name, _)| self.named(name)).collect();
        let occurring = self.automata.symbols(self.source);
        for symbols in ranges
            .into_iter()
            .filter(|symbols| seen.insert(symbols.start))
        {
            let mut meeting: Word = symbols
                .clone()
                .filter(|symbol| occurring.contains(symbol))
                .collect();
            if symbols.len() > 1 {
                let first = meeting.first().copied();
                meeting.retain(|symbol| self.can_meet(*symbol));
                meeting.extend(first.filter(|_| meeting.is_empty()));
            }
            shared.extend(
                meeting
                    .into_iter()
                    .map(|symbol| self.letters[symbol as usize].clone()),
            );
        }
        shared.retain(|letter| letter.target.is_some());
        shared
    }

    /// Where a name has several governors: whether these two can get the same child.
    fn can_meet(&mut self, symbol: Symbol) -> bool {
        let ranks: Vec<_> = (0..self.letters.len())
            .map(|index| self.ranks(index))
            .collect();
        let (ours, theirs) = ranks[symbol as usize];
        let exact = self.build(TARGET, &|letter, own| Some(letter.target == Some(own)));
        // Models of one shape run in step, which needs no search however large their counters.
        let in_step: BTreeSet<_> = (self.letters.iter().zip(&ranks))
            .filter(|(_, (ours, theirs))| ours == theirs)
            .map(|(letter, _)| (letter.name.clone(), letter.source, letter.target))
            .collect();
        let steps = |l: &Letter| in_step.contains(&(l.name.clone(), l.source, l.target));
        let source = self.build(SOURCE, &|l, own| Some(l.source == Some(own) && steps(l)));
        let target = self.build(TARGET, &|l, own| Some(l.target == Some(own) && steps(l)));
        let covered = |l: &Letter| {
            in_step
                .iter()
                .any(|(name, source, _)| (name, *source) == (&l.name, l.source))
        };
        if source == target && self.letters.iter().all(covered) {
            return ours == theirs;
        }
        let having = self.having(&[symbol]);
        let both = self.automata.and(&[self.source, exact, having]);
        self.automata.example(both) != Ok(None)
    }

    /// The places of a letter's governors among those of its name.
    fn ranks(&self, index: usize) -> (usize, usize) {
        let symbols = self.named(&self.letters[index].name);
        let letters = &self.letters[symbols.start as usize..symbols.end as usize];
        let targets = letters
            .iter()
            .filter(|letter| letter.source == letters[0].source)
            .count();
        let offset = index - symbols.start as usize;
        (offset / targets, offset % targets)
    }

    /// The words that have these symbols, each as often as it is listed.
    fn having(&mut self, symbols: &[Symbol]) -> Expr {
        let mut demands = Vec::new();
        for symbol in symbols {
            let times = symbols.iter().filter(|other| *other == symbol).count();
            let found = [self.automata.set([*symbol]), Expr::ANYTHING].repeat(times);
            demands.push(
                self.automata
                    .sequence(&[&[Expr::ANYTHING], &found[..]].concat()),
            );
        }
        self.automata.and(&demands)
    }

    pub fn symbol(&self, letter: &Letter) -> Option<Symbol> {
        let namesakes = || self.named(&letter.name);
        let same = namesakes().find(|symbol| self.letters[*symbol as usize] == *letter);
        same.or_else(|| {
            namesakes().find(|symbol| self.letters[*symbol as usize].source == letter.source)
        })
    }

    /// Few children that the source accepts, with these among them. If possible the target
    /// accepts them too, so that a witness is wrong in one place only.
    pub fn word_having(&mut self, symbols: &[Symbol]) -> Option<Word> {
        let having = self.having(symbols);
        let exact = self.build(TARGET, &|letter, own| Some(letter.target == Some(own)));
        let (ours, both) = (
            self.automata.and(&[self.source, having]),
            self.automata.and(&[self.source, having, exact]),
        );
        let counted = symbols.first().map_or(0..0, |symbol| *symbol..*symbol + 1);
        let direct = self
            .automata
            .word(self.source, &counted, symbols.len() as u64)
            .ok();
        if direct
            .as_ref()
            .is_some_and(|word| self.automata.matches(both, word))
        {
            return direct;
        }
        let hopeless = |letter: &Letter| letter.source.is_none() || letter.target.is_none();
        let needed = |symbol: Symbol| {
            let symbols = symbol..symbol + 1;
            self.automata
                .count(self.source, &symbols)
                .0
                .max(self.automata.count(exact, &symbols).0)
                > 0
        };
        let disjoint = (0..)
            .zip(&self.letters)
            .any(|(symbol, letter)| hopeless(letter) && needed(symbol));
        let common = (!disjoint)
            .then(|| self.automata.example(both).ok().flatten())
            .flatten();
        common
            .or_else(|| direct.filter(|word| self.automata.matches(ours, word)))
            .or_else(|| self.automata.example(ours).ok().flatten())
    }
}
