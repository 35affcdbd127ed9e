//! Follows the paths of rules through the graph.

use std::borrow::Cow;

use venetian_runtime::Name;
use venetian_runtime::internal::rules::{Path, Step};
use venetian_runtime::internal::xml::is_ncname;

use super::Anchor;
use crate::Diagnostic;
use crate::graph::rules::attribute_step;
use crate::graph::{Builtin, Compositor, Content, ElementId, Graph, Particle, Term, TypeId};

/// Longer than any document may nest by default.
const MAX_STEPS: usize = 256;

/// A rule's context: an anchor, and the steps from it to the nodes that are judged.
#[derive(Clone)]
pub(crate) struct Scope<'g> {
    pub graph: &'g Graph,
    pub anchor: Anchor,
    steps: Vec<Step>,
    /// The type at the anchor and after each step.
    types: Vec<TypeId>,
}

/// Where a path leads.
pub(crate) struct Target {
    /// The path from the context, as the runtime reads it.
    pub path: Path,
    pub ty: TypeId,
    /// Whether one context can have several such nodes.
    pub repeats: bool,
}

impl<'g> Scope<'g> {
    /// The context that `steps` reach from `anchor`.
    pub fn new(graph: &'g Graph, anchor: Anchor, steps: &[Step]) -> Result<Self, Diagnostic> {
        check_length(steps)?;
        let mut types = vec![anchor.ty(graph)];
        let mut resolved = Vec::new();
        for step in steps {
            let from = types[resolved.len()];
            let (step, ty) = match step.foreign() {
                Some(name) => (step.clone(), foreign(graph, from, resolved.last(), name)?),
                None => descend(graph, from, step)?,
            };
            resolved.push(step);
            types.push(ty);
        }
        Ok(Self {
            graph,
            anchor,
            steps: resolved,
            types,
        })
    }

    /// The path from the anchor.
    pub fn path(&self) -> Path {
        Path {
            up: 0,
            steps: self.steps.clone(),
        }
    }

    /// Reads a path from the context, or from the root if it starts with `/`. Also gives the
    /// number of the context's steps after which it leads down.
    fn start(&self, text: &str) -> Result<(Path, usize), Diagnostic> {
        let path = match text.strip_prefix('/') {
            Some(absolute) => self.relative(parse(absolute)?)?,
            None => parse(text)?,
        };
        let Some(level) = self.steps.len().checked_sub(path.up) else {
            return Err(Diagnostic::error("`..` leads out of the context")
                .with_help("start the context further up: `ParentType/Child`"));
        };
        Ok((path, level))
    }

    /// A path as the runtime reads it, and the type that it leads to, if the schema has it.
    pub fn probe(&self, text: &str) -> Result<(Path, Option<TypeId>), Diagnostic> {
        let (path, level) = self.start(text)?;
        let ty = reach(self.graph, self.types[level], &path.steps);
        Ok((path, ty))
    }

    /// Resolves a path that the schema must have.
    pub fn resolve(&self, text: &str) -> Result<Target, Diagnostic> {
        let (path, level) = self.start(text)?;
        let below = Self::new(self.graph, Anchor::Type(self.types[level]), &path.steps)?;
        if path.up > 0 && !self.is_settled(level, &below.steps) {
            let message = format!("`{text}` may still be to come when the context ends");
            return Err(Diagnostic::error(message).with_help(
                "a document is read once: look only at what comes before the context, \
                 or take the enclosing element as the context",
            ));
        }
        let mut steps = below.steps.iter().zip(&below.types);
        let repeats =
            steps.any(|(step, ty)| step.index.is_none() && repeats(self.graph, *ty, &step.name));
        Ok(Target {
            ty: below.types[below.steps.len()],
            repeats,
            path: Path {
                up: path.up,
                steps: below.steps,
            },
        })
    }

    /// The way from the context to a path from the root, through their last common element.
    fn relative(&self, absolute: Path) -> Result<Path, Diagnostic> {
        let Anchor::Root(root) = self.anchor else {
            return Err(Diagnostic::error(
                "a path from the root needs a context that starts at the root",
            ));
        };
        let root = self.graph[root].name.local();
        match absolute.steps.split_first() {
            Some((first, rest)) if first.name == root && absolute.up == 0 => {
                let pairs = self.steps.iter().zip(rest);
                let shared = pairs.take_while(|(own, other)| own == other).count();
                Ok(Path {
                    up: self.steps.len() - shared,
                    steps: rest[shared..].to_vec(),
                })
            }
            _ => Err(Diagnostic::error(format!("the root is `{root}`"))),
        }
    }

    /// Whether all that `steps` reach from `level` has been read when a context node ends.
    fn is_settled(&self, level: usize, steps: &[Step]) -> bool {
        let own = self.steps.iter().zip(&self.types).skip(level);
        for (step, (own, ty)) in steps.iter().zip(own) {
            if own.attribute().is_some() {
                return false;
            }
            if step.name != own.name {
                let order = particle(self.graph, *ty)
                    .map(|particle| Order::of(self.graph, particle, &own.name, &step.name));
                return order.is_none_or(|order| !order.follows);
            }
            if step.index != Some(1) && repeats(self.graph, *ty, &step.name) {
                return false;
            }
        }
        // The path ends at or inside the context, or else at an element that is still open.
        level + steps.len() >= self.steps.len()
    }
}

pub(crate) fn check_length(steps: &[Step]) -> Result<(), Diagnostic> {
    if steps.len() > MAX_STEPS {
        return Err(Diagnostic::error(format!(
            "a path has at most {MAX_STEPS} steps"
        )));
    }
    Ok(())
}

