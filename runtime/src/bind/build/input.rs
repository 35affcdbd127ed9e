//! What the setters of a builder take.
//!
//! The parameter `Via` only tells the implementations apart, and the compiler infers it.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Deref;
use std::str::FromStr;

use super::{Assemble, Built, Holds, Pairs, Wraps, invalid};
use crate::bind::simple::{Simple, parse};
use crate::bind::table::xs;
use crate::datatype::Builtin;
use crate::{AnyElement, Document, Double, Error, Float, List, ValueError};

/// Something that can stand for one value of `T`.
///
/// | For | Give |
/// |---|---|
/// | Any type | A value, or a reference to one, without its `Box` or `Nillable` |
/// | A simple type | Text as XML has it. Numbers and booleans can be native too. |
/// | A type with facets | The value that it restricts, such as a `Decimal` |
/// | A list type | A `Vec` or an array of its items |
/// | A struct or a choice | Its builder |
/// | A struct with simple content | Its value, or a pair of that and its one required attribute |
/// | `Any<Type>` | A value or builder of any variant |
/// | `AnyElement` | A reference to a document |
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand for `{T}`",
    note = "give the value, its builder, or text if the value is simple"
)]
pub trait Input<T, Via> {
    #[doc(hidden)]
    fn into_value(self) -> Built<T>;
}

/// An [`Input`], or an `Option` of one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand for an optional `{T}`",
    note = "give the value, its builder, text if the value is simple, or an `Option` of those"
)]
pub trait OptionalInput<T, Via> {
    #[doc(hidden)]
    fn into_option(self) -> Option<Built<T>>;
}

/// An [`Input`], or a `Vec`, array, slice, iterator or `Option` of them.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand for items of `{T}`",
    note = "give one item, or a `Vec`, array, slice or iterator of items"
)]
pub trait ListInput<T, Via> {
    #[doc(hidden)]
    fn add_to(self, items: &mut Vec<Built<T>>);
}

/// The ways from an input to a value.
mod via {
    pub struct Same;
    pub struct Cloned;
    pub struct Builder;
    pub struct Text;
    pub struct NativeText;
    pub struct Native;
    pub struct Unrestricted;
    pub struct BorrowedUnrestricted;
    pub struct Variant;
    pub struct VariantBuilder;
    pub struct Embedded;
    pub struct Wrapped<Via>(Via);
    pub struct Paired<A, B>(A, B);
    pub struct Words<Via>(Via);
    pub struct One<Via>(Via);
    pub struct Collection<Via>(Via);
    pub struct Iterated<Via>(Via);

    /// Text that is borrowed or owned.
    pub trait IsText: AsRef<str> {}

    /// An integer or a `bool`, which displays as XML spells it.
    pub trait IsNative: super::Display {}
}

use via::{IsNative, IsText};

impl IsText for &str {}
impl IsText for &&str {}
impl IsText for String {}
impl IsText for &String {}
impl IsText for Cow<'_, str> {}

/// Implements [`Input`], once for each line.
macro_rules! inputs {
    ($([$($generics:tt)*] $input:ty => $value:ty, $via:ty, |$this:ident| $body:expr;)*) => {$(
        impl<$($generics)*> Input<$value, $via> for $input {
            fn into_value(self) -> Built<$value> {
                let $this = self;
                $body
            }
        }
    )*};
}

inputs! {
    [T] T => T, via::Same, |value| Ok(value);
    [T: Clone] &T => T, via::Cloned, |value| Ok(value.clone());
    [T, B: Assemble<Value = T>] B => T, via::Builder, |builder| builder.assemble();

    [] &str => String, via::NativeText, |text| Ok(text.into());
    [] &&str => String, via::NativeText, |text| Ok((*text).into());
    [] Cow<'_, str> => String, via::NativeText, |text| Ok(text.into());
    [T: FromStr<Err = ValueError>, V: IsText] V => T, via::Text, |text| from_text(text.as_ref());
    [T: FromStr<Err = ValueError>, V: IsNative] V => T, via::Native, |n| from_text(&n.to_string());
    [] f32 => Float, via::Unrestricted, |number| Ok(number.into());
    [] f64 => Double, via::Unrestricted, |number| Ok(number.into());

    [T: Restricts<V>, V: AsRef<str>] V => T, via::Unrestricted, |value| from_text(value.as_ref());
    [T: Restricts<V>, V: AsRef<str>] &V => T, via::BorrowedUnrestricted, |value| from_text(value.as_ref());

    [T: Wraps, V: Input<T::Inner, Via>, Via] V => T, via::Wrapped<Via>, |inner| T::wrap(inner);
    [T: Pairs, V: Input<T::Inner, A>, W: Input<T::Attribute, B>, A, B] (V, W) => T, via::Paired<A, B>,
        |pair| T::pair(pair.0, pair.1);
    [T: Holds<V>, V] V => T, via::Variant, |value| Ok(value.into());
    [T: Holds<B::Value>, B: Assemble] B => T, via::VariantBuilder, |builder| builder.assemble().map(T::from);

    [T, V: Input<T, Via>, Via] Vec<V> => List<T>, via::Collection<Via>, |items| list(items);
    [T, V: Input<T, Via>, Via, const N: usize] [V; N] => List<T>, via::Collection<Via>, |items| list(items);
    [D: Document] &D => AnyElement, via::Embedded, |document| AnyElement::from_document(document).map_err(faults);
}

