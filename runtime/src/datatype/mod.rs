//! Simple types, ready to check values.

#[macro_use]
mod lexical_type;

mod arithmetic;
pub(crate) mod binary;
mod builtin;
pub(crate) mod calendar;
mod check;
mod digits;
pub(crate) mod duration;
mod effective;
mod explain;
mod facet;
pub(crate) mod key;
mod lexical;
pub(crate) mod number;
mod regex;
mod restrict;
#[cfg(test)]
mod tests;
mod value;
mod white_space;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub use builtin::Builtin;
pub(crate) use digits::Digits;
pub use effective::{Bound, Enumeration, Facets};
pub use facet::{Facet, FacetKind, Literal};
pub(crate) use lexical_type::{pad, unrepresentable};
pub use regex::{Dfa, Pattern, PatternError};
pub use value::Value;
pub use white_space::WhiteSpace;

use crate::Code;
use crate::xml::{Prefixes, Wording};
use check::free_sizes;
use number::Decimal;

/// A simple type with the facets of all its restriction steps merged.
#[derive(Debug)]
pub struct Datatype {
    variety: Variety,
    facets: Facets,
    fixed: Vec<restrict::Fixed>,
    holds_qnames: bool,
    holds_references: bool,
    /// Any normalized text of so many bytes is valid.
    free_sizes: Range<usize>,
}

/// How the values of a type are made.
#[derive(Clone, Debug)]
pub enum Variety {
    /// With the nearest built-in ancestor.
    Atomic(Builtin),
    /// With the type of its items.
    List(Arc<Datatype>),
    /// With its direct members, in order.
    Union(Vec<Arc<Datatype>>),
}

/// What a check found out on the way, so that nobody has to look again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Checked {
    /// For a union, the index of the first direct member that accepts the value.
    pub member: u32,
    /// The index of the first equal value among the enumeration facets of the last step that has
    /// any.
    pub code: u32,
}

/// The kinds of name that must be declared or unique in a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reference {
    /// `xs:ID`
    Id,
    /// `xs:IDREF`
    IdRef,
    /// `xs:ENTITY`
    Entity,
}

impl Reference {
    fn of(builtin: Builtin) -> Option<Self> {
        match builtin {
            Builtin::Id => Some(Self::Id),
            Builtin::IdRef => Some(Self::IdRef),
            Builtin::Entity => Some(Self::Entity),
            _ => None,
        }
    }
}

/// Why a text is not a value of a type.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("invalid value: found {}, expected {}", crate::violation::Printable(.found), crate::violation::Printable(.expected))]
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
    /// What is wrong with it.
    pub message: String,
}

impl Datatype {
    /// A built-in type.
    pub fn builtin(builtin: Builtin) -> Arc<Self> {
        Arc::clone(Self::shared(builtin))
    }

