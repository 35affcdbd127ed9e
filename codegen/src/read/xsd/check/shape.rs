//! Particles as restriction compares them: without pointless groups, and with each head of a
//! substitution group as a choice.

use super::Checker;
use crate::Name;
use crate::graph::{Compositor, ElementId, Graph, Occurs, Particle, Term, Wildcard};
use crate::input::source::Span;

#[derive(Clone)]
pub struct Shape<'g> {
    pub occurs: Occurs,
    pub kind: Kind<'g>,
    pub span: Option<&'g Span>,
    /// For the choice that a substitution group stands for, its head.
    pub head: Option<ElementId>,
}

#[derive(Clone)]
pub enum Kind<'g> {
    Element(ElementId),
    Wildcard(&'g Wildcard),
    Group(Compositor, Vec<Shape<'g>>),
}

impl<'g> Shape<'g> {
    /// `None` if nothing is left of it.
    pub fn of(checker: Checker<'g>, particle: &'g Particle) -> Option<Self> {
        if !checker.effort.take(1) {
            return None;
        }
        let (occurs, span) = (particle.occurs, particle.span.as_ref());
        let kind = match &particle.term {
            Term::Wildcard(wildcard) => Kind::Wildcard(wildcard),
            Term::Element(id) => match checker.members.get(id) {
                Some(members) => {
                    checker.effort.take(members.len());
                    let member = |id| Self {
                        occurs: Occurs::ONCE,
                        kind: Kind::Element(id),
                        span,
                        head: None,
                    };
                    Kind::Group(
                        Compositor::Choice,
                        [id].into_iter()
                            .chain(members)
                            .copied()
                            .map(member)
                            .collect(),
                    )
                }
                None => Kind::Element(*id),
            },
            Term::Group(group) => {
                let mut children = Vec::new();
                for child in group
                    .particles
                    .iter()
                    .filter_map(|child| Self::of(checker, child))
                {
                    match child.kind {
                        Kind::Group(inner, particles)
                            if inner == group.compositor
                                && child.occurs == Occurs::ONCE
                                && child.head.is_none() =>
                        {
                            children.extend(particles);
                        }
                        _ => children.push(child),
                    }
                }
                match children.len() {
                    0 if particle.is_emptiable() => return None,
                    1 if occurs == Occurs::ONCE => return children.pop(),
                    _ => Kind::Group(group.compositor, children),
                }
            }
        };
        let head = match (&particle.term, &kind) {
            (Term::Element(id), Kind::Group(..)) => Some(*id),
            _ => None,
        };
        Some(Self {
            occurs,
            kind,
            span,
            head,
        })
    }

    /// The name of an element.
    pub fn name<'n>(&self, graph: &'n Graph) -> Option<&'n Name> {
        match self.kind {
            Kind::Element(id) => Some(&graph[id].name),
            Kind::Wildcard(_) | Kind::Group(..) => None,
        }
    }

    /// Effective Total Range: how many elements it can match.
    pub fn total(&self) -> Occurs {
        let Kind::Group(compositor, children) = &self.kind else {
            return self.occurs;
        };
        let combine = |a: Occurs, b: Occurs| {
            let maxima = a.max.zip(b.max);
            match compositor {
                Compositor::Choice => Occurs::new(a.min.min(b.min), maxima.map(|(a, b)| a.max(b))),
                _ => Occurs::new(
                    a.min.saturating_add(b.min),
                    maxima.map(|(a, b)| a.saturating_add(b)),
                ),
            }
        };
        let once = children.iter().map(Self::total).reduce(combine);
        once.map_or(Occurs::new(0, Some(0)), |once| times(self.occurs, once))
    }

    pub fn is_emptiable(&self) -> bool {
        self.occurs.min == 0 || self.total().min == 0
    }

    pub fn describe(&self, graph: &Graph) -> String {
        match &self.kind {
            Kind::Element(id) => format!("the element `{}`", graph[*id].name.local()),
            Kind::Wildcard(_) => "a wildcard".into(),
            Kind::Group(_, members) if self.head.is_some() => members[0].describe(graph),
            Kind::Group(compositor, children) => {
                let group = match compositor {
                    Compositor::Sequence => "sequence",
                    Compositor::Choice => "choice",
                    Compositor::All => "all group",
                };
                match children.first().map(|first| &first.kind) {
                    Some(Kind::Element(id)) => {
                        format!("the {group} with `{}`", graph[*id].name.local())
                    }
                    _ => format!("the {group}"),
                }
            }
        }
    }
}

pub fn times(a: Occurs, b: Occurs) -> Occurs {
    Occurs::new(
        a.min.saturating_mul(b.min),
        a.max.zip(b.max).map(|(a, b)| a.saturating_mul(b)),
    )
}
