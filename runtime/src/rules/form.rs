//! The rule form: plain data that the graph owns and generated code holds in statics.

use super::{Check, Recall, Total};
use crate::Severity;
use crate::datatype::Builtin;

/// The context of a rule that judges every element of a document by its own content.
pub const EVERY_ELEMENT: &str = "*";

/// One rule, relative to its anchor: the elements of one type, or one root element.
///
/// `S` is a string and `T` a list of [`Test`]s. Paths are those of [`Path`](super::Path).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rule<S = String, T = Vec<Test>> {
    /// What findings are labelled with.
    pub id: S,
    /// The profile that must be chosen for the rule to run, if any.
    pub profile: Option<S>,
    /// How much a breach matters.
    pub severity: Severity,
    /// What a breach means, with the clause of the standard.
    pub message: S,
    /// The path from the anchor to the nodes that are judged, each on its own.
    pub context: S,
    /// When the rule applies. A test of values holds here if some value passes it.
    pub when: Condition<T>,
    /// What must then hold. A test of values holds here if no value fails it.
    pub require: Condition<T>,
}

impl Rule {
    /// The code set that the rule needs, without which it does not run.
    pub(super) fn code_set(&self) -> Option<&str> {
        self.require.tests().iter().find_map(|test| match test {
            Test::InCodeSet(name) => Some(name.as_str()),
            _ => None,
        })
    }
}

/// Tests joined by one connector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Condition<T> {
    /// Every test holds, as is the case when there are none.
    All(T),
    /// At least one holds.
    Any(T),
}

impl<T> Condition<T> {
    /// The tests.
    pub fn tests(&self) -> &T {
        let (Self::All(tests) | Self::Any(tests)) = self;
        tests
    }

    /// The same connector over other tests.
    pub fn with<U>(&self, tests: U) -> Condition<U> {
        match self {
            Self::All(_) => Condition::All(tests),
            Self::Any(_) => Condition::Any(tests),
        }
    }
}

/// One statement about the nodes around a context. `S` is a string and `L` a list of strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Test<S = String, L = Vec<S>> {
    /// The path leads to a node.
    Present(S),
    /// It leads to none.
    Absent(S),
    /// The context has a child element, or text other than white space.
    Filled,
    /// The value is in a list.
    In(Operand<S, L>, L, Domain),
    /// It is not.
    NotIn(Operand<S, L>, L, Domain),
    /// The context's value is in the [code set](super::CodeSets) of this name.
    InCodeSet(S),
    /// The value matches an XSD pattern.
    Matches(Operand<S, L>, S),
    /// The value passes a named check.
    Passes(Operand<S, L>, Check),
    /// Two operands, of at most one value each, stand in a relation.
    Compare(Operand<S, L>, Relation, Operand<S, L>, Domain),
    /// A total of a bank statement agrees with what it sums up.
    Reconciles(Total),
    /// The context fits what has come before it. This is a rule's only requirement.
    Recalls(Recall<S, L>),
    /// The document's prolog has a property.
    Prolog(Prolog),
}

impl Test {
    /// Whether it needs nothing but the context's own content.
    pub fn is_plain(&self) -> bool {
        match self {
            Self::Filled | Self::InCodeSet(_) => true,
            Self::In(operand, ..)
            | Self::NotIn(operand, ..)
            | Self::Matches(operand, _)
            | Self::Passes(operand, _) => operand.paths() == ["."],
            _ => false,
        }
    }
}

/// Where a test gets its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operand<S = String, L = Vec<S>> {
    /// The value at a path, with white space normalized as its type says.
    Value(S),
    /// The text at a path as it was written.
    Raw(S),
    /// Part of the value at a path: where it starts, counted from 1, and how many characters.
    Substring(S, usize, usize),
    /// How many characters the value at a path has.
    Length(S),
    /// How many characters the tags and values inside the context have.
    MarkupLength,
    /// The fraction digits that the number at a path needs.
    FractionDigits(S),
    /// The fraction digits that ISO 4217 gives the currency at a path, if it gives any.
    MinorUnits(S),
    /// How many nodes there are at these paths.
    Count(L),
    /// The exact sum of the numbers at these paths.
    Sum(L),
    /// Of the values at these paths, the last in the document.
    Last(L),
    /// A constant.
    Literal(S),
}

impl<S, L> Operand<S, L> {
    /// The same kind of operand, with its string or its list converted.
    pub fn map<T, M>(
        &self,
        text: impl FnOnce(&S) -> T,
        list: impl FnOnce(&L) -> M,
    ) -> Operand<T, M> {
        match self {
            Self::Value(path) => Operand::Value(text(path)),
            Self::Raw(path) => Operand::Raw(text(path)),
            Self::Substring(path, start, length) => Operand::Substring(text(path), *start, *length),
            Self::Length(path) => Operand::Length(text(path)),
            Self::MarkupLength => Operand::MarkupLength,
            Self::FractionDigits(path) => Operand::FractionDigits(text(path)),
            Self::MinorUnits(path) => Operand::MinorUnits(text(path)),
            Self::Count(paths) => Operand::Count(list(paths)),
            Self::Sum(paths) => Operand::Sum(list(paths)),
            Self::Last(paths) => Operand::Last(list(paths)),
            Self::Literal(constant) => Operand::Literal(text(constant)),
        }
    }
}

impl Operand {
    /// The paths that it reads.
    pub fn paths(&self) -> &[String] {
        match self {
            Self::Value(path)
            | Self::Raw(path)
            | Self::Substring(path, ..)
            | Self::Length(path)
            | Self::FractionDigits(path)
            | Self::MinorUnits(path) => std::slice::from_ref(path),
            Self::Count(paths) | Self::Sum(paths) | Self::Last(paths) => paths,
            Self::MarkupLength | Self::Literal(_) => &[],
        }
    }

    /// Its paths or its constant, for a message.
    pub fn source(&self) -> String {
        match self {
            Self::Literal(constant) => constant.clone(),
            _ => self.paths().join(" and "),
        }
    }
}

/// How the left operand must stand to the right one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// As what two texts are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Domain {
    /// Character by character.
    Text,
    /// As exact decimals.
    Number,
    /// As values of a primitive type.
    Typed(Builtin),
}

/// What can be asked of a document's prolog.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prolog {
    /// The document is encoded in UTF-8.
    Utf8,
    /// Its XML declaration names the encoding.
    EncodingDeclared,
    /// It has no DOCTYPE.
    NoDoctype,
}
