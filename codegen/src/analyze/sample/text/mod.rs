//! Values of simple types: guessed from the facets or found in the patterns, then checked.

mod alternatives;
mod guess;
mod shape;
mod words;

use std::ops::RangeInclusive;
use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashMap;
use venetian_runtime::internal::datatype::{Builtin, Datatype, Literal, Pattern, Variety};

use crate::analyze::sample::random::PortableRandom;
use guess::Guesser;
use words::Words;

/// The most characters, bytes or items of one value.
const LONGEST: usize = 1 << 20;
/// How many candidates each method tries.
const TRIES: usize = 200;
/// How many candidates one value may cost, those of its items and members included.
const FUEL: usize = 20_000;
/// The namespace of invented names.
pub(super) const EXAMPLE_NAMESPACE: &str = "urn:example:sample";

/// The sources of some patterns, the lengths, and the alternative to try first.
type Language = (Vec<Vec<String>>, RangeInclusive<usize>, usize);

/// Makes values. It remembers the automata that it has built.
pub(crate) struct Texts {
    rng: Rng,
    languages: FxHashMap<Language, Option<Words>>,
    fuel: usize,
}

/// What a value must satisfy beyond its own type.
#[derive(Clone, Copy)]
struct Requirements<'a> {
    /// The patterns of the unions that the type is a member of.
    patterns: &'a [Arc<Pattern>],
    plain: bool,
    is_item: bool,
}

impl Texts {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            rng: Rng::with_seed(seed),
            languages: FxHashMap::default(),
            fuel: 0,
        }
    }

    pub(super) fn seed(&mut self, seed: u64) {
        self.rng.seed(seed);
    }

    /// A valid value, or `None` if none is found. A `plain` one is short and ordinary.
    pub(crate) fn value(&mut self, datatype: &Datatype, plain: bool) -> Option<Literal> {
        self.fuel = FUEL;
        self.find(
            datatype,
            Requirements {
                patterns: &[],
                plain,
                is_item: false,
            },
        )
    }

    /// Whether the type has values. A type with many patterns is assumed to have some, because the
    /// search is expensive.
    pub(super) fn is_inhabited(&mut self, datatype: &Datatype) -> bool {
        is_intricate(datatype) || self.value(datatype, true).is_some()
    }

    fn find(&mut self, datatype: &Datatype, needs: Requirements) -> Option<Literal> {
        self.fuel = self.fuel.checked_sub(1)?;
        let facets = datatype.facets();
        let fits = |literal: &Literal| fits(datatype, needs, literal);
        if let Some(codes) = &facets.enumeration {
            let codes = codes.literals();
            let (before, after) = codes.split_at(self.first_of(codes.len(), needs));
            let mut codes = after
                .iter()
                .chain(before)
                .map(|code| pinned(datatype, code));
            return codes.find(fits);
        }
        let patterns = [needs.patterns, &facets.patterns].concat();
        let builtin = match datatype.variety() {
            Variety::Union(members) => {
                let (before, after) = members.split_at(self.first_of(members.len(), needs));
                let needs = Requirements {
                    patterns: &patterns,
                    ..needs
                };
                return after
                    .iter()
                    .chain(before)
                    .find_map(|member| self.find(member, needs).filter(fits));
            }
            Variety::List(item) => {
                let tries = if patterns.is_empty() { 1 } else { 8 };
                let mut lists = (0..tries)
                    .filter_map(|turn| self.list(datatype, item, needs.plain && turn == 0));
                return lists
                    .find(fits)
                    .or_else(|| self.by_patterns(datatype, &patterns, needs));
            }
            Variety::Atomic(builtin) => *builtin,
        };
        // A guessed string hardly ever matches a narrow pattern, but a guessed date often does.
        let tries = if !patterns.is_empty() && builtin.primitive() == Builtin::String {
            2
        } else {
            TRIES
        };
        for turn in 0..tries {
            self.fuel = self.fuel.checked_sub(1)?;
            let mut guesser = Guesser {
                rng: &mut self.rng,
                facets,
                plain: needs.plain && turn == 0,
            };
            let guess = guesser.guess(builtin).map(|text| bound(datatype, &text));
            if let Some(literal) = guess.filter(fits) {
                return Some(literal);
            }
        }
        self.by_patterns(datatype, &patterns, needs)
    }

    fn first_of(&mut self, count: usize, needs: Requirements) -> usize {
        if needs.plain {
            0
        } else {
            self.rng.below(count)
        }
    }

    fn list(&mut self, list: &Datatype, item: &Datatype, plain: bool) -> Option<Literal> {
        /// A long list repeats its items.
        const DISTINCT: usize = 16;
        let natural = if plain { 1 } else { self.rng.below(5) };
        let count = Guesser {
            rng: &mut self.rng,
            facets: list.facets(),
            plain,
        }
        .length(natural)?;
        let needs = Requirements {
            patterns: &[],
            plain,
            is_item: true,
        };
        let items: Option<Vec<_>> = (0..count.min(DISTINCT))
            .map(|_| self.find(item, needs))
            .collect();
        let Some(items) = items else {
            return Some(Literal::default());
        };
        if items
            .iter()
            .any(|item| item.text.len().saturating_mul(count) > 16 * LONGEST)
        {
            return None;
        }
        let texts: Vec<&str> = items
            .iter()
            .cycle()
            .take(count)
            .map(|item| item.text.as_str())
            .collect();
        let mut namespaces: Vec<_> = items
            .iter()
            .flat_map(|item| item.namespaces.clone())
            .collect();
        namespaces.sort();
        namespaces.dedup_by(|a, b| a.0 == b.0);
        Some(Literal {
            text: texts.join(" "),
            namespaces,
        })
    }

    fn by_patterns(
        &mut self,
        datatype: &Datatype,
        patterns: &[Arc<Pattern>],
        needs: Requirements,
    ) -> Option<Literal> {
        let mut shapes = shape::shapes(datatype);
        if needs.is_item {
            shapes.push(r"\S+".to_owned());
        }
        let (min, max) = character_counts(datatype)?;
        let first = match patterns {
            [only] => self.first_of(only.sources().len(), needs),
            _ => 0,
        };
        let sources = patterns.iter().map(|pattern| pattern.sources().to_vec());
        let language = (sources.chain([shapes.clone()]).collect(), min..=max, first);
        let words = self.languages.entry(language).or_insert_with(|| {
            let shapes = shapes
                .iter()
                .filter_map(|shape| Pattern::new(&[shape]).ok());
            let shapes: Vec<_> = shapes.map(Arc::new).collect();
            alternatives::solve(&[patterns, &shapes].concat(), min..=max, first)
        });
        let words = words.as_ref()?;
        let is_huge = |pattern: &&Arc<Pattern>| pattern.automata().any(|dfa| dfa.is_none());
        let huge = patterns.iter().find(is_huge).map(|pattern| pattern.hir());
        for turn in 0..TRIES {
            let mut text = String::new();
            match &huge {
                Some(hir) if turn % 2 == 0 => words::spell(hir, &mut self.rng, &mut text),
                _ => text = words.pick(&mut self.rng, needs.plain && turn < 4),
            }
            self.fuel = self.fuel.checked_sub(1 + text.len() / 256)?;
            let literal = bound(datatype, &text);
            if fits(datatype, needs, &literal) {
                return Some(literal);
            }
        }
        None
    }
}

