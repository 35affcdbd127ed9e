//! The logical model, as plain data: what the XMI and the TOML form have in common.

use std::collections::BTreeMap;

use super::NAMESPACE_START;
use super::abbreviation::without_version;
use super::datatype::DatatypeKind;
use super::header::Timestamp;
use crate::graph::{Builtin, FacetKind, Occurs, Wildcard};
use crate::input::source::Span;

/// Where something was written. Models that differ only in their places are equal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Place(pub Option<Span>);

impl PartialEq for Place {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl From<Span> for Place {
    fn from(span: Span) -> Self {
        Self(Some(span))
    }
}

impl From<&Place> for Option<Span> {
    fn from(place: &Place) -> Self {
        place.0.clone()
    }
}

/// The contents of one file.
#[derive(Debug, Default)]
pub(crate) struct Model {
    /// Further files, relative to this one.
    pub includes: Vec<(String, Place)>,
    pub release: Option<String>,
    pub date: Option<Timestamp>,
    /// Additions to the table, for the names in this file and in those that include it.
    pub abbreviations: Vec<(String, String)>,
    pub messages: Vec<Message>,
    pub message_sets: Vec<MessageSet>,
    pub dictionary: BTreeMap<String, Definition>,
    /// Whether it may hold broken definitions that no message uses, as a cut from the e-Repository does.
    pub is_extract: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MessageSet {
    pub name: String,
    pub doc: Option<String>,
    /// Message ids.
    pub messages: Vec<(String, Place)>,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Message {
    /// Such as `pacs.008.001.08`.
    pub id: String,
    /// With its version, such as `FIToFICustomerCreditTransferV08`.
    pub name: String,
    pub tag: Option<String>,
    /// The element around the message's own; with `None`, that one is the root.
    pub wrapper: Option<String>,
    pub namespace: Option<String>,
    /// The name of its complex type, where that is not `name`.
    pub xsd_name: Option<String>,
    pub doc: Option<String>,
    pub body: Container,
    pub constraints: Vec<Constraint>,
    pub place: Place,
}

/// An entry of the dictionary.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Definition {
    /// The name of its XSD type, where that is not its key in the dictionary.
    pub xsd_name: Option<String>,
    pub doc: Option<String>,
    pub shape: Shape,
    pub constraints: Vec<Constraint>,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    Component(Container),
    Choice(Vec<Element>),
    /// A named type that holds one element of another schema.
    ExternalSchema(Wildcard),
    /// An element of this type is a wildcard, without a tag of its own.
    UserDefined(Wildcard),
    Datatype(Datatype),
}

/// The elements of a message or component.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Container {
    pub elements: Vec<Element>,
    pub xors: Vec<Xor>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Element {
    pub name: String,
    /// Loading fills it in where the file gives none.
    pub tag: Option<String>,
    pub ty: TypeRef,
    pub occurs: Occurs,
    /// If not, it refers to an occurrence of its type elsewhere in the message.
    pub composite: bool,
    pub doc: Option<String>,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TypeRef {
    Builtin(Builtin),
    /// A key of the dictionary.
    Named(String),
}

/// Elements that exclude one another.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Xor {
    pub name: Option<String>,
    /// Full names of elements of the same container.
    pub elements: Vec<String>,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Datatype {
    pub kind: DatatypeKind,
    pub facets: BTreeMap<FacetKind, (String, Place)>,
    /// The code set that types an amount's `Ccy`.
    pub currency: Option<String>,
    pub codes: Vec<Code>,
    /// Whether the codes are published apart, and so stay out of the XSD.
    pub external: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Code {
    /// What a document holds, such as `CRED`. `None` if an extract has lost it.
    pub value: Option<String>,
    /// What constraints call it, such as `BorneByCreditor`.
    pub name: Option<String>,
    pub doc: Option<String>,
    pub place: Place,
}

/// A business rule. It never affects the XSD.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Constraint {
    pub name: String,
    /// The rule in prose.
    pub doc: Option<String>,
    /// The full name of the owner's element that it is about, if not about the owner itself.
    pub element: Option<String>,
    pub expression: Option<Expression>,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expression {
    /// If `when` holds or is absent, `must` has to hold.
    Rule { when: Option<Clause>, must: Clause },
    /// Text in a language that is not understood.
    Other(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Clause {
    pub connector: Connector,
    pub conditions: Vec<Condition>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Connector {
    And,
    Or,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Condition {
    pub operator: Operator,
    /// As written: usually a path of full names, from the owner.
    pub left: String,
    /// As written: a value, a path or the name of a code set. `None` for presence and absence.
    pub right: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Presence,
    Absence,
    EqualToValue,
    DifferentFromValue,
    EqualToNode,
    DifferentFromNode,
    WithInList,
    NotWithInList,
}

impl Operator {
    /// Each operator, with its name in the XMI and its key in the TOML form.
    pub const ALL: [(Self, &str, &str); 8] = [
        (Self::Presence, "Presence", "present"),
        (Self::Absence, "Absence", "absent"),
        (Self::EqualToValue, "EqualToValue", "is"),
        (Self::DifferentFromValue, "DifferentFromValue", "is-not"),
        (Self::EqualToNode, "EqualToNode", "same-as"),
        (Self::DifferentFromNode, "DifferentFromNode", "not-same-as"),
        (Self::WithInList, "WithInList", "in"),
        (Self::NotWithInList, "NotWithInList", "not-in"),
    ];

    /// Whether its right operand names a code set.
    pub fn takes_list(self) -> bool {
        matches!(self, Self::WithInList | Self::NotWithInList)
    }

    pub fn is_unary(self) -> bool {
        matches!(self, Self::Presence | Self::Absence)
    }
}

impl Model {
    /// Visits each message and element with the name that its tag abbreviates.
    pub fn for_each_tag(&mut self, mut visit: impl FnMut(&str, &mut Option<String>, &Place)) {
        for message in &mut self.messages {
            visit(
                without_version(&message.name),
                &mut message.tag,
                &message.place,
            );
        }
        let blocks = self
            .messages
            .iter_mut()
            .flat_map(|message| &mut message.body.elements);
        let members = self
            .dictionary
            .values_mut()
            .flat_map(|definition| definition.shape.elements_mut());
        for element in blocks.chain(members) {
            visit(&element.name, &mut element.tag, &element.place);
        }
    }
}

impl Message {
    pub const DEFAULT_WRAPPER: &str = "Document";

    pub fn default_namespace(id: &str) -> String {
        format!("{NAMESPACE_START}{id}")
    }

    pub fn namespace(&self) -> String {
        let own = self.namespace.clone();
        own.unwrap_or_else(|| Self::default_namespace(&self.id))
    }

    /// Whether `id` is four groups of letters and digits, which also makes it a safe file name.
    pub fn is_id(id: &str) -> bool {
        let is_part =
            |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_alphanumeric());
        id.len() <= 64 && id.split('.').count() == 4 && id.split('.').all(is_part)
    }

    /// The name of its complex type. Early messages, whose tag is their id, use that.
    pub fn type_name(&self) -> &str {
        let id_as_tag = self.tag.as_ref().filter(|tag| **tag == self.id);
        self.xsd_name.as_ref().or(id_as_tag).unwrap_or(&self.name)
    }

    /// The dictionary keys that its elements and constraints name.
    pub fn references(&self) -> impl Iterator<Item = &str> {
        named_types(&self.body.elements).chain(listed_sets(&self.constraints))
    }
}

impl MessageSet {
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.messages.iter().map(|(id, _)| id.as_str())
    }
}

impl Definition {
    /// The dictionary keys that it and its constraints name.
    pub fn references(&self) -> impl Iterator<Item = &str> {
        self.shape.types().chain(listed_sets(&self.constraints))
    }
}

impl Shape {
    /// The dictionary keys of the types that it holds.
    pub fn types(&self) -> impl Iterator<Item = &str> {
        let currency = match self {
            Self::Datatype(datatype) => datatype.currency.as_deref(),
            _ => None,
        };
        named_types(self.elements()).chain(currency)
    }

    pub fn elements(&self) -> &[Element] {
        match self {
            Self::Component(Container { elements, .. }) | Self::Choice(elements) => elements,
            _ => &[],
        }
    }

    pub fn elements_mut(&mut self) -> &mut [Element] {
        match self {
            Self::Component(Container { elements, .. }) | Self::Choice(elements) => elements,
            _ => &mut [],
        }
    }
}

impl Constraint {
    /// Those of `when`, then those of `must`.
    pub fn conditions(&self) -> impl Iterator<Item = &Condition> {
        let clauses = match &self.expression {
            Some(Expression::Rule { when, must }) => [when.as_ref(), Some(must)],
            _ => [None; 2],
        };
        clauses.into_iter().flatten().flat_map(|it| &it.conditions)
    }
}

impl Datatype {
    pub fn new(kind: DatatypeKind) -> Self {
        Self {
            kind,
            facets: BTreeMap::new(),
            currency: None,
            codes: Vec::new(),
            external: false,
        }
    }
}

fn named_types(elements: &[Element]) -> impl Iterator<Item = &str> {
    elements.iter().filter_map(|element| match &element.ty {
        TypeRef::Named(name) => Some(name.as_str()),
        TypeRef::Builtin(_) => None,
    })
}

fn listed_sets(constraints: &[Constraint]) -> impl Iterator<Item = &str> {
    let conditions = constraints.iter().flat_map(Constraint::conditions);
    let lists = conditions.filter(|condition| condition.operator.takes_list());
    lists.filter_map(|condition| condition.right.as_deref())
}
