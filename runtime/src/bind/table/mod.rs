//! A schema as static data. Generated code states it with these constant functions, and
//! [`link`](super::link) turns it into a plan on first use.
//!
//! A name has the namespace of the type around it, and a type that of its schema, unless it
//! says otherwise. So ISO 20022 messages can share a type's table.

mod identity;

use std::sync::{Arc, OnceLock};

pub use identity::{Identity, Path, path, unique};

use super::link::Linked;
use super::rules::Rule;
use crate::datatype::{Builtin, Datatype, FacetKind, ValueError};
use crate::plan::hierarchy::AnyType;
use crate::plan::{Compositor, Derivation, DerivationSet, Occurs, ProcessContents};

type Str = &'static str;

/// Methods that each set one field.
macro_rules! setters {
    ($($name:ident($($argument:ident: $ty:ty),*) => $($field:ident).+ = $value:expr;)*) => {
        $(pub const fn $name(mut self, $($argument: $ty),*) -> Self {
            self.$($field).+ = $value;
            self
        })*
    };
}

pub(super) use setters;

const NOTHING_BLOCKED: DerivationSet = DerivationSet {
    extension: false,
    restriction: false,
    substitution: false,
    list: false,
    union: false,
};

pub struct Schema {
    pub(super) namespace: Str,
    pub(super) elements: &'static [&'static Particle],
    pub(super) types: &'static [&'static Type],
    pub(super) attributes: &'static [Attribute],
    pub(super) prefixes: &'static [(Str, Str)],
    pub(super) rules: &'static [Rule],
    /// How many assertions of XSD 1.1 go unchecked.
    pub(super) assertions: usize,
    pub(super) linked: OnceLock<Result<Linked, ValueError>>,
}

/// A schema with these global elements.
pub const fn schema(namespace: Str, elements: &'static [&'static Particle]) -> Schema {
    Schema {
        namespace,
        elements,
        types: &[],
        attributes: &[],
        prefixes: &[],
        rules: &[],
        assertions: 0,
        linked: OnceLock::new(),
    }
}

