//! Two content models as automata over one alphabet.
//!
//! A comparison runs from a source schema to a target schema: does the target accept whatever the
//! source does? Names are in the source's namespaces, and are translated to ask the target.

mod excess;
mod matching;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

pub use matching::unknown_names;
use matching::{Matches, SOURCE, TARGET, matches};

use super::automaton::{Automata, Expr, Symbol, Word};
use super::view::{ElementType, ValidatedBy};
use super::{Direction, TooLarge};
use crate::Name;
use crate::graph::{Compositor, Particle, Term};

/// At how many places of a word one more child is tried.
const MAX_INSERTIONS: usize = 64;

/// A child element, and what validates it in each schema: `None` if that content model does not
/// admit it. Each is one symbol of the automata.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ChildElement {
    pub name: Name,
    pub source: Option<ValidatedBy>,
    pub target: Option<ValidatedBy>,
}

pub struct Model<'a> {
    /// The child that each symbol stands for, sorted by name.
    pub alphabet: Vec<ChildElement>,
    automata: Automata,
    particles: [Option<&'a Particle>; 2],
    matches: [Matches; 2],
    source: Expr,
    target: Expr,
    /// Like `target`, but a particle matches only the children that it validates itself. This
    /// differs where a name has several declarations.
    exact: Expr,
    /// Whether the content models are too large to compare, so that nothing is known about them.
    is_oversized: bool,
    /// What [`word_having`](Self::word_having) has found.
    words: FxHashMap<Word, Word>,
}

/// The most pairings of particles and names that one model may have.
fn max_size(direction: &Direction) -> usize {
    direction.budget.scale().saturating_mul(100)
}

/// Each name with each pair of declarations that it can have, sorted by name.
fn alphabet(
    direction: &Direction,
    particles: [Option<&Particle>; 2],
    matches: &[Matches; 2],
) -> Result<Vec<ChildElement>, TooLarge> {
    let mut declarations: BTreeMap<&Name, [Vec<Option<ValidatedBy>>; 2]> = BTreeMap::new();
    for side in [SOURCE, TARGET] {
        for leaf in particles[side]
            .iter()
            .flat_map(|particle| particle.leaves())
        {
            for (name, validated_by) in &matches[side][&std::ptr::from_ref(leaf)] {
                let known = &mut declarations.entry(name).or_default()[side];
                if !known.contains(&Some(*validated_by)) {
                    known.push(Some(*validated_by));
                }
            }
        }
    }
    let (mut alphabet, mut room) = (Vec::new(), max_size(direction));
    for (name, sides) in declarations {
        let [sources, targets] = sides.map(|side| if side.is_empty() { vec![None] } else { side });
        let size = (sources.len() + targets.len())
            .saturating_mul(sources.len())
            .saturating_mul(targets.len());
        room = room.checked_sub(size).ok_or(TooLarge)?;
        for source in sources {
            alphabet.extend(targets.iter().map(|target| ChildElement {
                name: name.clone(),
                source,
                target: *target,
            }));
        }
    }
    Ok(alphabet)
}

impl<'a> Model<'a> {
    pub fn new(direction: &Direction<'a>, types: (ElementType, ElementType)) -> Self {
        let particles = [
            direction.source.particle(types.0),
            direction.target.particle(types.1),
        ];
        let alphabet = matches(direction, types, particles)
            .and_then(|matches| Ok((alphabet(direction, particles, &matches)?, matches)));
        let is_oversized = alphabet.is_err();
        let (alphabet, matches) = alphabet.unwrap_or_default();
        let size = |child: &ChildElement| direction.source.size(child.source?);
        let weights = alphabet.iter().map(|child| size(child).unwrap_or(1));
        let mut model = Self {
            automata: Automata::new(weights.collect(), Vec::new(), direction.budget.clone()),
            alphabet,
            particles: if is_oversized { [None; 2] } else { particles },
            matches,
            source: Expr::NEVER,
            target: Expr::NEVER,
            exact: Expr::NEVER,
            is_oversized,
            words: FxHashMap::default(),
        };
        model.source = model.build(SOURCE, &|child, own| Some(child.source == Some(own)));
        model.target = model.build(TARGET, &|_, _| Some(true));
        let has_namesakes = model.names().any(|symbols| symbols.len() > 1);
        model.exact = if !has_namesakes {
            model.target
        } else {
            model.build(TARGET, &|child, own| Some(child.target == Some(own)))
        };
        model
    }

    /// Whether the source accepts an element without children.
    pub fn is_emptiable(&self) -> bool {
        self.automata.is_nullable(self.source)
    }

    fn named(&self, name: &Name) -> Range<Symbol> {
        let start = self.alphabet.partition_point(|child| child.name < *name);
        let namesakes = self.alphabet[start..]
            .iter()
            .take_while(|child| child.name == *name);
        start as Symbol..(start + namesakes.count()) as Symbol
    }

    pub fn namesakes(&self, name: &Name) -> &[ChildElement] {
        let symbols = self.named(name);
        &self.alphabet[symbols.start as usize..symbols.end as usize]
    }

