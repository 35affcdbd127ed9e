//! Adds the components of a structure-specific schema to the graph of the standard's schemas.

use std::collections::{BTreeMap, BTreeSet};

use venetian_runtime::Name;
use venetian_runtime::internal::xml::is_ncname;

use super::{Module, Result};
use crate::graph::{
    Attribute, AttributeUse, ComplexType, Compositor, Content, Derivation, DerivationSet, Element,
    ElementId, Graph, Literal, Meta, Namespace, Occurs, Particle, Term, Type, TypeId, TypeKind,
    ValueConstraint, check_target,
};
use crate::read::sdmx::model::{Header, Key};
use crate::{Diagnostic, Error};

/// 1..unbounded
pub(super) const SOME: Occurs = Occurs::new(1, None);

/// How many types and attributes a schema can have. They can grow with the square of a
/// structure's parts, as when each group takes every attribute.
const MAX_DECLARATIONS: usize = 250_000;
/// The bytes of names and documentation that count as one more.
const DECLARATION_BYTES: usize = 256;

pub(super) struct Builder<'w> {
    pub graph: Graph,
    pub target: String,
    /// The module whose types the schema derives from.
    pub frame: Module,
    /// The types made so far for schemes, by class and key, and for components, by id.
    pub scheme_types: BTreeMap<(&'static str, Key), TypeId>,
    pub component_types: BTreeMap<String, TypeId>,
    /// The types of the ids and of the URNs of a scheme's items, for references to them.
    pub item_types: BTreeMap<(&'static str, Key), (TypeId, TypeId)>,
    declarations: usize,
    /// Where the structure is defined.
    origin: Meta,
    /// The names of types that are given out.
    names: BTreeSet<String>,
    warnings: &'w mut Vec<Diagnostic>,
}

/// An unqualified XML attribute to declare.
#[derive(Clone)]
pub(super) struct Field {
    pub name: String,
    pub ty: TypeId,
    pub required: bool,
    pub fixed: Option<String>,
    pub meta: Meta,
}

impl Field {
    pub fn optional(name: &str, ty: TypeId) -> Self {
        Self {
            name: name.to_owned(),
            ty,
            required: false,
            fixed: None,
            meta: Meta::default(),
        }
    }

    pub fn required(self, required: bool) -> Self {
        Self { required, ..self }
    }

    pub fn fixed(self, value: &str) -> Self {
        Self {
            fixed: Some(value.to_owned()),
            ..self
        }
    }
}

/// What a complex type says beyond its name and base.
#[derive(Default)]
pub(super) struct Shape {
    pub is_abstract: bool,
    pub content: Option<Particle>,
    pub fields: Vec<Field>,
    /// The base's attributes to take away, unless a field has the name.
    pub without: &'static [&'static str],
    /// Whether it keeps the base's attribute wildcard.
    pub is_open: bool,
    pub meta: Meta,
}

pub(super) fn sequence(particles: impl IntoIterator<Item = Particle>) -> Particle {
    Particle::group(
        Occurs::ONCE,
        Compositor::Sequence,
        particles.into_iter().collect(),
    )
}

pub(super) fn choice(occurs: Occurs, particles: impl IntoIterator<Item = Particle>) -> Particle {
    Particle::group(occurs, Compositor::Choice, particles.into_iter().collect())
}

pub(super) fn documented(doc: impl Into<String>) -> Meta {
    Meta {
        doc: Some(doc.into()),
        ..Meta::default()
    }
}

/// Refuses an id that must serve as the name of a declaration and cannot.
pub(super) fn check_name(id: &str, meta: &Meta) -> Result<()> {
    if is_ncname(id) && id != "xmlns" {
        return Ok(());
    }
    let message =
        format!("`{id}` must become a name in the schema, but XML does not allow it as one");
    Err(Diagnostic::error(message).at(meta.span.clone()))
}

pub(super) fn clash(name: &str, meta: &Meta) -> Diagnostic {
    let message = format!("the standard gives the name `{name}` to this and to something else");
    Diagnostic::error(message).at(meta.span.clone())
}

