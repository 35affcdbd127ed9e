//! One schema file as a tree that obeys the schema for schemas.

mod documentation;
mod file;
mod grammar;
mod messages;
mod parser;
mod scope;
mod values;
mod versioning;

use std::ops::Range;
use std::rc::Rc;

pub use file::{Link, SchemaFile, parse};
pub use messages::of_1_1;
use scope::Scope;
pub use values::count;
use venetian_runtime::internal::XML_NAMESPACE;

use crate::graph::FacetKind;

macro_rules! tags {
    ($($variant:ident $name:literal,)*) => {
        /// The elements of XSD 1.0, and the assertions of XSD 1.1.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Tag {
            $($variant,)*
            Facet(FacetKind),
        }

        impl Tag {
            const NAMES: &[&str] = &[$($name,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                    Self::Facet(kind) => kind.name(),
                }
            }

            fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => FacetKind::from_name(name).map(Self::Facet),
                }
            }
        }
    };
}

tags! {
    All "all",
    Annotation "annotation",
    Any "any",
    AnyAttribute "anyAttribute",
    AppInfo "appinfo",
    Assert "assert",
    Assertion "assertion",
    Attribute "attribute",
    AttributeGroup "attributeGroup",
    Choice "choice",
    ComplexContent "complexContent",
    ComplexType "complexType",
    Documentation "documentation",
    Element "element",
    Extension "extension",
    Field "field",
    Group "group",
    Import "import",
    Include "include",
    Key "key",
    KeyRef "keyref",
    List "list",
    Notation "notation",
    Redefine "redefine",
    Restriction "restriction",
    Schema "schema",
    Selector "selector",
    Sequence "sequence",
    SimpleContent "simpleContent",
    SimpleType "simpleType",
    Union "union",
    Unique "unique",
}

impl Tag {
    pub fn is_assertion(self) -> bool {
        matches!(self, Self::Assert | Self::Assertion)
    }
}

impl std::fmt::Display for Tag {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "`xs:{}`", self.name())
    }
}

/// An element, without its annotations and without what was illegal in it.
pub struct SyntaxElement {
    pub tag: Tag,
    /// The start tag.
    pub range: Range<usize>,
    pub attributes: Vec<Attribute>,
    pub children: Vec<SyntaxElement>,
    pub doc: Option<String>,
    /// What a `documentation` with `source="Name"` says, as in ISO 20022's annotated schemas.
    pub logical_name: Option<String>,
    pub scope: Rc<Scope>,
    /// Whether an error was reported in or below it.
    pub flawed: bool,
}

pub struct Attribute {
    pub name: &'static str,
    pub value: Box<str>,
    pub range: Range<usize>,
}

impl SyntaxElement {
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes
            .iter()
            .find(|attribute| attribute.name == name)
    }

    pub fn value(&self, name: &str) -> Option<&str> {
        self.attribute(name).map(|attribute| &*attribute.value)
    }

    /// The number of elements in it, counting itself.
    pub fn size(&self) -> usize {
        1 + self.children.iter().map(Self::size).sum::<usize>()
    }

    pub fn namespace_of(&self, prefix: &str) -> Option<&str> {
        self.scope.get(prefix).or(match prefix {
            "" => Some(""),
            "xml" => Some(XML_NAMESPACE),
            _ => None,
        })
    }
}