    /// The symbols of each name.
    fn names(&self) -> impl Iterator<Item = Range<Symbol>> {
        let mut end = 0;
        self.alphabet
            .chunk_by(|a, b| a.name == b.name)
            .map(move |namesakes| {
                let start = end;
                end += namesakes.len() as Symbol;
                start..end
            })
    }

    /// Compiles one side's content model. `takes` says whether a particle matches a child of its
    /// name, or gives `None` to drop that child from the model as if it were not there.
    fn build(
        &mut self,
        side: usize,
        takes: &dyn Fn(&ChildElement, ValidatedBy) -> Option<bool>,
    ) -> Expr {
        self.particles[side].map_or(Expr::EMPTY, |particle| self.compile(particle, side, takes))
    }

    fn compile(
        &mut self,
        particle: &Particle,
        side: usize,
        takes: &dyn Fn(&ChildElement, ValidatedBy) -> Option<bool>,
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
            for (name, validated_by) in &self.matches[side][&std::ptr::from_ref(particle)] {
                for symbol in self.named(name) {
                    match takes(&self.alphabet[symbol as usize], *validated_by) {
                        Some(true) => symbols.push(symbol),
                        Some(false) => {}
                        None => erased = Expr::EMPTY,
                    }
                }
            }
            let set = self.automata.set(symbols);
            self.automata.choice(&[set, erased])
        };
        self.automata.repeat(term, particle.occurs)
    }

    /// The children that both sides admit, whose declarations must be compared in turn. They are in
    /// the order of the source's particles.
    pub fn shared(&mut self) -> Vec<ChildElement> {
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
                if meeting.is_empty() {
                    meeting.extend(first);
                }
            }
            shared.extend(
                meeting
                    .into_iter()
                    .map(|symbol| self.alphabet[symbol as usize].clone()),
            );
        }
        shared.retain(|child| child.target.is_some());
        shared
    }

    /// For a name with several declarations: whether some child is validated by this very pair of
    /// them.
    fn can_meet(&mut self, symbol: Symbol) -> bool {
        let having = self.having(&[symbol]);
        let both = self.automata.and(&[self.source, self.exact, having]);
        self.automata.example(both) != Ok(None)
    }

    /// Pairs each name's first declarations in both models, then its second ones, and so on. If
    /// that makes the models equal, these are the only pairs that can meet, and no search through
    /// large counters is needed.
    fn in_step(&mut self) -> Option<BTreeSet<Symbol>> {
        let mut paired = BTreeSet::new();
        for symbols in self.names() {
            let alphabet = &self.alphabet[symbols.start as usize..symbols.end as usize];
            let targets = alphabet
                .iter()
                .take_while(|child| child.source == alphabet[0].source)
                .count();
            let sources = alphabet.len() / targets;
            if sources > targets {
                return None;
            }
            paired.extend(symbols.step_by(targets + 1).take(sources));
        }
        let steps = FxHashSet::from_iter(
            paired
                .iter()
                .map(|symbol| self.alphabet[*symbol as usize].clone()),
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

    pub fn symbol(&self, child: &ChildElement) -> Option<Symbol> {
        let namesakes = || self.named(&child.name);
        let same = namesakes().find(|symbol| self.alphabet[*symbol as usize] == *child);
        same.or_else(|| {
            namesakes().find(|symbol| self.alphabet[*symbol as usize].source == child.source)
        })
    }

    /// A short sequence of children that the source accepts and that includes these. If possible
    /// the target accepts it too, so that a witness is wrong in one place only.
    pub fn word_having(&mut self, symbols: &[Symbol]) -> Option<Word> {
        if !self.words.contains_key(symbols) {
            let word = self.find_word(symbols)?;
            self.words.insert(symbols.to_vec(), word);
        }
        self.words.get(symbols).cloned()
    }

    /// The word if it has this child, or else with the child put in where the source accepts it.
    pub fn word_with(&mut self, word: &[Symbol], child: &ChildElement) -> Option<Word> {
        self.with_symbol(word, self.symbol(child)?)
    }

    fn with_symbol(&mut self, word: &[Symbol], symbol: Symbol) -> Option<Word> {
        if word.contains(&symbol) {
            return Some(word.to_vec());
        }
        let places = (0..=word.len()).take(MAX_INSERTIONS);
        let mut longer = places.map(|at| [&word[..at], &[symbol], &word[at..]].concat());
        longer.find(|word| self.automata.matches(self.source, word))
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
        let hopeless = |child: &ChildElement| child.source.is_none() || child.target.is_none();
        let mut counts = [self.source, self.exact]
            .into_iter()
            .flat_map(|expr| self.automata.counts(expr, &|symbol| symbol));
        let disjoint = counts
            .any(|(symbol, (fewest, _))| fewest > 0 && hopeless(&self.alphabet[symbol as usize]));
        let common = (!disjoint)
            .then(|| self.automata.example(both).ok().flatten())
            .flatten();
        common
            .or_else(|| self.automata.matches(ours, &direct).then_some(direct))
            .or_else(|| self.automata.example(ours).ok().flatten())
    }
}
