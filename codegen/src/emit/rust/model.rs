//! The Rust items of a graph's bindings, as plain data.

use std::collections::BTreeMap;

use super::exports::Exports;
use super::layout::{Layout, Place};
use super::naming::Names;
use super::prelude::Prelude;
use super::selection::Selection;
use crate::graph::{ElementId, Literal, Occurs, TypeId, ValueConstraint};

pub struct Model {
    pub layout: Layout,
    pub selection: Selection,
    pub items: Vec<Item>,
    /// The items that are documents, each with its element.
    pub roots: Vec<(ItemId, ElementId)>,
    /// What a crate that uses the items needs, if rustc's default may be too low.
    pub recursion_limit: Option<usize>,
    pub names: Names,
    pub preludes: Vec<Prelude>,
    /// What each module of a namespace offers to other bindings, or takes from them.
    pub exports: BTreeMap<usize, Exports>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ItemId(pub usize);

impl std::ops::Index<ItemId> for Model {
    type Output = Item;

    fn index(&self, id: ItemId) -> &Item {
        &self.items[id.0]
    }
}

/// What an item or member is called.
#[derive(Clone, Debug, Default)]
pub struct Label {
    /// The name that it would like, and after naming the one that it has.
    pub rust: String,
    /// A word to add if that name is taken.
    pub distinction: String,
    /// Its name in the schema, with `@` before an attribute's.
    pub xml: Option<String>,
    /// The schema's documentation, as plain text.
    pub doc: Option<String>,
    /// What the generator has to say, as Markdown.
    pub remark: String,
}

impl Label {
    /// For something that has no name in the schema.
    pub fn new(rust: impl Into<String>, remark: impl Into<String>) -> Self {
        Self {
            rust: rust.into(),
            remark: remark.into(),
            ..Self::default()
        }
    }
}

pub struct Item {
    pub label: Label,
    /// What it stands for in the schema. The lock file knows it by this.
    pub key: String,
    pub place: Place,
    /// Where the schema declares it. Earlier items keep their names.
    pub rank: Rank,
    /// The type that it stands for or is a part of.
    pub origin: Option<TypeId>,
    pub kind: Kind,
}

/// A file's number, and an offset in it.
pub type Rank = (usize, usize);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ty {
    /// A type of the standard library's prelude.
    Std(&'static str),
    /// A type of the runtime.
    Runtime(&'static str),
    Item(ItemId),
    Wrapped(Wrapper, Box<Ty>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrapper {
    Option,
    Vec,
    Box,
    Nillable,
    List,
}

impl Ty {
    pub const STRING: Self = Self::Std("String");

    pub fn within(self, wrapper: Wrapper) -> Self {
        Self::Wrapped(wrapper, Box::new(self))
    }

    /// The item that it holds, however wrapped.
    pub fn item(&self) -> Option<ItemId> {
        match self {
            Self::Item(id) => Some(*id),
            Self::Wrapped(_, inner) => inner.item(),
            Self::Std(_) | Self::Runtime(_) => None,
        }
    }
}

pub enum Kind {
    Alias(Ty),
    /// A string with facets.
    Text,
    /// Another value with facets.
    Value(Ty),
    /// An enumeration, and the variant for unlisted codes if it is open.
    Codes(Vec<Label>, Option<Label>),
    Struct(StructForm, Vec<Field>),
    Enum(EnumForm, Vec<Variant>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StructForm {
    /// A complex type.
    Element,
    /// A complex type with an `xs:all`.
    All,
    /// A sequence that spans this many slots.
    Group(u32),
    /// A global element around a value of its type.
    Root,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EnumForm {
    Union,
    /// A complex type that is one choice and nothing else.
    Element,
    /// A choice that spans this many slots, or the children of mixed content.
    Group(u32),
    Substitution,
    /// The types that `xsi:type` can pick.
    Derived,
}

pub struct Field {
    pub label: Label,
    pub ty: Ty,
    pub source: Source,
    pub demands: Demands,
}

/// What the schema asks of a field or variant, and its Rust type may not ensure.
#[derive(Clone, Debug, Default)]
pub struct Demands {
    /// How many items a list has.
    pub occurs: Option<Occurs>,
    /// The declared type.
    pub ty: Option<TypeId>,
    pub fixed: Option<Literal>,
}

impl Demands {
    pub fn declared(ty: TypeId, constraint: Option<&ValueConstraint>) -> Self {
        let fixed = constraint.filter(|constraint| constraint.fixed);
        Self {
            occurs: None,
            ty: Some(ty),
            fixed: fixed.map(|constraint| constraint.value.clone()),
        }
    }
}

/// Where in an element a field's value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Attribute(usize),
    OtherAttributes,
    /// Simple content.
    Value,
    /// Mixed content without children.
    Text,
    Mixed,
    Slot(u32),
}

pub struct Variant {
    pub label: Label,
    /// `None` for a choice of nothing.
    pub ty: Option<Ty>,
    pub case: Case,
    pub demands: Demands,
}

/// When a variant is the one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    /// The next child is in one of `count` slots.
    Slots {
        first: u32,
        count: u32,
    },
    /// This member of a union or substitution group.
    Member(usize),
    Type(TypeId),
    Text,
    Nothing,
}

impl Field {
    /// Whether `new` takes it. Lists start empty, and are checked when written.
    pub fn is_required(&self) -> bool {
        self.source != Source::Text
            && !matches!(self.ty, Ty::Wrapped(Wrapper::Option | Wrapper::Vec, _))
    }
}

impl Kind {
    /// The labels of its members.
    pub fn labels(&self) -> Vec<&Label> {
        match self {
            Self::Alias(_) | Self::Text | Self::Value(_) => Vec::new(),
            Self::Codes(codes, unlisted) => unlisted.iter().chain(codes).collect(),
            Self::Struct(_, fields) => fields.iter().map(|field| &field.label).collect(),
            Self::Enum(_, variants) => variants.iter().map(|variant| &variant.label).collect(),
        }
    }

    pub fn labels_mut(&mut self) -> Vec<&mut Label> {
        match self {
            Self::Alias(_) | Self::Text | Self::Value(_) => Vec::new(),
            // The variant for unlisted codes goes first, so that no new code can rename it.
            Self::Codes(codes, unlisted) => unlisted.iter_mut().chain(codes).collect(),
            Self::Struct(_, fields) => fields.iter_mut().map(|field| &mut field.label).collect(),
            Self::Enum(_, variants) => variants
                .iter_mut()
                .map(|variant| &mut variant.label)
                .collect(),
        }
    }

    /// The types that it is made of.
    pub fn types(&self) -> Vec<&Ty> {
        match self {
            Self::Text | Self::Codes(..) => Vec::new(),
            Self::Alias(ty) | Self::Value(ty) => vec![ty],
            Self::Struct(_, fields) => fields.iter().map(|field| &field.ty).collect(),
            Self::Enum(_, variants) => variants.iter().flat_map(|variant| &variant.ty).collect(),
        }
    }

    /// The types of its fields or variants. Simple types have none that could be boxed.
    pub fn members_mut(&mut self) -> Vec<&mut Ty> {
        match self {
            Self::Alias(_)
            | Self::Text
            | Self::Value(_)
            | Self::Codes(..)
            | Self::Enum(EnumForm::Union, _) => Vec::new(),
            Self::Struct(_, fields) => fields.iter_mut().map(|field| &mut field.ty).collect(),
            Self::Enum(_, variants) => variants
                .iter_mut()
                .filter_map(|variant| variant.ty.as_mut())
                .collect(),
        }
    }
}
