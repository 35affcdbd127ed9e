//! Finds the elements that the context of a rule names.

use std::cell::RefCell;
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use venetian_runtime::internal::rules::Step;

use super::message::MessageId;
use super::scope::{elements, parse, reach};
use super::{Anchor, Scope, children};
use crate::Diagnostic;
use crate::graph::{ElementId, Graph, TypeId};

/// How many paths a root may have for `//` to search them.
const MOST_PATHS: usize = 100_000;

/// Resolves contexts against one graph.
pub(super) struct Contexts<'g> {
    pub graph: &'g Graph,
    /// The paths under each root that `//` has searched.
    outlines: RefCell<BTreeMap<ElementId, Outline<'g>>>,
}

impl<'g> Contexts<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        Self {
            graph,
            outlines: RefCell::default(),
        }
    }

    /// The global elements of some namespaces.
    pub fn roots(&self, namespaces: &BTreeSet<&str>) -> Vec<ElementId> {
        let globals = self.graph.global_elements.iter();
        let ours = globals.filter(|(name, _)| namespaces.contains(name.namespace()));
        ours.map(|(_, root)| *root).collect()
    }

    /// The scopes of a context. If the file serves several versions, there may be none.
    pub fn resolve(
        &self,
        text: &str,
        namespaces: &BTreeSet<&str>,
        serves_versions: bool,
    ) -> Result<Vec<Scope<'g>>, Diagnostic> {
        let rest = text.strip_prefix("//").or(text.strip_prefix('/'));
        let path = parse(rest.unwrap_or(text))?;
        let (0, Some((Step { name, index: None }, steps))) = (path.up, path.steps.split_first())
        else {
            return Err(Diagnostic::error(
                "a context starts with a type's name, or with `/` and a root element's",
            ));
        };
        if text.starts_with("//") {
            let scopes = self.search(&path.steps, namespaces)?;
            if scopes.is_empty() && !serves_versions {
                return Err(Diagnostic::error(format!("no element matches `{text}`")));
            }
            return Ok(scopes);
        }
        let graph = self.graph;
        let mut all: Vec<_> = match rest {
            Some(_) => graph
                .global_elements
                .values()
                .map(|id| Anchor::Root(*id))
                .collect(),
            None => graph
                .global_types
                .values()
                .map(|id| Anchor::Type(*id))
                .collect(),
        };
        all.retain(|anchor| namespaces.contains(anchor.namespace(graph)));
        let mut anchors = all.clone();
        anchors.retain(|anchor| self.local(*anchor) == name);
        if serves_versions || anchors.is_empty() {
            anchors.extend(self.other_versions(name, &all, &anchors));
        }
        if serves_versions {
            anchors.retain(|anchor| reach(graph, anchor.ty(graph), steps).is_some());
        } else if anchors.is_empty() {
            let kind = rest.map_or("type", |_| "root element");
            return Err(Diagnostic::error(format!("there is no {kind} `{name}`"))
                .with_help("a context is `Type`, `Type/Child`, `/Root/Child` or `//Child`")
                .suggest(name, all.iter().map(|anchor| self.local(*anchor))));
        }
        let scopes = anchors.iter().map(|it| Scope::new(graph, *it, steps));
        scopes.collect()
    }

    /// A warning if a context with `//` misses elements, since it follows only the declared types.
    pub fn blind_spot(&self, text: &str) -> Option<Diagnostic> {
        let graph = self.graph;
        let first = parse(text.strip_prefix("//")?)
            .ok()?
            .steps
            .into_iter()
            .next()?;
        let elements = graph.elements.iter().filter(|element| !element.is_abstract);
        let mut declared: BTreeSet<_> = elements.map(|element| element.ty).collect();
        declared.remove(&TypeId::ANY);
        let mut seen = BTreeSet::new();
        let ty = graph
            .global_types
            .iter()
            .find(|(_, ty)| {
                let mut bases = graph.ancestors(**ty).skip(1);
                bases.any(|base| declared.contains(&base))
                    && adds(graph, **ty, &first.name, &mut seen)
            })?
            .0
            .local();
        let message =
            format!("`{text}` is not judged in what `{ty}` adds where `xsi:type` names it");
        Some(Diagnostic::warning(message).with_help("take types as the contexts"))
    }

    fn local(&self, anchor: Anchor) -> &'g str {
        anchor.name(self.graph).map_or("", |name| name.local())
    }

    /// In each ISO 20022 message that lacks a component, its other versions: `PostalAddress6`
    /// for `PostalAddress24`.
    fn other_versions(&self, name: &str, all: &[Anchor], exact: &[Anchor]) -> Vec<Anchor> {
        let graph = self.graph;
        let mut versions = BTreeSet::new();
        for anchor in all {
            let namespace = anchor.namespace(graph);
            if let Anchor::Type(ty) = *anchor
                && graph[ty].complex().is_some()
                && unversioned(self.local(*anchor)) == unversioned(name)
                && MessageId::of(graph, namespace).is_some()
                && exact.iter().all(|it| it.namespace(graph) != namespace)
            {
                versions.insert(ty);
            }
        }
        // A derived type inherits the rule.
        let is_derived = |ty| graph.ancestors(ty).skip(1).any(|it| versions.contains(&it));
        let bases = versions.iter().filter(|ty| !is_derived(**ty));
        bases.map(|ty| Anchor::Type(*ty)).collect()
    }

    /// Every path from a root that ends in these steps.
    fn search(
        &self,
        steps: &[Step],
        namespaces: &BTreeSet<&str>,
    ) -> Result<Vec<Scope<'g>>, Diagnostic> {
        let (mut outlines, mut scopes) = (self.outlines.borrow_mut(), Vec::new());
        for root in self.roots(namespaces) {
            let outline = match outlines.entry(root) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(vacant) => vacant.insert(Outline::of(self.graph, root)?),
            };
            for (index, place) in outline.0.iter().enumerate().skip(1) {
                if place.name == steps[0].name && reach(self.graph, place.ty, &steps[1..]).is_some()
                {
                    let path = [&outline.path(index), &steps[1..]].concat();
                    scopes.push(Scope::new(self.graph, Anchor::Root(root), &path)?);
                }
            }
        }
        Ok(scopes)
    }
}

