//! A canonical text of a schema.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use venetian_runtime::internal::{Printable, XML_NAMESPACE, XSD_NAMESPACE};

use crate::Name;
use crate::emit::notation::{self, Notation};
use crate::graph::{
    AttributeId, AttributeUse, ComplexType, Compositor, Content, Derivation, DerivationSet,
    ElementId, FacetKind, Graph, Occurs, Particle, SimpleType, Term, TypeId, TypeKind, Variety,
};

/// Deeper lines are indented no further, so that the text stays linear in the schema's size.
const MAX_INDENT: usize = 64;

/// One section for each namespace, in an order that the files do not affect.
pub(crate) fn outline(graph: &Graph) -> String {
    let notation = Notation::new(graph);
    let names = (graph.global_elements.keys())
        .chain(graph.global_attributes.keys())
        .chain(graph.global_types.keys());
    let mut namespaces: BTreeSet<&str> = names.map(Name::namespace).collect();
    namespaces.retain(|uri| ![XSD_NAMESPACE, XML_NAMESPACE].contains(uri));
    let several = namespaces.len() > 1;
    let sections = namespaces.into_iter().map(|home| {
        let heading = match notation.prefix(home) {
            Some(prefix) if several => format!("namespace {} as {prefix}", Printable(home)),
            _ if home.is_empty() => "no namespace".to_owned(),
            _ => format!("namespace {}", Printable(home)),
        };
        let section = Section {
            graph,
            notation: &notation,
            home,
            shown: FxHashMap::default(),
        };
        format!("{heading}\n{}", section.write())
    });
    Vec::from_iter(sections).join("\n")
}

