//! Links a schema's static tables into a plan.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::rules::Rule;
use super::table::{self, ANY_TYPE, Kind, Namespaces, Schema, Type, xs};
use crate::datatype::{Builtin, Datatype, Literal};
use crate::name::XSD_NAMESPACE;
use crate::plan::hierarchy::AnyType;
use crate::plan::{
    AttributeDecl, Compositor, Content, ElementDecl, ElementIndex, Identity, IdentityKind, Model,
    NameTest, NamespaceConstraint, Occurs, Particle, Path, Plan, Term, TypeDecl, TypeIndex,
    ValueConstraint, Wildcard,
};
use crate::{Error, Name, ValueError, Violation};

/// A plan, and which table each of its types came from.
pub(crate) struct Linked {
    pub plan: Plan,
    tables: Vec<&'static Type>,
    indexes: FxHashMap<usize, TypeIndex>,
}

impl Linked {
    /// The type that a table became. `likely` saves the look-up.
    #[inline]
    pub fn index_of(&self, table: &'static Type, likely: TypeIndex) -> Option<TypeIndex> {
        if self.is(likely, table) {
            Some(likely)
        } else {
            self.indexes.get(&address(table)).copied()
        }
    }

    #[inline]
    pub fn is(&self, ty: TypeIndex, table: &'static Type) -> bool {
        self.tables
            .get(ty.0 as usize)
            .is_some_and(|own| std::ptr::eq(*own, table))
    }
}

impl Schema {
    pub(super) fn linked(&self) -> Result<&Linked, Error> {
        let linked = self.linked.get_or_init(|| link(self)).as_ref();
        linked.map_err(|error| {
            let (found, expected) = (error.found.clone(), error.expected.clone());
            let violation = Violation::mismatch(error.code, "illegal schema", found, expected);
            Error::Invalid(violation.into())
        })
    }
}

fn address<T>(table: &T) -> usize {
    std::ptr::from_ref(table).addr()
}

#[derive(Clone, Copy)]
struct Element {
    table: table::Particle,
    namespace: &'static str,
    is_global: bool,
}

/// Numbers tables as they are met. Work lists keep long chains of types off the stack.
struct Linker<'s> {
    schema: &'s Schema,
    tables: Vec<&'static Type>,
    indexes: FxHashMap<usize, TypeIndex>,
    elements: Vec<Element>,
    globals: FxHashMap<usize, ElementIndex>,
}

fn link(schema: &Schema) -> Result<Linked, ValueError> {
    let mut linker = Linker {
        schema,
        tables: Vec::new(),
        indexes: FxHashMap::default(),
        elements: Vec::new(),
        globals: FxHashMap::default(),
    };
    let builtins = Builtin::ALL.iter().map(|builtin| xs(*builtin));
    for table in [&ANY_TYPE]
        .into_iter()
        .chain(builtins)
        .chain(schema.types.iter().copied())
    {
        linker.type_index(table);
    }
    for element in schema.elements {
        linker.global(element);
    }
    let attributes = schema
        .attributes
        .iter()
        .map(|a| linker.attribute(a))
        .collect::<Result<_, _>>()?;
    let (mut types, mut elements) = (Vec::new(), Vec::new());
    loop {
        if let Some(table) = linker.tables.get(types.len()) {
            types.push(linker.type_decl(table)?);
        } else if let Some(&element) = linker.elements.get(elements.len()) {
            elements.push(linker.element_decl(element));
        } else {
            break;
        }
    }
    let mut plan = Plan::new(types, elements, attributes);
    plan.assertions = schema.assertions;
    plan.set_rules(Rule::link(
        schema.rules,
        |ty| linker.indexes.get(&address(ty)).copied(),
        |root| linker.globals.get(&address(root)).copied(),
    ));
    Ok(Linked {
        plan,
        tables: linker.tables,
        indexes: linker.indexes,
    })
}

