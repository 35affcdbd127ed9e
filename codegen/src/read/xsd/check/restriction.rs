//! Particle Valid (Restriction).

use rustc_hash::FxHashMap;

use super::shape::{Kind, Shape, times};
use super::{Checker, lost_fixed_value};
use crate::Name;
use crate::graph::Compositor::{All, Choice, Sequence};
use crate::graph::{DerivationSet, ElementId, Graph, Occurs, Particle, Wildcard};
use crate::input::source::Span;
use crate::read::xsd::item::type_name;
use crate::read::xsd::wildcard;

/// What is wrong, and where in `derived`.
pub fn restricts_particle<'g>(
    checker: Checker<'g>,
    derived: &'g Particle,
    base: &'g Particle,
) -> Result<(), (String, Option<Span>)> {
    let graph = checker.graph;
    let (own, inherited) = (Shape::of(checker, derived), Shape::of(checker, base));
    let mismatch = match (&own, &inherited) {
        (None, _) if base.is_emptiable() => return Ok(()),
        (None, _) => {
            return Err((
                "the content is empty, but the base requires elements".into(),
                None,
            ));
        }
        (Some(own), None) => Mismatch {
            at: own,
            why: Why::Unmatched,
        },
        (Some(own), Some(inherited)) => match checker.compare(own, own.occurs, inherited) {
            Ok(()) => return Ok(()),
            Err(mismatch) => mismatch,
        },
    };
    let subject = mismatch.at.describe(graph);
    let problem = match mismatch.why {
        Why::Unmatched => format!("{subject} has no counterpart at this place in the base"),
        Why::Occurs(own, base) => format!(
            "{subject} occurs {}, but in the base {}",
            range(own),
            range(base)
        ),
        Why::Omits(required) => format!("the base requires {}", required.describe(graph)),
        Why::Type(base) => {
            format!(
                "the type of {subject} does not restrict {}",
                type_name(graph, graph[base].ty)
            )
        }
        Why::Fixed(value) => format!("{subject} must keep the fixed value `{value}`"),
        Why::Other(problem) => format!("{subject} {problem}"),
    };
    Err((problem, mismatch.at.span.cloned()))
}

fn range(occurs: Occurs) -> String {
    match occurs.max {
        Some(max) => format!("{}..{max}", occurs.min),
        None => format!("{}..unbounded", occurs.min),
    }
}

/// Cheap to make, as most are only a pairing that was tried.
struct Mismatch<'s> {
    at: &'s Shape<'s>,
    why: Why<'s>,
}

enum Why<'s> {
    /// The two have nothing to do with each other.
    Unmatched,
    Occurs(Occurs, Occurs),
    Omits(&'s Shape<'s>),
    Type(ElementId),
    Fixed(&'s str),
    Other(&'static str),
}

type Outcome<'s> = Result<(), Mismatch<'s>>;

fn within<'s>(at: &'s Shape<'s>, own: Occurs, base: Occurs) -> Outcome<'s> {
    let fits = own.min >= base.min
        && base
            .max
            .is_none_or(|base| own.max.is_some_and(|own| own <= base));
    if fits {
        Ok(())
    } else {
        Err(Mismatch {
            at,
            why: Why::Occurs(own, base),
        })
    }
}

fn omits<'s>(at: &'s Shape<'s>, mut left: impl Iterator<Item = &'s Shape<'s>>) -> Outcome<'s> {
    match left.find(|base| !base.is_emptiable()) {
        Some(required) => Err(Mismatch {
            at,
            why: Why::Omits(required),
        }),
        None => Ok(()),
    }
}

/// The particles of a base in which order does not matter, indexed so that a wide one is quick.
struct Pool<'s> {
    graph: &'s Graph,
    bases: &'s [Shape<'s>],
    /// Elements by their names, and all others under `None`.
    indexes: FxHashMap<Option<&'s Name>, Vec<usize>>,
}

