//! One schema, with the indexes and queries that a comparison needs.

use std::collections::BTreeMap;
use std::ops::Deref;

use rustc_hash::FxHashMap;
use venetian_runtime::internal::datatype::Variety;

use super::pair::{Form, Text};
use super::sizes::Sizes;
use crate::graph::{
    AttributeId, AttributeUse, Builtin, Compositor, Content, ElementId, Graph, Identity,
    IdentityKind, NameTest, Occurs, Particle, ProcessContents, Term, TypeId, Wildcard,
};
use crate::{Name, Schema};

/// Stands for all the namespaces that neither schema mentions.
pub const OTHER_NAMESPACE: &str = "urn:example:unmentioned";

/// What an element of a document is validated by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ValidatedBy {
    Declaration(ElementId),
    /// A wildcard that finds no global declaration for the element, or does not look for one.
    Wildcard(ProcessContents),
}

/// An element's type. It is `None` under a `skip` wildcard, where nothing is validated.
pub type ElementType = Option<TypeId>;

/// The strictest role that an element or attribute of some name has in any identity constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum KeyRole {
    No,
    /// It may be a field of an `xs:unique` or `xs:keyref`.
    Compared,
    /// It may be a field of an `xs:key`, and must then be present.
    Required,
}

/// For each name in a content model, its first declaration and how often it can occur in total.
pub type Children<'a> = BTreeMap<&'a Name, (ElementId, Occurs)>;

/// How a type validates an attribute that it admits.
pub struct Admitted<'a> {
    pub text: Text<'a>,
    /// `None` if it is a wildcard that admits the attribute.
    pub usage: Option<&'a AttributeUse>,
}

/// A schema's graph, with indexes for the comparison.
pub struct SchemaView<'a> {
    pub schema: &'a Schema,
    /// Whether documents that use `xsi:type` without need are left out.
    pub ignores_xsi_type: bool,
    /// The named, concrete types of the schema's own that derive from each type.
    derived: FxHashMap<TypeId, Vec<TypeId>>,
    pub(super) sizes: Sizes,
    uses_by_name: FxHashMap<(TypeId, &'a Name), usize>,
    /// The role of each name test that ends a field's path. The flag says whether it tests an
    /// attribute.
    fields: FxHashMap<(NameTest, bool), KeyRole>,
}

impl Deref for SchemaView<'_> {
    type Target = Graph;

    fn deref(&self) -> &Graph {
        &self.schema.graph
    }
}

impl<'a> SchemaView<'a> {
    pub fn new(schema: &'a Schema, ignores_xsi_type: bool) -> Self {
        let graph = &schema.graph;
        let mut derived: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let own = graph
            .global_types
            .values()
            .filter(|id| id.builtin().is_none());
        for id in own.filter(|id| graph[**id].complex().is_none_or(|c| !c.is_abstract)) {
            let bases = graph
                .ancestors(*id)
                .skip(1)
                .filter(|base| base.builtin().is_none());
            for base in bases {
                derived.entry(base).or_default().push(*id);
            }
        }
        let mut view = Self {
            schema,
            ignores_xsi_type,
            derived,
            sizes: Sizes::default(),
            uses_by_name: FxHashMap::default(),
            fields: fields(graph),
        };
        for ty in graph.type_ids() {
            let uses = view.uses(Some(ty)).iter();
            view.uses_by_name.extend(
                uses.map(|usage| (ty, &graph[usage.attribute].name))
                    .zip(0..),
            );
        }
        view.measure();
        view
    }

    /// The type of an element that has no `xsi:type`.
    pub fn own_type(&self, validated_by: ValidatedBy) -> ElementType {
        match validated_by {
            ValidatedBy::Declaration(id) => Some(self[id].ty),
            ValidatedBy::Wildcard(ProcessContents::Skip) => None,
            ValidatedBy::Wildcard(_) => Some(TypeId::ANY),
        }
    }