/// A part of the schema that becomes one line, and may have more items below it.
enum Item<'a> {
    Line(String),
    Global(ElementId),
    Attribute(AttributeId),
    Definition(&'a Name, TypeId),
    Particle(&'a Particle),
    Use(&'a AttributeUse),
    /// A label, and the type that follows it.
    Typed(&'static str, TypeId),
}

type Entry<'a> = (String, Vec<Item<'a>>);

/// The outline of one namespace.
struct Section<'a> {
    graph: &'a Graph,
    notation: &'a Notation,
    home: &'a str,
    /// Where each anonymous type was first written out. Groups can repeat such a type, even inside
    /// itself.
    shown: FxHashMap<TypeId, String>,
}

impl<'a> Section<'a> {
    fn write(mut self) -> String {
        let (graph, home) = (self.graph, self.home);
        let elements = within(&graph.global_elements, home).map(|(n, id)| (n, Item::Global(id)));
        let attributes =
            within(&graph.global_attributes, home).map(|(n, id)| (n, Item::Attribute(id)));
        let types = within(&graph.global_types, home).map(|(n, id)| (n, Item::Definition(n, id)));
        let mut text = String::new();
        for (name, item) in elements.chain(attributes).chain(types) {
            text.push('\n');
            let mut pending = vec![(0, item)];
            while let Some((depth, item)) = pending.pop() {
                let (line, below) = self.entry(item, name.local());
                text += &format!("{}{line}\n", "  ".repeat(depth.min(MAX_INDENT)));
                pending.extend(below.into_iter().rev().map(|item| (depth + 1, item)));
            }
        }
        text
    }

    fn entry(&mut self, item: Item<'a>, owner: &str) -> Entry<'a> {
        let graph = self.graph;
        match item {
            Item::Line(line) => (line, Vec::new()),
            Item::Global(id) => {
                let label = format!("element {}", graph[id].name.local());
                self.element(label, id, owner)
            }
            Item::Attribute(id) => {
                let label = format!("attribute {}", graph[id].name.local());
                let (line, below) = self.typed(label, graph[id].ty, owner);
                let constraint = graph[id].constraint.as_ref().map(notation::constraint);
                (with(line, constraint), below)
            }
            Item::Definition(name, id) => {
                let (head, below) = self.definition(id);
                (format!("type {}: {head}", name.local()), below)
            }
            Item::Typed(label, id) => self.typed(label.to_owned(), id, owner),
            Item::Particle(particle) => self.particle(particle, owner),
            Item::Use(usage) => {
                let attribute = &graph[usage.attribute];
                let name = self.notation.name(&attribute.name, "");
                let label = format!("@{name}{}", if usage.required { "" } else { " 0..1" });
                let (line, below) = if attribute.is_global {
                    (format!("{label}: ref"), Vec::new())
                } else {
                    self.typed(label, attribute.ty, owner)
                };
                (
                    with(line, usage.constraint.as_ref().map(notation::constraint)),
                    below,
                )
            }
        }
    }

    fn name(&self, name: &Name) -> String {
        self.notation.name(name, self.home)
    }

    fn particle(&mut self, particle: &'a Particle, owner: &str) -> Entry<'a> {
        let occurs = match particle.occurs {
            Occurs::ONCE => String::new(),
            occurs => format!(" {}", notation::occurs(occurs)),
        };
        match &particle.term {
            Term::Element(id) => {
                let label = format!("{}{occurs}", self.name(&self.graph[*id].name));
                if self.graph[*id].is_global {
                    (format!("{label}: ref"), Vec::new())
                } else {
                    self.element(label, *id, owner)
                }
            }
            Term::Wildcard(wildcard) => {
                let wildcard = notation::wildcard(wildcard, self.home);
                (format!("*{occurs}: {wildcard}"), Vec::new())
            }
            Term::Group(group) => {
                let line = format!("({}){occurs}", notation::compositor(group.compositor));
                (line, members(&group.particles, group.compositor))
            }
        }
    }

    fn element(&mut self, label: String, id: ElementId, owner: &str) -> Entry<'a> {
        let element = &self.graph[id];
        let (line, mut below) = self.typed(label, element.ty, owner);
        let head = element.head.map(|head| self.name(&self.graph[head].name));
        let facts = [
            element.is_abstract.then(|| "abstract".to_owned()),
            element.nillable.then(|| "nillable".to_owned()),
            element.constraint.as_ref().map(notation::constraint),
            head.map(|head| format!("substitutes {head}")),
            methods("block", element.block),
            methods("final", element.final_set),
        ];
        let identities = element.identities.iter();
        below.extend(sorted(
            identities.map(|i| self.notation.identity(i, self.home)),
        ));
        (facts.into_iter().fold(line, with), below)
    }

    /// A named type by its name, an anonymous one in place.
    fn typed(&mut self, label: String, id: TypeId, owner: &str) -> Entry<'a> {
        if let Some(name) = &self.graph[id].name {
            return (format!("{label}: {}", self.name(name)), Vec::new());
        }
        if let Some(place) = self.shown.get(&id) {
            return (format!("{label}: as {place}"), Vec::new());
        }
        let word = label.trim_start_matches("element ").split(' ').next();
        self.shown
            .insert(id, format!("{} in {owner}", word.unwrap_or_default()));
        let (head, below) = self.definition(id);
        (format!("{label}: {head}"), below)
    }

    fn definition(&self, id: TypeId) -> Entry<'a> {
        let ty = &self.graph[id];
        let (head, below) = match &ty.kind {
            TypeKind::Simple(simple) => self.simple(id, simple),
            TypeKind::Complex(complex) => self.complex(id, complex),
        };
        (with(head, methods("final", ty.final_set)), below)
    }

    /// Gives `verb Name` for a named type. An anonymous type is written out below the verb.
    fn reference(&self, verb: &str, label: &'static str, id: TypeId) -> Entry<'a> {
        match &self.graph[id].name {
            Some(name) => (format!("{verb} {}", self.name(name)), Vec::new()),
            None => (verb.to_owned(), vec![Item::Typed(label, id)]),
        }
    }

    fn simple(&self, id: TypeId, simple: &'a SimpleType) -> Entry<'a> {
        let base = self.graph[id].base;
        let constructed = (self.graph[base].simple()).is_none_or(|b| b.variety == Variety::Atomic);
        let (head, mut below) = match &simple.variety {
            Variety::List(item) if constructed => self.reference("list of", "(item)", *item),
            Variety::Union(members) if constructed => {
                let members = members.iter().map(|id| Item::Typed("(member)", *id));
                ("union".to_owned(), members.collect())
            }
            _ => self.reference("restricts", "(base)", base),
        };
        below.extend(facets(simple));
        (head, below)
    }

    fn complex(&self, id: TypeId, complex: &'a ComplexType) -> Entry<'a> {
        let ty = &self.graph[id];
        let extends = ty.derivation == Derivation::Extension;
        let (head, mut below) = match ty.base {
            base if extends => self.reference("extends", "(base)", base),
            TypeId::ANY => ("complex".to_owned(), Vec::new()),
            base => self.reference("restricts", "(base)", base),
        };
        let own = match &complex.content {
            _ if extends => complex.extension.as_ref(),
            Content::Elements { particle, .. } => Some(particle),
            Content::Simple(text) if self.graph.text_type(ty.base) != Some(*text) => {
                below.push(Item::Typed("(text)", *text));
                None
            }
            Content::Simple(_) | Content::Empty => None,
        };
        below.extend(members(own, Compositor::Sequence));
        let mut uses: Vec<_> = complex.attributes.iter().filter(|u| !u.inherited).collect();
        uses.sort_by_key(|usage| &self.graph[usage.attribute].name);
        below.extend(uses.into_iter().map(Item::Use));
        let prohibited = complex
            .prohibited
            .iter()
            .map(|name| self.notation.name(name, ""));
        below.extend(sorted(
            prohibited.map(|name| format!("@{name}: prohibited")),
        ));
        let wildcard = complex.attribute_wildcard.iter();
        below.extend(sorted(
            wildcard.map(|w| format!("@*: {}", notation::wildcard(w, self.home))),
        ));
        let mixed = matches!(complex.content, Content::Elements { mixed: true, .. });
        let facts = [
            complex.is_abstract.then(|| "abstract".to_owned()),
            mixed.then(|| "mixed".to_owned()),
            methods("block", complex.block),
        ];
        (facts.into_iter().fold(head, with), below)
    }
}

/// The global components of one namespace.
fn within<'a, T: Copy>(
    globals: &'a BTreeMap<Name, T>,
    namespace: &'a str,
) -> impl Iterator<Item = (&'a Name, T)> {
    let rest = globals.range(Name::new(namespace, "")..);
    rest.map_while(move |(name, id)| (name.namespace() == namespace).then_some((name, *id)))
}

/// The particles of a group. Nested groups that change nothing are flattened.
fn members<'a>(
    particles: impl IntoIterator<Item = &'a Particle>,
    compositor: Compositor,
) -> Vec<Item<'a>> {
    let member = |particle: &'a Particle| match &particle.term {
        Term::Group(group)
            if particle.occurs == Occurs::ONCE
                && (group.compositor == compositor || group.particles.len() == 1) =>
        {
            members(&group.particles, compositor)
        }
        _ => vec![Item::Particle(particle)],
    };
    particles.into_iter().flat_map(member).collect()
}

fn facets<'a>(simple: &SimpleType) -> impl Iterator<Item = Item<'a>> + use<'a> {
    let lines = simple.facets.iter().map(|facet| {
        let value = notation::literal(&facet.value);
        let line = match facet.kind {
            FacetKind::Enumeration => format!("code {value}"),
            kind => format!("{} {value}", kind.name()),
        };
        (
            facet.kind,
            with(line, facet.fixed.then(|| "fixed".to_owned())),
        )
    });
    BTreeSet::from_iter(lines)
        .into_iter()
        .map(|(_, line)| Item::Line(line))
}

fn sorted<'a>(lines: impl Iterator<Item = String>) -> impl Iterator<Item = Item<'a>> {
    BTreeSet::from_iter(lines).into_iter().map(Item::Line)
}

fn methods(keyword: &str, set: DerivationSet) -> Option<String> {
    let methods = notation::methods(set);
    (!methods.is_empty()).then(|| format!("{keyword} {methods}"))
}

fn with(line: String, fact: Option<String>) -> String {
    match fact {
        Some(fact) => format!("{line}, {fact}"),
        None => line,
    }
}