    pub(crate) fn shared(builtin: Builtin) -> &'static Arc<Self> {
        const COUNT: usize = Builtin::ALL.len();
        static BUILTINS: [OnceLock<Arc<Datatype>>; COUNT] = [const { OnceLock::new() }; COUNT];
        BUILTINS[builtin as usize].get_or_init(|| {
            let variety = match builtin.item() {
                Some(item) => Variety::List(Self::builtin(item)),
                None => Variety::Atomic(builtin),
            };
            Self::new(variety, builtin_facets(builtin))
        })
    }

    /// A list of `item`.
    pub fn list(item: &Arc<Self>) -> Arc<Self> {
        let facets = Facets {
            white_space: WhiteSpace::Collapse,
            ..Facets::default()
        };
        Self::new(Variety::List(Arc::clone(item)), facets)
    }

    /// A union of `members`.
    pub fn union(members: Vec<Arc<Self>>) -> Arc<Self> {
        Self::new(Variety::Union(members), Facets::default())
    }

    fn new(variety: Variety, facets: Facets) -> Arc<Self> {
        let (holds_qnames, holds_references) = match &variety {
            Variety::Atomic(builtin) => (
                matches!(builtin, Builtin::QName | Builtin::Notation),
                Reference::of(*builtin).is_some(),
            ),
            Variety::List(item) => (item.holds_qnames, item.holds_references),
            Variety::Union(members) => (
                members.iter().any(|member| member.holds_qnames),
                members.iter().any(|member| member.holds_references),
            ),
        };
        Arc::new(Self {
            free_sizes: free_sizes(&variety, &facets),
            variety,
            facets,
            fixed: Vec::new(),
            holds_qnames,
            holds_references,
        })
    }

    /// Whether it is atomic, a list or a union, and of what.
    #[inline]
    pub fn variety(&self) -> &Variety {
        &self.variety
    }

    /// The facets in force. Those of a list's items and a union's members are their own.
    #[inline]
    pub fn facets(&self) -> &Facets {
        &self.facets
    }

    /// `Preserve` for a union, whose members each normalize for themselves.
    #[inline]
    pub fn white_space(&self) -> WhiteSpace {
        self.facets.white_space
    }

    /// Applies the `whiteSpace` facet.
    #[inline]
    pub fn normalize<'a>(&self, raw: &'a str) -> Cow<'a, str> {
        self.facets.white_space.apply(raw)
    }

    /// The same for a text that may be known to have no white space.
    #[inline(always)]
    pub(crate) fn normalize_worded<'a>(&self, raw: &'a str, wording: Wording) -> Cow<'a, str> {
        match wording {
            Wording::Bare => Cow::Borrowed(raw),
            Wording::Any => self.normalize(raw),
        }
    }

    /// Checks a normalized text. A valid one costs no allocation, unless it is a date or a
    /// duration under a range, or a code in another spelling.
    #[inline]
    pub fn check(&self, text: &str, prefixes: &dyn Prefixes) -> Result<Checked, Box<ValueError>> {
        self.test(text, prefixes)
            .map_err(|fault| self.explain(fault, text, prefixes))
    }

    /// Whether a normalized text is valid, without the cost of saying why not.
    #[inline]
    pub fn accepts(&self, text: &str, prefixes: &dyn Prefixes) -> bool {
        self.test(text, prefixes).is_ok()
    }

    /// Checks a normalized text and gives its value.
    pub fn value(&self, text: &str, prefixes: &dyn Prefixes) -> Result<Value, Box<ValueError>> {
        self.check(text, prefixes)?;
        self.value_of(text, prefixes)
            .ok_or_else(|| self.explain(check::Fault::Lexical, text, prefixes))
    }

    /// Whether a value can be or contain a QName or NOTATION.
    #[inline]
    pub fn holds_qnames(&self) -> bool {
        self.holds_qnames
    }

    /// Whether a value can be or contain an ID, IDREF or ENTITY.
    #[inline]
    pub fn holds_references(&self) -> bool {
        self.holds_references
    }

    /// Visits each ID, IDREF and ENTITY in a valid, normalized text.
    pub fn references(
        &self,
        text: &str,
        prefixes: &dyn Prefixes,
        visit: &mut dyn FnMut(Reference, &str),
    ) {
        let actual = self.actual(text, prefixes);
        match &actual.variety {
            Variety::Atomic(builtin) => {
                if let Some(reference) = Reference::of(*builtin) {
                    visit(reference, &actual.normalize(text));
                }
            }
            Variety::List(item) => {
                for text in check::items(&actual.normalize(text)) {
                    item.references(text, prefixes, visit);
                }
            }
            Variety::Union(_) => {}
        }
    }

    /// Whether the size of a normalized text alone shows that it is valid.
    #[inline]
    pub(crate) fn accepts_by_size(&self, text: &str) -> bool {
        self.free_sizes.contains(&text.len())
    }

    /// Whether a check costs more than a look-up, and depends on the text alone.
    #[inline]
    pub(crate) fn is_worth_remembering(&self) -> bool {
        (self.has_patterns() || matches!(self.variety, Variety::Union(_))) && !self.holds_qnames
    }

    /// Whether any restriction step of this type itself has a pattern.
    #[inline]
    pub fn has_patterns(&self) -> bool {
        !self.facets.patterns.is_empty()
    }
}

fn builtin_facets(builtin: Builtin) -> Facets {
    let bound = |number: i128| {
        let number = Decimal::from(number);
        Bound {
            text: number.as_str().into(),
            value: Value::Decimal(number),
            inclusive: true,
        }
    };
    let (min, max) = builtin.range();
    Facets {
        white_space: match builtin {
            Builtin::AnySimpleType | Builtin::String => WhiteSpace::Preserve,
            Builtin::NormalizedString => WhiteSpace::Replace,
            _ => WhiteSpace::Collapse,
        },
        min_length: builtin.item().map(|_| 1),
        fraction_digits: builtin.derives_from(Builtin::Integer).then_some(0),
        min: min.map(bound),
        max: max.map(bound),
        ..Facets::default()
    }
}
