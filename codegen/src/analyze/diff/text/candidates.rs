//! Proposes texts near the limits that facets set, for types that no automaton describes exactly.

use std::cell::RefCell;

use venetian_runtime::internal::datatype::Variety;

use crate::graph::{Builtin, Datatype, Literal};

/// The most characters, octets or items of a value in a witness.
const LONGEST: u64 = 16 << 20;
/// The most bytes of a list. No witness could hold a longer one.
const LONGEST_LIST: u64 = 128 << 20;
/// Texts shorter than this are left to the automata, which also respect the patterns.
const LONG: u64 = 64;
const CODES_VARIED: usize = 16;
const STARTS: usize = 12;
const ENDINGS: usize = 8;

const EXTREMES: &[&str] = &[
    "0", "1", "-1", "0.5", "1e0", "1e30", "-1e30", "1e-30", "INF", "-INF", "NaN", "P0D", "P9999Y",
    "-P9999Y", "00:00:00", "23:59:59", "--01", "--12", "---01", "---31", "--01-01", "--12-31",
    "A:B", "/", "#", "##", "%", "AA==",
];

/// Texts in the form of `inner` that are just too long for `outer`, if its limit is a high one.
pub fn lengths(inner: &Datatype, item: Option<&str>, outer: &Datatype) -> Vec<Literal> {
    let past = outer
        .facets()
        .lengths()
        .1
        .and_then(|max| max.checked_add(1));
    let least = inner.facets().lengths().0;
    let counts = [past.unwrap_or(0).max(least), least].into_iter();
    let most = item.map_or(LONGEST, |item| {
        LONGEST.min(LONGEST_LIST / (item.len() as u64 + 1))
    });
    let counts = counts.filter(|count| (LONG..=most).contains(count));
    let text = |count: usize| match (inner.variety(), item) {
        (_, Some(item)) => vec![item; count].join(" "),
        (Variety::Atomic(Builtin::HexBinary), _) => "00".repeat(count),
        (Variety::Atomic(Builtin::Base64Binary), _) => {
            "AAAA".repeat(count / 3) + ["", "AA==", "AAA="][count % 3]
        }
        _ => "A".repeat(count),
    };
    counts
        .map(|count| Literal::from(&*text(count as usize)))
        .collect()
}

/// The bounds and some codes of both types, their neighbours, and other spellings of them.
pub fn edges(inner: &Datatype, outer: &Datatype) -> Vec<Literal> {
    let mut seeds: Vec<Literal> = Vec::new();
    for datatype in [inner, outer]
        .into_iter()
        .flat_map(super::basic_members)
        .chain([inner])
    {
        let facets = datatype.facets();
        seeds.extend(
            facets
                .min
                .iter()
                .chain(&facets.max)
                .map(|bound| bound.text.as_str().into()),
        );
        let codes = facets.enumeration.iter().flat_map(|codes| codes.literals());
        seeds.extend(codes.take(CODES_VARIED).cloned());
    }
    seeds.extend(EXTREMES.iter().copied().map(Literal::from));
    seeds.push(Literal {
        text: "other:A".into(),
        namespaces: vec![("other".into(), super::super::view::OTHER_NAMESPACE.into())],
    });
    let near: Vec<Literal> = seeds.iter().flat_map(neighbours).collect();
    [seeds, near].concat()
}

/// The text with one digit changed, or with something added at either end.
pub fn neighbours(seed: &Literal) -> Vec<Literal> {
    let text = &seed.text;
    let digits = text
        .char_indices()
        .take(64)
        .filter(|(_, c)| c.is_ascii_digit());
    let changed = digits.flat_map(|(at, _)| {
        ('0'..='9').map(move |d| format!("{}{d}{}", &text[..at], &text[at + 1..]))
    });
    let endings = [
        "Z",
        "+14:00",
        "-14:00",
        ".0",
        ".5",
        "0",
        "1",
        ".0000000001",
        "0000000001",
        "e0",
        " ",
    ];
    let longer = endings.iter().map(|ending| format!("{text}{ending}"));
    let marked = ["0", "+", "-", " "]
        .iter()
        .map(|start| format!("{start}{text}"));
    let texts = longer
        .chain(marked)
        .chain(changed)
        .chain([text.to_lowercase(), text.replace('Z', "+00:00")]);
    let namespaces = &seed.namespaces;
    Vec::from_iter(texts.map(|text| Literal {
        text,
        namespaces: namespaces.clone(),
    }))
}

/// The beginnings of a text that end with punctuation, the longest first.
pub fn starts(text: &str) -> impl Iterator<Item = &str> {
    let marks = text.rmatch_indices(|c: char| c.is_ascii_punctuation());
    marks.take(STARTS).map(|(at, _)| &text[..=at])
}

/// The endings of the texts that took a long search to find. Types that inherit one changed pattern
/// tend to be told apart by the same endings.
#[derive(Default)]
pub struct Endings(RefCell<Vec<String>>);

impl Endings {
    pub fn remember(&self, ending: &str) {
        self.0.borrow_mut().push(ending.to_owned());
    }

    /// The starts of a text, each with the latest endings.
    pub fn spliced(&self, text: &str) -> Vec<Literal> {
        let endings = self.0.borrow();
        let latest = endings.iter().rev().take(ENDINGS);
        let texts =
            latest.flat_map(|ending| starts(text).map(move |start| format!("{start}{ending}")));
        texts.map(|text| Literal::from(&*text)).collect()
    }
}
