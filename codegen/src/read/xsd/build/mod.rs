//! Makes the graph's components from the definitions.
//!
//! Only what a component is made of is built by recursion: its base, members and groups. An
//! element just points to its type, which waits its turn, so long chains of them need no stack.

mod assertions;
mod attributes;
mod complex;
mod elements;
mod extent;
mod identity;
mod inheritance;
mod particles;
mod redefinitions;
mod references;
mod simple;
mod values;

use std::rc::Rc;
use std::sync::Arc;

use extent::{Extent, Measured};
use rustc_hash::{FxHashMap, FxHashSet};

use super::check::{Checker, Effort};
use super::definitions::{DefinitionId, Definitions, Space};
use super::documents::{Document, DocumentSet};
use super::findings::Findings;
use super::item::Item;
use super::syntax::Tag;
use crate::Diagnostic;
use crate::graph::{
    Attribute, AttributeId, Builtin, ComplexType, Element, ElementId, Graph, Group, Namespace,
    Type, TypeId, TypeKind,
};
use crate::input::source::Span;
use crate::input::{SchemaLimits, past_limit};

/// An error was reported, here or in something that is needed here.
#[derive(Clone, Copy)]
struct Reported;

type Built<T> = Result<T, Reported>;

/// How far a component that others are made of has come.
#[derive(Clone)]
enum State<T> {
    Waiting,
    Building,
    Done(Built<T>),
}

/// The component that stands for a definition from the start.
#[derive(Clone, Copy)]
enum Reserved {
    Type(TypeId),
    Element(ElementId),
    Attribute(AttributeId),
    Nothing,
}

struct Builder<'a, 'g> {
    graph: &'g mut Graph,
    set: &'a DocumentSet,
    definitions: &'a Definitions<'a>,
    limits: &'a SchemaLimits,
    findings: &'g mut Findings,
    /// One for each definition.
    reserved: Vec<Reserved>,
    /// One for each type of the graph; a type without an item was made whole.
    types: Vec<(Option<Item<'a>>, State<Extent>)>,
    groups: FxHashMap<DefinitionId, State<Measured<Arc<Group>>>>,
    attribute_groups: FxHashMap<DefinitionId, State<Rc<attributes::Attributes<'a>>>>,
    /// Every element, with its declaration.
    elements: Vec<(ElementId, Item<'a>)>,
    members: FxHashMap<ElementId, Vec<ElementId>>,
    broken_elements: FxHashSet<ElementId>,
    broken_attributes: FxHashSet<AttributeId>,
    identities: identity::Identities<'a>,
    /// The namespaces whose missing file has been reported.
    reported_missing: FxHashSet<&'a str>,
    /// How many definitions and groups are being built, one inside the other.
    depth: usize,
    /// The particles and attributes of all types so far.
    spent: usize,
    effort: Effort,
}

pub fn build<'a>(
    graph: &mut Graph,
    set: &'a DocumentSet,
    definitions: &'a Definitions<'a>,
    limits: &'a SchemaLimits,
    findings: &mut Findings,
) {
    add_namespaces(graph, &set.documents);
    let mut builder = Builder {
        types: vec![(None, State::Done(Ok(Extent::default()))); graph.types.len()],
        graph,
        set,
        definitions,
        limits,
        findings,
        reserved: Vec::new(),
        groups: FxHashMap::default(),
        attribute_groups: FxHashMap::default(),
        elements: Vec::new(),
        members: FxHashMap::default(),
        broken_elements: FxHashSet::default(),
        broken_attributes: FxHashSet::default(),
        identities: identity::Identities::default(),
        reported_missing: FxHashSet::default(),
        depth: 0,
        spent: 0,
        effort: Effort::new(limits.total_particles),
    };
    builder.reserve();
    builder.build_definitions();
    builder.link_substitution_groups();
    builder.finish_elements();
    builder.resolve_keyrefs();
    builder.check_group_redefinitions();
    builder.check_content();
    builder.note_assertions();
}

fn add_namespaces(graph: &mut Graph, documents: &[Document]) {
    for document in documents {
        let namespace = graph.namespaces.entry(document.namespace.clone());
        namespace.or_insert_with(|| Namespace {
            meta: Item::root(document).meta(),
            ..Namespace::default()
        });
    }
    // A namespace's own files have the first say on its prefix.
    for own in [true, false] {
        for document in documents {
            for (prefix, uri) in document.root.scope.bindings() {
                if let Some(namespace) = graph.namespaces.get_mut(uri)
                    && !prefix.is_empty()
                    && own == (*uri == document.namespace)
                {
                    namespace.prefix.get_or_insert_with(|| prefix.clone());
                }
            }
        }
    }
    if let Some(xml) = graph
        .namespaces
        .get_mut(venetian_runtime::internal::XML_NAMESPACE)
    {
        xml.prefix = Some("xml".into());
    }
}

impl<'a> Builder<'a, '_> {
    fn report(&mut self, diagnostic: Diagnostic) -> Reported {
        self.findings.push(diagnostic);
        Reported
    }

