//! Unique Particle Attribution, decided on the particle tree without unrolling any bound.
//!
//! The tree is walked from right to left, with a stack of the leaves that may come next. Two
//! leaves compete if they can take one name and are on offer at once. A repetition offers its
//! start together with what follows it only if it is *flexible*: some input leaves open whether
//! its count is reached (Kilpeläinen and Tuhkanen's term).

use rustc_hash::FxHashMap;

use super::{Checker, matched, with_other};
use crate::graph::{Compositor, NamespaceConstraint, Particle, Term};
use crate::{Diagnostic, Name};

/// Filing a claim and finding its rivals take about as long as comparing this many particles.
const OFFER_COST: usize = 2;

pub fn check(checker: Checker, particle: &Particle) -> Result<(), Diagnostic> {
    let root = PlacedParticle::new(particle, &mut 0);
    let mut offers = Offers {
        checker,
        stack: Vec::new(),
        filed: FxHashMap::default(),
    };
    offers.visit(&root, 0, 1.0)?;
    offers.offer_start(&root, 0)
}

/// A particle at one place: a named group's particles have a node for each reference.
struct PlacedParticle<'g> {
    particle: &'g Particle,
    position: usize,
    children: Vec<PlacedParticle<'g>>,
    is_sequence: bool,
    term_is_emptiable: bool,
    /// The greatest ratio between two counts of the term that one input can be read as.
    stretch: f64,
}

impl<'g> PlacedParticle<'g> {
    fn new(particle: &'g Particle, positions: &mut usize) -> Self {
        *positions += 1;
        let mut node = Self {
            particle,
            position: *positions,
            children: Vec::new(),
            is_sequence: false,
            term_is_emptiable: false,
            stretch: 1.0,
        };
        if let Term::Group(group) = &particle.term {
            node.children = group
                .particles
                .iter()
                .map(|child| Self::new(child, positions))
                .collect();
            node.is_sequence = group.compositor == Compositor::Sequence;
            let required = node.required_children();
            node.term_is_emptiable = match group.compositor {
                Compositor::Choice => required < node.children.len(),
                Compositor::Sequence | Compositor::All => required == 0,
            };
            let alone = node
                .children
                .iter()
                .filter(|child| node.can_be_only(child, required));
            node.stretch = alone.map(Self::whole_stretch).fold(1.0, f64::max);
        }
        node
    }

    fn is_emptiable(&self) -> bool {
        self.particle.occurs.min == 0 || self.term_is_emptiable
    }

    fn required_children(&self) -> usize {
        self.children
            .iter()
            .filter(|child| !child.is_emptiable())
            .count()
    }

    /// Whether one child can be all that the term matches.
    fn can_be_only(&self, child: &Self, required: usize) -> bool {
        !self.is_sequence || required == usize::from(!child.is_emptiable())
    }

    fn whole_stretch(&self) -> f64 {
        let occurs = self.particle.occurs;
        occurs.max.map_or(f64::INFINITY, |max| {
            self.stretch * max as f64 / occurs.min.max(1) as f64
        })
    }

    /// `outer` is how often the enclosing repetitions can run this one back to back.
    fn is_flexible(&self, outer: f64) -> bool {
        let occurs = self.particle.occurs;
        let count = outer * occurs.min as f64;
        occurs.max != Some(occurs.min)
            || self.term_is_emptiable
            || (self.stretch > 1.0 && self.stretch >= 1.0 + 1.0 / (count - 1.0))
    }
}