impl<'s> Pool<'s> {
    fn new(graph: &'s Graph, bases: &'s [Shape<'s>]) -> Self {
        let mut indexes: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (index, base) in bases.iter().enumerate() {
            indexes.entry(base.name(graph)).or_default().push(index);
        }
        Self {
            graph,
            bases,
            indexes,
        }
    }

    /// All that `own` might restrict.
    fn candidates(&self, own: &Shape) -> impl Iterator<Item = (usize, &'s Shape<'s>)> {
        let keys = own.name(self.graph).map(Some).into_iter().chain([None]);
        let indexes = keys.filter_map(|key| self.indexes.get(&key)).flatten();
        indexes.map(|index| (*index, &self.bases[*index]))
    }
}

impl<'s> Checker<'s> {
    /// Compares `own`, as if it had these bounds, with `base`.
    fn compare(self, own: &'s Shape<'s>, occurs: Occurs, base: &'s Shape<'s>) -> Outcome<'s> {
        let fail = |why| Err(Mismatch { at: own, why });
        match (&own.kind, &base.kind) {
            _ if !self.effort.take(1) => Ok(()),
            (Kind::Element(id), Kind::Element(base_id)) => {
                self.name_and_type(*id, *base_id).or_else(fail)?;
                within(own, occurs, base.occurs)
            }
            (_, Kind::Wildcard(any)) => {
                self.admitted(own, any)?;
                let total = if matches!(own.kind, Kind::Group(..)) {
                    own.total()
                } else {
                    occurs
                };
                within(own, total, base.occurs)
            }
            // A member stands in for its head with the head's bounds, and members have no order.
            (Kind::Element(_), Kind::Group(_, members)) if base.head.is_some() => {
                self.find_with(own, Occurs::ONCE, members.iter().enumerate())?;
                within(own, occurs, base.occurs)
            }
            (Kind::Group(Choice, owns), Kind::Group(_, members)) if base.head.is_some() => {
                if own.head != base.head {
                    self.each_in_choice(owns, members)?;
                }
                within(own, occurs, base.occurs)
            }
            (Kind::Element(_), Kind::Group(compositor, bases)) => {
                let alone = std::slice::from_ref(own);
                self.in_order(own, alone, bases, *compositor == Choice)?;
                within(own, Occurs::ONCE, base.occurs)
            }
            (Kind::Group(compositor, owns), Kind::Group(base_compositor, bases)) => {
                let mut occurs = occurs;
                match (compositor, base_compositor) {
                    (Sequence, Sequence) | (All, All) => self.in_order(own, owns, bases, false)?,
                    (Choice, Choice) => self.in_order(own, owns, bases, true)?,
                    (Sequence, All) => self.unordered(own, owns, bases)?,
                    (Sequence, Choice) => {
                        self.each_in_choice(owns, bases)?;
                        let count = owns.len() as u64;
                        occurs = times(occurs, Occurs::new(count, Some(count)));
                    }
                    _ => return fail(Why::Unmatched),
                }
                within(own, occurs, base.occurs)
            }
            (Kind::Wildcard(_) | Kind::Group(..), _) => fail(Why::Unmatched),
        }
    }