    /// Gives every global component its id, so that references need not wait for it.
    fn reserve(&mut self) {
        for definition in &self.definitions.all {
            let item = definition.item;
            let name = item.global_name();
            let reserved = match definition.space {
                Space::Type => {
                    let id = self.reserve_type(item);
                    if definition.is_current {
                        self.graph[id].name = Some(name.clone());
                        self.graph.global_types.insert(name, id);
                    }
                    Reserved::Type(id)
                }
                Space::Element => {
                    let id = self
                        .graph
                        .add_element(Element::new(name.clone(), TypeId::ANY));
                    self.graph[id].is_global = true;
                    self.graph.global_elements.insert(name, id);
                    Reserved::Element(id)
                }
                Space::Attribute => {
                    let id = self.reserve_attribute(name.clone(), true);
                    self.graph.global_attributes.insert(name, id);
                    Reserved::Attribute(id)
                }
                Space::Group | Space::AttributeGroup | Space::Notation => Reserved::Nothing,
            };
            self.reserved.push(reserved);
        }
    }

    fn reserve_type(&mut self, item: Item<'a>) -> TypeId {
        self.types.push((Some(item), State::Waiting));
        let kind = TypeKind::Complex(ComplexType::default());
        self.graph.add_type(Type::new(None, TypeId::ANY, kind))
    }

    fn reserve_attribute(&mut self, name: crate::Name, is_global: bool) -> AttributeId {
        self.graph.add_attribute(Attribute {
            name,
            ty: TypeId::of(Builtin::AnySimpleType),
            is_global,
            constraint: None,
            meta: Default::default(),
        })
    }

    /// Failures are recorded with each component, so their results are not needed here.
    fn build_definitions(&mut self) {
        let all = &self.definitions.all;
        // A use takes its declaration's value, so attributes come first.
        for (index, definition) in all.iter().enumerate() {
            if let Reserved::Attribute(id) = self.reserved[index]
                && self.declare_attribute(id, definition.item).is_err()
            {
                self.broken_attributes.insert(id);
            }
        }
        for (index, definition) in all.iter().enumerate() {
            let (id, item) = (DefinitionId(index), definition.item);
            let _ = match (self.reserved[index], definition.space) {
                (Reserved::Type(id), _) => self.complete(id, item).map(drop),
                (Reserved::Element(id), _) => self.declare_element(id, item),
                (_, Space::Group) => self.named_group(id, item).map(drop),
                (_, Space::AttributeGroup) => self.attribute_group(id, item).map(drop),
                (_, Space::Notation) => self.notation(item),
                _ => Ok(()),
            };
        }
        let mut next = 0;
        while let Some((item, _)) = self.types.get(next) {
            if let Some(item) = *item {
                let _ = self.complete(TypeId(next as u32), item);
            }
            next += 1;
        }
    }

    fn notation(&mut self, item: Item) -> Built<()> {
        if item.value("public").or(item.value("system")).is_none() && !item.node.flawed {
            return Err(
                self.report(item.error("`xs:notation` needs the attribute `public` or `system`"))
            );
        }
        Ok(())
    }

    /// Builds a type, unless that is done. `user` is what needs it.
    fn complete(&mut self, id: TypeId, user: Item<'a>) -> Built<Extent> {
        let index = id.0 as usize;
        let item = match &self.types[index] {
            (_, State::Done(result)) => return *result,
            (Some(item), State::Waiting) => *item,
            (item, _) => return Err(self.circular(Space::Type, item.unwrap_or(user), user)),
        };
        self.types[index].1 = State::Building;
        let result = self.nested(user, |builder| match item.tag() {
            Tag::SimpleType => builder.simple_type(id, item),
            _ => builder.complex_type(id, item),
        });
        let result = result.and_then(|extent| self.within_limits(extent, item));
        let result = result.and_then(|extent| sound(item).map(|()| extent));
        self.graph[id].meta = item.meta();
        self.types[index].1 = State::Done(result);
        result
    }

    fn check_content(&mut self) {
        for id in self.graph.type_ids().skip(1) {
            if self.is_sound(id) {
                self.check(self.graph[id].meta.span.clone(), |checker| {
                    checker.content(id)
                });
            }
        }
        for (index, definition) in self.definitions.all.iter().enumerate() {
            if let Some(group) = self.built_group(DefinitionId(index)) {
                self.check(Some(definition.item.span()), |checker| {
                    checker.group(&group).err()
                });
            }
        }
    }

    /// Runs a check of the component at `span`, unless a limit on all types together is passed.
    fn check<E: IntoIterator<Item = Diagnostic>>(
        &mut self,
        span: Option<Span>,
        check: impl FnOnce(Checker) -> E,
    ) {
        if self.is_overspent() || self.effort.is_exhausted() {
            return;
        }
        let errors = check(Checker {
            graph: self.graph,
            members: &self.members,
            broken: &self.broken_elements,
            effort: &self.effort,
        });
        if self.effort.is_exhausted() {
            let limit = self.limits.total_particles;
            let message = format!(
                "checking all content models compares more than the limit of {limit} particles"
            );
            self.report(past_limit("total-particles", message).at(span));
        } else {
            self.findings.extend(errors);
        }
    }

    fn is_sound(&self, id: TypeId) -> bool {
        matches!(self.types[id.0 as usize].1, State::Done(Ok(_)))
    }

    fn circular(&mut self, space: Space, definition: Item, user: Item) -> Reported {
        let name = definition.local_name();
        self.report(user.error(format!(
            "the {space} `{name}` is defined in terms of itself"
        )))
    }
}

/// Fails for an item from which the parser dropped something.
fn sound(item: Item) -> Built<()> {
    if item.node.flawed {
        Err(Reported)
    } else {
        Ok(())
    }
}

/// Collects all results, so that an error does not hide the ones after it.
fn all<T>(results: impl Iterator<Item = Built<T>>) -> Built<Vec<T>> {
    let results: Vec<_> = results.collect();
    results.into_iter().collect()
}