    pub fn identities(&self, validated_by: ValidatedBy) -> &'a [Identity] {
        match validated_by {
            ValidatedBy::Declaration(id) => &self.schema.graph[id].identities,
            ValidatedBy::Wildcard(_) => &[],
        }
    }

    pub fn is_abstract(&self, ty: ElementType) -> bool {
        ty.and_then(|ty| self[ty].complex())
            .is_some_and(|complex| complex.is_abstract)
    }

    /// The types that a valid instance of the element can have, starting with the declared one.
    pub fn types(&self, validated_by: ValidatedBy) -> Vec<ElementType> {
        let ValidatedBy::Declaration(id) = validated_by else {
            return vec![self.own_type(validated_by)];
        };
        // An element of an abstract type cannot do without `xsi:type`. Leaving its types out would
        // call its content compatible without a look at it.
        let counts = !self.ignores_xsi_type || self.is_abstract(Some(self[id].ty));
        let derived = self
            .derived
            .get(&self[id].ty)
            .filter(|_| counts)
            .into_iter()
            .flatten()
            .copied();
        let possible = |ty: &ElementType| {
            self.permits(validated_by, *ty)
                && (self[id].nillable || self.content_size(*ty).is_some())
        };
        [self[id].ty]
            .into_iter()
            .chain(derived)
            .map(Some)
            .filter(possible)
            .collect()
    }

    /// Whether the element may have this type, by `xsi:type` if need be.
    pub fn permits(&self, validated_by: ValidatedBy, ty: ElementType) -> bool {
        !self.is_abstract(ty)
            && match (validated_by, ty) {
                (ValidatedBy::Declaration(id), Some(ty)) => {
                    self.derives(ty, self[id].ty, self.blocked(id))
                }
                _ => true,
            }
    }

    pub fn particle(&self, ty: ElementType) -> Option<&'a Particle> {
        match &self.schema.graph[ty.unwrap_or(TypeId::ANY)]
            .complex()?
            .content
        {
            Content::Elements { particle, .. } => Some(particle),
            Content::Empty | Content::Simple(_) => None,
        }
    }

    /// The elements that the content names, and how often each can occur in all.
    pub fn children(&self, ty: ElementType) -> Children<'a> {
        self.particle(ty)
            .map(|particle| tally(&self.schema.graph, particle))
            .unwrap_or_default()
    }

    pub fn is_mixed(&self, ty: ElementType) -> bool {
        let complex = self[ty.unwrap_or(TypeId::ANY)].complex();
        complex.is_some_and(|c| matches!(c.content, Content::Elements { mixed: true, .. }))
    }

    pub fn uses(&self, ty: ElementType) -> &'a [AttributeUse] {
        let complex = ty.and_then(|ty| self.schema.graph[ty].complex());
        complex.map_or(&[], |complex| &complex.attributes)
    }

    pub fn attribute_wildcard(&self, ty: ElementType) -> Option<&'a Wildcard> {
        self.schema.graph[ty.unwrap_or(TypeId::ANY)]
            .complex()?
            .attribute_wildcard
            .as_ref()
    }

    /// How a type validates an attribute, if it admits it.
    pub fn attribute(&self, ty: ElementType, name: &Name) -> Option<Admitted<'a>> {
        let graph = &self.schema.graph;
        let text = |form, constraint| Text {
            form,
            constraint,
            fills_empty: false,
        };
        if let Some(index) = ty.and_then(|ty| self.uses_by_name.get(&(ty, name))) {
            let usage = &self.uses(ty)[*index];
            let text = text(
                Form::Typed(graph[usage.attribute].ty),
                usage.constraint.as_ref(),
            );
            return Some(Admitted {
                text,
                usage: Some(usage),
            });
        }
        let wildcard = self
            .attribute_wildcard(ty)
            .filter(|w| w.namespaces.admits(name.namespace()))?;
        let text = match (process(ty, wildcard), graph.global_attributes.get(name)) {
            (ProcessContents::Skip, _) | (ProcessContents::Lax, None) => text(Form::Any, None),
            // No element may have two attributes of type ID.
            (_, Some(id))
                if self.is_id(*id) && self.uses(ty).iter().any(|u| self.is_id(u.attribute)) =>
            {
                return None;
            }
            (_, Some(id)) => text(Form::Typed(graph[*id].ty), graph[*id].constraint.as_ref()),
            (ProcessContents::Strict, None) => return None,
        };
        Some(Admitted { text, usage: None })
    }

    fn is_id(&self, attribute: AttributeId) -> bool {
        self.datatype(self[attribute].ty)
            .is_some_and(|datatype| matches!(datatype.variety(), Variety::Atomic(Builtin::Id)))
    }

    pub fn key_role(&self, name: &Name, is_attribute: bool) -> KeyRole {
        let tests = [
            NameTest::Any,
            NameTest::Namespace(name.namespace().into()),
            NameTest::Name(name.clone()),
        ];
        let found = tests
            .into_iter()
            .filter_map(|test| self.fields.get(&(test, is_attribute)));
        found.copied().max().unwrap_or(KeyRole::No)
    }
}

