//! Two content models as automata over one alphabet.
//!
//! A comparison runs from a source schema to a target schema: does the target accept whatever
//! the source does? Names are the source's, and are crossed to ask the target.

mod excess;
mod matching;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

pub use matching::unknown_names;
use matching::{Matches, SOURCE, TARGET, matches};

use super::automaton::{Automata, Expr, Symbol, Word};
use super::party::{Governor, Ty};
use super::{Direction, TooLarge};
use crate::Name;
use crate::graph::{Compositor, Particle, Term};

/// A child, and how each schema validates it. `None` has no place for it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Letter {
    pub name: Name,
    pub source: Option<Governor>,
    pub target: Option<Governor>,
}

pub struct Model<'a> {
    /// Sorted by name.
    pub letters: Vec<Letter>,
    automata: Automata,
    particles: [Option<&'a Particle>; 2],
    matches: [Matches; 2],
    source: Expr,
    target: Expr,
    /// The target, if each of its particles takes only the letters that it governs.
    exact: Expr,
    /// Whether the particles were left out for their size, so that nothing is known.
    is_oversized: bool,
    /// What [`word_having`](Self::word_having) has found.
    words: FxHashMap<Word, Word>,
}

/// The most pairings of particles and names that one model may have.
fn max_size(direction: &Direction) -> usize {
    direction.budget.scale().saturating_mul(100)
}

/// Each name with each pair of governors that it can have, sorted by name.
fn letters(
    direction: &Direction,
    particles: [Option<&Particle>; 2],
    matches: &[Matches; 2],
) -> Result<Vec<Letter>, TooLarge> {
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
    let (mut letters, mut room) = (Vec::new(), max_size(direction));
    for (name, sides) in governors {
        let [sources, targets] = sides.map(|side| if side.is_empty() { vec![None] } else { side });
        let size = (sources.len() + targets.len())
            .saturating_mul(sources.len())
            .saturating_mul(targets.len());
        room = room.checked_sub(size).ok_or(TooLarge)?;
        for source in sources {
            letters.extend(targets.iter().map(|target| Letter {
                name: name.clone(),
                source,
                target: *target,
            }));
        }
    }
    Ok(letters)
}

impl<'a> Model<'a> {
    pub fn new(direction: &Direction<'a>, types: (Ty, Ty)) -> Self {
        let particles = [
            direction.source.particle(types.0),
            direction.target.particle(types.1),
        ];
        let alphabet = matches(direction, types, particles)
            .and_then(|matches| Ok((letters(direction, particles, &matches)?, matches)));
        let is_oversized = alphabet.is_err();
        let (letters, matches) = alphabet.unwrap_or_default();
        let size = |letter: &Letter| direction.source.size(letter.source?);
        let weights = letters.iter().map(|letter| size(letter).unwrap_or(1));
        let mut model = Self {
            automata: Automata::new(weights.collect(), Vec::new(), direction.budget.clone()),
            letters,
            particles: if is_oversized { [None; 2] } else { particles },
            matches,
            source: Expr::NEVER,
            target: Expr::NEVER,
            exact: Expr::NEVER,
            is_oversized,
            words: FxHashMap::default(),
        };
        model.source = model.build(SOURCE, &|letter, own| Some(letter.source == Some(own)));
        model.target = model.build(TARGET, &|_, _| Some(true));
        let has_namesakes = model.names().any(|symbols| symbols.len() > 1);
        model.exact = if !has_namesakes {
            model.target
        } else {
            model.build(TARGET, &|letter, own| Some(letter.target == Some(own)))
        };
        model
    }

    /// Whether the source allows no children at all.
    pub fn is_emptiable(&self) -> bool {
        self.automata.is_nullable(self.source)
    }

    fn named(&self, name: &Name) -> Range<Symbol> {
        let start = self.letters.partition_point(|letter| letter.name < *name);
        let namesakes = self.letters[start..]
            .iter()
            .take_while(|letter| letter.name == *name);
        start as Symbol..(start + namesakes.count()) as Symbol
    }

