//! Picks one alternative of each restriction step, such that a text can match them all.

use std::ops::RangeInclusive;
use std::sync::Arc;

use fastrand::Rng;
use venetian_runtime::internal::datatype::{Dfa, Pattern};

use super::words::Words;

/// The transitions that all the searches for one type may try.
const FUEL: usize = 2_000_000;
/// If this many texts of the patterns chosen so far match a further step, it needs no automaton of
/// its own.
const PROBES: usize = 8;

/// A set of texts, most of which match all the patterns. Alternatives are tried from `first` on.
pub(super) fn solve(
    patterns: &[Arc<Pattern>],
    lengths: RangeInclusive<usize>,
    first: usize,
) -> Option<Words> {
    let (mut chosen, mut open) = (Vec::new(), Vec::new());
    for pattern in patterns {
        // A step without automata is left to the check of each text.
        match pattern.automata().collect::<Option<Vec<_>>>() {
            Some(only) if only.len() == 1 => chosen.extend(only),
            Some(several) => open.push((&**pattern, several)),
            None => {}
        }
    }
    open.sort_by_key(|(_, automata)| automata.len());
    Solver {
        lengths,
        first,
        fuel: FUEL,
    }
    .extend(&chosen, &open)
}

struct Solver {
    lengths: RangeInclusive<usize>,
    first: usize,
    fuel: usize,
}

impl Solver {
    fn extend(&mut self, chosen: &[&Dfa], open: &[(&Pattern, Vec<&Dfa>)]) -> Option<Words> {
        self.fuel = self.fuel.checked_sub(FUEL / 1000)?;
        let words = Words::new(chosen, &self.lengths, &mut self.fuel)?;
        let mut rng = Rng::with_seed(0);
        let probes: Vec<String> = (0..PROBES).map(|_| words.pick(&mut rng, false)).collect();
        let is_met = |pattern: &Pattern| probes.iter().all(|text| pattern.is_match(text));
        let Some(unmet) = open.iter().position(|(pattern, _)| !is_met(pattern)) else {
            return Some(words);
        };
        let mut open = open.to_vec();
        let (_, mut automata) = open.remove(unmet);
        let first = self.first % automata.len();
        automata.rotate_left(first);
        automata
            .into_iter()
            .find_map(|dfa| self.extend(&[chosen, &[dfa]].concat(), &open))
    }
}
