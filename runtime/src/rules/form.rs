//! The rule form: plain data that the graph owns and generated code holds in statics.

use super::Check;
use crate::Severity;
use crate::datatype::Builtin;

/// One rule, relative to its anchor: the elements of one type, or one root element.
///
/// `S` is a string and `T` a list of [`Test`]s. Paths are those of [`Path`](super::Path).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rule<S, T> {
    /// What findings are labelled with.
    pub id: S,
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

/// One statement about the nodes around a context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Test<S> {
    /// The path leads to a node.
    Present(S),
    /// It leads to none.
    Absent(S),
    /// The value is in a list made by [`join`].
    In(Operand<S>, S, Domain),
    /// It is not.
    NotIn(Operand<S>, S, Domain),
    /// The value matches an XSD pattern.
    Matches(Operand<S>, S),
    /// The value passes a named check.
    Passes(Operand<S>, Check),
    /// Two operands, of at most one value each, stand in a relation.
    Compare(Operand<S>, Relation, Operand<S>, Domain),
    /// The document's prolog has a property.
    Prolog(Prolog),
}

/// Where a test gets its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operand<S> {
    /// The value at a path, with white space normalized as its type says.
    Value(S),
    /// The text at a path as it was written.
    Raw(S),
    /// Of the value at a path, from a character (counted from 1) on, so many characters.
    Substring(S, usize, usize),
    /// The fraction digits that the number at a path needs.
    FractionDigits(S),
    /// The fraction digits that ISO 4217 gives the currency at a path, if it gives any.
    MinorUnits(S),
    /// How many nodes there are at a list of paths made by [`join`].
    Count(S),
    /// The exact sum of the numbers at such a list of paths.
    Sum(S),
    /// A constant.
    Literal(S),
}

impl<S> Operand<S> {
    /// The path, list of paths or constant.
    pub fn text(&self) -> &S {
        let (Self::Value(text)
        | Self::Raw(text)
        | Self::Substring(text, ..)
        | Self::FractionDigits(text)
        | Self::MinorUnits(text)
        | Self::Count(text)
        | Self::Sum(text)
        | Self::Literal(text)) = self;
        text
    }

    /// The same kind of operand with another text.
    pub fn with<U>(&self, text: U) -> Operand<U> {
        match *self {
            Self::Value(_) => Operand::Value(text),
            Self::Raw(_) => Operand::Raw(text),
            Self::Substring(_, start, length) => Operand::Substring(text, start, length),
            Self::FractionDigits(_) => Operand::FractionDigits(text),
            Self::MinorUnits(_) => Operand::MinorUnits(text),
            Self::Count(_) => Operand::Count(text),
            Self::Sum(_) => Operand::Sum(text),
            Self::Literal(_) => Operand::Literal(text),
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

/// Makes one string of a list, so that a rule nests no deeper than its tests.
/// An item's own `|` is kept as NUL, which XML cannot hold.
pub fn join<S: AsRef<str>>(items: impl IntoIterator<Item = S>) -> String {
    let items = items.into_iter();
    let items: Vec<_> = items.map(|item| item.as_ref().replace('|', "\0")).collect();
    items.join("|")
}

/// The items of a list made by [`join`].
pub fn split(list: &str) -> impl Iterator<Item = String> {
    list.split('|').map(|item| item.replace('\0', "|"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_keep_bars_and_empty_items() {
        let items = ["A", "", "B|C"];
        assert_eq!(split(&join(items)).collect::<Vec<_>>(), items);
    }
}