pub(super) fn parse(text: &str) -> Result<Path, Diagnostic> {
    Path::parse(text).ok_or_else(|| {
        Diagnostic::error(format!("`{text}` is not a path"))
            .with_help("a path is `.`, or has the form `../Parent/Child[1]/@attribute`")
    })
}

/// The type that some steps lead to, if the schema has them.
pub(super) fn reach(graph: &Graph, from: TypeId, steps: &[Step]) -> Option<TypeId> {
    steps.iter().try_fold(from, |ty, step| {
        let member = members(graph, ty).find(|member| member.is(step))?;
        Some(member.ty)
    })
}

/// A child element or an attribute of a type.
struct Member<'g> {
    name: &'g Name,
    /// The step to it, as the runtime spells it.
    spelling: Cow<'g, str>,
    ty: TypeId,
}

impl Member<'_> {
    /// The step to it, as a rule file spells it.
    fn written(&self) -> String {
        self.spelling.replace("*:", "")
    }

    fn is(&self, step: &Step) -> bool {
        self.spelling == step.name || (step.attribute().is_some() && self.written() == step.name)
    }
}

fn members(graph: &Graph, ty: TypeId) -> impl Iterator<Item = Member<'_>> {
    let elements = children(graph, ty).map(|element| Member {
        name: &graph[element].name,
        spelling: graph[element].name.local().into(),
        ty: graph[element].ty,
    });
    let uses = graph[ty].complex().map_or(&[][..], |ty| &ty.attributes);
    elements.chain(uses.iter().map(|used| Member {
        name: &graph[used.attribute].name,
        spelling: attribute_step(&graph[used.attribute].name).into(),
        ty: graph[used.attribute].ty,
    }))
}

/// Takes a step into a wildcard's content. No schema describes that, so all of it is text.
fn foreign(
    graph: &Graph,
    from: TypeId,
    before: Option<&Step>,
    (namespace, local): (&str, &str),
) -> Result<TypeId, Diagnostic> {
    let mut leaves = particle(graph, from).into_iter().flat_map(Particle::leaves);
    let is_admitted = before.is_some_and(|step| step.foreign().is_some())
        || leaves.any(
            |leaf| matches!(&leaf.term, Term::Wildcard(it) if it.namespaces.admits(namespace)),
        );
    if !is_admitted || !is_ncname(local) {
        let message = format!("no wildcard admits `{{{namespace}}}{local}` here");
        return Err(Diagnostic::error(message));
    }
    Ok(TypeId::of(Builtin::String))
}

/// Takes one step, and spells it as the runtime does.
fn descend(graph: &Graph, from: TypeId, step: &Step) -> Result<(Step, TypeId), Diagnostic> {
    let mut found = members(graph, from).filter(|member| member.is(step));
    let owner = || match &graph[from].name {
        Some(name) => format!("`{}`", name.local()),
        None => "this element".to_owned(),
    };
    let Some(member) = found.next() else {
        let names: Vec<_> = members(graph, from).map(|it| it.written()).collect();
        let message = format!("{} has no `{}`", owner(), step.name);
        return Err(
            Diagnostic::error(message).suggest(&step.name, names.iter().map(String::as_str))
        );
    };
    if found.any(|other| other.name != member.name) {
        let message = format!("{} has `{}` in two namespaces", owner(), step.name);
        return Err(Diagnostic::error(message));
    }
    if step.attribute().is_some() && step.index.is_some() {
        return Err(Diagnostic::error("an attribute takes no index"));
    }
    let step = Step {
        name: member.spelling.into_owned(),
        index: step.index,
    };
    Ok((step, member.ty))
}

fn particle(graph: &Graph, ty: TypeId) -> Option<&Particle> {
    match &graph[ty].complex()?.content {
        Content::Elements { particle, .. } => Some(particle),
        Content::Empty | Content::Simple(_) => None,
    }
}

/// The declared children of a type.
pub(crate) fn children(graph: &Graph, ty: TypeId) -> impl Iterator<Item = ElementId> {
    elements(graph, particle(graph, ty))
}

/// The declarations that a particle matches.
pub(super) fn elements(
    graph: &Graph,
    particle: Option<&Particle>,
) -> impl Iterator<Item = ElementId> {
    let leaves = particle.into_iter().flat_map(Particle::leaves);
    let declared = leaves.filter_map(|leaf| match leaf.term {
        Term::Element(element) => Some(element),
        Term::Wildcard(_) | Term::Group(_) => None,
    });
    declared.flat_map(|element| graph.candidates(element))
}

/// Whether a type can have several children of this name.
pub(crate) fn repeats(graph: &Graph, ty: TypeId, name: &str) -> bool {
    particle(graph, ty).is_some_and(|particle| Order::of(graph, particle, name, name).follows)
}

/// What a particle allows of two names.
#[derive(Clone, Copy, Default)]
struct Order {
    first: bool,
    second: bool,
    /// Whether the second can come after the first.
    follows: bool,
}

impl Order {
    fn of(graph: &Graph, particle: &Particle, first: &str, second: &str) -> Self {
        let mut order = Self::default();
        match &particle.term {
            Term::Wildcard(_) => {}
            Term::Element(element) => {
                for candidate in graph.candidates(*element) {
                    order.first |= graph[candidate].name.local() == first;
                    order.second |= graph[candidate].name.local() == second;
                }
            }
            Term::Group(group) => {
                for member in &group.particles {
                    let next = Self::of(graph, member, first, second);
                    let in_turn = order.first && next.second;
                    order.follows |= next.follows
                        || match group.compositor {
                            Compositor::Sequence => in_turn,
                            Compositor::All => in_turn || (order.second && next.first),
                            Compositor::Choice => false,
                        };
                    order.first |= next.first;
                    order.second |= next.second;
                }
            }
        }
        order.follows |= particle.occurs.repeats() && order.first && order.second;
        order
    }
}