impl Linker<'_> {
    fn type_index(&mut self, table: &'static Type) -> TypeIndex {
        *self.indexes.entry(address(table)).or_insert_with(|| {
            self.tables.push(table);
            TypeIndex(self.tables.len() as u32 - 1)
        })
    }

    fn global(&mut self, table: &'static table::Particle) -> ElementIndex {
        let known = self.globals.get(&address(table)).copied();
        known.unwrap_or_else(|| {
            let index = self.element(*table, self.schema.namespace, true);
            self.globals.insert(address(table), index);
            index
        })
    }

    fn element(
        &mut self,
        table: table::Particle,
        around: &'static str,
        is_global: bool,
    ) -> ElementIndex {
        self.elements.push(Element {
            table,
            namespace: table.namespace.unwrap_or(around),
            is_global,
        });
        ElementIndex(self.elements.len() as u32 - 1)
    }

    fn type_decl(&mut self, table: &'static Type) -> Result<TypeDecl, ValueError> {
        let namespace = table.namespace.unwrap_or(self.schema.namespace);
        let model = |term| {
            let occurs = Occurs::ONCE;
            Content::Elements(Model::new(Particle { occurs, term }, table.mixed))
        };
        let content = match table.kind {
            Kind::AnyType => return Ok(any_type()),
            Kind::Builtin(builtin) => return Ok(self.builtin_type(builtin)),
            Kind::Empty => Content::Empty,
            Kind::Group(compositor, particles) => {
                model(self.group(compositor, particles.iter().copied(), namespace))
            }
            Kind::Children(compositor, children) => {
                model(self.group(compositor, children.iter().map(child), namespace))
            }
            Kind::Text(named) | Kind::List(named) => {
                self.type_index(named);
                Content::Simple(Arc::clone(table.datatype()?))
            }
            Kind::Restriction(_) | Kind::Narrowing(..) | Kind::Union(_) => {
                Content::Simple(Arc::clone(table.datatype()?))
            }
        };
        let name = (!table.name.is_empty()).then(|| Name::new(namespace, table.name));
        let mut decl = TypeDecl::new(
            name,
            self.type_index(table.base.unwrap_or(&ANY_TYPE)),
            content,
        );
        decl.derivation = table.derivation;
        decl.is_abstract = table.is_abstract;
        decl.block = table.block;
        decl.members = table
            .members()
            .iter()
            .map(|member| self.type_index(member))
            .collect();
        let attributes = table.attribute_uses().iter().map(|a| self.attribute(a));
        decl.attributes = attributes.collect::<Result<_, _>>()?;
        decl.attribute_wildcard = table.attribute_wildcard.map(|w| self.wildcard(w));
        Ok(decl)
    }

    fn builtin_type(&mut self, builtin: Builtin) -> TypeDecl {
        let base = match builtin {
            Builtin::AnySimpleType => TypeIndex::ANY,
            _ => self.type_index(xs(builtin.base())),
        };
        let name = Name::new(XSD_NAMESPACE, builtin.name());
        TypeDecl::new(
            Some(name),
            base,
            Content::Simple(Datatype::builtin(builtin)),
        )
    }

    fn group(
        &mut self,
        compositor: Compositor,
        particles: impl Iterator<Item = table::Particle>,
        namespace: &'static str,
    ) -> Term {
        let particles = particles.map(|particle| {
            let term = match particle.term {
                table::Term::Element(..) => Term::Element(self.element(particle, namespace, false)),
                table::Term::Reference(global) => Term::Element(self.global(global)),
                table::Term::Wildcard(wildcard) => {
                    Term::Wildcard(Box::new(self.wildcard(wildcard)))
                }
                table::Term::Group(compositor, particles) => {
                    self.group(compositor, particles.iter().copied(), namespace)
                }
            };
            Particle {
                occurs: particle.occurs,
                term,
            }
        });
        Term::Group(compositor, particles.collect())
    }

    fn element_decl(&mut self, element: Element) -> ElementDecl {
        let Element {
            table,
            namespace,
            is_global,
        } = element;
        let (local, ty) = table.declared();
        let mut decl = ElementDecl::new(Name::new(namespace, local), self.type_index(ty));
        decl.is_global = is_global;
        decl.is_abstract = table.is_abstract;
        decl.nillable = table.nillable;
        decl.block = table.block;
        decl.constraint = constraint(table.constraint);
        decl.substitutes = table
            .substitutes
            .iter()
            .map(|member| self.global(member))
            .collect();
        decl.identities = table.identities.iter().map(identity).collect();
        decl
    }

    fn attribute(&mut self, table: &table::Attribute) -> Result<AttributeDecl, ValueError> {
        // `xsi:type` may name a type that only attributes use.
        self.type_index(table.ty);
        let name = Name::new(table.namespace, table.name);
        Ok(AttributeDecl::new(
            name,
            Arc::clone(table.ty.datatype()?),
            table.required,
            constraint(table.constraint),
        ))
    }

    fn wildcard(&self, (namespaces, process): table::Wildcard) -> Wildcard {
        let namespaces = match namespaces {
            Namespaces::Any => NamespaceConstraint::Any,
            Namespaces::Other(uri) => NamespaceConstraint::Other(uri.into()),
            Namespaces::Foreign => NamespaceConstraint::Other(self.schema.namespace.into()),
            Namespaces::Only(uris) => {
                NamespaceConstraint::Only(uris.iter().map(|uri| (*uri).into()).collect())
            }
        };
        Wildcard {
            namespaces,
            process,
        }
    }
}