impl<'w> Builder<'w> {
    pub fn new(
        mut graph: Graph,
        frame: Module,
        target: String,
        header: &Header,
        warnings: &'w mut Vec<Diagnostic>,
    ) -> Result<Self, Error> {
        let fit = if graph.namespaces.contains_key(&target) {
            Err("belongs to a standard")
        } else {
            check_target(&target)
        };
        if let Err(why) = fit {
            return Err(Error::Usage(format!(
                "the namespace {target:?} {why}; give another with `--namespace`"
            )));
        }
        let namespace = Namespace {
            meta: header.meta.clone(),
            ..Namespace::default()
        };
        graph.namespaces.insert(target.clone(), namespace);
        Ok(Self {
            graph,
            target,
            frame,
            scheme_types: BTreeMap::new(),
            component_types: BTreeMap::new(),
            item_types: BTreeMap::new(),
            declarations: 0,
            origin: header.meta.clone(),
            names: BTreeSet::new(),
            warnings,
        })
    }

    pub fn warn(&mut self, message: String, meta: &Meta) {
        self.warnings
            .push(Diagnostic::warning(message).at(meta.span.clone()));
    }

    /// Counts declarations, and the text that they hold, against the limit.
    fn count(&mut self, declarations: usize, name: &str, meta: &Meta) -> Result<()> {
        let bytes = name.len() + meta.doc.as_ref().map_or(0, String::len);
        self.declarations += declarations + bytes / DECLARATION_BYTES;
        if self.declarations > MAX_DECLARATIONS {
            let message = format!(
                "the schema would have more than the limit of {MAX_DECLARATIONS} declarations"
            );
            return Err(Diagnostic::error(message).at(self.origin.span.clone()));
        }
        Ok(())
    }

    /// Refuses text that is no value of a simple type.
    pub fn check_value(&self, ty: TypeId, text: &str) -> Result<()> {
        let checked = (self.graph.datatype(ty)).map(|it| it.check(text, &Literal::default()));
        match checked {
            Some(Err(error)) => Err(Diagnostic::error(format!(
                "this id is not legal: found {}, expected {}",
                error.found, error.expected
            ))),
            _ => Ok(()),
        }
    }

    pub fn name(&self, local: &str) -> Name {
        Name::new(&self.target, local)
    }

    /// Claims a type name that the standard prescribes. These are claimed before any other.
    pub fn reserve(&mut self, name: &str, meta: &Meta) -> Result<()> {
        check_name(name, meta)?;
        if !self.names.insert(name.to_owned()) {
            return Err(clash(name, meta));
        }
        Ok(())
    }

    pub fn is_free(&self, name: &str) -> bool {
        !self.names.contains(name)
    }