/// Whether the type is `anyType` or is skipped, so that it allows any content.
pub fn is_open(ty: ElementType) -> bool {
    ty.is_none_or(|ty| ty == TypeId::ANY)
}

/// How a wildcard of this type treats what it admits.
pub fn process(ty: ElementType, wildcard: &Wildcard) -> ProcessContents {
    ty.map_or(ProcessContents::Skip, |_| wildcard.process)
}

fn tally<'a>(graph: &'a Graph, particle: &Particle) -> Children<'a> {
    let (parts, is_choice): (Vec<Children>, _) = match &particle.term {
        Term::Element(id) => {
            let once = |id: ElementId| Children::from([(&graph[id].name, (id, Occurs::ONCE))]);
            (graph.candidates(*id).map(once).collect(), true)
        }
        Term::Wildcard(_) => (Vec::new(), false),
        Term::Group(group) => {
            let parts = group
                .particles
                .iter()
                .map(|particle| tally(graph, particle));
            (parts.collect(), group.compositor == Compositor::Choice)
        }
    };
    let mut mentions: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (name, mention) in parts.iter().flatten() {
        mentions.entry(*name).or_default().push(*mention);
    }
    let total = |mentions: Vec<(ElementId, Occurs)>| {
        let mins = mentions.iter().map(|(_, occurs)| occurs.min);
        let mut maxes = mentions.iter().map(|(_, occurs)| occurs.max);
        let (min, max) = if is_choice {
            (
                mins.min()
                    .filter(|_| mentions.len() == parts.len())
                    .unwrap_or(0),
                maxes.try_fold(0, |most, max| Some(max?.max(most))),
            )
        } else {
            (
                mins.fold(0, u64::saturating_add),
                maxes.try_fold(0, |sum, max| max?.checked_add(sum)),
            )
        };
        let max = max
            .zip(particle.occurs.max)
            .and_then(|(a, b)| a.checked_mul(b));
        (
            mentions[0].0,
            Occurs::new(min.saturating_mul(particle.occurs.min), max),
        )
    };
    mentions
        .into_iter()
        .map(|(name, mentions)| (name, total(mentions)))
        .collect()
}

fn fields(graph: &Graph) -> FxHashMap<(NameTest, bool), KeyRole> {
    let mut fields = FxHashMap::default();
    for element in &graph.elements {
        let itself = NameTest::Name(element.name.clone());
        for identity in &element.identities {
            let key_role = match identity.kind {
                IdentityKind::Key => KeyRole::Required,
                _ => KeyRole::Compared,
            };
            for field in identity.fields.iter().flatten() {
                for selected in &identity.selector {
                    let last = field.attribute.as_ref().or(field.steps.last());
                    let last = match last.or(selected.steps.last()) {
                        _ if last.is_none() && field.descendant => &NameTest::Any,
                        None if selected.descendant => &NameTest::Any,
                        last => last.unwrap_or(&itself),
                    };
                    let entry = fields
                        .entry((last.clone(), field.attribute.is_some()))
                        .or_insert(key_role);
                    *entry = key_role.max(*entry);
                }
            }
        }
    }
    fields
}