/// A generated newtype around `V`.
#[doc(hidden)]
pub trait Restricts<V>: FromStr<Err = ValueError> {}

impl<T, V> Restricts<V> for T
where
    T: FromStr<Err = ValueError> + Deref<Target = V>,
    V: FromStr<Err = ValueError>,
{
}

impl<T, V: IsText, Via> Input<List<T>, via::Words<Via>> for V
where
    for<'w> &'w str: Input<T, Via>,
{
    fn into_value(self) -> Built<List<T>> {
        list(self.as_ref().split_ascii_whitespace())
    }
}

macro_rules! natives {
    ($($ty:ty: $builtin:ident),*) => {$(
        impl IsNative for $ty {}

        inputs! {
            [V: IsText] V => $ty, via::NativeText, |text| native(Builtin::$builtin, text.as_ref());
        }
    )*};
}

natives!(bool: Boolean, i8: Byte, i16: Short, i32: Int, i64: Long);
natives!(u8: UnsignedByte, u16: UnsignedShort, u32: UnsignedInt, u64: UnsignedLong);
impl IsNative for usize {}

fn from_text<T: FromStr<Err = ValueError>>(text: &str) -> Built<T> {
    text.parse().map_err(invalid)
}

fn native<T: Simple>(builtin: Builtin, text: &str) -> Built<T> {
    parse(xs(builtin), text).map_err(invalid)
}

fn list<T, Via>(items: impl IntoIterator<Item: Input<T, Via>>) -> Built<List<T>> {
    items.into_iter().map(Input::into_value).collect()
}

/// Writing to memory cannot fail in any other way than by violations.
fn faults(error: Error) -> Vec<crate::Violation> {
    error.violations().to_vec()
}

impl<T, V: Input<T, Via>, Via> OptionalInput<T, via::One<Via>> for V {
    fn into_option(self) -> Option<Built<T>> {
        Some(self.into_value())
    }
}

impl<T, V: Input<T, Via>, Via> OptionalInput<T, via::Collection<Via>> for Option<V> {
    fn into_option(self) -> Option<Built<T>> {
        self.map(Input::into_value)
    }
}

impl<'v, T, V, Via> OptionalInput<T, via::Collection<Via>> for &'v Option<V>
where
    &'v V: Input<T, Via>,
{
    fn into_option(self) -> Option<Built<T>> {
        self.as_ref().map(Input::into_value)
    }
}

impl<T, V: Input<T, Via>, Via> ListInput<T, via::One<Via>> for V {
    fn add_to(self, items: &mut Vec<Built<T>>) {
        items.push(self.into_value());
    }
}

/// Implements [`ListInput`] for these collections. It is not done for every `IntoIterator`,
/// because a `Result` is one, and its error would be lost.
macro_rules! collections {
    ($([$($generics:tt)*] $collection:ty, $via:ident;)*) => {$(
        impl<$($generics)*, T, Via> ListInput<T, via::$via<Via>> for $collection
        where
            <$collection as IntoIterator>::Item: Input<T, Via>,
        {
            fn add_to(self, items: &mut Vec<Built<T>>) {
                items.extend(self.into_iter().map(Input::into_value));
            }
        }
    )*};
}

collections! {
    [V] Vec<V>, Collection;
    [V] Option<V>, Collection;
    [V, const N: usize] [V; N], Collection;
    ['v, V] &'v Vec<V>, Collection;
    ['v, V] &'v [V], Collection;
    ['v, V, const N: usize] &'v [V; N], Collection;
    [I: Iterator] I, Iterated;
}
