//! The parts of XSD's component model that the schema graph and the plan have in common.

use std::collections::BTreeSet;

use crate::Name;
use crate::datatype::Literal;

/// `minOccurs` and `maxOccurs`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Occurs {
    /// The least number of occurrences.
    pub min: u64,
    /// The greatest number; `None` is unbounded.
    pub max: Option<u64>,
}

impl Occurs {
    /// 1..1
    pub const ONCE: Self = Self::new(1, Some(1));
    /// 0..1
    pub const OPTIONAL: Self = Self::new(0, Some(1));
    /// 0..unbounded
    pub const ANY: Self = Self::new(0, None);

    /// Makes bounds.
    pub const fn new(min: u64, max: Option<u64>) -> Self {
        Self { min, max }
    }

    /// Whether more than one occurrence is allowed.
    pub fn repeats(self) -> bool {
        self.max.is_none_or(|max| max > 1)
    }
}

/// How a model group combines its particles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compositor {
    /// In order.
    Sequence,
    /// One of them.
    Choice,
    /// In any order.
    All,
}

/// How a type derives from its base. Lists and unions restrict `anySimpleType`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Derivation {
    /// By adding to it.
    Extension,
    /// By narrowing it.
    Restriction,
}

/// The value of `block` or `final`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub struct DerivationSet {
    pub extension: bool,
    pub restriction: bool,
    pub substitution: bool,
    pub list: bool,
    pub union: bool,
}

impl DerivationSet {
    /// Whether the set names this method.
    pub fn contains(self, method: Derivation) -> bool {
        match method {
            Derivation::Extension => self.extension,
            Derivation::Restriction => self.restriction,
        }
    }

    /// What either set names.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self {
            extension: self.extension || other.extension,
            restriction: self.restriction || other.restriction,
            substitution: self.substitution || other.substitution,
            list: self.list || other.list,
            union: self.union || other.union,
        }
    }
}

/// `default` or `fixed`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ValueConstraint {
    /// The value.
    pub value: Literal,
    /// Whether it is the only one allowed.
    pub fixed: bool,
}

/// `xs:any` or `xs:anyAttribute`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Wildcard {
    /// The namespaces that it admits.
    pub namespaces: NamespaceConstraint,
    /// How what it admits is validated.
    pub process: ProcessContents,
}

/// A set of namespaces, in which `""` stands for no namespace.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NamespaceConstraint {
    /// `##any`.
    Any,
    /// `##other`: neither this namespace nor none.
    Other(String),
    /// Just these.
    Only(BTreeSet<String>),
}

impl NamespaceConstraint {
    /// Whether the set holds `namespace`.
    pub fn admits(&self, namespace: &str) -> bool {
        match self {
            Self::Any => true,
            Self::Other(excluded) => !namespace.is_empty() && namespace != excluded,
            Self::Only(namespaces) => namespaces.contains(namespace),
        }
    }
}

/// `processContents`, from the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ProcessContents {
    /// Not validated.
    Skip,
    /// Validated where there is a declaration.
    Lax,
    /// There must be a declaration.
    Strict,
}

/// `xs:unique`, `xs:key` or `xs:keyref`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Identity {
    /// The constraint's name.
    pub name: Name,
    /// Which of the three it is.
    pub kind: IdentityKind,
    /// The alternatives of the selector.
    pub selector: Vec<Path>,
    /// The alternatives of each field.
    pub fields: Vec<Vec<Path>>,
}

/// The kinds of identity constraint.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum IdentityKind {
    /// `xs:unique`.
    Unique,
    /// `xs:key`.
    Key,
    /// `xs:keyref`, with the name of the constraint that it refers to.
    KeyRef(Name),
}

/// One alternative of a selector or field, without its `.` steps.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Path {
    /// Whether it starts with `.//`.
    pub descendant: bool,
    /// The child steps.
    pub steps: Vec<NameTest>,
    /// The final attribute step of a field.
    pub attribute: Option<NameTest>,
}

/// One step of a [`Path`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NameTest {
    /// `*`
    Any,
    /// `prefix:*`
    Namespace(String),
    /// A name.
    Name(Name),
}

impl Identity {
    /// The namespaces that its paths name.
    pub(crate) fn namespaces(&self) -> impl Iterator<Item = &str> {
        let paths = self.selector.iter().chain(self.fields.iter().flatten());
        let tests = paths.flat_map(|path| path.steps.iter().chain(&path.attribute));
        tests.filter_map(|test| match test {
            NameTest::Any => None,
            NameTest::Namespace(namespace) => Some(namespace.as_str()),
            NameTest::Name(name) => Some(name.namespace()),
        })
    }
}
