//! Texts that match several patterns and a range of lengths at once.

use std::ops::RangeInclusive;

use crate::analyze::sample::random::PortableRandom;
use fastrand::Rng;
use regex_syntax::hir::{Class, Hir, HirKind};
use rustc_hash::FxHashMap;
use venetian_runtime::internal::datatype::Dfa;
use venetian_runtime::internal::xml::is_xml_char;

/// How many characters longer than the shortest text the others may be.
const SPREAD: usize = 24;
/// After this many transitions, a search that has found a text looks for no longer ones.
const EASY_WORK: usize = 5_000;
/// The characters beyond ASCII that samples use. All versions of Unicode and XML classify them
/// alike.
const FAMILIAR: &str = "éßØЖλ中£";

/// The paths through the product of some automata.
pub(super) struct Words {
    /// Characters that no automaton tells apart, the plainest first.
    letters: Vec<Vec<char>>,
    /// For each state, the states and letters that lead to it.
    sources: Vec<Vec<(usize, usize)>>,
    /// For each length, the states that are reached at it, in order.
    layers: Vec<Vec<usize>>,
    /// Lengths and accepting states, the shortest first.
    ends: Vec<(usize, usize)>,
}

impl Words {
    /// `None` if there is no such text, or none before the transitions in `fuel` run out.
    pub(super) fn new(
        automata: &[&Dfa],
        lengths: &RangeInclusive<usize>,
        fuel: &mut usize,
    ) -> Option<Self> {
        let familiar = || (' '..='~').chain(FAMILIAR.chars());
        let edges = automata.iter().flat_map(|dfa| dfa.edges());
        let all = familiar().chain(edges.filter(|c| is_xml_char(*c)));
        Self::search(automata, letters(automata, familiar()), lengths, fuel)
            .or_else(|| Self::search(automata, letters(automata, all), lengths, fuel))
    }

    fn search(
        automata: &[&Dfa],
        letters: Vec<Vec<char>>,
        lengths: &RangeInclusive<usize>,
        fuel: &mut usize,
    ) -> Option<Self> {
        let mut product = Product {
            automata,
            letters: &letters,
            states: Vec::new(),
            known: FxHashMap::default(),
            can_accept: false,
            work: 0,
        };
        let start: Vec<u32> = automata.iter().map(|dfa| dfa.start()).collect();
        let (mut layers, mut ends) = (vec![vec![product.intern(&start)]], Vec::new());
        for length in 0..=*lengths.end() {
            let layer = &layers[length];
            if lengths.contains(&length) {
                let accepting = layer.iter().filter(|id| product.states[**id].accepts);
                ends.extend(accepting.map(|id| (length, *id)));
            }
            let enough = |(first, _): &(usize, _)| {
                length >= first + SPREAD || (length > 0 && product.work > EASY_WORK)
            };
            if layer.is_empty() || ends.first().is_some_and(enough) || product.work >= *fuel {
                break;
            }
            let known = product.states.len();
            let next = product.advance(layer);
            if product.states.len() == known && !product.can_accept {
                break;
            }
            layers.push(next);
        }
        *fuel = fuel.saturating_sub(product.work + 1);
        let sources = product
            .states
            .into_iter()
            .map(|state| state.sources)
            .collect();
        (!ends.is_empty()).then_some(Self {
            letters,
            sources,
            layers,
            ends,
        })
    }

    /// Picks a text. A `plain` one is among the shortest that are not empty, and prefers letters
    /// and digits.
    pub(super) fn pick(&self, rng: &mut Rng, plain: bool) -> String {
        let (length, mut state) = if plain {
            *self
                .ends
                .iter()
                .find(|(length, _)| *length > 0)
                .unwrap_or(&self.ends[0])
        } else {
            self.ends[rng.below(self.ends.len())]
        };
        let mut backwards = Vec::new();
        for layer in self.layers[..length].iter().rev() {
            let awkward = !plain && rng.u8(..6) == 0;
            let mut steps = self.sources[state].clone();
            steps.retain(|(from, _)| layer.binary_search(from).is_ok());
            let is_plain = |letter: usize| self.letters[letter][0].is_ascii_alphanumeric();
            let (from, letter) = pick_where(rng, &steps, |(_, letter)| awkward || is_plain(letter));
            backwards.push(pick_where(rng, &self.letters[letter], |c| {
                awkward || c.is_ascii_alphanumeric()
            }));
            state = from;
        }
        backwards.iter().rev().collect()
    }
}

