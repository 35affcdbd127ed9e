//! Regular sets of texts, and their automata over classes of characters.

use std::collections::{BTreeMap, BTreeSet};

use regex_syntax::hir::{Class, Hir, HirKind};
use venetian_runtime::internal::datatype::{Pattern, WhiteSpace};

use crate::analyze::diff::automaton::{Automata, Expr, Symbol};
use crate::analyze::diff::{Budget, TooLarge};
use crate::graph::Occurs;

/// Sorted ranges of characters.
type Ranges = Vec<(char, char)>;

const BLANKS: [char; 4] = [' ', '\n', '\t', '\r'];
const XML_CHARACTERS: [(char, char); 5] = [
    ('\t', '\n'),
    ('\r', '\r'),
    (' ', '\u{D7FF}'),
    ('\u{E000}', '\u{FFFD}'),
    ('\u{10000}', char::MAX),
];
/// The characters that a witness prefers to take from a class, the best first.
const PLAIN: [(char, char); 6] = [
    ('A', 'Z'),
    ('1', '9'),
    ('0', '0'),
    ('a', 'z'),
    ('!', '~'),
    ('À', 'ÿ'),
];
/// Witnesses avoid white space and what lies beyond ASCII, where they can.
const ODD_WEIGHT: u64 = 50;
/// What an alphabet costs for each range of characters that it looks at.
const STEPS_PER_RANGE: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub enum Language {
    Class(Ranges),
    Sequence(Vec<Self>),
    Any(Vec<Self>),
    All(Vec<Self>),
    Not(Box<Self>),
    Repeat(Box<Self>, Occurs),
    /// The texts that are in the language once they are normalized.
    Normalized(WhiteSpace, Box<Self>),
    /// One of our own patterns that did not compile. Any search with it is undecided.
    Unknown,
}

impl Language {
    pub const ANYTHING: Self = Self::All(Vec::new());
    pub const NOTHING: Self = Self::Any(Vec::new());

    pub fn word(text: &str) -> Self {
        Self::Sequence(text.chars().map(|c| Self::Class(vec![(c, c)])).collect())
    }

    pub fn character() -> Self {
        Self::Class(XML_CHARACTERS.into())
    }

    /// One of our own patterns, in XSD's dialect.
    pub fn pattern(source: &str) -> Self {
        Pattern::new(&[source]).map_or(Self::Unknown, |pattern| Self::from(&pattern.hir()))
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::All(
            parts
                .into_iter()
                .filter(|part| *part != Self::ANYTHING)
                .collect(),
        )
    }

    pub fn not(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub fn repeat(self, min: u64, max: Option<u64>) -> Self {
        if max.is_some_and(|max| max < min) {
            Self::NOTHING
        } else {
            Self::Repeat(Box::new(self), Occurs::new(min, max))
        }
    }

    pub fn normalized(self, white_space: WhiteSpace) -> Self {
        if self == Self::ANYTHING {
            self
        } else {
            Self::Normalized(white_space, Box::new(self))
        }
    }

    /// A short text of this language that `outer` lacks. `None` proves that there is none.
    pub fn outside(&self, outer: &Self, budget: Budget) -> Result<Option<String>, TooLarge> {
        Search::new(self, outer, "", budget)?.after("")
    }

    /// Adds the classes of characters that the language uses.
    fn collect<'a>(&'a self, classes: &mut BTreeSet<&'a [(char, char)]>) -> Result<(), TooLarge> {
        match self {
            Self::Class(ranges) => {
                classes.insert(ranges);
                Ok(())
            }
            Self::Sequence(parts) | Self::Any(parts) | Self::All(parts) => {
                parts.iter().try_for_each(|part| part.collect(classes))
            }
            Self::Not(inner) | Self::Repeat(inner, _) | Self::Normalized(_, inner) => {
                inner.collect(classes)
            }
            Self::Unknown => Err(TooLarge),
        }
    }

    fn compile(&self, automata: &mut Automata, sets: &BTreeMap<&[(char, char)], Expr>) -> Expr {
        let parts = match self {
            Self::Class(_) | Self::Unknown => &[],
            Self::Sequence(parts) | Self::Any(parts) | Self::All(parts) => &parts[..],
            Self::Not(inner) | Self::Repeat(inner, _) | Self::Normalized(_, inner) => {
                std::slice::from_ref(&**inner)
            }
        };
        let parts: Vec<_> = parts
            .iter()
            .map(|part| part.compile(automata, sets))
            .collect();
        match self {
            Self::Class(ranges) => sets[&ranges[..]],
            // `collect` has refused it before.
            Self::Unknown => Expr::NEVER,
            Self::Sequence(_) => automata.sequence(&parts),
            Self::Any(_) => automata.choice(&parts),
            Self::All(_) => automata.and(&parts),
            Self::Not(_) => automata.not(parts[0]),
            Self::Repeat(_, occurs) => automata.repeat(parts[0], *occurs),
            Self::Normalized(WhiteSpace::Preserve, _) => parts[0],
            Self::Normalized(WhiteSpace::Replace, _) => automata.replaced(parts[0]),
            Self::Normalized(WhiteSpace::Collapse, _) => automata.collapsed(parts[0]),
        }
    }
}