fn is_intricate(datatype: &Datatype) -> bool {
    datatype.facets().patterns.len() > 2
        || match datatype.variety() {
            Variety::Atomic(_) => false,
            Variety::List(item) => is_intricate(item),
            Variety::Union(members) => members.iter().any(|member| is_intricate(member)),
        }
}

fn fits(datatype: &Datatype, needs: Requirements, literal: &Literal) -> bool {
    let text = &literal.text;
    let is_word = || !text.is_empty() && !text.contains([' ', '\t', '\r', '\n']);
    (!needs.is_item || is_word())
        && needs.patterns.iter().all(|pattern| pattern.is_match(text))
        && datatype.accepts(&datatype.normalize(text), literal)
}

/// The range of characters that the length facets come to; `None` if even the least is too long.
fn character_counts(datatype: &Datatype) -> Option<(usize, usize)> {
    let (min, max) = datatype.facets().lengths();
    let min = usize::try_from(min).ok().filter(|min| *min <= LONGEST)?;
    let max = max.map_or(LONGEST, |max| max.min(LONGEST as u64) as usize);
    Some(match datatype.variety() {
        Variety::Atomic(Builtin::HexBinary) => (min * 2, max * 2),
        Variety::Atomic(Builtin::Base64Binary) => (min.div_ceil(3) * 4, max.div_ceil(3) * 4),
        Variety::Atomic(Builtin::QName | Builtin::Notation) | Variety::List(_) => (0, LONGEST),
        _ => (min, max),
    })
}

/// A made-up text, with any prefixes in it bound.
fn bound(datatype: &Datatype, text: &str) -> Literal {
    let mut literal = Literal::from(text);
    if datatype.holds_qnames() {
        let prefixes = text
            .split(' ')
            .filter_map(|name| Some(name.split_once(':')?.0));
        let free = prefixes.filter(|prefix| !prefix.starts_with("xml"));
        literal.namespaces = free
            .map(|prefix| (prefix.into(), EXAMPLE_NAMESPACE.into()))
            .collect();
    }
    pinned(datatype, &literal)
}

/// Copies a value from the schema. If it has an unprefixed QName and no default namespace, the copy
/// binds the empty namespace, so that it means the same in any document.
pub(crate) fn pinned(datatype: &Datatype, literal: &Literal) -> Literal {
    let mut literal = literal.clone();
    let has_bare_name = literal
        .text
        .split_ascii_whitespace()
        .any(|name| !name.contains(':'));
    let is_bound = literal
        .namespaces
        .iter()
        .any(|(prefix, _)| prefix.is_empty());
    if datatype.holds_qnames() && has_bare_name && !is_bound {
        literal.namespaces.push((String::new(), String::new()));
    }
    literal
}