impl table::Particle {
    /// The name and type of an element.
    pub(super) fn declared(&self) -> (&'static str, &'static Type) {
        match self.term {
            table::Term::Element(local, ty) => (local, ty),
            _ => ("", &ANY_TYPE),
        }
    }
}

fn child(&(local, ty, min, max): &table::Child) -> table::Particle {
    match max {
        table::UNBOUNDED => table::element(local, ty).at_least(min),
        _ => table::element(local, ty).between(min, max),
    }
}

pub(super) fn literal((text, prefixes): table::Literal) -> Literal {
    Literal {
        text: text.into(),
        namespaces: prefixes
            .iter()
            .map(|&(prefix, uri)| (prefix.into(), uri.into()))
            .collect(),
    }
}

fn constraint(table: table::Constraint) -> Option<ValueConstraint> {
    Some(ValueConstraint {
        value: literal((table.text?, table.prefixes)),
        fixed: table.fixed,
    })
}

fn identity(table: &table::Identity) -> Identity {
    let paths = |paths: &[table::Path]| paths.iter().map(path).collect();
    Identity {
        name: Name::new(table.name.0, table.name.1),
        kind: match table.refer {
            Some((namespace, local)) => IdentityKind::KeyRef(Name::new(namespace, local)),
            None if table.is_key => IdentityKind::Key,
            None => IdentityKind::Unique,
        },
        selector: paths(table.selector),
        fields: table.fields.iter().map(|field| paths(field)).collect(),
    }
}

fn path(table: &table::Path) -> Path {
    let test = |name| match name {
        ("*", "*") => NameTest::Any,
        (namespace, "*") => NameTest::Namespace(String::from(namespace)),
        (namespace, local) => NameTest::Name(Name::new(namespace, local)),
    };
    Path {
        descendant: table.descendant,
        steps: table.steps.iter().copied().map(test).collect(),
        attribute: table.attribute.map(test),
    }
}

fn any_type() -> TypeDecl {
    let AnyType {
        name,
        wildcard,
        occurs,
        mixed,
    } = AnyType::definition();
    let particle = Particle {
        occurs,
        term: Term::Wildcard(Box::new(wildcard.clone())),
    };
    let mut decl = TypeDecl::new(
        Some(name),
        TypeIndex::ANY,
        Content::Elements(Model::new(particle, mixed)),
    );
    decl.attribute_wildcard = Some(wildcard);
    decl
}