/// Two languages over one alphabet.
pub struct Search {
    automata: Automata,
    alphabet: Vec<char>,
    symbols: BTreeMap<char, Symbol>,
    inner: Expr,
    outer: Expr,
}

impl Search {
    /// Compiles both languages. Each character of `sample` gets a symbol of its own, so that a
    /// search can start with a part of it.
    pub fn new(
        inner: &Language,
        outer: &Language,
        sample: &str,
        budget: Budget,
    ) -> Result<Self, TooLarge> {
        let (mut classes, sample) = (BTreeSet::new(), Language::word(sample));
        for language in [inner, outer, &sample] {
            language.collect(&mut classes)?;
        }
        let alphabet = alphabet(&classes, &budget)?;
        let symbols = BTreeMap::from_iter(alphabet.iter().copied().zip(0..));
        let weights = alphabet
            .iter()
            .map(|c| if c.is_ascii_graphic() { 1 } else { ODD_WEIGHT });
        let blanks = BLANKS.iter().map(|blank| symbols[blank]);
        let mut automata = Automata::new(weights.collect(), blanks.collect(), budget);
        let sets = BTreeMap::from_iter(classes.into_iter().map(|class| {
            let inside = class
                .iter()
                .flat_map(|(first, last)| symbols.range(first..=last));
            (class, automata.set(inside.map(|(_, symbol)| *symbol)))
        }));
        let [inner, outer] = [inner, outer].map(|language| language.compile(&mut automata, &sets));
        Ok(Self {
            automata,
            alphabet,
            symbols,
            inner,
            outer,
        })
    }

    /// A text that only the inner language has, and that starts with this part of the sample.
    pub fn after(&mut self, start: &str) -> Result<Option<String>, TooLarge> {
        let taken: Vec<_> = start
            .chars()
            .filter_map(|c| self.symbols.get(&c).copied())
            .collect();
        let inner = self.automata.rest(self.inner, &taken)?;
        let outer = self.automata.rest(self.outer, &taken)?;
        let word = self.automata.counterexample(inner, outer)?;
        let spell = |symbol: &Symbol| self.alphabet[*symbol as usize];
        Ok(word.map(|word| taken.iter().chain(&word).map(spell).collect()))
    }
}

impl From<&Hir> for Language {
    fn from(hir: &Hir) -> Self {
        let each = |parts: &[Hir]| parts.iter().map(Self::from).collect();
        match hir.kind() {
            // XSD's patterns have no anchors.
            HirKind::Empty | HirKind::Look(_) => Self::word(""),
            HirKind::Literal(literal) => Self::word(&String::from_utf8_lossy(&literal.0)),
            HirKind::Class(Class::Unicode(class)) => Self::Class(
                class
                    .iter()
                    .map(|range| (range.start(), range.end()))
                    .collect(),
            ),
            HirKind::Class(Class::Bytes(class)) => Self::Class(
                class
                    .iter()
                    .map(|range| (range.start().into(), range.end().into()))
                    .collect(),
            ),
            HirKind::Repetition(repetition) => Self::from(&*repetition.sub)
                .repeat(repetition.min.into(), repetition.max.map(u64::from)),
            HirKind::Capture(capture) => Self::from(&*capture.sub),
            HirKind::Concat(parts) => Self::Sequence(each(parts)),
            HirKind::Alternation(parts) => Self::Any(each(parts)),
        }
    }
}

fn contains(ranges: &[(char, char)], c: char) -> bool {
    let index = ranges.partition_point(|(_, last)| *last < c);
    ranges.get(index).is_some_and(|(first, _)| *first <= c)
}

/// One character from each set of characters that no class tells apart, the plainest first.
fn alphabet(classes: &BTreeSet<&[(char, char)]>, budget: &Budget) -> Result<Vec<char>, TooLarge> {
    let blanks = BLANKS.map(|blank| (blank, blank));
    let ranges = classes
        .iter()
        .copied()
        .chain([&XML_CHARACTERS[..], &PLAIN, &blanks])
        .flatten();
    let edges = ranges.flat_map(|(first, last)| [Some(*first), (*last..=char::MAX).nth(1)]);
    let mut starts = Vec::from_iter(BTreeSet::from_iter(edges.flatten()));
    starts.retain(|c| contains(&XML_CHARACTERS, *c));
    let covered = |(first, last): &(char, char)| {
        starts.partition_point(|c| c <= last) - starts.partition_point(|c| c < first)
    };
    let size = starts.len()
        + classes
            .iter()
            .copied()
            .flatten()
            .map(covered)
            .sum::<usize>();
    budget.spend(size.saturating_mul(STEPS_PER_RANGE))?;
    let mut signatures: BTreeMap<char, Vec<usize>> =
        starts.iter().map(|c| (*c, Vec::new())).collect();
    let blanks = blanks.iter().map(std::slice::from_ref);
    for (index, class) in classes.iter().copied().chain(blanks).enumerate() {
        for (first, last) in class {
            signatures
                .range_mut(*first..=*last)
                .for_each(|(_, classes)| classes.push(index));
        }
    }
    let rank = |c: &char| PLAIN.iter().position(|range| contains(&[*range], *c));
    starts.sort_by_key(|c| (rank(c).unwrap_or(PLAIN.len()), c.is_control()));
    let mut seen = BTreeSet::new();
    starts.retain(|c| seen.insert(&signatures[c]));
    Ok(starts)
}
