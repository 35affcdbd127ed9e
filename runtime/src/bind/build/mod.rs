//! What builders are made of.
//!
//! A setter never fails. It keeps the value or what is wrong with it in a [`Setting`], and
//! `build` gathers the faults of all fields. A fault's path grows as it passes up through builders.

mod chosen;
pub mod input;
mod setting;

pub use chosen::{Chosen, unchosen};
pub use setting::Setting;

use self::input::Input;
use crate::{Code, Error, Nillable, Report, ValueError, Violation};

/// A value, or all that is wrong with it.
pub type Built<T> = Result<T, Vec<Violation>>;

/// A builder.
pub trait Assemble {
    type Value;

    fn assemble(self) -> Built<Self::Value>;
}

/// A type that can be given as what it holds.
pub trait Wraps: Sized {
    type Inner;

    fn wrap<Via>(inner: impl Input<Self::Inner, Via>) -> Built<Self>;
}

/// A value with one required attribute, such as an amount and its currency.
pub trait Pairs: Wraps {
    type Attribute;

    fn pair<A, B>(
        value: impl Input<Self::Inner, A>,
        attribute: impl Input<Self::Attribute, B>,
    ) -> Built<Self>;
}

/// An enum with a variant for the derived type `T`.
pub trait Holds<T>: From<T> {}

impl<T> Wraps for Box<T> {
    type Inner = T;

    fn wrap<Via>(inner: impl Input<T, Via>) -> Built<Self> {
        inner.into_value().map(Box::new)
    }
}

impl<T> Wraps for Nillable<T> {
    type Inner = T;

    fn wrap<Via>(inner: impl Input<T, Via>) -> Built<Self> {
        inner.into_value().map(Self::Value)
    }
}

/// Finishes the outermost builder, whose type has this name.
pub fn build<B: Assemble>(name: &str, builder: B) -> Result<B::Value, Error> {
    builder.assemble().map_err(|faults| error(name, faults))
}

fn error(name: &str, faults: Vec<Violation>) -> Error {
    let mut report = Report::default();
    for mut fault in faults {
        fault.path.insert_str(0, name);
        report.push(fault, usize::MAX);
    }
    Error::Invalid(report)
}

fn missing(expected: String) -> Violation {
    Violation::mismatch(Code::MissingElement, "not set", "nothing".into(), expected)
}

fn invalid(error: ValueError) -> Vec<Violation> {
    let ValueError {
        code,
        found,
        expected,
    } = error;
    vec![Violation::mismatch(code, "invalid value", found, expected)]
}