#[derive(Clone, Copy)]
enum Claim<'g> {
    Name(&'g Name),
    /// One of the namespaces that a wildcard lists.
    Namespace(&'g str),
    /// `##any` or `##other`.
    Open(&'g NamespaceConstraint),
}

/// Claims are filed under these, so that each is compared only with those that it may meet.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'g> {
    Name(&'g Name),
    NameIn(&'g str),
    Namespace(&'g str),
    Open,
}

impl<'g> Claim<'g> {
    fn keys(self) -> impl Iterator<Item = Key<'g>> {
        let (first, second) = match self {
            Self::Name(name) => (Key::Name(name), Some(Key::NameIn(name.namespace()))),
            Self::Namespace(namespace) => (Key::Namespace(namespace), None),
            Self::Open(_) => (Key::Open, None),
        };
        std::iter::once(first).chain(second)
    }

    /// The keys of all claims that it may meet; `None` if it may meet any.
    fn rivals(self) -> Option<[Key<'g>; 3]> {
        match self {
            Self::Name(name) => {
                Some([Key::Name(name), Key::Namespace(name.namespace()), Key::Open])
            }
            Self::Namespace(uri) => Some([Key::NameIn(uri), Key::Namespace(uri), Key::Open]),
            Self::Open(_) => None,
        }
    }

    fn touches(self, namespace: &str) -> bool {
        match self {
            Self::Name(name) => name.namespace() == namespace,
            Self::Namespace(own) => own == namespace,
            Self::Open(namespaces) => namespaces.admits(namespace),
        }
    }
}

/// The leaves on offer. Those from a *floor* up are the ones that can come next.
struct Offers<'n, 'g> {
    checker: Checker<'g>,
    stack: Vec<(Claim<'g>, &'n PlacedParticle<'g>)>,
    /// Indexes into the stack.
    filed: FxHashMap<Key<'g>, Vec<usize>>,
}

impl<'n, 'g> Offers<'n, 'g> {
    /// Checks every choice that arises inside `node`, given what can follow it.
    fn visit(
        &mut self,
        node: &'n PlacedParticle<'g>,
        mut floor: usize,
        outer: f64,
    ) -> Result<(), Diagnostic> {
        let mark = self.stack.len();
        let occurs = node.particle.occurs;
        if occurs.repeats() {
            self.offer_start(node, if node.is_flexible(outer) { floor } else { mark })?;
        }
        let runs = occurs.max.map_or(f64::INFINITY, |max| outer * max as f64);
        let required = node.required_children();
        for child in node.children.iter().rev() {
            self.visit(
                child,
                floor,
                if node.can_be_only(child, required) {
                    runs
                } else {
                    1.0
                },
            )?;
            if node.is_sequence {
                if !child.is_emptiable() {
                    floor = self.stack.len();
                }
                self.offer_start(child, floor)?;
            }
        }
        for key in self.stack.drain(mark..).flat_map(|(claim, _)| claim.keys()) {
            self.filed.get_mut(&key).and_then(Vec::pop);
        }
        Ok(())
    }

    /// Offers the leaves that `node` can start with.
    fn offer_start(
        &mut self,
        node: &'n PlacedParticle<'g>,
        floor: usize,
    ) -> Result<(), Diagnostic> {
        let graph = self.checker.graph;
        match &node.particle.term {
            _ if self.checker.effort.is_exhausted() => Ok(()),
            Term::Element(id) => matched(graph, *id)
                .try_for_each(|id| self.offer(Claim::Name(&graph[id].name), node, floor)),
            Term::Wildcard(wildcard) => match &wildcard.namespaces {
                NamespaceConstraint::Only(listed) => listed
                    .iter()
                    .try_for_each(|uri| self.offer(Claim::Namespace(uri), node, floor)),
                open => self.offer(Claim::Open(open), node, floor),
            },
            Term::Group(_) => {
                for child in &node.children {
                    self.offer_start(child, floor)?;
                    if node.is_sequence && !child.is_emptiable() {
                        break;
                    }
                }
                Ok(())
            }
        }
    }

    fn offer(
        &mut self,
        claim: Claim<'g>,
        node: &'n PlacedParticle<'g>,
        floor: usize,
    ) -> Result<(), Diagnostic> {
        let effort = self.checker.effort;
        effort.take(OFFER_COST);
        let check = |index: usize| {
            effort.take(1);
            let (other_claim, other) = self.stack[index];
            let is_rival = other.position != node.position;
            match is_rival.then(|| contested(claim, other_claim)).flatten() {
                Some(what) => Err(ambiguous(&what, node, other)),
                None => Ok(()),
            }
        };
        match claim.rivals() {
            Some(keys) => {
                for indexes in keys.iter().filter_map(|key| self.filed.get(key)) {
                    let from_top = indexes.iter().rev().copied();
                    from_top
                        .take_while(|index| *index >= floor)
                        .try_for_each(check)?;
                }
            }
            None => (floor..self.stack.len()).try_for_each(check)?,
        }
        for key in claim.keys() {
            self.filed.entry(key).or_default().push(self.stack.len());
        }
        self.stack.push((claim, node));
        Ok(())
    }
}

/// What both can match, for a message.
fn contested(a: Claim, b: Claim) -> Option<String> {
    let two_wildcards = || "one element can match two wildcards".into();
    match (a, b) {
        (Claim::Name(a), Claim::Name(b)) => {
            (a == b).then(|| format!("`{}` can match two particles", a.local()))
        }
        (Claim::Name(name), any) | (any, Claim::Name(name)) => {
            let message = || {
                format!(
                    "`{}` can match both its declaration and a wildcard",
                    name.local()
                )
            };
            any.touches(name.namespace()).then(message)
        }
        (Claim::Namespace(uri), any) | (any, Claim::Namespace(uri)) => {
            any.touches(uri).then(two_wildcards)
        }
        (Claim::Open(_), Claim::Open(_)) => Some(two_wildcards()),
    }
}

fn ambiguous(what: &str, a: &PlacedParticle, b: &PlacedParticle) -> Diagnostic {
    let (first, second) = if a.position < b.position {
        (a, b)
    } else {
        (b, a)
    };
    let span = second
        .particle
        .span
        .clone()
        .or_else(|| first.particle.span.clone());
    let message = format!("the content model is ambiguous (Unique Particle Attribution): {what}");
    with_other(Diagnostic::error(message).at(span), first.particle)
}