    /// Claims a type name that is ours to choose: `wish`, or else one like it.
    pub fn free_name(&mut self, wish: &str) -> String {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
        let mut stem = wish.replace(|c| !is_plain(c), "_");
        if !stem.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            stem.insert(0, '_');
        }
        let mut name = stem.clone();
        let mut number = 1u64;
        while !self.names.insert(name.clone()) {
            number += 1;
            name = format!("{stem}.{number}");
        }
        name
    }

    fn standard<Id: Copy>(globals: &BTreeMap<Name, Id>, module: Module, local: &str) -> Result<Id> {
        let name = Name::new(&module.namespace(), local);
        let lacking = || Diagnostic::error(format!("the SDMX schemas lack `{name}`"));
        globals.get(&name).copied().ok_or_else(lacking)
    }

    pub fn frame_type(&self, name: &str) -> Result<TypeId> {
        Self::standard(&self.graph.global_types, self.frame, name)
    }

    pub fn common_type(&self, name: &str) -> Result<TypeId> {
        Self::standard(&self.graph.global_types, self.frame.common(), name)
    }

    /// A reference to a global element of the common namespace.
    pub fn common_element(&self, name: &str, occurs: Occurs) -> Result<Particle> {
        let element = Self::standard(&self.graph.global_elements, self.frame.common(), name)?;
        Ok(Particle::new(occurs, Term::Element(element)))
    }

    /// A 2.1 content model: `common:Annotations`, then these.
    pub fn annotated(&self, rest: impl IntoIterator<Item = Particle>) -> Result<Option<Particle>> {
        let annotations = self.common_element("Annotations", Occurs::OPTIONAL)?;
        Ok(Some(sequence([annotations].into_iter().chain(rest))))
    }

    pub fn local(&mut self, element: Element, occurs: Occurs) -> Particle {
        Particle::new(occurs, Term::Element(self.graph.add_element(element)))
    }

    pub fn unqualified(&mut self, name: &str, ty: TypeId, occurs: Occurs) -> Particle {
        self.local(Element::new(Name::new("", name), ty), occurs)
    }

    /// A global element in the substitution group of the frame's element `head`.
    pub fn substitute(&mut self, name: &str, ty: TypeId, head: &str) -> Result<ElementId> {
        let element = Element {
            is_global: true,
            head: Some(Self::standard(
                &self.graph.global_elements,
                self.frame,
                head,
            )?),
            ..Element::new(self.name(name), ty)
        };
        let id = self.graph.add_element(element);
        self.graph.global_elements.insert(self.name(name), id);
        Ok(id)
    }

    /// Adds a type under a name that is claimed, or under none.
    pub fn define(&mut self, name: Option<&str>, mut ty: Type) -> TypeId {
        ty.name = name.map(|name| self.name(name));
        let name = ty.name.clone();
        let id = self.graph.add_type(ty);
        self.graph.global_types.extend(name.map(|name| (name, id)));
        id
    }

    /// The type of one of a complex type's unqualified attributes.
    pub fn attribute_type(&self, owner: TypeId, name: &str) -> Option<TypeId> {
        let uses = &self.graph[owner].complex()?.attributes;
        let mut attributes = uses.iter().map(|usage| &self.graph[usage.attribute]);
        Some(attributes.find(|a| a.name == Name::new("", name))?.ty)
    }

    pub fn derives(&self, derived: TypeId, base: TypeId) -> bool {
        self.graph.derives(derived, base, DerivationSet::default())
    }

    pub fn restriction(&mut self, name: &str, base: TypeId, shape: Shape) -> Result<TypeId> {
        self.complex(name, base, Derivation::Restriction, shape)
    }

    /// The bases that are extended have no content of their own.
    pub fn extension(&mut self, name: &str, base: TypeId, shape: Shape) -> Result<TypeId> {
        self.complex(name, base, Derivation::Extension, shape)
    }

    fn complex(
        &mut self,
        name: &str,
        base: TypeId,
        derivation: Derivation,
        shape: Shape,
    ) -> Result<TypeId> {
        let inherited = self.graph[base].complex().cloned().unwrap_or_default();
        self.count(1 + inherited.attributes.len(), name, &shape.meta)?;
        let is_own = |name: &str| shape.fields.iter().any(|field| field.name == name);
        let mut complex = ComplexType {
            is_abstract: shape.is_abstract,
            attribute_wildcard: inherited.attribute_wildcard.filter(|_| shape.is_open),
            extension: shape
                .content
                .clone()
                .filter(|_| derivation == Derivation::Extension),
            ..ComplexType::default()
        };
        if let Some(particle) = shape.content {
            complex.content = Content::Elements {
                particle,
                mixed: false,
            };
        }
        for usage in inherited.attributes {
            let name = &self.graph[usage.attribute].name;
            match Some(name.local()).filter(|_| name.namespace().is_empty()) {
                Some(local) if is_own(local) => {}
                Some(local) if shape.without.contains(&local) => {
                    complex.prohibited.push(name.clone())
                }
                _ => complex.attributes.push(AttributeUse {
                    inherited: true,
                    ..usage
                }),
            }
        }
        let mut seen = BTreeSet::new();
        for field in &shape.fields {
            check_name(&field.name, &field.meta)?;
            let fits = self.attribute_type(base, &field.name).is_none_or(|wider| {
                derivation == Derivation::Restriction && self.derives(field.ty, wider)
            });
            if !fits || !seen.insert(&field.name) {
                return Err(clash(&field.name, &field.meta));
            }
            if let Some(id) = &field.fixed {
                let at = shape.meta.span.as_ref().or(self.origin.span.as_ref());
                (self.check_value(field.ty, id)).map_err(|error| error.at(at.cloned()))?;
            }
            self.count(1, &field.name, &field.meta)?;
            complex.attributes.push(self.attribute_use(field));
        }
        let ty = Type {
            derivation,
            meta: shape.meta,
            ..Type::new(None, base, TypeKind::Complex(complex))
        };
        Ok(self.define(Some(name), ty))
    }

    fn attribute_use(&mut self, field: &Field) -> AttributeUse {
        let attribute = self.graph.add_attribute(Attribute {
            name: Name::new("", &field.name),
            ty: field.ty,
            is_global: false,
            constraint: None,
            meta: field.meta.clone(),
        });
        AttributeUse {
            attribute,
            required: field.required,
            constraint: field.fixed.as_deref().map(|value| ValueConstraint {
                value: value.into(),
                fixed: true,
            }),
            inherited: false,
        }
    }
}