    fn find(
        self,
        own: &'s Shape<'s>,
        candidates: impl Iterator<Item = (usize, &'s Shape<'s>)>,
    ) -> Result<usize, Mismatch<'s>> {
        self.find_with(own, own.occurs, candidates)
    }

    /// The index of the first candidate that `own` restricts, or the most telling mismatch.
    fn find_with(
        self,
        own: &'s Shape<'s>,
        occurs: Occurs,
        candidates: impl Iterator<Item = (usize, &'s Shape<'s>)>,
    ) -> Result<usize, Mismatch<'s>> {
        let mut best = Mismatch {
            at: own,
            why: Why::Unmatched,
        };
        for (index, base) in candidates {
            match self.compare(own, occurs, base) {
                Ok(()) => return Ok(index),
                Err(mismatch) if matches!(best.why, Why::Unmatched) => best = mismatch,
                Err(_) => {}
            }
        }
        Err(best)
    }

    /// Recurse, or RecurseLax if any particle of the base may be left out.
    fn in_order(
        self,
        group: &'s Shape<'s>,
        owns: &'s [Shape<'s>],
        mut bases: &'s [Shape<'s>],
        lax: bool,
    ) -> Outcome<'s> {
        for own in owns {
            let index = self.find(own, bases.iter().enumerate())?;
            if !lax {
                omits(own, bases[..index].iter())?;
            }
            // In a choice, several members may stand for one head.
            bases = &bases[index + usize::from(!(lax && bases[index].head.is_some()))..];
        }
        if lax {
            Ok(())
        } else {
            omits(group, bases.iter())
        }
    }

    fn each_in_choice(self, owns: &'s [Shape<'s>], bases: &'s [Shape<'s>]) -> Outcome<'s> {
        self.effort.take(bases.len());
        let pool = Pool::new(self.graph, bases);
        owns.iter()
            .try_for_each(|own| self.find(own, pool.candidates(own)).map(drop))
    }

    /// RecurseUnordered.
    fn unordered(
        self,
        group: &'s Shape<'s>,
        owns: &'s [Shape<'s>],
        bases: &'s [Shape<'s>],
    ) -> Outcome<'s> {
        self.effort.take(bases.len());
        let pool = Pool::new(self.graph, bases);
        let mut taken = vec![false; bases.len()];
        for own in owns {
            let left = pool.candidates(own).filter(|(index, _)| !taken[*index]);
            let index = self.find(own, left)?;
            taken[index] = true;
        }
        let left = bases.iter().zip(taken).filter(|(_, taken)| !taken);
        omits(group, left.map(|(base, _)| base))
    }

    /// NSCompat and NSSubset for each leaf.
    fn admitted(self, own: &'s Shape<'s>, any: &Wildcard) -> Outcome<'s> {
        let why = match &own.kind {
            _ if !self.effort.take(1) => return Ok(()),
            Kind::Group(_, owns) => return owns.iter().try_for_each(|own| self.admitted(own, any)),
            Kind::Element(id) if !any.namespaces.admits(self.graph[*id].name.namespace()) => {
                Why::Unmatched
            }
            Kind::Wildcard(own) if !wildcard::is_subset(&own.namespaces, &any.namespaces) => {
                Why::Other("admits namespaces that the base's does not")
            }
            Kind::Wildcard(own) if own.process < any.process => {
                Why::Other("has a weaker `processContents` than the base's")
            }
            Kind::Element(_) | Kind::Wildcard(_) => return Ok(()),
        };
        Err(Mismatch { at: own, why })
    }

    /// NameAndTypeOK, but for the bounds. Its clause against further identity constraints is
    /// left out: they only narrow, and published SDMX schemas add them.
    fn name_and_type(self, id: ElementId, base_id: ElementId) -> Result<(), Why<'s>> {
        let (own, base) = (&self.graph[id], &self.graph[base_id]);
        if own.name != base.name {
            return Err(Why::Unmatched);
        }
        if id == base_id || self.broken.contains(&id) || self.broken.contains(&base_id) {
            return Ok(());
        }
        let extension = DerivationSet {
            extension: true,
            ..DerivationSet::default()
        };
        let fixed = lost_fixed_value(
            self.graph,
            (own.ty, own.constraint.as_ref()),
            (base.ty, base.constraint.as_ref()),
        );
        if own.nillable && !base.nillable {
            Err(Why::Other("is nillable, but the base's is not"))
        } else if let Some(value) = fixed {
            Err(Why::Fixed(value))
        } else if own.block.or(base.block) != own.block {
            Err(Why::Other("must block all that the base's does"))
        } else if !self.graph.derives(own.ty, base.ty, extension) {
            Err(Why::Type(base_id))
        } else {
            Ok(())
        }
    }
}
