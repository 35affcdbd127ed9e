use super::{Automata, Expr, Word};
use crate::analyze::diff::{Budget, TooLarge};
use crate::graph::Occurs;

const LONGEST: usize = 5;

/// An expression over three symbols, and separately its short words.
fn random(automata: &mut Automata, rng: &mut fastrand::Rng, depth: u32) -> (Expr, Vec<Word>) {
    fn concatenate(heads: &[Word], tails: &[Word]) -> Vec<Word> {
        let pairs = heads
            .iter()
            .flat_map(|h| tails.iter().map(move |t| [&h[..], t].concat()));
        let mut words: Vec<Word> = pairs.filter(|word| word.len() <= LONGEST).collect();
        words.sort();
        words.dedup();
        words
    }
    if depth == 0 {
        let symbol = rng.u32(..3);
        return (automata.set([symbol]), vec![vec![symbol]]);
    }
    let (first, firsts) = random(automata, rng, depth - 1);
    let shallower = rng.u32(..depth);
    let (second, seconds) = random(automata, rng, shallower);
    match rng.u32(..3) {
        0 => (
            automata.sequence(&[first, second]),
            concatenate(&firsts, &seconds),
        ),
        1 => (
            automata.choice(&[first, second]),
            [firsts, seconds].concat(),
        ),
        _ => {
            let min = rng.u64(..3);
            let max = [Some(min.max(1)), Some(min + 1), Some(12), None][rng.usize(..4)];
            let (mut words, mut power) = (Vec::new(), vec![Word::new()]);
            for times in 0..=max.unwrap_or(12) {
                words.extend(power.iter().filter(|_| times >= min).cloned());
                power = concatenate(&power, &firsts);
            }
            let words = concatenate(&words, &[Word::new()]);
            (automata.repeat(first, Occurs::new(min, max)), words)
        }
    }
}

#[test]
fn inclusion_and_counts_agree_with_listing_the_words() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut proved, mut refuted) = (0, 0);
    for _ in 0..1500 {
        let mut automata = Automata::new(vec![1; 3], Vec::new(), Budget::new(2000));
        let (inner, inner_words) = random(&mut automata, &mut rng, 2);
        let (outer, outer_words) = random(&mut automata, &mut rng, 3);
        match automata.counterexample(inner, outer) {
            Ok(None) => {
                assert!(inner_words.iter().all(|word| outer_words.contains(word)));
                proved += 1;
            }
            Ok(Some(word)) if word.len() <= LONGEST => {
                assert!(inner_words.contains(&word) && !outer_words.contains(&word));
                refuted += 1;
            }
            _ => {}
        }
        let (fewest, most) = automata.count(outer, &(0..1));
        let counts = automata.counts(outer, &|symbol| symbol.min(1));
        for (class, symbols) in [(0, 0..1), (1, 1..3)] {
            let count = counts.get(&class).copied().unwrap_or_default();
            assert_eq!(count, automata.count(outer, &symbols));
        }
        let zeros = |word: &Word| word.iter().filter(|symbol| **symbol == 0).count() as u64;
        assert!(
            outer_words
                .iter()
                .all(|word| (fewest..=most).contains(&zeros(word)))
        );
        let sparse = automata.word(outer, &(0..1), 0).unwrap();
        assert!(zeros(&sparse) == fewest && automata.matches(outer, &sparse));
        let dense = automata.word(outer, &(0..1), most.min(4)).unwrap();
        assert!(zeros(&dense) >= most.min(4) && automata.matches(outer, &dense));
    }
    assert!(proved > 30 && refuted > 500, "{proved} {refuted}");
}

#[test]
fn large_counters_are_stepped_over() {
    let mut automata = Automata::new(vec![1; 4], Vec::new(), Budget::new(100));
    let [a, b, c, d] = [0, 1, 2, 3].map(|symbol| automata.set([symbol]));
    let many = automata.repeat(a, Occurs::new(0, Some(999_998)));
    let (bc, bd, cd) = (
        automata.sequence(&[b, c]),
        automata.sequence(&[b, d]),
        automata.choice(&[c, d]),
    );
    let either = automata.choice(&[bc, bd]);
    let spelt_out = automata.sequence(&[a, many, b, cd]);
    let counted = automata.repeat(a, Occurs::new(1, Some(999_999)));
    let counted = automata.sequence(&[counted, either]);
    assert_eq!(automata.counterexample(spelt_out, counted), Ok(None));
    assert_eq!(automata.counterexample(counted, spelt_out), Ok(None));
}

#[test]
fn a_search_stops_at_the_limit() {
    let mut automata = Automata::new(vec![1], Vec::new(), Budget::new(100));
    let a = automata.set([0]);
    let any = automata.repeat(a, Occurs::ANY);
    let bounded = automata.repeat(a, Occurs::new(0, Some(1000)));
    assert_eq!(automata.counterexample(any, bounded), Err(TooLarge));
}