    pub fn namesakes(&self, name: &Name) -> &[Letter] {
        let symbols = self.named(name);
        &self.letters[symbols.start as usize..symbols.end as usize]
    }

    /// The symbols of each name.
    fn names(&self) -> impl Iterator<Item = Range<Symbol>> {
        let mut end = 0;
        self.letters
            .chunk_by(|a, b| a.name == b.name)
            .map(move |namesakes| {
                let start = end;
                end += namesakes.len() as Symbol;
                start..end
            })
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

    /// The letters whose governors need comparing, in the order of the source's particles.
    pub fn shared(&mut self) -> Vec<Letter> {
        let (mut shared, mut seen) = (Vec::new(), BTreeSet::new());
        let leaves = self.particles[SOURCE]
            .iter()
            .flat_map(|particle| particle.leaves());
        let names = leaves.flat_map(|leaf| &self.matches[SOURCE][&std::ptr::from_ref(leaf)]);
        let ranges: Vec<_> = names.map(|(name, _)| self.named(name)).collect();
        let occurring = self.automata.symbols(self.source);
        let mut in_step = None;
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
                match in_step.get_or_insert_with(|| self.in_step()) {
                    Some(paired) => meeting.retain(|symbol| paired.contains(symbol)),
                    None => meeting.retain(|symbol| self.can_meet(*symbol)),
                }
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
        let having = self.having(&[symbol]);
        let both = self.automata.and(&[self.source, self.exact, having]);
        self.automata.example(both) != Ok(None)
    }

    /// Models of one shape run in step, which needs no search however large their counters. Gives
    /// the letters that pair each name's governors in order, if the models are of one shape then.
    fn in_step(&mut self) -> Option<BTreeSet<Symbol>> {
        let mut paired = BTreeSet::new();
        for symbols in self.names() {
            let letters = &self.letters[symbols.start as usize..symbols.end as usize];
            let targets = letters
                .iter()
                .take_while(|letter| letter.source == letters[0].source)
                .count();
            let sources = letters.len() / targets;
            if sources > targets {
                return None;
            }
            paired.extend(symbols.step_by(targets + 1).take(sources));
        }
        let steps = FxHashSet::from_iter(
            paired
                .iter()
                .map(|symbol| self.letters[*symbol as usize].clone()),
        );
        let source = self.build(SOURCE, &|l, own| {
            Some(l.source == Some(own) && steps.contains(l))
        });
        let target = self.build(TARGET, &|l, own| {
            Some(l.target == Some(own) && steps.contains(l))
        });
        (source == target).then_some(paired)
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
        if !self.words.contains_key(symbols) {
            let word = self.find_word(symbols)?;
            self.words.insert(symbols.to_vec(), word);
        }
        self.words.get(symbols).cloned()
    }

    fn find_word(&mut self, symbols: &[Symbol]) -> Option<Word> {
        let having = self.having(symbols);
        let (ours, both) = (
            self.automata.and(&[self.source, having]),
            self.automata.and(&[self.source, having, self.exact]),
        );
        let counted = symbols.first().map_or(0..0, |symbol| *symbol..*symbol + 1);
        let direct = self
            .automata
            .word(self.source, &counted, symbols.len() as u64)
            .ok()?;
        if self.automata.matches(both, &direct) {
            return Some(direct);
        }
        let hopeless = |letter: &Letter| letter.source.is_none() || letter.target.is_none();
        let mut counts = [self.source, self.exact]
            .into_iter()
            .flat_map(|expr| self.automata.counts(expr, &|symbol| symbol));
        let disjoint = counts
            .any(|(symbol, (fewest, _))| fewest > 0 && hopeless(&self.letters[symbol as usize]));
        let common = (!disjoint)
            .then(|| self.automata.example(both).ok().flatten())
            .flatten();
        common
            .or_else(|| self.automata.matches(ours, &direct).then_some(direct))
            .or_else(|| self.automata.example(ours).ok().flatten())
    }
}
