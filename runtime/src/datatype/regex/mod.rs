//! XSD's regular expressions, matched in linear time.
//!
//! Loading a pattern only checks it, and keeps nothing but its text. The first value builds a small
//! automaton for ASCII, and the first value beyond ASCII builds one for all of Unicode. Both run on
//! classes of characters, not on UTF-8, so `\w{1,500}` costs no more states than `a{1,500}`.

mod blocks;
mod class;
mod dfa;
mod nfa;
mod parse;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use regex_syntax::hir::{self, Hir};

use class::Reach;
pub use dfa::Dfa;
use nfa::Nfa;

/// The most characters and operators that a pattern may have once its counts are written out.
const SIZE_LIMIT: u64 = 500_000;

#[derive(Debug)]
enum Expression {
    /// An index into the pattern's classes.
    Class(usize),
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    Repeat {
        node: Box<Expression>,
        min: u32,
        max: Option<u32>,
    },
}

impl Expression {
    fn size(&self) -> u64 {
        let inner = match self {
            Self::Class(_) => return 1,
            Self::Sequence(nodes) | Self::Choice(nodes) => {
                nodes.iter().map(Self::size).fold(0, u64::saturating_add)
            }
            Self::Repeat { node, min, max } => {
                let copies = max.unwrap_or(*min).max(1);
                node.size().saturating_mul(copies.into())
            }
        };
        inner.saturating_add(1)
    }

    fn hir(&self, classes: &[hir::ClassUnicode]) -> Hir {
        let all = |nodes: &[Self]| nodes.iter().map(|node| node.hir(classes)).collect();
        match self {
            Self::Class(index) => Hir::class(hir::Class::Unicode(classes[*index].clone())),
            Self::Sequence(nodes) => Hir::concat(all(nodes)),
            Self::Choice(nodes) => Hir::alternation(all(nodes)),
            Self::Repeat { node, min, max } => Hir::repetition(hir::Repetition {
                min: *min,
                max: *max,
                greedy: true,
                sub: Box::new(node.hir(classes)),
            }),
        }
    }
}

/// Why a pattern is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct PatternError {
    /// The index of the offending source.
    pub index: usize,
    /// What is wrong, and where in the source.
    pub message: String,
}

/// The patterns of one restriction step. A value must match one of them, as a whole.
#[derive(Debug)]
pub struct Pattern {
    sources: Vec<String>,
    /// Apart, since one table for a list such as `.+a.+`, `.+b.+` doubles with each entry.
    alternatives: Vec<Regex>,
    size: u64,
}

impl Pattern {
    /// Parses alternative patterns.
    pub fn new(sources: &[&str]) -> Result<Self, PatternError> {
        let (mut written, mut size) = (0u64, 0u64);
        let parse = |(index, source): (usize, &&str)| {
            let refuse = |message| PatternError { index, message };
            let too_long = || {
                refuse(format!(
                    "with its counts written out it is longer than the limit of {SIZE_LIMIT} \
                     characters; bound the length with maxLength instead"
                ))
            };
            // Parsing takes many times the memory of the text.
            written += source.chars().count() as u64;
            if written > SIZE_LIMIT {
                return Err(too_long());
            }
            size = size.saturating_add(parse::size(source).map_err(refuse)?);
            if size > SIZE_LIMIT {
                return Err(too_long());
            }
            Ok(Regex::new(source))
        };
        Ok(Self {
            alternatives: sources
                .iter()
                .enumerate()
                .map(parse)
                .collect::<Result<_, _>>()?,
            sources: sources.iter().map(|source| (*source).to_owned()).collect(),
            size,
        })
    }

    /// The alternatives as the schema writes them.
    pub fn sources(&self) -> &[String] {
        &self.sources
    }

    /// Its characters and operators with the counts written out, which is what its automata cost.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The language, without anchors: it is meant to match a whole text. Built on each call.
    pub fn hir(&self) -> Hir {
        let hir = |regex: &Regex| {
            let (root, classes) = regex.expand(Reach::Unicode);
            root.hir(&classes)
        };
        Hir::alternation(self.alternatives.iter().map(hir).collect())
    }

    /// For each alternative its automaton over all of Unicode, unless that would be huge.
    pub fn automata(&self) -> impl Iterator<Item = Option<&Dfa>> {
        self.alternatives.iter().map(|regex| match regex.matcher() {
            Matcher::Table(dfa) => Some(&**dfa),
            Matcher::Simulation(_) => None,
        })
    }

    /// Whether the whole text matches.
    #[inline]
    pub fn is_match(&self, text: &str) -> bool {
        self.alternatives.iter().any(|regex| regex.is_match(text))
    }
}

#[derive(Debug)]
struct Regex {
    /// It has been checked. Its tree takes many times the memory, and is made when needed.
    source: Box<str>,
    ascii: OnceLock<Option<Box<Dfa>>>,
    unicode: OnceLock<Box<Matcher>>,
}

#[derive(Debug)]
enum Matcher {
    Table(Box<Dfa>),
    /// For the rare pattern whose table would be huge.
    Simulation(Nfa),
}

impl Regex {
    fn new(source: &str) -> Self {
        Self {
            source: source.into(),
            ascii: OnceLock::new(),
            unicode: OnceLock::new(),
        }
    }

    #[inline]
    fn is_match(&self, text: &str) -> bool {
        let table = self.ascii.get_or_init(|| self.ascii_table());
        let verdict = table.as_ref().and_then(|dfa| dfa.match_ascii(text));
        verdict.unwrap_or_else(|| self.match_unicode(text))
    }

    fn expand(&self, reach: Reach) -> (Expression, Vec<hir::ClassUnicode>) {
        let (root, classes) = parse::tree(&self.source);
        (root, classes.iter().map(|it| it.expand(reach)).collect())
    }

    fn nfa(&self, reach: Reach) -> Nfa {
        let (root, classes) = self.expand(reach);
        Nfa::new(&root, classes)
    }

    #[cold]
    fn ascii_table(&self) -> Option<Box<Dfa>> {
        let nfa = self.nfa(Reach::Ascii);
        Dfa::new(&nfa, Reach::Ascii)
    }

    fn matcher(&self) -> &Matcher {
        self.unicode.get_or_init(|| {
            let nfa = self.nfa(Reach::Unicode);
            let table = Dfa::new(&nfa, Reach::Unicode);
            Box::new(table.map_or(Matcher::Simulation(nfa), Matcher::Table))
        })
    }

    fn match_unicode(&self, text: &str) -> bool {
        match self.matcher() {
            Matcher::Table(dfa) => dfa.match_unicode(text),
            Matcher::Simulation(nfa) => nfa.is_match(text),
        }
    }
}
