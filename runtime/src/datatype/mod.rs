//! Simple types, ready to check values.
#![allow(unused, missing_docs)]

mod builtin;
mod facet;

use std::borrow::Cow;
use std::sync::Arc;

pub use builtin::Builtin;
pub use facet::{Facet, FacetKind, Literal};

use crate::Code;
use crate::xml::Prefixes;

/// A simple type with the facets of all its restriction steps merged.
#[derive(Debug)]
pub struct Datatype {
    variety: Variety,
}

#[derive(Clone, Debug)]
pub enum Variety {
    /// With the nearest built-in ancestor.
    Atomic(Builtin),
    List(Arc<Datatype>),
    Union(Vec<Arc<Datatype>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum WhiteSpace {
    Preserve,
    Replace,
    Collapse,
}

/// What a check found out on the way, so that nobody has to look again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Checked {
    /// For a union, the index of the first direct member that accepts the value.
    pub member: u32,
    /// The index of the first equal value among the enumeration facets of the last step that has any.
    pub code: u32,
}

/// A point of a value space: `1.0` equals `1.00`, but not the string `1.0`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {}

/// The kinds of name that must be declared or unique in a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reference {
    Id,
    IdRef,
    Entity,
}

/// Why a text is not a value of a type.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("invalid value: found {found}, expected {expected}")]
#[non_exhaustive]
pub struct ValueError {
    /// The kind of constraint that is broken.
    pub code: Code,
    /// The value, quoted and shortened.
    pub found: String,
    /// What would have been right, such as "at most 35 characters".
    pub expected: String,
}

/// Why a restriction is illegal.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct FacetError {
    /// The index of the offending facet.
    pub index: usize,
    pub message: String,
}

impl Datatype {
    pub fn builtin(builtin: Builtin) -> Arc<Self> {
        Arc::new(Self {
            variety: Variety::Atomic(builtin),
        })
    }
    /// Applies one restriction step, and checks that it is legal.
    pub fn restrict(base: &Arc<Self>, facets: &[Facet]) -> Result<Arc<Self>, FacetError> {
        Ok(base.clone())
    }
    pub fn list(item: &Arc<Self>) -> Arc<Self> {
        Arc::new(Self {
            variety: Variety::List(item.clone()),
        })
    }
    pub fn union(members: Vec<Arc<Self>>) -> Arc<Self> {
        Arc::new(Self {
            variety: Variety::Union(members),
        })
    }
    pub fn variety(&self) -> &Variety {
        &self.variety
    }
    /// `Preserve` for a union, whose members each normalize for themselves.
    pub fn white_space(&self) -> WhiteSpace {
        todo!()
    }
    pub fn normalize<'a>(&self, raw: &'a str) -> Cow<'a, str> {
        raw.into()
    }
    /// Checks a normalized text, without allocating if it is valid.
    pub fn check(&self, text: &str, prefixes: &dyn Prefixes) -> Result<Checked, Box<ValueError>> {
        Ok(Checked::default())
    }
    /// Checks a normalized text and gives its value.
    pub fn value(&self, text: &str, prefixes: &dyn Prefixes) -> Result<Value, Box<ValueError>> {
        todo!()
    }
    /// Whether a value can be or contain a QName or NOTATION.
    pub fn holds_qnames(&self) -> bool {
        false
    }
    /// Whether a value can be or contain an ID, IDREF or ENTITY. A stored flag.
    pub fn holds_references(&self) -> bool {
        false
    }
    /// Visits each ID, IDREF and ENTITY in a valid, normalized text.
    pub fn references(
        &self,
        text: &str,
        prefixes: &dyn Prefixes,
        visit: &mut dyn FnMut(Reference, &str),
    ) {
        todo!()
    }
    /// Whether any restriction step of this type itself has a pattern.
    pub fn has_patterns(&self) -> bool {
        false
    }
}