/// One of the preferred items, or else any. There is at least one item.
fn pick_where<T: Copy>(rng: &mut Rng, items: &[T], prefer: impl Fn(T) -> bool) -> T {
    let preferred: Vec<T> = items.iter().copied().filter(|item| prefer(*item)).collect();
    let pool = if preferred.is_empty() {
        items
    } else {
        &preferred
    };
    pool[rng.below(pool.len())]
}

fn letters(automata: &[&Dfa], characters: impl Iterator<Item = char>) -> Vec<Vec<char>> {
    let mut characters: Vec<char> = characters.collect();
    characters.sort_by_key(|c| !c.is_ascii_alphanumeric());
    let mut letters: Vec<Vec<char>> = Vec::new();
    let mut known = FxHashMap::default();
    for c in characters {
        let columns: Vec<u16> = automata.iter().map(|dfa| dfa.column(c)).collect();
        let index = *known.entry(columns).or_insert_with(|| {
            letters.push(Vec::new());
            letters.len() - 1
        });
        letters[index].push(c);
    }
    letters
}

struct State {
    /// One state of each automaton.
    parts: Vec<u32>,
    accepts: bool,
    sources: Vec<(usize, usize)>,
    /// `None` until the search leaves the state.
    targets: Option<Vec<usize>>,
}

/// As much of the product as the search has seen.
struct Product<'a> {
    automata: &'a [&'a Dfa],
    letters: &'a [Vec<char>],
    states: Vec<State>,
    known: FxHashMap<Vec<u32>, usize>,
    can_accept: bool,
    work: usize,
}

impl Product<'_> {
    fn intern(&mut self, parts: &[u32]) -> usize {
        if let Some(id) = self.known.get(parts) {
            return *id;
        }
        let accepts = self
            .automata
            .iter()
            .zip(parts)
            .all(|(dfa, part)| dfa.accepts(*part));
        self.can_accept |= accepts;
        self.known.insert(parts.to_vec(), self.states.len());
        self.states.push(State {
            parts: parts.to_vec(),
            accepts,
            sources: Vec::new(),
            targets: None,
        });
        self.states.len() - 1
    }

    fn expand(&mut self, from: usize) -> Vec<usize> {
        let (mut targets, mut parts) = (Vec::new(), Vec::new());
        for (letter, characters) in self.letters.iter().enumerate() {
            let pairs = self.automata.iter().zip(&self.states[from].parts);
            parts.clear();
            parts.extend(pairs.map_while(|(dfa, part)| dfa.next(*part, characters[0])));
            if parts.len() == self.automata.len() {
                let target = self.intern(&parts);
                self.states[target].sources.push((from, letter));
                targets.push(target);
            }
        }
        self.work += self.letters.len();
        targets.sort_unstable();
        targets.dedup();
        targets
    }

    fn advance(&mut self, layer: &[usize]) -> Vec<usize> {
        let mut next = Vec::new();
        for from in layer {
            let targets = self.states[*from]
                .targets
                .take()
                .unwrap_or_else(|| self.expand(*from));
            next.extend(&targets);
            self.states[*from].targets = Some(targets);
        }
        self.work += next.len();
        next.sort_unstable();
        next.dedup();
        next
    }
}

/// Writes a text of one pattern by its syntax alone, for a pattern that has no automaton.
pub(super) fn spell(hir: &Hir, rng: &mut Rng, text: &mut String) {
    const LONGEST: usize = 1 << 20;
    match hir.kind() {
        _ if text.len() > LONGEST => {}
        HirKind::Literal(literal) => text.push_str(&String::from_utf8_lossy(&literal.0)),
        HirKind::Class(Class::Unicode(class)) => {
            let ranges = class
                .ranges()
                .iter()
                .flat_map(|range| (range.start()..=range.end()).take(128));
            let characters: Vec<char> = ranges.filter(|c| is_xml_char(*c)).take(128).collect();
            if !characters.is_empty() {
                text.push(pick_where(rng, &characters, |c| c.is_ascii_alphanumeric()));
            }
        }
        HirKind::Repetition(repeat) => {
            let count = repeat.min.saturating_add(rng.u32(..2));
            for _ in 0..count.min(repeat.max.unwrap_or(count)) {
                spell(&repeat.sub, rng, text);
            }
        }
        HirKind::Concat(parts) => parts.iter().for_each(|part| spell(part, rng, text)),
        HirKind::Alternation(branches) => spell(&branches[rng.below(branches.len())], rng, text),
        _ => {}
    }
}