impl Schema {
    setters! {
        types(unreferenced: &'static [&'static Type]) => types = unreferenced;
        attributes(global: &'static [Attribute]) => attributes = global;
        prefixes(preferred: &'static [(Str, Str)]) => prefixes = preferred;
        rules(all: &'static [Rule]) => rules = all;
        unchecked_assertions(count: usize) => assertions = count;
    }
}

pub struct Type {
    /// Empty for an anonymous type.
    pub(super) name: Str,
    pub(super) namespace: Option<Str>,
    /// `None` for `anyType` and the types directly below it.
    pub(super) base: Option<&'static Type>,
    pub(super) derivation: Derivation,
    pub(super) is_abstract: bool,
    pub(super) mixed: bool,
    pub(super) block: DerivationSet,
    pub(super) kind: Kind,
    pub(super) attributes: &'static [Attribute],
    /// Whether it has the attributes of its base instead.
    pub(super) inherits_attributes: bool,
    pub(super) attribute_wildcard: Option<Wildcard>,
    pub(super) datatype: OnceLock<Result<Arc<Datatype>, Box<ValueError>>>,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    AnyType,
    Builtin(Builtin),
    Restriction(&'static [Facet]),
    Narrowing(&'static [Bound], &'static [Str]),
    List(&'static Type),
    Union(&'static [&'static Type]),
    Empty,
    Text(&'static Type),
    Group(Compositor, &'static [Particle]),
    Children(Compositor, &'static [Child]),
}

const fn new_type(name: Str, base: Option<&'static Type>, kind: Kind) -> Type {
    Type {
        name,
        namespace: None,
        base,
        derivation: Derivation::Restriction,
        is_abstract: false,
        mixed: false,
        block: NOTHING_BLOCKED,
        kind,
        attributes: &[],
        inherits_attributes: false,
        attribute_wildcard: None,
        datatype: OnceLock::new(),
    }
}

pub static ANY_TYPE: Type = new_type(AnyType::LOCAL_NAME, None, Kind::AnyType);

static BUILTINS: [Type; Builtin::ALL.len()] = {
    let mut types = [const { new_type("", None, Kind::Empty) }; Builtin::ALL.len()];
    let mut index = 0;
    while index < types.len() {
        types[index].kind = Kind::Builtin(Builtin::ALL[index]);
        index += 1;
    }
    types
};

pub const fn xs(builtin: Builtin) -> &'static Type {
    &BUILTINS[builtin as usize]
}

pub const fn restriction(name: Str, base: &'static Type, facets: &'static [Facet]) -> Type {
    new_type(name, Some(base), Kind::Restriction(facets))
}

pub const fn list(name: Str, item: &'static Type) -> Type {
    new_type(name, Some(xs(Builtin::AnySimpleType)), Kind::List(item))
}

pub const fn union(name: Str, members: &'static [&'static Type]) -> Type {
    new_type(name, Some(xs(Builtin::AnySimpleType)), Kind::Union(members))
}

/// A facet's kind and its value.
pub type Bound = (FacetKind, Str);

/// A restriction of a built-in type by facets, and by these codes unless there are none.
pub const fn narrowing(
    name: Str,
    base: Builtin,
    bounds: &'static [Bound],
    codes: &'static [Str],
) -> Type {
    new_type(name, Some(xs(base)), Kind::Narrowing(bounds, codes))
}

/// A complex type, empty until it is given content.
pub const fn complex(name: Str) -> Type {
    new_type(name, None, Kind::Empty)
}

/// A local element that says nothing further: its name, its type, and how often it must and may
/// occur. A tuple costs the compiler much less than calls of constant functions do.
pub type Child = (Str, &'static Type, u64, u64);

/// The maximum of a [`Child`] that has none.
pub const UNBOUNDED: u64 = u64::MAX;

/// A complex type that is a sequence of such elements.
pub const fn sequence_of(name: Str, children: &'static [Child]) -> Type {
    new_type(name, None, Kind::Children(Compositor::Sequence, children))
}

pub const fn choice_of(name: Str, children: &'static [Child]) -> Type {
    new_type(name, None, Kind::Children(Compositor::Choice, children))
}

impl Type {
    setters! {
        namespace(uri: Str) => namespace = Some(uri);
        restricts(base: &'static Type) => base = Some(base);
        is_abstract() => is_abstract = true;
        mixed() => mixed = true;
        block_extension() => block.extension = true;
        block_restriction() => block.restriction = true;
        text(ty: &'static Type) => kind = Kind::Text(ty);
        sequence(particles: &'static [Particle]) => kind = Kind::Group(Compositor::Sequence, particles);
        choice(particles: &'static [Particle]) => kind = Kind::Group(Compositor::Choice, particles);
        attributes(uses: &'static [Attribute]) => attributes = uses;
        any_attribute(namespaces: Namespaces, process: ProcessContents) => attribute_wildcard = Some((namespaces, process));
    }

    pub const fn extends(mut self, base: &'static Type) -> Self {
        self.derivation = Derivation::Extension;
        self.restricts(base)
    }

    /// Extends a type with simple content by nothing.
    pub const fn like(mut self, base: &'static Type) -> Self {
        self.inherits_attributes = true;
        self.extends(base).text(base)
    }

    pub(super) fn attribute_uses(&self) -> &'static [Attribute] {
        let mut owner = self;
        while let Some(base) = owner.base.filter(|_| owner.inherits_attributes) {
            owner = base;
        }
        owner.attributes
    }
}

/// One facet, or all the enumeration facets of a step.
#[derive(Clone, Copy)]
pub struct Facet {
    pub(super) kind: FacetKind,
    pub(super) value: Option<Literal>,
    pub(super) codes: &'static [Str],
}

/// A text, and the prefixes that it needs.
pub(super) type Literal = (Str, &'static [(Str, Str)]);

pub const fn facet(kind: FacetKind, value: Str) -> Facet {
    Facet {
        kind,
        value: Some((value, &[])),
        codes: &[],
    }
}

pub const fn enumeration(codes: &'static [Str]) -> Facet {
    Facet {
        kind: FacetKind::Enumeration,
        value: None,
        codes,
    }
}

/// One enumerated value that holds QNames.
pub const fn qname_code(value: Str, prefixes: &'static [(Str, Str)]) -> Facet {
    Facet {
        kind: FacetKind::Enumeration,
        value: Some((value, prefixes)),
        codes: &[],
    }
}

pub(super) type Wildcard = (Namespaces, ProcessContents);

#[derive(Clone, Copy)]
pub enum Namespaces {
    Any,
    Other(Str),
    /// Other than the schema's.
    Foreign,
    Only(&'static [Str]),
}

/// A default or fixed value.
#[derive(Clone, Copy)]
pub(super) struct Constraint {
    pub text: Option<Str>,
    pub fixed: bool,
    pub prefixes: &'static [(Str, Str)],
}

const UNCONSTRAINED: Constraint = Constraint {
    text: None,
    fixed: false,
    prefixes: &[],
};

#[derive(Clone, Copy)]
pub struct Attribute {
    pub(super) name: Str,
    pub(super) namespace: Str,
    pub(super) ty: &'static Type,
    pub(super) required: bool,
    pub(super) constraint: Constraint,
}

/// An optional attribute in no namespace.
pub const fn attribute(name: Str, ty: &'static Type) -> Attribute {
    Attribute {
        name,
        namespace: "",
        ty,
        required: false,
        constraint: UNCONSTRAINED,
    }
}

impl Attribute {
    setters! {
        namespace(uri: Str) => namespace = uri;
        required() => required = true;
        default(text: Str) => constraint.text = Some(text);
        fixed(text: Str) => constraint = Constraint { text: Some(text), fixed: true, prefixes: &[] };
        prefixes(needed: &'static [(Str, Str)]) => constraint.prefixes = needed;
    }
}

/// A particle, or as a static of its own a global element.
#[derive(Clone, Copy)]
pub struct Particle {
    pub(super) occurs: Occurs,
    pub(super) term: Term,
    pub(super) namespace: Option<Str>,
    pub(super) is_abstract: bool,
    pub(super) nillable: bool,
    pub(super) block: DerivationSet,
    pub(super) constraint: Constraint,
    pub(super) substitutes: &'static [&'static Particle],
    pub(super) identities: &'static [Identity],
}

#[derive(Clone, Copy)]
pub(super) enum Term {
    Element(Str, &'static Type),
    Reference(&'static Particle),
    Wildcard(Wildcard),
    Group(Compositor, &'static [Particle]),
}

const fn particle(term: Term) -> Particle {
    Particle {
        occurs: Occurs::ONCE,
        term,
        namespace: None,
        is_abstract: false,
        nillable: false,
        block: NOTHING_BLOCKED,
        constraint: UNCONSTRAINED,
        substitutes: &[],
        identities: &[],
    }
}

pub const fn element(name: Str, ty: &'static Type) -> Particle {
    particle(Term::Element(name, ty))
}

/// Stands for a root that has no declaration, only an `xsi:type`.
pub static UNDECLARED: Particle = element("", &ANY_TYPE);

pub const fn reference(global: &'static Particle) -> Particle {
    particle(Term::Reference(global))
}

pub const fn any(namespaces: Namespaces, process: ProcessContents) -> Particle {
    particle(Term::Wildcard((namespaces, process)))
}

pub const fn sequence(particles: &'static [Particle]) -> Particle {
    particle(Term::Group(Compositor::Sequence, particles))
}

pub const fn choice(particles: &'static [Particle]) -> Particle {
    particle(Term::Group(Compositor::Choice, particles))
}

pub const fn all(particles: &'static [Particle]) -> Particle {
    particle(Term::Group(Compositor::All, particles))
}

impl Particle {
    setters! {
        optional() => occurs = Occurs::OPTIONAL;
        at_least(min: u64) => occurs = Occurs::new(min, None);
        between(min: u64, max: u64) => occurs = Occurs::new(min, Some(max));
        namespace(uri: Str) => namespace = Some(uri);
        is_abstract() => is_abstract = true;
        nillable() => nillable = true;
        block_extension() => block.extension = true;
        block_restriction() => block.restriction = true;
        default(text: Str) => constraint.text = Some(text);
        fixed(text: Str) => constraint = Constraint { text: Some(text), fixed: true, prefixes: &[] };
        prefixes(needed: &'static [(Str, Str)]) => constraint.prefixes = needed;
        substitutes(members: &'static [&'static Particle]) => substitutes = members;
        identities(constraints: &'static [Identity]) => identities = constraints;
    }
}
