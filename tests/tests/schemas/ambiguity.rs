//! Unique Particle Attribution, against an automaton with every bound unrolled.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::{load, messages};

struct Particle {
    min: usize,
    max: Option<usize>,
    term: Term,
}

/// A name, and a number that tells the particle from others of that name.
type Leaf = (char, u64);

enum Term {
    Element(Leaf),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
}

fn random(rng: &mut Rng, depth: usize) -> Particle {
    let bounds = [
        (1, 1),
        (1, 1),
        (1, 1),
        (0, 1),
        (2, 2),
        (2, 2),
        (3, 3),
        (1, 2),
        (2, 3),
        (0, 0),
        (2, 0),
    ];
    let (min, max) = rng.choice(bounds).unwrap();
    let term = if depth == 0 || rng.u8(..4) == 0 {
        Term::Element((rng.char('a'..='d'), rng.u64(..)))
    } else {
        let children = (0..rng.usize(1..=2))
            .map(|_| random(rng, depth - 1))
            .collect();
        if rng.bool() {
            Term::Sequence(children)
        } else {
            Term::Choice(children)
        }
    };
    Particle {
        min,
        max: (max > 0).then_some(max),
        term,
    }
}

fn xsd(particle: &Particle) -> String {
    let max = particle
        .max
        .map_or("unbounded".into(), |max| max.to_string());
    let bounds = format!("minOccurs='{}' maxOccurs='{max}'", particle.min);
    let (tag, children) = match &particle.term {
        Term::Element((name, _)) => return format!("<xs:element name='{name}' {bounds}/>"),
        Term::Sequence(children) => ("sequence", children),
        Term::Choice(children) => ("choice", children),
    };
    format!(
        "<xs:{tag} {bounds}>{}</xs:{tag}>",
        children.iter().map(xsd).collect::<String>()
    )
}

/// For each state its edges; one without a leaf reads nothing.
struct Automaton(Vec<Vec<(Option<Leaf>, usize)>>);

impl Automaton {
    fn step(&mut self, from: usize, leaf: Option<Leaf>) -> usize {
        let to = self.0.len();
        self.0.push(Vec::new());
        self.0[from].push((leaf, to));
        to
    }

    fn join(&mut self, ends: Vec<usize>) -> usize {
        let to = self.step(ends[0], None);
        ends[1..]
            .iter()
            .for_each(|end| self.0[*end].push((None, to)));
        to
    }

    fn term(&mut self, term: &Term, from: usize) -> usize {
        match term {
            Term::Element(leaf) => self.step(from, Some(*leaf)),
            Term::Sequence(children) => children
                .iter()
                .fold(from, |at, child| self.particle(child, at)),
            Term::Choice(children) => {
                let ends = children
                    .iter()
                    .map(|child| self.particle(child, from))
                    .collect();
                self.join(ends)
            }
        }
    }

    fn particle(&mut self, particle: &Particle, from: usize) -> usize {
        let required = (0..particle.min).fold(from, |at, _| self.term(&particle.term, at));
        let mut ends = vec![self.step(required, None)];
        for _ in particle.min..particle.max.unwrap_or(particle.min + 1) {
            ends.push(self.term(&particle.term, ends[ends.len() - 1]));
        }
        if particle.max.is_none() {
            self.0[ends[1]].push((None, ends[0]));
        }
        self.join(ends)
    }

    fn is_ambiguous(&self) -> bool {
        let mut seen = BTreeSet::new();
        let mut pending = vec![BTreeSet::from([0])];
        while let Some(mut states) = pending.pop() {
            let mut moves: BTreeMap<Leaf, BTreeSet<usize>> = BTreeMap::new();
            let mut open: Vec<_> = states.iter().copied().collect();
            while let Some(state) = open.pop() {
                for (leaf, to) in &self.0[state] {
                    match leaf {
                        Some(leaf) => drop(moves.entry(*leaf).or_default().insert(*to)),
                        None => open.extend(states.insert(*to).then_some(*to)),
                    }
                }
            }
            if moves
                .keys()
                .zip(moves.keys().skip(1))
                .any(|(a, b)| a.0 == b.0)
            {
                return true;
            }
            pending.extend(moves.into_values().filter(|next| seen.insert(next.clone())));
        }
        false
    }
}

#[test]
fn counters_agree_with_unrolling() {
    let mut rng = Rng::with_seed(1);
    let mut verdicts = [0, 0];
    for _ in 0..2000 {
        let term = Term::Sequence(vec![random(&mut rng, 3), random(&mut rng, 0)]);
        let particle = Particle {
            min: 1,
            max: Some(1),
            term,
        };
        let mut automaton = Automaton(vec![Vec::new()]);
        automaton.particle(&particle, 0);
        let model = xsd(&particle);
        let found = messages(load(&format!(
            "<xs:complexType name='T'>{model}</xs:complexType>"
        )));
        assert!(
            found.iter().all(|message| message.contains("ambiguous")),
            "{found:?}"
        );
        assert_eq!(!found.is_empty(), automaton.is_ambiguous(), "{model}");
        verdicts[found.len()] += 1;
    }
    assert!(verdicts.iter().all(|count| *count > 400), "{verdicts:?}");
}
