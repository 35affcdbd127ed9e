//! Texts that match several patterns and a range of lengths at once.

use std::ops::RangeInclusive;

use crate::sample::dice::Dice;
use fastrand::Rng;
use regex_syntax::hir::{Class, Hir, HirKind};
use rustc_hash::FxHashMap;
use venetian_runtime::internal::datatype::Dfa;
use venetian_runtime::internal::xml::is_xml_char;

/// How far past the shortest text the lengths go on.
const SPREAD: usize = 24;
/// The transitions that one search may try.
const WORK_LIMIT: usize = 2_000_000;
/// Beyond ASCII, only characters whose categories have not changed between Unicode versions.
const FAMILIAR: &str = "éßØЖλ中€";

/// The paths through the product of some automata, unrolled by length.
pub(super) struct Words {
    /// Characters that no automaton tells apart, the plainest first.
    letters: Vec<Vec<char>>,
    /// For each length and each state reached at it, the states and letters that lead there.
    layers: Vec<Vec<Vec<(usize, usize)>>>,
    /// The accepting states, with their lengths, the shortest first.
    ends: Vec<(usize, usize)>,
}

impl Words {
    /// `None` if there is no such text, or none within reach.
    pub(super) fn new(automata: &[&Dfa], lengths: &RangeInclusive<usize>) -> Option<Self> {
        let familiar = || (' '..='~').chain(FAMILIAR.chars());
        let edges = automata.iter().flat_map(|dfa| dfa.edges());
        let all = familiar().chain(edges.filter(|c| is_xml_char(*c)));
        Self::search(automata, letters(automata, familiar()), lengths)
            .or_else(|| Self::search(automata, letters(automata, all), lengths))
    }

    fn search(
        automata: &[&Dfa],
        letters: Vec<Vec<char>>,
        lengths: &RangeInclusive<usize>,
    ) -> Option<Self> {
        let mut states: Vec<Vec<u32>> = vec![automata.iter().map(|dfa| dfa.start()).collect()];
        let (mut layers, mut ends) = (vec![Vec::new()], Vec::new());
        let mut work = 0;
        for length in 0..=*lengths.end() {
            let accepts =
                |state: &[u32]| automata.iter().zip(state).all(|(dfa, s)| dfa.accepts(*s));
            let accepting = (0..states.len()).filter(|index| accepts(&states[*index]));
            if lengths.contains(&length) {
                ends.extend(accepting.map(|index| (length, index)));
            }
            work += states.len() * letters.len();
            let enough = ends
                .first()
                .is_some_and(|(first, _)| length >= first + SPREAD);
            if states.is_empty() || enough || work > WORK_LIMIT {
                break;
            }
            let layer;
            (states, layer) = advance(automata, &letters, &states);
            layers.push(layer);
        }
        (!ends.is_empty()).then_some(Self {
            letters,
            layers,
            ends,
        })
    }

    /// A plain text is one of the shortest that are not empty, of letters and digits if it can be.
    pub(super) fn pick(&self, rng: &mut Rng, plain: bool) -> String {
        let (length, mut state) = match plain {
            true => *self
                .ends
                .iter()
                .find(|(length, _)| *length > 0)
                .unwrap_or(&self.ends[0]),
            false => self.ends[rng.below(self.ends.len())],
        };
        let mut backwards = Vec::new();
        for layer in self.layers[1..=length].iter().rev() {
            let awkward = !plain && rng.u8(..6) == 0;
            let steps = &layer[state];
            let is_plain = |letter: usize| self.letters[letter][0].is_ascii_alphanumeric();
            let (from, letter) = pick_where(rng, steps, |(_, letter)| awkward || is_plain(letter));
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

type Layer = Vec<Vec<(usize, usize)>>;

fn advance(
    automata: &[&Dfa],
    letters: &[Vec<char>],
    states: &[Vec<u32>],
) -> (Vec<Vec<u32>>, Layer) {
    let (mut reached, mut layer) = (Vec::new(), Layer::new());
    let mut known = FxHashMap::default();
    for (from, state) in states.iter().enumerate() {
        for (letter, characters) in letters.iter().enumerate() {
            let parts = automata.iter().zip(state);
            let next: Option<Vec<u32>> =
                parts.map(|(dfa, s)| dfa.next(*s, characters[0])).collect();
            let Some(next) = next else { continue };
            let index = *known.entry(next).or_insert_with_key(|next| {
                reached.push(next.clone());
                layer.push(Vec::new());
                layer.len() - 1
            });
            layer[index].push((from, letter));
        }
    }
    (reached, layer)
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