/// Whether a type adds to its base an element of this name, at any depth. The `seen` types are
/// known to hold none.
fn adds(graph: &Graph, ty: TypeId, name: &str, seen: &mut BTreeSet<TypeId>) -> bool {
    let added = graph[ty].complex().and_then(|it| it.extension.as_ref());
    let mut pending: Vec<_> = elements(graph, added).collect();
    while let Some(element) = pending.pop() {
        let element = &graph[element];
        if element.name.local() == name {
            return true;
        }
        if seen.insert(element.ty) {
            pending.extend(children(graph, element.ty));
        }
    }
    false
}

/// A component's name without its version or a guideline's suffix, and whether it is a choice.
fn unversioned(name: &str) -> (&str, bool) {
    let end = name.find(|c: char| c.is_ascii_digit() || c == '_');
    let stem = &name[..end.unwrap_or(name.len())];
    (stem.trim_end_matches("Choice"), name.contains("Choice"))
}

/// Every place that an element can have under a root, which is the first.
struct Outline<'g>(Vec<Place<'g>>);

#[derive(Clone, Copy)]
struct Place<'g> {
    name: &'g str,
    ty: TypeId,
    parent: Option<usize>,
}

impl<'g> Outline<'g> {
    fn of(graph: &'g Graph, root: ElementId) -> Result<Self, Diagnostic> {
        let place = |element: ElementId, parent| Place {
            name: graph[element].name.local(),
            ty: graph[element].ty,
            parent,
        };
        let (mut places, mut next) = (vec![place(root, None)], 0);
        while let Some(parent) = places.get(next) {
            let first = places.len();
            for child in children(graph, parent.ty).map(|it| place(it, Some(next))) {
                if places[first..].iter().all(|it| it.name != child.name) {
                    places.push(child);
                }
            }
            if places.len() > MOST_PATHS {
                let message = format!(
                    "`//` cannot search `{}`, which is recursive or has over {MOST_PATHS} paths",
                    places[0].name
                );
                return Err(Diagnostic::error(message).with_help("take a type as the context"));
            }
            next += 1;
        }
        Ok(Self(places))
    }

    fn path(&self, mut index: usize) -> Vec<Step> {
        let mut steps = Vec::new();
        while let Some(parent) = self.0[index].parent {
            steps.push(Step::new(self.0[index].name));
            index = parent;
        }
        steps.reverse();
        steps
    }
}
